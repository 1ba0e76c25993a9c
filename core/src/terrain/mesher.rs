//! From heights to vertex arrays. A border of one sample makes normals equal on both sides of an edge.

use super::{CHUNK_CELLS, Output, Patch, Terrain, facets, paint::Painter, patch, water::Inland};
use crate::buffers::{Bounds, MaterialSlot, Mesh, Vertices};
use crate::field::{Block, Evaluator, Held, Input, Scratch, Values};
use crate::ground::Ground;
use crate::math::{fixed, functions, samples::Samples, simd::Level};
use fearless_simd::dispatch;

/// Arrays over a patch and its border, reused from mesh to mesh.
#[derive(Default)]
pub(crate) struct MeshScratch {
    pub(super) heights: Vec<f32>,
    pub(super) inland: Inland,
    normals: [Vec<f32>; 3],
    /// The x and y of the tangents, which have no z.
    tangents: [Vec<f32>; 2],
    painter: Painter,
}

impl MeshScratch {
    /// The heights of the last mesh's vertices in one row.
    pub fn row_heights(&self, patch: &Patch, row: usize) -> &[f32] {
        &self.heights[patch.row(row)]
    }
}

impl Patch {
    fn padded_width(&self) -> usize {
        self.cells[0] + 3
    }

    /// Where a row of vertices lies in arrays that include the border.
    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> std::ops::Range<usize> {
        let start = (row + 1) * self.padded_width() + 1;
        start..start + self.cells[0] + 1
    }
}

impl Terrain {
    /// A smooth mesh with a vertex for each place of the patch, row by row.
    pub fn smooth_mesh(
        &self,
        fields: &Evaluator,
        patch: &Patch,
        output: &Output,
        scratch: &mut Scratch,
        work: &mut MeshScratch,
    ) -> Mesh {
        let (level, space) = (fields.level, &output.space);
        let (xs, zs) = (&patch.samples(0, 1), &patch.samples(1, 1));
        let mut block = fields.block(Samples::Grid { xs, zs }, scratch);
        block.share_input(
            Input::Coarseness,
            Held::Uniform(fixed::to_metres(patch.step - self.ground.spacing) as f32),
        );
        let heights = block.evaluate(self.ground.height);
        work.heights.resize(xs.len() * zs.len(), 0.0);
        block.read(heights).copy_to(&mut work.heights);
        block.share_input(Input::Height, heights);
        block.set_input(Input::Steepness, |steepness| work.differentiate(level, patch, steepness));
        if self
            .materials
            .weights
            .iter()
            .chain([&self.brightness, &self.canopy[3]])
            .any(|&of| fields.graph.reads(of, Input::Curvature))
        {
            block.set_input(Input::Curvature, |out| work.curvatures(level, patch, out));
        }

        let mut vertices = output.recycler.take();
        let bounds = self.write_geometry(level, patch, output, work, &mut vertices);
        self.write_surface(level, patch, output, &mut block, &mut work.painter, &mut vertices);
        self.write_tints(patch, output.vertex_arrays, &mut block, &mut vertices);
        work.inland.read(&self.ground.water, self.resolves_rivers(patch), &mut block);
        let holes = self.hole_mask(fields, patch, scratch);
        let indices = match holes.is_empty() && patch.cells == [CHUNK_CELLS; 2] {
            true => self.chunk_indices.clone(),
            false => patch::triangles(patch.cells, space, |cell| holes.get(cell) != Some(&1)),
        };
        let (origin, recycler) = (patch.host_origin(space), Some(output.recycler.clone()));
        Mesh {
            origin,
            bounds: space.bounds(bounds),
            material: MaterialSlot::Terrain,
            level: Some((patch.step / self.ground.spacing).ilog2()),
            vertices,
            indices,
            recycler,
        }
    }

    /// The smooth mesh as the recipe's shading wants it.
    pub fn shaded(&self, smooth: Mesh, output: &Output) -> Mesh {
        if self.is_flat_shaded() { facets::split(&smooth, output) } else { smooth }
    }

    /// Returns the bounds in world space.
    fn write_geometry(
        &self,
        level: Level,
        patch: &Patch,
        output: &Output,
        work: &MeshScratch,
        out: &mut Vertices,
    ) -> Bounds {
        let (space, [columns, rows]) = (&output.space, patch.cells.map(|cells| cells + 1));
        let [xs, zs] = [0, 1].map(|axis| patch.offsets(axis));
        let [us, vs] = [0, 1].map(|axis| patch.texture_coordinates(axis, self.uv_size));
        out.positions.resize(columns * rows, [0.0; 3]);
        out.normals.resize(columns * rows, [0.0; 3]);
        out.uvs.resize(columns * rows, [0.0; 2]);
        out.tangents.resize(if output.vertex_arrays.tangents { columns * rows } else { 0 }, [0.0; 4]);
        let (mut row_z, zeros) = (vec![0.0; columns], vec![0.0; columns]);
        let (mut lowest, mut highest) = (vec![f32::MAX; columns], vec![f32::MIN; columns]);
        let handedness = space.handedness();
        dispatch!(level, _ => for row in 0..rows {
            let (from, to) = (patch.row(row), row * columns..(row + 1) * columns);
            let heights = &work.heights[from.clone()];
            row_z.fill(zs[row]);
            let parts = space.arrange([&xs[..], heights, &row_z[..]]);
            interleave(&mut out.positions[to.clone()], parts, space.scale(), |parts| parts);
            let [x, y, z] = &work.normals;
            let parts = space.arrange([&x[from.clone()], &y[from.clone()], &z[from.clone()]]);
            interleave(&mut out.normals[to.clone()], parts, 1.0, |parts| parts);
            if output.vertex_arrays.tangents {
                let [x, y] = &work.tangents;
                let parts = space.arrange([&x[from.clone()], &y[from], &zeros[..]]);
                interleave(&mut out.tangents[to.clone()], parts, 1.0, |[x, y, z]| [x, y, z, handedness]);
            }
            let v = vs[row];
            out.uvs[to].iter_mut().zip(&us).for_each(|(uv, &u)| *uv = [u, v]);
            widen(&mut lowest, &mut highest, heights);
        });
        let (low, high) = (
            lowest.into_iter().fold(f32::MAX, functions::min),
            highest.into_iter().fold(f32::MIN, functions::max),
        );
        Bounds { min: [xs[0], low, zs[0]], max: [xs[columns - 1], high, zs[rows - 1]] }
    }

    fn write_surface(
        &self,
        level: Level,
        patch: &Patch,
        output: &Output,
        block: &mut Block<'_>,
        painter: &mut Painter,
        out: &mut Vertices,
    ) {
        out.weights.clear();
        out.colors.clear();
        if !output.vertex_arrays.weights && !output.vertex_arrays.colors {
            return;
        }
        painter.start(patch.padded_width() * (patch.cells[1] + 3));
        for (layer, &weight) in self.materials.weights.iter().enumerate() {
            painter.add_layer(level, layer, block.values(weight));
        }
        let rows = || (0..=patch.cells[1]).map(|row| patch.row(row));
        if output.vertex_arrays.weights {
            rows().for_each(|row| out.weights.extend_from_slice(&painter.weights()[row]));
        }
        if output.vertex_arrays.colors {
            let brightness: Values<'_> = block.values(self.brightness);
            let colors = painter.colors(level, &self.materials.list, brightness);
            rows().for_each(|row| out.colors.extend_from_slice(&colors[row]));
        }
    }
}

#[inline(always)]
fn interleave<T>(out: &mut [T], parts: [(&[f32], f32); 3], scale: f32, vertex: impl Fn([f32; 3]) -> T) {
    let [(xs, x_sign), (ys, y_sign), (zs, z_sign)] = parts;
    let factors = [x_sign * scale, y_sign * scale, z_sign * scale];
    for (((out, x), y), z) in out.iter_mut().zip(xs).zip(ys).zip(zs) {
        *out = vertex([x * factors[0], y * factors[1], z * factors[2]]);
    }
}

#[inline(always)]
fn widen(lowest: &mut [f32], highest: &mut [f32], heights: &[f32]) {
    for ((low, high), &height) in lowest.iter_mut().zip(highest).zip(heights) {
        (*low, *high) = (functions::min(*low, height), functions::max(*high, height));
    }
}

/// The samples of all rows but the first and last, then their neighbours toward −x, +x, −z and +z. Treating
/// the rows as one run gives nonsense in the border columns, which no vertex uses.
#[inline(always)]
fn stencil(heights: &[f32], width: usize) -> [&[f32]; 5] {
    let count = heights.len() - 2 * width;
    [width, width - 1, width + 1, 0, 2 * width].map(|start| &heights[start..start + count])
}

impl MeshScratch {
    fn differentiate(&mut self, level: Level, patch: &Patch, steepness: &mut [f32]) {
        let (width, count) = (patch.padded_width(), self.heights.len());
        let per_run = 0.5 / fixed::to_metres(patch.step) as f32;
        let ([nx, ny, nz], [tx, ty]) = (&mut self.normals, &mut self.tangents);
        let [nx, ny, nz, tx, ty] = [nx, ny, nz, tx, ty].map(|array| {
            array.resize(count, 0.0);
            &mut array[width..count - width]
        });
        steepness[..width].fill(0.0);
        steepness[count - width..].fill(0.0);
        let (around, steepness) = (stencil(&self.heights, width), &mut steepness[width..count - width]);
        dispatch!(level, _ => {
            gradients(around, per_run, nx, nz, steepness);
            normalize(nx, ny, nz, tx, ty);
        });
    }

    fn curvatures(&self, level: Level, patch: &Patch, out: &mut [f32]) {
        let (width, spacing) = (patch.padded_width(), fixed::to_metres(patch.step) as f32);
        let [here, left, right, above, below] = stencil(&self.heights, width);
        out.fill(0.0);
        dispatch!(level, _ => for (at, out) in out[width..width + here.len()].iter_mut().enumerate() {
            *out = Ground::curvature(here[at], [left[at], right[at], above[at], below[at]], spacing);
        });
    }
}

#[inline(always)]
fn gradients(
    around: [&[f32]; 5],
    per_run: f32,
    along_x: &mut [f32],
    along_z: &mut [f32],
    steepness: &mut [f32],
) {
    let [_, left, right, above, below] = around;
    let rises = left.iter().zip(right).zip(above.iter().zip(below));
    for (((x, z), steepness), ((left, right), (above, below))) in
        along_x.iter_mut().zip(along_z).zip(steepness).zip(rises)
    {
        (*x, *z) = ((right - left) * per_run, (below - above) * per_run);
        *steepness = (*x * *x + *z * *z).sqrt();
    }
}

/// Turns the gradients in `nx` and `nz` into unit normals and tangents.
#[inline(always)]
fn normalize(nx: &mut [f32], ny: &mut [f32], nz: &mut [f32], tx: &mut [f32], ty: &mut [f32]) {
    for ((((nx, ny), nz), tx), ty) in nx.iter_mut().zip(ny).zip(nz).zip(tx).zip(ty) {
        let (x, z) = (*nx, *nz);
        let tangent_squared = x * x + 1.0;
        (*ny, *tx) = (1.0 / (tangent_squared + z * z).sqrt(), 1.0 / tangent_squared.sqrt());
        (*nx, *nz, *ty) = (0.0 - x * *ny, 0.0 - z * *ny, x * *tx);
    }
}
