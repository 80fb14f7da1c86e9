//! `ferrigRefit`.

mod joints;
mod solved;

use glam::{DAffine3, DMat3, DVec3};

use self::solved::Solved;
use super::matching::matching_mesh;
use super::welding::{Welding, rest_shape};
use crate::deform::UnusablePoints;
use crate::deform::refit::{Body, Kernel, Outside, RigidParts, Warp};
use crate::geometry::{MeshRef, affine, is_usable, try_inverse};
use crate::node::prelude::*;

pub const DECLARATION: Declaration = Declaration::deformer::<Refit>(
    "ferrigRefit",
    "Carries clothes and joints from one body to another of the same topology.",
    ATTRIBUTES,
);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Placement {
    Target,
    Source,
}

choices!(Placement { Target = "target", Source = "source" });
choices!(Kernel { Local = "local", Linear = "linear" });

attributes! {
    /// The body that the clothes fit. Connect its `worldMesh`.
    SOURCE_MESH: MeshData = "sourceMesh";
    /// The new body.
    TARGET_MESH: MeshData = "targetMesh";
    /// Whose transform places the result. With `source`, the new body can stand anywhere.
    PLACEMENT: Choice<Placement> = "placement".setting();
    /// The most vertices of the bodies to sample.
    SAMPLES: Int = "samples".default(3000.0).range(1.0, 8000.0).setting();
    /// `local` carries a bump less far from the skin; `linear` evaluates faster.
    KERNEL: Choice<Kernel> = "kernel".setting();
    /// Passes over the body's fine detail. Try 0.01 to 0.5.
    SMOOTHING: Number = "smoothing".range(0.0, 1000.0).setting();
    /// Pushes whatever was outside the old body out of the new one.
    KEEP_OUTSIDE: Bool = "keepOutside".setting();
    /// The gap that `keepOutside` restores, where the clothes had that much.
    CLEARANCE: Distance = "clearance".default(0.5).min(0.0);
    /// Shells no wider than this keep their shape.
    RIGID_SIZE: Distance = "rigidSize".min(0.0);
    /// Each connected patch that is painted 0 keeps its shape.
    FLEXIBILITY: Paint = "flexibility";
    /// At 1, rigid parts grow and shrink evenly with their surroundings.
    RIGID_GROWTH: Number = "rigidGrowth".range(0.0, 1.0);
    /// The rig's scale, which multiplies every distance.
    GLOBAL_SCALE: Number = "globalScale".default(1.0);
    /// Joints to refit, whatever the envelope.
    JOINT: List = "joint" {
        /// The joint's world matrix in the old body.
        JOINT_MATRIX: Matrix = "jointMatrix";
        /// The world position of its bone's other end.
        JOINT_TIP: Position = "jointTip".setting();
        /// Keeps the joint aimed at that end.
        USE_TIP: Bool = "useTip".setting();
    };
    /// A saved `outBinding`, which spares the solve while the bodies and settings stay the same.
    BINDING: Stored = "binding".hidden();
    /// Fills `outBinding`.
    WRITE_BINDING: Bool = "writeBinding".hidden();
    /// At each joint's index, its world matrix in the new body.
    OUT_JOINT_MATRIX: Matrix = "outJointMatrix".array();
    /// The solved warp, while `writeBinding` is on.
    OUT_BINDING: Stored = "outBinding".hidden();
}

#[derive(Default)]
struct Refit {
    solved: Solved,
    words: Vec<i32>,
    cloth: Cloth,
}

#[derive(Default)]
struct Cloth {
    moved: Vec<DVec3>,
    welding: Welding,
    /// From each twin's leader to its follower, once warped.
    twin_offsets: Vec<DVec3>,
    rigid: RigidParts,
    outside: Outside,
}

/// The two bodies, with the ways from world space into the source's and out of the target's.
struct Bodies<'a> {
    source: MeshRef<'a>,
    target: MeshRef<'a>,
    into: DAffine3,
    back: DAffine3,
}

impl Deformer for Refit {
    fn deform(&mut self, node: Scope, geometry: &mut Geometry) -> Result<(), Problem> {
        let Some(bodies) = bodies(node)? else {
            joints::write(node, None);
            node.set(OUT_BINDING, &[]);
            return Ok(());
        };
        let (warp, key) = self.solved.update(node, bodies.source.points, bodies.target.points)?;
        self.words.clear();
        if node.get(WRITE_BINDING) {
            warp.encode(key, &mut self.words);
        }
        node.set(OUT_BINDING, &self.words);
        joints::write(node, Some((warp, bodies.into, bodies.back)));
        if geometry.weights.envelope == 0.0 {
            Ok(())
        } else {
            self.cloth.refit(node, warp, &bodies, geometry)
        }
    }
}

/// `None` until both are connected, or while the source is scaled to zero.
fn bodies(node: Scope<'_>) -> Result<Option<Bodies<'_>>, Problem> {
    let Some(source) = node.get(SOURCE_MESH) else { return Ok(None) };
    let Some(target) = matching_mesh(node, TARGET_MESH, &source.topology)? else { return Ok(None) };
    let back = affine(if node.get(PLACEMENT) == Placement::Source { source.matrix } else { target.matrix });
    Ok(try_inverse(affine(source.matrix)).map(|into| Bodies { source, target, into, back }))
}

impl Cloth {
    fn refit(
        &mut self,
        node: Scope,
        warp: &Warp,
        bodies: &Bodies,
        geometry: &mut Geometry,
    ) -> Result<(), Problem> {
        let world = affine(geometry.matrix);
        let Some(from_world) = try_inverse(world) else { return Ok(()) };
        let (into, back) = (bodies.into * world, from_world * bodies.back);
        let (cpu, scale) = (node.cpu(), node.get(GLOBAL_SCALE).abs());
        self.moved.clear();
        self.moved.extend(geometry.points.iter().map(|point| point.truncate()));
        warp.apply(cpu, into, &mut self.moved, back);
        if !self.moved.iter().all(|&point| is_usable(point)) {
            return Err(node.problem(INPUT_GEOMETRY, UnusablePoints));
        }

        let (flexible, largest) =
            (node.paint(FLEXIBILITY)?, scale * node.get(RIGID_SIZE) / size_of(world.matrix3));
        let has_rigid_parts = flexible.is_some() || largest > 0.0;
        let into_target = try_inverse(back).filter(|_| node.get(KEEP_OUTSIDE));
        let mesh = (has_rigid_parts || into_target.is_some()).then(|| node.get(INPUT_GEOMETRY)).flatten();
        let mut weld = None;
        if let Some(mesh) = mesh.filter(|mesh| mesh.points.len() == self.moved.len()) {
            let (attr, rest) = rest_shape(node, &mesh);
            weld = Some(self.welding.weld(node, attr, &rest)?);
        }
        if let Some(weld) = weld.filter(|_| has_rigid_parts) {
            let twins = weld.twins().iter().map(|twin| (twin.leader as usize, twin.follower as usize));
            self.twin_offsets.clear();
            self.twin_offsets
                .extend(twins.clone().map(|(leader, follower)| self.moved[follower] - self.moved[leader]));
            let overall = back.matrix3 * warp.linear_part() * into.matrix3;
            self.rigid.update(weld.topology(), geometry.points, flexible, largest);
            self.rigid.restore(geometry.points, &mut self.moved, node.get(RIGID_GROWTH), overall);
            for ((leader, follower), offset) in twins.zip(&self.twin_offsets) {
                self.moved[follower] = self.moved[leader] + offset;
            }
        }
        if let Some(into_target) = into_target {
            let clearance = scale * node.get(CLEARANCE) / size_of(bodies.back.matrix3);
            let source = Body { mesh: &bodies.source, into };
            self.outside.measure(cpu, source, geometry.points, size_of(warp.linear_part()), clearance);
            let cloth = weld.map(|weld| (&**weld.topology(), has_rigid_parts.then_some(&self.rigid)));
            self.outside.push_welded(
                cpu,
                Body { mesh: &bodies.target, into: into_target },
                &mut self.moved,
                cloth,
                weld,
            );
        }

        for (vertex, (point, moved)) in geometry.points.iter_mut().zip(&self.moved).enumerate() {
            let weight = geometry.weights.at(vertex);
            if weight != 0.0 {
                *point = point.truncate().lerp(*moved, weight).extend(point.w);
            }
        }
        Ok(())
    }
}

/// The even scale that changes volume as much.
fn size_of(axes: DMat3) -> f64 {
    axes.determinant().abs().cbrt()
}
