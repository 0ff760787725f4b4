//! Sets as scripts write them, in which `<=` differs from `<`.
//!
//! The difference has volume zero, but `subs` can cut a set along its boundary, and `in` can ask
//! about a point there.

use std::fmt;

use crate::arith::Poly;
use crate::geometry::Set;

/// f > 0, or f ≥ 0.
#[derive(Clone)]
pub struct Inequality {
    pub polynomial: Poly,
    pub or_equal: bool,
}

pub type Formula = Set<Inequality>;

impl Inequality {
    pub fn sign(&self) -> &'static str {
        if self.or_equal { ">=" } else { ">" }
    }

    /// Whether this holds where the polynomial compares with zero in this way.
    pub fn accepts(&self, order: std::cmp::Ordering) -> bool {
        order.is_gt() || self.or_equal && order.is_eq()
    }
}

impl Formula {
    pub fn inequality(polynomial: Poly, or_equal: bool) -> Formula {
        Set::Positive(Inequality { polynomial, or_equal })
    }

    /// The whole space or the empty set, as an inequality without variables.
    pub fn constant(holds: bool) -> Formula {
        Formula::inequality(Poly::from(if holds { 1 } else { -1 }), false)
    }

    pub fn complement(&self) -> Formula {
        self.dual(&|it| Formula::inequality(it.polynomial.neg(), !it.or_equal))
    }

    /// A set of strict inequalities that differs from this by measure zero.
    pub fn to_strict(&self) -> Set {
        self.map(&|it| match it.or_equal && it.polynomial.is_zero() {
            true => Poly::one(),
            false => it.polynomial.clone(),
        })
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(&|it| format!("{} {} 0", it.polynomial, it.sign())))
    }
}
