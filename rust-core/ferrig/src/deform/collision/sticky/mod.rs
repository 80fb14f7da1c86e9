//! Keeps each vertex's deepest dent, and lets it fade.
//!
//! The state is a list of words: a header, then the marks from which the last frame was computed,
//! then that frame's own. Keeping both lets a frame be evaluated again from the same beginning.

mod combine;

use bytemuck::{Pod, Zeroable, cast_slice};
use fearless_simd::dispatch;
use glam::{Vec3, Vec3A};

use self::combine::combine;
use super::{Dents, Skin};
use crate::Cpu;

const VERSION: i32 = 1;

/// In seconds, far below any sub-frame.
const SAME_TIME: f64 = 1e-7;

#[derive(Debug)]
pub struct Sticky<'a> {
    /// In seconds, as are the next two.
    pub time: f64,
    pub start_time: f64,
    /// 0 for never.
    pub half_life: f64,
    /// What the last evaluation left. One that is damaged, or is for another mesh, counts as empty.
    pub previous: &'a [i32],
    /// Receives what this evaluation leaves.
    pub state: &'a mut Vec<i32>,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
struct Header {
    version: i32,
    vertex_count: u32,
    fingerprint: u64,
    /// Of the earlier marks and the later ones.
    times: [f64; 2],
    earlier_count: u32,
}

#[derive(Debug, Default, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Mark {
    vertex: u32,
    /// In the frame of the skin at the vertex.
    dent: Vec3,
    swelling: f32,
}

const MARK_WORDS: usize = size_of::<Mark>() / 4;

#[derive(Debug, Default)]
pub struct Memory {
    /// By slot.
    marks: Vec<Mark>,
}

impl Memory {
    /// `normals` holds, by slot, any that are already known; others are zero or missing.
    pub fn run(&mut self, cpu: &Cpu, skin: Skin, normals: &[Vec3A], sticky: Sticky, dents: &mut Dents) {
        let Sticky { time, start_time, half_life, previous, state } = sticky;
        state.clear();
        if time <= start_time + SAME_TIME {
            return;
        }
        let mut header = Header {
            version: VERSION,
            vertex_count: skin.points.len() as u32,
            fingerprint: skin.topology.map_or(0, |topology| topology.fingerprint()),
            times: [time; 2],
            earlier_count: 0,
        };
        let past = recall(previous, &header, time).filter(|past| past.0 > start_time + SAME_TIME);
        let (then, marks) = past.unwrap_or((time, &[]));
        (header.times[0], header.earlier_count) = (then, marks.len() as u32);
        let fade = if half_life > 0.0 { ((then - time).min(0.0) / half_life).exp2() as f32 } else { 1.0 };

        self.marks.clear();
        self.marks.resize(dents.len(), Mark::default());
        for mark in marks.iter().filter(|mark| skin.weights.at(mark.vertex as usize) != 0.0) {
            let faded = Mark { dent: mark.dent * fade, swelling: mark.swelling * fade, ..*mark };
            match self.marks.get_mut(dents.include(skin.points, mark.vertex)) {
                Some(known) => *known = faded,
                None => self.marks.push(faded),
            }
        }
        let rings = skin.topology.filter(|_| !dents.is_empty()).map(|topology| topology.rings());
        cpu.zip_chunks((dents, &mut self.marks), 512, 20.0, |first, dents, marks| {
            let normals = normals.get(first..).unwrap_or_default();
            dispatch!(cpu.level(), simd => combine(simd, (skin, rings), normals, dents, marks));
        });

        self.marks.retain(|mark| mark.dent != Vec3::ZERO || mark.swelling != 0.0);
        reserve(state, size_of::<Header>() / 4 + MARK_WORDS * (marks.len() + self.marks.len()));
        for words in [cast_slice(&[header]), cast_slice(marks), cast_slice(&self.marks)] {
            state.extend_from_slice(words);
        }
    }
}

/// Makes room in an empty list, with less to spare than doubling would leave.
fn reserve(words: &mut Vec<i32>, length: usize) {
    if words.capacity() < length {
        words.reserve_exact(length + length / 4);
    }
}

/// The stored marks from which to go on to `time`, and their own time.
fn recall<'a>(words: &'a [i32], expected: &Header, time: f64) -> Option<(f64, &'a [Mark])> {
    let (header, marks) = words.split_at_checked(size_of::<Header>() / 4)?;
    let header: Header = cast_slice(header)[0];
    let identity = |header: &Header| (header.version, header.vertex_count, header.fingerprint);
    let marks: &[Mark] =
        bytemuck::try_cast_slice(marks).ok().filter(|_| identity(&header) == identity(expected))?;
    let (earlier, later) = marks.split_at_checked(header.earlier_count as usize)?;
    let [earlier_time, later_time] = header.times;
    let found = if time > later_time + SAME_TIME {
        (later_time, later)
    } else if time >= earlier_time - SAME_TIME {
        (earlier_time, earlier)
    } else {
        return None;
    };
    let is_sound = |mark: &Mark| {
        mark.vertex < header.vertex_count && mark.dent.extend(mark.swelling).length_squared() < 1e30
    };
    found.1.iter().all(is_sound).then_some(found)
}
