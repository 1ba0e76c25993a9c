//! Which cells are rock.

use worldloom_core::{Dungeon, DungeonCell, Recipe, World, WorldOptions};
use worldloom_tests::{Random, recipe, world_with};

const BARE: &str = "corridors = 0, rooms = 0, connect_floor = false";

fn grid(seed: usize, settings: &str) -> Dungeon {
    let text = format!("seed = {seed}\ndungeon = {{ output = 'blocks', {settings} }}");
    world_with(&recipe(&text), |options| options.threads = 1).dungeon().unwrap().clone()
}

fn rock(grid: &Dungeon) -> Vec<bool> {
    grid.cells.iter().map(|&cell| cell == DungeonCell::Rock).collect()
}

fn floor(grid: &Dungeon) -> Vec<[usize; 2]> {
    let open = rock(grid).into_iter().enumerate().filter(|cell| !cell.1);
    open.map(|(at, _)| [at % grid.columns, at / grid.columns]).collect()
}

fn extent(cells: &[[usize; 2]]) -> [usize; 2] {
    [0, 1].map(|axis| {
        let parts = || cells.iter().map(|cell| cell[axis]);
        parts().max().unwrap() + 1 - parts().min().unwrap()
    })
}

fn index_of(grid: &Dungeon, place: [f64; 3]) -> usize {
    let [column, row] = [(0, 0), (1, 2)].map(|(step, axis)| {
        ((place[axis] - grid.origin[axis]) / [grid.column_step, grid.row_step][step][axis]).round() as usize
    });
    row * grid.columns + column
}

/// The steps by edge neighbours to each cell that can be reached. The border must be rock.
fn steps_from(grid: &Dungeon, start: usize) -> Vec<Option<usize>> {
    let (mut steps, mut queue) =
        (vec![None; grid.cells.len()], std::collections::VecDeque::from([(start, 0)]));
    while let Some((at, count)) = queue.pop_front() {
        if grid.cells[at] != DungeonCell::Rock && steps[at].is_none() {
            steps[at] = Some(count);
            queue
                .extend([at - 1, at + 1, at - grid.columns, at + grid.columns].map(|next| (next, count + 1)));
        }
    }
    steps
}

#[test]
fn the_automaton_equals_a_plain_one() {
    let mut random = Random(1);
    for seed in 0..300 {
        let columns = [5 + random.below(200), 63, 64, 65, 128][seed % 5] as i64;
        let (rows, fill) = (5 + random.below(30) as i64, random.between(0.2, 0.8));
        let (empty, full, iterations) = (random.below(10), random.below(10), 1 + random.below(7));
        let after = |iterations: usize| {
            let rules =
                format!("iterations = {iterations}, empty_threshold = {empty}, fill_threshold = {full}");
            rock(&grid(seed, &format!("grid_size = [{columns}, {rows}], fill = {fill}, {rules}, {BARE}")))
        };
        let mut cells = after(0);
        for _ in 0..iterations {
            let is_rock = |x: i64, z: i64| {
                x < 0 || z < 0 || x >= columns || z >= rows || cells[(z * columns + x) as usize]
            };
            let next = |at: i64| {
                let (x, z) = (at % columns, at / columns);
                let around = (0..9)
                    .filter(|&other| other != 4 && is_rock(x + other % 3 - 1, z + other / 3 - 1))
                    .count();
                around >= if is_rock(x, z) { empty } else { full }
            };
            cells = (0..columns * rows).map(next).collect();
        }
        assert!(cells == after(iterations), "seed {seed}");
    }
}

#[test]
fn each_method_starts_from_its_share_of_rock() {
    for method in ["'automaton', iterations = 0", "'walk'", "'noise'"] {
        for fill in [0.45, 0.8, 1.0] {
            let share = 1.0
                - floor(&grid(3, &format!("method = {method}, fill = {fill}, {BARE}"))).len() as f64
                    / 22_500.0;
            assert!((share - fill).abs() < 0.01, "{method} gives {share} for {fill}");
        }
    }
}

#[test]
fn in_solid_rock_the_only_holes_are_corridors_and_rooms_of_their_sizes() {
    const SOLID: &str = "grid_size = [40, 30], fill = 1.0, connect_floor = false";
    let (mut sides, mut lengths, mut turns) = [const { std::collections::BTreeSet::new() }; 3].into();
    for seed in 0..120 {
        let room = grid(seed, &format!("{SOLID}, corridors = 0, rooms = 1, room_size = [3, 7]"));
        let (cells, loot) =
            (floor(&room), room.cells.iter().position(|&cell| cell == DungeonCell::Loot).unwrap());
        let [columns, rows] = extent(&cells);
        assert_eq!(
            (cells.len(), [loot % 40, loot / 40]),
            (columns * rows, [cells[0][0] + columns / 2, cells[0][1] + rows / 2])
        );
        sides.extend([columns, rows]);

        let thickness = 1 + seed % 3;
        let corridor = |off: &str| {
            let one = format!(
                "rooms = 0, corridors = 1, corridor_length = [8, 11], corridor_thickness = {thickness}"
            );
            floor(&grid(seed, &format!("{SOLID}, {one}, {off} = false")))
        };
        let (straight, diagonal) = (corridor("diagonal"), corridor("straight"));
        let ([columns, rows], [across, length]) = (extent(&straight), extent(&diagonal));
        assert_eq!((straight.len(), columns.min(rows)), (columns * rows, thickness));
        assert_eq!((diagonal.len(), across), (length * (thickness + 1), length + thickness));
        lengths.extend([columns.max(rows), length]);
        turns.extend([
            usize::from(columns > rows),
            2 + usize::from(diagonal[0][0] < diagonal[diagonal.len() - 1][0]),
        ]);
    }
    assert!(sides.into_iter().eq(3..=7) && lengths.into_iter().eq(8..=11) && turns.len() == 4);
}

#[test]
fn over_1000_seeds_all_floor_is_reached_and_the_ends_lie_far_apart() {
    let mut random = Random(2);
    for seed in 0..1000 {
        let (method, fill) = (["automaton", "walk", "noise"][seed % 3], random.between(0.3, 1.1).min(1.0));
        let [columns, rows] = if seed % 10 == 0 { [150; 2] } else { [0; 2].map(|_| 36 + random.below(40)) };
        let grid =
            grid(seed, &format!("grid_size = [{columns}, {rows}], method = '{method}', fill = {fill}"));
        let cells = floor(&grid);
        assert!(cells.iter().all(|&[x, z]| x > 0 && z > 0 && x + 1 < columns && z + 1 < rows), "seed {seed}");
        let [start, exit] = [grid.start, grid.exit].map(|end| index_of(&grid, end));
        let steps = steps_from(&grid, start);
        assert_eq!(steps.iter().flatten().count(), cells.len(), "seed {seed}");
        let loot: Vec<usize> =
            (0..grid.cells.len()).filter(|&at| grid.cells[at] == DungeonCell::Loot).collect();
        assert!(loot.contains(&start) && loot.iter().all(|&at| steps[at] <= steps[exit]), "seed {seed}");
        let other = steps_from(&grid, loot[0]);
        assert!(loot.iter().all(|&at| other[at] <= steps[exit].map(|longest| 2 * longest)), "seed {seed}");
    }
}

#[test]
fn two_rooms_are_joined_by_the_shortest_link() {
    for seed in 0..60 {
        let rooms = "grid_size = [60, 40], fill = 1.0, corridors = 0, rooms = 2, room_size = [4, 6]";
        let (apart, joined) = (grid(seed, &format!("{rooms}, connect_floor = false")), grid(seed, rooms));
        let cells = floor(&apart);
        let steps = steps_from(&apart, cells[0][1] * 60 + cells[0][0]);
        let (first, second): (Vec<[usize; 2]>, Vec<_>) =
            cells.iter().partition(|cell| steps[cell[1] * 60 + cell[0]].is_some());
        let gaps =
            first.iter().flat_map(|a| second.iter().map(|b| a[0].abs_diff(b[0]) + a[1].abs_diff(b[1]) - 1));
        assert_eq!(floor(&joined).len() - cells.len(), gaps.min().unwrap(), "seed {seed}");
    }
}

#[test]
fn an_unlocked_seed_is_drawn_once_and_gives_its_cave_again() {
    let recipes = [(); 3].map(|()| recipe("dungeon = { seed_lock = false, output = 'blocks' }"));
    let made = |recipe: &Recipe| world_with(recipe, |_| {}).dungeon().unwrap().clone();
    let first = made(&recipes[0]);
    assert!(recipes.iter().any(|other| other.seed() != first.seed) && first.seed == recipes[0].seed());
    assert!(first == made(&recipes[0]) && first == grid(first.seed as usize, ""));
}

#[test]
fn mistakes_are_refused_by_name() {
    for (text, words) in [
        ("dungeon.room_size = [9, 4]", "room_size"),
        ("dungeon.corridor_length = [30, 10]", "corridor_length"),
        ("dungeon = { grid_size = [12, 40], corridors = 0 }", "`room_size` reaches 14 cells"),
        ("dungeon = { grid_size = [20, 20] }", "`corridor_length` reaches 30 cells"),
        ("dungeon = { straight = false, diagonal = false }", "neither `straight` nor `diagonal`"),
        ("dungeon.grid_size = [2000, 2000]", "too large for a smooth mesh"),
        ("dungeon.fill = 2", "fill"),
        ("dungeon.loot_asset = 'chets'", "did you mean `chest`"),
        ("caves.biome = 'grotto'", "unknown biome"),
        ("caves = { spacing = 400, grid_size = 100 }", "too small for their caves"),
        ("caves.density = 'cave_distance'", "not known yet"),
    ] {
        let error = Recipe::from_text(text)
            .and_then(|recipe| World::new(&recipe, WorldOptions::default()))
            .err()
            .unwrap();
        assert!(error.to_string().contains(words) && error.line_and_column().is_some(), "{error}");
    }
}
