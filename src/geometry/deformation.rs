//! Families of smooth sets that grow to a given one as a parameter t falls to 0.

use std::sync::OnceLock;

use rug::Rational;

use super::bounded::{prove_bounded, space};
use super::concave::is_concave;
use super::critical::{Crossing, critical_polynomial};
use super::{Region, Set, Strata, segments, survey};
use crate::arith::{Algebraic, Poly, Var};
use crate::context::Context;
use crate::error::{Error, Result};

/// The t of every family. One is enough, since it is given a value before the next is needed.
pub fn deformation_parameter() -> Var {
    static PARAMETER: OnceLock<Var> = OnceLock::new();
    *PARAMETER.get_or_init(|| Var::fresh("t"))
}

fn with_parameter(variables: &[Var]) -> Vec<Var> {
    let mut all = [variables, &[deformation_parameter()]].concat();
    all.sort();
    all
}

/// The points of `set` where `f` > `level`, and unless `f` is known to be positive on it, those
/// where `f` < -`level`. Returns that set and the polynomials of its new boundary.
fn away_from(set: &Set, f: &Poly, level: &Poly, known_positive: bool) -> (Set, Vec<Poly>) {
    let mut sides = vec![f - level];
    if !known_positive {
        sides.push(f.neg() - level);
    }
    let away = Set::any(sides.iter().cloned().map(Set::Positive));
    (set.clone().and(away).simplified(), sides.iter().map(Poly::primitive).collect())
}

impl Set {
    /// C_t, given the `product` of the polynomials of this set C.
    pub fn deformed(&self, product: &Poly, level: &Rational) -> Set {
        away_from(self, product, &Poly::constant(level), self.is_intersection()).0
    }
}

fn all_concave(polynomials: &[Poly], cx: &Context) -> Result<bool> {
    polynomials.iter().try_fold(true, |so_far, f| Ok(so_far && is_concave(f, cx)?))
}

/// The paper's family C ∩ {∏f > t}. With unions, it is C ∩ {|∏f| > t}.
pub fn product_family(region: &Region, cx: &Context) -> Result<Region> {
    let intersection = region.set.is_intersection();
    let polynomials = if intersection { region.set.polynomials() } else { region.faces.clone() };
    let product: Poly = polynomials.iter().cloned().product();
    let level = Poly::variable(deformation_parameter());
    let (set, faces) = away_from(&region.set, &product, &level, intersection);
    let log_concave = intersection && all_concave(&polynomials, cx)?;
    Ok(Region { variables: with_parameter(&region.variables), set, faces, log_concave })
}

/// A family that moves each of a few faces f = 0 to f = ±c·t, so that all cross transversally.
///
/// By Sard's theorem almost all speeds c will do. Nothing is multiplied, so degrees stay low.
pub fn offset_family(region: &Region, cx: &Context) -> Result<Region> {
    let parameter = deformation_parameter();
    let mut speeds = vec![0_i64; region.faces.len()];
    for attempt in 1..=4 * speeds.len() as i64 + 8 {
        let (family, origins) = offset_by(region, &speeds);
        let strata = Strata::of(&family, parameter, cx)?;
        let Some(stratum) = strata.irregular().first().copied() else { return Ok(family) };
        let slowest = stratum
            .iter()
            .map(|&i| origins[i])
            .min_by_key(|&i| (speeds[i], region.faces[i].total_degree()));
        speeds[slowest.expect("a stratum has a face")] = attempt * attempt;
    }
    Err(Error::unproved(
        "no deformation was found in which the faces of this set cross transversally",
    )
    .with_help("try method = \"deform\""))
}

/// The family with these speeds, and for each of its faces the face that it comes from.
fn offset_by(region: &Region, speeds: &[i64]) -> (Region, Vec<usize>) {
    let (mut set, mut faces, mut origins) = (region.set.clone(), Vec::new(), Vec::new());
    for (index, (face, &speed)) in region.faces.iter().zip(speeds).enumerate() {
        let level = Poly::variable(deformation_parameter()).scale(&speed.into());
        let constraint = set.constraints().find(|f| f.primitive() == *face).cloned();
        let sides;
        (set, sides) = match constraint {
            _ if speed == 0 => (set, vec![face.clone()]),
            Some(f) => {
                let others = set.members().iter().filter(|m| **m != Set::Positive(f.clone()));
                away_from(&Set::all(others.cloned()), &f, &level, true)
            }
            None => away_from(&set, face, &level, false),
        };
        origins.extend(sides.iter().map(|_| index));
        faces.extend(sides);
    }
    (
        Region { variables: with_parameter(&region.variables), set, faces, log_concave: false },
        origins,
    )
}

/// The f of an intersection, every one as it was written.
fn written_polynomials(set: &Set) -> Result<Vec<Poly>> {
    if !set.is_intersection() {
        return Err(Error::invalid(
            "only an intersection of inequalities has a deformation ∏f > t",
        )
        .with_help("take the parts of the union one at a time"));
    }
    Ok(set.polynomials())
}

/// The region of C_t = C ∩ {∏f > t}, proved bounded.
pub fn level_region(
    set: &Set,
    level: &Rational,
    over: Option<&[Var]>,
    cx: &Context,
) -> Result<Region> {
    let variables = space(set, over)?;
    if *level < 0 {
        return Err(Error::invalid(format!("the level t must not be negative, but it is {level}")));
    }
    if *level == 0 {
        return prove_bounded(Region::new(set, &variables), cx);
    }
    let polynomials = written_polynomials(set)?;
    let product: Poly = polynomials.iter().cloned().product();
    let (set, sides) = away_from(set, &product, &Poly::constant(level), true);
    let faces = sides[0].factor().1.into_iter().map(|(factor, _)| factor).collect();
    prove_bounded(Region { variables, set, faces, log_concave: all_concave(&polynomials, cx)? }, cx)
}

/// The critical values of `axis` on the boundary of C_t, in increasing order.
///
/// For concave polynomials and t > 0 they are the two ends of the projection. Otherwise the
/// list may hold further values.
pub fn critvals(set: &Set, axis: Var, level: &Rational, cx: &Context) -> Result<Vec<Algebraic>> {
    let region = level_region(set, level, None, cx)?;
    if !region.variables.contains(&axis) {
        return Err(Error::invalid(format!("the variable {axis} does not occur in this set")));
    }
    let mut ends: Vec<Algebraic> = match region.dimension() {
        1 => segments(&region)?.into_iter().flat_map(<[_; 2]>::from).collect(),
        _ => survey(&region, axis, cx)?
            .iter()
            .flat_map(|c| [c.low.clone(), c.high.clone()])
            .collect(),
    };
    ends.dedup();
    if region.log_concave && ends.len() > 2 {
        ends.drain(1..ends.len() - 1);
    }
    Ok(ends)
}

/// The positive critical values of ∏f over the complex numbers, in increasing order.
pub fn critical_levels(set: &Set, cx: &Context) -> Result<Vec<Algebraic>> {
    let parameter = deformation_parameter();
    let graph = written_polynomials(set)?.into_iter().product::<Poly>() - Poly::variable(parameter);
    let Crossing::Regular(values) = critical_polynomial(&[graph], parameter, cx)? else {
        return Err(Error::inconsistent(
            "a polynomial seems to have infinitely many critical values",
        ));
    };
    let zero = Algebraic::from(Rational::new());
    Ok(Algebraic::real_roots(&values).into_iter().filter(|value| *value > zero).collect())
}
