//! Streaming: keeps the host's scene in step with its observers.
//!
//! The host touches only the [`Exchange`], under a lock that nobody holds for more than a few list
//! operations. Planning, generating and stitching all happen on the workers.

mod commit;
mod edited;
mod event;
mod instances;
mod job;
mod loaded;
mod observer;
mod outbox;
mod plan;
mod quadtree;
mod scene;
mod scheduler;
mod stitch;

pub use event::{Event, PieceId, Statistics};
pub use observer::Observer;

use crate::generator::{Generator, Workspace};
use crate::math::fixed;
use crate::pool::Queue;
use crate::sync::lock;
use crate::{Error, Result};
use observer::Eye;
use outbox::Outbox;
use plan::Demand;
use scheduler::Scheduler;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub(crate) struct Stream {
    /// Whoever needs both locks takes this one first.
    scheduler: Mutex<Scheduler>,
    exchange: Mutex<Exchange>,
    /// Signals the host that there are events, or that none will come.
    progressed: Condvar,
    queue: Arc<Queue>,
    threads: usize,
    /// For buffers that the host has yet to take.
    max_bytes: usize,
}

#[derive(Default)]
struct Exchange {
    demand: Demand,
    is_demand_new: bool,
    /// The generator with the latest edits, until a worker takes it up.
    edited: Option<Arc<Generator>>,
    outbox: Outbox,
    /// Tasks that are queued or running on the pool.
    pumps: usize,
    /// Set when there may be work that the running pumps have not seen.
    has_news: bool,
    is_busy: bool,
    /// The workers' part of the statistics.
    statistics: Statistics,
}

impl Exchange {
    fn is_settled(&self) -> bool {
        !self.is_busy && self.outbox.events == 0
    }
}

impl Stream {
    pub fn new(
        generator: Arc<Generator>,
        queue: Arc<Queue>,
        threads: usize,
        lod_factor: f64,
        max_bytes: usize,
    ) -> Arc<Self> {
        let has_runner = generator.runner.is_some();
        let scheduler = Mutex::new(Scheduler::new(generator, lod_factor));
        let stream = Arc::new(Self {
            scheduler,
            exchange: Mutex::default(),
            progressed: Condvar::new(),
            queue,
            threads,
            max_bytes,
        });
        if has_runner {
            stream.announce(lock(&stream.exchange));
        }
        stream
    }

    pub fn set_observer(self: &Arc<Self>, generator: &Generator, id: u64, observer: &Observer) -> Result<()> {
        let eye = Eye::new(observer, &generator.output.space, fixed::to_metres(generator.chunk_side(0)))?;
        let mut exchange = lock(&self.exchange);
        if !exchange.demand.eyes.get(&id).is_some_and(|known| known.is_near(&eye, plan::slack(generator))) {
            exchange.demand.eyes.insert(id, eye);
            self.announce(exchange);
        }
        Ok(())
    }

    pub fn remove_observer(self: &Arc<Self>, id: u64) {
        let mut exchange = lock(&self.exchange);
        if exchange.demand.eyes.remove(&id).is_some() {
            self.announce(exchange);
        }
    }

    /// Returns where the runner is then, as `[x, z]`.
    pub fn advance_runner(self: &Arc<Self>, generator: &Generator, seconds: f64) -> Result<[f64; 2]> {
        let runner = generator
            .runner
            .ok_or_else(|| Error::argument("the recipe has no strip to slide: add `[runner]`"))?;
        let mut exchange = lock(&self.exchange);
        let (before, after) =
            (exchange.demand.runner_distance, exchange.demand.runner_distance + runner.speed * seconds);
        if after.is_nan() || after.abs() > fixed::WORLD_LIMIT {
            return Err(Error::argument(format!(
                "{seconds} s would take the runner out of the world: pass the frame's time"
            )));
        }
        exchange.demand.runner_distance = after;
        if runner.sections_at(before) != runner.sections_at(after) {
            self.announce(exchange);
        }
        Ok(runner.place(after))
    }

    /// From now on the host gets nothing that the old generator made, unless the new one would make the same.
    pub fn set_generator(self: &Arc<Self>, generator: Arc<Generator>) {
        let (mut scheduler, mut exchange) = (lock(&self.scheduler), lock(&self.exchange));
        exchange.outbox.recall();
        exchange.edited = None;
        scheduler.promised.scene = exchange.outbox.delivered.clone();
        let misfits = scheduler
            .promised
            .scene
            .iter()
            .filter(|(_, resident)| resident.layout != generator.versions.layout);
        let misfits = misfits.map(|(&slot, _)| (slot, None)).collect();
        scheduler
            .promised
            .commit(misfits, &generator.output)
            .into_iter()
            .for_each(|item| exchange.outbox.push(item));
        scheduler.set_generator(generator);
        drop(scheduler);
        self.announce(exchange);
    }

    /// What is queued still arrives, or a host that edits in every frame would never see the ground move.
    pub fn set_edits(self: &Arc<Self>, generator: Arc<Generator>) {
        let mut exchange = lock(&self.exchange);
        let _skipped = exchange.edited.replace(generator);
        self.announce(exchange);
    }

    pub fn poll(self: &Arc<Self>) -> Option<Event> {
        // A worker that was descheduled inside the lock must not stall the frame.
        const ATTEMPTS: usize = 200;
        let attempt = |_| self.exchange.try_lock().inspect_err(|_| std::hint::spin_loop()).ok();
        let mut exchange = (0..ATTEMPTS).find_map(attempt)?;
        let event = exchange.outbox.pop();
        if event.is_some() && exchange.is_busy && exchange.outbox.is_low() {
            self.wake(exchange, 1);
        }
        event
    }

    /// Returns whether there is an event to poll.
    pub fn wait(&self, timeout: Duration) -> bool {
        let must_wait = |exchange: &mut Exchange| {
            exchange.is_busy && exchange.outbox.events == 0 && self.queue.health().is_ok()
        };
        let waited = self.progressed.wait_timeout_while(lock(&self.exchange), timeout, must_wait);
        waited.unwrap_or_else(PoisonError::into_inner).0.outbox.events > 0
    }

    pub fn statistics(&self, generator: &Generator) -> Statistics {
        let spare_bytes = generator.output.recycler.byte_size();
        let exchange = lock(&self.exchange);
        Statistics {
            settled: exchange.is_settled(),
            queued_events: exchange.outbox.events,
            shown_pieces: exchange.outbox.shown_pieces,
            buffer_bytes: exchange.statistics.buffer_bytes + exchange.outbox.bytes + spare_bytes,
            ..exchange.statistics
        }
    }

    fn announce(self: &Arc<Self>, mut exchange: MutexGuard<'_, Exchange>) {
        (exchange.is_demand_new, exchange.is_busy) = (true, true);
        self.wake(exchange, 1);
    }

    /// Sees to it that at least `pumps` tasks run, and that one of them looks for work after this call.
    fn wake(self: &Arc<Self>, mut exchange: MutexGuard<'_, Exchange>, pumps: usize) {
        exchange.has_news = true;
        if exchange.pumps < pumps {
            exchange.pumps += 1;
            drop(exchange);
            self.enqueue();
        }
    }

    /// A task runs one job and then queues itself again, so that requests for chunks get their turns too.
    fn enqueue(self: &Arc<Self>) {
        let stream = self.clone();
        self.queue.push(move |workspace| {
            let outcome = stream.queue.guard(|| stream.pump(workspace));
            let mut exchange = lock(&stream.exchange);
            if outcome.is_ok_and(|has_worked| has_worked || exchange.has_news) {
                drop(exchange);
                return stream.enqueue();
            }
            exchange.pumps -= 1;
            stream.progressed.notify_all();
        });
    }

    /// Hands on what is finished and runs one job. Returns whether there may be more to do.
    fn pump(self: &Arc<Self>, workspace: &mut Workspace) -> bool {
        let mut scheduler = lock(&self.scheduler);
        let mut exchange = lock(&self.exchange);
        exchange.has_news = false;
        let demand = std::mem::take(&mut exchange.is_demand_new).then(|| exchange.demand.clone());
        let edited = exchange.edited.take();
        let (room, queued_bytes) = (exchange.outbox.room(), exchange.outbox.bytes);
        let retired: Vec<_> = exchange.outbox.retired.drain(..).collect();
        drop((exchange, retired));

        let (staged_bytes, mut items) = (scheduler.staged_bytes, Vec::new());
        if let Some(edited) = edited {
            // The new plan would drop what has just been finished, and under a held brush nothing would ever arrive.
            items = scheduler.harvest(room, &mut workspace.fields);
            scheduler.set_edits(edited);
        }
        demand.into_iter().for_each(|demand| scheduler.set_demand(demand));
        items.extend(scheduler.harvest(room.saturating_sub(items.len()), &mut workspace.fields));
        let has_memory = queued_bytes + staged_bytes < self.max_bytes;
        let job =
            scheduler.next_job(has_memory).filter(|_| has_memory || queued_bytes == 0 && items.is_empty());
        job.into_iter().for_each(|job| scheduler.start(job));
        let (has_items, has_more_jobs) =
            (!items.is_empty(), has_memory && scheduler.next_job(true).is_some());
        let statistics = Statistics {
            pending_jobs: scheduler.pending_jobs(),
            buffer_bytes: scheduler.staged_bytes,
            finished_jobs: scheduler.finished_jobs,
            cancelled_jobs: scheduler.cancelled_jobs,
            ..Statistics::default()
        };

        let mut exchange = lock(&self.exchange);
        items.into_iter().for_each(|item| exchange.outbox.push(item));
        (exchange.statistics, exchange.is_busy) =
            (statistics, exchange.is_demand_new || !scheduler.is_done());
        if has_more_jobs {
            self.wake(exchange, self.threads)
        } else {
            drop(exchange)
        }
        let generator = scheduler.generator.clone();
        drop(scheduler);
        self.progressed.notify_all();

        let Some(job) = job else { return has_items };
        let made = job.run(&generator, workspace);
        lock(&self.scheduler).finish(&job, made);
        true
    }
}
