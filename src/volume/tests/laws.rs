//! Laws that every volume obeys, on seeded random sets. CVOL_LONG_TESTS asks for many more.
//!
//! Coefficients are small, so tangencies, shared points and singular curves are frequent.

use super::*;
use crate::algebra::testing::{random_poly, var};
use crate::arith::Ball;

const BITS: u32 = 50;

/// A disc or a ball, and so many random constraints of at most this degree.
fn random_set(random: &mut Rng, names: &str, constraints: usize, degree: u32) -> Set {
    let squares: Poly = vars(names).into_iter().map(|v| Poly::variable(v).pow(2)).sum();
    let ball = Set::Positive(Poly::from(random.i64(1..=4)) - squares);
    let cuts: Vec<Set> =
        (0..constraints).map(|_| Set::Positive(random_poly(random, names, degree, 4))).collect();
    ball.and(if random.u8(..4) == 0 { Set::any(cuts) } else { Set::all(cuts) })
}

fn measure(set: &Set, options: &Options) -> Ball {
    let found = volume(set, options, BITS, &Context::default());
    found.unwrap_or_else(|error| panic!("{set}: {error}")).to_ball(2 * BITS)
}

#[track_caller]
fn assert_same(a: &Ball, b: &Ball, set: &Set) {
    assert!(a.overlaps(b), "{a:?} and {b:?} for {set}");
}

#[test]
fn volume_is_additive_under_a_cut() {
    for (names, degree, count) in [("xy", 3, 30), ("xyz", 1, 6)] {
        each_seed(count, |random| {
            let whole = random_set(random, names, 2, degree);
            let cut = Set::Positive(random_poly(random, names, degree, 3));
            let [a, b] =
                [cut.not(), cut].map(|side| measure(&whole.clone().and(side), &Options::default()));
            assert_same(&a.add(&b, 2 * BITS), &measure(&whole, &Options::default()), &whole);
        });
    }
}

/// The parts are not convex, so every breakpoint counts in them, while the whole skips most.
#[test]
fn a_convex_set_of_many_faces_is_the_sum_of_its_parts() {
    for (names, faces, count) in [("xy", 6, 20), ("xyz", 4, 3)] {
        each_seed(count, |random| {
            let face = |i| {
                let linear = vars(names)
                    .into_iter()
                    .map(|v| Poly::variable(v) * Poly::from(random.i64(-2..=2)));
                let squares = vars(names).into_iter().map(|v| Poly::variable(v).pow(2));
                let curved: Poly = squares.filter(|_| i % 2 == 0).sum();
                Set::Positive(linear.sum::<Poly>() - curved + Poly::from(random.i64(0..=3)))
            };
            let whole = Set::all((0..faces).map(face));
            let saddle = Set::Positive(poly("x*y"));
            let [a, b] = [saddle.not(), saddle]
                .map(|side| measure(&whole.clone().and(side), &by(Method::Faces)));
            assert_same(&a.add(&b, 2 * BITS), &measure(&whole, &Options::default()), &whole);
        });
    }
}

#[test]
fn volume_scales_with_the_determinant() {
    each_seed(25, |random| {
        let set = random_set(random, "xy", 2, 3);
        let [a, b, c, d, e, f] = [(); 6].map(|()| random.i64(-3..=3));
        let a = if a * d == b * c { a + 7 } else { a };
        let d = if a * d == b * c { d + 7 } else { d };
        let image = |p, q, r| poly("x") * Poly::from(p) + poly("y") * Poly::from(q) + Poly::from(r);
        let map = [(var('x'), image(a, b, e)), (var('y'), image(c, d, f))];
        let preimage = measure(&set.map(&|f| f.substitute_all(&map)), &Options::default());
        let scaled = preimage.mul(&Ball::from((a * d - b * c).abs()), 2 * BITS);
        assert_same(&scaled, &measure(&set, &Options::default()), &set);
    });
}

/// A tiny change splits a tangency or a singular point into a cluster of breakpoints. It moves the
/// volume by at most about its own root of the degree.
#[test]
fn volume_is_continuous_beside_a_degenerate_set() {
    each_seed(12, |random| {
        let set = random_set(random, "xy", 2, 2);
        let places = random.u32(40..200);
        let change = random_poly(random, "xy", 1, 2).scale(&(Rational::from((1, 3)) >> places));
        let near = set.map(&|f| if f.as_constant().is_some() { f.clone() } else { f + &change });
        let leeway = Ball::from_rational(&(Rational::from(16) >> (places / 2)), BITS);
        let [a, b] = ["x", "y"].map(|order| measure(&near, &in_order(Method::Faces, order)));
        assert_same(&a, &b, &near);
        assert_same(&a.spread_by(&leeway), &measure(&set, &Options::default()), &near);
    });
}

#[test]
fn faces_and_deform_agree() {
    for (names, degree, count) in [("xy", 2, 15), ("xyz", 1, 3)] {
        each_seed(count, |random| {
            let set = random_set(random, names, 1, degree);
            let [auto, faces, deform] =
                [Method::Auto, Method::Faces, Method::Deform].map(|m| measure(&set, &by(m)));
            assert_same(&faces, &deform, &set);
            assert_same(&faces, &auto, &set);
        });
    }
}

#[test]
fn volume_does_not_depend_on_the_projection_order() {
    for (names, backwards, constraints, degree, count) in
        [("xy", "yx", 3, 3, 25), ("xyz", "zyx", 1, 2, 8)]
    {
        each_seed(count, |random| {
            let set = random_set(random, names, constraints, degree);
            let [a, b] =
                [names, backwards].map(|order| measure(&set, &in_order(Method::Faces, order)));
            assert_same(&a, &b, &set);
        });
    }
}

#[test]
fn volume_does_not_depend_on_threads_or_on_the_order_of_constraints() {
    let pools =
        [1, 3].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap());
    each_seed(10, |random| {
        let set = random_set(random, "xy", 3, 2);
        let reversed = Set::all(set.members().iter().rev().cloned());
        let one = pools[0].install(|| measure(&set, &Options::default()));
        let three = pools[1].install(|| measure(&reversed, &Options::default()));
        assert_same(&one, &three, &set);
    });
}

/// Green's theorem gives the area of a polygon from its vertices alone.
#[test]
fn slices_of_a_triangle_give_the_shoelace_formula() {
    each_seed(20, |random| {
        let corners = [(); 3].map(|()| (random.i64(-4..=4), random.i64(-4..=4)));
        let [(ax, ay), (bx, by), (cx, cy)] = corners;
        let doubled = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
        let edge = |i: usize| {
            let ((px, py), (qx, qy)) = (corners[i], corners[(i + 1) % 3]);
            let left = Poly::from(qx - px) * (poly("y") - Poly::from(py))
                - Poly::from(qy - py) * (poly("x") - Poly::from(px));
            Set::Positive(left * Poly::from(doubled.signum()))
        };
        for method in [Method::Auto, Method::Faces, Method::Deform] {
            let found =
                volume(&Set::all((0..3).map(edge)), &super::by(method), 12, &Context::default())
                    .unwrap();
            assert_holds(&found, &float((doubled.abs(), 2)), 12, &format!("{corners:?}"));
        }
    });
}
