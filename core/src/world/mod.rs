//! A world: a compiled recipe, and the threads that generate it.

mod caves;
mod chunks;
mod edit;
mod features;
mod history;
mod instances;
mod map;
mod query;
mod report;
mod spawn;
mod streaming;

pub use caves::CaveEntrance;
pub use chunks::Chunk;
pub use edit::Edit;
pub use features::Village;
pub use instances::Instance;
pub use query::Surface;

use crate::assets::Asset;
use crate::biomes::Biome;
use crate::buffers::{Recycler, Space};
use crate::field::TileCache;
use crate::generator::{Generator, Workspace};
use crate::materials::Material;
use crate::math::fixed::{self, Rect};
use crate::math::{float_mode::with_standard_floats, simd};
use crate::pool::Pool;
use crate::storage::DiskCache;
use crate::stream::Stream;
use crate::sync::lock;
use crate::terrain::{Output, VertexArrays};
use crate::{Error, Log, LogLevel, Recipe, Result};
use history::History;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

const MAX_THREADS: usize = 256;

/// How a world runs and writes its buffers. None of it changes the world's shape.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorldOptions {
    /// Worker threads, up to 256. The default, 0, leaves one core to the host and takes the rest.
    pub threads: usize,
    /// The host's axes, units and winding. The default is [`Space::GLTF`].
    pub space: Space,
    /// The optional vertex arrays of terrain meshes.
    pub vertex_arrays: VertexArrays,
    /// A chunk gives way to four finer ones when an observer is within this many of its own widths. From
    /// 0.5 to 8; the default is 1.5. The number of chunks grows with its square.
    pub lod_factor: f64,
    /// The most bytes of streamed buffers that wait for the host or for reuse, give or take a chunk per
    /// thread and one swap. Past it, the workers pause. Simulated layers, such as the climate, keep up to
    /// half as much again. At least 1 MiB; the default is 64 MiB.
    pub memory_bytes: usize,
    /// Receives warnings and errors.
    pub log: Log,
    /// A folder that keeps climate, erosion and rivers for later runs and other processes. The default is none.
    pub cache_folder: Option<PathBuf>,
    /// The most bytes in that folder. The default is 512 MiB.
    pub cache_bytes: u64,
}

impl Default for WorldOptions {
    fn default() -> Self {
        Self {
            threads: 0,
            space: Space::GLTF,
            vertex_arrays: VertexArrays::default(),
            lod_factor: 1.5,
            memory_bytes: 64 << 20,
            log: Log::default(),
            cache_folder: None,
            cache_bytes: 512 << 20,
        }
    }
}

/// A square of the ground plane, in the world's own metres whatever the host's space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    /// Its middle, as `[x, z]`.
    pub center: [f64; 2],
    /// The length of its side.
    pub size: f64,
}

impl Area {
    fn to_rect(self) -> Result<Rect> {
        let Self { center, size } = self;
        if !(size > 0.0 && center.iter().all(|middle| middle.abs() + size / 2.0 <= fixed::WORLD_LIMIT)) {
            let fix = "use a size above 0, and stay within 2e9 m of the origin";
            return Err(Error::argument(format!(
                "{size} m around {center:?} is no area of the world: {fix}"
            )));
        }
        let min = center.map(|middle| ((middle - size / 2.0) * fixed::UNITS).floor() as i64);
        Ok(Rect { min, max: center.map(|middle| ((middle + size / 2.0) * fixed::UNITS).ceil() as i64) })
    }
}

/// Of a search.
fn check_radius(radius: f64) -> Result<()> {
    const MAX_RADIUS: f64 = 1e6;
    match (0.0..=MAX_RADIUS).contains(&radius) {
        true => Ok(()),
        false => Err(Error::argument(format!("the radius cannot be {radius}: use 0 to {MAX_RADIUS} m"))),
    }
}

/// An endless world. Any thread may use it. Dropping it stops its work and joins its threads.
pub struct World {
    recipe: Recipe,
    /// Without the edits.
    generator: Arc<Generator>,
    edited: Mutex<Arc<Generator>>,
    /// Whoever edits holds it throughout.
    history: Mutex<History>,
    stream: Arc<Stream>,
    pool: Pool,
    /// For queries. They are not thread-local, so a host's threads keep nothing of the library's.
    idle_workspaces: Mutex<Vec<Workspace>>,
}

impl World {
    /// Compiles the recipe and starts the threads. Nothing is generated until it is asked for.
    pub fn new(recipe: &Recipe, options: WorldOptions) -> Result<Self> {
        Self::with_simd(recipe, options, simd::level_from_environment()?)
    }

    pub(crate) fn with_simd(recipe: &Recipe, options: WorldOptions, level: simd::Level) -> Result<Self> {
        let WorldOptions {
            threads,
            space,
            vertex_arrays,
            lod_factor,
            memory_bytes,
            log,
            cache_folder,
            cache_bytes,
        } = options;
        if !(0.5..=8.0).contains(&lod_factor) {
            return Err(Error::argument(format!("the LOD factor cannot be {lod_factor}: use 0.5 to 8")));
        }
        if memory_bytes < 1 << 20 {
            return Err(Error::argument(format!(
                "a memory budget of {memory_bytes} bytes is too small: allow 1 MiB or more"
            )));
        }
        let threads = match threads {
            0 => {
                std::thread::available_parallelism().map_or(1, |cores| cores.get() - 1).clamp(1, MAX_THREADS)
            }
            1..=MAX_THREADS => threads,
            _ => {
                return Err(Error::argument(format!(
                    "{threads} threads are too many: use at most {MAX_THREADS}"
                )));
            }
        };
        let output = Output { space, vertex_arrays, recycler: Arc::new(Recycler::new(memory_bytes / 4)) };
        let disk = cache_folder.map(|folder| DiskCache::new(folder, cache_bytes, log.clone()));
        let tiles = Arc::new(TileCache::new(memory_bytes / 2, disk));
        let generator = Arc::new(Generator::new(recipe, output, level, log.clone(), tiles)?);
        let pool = Pool::new(threads, log)?;
        let stream =
            Stream::new(generator.clone(), pool.queue().clone(), threads, lod_factor, memory_bytes / 4 * 3);
        let (edited, (history, idle_workspaces)) = (Mutex::new(generator.clone()), Default::default());
        let world =
            Self { recipe: recipe.clone(), generator, edited, history, stream, pool, idle_workspaces };
        world.log_warnings(&[]);
        Ok(world)
    }

    /// Changes the recipe, its seed, its parameters or its markers while streaming goes on. Only the pieces
    /// that may come out differently are rebuilt, and old ones stay until their successors swap in. Every piece
    /// polled after this call is of the new recipe. The edits stay. On an error the world stays as it was.
    pub fn set_recipe(&mut self, recipe: &Recipe) -> Result<()> {
        self.pool.queue().health()?;
        let Generator { fields, output, .. } = &*self.generator;
        let (log, tiles) = (fields.log.clone(), fields.tiles.clone());
        self.generator = Arc::new(Generator::new(recipe, output.clone(), fields.level, log, tiles)?);
        self.edited = Mutex::new(self.generator.with(self.generator().fields.differences.clone()));
        self.stream.set_generator(self.generator());
        let before = std::mem::replace(&mut self.recipe, recipe.clone());
        self.log_warnings(before.warnings());
        Ok(())
    }

    /// The space in which it takes places and writes buffers.
    pub fn space(&self) -> Space {
        self.generator.output.space
    }

    /// The biomes, in the order of their names.
    pub fn biomes(&self) -> &[Biome] {
        &self.generator.biomes.list
    }

    /// The material layers, in the order of the vertex weights.
    pub fn materials(&self) -> &[Material] {
        &self.generator.terrain.materials.list
    }

    /// The assets that points refer to, in the order of their names.
    pub fn assets(&self) -> &[Asset] {
        &self.generator.scatter.assets
    }

    /// The up coordinate of the sea's surface in the host's units, if there is a sea.
    pub fn sea_level(&self) -> Option<f32> {
        self.generator.terrain.ground.sea_level.map(|metres| metres * self.generator.output.space.scale())
    }

    /// The square that has ground: the whole world, unless the recipe bounds it.
    pub fn area(&self) -> Area {
        Area { center: [0.0; 2], size: fixed::to_metres(self.generator.terrain.ground.extent.extent()[0]) }
    }

    /// With the edits so far.
    pub(crate) fn generator(&self) -> Arc<Generator> {
        lock(&self.edited).clone()
    }

    fn log_warnings(&self, known: &[String]) {
        for warning in self.recipe.warnings().iter().filter(|warning| !known.contains(warning)) {
            self.generator.fields.log.write(LogLevel::Warning, warning);
        }
    }

    fn on_this_thread<T>(&self, work: impl FnOnce(&mut Workspace) -> T) -> Result<T> {
        let mut workspace = lock(&self.idle_workspaces).pop().unwrap_or_default();
        let result = self.pool.queue().guard(|| with_standard_floats(|| work(&mut workspace)));
        lock(&self.idle_workspaces).push(workspace);
        result
    }
}
