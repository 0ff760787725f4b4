//! Drops the sides of a box around a curved set. Otherwise all their intersections are examined,
//! before a slice shows that none is touched.

use crate::context::Context;
use crate::error::Result;
use crate::geometry::{Region, without_loose_bounds};
use crate::volume::constant::Constant;
use crate::volume::plan::{Combination, Integral};

/// Below this, the sides are too few to matter.
const LEAST_DIMENSION: usize = 4;

pub fn unbox(integral: &Integral, cx: &Context) -> Result<Option<Combination<Integral>>> {
    let region = &integral.region;
    if region.dimension() < LEAST_DIMENSION || region.faces.iter().all(|f| f.total_degree() == 1) {
        return Ok(None);
    }
    let note = "drop the bounds that the other constraints imply";
    Ok(without_loose_bounds(&region.set, cx)?.map(|set| {
        let part = integral.over(Region::new(&set, &region.variables));
        Combination::single(note, Constant::one(), part)
    }))
}
