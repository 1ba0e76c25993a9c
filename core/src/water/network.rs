//! The rivers and lakes of one tile, from drainage over the tile and a border.
//!
//! A catchment has no bounds, but all rivers of a certain length have the greatest width. So nothing farther upstream
//! can matter, and any two tiles agree on what they share.

use super::lake::Lake;
use super::landscape::Landscape;
use super::river::{Bend, Station};
use super::route::{Flow, Router};
use super::settings::WaterSettings;
use crate::field::{Evaluator, Input, Lattice};
use crate::math::fixed::Rect;
use crate::math::{functions, plane::Plane};
use crate::noise::Noise;
use crate::storage::{Reader, Stored, Writer};
use std::sync::Arc;

/// The ground is shaped, and distances are known, this far from the water.
pub(super) const REACH: f32 = Input::FAR_FROM_WATER;
/// Lengths along rivers count tenths of a cell.
const TENTHS: f32 = 10.0;

#[derive(Debug)]
pub(crate) struct Network {
    pub(super) settings: WaterSettings,
    pub(super) lattice: Lattice,
    pub(super) landscape: Landscape,
    /// Sways the rivers, and frays the shores of lakes.
    pub(super) noise: Noise,
    pub(super) fingerprint: u64,
}

/// All the water that a tile's cells are within reach of.
pub(super) struct Waters {
    pub bends: Vec<Bend>,
    pub lakes: Vec<Lake>,
    /// For each cell, a stretch of `near`.
    index: Plane<[u32; 2]>,
    /// Bends, and then lakes counted on from them.
    near: Vec<u32>,
}

impl Waters {
    pub fn cells(&self) -> Rect {
        self.index.nodes
    }

    #[inline(always)]
    pub fn near(&self, cell: [i64; 2]) -> &[u32] {
        let [start, end] = self.index.values[self.index.index(cell)];
        &self.near[start as usize..end as usize]
    }

    fn new(bends: Vec<Bend>, lakes: Vec<Lake>, cells: Rect, cell: f32) -> Self {
        let mut pairs: Vec<(usize, u32)> = Vec::new();
        let mut index = Plane::from_fn(cells, |_| [0; 2]);
        let areas = bends.iter().map(|bend| bend.cells(cell)).chain(lakes.iter().map(Lake::cells));
        for (area, number) in areas.zip(0..) {
            let within = area.intersection(&cells).into_iter().flat_map(|shared| shared.tiles(1));
            let is_near = |&at: &[i64; 2]| match bends.get(number as usize) {
                Some(bend) => bend.is_near(at, cell),
                None => lakes[number as usize - bends.len()].is_near(at, cell),
            };
            pairs.extend(within.filter(is_near).map(|at| (index.index(at), number)));
        }
        pairs.sort_unstable();
        let mut end = 0;
        for run in pairs.chunk_by(|a, b| a.0 == b.0) {
            index.values[run[0].0] = [end, end + run.len() as u32];
            end += run.len() as u32;
        }
        Self { bends, lakes, index, near: pairs.into_iter().map(|(_, number)| number).collect() }
    }

    fn bytes(&self) -> usize {
        let lakes: usize = self.lakes.iter().map(Lake::bytes).sum();
        size_of_val(&self.bends[..])
            + lakes
            + size_of_val(&self.index.values[..])
            + size_of_val(&self.near[..])
    }
}

impl Stored for Waters {
    fn write(&self, out: &mut Writer) {
        self.bends.write(out);
        self.lakes.write(out);
        self.index.write(out);
        out.list(&self.near);
    }

    fn read(from: &mut Reader<'_>) -> Option<Self> {
        Some(Self {
            bends: Stored::read(from)?,
            lakes: Stored::read(from)?,
            index: Stored::read(from)?,
            near: from.list()?,
        })
    }
}

impl Network {
    fn cells(&self, metres: f64) -> i64 {
        (metres / self.lattice.metres()).ceil() as i64
    }

    /// The cells within which a river's or a lake's node can matter to a place.
    pub(super) fn influence(&self) -> i64 {
        self.cells(f64::from(REACH + self.settings.width.1 / 2.0)) + 4
    }

    fn padding(&self) -> i64 {
        self.cells(self.settings.length) + 2 * self.cells(self.settings.lake_size) + self.influence() + 6
    }

    pub(super) fn padded_side(&self) -> i64 {
        (self.lattice.tile + 2 * self.padding())
            .min(self.lattice.bounds.map_or(i64::MAX, |map| map.extent()[0]))
    }

    pub fn least_width(&self) -> f32 {
        self.settings.width.0
    }

    pub fn greatest_width(&self) -> f32 {
        self.settings.width.1
    }

    pub(super) fn tile(&self, fields: &Evaluator, index: [i64; 2]) -> Arc<Waters> {
        let make = || self.waters(fields, self.lattice.cells_of(index));
        fields.tiles.get_stored((self.fingerprint, index), make, Waters::bytes)
    }

    pub(super) fn waters(&self, fields: &Evaluator, cells: Rect) -> Waters {
        let Self { settings, lattice, landscape, .. } = self;
        let (nodes, wanted) =
            (lattice.clip(cells.grown(self.padding())).grown(1), cells.grown(self.influence()));
        let heights = landscape.heights(fields, lattice, nodes);
        let router =
            Router::new(nodes, landscape.sea_level, self.cells(settings.lake_size).max(2), landscape.key);
        let flow = router.route(&heights.values);
        let node = |cell: u32| {
            [
                nodes.min[0] + i64::from(cell) % nodes.extent()[0],
                nodes.min[1] + i64::from(cell) / nodes.extent()[0],
            ]
        };
        let level = |cell: u32| router.above_sea(flow.levels[cell as usize] - settings.bank as f32);

        let (mut lakes, mut outlets) = (Vec::new(), Vec::new());
        for hollow in &flow.hollows {
            let members = &flow.order[hollow.cells.clone()];
            let depth = |&cell: &u32| flow.levels[cell as usize] - heights.values[cell as usize];
            if !hollow.has_outlet
                || members.len() > 3 && members.iter().any(|cell| depth(cell) >= settings.lake_depth as f32)
            {
                outlets.extend(hollow.has_outlet.then_some(members[0]));
                if members.iter().any(|&cell| wanted.contains(node(cell))) {
                    let members: Vec<[i64; 2]> = members.iter().map(|&cell| node(cell)).collect();
                    lakes.push(Lake::new(
                        &members,
                        hollow.has_outlet,
                        level(flow.order[hollow.cells.start]),
                        lattice.metres() as f32,
                    ));
                }
            }
        }

        let widths = self.widths(fields, &flow, &router, nodes, &outlets);
        let station = |cell: u32| {
            let receiver = flow.receivers[cell as usize];
            let run = router.distance(cell as usize, receiver as usize) * lattice.metres() as f32;
            let (width, slope) = (widths[cell as usize], (level(cell) - level(receiver)) / run);
            Station { node: node(cell), level: level(cell), width, slope, is_end: receiver == cell }
        };
        let (mut bends, mut is_fed) = (Vec::new(), vec![false; widths.len()]);
        for &cell in flow.order.iter().rev().filter(|&&cell| widths[cell as usize] > 0.0) {
            let receiver = flow.receivers[cell as usize];
            if receiver != cell {
                if !is_fed[cell as usize] && wanted.contains(node(cell)) {
                    bends.push([station(cell), station(cell), station(receiver)]);
                }
                is_fed[receiver as usize] = true;
                if wanted.contains(node(receiver)) {
                    bends.push([
                        station(cell),
                        station(receiver),
                        station(flow.receivers[receiver as usize]),
                    ]);
                }
            }
        }
        Waters::new(Bend::lay_out(&bends, self, fields.level), lakes, cells, lattice.metres() as f32)
    }

    /// In metres for each cell, or 0 where there is no river. It never falls downstream.
    fn widths(
        &self,
        fields: &Evaluator,
        flow: &Flow,
        router: &Router,
        nodes: Rect,
        outlets: &[u32],
    ) -> Vec<f32> {
        let (settings, cell) = (&self.settings, self.lattice.metres());
        let [rain] = self.lattice.sample(fields, [self.landscape.precipitation], nodes);
        // Whole numbers add up alike in any order. They count millimetres on a cell.
        let threshold = (settings.catchment * 1e9 / (cell * cell)).max(1.0);
        let (mut water, mut lengths) = (rain.map(|rain| rain as u64).values, vec![0u32; rain.values.len()]);
        outlets.iter().for_each(|&cell| water[cell as usize] += threshold.ceil() as u64);
        for cell in flow.order.iter().rev().map(|&cell| cell as usize) {
            let receiver = flow.receivers[cell] as usize;
            if receiver != cell {
                water[receiver] += water[cell];
                lengths[receiver] =
                    lengths[receiver].max(lengths[cell] + (router.distance(cell, receiver) * TENTHS) as u32);
            }
        }
        let full_length =
            self.lattice.whole_map().map_or(self.cells(settings.length) as f32 * TENTHS, |_| f32::MAX);
        let (least, most) = (settings.width.0, settings.width.1);
        let width = |(&water, &length): (&u64, &u32)| {
            let (share, grown) =
                (water as f32 / threshold as f32, functions::min(length as f32 / full_length, 1.0));
            let width = functions::max(least * share.sqrt(), most * grown * grown * grown);
            if width < least { 0.0 } else { functions::min(width, most) }
        };
        water.iter().zip(&lengths).map(width).collect()
    }

    /// The tiles that an area of the world touches.
    pub fn tiles(&self, area: Rect) -> impl Iterator<Item = [i64; 2]> + use<> {
        let cells = area.tile_span(self.lattice.cell);
        let shared = self.lattice.bounds.map_or(Some(cells), |map| map.intersection(&cells));
        let span = |Rect { min, max }| Rect {
            min: min.map(|at| self.lattice.tile_of(at)),
            max: max.map(|at| self.lattice.tile_of(at - 1) + 1),
        };
        shared.map_or(Rect::EMPTY, span).tiles(1)
    }
}

#[cfg(feature = "internals")]
impl Network {
    /// Describes the rivers and lakes near each cell.
    pub fn describe(&self, fields: &Evaluator, cells: Rect) -> Vec<Vec<String>> {
        let waters = self.waters(fields, cells);
        let near = |cell: [i64; 2]| {
            let one = |&number: &u32| match waters.bends.get(number as usize) {
                Some(bend) => {
                    format!("river {:?}", (bend.xs, bend.zs, bend.levels, bend.half_widths, bend.speeds))
                }
                None => {
                    let lake = &waters.lakes[number as usize - waters.bends.len()];
                    format!("lake {:?}", (lake.mouth, lake.level, lake.shore(cell, [0.5; 2], 0.0, 96.0)))
                }
            };
            waters.near(cell).iter().map(one).collect()
        };
        cells.tiles(1).map(near).collect()
    }
}
