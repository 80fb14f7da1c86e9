//! A tree for searches that weigh two things at once, such as a triangle's place and its normal.
//!
//! [`super::surface`] is faster where distance alone counts. With a second box in each node, a search
//! also skips whole branches that face away, or that are stacked in UV space but far off in 3D.

use arrayvec::ArrayVec;
use glam::Vec3;

use crate::Cpu;

#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    /// Infinitely far from every point.
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn at(point: Vec3) -> Self {
        Self { min: point, max: point }
    }

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().map(Self::at).fold(Self::EMPTY, Self::join)
    }

    pub fn join(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn centre(&self) -> Vec3 {
        self.min.midpoint(self.max)
    }

    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    #[inline]
    pub fn distance_squared(&self, point: Vec3) -> f32 {
        (self.min - point).max(point - self.max).max(Vec3::ZERO).length_squared()
    }

    /// The greatest dot product of `direction` with anything in the box.
    #[inline]
    pub fn farthest_along(&self, direction: Vec3) -> f32 {
        (self.min * direction).max(self.max * direction).element_sum()
    }
}

/// Items are sorted by the first, and by the second where the first ones overlap.
pub type Boxes = [Bounds; 2];

pub struct BoxTree {
    /// The root is 1, and node `n` has the children `2n` and `2n + 1`. The second half are leaves.
    nodes: Vec<Boxes>,
    /// The item of each leaf, and the leaf of each item.
    items: Vec<u32>,
    leaves: Vec<u32>,
}

impl BoxTree {
    /// Items are known by their place in `boxes`.
    pub fn new(boxes: &[Boxes]) -> Self {
        Self::new_on(&Cpu::new(1), boxes)
    }

    /// The same, on several threads.
    pub(crate) fn new_on(cpu: &Cpu, boxes: &[Boxes]) -> Self {
        let width = boxes.len().next_power_of_two();
        let mut centres: Vec<_> = boxes.iter().map(|both| both.map(|it| it.centre())).zip(0..).collect();
        sort(cpu, &mut centres, boxes);
        let items: Vec<u32> = centres.into_iter().map(|(_, item)| item).collect();
        let mut tree =
            Self { nodes: vec![[Bounds::EMPTY; 2]; 2 * width], leaves: vec![0; items.len()], items };
        for (&item, leaf) in tree.items.iter().zip(width..) {
            tree.nodes[leaf] = boxes[item as usize];
            tree.leaves[item as usize] = leaf as u32;
        }
        (1..width).rev().for_each(|node| tree.fit(node));
        tree
    }

    pub fn of_points(points: impl Iterator<Item = Vec3>) -> Self {
        Self::new(&points.map(|point| [Bounds::at(point); 2]).collect::<Vec<_>>())
    }

    /// Empties an item's boxes, so that a search by distance no longer finds it.
    pub fn remove(&mut self, item: u32) {
        let mut node = self.leaves[item as usize] as usize;
        self.nodes[node] = [Bounds::EMPTY; 2];
        while node > 1 {
            node /= 2;
            self.fit(node);
        }
    }

    fn fit(&mut self, node: usize) {
        self.nodes[node] = [0, 1].map(|at| self.nodes[2 * node][at].join(self.nodes[2 * node + 1][at]));
    }

    /// The item of least `cost` and that cost, if it is finite and no more than `limit`.
    /// `least` gives a lower bound on the cost of everything inside a node's boxes.
    pub fn cheapest(
        &self,
        limit: f32,
        least: impl Fn(&Boxes) -> f32,
        cost: impl Fn(u32) -> f32,
    ) -> Option<(u32, f32)> {
        let width = self.nodes.len() / 2;
        let (mut found, mut best) = (None, limit.next_up());
        let mut stack = ArrayVec::<(usize, f32), 40>::new();
        stack.push((1, least(&self.nodes[1])));
        while let Some((node, bound)) = stack.pop() {
            if bound >= best {
                continue;
            }
            if node < width {
                let [low, high] = [2 * node, 2 * node + 1].map(|child| (child, least(&self.nodes[child])));
                stack.extend(if low.1 <= high.1 { [high, low] } else { [low, high] });
            } else if let Some(&item) = self.items.get(node - width) {
                let cost = cost(item);
                if cost < best {
                    (found, best) = (Some(item), cost);
                }
            }
        }
        found.map(|item| (item, best))
    }

    /// The item whose first box is nearest, of those that `accept` allows.
    pub fn nearest(&self, point: Vec3, accept: impl Fn(u32) -> bool) -> Option<u32> {
        let distance = |boxes: &Boxes| boxes[0].distance_squared(point);
        let cost = |item| match accept(item) {
            true => distance(&self.nodes[self.leaves[item as usize] as usize]),
            false => f32::INFINITY,
        };
        self.cheapest(f32::INFINITY, distance, cost).map(|(item, _)| item)
    }
}

fn sort(cpu: &Cpu, centres: &mut [([Vec3; 2], u32)], boxes: &[Boxes]) {
    if centres.len() <= 2 {
        return;
    }
    let spread = |which: usize| Bounds::around(centres.iter().map(|item| item.0[which])).size();
    let (first, item_size) = (spread(0), boxes[centres[0].1 as usize][0].size());
    let overlaps = first.max_element() < 0.1 * item_size.max_element();
    let (which, axis) = if overlaps { (1, spread(1).max_position()) } else { (0, first.max_position()) };
    let half = centres.len().next_power_of_two() / 2;
    centres.select_nth_unstable_by(half, |a, b| a.0[which][axis].total_cmp(&b.0[which][axis]));
    let (nanoseconds, (low, high)) = (50.0 * centres.len() as f64, centres.split_at_mut(half));
    cpu.join(nanoseconds, || sort(cpu, low, boxes), || sort(cpu, high, boxes));
}
