//! Proofs that a polynomial is concave. Concavity only prunes, so a failed proof costs time alone.

use rug::Rational;

use super::critical::maximal_minors;
use super::definite::{hessian, is_semidefinite};
use super::line::{points_around, real_roots};
use super::separable::separated;
use super::{Region, Set, cylindrical};
use crate::arith::{Poly, RationalMatrix};
use crate::context::Context;
use crate::error::{Kind, Result};

/// The largest resultant that a proof of concavity is worth.
const MOST_TERMS: f64 = 400.0;

/// Whether `f` is a concave quadric, or a sum of concave polynomials in one variable each.
pub fn is_plainly_concave(f: &Poly) -> bool {
    match f.total_degree() {
        ..=1 => true,
        2 => is_semidefinite(&hessian(&f.neg(), f.variables())),
        _ => {
            f.is_separable()
                && f.variables().iter().all(|&y| {
                    let curvature = f.derivative(y).derivative(y);
                    points_around(&real_roots(&curvature))
                        .iter()
                        .all(|v| curvature.at(y, v).content() <= 0)
                })
        }
    }
}

/// Whether `f` is proved concave on the whole space.
pub fn is_concave(f: &Poly, cx: &Context) -> Result<bool> {
    if f.total_degree() <= 2 || f.is_separable() {
        return Ok(is_plainly_concave(f));
    }
    cx.memoised(("concave", f.clone()), || {
        if let Some(turned) = separated(f) {
            return Ok(is_plainly_concave(&turned));
        }
        match has_negative_hessian(f, cx) {
            Err(error) if error.kind == Kind::Limit => Ok(false),
            outcome => outcome,
        }
    })
}

/// A matrix is semidefinite exactly if each sum of principal minors of one size is not negative.
fn has_negative_hessian(f: &Poly, cx: &Context) -> Result<bool> {
    let (variables, size) = (f.variables(), f.variables().len());
    if size > 4 {
        return Ok(false);
    }
    let row = |&x| variables.iter().map(|&y| f.derivative(x).derivative(y).neg()).collect();
    let matrix: Vec<Vec<Poly>> = variables.iter().map(row).collect();
    if has_counterexample(&matrix) {
        return Ok(false);
    }
    let mut sums = vec![Poly::zero(); size + 1];
    for chosen in 1..1_usize << size {
        let places: Vec<usize> = (0..size).filter(|i| chosen >> i & 1 == 1).collect();
        let row = |&i: &usize| places.iter().map(|&j| matrix[i][j].clone()).collect();
        for minor in maximal_minors(&places.iter().map(row).collect::<Vec<_>>(), cx)? {
            sums[places.len()] = minor + &sums[places.len()];
        }
    }
    for sum in sums {
        if cylindrical::has_point(
            &Region::new(&Set::Positive(sum.neg()), variables),
            MOST_TERMS,
            cx,
        )? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Tries a few points, near and far, which settles most polynomials that are not concave.
fn has_counterexample(matrix: &[Vec<Poly>]) -> bool {
    let variables = Poly::variables_of(matrix.iter().flatten());
    let mut random = fastrand::Rng::with_seed(1);
    (-3..9).any(|scale| {
        let point: Vec<Rational> =
            variables.iter().map(|_| Rational::from((random.i32(-9..=9), 8)) << scale).collect();
        let coordinate = |v| point[variables.partition_point(|&w| w < v)].clone();
        let entry = |i: usize, j: usize| matrix[i][j].evaluate(coordinate);
        !is_semidefinite(&RationalMatrix::from_fn(matrix.len(), matrix.len(), entry))
    })
}
