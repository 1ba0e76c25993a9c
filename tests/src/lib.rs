//! What the tests share.

pub mod host;
pub mod instances;

use worldloom_core::{
    Area, Chunk, ChunkKey, Content, MaterialSlot, Mesh, Piece, Recipe, World, WorldOptions,
};

/// A recipe from its text, or a preset from its name.
pub fn recipe(source: &str) -> Recipe {
    let is_preset = Recipe::preset_names().any(|name| name == source);
    if is_preset { Recipe::from_preset(source) } else { Recipe::from_text(source) }
        .unwrap_or_else(|error| panic!("{error}"))
}

/// A world with two threads and every vertex array, after `adjust` has had its say.
pub fn world_with(recipe: &Recipe, adjust: impl FnOnce(&mut WorldOptions)) -> World {
    let mut options = WorldOptions::default();
    options.threads = 2;
    options.vertex_arrays.colors = true;
    adjust(&mut options);
    World::new(recipe, options).unwrap_or_else(|error| panic!("{error}"))
}

/// The world of a recipe's text or a preset's name.
pub fn world(source: &str) -> World {
    world_with(&recipe(source), |_| {})
}

/// One layer over an area, row by row.
pub fn map(world: &World, layer: &str, area: Area, pixels: usize) -> Vec<f32> {
    world.map(&[layer], area, pixels).unwrap().flat_map(|band| band.unwrap().swap_remove(0)).collect()
}

/// Everything in one chunk.
pub fn chunk(world: &World, level: u32, x: i64, z: i64) -> Chunk {
    world.generate([ChunkKey { level, x, z }], Content::ALL).next().unwrap().unwrap()
}

/// The piece's mesh, if it is one of the ground.
pub fn terrain(piece: &Piece) -> Option<&Mesh> {
    if let Piece::Mesh(mesh) = piece {
        Some(mesh).filter(|mesh| mesh.material_slot() == MaterialSlot::Terrain)
    } else {
        None
    }
}

/// A chunk's mesh of the ground.
pub fn ground(chunk: &Chunk) -> &Mesh {
    chunk.pieces.iter().find_map(terrain).expect("the chunk has ground")
}

/// `origin + offset`.
pub fn place(origin: [f64; 3], offset: [f32; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| origin[axis] + f64::from(offset[axis]))
}

/// Drops a ray on every triangle of a Y-up mesh, and returns the height of the first that it hits.
pub fn ray_height(mesh: &Mesh, x: f64, z: f64) -> Option<f64> {
    let (x, z) = (x - mesh.origin()[0], z - mesh.origin()[2]);
    mesh.indices().as_chunks::<3>().0.iter().find_map(|corners| {
        let [a, b, c] = corners.map(|corner| mesh.positions()[corner as usize].map(f64::from));
        let area = |p: [f64; 3], q: [f64; 3]| (p[0] - x) * (q[2] - z) - (q[0] - x) * (p[2] - z);
        let parts = [area(b, c), area(c, a), area(a, b)];
        let shares = parts.map(|part| part / parts.iter().sum::<f64>());
        shares
            .iter()
            .all(|&share| share >= -1e-9)
            .then(|| shares[0] * a[1] + shares[1] * b[1] + shares[2] * c[1])
    })
}

/// Seeded random numbers (SplitMix64).
pub struct Random(pub u64);

impl Random {
    /// Uniform in `[low, high)`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        low + (high - low) * ((bits ^ (bits >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform in `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    /// Places within `reach` of the origin that are exact in the world's fixed point.
    pub fn places(&mut self, count: usize, reach: f64) -> Vec<[f64; 3]> {
        let mut coordinate = || (self.between(-reach, reach) * 256.0).round() / 256.0;
        (0..count).map(|_| [coordinate(), 0.0, coordinate()]).collect()
    }
}

/// Runs the manual's Rust samples.
#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
#[doc = include_str!("../../docs/streaming.md")]
#[doc = include_str!("../../docs/edits.md")]
#[doc = include_str!("../../docs/determinism.md")]
pub struct Manual;
