//! Exact arithmetic on real algebraic numbers: find a polynomial that has the result as a root, and
//! let balls tell which root it is.
//!
//! FLINT's `qqbar` numbers are not used. They isolate all complex roots, which takes minutes for a
//! cluster such as that of 1 + 2^(1/5)/10^100. The cost grows quickly with the degree of the result,
//! which callers bound.

use flint3_sys as flint;
use rug::{Integer, Rational};

use crate::arith::{Algebraic, Ball, IntPoly, RationalMatrix};

/// FLINT's codes for the operations on the roots of two polynomials.
const SUMS: i32 = 0;
const PRODUCTS: i32 = 2;

/// The one of the `candidates` that is not ruled out at any precision.
fn survivor<T>(mut candidates: Vec<T>, is_possible: impl Fn(&T, u32) -> bool) -> T {
    let mut bits = 32;
    while candidates.len() > 1 {
        candidates.retain(|candidate| is_possible(candidate, bits));
        bits *= 2;
    }
    candidates.pop().expect("the true candidate is never ruled out")
}

impl Algebraic {
    /// The root of an irreducible polynomial that `enclose` holds, ever more tightly.
    fn enclosed(irreducible: &IntPoly, enclose: impl Fn(u32) -> Ball) -> Algebraic {
        let roots = Algebraic::roots_of_irreducible(&irreducible.primitive());
        survivor(roots, |root, bits| root.to_ball(bits).overlaps(&enclose(bits)))
    }

    /// The same for any polynomial that is not constant.
    fn enclosed_root_of(polynomial: &IntPoly, enclose: impl Fn(u32) -> Ball) -> Algebraic {
        let (minimal, _) = survivor(polynomial.factor(), |(factor, _), bits| {
            factor.evaluate_ball(&enclose(bits), bits).overlaps(&Ball::zero())
        });
        Algebraic::enclosed(&minimal, enclose)
    }

    /// `slope`·this + `offset`.
    fn affine(&self, slope: &Rational, offset: &Rational) -> Algebraic {
        if slope.is_zero() {
            return offset.clone().into();
        }
        let (step, origin) = (slope.clone().recip(), -offset.clone() / slope);
        let denominator = step.denom().clone().lcm(origin.denom());
        let [step, origin] = [step, origin].map(|x| (x * &denominator).into_numer_denom().0);
        let minimal = self.minimal_polynomial().recentred(&origin, &step, &denominator);
        let mut roots = Algebraic::roots_of_irreducible(&minimal.primitive());
        if slope.is_negative() {
            roots.reverse();
        }
        roots.swap_remove(self.index())
    }

    fn composed(&self, other: &Algebraic, operation: i32) -> IntPoly {
        let (a, b) = (self.minimal_polynomial(), other.minimal_polynomial());
        // SAFETY: all three values are initialised, and a minimal polynomial is not constant.
        IntPoly::build(|out| unsafe {
            flint::qqbar_fmpz_poly_composed_op(out, a.raw(), b.raw(), operation)
        })
    }

    pub fn plus(&self, other: &Algebraic) -> Algebraic {
        match (self.as_rational(), other.as_rational()) {
            (Some(offset), _) => other.affine(&1.into(), &offset),
            (_, Some(offset)) => self.affine(&1.into(), &offset),
            _ => Algebraic::enclosed_root_of(&self.composed(other, SUMS), |bits| {
                self.to_ball(bits).add(&other.to_ball(bits), bits)
            }),
        }
    }

    pub fn minus(&self, other: &Algebraic) -> Algebraic {
        self.plus(&other.affine(&(-1).into(), &Rational::new()))
    }

    pub fn times(&self, other: &Algebraic) -> Algebraic {
        match (self.as_rational(), other.as_rational()) {
            (Some(slope), _) => other.affine(&slope, &Rational::new()),
            (_, Some(slope)) => self.affine(&slope, &Rational::new()),
            _ => Algebraic::enclosed_root_of(&self.composed(other, PRODUCTS), |bits| {
                self.to_ball(bits).mul(&other.to_ball(bits), bits)
            }),
        }
    }

    /// None for zero.
    fn inverse(&self) -> Option<Algebraic> {
        let mut reversed = self.minimal_polynomial().coefficients();
        reversed.reverse();
        let enclose = |bits| Ball::from(1).div(&self.to_ball(bits), bits);
        (*self != Rational::new().into())
            .then(|| Algebraic::enclosed(&IntPoly::new(&reversed), enclose))
    }

    /// None if `divisor` is zero.
    pub fn over(&self, divisor: &Algebraic) -> Option<Algebraic> {
        Some(self.times(&divisor.inverse()?))
    }

    /// None for a zero base, or a negative one with a fractional exponent.
    pub fn to_the(&self, exponent: &Rational) -> Option<Algebraic> {
        let sign = self.cmp(&Rational::new().into());
        let (count, degree) = (exponent.numer().as_abs().to_usize()?, exponent.denom().to_usize()?);
        if sign.is_eq() || sign.is_lt() && degree > 1 {
            return None;
        }
        let base = if exponent.is_negative() { self.inverse()? } else { self.clone() };
        let power = match count {
            1 => base,
            _ => base.image_under(&inflated(&IntPoly::from_small(&[0, 1]), count)),
        };
        if degree == 1 {
            return Some(power);
        }
        let enclose = |bits| power.to_ball(bits).pow_rational(&(1, degree).into(), bits);
        Some(Algebraic::enclosed_root_of(&inflated(power.minimal_polynomial(), degree), enclose))
    }

    /// The value of `polynomial` at this number.
    pub fn image_under(&self, polynomial: &IntPoly) -> Algebraic {
        if let Some(value) = self.as_rational() {
            return polynomial.evaluate(&value).into();
        }
        // The map that multiplies by the value has a power of its minimal polynomial as its
        // characteristic one.
        let mut row = polynomial.remainder(self.minimal_polynomial());
        let (minimal, size) = (self.minimal_polynomial().coefficients(), row.len());
        let times_this = |_| {
            let (current, top) = (row.clone(), row[size - 1].clone() / &minimal[size]);
            row.rotate_right(1);
            row[0] = Rational::new();
            row.iter_mut().zip(&minimal).for_each(|(entry, c)| *entry -= top.clone() * c);
            current
        };
        let map = RationalMatrix::new((0..size).map(times_this).collect(), size);
        let enclose = |bits| polynomial.evaluate_ball(&self.to_ball(bits), bits);
        Algebraic::enclosed(&map.characteristic_polynomial().squarefree(), enclose)
    }
}

/// p(x^`step`), or p(1) for a step of 0.
fn inflated(p: &IntPoly, step: usize) -> IntPoly {
    let mut coefficients = vec![Integer::new(); p.degree() * step + 1];
    p.coefficients().into_iter().enumerate().for_each(|(k, c)| coefficients[k * step] += c);
    IntPoly::new(&coefficients)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn roots(coefficients: &[i64]) -> Vec<Algebraic> {
        Algebraic::real_roots(&IntPoly::from_small(coefficients))
    }

    #[test]
    fn sums_of_square_roots_are_the_roots_of_their_quartic() {
        let (two, three) = (roots(&[-2, 0, 1]), roots(&[-3, 0, 1]));
        let sums = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| two[i].plus(&three[j]));
        assert_eq!(sums.to_vec(), roots(&[1, 0, -10, 0, 1]));
    }

    #[test]
    fn the_roots_of_a_cubic_obey_vieta() {
        let [a, b, c] = &roots(&[1, -3, 0, 1])[..] else {
            panic!("the cubic has three real roots")
        };
        assert_eq!(a.times(b).times(c).as_rational(), Some((-1).into()));
        assert_eq!(a.plus(b), Algebraic::from(Rational::new()).minus(c));
        assert_eq!(
            b.image_under(&IntPoly::from_small(&[0, -3, 0, 1])).as_rational(),
            Some((-1).into())
        );
        assert_eq!(c.to_the(&(1, 3).into()).unwrap().to_the(&3.into()).as_ref(), Some(c));
        assert_eq!(a.to_the(&(1, 2).into()), None);
        assert_eq!(a.over(&Rational::new().into()), None);
    }

    /// Doubles give the value, and undoing each operation must give back the very same number.
    #[test]
    fn random_numbers_obey_the_field_laws() {
        let mut random = fastrand::Rng::with_seed(3);
        let numbers: Vec<Algebraic> = (0..120)
            .flat_map(|i| roots(&(0..2 + i % 4).map(|_| random.i64(-5..=5)).collect::<Vec<_>>()))
            .collect();
        let assert_near = |found: &Algebraic, expected: f64| {
            assert!((found.to_f64() - expected).abs() < 1e-10 * (1.0 + expected.abs()), "{found:?}")
        };
        for pair in numbers.windows(2) {
            let (a, b, x, y) = (&pair[0], &pair[1], pair[0].to_f64(), pair[1].to_f64());
            assert_near(&a.plus(b), x + y);
            assert_near(&a.times(b), x * y);
            assert_near(
                &a.image_under(&IntPoly::from_small(&[1, -2, 0, 3])),
                1.0 - 2.0 * x + 3.0 * x * x * x,
            );
            assert_eq!(a.plus(b).minus(b), *a);
            assert_eq!(a.times(b).over(b), (y != 0.0).then(|| a.clone()));
            if x > 0.0 {
                let power = a.to_the(&(-3, 2).into()).unwrap();
                assert_near(&power, x.powf(-1.5));
                assert_eq!(power.to_the(&(-2, 3).into()).as_ref(), Some(a));
            }
        }
    }
}
