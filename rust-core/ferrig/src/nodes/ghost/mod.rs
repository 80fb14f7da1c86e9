//! `ferrigGhost`.

mod pose;
mod schedule;
mod store;
mod style;

use self::pose::Subjects;
use self::schedule::{Mode, Stop};
use self::store::{Store, is_same_time};
use self::style::Style;
use crate::geometry::wiring::Outline;
use crate::node::prelude::*;
use crate::node::{Locator, News, Redraw, Viewport};

pub const DECLARATION: Declaration = Declaration::locator::<Ghost>(
    "ferrigGhost",
    "Draws meshes as they are at other frames, without leaving the current one.",
    ATTRIBUTES,
);

choices!(Mode { Relative = "relative", Fixed = "fixed" });

attributes! {
    /// Connect each shape's `worldMesh`.
    IN_MESH: MeshData = "inMesh".array();
    /// Whether the ghosts track the current frame or stay on `frames`.
    MODE: Choice<Mode> = "mode";
    /// In relative mode, the number of ghosts before the current frame.
    COUNT_BEFORE: Int = "countBefore".default(3.0).range(0.0, 100.0);
    /// In relative mode, the number of ghosts after the current frame.
    COUNT_AFTER: Int = "countAfter".default(3.0).range(0.0, 100.0);
    /// In relative mode, the frames between ghosts. It may be a fraction.
    STEP: Number = "step".default(1.0).min(0.01);
    /// In fixed mode, up to 200 frame numbers, which may be fractions.
    FRAMES: Numbers = "frames";
    /// Draws the silhouette as the camera sees it, and open borders.
    DRAW_OUTLINE: Bool = "drawOutline".on();
    /// Draws lit, see-through faces.
    DRAW_FACES: Bool = "drawFaces".on();
    /// Draws every edge.
    DRAW_WIREFRAME: Bool = "drawWireframe";
    /// Draws every vertex.
    DRAW_POINTS: Bool = "drawPoints";
    /// The colour of earlier frames.
    COLOR_BEFORE: Color = "colorBefore".default_xyz(0.1, 0.45, 1.0).min(0.0);
    /// The colour of later frames.
    COLOR_AFTER: Color = "colorAfter".default_xyz(1.0, 0.35, 0.05).min(0.0);
    /// The opacity of the ghost nearest in time.
    NEAR_OPACITY: Number = "nearOpacity".default(0.8).range(0.0, 1.0);
    /// The opacity of the ghost farthest in time.
    FAR_OPACITY: Number = "farOpacity".default(0.2).range(0.0, 1.0);
    /// Multiplies the opacity of faces, so that lines show on them.
    FACE_OPACITY: Number = "faceOpacity".default(0.2).range(0.0, 1.0);
    /// The outline's width in pixels.
    OUTLINE_WIDTH: Number = "outlineWidth".default(2.0).range(1.0, 20.0);
    /// The size of points in pixels.
    POINT_SIZE: Number = "pointSize".default(3.0).range(1.0, 20.0);
    /// The megabytes that sampled frames may take.
    MEMORY_LIMIT: Number = "memoryLimit".default(512.0).min(0.0).setting();
    /// Any change to it discards the sampled frames.
    REVISION: Int = "revision".setting();
}

#[derive(Default)]
struct Ghost {
    /// The time and the `revision` of the last redraw.
    last: Option<(f64, i32)>,
    subjects: Subjects,
    store: Store,
    stops: Vec<Stop>,
    /// One for each part that is drawn.
    outlines: Vec<Outline>,
}

impl Locator for Ghost {
    fn draw(&mut self, node: Scope, redraw: Redraw, viewport: &mut dyn Viewport) -> Result<(), Problem> {
        if self.notice_edits(node, redraw) {
            self.store.clear();
        }
        let style = Style::read(node);
        schedule::plan(node, redraw, &mut self.stops);
        if self.subjects.is_empty() || !style.shows_anything() {
            return Ok(());
        }

        let limit = (node.get(MEMORY_LIMIT) * 1024.0 * 1024.0) as usize;
        let fitting = self.store.make_room(&self.stops, redraw.seconds, self.subjects.bytes(), limit);
        let mut is_complete = fitting == self.stops.len();
        for stop in &self.stops[..fitting] {
            if self.store.get(stop.seconds).is_none() {
                let pose = self.subjects.sample(node, viewport, stop.seconds);
                if !self.store.insert(pose, limit) {
                    is_complete = false;
                    break;
                }
            }
        }
        if !is_complete {
            node.warn(MEMORY_LIMIT, "is too small for every ghost, so the farthest are left out; raise it");
        }

        // The nearest go last, to be blended over the others.
        let poses =
            self.stops[..fitting].iter().rev().filter_map(|stop| Some((stop, self.store.get(stop.seconds)?)));
        for index in poses.clone().filter_map(|(_, pose)| pose.unusable) {
            node.at(IN_MESH, index).warn(IN_MESH, "is not finite on some frames; repair what deforms it");
        }
        let parts = poses.flat_map(|(stop, pose)| pose.parts.iter().map(move |part| (stop, part)));
        style.prepare(
            node.cpu(),
            parts.clone().map(|(_, part)| part),
            redraw.eye.as_vec4(),
            &mut self.outlines,
        );
        for ((stop, part), outline) in parts.zip(&self.outlines) {
            style.draw(part, outline, stop, viewport);
        }
        Ok(())
    }
}

impl Ghost {
    /// Whether the sampled frames may be out of date.
    fn notice_edits(&mut self, node: Scope, redraw: Redraw) -> bool {
        let revision = node.get(REVISION);
        let are_other_meshes = self.subjects.update(node);
        let Some((before, old_revision)) = self.last.replace((redraw.seconds, revision)) else {
            return false;
        };
        if are_other_meshes || revision != old_revision || redraw.news == News::Edited {
            return true;
        }
        if is_same_time(before, redraw.seconds) {
            return redraw.news == News::Changed;
        }
        // An edit can hide behind a change of time. The host has evaluated the current frame
        // anyway, so it checks that frame's sample for free.
        self.store.get(redraw.seconds).is_some_and(|pose| !pose.is_current(node))
    }
}
