//! Random arguments of the kind that a parameter takes, which get past the checks of kinds.
//!
//! Coefficients are mostly small, so that degenerate cases are frequent, and now and then extreme.

use fastrand::Rng;

const SMALL: &str = "1; 1; 1; -1; -1; 2; -2; 3; 1/2; -1/3";
const EXTREME: &str = "0; 1e-30; -1e30; 1 + 1e-20; 1 - 1/2^70; 2^63; -2^31; 2^48 - 59; 1e-400; \
    1e400; 1001/1000; 9999; 0.7390851332";
const IRRATIONAL: &str = "sqrt(2); -sqrt(3)/2; 2^(1/3); sqrt(1 + 1e-40); root(x^5 - x - 1, 1)";
const INEXACT: &str = "pi; -exp(1); [1 +/- 1e-5]; [+/- 1e-40]; [-2 +/- 3]; exp(-1000); sin(pi)";

pub struct Plausible<'a> {
    random: &'a mut Rng,
    variables: &'static [&'static str],
}

impl Plausible<'_> {
    pub fn new(random: &mut Rng) -> Plausible<'_> {
        let variables = &["x", "y", "z"][..random.choice([1, 2, 2, 2, 2, 3]).unwrap()];
        Plausible { random, variables }
    }

    /// None for a parameter that takes any value, or whose kind is not known here.
    pub fn argument(&mut self, function: &str, parameter: &str) -> Option<String> {
        Some(match (function, parameter) {
            (_, "C") => self.set(),
            ("subs", "f") | ("export" | "type", "v") => match self.random.u32(..4) {
                0 => self.set(),
                1 => self.operator(),
                2 => self.fraction(),
                _ => self.number(),
            },
            ("root" | "roots", "f") => self.polynomial(&["x"], 6),
            ("map" | "filter", "f") | ("sort", "by") => "fn(a) => a^2 > 1".to_owned(),
            ("apply" | "numerator" | "denominator", "f") | (_, "A") => self.fraction(),
            (_, "f" | "g") => self.polynomial(self.variables, 4),
            (_, "P" | "Q") => self.operator(),
            (_, "operators…") => self.several(2, Self::operator),
            (_, "I" | "J") => format!("ideal({})", self.several(3, Self::generator)),
            (_, "generators…") | ("gcd", _) => self.several(3, Self::generator),
            (_, "x" | "s" | "variables") => self.random.choice(self.variables).unwrap().to_string(),
            ("to_recurrence" | "shift", "n") => "n".to_owned(),
            (_, "xs" | "over" | "order") => {
                let mut variables = self.variables.to_vec();
                self.random.shuffle(&mut variables);
                format!("[{}]", variables.join(", "))
            }
            (_, "conditions") => format!("[{}]", self.several(3, Self::condition)),
            (_, "path") => format!("[{}, {}]", self.point(), self.several(2, Self::vertex)),
            (_, "at" | "point") | ("suitable_values" | "minpoly", _) => self.point(),
            (_, "v" | "a" | "b" | "value" | "re" | "im") => self.number(),
            (_, "list" | "constants" | "values…") => {
                format!("[{}]", self.several(4, Self::number))
            }
            (_, "M" | "rows" | "matrix") => {
                let [a, b, c, d] = [(); 4].map(|()| self.number());
                format!("[[{a}, {b}], [{c}, {d}]]")
            }
            (_, "t") => self.one_of("0; 1/4; 1/100; 1; 1e-30; 2"),
            (_, "digits") => self.one_of("1; 2; 5; 15; 50; 400"),
            (_, "samples") => self.one_of("1; 2; 1000"),
            (_, "n" | "k" | "p" | "times" | "deriv") => self.one_of("0; 1; 1; 2; 2; 3; 4; 7; 50"),
            (_, "center" | "radius" | "low" | "high" | "by") => self.rational(),
            (_, "method") => self.one_of(r#""auto"; "faces"; "deform""#),
            (_, "format") => self.one_of(r#""latex"; "sage"; "maple"; "mathematica""#),
            (_, "file") => self.one_of(r#""a.svg"; "a.png""#),
            (_, "proof") => "true".to_owned(),
            _ => return None,
        })
    }

    fn one_of(&mut self, choices: &str) -> String {
        format!("({})", self.random.choice(choices.split("; ").collect::<Vec<_>>()).unwrap())
    }

    fn several(&mut self, most: usize, one: impl Fn(&mut Self) -> String) -> String {
        (0..self.random.usize(1..=most)).map(|_| one(self)).collect::<Vec<_>>().join(", ")
    }

    fn rational(&mut self) -> String {
        let is_extreme = self.random.u32(..25) == 0;
        self.one_of(if is_extreme { EXTREME } else { SMALL })
    }

    fn point(&mut self) -> String {
        match self.random.u32(..8) {
            0 | 1 => "0".to_owned(),
            2 => self.one_of(IRRATIONAL),
            _ => self.rational(),
        }
    }

    fn vertex(&mut self) -> String {
        format!("complex({}, {})", self.rational(), self.point())
    }

    fn number(&mut self) -> String {
        match self.random.u32(..8) {
            0 => self.one_of(INEXACT),
            1 => self.one_of(EXTREME),
            2 => format!("({} {} {})", self.number(), self.operation(), self.number()),
            3 => self.vertex(),
            _ => self.point(),
        }
    }

    fn operation(&mut self) -> char {
        self.random.choice(['+', '-', '*', '/', '^']).unwrap()
    }

    fn condition(&mut self) -> String {
        let derivative = self.one_of("0; 0; 1; 2");
        format!("given({}, {}, deriv = {derivative})", self.point(), self.number())
    }

    fn polynomial(&mut self, variables: &[&str], degree: u32) -> String {
        if degree > 1 && self.random.u32(..6) == 0 {
            let [f, g] = [degree / 2; 2].map(|half| self.polynomial(variables, half));
            return format!("({f}*{})", if self.random.bool() { &f } else { &g });
        }
        let mut terms = Vec::new();
        for _ in 0..self.random.u32(1..5) {
            let mut factors = vec![self.rational()];
            for _ in 0..self.random.u32(..=degree) {
                factors.push(self.random.choice(variables).unwrap().to_string());
            }
            terms.push(factors.join("*"));
        }
        format!("({})", terms.join(" + "))
    }

    fn generator(&mut self) -> String {
        self.polynomial(self.variables, 3)
    }

    fn fraction(&mut self) -> String {
        let [above, below] = [2, 3].map(|degree| self.polynomial(self.variables, degree));
        format!("({above}/{below})")
    }

    /// Powers of x·Dx make 0 a regular singular point more often than those of Dx do.
    fn operator(&mut self) -> String {
        let step = self.one_of("Dx; Dx; x*Dx; x*Dx; (x^2 - 2)*Dx; x*Dx - 1/2");
        let order = self.random.u32(1..4);
        let terms = (0..=order).map(|k| format!("{}*{step}^{k}", self.polynomial(&["x"], 2)));
        format!("({})", terms.collect::<Vec<_>>().join(" + "))
    }

    fn inequality(&mut self) -> String {
        let degree = self.random.u32(1..=5 - self.variables.len() as u32);
        let sign = self.random.choice(["<", ">", ">="]).unwrap();
        let other = self.random.choice(self.variables).unwrap();
        format!("{} {sign} {other}^{degree}", self.polynomial(self.variables, degree))
    }

    fn set(&mut self) -> String {
        let all = self.variables.join(", ");
        let frame = match self.random.u32(..7) {
            0 => "1".to_owned(),
            1 => format!("box([{all}], -1, {})", self.rational()),
            2 => format!("lp_ball([{all}], {})", self.random.u32(1..7)),
            3 => format!("simplex([{all}])"),
            _ => format!("ball([{all}], {}, {}^2)", self.one_of("0; 0; 1; 1/2"), self.rational()),
        };
        let (first, second) = (self.inequality(), self.inequality());
        match self.random.choice(["", "", "and", "or", "and not"]).unwrap() {
            "" => format!("[{frame}, {first}]"),
            word => format!("[{frame}, {first} {word} {second}]"),
        }
    }
}
