//! One system of caves: a tunnel from its mouth to a level of chambers, and ramps to any levels below.

use super::Caves;
use super::layout::{Cell, Layout};
use super::openness::openness;
use crate::field::{Evaluator, Scratch};
use crate::math::fixed::{self, Rect};
use crate::math::{functions, hash::Key, plane::Plane, polygon, samples::Samples, simd::Level};
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::sync::OnceLock;

/// The side of a level's cell, in metres.
pub(super) const CELL: f64 = 3.0;
/// From the mouth to the first level's edge.
pub(super) const APPROACH: f64 = 52.0;
/// How far a ramp between levels reaches beyond their edge at most.
pub(super) const RAMP_REACH: f64 = 40.0;
/// The most that a tunnel falls over a run of 1.
const STEEPEST: f64 = 0.36;
/// The rock over a tunnel's floor where the ground above stays whole, and between two levels besides their height.
const COVER: f64 = 8.0;
/// The metres between a tunnel's places.
const STEP: f64 = 4.0;
/// Doors lie this many cells within a level's edge, and those of ramps this many beside its middle.
const DOOR_DEPTH: usize = 2;
const DOOR_ASIDE: usize = 4;

pub(crate) struct System {
    pub key: Key,
    /// On the ground.
    pub mouth: DVec3,
    /// The unit direction into the hill.
    pub inward: DVec2,
    /// The height of each level.
    pub(super) floors: Vec<f64>,
    /// Along their floors. The first starts at the mouth, and each leads to one level.
    pub(super) tunnels: Vec<Vec<DVec3>>,
    /// How many of the first tunnel's places lie too near the ground for it to stay whole.
    open: usize,
    pub bounds: Rect,
    size: usize,
    chambers: OnceLock<Vec<Chambers>>,
}

/// One level.
pub(super) struct Chambers {
    pub layout: Layout,
    pub openness: Plane<[f32; 1]>,
}

impl System {
    /// So many metres aside and inward from the mouth.
    fn place(&self, aside: f64, inward: f64) -> DVec2 {
        self.mouth.xz() + self.inward.perp() * aside + self.inward * inward
    }

    /// A place in cells from the levels' first corner.
    pub(super) fn cells(&self, place: DVec2) -> DVec2 {
        let from_mouth = place - self.mouth.xz();
        DVec2::new(
            self.inward.perp_dot(from_mouth) / CELL + self.size as f64 / 2.0,
            (self.inward.dot(from_mouth) - APPROACH) / CELL,
        )
    }

    fn aside(&self, column: usize) -> f64 {
        (column as f64 + 0.5 - self.size as f64 / 2.0) * CELL
    }

    fn middle(&self, [column, row]: Cell) -> DVec2 {
        self.place(self.aside(column), APPROACH + (row as f64 + 0.5) * CELL)
    }

    /// Where a level is entered, and where it is left for the next. They lie at opposite edges.
    fn doors(&self, level: usize) -> [Cell; 2] {
        let (middle, rows) = (self.size / 2, [DOOR_DEPTH, self.size - 1 - DOOR_DEPTH]);
        [
            [if level == 0 { middle } else { middle + DOOR_ASIDE }, rows[level % 2]],
            [middle - DOOR_ASIDE, rows[1 - level % 2]],
        ]
    }

    /// A level's floor rises and falls, except near the edges that have its doors.
    pub(super) fn floor(&self, level: usize, cells: DVec2) -> f32 {
        let (key, cells) = (self.key.with(level as u64), cells.as_vec2());
        let wave = |number: u64, by: [f32; 2]| {
            functions::sin(cells.x * by[0] + cells.y * by[1] + 7.0 * key.with(number).unit())
        };
        let from_doors = functions::min(cells.y, self.size as f32 - cells.y) - DOOR_DEPTH as f32 - 2.0;
        self.floors[level] as f32
            + functions::smooth(from_doors / 6.0)
                * (0.7 * wave(0, [0.31, 0.17]) + 0.35 * wave(1, [-0.29, 0.57]))
    }

    /// From the stretch of tunnel over which the ground is open.
    pub fn mouth_distance(&self, place: DVec2) -> f64 {
        let stretches = self.tunnels[0][..self.open].windows(2);
        stretches.map(|ends| polygon::distance([ends[0].xz(), ends[1].xz()], place)).fold(f64::MAX, f64::min)
    }

    pub fn mouth_bounds(&self, reach: f64) -> Rect {
        polygon::bounds(self.tunnels[0][..self.open].iter().map(|at| at.xz()), reach)
    }

    pub(super) fn chambers(&self, caves: &Caves, level: Level) -> &[Chambers] {
        self.chambers.get_or_init(|| {
            let chambers = |index: usize| {
                let (key, doors) = (self.key.named("level").with(index as u64), self.doors(index));
                let layout = Layout::new(
                    &caves.layout,
                    key,
                    &doors[..if index + 1 < self.floors.len() { 2 } else { 1 }],
                    level,
                );
                Chambers {
                    openness: openness(&layout, key.named("walls"), level).map(|value| [value]),
                    layout,
                }
            };
            (0..self.floors.len()).map(chambers).collect()
        })
    }

    fn on_floor(&self, level: usize, cell: Cell) -> DVec3 {
        polygon::lifted(self.middle(cell), self.floor(level, self.cells(self.middle(cell))).into())
    }

    pub fn loot(&self, caves: &Caves, level: Level) -> Vec<DVec3> {
        let levels = self.chambers(caves, level).iter().enumerate();
        levels
            .flat_map(|(index, of)| of.layout.room_centers().map(move |cell| self.on_floor(index, cell)))
            .collect()
    }

    /// A way from the mouth down through every level, to the room of the lowest that is the longest walk.
    pub fn route(&self, caves: &Caves, level: Level) -> Vec<DVec3> {
        let mut route = Vec::new();
        for (index, Chambers { layout, .. }) in self.chambers(caves, level).iter().enumerate() {
            let [entry, exit] = self.doors(index);
            let (walk, centers): (_, Vec<usize>) =
                (layout.walk(entry), layout.room_centers().map(|cell| layout.index(cell)).collect());
            let last = walk
                .order
                .iter()
                .map(|&at| at as usize)
                .rfind(|at| centers.contains(at))
                .unwrap_or(layout.index(entry));
            let way: Vec<usize> = walk
                .way_back(if index + 1 < self.floors.len() { layout.index(exit) } else { last })
                .collect();
            route.extend(&self.tunnels[index][usize::from(index > 0)..]);
            route.extend(way.iter().rev().skip(1).map(|&at| self.on_floor(index, layout.cell(at))));
        }
        route
    }

    /// It sways, and falls between a level stretch at each end.
    fn add_entrance(&mut self) {
        let (door, floor) = (self.doors(0)[0], self.floors[0]);
        let (length, sway) =
            (APPROACH + (door[1] as f64 + 0.5) * CELL, self.key.named("sway").between(-5.0, 5.0));
        let steps = (length / STEP).ceil();
        let place = |step: u32| {
            let inward = length * f64::from(step) / steps;
            let along = ((inward - 10.0) / (APPROACH - 10.0)).clamp(0.0, 1.0);
            let aside =
                self.aside(door[0]) * along + sway * 16.0 * along * along * (1.0 - along) * (1.0 - along);
            let fallen = ((inward - 2.0) / (APPROACH - 6.0)).clamp(0.0, 1.0);
            polygon::lifted(self.place(aside, inward), self.mouth.y + (floor - self.mouth.y) * fallen)
        };
        self.tunnels.push((0..=steps as u32).map(place).collect());
    }

    /// Out of the level above, round half a circle, and back in below it.
    fn add_ramp(&mut self, level: usize) {
        let ([from, to], [top, bottom]) = (
            [self.doors(level - 1)[1], self.doors(level)[0]].map(|door| self.middle(door)),
            [self.floors[level - 1], self.floors[level]],
        );
        let (outward, radius) =
            (if level % 2 == 1 { self.inward } else { -self.inward }, from.distance(to) / 2.0);
        let flat = (DOOR_DEPTH as f64 + 0.5) * CELL + 3.0;
        let straight =
            flat + (((top - bottom) / (0.85 * STEEPEST) - std::f64::consts::PI * radius) / 2.0).max(0.0);
        let bend = (0..=12).map(|step| std::f32::consts::PI * step as f32 / 12.0).map(|angle| {
            from.midpoint(to)
                + (from - to) / 2.0 * f64::from(functions::cos(angle))
                + outward * (straight + radius * f64::from(functions::sin(angle)))
        });
        let line = polygon::resampled(&[from].into_iter().chain(bend).chain([to]).collect::<Vec<_>>(), STEP);
        let length = 2.0 * straight + std::f64::consts::PI * radius;
        let fallen = |at: usize| {
            ((length * at as f64 / (line.len() - 1) as f64 - flat) / (length - 2.0 * flat)).clamp(0.0, 1.0)
        };
        self.tunnels.push(
            (0..line.len()).map(|at| polygon::lifted(line[at], top + (bottom - top) * fallen(at))).collect(),
        );
    }
}

impl Caves {
    /// Hillsides come first, and the first place that suits gets the square's system.
    pub(super) fn plan(&self, fields: &Evaluator, square: [i64; 2]) -> Option<System> {
        const CANDIDATES: i64 = 14;
        const TRIES: usize = 8;
        let (key, scratch) = (self.key.at(square), &mut Scratch::default());
        let inner = Rect::tile(square, self.side).grown(-fixed::from_metres(self.reach()));
        let area = inner.intersection(&self.ground.extent.grown(-fixed::from_metres(self.reach())))?;
        let line = |axis: usize| {
            (0..CANDIDATES)
                .map(move |at| area.min[axis] + area.extent()[axis] * (2 * at + 1) / (2 * CANDIDATES))
        };
        let [xs, zs] = &[0, 1].map(|axis| line(axis).collect::<Vec<_>>());
        let samples = Samples::Grid { xs, zs };
        let shape = self.natural.shape(fields, samples, scratch);
        let densities = shape.values(fields, self.density, samples, scratch);
        let mut places = Vec::new();
        for (index, (facet, density)) in shape.facets.iter().zip(densities).enumerate() {
            let (place, slope) =
                (polygon::from_fixed([xs[index % xs.len()], zs[index / xs.len()]]), facet.steepness());
            let inward = glam::Vec2::from(facet.gradient).as_dvec2().normalize_or(DVec2::X);
            if density > key.unit()
                && slope < 0.55
                && self.ground.sea_level.is_none_or(|sea| facet.height > sea + 2.5)
            {
                places.push((slope + 0.25 * key.with(index as u64).unit(), place, inward));
            }
        }
        places.sort_by(|a, b| b.0.total_cmp(&a.0));
        places
            .into_iter()
            .take(TRIES)
            .find_map(|(_, place, inward)| self.dig(fields, key.named("system"), place, inward, scratch))
    }

    /// `None` if the ground is too low over some of it, or if its mouth would meet water or what is built.
    fn dig(
        &self,
        fields: &Evaluator,
        key: Key,
        mouth: DVec2,
        inward: DVec2,
        scratch: &mut Scratch,
    ) -> Option<System> {
        const MOST_OPEN: usize = 8;
        const SURVEY: f64 = 11.0;
        let (size, height) = (self.settings.grid_size as usize, self.settings.height);
        let (floors, tunnels, chambers) = Default::default();
        let mut system = System {
            key,
            mouth: polygon::lifted(mouth, 0.0),
            inward,
            floors,
            tunnels,
            open: 0,
            bounds: Rect::EMPTY,
            size,
            chambers,
        };
        let mut heights = |places: &[DVec2]| -> Vec<f64> {
            let (xs, zs): &(Vec<i64>, Vec<i64>) =
                &places.iter().map(|&place| polygon::to_fixed(place).into()).unzip();
            fields
                .values(self.ground.height, Samples::Points { xs, zs }, scratch)
                .into_iter()
                .map(f64::from)
                .collect()
        };
        let (half, count) = (size as f64 * CELL / 2.0, (size as f64 * CELL / SURVEY).ceil() as u32);
        let above = (0..(count + 1) * (count + 5)).map(|at| {
            [at % (count + 1), at / (count + 1)].map(|at| 2.0 * half * f64::from(at) / f64::from(count))
        });
        let above: Vec<DVec2> =
            above.map(|[aside, inward]| system.place(aside - half, APPROACH + inward)).collect();
        system.mouth.y = heights(&[mouth])[0];
        let top =
            (heights(&above).into_iter().fold(f64::MAX, f64::min) - height - COVER).min(system.mouth.y - 5.0);
        if system.mouth.y - top > STEEPEST * (APPROACH - 6.0) {
            return None;
        }
        let levels = key
            .named("levels")
            .between(self.settings.levels.0.round().into(), f64::from(self.settings.levels.1.round()) + 1.0);
        system.floors = (0..levels as u32).map(|level| top - f64::from(level) * (height + COVER)).collect();
        system.add_entrance();
        (1..system.floors.len()).for_each(|level| system.add_ramp(level));

        let sides = |at: &DVec3| [-4.0, 0.0, 4.0].map(|aside| at.xz() + inward.perp() * aside);
        let grounds = heights(&system.tunnels[0].iter().flat_map(sides).collect::<Vec<_>>());
        let is_shallow = |(at, grounds): (&DVec3, &[f64])| grounds.iter().any(|ground| ground - at.y < COVER);
        system.open = system.tunnels[0].iter().zip(grounds.chunks(3)).rposition(is_shallow)? + 2;
        let outside = [
            system.place(0.0, -9.0),
            mouth,
            system.place(0.0, 14.0),
            system.place(0.0, STEP * (system.open - 1) as f64),
        ];
        let (xs, zs): &(Vec<i64>, Vec<i64>) =
            &outside.iter().map(|&place| polygon::to_fixed(place).into()).unzip();
        let distances =
            [self.ground.water.shore].into_iter().chain(self.ground.built.map(|built| built.clearance));
        let is_clear = distances
            .flat_map(|field| fields.values(field, Samples::Points { xs, zs }, scratch))
            .all(|metres| metres > 15.0);
        let corners = [[-half, 0.0], [half, 0.0], [-half, 2.0 * half], [half, 2.0 * half]]
            .map(|[aside, inward]| system.place(aside, APPROACH + inward));
        system.bounds = polygon::bounds(
            system.tunnels.iter().flatten().map(|at| at.xz()).chain(corners),
            self.outcrop() + 7.0,
        );
        (is_clear && system.open <= MOST_OPEN).then_some(system)
    }
}
