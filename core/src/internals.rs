//! What this repository's benchmarks and tests need beyond the API. No compatibility promise covers them.

use crate::buildings::{Footprint, Roof};
use crate::caves::{Automaton, Layout};
use crate::field::Channel;
use crate::generator::Workspace;
use crate::math::isosurface::Net;
use crate::math::{fixed, hash::Key, samples::Samples, simd};
use crate::noise::{Displacement, Kind, Noise, NoiseSettings};
use crate::scatter::{PoissonDisk, PoissonScratch};
use crate::{Chunk, ChunkKey, Content, Piece, Recipe, RoofShape, World, WorldOptions};

fn level() -> simd::Level {
    simd::level_from_environment().expect("WORLDLOOM_SIMD is valid")
}

/// Returns a function that fills a square grid, one metre between samples, with Perlin or simplex fBm.
pub fn noise_grid(simplex: bool, wavelength: f64, octaves: u32, side: i64) -> impl Fn(&mut [f32]) {
    let kind = if simplex { Kind::Simplex } else { Kind::Perlin };
    let noise = Noise::new(&NoiseSettings { kind, ..NoiseSettings::perlin(wavelength, octaves) }, Key(1), 2);
    let (line, level): (Vec<i64>, _) =
        ((0..side).map(|index| index * fixed::UNITS as i64).collect(), level());
    move |out| noise.fill(level, Samples::Grid { xs: &line, zs: &line }, Displacement::default(), out)
}

/// Poisson-disk points in a square, in metres.
pub fn poisson_points(side: f64, radius: f64) -> Vec<[f64; 2]> {
    let (disk, mut points) = (PoissonDisk::new(Key(1), fixed::from_metres(radius)), Vec::new());
    let area = fixed::Rect::tile([0, 0], fixed::from_metres(side));
    disk.points(level(), area, &mut PoissonScratch::default(), |place, _| {
        points.push(place.map(fixed::to_metres))
    });
    points
}

/// Returns a function that does a worker's job for one chunk on the calling thread.
pub fn chunk_maker(world: &World) -> impl FnMut(ChunkKey, Content) -> Chunk + use<> {
    let (generator, mut workspace) = (world.generator(), Workspace::default());
    move |key, content| generator.chunk(key, content, &mut workspace).expect("the key is valid")
}

/// Returns a function that works out the hipped roof of a footprint, and counts its triangles.
pub fn roofer(rings: &[Vec<[f64; 2]>]) -> impl Fn() -> usize + use<> {
    let rings = rings.iter().map(|ring| ring.iter().map(|&corner| corner.into()).collect()).collect();
    let footprint = Footprint::new(rings).expect("the footprint is valid");
    move || Roof::new(&footprint, RoofShape::Hipped, 35.0, 0.4).expect("it has a roof").triangles.len()
}

/// Returns a function that runs so many steps of the automaton with its usual thresholds, and if asked gives the cells.
pub fn automaton(side: usize, is_rock: &[bool], steps: usize) -> impl Fn(bool) -> Vec<bool> + use<> {
    let (start, level) = (Automaton::new([side; 2], is_rock), level());
    move |gives_cells| {
        let mut automaton = start.clone();
        (0..steps).for_each(|_| automaton.step(level, 4, 5));
        if gives_cells {
            automaton.cells()
        } else {
            std::hint::black_box(&automaton);
            Vec::new()
        }
    }
}

/// Returns a function that meshes a cube of samples into buffers that it reuses, and counts the triangles.
pub fn isosurface(side: usize) -> impl FnMut(&[f32]) -> usize {
    let (mut net, level) = (Net::default(), level());
    move |values| {
        net.extract(level, values, [side; 3]);
        net.triangles.len()
    }
}

/// Lays a world's dungeon out anew, and finds its start and its exit.
pub fn lay_out_dungeon(world: &World) -> Option<[[usize; 2]; 2]> {
    let generator = world.generator();
    let dungeon = generator.structures.dungeon.as_ref()?;
    Layout::new(&dungeon.settings, dungeon.key, &[], generator.fields.level).ends()
}

/// One world at each instruction set that this CPU has, from the baseline up.
pub fn at_every_simd_level(recipe: &Recipe, options: &WorldOptions) -> Vec<World> {
    let world = |level| World::with_simd(recipe, options.clone(), level).expect("the recipe is valid");
    [simd::Level::baseline()].into_iter().chain(simd::all_levels()).map(world).collect()
}

/// Runs `work` as a host that flushes denormals would.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub fn with_flushed_denormals<T>(work: impl FnOnce() -> T) -> T {
    crate::math::float_mode::with_flushed_denormals(work)
}

/// Runs each of a world's simulations on the nodes from `min` up to `max`. It gives each channel's bits, row by row.
pub fn simulate(world: &World, min: [i64; 2], max: [i64; 2]) -> Vec<Vec<u32>> {
    let (generator, nodes, mut channels) = (world.generator(), fixed::Rect { min, max }, Vec::new());
    for tiled in generator.fields.graph.simulations(generator.named.values().copied()) {
        for channel in
            tiled.simulation.run(&generator.fields, &tiled.lattice, tiled.lattice.clip(nodes)).iter()
        {
            let at = |node| match channel {
                Channel::Even(value) => value.to_bits(),
                Channel::Varied(plane) => plane.at(node).to_bits(),
            };
            channels.push(nodes.tiles(1).map(at).collect());
        }
    }
    channels
}

/// Drains the cells from `min` up to `max` in one go. It describes the waters near each, row by row.
pub fn drain(world: &World, min: [i64; 2], max: [i64; 2]) -> Vec<Vec<String>> {
    let generator = world.generator();
    let network = generator.terrain.network.as_ref().expect("the world has water");
    network.describe(&generator.fields, fixed::Rect { min, max })
}

/// The bytes in a chunk's buffers.
pub fn byte_size(chunk: &Chunk) -> usize {
    chunk.pieces.iter().map(Piece::byte_size).sum()
}
