//! Finds coordinates in which polynomials are sums of polynomials in one variable each, as that of
//! a turned or sheared ℓ_p ball is.
//!
//! In such coordinates all Hessians H are diagonal, so H·X is symmetric for every diagonal X. From
//! degree 3 on there are usually no other such X (Harrison's centre of a form). So the eigenvectors
//! of one of them, in any coordinates, are the axes.

use std::collections::BTreeMap;

use rug::Rational;

use crate::arith::{Poly, RationalMatrix, Var};

/// The linear system has the square of this many unknowns.
const MOST_VARIABLES: usize = 12;

/// `f` after an invertible linear map that makes it separable, if one is needed and found.
pub fn separated(f: &Poly) -> Option<Poly> {
    let (map, _) = separating_map(std::slice::from_ref(f), f.variables())?;
    Some(f.substitute_all(&map)).filter(Poly::is_separable)
}

/// An invertible linear map that splits the polynomials as far as they go, and the absolute value
/// of its determinant. None unless one of degree 3 or more mixes variables.
pub fn separating_map(
    polynomials: &[Poly],
    variables: &[Var],
) -> Option<(Vec<(Var, Poly)>, Rational)> {
    let size = variables.len();
    if size > MOST_VARIABLES
        || !polynomials.iter().any(|f| f.total_degree() > 2 && !f.is_separable())
    {
        return None;
    }
    let equations = polynomials.iter().flat_map(|f| symmetry_equations(f, variables)).collect();
    let centre = RationalMatrix::new(equations, size * size).kernel();
    let mut random = fastrand::Rng::with_seed(0);
    let weights: Vec<i32> = centre.iter().map(|_| random.i32(1..1 << 20)).collect();
    let member = RationalMatrix::from_fn(size, size, |i, j| {
        centre
            .iter()
            .zip(&weights)
            .map(|(basis, weight)| basis[i * size + j].clone() * weight)
            .sum()
    });
    let axes = eigenvectors(&member);
    if axes.len() < size {
        return None;
    }
    let image = |(i, &v): (usize, &Var)| {
        (v, variables.iter().zip(&axes).map(|(&y, axis)| Poly::variable(y).scale(&axis[i])).sum())
    };
    let map = variables.iter().enumerate().map(image).collect();
    Some((map, RationalMatrix::new(axes, size).determinant().abs()))
}

/// The linear equations in the entries of X, row by row, that say that H·X is symmetric.
fn symmetry_equations(f: &Poly, variables: &[Var]) -> Vec<Vec<Rational>> {
    let size = variables.len();
    let mut equations = BTreeMap::new();
    for (i, k) in (0..size).flat_map(|i| (0..size).map(move |k| (i, k))) {
        let entry = f.derivative(variables[i]).derivative(variables[k]);
        for (monomial, coefficient) in entry.terms_in(variables) {
            for j in (0..size).filter(|&j| j != i) {
                let key = (i.min(j), i.max(j), monomial.clone());
                let row =
                    equations.entry(key).or_insert_with(|| vec![Rational::new(); size * size]);
                row[k * size + j] += if i < j { coefficient.clone() } else { -coefficient.clone() };
            }
        }
    }
    equations.into_values().collect()
}

/// Independent eigenvectors, as many as there are over the rationals.
fn eigenvectors(matrix: &RationalMatrix) -> Vec<Vec<Rational>> {
    let size = matrix.height();
    let identity = RationalMatrix::from_fn(size, size, |i, j| u8::from(i == j).into());
    let space = |value: Rational| {
        RationalMatrix::from_fn(size, size, |i, j| {
            &matrix[(i, j)] - value.clone() * &identity[(i, j)]
        })
        .kernel()
    };
    matrix.rational_eigenvalues(&identity).into_iter().flat_map(space).collect()
}
