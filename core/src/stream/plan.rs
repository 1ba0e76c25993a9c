//! Works out what must change for a scene to suit its observers.

use super::job::Job;
use super::observer::Eye;
use super::scene::{Scene, Slot};
use super::{edited, instances, quadtree};
use crate::field::Scratch;
use crate::generator::{ADDED_RANGE, ADDED_TILE, Generator};
use crate::math::fixed::{self, Rect};
use crate::math::samples::Samples;
use crate::runner::Runner;
use crate::structures::Tier;
use std::collections::BTreeMap;

/// What is there stays until it is this many times farther than where it would be fetched.
pub(super) const HYSTERESIS: f64 = 1.2;
/// The most chunks from an observer to the end of its colliders.
const MAX_COLLIDER_CHUNKS: f64 = 32.0;
/// The share of an observer's height above the ground that counts as distance. Less than all of it, since
/// a peak may be much nearer than the ground straight below.
const ALTITUDE_WEIGHT: f64 = 0.5;

/// An observer, and how far its altitude puts it from all the ground.
pub(super) type Viewer = (Eye, f64);

/// Some slots to fill and some to empty, which the host sees happen at once.
pub(super) struct Change {
    pub jobs: Vec<Job>,
    pub evictions: Vec<Slot>,
    /// Lower goes first.
    pub urgency: f64,
    /// Whether it is only a step toward what is wanted, so that planning must go on after it.
    pub is_partial: bool,
}

/// What the host has asked for.
#[derive(Clone, Default)]
pub(super) struct Demand {
    pub eyes: BTreeMap<u64, Eye>,
    /// How far the runner has come, in metres.
    pub runner_distance: f64,
}

pub(super) struct Planner<'a> {
    pub generator: &'a Generator,
    pub scene: &'a Scene,
    pub edit_versions: &'a edited::Versions,
    /// How far to split the terrain: see [`WorldOptions::detail`](crate::WorldOptions::lod_factor).
    pub lod_factor: f64,
    pub changes: Vec<Change>,
}

/// How far an observer may move before it needs a new plan, in metres. Ranges are widened by as much.
pub(super) fn slack(generator: &Generator) -> f64 {
    fixed::to_metres(generator.chunk_side(0)) / 32.0
}

impl Planner<'_> {
    /// The changes, most urgent first. No two touch the same ground, so they can end in any order.
    pub fn plan(mut self, demand: &Demand, scratch: &mut Scratch) -> Vec<Change> {
        let mut wanted = BTreeMap::new();
        let mut eyes: Vec<Eye> = demand.eyes.values().copied().collect();
        if let Some(runner) = &self.generator.runner {
            self.want_sections(runner, demand.runner_distance, &mut wanted);
            eyes.clear();
        }
        eyes.iter().for_each(|eye| self.want_colliders(eye, &mut wanted));
        let viewers = self.viewers(&eyes, scratch);
        viewers.iter().for_each(|viewer| self.want_structures(viewer, &mut wanted));
        for (&slot, &(area, urgency)) in &wanted {
            let job = self.job(slot, area);
            if !self.has(&job) {
                self.changes.push(Change {
                    jobs: vec![job],
                    evictions: Vec::new(),
                    urgency,
                    is_partial: false,
                });
            }
        }
        let scene = self.scene;
        let is_tile = |slot: &&Slot| !matches!(slot, Slot::Terrain(_) | Slot::Seam(_) | Slot::Points { .. });
        scene
            .keys()
            .filter(is_tile)
            .filter(|slot| !wanted.contains_key(slot))
            .for_each(|&slot| self.evict(slot));
        quadtree::plan(&mut self, &viewers);
        instances::plan(&mut self, &viewers);
        self.changes.sort_by(|a, b| a.urgency.total_cmp(&b.urgency));
        self.changes
    }

    pub fn job(&self, slot: Slot, area: Rect) -> Job {
        Job::new(slot, area, self.generator, self.edit_versions.get(slot, area, self.generator))
    }

    pub fn has(&self, job: &Job) -> bool {
        self.scene.get(&job.slot).is_some_and(|resident| resident.version == job.version)
    }

    /// Freeing comes early, but after the ground near the observers.
    pub fn evict(&mut self, slot: Slot) {
        let urgency = fixed::to_metres(self.generator.chunk_side(0));
        self.changes.push(Change { jobs: Vec::new(), evictions: vec![slot], urgency, is_partial: false });
    }

    /// The distance within which something is wanted, given whether it is there already.
    pub fn reach(&self, range: f64, is_there: bool) -> f64 {
        let slack = slack(self.generator);
        match (range > 0.0, is_there) {
            (false, _) => -1.0,
            (true, false) => range + slack,
            (true, true) => (range + 4.0 * slack) * HYSTERESIS,
        }
    }

    /// The observers that want something drawn.
    fn viewers(&self, eyes: &[Eye], scratch: &mut Scratch) -> Vec<Viewer> {
        let eyes: Vec<&Eye> =
            eyes.iter().filter(|eye| eye.terrain_range.max(eye.points_range) > 0.0).collect();
        let [xs, zs] = &[0, 1]
            .map(|axis| eyes.iter().map(|eye| fixed::from_metres(eye.place[axis])).collect::<Vec<_>>());
        let Generator { fields, terrain, .. } = self.generator;
        let below = fields.values(terrain.ground.height, Samples::Points { xs, zs }, scratch);
        let lift = |eye: &Eye, ground: f32| ALTITUDE_WEIGHT * (eye.height - f64::from(ground)).max(0.0);
        eyes.iter().zip(below).map(|(&eye, ground)| (*eye, lift(eye, ground))).collect()
    }

    fn want_colliders(&self, eye: &Eye, wanted: &mut BTreeMap<Slot, (Rect, f64)>) {
        let (chunk, extent) = (self.generator.chunk_side(0), &self.generator.terrain.ground.extent);
        let range = eye.collider_range.min(MAX_COLLIDER_CHUNKS * fixed::to_metres(chunk));
        let around = eye.surroundings(self.reach(range, true)).intersection(extent);
        for tile in around.filter(|_| range > 0.0).into_iter().flat_map(|around| around.tiles(chunk)) {
            // What bodies stand on comes before what is seen, and the ground before what stands on it.
            for (slot, delay) in [(Slot::HeightMap(tile), -1.0), (Slot::PointColliders(tile), 1.0)] {
                let area = Rect::tile(tile, chunk);
                if eye.distance(&area) <= self.reach(range, self.scene.contains_key(&slot)) {
                    want(wanted, slot, area, eye.urgency(&area) + delay);
                }
            }
        }
    }

    fn want_structures(&self, viewer: &Viewer, wanted: &mut BTreeMap<Slot, (Rect, f64)>) {
        let (eye, plans) = (&viewer.0, self.generator.structures.plans());
        for tier in Tier::TILED {
            // Rock is the ground of a cave, so whoever sees the terrain sees it too.
            let asked = eye.points_range.max(if tier == Tier::Caves { eye.terrain_range } else { 0.0 });
            let slot = |tile| Some(Slot::Structures(tier, tile));
            self.want_tiles(viewer, asked.min(plans.range(tier)), tier.tile_size(), slot, wanted);
        }
        let has_any = |tile| {
            self.edit_versions.get(Slot::Added(tile), Rect::tile(tile, ADDED_TILE), self.generator) != 0
        };
        let slot = |tile| has_any(tile).then_some(Slot::Added(tile));
        let range = if self.generator.fields.differences.added.is_empty() {
            0.0
        } else {
            eye.points_range.min(ADDED_RANGE)
        };
        self.want_tiles(viewer, range, ADDED_TILE, slot, wanted);
    }

    fn want_tiles(
        &self,
        (eye, lift): &Viewer,
        range: f64,
        size: i64,
        slot: impl Fn([i64; 2]) -> Option<Slot>,
        wanted: &mut BTreeMap<Slot, (Rect, f64)>,
    ) {
        let around =
            eye.surroundings(self.reach(range, true)).intersection(&self.generator.terrain.ground.extent);
        for tile in around.filter(|_| range > 0.0).into_iter().flat_map(|around| around.tiles(size)) {
            let (Some(slot), area) = (slot(tile), Rect::tile(tile, size)) else { continue };
            if eye.distance(&area).max(*lift) <= self.reach(range, self.scene.contains_key(&slot)) {
                // The ground comes before what stands on it.
                want(wanted, slot, area, eye.urgency(&area) + fixed::to_metres(size) / 4.0);
            }
        }
    }

    fn want_sections(&self, runner: &Runner, distance: f64, wanted: &mut BTreeMap<Slot, (Rect, f64)>) {
        for (order, section) in runner.sections_at(distance).enumerate() {
            wanted.insert(
                Slot::Section(section.rem_euclid(runner.sections.into())),
                (runner.area(section), order as f64),
            );
        }
    }
}

fn want(wanted: &mut BTreeMap<Slot, (Rect, f64)>, slot: Slot, area: Rect, urgency: f64) {
    wanted.entry(slot).and_modify(|known| known.1 = urgency.min(known.1)).or_insert((area, urgency));
}
