//! Exact linear algebra over the rationals.

use std::ops::{Index, IndexMut};

use flint3_sys as flint;
use rug::Rational;

use super::IntPoly;
use super::integer::{Fmpq, read_rational, write_rational};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalMatrix {
    rows: Vec<Vec<Rational>>,
    width: usize,
}

/// A copy of a matrix in FLINT's form, for the length of one call.
struct Flint(flint::fmpq_mat_struct);

impl Flint {
    fn new(matrix: &RationalMatrix) -> Flint {
        let mut raw = flint::fmpq_mat_struct::default();
        // SAFETY: the matrix is initialised to the size that the loops stay within.
        unsafe {
            flint::fmpq_mat_init(&mut raw, matrix.height() as i64, matrix.width as i64);
            for (i, row) in matrix.rows.iter().enumerate() {
                for (j, entry) in row.iter().enumerate() {
                    write_rational(flint::fmpq_mat_entry(&raw, i as i64, j as i64), entry);
                }
            }
        }
        Flint(raw)
    }

    fn characteristic_polynomial(&self) -> IntPoly {
        assert_eq!(self.0.r, self.0.c, "only a square matrix has a characteristic polynomial");
        let mut monic = flint::fmpq_poly_struct::default();
        // SAFETY: the matrix is square. The polynomial is initialised before use, and cleared after
        // its numerator is copied.
        IntPoly::build(|out| unsafe {
            flint::fmpq_poly_init(&mut monic);
            flint::fmpq_mat_charpoly(&mut monic, &self.0);
            flint::fmpq_poly_get_numerator(out, &monic);
            flint::fmpq_poly_clear(&mut monic);
        })
    }

    fn read(&self) -> RationalMatrix {
        // SAFETY: the indices stay within the matrix, whose entries are canonical.
        RationalMatrix::from_fn(self.0.r as usize, self.0.c as usize, |i, j| unsafe {
            read_rational(flint::fmpq_mat_entry(&self.0, i as i64, j as i64))
        })
    }
}

impl Drop for Flint {
    fn drop(&mut self) {
        // SAFETY: the matrix is initialised, and never used again.
        unsafe { flint::fmpq_mat_clear(&mut self.0) }
    }
}

impl RationalMatrix {
    /// From rows that each have `width` entries.
    pub fn new(rows: Vec<Vec<Rational>>, width: usize) -> Self {
        assert!(rows.iter().all(|row| row.len() == width), "a matrix has rows of one length");
        RationalMatrix { rows, width }
    }

    pub fn from_fn(height: usize, width: usize, entry: impl Fn(usize, usize) -> Rational) -> Self {
        let rows = (0..height).map(|i| (0..width).map(|j| entry(i, j)).collect()).collect();
        RationalMatrix { rows, width }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn rows(&self) -> &[Vec<Rational>] {
        &self.rows
    }

    /// The determinant of a square matrix.
    pub fn determinant(&self) -> Rational {
        assert_eq!(self.height(), self.width, "only a square matrix has a determinant");
        let matrix = Flint::new(self);
        // SAFETY: the matrix is square, and both values are initialised.
        Fmpq::build(|out| unsafe { flint::fmpq_mat_det(out, &matrix.0) }).to_rational()
    }

    /// None unless the matrix is square and regular.
    pub fn inverse(&self) -> Option<Self> {
        let (matrix, mut inverse) = (Flint::new(self), Flint::new(self));
        // SAFETY: both matrices are square and of one size.
        let regular = self.height() == self.width
            && unsafe { flint::fmpq_mat_inv(&mut inverse.0, &matrix.0) } != 0;
        regular.then(|| inverse.read())
    }

    /// The rational λ for which a square matrix less λ times `other` is singular, given that
    /// `other` is regular.
    pub fn rational_eigenvalues(&self, other: &Self) -> Vec<Rational> {
        let Some(inverse) =
            other.inverse().filter(|m| m.width == self.width && m.width == self.height())
        else {
            return Vec::new();
        };
        let (inverse, matrix, mut product) =
            (Flint::new(&inverse), Flint::new(self), Flint::new(self));
        // SAFETY: all matrices are square and of one size.
        unsafe { flint::fmpq_mat_mul(&mut product.0, &inverse.0, &matrix.0) };
        let linear = product
            .characteristic_polynomial()
            .factor()
            .into_iter()
            .filter(|(p, _)| p.degree() == 1);
        linear.map(|(p, _)| Rational::from((-p.coefficient(0), p.leading()))).collect()
    }

    /// A multiple of the characteristic polynomial of a square matrix.
    pub fn characteristic_polynomial(&self) -> IntPoly {
        Flint::new(self).characteristic_polynomial()
    }

    /// The non-zero rows of the reduced echelon form, and the column of each pivot.
    pub fn echelon(&self) -> (Self, Vec<usize>) {
        let (matrix, mut reduced) = (Flint::new(self), Flint::new(self));
        // SAFETY: both matrices have one size; FLINT allows an empty one.
        let rank = unsafe { flint::fmpq_mat_rref(&mut reduced.0, &matrix.0) };
        let mut reduced = reduced.read();
        reduced.rows.truncate(rank as usize);
        let pivots =
            reduced.rows.iter().filter_map(|row| row.iter().position(|c| *c != 0)).collect();
        (reduced, pivots)
    }

    /// A basis of the vectors that the matrix sends to zero.
    pub fn kernel(&self) -> Vec<Vec<Rational>> {
        let (reduced, pivots) = self.echelon();
        let vector = |free: usize| {
            let mut vector = vec![Rational::new(); self.width];
            vector[free] = Rational::from(1);
            for (row, &pivot) in reduced.rows.iter().zip(&pivots) {
                vector[pivot] = -row[free].clone();
            }
            vector
        };
        (0..self.width).filter(|j| !pivots.contains(j)).map(vector).collect()
    }
}

impl Index<(usize, usize)> for RationalMatrix {
    type Output = Rational;
    fn index(&self, (i, j): (usize, usize)) -> &Rational {
        &self.rows[i][j]
    }
}

impl IndexMut<(usize, usize)> for RationalMatrix {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut Rational {
        &mut self.rows[i][j]
    }
}
