//! Level of detail: which terrain chunks should be shown, and the swaps that lead there.

use super::job::Job;
use super::observer::length;
use super::plan::{Change, HYSTERESIS, Planner, Viewer};
use super::scene::{self, Slot};
use crate::math::fixed::{self, Rect};
use crate::terrain::ChunkKey;
use std::collections::BTreeSet;

struct Walk<'a, 'b> {
    planner: &'a mut Planner<'b>,
    /// Every chunk that has finer ones shown within it.
    split: BTreeSet<ChunkKey>,
}

pub(super) fn plan(planner: &mut Planner<'_>, viewers: &[Viewer]) {
    let generator = planner.generator;
    let viewers: Vec<Viewer> = viewers.iter().filter(|(eye, _)| eye.terrain_range > 0.0).copied().collect();
    let (mut split, mut roots) = (BTreeSet::new(), BTreeSet::new());
    for (key, _) in scene::terrain(planner.scene) {
        (key.level + 1..=ChunkKey::MAX_LEVEL).all(|level| split.insert(key.ancestor(level)));
        roots.insert(key.ancestor(ChunkKey::MAX_LEVEL));
    }
    for (eye, _) in &viewers {
        let tiles = eye
            .surroundings(planner.reach(eye.terrain_range, false))
            .tiles(generator.chunk_side(ChunkKey::MAX_LEVEL));
        roots.extend(tiles.map(|[x, z]| ChunkKey { level: ChunkKey::MAX_LEVEL, x, z }));
    }
    let mut walk = Walk { planner, split };
    roots.into_iter().for_each(|root| walk.visit(root, &viewers));
}

impl Walk<'_, '_> {
    fn visit(&mut self, key: ChunkKey, viewers: &[Viewer]) {
        let viewers = self.in_range(key, viewers);
        if viewers.is_empty() {
            return self.shown_within(key).into_iter().for_each(|slot| self.planner.evict(slot));
        }
        let parts = match (self.should_split(key, &viewers), self.is_shown(key)) {
            (true, false) => return key.children().into_iter().for_each(|child| self.visit(child, &viewers)),
            // One level at a time keeps every swap small, however far the observer has jumped.
            (true, true) => key
                .children()
                .into_iter()
                .filter(|&child| !self.in_range(child, &viewers).is_empty())
                .collect(),
            (false, _) if self.planner.has(&self.job(key)) => return,
            (false, _) => vec![key],
        };
        let change = Change {
            jobs: parts.iter().map(|&part| self.job(part)).collect(),
            evictions: self.shown_within(key),
            urgency: viewers.iter().map(|(eye, _)| eye.urgency(&self.area(key))).fold(f64::MAX, f64::min),
            is_partial: parts.iter().any(|&part| self.should_split(part, &self.in_range(part, &viewers))),
        };
        self.planner.changes.push(change);
    }

    fn area(&self, key: ChunkKey) -> Rect {
        key.area(self.planner.generator.terrain.ground.spacing)
    }

    fn job(&self, key: ChunkKey) -> Job {
        self.planner.job(Slot::Terrain(key), self.area(key))
    }

    fn is_shown(&self, key: ChunkKey) -> bool {
        self.planner.scene.contains_key(&Slot::Terrain(key))
    }

    fn in_range(&self, key: ChunkKey, viewers: &[Viewer]) -> Vec<Viewer> {
        let Some(area) = self.area(key).intersection(&self.planner.generator.terrain.ground.extent) else {
            return Vec::new();
        };
        let is_there = self.split.contains(&key) || self.is_shown(key);
        viewers
            .iter()
            .filter(|(eye, _)| eye.distance(&area) <= self.planner.reach(eye.terrain_range, is_there))
            .copied()
            .collect()
    }

    fn should_split(&self, key: ChunkKey, viewers: &[Viewer]) -> bool {
        let area = self.area(key);
        let keep = if self.split.contains(&key) { HYSTERESIS } else { 1.0 };
        let limit = self.planner.lod_factor * keep * fixed::to_metres(area.extent()[0]);
        key.level > 0 && viewers.iter().any(|(eye, lift)| length([eye.distance(&area), *lift]) < limit)
    }

    fn shown_within(&self, key: ChunkKey) -> Vec<Slot> {
        match self.split.contains(&key) {
            true => key.children().into_iter().flat_map(|child| self.shown_within(child)).collect(),
            false => self.is_shown(key).then_some(Slot::Terrain(key)).into_iter().collect(),
        }
    }
}
