//! A world's life, and what it tells about itself.

use crate::boundary::{Checked, Growing, Out, borrow, c_text, free, guard, item, read_options};
use crate::options::LoomWorldOptions;
use crate::recipe::LoomRecipe;
use crate::status::LoomStatus;
use std::ffi::{CString, c_char};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard, TryLockError};
use worldloom_core::{Event, World};

/// An endless world with threads of its own. Several can exist at once.
pub struct LoomWorld {
    state: RwLock<State>,
    /// The last event polled, which the host may still be reading.
    pub(crate) event: Mutex<Option<Event>>,
}

pub(crate) struct State {
    pub world: World,
    biome_names: Vec<CString>,
    material_names: Vec<CString>,
    /// Each asset's name and material.
    pub asset_texts: Vec<[CString; 2]>,
}

/// Facts about a world's present recipe.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomWorldInfo {
    /// The number of biomes.
    pub biome_count: usize,
    /// The number of material layers in use, up to 8.
    pub material_count: usize,
    /// The number of assets.
    pub asset_count: usize,
    /// The side of a chunk at level 0, in metres.
    pub chunk_size: f64,
    /// The side of the square around the origin that has ground, in metres.
    pub size: f64,
    /// The up coordinate of the sea's surface, if there is a sea.
    pub sea_level: f32,
    /// Whether there is a sea.
    pub has_sea: bool,
    /// Whether the world streams a runner's strip, and ignores observers.
    pub has_runner: bool,
}

/// A biome.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomBiome {
    /// Its name in the recipe.
    pub name: *const c_char,
    /// Its colour on maps: sRGB red, green and blue, and an alpha of 255.
    pub color: [u8; 4],
}

/// A material layer.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomMaterial {
    /// Its name in the recipe.
    pub name: *const c_char,
    /// sRGB red, green and blue, and an alpha of 255.
    pub color: [u8; 4],
}

impl Growing for LoomWorldInfo {}
impl Growing for LoomBiome {}
impl Growing for LoomMaterial {}

impl State {
    fn new(world: World) -> Self {
        let mut state =
            Self { world, biome_names: Vec::new(), material_names: Vec::new(), asset_texts: Vec::new() };
        state.copy_names();
        state
    }

    fn copy_names(&mut self) {
        self.biome_names = self.world.biomes().iter().map(|biome| c_text(&biome.name)).collect();
        self.material_names = self.world.materials().iter().map(|material| c_text(&material.name)).collect();
        self.asset_texts =
            self.world.assets().iter().map(|of| [of.name(), &of.render().material].map(c_text)).collect();
    }
}

fn opaque([red, green, blue]: [u8; 3]) -> [u8; 4] {
    [red, green, blue, 255]
}

pub(crate) unsafe fn state<'a>(world: *const LoomWorld) -> Checked<RwLockReadGuard<'a, State>> {
    Ok(unsafe { borrow(world, "world") }?.state.read().unwrap_or_else(PoisonError::into_inner))
}

impl LoomWorld {
    /// `None` while another thread is changing the recipe, or waiting to.
    pub(crate) fn state_now(&self) -> Option<RwLockReadGuard<'_, State>> {
        match self.state.try_read() {
            Ok(state) => Some(state),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}

/// The body of a call that fills one struct from a world.
pub(crate) unsafe fn describe<T: Growing>(
    world: *const LoomWorld,
    out: *mut T,
    size: usize,
    fill: impl FnOnce(&State) -> Checked<T>,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::new(out, "out")?.sized(size)?;
        fill(&*state(world)?).map(|value| out.set(value))
    })
}

/// Compiles the recipe and starts the world's threads. `options` may be null for the defaults. The caller
/// frees the world, and may free the recipe at once. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_new(
    recipe: *const LoomRecipe,
    options: *const LoomWorldOptions,
    out: *mut *mut LoomWorld,
) -> LoomStatus {
    guard(|| unsafe {
        let (out, defaults) =
            (Out::new(out, "out")?, LoomWorldOptions::defaults(size_of::<LoomWorldOptions>()));
        let options = if options.is_null() { defaults } else { read_options(options, defaults, "options")? };
        let world = World::new(&borrow(recipe, "recipe")?.recipe, options.to_core()?)?;
        out.give(LoomWorld { state: RwLock::new(State::new(world)), event: Mutex::default() });
        Ok(())
    })
}

/// Stops the world's work, joins its threads and frees it; null is allowed. Once every handle is freed, the
/// library can be unloaded. Any thread, as the last call on the world.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_free(world: *mut LoomWorld) -> LoomStatus {
    unsafe { free(world) }
}

/// Changes the recipe, its seed, its parameters or its markers while streaming goes on. Only what comes out differently
/// is rebuilt, and every piece polled afterwards is of the new recipe. The edits stay. On an error the world stays as it
/// was. The caller may free the recipe at once. Any thread; it waits for the calls under way on the world,
/// and later ones wait for it, except a poll, which returns LOOM_NOTHING.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_set_recipe(
    world: *mut LoomWorld,
    recipe: *const LoomRecipe,
) -> LoomStatus {
    guard(|| unsafe {
        let mut state = borrow(world, "world")?.state.write().unwrap_or_else(PoisonError::into_inner);
        state.world.set_recipe(&borrow(recipe, "recipe")?.recipe)?;
        state.copy_names();
        Ok(())
    })
}

/// Fills the caller's struct. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_info(
    world: *const LoomWorld,
    out: *mut LoomWorldInfo,
    size: usize,
) -> LoomStatus {
    let info = |State { world, .. }: &State| {
        Ok(LoomWorldInfo {
            biome_count: world.biomes().len(),
            material_count: world.materials().len(),
            asset_count: world.assets().len(),
            chunk_size: world.chunk_size(0),
            size: world.area().size,
            sea_level: world.sea_level().unwrap_or(0.0),
            has_sea: world.sea_level().is_some(),
            has_runner: world.has_runner(),
        })
    };
    unsafe { describe(world, out, size, info) }
}

/// Describes a biome; they come in the order of their names. The name lasts until the world is freed or
/// gets another recipe. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_biome(
    world: *const LoomWorld,
    index: usize,
    out: *mut LoomBiome,
    size: usize,
) -> LoomStatus {
    let view = |of: &State| {
        item(of.world.biomes(), index, "biome")
            .map(|biome| LoomBiome { name: of.biome_names[index].as_ptr(), color: opaque(biome.color) })
    };
    unsafe { describe(world, out, size, view) }
}

/// Describes a material layer; they come in the order of the vertex weights. The name lasts until the world
/// is freed or gets another recipe. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_material(
    world: *const LoomWorld,
    index: usize,
    out: *mut LoomMaterial,
    size: usize,
) -> LoomStatus {
    let view = |of: &State| {
        item(of.world.materials(), index, "material").map(|material| LoomMaterial {
            name: of.material_names[index].as_ptr(),
            color: opaque(material.color),
        })
    };
    unsafe { describe(world, out, size, view) }
}
