//! The vertices of a front, nearest first.
//!
//! A heap of the whole front would take a third of a march. Entries wait unsorted in buckets, and
//! only the nearest bucket is a heap, so the order is still exact.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const BUCKETS: usize = 2048;
const END: u32 = u32::MAX;

#[derive(Debug, Default)]
pub struct Queue {
    /// The entries of the buckets before `next`.
    heap: BinaryHeap<Reverse<u64>>,
    next: usize,
    buckets_per_unit: f32,
    /// For each bucket, its last entry.
    lasts: Vec<u32>,
    entries: Vec<Entry>,
}

#[derive(Debug, Clone, Copy)]
struct Entry {
    distance: f32,
    vertex: u32,
    /// The one before it in its bucket.
    earlier: u32,
}

impl Queue {
    /// Empties it, for distances from 0 to about `farthest`.
    pub fn reset(&mut self, farthest: f32) {
        (self.next, self.buckets_per_unit) = (0, BUCKETS as f32 / farthest);
        self.heap.clear();
        self.entries.clear();
        self.lasts.clear();
        self.lasts.resize(BUCKETS, END);
    }

    #[inline(always)]
    pub fn push(&mut self, vertex: u32, distance: f32) {
        let bucket = ((distance * self.buckets_per_unit) as u32 as usize).min(BUCKETS - 1);
        if bucket < self.next {
            return self.heap.push(key(vertex, distance));
        }
        let earlier = std::mem::replace(&mut self.lasts[bucket], self.entries.len() as u32);
        self.entries.push(Entry { distance, vertex, earlier });
    }

    /// Of equals, the lowest vertex. Entries that are no longer `is_current` may be dropped.
    #[inline(always)]
    pub fn pop(&mut self, is_current: impl Fn(u32, f32) -> bool) -> Option<u32> {
        while self.heap.is_empty() {
            let mut at = *self.lasts.get(self.next)?;
            self.next += 1;
            while let Some(&Entry { distance, vertex, earlier }) = self.entries.get(at as usize) {
                if is_current(vertex, distance) {
                    self.heap.push(key(vertex, distance));
                }
                at = earlier;
            }
        }
        self.heap.pop().map(|Reverse(key)| key as u32)
    }
}

/// The bits of floats that are not negative sort as the floats do.
#[inline(always)]
fn key(vertex: u32, distance: f32) -> Reverse<u64> {
    Reverse(u64::from(distance.to_bits()) << 32 | u64::from(vertex))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_pops_as_one_heap_would() {
        let (mut queue, mut heap) = (Queue::default(), BinaryHeap::new());
        queue.reset(1.0);
        for vertex in 0..20_000u32 {
            let distance =
                vertex as f32 / 19_000.0 + (vertex.wrapping_mul(0x2C1B_3C6D) >> 24) as f32 / 4000.0;
            queue.push(vertex, distance);
            heap.push(key(vertex, distance));
            if vertex % 3 != 0 {
                assert_eq!(queue.pop(|_, _| true), heap.pop().map(|key| key.0 as u32));
            }
        }
        while let Some(key) = heap.pop() {
            assert_eq!(queue.pop(|_, _| true), Some(key.0 as u32));
        }
        assert_eq!(queue.pop(|_, _| true), None);
    }
}
