//! The `[dungeon]` and `[caves]` tables.

use crate::settings::{Color, Expression, Fault, Interval, Located, choice, field, number, settings};

choice! {
    enum Method { Automaton = "automaton", Walk = "walk", Noise = "noise" }
}

choice! {
    enum Output { Instances = "instances", Blocks = "blocks", Smooth = "smooth" }
}

settings! {
    /// One cave on a grid of cells, each of rock or of floor.
    struct DungeonSettings {
        /// If false, the recipe's seed is drawn at random as it is read. Setting a seed still overrides it.
        seed_lock: bool = true;
        /// The cells along x and z.
        grid_size: Located<[u32; 2]> = [150, 150], number("", 5.0, 2048.0);
        /// The size of a cell along x and z.
        spacing: [f64; 2] = [2, 2], number("m", 0.5, 100.0);
        /// The height of the rock.
        height: f64 = 5, number("m", 0.5, 100.0);
        /// The middle of its floor.
        center: [f64; 3] = [0, 0, 0], number("m", -1e9, 1e9);

        /// A cellular automaton, a drunkard's walk, or layered noise.
        method: Method = "automaton";
        /// The chance that the automaton starts a cell as rock. The other methods leave this share of rock.
        fill: f64 = 0.52, number("", 0.0, 1.0);
        /// How often the automaton's rules are applied.
        iterations: u32 = 6, number("", 0.0, 1000.0);
        /// Rock with fewer than this of its 8 neighbours as rock becomes floor. Beyond the grid all is rock.
        empty_threshold: u32 = 4, number("", 0.0, 9.0);
        /// Floor with at least this many becomes rock.
        fill_threshold: u32 = 5, number("", 0.0, 9.0);
        /// The chance that the walk keeps its direction at a step.
        straightness: f64 = 0.4, number("", 0.0, 0.99);
        /// The wavelength of the noise's first layer.
        wavelength: f64 = 18, number("cells", 2.0, 1000.0);
        /// The number of its layers.
        octaves: u32 = 3, number("", 1.0, 8.0);

        /// The number of corridors.
        corridors: Located<u32> = 10, number("", 0.0, 4096.0);
        /// The length of each.
        corridor_length: Located<Interval> = [10, 30], number("cells", 1.0, 2048.0);
        /// Its width. A diagonal one is a cell wider.
        corridor_thickness: u32 = 2, number("cells", 1.0, 64.0);
        /// Whether corridors may run along x or z.
        straight: bool = true;
        /// Whether they may run diagonally.
        diagonal: bool = true;
        /// The number of rooms.
        rooms: u32 = 8, number("", 0.0, 1024.0);
        /// The length of each of a room's sides.
        room_size: Located<Interval> = [6, 14], number("cells", 1.0, 2048.0);
        /// Closes the border, and carves the shortest links that join all floor.
        connect_floor: bool = true;

        /// Whether the middle of each room has loot.
        loot: bool = true;
        /// How far above the floor it is.
        loot_height: f64 = 0, number("m", -100.0, 100.0);
        /// What it is.
        loot_asset: Located<String> = "chest";
        /// An instance for each cell of rock, one mesh of blocks, or a smooth mesh with a ceiling.
        output: Output = "smooth";
        /// The asset of `instances`. Its bounds are fitted to each cell, and its `render.material` applies.
        cell_asset: Located<String> = "box";
        /// The colour of the rock in meshes.
        color: Color = "#7a746c";
        /// The colour of the floor.
        floor_color: Color = "#7d6c56";
    }
}

settings! {
    /// Systems of tunnels and chambers under the endless world, each with a mouth in the ground.
    struct CaveSettings {
        /// The side of the squares that each get up to one system.
        spacing: Located<f64> = 1100, number("m", 400.0, 20_000.0);
        /// Where mouths lie. It is the chance of one.
        density: Expression = 1, field("0 to 1");
        /// The cells along each side of a level. A cell is 3 m wide.
        grid_size: u32 = 44, number("", 20.0, 100.0);
        /// How many levels lie below each other.
        levels: Interval = [1, 2], number("", 1.0, 3.0);
        /// The height of the greatest chambers.
        height: f64 = 8, number("m", 4.0, 12.0);
        /// How each level is laid out, as in `[dungeon]`.
        method: Method = "automaton";
        /// The share of rock that it starts from.
        fill: f64 = 0.55, number("", 0.0, 1.0);
        /// The rooms on each level, each with loot in its middle.
        rooms: u32 = 3, number("", 0.0, 16.0);
        /// What the loot is.
        loot_asset: Located<String> = "chest";
        /// The biome within them, for scatter. The default is that of the ground above.
        biome: Option<Located<String>> = null;
        /// The colour of the rock.
        color: Color = "#7a746c";
        /// The colour of the floors.
        floor_color: Color = "#7d6c56";
        /// How far from an observer they are streamed in. Mouths come with the full-detail terrain.
        range: f64 = 150, number("m", 30.0, 1000.0);
    }
}

impl DungeonSettings {
    pub(super) fn check(&self) -> Result<(), Fault> {
        const MAX_SMOOTH: u32 = 512;
        let room = self.grid_size[0].min(self.grid_size[1]) - 2;
        let too_long = |key: &str, range: &Located<Interval>, most: u32| {
            let cause = format!("`{key}` reaches {} cells, and the grid has room for {most}", range.1);
            (range.1.round() as u32 > most)
                .then(|| Fault::new(range.span, cause, format!("lower `{key}`, or raise `grid_size`")))
        };
        let thickness = self.corridor_thickness + u32::from(self.diagonal);
        let longest = if thickness > room {
            0
        } else if self.diagonal {
            room + 1 - thickness
        } else {
            room
        };
        let faults = [
            too_long("room_size", &self.room_size, room).filter(|_| self.rooms > 0),
            too_long("corridor_length", &self.corridor_length, longest).filter(|_| *self.corridors > 0),
            (*self.corridors > 0 && !self.straight && !self.diagonal).then(|| {
                Fault::new(
                    self.corridors.span,
                    "`corridors` may be neither `straight` nor `diagonal`",
                    "allow one, or use 0",
                )
            }),
            (self.output == Output::Smooth
                && self.grid_size[0] * self.grid_size[1] > MAX_SMOOTH * MAX_SMOOTH)
                .then(|| {
                    let fix =
                        format!("use up to {MAX_SMOOTH} × {MAX_SMOOTH} cells, or `output = \"blocks\"`");
                    Fault::new(self.grid_size.span, "the `grid_size` is too large for a smooth mesh", fix)
                }),
        ];
        faults.into_iter().flatten().next().map_or(Ok(()), Err)
    }
}
