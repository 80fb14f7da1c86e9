//! The store behind a [`super::MemoryNode`].

use std::cell::RefCell;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use super::edits::MeshEdits;
use crate::geometry::{ColorSet, Mesh, MeshRef, UvSet};
use crate::node::{Host, INPUT_GEOMETRY, ORIGINAL_GEOMETRY, Plug, Ramp, Slot, Value};

/// For each slot, the entries of its plugs by rising indices.
struct Table<T>(Vec<Vec<([u32; Plug::DEPTH], T)>>);

impl<T> Table<T> {
    fn new(slots: usize) -> Self {
        Self(std::iter::repeat_with(Vec::new).take(slots).collect())
    }

    #[inline]
    fn find(&self, plug: Plug) -> Result<usize, usize> {
        let entries = &self.0[plug.slot as usize];
        // Most arrays have no gaps, so an element is usually at its own index.
        let guess = plug.indices[0] as usize;
        match entries.get(guess) {
            Some((indices, _)) if *indices == plug.indices => Ok(guess),
            _ => entries.binary_search_by_key(&plug.indices, |(indices, _)| *indices),
        }
    }

    #[inline]
    fn get(&self, plug: Plug) -> Option<&T> {
        self.find(plug).ok().map(|at| &self.0[plug.slot as usize][at].1)
    }

    fn iter(&self) -> impl Iterator<Item = (Plug, &T)> {
        let slots = self.0.iter().zip(0..);
        slots.flat_map(|(entries, slot)| {
            entries.iter().map(move |(indices, item)| (Plug { slot, indices: *indices }, item))
        })
    }

    fn entry(&mut self, plug: Plug, create: impl FnOnce() -> T) -> &mut T {
        let at = self.find(plug).unwrap_or_else(|at| {
            self.0[plug.slot as usize].insert(at, (plug.indices, create()));
            at
        });
        &mut self.0[plug.slot as usize][at].1
    }
}

pub struct Values {
    pub slots: Vec<Slot>,
    inputs: Table<Value>,
    outputs: RefCell<Table<Value>>,
    /// The indices that exist in each array.
    elements: RefCell<Table<Vec<u32>>>,
    /// How often each slot has been set.
    revisions: Vec<u64>,
    /// Held so that it cannot be changed in place, with a count of the different ones so far.
    original: (Option<Arc<Mesh>>, u64),
    pub edits: RefCell<MeshEdits>,
}

#[derive(Default)]
pub struct Meshes<'a> {
    pub input: Option<&'a Mesh>,
    pub original: Option<&'a Mesh>,
}

impl Values {
    pub fn new(slots: Vec<Slot>) -> Self {
        let count = slots.len();
        Self {
            slots,
            inputs: Table::new(count),
            outputs: RefCell::new(Table::new(count)),
            elements: RefCell::new(Table::new(count)),
            revisions: vec![0; count],
            original: (None, 0),
            edits: RefCell::default(),
        }
    }

    pub fn note_original(&mut self, original: Option<&Arc<Mesh>>) {
        if self.original.0.as_ref().map(Arc::as_ptr) != original.map(Arc::as_ptr) {
            self.original = (original.cloned(), self.original.1 + 1);
        }
    }

    pub fn host<'a>(&'a self, meshes: Meshes<'a>) -> impl Host + 'a {
        MemoryHost { values: self, meshes }
    }

    pub fn set_input(&mut self, plug: Plug, value: Value) {
        *self.inputs.entry(plug, || Value::Number(0.0)) = value;
        self.revisions[plug.slot as usize] += 1;
        self.add_elements(plug);
    }

    pub fn get(&self, plug: Plug) -> Option<Value> {
        self.inputs.get(plug).cloned().or_else(|| self.outputs.borrow().get(plug).cloned())
    }

    pub fn inputs(&self) -> impl Iterator<Item = (Plug, &Value)> {
        self.inputs.iter()
    }

    pub fn outputs(&self) -> Vec<(Plug, Value)> {
        self.outputs.borrow().iter().map(|(plug, value)| (plug, value.clone())).collect()
    }

    fn write(&self, plug: Plug, write: impl FnOnce(&mut Value)) {
        write(self.outputs.borrow_mut().entry(plug, || {
            self.add_elements(plug);
            Value::Number(0.0)
        }));
    }

    fn add_elements(&self, mut plug: Plug) {
        let Slot { attribute, parent, depth } = self.slots[plug.slot as usize];
        if attribute.is_array {
            let index = std::mem::take(&mut plug.indices[depth - 1]);
            let mut elements = self.elements.borrow_mut();
            let known = elements.entry(plug, Vec::new);
            if let Err(at) = known.binary_search(&index) {
                known.insert(at, index);
            }
        }
        if let Some(slot) = parent {
            self.add_elements(Plug { slot, ..plug });
        }
    }
}

struct MemoryHost<'a> {
    values: &'a Values,
    meshes: Meshes<'a>,
}

impl MemoryHost<'_> {
    fn input(&self, plug: Plug) -> Option<&Value> {
        self.values.inputs.get(plug)
    }

    fn whole_mesh(&self, plug: Plug) -> Option<&Mesh> {
        match plug.slot {
            slot if slot == INPUT_GEOMETRY.slot() => self.meshes.input,
            slot if slot == ORIGINAL_GEOMETRY.slot() => self.meshes.original,
            _ => {
                if let Value::Mesh(mesh) = self.input(plug)? {
                    Some(mesh)
                } else {
                    None
                }
            }
        }
    }
}

impl Host for MemoryHost<'_> {
    fn numbers(&self, plug: Plug, into: &mut [f64]) {
        match self.input(plug) {
            Some(Value::Number(number)) => into[0] = *number,
            Some(Value::Image(_)) | None => {}
            Some(value) => into.copy_from_slice(value.numbers()),
        }
    }

    fn text(&self, plug: Plug) -> &str {
        if let Some(Value::Text(text)) = self.input(plug) { text } else { "" }
    }

    fn mesh(&self, plug: Plug) -> Option<MeshRef<'_>> {
        self.whole_mesh(plug).map(Mesh::borrow)
    }

    fn uvs(&self, plug: Plug, set: &str) -> Option<Arc<UvSet>> {
        self.whole_mesh(plug)?.uv_sets.iter().find(|uvs| set.is_empty() || uvs.name == set).cloned()
    }

    fn colors(&self, plug: Plug, set: &str) -> Option<Arc<ColorSet>> {
        let sets = &self.whole_mesh(plug)?.color_sets;
        sets.iter().find(|colors| set.is_empty() || colors.name == set).cloned()
    }

    fn array(&self, plug: Plug) -> &[f64] {
        self.input(plug).map_or(&[], Value::numbers)
    }

    fn stored(&self, plug: Plug) -> &[i32] {
        if let Some(Value::Stored(words)) = self.input(plug) { words } else { &[] }
    }

    fn ramp(&self, plug: Plug) -> Ramp {
        if let Some(Value::Ramp(ramp)) = self.input(plug) { Ramp::clone(ramp) } else { Ramp::default() }
    }

    fn paint(&self, plug: Plug, _geometry: u32, _vertex_count: usize) -> Option<&[f32]> {
        if let Value::Paint(map) = self.input(plug)? { Some(map) } else { None }
    }

    fn element(&self, plug: Plug, position: usize) -> Option<u32> {
        self.values.elements.borrow().get(plug)?.get(position).copied()
    }

    fn revision(&self, plug: Plug) -> Option<u64> {
        let original = (plug.slot == ORIGINAL_GEOMETRY.slot()).then_some(self.values.original.1);
        self.values.revisions.get(plug.slot as usize).copied().or(original)
    }

    fn has_texture(&self, plug: Plug) -> bool {
        matches!(self.input(plug), Some(Value::Image(_)))
    }

    fn sample_texture(&self, plug: Plug, uvs: &[Vec2], into: &mut [Vec3]) -> bool {
        let Some(Value::Image(image)) = self.input(plug) else { return false };
        into.iter_mut().zip(uvs).for_each(|(color, &uv)| *color = image.sample(uv));
        true
    }

    fn write_colors(&self, set: &str, colors: &[Vec4]) {
        self.values.edits.borrow_mut().write_colors(set, colors);
    }

    fn hide_faces(&self, faces: &[u32]) {
        self.values.edits.borrow_mut().hide_faces(faces);
    }

    fn set_numbers(&self, plug: Plug, numbers: &[f64]) {
        self.values.write(plug, |value| *value = Value::from_numbers(numbers));
    }

    fn set_array(&self, plug: Plug, numbers: &[f64]) {
        self.values.write(plug, |value| match value {
            Value::Numbers(kept) => numbers.clone_into(kept),
            other => *other = Value::Numbers(numbers.to_vec()),
        });
    }

    fn trade_array(&self, plug: Plug, numbers: &mut Vec<f64>) {
        self.values.write(plug, |value| match value {
            Value::Numbers(kept) => std::mem::swap(kept, numbers),
            other => *other = Value::Numbers(numbers.clone()),
        });
    }

    fn set_stored(&self, plug: Plug, words: &[i32]) {
        self.values.write(plug, |value| match value {
            Value::Stored(kept) => words.clone_into(kept),
            other => *other = Value::Stored(words.to_vec()),
        });
    }

    fn previous(&self, plug: Plug, into: &mut Vec<i32>) {
        if let Some(Value::Stored(words)) = self.values.outputs.borrow().get(plug) {
            words.clone_into(into);
        }
    }
}
