//! A dungeon as instances, as blocks, or as smooth rock.

use super::rock::Rock;
use super::{Builder, Made, Tier};
use crate::buffers::panels::{self, Panel};
use crate::buffers::{MaterialSlot, Piece};
use crate::caves::{Layout, Output, PlacedDungeon, needed};
use crate::math::fixed::Rect;
use crate::math::{functions, isosurface::Net, polygon};
use glam::{DVec2, DVec3, Quat, Vec3, Vec3Swizzles};

/// The samples of smooth rock from the floor to the dungeon's height.
const LAYERS: usize = 7;

impl Builder<'_> {
    pub(super) fn dungeon(&mut self, dungeon: &PlacedDungeon, made: &mut Made) {
        if dungeon.bounds().intersection(&self.area).is_none() {
            return;
        }
        let (settings, layout, origin) =
            (&dungeon.settings, dungeon.layout(self.fields.level), self.origin());
        match (self.tier, settings.output) {
            (Tier::Loot, output) => {
                for cell in dungeon.loot(self.fields.level) {
                    let (id, place) =
                        (dungeon.key.named("loot").with(layout.index(cell) as u64), dungeon.middle(cell));
                    self.add(
                        self.assets.index(&settings.loot_asset),
                        id,
                        place + DVec3::Y * settings.loot_height,
                        (Quat::IDENTITY, Vec3::ONE),
                        made,
                    );
                }
                if output == Output::Instances {
                    self.cells(dungeon, layout, made);
                }
            }
            (Tier::Caves | Tier::Colliders, Output::Smooth) => self.smooth(dungeon, made),
            (Tier::Caves, output) => {
                let panels = self.blocks(dungeon, layout, output == Output::Blocks);
                made.pieces.extend(
                    (!panels.is_empty()).then(|| Piece::Mesh(panels::mesh(&panels, origin, self.space))),
                );
            }
            (Tier::Colliders, _) => {
                made.pieces.extend(
                    panels::colliders(&self.blocks(dungeon, layout, true), origin, self.space)
                        .into_iter()
                        .map(Piece::MeshCollider),
                );
            }
            _ => {}
        }
    }

    /// Of samples that lie `per_cell` to a cell, the numbers of those in the area and in `all`.
    fn owned(&self, dungeon: &PlacedDungeon, per_cell: f64, all: Rect) -> Option<Rect> {
        let first = |edge: [i64; 2]| {
            let cells = (polygon::from_fixed(edge) - dungeon.place(DVec2::ZERO).xz()) / dungeon.spacing();
            (cells * per_cell - 0.5).ceil().to_array().map(|at| at as i64)
        };
        Rect { min: first(self.area.min), max: first(self.area.max) }.intersection(&all)
    }

    fn owned_cells(&self, dungeon: &PlacedDungeon) -> Rect {
        let all = Rect { min: [0; 2], max: dungeon.settings.grid_size.map(i64::from) };
        self.owned(dungeon, 1.0, all).unwrap_or(Rect::EMPTY)
    }

    fn cells(&self, dungeon: &PlacedDungeon, layout: &Layout, made: &mut Made) {
        let (asset, key) = (self.assets.index(&dungeon.settings.cell_asset), dungeon.key.named("cells"));
        let body = self.assets[asset].form.body;
        let size = polygon::lifted(dungeon.spacing(), dungeon.settings.height).as_vec3();
        let scale = size / (2.0 * body.upright_half()).max(Vec3::splat(1e-3));
        let offset = (Vec3::Y * size.y / 2.0 - body.center * scale).as_dvec3();
        let cells = self.owned_cells(dungeon).tiles(1).map(|cell| cell.map(|at| at as usize));
        for cell in cells.filter(|&cell| layout.is_rock[layout.index(cell)]) {
            self.add_anywhere(
                asset,
                key.with(layout.index(cell) as u64),
                dungeon.middle(cell) + offset,
                (Quat::IDENTITY, scale),
                made,
            );
        }
    }

    /// Each run of like faces along a row or a column is one panel.
    fn blocks(&self, dungeon: &PlacedDungeon, layout: &Layout, with_rock: bool) -> Vec<Panel> {
        let (settings, cells, mut panels) = (&dungeon.settings, self.owned_cells(dungeon), Vec::new());
        let all = Rect { min: [0; 2], max: settings.grid_size.map(i64::from) };
        let is_rock =
            |cell: [i64; 2]| all.contains(cell) && layout.is_rock[layout.index(cell.map(|at| at as usize))];
        let corner = |cell: [i64; 2], up: f64| dungeon.place(cell.map(|at| at as f64).into()) + DVec3::Y * up;
        let [rock, floor] = [settings.color, settings.floor_color].map(|color| (MaterialSlot::Cave, color.0));
        for along in 0..2 {
            let steps: Vec<i64> = (cells.min[along]..cells.max[along]).collect();
            for line in cells.min[1 - along]..cells.max[1 - along] {
                let cell = |step: i64, line: i64| if along == 0 { [step, line] } else { [line, step] };
                let runs = |kind: &dyn Fn(i64) -> bool| -> Vec<[i64; 2]> {
                    let alike = steps.chunk_by(|&a, &b| kind(a) == kind(b)).filter(|run| kind(run[0]));
                    alike.map(|run| [run[0], run[run.len() - 1] + 1]).collect()
                };
                for (is_top, up, finish) in [(false, 0.0, floor), (true, settings.height, rock)]
                    .into_iter()
                    .filter(|of| along == 0 && (with_rock || !of.0))
                {
                    for [from, to] in runs(&|step| is_rock(cell(step, line)) == is_top) {
                        let corners = [(from, line), (to, line), (to, line + 1), (from, line + 1)]
                            .map(|(step, line)| corner(cell(step, line), up));
                        panels.push(Panel::new(&corners, DVec3::Y, finish));
                    }
                }
                for side in [-1, 1].into_iter().filter(|_| with_rock) {
                    let (edge, normal) =
                        (line + side.max(0), polygon::lifted(cell(0, side).map(|at| at as f64).into(), 0.0));
                    for [from, to] in
                        runs(&|step| is_rock(cell(step, line)) && !is_rock(cell(step, line + side)))
                    {
                        let corners =
                            [(from, 0.0), (to, 0.0), (to, settings.height), (from, settings.height)];
                        panels.push(Panel::new(
                            &corners.map(|(step, up)| corner(cell(step, edge), up)),
                            normal,
                            rock,
                        ));
                    }
                }
            }
        }
        panels
    }

    /// The floor lies halfway between two layers of samples. A constant there, and not the distance, keeps it flat
    /// up to the walls.
    fn smooth(&self, dungeon: &PlacedDungeon, made: &mut Made) {
        const ROW: usize = LAYERS + 5;
        const FLOOR: f32 = 0.25;
        let (settings, openness) = (&dungeon.settings, dungeon.openness(self.fields.level));
        let Some(nodes) = self.owned(dungeon, 2.0, openness.nodes.grown(-1)).map(|nodes| nodes.grown(1))
        else {
            return;
        };
        let needs: [f32; ROW] = std::array::from_fn(|layer| needed((layer as f32 - 1.5) / LAYERS as f32));
        let [columns, rows] = nodes.extent().map(|count| count as usize);
        let (mut values, mut net) = (Vec::with_capacity(ROW * columns * rows), Net::default());
        for node in
            (nodes.min[0]..nodes.max[0]).flat_map(|x| (nodes.min[1]..nodes.max[1]).map(move |z| [x, z]))
        {
            let open = openness.at(node);
            values.extend([-FLOOR, -FLOOR, functions::min(open - needs[2], FLOOR)]);
            values.extend(needs[3..].iter().map(|need| open - need));
        }
        net.extract(self.fields.level, &values, [ROW, rows, columns]);
        let (first, rise) = (DVec2::from(nodes.min.map(|at| at as f64)), settings.height / LAYERS as f64);
        let place =
            |at: DVec3| dungeon.place((first + at.xz() + 0.5) / 2.0) + DVec3::Y * ((at.y - 1.5) * rise);
        let rock = Rock::new(net, polygon::lifted(dungeon.spacing() / 2.0, rise).as_vec3(), place);
        if self.tier == Tier::Colliders {
            return made.pieces.extend(rock.colliders(self.origin(), self.space));
        }
        let shade =
            |at: usize| (0.9 + 0.2 * dungeon.key.at(polygon::to_fixed(rock.places()[at].xz())).unit(), 1.0);
        made.pieces.extend(rock.mesh(
            self.origin(),
            self.space,
            [settings.color.0, settings.floor_color.0],
            shade,
        ));
    }
}
