//! The dungeon's three outputs.

use super::{Point, all_triangles, check_passage, cross, dot, edges, first_hit};
use worldloom_core::{Area, Content, Dungeon, DungeonCell, MaterialSlot, Observer, Piece, World};
use worldloom_tests::{host::Host, instances, world};

fn small(seed: usize, settings: &str) -> World {
    let shape = "grid_size = [26, 20], corridors = 2, corridor_length = [4, 9], corridor_thickness = 1, rooms = 3, room_size = [2, 5]";
    world(&format!(
        "seed = {seed}\nland.size = 256\nterrain.holes = 1\ndungeon = {{ center = [7.3, -4, 11], {shape}, {settings} }}"
    ))
}

fn middle(grid: &Dungeon, at: usize) -> Point {
    let [column, row] = [at % grid.columns, at / grid.columns].map(|part| part as f64);
    [0, 1, 2].map(|axis| grid.origin[axis] + grid.column_step[axis] * column + grid.row_step[axis] * row)
}

fn whole(world: &World, content: Content) -> Vec<Piece> {
    world.dungeon_chunk(content).unwrap().pieces
}

#[test]
fn smooth_meshes_are_closed_face_inward_and_can_be_walked() {
    for seed in 0..30 {
        let method = [
            "'automaton'",
            "'walk', fill = 0.7",
            "'noise'",
            "'automaton', iterations = 0",
            "'noise', fill = 1.0",
        ][seed % 5];
        let world = small(seed, &format!("method = {method}, height = {}", [5.0, 3.5, 9.0][seed % 3]));
        let (grid, triangles) =
            (world.dungeon().unwrap(), all_triangles(&whole(&world, Content::MESHES), |_| true));
        assert!(edges(&triangles).values().all(|&uses| uses == [1, 1]), "seed {seed} is not closed");
        let volume: f64 = triangles.iter().map(|&[a, b, c]| dot(a, cross(b, c)) / 6.0).sum();
        let open: Vec<usize> =
            (0..grid.cells.len()).filter(|&at| grid.cells[at] != DungeonCell::Rock).collect();
        assert!(volume < -7.0 * open.len() as f64, "seed {seed} holds {volume} m³");
        for (&at, step) in open.iter().flat_map(|at| [(at, 1), (at, grid.columns)]) {
            if grid.cells[at + step] != DungeonCell::Rock {
                check_passage(&triangles, middle(grid, at), middle(grid, at + step), 0.05);
            }
        }
    }
}

#[test]
fn blocks_and_instances_fill_the_cells_of_rock() {
    let settings = "spacing = [2, 3], height = 4, loot_height = 1.25";
    let [blocks, cubes] =
        ["blocks", "instances"].map(|output| small(5, &format!("{settings}, output = '{output}'")));
    let (grid, all) = (blocks.dungeon().unwrap(), instances::drawn(&cubes, &whole(&cubes, Content::POINTS)));
    let solids = [(&blocks, Content::MESHES), (&blocks, Content::COLLIDERS), (&cubes, Content::COLLIDERS)]
        .map(|(world, content)| all_triangles(&whole(world, content), |_| true));
    let bounds = cubes.assets().iter().find(|asset| asset.name() == "box").unwrap().bounds();
    let is_at = |a: Point, b: Point| (0..3).all(|axis| (a[axis] - b[axis]).abs() < 1e-3);
    for (at, &cell) in grid.cells.iter().enumerate() {
        let ([x, y, z], is_rock) = (middle(grid, at), cell == DungeonCell::Rock);
        let fills = |cube: &&instances::Instance| {
            is_at(cube.to_world(bounds.min.map(f64::from)), [x - 1.0, y, z - 1.5])
                && is_at(cube.to_world(bounds.max.map(f64::from)), [x + 1.0, y + 4.0, z + 1.5])
        };
        assert_eq!(instances::of(&all, "box").into_iter().filter(fills).count(), usize::from(is_rock));
        assert_eq!(
            instances::of(&all, "chest").iter().any(|chest| is_at(chest.place, [x, y + 1.25, z])),
            cell == DungeonCell::Loot
        );
        assert_eq!(blocks.cave_floor([x, y + 1.0, z]).unwrap(), (!is_rock).then_some(-4.0));
        for triangles in &solids {
            let (down, is_front) = first_hit(triangles, [x, y + 9.0, z + 0.1], [0.0, -1.0, 0.0]).unwrap();
            assert!(is_front && (down - if is_rock { 5.0 } else { 9.0 }).abs() < 1e-3);
            for (step, way) in
                [(1, [2.0, 0.0, 0.0]), (-1, [-2.0, 0.0, 0.0]), (26, [0.0, 0.0, 3.0]), (-26, [0.0, 0.0, -3.0])]
                    .into_iter()
                    .filter(|_| !is_rock)
            {
                let cells = (1..)
                    .position(|count| grid.cells[at.wrapping_add_signed(count * step)] == DungeonCell::Rock)
                    .unwrap();
                let (length, is_front) = first_hit(triangles, [x, y + 1.0, z], way).unwrap();
                assert!(is_front && (length - cells as f64 - 0.5).abs() < 1e-3);
            }
        }
    }
}

#[test]
fn chunks_and_the_stream_hold_the_same_dungeon_in_parts() {
    let sorted = |pieces: &[Piece]| {
        let mut all: Vec<_> = all_triangles(pieces, |mesh| mesh.material_slot() == MaterialSlot::Cave)
            .iter()
            .map(|of| format!("{of:?}"))
            .collect();
        all.sort();
        all
    };
    let (world, mut host) = (small(8, "output = 'smooth'"), Host::default());
    let keys = world.chunk_keys(Area { center: [0.0; 2], size: 256.0 }, 0).unwrap();
    let chunks: Vec<Piece> =
        world.generate(keys, Content::ALL).flat_map(|chunk| chunk.unwrap().pieces).collect();
    let mut observer = Observer::at([0.0; 3]);
    observer.collider_range = 100.0;
    world.set_observer(1, &observer).unwrap();
    host.settle(&world);
    let (streamed, all): (Vec<Piece>, _) = (host.shown.into_values().collect(), whole(&world, Content::ALL));
    assert!(
        sorted(&all).len() > 5000 && sorted(&all) == sorted(&chunks) && sorted(&all) == sorted(&streamed)
    );
    assert!(
        [&chunks, &streamed]
            .iter()
            .all(|pieces| instances::drawn(&world, *pieces).keys().eq(instances::drawn(&world, &all).keys()))
    );
}
