//! `ferrigStretchCompress`.

use glam::{Vec3, Vec4};

use super::matching::{input_mesh, matching_mesh};
use super::watch::PointWatch;
use crate::deform::stretch::{Job, Measure, Response, Stretch, Transfer};
use crate::geometry::Topology;
use crate::node::prelude::*;

pub const DECLARATION: Declaration = Declaration::deformer::<StretchCompress>(
    "ferrigStretchCompress",
    "Fades sculpted shapes in wherever the surface stretches or compresses.",
    ATTRIBUTES,
)
.editing_meshes();

choices!(Measure { Area = "area", Strain = "strain" });
choices!(Transfer { Normal = "normal", Frame = "frame" });

attributes! {
    /// The shape that counts as unstretched; the original geometry if nothing is connected.
    REST_MESH: MeshData = "restMesh";
    /// The rest shape, sculpted as it should look when stretched.
    STRETCH_MESH: MeshData = "stretchMesh";
    /// The rest shape, sculpted as it should look when compressed.
    COMPRESS_MESH: MeshData = "compressMesh";
    /// Multiplies the stretch sculpt.
    STRETCH_WEIGHT: Number = "stretchWeight".default(1.0);
    /// Multiplies the compress sculpt.
    COMPRESS_WEIGHT: Number = "compressWeight".default(1.0);
    /// Where stretch counts.
    STRETCH_PAINT: Paint = "stretchPaint";
    /// Where compression counts.
    COMPRESS_PAINT: Paint = "compressPaint";
    /// What is compared with the rest shape: the area around a vertex, or lengths in every direction.
    MEASURE: Choice<Measure> = "measure".setting();
    /// The ratio at which stretch reaches 1.
    FULL_STRETCH: Number = "fullStretch".default(2.0).min(1.001);
    /// The ratio at which compression reaches 1.
    FULL_COMPRESS: Number = "fullCompress".default(0.5).range(0.0, 0.999);
    /// How many times the measure is averaged with its neighbours.
    SMOOTH_ITERATIONS: Int = "smoothIterations".range(0.0, 100.0).setting();
    /// What is taken from a sculpt: its height along the normal, or its whole offset.
    TRANSFER: Choice<Transfer> = "transfer".setting();
    /// The thickness of a layer of flesh that keeps its volume, in world space. It needs no sculpt.
    INFLATE: Distance = "inflate";
    /// The rig's scale, which does not count as stretch.
    GLOBAL_SCALE: Number = "globalScale".default(1.0);
    /// The world scale of the mesh's transform while `globalScale` is 1.
    REST_SCALE: Number = "restScale".default(1.0).per_geometry().setting();
    /// If named, a colour set that gets the stretch as red and the compression as green.
    COLOR_SET: Text = "colorSet";
    /// For each vertex, from 0 to 1, times the paint maps.
    OUT_STRETCH: Numbers = "outStretch".per_geometry();
    /// For each vertex, from 0 to 1, times the paint maps.
    OUT_COMPRESS: Numbers = "outCompress".per_geometry();
}

#[derive(Default)]
struct StretchCompress {
    stretch: Stretch,
    rest: PointWatch,
    sculpts: [PointWatch; 2],
    colors: Vec<Vec4>,
}

impl Deformer for StretchCompress {
    fn deform(&mut self, node: Scope, geometry: &mut Geometry) -> Result<(), Problem> {
        let mesh = input_mesh(node, geometry)?;
        let rest = self.rest(node, &mesh.topology)?;
        let is_on = geometry.weights.envelope != 0.0;
        let responses =
            [self.response(node, 0, &mesh.topology, is_on)?, self.response(node, 1, &mesh.topology, is_on)?];
        let to_object = geometry.object_length(node.get(GLOBAL_SCALE));
        let scale = to_object * node.get(REST_SCALE).abs();
        let mut job = Job {
            topology: &mesh.topology,
            rest,
            posed: mesh.points,
            scale,
            measure: node.get(MEASURE),
            smooth_iterations: node.get(SMOOTH_ITERATIONS) as u8,
            transfer: node.get(TRANSFER),
            responses,
            inflate: node.get(INFLATE) * to_object,
            weights: geometry.weights,
        };
        if !(1e-12..1e12).contains(&scale) {
            // A rig that is scaled to nothing counts as at rest.
            job = Job { posed: rest, scale: 1.0, inflate: 0.0, ..job };
        }
        let amounts = self.stretch.apply(node.cpu(), &job, geometry.points);
        let [stretch, compress] = amounts.map_err(|error| node.problem(INPUT_GEOMETRY, error))?;

        let color_set = node.get(COLOR_SET);
        if !color_set.is_empty() {
            let color = |(&red, &green): (&f64, &f64)| Vec4::new(red as f32, green as f32, 0.0, 1.0);
            self.colors.clear();
            self.colors.extend(stretch.iter().zip(compress).map(color));
            node.write_colors(color_set, &self.colors);
        }
        for ((attr, amounts), response) in
            [OUT_STRETCH, OUT_COMPRESS].into_iter().zip(self.stretch.amounts()).zip(responses)
        {
            // Each map is usable, so only the product of two can be too large.
            if response.paint.is_some() && job.weights.map.is_some() {
                node.set(attr, amounts);
            } else {
                node.hand_over(attr, amounts);
            }
        }
        Ok(())
    }

    fn checks_its_points(&self) -> bool {
        true
    }
}

impl StretchCompress {
    fn rest<'a>(&mut self, node: Scope<'a>, topology: &Topology) -> Result<&'a [Vec3], Problem> {
        for attr in [REST_MESH, ORIGINAL_GEOMETRY] {
            let Some(rest) = matching_mesh(node, attr, topology)? else { continue };
            if self.rest.has_changed(node, attr, rest.points)? {
                self.stretch.forget_rest();
            }
            return Ok(rest.points);
        }
        Err(node.problem(REST_MESH, "is not connected, and nor is originalGeometry; connect either"))
    }

    /// A sculpt that would have no effect is not evaluated.
    fn response<'a>(
        &mut self,
        node: Scope<'a>,
        side: usize,
        topology: &Topology,
        is_on: bool,
    ) -> Result<Response<'a>, Problem> {
        let (attr, weight, paint, full) = [
            (STRETCH_MESH, STRETCH_WEIGHT, STRETCH_PAINT, FULL_STRETCH),
            (COMPRESS_MESH, COMPRESS_WEIGHT, COMPRESS_PAINT, FULL_COMPRESS),
        ][side];
        let weight = node.get(weight);
        let sculpt = if is_on && weight != 0.0 { matching_mesh(node, attr, topology)? } else { None };
        let sculpt = sculpt.map(|sculpt| sculpt.points);
        if let Some(points) = sculpt
            && self.sculpts[side].has_changed(node, attr, points)?
        {
            self.stretch.forget_sculpt(side);
        }
        Ok(Response { full: node.get(full), sculpt, weight, paint: node.paint(paint)? })
    }
}
