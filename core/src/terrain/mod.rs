//! Meshes of the ground and the water, and height maps.

mod collider;
mod facets;
mod mesher;
mod paint;
mod patch;
mod seam;
mod settings;
mod tints;
mod water;

pub(crate) use mesher::MeshScratch;
pub use patch::ChunkKey;
pub(crate) use patch::{CHUNK_CELLS, Patch};
pub(crate) use seam::{Rim, Side};
pub(crate) use settings::TerrainSettings;

use crate::biomes::Biomes;
use crate::buffers::{Recycler, Space};
use crate::edits;
use crate::field::{Evaluator, Field, Graph, Scope, Scratch};
use crate::ground::Ground;
use crate::materials::Materials;
use crate::math::{fixed, hash::fingerprint, samples::Samples};
use crate::settings::Fault;
use crate::water::Network;
use settings::Shading;
use std::sync::Arc;

/// Which of the optional vertex arrays terrain meshes have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VertexArrays {
    /// Tangents, for normal maps. On by default.
    pub tangents: bool,
    /// The eight material weights, for a layer-blending shader. On by default.
    pub weights: bool,
    /// The materials' colours, ready blended, for a stock material. Coarse chunks have the canopy's mixed
    /// in. Off by default.
    pub colors: bool,
    /// The colour and cover of far forests, for a shader that blends them in by distance. Off by default.
    pub canopy: bool,
    /// Gives `colors` the biomes' colours in place of the materials', for debugging. Off by default.
    pub biome_colors: bool,
}

impl Default for VertexArrays {
    fn default() -> Self {
        Self { tangents: true, weights: true, colors: false, canopy: false, biome_colors: false }
    }
}

/// How the host wants its buffers.
#[derive(Clone)]
pub(crate) struct Output {
    pub space: Space,
    pub vertex_arrays: VertexArrays,
    pub recycler: Arc<Recycler>,
}

pub(crate) struct Terrain {
    /// With the edits.
    pub ground: Ground,
    /// Without them. It decides where there are holes and instances, so an edit makes none come or go.
    pub generated: Ground,
    pub network: Option<Arc<Network>>,
    pub materials: Materials,
    /// Red, green and blue weighted by the cover, and the cover. Scatter sets it.
    pub canopy: [Field; 4],
    /// Each biome's surface weight and colour.
    biomes: Vec<(Field, [u8; 3])>,
    holes: Option<Field>,
    brightness: Field,
    shading: Shading,
    /// In fixed point.
    pub uv_size: i64,
    /// Whole chunks all share these.
    chunk_indices: Arc<[u32]>,
}

impl Terrain {
    pub fn compile(
        settings: &TerrainSettings,
        generated: Ground,
        network: Option<Arc<Network>>,
        mut materials: Materials,
        biomes: &Biomes,
        space: &Space,
        scope: &mut Scope<'_>,
    ) -> Result<Self, Fault> {
        let holes = scope.compile_finite(&settings.holes, "terrain.holes", f32::MAX)?;
        let ground = edits::compile(generated, &mut materials.weights, &mut scope.graph);
        ground.water.surface().into_iter().for_each(|field| _ = scope.graph.output(field));
        materials.weights.iter().for_each(|&weight| _ = scope.graph.output(weight));
        Ok(Self {
            ground,
            generated,
            network,
            materials,
            canopy: [scope.graph.constant(0.0); 4],
            biomes: biomes
                .surface_weights
                .iter()
                .copied()
                .zip(biomes.list.iter().map(|biome| biome.color))
                .collect(),
            holes: scope.graph.as_constant(holes).is_none_or(|always| always > 0.0).then_some(holes),
            brightness: scope.compile_finite(&settings.brightness, "terrain.brightness", 4.0)?,
            shading: settings.shading,
            uv_size: fixed::from_metres(settings.uv_size),
            chunk_indices: patch::triangles([CHUNK_CELLS; 2], space, |_| true),
        })
    }

    pub fn is_flat_shaded(&self) -> bool {
        self.shading == Shading::Flat
    }

    /// Apart from the mouths of caves.
    pub fn has_holes(&self) -> bool {
        self.holes.is_some()
    }

    pub fn holes_read_paints(&self, graph: &Graph) -> bool {
        self.holes.is_some_and(|holes| graph.reads_paints(holes))
    }

    /// Of all that height maps are made from.
    pub fn ground_fingerprint(&self, graph: &Graph) -> u64 {
        let Ground { height, spacing, extent, .. } = self.ground;
        fingerprint(&(
            graph.fingerprint(height),
            spacing,
            extent,
            self.holes_of(spacing).map(|holes| graph.fingerprint(holes)).collect::<Vec<_>>(),
        ))
    }

    /// Of all that meshes are made from.
    pub fn mesh_fingerprint(&self, graph: &Graph, vertex_arrays: VertexArrays) -> u64 {
        let weights: Vec<u64> =
            self.materials.weights.iter().map(|&weight| graph.fingerprint(weight)).collect();
        let colors = vertex_arrays.colors.then(|| (&self.materials.list, graph.fingerprint(self.brightness)));
        let canopy = (vertex_arrays.colors || vertex_arrays.canopy)
            .then(|| self.canopy.map(|part| graph.fingerprint(part)));
        let biomes: Vec<_> = self
            .biomes
            .iter()
            .filter(|_| vertex_arrays.biome_colors)
            .map(|&(weight, color)| (graph.fingerprint(weight), color))
            .collect();
        fingerprint(&(
            self.ground_fingerprint(graph),
            weights,
            (colors, canopy, biomes),
            self.shading,
            self.uv_size,
            self.ground.sea_level,
        ))
    }

    /// For each sample, whether its full-detail cell is a hole.
    pub fn in_holes(&self, fields: &Evaluator, samples: Samples<'_>, scratch: &mut Scratch) -> Vec<bool> {
        self.in_holes_of(self.ground.spacing, fields, samples, scratch)
    }

    fn in_holes_of(
        &self,
        cell: i64,
        fields: &Evaluator,
        samples: Samples<'_>,
        scratch: &mut Scratch,
    ) -> Vec<bool> {
        let mut are_holes = vec![false; samples.len()];
        for holes in self.holes_of(cell) {
            let middle = |_, at: i64| at.div_euclid(cell) * cell + cell / 2;
            let values =
                samples.moved(middle, |middles| self.generated.values(fields, holes, middles, scratch));
            are_holes.iter_mut().zip(values).for_each(|(is_hole, value)| *is_hole |= value > 0.0);
        }
        are_holes
    }

    /// The fields that open cells of this size.
    fn holes_of(&self, cell: i64) -> impl Iterator<Item = Field> {
        self.holes.into_iter().chain(self.ground.mouths.filter(|_| cell == self.ground.spacing))
    }

    /// A byte per cell of the patch, 1 for a hole; or nothing if it has none.
    fn hole_mask(&self, fields: &Evaluator, patch: &Patch, scratch: &mut Scratch) -> Vec<u8> {
        if self.holes_of(patch.step).next().is_none() {
            return Vec::new();
        }
        let [xs, zs] = &[0, 1].map(|axis| patch.samples(axis, 0));
        let corners = Samples::Grid { xs: &xs[..patch.cells[0]], zs: &zs[..patch.cells[1]] };
        let holes = self.in_holes_of(patch.step, fields, corners, scratch);
        if holes.contains(&true) { holes.into_iter().map(u8::from).collect() } else { Vec::new() }
    }
}
