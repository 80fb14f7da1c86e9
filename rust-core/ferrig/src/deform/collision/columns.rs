//! A coarse bound on a closed collider, which is far tighter than its box and as quick to test.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::Cpu;
use crate::geometry::surface::Surface;

const MOST_COLUMNS: usize = 96;

/// Long slanted faces each cover many columns. Past this many for each box, nothing is ruled out.
const MOST_COVER: usize = 32;

/// For each column of a grid in X and Y, the least and greatest Z of the surface over it.
#[derive(Debug, Default)]
pub struct Columns {
    /// Empty if nothing is ruled out.
    spans: Vec<[f32; 2]>,
    grid: Grid,
}

#[derive(Debug, Default, Clone, Copy)]
struct Grid {
    side: usize,
    corner: Vec2,
    per_unit: Vec2,
}

impl Columns {
    pub fn fit(&mut self, cpu: &Cpu, surface: &Surface, margin: f32) {
        self.spans.clear();
        // An open surface can wind around points that have none of it above or below them.
        let Some([min, max]) = surface.bounds().filter(|_| surface.is_closed()) else { return };
        let boxes = surface.triangles().len() / 4;
        let (side, corner) = (boxes.isqrt().clamp(1, MOST_COLUMNS), min.xy() - margin);
        let grid = Grid {
            side,
            corner,
            per_unit: side as f32 / (max.xy() + margin - corner).max(Vec2::splat(1e-30)),
        };
        self.grid = grid;
        self.spans.resize(side * side, [f32::INFINITY, f32::NEG_INFINITY]);
        let (nanoseconds, budget) = (20.0 * boxes as f64, MOST_COVER * boxes.max(side * side));
        let rows = side.div_ceil(cpu.threads_for(nanoseconds));
        cpu.chunks(&mut self.spans, rows * side, nanoseconds / (side * side) as f64, |first, band| {
            if grid.cover(surface, margin, first / side, band, budget).is_none() {
                band.fill([f32::NEG_INFINITY, f32::INFINITY]);
            }
        });
    }

    /// False only for points that are outside the surface by more than the margin.
    #[inline(always)]
    pub fn may_hold(&self, point: Vec3) -> bool {
        if self.spans.is_empty() {
            return true;
        }
        let [across, row] = self.grid.cell(point);
        let [low, high] = self.spans[row * self.grid.side + across];
        (low <= point.z) & (point.z <= high)
    }
}

impl Grid {
    /// Widens the spans of the rows from `first` on; `None` if that takes more steps than `budget`.
    fn cover(
        self,
        surface: &Surface,
        margin: f32,
        first: usize,
        band: &mut [[f32; 2]],
        mut budget: usize,
    ) -> Option<()> {
        let last = first + band.len() / self.side - 1;
        for [min, max] in surface.boxes().map(|[min, max]| [min - margin, max + margin]) {
            let ([left, near], [right, far]) = (self.cell(min), self.cell(max));
            for row in near.max(first)..far.min(last) + 1 {
                budget = budget.checked_sub(right + 1 - left)?;
                for [low, high] in &mut band[(row - first) * self.side..][left..right + 1] {
                    // Plain comparisons are quicker than `min` and `max`, which look for NaN.
                    *low = if min.z < *low { min.z } else { *low };
                    *high = if max.z > *high { max.z } else { *high };
                }
            }
        }
        Some(())
    }

    #[inline(always)]
    fn cell(&self, point: Vec3) -> [usize; 2] {
        ((point.xy() - self.corner) * self.per_unit)
            .to_array()
            .map(|at| (at as u32 as usize).min(self.side - 1))
    }
}
