//! Dense solves. Matrices are slices of whole columns, end to end.
//!
//! faer's generic code takes long to compile, so it is instantiated once, here.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::Solve;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{IntoConst, Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use rayon::ThreadPool;
use rayon::prelude::*;

/// A Cholesky factor is found this many columns at a time. faer's own threads are not used: they
/// would run in rayon's global pool, and the result would depend on their number.
const PANEL: usize = 128;

/// The factor of a symmetric positive definite matrix.
#[derive(Debug, Clone)]
pub struct Cholesky {
    size: usize,
    lower: Vec<f64>,
}

impl Cholesky {
    /// Reads only the lower triangle. `None` if the matrix is not positive definite.
    pub fn new(size: usize, matrix: Vec<f64>) -> Option<Self> {
        Self::new_on(None, size, matrix)
    }

    /// The same factor, to the bit, with the help of a pool.
    pub fn new_on(pool: Option<&ThreadPool>, size: usize, mut matrix: Vec<f64>) -> Option<Self> {
        assert_eq!(matrix.len(), size * size);
        // Each from its diagonal down.
        let mut panels: Vec<_> = (matrix.chunks_mut(PANEL * size.max(1)).zip((0..).step_by(PANEL)))
            .map(|(columns, first)| view(size, columns).subrows_mut(first, size - first))
            .collect();
        let mut factor_all = || {
            let mut rest = &mut panels[..];
            let mut is_definite = rest.first_mut().is_none_or(|first| factor(first.rb_mut()));
            while let Some(done) = rest.split_off_first_mut().filter(|_| is_definite) {
                let done = done.rb_mut().into_const();
                // The next panel is factored while the later ones are still being updated.
                let step = |(at, panel): (usize, &mut MatMut<f64>)| {
                    let below = done.subrows(done.nrows() - panel.nrows(), panel.nrows());
                    let beside = below.subrows(0, panel.ncols()).transpose();
                    matmul(panel.rb_mut(), Accum::Add, below, beside, -1.0, Par::Seq);
                    at > 0 || factor(panel.rb_mut())
                };
                is_definite = match pool {
                    Some(_) => rest.par_iter_mut().enumerate().with_max_len(1).all(step),
                    None => rest.iter_mut().enumerate().all(step),
                };
            }
            is_definite
        };
        let is_definite = match pool {
            Some(pool) => pool.install(factor_all),
            None => factor_all(),
        };
        is_definite.then_some(Self { size, lower: matrix })
    }

    /// Replaces each column of right-hand sides with its solution.
    pub fn solve(&self, columns: &mut [f64]) {
        let lower = MatRef::from_column_major_slice(&self.lower, self.size, self.size);
        llt::solve::solve_in_place(lower, view(self.size, columns), Par::Seq, MemStack::new(&mut []));
    }
}

/// Of a panel that the earlier ones have been taken from. False if it is not positive definite.
fn factor(panel: MatMut<f64>) -> bool {
    let width = panel.ncols();
    let (mut square, below) = panel.split_at_row_mut(width);
    let scratch = llt::factor::cholesky_in_place_scratch::<f64>(width, Par::Seq, Default::default());
    let mut buffer = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut buffer);
    if llt::factor::cholesky_in_place(
        square.rb_mut(),
        Default::default(),
        Par::Seq,
        stack,
        Default::default(),
    )
    .is_err()
    {
        return false;
    }
    solve_lower_triangular_in_place(square.rb(), below.transpose_mut(), Par::Seq);
    true
}

/// The factors of any square matrix, with partial pivoting.
#[derive(Debug, Clone)]
pub struct Lu(faer::linalg::solvers::PartialPivLu<f64>);

impl Lu {
    pub fn new(size: usize, matrix: &[f64]) -> Self {
        Self(MatRef::from_column_major_slice(matrix, size, size).partial_piv_lu())
    }

    /// As [`Cholesky::solve`]. A singular matrix gives numbers that are huge or not finite.
    pub fn solve(&self, columns: &mut [f64]) {
        self.0.solve_in_place(view(self.0.U().nrows(), columns));
    }
}

fn view(rows: usize, columns: &mut [f64]) -> MatMut<'_, f64> {
    let count = columns.len().checked_div(rows).unwrap_or(0);
    MatMut::from_column_major_slice_mut(columns, rows, count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_factorisations_solve_a_small_system() {
        let matrix = vec![4.0, 2.0, 2.0, 5.0];
        let [mut first, mut second] = [[8.0, 12.0, 4.0, 2.0]; 2];
        Lu::new(2, &matrix).solve(&mut first);
        Cholesky::new(2, matrix).unwrap().solve(&mut second);
        assert_eq!([first, second], [[1.0, 2.0, 1.0, 0.0]; 2]);
        assert!(Cholesky::new(2, vec![1.0, 2.0, 2.0, 1.0]).is_none());
    }

    #[test]
    fn panels_and_threads_solve_a_large_system_alike() {
        let size = 4 * PANEL + 7;
        let entry = |row: usize, column: usize| (-0.1 * row.abs_diff(column) as f64).exp();
        let lower = |at: usize| if at % size < at / size { f64::NAN } else { entry(at % size, at / size) };
        let mut matrix: Vec<_> = (0..size * size).map(lower).collect();
        let expected = |at: usize| (at as f64).sin();
        let product = |row| (0..size).map(|column| entry(row, column) * expected(column)).sum();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let [serial, shared] = [None, Some(&pool)].map(|pool| {
            let mut column: Vec<f64> = (0..size).map(product).collect();
            Cholesky::new_on(pool, size, matrix.clone()).unwrap().solve(&mut column);
            column
        });
        assert!(serial == shared);
        assert!(serial.iter().enumerate().all(|(at, found)| (found - expected(at)).abs() < 1e-11));
        matrix[(size + 1) * (2 * PANEL + 5)] = -1.0;
        assert!(
            [None, Some(&pool)].iter().all(|&pool| Cholesky::new_on(pool, size, matrix.clone()).is_none())
        );
    }
}
