//! Exact integrals over polytopes, against combinatorial formulas.

use rug::Integer;
use rug::ops::Pow;

use super::*;
use crate::algebra::testing::random_poly;
use crate::arith::Var;

fn exact(integrand: &Poly, set: &Set) -> Rational {
    match integrate(integrand, set, &Options::default(), 30, &Context::default()).unwrap() {
        Quantity::Exact(value) => value,
        inexact => panic!("{inexact:?} is not exact"),
    }
}

fn coordinates(count: usize) -> Vec<Poly> {
    (0..count).map(|_| Poly::variable(Var::fresh("x"))).collect()
}

fn factorial(n: u32) -> Integer {
    Integer::factorial(n).into()
}

#[test]
fn a_cut_cube_follows_the_irwin_hall_formula() {
    // Whole-number levels pass through vertices of the cube, which makes them degenerate.
    for level in [Rational::from((5, 2)), Rational::from(3), Rational::from(1)] {
        let xs = coordinates(7);
        let walls = xs.iter().flat_map(|x| [x.clone(), Poly::one() - x]);
        let cut = Poly::constant(&level) - xs.iter().cloned().sum::<Poly>();
        let term =
            |k: u32| (level.clone() - k).pow(7) * Integer::from(7).binomial(k) * (-1_i32).pow(k);
        let expected: Rational = (0..7).filter(|&k| level > k).map(term).sum();
        assert_eq!(
            exact(&Poly::one(), &Set::all(walls.chain([cut]).map(Set::Positive))),
            expected / factorial(7)
        );
    }
}

#[test]
fn a_cross_polytope_has_only_degenerate_vertices() {
    let xs = coordinates(5);
    let facet = |signs: u32| {
        Poly::one()
            - xs.iter()
                .enumerate()
                .map(|(i, x)| if signs >> i & 1 == 1 { x.neg() } else { x.clone() })
                .sum::<Poly>()
    };
    assert_eq!(
        exact(&Poly::one(), &Set::all((0..32).map(facet).map(Set::Positive))),
        Rational::from((32, factorial(5)))
    );
}

#[test]
fn monomials_over_a_simplex_follow_dirichlet() {
    let simplex = set("x, y, z, 1 - x - y - z");
    assert_eq!(exact(&poly("x^3*y^2*z"), &simplex), Rational::from((12, factorial(9))));
    assert_eq!(
        exact(&poly("(x - 5)*y"), &set("x - 5, y, z, 6 - x - y - z")),
        Rational::from((1, 120))
    );
}

#[test]
fn unions_products_of_planes_and_flat_sets() {
    for (text, expected) in [
        ("x, 2 - x, y, 2 - y | x - 1, 3 - x, y - 1, 3 - y", (7, 1)),
        ("1 - x^2, 1 - y^2, x^2 - y^2", (2, 1)),
        ("x, y, z, -x - y - z", (0, 1)),
        ("x, y, 1 - x - y, 2 - x - y, 1 - x, 9 - x^2 - y^2", (1, 2)),
    ] {
        assert_eq!(exact(&Poly::one(), &set(text)), Rational::from(expected), "{text}");
    }
}

/// Slices take no part in the default answer, nor pieces in that of "faces".
#[test]
fn random_formulas_of_half_planes_agree_with_their_slices() {
    fn formula(random: &mut Rng, depth: u32) -> Set {
        if depth == 0 || random.u8(..4) == 0 {
            let factors = (0..random.u8(1..3)).map(|_| random_poly(random, "xy", 1, 4));
            return Set::Positive(factors.product());
        }
        let members: Vec<Set> = (0..2).map(|_| formula(random, depth - 1)).collect();
        if random.bool() { Set::all(members) } else { Set::any(members) }
    }
    each_seed(40, |random| {
        let set = set("4 - x^2, 4 - y^2").and(formula(random, 3));
        let sliced = volume(&set, &by(Method::Faces), 40, &Context::default()).unwrap();
        assert_holds(&sliced, &float(exact(&Poly::one(), &set)), 40, &set.to_string());
    });
}
