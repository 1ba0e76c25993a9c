//! The core's behaviour through its public API, against independent oracles.

mod architecture;
mod biomes;
mod caves;
mod climate;
mod edits;
mod fields;
mod invariance;
mod live_change;
mod rasters;
mod recipes;
mod reference;
mod refinement;
mod runner;
mod scatter;
mod sites;
mod spaces;
mod streaming;
mod terrain;
mod water;
