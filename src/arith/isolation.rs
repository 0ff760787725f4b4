//! Isolating intervals of irrational real roots, and their refinement.
//!
//! FLINT isolates. Its refinement is not used: in version 3.6 it never ends for a root that is very
//! near a short dyadic number, such as one of (x − 3)² = 1 + 2⁻⁴⁰⁰.

use std::cmp::Ordering;

use flint3_sys as flint;
use rug::{Integer, Rational};

use super::integer::{Fmpq, Fmpz};
use super::{Ball, IntPoly};

/// The interval from `start`·2^`exponent` to (`start` + 1)·2^`exponent`. It holds just one root.
#[derive(Default)]
pub struct Isolation {
    start: Integer,
    exponent: i64,
}

impl Isolation {
    /// One for each real root, in increasing order, of an irreducible polynomial of degree 2 or more.
    pub fn of_roots(minimal: &IntPoly) -> Vec<Isolation> {
        let Some((origin, scale)) = cluster(minimal) else { return Isolation::bisect(minimal) };
        let [step, denominator] = [scale, -scale].map(|e| Integer::from(1) << e.max(0) as usize);
        let enlarged = minimal.recentred(&(origin.clone() * &step), &step, &denominator);
        let restore = |Isolation { start, exponent }| {
            // Its roots lie between −1 and 1, so a wider interval may be cut there.
            let exponent = exponent.min(0);
            Isolation {
                start: start + (origin.clone() << -exponent as usize),
                exponent: exponent + scale,
            }
        };
        Isolation::bisect(&enlarged.primitive()).into_iter().map(restore).collect()
    }

    /// The same by FLINT, which takes a step for each bit that two roots share.
    fn bisect(minimal: &IntPoly) -> Vec<Isolation> {
        let degree = minimal.degree();
        let (mut dyadic, mut starts, mut exponents) =
            (vec![Fmpq::zero(); degree], vec![Fmpz::zero(); degree], vec![0; degree]);
        let (mut dyadic_count, mut count) = (0, 0);
        // SAFETY: the polynomial is squarefree and not zero, and each list has a place for every root.
        unsafe {
            flint::fmpz_poly_isolate_real_roots(
                dyadic.as_mut_ptr().cast(),
                &mut dyadic_count,
                starts.as_mut_ptr().cast(),
                exponents.as_mut_ptr(),
                &mut count,
                minimal.raw(),
            );
        }
        let isolation =
            |(start, exponent): (&Fmpz, i64)| Isolation { start: start.to_integer(), exponent };
        let mut all: Vec<_> =
            starts.iter().zip(exponents).take(count as usize).map(isolation).collect();
        let finest = all.iter().map(|isolation| isolation.exponent).min().unwrap_or(0);
        all.sort_by_cached_key(|root| root.start.clone() << (root.exponent - finest) as usize);
        all
    }

    /// The whole interval.
    pub fn to_ball(&self) -> Ball {
        let mut ball = self.middle();
        // SAFETY: the ball is initialised.
        unsafe { flint::arb_add_error_2exp_si(ball.raw_mut(), self.exponent - 1) };
        ball
    }

    fn middle(&self) -> Ball {
        dyadic(&(Integer::from(&self.start << 1) + 1), self.exponent - 1)
    }

    /// Narrows this to `bits` significant bits. `minimal` has the sign `above` just above the root.
    ///
    /// This is Abbott's quadratic interval refinement. Newton's method guesses one of 2^`gain` parts,
    /// and only the signs at its ends decide.
    pub fn refine(&mut self, minimal: &IntPoly, above: Ordering, bits: u32) {
        let missing = |this: &Self| (bits + 3).saturating_sub(this.start.significant_bits());
        if missing(self) == 0 {
            return;
        }
        let derivative = minimal.derivative();
        let (mut gain, mut guard) =
            (self.start.significant_bits().max(4), 32 + minimal.degree() as u32);
        while missing(self) > 0 {
            // An interval that starts at 0 has no significant bits, however narrow it is.
            gain = if self.start.significant_bits() > 1 { gain.min(missing(self)) } else { gain };
            let (middle, length) = (self.middle(), self.start.significant_bits() + gain);
            let [value, slope] =
                [minimal, &derivative].map(|f| f.evaluate_ball(&middle, length + guard));
            let guess = self.part_at(&value.div(&slope, gain + 8).neg(), gain);
            let mut is_above = |point: &Ball| loop {
                match minimal.evaluate_ball(point, length + guard).sign() {
                    Some(sign) => break sign == above,
                    None => guard *= 2,
                }
            };
            let end = |offset: u32| dyadic(&Integer::from(&guess.start + offset), guess.exponent);
            if !is_above(&end(0)) && is_above(&end(1)) {
                (*self, gain) = (guess, 2 * gain);
            } else {
                self.start = Integer::from(&self.start << 1) + u32::from(!is_above(&middle));
                (self.exponent, gain) = (self.exponent - 1, (gain / 2).max(2));
            }
        }
    }

    /// The one of 2^`gain` equal parts that is nearest to the point at `offset` from the middle.
    fn part_at(&self, offset: &Ball, gain: u32) -> Isolation {
        let (exponent, half) = (self.exponent - i64::from(gain), Integer::from(1) << (gain - 1));
        let parts = scaled(offset.midpoint(), -exponent);
        let steps = match parts.magnitude_bits() < i64::from(gain) {
            true => parts.bounds().map(|(steps, _)| steps.floor().into_numer_denom().0),
            false => parts.sign().map(|sign| half.clone() * sign as i32),
        };
        let place = (steps.unwrap_or_default() + &half).clamp(&0, &(half * 2_u32 - 1_u32));
        Isolation { start: Integer::from(&self.start << gain) + place, exponent }
    }
}

/// If all roots may share many bits: a c and an e such that each is within 2^e of c·2^e.
fn cluster(p: &IntPoly) -> Option<(Integer, i64)> {
    const SHARED_BITS: i64 = 100;
    let (degree, bits) = (p.degree(), |n: &Integer| n.significant_digits::<bool>() as i64);
    // The mean of the roots is sum/count, and their variance is spread/count².
    let (sum, count) = (-p.coefficient(degree - 1), p.leading() * degree);
    let spread = sum.clone().square() * (degree - 1) - p.coefficient(degree - 2) * &count * 2_u32;
    if bits(&sum) <= SHARED_BITS + bits(&spread) / 2 {
        return None;
    }
    // Fujiwara's bound on the roots of the polynomial in count·(x − mean).
    let centred = p.recentred(&sum, &1.into(), &count);
    let top = bits(&centred.leading());
    let size = |k: usize| (bits(&centred.coefficient(degree - k)) - top).div_euclid(k as i64) + 2;
    let scale = (1..=degree).map(size).max()? - bits(&count) + 2;
    let origin = (Rational::from((sum, count)) >> i32::try_from(scale).ok()?).round();
    Some((origin.into_numer_denom().0, scale))
}

/// `mantissa`·2^`exponent`, exactly.
fn dyadic(mantissa: &Integer, exponent: i64) -> Ball {
    scaled(Ball::from_integer(mantissa), exponent)
}

fn scaled(mut ball: Ball, exponent: i64) -> Ball {
    let raw = ball.raw_mut();
    // SAFETY: the ball is initialised, and aliasing is allowed.
    unsafe { flint::arb_mul_2exp_si(raw, raw, exponent) };
    ball
}

/// Each root of a cluster must be the image of that of a small polynomial, which is not one.
#[test]
fn a_cluster_is_isolated_like_its_enlargement() {
    let (mut random, mut clusters) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..300 {
        let small: Vec<i64> = (0..random.usize(3..8)).map(|_| random.i64(-9..=9)).collect();
        let [above, below] =
            [(); 2].map(|()| (Integer::from(1) << random.u32(..400)) + random.u8(..));
        let shift = (Integer::from(random.i8(..)) << random.u32(..900)) + random.i8(-1..=1);
        for (p, _) in IntPoly::from_small(&small).factor().iter().filter(|(p, _)| p.degree() > 1) {
            let moved = p.recentred(&shift, &above, &below).primitive();
            clusters += usize::from(cluster(&moved).is_some());
            let [roots, images] = [p, &moved].map(super::Algebraic::roots_of_irreducible);
            assert_eq!(roots.len(), images.len());
            for (root, image) in roots.iter().zip(images) {
                let (low, high) = image.bounds(1100);
                let [low, high] = [low, high].map(|end| (end * &above + &shift) / &below);
                assert!(Ball::spanning(&low, &high).overlaps(&root.to_ball(100)), "{moved:?}");
            }
        }
    }
    assert!(clusters > 100);
}
