//! The poses between two frames, through which a fast collider ploughs.

use bytemuck::{cast_slice, try_cast_slice};
use glam::Vec3;

use super::super::{Collider, Skin};
use crate::geometry::{Point, box_around, is_usable};

/// Poses lie this share of a collider's width apart, unless that would make too many.
const STRIDE: f32 = 0.1;
const MOST_POSES: f32 = 32.0;

/// Where everything was at a frame, as words. Points are in the skin's object space.
#[derive(Debug, Default, Clone, Copy)]
pub struct Pose<'a> {
    pub skin: &'a [i32],
    /// For each collider, its number of points and then those points.
    pub colliders: &'a [i32],
}

pub fn write_skin(skin: Skin, words: &mut Vec<i32>) {
    let start = words.len();
    words.resize(start + 3 * skin.points.len(), 0);
    let points = bytemuck::cast_slice_mut::<_, Vec3>(&mut words[start..]);
    points.iter_mut().zip(skin.points).for_each(|(into, point)| *into = point.truncate().as_vec3());
}

pub fn write_colliders(colliders: &[Collider], words: &mut Vec<i32>) {
    for collider in colliders {
        words.push(collider.points_in_skin().len() as i32);
        collider.points_in_skin().for_each(|point| words.extend_from_slice(cast_slice(&[point])));
    }
}

impl<'a> Pose<'a> {
    /// The points that each collider had, or none if it has changed since.
    fn of_each(self, colliders: &[Collider]) -> impl Iterator<Item = &'a [Vec3]> {
        let mut words = self.colliders;
        colliders.iter().map(move |collider| {
            let count = words.split_off_first().map_or(0, |&count| count as u32 as usize);
            let points = cast_slice::<_, Vec3>(words.split_off(..3 * count).unwrap_or_default());
            if points.len() == collider.points_in_skin().len() { points } else { &[] }
        })
    }

    /// How far from this pose to the present each pose between lies, rising. They are counted back from
    /// the present, so that a new one appears where the last frame has already pressed.
    pub fn shares(self, skin: Skin, colliders: &[Collider]) -> impl Iterator<Item = f32> + use<> {
        let before = try_cast_slice::<_, Vec3>(self.skin).unwrap_or_default();
        let pairs = self.of_each(colliders).zip(colliders).filter(|pair| !pair.0.is_empty());
        let strides = pairs.map(|(points, collider)| strides(collider, points, skin, before));
        let strides =
            if before.len() == skin.points.len() { strides.fold(0.0, f32::max).min(MOST_POSES) } else { 0.0 };
        (1..strides.ceil() as u32).rev().map(move |back| 1.0 - back as f32 / strides)
    }
}

/// The most that a collider has moved against the skin near it.
fn strides(collider: &Collider, was_at: &[Vec3], skin: Skin, skin_was_at: &[Vec3]) -> f32 {
    let [least, most] = box_around(collider.points_in_skin().zip(was_at).map(|(now, then)| now - then));
    let [min, max] = collider.bounds_in_skin().map(|corner| corner.as_vec3());
    let (min, max) = (min.min(min - most), max.max(max - least));
    let ends = skin.points.iter().zip(skin_was_at).map(|(now, &then)| (now.truncate().as_vec3(), then));
    let passing = ends.filter(|&(now, then)| (now.max(then).cmpge(min) & now.min(then).cmple(max)).all());
    let [skin_least, skin_most] = box_around(passing.map(|(now, then)| now - then));
    let (skin_least, skin_most) =
        if skin_least.x <= skin_most.x { (skin_least, skin_most) } else { (Vec3::ZERO, Vec3::ZERO) };
    let travel = (most - skin_least).abs().max((skin_most - least).abs());
    if is_usable(travel.as_dvec3()) { travel.length() / (STRIDE * collider.width()) } else { 0.0 }
}

/// The skin and the colliders between two frames.
#[derive(Debug, Default)]
pub struct Between {
    pub points: Vec<Point>,
    pub colliders: Vec<Collider>,
}

impl Between {
    /// `share` is one of [`Pose::shares`].
    pub fn blend(&mut self, earlier: Pose, skin: Skin, colliders: &[Collider], share: f32) {
        let blend = |(now, then): (&Point, &Vec3)| {
            now + ((then - now.truncate().as_vec3()) * (1.0 - share)).as_dvec3().extend(0.0)
        };
        self.points.clear();
        self.points.extend(skin.points.iter().zip(cast_slice(earlier.skin)).map(blend));
        self.colliders.resize_with(colliders.len(), Collider::default);
        for ((between, now), then) in self.colliders.iter_mut().zip(colliders).zip(earlier.of_each(colliders))
        {
            between.blend(then, now, share);
        }
    }
}
