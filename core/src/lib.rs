//! Worldloom turns a recipe and a seed into an endless world, as flat mesh and point buffers that are the
//! same to the bit on every machine.
//!
//! ```
//! use worldloom_core::{Area, Content, Piece, Recipe, World, WorldOptions};
//!
//! let mut recipe = Recipe::from_preset("default")?;
//! recipe.set_seed(7);
//! let world = World::new(&recipe, WorldOptions::default())?;
//! let keys = world.chunk_keys(Area { center: [0.0, 0.0], size: 256.0 }, 0)?;
//! for chunk in world.generate(keys, Content::ALL) {
//!     for piece in chunk?.pieces {
//!         if let Piece::Mesh(mesh) = piece {
//!             println!("{} vertices at {:?}", mesh.positions().len(), mesh.origin());
//!         }
//!     }
//! }
//! println!("the ground is at {} m", world.height([10.0, 0.0, -20.0])?);
//! # Ok::<(), worldloom_core::Error>(())
//! ```

// From the bottom up. A module imports only from those above it in this list.
mod error;
mod log;
mod sync;
mod thread;

mod math;
mod settings;
mod storage;

mod buffers;
mod feature;
mod noise;
mod raster;

mod buildings;
mod differences;
mod markers;

mod field;

mod land;

mod climate;

mod biomes;

mod relief;

mod water;

mod ground;

mod sites;

mod caves;

mod materials;

mod edits;

mod terrain;

mod assets;

mod scatter;
mod structures;

mod runner;

mod recipe;

mod generator;
mod save;

mod pool;

mod stream;

mod world;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

pub use assets::{Asset, AssetKind, Collider, ColliderShape, Quality, RenderOptions, Season};
pub use biomes::Biome;
pub use buffers::{
    Axis, Bounds, Diagonal, HeightMap, MATERIAL_LAYERS, MaterialSlot, Mesh, Piece, Points, Space, Winding,
};
pub use buildings::RoofShape;
pub use caves::{Dungeon, DungeonCell};
pub use edits::Brush;
pub use error::{Error, ErrorKind, Result};
pub use feature::Feature;
pub use field::HostField;
pub use generator::Content;
pub use log::{Log, LogLevel};
pub use markers::{Marker, MarkerRole, MarkerShape};
pub use materials::Material;
pub use math::fixed::WORLD_LIMIT;
pub use recipe::{Parameter, Recipe};
pub use save::Mismatch;
pub use storage::write_atomically;
pub use stream::{Event, Observer, PieceId, Statistics};
pub use structures::{BuildingOptions, building};
pub use terrain::{ChunkKey, VertexArrays};
pub use world::{Area, CaveEntrance, Chunk, Edit, Instance, Surface, Village, World, WorldOptions};

// What is hidden serves the command line of the same version, and may change.
#[doc(hidden)]
pub use {
    raster::{RasterOptions, RasterSummary},
    scatter::ScatterStep,
};
