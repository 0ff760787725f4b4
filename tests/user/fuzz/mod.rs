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
    /// The name and the parameters of each function.
    functions: Vec<(String, Vec<String>)>,
    values: Vec<&'static str>,
    token: Regex,
}

impl Fuzzer {
    fn new(seed: u64) -> Fuzzer {
        let reference = std::fs::read_to_string(in_project("docs/reference.md")).unwrap();
        let signature = Regex::new(r"(?m)^`(\w+)\((.*)\)`$").unwrap();
        let functions = signature
            .captures_iter(&reference)
            .map(|found| (found[1].to_owned(), found[2].split(", ").map(str::to_owned).collect()));
        Fuzzer {
            random: Rng::with_seed(seed),
            functions: functions.collect(),
            examples: blocks(&reference).into_iter().map(|(code, _)| code).collect(),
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

    fn script(&mut self) -> String {
        PRELUDE.to_owned()
            + &match self.random.u32(0..100) {
                0..40 => self.plausible_call(),
                40..70 => self.mutant(),
                70..80 => self.expression(3),
                _ => self.call(0),
            }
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
        let done =
            run_in(folder.path(), &["--timeout", "0.3", "--threads", "1"], script.as_bytes());
        let is_ours = ["panicked", "fault in cvol"].iter().any(|words| done.errors.contains(words));
        if !matches!(done.status, Some(0 | 1)) || is_ours {
            println!("{}\n{:?}: {}", &script[PRELUDE.len()..], done.status, done.errors);
            crashes += 1;
        }
        if done.errors.contains("out of time") {
            println!("slow: {}", script[PRELUDE.len()..].replace('\n', "; "));
        }
        count += 1;
        answered += usize::from(done.status == Some(0));
    }
    println!("{count} scripts, of which {answered} ran without an error");
    assert!(crashes == 0 && answered > count / 10);
}
