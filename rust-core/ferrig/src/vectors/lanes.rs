//! One 3D vector in each lane of a packet.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{f32x16, mask32x16, prelude::*};
use glam::Vec3;

/// At every vector width: several narrow vectors still share a traversal's branches and scalar work.
pub const LANES: usize = 16;

#[derive(Clone, Copy)]
pub struct Lanes<S: Simd> {
    pub x: f32x16<S>,
    pub y: f32x16<S>,
    pub z: f32x16<S>,
}

impl<S: Simd> Lanes<S> {
    /// A packet that is not full repeats its last item, which adds no work to a traversal.
    #[inline(always)]
    pub fn gather<T>(simd: S, items: &[T], vector: impl Fn(&T) -> Vec3) -> Self {
        let zero = f32x16::splat(simd, 0.0);
        let mut lanes = Self { x: zero, y: zero, z: zero };
        for lane in 0..LANES {
            lanes.set_lane(lane, vector(&items[lane.min(items.len() - 1)]));
        }
        lanes
    }

    #[inline(always)]
    pub fn splat(simd: S, vector: Vec3) -> Self {
        Self {
            x: f32x16::splat(simd, vector.x),
            y: f32x16::splat(simd, vector.y),
            z: f32x16::splat(simd, vector.z),
        }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Vec3 {
        Vec3::new(self.x[lane], self.y[lane], self.z[lane])
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, vector: Vec3) {
        (self.x[lane], self.y[lane], self.z[lane]) = vector.into();
    }

    #[inline(always)]
    pub fn select(mask: mask32x16<S>, chosen: Self, other: Self) -> Self {
        Self {
            x: mask.select(chosen.x, other.x),
            y: mask.select(chosen.y, other.y),
            z: mask.select(chosen.z, other.z),
        }
    }

    #[inline(always)]
    pub fn length(self) -> f32x16<S> {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { x: self.x.abs(), y: self.y.abs(), z: self.z.abs() }
    }

    #[inline(always)]
    pub fn minus(self, point: Vec3) -> Self {
        Self { x: self.x - point.x, y: self.y - point.y, z: self.z - point.z }
    }

    /// `self + direction * amount`.
    #[inline(always)]
    pub fn step(self, direction: Vec3, amount: f32x16<S>) -> Self {
        Self {
            x: amount.mul_add(direction.x, self.x),
            y: amount.mul_add(direction.y, self.y),
            z: amount.mul_add(direction.z, self.z),
        }
    }

    #[inline(always)]
    pub fn along(self, axis: Vec3) -> f32x16<S> {
        self.x.mul_add(axis.x, self.y.mul_add(axis.y, self.z * axis.z))
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x16<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }
}

impl<S: Simd> Add for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<S: Simd> Mul<f32x16<S>> for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32x16<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}
