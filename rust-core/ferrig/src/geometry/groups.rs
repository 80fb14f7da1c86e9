//! Things that have been joined into groups.

/// A union-find forest, in which the lowest member stands for its group.
#[derive(Debug, Default)]
pub(crate) struct Groups {
    parents: Vec<u32>,
}

impl Groups {
    /// Each of `count` things by itself.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// For each of `count` vertices or UVs, the lowest of those that `faces` join it to.
    pub fn shells<'a>(count: usize, faces: impl Iterator<Item = &'a [u32]>) -> Vec<u32> {
        let mut shells = Self::new(count);
        faces.flat_map(|face| face.windows(2)).for_each(|edge| shells.join(edge[0], edge[1]));
        shells.into_lowest()
    }

    pub fn join(&mut self, first: u32, second: u32) {
        let (first, second) = (self.lowest(first), self.lowest(second));
        self.parents[first.max(second) as usize] = first.min(second);
    }

    pub fn lowest(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            self.parents[member as usize] = self.parents[self.parents[member as usize] as usize];
            member = self.parents[member as usize];
        }
        member
    }

    /// For each thing, the lowest of its group.
    pub fn into_lowest(mut self) -> Vec<u32> {
        for member in 0..self.parents.len() {
            self.parents[member] = self.parents[self.parents[member] as usize];
        }
        self.parents
    }
}
