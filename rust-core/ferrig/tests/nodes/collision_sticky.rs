use ferrig::Cpu;
use ferrig::deform::Weights;
use ferrig::deform::collision::{Settings, Skin, Solver, Sticky};
use ferrig::geometry::{Mesh, primitives};
use ferrig::glam::{DMat4, DVec3, Vec3};
use ferrig::node::{MemoryNode, Value};

use crate::collision::{ball, collision};
use crate::collision_bulge::{assert_outside, volume};
use crate::support::*;

const AWAY: f64 = 9.0;

struct Shot {
    node: MemoryNode,
    skin: Mesh,
}

impl Shot {
    fn new(recovery: f64) -> Self {
        let mut node = collision(&ball(1.0, [0.0, AWAY, 0.0]), "inward");
        node.set("sticky", true).unwrap().set("recovery", recovery).unwrap();
        Self { node, skin: primitives::plane(4.0, 4.0, 20, 20) }
    }

    fn with_ball_at(&mut self, seconds: f64, centre: [f64; 3]) -> Vec<DVec3> {
        self.node.set("time", seconds).unwrap().set("collider[0].colliderMesh", ball(1.0, centre)).unwrap();
        quiet(self.node.deform(&self.skin))
    }

    /// The depth of the middle vertex with the ball over it.
    fn depth(&mut self, seconds: f64, height: f64) -> f64 {
        let depth = -self.with_ball_at(seconds, [0.0, height, 0.0])[21 * 10 + 10].y;
        (depth * 100.0).round() / 100.0
    }

    fn state(&self) -> Vec<i32> {
        let Ok(Some(Value::Stored(words))) = self.node.get("outState[0]") else { panic!("no state") };
        words
    }
}

#[test]
fn a_vertex_keeps_its_deepest_dent() {
    let mut shot = Shot::new(0.0);
    let depths = [(1.0, 0.8), (2.0, 0.6), (3.0, 0.9), (99.0, AWAY), (100.0, 0.5)];
    assert_eq!(depths.map(|(time, height)| shot.depth(time, height)), [0.2, 0.4, 0.4, 0.4, 0.5]);
}

#[test]
fn recovery_is_a_half_life_at_any_frame_rate_and_over_skipped_frames() {
    for fps in [1, 24, 60] {
        let mut shot = Shot::new(0.5);
        let pressed = shot.with_ball_at(1.0, [0.0, 0.6, 0.0]);
        let frames = (1..=fps)
            .map(|frame| shot.with_ball_at(1.0 + f64::from(frame) / f64::from(fps), [0.0, AWAY, 0.0]));
        let last = frames.last().unwrap();
        let expected: Vec<_> =
            points_of(&shot.skin).iter().zip(pressed).map(|(rest, at)| rest.lerp(at, 0.25)).collect();
        assert_near(&last, &expected, 1e-4);
        assert_eq!(shot.with_ball_at(60.0, [0.0, AWAY, 0.0]), points_of(&shot.skin));
    }
}

#[test]
fn a_frame_evaluated_again_starts_from_the_same_past() {
    let mut shot = Shot::new(1.0);
    shot.node.set("bulge", 1.0).unwrap();
    shot.depth(1.0, 0.6);
    let (first, state) = (shot.with_ball_at(2.0, [0.5, 0.8, 0.0]), shot.state());
    // Dragging the collider about within a frame leaves no marks.
    shot.depth(2.0, 0.1);
    assert!(shot.with_ball_at(2.0, [0.5, 0.8, 0.0]) == first && shot.state() == state);
}

#[test]
fn the_start_time_and_scrubbing_back_clear_it() {
    let mut shot = Shot::new(0.0);
    shot.node.set("startTime", 2.0).unwrap();
    assert_eq!([shot.depth(1.0, 0.5), shot.depth(2.0, 0.6), shot.depth(3.0, AWAY)], [0.5, 0.4, 0.0]);
    assert_eq!([shot.depth(4.0, 0.7), shot.depth(5.0, AWAY), shot.depth(6.0, 0.5)], [0.3, 0.3, 0.5]);
    // One step back is still known; two are not.
    assert_eq!([shot.depth(5.0, AWAY), shot.depth(4.5, AWAY), shot.depth(7.0, AWAY)], [0.3, 0.0, 0.0]);
    assert_eq!([shot.depth(8.0, 0.7), shot.depth(2.0, AWAY)], [0.3, 0.0]);
    assert_eq!(shot.state(), [0; 0]);
}

#[test]
fn switched_off_it_keeps_nothing_but_the_envelope_only_hides_it() {
    let mut shot = Shot::new(0.0);
    shot.node.envelope = 0.0;
    assert_eq!(shot.depth(1.0, 0.6), 0.0);
    shot.node.envelope = 0.5;
    assert_eq!(shot.depth(2.0, AWAY), 0.2);
    shot.node.set("sticky", false).unwrap();
    assert_eq!((shot.depth(3.0, AWAY), shot.state()), (0.0, vec![]));
}

#[test]
fn dents_travel_and_turn_with_the_skin() {
    let mut shot = Shot::new(0.0);
    shot.node.set("bulge", 1.0).unwrap();
    shot.with_ball_at(1.0, [0.1, 0.6, 0.0]);
    let pressed = shot.with_ball_at(1.5, [0.0, AWAY, 0.0]);
    assert!(pressed.iter().any(|point| point.y < -0.35));
    let motion = DMat4::from_translation(DVec3::new(3.0, -2.0, 1.0))
        * DMat4::from_axis_angle(DVec3::ONE.normalize(), 2.0);
    shot.skin = shot.skin.map_points(|point| motion.as_mat4().transform_point3(point));
    let expected: Vec<_> = pressed.iter().map(|&point| motion.transform_point3(point)).collect();
    assert_near(&shot.with_ball_at(2.0, [0.0, AWAY, 0.0]), &expected, 1e-4);
}

#[test]
fn a_footprint_keeps_its_bulge_and_a_furrow_stays_outside_its_plough() {
    let mut shot = Shot::new(0.0);
    shot.skin = primitives::sphere(3.0, 60, 30);
    shot.node.set("bulge", 1.0).unwrap();
    for (frame, z) in (1..).zip([3.9, 3.7, 3.5, 3.3, 3.5, 3.8]) {
        shot.with_ball_at(frame.into(), [0.0, 0.0, z]);
    }
    let print = shot.with_ball_at(7.0, [0.0, 0.0, AWAY]);
    let dent = quiet(collision(&ball(1.0, [0.0, 0.0, 3.3]), "inward").deform(&shot.skin));
    let [rest, print, dent] = [points_of(&shot.skin), print, dent].map(|points| volume(&shot.skin, &points));
    assert!((print - rest).abs() < 0.1 * (rest - dent), "{print} against {rest} and {dent}");
    for step in (0..5).map(f64::from) {
        let centre = [0.3 * step, 0.1, 3.5];
        let points = shot.with_ball_at(8.0 + step, centre);
        assert_outside(&shot.skin, &points, &ball(1.0, centre), 0.0);
    }
}

#[test]
fn a_new_topology_forgets_the_dents() {
    let mut shot = Shot::new(0.0);
    shot.depth(1.0, 0.6);
    shot.skin = primitives::plane(4.0, 4.0, 6, 62);
    assert_eq!(shot.with_ball_at(2.0, [0.0, AWAY, 0.0]), points_of(&shot.skin));
}

#[test]
fn version_one_of_the_state_is_read_and_damage_counts_as_empty() {
    let points = mesh_of(vec![Vec3::ZERO; 3], &[]).point_buffer();
    let moves = |previous: &[i32]| {
        let sticky = Sticky { time: 3.0, start_time: 0.0, half_life: 1.0, previous, state: &mut Vec::new() };
        let skin = Skin { points: &points, topology: None, weights: Weights::FULL };
        let (mut solver, settings) =
            (Solver::default(), Settings { sticky: Some(sticky), ..Settings::default() });
        let dents = solver.solve(&Cpu::new(1), skin, &mut [], settings).unwrap();
        dents.iter().map(|dent| (dent.vertex, dent.position)).collect::<Vec<_>>()
    };
    // At two seconds, vertex 1 of 3 was moved by (0, -2, 0).
    let frozen = [1, 3, 0, 0, 0, 0x3FF0_0000, 0, 0x4000_0000, 0, 1, 0, -0x4000_0000, 0, 0];
    assert_eq!(moves(&frozen), [(1, DVec3::NEG_Y)]);
    assert_eq!(moves(&frozen[..13]), []);
    for (at, word) in [(0, 3), (0, 2), (1, 4), (8, i32::MAX), (9, 3), (9, -1), (11, 0x7FC0_0000)] {
        let mut damaged = frozen;
        damaged[at] = word;
        assert_eq!(moves(&damaged), [], "word {at}");
    }
}

/// How far the line along X is from the bottom of a furrow, after `step` has played a fast frame.
fn furrow_error(step: impl Fn(&mut Shot, f64, f64) -> Vec<DVec3>) -> f64 {
    let mut shot = Shot::new(0.0);
    step(&mut shot, 1.0, -1.5);
    let (points, again) = (step(&mut shot, 2.0, 1.5), step(&mut shot, 2.0, 1.5));
    assert_eq!(points, again);
    points[21 * 10..][3..18].iter().map(|point| (point.y + 0.4).abs()).fold(0.0, f64::max)
}

#[test]
fn a_fast_collider_ploughs_a_furrow_whichever_of_the_two_moves() {
    let ball_moves = furrow_error(|shot, time, x| shot.with_ball_at(time, [x, 0.6, 0.0]));
    let skin_moves = furrow_error(|shot, time, x| {
        let still = Shot::new(0.0).skin;
        shot.skin.points = still.points.iter().map(|point| point - x as f32 * Vec3::X).collect();
        shot.with_ball_at(time, [0.0, 0.6, 0.0])
    });
    // The ball's facets, and the gaps between its poses, each cost up to 0.025. Two dents would be off by 0.4.
    assert!(ball_moves < 0.05 && skin_moves < 0.05, "off by {ball_moves} and {skin_moves}");
}

#[test]
fn a_collider_that_rides_on_a_fast_skin_leaves_no_furrow() {
    let mut shot = Shot::new(0.0);
    let pressed = shot.with_ball_at(1.0, [0.1, 0.6, 0.0]);
    shot.skin = shot.skin.map_points(|point| point + 2.0 * Vec3::X);
    let expected: Vec<_> = pressed.iter().map(|point| point + 2.0 * DVec3::X).collect();
    assert_near(&shot.with_ball_at(2.0, [2.1, 0.6, 0.0]), &expected, 1e-4);
}
