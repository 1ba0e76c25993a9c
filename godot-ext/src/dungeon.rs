//! The `LoomDungeon` node.

use crate::scene::{Builder, CollisionLayers, Look, LookSettings, Quality, Spawner, offset};
use godot::classes::node::InternalMode;
use godot::classes::notify::Node3DNotification;
use godot::classes::{Engine, INode3D, Json, Material, Mesh};
use godot::prelude::*;
use godot::register::info::{PropertyHint, PropertyHintInfo, PropertyInfo};
use worldloom_core::{Content, Dungeon, Recipe, Result, Space, World, WorldOptions};

#[derive(GodotConvert, Var, Export, Clone, Copy, Default)]
#[godot(via = i64)]
pub enum Method {
    #[default]
    Automaton = 0,
    Walk = 1,
    Noise = 2,
}

#[derive(GodotConvert, Var, Export, Clone, Copy, Default)]
#[godot(via = i64)]
pub enum Output {
    Instances = 0,
    Blocks = 1,
    #[default]
    Smooth = 2,
}

/// One cave on a grid of cells, with corridors, rooms and loot.
///
/// Its settings are those of a recipe's `dungeon` table, and take effect at [method generate]. The middle of its
/// floor is at the node. What it makes is never saved, since the same settings give it again.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct LoomDungeon {
    /// Makes the dungeon anew.
    #[export_tool_button(fn = Self::press_generate, name = "Generate", icon = "Reload")]
    generate_button: PhantomVar<Callable>,
    /// Removes it.
    #[export_tool_button(fn = Self::remove, name = "Remove", icon = "Remove")]
    remove_button: PhantomVar<Callable>,
    /// Calls [method generate] when the node is ready.
    #[export]
    #[init(val = true)]
    generate_on_ready: bool,
    /// Selects one dungeon of all that the settings allow.
    #[export]
    #[init(val = 1)]
    seed: i64,
    /// If false, [method generate] draws a seed and writes it to [member seed].
    #[export]
    #[init(val = true)]
    seed_lock: bool,

    /// The cells along x and z.
    #[export_group(name = "Grid")]
    #[export]
    #[init(val = Vector2i::splat(150))]
    grid_size: Vector2i,
    /// The size of a cell along x and z.
    #[export]
    #[init(val = Vector2::splat(2.0))]
    spacing: Vector2,
    /// The height of the rock.
    #[export(range = (0.5, 100.0, 0.1, suffix = "m"))]
    #[init(val = 5.0)]
    height: f64,

    /// A cellular automaton, a drunkard's walk, or layered noise.
    #[export_group(name = "Caverns")]
    #[export]
    method: Method,
    /// The chance that the automaton starts a cell as rock. The other methods leave this share of rock.
    #[export(range = (0.0, 1.0, 0.01))]
    #[init(val = 0.52)]
    fill: f64,
    /// How often the automaton's rules are applied.
    #[export(range = (0.0, 30.0, 1.0, or_greater))]
    #[init(val = 6)]
    iterations: i32,
    /// Rock with fewer than this of its 8 neighbours as rock becomes floor.
    #[export(range = (0.0, 9.0, 1.0))]
    #[init(val = 4)]
    empty_threshold: i32,
    /// Floor with at least this many becomes rock.
    #[export(range = (0.0, 9.0, 1.0))]
    #[init(val = 5)]
    fill_threshold: i32,
    /// The chance that the walk keeps its direction at a step.
    #[export(range = (0.0, 0.99, 0.01))]
    #[init(val = 0.4)]
    straightness: f64,
    /// The wavelength of the noise's first layer, in cells.
    #[export(range = (2.0, 100.0, 0.1, or_greater))]
    #[init(val = 18.0)]
    wavelength: f64,
    /// The number of its layers.
    #[export(range = (1.0, 8.0, 1.0))]
    #[init(val = 3)]
    octaves: i32,
    /// Closes the border, and carves the shortest links that join all floor.
    #[export]
    #[init(val = true)]
    connect_floor: bool,

    /// The number of corridors.
    #[export_group(name = "Corridors and Rooms")]
    #[export(range = (0.0, 100.0, 1.0, or_greater))]
    #[init(val = 10)]
    corridors: i32,
    /// The least and the greatest length of one, in cells.
    #[export]
    #[init(val = Vector2i::new(10, 30))]
    corridor_length: Vector2i,
    /// Its width in cells. A diagonal one is a cell wider.
    #[export(range = (1.0, 64.0, 1.0))]
    #[init(val = 2)]
    corridor_thickness: i32,
    /// Whether corridors may run along x or z.
    #[export]
    #[init(val = true)]
    straight: bool,
    /// Whether they may run diagonally.
    #[export]
    #[init(val = true)]
    diagonal: bool,
    /// The number of rooms.
    #[export(range = (0.0, 100.0, 1.0, or_greater))]
    #[init(val = 8)]
    rooms: i32,
    /// The least and the greatest length of a room's side, in cells.
    #[export]
    #[init(val = Vector2i::new(6, 14))]
    room_size: Vector2i,

    /// Whether the middle of each room has loot.
    #[export_group(name = "Loot")]
    #[export]
    #[init(val = true)]
    loot: bool,
    /// How far above the floor it is.
    #[export(range = (-10.0, 10.0, 0.01, or_greater, suffix = "m"))]
    loot_height: f64,
    /// A [Mesh] or a [PackedScene] in place of the built-in chest.
    #[export]
    loot_asset: Option<Gd<Resource>>,

    /// An instance for each cell of rock, one mesh of blocks, or a smooth mesh with a ceiling.
    #[export_group(name = "Look")]
    #[export]
    output: Output,
    /// The mesh of the instances, in place of a box. It is stretched to fill its cell.
    #[export]
    cell_mesh: Option<Gd<Mesh>>,
    /// Replaces the material of the rock and of the instances.
    #[export]
    material: Option<Gd<Material>>,
    /// The colour of the rock.
    #[export(color_no_alpha)]
    #[init(val = Color::from_rgba8(0x7a, 0x74, 0x6c, 255))]
    color: Color,
    /// The colour of the floor.
    #[export(color_no_alpha)]
    #[init(val = Color::from_rgba8(0x7d, 0x6c, 0x56, 255))]
    floor_color: Color,

    /// The physics layers that the rock is in.
    #[export_group(name = "Physics")]
    #[export(flags_3d_physics)]
    #[init(val = 1)]
    collision_layer: u32,
    /// The physics layers that it scans.
    #[export(flags_3d_physics)]
    #[init(val = 1)]
    collision_mask: u32,

    made: Option<(Gd<Node3D>, Dungeon)>,
    error: GString,
    base: Base<Node3D>,
}

#[godot_api]
impl LoomDungeon {
    #[constant]
    const METHOD_AUTOMATON: i32 = 0;

    #[constant]
    const METHOD_WALK: i32 = 1;

    #[constant]
    const METHOD_NOISE: i32 = 2;

    #[constant]
    const OUTPUT_INSTANCES: i32 = 0;

    #[constant]
    const OUTPUT_BLOCKS: i32 = 1;

    #[constant]
    const OUTPUT_SMOOTH: i32 = 2;

    #[constant]
    const CELL_FLOOR: i32 = 0;

    #[constant]
    const CELL_ROCK: i32 = 1;

    #[constant]
    const CELL_LOOT: i32 = 2;

    /// Makes the dungeon on the calling thread, in place of the last. If the settings are wrong it returns false
    /// and leaves the last: see [method get_error].
    #[func]
    fn generate(&mut self) -> bool {
        self.make(self.seed_lock)
    }

    /// Removes the dungeon.
    #[func]
    fn remove(&mut self) {
        if let Some((mut root, _)) = self.made.take().filter(|(root, _)| root.is_instance_valid()) {
            self.base_mut().remove_child(&root);
            root.queue_free();
        }
    }

    /// Returns what was wrong at the last [method generate], or an empty string.
    #[func]
    fn get_error(&self) -> GString {
        self.error.clone()
    }

    /// Returns a `CELL_` constant for each cell, row by row, with x along a row. It is empty without a dungeon.
    #[func]
    fn get_cells(&self) -> PackedByteArray {
        self.grid().map(|grid| grid.cells.iter().map(|&cell| cell as u8).collect()).unwrap_or_default()
    }

    /// Returns the middle of a cell's floor, in the node's own space.
    #[func]
    fn cell_to_local(&self, cell: Vector2i) -> Vector3 {
        self.grid().map_or(Vector3::INF, |grid| {
            let [column, row] = [grid.column_step, grid.row_step].map(|step| offset(step, [0.0; 3]));
            offset(grid.origin, [0.0; 3]) + column * cell.x as f32 + row * cell.y as f32
        })
    }

    /// Returns the middle of a room, in the node's own space, or [constant Vector3.INF] without a dungeon.
    #[func]
    fn get_start(&self) -> Vector3 {
        self.grid().map_or(Vector3::INF, |grid| offset(grid.start, [0.0; 3]))
    }

    /// Returns the middle of the room that is the longest walk from there.
    #[func]
    fn get_exit(&self) -> Vector3 {
        self.grid().map_or(Vector3::INF, |grid| offset(grid.exit, [0.0; 3]))
    }
}

#[godot_api]
impl INode3D for LoomDungeon {
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::READY && self.generate_on_ready && self.made.is_none() {
            // Opening a scene must not change it.
            self.make(self.seed_lock || Engine::singleton().is_editor_hint());
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        (!self.error.is_empty()).then(|| self.error.clone()).into_iter().collect()
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        if property.property_name == "loot_asset" {
            property.hint_info = PropertyHintInfo {
                hint: PropertyHint::RESOURCE_TYPE,
                hint_string: "Mesh,PackedScene".into(),
            };
        }
    }
}

impl LoomDungeon {
    fn press_generate(&mut self) {
        if self.generate() && !self.seed_lock {
            godot_print!("Worldloom: the dungeon's seed is {}", self.seed);
        }
    }

    fn grid(&self) -> Option<&Dungeon> {
        self.made.as_ref().map(|(_, grid)| grid)
    }

    fn make(&mut self, keeps_seed: bool) -> bool {
        let outcome = self.build(keeps_seed).inspect_err(|error| godot_error!("Worldloom: {error}"));
        self.error =
            outcome.as_ref().err().map(|error| GString::from(&error.to_string())).unwrap_or_default();
        self.base_mut().call_deferred("update_configuration_warnings", &[]);
        let Ok((root, grid, mut spawner)) = outcome else { return false };
        self.remove();
        (self.seed, self.made) = (grid.seed as i64, Some((root.clone(), grid)));
        let mut own = self.base_mut();
        own.add_child_ex(&root).internal(InternalMode::BACK).done();
        while spawner.step() {}
        true
    }

    fn build(&self, keeps_seed: bool) -> Result<(Gd<Node3D>, Dungeon, Spawner)> {
        let mut recipe =
            Recipe::from_bytes("LoomDungeon", self.recipe(keeps_seed).to_string().as_bytes(), |_| {
                Ok(Vec::new())
            })?;
        recipe.set_seed(if keeps_seed { self.seed as u64 } else { recipe.seed() });
        let mut options = WorldOptions::default();
        (options.threads, options.space) = (1, Space::GODOT);
        let world = World::new(&recipe, options)?;
        let (grid, chunk) = (world.dungeon()?.clone(), world.dungeon_chunk(Content::ALL)?);

        let mut look = Look::new(LookSettings {
            built: [None, None, None, self.material.clone()],
            ..LookSettings::default()
        });
        look.set_view_distance(f32::MAX);
        let mut builder = Builder::new(look, Quality::Epic, false);
        builder.layers = CollisionLayers { layer: self.collision_layer, mask: self.collision_mask };
        let assets =
            vdict! { "cell" => &self.cell_mesh.to_variant(), "chest" => &self.loot_asset.to_variant() };
        builder.models.load(&world, &assets, &vdict! { "cell" => &self.material.to_variant() });
        let (mut root, mut spawner) = (Node3D::new_alloc(), Spawner::default());
        for piece in &chunk.pieces {
            let Some(mut node) = builder.build(piece, world.assets(), &mut spawner, false) else { continue };
            node.set_name(&Builder::name(piece, world.assets()));
            node.set_position(offset(piece.origin(), [0.0; 3]));
            root.add_child_ex(&node).force_readable_name(true).done();
        }
        Ok((root, grid, spawner))
    }

    /// JSON with a line for each setting, so that an error shows the one that it is about.
    fn recipe(&self, keeps_seed: bool) -> GString {
        let (pair, hex) =
            (|of: Vector2i| varray![of.x, of.y], |of: Color| format!("#{}", of.to_html_without_alpha()));
        let dungeon = vdict! {
            "seed_lock" => keeps_seed,
            "grid_size" => &pair(self.grid_size),
            "spacing" => &varray![self.spacing.x, self.spacing.y],
            "height" => self.height,
            "method" => ["automaton", "walk", "noise"][self.method as usize],
            "fill" => self.fill,
            "iterations" => self.iterations,
            "empty_threshold" => self.empty_threshold,
            "fill_threshold" => self.fill_threshold,
            "straightness" => self.straightness,
            "wavelength" => self.wavelength,
            "octaves" => self.octaves,
            "connect_floor" => self.connect_floor,
            "corridors" => self.corridors,
            "corridor_length" => &pair(self.corridor_length),
            "corridor_thickness" => self.corridor_thickness,
            "straight" => self.straight,
            "diagonal" => self.diagonal,
            "rooms" => self.rooms,
            "room_size" => &pair(self.room_size),
            "loot" => self.loot,
            "loot_height" => self.loot_height,
            "output" => ["instances", "blocks", "smooth"][self.output as usize],
            "cell_asset" => "cell",
            "color" => hex(self.color),
            "floor_color" => hex(self.floor_color),
        };
        let mut cell = vdict! { "shape" => "box", "color" => hex(self.color), "render" => &vdict! { "material" => "cell" } };
        if let Some(bounds) = self.cell_mesh.as_ref().map(|mesh| mesh.get_aabb()) {
            let [low, high] = [bounds.position, bounds.end()].map(|at| varray![at.x, at.y, at.z]);
            cell.set("bounds", &varray![&low, &high]);
        }
        let text = Json::stringify(
            &vdict! { "dungeon" => &dungeon, "assets" => &vdict! { "cell" => &cell } }.to_variant(),
        );
        text.replace(",\"", ",\n\"")
    }
}
