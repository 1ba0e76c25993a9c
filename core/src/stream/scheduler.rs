//! The workers' side of streaming: which job runs next, and when finished ones are handed on.

use super::commit::Promised;
use super::edited;
use super::job::{Job, Made};
use super::outbox::Item;
use super::plan::{Change, Demand, Planner};
use crate::buffers::Piece;
use crate::field::Scratch;
use crate::generator::Generator;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub(super) struct Scheduler {
    pub generator: Arc<Generator>,
    pub promised: Promised,
    edit_versions: edited::Versions,
    lod_factor: f64,
    demand: Demand,
    is_plan_stale: bool,
    /// Most urgent first.
    changes: Vec<Change>,
    /// Jobs that are running (`None`) or done.
    started: BTreeMap<Job, Option<Made>>,
    pub staged_bytes: usize,
    pub finished_jobs: u64,
    pub cancelled_jobs: u64,
}

impl Scheduler {
    pub fn new(generator: Arc<Generator>, lod_factor: f64) -> Self {
        Self {
            generator,
            promised: Promised::default(),
            edit_versions: edited::Versions::default(),
            lod_factor,
            demand: Demand::default(),
            is_plan_stale: false,
            changes: Vec::new(),
            started: BTreeMap::new(),
            staged_bytes: 0,
            finished_jobs: 0,
            cancelled_jobs: 0,
        }
    }

    pub fn set_generator(&mut self, generator: Arc<Generator>) {
        (self.generator, self.edit_versions) = (generator, edited::Versions::default());
    }

    /// The generator differs from the last only by its edits.
    pub fn set_edits(&mut self, generator: Arc<Generator>) {
        self.edit_versions.follow(&self.generator, &generator);
        self.generator = generator;
    }

    pub fn set_demand(&mut self, demand: Demand) {
        (self.demand, self.is_plan_stale) = (demand, true);
    }

    pub fn pending_jobs(&self) -> usize {
        self.changes.iter().map(|change| change.jobs.len()).sum()
    }

    pub fn is_done(&self) -> bool {
        self.changes.is_empty() && !self.is_plan_stale
    }

    /// The events of finished changes, most urgent first, until there are `room` or a few more.
    pub fn harvest(&mut self, room: usize, scratch: &mut Scratch) -> Vec<Item> {
        let (mut items, mut index) = (Vec::new(), 0);
        loop {
            if self.is_plan_stale {
                self.replan(scratch);
                index = 0;
            }
            let Some(change) = self.changes.get(index).filter(|_| items.len() < room) else { return items };
            if change.jobs.iter().all(|job| matches!(self.started.get(job), Some(Some(_)))) {
                items.extend(self.commit(index));
            } else if change.urgency <= 0.0 {
                // Nothing may queue ahead of the ground under an observer.
                return items;
            } else {
                index += 1;
            }
        }
    }

    /// The most urgent job that no worker has. Without `has_memory`, only what lets the first change end:
    /// that one frees memory, so the stream cannot starve.
    pub fn next_job(&self, has_memory: bool) -> Option<Job> {
        let allowed = self.changes.iter().take(if has_memory { usize::MAX } else { 1 });
        allowed.flat_map(|change| &change.jobs).find(|job| !self.started.contains_key(job)).copied()
    }

    pub fn start(&mut self, job: Job) {
        self.started.insert(job, None);
    }

    /// The result of a job that was cancelled meanwhile is dropped.
    pub fn finish(&mut self, job: &Job, made: Made) {
        self.finished_jobs += 1;
        if let Some(entry @ None) = self.started.get_mut(job) {
            self.staged_bytes += made.byte_size();
            *entry = Some(made);
        }
    }

    fn replan(&mut self, scratch: &mut Scratch) {
        let planner = Planner {
            generator: &self.generator,
            scene: &self.promised.scene,
            edit_versions: &self.edit_versions,
            lod_factor: self.lod_factor,
            changes: Vec::new(),
        };
        let old = std::mem::replace(&mut self.changes, planner.plan(&self.demand, scratch));
        let wanted: BTreeSet<&Job> = self.changes.iter().flat_map(|change| &change.jobs).collect();
        self.cancelled_jobs +=
            old.iter().flat_map(|change| &change.jobs).filter(|job| !wanted.contains(job)).count() as u64;
        self.started.retain(|job, _| wanted.contains(job));
        self.staged_bytes = self.started.values().flatten().map(Made::byte_size).sum();
        self.edit_versions.sweep();
        self.is_plan_stale = false;
    }

    fn commit(&mut self, index: usize) -> Vec<Item> {
        let Change { jobs, evictions, is_partial, .. } = self.changes.remove(index);
        let mut slots: BTreeMap<_, _> = evictions.into_iter().map(|slot| (slot, None)).collect();
        for job in jobs {
            let made = self.started.remove(&job).flatten();
            self.staged_bytes -= made.as_ref().map_or(0, Made::byte_size);
            slots.insert(job.slot, made);
        }
        self.is_plan_stale |= is_partial;
        self.promised.commit(slots, &self.generator.output)
    }
}

impl Made {
    fn byte_size(&self) -> usize {
        self.pieces.iter().map(Piece::byte_size).sum()
    }
}
