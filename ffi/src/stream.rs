//! Streaming.

use crate::boundary::{Growing, Out, borrow, guard, pointer_to, read_options};
use crate::chunk::{LoomContent, to_content};
use crate::piece::{LoomPiece, handle};
use crate::query::one_place;
use crate::status::LoomStatus;
use crate::world::{LoomWorld, State, describe, state};
use std::sync::PoisonError;
use std::time::Duration;
use worldloom_core::{Event, Observer};

/// A player, a camera, a teleport target or a distant body. Ranges are up to 1e6 m, and 0 asks for nothing
/// of that kind.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomObserver {
    /// Set by loom_observer_default.
    pub struct_size: u32,
    /// Where it is.
    pub place: [f64; 3],
    /// Per second. The world is fetched ahead along it.
    pub velocity: [f64; 3],
    /// How far terrain meshes reach. The default is 4000.
    pub terrain_range: f64,
    /// How far instances reach, at most: each scatter rule has a range too. The default is 4000.
    pub points_range: f64,
    /// How far colliders reach, up to 32 chunks. The default is 48.
    pub collider_range: f64,
}

/// What an event asks of the host. Ignore kinds that you do not know: later versions may add some.
pub type LoomEventKind = u32;
/// Build `piece` under `id`, hidden and without collision.
pub const LOOM_EVENT_ADD: LoomEventKind = 1;
/// In one frame, switch the pieces in `show` on and those in `hide` off.
pub const LOOM_EVENT_SWAP: LoomEventKind = 2;
/// Free the hidden piece `id`.
pub const LOOM_EVENT_REMOVE: LoomEventKind = 3;
/// Give the shown mesh or height map `id` the origin and the vertices of `piece`. Their number and the
/// indices stay the same. Only runner strips do this.
pub const LOOM_EVENT_UPDATE: LoomEventKind = 4;

/// One small step for the host's scene. Members that its kind does not use are zero.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomEvent {
    /// What to do.
    pub kind: LoomEventKind,
    /// Names a piece from its addition to its removal. It is never 0 and never used twice by a world.
    pub id: u64,
    /// The content to add or update.
    pub piece: *const LoomPiece,
    /// The ids to switch on.
    pub show: *const u64,
    /// Their number.
    pub show_count: usize,
    /// The ids to switch off.
    pub hide: *const u64,
    /// Their number.
    pub hide_count: usize,
}

/// How streaming stands.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomStatistics {
    /// Chunks, tiles and sections that are wanted and not yet queued. It falls to 0 as loading ends.
    pub pending_jobs: u64,
    /// Events that are ready to poll.
    pub queued_events: u64,
    /// Pieces that the host is showing.
    pub shown_pieces: u64,
    /// Bytes that count against the memory budget.
    pub buffer_bytes: u64,
    /// Jobs run so far.
    pub finished_jobs: u64,
    /// Jobs dropped so far, before or after they ran, because they were no longer wanted.
    pub cancelled_jobs: u64,
    /// Whether the host has taken everything that the observers want.
    pub settled: bool,
}

impl Growing for LoomObserver {}
impl Growing for LoomEvent {}
impl Growing for LoomStatistics {}

impl LoomObserver {
    fn defaults(size: usize) -> Self {
        let Observer { place, velocity, terrain_range, points_range, collider_range, .. } =
            Observer::at([0.0; 3]);
        Self { struct_size: size as u32, place, velocity, terrain_range, points_range, collider_range }
    }
}

impl From<&Event> for LoomEvent {
    fn from(event: &Event) -> Self {
        let (kind, id, piece, show, hide): (_, _, _, &[u64], &[u64]) = match event {
            Event::Add(id, piece) => (LOOM_EVENT_ADD, *id, handle(piece), &[], &[]),
            Event::Update(id, piece) => (LOOM_EVENT_UPDATE, *id, handle(piece), &[], &[]),
            Event::Remove(id) => (LOOM_EVENT_REMOVE, *id, std::ptr::null(), &[], &[]),
            Event::Swap { show, hide } => (LOOM_EVENT_SWAP, 0, std::ptr::null(), show, hide),
            other => unreachable!("the C API lacks a kind for {other:?}"),
        };
        Self {
            kind,
            id,
            piece,
            show: pointer_to(show),
            show_count: show.len(),
            hide: pointer_to(hide),
            hide_count: hide.len(),
        }
    }
}

/// Fills the caller's struct with an observer at rest at the origin. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_observer_default(out: *mut LoomObserver, size: usize) -> LoomStatus {
    guard(|| unsafe { Out::new(out, "out") }?.sized(size).map(|out| out.set(LoomObserver::defaults(size))))
}

/// Adds or moves an observer, which is copied. The host picks the `id`. Calling it every frame is cheap. Any
/// thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_set_observer(
    world: *mut LoomWorld,
    id: u64,
    observer: *const LoomObserver,
) -> LoomStatus {
    guard(|| unsafe {
        let given = read_options(observer, LoomObserver::defaults(0), "observer")?;
        let mut observer = Observer::at(given.place);
        observer.velocity = given.velocity;
        observer.terrain_range = given.terrain_range;
        observer.points_range = given.points_range;
        observer.collider_range = given.collider_range;
        Ok(state(world)?.world.set_observer(id, &observer)?)
    })
}

/// Lets go of what only this observer wanted. An unknown `id` is ignored. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_remove_observer(world: *mut LoomWorld, id: u64) -> LoomStatus {
    guard(|| unsafe { state(world) }.map(|state| state.world.remove_observer(id)))
}

/// Takes the next event, or returns LOOM_NOTHING. It neither waits nor generates. Apply events in order for
/// as long as the frame's budget lasts: the scene is whole after each. The world owns what the event points
/// to, until the next poll or until it is freed. One thread at a time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_poll(
    world: *mut LoomWorld,
    out: *mut LoomEvent,
    size: usize,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::new(out, "out")?.sized(size)?;
        let world = borrow(world, "world")?;
        let mut held = world.event.lock().unwrap_or_else(PoisonError::into_inner);
        *held = world.state_now().map_or(Ok(None), |state| state.world.poll())?;
        Ok(held.as_ref().map(|event| out.set(event.into())))
    })
}

/// Sleeps until there is an event to poll. Returns LOOM_NOTHING if there is nothing left to stream, or at the
/// timeout. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_wait(world: *const LoomWorld, timeout_milliseconds: u32) -> LoomStatus {
    guard(|| {
        Ok(unsafe { state(world) }?
            .world
            .wait(Duration::from_millis(timeout_milliseconds.into()))?
            .then_some(()))
    })
}

/// Fills the caller's struct. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_statistics(
    world: *const LoomWorld,
    out: *mut LoomStatistics,
    size: usize,
) -> LoomStatus {
    let fill = |state: &State| {
        let now = state.world.statistics();
        Ok(LoomStatistics {
            pending_jobs: now.pending_jobs as u64,
            queued_events: now.queued_events as u64,
            shown_pieces: now.shown_pieces as u64,
            buffer_bytes: now.buffer_bytes as u64,
            finished_jobs: now.finished_jobs,
            cancelled_jobs: now.cancelled_jobs,
            settled: now.settled,
        })
    };
    unsafe { describe(world, out, size, fill) }
}

/// Writes whether the host has polled the `content` within `radius` metres of a place along both ground
/// axes. Meshes count at any level. The radius can be up to 32 chunks. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_is_ready(
    world: *const LoomWorld,
    place: *const f64,
    radius: f64,
    content: LoomContent,
    out: *mut bool,
) -> LoomStatus {
    guard(|| unsafe {
        let is_ready = state(world)?.world.is_ready(one_place(place)?, radius, to_content(content)?)?;
        Out::new(out, "out").map(|out| out.set(is_ready))
    })
}

/// Slides a runner's strip on by `seconds` at the recipe's speed. Writes to the caller's three doubles the
/// offset to add to every piece's origin, so that the runner stays at the origin. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_advance_runner(
    world: *mut LoomWorld,
    seconds: f64,
    out: *mut f64,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::array(out, 3, "out")?;
        out.set_all(state(world)?.world.advance_runner(seconds)?);
        Ok(())
    })
}
