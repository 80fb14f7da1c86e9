//! The contacts' swellings, and the heights at which they hold their volumes.

use std::ops::Range;

/// A swelling that colliders hold down is raised elsewhere by up to this factor.
const MOST_GAIN: f32 = 6.0;

/// A height is found in so many steps, or when a step changes it by less than this share.
const MOST_STEPS: usize = 8;
const SETTLED: f32 = 1e-3;

/// A swelling begins to flatten when the gap is less than this many times its height.
pub const FLATTENS: f32 = 1.5;

/// A vertex that swells.
#[derive(Debug, Default, Clone, Copy)]
pub struct Site {
    /// The volume that a unit of swelling adds, at the vertex's weight.
    pub area: f32,
    /// The root of its own area.
    pub size: f32,
    /// From the colliders, or from whatever else is in its way.
    pub gap: f32,
    /// The sum of the mounds, before colliders hold it down.
    pub height: f32,
    /// The most that `height` can become.
    pub ceiling: f32,
}

/// One contact's swelling.
#[derive(Debug)]
struct Mound {
    samples: Range<usize>,
    volume: f32,
    /// Where the profile is 1. It is negative if the contact added volume.
    height: f32,
    highest: f32,
    is_settled: bool,
}

#[derive(Debug, Default)]
pub struct Mounds {
    list: Vec<Mound>,
    /// For each mound in turn, its sites and its profile at each.
    samples: Vec<(u32, f32)>,
}

impl Mounds {
    pub fn clear(&mut self) {
        self.list.clear();
        self.samples.clear();
    }

    pub fn add(&mut self, volume: f32, samples: impl Iterator<Item = (u32, f32)>) {
        let first = self.samples.len();
        self.samples.extend(samples);
        self.list.push(Mound {
            samples: first..self.samples.len(),
            volume,
            height: 0.0,
            highest: 0.0,
            is_settled: false,
        });
    }

    /// Makes each as high as it would be with nothing in its way. None is higher than `limit`, so
    /// that one on too few vertices is not a spike.
    pub fn begin(&mut self, sites: &mut [Site], limit: f32) {
        for mound in &mut self.list {
            let samples = &self.samples[mound.samples.clone()];
            let capacity: f32 = samples.iter().map(|&(site, shape)| shape * sites[site as usize].area).sum();
            mound.height = mound.height_for(capacity, limit);
            mound.highest = limit.min(MOST_GAIN * mound.height.abs());
            for &(site, shape) in samples {
                sites[site as usize].height += mound.height * shape;
                sites[site as usize].ceiling += mound.highest * shape;
            }
        }
    }

    /// Raises each until what the colliders leave of it holds its volume.
    pub fn raise(&mut self, sites: &mut [Site]) {
        for _ in 0..MOST_STEPS {
            for mound in self.list.iter_mut().filter(|mound| !mound.is_settled) {
                let held = |&(site, shape): &(u32, f32)| {
                    let Site { area, gap, height, .. } = sites[site as usize];
                    shape * area * share_kept(height, gap)
                };
                let height = mound
                    .height_for(self.samples[mound.samples.clone()].iter().map(held).sum(), mound.highest);
                mound.is_settled = (height - mound.height).abs() <= SETTLED * height.abs();
                mound.height = height;
            }
            sites.iter_mut().for_each(|site| site.height = 0.0);
            for mound in &self.list {
                for &(site, shape) in &self.samples[mound.samples.clone()] {
                    sites[site as usize].height += mound.height * shape;
                }
            }
            if self.list.iter().all(|mound| mound.is_settled) {
                break;
            }
        }
    }
}

impl Mound {
    fn height_for(&self, capacity: f32, limit: f32) -> f32 {
        (self.volume / capacity.max(f32::MIN_POSITIVE)).max(-limit).min(limit)
    }
}

/// The share of a swelling that fits in a gap: a minimum with its corner rounded off.
#[inline(always)]
pub fn share_kept(height: f32, gap: f32) -> f32 {
    if gap >= FLATTENS * height.abs() {
        return 1.0;
    }
    let room = gap / height.abs();
    room - (room - (2.0 - FLATTENS)).max(0.0).powi(2) / (4.0 * (FLATTENS - 1.0))
}
