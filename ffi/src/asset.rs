//! Assets: what points are instances of.

use crate::boundary::{Growing, item, unknown};
use crate::piece::{LoomBounds, LoomMesh};
use crate::status::LoomStatus;
use crate::world::{LoomWorld, State, describe};
use std::ffi::c_char;
use worldloom_core::{AssetKind, Bounds, ColliderShape, Season};

/// What an engine makes of an asset's instances. Treat a kind that you do not know as LOOM_ASSET_MESH.
pub type LoomAssetKind = u32;
/// It draws them as a batch.
pub const LOOM_ASSET_MESH: LoomAssetKind = 0;
/// It spawns an object for each.
pub const LOOM_ASSET_ACTOR: LoomAssetKind = 1;
/// It gets none: instances of the parts come in their place.
pub const LOOM_ASSET_ASSEMBLY: LoomAssetKind = 2;

/// The solid that an asset's collider is. Treat one that you do not know as LOOM_COLLIDER_BOX.
pub type LoomColliderShape = u32;
/// It has none.
pub const LOOM_COLLIDER_NONE: LoomColliderShape = 0;
/// The upright cylinder within the collider's bounds.
pub const LOOM_COLLIDER_CYLINDER: LoomColliderShape = 1;
/// The bounds themselves.
pub const LOOM_COLLIDER_BOX: LoomColliderShape = 2;

/// A setting of the host's, by which it leaves out assets.
pub type LoomQuality = u32;
/// The lowest.
pub const LOOM_QUALITY_LOW: LoomQuality = 0;
/// The second.
pub const LOOM_QUALITY_MEDIUM: LoomQuality = 1;
/// The third.
pub const LOOM_QUALITY_HIGH: LoomQuality = 2;
/// The highest.
pub const LOOM_QUALITY_EPIC: LoomQuality = 3;

/// A time of year, for which assets can have meshes of their own.
pub type LoomSeason = u32;
/// Fresh leaves.
pub const LOOM_SEASON_SPRING: LoomSeason = 0;
/// The plain look.
pub const LOOM_SEASON_SUMMER: LoomSeason = 1;
/// Coloured leaves.
pub const LOOM_SEASON_AUTUMN: LoomSeason = 2;
/// Bare branches.
pub const LOOM_SEASON_WINTER: LoomSeason = 3;

/// Something that points are instances of. Lengths are in the host's units. An instance scales, turns and
/// moves both boxes like the mesh.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomAsset {
    /// Its name in the recipe.
    pub name: *const c_char,
    /// The name of a material that replaces the mesh's own, or "".
    pub material: *const c_char,
    /// What to make of its instances.
    pub kind: LoomAssetKind,
    /// What to collide with.
    pub collider_shape: LoomColliderShape,
    /// The box around the collider.
    pub collider_bounds: LoomBounds,
    /// The box that other instances keep out of.
    pub bounds: LoomBounds,
    /// The lowest quality setting at which it is drawn.
    pub quality: LoomQuality,
    /// Where it starts to fade and where it is gone. Both are 0 unless the recipe gives them.
    pub cull_distance: [f32; 2],
    /// Beyond this its material moves no vertices. At 0 it always does.
    pub animation_distance: f32,
    /// Whether it may collide at all.
    pub collision: bool,
    /// Whether it is drawn.
    pub visible: bool,
    /// Whether it casts a shadow.
    pub cast_shadow: bool,
    /// Whether it does so even when it is not drawn.
    pub cast_hidden_shadow: bool,
    /// Whether it takes part in distance-field lighting and other global illumination.
    pub distance_field_lighting: bool,
    /// Whether it goes into the engine's merged far meshes.
    pub include_in_hlod: bool,
}

impl Growing for LoomAsset {}

/// Describes an asset; they come in the order of their names. The texts last until the world is freed or
/// gets another recipe. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_asset(
    world: *const LoomWorld,
    index: usize,
    out: *mut LoomAsset,
    size: usize,
) -> LoomStatus {
    let asset = |of: &State| {
        let asset = item(of.world.assets(), index, "asset")?;
        let ([name, material], render) =
            (of.asset_texts[index].each_ref().map(|text| text.as_ptr()), asset.render());
        let nothing = Bounds { min: [0.0; 3], max: [0.0; 3] };
        Ok(LoomAsset {
            name,
            material,
            kind: match asset.kind() {
                AssetKind::Actor => LOOM_ASSET_ACTOR,
                AssetKind::Assembly => LOOM_ASSET_ASSEMBLY,
                _ => LOOM_ASSET_MESH,
            },
            collider_shape: match asset.collider().map(|collider| collider.shape) {
                None => LOOM_COLLIDER_NONE,
                Some(ColliderShape::Cylinder) => LOOM_COLLIDER_CYLINDER,
                Some(_) => LOOM_COLLIDER_BOX,
            },
            collider_bounds: asset.collider().map_or(nothing, |collider| collider.bounds).into(),
            bounds: asset.bounds().into(),
            quality: render.quality as u32,
            cull_distance: render.cull_distance.unwrap_or_default(),
            animation_distance: render.animation_distance,
            collision: render.collision,
            visible: render.visible,
            cast_shadow: render.cast_shadow,
            cast_hidden_shadow: render.cast_hidden_shadow,
            distance_field_lighting: render.distance_field_lighting,
            include_in_hlod: render.include_in_hlod,
        })
    };
    unsafe { describe(world, out, size, asset) }
}

/// Gives an asset's built-in mesh in a season: in full, or as for points that are `is_simple`. The alpha of
/// its colours falls from 255 as a vertex sways in the wind. The arrays last until the world is freed or
/// gets another recipe. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_asset_mesh(
    world: *const LoomWorld,
    index: usize,
    season: LoomSeason,
    is_simple: bool,
    out: *mut LoomMesh,
    size: usize,
) -> LoomStatus {
    let mesh = |of: &State| {
        let known = [Season::Spring, Season::Summer, Season::Autumn, Season::Winter].get(season as usize);
        let season = *known.ok_or_else(|| unknown("season", season, "LOOM_SEASON_*"))?;
        Ok(item(of.world.assets(), index, "asset")?.mesh_in(season, is_simple).into())
    };
    unsafe { describe(world, out, size, mesh) }
}
