//! Each quick proof against a slow one that shares none of its reasoning, on seeded random sets.
//!
//! The slow proof is the cylindrical decomposition. The sets have no frame, and most are unbounded.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::concave::is_concave;
use super::cylindrical::{MOST_TERMS, escapes, has_point};
use super::far::bounded_variables;
use super::*;
use crate::algebra::testing::{each_seed, random_poly, vars};
use crate::arith::{Poly, Var};
use crate::context::Context;

/// A polynomial of one of the shapes that the quick proofs look for, or nearly so.
fn shaped(random: &mut Rng, names: &str) -> Poly {
    let (variables, highest) = (vars(names), if names.len() == 2 { 4 } else { 2 });
    let mut form = |v: Var| {
        let other = Poly::variable(*random.choice(&variables).unwrap());
        let form =
            Poly::variable(v) + other * Poly::from(random.choice([0, 0, 0, 0, 1, -2]).unwrap());
        form.pow(random.u32(0..=highest)) * Poly::from(random.choice([-1, -1, -1, -2, 1]).unwrap())
    };
    let powers: Poly = variables.iter().map(|&v| form(v)).sum();
    match random.u8(..6) {
        0 => Poly::variable(*random.choice(&variables).unwrap()) * Poly::from(random.i64(-1..=1)),
        1 => random_poly(random, names, 1, 3),
        2 => powers + random_poly(random, names, 2, 2),
        _ => powers + Poly::from(random.i64(0..4)),
    }
}

fn random_region(random: &mut Rng, names: &str) -> Region {
    let mut members = Vec::new();
    for _ in 0..random.u8(2..5) {
        let count = if random.u8(..8) == 0 { 2 } else { 1 };
        members.push(Set::any((0..count).map(|_| Set::Positive(shaped(random, names)))));
    }
    Region::new(&Set::all(members), &vars(names))
}

/// Whether `set` has a point; false also if that costs too much to decide.
fn is_inhabited(set: &Set, variables: &[Var]) -> bool {
    has_point(&Region::new(set, variables), MOST_TERMS, &Context::default()).unwrap_or(false)
}

#[test]
fn a_variable_that_is_proved_bounded_does_not_escape() {
    for (names, count) in [("xy", 600), ("xyz", 100)] {
        each_seed(count, |random| {
            let (region, cx) = (random_region(random, names), Context::default());
            for variable in bounded_variables(&region.set, &BTreeSet::new(), &cx).unwrap() {
                let ways = escapes(&region, variable, &cx).unwrap_or_default();
                assert_eq!(ways, [false; 2], "{variable} in {}", region.set);
            }
        });
    }
}

#[test]
fn no_point_lies_outside_the_box_or_a_bound_that_was_dropped() {
    for (names, count) in [("xy", 300), ("xyz", 100)] {
        each_seed(count, |random| {
            let (Region { set, variables, .. }, cx) =
                (random_region(random, names), Context::default());
            if let Some(looser) = without_loose_bounds(&set, &cx).unwrap() {
                assert!(!is_inhabited(&looser.and(set.not()), &variables), "{set}");
            }
            let Ok(sides) = bounding_box(&set, Some(&variables), &cx) else { return };
            let beyond = |(v, low, high)| {
                [
                    Poly::constant(&low) - Poly::variable(v),
                    Poly::variable(v) - Poly::constant(&high),
                ]
            };
            let outside = sides.map_or(Set::WHOLE, |sides| {
                Set::any(sides.into_iter().flat_map(beyond).map(Set::Positive))
            });
            assert!(!is_inhabited(&set.clone().and(outside), &variables), "{set}");
        });
    }
}

#[test]
fn a_polynomial_that_is_proved_concave_bends_up_along_no_line() {
    each_seed(300, |random| {
        let f = shaped(random, "xy") + shaped(random, "xy");
        if is_concave(&f, &Context::default()).unwrap() {
            for _ in 0..4 {
                let direction = [(); 2].map(|()| Poly::from(random.i64(-3..=3)));
                let along = |g: &Poly| -> Poly {
                    vars("xy")
                        .into_iter()
                        .zip(&direction)
                        .map(|(v, step)| g.derivative(v) * step)
                        .sum()
                };
                assert!(!is_inhabited(&Set::Positive(along(&along(&f))), &vars("xy")), "{f}");
            }
        }
    });
}
