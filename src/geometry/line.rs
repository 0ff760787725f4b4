//! Regions in one variable: unions of intervals with algebraic ends.

use std::collections::BTreeMap;

use rug::Rational;

use super::set::just_above;
use super::{Region, Set};
use crate::arith::{Algebraic, Poly, Var};
use crate::error::{Error, Result};

/// A point where membership changes, with the faces that vanish there.
pub type End = (Algebraic, Vec<usize>);

/// The intervals of a bounded region in one variable, in increasing order.
pub fn segments(region: &Region) -> Result<Vec<(Algebraic, Algebraic)>> {
    Ok(ends(region)?.chunks_exact(2).map(|pair| (pair[0].0.clone(), pair[1].0.clone())).collect())
}

/// The ends of a bounded region in one variable, in increasing order.
pub fn ends(region: &Region) -> Result<Vec<End>> {
    let (set, axis) = (&region.set, region.variables[0]);
    if *set == Set::EMPTY {
        return Ok(Vec::new());
    }
    let reaches = |side: i32| set.holds(&|f| f.content() * side.pow(f.total_degree()) > 0);
    if reaches(-1) || reaches(1) {
        return Err(endless());
    }
    let mut roots = BTreeMap::<Algebraic, Vec<usize>>::new();
    for (index, face) in region.faces.iter().enumerate() {
        for root in real_roots(face) {
            roots.entry(root).or_default().push(index);
        }
    }
    let (mut ends, mut inside) = (Vec::new(), false);
    let mut roots = roots.into_iter().peekable();
    while let Some(root) = roots.next() {
        let next = roots
            .peek()
            .is_some_and(|(high, _)| contains(set, axis, &root.0.rational_before(high)));
        if std::mem::replace(&mut inside, next) != next {
            ends.push(root);
        }
    }
    Ok(ends)
}

/// A guard against a fault in a proof of boundedness, which would otherwise give a finite volume.
pub fn endless() -> Error {
    Error::inconsistent("a set that was proved bounded has no end")
}

/// Whether the points just above `value` belong to a set in the one variable `axis`.
fn contains(set: &Set, axis: Var, value: &Rational) -> bool {
    set.holds(&|f| just_above(f, axis, value).content() > 0)
}

/// The distinct real roots of a polynomial in at most one variable, in increasing order.
pub fn real_roots(f: &Poly) -> Vec<Algebraic> {
    Algebraic::real_roots(&f.to_univariate().expect("the polynomial has one variable"))
}

/// A rational below the sorted `roots`, one between each two, and one above.
pub fn points_around(roots: &[Algebraic]) -> Vec<Rational> {
    let (Some(first), Some(last)) = (roots.first(), roots.last()) else {
        return vec![Rational::new()];
    };
    let [below, above] = points_beyond(first, last);
    let between = roots.windows(2).map(|pair| pair[0].rational_before(&pair[1]));
    [below].into_iter().chain(between).chain([above]).collect()
}

/// An integer below `first`, and one above `last`.
pub fn points_beyond(first: &Algebraic, last: &Algebraic) -> [Rational; 2] {
    [first.bounds(16).0.floor() - 1, last.bounds(16).1.ceil() + 1]
}
