//! Triangles with flat vertex arrays.

use super::{Bounds, Recycler};
use std::sync::Arc;

/// The number of terrain material layers that all biomes share.
pub const MATERIAL_LAYERS: usize = 8;

/// Which of the host's materials a mesh is drawn with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MaterialSlot {
    /// The ground, with layer weights or blended colours.
    Terrain,
    /// A water surface. Its colours' alpha grows with depth.
    Water,
    /// Plain vertex colours, as on the built-in assets.
    Colored,
    /// Walls, foundations and bridges. Their UVs are metres.
    Wall,
    /// The slopes of roofs. Their UVs are metres, with u along the eaves and v running down.
    Roof,
    /// A paved road. Its u runs from 0 to 1 across it, and its v rises by 1 for each width along it.
    Road,
    /// The rock of caves. Its UVs are metres, but stretch on smooth walls, so project a texture along three axes.
    Cave,
}

/// An array is either empty or as long as `positions`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vertices {
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub tangents: Vec<[f32; 4]>,
    pub uvs: Vec<[f32; 2]>,
    pub weights: Vec<[u8; MATERIAL_LAYERS]>,
    pub colors: Vec<[u8; 4]>,
    pub canopy: Vec<[u8; 4]>,
}

impl Vertices {
    /// Appends a copy of a vertex of `source`.
    pub fn push_from(&mut self, source: &Self, index: usize) {
        self.positions.push(source.positions[index]);
        self.normals.extend(source.normals.get(index));
        self.tangents.extend(source.tangents.get(index));
        self.uvs.extend(source.uvs.get(index));
        self.weights.extend(source.weights.get(index));
        self.colors.extend(source.colors.get(index));
        self.canopy.extend(source.canopy.get(index));
    }

    pub fn clear(&mut self) {
        self.positions.clear();
        self.normals.clear();
        self.tangents.clear();
        self.uvs.clear();
        self.weights.clear();
        self.colors.clear();
        self.canopy.clear();
    }

    pub fn byte_size(&self) -> usize {
        let Self { positions, normals, tangents, uvs, weights, colors, canopy } = self;
        12 * (positions.capacity() + normals.capacity())
            + 16 * tangents.capacity()
            + 8 * (uvs.capacity() + weights.capacity())
            + 4 * (colors.capacity() + canopy.capacity())
    }
}

/// An indexed triangle list. Each vertex array is either empty or as long as [`positions`](Self::positions).
#[derive(Debug)]
pub struct Mesh {
    pub(crate) origin: [f64; 3],
    pub(crate) bounds: Bounds,
    pub(crate) material: MaterialSlot,
    pub(crate) level: Option<u32>,
    pub(crate) vertices: Vertices,
    pub(crate) indices: Arc<[u32]>,
    /// Where the arrays go when the mesh is dropped.
    pub(crate) recycler: Option<Arc<Recycler>>,
}

impl Mesh {
    pub(crate) fn new(
        origin: [f64; 3],
        material: MaterialSlot,
        vertices: Vertices,
        indices: Arc<[u32]>,
    ) -> Self {
        let bounds = Bounds::around(vertices.positions.iter().copied());
        Self { origin, bounds, material, level: None, vertices, indices, recycler: None }
    }

    /// They must share their origin. `None` if there are none.
    pub(crate) fn joined_colliders(parts: &[Self]) -> Option<Self> {
        let (first, mut vertices, mut indices) = (parts.first()?, Vertices::default(), Vec::new());
        for part in parts {
            indices.extend(part.indices.iter().map(|index| index + vertices.positions.len() as u32));
            vertices.positions.extend(part.positions());
        }
        Some(Self::new(first.origin, first.material, vertices, indices.into()))
    }

    /// Where the positions are measured from, in the host's space.
    pub fn origin(&self) -> [f64; 3] {
        self.origin
    }

    /// The box around the positions.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The material to draw it with.
    pub fn material_slot(&self) -> MaterialSlot {
        self.material
    }

    /// The level of detail, if this is the ground of a chunk or a section. Seams, water and assets have none.
    pub fn level(&self) -> Option<u32> {
        self.level
    }

    /// Relative to the origin.
    pub fn positions(&self) -> &[[f32; 3]] {
        &self.vertices.positions
    }

    /// Unit length.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.vertices.normals
    }

    /// The direction of rising u, and in the fourth place the sign that turns `normal × tangent` into the
    /// direction of falling v, as in glTF.
    pub fn tangents(&self) -> &[[f32; 4]] {
        &self.vertices.tangents
    }

    /// As the [material](MaterialSlot) says, or for terrain along the world's x and z. Where two meshes meet, they differ by whole numbers.
    pub fn uvs(&self) -> &[[f32; 2]] {
        &self.vertices.uvs
    }

    /// The share of each material layer. The eight bytes of a vertex sum to 255.
    pub fn weights(&self) -> &[[u8; MATERIAL_LAYERS]] {
        &self.vertices.weights
    }

    /// sRGB red, green and blue, and linear alpha.
    pub fn colors(&self) -> &[[u8; 4]] {
        &self.vertices.colors
    }

    /// The sRGB colour of the crowns over the ground, and in alpha how much of it they hide. Blend it in
    /// with distance, where the trees themselves thin out.
    pub fn canopy(&self) -> &[[u8; 4]] {
        &self.vertices.canopy
    }

    /// Three to a triangle, in the host's winding.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }
}

impl Drop for Mesh {
    fn drop(&mut self) {
        if let Some(recycler) = &self.recycler {
            recycler.give(std::mem::take(&mut self.vertices));
        }
    }
}
