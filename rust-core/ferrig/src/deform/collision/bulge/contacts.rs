//! Splits the dents into contacts, each of which has its own bulge.
//!
//! Two contacts that run together would pop if they became one at their first shared edge. So a
//! contact is the basin around a deepest vertex, and two basins fade from separate to joined as
//! the neck between them deepens. Meanwhile each basin and their union are all contacts, with shares.

use std::ops::Range;

use super::super::Dents;
use crate::Cpu;
use crate::geometry::{Rings, smoothstep};

/// Basins are wholly joined when their neck is this deep, as a share of the shallower one's depth.
const JOINED: f64 = 0.5;

/// These bound the work on a very rough contact. Further necks count as joined, and the smallest
/// contacts are pooled.
const MOST_FADES: usize = 12;
const MOST_CONTACTS: usize = 48;

#[derive(Debug, Clone)]
pub struct Contact {
    members: Range<usize>,
    /// The volume that it displaced, times its share.
    pub volume: f64,
}

#[derive(Debug, Clone, Copy)]
struct Neck {
    /// Its depth; later, how far it joins its basins, from 0 to 1.
    strength: f32,
    basins: [u32; 2],
}

#[derive(Debug, Default)]
pub struct Contacts {
    pub list: Vec<Contact>,
    /// By slot: whether a dent has a neighbour that is outside, or in another basin.
    pub is_edge: Vec<bool>,
    members: Vec<u32>,
    necks: Vec<Neck>,
    /// By slot: its basin's deepest slot; a union-find forest; for a root, the share not yet given out.
    basins: Vec<u32>,
    parents: Vec<u32>,
    unspent: Vec<f32>,
    /// For a root, where its next member goes.
    places: Vec<u32>,
}

impl Contacts {
    /// The slots of a contact's dents.
    pub fn members(&self, contact: &Contact) -> &[u32] {
        &self.members[contact.members.clone()]
    }

    /// `volumes` holds what each dent displaced.
    pub fn find(&mut self, cpu: &Cpu, rings: Rings, dents: &Dents, volumes: &[f32]) {
        self.find_basins(cpu, rings, dents);
        self.find_necks(rings, dents);
        self.list.clear();
        self.members.clear();
        self.parents.clone_from(&self.basins);
        self.unspent.clear();
        self.unspent.resize(dents.len(), 1.0);
        let first_fade = self.necks.len().saturating_sub(MOST_FADES);
        for at in 0..self.necks.len() {
            let strength = if at < first_fade { 1.0 } else { self.necks[at].strength };
            let roots = self.necks[at].basins.map(|basin| root(&mut self.parents, basin));
            for ended in roots {
                let (share, start) = (self.unspent[ended as usize] - strength, self.members.len());
                if share > 0.0 {
                    let slots = 0..dents.len() as u32;
                    self.members.extend(slots.filter(|&slot| root(&mut self.parents, slot) == ended));
                    self.list.push(contact(&self.members, start, share, volumes));
                }
            }
            self.parents[roots[1] as usize] = roots[0];
            self.unspent[roots[0] as usize] = strength;
        }

        self.list_the_rest(volumes);
        self.pool_the_smallest();
    }

    /// Makes a contact of each tree in the forest, by a counting sort.
    fn list_the_rest(&mut self, volumes: &[f32]) {
        self.places.clear();
        self.places.resize(volumes.len(), 0);
        for slot in 0..volumes.len() as u32 {
            self.places[root(&mut self.parents, slot) as usize] += 1;
        }
        let mut start = self.members.len();
        self.members.resize(start + volumes.len(), 0);
        self.places.iter_mut().fold(start as u32, |start, count| start + std::mem::replace(count, start));
        for slot in 0..volumes.len() as u32 {
            let place = &mut self.places[root(&mut self.parents, slot) as usize];
            self.members[*place as usize] = slot;
            *place += 1;
        }
        for (end, &share) in self.places.iter().map(|&end| end as usize).zip(&self.unspent) {
            if end > start {
                self.list.push(contact(&self.members[..end], start, share, volumes));
                start = end;
            }
        }
    }

    fn find_basins(&mut self, cpu: &Cpu, rings: Rings, dents: &Dents) {
        // Of equal depths the earlier slot is the deeper, which leads a softened lip to its dent.
        // No depth is negative yet, so their bits sort as they do.
        let rank =
            |slot: usize| u64::from(dents[slot].depth.abs().to_bits()) << 32 | u64::from(!(slot as u32));
        self.parents.resize(dents.len(), 0);
        cpu.chunks(&mut self.parents, 1024, 10.0, |first, parents| {
            for (parent, slot) in parents.iter_mut().zip(first..) {
                let around =
                    rings.neighbours(dents[slot].vertex).iter().filter_map(|&beside| dents.slot(beside));
                *parent = !(around.map(rank).fold(rank(slot), u64::max) as u32);
            }
        });
        self.basins.clear();
        self.basins.extend((0..dents.len() as u32).map(|slot| root(&mut self.parents, slot)));
        self.is_edge.resize(dents.len(), false);
        cpu.chunks(&mut self.is_edge, 1024, 6.0, |first, flags| {
            for (is_edge, slot) in flags.iter_mut().zip(first..) {
                let is_akin =
                    |beside: usize| dents[beside].depth > 0.0 && self.basins[beside] == self.basins[slot];
                *is_edge = !rings
                    .neighbours(dents[slot].vertex)
                    .iter()
                    .all(|&beside| dents.slot(beside).is_some_and(is_akin));
            }
        });
    }

    /// The necks that would join the basins as the colliders sank, strongest first.
    fn find_necks(&mut self, rings: Rings, dents: &Dents) {
        self.necks.clear();
        for ((dent, &basin), _) in dents.iter().zip(&self.basins).zip(&self.is_edge).filter(|pair| *pair.1) {
            for beside in rings.neighbours(dent.vertex).iter().filter_map(|&beside| dents.slot(beside)) {
                let strength = dent.depth.min(dents[beside].depth);
                if basin < self.basins[beside] && strength > 0.0 {
                    self.necks.push(Neck { strength, basins: [basin, self.basins[beside]] });
                }
            }
        }
        let strongest_first = |a: &Neck, b: &Neck| b.strength.total_cmp(&a.strength);
        self.necks.sort_unstable_by(strongest_first);
        self.necks.retain_mut(|neck| {
            let [a, b] = neck.basins.map(|basin| root(&mut self.parents, basin) as usize);
            let (deep, shallow) = if dents[a].depth > dents[b].depth { (a, b) } else { (b, a) };
            self.parents[shallow] = deep as u32;
            neck.strength = smoothstep(0.0, JOINED, (neck.strength / dents[shallow].depth).into()) as f32;
            a != b
        });
        self.necks.sort_unstable_by(strongest_first);
    }

    fn pool_the_smallest(&mut self) {
        if self.list.len() > MOST_CONTACTS {
            self.list.sort_unstable_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
            let (start, mut volume) = (self.members.len(), 0.0);
            for small in self.list.drain(MOST_CONTACTS - 1..) {
                self.members.extend_from_within(small.members);
                volume += small.volume;
            }
            self.list.push(Contact { members: start..self.members.len(), volume });
        }
    }
}

fn contact(members: &[u32], start: usize, share: f32, volumes: &[f32]) -> Contact {
    let volume: f64 = members[start..].iter().map(|&slot| f64::from(volumes[slot as usize])).sum();
    Contact { members: start..members.len(), volume: volume * f64::from(share) }
}

#[inline]
fn root(parents: &mut [u32], mut slot: u32) -> u32 {
    while parents[slot as usize] != slot {
        parents[slot as usize] = parents[parents[slot as usize] as usize];
        slot = parents[slot as usize];
    }
    slot
}
