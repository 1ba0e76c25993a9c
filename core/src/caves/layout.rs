//! Which cells are rock: a method's caverns, then corridors and rooms, then links between them all.

use super::automaton::Automaton;
use super::settings::{DungeonSettings, Method};
use crate::math::{fixed, hash::Key, samples::Samples, simd::Level};
use crate::noise::{Displacement, Noise, NoiseSettings};
use crate::settings::Interval;

/// A column and a row.
pub(crate) type Cell = [usize; 2];

pub(crate) struct Layout {
    pub size: Cell,
    /// Row by row.
    pub is_rock: Vec<bool>,
    /// Each room's first cell and its size.
    pub rooms: Vec<[Cell; 2]>,
}

/// A whole number within an interval, both ends included.
fn within(key: Key, Interval(low, high): Interval) -> usize {
    key.between(low.round().into(), f64::from(high.round()) + 1.0) as usize
}

impl Layout {
    /// The cells around each of `doors` are floor too.
    pub fn new(settings: &DungeonSettings, key: Key, doors: &[Cell], level: Level) -> Self {
        let size = settings.grid_size.map(|side| side as usize);
        let is_rock = match settings.method {
            Method::Automaton => evolved(settings, size, key.named("fill"), level),
            Method::Walk => walked(settings, size, key.named("walk")),
            Method::Noise => layered(settings, size, key.named("noise"), level),
        };
        let mut layout = Self { size, is_rock, rooms: Vec::new() };
        (0..*settings.corridors)
            .for_each(|number| layout.add_corridor(settings, key.named("corridor").with(number.into())));
        (0..settings.rooms)
            .for_each(|number| layout.add_room(*settings.room_size, key.named("room").with(number.into())));
        doors.iter().for_each(|door| layout.carve(door.map(|at| at - 1), [3, 3]));
        if settings.connect_floor {
            layout.connect();
        }
        layout
    }

    pub fn index(&self, [column, row]: Cell) -> usize {
        row * self.size[0] + column
    }

    pub fn cell(&self, index: usize) -> Cell {
        [index % self.size[0], index / self.size[0]]
    }

    pub fn room_centers(&self) -> impl Iterator<Item = Cell> {
        self.rooms.iter().map(|[first, size]| [0, 1].map(|axis| first[axis] + size[axis] / 2))
    }

    fn carve(&mut self, [column, row]: Cell, [columns, rows]: Cell) {
        (row..row + rows).for_each(|row| self.is_rock[row * self.size[0] + column..][..columns].fill(false));
    }

    /// A first cell for something of this size that keeps off the border.
    fn fit(&self, size: Cell, key: Key) -> Cell {
        [0, 1].map(|axis| {
            within(key.with(axis as u64), Interval(1.0, (self.size[axis] - 1 - size[axis]) as f32))
        })
    }

    fn add_corridor(&mut self, settings: &DungeonSettings, key: Key) {
        let (length, thickness) =
            (within(key.named("length"), *settings.corridor_length), settings.corridor_thickness as usize);
        let allowed = [settings.straight, settings.straight, settings.diagonal, settings.diagonal];
        let direction = key.named("direction").pick(allowed.into_iter().map(f64::from));
        let size = [[length, thickness], [thickness, length]]
            .get(direction)
            .copied()
            .unwrap_or([length + thickness, length]);
        let [column, row] = self.fit(size, key);
        if direction < 2 {
            return self.carve([column, row], size);
        }
        for step in 0..length {
            self.carve(
                [column + if direction == 2 { step } else { length - 1 - step }, row + step],
                [thickness + 1, 1],
            );
        }
    }

    /// It keeps a wall from the other rooms if a few tries find such a place.
    fn add_room(&mut self, sides: Interval, key: Key) {
        const TRIES: u64 = 20;
        let size = [0, 1].map(|axis| within(key.named("size").with(axis), sides));
        let is_apart = |first: &Cell| {
            let clears = |[other, extent]: &[Cell; 2]| {
                (0..2).any(|axis| {
                    first[axis] > other[axis] + extent[axis] || other[axis] > first[axis] + size[axis]
                })
            };
            self.rooms.iter().all(clears)
        };
        let first = (0..TRIES)
            .map(|attempt| self.fit(size, key.with(attempt)))
            .find(is_apart)
            .unwrap_or(self.fit(size, key));
        self.carve(first, size);
        self.rooms.push([first, size]);
    }
}

fn evolved(settings: &DungeonSettings, size: Cell, key: Key, level: Level) -> Vec<bool> {
    let start: Vec<bool> =
        (0..(size[0] * size[1]) as u64).map(|cell| key.with(cell).chance(settings.fill)).collect();
    let mut automaton = Automaton::new(size, &start);
    (0..settings.iterations)
        .for_each(|_| automaton.step(level, settings.empty_threshold, settings.fill_threshold));
    automaton.cells()
}

/// From the middle, until it has dug its share or has had many steps for each cell.
fn walked(settings: &DungeonSettings, [columns, rows]: Cell, key: Key) -> Vec<bool> {
    const STEPS_PER_CELL: usize = 40;
    let (mut is_rock, mut at, mut heading) = (vec![true; columns * rows], [columns / 2, rows / 2], 0);
    let mut left = (((1.0 - settings.fill) * is_rock.len() as f64) as usize).min((columns - 2) * (rows - 2));
    for draw in (0..(STEPS_PER_CELL * columns * rows) as u64).map(|step| key.with(step)) {
        if left == 0 {
            break;
        }
        left -= usize::from(std::mem::replace(&mut is_rock[at[1] * columns + at[0]], false));
        heading = if draw.chance(settings.straightness) { heading } else { draw.0 as usize & 3 };
        let axis = heading & 1;
        at[axis] = (at[axis] + (heading & 2) - 1).clamp(1, [columns, rows][axis] - 2);
    }
    is_rock
}

/// The highest share of the noise is rock.
fn layered(settings: &DungeonSettings, size: Cell, key: Key, level: Level) -> Vec<bool> {
    let [xs, zs] =
        &size.map(|side| (0..side as i64).map(|cell| cell * fixed::UNITS as i64).collect::<Vec<_>>());
    let mut values = vec![0.0; size[0] * size[1]];
    let noise = Noise::new(&NoiseSettings::perlin(settings.wavelength, settings.octaves), key, 2);
    noise.fill(level, Samples::Grid { xs, zs }, Displacement::default(), &mut values);
    let floors = ((1.0 - settings.fill) * values.len() as f64) as usize;
    let least = if floors < values.len() {
        *values.clone().select_nth_unstable_by(floors, f32::total_cmp).1
    } else {
        f32::MAX
    };
    values.iter().map(|&value| value >= least).collect()
}
