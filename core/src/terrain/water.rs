//! The water's surface over a patch of terrain: the sea, lakes and rivers, as one mesh.

use super::{MeshScratch, Output, Patch, Terrain, patch};
use crate::buffers::{MaterialSlot, Mesh, Vertices};
use crate::field::{Block, Evaluator, Values};
use crate::math::fixed;
use crate::math::functions::{max, min};
use crate::water::{Joint, NO_WATER, Water};
use glam::Vec2;

/// Terrain cells to a cell of the open sea, whose vertices only carry the depth.
const STRIDE: usize = 4;
const SHALLOW: [f32; 4] = [78.0, 158.0, 168.0, 110.0];
const DEEP: [f32; 4] = [20.0, 66.0, 110.0, 255.0];
/// The depth in metres at which the colour is halfway between the two.
const HALF_DEPTH: f32 = 4.0;

/// Rivers and lakes over a patch and its border. It is empty if none covers a vertex.
#[derive(Default)]
pub(super) struct Inland {
    shores: Vec<f32>,
    levels: Vec<f32>,
    flows: [Vec<f32>; 2],
}

impl Inland {
    /// Without `rivers` it has the lakes alone.
    pub fn read(&mut self, water: &Water, rivers: bool, block: &mut Block<'_>) {
        self.shores.clear();
        let (count, shore) = (block.len(), if rivers { water.shore } else { water.lake_shore });
        let is_wet = match block.values(shore) {
            Values::Uniform(shore) => shore < 0.0,
            Values::Each(shores) => shores.iter().any(|&shore| shore < 0.0),
        };
        let Self { shores, levels, flows: [along_x, along_z] } = self;
        let wanted =
            [(shore, shores), (water.near_level, levels), (water.flow[0], along_x), (water.flow[1], along_z)];
        for (field, to) in wanted.into_iter().filter(|_| is_wet) {
            to.resize(count, 0.0);
            block.values(field).copy_to(to);
        }
    }
}

struct Surface<'a> {
    output: &'a Output,
    vertices: Vertices,
    indices: Vec<u32>,
}

impl Surface<'_> {
    /// `place` is in metres from the patch's origin.
    fn add(&mut self, place: [f32; 3], depth: f32, flow: [f32; 2]) -> u32 {
        let (space, vertices) = (&self.output.space, &mut self.vertices);
        let ([x, y, z], share) =
            (space.direction([1.0, 0.0, 0.0]), max(depth, 0.0) / (max(depth, 0.0) + HALF_DEPTH));
        vertices.positions.push(space.offset(place));
        vertices.normals.push(space.direction([0.0, 1.0, 0.0]));
        vertices.tangents.extend(self.output.vertex_arrays.tangents.then_some([x, y, z, space.handedness()]));
        vertices.uvs.push(flow.map(|part| part + 0.0));
        vertices
            .colors
            .push([0, 1, 2, 3].map(|part| (SHALLOW[part] + (DEEP[part] - SHALLOW[part]) * share) as u8));
        vertices.positions.len() as u32 - 1
    }
}

impl Terrain {
    /// Whether vertices so far apart can show every river's bed.
    pub(super) fn resolves_rivers(&self, patch: &Patch) -> bool {
        self.network
            .as_ref()
            .is_none_or(|network| 2.0 * fixed::to_metres(patch.step) as f32 <= network.least_width())
    }

    /// `work` must hold the patch's mesh. `None` if the patch is dry.
    pub fn water(
        &self,
        fields: &Evaluator,
        patch: &Patch,
        output: &Output,
        work: &MeshScratch,
    ) -> Option<Mesh> {
        let mut surface = Surface { output, vertices: Vertices::default(), indices: Vec::new() };
        if self.ground.sea_level.is_some() || !work.inland.shores.is_empty() {
            self.sheet(patch, work, &mut surface);
        }
        for network in self.network.iter().filter(|_| !self.resolves_rivers(patch)) {
            // From so far away, a river is narrower than a pixel.
            let least = fixed::to_metres(patch.step) as f32 / 24.0;
            if network.greatest_width() >= 2.0 * least {
                let seen =
                    network.courses(fields, patch.covered).filter(|course| course[0].half_width >= least);
                seen.for_each(|course| self.ribbon(&course, patch, work, &mut surface));
            }
        }
        let Surface { vertices, indices, .. } = surface;
        (!indices.is_empty()).then(|| {
            Mesh::new(patch.host_origin(&output.space), MaterialSlot::Water, vertices, indices.into())
        })
    }

    /// The cells that have a wet vertex. Their dry vertices lie under the ground, so the shore is where the two cross.
    fn sheet(&self, patch: &Patch, work: &MeshScratch, surface: &mut Surface<'_>) {
        let (inland, sea, heights) = (&work.inland, self.ground.sea_level.unwrap_or(NO_WATER), &work.heights);
        let stride = if inland.shores.is_empty() { STRIDE } else { 1 };
        let level = |at: usize| {
            if inland.shores.get(at).is_some_and(|&shore| shore < 0.0) { inland.levels[at] } else { sea }
        };
        let cells = patch.cells.map(|cells| cells.div_ceil(stride));
        let vertex = |axis: usize, index: usize| (index * stride).min(patch.cells[axis]);
        let corners = patch::triangles(cells, &surface.output.space, |cell| {
            let (column, row) = (cell % cells[0], cell / cells[0]);
            (vertex(1, row)..=vertex(1, row + 1)).any(|row| {
                let start = patch.row(row).start;
                (start + vertex(0, column)..=start + vertex(0, column + 1)).any(|at| heights[at] < level(at))
            })
        });
        let ([xs, zs], width) = ([0, 1].map(|axis| patch.offsets(axis)), patch.cells[0] + 3);
        let bank = if self.resolves_rivers(patch) { 2.0 * fixed::to_metres(patch.step) as f32 } else { 0.0 };
        let mut numbers =
            vec![u32::MAX; if corners.is_empty() { 0 } else { (cells[0] + 1) * (cells[1] + 1) }];
        for corner in corners.iter().map(|&corner| corner as usize) {
            if numbers[corner] == u32::MAX {
                let (column, row) = (vertex(0, corner % (cells[0] + 1)), vertex(1, corner / (cells[0] + 1)));
                let at = patch.row(row).start + column;
                let around =
                    [at - width, at, at + width].into_iter().flat_map(|middle| middle - 1..=middle + 1);
                let y = match inland.shores.get(at) {
                    _ if heights[at] < level(at) => level(at),
                    None => sea,
                    Some(&shore) if shore < bank => min(inland.levels[at], heights[at]),
                    Some(_) => min(around.map(level).fold(sea, max), heights[at]),
                };
                let flow = inland.flows.each_ref().map(|flows| if stride == 1 { flows[at] } else { 0.0 });
                numbers[corner] = surface.add([xs[column], y, zs[row]], y - heights[at], flow);
            }
            surface.indices.push(numbers[corner]);
        }
    }

    /// Where the vertices are too far apart to show a river's bed, the river lies on the ground that they do show.
    fn ribbon(&self, course: &[Joint], patch: &Patch, work: &MeshScratch, surface: &mut Surface<'_>) {
        let (step, first) = (fixed::to_metres(patch.step) as f32, fixed::offset(patch.first, patch.origin));
        let (width, lift) = (patch.cells[0] + 3, 0.05 * step);
        // The terrain's triangle at a place: its corners, and their shares.
        let triangle = |place: Vec2| {
            let cells = (place - first) / step + 1.0;
            let cells = cells.clamp(Vec2::ZERO, Vec2::from(patch.cells.map(|cells| cells as f32 + 1.999)));
            let (at, along) = (cells.y as usize * width + cells.x as usize, cells.fract());
            match along.x + along.y <= 1.0 {
                true => [(at, 1.0 - along.x - along.y), (at + 1, along.x), (at + width, along.y)],
                false => [
                    (at + width + 1, along.x + along.y - 1.0),
                    (at + 1, 1.0 - along.y),
                    (at + width, 1.0 - along.x),
                ],
            }
        };
        let between = |values: &[f32], place: Vec2| {
            triangle(place).iter().map(|&(at, share)| values[at] * share).sum::<f32>()
        };
        let place = |joint: usize| fixed::offset(course[joint.min(course.len() - 1)].place, patch.origin);
        let is_under_sheet = |joint: usize| {
            let is_in_lake =
                !work.inland.shores.is_empty() && between(&work.inland.shores, place(joint)) < 0.0;
            is_in_lake || self.ground.sea_level.is_some_and(|sea| between(&work.heights, place(joint)) < sea)
        };
        let mut last: Option<[u32; 3]> = None;
        for piece in 0..course.len() - 1 {
            let middle = [0, 1].map(|axis| (course[piece].place[axis] + course[piece + 1].place[axis]) >> 1);
            if !patch.covered.contains(middle) || is_under_sheet(piece) && is_under_sheet(piece + 1) {
                last = None;
                continue;
            }
            let mut section = |joint: usize| {
                let Joint { level, half_width, speed, .. } = course[joint];
                let ahead = (place(joint + 1) - place(joint.saturating_sub(1))).normalize_or_zero();
                let top = max(level, between(&work.heights, place(joint)) + lift);
                [-1.0, 0.0, 1.0].map(|side| {
                    let at = place(joint) + ahead.perp() * side * (half_width + 1.0);
                    let y = if side == 0.0 { top } else { min(top, between(&work.heights, at) + lift) };
                    surface.add(
                        [at.x, y, at.y],
                        1.5 + 0.25 * half_width * (1.0 - side * side),
                        (ahead * speed).into(),
                    )
                })
            };
            let (from, to) = (last.unwrap_or_else(|| section(piece)), section(piece + 1));
            for lane in 0..2 {
                let triangles =
                    [[from[lane], from[lane + 1], to[lane]], [to[lane], from[lane + 1], to[lane + 1]]];
                surface
                    .indices
                    .extend(triangles.into_iter().flat_map(|corners| surface.output.space.triangle(corners)));
            }
            last = Some(to);
        }
    }
}
