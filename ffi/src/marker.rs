//! Markers: shapes placed by hand that paint biomes, keep scatter out, give it points, or place roads and buildings.

use crate::boundary::{Checked, Growing, Out, array, borrow_mut, guard, read_options, text, unknown};
use crate::options::LoomSpace;
use crate::recipe::LoomRecipe;
use crate::status::LoomStatus;
use std::ffi::c_char;
use std::ptr::null;
use worldloom_core::{Marker, MarkerRole, MarkerShape, Space};

/// What a marker does.
pub type LoomMarkerRole = u32;
/// Paints the biome that the target names, for materials and scatter.
pub const LOOM_ROLE_BIOME: LoomMarkerRole = 0;
/// Keeps scatter out: the rule that the target names, or every rule if it is "".
pub const LOOM_ROLE_EXCLUSION: LoomMarkerRole = 1;
/// Gives points to the rule that the target names, which picks their assets.
pub const LOOM_ROLE_SCATTER: LoomMarkerRole = 2;
/// Places the asset that the target names at each point, with its children. Every rule yields to it.
pub const LOOM_ROLE_ASSET: LoomMarkerRole = 3;
/// Draws the asset that the target names at each point, and does nothing else.
pub const LOOM_ROLE_CUSTOM: LoomMarkerRole = 4;
/// Builds a road along a path, of the kind that the target names. It has the marker's width unless that is 0.
pub const LOOM_ROLE_ROAD: LoomMarkerRole = 5;
/// Builds a fence along a path or around an area, of the kind that the target names.
pub const LOOM_ROLE_FENCE: LoomMarkerRole = 6;
/// Builds a village at each point, of the kind that the target names.
pub const LOOM_ROLE_VILLAGE: LoomMarkerRole = 7;
/// Builds a building on an area, in the style that the target names. Its walls run straight between the
/// points. Once the first point has come again, further rings are courtyards.
pub const LOOM_ROLE_BUILDING: LoomMarkerRole = 8;

/// The form of a marker.
pub type LoomMarkerShape = u32;
/// A box of the marker's size around its centre.
pub const LOOM_SHAPE_BOX: LoomMarkerShape = 0;
/// The ellipsoid within that box.
pub const LOOM_SHAPE_SPHERE: LoomMarkerShape = 1;
/// The upright cylinder within that box.
pub const LOOM_SHAPE_CYLINDER: LoomMarkerShape = 2;
/// What a closed line through the points surrounds.
pub const LOOM_SHAPE_AREA: LoomMarkerShape = 3;
/// A line through the points, with a width.
pub const LOOM_SHAPE_PATH: LoomMarkerShape = 4;
/// The points themselves.
pub const LOOM_SHAPE_POINTS: LoomMarkerShape = 5;
/// Triangles, of three points each, in the space's winding.
pub const LOOM_SHAPE_TRIANGLES: LoomMarkerShape = 6;

/// A shape placed by hand. Its places, lengths and rotations are in `space`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomMarker {
    /// Set by loom_marker_default.
    pub struct_size: u32,
    /// The default is LOOM_ROLE_EXCLUSION.
    pub role: LoomMarkerRole,
    /// The default is LOOM_SHAPE_BOX.
    pub shape: LoomMarkerShape,
    /// Where painted biomes overlap, the lowest number wins.
    pub priority: i32,
    /// The name of the biome, rule, asset or kind that its role applies to. Null stands for "", which suits
    /// all that is built.
    pub target: *const c_char,
    /// The default is LOOM_SPACE_GLTF.
    pub space: LoomSpace,
    /// The middle of a volume, and what the points are measured from.
    pub center: [f64; 3],
    /// Turns a volume or the points about the centre: a quaternion as x, y, z, w.
    pub rotation: [f64; 4],
    /// A volume's whole size along its own axes.
    pub size: [f64; 3],
    /// The number of points, up to 2^20.
    pub point_count: usize,
    /// 3 per point.
    pub points: *const f64,
    /// Null, or 4 per point: a quaternion.
    pub rotations: *const f64,
    /// Null, or 1 per point: a factor on the instance's size, or on a path's width there.
    pub scales: *const f64,
    /// A path's width.
    pub width: f64,
    /// How far to each side its border wanders and fades.
    pub blend: f64,
    /// Whether `heights` applies. False by default.
    pub has_heights: bool,
    /// Whether a path returns to its first point. False by default.
    pub closed: bool,
    /// Whether a line curves through its points, or runs straight between them. True by default.
    pub smooth: bool,
    /// Whether points and paths put their instances on the ground, whatever their own height. True by default.
    pub on_ground: bool,
    /// The lowest and highest up coordinate at which it applies, if `has_heights`.
    pub heights: [f64; 2],
}

impl Growing for LoomMarker {}

impl LoomMarker {
    fn defaults(struct_size: usize) -> Self {
        let Marker { center, rotation, size, width, closed, smooth, on_ground, priority, blend, .. } =
            Marker::new(MarkerRole::Exclusion, "", MarkerShape::Box);
        Self {
            struct_size: struct_size as u32,
            role: LOOM_ROLE_EXCLUSION,
            shape: LOOM_SHAPE_BOX,
            priority,
            target: null(),
            space: Space::GLTF.into(),
            center,
            rotation,
            size,
            point_count: 0,
            points: null(),
            rotations: null(),
            scales: null(),
            width,
            blend,
            heights: [0.0; 2],
            has_heights: false,
            closed,
            smooth,
            on_ground,
        }
    }

    unsafe fn to_core(self) -> Checked<Marker> {
        use {MarkerRole as Role, MarkerShape as Shape};
        let role = [
            Role::Biome,
            Role::Exclusion,
            Role::Scatter,
            Role::Asset,
            Role::Custom,
            Role::Road,
            Role::Fence,
            Role::Village,
            Role::Building,
        ]
        .get(self.role as usize);
        let shapes = [
            Shape::Box,
            Shape::Sphere,
            Shape::Cylinder,
            Shape::Area,
            Shape::Path,
            Shape::Points,
            Shape::Triangles,
        ];
        let mut marker = Marker::new(
            *role.ok_or_else(|| unknown("role", self.role, "LOOM_ROLE_*"))?,
            if self.target.is_null() { "" } else { unsafe { text(self.target, "target")? } },
            *shapes.get(self.shape as usize).ok_or_else(|| unknown("shape", self.shape, "LOOM_SHAPE_*"))?,
        );
        let count = |optional: *const f64| if optional.is_null() { 0 } else { self.point_count };
        unsafe {
            marker.points = array(self.points.cast(), self.point_count, "points")?.into();
            marker.rotations = array(self.rotations.cast(), count(self.rotations), "rotations")?.into();
            marker.scales = array(self.scales, count(self.scales), "scales")?.into();
        }
        (marker.center, marker.rotation, marker.size) = (self.center, self.rotation, self.size);
        (marker.width, marker.blend, marker.priority) = (self.width, self.blend, self.priority);
        (marker.closed, marker.smooth, marker.on_ground) = (self.closed, self.smooth, self.on_ground);
        marker.heights = self.has_heights.then_some(self.heights);
        Ok(marker)
    }
}

/// Fills the caller's struct with the defaults. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_marker_default(out: *mut LoomMarker, size: usize) -> LoomStatus {
    guard(|| unsafe { Out::new(out, "out") }?.sized(size).map(|out| out.set(LoomMarker::defaults(size))))
}

/// Adds a marker, or replaces the one of that name; a recipe holds up to 4096. The name seeds its randomness
/// and its instances' ids. Passing the changed recipe to loom_world_set_recipe regenerates only the places
/// that the marker touches, or touched. Any thread, with no other call on the recipe under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_set_marker(
    recipe: *mut LoomRecipe,
    name: *const c_char,
    marker: *const LoomMarker,
) -> LoomStatus {
    guard(|| unsafe {
        let marker = read_options(marker, LoomMarker::defaults(size_of::<LoomMarker>()), "marker")?;
        let recipe = &mut borrow_mut(recipe, "recipe")?.recipe;
        Ok(recipe.set_marker(text(name, "name")?, &marker.to_core()?, &marker.space.to_core()?)?)
    })
}

/// Removes a marker, whether the host or the text gave it. An unknown name is ignored. Any thread, with no
/// other call on the recipe under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_remove_marker(
    recipe: *mut LoomRecipe,
    name: *const c_char,
) -> LoomStatus {
    guard(|| unsafe {
        let name = text(name, "name")?;
        borrow_mut(recipe, "recipe").map(|of| of.recipe.remove_marker(name))
    })
}
