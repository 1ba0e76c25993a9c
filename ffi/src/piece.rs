//! Views of the buffers.

use crate::boundary::{Growing, Out, borrow, guard, pointer_to};
use crate::status::{Failure, LoomStatus};
use worldloom_core::{Bounds, Diagonal, MaterialSlot, Mesh, Piece};

/// One object for the host's scene or physics. It belongs to the chunk or the event that gave it, and so do
/// its arrays.
pub struct LoomPiece(());

/// What a piece is. Ignore kinds that you do not know: later versions may add some.
pub type LoomPieceKind = u32;
/// Triangles to draw: see loom_piece_mesh.
pub const LOOM_PIECE_MESH: LoomPieceKind = 1;
/// Instances to draw: see loom_piece_points.
pub const LOOM_PIECE_POINTS: LoomPieceKind = 2;
/// Ground to collide with: see loom_piece_height_map.
pub const LOOM_PIECE_HEIGHT_MAP: LoomPieceKind = 3;
/// Instances to collide with, each in the shape of its asset's collider: see loom_piece_points.
pub const LOOM_PIECE_POINT_COLLIDERS: LoomPieceKind = 4;
/// Up to 1,000 triangles to collide with: see loom_piece_mesh. They have only positions and indices.
pub const LOOM_PIECE_MESH_COLLIDER: LoomPieceKind = 5;

/// Which of the host's materials a mesh is drawn with. Treat one that you do not know as LOOM_SLOT_COLORED.
pub type LoomMaterialSlot = u32;
/// Plain vertex colours, as on the built-in assets.
pub const LOOM_SLOT_COLORED: LoomMaterialSlot = 0;
/// The ground, with layer weights or blended colours.
pub const LOOM_SLOT_TERRAIN: LoomMaterialSlot = 1;
/// A water surface. Its colours' alpha grows with depth.
pub const LOOM_SLOT_WATER: LoomMaterialSlot = 2;
/// Walls, foundations and bridges. Their UVs are metres.
pub const LOOM_SLOT_WALL: LoomMaterialSlot = 3;
/// The slopes of roofs. Their UVs are metres, with u along the eaves and v running down.
pub const LOOM_SLOT_ROOF: LoomMaterialSlot = 4;
/// A paved road. Its u runs from 0 to 1 across it, and its v rises by 1 for each width along it.
pub const LOOM_SLOT_ROAD: LoomMaterialSlot = 5;
/// The rock of caves. Its UVs are metres, but stretch on smooth walls, so project a texture along three axes.
pub const LOOM_SLOT_CAVE: LoomMaterialSlot = 6;

/// Which corners of a height map's cell its two triangles share.
pub type LoomDiagonal = u32;
/// (column + 1, row) and (column, row + 1).
pub const LOOM_DIAGONAL_ANTI: LoomDiagonal = 0;
/// (column, row) and (column + 1, row + 1). It arises when the host reverses one ground axis.
pub const LOOM_DIAGONAL_MAIN: LoomDiagonal = 1;

/// The number of material weights per vertex.
pub const LOOM_MATERIAL_LAYERS: usize = 8;

/// An axis-aligned box, relative to its piece's origin. This struct never grows.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomBounds {
    /// The corner with the lowest coordinates.
    pub min: [f32; 3],
    /// The corner with the highest coordinates.
    pub max: [f32; 3],
}

/// An indexed triangle list. A vertex array that the mesh does not have is null.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomMesh {
    /// Where the positions are measured from.
    pub origin: [f64; 3],
    /// The box around the positions.
    pub bounds: LoomBounds,
    /// The length of each vertex array, in vertices.
    pub vertex_count: usize,
    /// Three to a triangle.
    pub index_count: usize,
    /// 3 per vertex.
    pub positions: *const f32,
    /// 3 per vertex, of unit length.
    pub normals: *const f32,
    /// 4 per vertex: the direction of rising u, and the sign that turns normal x tangent toward falling v.
    pub tangents: *const f32,
    /// 2 per vertex. Where two meshes meet, they differ by whole numbers.
    pub uvs: *const f32,
    /// 8 per vertex, which sum to 255: the share of each material layer.
    pub weights: *const u8,
    /// 4 per vertex: sRGB red, green and blue, and linear alpha.
    pub colors: *const u8,
    /// 4 per vertex: the sRGB colour of the crowns over the ground, and how much of it they hide.
    pub canopy: *const u8,
    /// In the host's winding.
    pub indices: *const u32,
    /// The material to draw it with.
    pub material_slot: LoomMaterialSlot,
    /// The level of detail, if this is the ground of a chunk or a section. Seams, water and assets have -1.
    pub level: i32,
}

/// Instances of one asset: scale its mesh, rotate it, then move it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomPoints {
    /// Where the positions are measured from.
    pub origin: [f64; 3],
    /// A box around every instance of the asset's built-in mesh.
    pub bounds: LoomBounds,
    /// The index for loom_world_asset.
    pub asset: usize,
    /// The number of instances.
    pub count: usize,
    /// 1 per instance: the same in every run, on every machine, and however the world is cut into pieces.
    pub ids: *const u64,
    /// 3 per instance.
    pub positions: *const f32,
    /// 4 per instance: a unit quaternion as x, y, z, w.
    pub rotations: *const f32,
    /// 3 per instance.
    pub scales: *const f32,
    /// 1 per instance: how far away it is meant to be seen, in the host's units. A material that fades each
    /// one out at its own range hides the edges of tiles.
    pub ranges: *const f32,
    /// The greatest of the ranges.
    pub range: f32,
    /// Whether they are far from every observer, and meant to be drawn with the asset's simple mesh.
    pub is_simple: bool,
}

/// A grid of heights whose triangles are those of the full-detail mesh. Columns rise along the host's first
/// level axis, and rows along its second.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomHeightMap {
    /// The place of column 0 and row 0 at height 0.
    pub origin: [f64; 3],
    /// The box around the surface.
    pub bounds: LoomBounds,
    /// The number of heights in a row.
    pub columns: usize,
    /// The number of rows.
    pub rows: usize,
    /// Row by row.
    pub heights: *const f32,
    /// Null if the ground is whole. Otherwise a byte per cell, row by row: 1 where there is no ground.
    pub holes: *const u8,
    /// The distance between neighbouring heights.
    pub spacing: f32,
    /// How each cell splits into triangles.
    pub diagonal: LoomDiagonal,
}

impl Growing for LoomMesh {}
impl Growing for LoomPoints {}
impl Growing for LoomHeightMap {}

impl From<Bounds> for LoomBounds {
    fn from(bounds: Bounds) -> Self {
        Self { min: bounds.min, max: bounds.max }
    }
}

impl From<&Mesh> for LoomMesh {
    fn from(mesh: &Mesh) -> Self {
        Self {
            origin: mesh.origin(),
            bounds: mesh.bounds().into(),
            vertex_count: mesh.positions().len(),
            index_count: mesh.indices().len(),
            positions: pointer_to(mesh.positions()),
            normals: pointer_to(mesh.normals()),
            tangents: pointer_to(mesh.tangents()),
            uvs: pointer_to(mesh.uvs()),
            weights: pointer_to(mesh.weights()),
            colors: pointer_to(mesh.colors()),
            canopy: pointer_to(mesh.canopy()),
            indices: pointer_to(mesh.indices()),
            level: mesh.level().map_or(-1, |level| level as i32),
            material_slot: match mesh.material_slot() {
                MaterialSlot::Terrain => LOOM_SLOT_TERRAIN,
                MaterialSlot::Water => LOOM_SLOT_WATER,
                MaterialSlot::Wall => LOOM_SLOT_WALL,
                MaterialSlot::Roof => LOOM_SLOT_ROOF,
                MaterialSlot::Road => LOOM_SLOT_ROAD,
                MaterialSlot::Cave => LOOM_SLOT_CAVE,
                _ => LOOM_SLOT_COLORED,
            },
        }
    }
}

/// C sees a `LoomPiece` only as an address, which is that of the core's piece.
pub(crate) fn handle(piece: &Piece) -> *const LoomPiece {
    std::ptr::from_ref(piece).cast()
}

unsafe fn view<T: Growing>(
    piece: *const LoomPiece,
    out: *mut T,
    size: usize,
    what: &str,
    fill: fn(&Piece) -> Option<T>,
) -> LoomStatus {
    guard(|| unsafe {
        let view = fill(borrow(piece.cast::<Piece>(), "piece")?);
        let view = view
            .ok_or_else(|| Failure::argument(format!("the piece is no {what}: ask loom_piece_kind first")))?;
        Out::new(out, "out")?.sized(size).map(|out| out.set(view))
    })
}

/// Tells what a piece is. Any thread, while the piece lasts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_piece_kind(piece: *const LoomPiece, out: *mut LoomPieceKind) -> LoomStatus {
    guard(|| unsafe {
        let kind = match borrow(piece.cast::<Piece>(), "piece")? {
            Piece::Mesh(_) => LOOM_PIECE_MESH,
            Piece::Points(_) => LOOM_PIECE_POINTS,
            Piece::HeightMap(_) => LOOM_PIECE_HEIGHT_MAP,
            Piece::PointColliders(_) => LOOM_PIECE_POINT_COLLIDERS,
            Piece::MeshCollider(_) => LOOM_PIECE_MESH_COLLIDER,
            other => unreachable!("the C API lacks a kind for {other:?}"),
        };
        Out::new(out, "out").map(|out| out.set(kind))
    })
}

/// Views a mesh, whether to draw or to collide with. The arrays last as long as the piece. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_piece_mesh(
    piece: *const LoomPiece,
    out: *mut LoomMesh,
    size: usize,
) -> LoomStatus {
    unsafe {
        view(piece, out, size, "mesh", |piece| {
            if let Piece::Mesh(mesh) | Piece::MeshCollider(mesh) = piece { Some(mesh.into()) } else { None }
        })
    }
}

/// Views instances, whether to draw or to collide with. The arrays last as long as the piece. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_piece_points(
    piece: *const LoomPiece,
    out: *mut LoomPoints,
    size: usize,
) -> LoomStatus {
    let fill = |piece: &Piece| {
        let (Piece::Points(points) | Piece::PointColliders(points)) = piece else { return None };
        Some(LoomPoints {
            origin: points.origin(),
            bounds: points.bounds().into(),
            asset: points.asset(),
            count: points.ids().len(),
            ids: pointer_to(points.ids()),
            positions: pointer_to(points.positions()),
            rotations: pointer_to(points.rotations()),
            scales: pointer_to(points.scales()),
            ranges: pointer_to(points.ranges()),
            range: points.range(),
            is_simple: points.is_simple(),
        })
    };
    unsafe { view(piece, out, size, "batch of points", fill) }
}

/// Views a height map. The arrays last as long as the piece. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_piece_height_map(
    piece: *const LoomPiece,
    out: *mut LoomHeightMap,
    size: usize,
) -> LoomStatus {
    let fill = |piece: &Piece| {
        let Piece::HeightMap(map) = piece else { return None };
        Some(LoomHeightMap {
            origin: map.origin(),
            bounds: piece.bounds().into(),
            columns: map.columns(),
            rows: map.rows(),
            heights: pointer_to(map.heights()),
            holes: pointer_to(map.holes()),
            spacing: map.spacing(),
            diagonal: if map.diagonal() == Diagonal::Anti { LOOM_DIAGONAL_ANTI } else { LOOM_DIAGONAL_MAIN },
        })
    };
    unsafe { view(piece, out, size, "height map", fill) }
}

/// A hash of every buffer in a piece, the same on every machine, for snapshot tests. Any thread, while the
/// piece lasts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_piece_digest(piece: *const LoomPiece, out: *mut u64) -> LoomStatus {
    guard(|| unsafe {
        let digest = borrow(piece.cast::<Piece>(), "piece")?.digest();
        Out::new(out, "out").map(|out| out.set(digest))
    })
}
