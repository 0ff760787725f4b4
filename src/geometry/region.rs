//! A set prepared for slicing: its space, and the hypersurfaces that may bound it.

use std::cell::RefCell;
use std::collections::HashMap;

use rug::Rational;

use super::Set;
use super::concave::{is_concave, is_plainly_concave};
use crate::arith::{Poly, Var};
use crate::context::Context;
use crate::error::Result;

/// On each connected component of the complement of the faces, almost every point is in the
/// set or almost none is. Polynomials of the set that are not faces only choose components.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    /// In increasing order.
    pub variables: Vec<Var>,
    pub set: Set,
    /// Primitive. In two or more variables, also distinct and irreducible.
    pub faces: Vec<Poly>,
    /// Whether the set is {∏f > t} for concave f and t > 0, or a slice of such a set.
    pub log_concave: bool,
}

impl Region {
    /// The region of `set`, with every factor that changes a sign as a face.
    pub fn new(set: &Set, variables: &[Var]) -> Region {
        let known = RefCell::new(HashMap::new());
        let odd_part = |f: &Poly| {
            let odd = f.factor().1.into_iter().filter(|(_, multiplicity)| multiplicity % 2 == 1);
            let odd: Vec<Poly> = odd.map(|(factor, _)| factor).collect();
            let product: Poly = odd.iter().cloned().product();
            known.borrow_mut().insert(product.clone(), odd);
            product.scale(&f.content())
        };
        let set = set.simplified().map(&odd_part).simplified();
        // Without its squares, an inequality may have made others needless.
        let (known, kept) = (known.into_inner(), set.polynomials());
        let mut faces: Vec<Poly> =
            kept.iter().flat_map(|f| known[&f.primitive()].clone()).collect();
        faces.sort();
        faces.dedup();
        Region { variables: variables.to_vec(), set, faces, log_concave: false }
    }

    pub fn dimension(&self) -> usize {
        self.variables.len()
    }

    /// The variables other than `axis`.
    pub fn across(&self, axis: Var) -> Vec<Var> {
        self.variables.iter().copied().filter(|&v| v != axis).collect()
    }

    /// The slice at `axis` = `value`.
    pub fn slice(&self, axis: Var, value: &Rational) -> Region {
        if self.dimension() > 2 {
            return self.slice_with_origins(axis, value).0;
        }
        let faces = self.faces.iter().map(|face| face.at(axis, value).primitive()).collect();
        Region { variables: self.across(axis), set: self.set.slice(axis, value), faces, ..*self }
    }

    /// The slice, and for each of its faces the faces of this region that it comes from.
    pub fn slice_with_origins(&self, axis: Var, value: &Rational) -> (Region, Vec<Vec<usize>>) {
        let set = self.set.slice(axis, value);
        let mut origins = std::collections::BTreeMap::<Poly, Vec<usize>>::new();
        if set != Set::EMPTY {
            for (index, face) in self.faces.iter().enumerate() {
                for (factor, _) in face.at(axis, value).factor().1 {
                    origins.entry(factor).or_default().push(index);
                }
            }
        }
        let (faces, origins) = origins.into_iter().unzip();
        (
            Region { variables: self.across(axis), set, faces, log_concave: self.log_concave },
            origins,
        )
    }

    /// The same region, given that only the faces `touched` bound it.
    pub fn with_faces(&self, touched: &[usize]) -> Region {
        Region { faces: touched.iter().map(|&i| self.faces[i].clone()).collect(), ..self.clone() }
    }

    /// The same non-empty region without the constraints that have no face, if they are redundant.
    ///
    /// They are if the others are concave, since those then cut out a single component.
    pub fn without_redundant(&self) -> Option<Region> {
        let has_face = |f: &&Poly| self.faces.iter().any(|face| f.divide(face).is_some());
        let kept: Vec<&Poly> = self.set.constraints().filter(has_face).collect();
        let redundant = self.set.is_intersection()
            && kept.len() < self.set.members().len()
            && kept.iter().all(|f| is_plainly_concave(f));
        redundant.then(|| Region {
            set: Set::all(kept.into_iter().cloned().map(Set::Positive)),
            ..self.clone()
        })
    }

    /// Whether the set is written so that `axis` → -`axis` plainly maps it to itself.
    pub fn is_symmetric(&self, axis: Var) -> bool {
        let mirrored = Poly::variable(axis).neg();
        self.set.map(&|f| f.substitute(axis, &mirrored)).simplified() == self.set.simplified()
    }

    /// The preimage under an invertible affine map.
    pub fn pulled_back(&self, map: &[(Var, Poly)]) -> Region {
        let set = self.set.map(&|f| f.substitute_all(map)).simplified();
        let mut faces: Vec<Poly> =
            self.faces.iter().map(|f| f.substitute_all(map).primitive()).collect();
        faces.sort();
        Region { variables: self.variables.clone(), set, faces, log_concave: self.log_concave }
    }

    /// Whether the region is proved convex, with a gradient on each face all along its boundary.
    pub fn is_convex(&self, cx: &Context) -> Result<bool> {
        if self.log_concave || !self.set.is_intersection() {
            return Ok(self.log_concave);
        }
        for f in self.set.constraints() {
            if !is_concave(f, cx)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
