//! The skin around the pairs, along the mesh. A folded knee presses nothing else, however near the other leg is.

use super::{Fold, Pair};

#[derive(Debug, Default)]
pub struct Halo {
    /// By vertex: how far inside the halo it is, on the rest shape; 0 outside.
    depths: Vec<f32>,
    vertices: Vec<u32>,
    waiting: Vec<u32>,
    deepened: Vec<u32>,
}

impl Halo {
    pub fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    #[inline(always)]
    pub fn depth(&self, vertex: u32) -> f32 {
        self.depths[vertex as usize]
    }

    pub fn spread(&mut self, fold: Fold, pairs: &[Pair]) {
        self.vertices.drain(..).for_each(|vertex| self.depths[vertex as usize] = 0.0);
        self.depths.resize(fold.rest.len(), 0.0);
        for pair in pairs {
            self.deepen(pair.vertex, pair.range);
            for corner in fold.surface.triangles()[pair.across as usize] {
                self.deepen(corner, pair.range - fold.rest[corner as usize].distance(pair.at_rest[1]));
            }
        }
        while !self.deepened.is_empty() {
            self.deepened.sort_unstable();
            self.deepened.dedup();
            self.waiting.clear();
            self.waiting.append(&mut self.deepened);
            for at in 0..self.waiting.len() {
                let vertex = self.waiting[at];
                for &beside in fold.rings.neighbours(vertex) {
                    let edge = fold.rest[vertex as usize].distance(fold.rest[beside as usize]);
                    self.deepen(beside, self.depth(vertex) - edge);
                }
            }
        }
        self.vertices.sort_unstable();
    }

    fn deepen(&mut self, vertex: u32, depth: f32) {
        let known = &mut self.depths[vertex as usize];
        if depth > *known {
            if std::mem::replace(known, depth) == 0.0 {
                self.vertices.push(vertex);
            }
            self.deepened.push(vertex);
        }
    }
}
