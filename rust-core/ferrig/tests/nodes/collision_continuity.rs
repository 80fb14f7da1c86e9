//! A small step of any collider makes a small change, and no push is a spike.

use ferrig::geometry::{Mesh, primitives};
use ferrig::glam::{DMat4, DQuat, DVec3, Vec3};
use proptest::prelude::*;

use crate::collision_reach::reaching;
use crate::reference::Soup;
use crate::support::*;

const STEP: f64 = 0.004;

/// The largest step is halved so many times, toward its larger half. A jump would stay as large, and be 0.05
/// to 1 here. What is left of a fade must be under this.
const HALVINGS: usize = 8;
const LEFT: f64 = 0.01;

/// Each with how far its nearest point may slip from one facet to the next, for each unit of depth.
fn colliders() -> [(Mesh, f64); 6] {
    [
        (primitives::cuboid(Vec3::new(1.5, 1.0, 2.0), 1), 0.0),
        (primitives::cuboid(Vec3::new(3.0, 0.2, 3.0), 2), 0.0),
        (primitives::plane(2.0, 2.0, 3, 3), 0.0),
        (primitives::sphere(0.8, 64, 32), 0.15),
        (primitives::torus(1.0, 0.3, 64, 48), 0.15),
        (primitives::cylinder(0.5, 2.0, 64, 1), 0.15),
    ]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_small_step_makes_a_small_change(
        shape in 0..6usize,
        side in prop::sample::select(&["closest", "inward", "outward"][..]),
        reach in prop_oneof![Just(0.0), 0.5..2.0f64],
        is_round in any::<bool>(),
        [turn, place, way] in prop::array::uniform3(prop::array::uniform3(-1.0..1.0f64).prop_map(DVec3::from)),
    ) {
        let skin = match is_round {
            true => primitives::sphere(3.0, 64, 32).map_points(|point| point - 3.0 * Vec3::Y),
            false => primitives::plane(6.0, 6.0, 40, 40),
        };
        let (collider, slip) = colliders().into_iter().nth(shape).unwrap();
        let mut node = reaching(&collider, side, reach);
        let mut at = |step: f64| {
            let centre = 0.7 * place + way.normalize_or(DVec3::Y) * STEP * step;
            let matrix = DMat4::from_rotation_translation(DQuat::from_scaled_axis(2.0 * turn), centre);
            quiet(node.set("collider[0].colliderMesh", collider.clone().with_matrix(matrix)).unwrap().deform(&skin))
        };
        // `closest` is asked for the nearest point, wherever that is: only its distance is continuous.
        let (starts, is_nearest) = (points_of(&skin), side == "closest" && reach == 0.0 && shape != 2);
        let change = |before: &[DVec3], after: &[DVec3]| {
            let changes = before.iter().zip(after).zip(&starts).map(|((before, after), start)| {
                let push = before.distance(*start);
                if is_nearest { (after.distance(*start) - push).abs() } else { after.distance(*before) - slip * push }
            });
            changes.fold(0.0, f64::max)
        };
        let mut frames = Vec::from_iter((0..10).map(f64::from).map(|step| (step, at(step))));
        for _ in 0..=HALVINGS {
            let largest = frames.windows(2).max_by(|a, b| change(&a[0].1, &a[1].1).total_cmp(&change(&b[0].1, &b[1].1)));
            frames = largest.unwrap().to_vec();
            let middle = frames[0].0.midpoint(frames[1].0);
            frames.insert(1, (middle, at(middle)));
        }
        let left = change(&frames[0].1, &frames[2].1);
        prop_assert!(left < LEFT, "it jumps by {left} at step {}", frames[0].0);
    }

    #[test]
    fn no_push_is_longer_than_three_depths_and_the_offset(
        shape in prop::sample::select(&[0usize, 1, 3, 4, 5][..]),
        side in prop::sample::select(&["inward", "outward"][..]),
        offset in prop_oneof![Just(0.0), 0.0..0.2f64],
        [turn, place] in prop::array::uniform2(prop::array::uniform3(-1.0..1.0f64).prop_map(DVec3::from)),
    ) {
        let skin = primitives::plane(4.0, 4.0, 12, 12);
        let matrix = DMat4::from_rotation_translation(DQuat::from_scaled_axis(2.0 * turn), 0.7 * place);
        let collider = colliders().into_iter().nth(shape).unwrap().0.with_matrix(matrix);
        let (soup, starts) = (Soup::new(&collider), points_of(&skin));
        let depth = starts.iter().filter(|&&at| soup.winding(at) > 0.5).map(|&at| soup.distance(at)).fold(0.0, f64::max);
        let ends = quiet(reaching(&collider, side, 0.0).set("offset", offset).unwrap().deform(&skin));
        prop_assert!(ends.iter().zip(&starts).all(|(end, start)| end.distance(*start) <= 3.0 * depth + offset + 1e-5));
    }
}
