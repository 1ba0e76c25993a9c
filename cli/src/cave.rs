//! `worldloom cave`.

use crate::{files, glb::Glb, picture::Canvas};
use anyhow::Result;
use std::io::Write;
use std::path::Path;
use worldloom_core::{Content, Dungeon, DungeonCell, Recipe, World};

/// About how wide the picture is, if the cells are fewer.
const PIXELS: usize = 900;

pub fn run(mut recipe: Recipe, seed: Option<u64>, out: &Path) -> Result<String> {
    recipe.set_seed(seed.unwrap_or(recipe.seed()));
    let world = World::new(&recipe, crate::world::options())?;
    let dungeon = world.dungeon()?;
    let mut glb = Glb::new(dungeon.origin, world.assets());
    world
        .dungeon_chunk(Content::MESHES | Content::POINTS)?
        .pieces
        .iter()
        .try_for_each(|piece| glb.add(piece))?;
    files::write(&out.join("cave.glb"), |file| glb.write(file))?;
    files::write(&out.join("cave.png"), |file| picture(dungeon).write_png(file))?;
    let letter = |cell: &DungeonCell| match cell {
        DungeonCell::Rock => b'#',
        DungeonCell::Loot => b'$',
        _ => b'.',
    };
    let text: Vec<u8> =
        dungeon.cells.chunks(dungeon.columns).flat_map(|row| row.iter().map(letter).chain([b'\n'])).collect();
    files::write(&out.join("cave.txt"), |file| Ok(file.write_all(&text)?))?;
    eprintln!("wrote cave.glb, cave.png and cave.txt in {}, with --seed {}", out.display(), dungeon.seed);
    Ok(String::new())
}

/// Loot is gold, within a green ring at the start and a red one at the exit.
fn picture(dungeon: &Dungeon) -> Canvas {
    let scale = (PIXELS / dungeon.columns.max(dungeon.rows)).max(1);
    let width = dungeon.columns * scale;
    let mut canvas = Canvas::from_fn(width, dungeon.rows * scale, |pixel| {
        let cell = dungeon.cells[pixel / width / scale * dungeon.columns + pixel % width / scale];
        if cell == DungeonCell::Rock { [52, 50, 56] } else { [206, 192, 164] }
    });
    let pixel = |cell: [f64; 2]| cell.map(|at| ((at + 0.5) * scale as f64) as f32);
    let ends = [(dungeon.start, [56, 150, 72]), (dungeon.exit, [196, 60, 48])];
    let has_floor = dungeon.cells.iter().any(|&cell| cell != DungeonCell::Rock);
    for (place, color) in ends.into_iter().filter(|_| has_floor) {
        let cell = [(dungeon.column_step, 0), (dungeon.row_step, 2)]
            .map(|(step, axis)| (place[axis] - dungeon.origin[axis]) / step[axis]);
        canvas.disc(pixel(cell), 1.8 * scale as f32, color);
    }
    for (index, _) in dungeon.cells.iter().enumerate().filter(|(_, cell)| **cell == DungeonCell::Loot) {
        canvas.disc(
            pixel([index % dungeon.columns, index / dungeon.columns].map(|at| at as f64)),
            0.9 * scale as f32,
            [232, 168, 20],
        );
    }
    canvas
}
