//! The `LoomWorld` node: its properties, and its life in the tree.

mod api;
mod bake;
mod coordinates;
mod edits;
mod markers;
mod observers;
mod pacer;
mod saves;
mod session;
mod settings;
mod shifting;

use crate::recipe::LoomRecipe;
use crate::scene::{ChunkChange, Quality, Season, Style};
use godot::classes::notify::Node3DNotification;
use godot::classes::{Engine, INode3D, Material, NavigationMesh};
use godot::prelude::*;
use godot::register::info::{PropertyHint, PropertyHintInfo, PropertyInfo};
use session::Session;
use settings::Applied;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};
use worldloom_core::{Parameter, Recipe};

/// The rest of the frame budget is for steps whose cost cannot be foreseen: swaps, scenes and frees.
const PLANNED_SHARE: f64 = 0.7;
const PARAMETER_PREFIX: &str = "parameters/";

/// An endless world, streamed around the current camera and every [LoomObserver].
///
/// It works with no settings. All generation runs on its own threads, and the main thread only builds nodes,
/// within [member frame_budget]. Methods take and return global coordinates. The node may be moved, turned
/// about the vertical and scaled evenly.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct LoomWorld {
    /// The recipe. Without one, [member preset] is used.
    #[export]
    recipe: Option<Gd<LoomRecipe>>,
    /// A recipe that ships with Worldloom.
    #[export]
    #[init(val = "default".into())]
    preset: GString,
    /// Selects one of the recipe's worlds. At -1 the recipe's own seed is used.
    #[export]
    #[init(val = -1)]
    seed: i64,

    /// Streams around the viewport's current camera. Turn it off on a server, and add [LoomObserver] nodes.
    #[export_group(name = "Streaming")]
    #[export]
    #[init(val = true)]
    follow_camera: bool,
    /// If the camera starts below the ground, moves it up once, with the body that carries it.
    #[export]
    #[init(val = true)]
    lift_camera: bool,
    /// How far around the camera the world is drawn. Keep [member Camera3D.far] at least as large.
    #[export(range = (0.0, 32000.0, 1.0, or_greater, suffix = "m"))]
    #[init(val = 4000.0)]
    view_distance: f64,
    /// How far full detail reaches. The number of triangles grows with its square.
    #[export(range = (0.5, 8.0, 0.1))]
    #[init(val = 1.5)]
    lod_factor: f64,
    /// The main thread's time for streaming in each frame.
    #[export(range = (0.1, 16.0, 0.1, or_greater, suffix = "ms"))]
    #[init(val = 2.0)]
    frame_budget: f64,
    /// Worker threads. At 0, one core is left to the game and the rest are used.
    #[export(range = (0.0, 64.0, 1.0))]
    threads: u32,
    /// A folder that keeps climate, erosion and rivers for later runs, such as `user://worldloom`. Empty for none.
    #[export]
    cache_folder: GString,
    /// The most that [member cache_folder] holds.
    #[export(range = (16.0, 8192.0, 1.0, or_greater, suffix = "MiB"))]
    #[init(val = 512)]
    cache_mebibytes: u32,

    /// Smooth ground with fine detail, or plain facets.
    #[export_group(name = "Look")]
    #[export]
    style: Style,
    /// Switches every batch to its mesh for that season. Nothing is generated again.
    #[export]
    season: Season,
    /// Leaves out the assets whose `render.quality` is higher.
    #[export]
    quality: Quality,
    /// Maps an asset's name to a [Mesh], which is drawn as a [MultiMesh], or to a [PackedScene], which is
    /// spawned with its stable id in the metadata `loom_id`. Other assets use their built-in meshes. A name
    /// such as `oak.winter` or `oak.simple` gives the mesh for a season, or for far away.
    #[export]
    assets: VarDictionary,
    /// Maps the names that assets have as `render.material` to a [Material].
    #[export]
    asset_materials: VarDictionary,
    /// Maps a material layer's name to a [StandardMaterial3D]. The terrain takes its albedo, normal and
    /// roughness textures, its albedo colour and its roughness. A texture is 4 m wide at a UV1 scale of 1.
    #[export]
    layer_materials: VarDictionary,
    /// Replaces the terrain's material. Meshes then have tangents and blended sRGB vertex colours, beside the
    /// layer weights in `CUSTOM0` and `CUSTOM1`.
    #[export]
    terrain_material: Option<Gd<Material>>,
    /// Replaces the water's material.
    #[export]
    water_material: Option<Gd<Material>>,
    /// Replaces the material of walls, foundations and bridges. Their UVs are metres.
    #[export]
    wall_material: Option<Gd<Material>>,
    /// Replaces the material of roofs. Their UVs are metres, with U along the eaves.
    #[export]
    roof_material: Option<Gd<Material>>,
    /// Replaces the material of asphalt. Its U runs from 0 to 1 across a road, and its V rises by 1 for each width.
    #[export]
    road_material: Option<Gd<Material>>,
    /// Replaces the material of the rock in caves. Use a triplanar one, since the UVs are only x and z.
    #[export]
    cave_material: Option<Gd<Material>>,

    /// How far around the camera there is collision.
    #[export_group(name = "Physics")]
    #[export(range = (0.0, 1024.0, 1.0, suffix = "m"))]
    #[init(val = 48.0)]
    collider_range: f64,
    /// The physics layers that the ground and solid assets are in.
    #[export(flags_3d_physics)]
    #[init(val = 1)]
    collision_layer: u32,
    /// The physics layers that they scan.
    #[export(flags_3d_physics)]
    #[init(val = 1)]
    collision_mask: u32,
    /// If set, navigation meshes with its agent and cell settings are baked wherever there is collision.
    #[export]
    navigation_mesh: Option<Gd<NavigationMesh>>,

    /// The world's x at this node's position. It keeps its precision at any distance.
    #[export_group(name = "Origin")]
    #[export]
    origin_x: f64,
    /// The world's z at this node's position.
    #[export]
    origin_z: f64,
    /// When the camera, or else the first observer, is this far from the node, the world moves back under it
    /// and [signal origin_shifted] is emitted. At 0 the origin never shifts.
    #[export(range = (0.0, 8192.0, 1.0, suffix = "m"))]
    origin_shift_distance: f64,
    /// On a shift, also moves this node's siblings and children.
    #[export]
    #[init(val = true)]
    shift_siblings: bool,

    /// Shows the world around the editor's camera. What it shows is never saved.
    #[export_group(name = "Editor")]
    #[export]
    #[init(val = true)]
    preview: bool,
    /// Draws the terrain in its biomes' colours.
    #[export]
    show_biomes: bool,
    /// Outlines the bounds that instances keep each other out of.
    #[export]
    show_bounds: bool,
    /// The global x and z that the button bakes.
    #[export]
    #[init(val = Rect2::new(Vector2::splat(-256.0), Vector2::splat(512.0)))]
    bake_area: Rect2,
    /// The scene that the button writes. It needs no extension to run.
    #[var(hint = SAVE_FILE, hint_string = "*.scn,*.tscn", usage_flags = [DEFAULT])]
    #[init(val = "res://baked_world.scn".into())]
    bake_path: GString,
    /// Writes [member bake_area] to [member bake_path].
    #[export_tool_button(fn = Self::bake_to_file, name = "Bake Area", icon = "Bake")]
    bake_button: PhantomVar<Callable>,

    overrides: BTreeMap<String, f64>,
    applied: Applied,
    /// The last recipe that could be read, before the seed and the overrides.
    parsed: Option<Recipe>,
    problems: BTreeMap<&'static str, Vec<String>>,
    session: Option<Session>,
    /// Chunks that have come or gone since the last signals.
    chunk_changes: Vec<ChunkChange>,
    has_seen_camera: bool,
    next_file_check: Option<Instant>,
    /// Main-thread time since the last frame ended, and in that frame.
    spent: [Duration; 2],
    base: Base<Node3D>,
}

#[godot_api]
impl LoomWorld {
    /// Emitted when a terrain chunk appears. `bounds` are global, and `level` 0 is full detail.
    #[signal]
    fn chunk_added(bounds: Aabb, level: i64);

    /// Emitted when a terrain chunk goes, also when finer or coarser ones replace it.
    #[signal]
    fn chunk_removed(bounds: Aabb, level: i64);

    /// Emitted each time that everything around every observer has arrived, and the physics has its collision.
    #[signal]
    fn settled();

    /// Emitted when the world has moved by `offset`. Add that to every global position that was not moved
    /// with it: see [member shift_siblings].
    #[signal]
    fn origin_shifted(offset: Vector3);

    #[constant]
    const STYLE_NATURAL: i32 = 0;

    #[constant]
    const STYLE_LOW_POLY: i32 = 1;

    #[constant]
    const SEASON_SPRING: i32 = 0;

    #[constant]
    const SEASON_SUMMER: i32 = 1;

    #[constant]
    const SEASON_AUTUMN: i32 = 2;

    #[constant]
    const SEASON_WINTER: i32 = 3;

    #[constant]
    const QUALITY_LOW: i32 = 0;

    #[constant]
    const QUALITY_MEDIUM: i32 = 1;

    #[constant]
    const QUALITY_HIGH: i32 = 2;

    #[constant]
    const QUALITY_EPIC: i32 = 3;

    /// The world takes on the save's recipe, seed, parameters and markers.
    #[constant]
    const LOAD_WORLD: i32 = 0;

    /// A save of another world is refused.
    #[constant]
    const LOAD_IF_SAME: i32 = 1;

    /// The edits go onto the world as it is, as after an update of the recipe.
    #[constant]
    const LOAD_EDITS_ONLY: i32 = 2;
}

fn in_editor() -> bool {
    Engine::singleton().is_editor_hint()
}

#[godot_api]
impl INode3D for LoomWorld {
    /// A script's `_process` would replace ours, but notifications reach both.
    fn on_notification(&mut self, what: Node3DNotification) {
        match what {
            Node3DNotification::READY => {
                self.base_mut().set_process_internal(true);
                self.base_mut().set_physics_process_internal(!in_editor());
                self.apply_settings();
            }
            Node3DNotification::INTERNAL_PROCESS => self.run_frame(),
            Node3DNotification::INTERNAL_PHYSICS_PROCESS => {
                let start = Instant::now();
                self.shift_origin();
                self.hold_bodies();
                self.spent[0] += start.elapsed();
            }
            Node3DNotification::EXIT_TREE => self.release_bodies(),
            _ => {}
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.problems.values().flatten().map(GString::from).collect()
    }

    fn on_get_property_list(&mut self) -> Vec<PropertyInfo> {
        self.read_recipe();
        let slider = |parameter: &Parameter| {
            let step = 10f64.powf(((parameter.max - parameter.min).max(1e-6) / 1000.0).log10().floor());
            let hint_string = GString::from(&format!("{},{},{step}", parameter.min, parameter.max));
            PropertyInfo::new_export::<f64>(&format!("{PARAMETER_PREFIX}{}", parameter.name))
                .with_hint_info(PropertyHintInfo { hint: PropertyHint::RANGE, hint_string })
        };
        let mut list: Vec<PropertyInfo> =
            self.parsed.iter().flat_map(Recipe::parameters).map(slider).collect();
        // While the recipe has a mistake, saving the scene must not lose the values.
        if self.problems.contains_key("recipe") {
            let unlisted = self.overrides.keys().filter(|name| self.parameter(name).is_none());
            list.extend(
                unlisted.map(|name| PropertyInfo::new_export::<f64>(&format!("{PARAMETER_PREFIX}{name}"))),
            );
        }
        // An empty group ends the last one of the fixed properties.
        list.insert(0, PropertyInfo::new_group("", ""));
        list
    }

    fn on_get(&self, property: StringName) -> Option<Variant> {
        let property = property.to_string();
        let name = property.strip_prefix(PARAMETER_PREFIX)?;
        self.overrides
            .get(name)
            .or(self.parameter(name).map(|parameter| &parameter.default))
            .map(f64::to_variant)
    }

    fn on_set(&mut self, property: StringName, value: Variant) -> bool {
        let property = property.to_string();
        let entry = property.strip_prefix(PARAMETER_PREFIX).zip(value.try_to_relaxed::<f64>().ok());
        entry.map(|(name, value)| self.overrides.insert(name.into(), value)).is_some()
    }

    fn on_property_get_revert(&self, property: StringName) -> Option<Variant> {
        Some(self.parameter(property.to_string().strip_prefix(PARAMETER_PREFIX)?)?.default.to_variant())
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        let names_to = |classes: &str| {
            let (text, object) = (VariantType::STRING.ord(), VariantType::OBJECT.ord());
            (
                PropertyHint::TYPE_STRING,
                format!("{text}:;{object}/{}:{classes}", PropertyHint::RESOURCE_TYPE.ord()),
            )
        };
        let (hint, text) = match property.property_name.to_string().as_str() {
            "preset" => (PropertyHint::ENUM, Recipe::preset_names().collect::<Vec<_>>().join(",")),
            "assets" => names_to("Mesh,PackedScene"),
            "asset_materials" => names_to("Material"),
            "layer_materials" => names_to("BaseMaterial3D"),
            _ => return,
        };
        property.hint_info = PropertyHintInfo { hint, hint_string: GString::from(&text) };
    }
}

impl LoomWorld {
    fn run_frame(&mut self) {
        let (start, delta) = (Instant::now(), self.base().get_process_delta_time());
        self.watch_files(start);
        self.apply_settings();
        self.slide_runner(delta);
        self.lift_buried_camera();
        let budget =
            Duration::try_from_secs_f64(PLANNED_SHARE * self.frame_budget / 1000.0).unwrap_or_default();
        self.stream(start + budget.min(Duration::from_secs(1)).saturating_sub(self.spent[0]));
        // This wakes the workers, so it comes last: they may have to share this thread's core.
        self.track_observers(delta);
        self.spent = [Duration::ZERO, self.spent[0] + start.elapsed()];
        self.announce();
    }

    fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parsed.as_ref()?.parameters().iter().find(|parameter| parameter.name == name)
    }

    /// Shows each new problem in the Output panel once, and all present ones as the node's warning.
    fn report(&mut self, topic: &'static str, problems: impl IntoIterator<Item = String>) {
        let problems: Vec<String> = problems.into_iter().collect();
        if self.problems.get(topic).map_or(&[][..], Vec::as_slice) == problems {
            return;
        }
        problems.iter().for_each(|problem| godot_error!("Worldloom: {problem}"));
        self.problems.insert(topic, problems);
        self.problems.retain(|_, problems| !problems.is_empty());
        self.base_mut().call_deferred("update_configuration_warnings", &[]);
    }
}
