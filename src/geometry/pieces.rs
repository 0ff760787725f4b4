//! Cuts a Boolean combination of half-spaces into convex pieces.
//!
//! Each step splits along the facets of a part from the middle of the formula, and settles the
//! inequalities that no longer cross a piece. So a union of n parts takes about log n levels.

use std::collections::{BTreeMap, BTreeSet};

use super::Set;
use super::linear::has_interior;
use crate::arith::{Poly, Var};
use crate::context::Context;
use crate::error::Result;

/// Disjoint polyhedra that make up `set`, each as the polynomials of its facets. The polynomials
/// of the set must be products of linear ones.
pub fn convex_pieces(set: &Set, variables: &[Var], cx: &Context) -> Result<Vec<Vec<Poly>>> {
    let (mut pieces, mut pending) = (Vec::new(), vec![set.clone()]);
    while let Some(set) = pending.pop() {
        let (walls, rest): (Vec<Set>, Vec<Set>) =
            set.members().iter().cloned().partition(is_half_space);
        let mut walls = Set::All(walls);
        let facets = walls.polynomials();
        if set == Set::EMPTY || !has_interior(&facets, variables, cx)? {
            continue;
        }
        if rest.is_empty() {
            pieces.push(facets);
            continue;
        }
        let rest = settled(&Set::All(rest), &facets, variables, cx)?;
        if rest.members().iter().any(is_half_space) {
            pending.push(walls.and(rest));
            continue;
        }
        for cut in cuts(&rest) {
            pending.push(Set::all([walls.clone(), Set::Positive(cut.neg()), rest.clone()]));
            walls = walls.and(Set::Positive(cut));
        }
        pending.push(walls.and(rest).simplified());
    }
    Ok(pieces)
}

fn is_half_space(set: &Set) -> bool {
    matches!(set, Set::Positive(f) if f.total_degree() == 1)
}

/// The factors that change the sign of `f`.
fn linear_factors(f: &Poly) -> impl Iterator<Item = Poly> + use<> {
    f.factor().1.into_iter().filter(|(_, power)| power % 2 == 1).map(|(factor, _)| factor)
}

/// `set` with its sign in place of each factor that keeps one on the polyhedron of `facets`.
fn settled(set: &Set, facets: &[Poly], variables: &[Var], cx: &Context) -> Result<Set> {
    let mut values = BTreeMap::new();
    for factor in set.polynomials().iter().flat_map(linear_factors).collect::<BTreeSet<_>>() {
        cx.check()?;
        let occurs = |side: Poly| has_interior(&[facets, &[side]].concat(), variables, cx);
        let value = match (occurs(factor.clone())?, occurs(factor.neg())?) {
            (true, true) => factor.clone(),
            (is_positive, _) => Poly::from(if is_positive { 1 } else { -1 }),
        };
        values.insert(factor, value);
    }
    let settle = |f: &Poly| {
        linear_factors(f)
            .map(|factor| values[&factor].clone())
            .product::<Poly>()
            .scale(&f.content())
    };
    Ok(set.map(&settle).simplified())
}

/// The facets of one convex part of a simplified set, or of one hole in it. None if it is constant.
fn cuts(set: &Set) -> Vec<Poly> {
    match set {
        Set::Positive(f) => linear_factors(f).take(1).collect(),
        Set::All(members) if members.iter().all(is_half_space) => set.polynomials(),
        Set::Any(members) if members.iter().all(is_half_space) => set.not().polynomials(),
        Set::All(members) | Set::Any(members) => cuts(&members[members.len() / 2]),
    }
}
