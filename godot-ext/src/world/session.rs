//! A running world with its nodes, and the loop that applies its events.

use super::pacer::Pacer;
use super::{LoomWorld, in_editor, observers::Tracked};
use crate::scene::{Builder, Look, LookSettings, Navigator, Place, Quality, Stage};
use godot::classes::{Engine, NavigationMesh, ProjectSettings};
use godot::prelude::*;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};
use std::time::Instant;
use worldloom_core::{Log, LogLevel, Recipe, Result, Space, World, WorldOptions};

/// What cannot change without starting afresh.
#[derive(Clone, PartialEq)]
pub(super) struct SessionSettings {
    pub threads: u32,
    pub lod_factor: f64,
    /// The folder, and its size in MiB.
    pub cache: (GString, u32),
    /// The hashes of the two mappings.
    pub assets: [u32; 2],
    pub quality: Quality,
    pub shows_bounds: bool,
    pub look: LookSettings,
    pub navigation: Option<Gd<NavigationMesh>>,
}

pub(super) struct Session {
    pub settings: SessionSettings,
    /// Absent while [`LoomWorld::with_nodes`] has it. It comes before the world, so that the navigator's
    /// thread lets go first and the world ends on this one.
    nodes: Option<Nodes>,
    world: Arc<RwLock<World>>,
    pub tracked: BTreeMap<u64, Tracked>,
    pub runner_offset: Place,
    /// Physics sees a new body from this frame on.
    collision_frame: u64,
    pub was_settled: bool,
    /// Since the last frame.
    pub is_edited: bool,
    /// Places where instances have come or gone, whose navigation is outdated.
    pub cleared: Vec<Place>,
}

/// All that changes the tree.
pub(super) struct Nodes {
    pub stage: Stage,
    navigator: Option<Navigator>,
    pacer: Pacer,
}

pub(super) fn read(world: &RwLock<World>) -> RwLockReadGuard<'_, World> {
    world.read().unwrap_or_else(PoisonError::into_inner)
}

/// Resolves `user://` and `res://`.
pub(super) fn on_disk(path: &GString) -> PathBuf {
    ProjectSettings::singleton().globalize_path(path).to_string().into()
}

impl Session {
    pub fn new(recipe: &Recipe, settings: SessionSettings) -> Result<Self> {
        let mut options = WorldOptions::default();
        (options.space, options.threads, options.lod_factor) =
            (Space::GODOT, settings.threads as usize, settings.lod_factor);
        options.vertex_arrays.colors = settings.look.terrain.is_some() || settings.look.shows_biomes;
        (options.vertex_arrays.canopy, options.vertex_arrays.biome_colors) =
            (true, settings.look.shows_biomes);
        options.vertex_arrays.tangents = settings.look != LookSettings::default();
        let (folder, mebibytes) = &settings.cache;
        options.cache_folder = (!folder.is_empty()).then(|| on_disk(folder));
        options.cache_bytes = u64::from(*mebibytes) << 20;
        // Errors come back from the next poll.
        options.log = Log::new(|level, message| {
            if level == LogLevel::Warning {
                godot_warn!("Worldloom: {message}");
            }
        });
        Ok(Self {
            world: Arc::new(RwLock::new(World::new(recipe, options)?)),
            nodes: Some(Nodes {
                stage: Stage::new(Builder::new(
                    Look::new(settings.look.clone()),
                    settings.quality,
                    settings.shows_bounds,
                )),
                navigator: settings.navigation.clone().map(Navigator::new),
                pacer: Pacer::default(),
            }),
            settings,
            tracked: BTreeMap::new(),
            runner_offset: [0.0; 3],
            collision_frame: 0,
            was_settled: false,
            is_edited: false,
            cleared: Vec::new(),
        })
    }

    pub fn world(&self) -> RwLockReadGuard<'_, World> {
        read(&self.world)
    }

    /// Whether the call under way comes from a script that our own change of the tree has set off.
    pub fn is_changing_nodes(&self) -> bool {
        self.nodes.is_none()
    }

    /// Whether the physics has taken up every body that has been added.
    pub fn is_physics_current(&self) -> bool {
        in_editor() || Engine::singleton().get_physics_frames() >= self.collision_frame
    }

    pub fn is_settled(&self) -> bool {
        let is_idle = |nodes: &Nodes| {
            nodes.stage.spawner.is_idle() && nodes.navigator.as_ref().is_none_or(Navigator::is_idle)
        };
        (!self.tracked.is_empty() || self.world().has_runner())
            && self.world().statistics().settled
            && self.nodes.as_ref().is_some_and(is_idle)
            && self.cleared.is_empty()
            && self.is_physics_current()
    }
}

impl Nodes {
    /// Takes at least one step, so that streaming goes on under any budget.
    fn stream(&mut self, shared: &Arc<RwLock<World>>, cleared: &[Place], deadline: Instant) -> Result<()> {
        let (Self { stage, navigator, pacer }, world) = (self, read(shared));
        let new_ground = std::mem::take(&mut stage.new_ground);
        if let Some(navigator) = navigator.as_mut().filter(|_| !world.has_runner()) {
            navigator.request(new_ground);
            if !cleared.is_empty() {
                navigator.request_around(stage.ground(), cleared, world.chunk_size(0));
            }
            navigator.advance(shared, world.chunk_size(0));
        }
        let mut limit = None;
        while limit.is_none_or(|limit| Instant::now() < limit) {
            // Events and scenes take turns, so that neither starves the other.
            let event = pacer.postponed.take().map_or_else(|| world.poll(), |event| Ok(Some(event)))?;
            let has_applied = event
                .is_some_and(|event| pacer.run(event, limit, |event| stage.apply(event, world.assets())));
            if !stage.spawner.step() && !has_applied {
                break;
            }
            limit = Some(deadline);
        }
        Ok(())
    }
}

impl LoomWorld {
    /// Changing the tree runs the user's scripts, which may call this node. Meanwhile they get their answers,
    /// and their changes of settings wait for the next frame.
    pub(super) fn with_nodes<T>(
        &mut self,
        change: impl FnOnce(&mut Nodes, &Arc<RwLock<World>>) -> T,
    ) -> Option<T> {
        let session = self.session.as_mut()?;
        let (mut nodes, world) = (session.nodes.take()?, session.world.clone());
        let reentrant = self.base_mut();
        let result = change(&mut nodes, &world);
        drop(reentrant);
        self.chunk_changes.append(&mut nodes.stage.chunk_changes);
        let session = self.session.as_mut()?;
        if std::mem::take(&mut nodes.stage.has_new_collision) {
            session.collision_frame = Engine::singleton().get_physics_frames() + 2;
        }
        session.nodes = Some(nodes);
        Some(result)
    }

    pub(super) fn change_recipe(&mut self, recipe: &Recipe) -> Result<()> {
        let changed = self.with_nodes(|Nodes { stage, navigator, pacer }, world| {
            // It may name one of the old recipe's assets.
            pacer.postponed.take().into_iter().for_each(|event| stage.apply(event, read(world).assets()));
            navigator.iter_mut().for_each(|navigator| navigator.request(stage.ground()));
            world.write().unwrap_or_else(PoisonError::into_inner).set_recipe(recipe)
        });
        self.session.iter_mut().for_each(|session| session.was_settled = false);
        changed.unwrap_or(Ok(()))
    }

    /// For a change whose places are not known.
    pub(super) fn expect_changes_anywhere(&mut self) {
        let Some(session) = &mut self.session else { return };
        session
            .cleared
            .extend(session.nodes.iter().flat_map(|nodes| nodes.stage.ground()).map(|(_, corner)| corner));
        (session.was_settled, session.is_edited) = (false, true);
    }

    pub(super) fn stream(&mut self, deadline: Instant) {
        // Edited ground could swap in before the next physics step, with a body under it.
        if self.session.as_mut().is_some_and(|session| std::mem::take(&mut session.is_edited)) {
            self.hold_bodies();
        }
        let cleared =
            self.session.as_mut().map_or(Vec::new(), |session| std::mem::take(&mut session.cleared));
        if let Some(Err(error)) = self.with_nodes(|nodes, world| nodes.stream(world, &cleared, deadline)) {
            self.report("world", [error.to_string()]);
        }
    }

    pub(super) fn announce(&mut self) {
        for change in std::mem::take(&mut self.chunk_changes) {
            let signal = if change.is_shown { "chunk_added" } else { "chunk_removed" };
            self.base_mut().emit_signal(signal, &[change.bounds.to_variant(), change.level.to_variant()]);
        }
        let Some(session) = &mut self.session else { return };
        let is_settled = session.is_settled();
        if !std::mem::replace(&mut session.was_settled, is_settled) && is_settled {
            self.base_mut().emit_signal("settled", &[]);
        }
    }
}
