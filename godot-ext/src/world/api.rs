//! The methods that scripts see.

use super::LoomWorld;
use super::coordinates::{Coordinates, widen};
use crate::scene::Place;
use godot::prelude::*;
use worldloom_core::{Area, Content, Feature, Result, World};

#[godot_api(secondary)]
impl LoomWorld {
    /// Returns the height of the ground, which is that of its mesh and its collision. It works anywhere,
    /// streamed in or not.
    #[func]
    fn height_at(&mut self, x: f64, z: f64) -> f32 {
        self.ask(x, z, |world, place, coordinates| Ok(coordinates.global_height(place, world.height(place)?)))
            .unwrap_or(f32::NAN)
    }

    /// Returns the ground's normal.
    #[func]
    fn normal_at(&mut self, x: f64, z: f64) -> Vector3 {
        let normal = self.ask(x, z, |world, place, to| {
            Ok(to.transform.basis * Vector3::from_array(world.surface(place)?.normal))
        });
        normal.and_then(Vector3::try_normalized).unwrap_or(Vector3::UP)
    }

    /// Returns the name of the biome with the greatest weight.
    #[func]
    fn biome_at(&mut self, x: f64, z: f64) -> GString {
        self.ask(x, z, |world, place, _| Ok(GString::from(&world.biomes()[world.surface(place)?.biome].name)))
            .unwrap_or_default()
    }

    /// Returns the name of the material layer with the greatest share, as for footsteps.
    #[func]
    fn material_at(&mut self, x: f64, z: f64) -> GString {
        self.ask(x, z, |world, place, _| {
            Ok(GString::from(&world.materials()[world.surface(place)?.material].name))
        })
        .unwrap_or_default()
    }

    /// Returns the height of the surface of the sea, a lake or a river, or `-INF` where the ground is dry.
    #[func]
    fn water_level_at(&mut self, x: f64, z: f64) -> f32 {
        let level = self.ask(x, z, |world, place, to| {
            Ok(world.surface(place)?.water_level.map(|level| to.global_height(place, level)))
        });
        level.flatten().unwrap_or(f32::NEG_INFINITY)
    }

    /// Returns the velocity of a river, which is zero anywhere else.
    #[func]
    fn flow_at(&mut self, x: f64, z: f64) -> Vector3 {
        self.ask(x, z, |world, place, to| {
            Ok(to.transform.basis * Vector3::from_array(world.surface(place)?.flow))
        })
        .unwrap_or_default()
    }

    /// Returns the value of any name that a recipe's field can use, such as `temperature` or `biome.forest`.
    #[func]
    fn field_at(&mut self, field: GString, x: f64, z: f64) -> f32 {
        self.ask(x, z, |world, place, _| Ok(world.field_values(&field.to_string(), &[place])?[0]))
            .unwrap_or(f32::NAN)
    }

    /// Returns a place on dry, gentle, clear ground within `radius` of `place`, or [constant Vector3.INF] if
    /// there is none.
    #[func]
    fn find_spawn(
        &mut self,
        #[opt(default = Vector3::ZERO)] place: Vector3,
        #[opt(default = 2000.0)] radius: f64,
    ) -> Vector3 {
        let found = self.ask(place.x.into(), place.z.into(), |world, from, to| {
            Ok(world.find_spawn(from, radius)?.map(|at| to.to_global(at)))
        });
        found.flatten().unwrap_or(Vector3::INF)
    }

    /// Returns the middle of the nearest village within `radius` of `place`, or [constant Vector3.INF] if there is none.
    #[func]
    fn nearest_village(
        &mut self,
        #[opt(default = Vector3::ZERO)] place: Vector3,
        #[opt(default = 10000.0)] radius: f64,
    ) -> Vector3 {
        let found = self.ask(place.x.into(), place.z.into(), |world, from, to| {
            Ok(world.nearest_village(from, radius)?.map(|village| to.to_global(village.center)))
        });
        found.flatten().unwrap_or(Vector3::INF)
    }

    /// Returns the nearest entrance to a cave within `radius` of `place`, or [constant Vector3.INF] if there is none.
    #[func]
    fn nearest_cave(
        &mut self,
        #[opt(default = Vector3::ZERO)] place: Vector3,
        #[opt(default = 10000.0)] radius: f64,
    ) -> Vector3 {
        let found = self.ask(place.x.into(), place.z.into(), |world, from, to| {
            Ok(world.nearest_cave(from, radius)?.map(|entrance| to.to_global(entrance.place)))
        });
        found.flatten().unwrap_or(Vector3::INF)
    }

    /// Returns the height of the floor if a place is in a cave, and otherwise `-INF`.
    #[func]
    fn cave_floor_at(&mut self, place: Vector3) -> f32 {
        let floor = self.ask(0.0, 0.0, |world, _, to| {
            let place = to.to_world(widen(place));
            Ok(world.cave_floor(place)?.map(|floor| to.global_height(place, floor)))
        });
        floor.flatten().unwrap_or(f32::NEG_INFINITY)
    }

    /// Returns what touches the square of `size` around a place. Each entry has a `kind` (`river`, `lake`, `road`,
    /// `building`, `village` or `cave`), a `width`, and `lines`: its line, its rings or its one point, as
    /// [PackedVector3Array]s. A cave's line leads from its entrance to its deepest loot.
    #[func]
    fn features_around(&mut self, place: Vector3, size: f64) -> Array<VarDictionary> {
        let listed = self.ask(place.x.into(), place.z.into(), |world, [x, _, z], to| {
            let entry = |feature: &Feature| {
                let line = |line: &Vec<Place>| {
                    line.iter().map(|&at| to.to_global(at)).collect::<PackedVector3Array>()
                };
                let lines: Array<PackedVector3Array> = feature.lines().iter().map(line).collect();
                vdict! { "kind" => feature.kind(), "width" => feature.width(), "lines" => &lines }
            };
            Ok(world.features(Area { center: [x, z], size })?.iter().map(entry).collect())
        });
        listed.unwrap_or_default()
    }

    /// Returns whether there is collision within `radius` of a place.
    #[func]
    fn is_ready_at(&mut self, place: Vector3, #[opt(default = 4.0)] radius: f64) -> bool {
        let [x, _, z] = widen(place);
        self.ask(x, z, |world, place, _| world.is_ready(place, radius, Content::COLLIDERS)) == Some(true)
            && self.session.as_ref().is_some_and(|session| session.is_physics_current())
    }

    /// Returns whether everything around every observer has arrived. If not, [signal settled] will follow.
    #[func]
    fn is_settled(&mut self) -> bool {
        self.apply_settings();
        self.track_observers(0.0);
        self.session.as_mut().is_some_and(|session| {
            session.was_settled &= session.is_settled();
            session.was_settled
        })
    }

    /// Returns `pending_jobs`, which falls to 0 as loading ends, `finished_jobs`, `queued_events`,
    /// `shown_pieces`, `buffer_bytes`, and `frame_msec`, the main thread's time in this node during the last frame.
    #[func]
    fn get_statistics(&self) -> VarDictionary {
        let now = self.session.as_ref().map(|session| session.world().statistics()).unwrap_or_default();
        vdict! {
            "pending_jobs" => now.pending_jobs as i64,
            "finished_jobs" => now.finished_jobs as i64,
            "queued_events" => now.queued_events as i64,
            "shown_pieces" => now.shown_pieces as i64,
            "buffer_bytes" => now.buffer_bytes as i64,
            "frame_msec" => self.spent[1].as_secs_f64() * 1000.0,
        }
    }

    /// Returns what is wrong with the recipe and the settings, as the node's warning in the editor has it.
    #[func]
    fn get_errors(&mut self) -> PackedStringArray {
        self.apply_settings();
        self.problems.values().flatten().map(GString::from).collect()
    }

    /// Returns the names that [member assets] can map.
    #[func]
    fn get_asset_names(&mut self) -> PackedStringArray {
        self.ask(0.0, 0.0, |world, _, _| {
            Ok(world.assets().iter().map(|asset| GString::from(asset.name())).collect())
        })
        .unwrap_or_default()
    }

    /// Returns the chunks that touch `area` (global x and z) at full detail, as ordinary nodes with collision
    /// that can be packed into a scene. It waits for them. Returns null if the area is too large.
    #[func]
    fn bake(&mut self, area: Rect2) -> Option<Gd<Node3D>> {
        self.bake_nodes(area).inspect_err(|message| godot_error!("Worldloom: {message}")).ok()
    }
}

impl LoomWorld {
    /// Settings made earlier in the frame count, and so does a call before the node is ready.
    pub(super) fn ask<T>(
        &mut self,
        x: f64,
        z: f64,
        question: impl FnOnce(&World, Place, Coordinates) -> Result<T>,
    ) -> Option<T> {
        self.apply_settings();
        let coordinates = self.coordinates();
        let answer =
            question(&self.session.as_ref()?.world(), coordinates.to_world([x, 0.0, z]), coordinates);
        answer.inspect_err(|error| godot_error!("Worldloom: {error}")).ok()
    }
}
