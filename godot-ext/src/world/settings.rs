//! Brings the running world in line with the node's properties.
//!
//! Properties are compared each frame with what was last applied. That needs no setters, batches the changes
//! of one frame, and also notices a dictionary that was changed in place.

use super::LoomWorld;
use super::markers::{self, MarkerStates};
use super::session::{Nodes, Session, SessionSettings, read};
use crate::scene::{CollisionLayers, LookSettings, Place, Season, Style};
use godot::classes::Os;
use godot::classes::node::InternalMode;
use godot::prelude::*;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};
use worldloom_core::{Mismatch, Recipe, Result, World};

const FILE_CHECK_INTERVAL: Duration = Duration::from_millis(400);

/// `None` stands for not applied yet.
#[derive(Default)]
pub(super) struct Applied {
    /// The recipe with its revision, and the preset.
    source: Option<(Option<(InstanceId, u64)>, GString)>,
    /// The seed of the save whose recipe stands in for that source.
    restored_seed: Option<i64>,
    /// The seed and the bits of the overrides.
    variation: Option<(i64, BTreeMap<String, u64>)>,
    session: Option<SessionSettings>,
    /// The recipe with the seed, the overrides and these markers, less those that it refused.
    recipe: Option<Recipe>,
    markers: MarkerStates,
    refused_markers: BTreeMap<String, String>,
    scene: AppliedToScene,
}

#[derive(Default)]
struct AppliedToScene {
    /// The names of the assets that the mappings were checked against.
    assets: Option<Vec<String>>,
    season: Option<Season>,
    layer_materials: Option<u32>,
    style: Option<Style>,
    view_distance: Option<f64>,
    layers: Option<CollisionLayers>,
    origin: Option<Place>,
}

/// Notes `now`, and returns whether it differs from what was noted before.
fn changes<T: PartialEq>(applied: &mut Option<T>, now: T) -> bool {
    applied.replace(now) != *applied
}

fn asset_names(world: &World) -> Vec<String> {
    world.assets().iter().map(|asset| asset.name().into()).collect()
}

impl LoomWorld {
    /// An exported game's files cannot change.
    pub(super) fn watch_files(&mut self, now: Instant) {
        if self.next_file_check.is_none_or(|due| now >= due) {
            self.next_file_check = Some(now + FILE_CHECK_INTERVAL);
            if let Some(mut recipe) = self.recipe.clone().filter(|_| Os::singleton().has_feature("editor")) {
                let _reentrant = self.base_mut();
                recipe.bind_mut().reload_if_saved();
            }
        }
    }

    pub(super) fn read_recipe(&mut self) {
        let resource = self.recipe.as_ref().map(|recipe| (recipe.instance_id(), recipe.bind().revision()));
        let is_new_game = self.applied.restored_seed.is_some_and(|seed| seed != self.seed);
        if !changes(&mut self.applied.source, (resource, self.preset.clone())) && !is_new_game {
            return;
        }
        self.applied.restored_seed = None;
        let parsed = self.recipe.as_mut().map_or_else(
            || Recipe::from_preset(&self.preset.to_string()),
            |recipe| recipe.bind_mut().parse(),
        );
        self.report("recipe", parsed.as_ref().err().map(ToString::to_string));
        if let Ok(recipe) = parsed {
            (self.parsed, self.applied.variation) = (Some(recipe), None);
            self.base_mut().call_deferred("notify_property_list_changed", &[]);
        }
    }

    pub(super) fn apply_settings(&mut self) {
        if self.session.as_ref().is_some_and(Session::is_changing_nodes) {
            return;
        }
        self.read_recipe();
        let is_new_recipe = self.note_variation();
        let settings = SessionSettings {
            threads: self.threads,
            lod_factor: if self.lod_factor.is_nan() { 1.5 } else { self.lod_factor.clamp(0.5, 8.0) },
            cache: (self.cache_folder.clone(), self.cache_mebibytes),
            assets: [self.assets.hash_u32(), self.asset_materials.hash_u32()],
            quality: self.quality,
            shows_bounds: self.show_bounds,
            look: LookSettings {
                terrain: self.terrain_material.clone(),
                water: self.water_material.clone(),
                built: [&self.wall_material, &self.roof_material, &self.road_material, &self.cave_material]
                    .map(Clone::clone),
                shows_biomes: self.show_biomes,
            },
            navigation: self.navigation_mesh.clone(),
        };
        let is_new_session = changes(&mut self.applied.session, settings.clone());
        if is_new_recipe {
            self.vary_recipe();
        }
        let markers = self.marker_states();
        if is_new_recipe || is_new_session || markers != self.applied.markers {
            let Applied { recipe, markers: before, refused_markers, .. } = &mut self.applied;
            recipe.iter_mut().for_each(|recipe| markers::update(recipe, before, &markers, refused_markers));
            *before = markers;
            let refusals: Vec<String> = refused_markers.values().cloned().collect();
            self.report("markers", refusals);
            let outcome = self.run_recipe(settings, is_new_recipe || is_new_session);
            self.report("world", outcome.err().map(|error| error.to_string()));
        }
        self.apply_to_scene();
    }

    /// Returns whether the seed or a parameter has changed.
    fn note_variation(&mut self) -> bool {
        let overrides = self.overrides.iter().map(|(name, value)| (name.clone(), value.to_bits())).collect();
        changes(&mut self.applied.variation, (self.seed, overrides))
    }

    /// Takes on a save's recipe, and then its edits. The recipe stands in until the node's, its preset or its seed changes.
    pub(super) fn restore(&mut self, save: &[u8]) -> Result<()> {
        let saved = self.recipe.clone().unwrap_or_default().bind().parse_save(save)?;
        self.change_recipe(&saved)?;
        if let Some(Err(error)) =
            self.session.as_ref().map(|session| session.world().load(save, Mismatch::Refuse))
        {
            self.applied.recipe.clone().map(|before| self.change_recipe(&before)).transpose()?;
            return Err(error);
        }
        self.seed = saved.seed() as i64;
        self.applied.restored_seed = Some(self.seed);
        self.overrides.extend(saved.parameters().iter().map(|of| (of.name.clone(), of.value)));
        self.note_variation();
        (self.parsed, self.applied.recipe) = (Some(saved.clone()), Some(saved));
        self.applied.scene =
            AppliedToScene { season: self.applied.scene.season, ..AppliedToScene::default() };
        self.apply_to_scene();
        Ok(())
    }

    fn vary_recipe(&mut self) {
        // A save's recipe holds markers, so it must keep what has become of them.
        let is_restored = self.applied.restored_seed.is_some();
        let Some(mut recipe) = if is_restored { &self.applied.recipe } else { &self.parsed }.clone() else {
            return;
        };
        if self.seed != -1 {
            recipe.set_seed(self.seed as u64);
        }
        // Values for another recipe's parameters are kept, for when it comes back.
        let known = self.overrides.iter().filter(|(name, _)| self.parameter(name).is_some());
        let refused: Vec<String> = known
            .filter_map(|(name, &value)| Some(recipe.set_parameter(name, value).err()?.to_string()))
            .collect();
        self.report("parameters", refused);
        self.applied.recipe = Some(recipe);
        if !is_restored {
            (self.applied.markers, self.applied.refused_markers) = Default::default();
        }
    }

    /// After an error, whatever was running goes on. Markers alone leave the materials and meshes as they are.
    fn run_recipe(&mut self, settings: SessionSettings, is_more_than_markers: bool) -> Result<()> {
        let Some(recipe) = self.applied.recipe.clone() else { return Ok(()) };
        if self.session.as_ref().is_some_and(|session| session.settings == settings) {
            self.change_recipe(&recipe)?;
        } else {
            let session = Session::new(&recipe, settings)?;
            if let Some(before) = &self.session {
                session.world().load(&before.world().save(), Mismatch::Accept)?;
            }
            self.with_nodes(|nodes, _| nodes.stage.close());
            self.session = Some(session);
            let mut node = self.to_gd();
            self.with_nodes(|nodes, _| {
                node.add_child_ex(&nodes.stage.root).internal(InternalMode::BACK).done()
            });
        }
        let names = self.session.as_ref().map(|session| asset_names(&session.world()));
        if is_more_than_markers || names != self.applied.scene.assets {
            self.applied.scene =
                AppliedToScene { season: self.applied.scene.season, ..AppliedToScene::default() };
        }
        // New ground could swap in before the next physics step, with a body under it.
        self.hold_bodies();
        Ok(())
    }

    pub(super) fn apply_to_scene(&mut self) {
        let (origin, style, view_distance) = (self.origin(), self.style, self.view_distance);
        let layers = CollisionLayers { layer: self.collision_layer, mask: self.collision_mask };
        let (assets, layer_materials) = (self.assets.clone(), self.layer_materials.clone());
        let (asset_materials, season) = (self.asset_materials.clone(), self.season);
        let (mut applied, mut complaints) = (std::mem::take(&mut self.applied.scene), Vec::new());
        self.with_nodes(|Nodes { stage, .. }, world| {
            if applied.assets.is_none() {
                applied.assets = Some(asset_names(&read(world)));
                complaints
                    .push(("assets", stage.builder.models.load(&read(world), &assets, &asset_materials)));
            }
            stage.builder.models.season = season;
            if changes(&mut applied.season, season) {
                stage.apply_season(read(world).assets());
            }
            if changes(&mut applied.layer_materials, layer_materials.hash_u32()) {
                complaints
                    .push(("layer materials", stage.builder.look.set_layers(&read(world), &layer_materials)));
            }
            if changes(&mut applied.style, style) {
                stage.builder.look.set_style(style);
            }
            if changes(&mut applied.view_distance, view_distance) {
                stage.builder.look.set_view_distance(if view_distance > 0.0 {
                    view_distance as f32
                } else {
                    f32::MAX
                });
            }
            if changes(&mut applied.layers, layers) {
                stage.builder.layers = layers;
                stage.apply_layers();
            }
            if changes(&mut applied.origin, origin) {
                stage.builder.look.set_origin(origin);
                stage.set_origin(origin);
            }
        });
        self.applied.scene = applied;
        complaints.into_iter().for_each(|(topic, complaints)| self.report(topic, complaints));
    }

    pub(super) fn slide_runner(&mut self, delta: f64) {
        let Some(session) = &mut self.session else { return };
        let slid = session
            .world()
            .has_runner()
            .then(|| session.world().advance_runner(if super::in_editor() { 0.0 } else { delta }));
        if let Some(Ok(offset)) = slid {
            session.runner_offset = offset;
            self.apply_to_scene();
        }
    }
}
