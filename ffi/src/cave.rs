//! Caves, and the dungeon.

use crate::boundary::{Growing, Out, guard, pointer_to};
use crate::chunk::{LoomChunk, LoomContent, to_content};
use crate::query::one_place;
use crate::status::LoomStatus;
use crate::world::{LoomWorld, state};
use worldloom_core::Dungeon;

/// Where a system of caves is entered.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomCaveEntrance {
    /// The same in every run and on every machine.
    pub id: u64,
    /// On the ground.
    pub place: [f64; 3],
    /// The level unit vector into the cave.
    pub direction: [f64; 3],
}

/// What a cell of a dungeon is. Treat one that you do not know as floor.
pub type LoomDungeonCell = u8;
/// It can be walked on.
pub const LOOM_CELL_FLOOR: LoomDungeonCell = 0;
/// It is solid.
pub const LOOM_CELL_ROCK: LoomDungeonCell = 1;
/// Floor with loot.
pub const LOOM_CELL_LOOT: LoomDungeonCell = 2;

/// The grid of a recipe's `[dungeon]`. Places are on its floor.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomDungeon {
    /// The seed that gives it again.
    pub seed: u64,
    /// The cells along the world's x.
    pub columns: usize,
    /// The cells along the world's z.
    pub rows: usize,
    /// Row by row.
    pub cells: *const LoomDungeonCell,
    /// The middle of the first cell.
    pub origin: [f64; 3],
    /// From the middle of a cell to that in the next column.
    pub column_step: [f64; 3],
    /// The same for the next row.
    pub row_step: [f64; 3],
    /// The middle of a room, or without two rooms of any cell of floor. If all is rock, it is the origin.
    pub start: [f64; 3],
    /// Another, which is a long walk from there.
    pub exit: [f64; 3],
}

impl Growing for LoomCaveEntrance {}
impl Growing for LoomDungeon {}

/// Describes the entrance that is nearest to `place`, or returns LOOM_NOTHING if there is none within `radius`
/// metres. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_nearest_cave(
    world: *const LoomWorld,
    place: *const f64,
    radius: f64,
    out: *mut LoomCaveEntrance,
    size: usize,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::new(out, "out")?.sized(size)?;
        let found = state(world)?.world.nearest_cave(one_place(place)?, radius)?;
        Ok(found.map(|of| out.set(LoomCaveEntrance { id: of.id, place: of.place, direction: of.direction })))
    })
}

/// Writes the up coordinate of the floor if `place` is in a cave or in the dungeon, or up to a metre below its
/// floor. Otherwise it returns LOOM_NOTHING. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_cave_floor(
    world: *const LoomWorld,
    place: *const f64,
    out: *mut f32,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::new(out, "out")?;
        Ok(state(world)?.world.cave_floor(one_place(place)?)?.map(|floor| out.set(floor)))
    })
}

/// Views the dungeon's grid. The cells last until the world is freed or gets a new recipe. It is an error if the
/// recipe has no dungeon. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_dungeon(
    world: *const LoomWorld,
    out: *mut LoomDungeon,
    size: usize,
) -> LoomStatus {
    guard(|| unsafe {
        let (out, state) = (Out::new(out, "out")?.sized(size)?, state(world)?);
        let &Dungeon { seed, columns, rows, ref cells, origin, column_step, row_step, start, exit, .. } =
            state.world.dungeon()?;
        let cells = pointer_to(cells);
        out.set(LoomDungeon { seed, columns, rows, cells, origin, column_step, row_step, start, exit });
        Ok(())
    })
}

/// Makes all of the dungeon at once, with its rock as one mesh and one collider, and nothing else of the world. The caller frees
/// the chunk, before or after the world. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_dungeon_chunk(
    world: *const LoomWorld,
    content: LoomContent,
    out: *mut *mut LoomChunk,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::new(out, "out")?;
        out.give(LoomChunk(state(world)?.world.dungeon_chunk(to_content(content)?)?));
        Ok(())
    })
}
