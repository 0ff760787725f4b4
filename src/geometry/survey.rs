//! Cuts a bounded region along an axis into cells, and finds the faces that matter on each.
//!
//! Between two breakpoints the slices keep their shape (Thom's isotopy lemma), so one rational
//! slice speaks for all, and the same survey of that slice tells what it touches.

use std::collections::BTreeSet;
use std::sync::Arc;

use rug::Rational;

use super::sweep::{Sweep, middle_first};
use super::{Region, Set, Strata, Stratum, line};
use crate::arith::{Algebraic, Var};
use crate::context::{Context, Phase};
use crate::error::Result;

/// Includes every set of faces that all bound a region at one point, and all subsets of those.
/// So it holds the empty stratum exactly if the region is not empty.
pub(super) type Contact = BTreeSet<Stratum>;

/// An interval on which the slices are not empty, and their volume is analytic.
#[derive(Clone, Debug)]
pub struct Cell {
    pub low: Algebraic,
    pub high: Algebraic,
    /// The strata that the slices may touch, closed under subsets.
    pub strata: BTreeSet<Stratum>,
    /// Whether those are smooth and transversal, as integration by parts needs.
    pub transversal: bool,
}

impl Cell {
    fn new(
        low: &Algebraic,
        high: &Algebraic,
        contact: &Contact,
        strata: &Strata,
        region: &Region,
    ) -> Cell {
        // A regular stratum of more faces than a slice has variables misses almost all slices.
        let possible = contact.iter().filter(|stratum| stratum.len() < region.dimension());
        Cell {
            low: low.clone(),
            high: high.clone(),
            strata: possible.cloned().collect(),
            transversal: contact.iter().all(|stratum| strata.is_regular(stratum)),
        }
    }

    /// The faces that may bound the slices.
    pub fn faces(&self) -> Vec<usize> {
        faces_of(&self.strata)
    }
}

pub(super) fn faces_of(contact: &Contact) -> Vec<usize> {
    contact.iter().filter(|stratum| stratum.len() == 1).map(|stratum| stratum[0]).collect()
}

/// The cells of a bounded region in two or more variables, in increasing order. It is an error if a
/// slice beyond all breakpoints is not empty.
pub fn survey(region: &Region, axis: Var, cx: &Context) -> Result<Arc<Vec<Cell>>> {
    cells_of(region, axis, true, cx)
}

/// The same without that check, for a slice of a region that has passed it.
pub fn survey_slice(region: &Region, axis: Var, cx: &Context) -> Result<Arc<Vec<Cell>>> {
    cells_of(region, axis, false, cx)
}

fn cells_of(region: &Region, axis: Var, checked: bool, cx: &Context) -> Result<Arc<Vec<Cell>>> {
    let compute = || {
        let strata = Strata::of(region, axis, cx)?;
        let sweep = Sweep::new(region, axis, &strata, cx)?;
        for value in sweep.beyond.iter().filter(|_| checked) {
            if !is_empty(&region.slice(axis, value), cx)? {
                return Err(line::endless());
            }
        }
        let mut cells: Vec<Cell> = Vec::new();
        for (i, contact) in sweep.contacts.iter().enumerate().filter(|(_, c)| !c.is_empty()) {
            let (low, high) = (&sweep.breakpoints[i].0, &sweep.breakpoints[i + 1].0);
            match cells.last_mut() {
                Some(last) if sweep.is_harmless(i, cx)? => last.high = high.clone(),
                _ => cells.push(Cell::new(low, high, contact, &strata, region)),
            }
        }
        Ok(Arc::new(cells))
    };
    cx.timed(Phase::Geometry, || cx.memoised((region.clone(), axis, checked), compute))
}

/// The cell that starts at 0, if its slices are not empty. They must lie in one bounded set.
pub fn first_positive_cell(family: &Region, axis: Var, cx: &Context) -> Result<Option<Cell>> {
    cx.timed(Phase::Geometry, || {
        let strata = Strata::of(family, axis, cx)?;
        let low = Algebraic::from(Rational::new());
        let mut values = strata.breakpoints(family, cx)?.into_iter().map(|(value, _)| value);
        let high = values.find(|value| *value > low).unwrap_or_else(|| Rational::from(1).into());
        let contact = slice_contact(family, axis, &low.rational_before(&high), cx)?;
        Ok((!contact.is_empty()).then(|| Cell::new(&low, &high, &contact, &strata, family)))
    })
}

/// Whether a bounded region has no interior point.
pub fn is_empty(region: &Region, cx: &Context) -> Result<bool> {
    match region.variables[..] {
        _ if region.set == Set::EMPTY => Ok(true),
        [] => Ok(false),
        [_] => Ok(line::ends(region)?.is_empty()),
        _ => {
            let axis = easiest_axis(region);
            let strata = Strata::of(region, axis, cx)?;
            let breakpoints = strata.breakpoints(region, cx)?;
            for i in middle_first(breakpoints.len()) {
                let value = breakpoints[i].0.rational_before(&breakpoints[i + 1].0);
                if !is_empty(&region.slice(axis, &value), cx)? {
                    return Ok(false);
                }
            }
            Ok(true)
        }
    }
}

/// The variable whose removal leaves the lowest degrees.
fn easiest_axis(region: &Region) -> Var {
    let weight = |axis: &Var| {
        let degrees =
            region.faces.iter().map(|f| (f.degree(*axis) / f.exponent_gcd(*axis).max(1)) as usize);
        std::cmp::Reverse(degrees.sum::<usize>())
    };
    region.variables.iter().copied().min_by_key(weight).expect("the region has variables")
}

/// What the slice at `value` touches, in terms of the faces of `region`.
pub(super) fn slice_contact(
    region: &Region,
    axis: Var,
    value: &Rational,
    cx: &Context,
) -> Result<Contact> {
    cx.check()?;
    let touched: Vec<Stratum> = if region.dimension() == 2 {
        line::ends(&region.slice(axis, value))?.into_iter().map(|(_, faces)| faces).collect()
    } else {
        let (slice, origins) = region.slice_with_origins(axis, value);
        let original = |stratum: &Stratum| {
            let faces: BTreeSet<usize> = stratum.iter().flat_map(|&i| origins[i].clone()).collect();
            faces.into_iter().collect()
        };
        contact(&slice, cx)?.iter().map(original).collect()
    };
    Ok(with_subsets(touched))
}

/// What a bounded region in two or more variables touches.
fn contact(region: &Region, cx: &Context) -> Result<Contact> {
    if region.faces.len() <= 1 {
        let touched = (!is_empty(region, cx)?).then(|| (0..region.faces.len()).collect());
        return Ok(with_subsets(touched.into_iter().collect()));
    }
    let axis = easiest_axis(region);
    let strata = Strata::of(region, axis, cx)?;
    let sweep = Sweep::new(region, axis, &strata, cx)?;
    let mut touched: Vec<Stratum> = sweep.contacts.iter().flatten().cloned().collect();
    touched.extend((0..sweep.breakpoints.len()).flat_map(|i| sweep.touched_at(i)));
    Ok(with_subsets(touched))
}

fn with_subsets(mut pending: Vec<Stratum>) -> Contact {
    let mut closed = Contact::new();
    while let Some(stratum) = pending.pop() {
        if !closed.contains(&stratum) {
            pending.extend((0..stratum.len()).map(|i| without(&stratum, i)));
            closed.insert(stratum);
        }
    }
    closed
}

pub(super) fn without(stratum: &[usize], place: usize) -> Stratum {
    [&stratum[..place], &stratum[place + 1..]].concat()
}
