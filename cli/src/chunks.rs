//! Walking over the pieces of an area.

use crate::progress;
use anyhow::{Result, ensure};
use worldloom_core::{Area, Content, Piece, World};

/// About an hour's work, and far past any sensible export.
const MAX_CHUNKS: usize = 1 << 22;

/// The number of full-detail chunks in `area`, which must have some.
pub fn count_on_the_map(world: &World, area: Area) -> Result<usize> {
    let count = world.chunk_keys(area, 0)?.len();
    ensure!(count > 0, "the area lies off the map, which is {} m wide: move --center", world.area().size);
    Ok(count)
}

pub fn check_count(chunks: usize) -> Result<()> {
    ensure!(
        chunks <= MAX_CHUNKS,
        "the area has {chunks} chunks: use a --size that covers at most {MAX_CHUNKS}"
    );
    Ok(())
}

/// Visits the pieces of every chunk that touches `area`, in a fixed order, behind a progress bar.
pub fn for_each_piece(
    world: &World,
    area: Area,
    level: u32,
    content: Content,
    mut visit: impl FnMut(&Piece) -> Result<()>,
) -> Result<()> {
    let keys = world.chunk_keys(area, level)?;
    check_count(keys.len())?;
    let bar = progress::bar("chunks", keys.len());
    for chunk in world.generate(keys, content) {
        chunk?.pieces.iter().try_for_each(&mut visit)?;
        bar.inc(1);
    }
    Ok(())
}

/// An instance's place in the world.
pub fn place(origin: [f64; 3], offset: [f32; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| origin[axis] + f64::from(offset[axis]))
}
