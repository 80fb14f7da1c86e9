use std::sync::Arc;

use ferrig::Cpu;
use ferrig::geometry::{Mesh, primitives};
use ferrig::glam::{DMat4, DVec3, Vec3};
use ferrig::node::MemoryNode;

use crate::collision::{ball, collision};
use crate::support::*;

pub fn reaching(collider: &Mesh, side: &str, reach: f64) -> MemoryNode {
    let mut node = collision(collider, side);
    node.set("reach", reach).unwrap();
    node
}

#[test]
fn a_ball_presses_up_to_the_reach_and_then_fades() {
    let skin = primitives::plane(8.0, 8.0, 40, 40);
    for (side, sign) in [("inward", -1.0), ("outward", 1.0)] {
        let depth = |bottom: f64| {
            let collider = ball(0.5, [0.0, sign * (bottom - 0.5), 0.0]);
            sign * quiet(reaching(&collider, side, 3.0).deform(&skin))[41 * 20 + 20].y
        };
        for bottom in [0.2, 0.9, 1.5, 3.0] {
            assert!((depth(bottom) - bottom).abs() < 1e-3, "{side} at {bottom}: {}", depth(bottom));
        }
        assert!((0.5..2.9).contains(&depth(4.2)) && depth(5.5) == 0.0 && depth(-0.1) == 0.0);
    }
}

/// Beside a wall the skin hangs at a slope of 2, from 0.85 of an edge out.
#[test]
fn the_drape_beside_a_box_is_that_of_a_plain_reference_at_every_width() {
    let skin = primitives::plane(6.0, 6.0, 30, 30);
    let collider = primitives::cuboid(Vec3::splat(2.0), 1)
        .with_matrix(DMat4::from_translation(DVec3::new(0.03, 0.1, 0.05)));
    let drape = |at: &DVec3| {
        let beside = (DVec3::new(at.x - 0.03, 0.0, at.z - 0.05).abs() - 1.0).max(DVec3::ZERO).length();
        at.with_y(-(0.9 - 2.0 * (beside - 0.85 * 0.2)).clamp(0.0, 0.9))
    };
    let (expected, mut node) =
        (Vec::from_iter(points_of(&skin).iter().map(drape)), reaching(&collider, "inward", 3.0));
    for cpu in Cpu::every_width() {
        node.cpu = Arc::new(cpu);
        assert_near(&quiet(node.deform(&skin)), &expected, 1e-3);
    }
}

#[test]
fn a_ball_that_is_smaller_than_a_face_is_not_buried() {
    let (skin, collider) = (primitives::plane(4.0, 4.0, 2, 2), ball(0.2, [1.0, -0.3, 1.0]));
    assert_eq!(quiet(collision(&collider, "inward").deform(&skin)), points_of(&skin));
    let corners = points_of(&skin).into_iter().map(|at| at.x >= 0.0 && at.z >= 0.0);
    for (end, is_corner) in quiet(reaching(&collider, "inward", 1.0).deform(&skin)).iter().zip(corners) {
        assert!((end.y - if is_corner { -0.5 } else { 0.0 }).abs() < 0.01, "{end}");
    }
}

#[test]
fn the_far_side_of_a_limb_is_never_dented() {
    let limb = primitives::cylinder(2.0, 12.0, 32, 36);
    let slab = primitives::cuboid(Vec3::new(0.2, 4.0, 9.0), 1);
    for depth in [0.3, 0.8, 1.3] {
        let at = |half: f64| DMat4::from_translation(DVec3::X * (2.0 - depth + half));
        for collider in [
            ball(0.4, [0.0; 3]).with_matrix(at(0.4)),
            ball(3.0, [0.0; 3]).with_matrix(at(3.0)),
            slab.clone().with_matrix(at(0.1)),
        ] {
            let points = quiet(reaching(&collider, "inward", 10.0).deform(&limb));
            let moves =
                || points.iter().zip(points_of(&limb)).map(|(end, start)| (start.x, end.distance(start)));
            let farthest = moves().map(|(_, travel)| travel).fold(0.0, f64::max);
            assert!(farthest > 0.95 * depth, "{farthest} at a depth of {depth}");
            assert!(moves().all(|(x, travel)| x > -0.5 || travel == 0.0), "at a depth of {depth}");
        }
    }
}

#[test]
fn it_is_the_same_under_any_root_and_on_any_threads_and_keeps_to_its_weights() {
    let (skin, collider) = (primitives::sphere(2.0, 120, 60), ball(0.4, [0.31, 0.52, 1.3]));
    let mut node = reaching(&collider, "inward", 1.5);
    let expected = quiet(node.deform(&skin));
    node.cpu = Arc::new(Cpu::new(3));
    assert!(quiet(node.deform(&skin)) == expected && expected != points_of(&skin));
    for (root, scale) in roots() {
        node.set("collider[0].colliderMesh", collider.clone().with_matrix(root * collider.matrix)).unwrap();
        node.set("globalScale", scale).unwrap();
        assert_near(&quiet(node.deform(&skin.clone().with_matrix(root))), &expected, 1e-4);
    }
    let mut node = reaching(&collider, "inward", 1.5);
    node.weights = Some(vec![0.0; skin.points.len()]);
    assert_eq!(quiet(node.deform(&skin)), points_of(&skin));
}
