//! Fuzzes the parser and the evaluator: any script must end with a result or an error of ours.
//!
//! `CVOL_FUZZ_SECONDS` makes it run for that long, from a new seed, and not for a fixed count.

mod plausible;

use std::time::{Duration, Instant};

use fastrand::Rng;
use regex::Regex;

use crate::manual::blocks;
use crate::support::{in_project, is_long, run_in};
use plausible::Plausible;

const PRELUDE: &str = "use \"paper\"; vars x, y, z, t, n\n";

/// Values at the edges of each kind, between `; `.
const VALUES: &str = "\
    0; 1; -1; 2; 3; 1/2; -3/7; 1e-40; 10^30; 2^64; 2^31; 999; pi; sqrt(2); -2^(1/3); pi - pi; \
    [1 +/- 0.5]; [+/- 1e-9]; [1e900 +/- 1e800]; approx(1/3, digits = 1); complex(0, 1); \
    complex(pi, -1); x; y; t; x - x; x*y; x^2 - 2; 1 - x^2 - y^2; (x - y)^2; x^3 - y^2; \
    x^40 - 1; sqrt(2)*x; 1/x; 1/t; x/(x^2 + t); 1/(x*y - t)^2; Dx; Dy; Sn; Dx - 1; x*Dx + 1; \
    Dx^2 + 1; x^2*Dx - 1; x*Dx^2 + Dx; (x^2 - 2)*Dx + 1; Dx*Dy; x^2*Dx^2 + x*Dx + 1; \
    x*Dx - 1000; ideal(); ideal(0); ideal(1); ideal(x*y); ideal(x^2 - 2, y^2); ideal(Dx, Dt); \
    ideal(Sn - 1); x > 0; x < x; 0 < x < 1; x^2 + y^2 < 1; x^2 + y^2 < 0; x^2 > y^3; \
    not x*y > 0; x^2 < 1 or y^2 < 1; box([x, y], -1, 1); ball([x, y, z]); simplex([x, y]); \
    [x^2 + y^2 < 1, x*y > 0]; [1 - x^2 - y^2, x, 1]; []; [[]]; [0]; [0, 1]; [1, 0, 1]; [x]; \
    [x, y]; [y, x, t]; [x, x]; [[1, 2], [3, 4]]; [0, complex(0, 1), 1]; matrix([[0]]); \
    matrix([[1, x], [pi, 0]]); \"\"; \"deform\"; \"faces\"; \"latex\"; \"sage\"; \"maple\"; \
    \"mathematica\"; true; false; {}; len; first_variable; fn(a) => a; fn(a, b) => x; \
    given(0, 1); [given(0, 0), given(1, pi)]; given(sqrt(2), [1 +/- 1], 3)";
const OPERATORS: [&str; 14] =
    ["+", "-", "*", "/", "^", "<", ">=", "==", "in", "and", "or", "..", "+", "*"];
const TOKENS: &str = "( ) [ ] { } , ; = => \" \\ # . .. +/- ² ⁻ √ ≤ é 😀 \u{a0} \n \r \t \
    1e fn let if then else for in not vars use";

struct Fuzzer {
    random: Rng,
    examples: Vec<String>,
    /// The code in the pages on the language, which has every kind of statement.
    passages: Vec<String>,
    /// The name and the parameters of each function.
    functions: Vec<(String, Vec<String>)>,
    values: Vec<&'static str>,
    token: Regex,
}

impl Fuzzer {
    fn new(seed: u64) -> Fuzzer {
        let page = |name| std::fs::read_to_string(in_project(&format!("docs/{name}.md"))).unwrap();
        let code = |page: &str| blocks(page).into_iter().map(|(code, _)| code).collect();
        let reference = page("reference");
        let signature = Regex::new(r"(?m)^`(\w+)\((.*)\)`$").unwrap();
        let functions = signature
            .captures_iter(&reference)
            .map(|found| (found[1].to_owned(), found[2].split(", ").map(str::to_owned).collect()));
        Fuzzer {
            random: Rng::with_seed(seed),
            functions: functions.collect(),
            examples: code(&reference),
            passages: code(&(page("language") + &page("tutorial"))),
            values: VALUES.split("; ").collect(),
            token: Regex::new(r#"(?s)"[^"]*"|\w+|."#).unwrap(),
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        match self.random.u32(0..if depth == 0 { 1 } else { 6 }) {
            0..=2 => format!("({})", self.random.choice(&self.values).unwrap()),
            3 => format!(
                "({} {} {})",
                self.expression(depth - 1),
                self.random.choice(OPERATORS).unwrap(),
                self.expression(depth - 1)
            ),
            4 => format!("[{}, {}]", self.expression(depth - 1), self.expression(depth - 1)),
            _ => self.call(depth - 1),
        }
    }

    fn call(&mut self, depth: u32) -> String {
        let (name, parameters) = self.random.choice(&self.functions).unwrap().clone();
        let mut arguments = Vec::new();
        for parameter in parameters {
            match parameter.split_once(" = ") {
                None => arguments.push(self.expression(depth)),
                Some((option, _)) if self.random.u32(0..4) == 0 => {
                    arguments.push(format!("{option} = {}", self.expression(0)))
                }
                Some(_) => {}
            }
        }
        format!("{name}({})", arguments.join(", "))
    }

    /// An example of the reference with a few tokens changed, mostly so that it still parses.
    fn mutant(&mut self) -> String {
        let example = self.random.choice(&self.examples).unwrap().clone();
        let mut tokens: Vec<String> =
            self.token.find_iter(&example).map(|token| token.as_str().to_owned()).collect();
        let start = tokens
            .iter()
            .position(|token| token == "\n")
            .filter(|_| example.starts_with("vars"))
            .unwrap_or(0);
        for _ in 0..self.random.u32(1..4) {
            let place = self.random.usize(start..tokens.len());
            let is_operand =
                tokens[place].len() < 3 && tokens[place].starts_with(char::is_alphanumeric);
            tokens[place] = match self.random.u32(0..12) {
                _ if is_operand => self.expression(1),
                0 => String::new(),
                1 => self.random.choice(TOKENS.split(' ').collect::<Vec<_>>()).unwrap().to_owned(),
                _ if OPERATORS.contains(&&*tokens[place]) => {
                    self.random.choice(OPERATORS).unwrap().to_owned()
                }
                _ => continue,
            };
        }
        tokens.concat()
    }

    /// A call with arguments of the right kinds. One in three is about a set.
    fn plausible_call(&mut self) -> String {
        let needs_set = self.random.u32(..3) == 0;
        let suits = |(_, parameters): &&(_, Vec<String>)| {
            !needs_set || parameters.iter().any(|parameter| parameter == "C")
        };
        let functions: Vec<_> = self.functions.iter().filter(suits).collect();
        let (name, parameters) = self.random.choice(functions).unwrap().clone();
        let mut random = self.random.fork();
        let (mut plausible, mut arguments) = (Plausible::new(&mut random), Vec::new());
        for parameter in &parameters {
            match parameter.split_once(" = ") {
                None => arguments
                    .push(plausible.argument(&name, parameter).unwrap_or(self.expression(1))),
                Some((option, _)) if self.random.u32(..3) == 0 => arguments
                    .extend(plausible.argument(&name, option).map(|it| format!("{option} = {it}"))),
                Some(_) => {}
            }
        }
        format!("{name}({})", arguments.join(", "))
    }

    /// A passage of the manual with bytes lost, moved or added, and now and then saved as UTF-16.
    fn garbled(&mut self) -> Vec<u8> {
        let mut bytes = self.random.choice(&self.passages).unwrap().clone().into_bytes();
        for _ in 0..self.random.u32(1..4) {
            let start = self.random.usize(..=bytes.len());
            let end = bytes.len().min(start + self.random.usize(..4));
            let replacement = match self.random.u32(..5) {
                0 => Vec::new(),
                1 => vec![self.random.u8(..)],
                2 => self.random.char('\u{a0}'..'\u{2400}').to_string().into(),
                3 => self.random.choice(TOKENS.split(' ').collect::<Vec<_>>()).unwrap().into(),
                _ => bytes.iter().skip(self.random.usize(..=end)).take(12).copied().collect(),
            };
            bytes.splice(start..end, replacement);
        }
        let script = [PRELUDE.as_bytes(), &bytes].concat();
        if self.random.u32(..8) > 0 {
            return script;
        }
        let text = String::from_utf8_lossy(&script);
        let mut wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        wide.truncate(wide.len() - self.random.usize(..2));
        wide
    }

    fn script(&mut self) -> Vec<u8> {
        let code = match self.random.u32(0..100) {
            0..35 => self.plausible_call(),
            35..60 => self.mutant(),
            60..75 => return self.garbled(),
            75..85 => self.expression(3),
            _ => self.call(0),
        };
        (PRELUDE.to_owned() + &code).into_bytes()
    }
}

#[test]
fn no_script_crashes() {
    let seconds = std::env::var("CVOL_FUZZ_SECONDS")
        .ok()
        .map(|seconds| Duration::from_secs(seconds.parse().unwrap()));
    let mut fuzzer = Fuzzer::new(seconds.map_or(4, |_| fastrand::u64(..)));
    let (folder, start, wanted) =
        (tempfile::tempdir().unwrap(), Instant::now(), if is_long() { 50_000 } else { 2_000 });
    let (mut count, mut answered, mut crashes) = (0, 0, 0);
    while seconds.map_or(count < wanted, |seconds| start.elapsed() < seconds) {
        let script = fuzzer.script();
        let form = ["--json", "--verbose", "-", "-"][count % 4];
        let done = run_in(folder.path(), &["--timeout", "0.3", "--threads", "1", form], &script);
        let script = String::from_utf8_lossy(&script).replace(PRELUDE, "");
        let is_ours = ["panicked", "fault in cvol"].iter().any(|words| done.errors.contains(words));
        if !matches!(done.status, Some(0 | 1)) || is_ours {
            println!("{script:?} with {form}\n{:?}: {}", done.status, done.errors);
            crashes += 1;
        }
        if done.errors.contains("out of time") {
            println!("slow: {}", script.replace('\n', "; "));
        }
        count += 1;
        answered += usize::from(done.status == Some(0));
    }
    println!("{count} scripts, of which {answered} ran without an error");
    assert!(crashes == 0 && answered > count / 10);
}
