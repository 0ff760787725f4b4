//! The routines of FLINT that a breakpoint rests on, each against another way to its result.

use fastrand::Rng;
use rug::{Integer, Rational};

use super::*;
use crate::algebra::testing::{each_seed, random_poly, var};

fn random_rational(rng: &mut Rng) -> Rational {
    (rng.i32(-12..=12), rng.i32(1..=4)).into()
}

/// The determinant of Sylvester's matrix of two lists of coefficients, the constant ones first.
fn sylvester(f: &[Rational], g: &[Rational]) -> Rational {
    let (m, n) = (f.len() - 1, g.len() - 1);
    let entry = |i: usize, j: usize| {
        let (row, last) = if i < n { (f, i + m) } else { (g, i) };
        last.checked_sub(j).and_then(|k| row.get(k)).cloned().unwrap_or_default()
    };
    RationalMatrix::from_fn(m + n, m + n, entry).determinant()
}

/// Few terms leave gaps in the degrees of the remainders, which a subresultant chain must bridge.
#[test]
fn resultants_and_discriminants_are_determinants() {
    each_seed(500, |rng| {
        let (x, terms) = (var('x'), rng.usize(2..7));
        let [f, g] = ["xy", "xyz"].map(|names| random_poly(rng, names, 7, terms));
        if !f.contains(x) || !g.contains(x) {
            return;
        }
        let (y, z) = (random_rational(rng), random_rational(rng));
        let at = |p: &Poly| p.evaluate(|v| if v == var('y') { y.clone() } else { z.clone() });
        let row = |p: &Poly| p.coefficients(x).iter().map(at).collect::<Vec<_>>();
        assert_eq!(at(&f.resultant(&g, x)), sylvester(&row(&f), &row(&g)), "{f}, {g}");
        let degree = g.degree(x);
        let sign = if degree % 4 < 2 { 1 } else { -1 };
        assert_eq!(
            at(&(g.discriminant(x) * g.coefficient(x, degree))) * sign,
            sylvester(&row(&g), &row(&g.derivative(x))),
            "{g}"
        );
    });
}

/// y^n + x·(1 + x·p) is irreducible by Eisenstein's criterion, and stays so when x and y are sheared.
fn random_irreducible(rng: &mut Rng) -> Poly {
    let [x, y] = ['x', 'y'].map(|name| Poly::variable(var(name)));
    let plain = y.pow(rng.u32(1..4)) + (random_poly(rng, "xz", 2, 2) * &x + Poly::one()) * &x;
    let once = plain.substitute(var('x'), &(x + random_poly(rng, "yz", 1, 2)));
    once.substitute(var('y'), &(y + random_poly(rng, "xz", 1, 2))).primitive()
}

#[test]
fn factors_and_common_factors_are_those_that_were_multiplied() {
    each_seed(60, |rng| {
        let mut known: Vec<_> = (0..3).map(|_| random_irreducible(rng)).collect();
        known.sort_by_key(|p| (p.total_degree(), p.clone()));
        known.dedup();
        let [a, b] = [(); 2].map(|()| known.iter().map(|_| rng.u32(..3)).collect::<Vec<_>>());
        let product = |power: &dyn Fn(usize) -> u32| -> Poly {
            known.iter().enumerate().map(|(i, p)| p.pow(power(i))).product()
        };
        let (f, g) = (product(&|i| a[i]), product(&|i| b[i]));
        let expected = known.iter().cloned().zip(a.iter().copied()).filter(|(_, k)| *k > 0);
        assert_eq!(f.factor().1, expected.collect::<Vec<_>>());
        assert_eq!(f.gcd(&g), product(&|i| a[i].min(b[i])));
        assert_eq!(f.squarefree(), product(&|i| a[i].min(1)));
    });
}

#[test]
fn roots_are_counted_as_they_are_isolated() {
    each_seed(2000, |rng| {
        let factor = |_| {
            let small: Vec<_> = (0..rng.usize(2..6)).map(|_| rng.i64(-4..=4)).collect();
            IntPoly::from_small(&small)
        };
        let p = (0..3).map(factor).fold(IntPoly::one(), |p, q| p * q);
        let low = random_rational(rng);
        let high = random_rational(rng).abs() + Rational::from((1, 4)) + &low;
        let [from, to] = [&low, &high].map(|end| Algebraic::from(end.clone()));
        let inside = Algebraic::real_roots(&p).into_iter().filter(|x| from < *x && *x < to);
        assert_eq!(p.count_roots_between(&low, &high), inside.count(), "{p:?}, {low}, {high}");
    });
}

#[test]
fn the_simplest_rational_is_between_the_ends() {
    each_seed(2000, |rng| {
        let simple = Rational::from((rng.i32(-99..=99), rng.i32(1..=99)));
        let [low, high] = [-1, 1].map(|side| {
            let scale = (Integer::from(1) << rng.u32(..200)) + rng.u8(..);
            Rational::from((side * rng.i32(0..3), scale)) + &simple
        });
        let found = simplest_between(&high, &low);
        let fits = |q: i32| (low.clone() * q).ceil() <= high.clone() * q;
        assert!(low <= found && found <= high, "{low}, {high}");
        assert_eq!(found.denom().to_i32(), (1..).find(|&q| fits(q)), "{low}, {high}");
    });
}
