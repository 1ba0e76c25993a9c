mod brushes;
mod cache;
mod instances;
mod saves;
mod streaming;

use worldloom_core::{Area, Brush, Content, Edit, Piece, World};
use worldloom_tests::Random;

/// Hills with trees, stones that lean, grass, nests that ride on the trees, a fence and an assembly.
pub const WOODS: &str = include_str!("../../../recipes/every-edit.toml");

pub fn asset(world: &World, name: &str) -> usize {
    world.assets().iter().position(|asset| asset.name() == name).unwrap()
}

pub fn digests(world: &World, size: f64) -> Vec<u64> {
    let keys = world.chunk_keys(Area { center: [0.0; 2], size }, 0).unwrap();
    world
        .generate(keys, Content::ALL)
        .flat_map(|chunk| chunk.unwrap().pieces)
        .map(|piece| Piece::digest(&piece))
        .collect()
}

/// Any kind of edit, or an undo, within `reach` of the origin.
pub fn edit_at_random(world: &World, random: &mut Random, reach: f64) {
    let mut on_ground = || {
        let [x, _, z] = random.places(1, reach)[0];
        [x, world.height([x, 0.0, z]).unwrap().into(), z]
    };
    let (place, to) = (on_ground(), on_ground());
    let mut brush = Brush::new(place, random.between(0.0, 24.0));
    (brush.hardness, brush.strength) = (random.between(0.0, 1.0), random.between(0.0, 1.0));
    let rotation = [0.0, random.between(-1.0, 1.0), 0.0, 1.0];
    let found =
        || world.find_instance(place, 12.0, Content::POINTS).unwrap().map(|found| (found.id, found.place));
    let edit = match random.below(9) {
        0 => Some(Edit::Raise(brush, random.between(0.0, 9.0))),
        1 => Some(Edit::Lower(brush, random.between(0.0, 9.0))),
        2 => Some(Edit::Flatten(brush)),
        3 => Some(Edit::Smooth(brush)),
        4 => Some(Edit::Paint(brush, random.below(world.materials().len()))),
        5 => found().map(|(id, near)| Edit::Remove { id, near }),
        6 => found().map(|(id, near)| Edit::Move { id, near, destination: to, rotation: Some(rotation) }),
        7 => Some(Edit::Add { asset: random.below(world.assets().len()), place, rotation, scale: 1.5 }),
        _ => None,
    };
    match edit {
        Some(edit) => _ = world.edit(edit).unwrap(),
        None => _ = world.undo(),
    }
}
