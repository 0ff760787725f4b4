//! Exact integrals over polytopes, and over Boolean combinations of them.
//!
//! The integral over a simple polytope is a sum over its vertices (Lawrence; Brion). Moving
//! each facet outwards by its own infinitesimal makes any polytope simple, and leaves the
//! integral as it was.

use std::cmp::Ordering;
use std::collections::HashSet;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::plan::{Integral, Plan};
use crate::arith::{Poly, Var};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::geometry::{Dictionary, convex_pieces};

const MOST_VERTICES: usize = 2_000_000;

/// The exact plan, if every polynomial of the set is a product of linear ones.
pub fn plan(integral: &Integral, cx: &Context) -> Result<Option<Plan>> {
    let Integral { integrand, region } = integral;
    if region.faces.iter().any(|face| face.total_degree() > 1) {
        return Ok(None);
    }
    let is_linear = |f: &Poly| f.factor().1.iter().all(|(factor, _)| factor.total_degree() == 1);
    if !region.set.polynomials().iter().all(is_linear) {
        return Ok(None);
    }
    let pieces = convex_pieces(&region.set, &region.variables, cx)?;
    let sums =
        cx.in_parallel(&pieces, |facets| integrate(integrand, facets, &region.variables, cx))?;
    let vertices: usize = sums.iter().map(|(_, vertices)| vertices).sum();
    let note = match pieces.len() {
        1 => format!("a polytope, summed over {vertices} simple vertices"),
        count => format!("{count} polytopes, summed over {vertices} simple vertices"),
    };
    Ok(Some(Plan::Exact { value: sums.into_iter().map(|(value, _)| value).sum(), note }))
}

/// The integral over a bounded polytope, and the number of vertices that it took.
fn integrate(
    integrand: &Poly,
    facets: &[Poly],
    variables: &[Var],
    cx: &Context,
) -> Result<(Rational, usize)> {
    let mut random = fastrand::Rng::with_seed(0);
    // The formula needs a direction along which no edge is level.
    for range in (20..62).step_by(8).map(|bits| 1..1_i64 << bits) {
        let height: Poly = variables
            .iter()
            .map(|&v| Poly::variable(v).scale(&random.i64(range.clone()).into()))
            .sum();
        let Some(dictionary) = Dictionary::feasible(facets, variables, &[height], cx)? else {
            return Ok((Rational::new(), 0));
        };
        let mut terms = Vec::new();
        let generic = visit_vertices(dictionary, cx, |vertex| {
            vertex_term(integrand, variables, vertex).map(|term| terms.push(term)).is_some()
        })?;
        if generic {
            let count = terms.len();
            return Ok((balanced_sum(&terms, cx)?, count));
        }
    }
    Err(Error::unproved(
        "no direction was found along which every edge of this polytope rises or falls",
    ))
}

/// Neighbouring vertices cancel each other's denominators, so they are added first.
fn balanced_sum(terms: &[Rational], cx: &Context) -> Result<Rational> {
    if terms.len() <= 8 {
        return Ok(terms.iter().sum());
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    Ok(cx.in_parallel(&[left, right], |half| balanced_sum(half, cx))?.into_iter().sum())
}

/// Calls `visit` at each vertex of the perturbed polytope. Stops, with false, if it returns false.
fn visit_vertices(
    mut vertex: Dictionary,
    cx: &Context,
    mut visit: impl FnMut(&Dictionary) -> bool,
) -> Result<bool> {
    // The slacks that do not define the first vertex get the larger infinitesimals, which keeps
    // that vertex in the polytope.
    let mut precedence: Vec<usize> = (0..vertex.slacks).collect();
    precedence.sort_by_key(|slack| vertex.columns.contains(slack));
    let name = |columns: &[usize]| {
        let mut name: Vec<u32> = columns.iter().map(|&slack| slack as u32).collect();
        name.sort_unstable();
        name.into_boxed_slice()
    };
    let mut seen = HashSet::from([name(&vertex.columns)]);
    // The edges that lead back to the first vertex, as a column and the slack that it held.
    let (mut trail, mut column) = (Vec::new(), 1);
    loop {
        cx.check()?;
        if column == 1 && !visit(&vertex) {
            return Ok(false);
        }
        if column > vertex.columns.len() {
            let Some((back, slack)) = trail.pop() else { return Ok(true) };
            vertex.pivot(slack, back);
            column = back + 1;
            continue;
        }
        let blocking = vertex.blocking_rows(column).into_iter();
        let Some(row) =
            blocking.min_by(|&a, &b| compare_perturbed(&vertex, column, [a, b], &precedence))
        else {
            return Err(Error::inconsistent(
                "a polytope that was proved bounded has an endless edge",
            ));
        };
        let mut neighbour = vertex.columns.clone();
        let slack = std::mem::replace(&mut neighbour[column - 1], row);
        if seen.insert(name(&neighbour)) {
            trail.push((column, slack));
            vertex.pivot(row, column);
            column = 1;
        } else {
            column += 1;
        }
        if seen.len() > MOST_VERTICES {
            return Err(Error::limit(format!(
                "this polytope passes the limit of {MOST_VERTICES} vertices"
            )));
        }
    }
}

/// Which of two slacks, tied without the infinitesimals, first reaches zero along `column`.
fn compare_perturbed(
    vertex: &Dictionary,
    column: usize,
    [a, b]: [usize; 2],
    precedence: &[usize],
) -> Ordering {
    let gain =
        |row: usize, slack: usize| match vertex.columns.iter().position(|&owner| owner == slack) {
            Some(place) => -vertex.rows[row][place + 1].clone(),
            None if row == slack => vertex.determinant.clone(),
            None => Integer::new(),
        };
    let compare = |&slack: &usize| {
        (gain(b, slack) * &vertex.rows[a][column]).cmp(&(gain(a, slack) * &vertex.rows[b][column]))
    };
    precedence.iter().map(compare).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// The constant term in τ of ∫ g·exp(τ·height) over the cone at a vertex; None if an edge is level.
///
/// In terms of the slacks s of the vertex, g = Σ g_β·s^β and height = h + Σ l_j·s_j, and the term
/// is Σ g_β·β!·h^(n + |β|) / ((n + |β|)!·∏(−l_j)^(β_j + 1)), over the determinant.
fn vertex_term(integrand: &Poly, variables: &[Var], vertex: &Dictionary) -> Option<Rational> {
    let (height, slopes) = vertex.rows.last()?.split_first()?;
    if slopes.contains(&Integer::ZERO) {
        return None;
    }
    let dimension = variables.len();
    let coordinate = |(i, &v): (usize, &Var)| {
        let monomial = |column: usize| (1..=dimension).map(|j| u32::from(j == column)).collect();
        let entries = vertex.rows[vertex.slacks + i].iter().enumerate();
        let terms = entries.map(|(column, entry)| {
            (monomial(column), Rational::from((entry, &vertex.determinant)))
        });
        (v, Poly::from_terms(variables, terms))
    };
    let local: Vec<_> = variables
        .iter()
        .enumerate()
        .filter(|(_, v)| integrand.contains(**v))
        .map(coordinate)
        .collect();
    let term = |(exponents, coefficient): (Vec<u32>, Rational)| {
        let order = dimension as u32 + exponents.iter().sum::<u32>();
        let mut numerator = Integer::from(height.pow(order));
        let mut denominator = Integer::from(Integer::factorial(order)) * &vertex.determinant;
        for (slope, exponent) in slopes.iter().zip(exponents) {
            numerator *= Integer::from(Integer::factorial(exponent));
            denominator *= Integer::from(-slope).pow(exponent + 1);
        }
        coefficient * Rational::from((numerator, denominator))
    };
    Some(integrand.substitute_all(&local).terms_in(variables).into_iter().map(term).sum())
}
