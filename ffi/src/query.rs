//! Asking about places.

use crate::boundary::{Checked, Growing, Out, array, borrow, guard, text};
use crate::piece::LOOM_MATERIAL_LAYERS;
use crate::status::LoomStatus;
use crate::world::{LoomWorld, state};
use std::ffi::c_char;
use worldloom_core::World;

/// The ground at a place, as the full-detail mesh shows it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomSurface {
    /// The up coordinate of the mesh's triangle.
    pub height: f32,
    /// The unit normal that the mesh is shaded with.
    pub normal: [f32; 3],
    /// The share of each material layer. They sum to 1.
    pub material_weights: [f32; LOOM_MATERIAL_LAYERS],
    /// The layer with the greatest share.
    pub material: u32,
    /// The biome with the greatest weight.
    pub biome: u32,
    /// The up coordinate of the surface of the sea, a lake or a river. Where it is dry, minus infinity.
    pub water_level: f32,
    /// That water's velocity, in units per second.
    pub flow: [f32; 3],
}

impl Growing for LoomSurface {}

pub(crate) unsafe fn one_place(place: *const f64) -> Checked<[f64; 3]> {
    unsafe { borrow(place.cast::<[f64; 3]>(), "place") }.copied()
}

unsafe fn numbers(
    world: *const LoomWorld,
    places: *const f64,
    count: usize,
    out: *mut f32,
    ask: impl FnOnce(&World, &[[f64; 3]]) -> Checked<Vec<f32>>,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::array(out, count, "out")?;
        ask(&state(world)?.world, array(places.cast(), count, "places")?).map(|values| out.set_all(values))
    })
}

/// Writes the height of the full-detail mesh at each of `count` places to the caller's array. The up
/// coordinates are ignored. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_heights(
    world: *const LoomWorld,
    places: *const f64,
    count: usize,
    out: *mut f32,
) -> LoomStatus {
    unsafe { numbers(world, places, count, out, |world, places| Ok(world.heights(places)?)) }
}

/// Writes height, normal, materials, biome and water at each of `count` places to the caller's array. `size` is
/// that of one LoomSurface. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_surfaces(
    world: *const LoomWorld,
    places: *const f64,
    count: usize,
    out: *mut LoomSurface,
    size: usize,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::array(out, count, "out")?.sized(size)?;
        let surfaces = state(world)?.world.surfaces(array(places.cast(), count, "places")?)?;
        out.set_all(surfaces.iter().map(|at| LoomSurface {
            height: at.height,
            normal: at.normal,
            material_weights: at.material_weights,
            material: at.material as u32,
            biome: at.biome as u32,
            water_level: at.water_level.unwrap_or(f32::NEG_INFINITY),
            flow: at.flow,
        }));
        Ok(())
    })
}

/// Writes `biome_count` weights, which sum to 1, for each of `count` places to the caller's array.
/// `biome_count` must be the world's. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_biome_weights(
    world: *const LoomWorld,
    places: *const f64,
    count: usize,
    out: *mut f32,
    biome_count: usize,
) -> LoomStatus {
    let ask = |world: &World, places: &[[f64; 3]]| match world.biomes().len() {
        actual if actual == biome_count => Ok(world.biome_weights(places)?),
        actual => Err(crate::status::Failure::argument(format!(
            "`biome_count` is {biome_count}: make room for {actual} biomes"
        ))),
    };
    unsafe { numbers(world, places, count, out, ask) }
}

/// Writes a field's value, in the recipe's units, at each of `count` places to the caller's array. `field`
/// is any name that a field can use, such as "temperature". Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_field_values(
    world: *const LoomWorld,
    field: *const c_char,
    places: *const f64,
    count: usize,
    out: *mut f32,
) -> LoomStatus {
    unsafe {
        numbers(world, places, count, out, |world, places| {
            Ok(world.field_values(text(field, "field")?, places)?)
        })
    }
}

/// Writes what loom_world_heights would, if the host has polled the full-detail mesh or the height map of
/// the place, or else returns LOOM_NOTHING. It only looks the answer up, so it never waits for generation.
/// Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_loaded_height(
    world: *const LoomWorld,
    place: *const f64,
    out: *mut f32,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::new(out, "out")?;
        Ok(state(world)?.world.loaded_height(one_place(place)?)?.map(|height| out.set(height)))
    })
}

/// Writes a place on dry, gentle, clear ground within `radius` metres of `place` to the caller's three
/// doubles, or returns LOOM_NOTHING. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_find_spawn(
    world: *const LoomWorld,
    place: *const f64,
    radius: f64,
    out: *mut f64,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::array(out, 3, "out")?;
        Ok(state(world)?.world.find_spawn(one_place(place)?, radius)?.map(|found| out.set_all(found)))
    })
}
