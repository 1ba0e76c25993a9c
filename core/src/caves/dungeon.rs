//! One cave on a grid, placed in the world.

use super::layout::{Cell, Layout};
use super::openness::openness;
use super::settings::DungeonSettings;
use crate::buffers::Space;
use crate::math::fixed::Rect;
use crate::math::{hash::Key, plane::Plane, polygon, simd::Level};
use crate::settings::Fault;
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::sync::OnceLock;

/// What a cell of a [`Dungeon`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u8)]
pub enum DungeonCell {
    /// It can be walked on.
    Floor = 0,
    /// It is solid.
    Rock = 1,
    /// Floor with loot.
    Loot = 2,
}

/// The grid of a recipe's `[dungeon]`, for game logic and minimaps. Places are on its floor, in the host's space.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dungeon {
    /// The seed that gives it again.
    pub seed: u64,
    /// The cells along the world's x.
    pub columns: usize,
    /// The cells along the world's z.
    pub rows: usize,
    /// Row by row.
    pub cells: Vec<DungeonCell>,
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

/// Its parts are worked out when they are first needed.
pub(crate) struct PlacedDungeon {
    pub settings: DungeonSettings,
    pub key: Key,
    seed: u64,
    layout: OnceLock<Layout>,
    openness: OnceLock<Plane>,
    grid: OnceLock<Dungeon>,
}

impl PlacedDungeon {
    pub fn compile(settings: &DungeonSettings, seed: Key) -> Result<Self, Fault> {
        settings.check()?;
        let (layout, openness, grid) = Default::default();
        Ok(Self {
            settings: settings.clone(),
            key: seed.named("dungeon"),
            seed: seed.0,
            layout,
            openness,
            grid,
        })
    }

    pub fn layout(&self, level: Level) -> &Layout {
        self.layout.get_or_init(|| Layout::new(&self.settings, self.key, &[], level))
    }

    pub fn openness(&self, level: Level) -> &Plane {
        self.openness.get_or_init(|| openness(self.layout(level), self.key.named("walls"), level))
    }

    pub fn spacing(&self) -> DVec2 {
        self.settings.spacing.into()
    }

    /// The place on the floor so many cells from the grid's first corner.
    pub fn place(&self, cells: DVec2) -> DVec3 {
        let half = DVec2::from(self.settings.grid_size.map(f64::from)) / 2.0;
        DVec3::from(self.settings.center) + polygon::lifted((cells - half) * self.spacing(), 0.0)
    }

    pub fn middle(&self, [column, row]: Cell) -> DVec3 {
        self.place(DVec2::new(column as f64, row as f64) + 0.5)
    }

    /// With a cell to spare.
    pub fn bounds(&self) -> Rect {
        let corners =
            [DVec2::ZERO, self.settings.grid_size.map(f64::from).into()].map(|cells| self.place(cells).xz());
        polygon::bounds(corners, 2.0 * self.spacing().max_element())
    }

    /// The cells that have loot, each once.
    pub fn loot(&self, level: Level) -> Vec<Cell> {
        let mut cells: Vec<Cell> = self.layout(level).room_centers().filter(|_| self.settings.loot).collect();
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    /// The height of its floor, if a place is over a cell of floor and below its top.
    pub fn floor_under(&self, place: DVec3, level: Level) -> Option<f64> {
        let (corner, layout) = (self.place(DVec2::ZERO), self.layout(level));
        let cell = ((place - corner).xz() / self.spacing()).floor().to_array();
        let is_within = (0..2).all(|axis| (0.0..layout.size[axis] as f64).contains(&cell[axis]))
            && (-1.0..=self.settings.height).contains(&(place.y - corner.y));
        (is_within && !layout.is_rock[layout.index(cell.map(|at| at as usize))]).then_some(corner.y)
    }

    /// It is made once, for the space of the world that it belongs to.
    pub fn grid(&self, level: Level, space: &Space) -> &Dungeon {
        self.grid.get_or_init(|| {
            let (layout, [x, z]) = (self.layout(level), self.settings.spacing);
            let kinds = [DungeonCell::Floor, DungeonCell::Rock];
            let mut cells: Vec<DungeonCell> =
                layout.is_rock.iter().map(|&is_rock| kinds[usize::from(is_rock)]).collect();
            self.loot(level).into_iter().for_each(|cell| cells[layout.index(cell)] = DungeonCell::Loot);
            let place = |cell: Cell| space.to_host(self.middle(cell).into());
            let [start, exit] = layout.ends().unwrap_or([[0, 0]; 2]).map(place);
            Dungeon {
                seed: self.seed,
                columns: layout.size[0],
                rows: layout.size[1],
                cells,
                origin: place([0, 0]),
                column_step: space.to_host([x, 0.0, 0.0]),
                row_step: space.to_host([0.0, 0.0, z]),
                start,
                exit,
            }
        })
    }
}
