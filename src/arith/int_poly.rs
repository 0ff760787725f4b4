//! Polynomials in one nameless variable over the integers.

use std::fmt;
use std::hash::{Hash, Hasher};

use flint3_sys as flint;
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::integer::{Fmpq, Fmpz, read_integer};
use super::{Ball, binary_operator, flint_value};

flint_value!(
    IntPoly(flint::fmpz_poly_struct),
    flint::fmpz_poly_init,
    flint::fmpz_poly_clear,
    flint::fmpz_poly_set
);

impl IntPoly {
    /// From its coefficients, the constant one first.
    pub fn new(coefficients: &[Integer]) -> IntPoly {
        IntPoly::build(|out| {
            for (k, coefficient) in coefficients.iter().enumerate().rev() {
                let coefficient = Fmpz::from(coefficient);
                // SAFETY: both values are initialised, and the index is not negative.
                unsafe { flint::fmpz_poly_set_coeff_fmpz(out, k as i64, coefficient.raw()) };
            }
        })
    }

    /// From small coefficients, the constant one first.
    pub fn from_small(coefficients: &[i64]) -> IntPoly {
        IntPoly::new(&coefficients.iter().map(|&c| Integer::from(c)).collect::<Vec<_>>())
    }

    pub fn one() -> IntPoly {
        IntPoly::from_small(&[1])
    }

    pub fn is_zero(&self) -> bool {
        self.0.length == 0
    }

    /// The degree, which is 0 for every constant, zero included.
    pub fn degree(&self) -> usize {
        (self.0.length as usize).saturating_sub(1)
    }

    /// The coefficient of x^`k`, zero past the degree.
    pub fn coefficient(&self, k: usize) -> Integer {
        if k >= self.0.length as usize {
            return Integer::new();
        }
        // SAFETY: the first `length` coefficients are initialised.
        unsafe { read_integer(self.0.coeffs.add(k)) }
    }

    /// The coefficients, the constant one first; none for zero.
    pub fn coefficients(&self) -> Vec<Integer> {
        (0..self.0.length as usize).map(|k| self.coefficient(k)).collect()
    }

    pub fn leading(&self) -> Integer {
        self.coefficient(self.degree())
    }

    /// The bit length of the largest coefficient.
    pub fn height_bits(&self) -> u64 {
        // SAFETY: the value is initialised.
        unsafe { flint::fmpz_poly_max_bits(self.raw()) }.unsigned_abs()
    }

    pub fn derivative(&self) -> IntPoly {
        // SAFETY: both values are initialised.
        IntPoly::build(|out| unsafe { flint::fmpz_poly_derivative(out, self.raw()) })
    }

    pub fn neg(&self) -> IntPoly {
        // SAFETY: both values are initialised.
        IntPoly::build(|out| unsafe { flint::fmpz_poly_neg(out, self.raw()) })
    }

    /// The greatest common divisor, content included, with a positive leading coefficient.
    pub fn gcd(&self, other: &IntPoly) -> IntPoly {
        // SAFETY: all values are initialised; zero arguments are allowed.
        IntPoly::build(|out| unsafe { flint::fmpz_poly_gcd(out, self.raw(), other.raw()) })
    }

    /// The quotient, if `divisor` is not zero and divides this over the integers.
    pub fn divide(&self, divisor: &IntPoly) -> Option<IntPoly> {
        let mut quotient = IntPoly::zero();
        // SAFETY: all values are initialised, and the divisor is not zero.
        let exact = !divisor.is_zero()
            && unsafe { flint::fmpz_poly_divides(quotient.raw_mut(), self.raw(), divisor.raw()) }
                != 0;
        exact.then_some(quotient)
    }

    /// The coefficients of the remainder over the rationals, the constant one first, as many as the
    /// degree of `divisor`. That must not be zero.
    pub fn remainder(&self, divisor: &IntPoly) -> Vec<Rational> {
        assert!(!divisor.is_zero(), "a remainder needs a divisor");
        let mut steps = 0;
        // SAFETY: all values are initialised and distinct, and the divisor is not zero.
        let scaled = IntPoly::build(|out| unsafe {
            flint::fmpz_poly_pseudo_rem(out, &mut steps, self.raw(), divisor.raw())
        });
        let scale = divisor.leading().pow(steps as u32);
        (0..divisor.degree()).map(|k| Rational::from((scaled.coefficient(k), &scale))).collect()
    }

    /// This without its content, with a positive leading coefficient.
    pub fn primitive(&self) -> IntPoly {
        // SAFETY: both values are initialised; zero gives zero.
        IntPoly::build(|out| unsafe { flint::fmpz_poly_primitive_part(out, self.raw()) })
    }

    /// The primitive polynomial with the same roots, each once. Zero stays zero.
    pub fn squarefree(&self) -> IntPoly {
        self.divide(&self.gcd(&self.derivative())).unwrap_or_default().primitive()
    }

    /// The irreducible factors, primitive and with positive leading coefficients, and their
    /// multiplicities. A constant has none.
    pub fn factor(&self) -> Vec<(IntPoly, u32)> {
        if self.degree() == 0 {
            return Vec::new();
        }
        let mut factors = flint::fmpz_poly_factor_struct::default();
        // SAFETY: the list is initialised before use and cleared after its `num` entries are
        // copied; `IntPoly` is a transparent wrapper of their type.
        unsafe {
            flint::fmpz_poly_factor_init(&mut factors);
            flint::fmpz_poly_factor(&mut factors, self.raw());
            let entry =
                |i| ((*factors.p.add(i).cast::<IntPoly>()).primitive(), *factors.exp.add(i) as u32);
            let list = (0..factors.num as usize).map(entry).collect();
            flint::fmpz_poly_factor_clear(&mut factors);
            list
        }
    }

    pub fn evaluate(&self, point: &Rational) -> Rational {
        let point = Fmpq::from(point);
        // SAFETY: all values are initialised, and the point is canonical.
        Fmpq::build(|out| unsafe { flint::fmpz_poly_evaluate_fmpq(out, self.raw(), point.raw()) })
            .to_rational()
    }

    /// Contains the value at every point of the ball.
    pub fn evaluate_ball(&self, point: &Ball, bits: u32) -> Ball {
        // SAFETY: all values are initialised, and the precision is at least 2.
        Ball::build(|out| unsafe {
            flint::arb_fmpz_poly_evaluate_arb(out, self.raw(), point.raw(), bits.max(2).into())
        })
    }
}

// SAFETY: all values are initialised.
binary_operator!(IntPoly, Add, add, |a, b| IntPoly::build(|out| unsafe {
    flint::fmpz_poly_add(out, a.raw(), b.raw())
}));
// SAFETY: all values are initialised.
binary_operator!(IntPoly, Sub, sub, |a, b| IntPoly::build(|out| unsafe {
    flint::fmpz_poly_sub(out, a.raw(), b.raw())
}));
// SAFETY: all values are initialised.
binary_operator!(IntPoly, Mul, mul, |a, b| IntPoly::build(|out| unsafe {
    flint::fmpz_poly_mul(out, a.raw(), b.raw())
}));

impl PartialEq for IntPoly {
    fn eq(&self, other: &IntPoly) -> bool {
        // SAFETY: both values are initialised.
        unsafe { flint::fmpz_poly_equal(self.raw(), other.raw()) != 0 }
    }
}

impl Eq for IntPoly {}

impl Hash for IntPoly {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.degree(), self.coefficient(0), self.leading()).hash(state);
    }
}

impl fmt::Debug for IntPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.coefficients().fmt(f)
    }
}
