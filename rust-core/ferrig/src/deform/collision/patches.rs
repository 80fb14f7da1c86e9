//! Chooses the direction in which each vertex leaves, one patch of contact at a time.
//!
//! A shallow contact looks best with every vertex at its nearest point. As a collider sinks, the
//! nearest points swing sideways and then to its far side, so the patch turns toward one shared
//! direction: its mean normal, along which paths cannot cross as bumpy normals would.
//! Vertices near the rim keep to the wall beside them, so that the rim does not follow the mesh's
//! edges in steps.

use glam::{DVec4, Vec3, Vec3A};

use super::escape::Touch;
use super::{Collider, Side, Skin, in_chunks};
use crate::Cpu;
use crate::geometry::{Rings, Topology, smoothstep};

/// A patch turns as the mean cosine between its nearest ways out and its side falls through these.
const PATCH_TURNS: [f64; 2] = [0.8, 0.5];
/// A single vertex turns as its own cosine falls through these, whatever its patch does.
const VERTEX_TURNS: [f64; 2] = [0.3, 0.0];
/// A vertex turns fully once it is this deep, as a share of its patch's greatest depth.
const RIM_DEPTH: f64 = 0.35;
/// The length of a patch's mean unit normal, from wrapped around a limb to nearly flat.
const FLATTENS: [f64; 2] = [0.3, 0.6];
/// A patch keeps its own normals as they fit its ways out this much better than its mean one does:
/// a strap half way around a limb.
const WRAPS: [f64; 2] = [0.05, 0.2];

const UNTOUCHED: u32 = u32::MAX;

#[derive(Debug, Default, Clone, Copy)]
pub struct Heading {
    /// The unit direction of the chosen side.
    pub direction: Vec3,
    /// From 0, to leave by the nearest point, to 1, to leave along `direction`.
    pub turn: f32,
    /// A longer way would turn the skin inside out.
    pub limit: f32,
}

#[derive(Debug, Default)]
pub struct Patches {
    headings: Vec<Heading>,
    floods: Floods,
}

#[derive(Debug, Default)]
struct Floods {
    /// For inside vertices not yet in a patch, the number of their touch.
    waiting: Vec<u32>,
    /// The touches of each patch in turn, and where each patch ends.
    members: Vec<u32>,
    ends: Vec<usize>,
    vertices: Vec<u32>,
}

impl Patches {
    /// One heading for each touch, in the collider's test space.
    pub fn headings(
        &mut self,
        cpu: &Cpu,
        skin: Skin,
        topology: &Topology,
        collider: &Collider,
        side: Side,
        touches: &[Touch],
    ) -> &[Heading] {
        let sign = if side == Side::Inward { -1.0 } else { 1.0 };
        let turn_normal = collider.to_skin.matrix3.transpose() * sign;
        let (Self { headings, floods }, rings) = (self, topology.rings());
        headings.resize(touches.len(), Heading::default());
        let find_normals = || {
            in_chunks(
                cpu,
                headings,
                15.0,
                #[inline(always)]
                |first, headings| {
                    for (heading, touch) in
                        headings.iter_mut().zip(&touches[first..]).filter(|pair| pair.1.inside)
                    {
                        let normal = rings.area_vector(touch.vertex, |at| skin.float_point(at));
                        heading.direction = (turn_normal * normal.as_dvec3())
                            .normalize_or(touch.way_out.as_dvec3())
                            .as_vec3();
                    }
                },
            )
        };
        cpu.join(25.0 * touches.len() as f64, || floods.run(rings, skin.points.len(), touches), find_normals);
        let mut start = 0;
        for &end in &floods.ends {
            aim(&floods.members[std::mem::replace(&mut start, end)..end], touches, headings, side);
        }
        headings
    }
}

impl Floods {
    /// Sorts the inside touches into patches that edges join.
    fn run(&mut self, rings: Rings, vertex_count: usize, touches: &[Touch]) {
        let Self { waiting, members, ends, vertices } = self;
        waiting.resize(vertex_count, UNTOUCHED);
        for (touch, index) in touches.iter().zip(0..).filter(|(touch, _)| touch.inside) {
            waiting[touch.vertex as usize] = index;
        }
        ends.clear();
        members.resize(touches.len() + 1, 0);
        vertices.resize(touches.len() + 1, 0);
        let (mut count, mut next) = (0, 0);
        for touch in touches {
            if waiting[touch.vertex as usize] == UNTOUCHED {
                continue;
            }
            let mut around = std::slice::from_ref(&touch.vertex);
            loop {
                // Each is written down, and kept only if it waited: a branch would be mispredicted.
                for &vertex in around {
                    let touch = std::mem::replace(&mut waiting[vertex as usize], UNTOUCHED);
                    (members[count], vertices[count]) = (touch, vertex);
                    count += usize::from(touch != UNTOUCHED);
                }
                if next == count {
                    break;
                }
                around = rings.neighbours(vertices[next]);
                next += 1;
            }
            ends.push(count);
        }
    }
}

fn aim(members: &[u32], touches: &[Touch], headings: &mut [Heading], side: Side) {
    let wide = |vector: Vec3| Vec3A::from(vector).extend(0.0).as_dvec4();
    let share = (members.len() as f64).recip();
    let (mut mean, mut centre) = (DVec4::ZERO, DVec4::ZERO);
    for &member in members {
        mean += wide(headings[member as usize].direction);
        centre += wide(touches[member as usize].start);
    }
    let (mean, centre) = ((mean * share).truncate(), (centre * share).truncate().as_vec3());
    let shared = mean.normalize_or_zero().as_vec3();
    let (mut own_fit, mut depth, mut radius, mut deepest) = (0.0, f64::MIN_POSITIVE, 0.0, f32::MIN_POSITIVE);
    for &member in members {
        let (touch, direction) = (&touches[member as usize], headings[member as usize].direction);
        own_fit += f64::from(
            touch.distance * (touch.way_out.dot(direction).abs() - touch.way_out.dot(shared).abs()),
        );
        radius += f64::from((centre - touch.start).dot(direction)) * share;
        depth += f64::from(touch.distance);
        deepest = if touch.distance > deepest { touch.distance } else { deepest };
    }
    let flatness = smoothstep(FLATTENS[0], FLATTENS[1], mean.length());
    let sharing = (flatness * smoothstep(WRAPS[1], WRAPS[0], own_fit / depth)) as f32;

    let mut along = 0.0;
    for &member in members {
        let (touch, direction) = (&touches[member as usize], &mut headings[member as usize].direction);
        *direction =
            if sharing == 1.0 { shared } else { direction.lerp(shared, sharing).normalize_or(shared) };
        along += f64::from(touch.distance * touch.way_out.dot(*direction));
    }
    let turn = smoothstep(PATCH_TURNS[0], PATCH_TURNS[1], along / depth);
    // Skin that is squeezed from all around cannot go in past its own middle.
    let squeezed = side == Side::Inward && radius > 0.0 && flatness < 1.0;
    let limit = if squeezed { (radius / (1.0 - flatness)) as f32 } else { f32::INFINITY };
    for &member in members {
        let (touch, heading) = (&touches[member as usize], &mut headings[member as usize]);
        let cosine = f64::from(touch.way_out.dot(heading.direction));
        (heading.turn, heading.limit) = (0.0, limit);
        if turn > 0.0 || cosine < VERTEX_TURNS[0] {
            let inset = smoothstep(0.0, RIM_DEPTH, f64::from(touch.distance / deepest));
            heading.turn = (inset * turn.max(smoothstep(VERTEX_TURNS[0], VERTEX_TURNS[1], cosine))) as f32;
        }
    }
}
