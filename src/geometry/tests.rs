//! Each expected value is worked out by hand from the picture of the set.

use rug::Rational;

use super::concave::is_concave;
use super::survey::is_empty;
use super::*;
use crate::algebra::testing::{poly, polys, var, vars};
use crate::arith::{Algebraic, IntPoly};
use crate::context::Context;

pub fn set(text: &str) -> Set {
    Set::any(text.split('|').map(|part| Set::all(polys(part).into_iter().map(Set::Positive))))
}

fn region(text: &str) -> Region {
    bounded_region(&set(text), None, &Context::default()).unwrap()
}

fn rational(numerator: i32, denominator: i32) -> Algebraic {
    Rational::from((numerator, denominator)).into()
}

fn root(coefficients: &[i64], index: usize) -> Algebraic {
    Algebraic::real_roots(&IntPoly::from_small(coefficients)).swap_remove(index)
}

fn cells(text: &str, axis: char) -> Vec<Cell> {
    survey(&region(text), var(axis), &Context::default()).unwrap().to_vec()
}

#[test]
fn segments_have_exact_ends() {
    let segments = |region: &Region| segments(region).unwrap();
    assert_eq!(segments(&region("2 - x^2, x + 1")), [(rational(-1, 1), root(&[-2, 0, 1], 1))]);
    assert_eq!(segments(&region("4 - x^2, x^2 - 1")).len(), 2);
    // A double root and a seam are no ends.
    assert_eq!(segments(&region("x^2*(1 - x^2)")), [(rational(-1, 1), rational(1, 1))]);
    assert_eq!(segments(&region("x, 1 - x | -x, 1 + x")), [(rational(-1, 1), rational(1, 1))]);
}

#[test]
fn a_lens_has_one_face_on_each_side() {
    let cells = cells("1 - x^2 - y^2, 1 - (x - 1)^2 - y^2", 'x');
    let ends: Vec<_> = cells.iter().map(|cell| (cell.low.clone(), cell.high.clone())).collect();
    assert_eq!(ends, [(rational(0, 1), rational(1, 2)), (rational(1, 2), rational(1, 1))]);
    assert!(cells.iter().all(|cell| cell.faces().len() == 1 && cell.transversal));
    assert_ne!(cells[0].faces(), cells[1].faces());
}

#[test]
fn breakpoints_of_untouched_faces_are_dropped() {
    let cells = cells("1 - x^2 - y^2, x^2 + (y - 5)^2 - 1/4", 'x');
    assert_eq!(cells.len(), 1);
    assert_eq!(self::cells("4 - x^2 - y^2, x^2 + y^2 - 1", 'x').len(), 3);
}

#[test]
fn slices_know_which_faces_meet() {
    // The two planes are parallel, and each meets the ball.
    let middle = cells("4 - x^2 - y^2 - z^2, 1 - z, 1 + z", 'x').swap_remove(1);
    assert_eq!(middle.strata.iter().filter(|stratum| stratum.len() == 2).count(), 2);
    // A hole does not meet the outer sphere, although their complex zeros meet.
    let middle = cells("9 - x^2 - y^2 - z^2, x^2 + (y - 1)^2 + z^2 - 1", 'x').swap_remove(1);
    assert_eq!((middle.faces().len(), middle.strata.len()), (2, 3));
}

#[test]
fn tangency_along_a_curve_is_noticed() {
    let between = "1 - x^2 - y^2, x^2 + y^2 + z^2 - 1, 1 - z^2";
    assert!(cells(between, 'x').iter().all(|cell| !cell.transversal));
    assert!(cells(between, 'z').iter().all(|cell| cell.transversal));
    // A third plane through an edge does no harm while it bounds nothing.
    assert!(cells("1 - x^2 - y^2 - z^2, y, z, y + z", 'x').iter().all(|cell| cell.transversal));
}

#[test]
fn critical_values_of_a_deformed_lens() {
    // On the axis (1 - x^2)(2x - x^2) = 9/64 gives (x - 1/2)^2 = 5/4 - sqrt(73)/8.
    let half_width = (1.25 - 73_f64.sqrt() / 8.0).sqrt();
    for rest in ["y^2", "y^2 - z^2 - w^2"] {
        let lens = set(&format!("1 - x^2 - {rest}, 1 - (x - 1)^2 - {rest}"));
        let values = critvals(&lens, var('x'), &(9, 64).into(), &Context::default()).unwrap();
        assert_eq!(values.len(), 2);
        assert!((values[0].to_f64() - (0.5 - half_width)).abs() < 1e-14);
        assert!((values[1].to_f64() - (0.5 + half_width)).abs() < 1e-14);
    }
}

#[test]
fn critical_levels_include_those_that_operators_hide() {
    // (4 - u)(1 + u) is 4 at the origin, and has its maximum 25/4 on the circle u = 3/2.
    let levels = critical_levels(&set("4 - x^2 - y^2, 1 + x^2 + y^2"), &Context::default());
    assert_eq!(levels.unwrap(), [rational(4, 1), rational(25, 4)]);
}

#[test]
fn concavity_is_proved_or_refused() {
    let concave = |text| is_concave(&poly(text), &Context::default()).unwrap();
    for text in [
        "x - y",
        "1 - x^2 - x*y - y^2",
        "z - (x - 1)^4 - y^6",
        "1 - (x + y)^4 - (x - y)^4",
        "1 - (x^2 + y^2)^3",
    ] {
        assert!(concave(text), "{text}");
    }
    for text in [
        "1 - x^2 - 3*x*y - y^2",
        "x^2 - x^4",
        "1 - x^3",
        "1 - x^2*y^2",
        "1 - (x^2 + y^2)^4 - (x^4*y^2 + x^2*y^4)^2/10",
    ] {
        assert!(!concave(text), "{text}");
    }
}

#[test]
fn bounded_sets_are_proved_so() {
    for text in [
        "z - x^2 - y^2, 1 - z",
        "z^2 - x^2 - y^2, z, 1 - z",
        "x, y, 1 - x - y",
        "x - y^2, y - x^2",
        "1 - x^4 - y^4 - z^4 + x^2*y*z + x*y^3",
        "x^3 + x^2 + 1/2 - y^2, 2 - x",
        "x, y, x*y - 1, 3 - x - y",
        "x + 1, -y, 1 - x^3 + y^5 - z^2 + x*y",
        "1 - x^2 - y^2 | 1 - (x - 3)^2 - y^2",
    ] {
        assert!(!is_empty(&region(text), &Context::default()).unwrap(), "{text}");
    }
}

#[test]
fn unbounded_sets_name_a_direction() {
    for (text, label) in [
        ("y - x^2", "y grows"),
        ("1 - x^2 - y^2, -z", "z falls"),
        ("1 - x^2 - x^2*y^2", "y grows"),
        ("1 - (x - y)^2", "x grows"),
        ("x, y, 1 - x*y", "x grows"),
        ("1 - x^2 - y^2 | y - 5, 1 - x^2", "y grows"),
        ("1 - x^4 - y^4 + 2*x^2*y^2", "x grows"),
        ("1 - x, 1 - x^3 - y^2", "x falls"),
        ("y - x^2, 4*x^4 + 1 - y^2", "x grows"),
        ("y^3 + 1, x - y^3, y^8 + 1 - x^2", "x grows"),
        ("z - x^2 - y^2, x^6 + 1 - z^2", "x grows"),
        ("x, y, 1 - x^3 - y^3 + 2*x^2*y", "x grows"),
    ] {
        let error = bounded_region(&set(text), None, &Context::default()).unwrap_err();
        assert_eq!(error.message, "this set is unbounded", "{text}");
        assert!(error.label.unwrap().starts_with(label), "{text}");
    }
}

#[test]
fn slicing_notices_an_unbounded_set_that_got_past_the_proof() {
    for (text, names) in [
        ("y - x^2, 4*x^4 + 1 - y^2", "xy"),
        ("1 - x^2, -y", "xy"),
        ("1 - y^2 - z^2", "xyz"),
        ("1 - x^2, 1 - y^2, z - x", "xyz"),
    ] {
        let region = Region::new(&set(text), &vars(names));
        let error = survey(&region, var('x'), &Context::default()).unwrap_err();
        assert!(error.message.contains("has no end"), "{text}");
    }
}

#[test]
fn empty_and_flat_sets_are_bounded() {
    for text in
        ["x - 1, -x, y", "x, -x - y, y, z", "1 - x^2 - y^2, x - 1, z", "-x^2 - y^2", "-1 - x^2*y^2"]
    {
        assert!(is_empty(&region(text), &Context::default()).unwrap(), "{text}");
    }
    let unused = bounded_region(&set("-1 - x^2"), Some(&vars("xy")), &Context::default());
    assert_eq!(unused.unwrap().set, Set::EMPTY);
}

#[test]
fn boxes_hold_the_set_and_little_more() {
    for (text, extents) in [
        ("1 - (x - 100)^4 - y^4 - z^4, z", [(99.0, 101.0), (-1.0, 1.0), (0.0, 1.0)]),
        ("x, y, z, 1 - x - 2*y - 4*z", [(0.0, 1.0), (0.0, 0.5), (0.0, 0.25)]),
        ("3 - x^2 - x*y - y^2 - 3*z^2", [(-2.0, 2.0), (-2.0, 2.0), (-1.0, 1.0)]),
        ("16*(x^2 + y^2) - (x^2 + y^2 + z^2 + 3)^2", [(-3.0, 3.0), (-3.0, 3.0), (-1.0, 1.0)]),
    ] {
        let sides = bounding_box(&set(text), None, &Context::default()).unwrap().unwrap();
        for ((_, low, high), (least, most)) in sides.iter().zip(extents) {
            assert!(*low <= least && *high >= most, "{text}");
            assert!(high.to_f64() - low.to_f64() < 3.0 * (most - least), "{text}");
        }
    }
}
