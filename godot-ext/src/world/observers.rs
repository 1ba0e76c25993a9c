//! Tells the core where the camera and the observer nodes are, and holds bodies until their ground is there.

use super::{LoomWorld, in_editor};
use super::{coordinates::widen, session::read};
use crate::observer::{GROUP, LoomObserver};
use crate::scene::Place;
use godot::classes::{EditorInterface, PhysicsBody3D};
use godot::prelude::*;
use worldloom_core::{Content, Observer};

/// Instance ids, which name the observer nodes, are never 0.
const CAMERA: u64 = 0;
/// A move faster than this, in metres a second, is a jump and says nothing of where the next will go.
const MAX_SPEED: f64 = 2000.0;
/// How many seconds the velocity is smoothed over.
const SMOOTHING: f64 = 0.3;
/// The ground must be there this far around a held body, in metres.
const HOLD_RADIUS: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Tracked {
    position: Place,
    velocity: Place,
}

impl Tracked {
    fn moved(self, position: Place, seconds: f64) -> Self {
        if seconds <= 0.0 {
            return self;
        }
        let now = [0, 1, 2].map(|axis| (position[axis] - self.position[axis]) / seconds);
        let share = (seconds / SMOOTHING).min(1.0);
        let smoothed = [0, 1, 2].map(|axis| self.velocity[axis] + (now[axis] - self.velocity[axis]) * share);
        Self {
            position,
            velocity: if now.iter().all(|speed| speed.abs() < MAX_SPEED) { smoothed } else { [0.0; 3] },
        }
    }
}

impl LoomWorld {
    pub(super) fn camera(&self) -> Option<Gd<Node3D>> {
        let camera = match in_editor() {
            true => EditorInterface::singleton()
                .get_editor_viewport_3d()
                .filter(|_| self.preview)?
                .get_camera_3d(),
            false => self.base().get_viewport().filter(|_| self.follow_camera)?.get_camera_3d(),
        };
        camera.map(Gd::upcast)
    }

    /// A new scene's camera stands at height 0, from where it would see only the back of the ground.
    pub(super) fn lift_buried_camera(&mut self) {
        const EYE_HEIGHT: f32 = 2.0;
        let is_due = self.lift_camera && !self.has_seen_camera;
        let Some((session, camera)) =
            self.session.as_ref().filter(|_| is_due).and_then(|session| Some((session, self.camera()?)))
        else {
            return;
        };
        let (coordinates, eye) = (self.coordinates(), camera.get_global_position());
        let place = coordinates.to_world(widen(eye));
        let height =
            session.world().cave_floor(place).ok().flatten().or_else(|| session.world().height(place).ok());
        let ground = height.map_or(eye.y, |height| coordinates.global_height(place, height));
        let ancestors = std::iter::successors(camera.get_parent(), |node| node.get_parent());
        let body = ancestors.into_iter().find_map(|node| node.try_cast::<PhysicsBody3D>().ok());
        let mut rider = body.map_or(camera, Gd::upcast);
        self.has_seen_camera = true;
        if eye.y < ground && !rider.is_ancestor_of(&self.to_gd()) {
            let _reentrant = self.base_mut();
            let lift = ground + EYE_HEIGHT - eye.y.min(rider.get_global_position().y);
            rider.global_translate(Vector3::UP * lift);
            rider.reset_physics_interpolation();
        }
    }

    /// Those in the same 3D world as this node.
    pub(super) fn nodes_in_group<T: Inherits<Node3D> + Inherits<Node>>(&self, group: &str) -> Vec<Gd<T>> {
        if !self.base().is_inside_tree() {
            return Vec::new();
        }
        let (nodes, space) = (self.base().get_tree().get_nodes_in_group(group), self.base().get_world_3d());
        let nodes = nodes.iter_shared().filter_map(|node| node.try_cast::<T>().ok());
        nodes.filter(|node| node.upcast_ref::<Node3D>().get_world_3d() == space).collect()
    }

    pub(super) fn observer_nodes(&self) -> Vec<Gd<LoomObserver>> {
        if in_editor() { Vec::new() } else { self.nodes_in_group(GROUP) }
    }

    pub(super) fn track_observers(&mut self, seconds: f64) {
        let collision = if in_editor() { 0.0 } else { self.collider_range };
        let camera =
            self.camera().map(|camera| (CAMERA, camera.get_global_position(), self.view_distance, collision));
        let nodes = self.observer_nodes().into_iter().map(|node| {
            let settings = node.bind();
            (
                node.instance_id().to_i64() as u64,
                node.get_global_position(),
                settings.view_distance,
                settings.collider_range,
            )
        });
        let (wanted, coordinates): (Vec<_>, _) =
            (camera.into_iter().chain(nodes).collect(), self.coordinates());
        let Some(session) = &mut self.session else { return };
        let (mut before, mut refused) = (std::mem::take(&mut session.tracked), None);
        for (id, global, view, collision) in wanted {
            let position = coordinates.to_world(widen(global));
            let tracked = before
                .remove(&id)
                .map_or(Tracked { position, velocity: [0.0; 3] }, |known| known.moved(position, seconds));
            let mut observer = Observer::at(position);
            observer.velocity = tracked.velocity;
            (observer.terrain_range, observer.points_range, observer.collider_range) =
                (view, view, collision);
            refused = refused.or(session.world().set_observer(id, &observer).err());
            session.tracked.insert(id, tracked);
        }
        before.into_keys().for_each(|gone| session.world().remove_observer(gone));
        // The message holds the place, so only the first of a run is shown.
        if refused.is_none() || !self.problems.contains_key("observers") {
            self.report("observers", refused.map(|error| error.to_string()));
        }
    }

    pub(super) fn hold_bodies(&mut self) {
        let (own, coordinates, nodes) = (self.to_gd(), self.coordinates(), self.observer_nodes());
        let is_physics_current = self.session.as_ref().is_some_and(|session| session.is_physics_current());
        self.with_nodes(|_, world| {
            let (id, world) = (own.instance_id(), read(world));
            let ground = |at: Vector3| {
                let place = coordinates.to_world(widen(at));
                let height = world
                    .cave_floor(place)
                    .ok()
                    .flatten()
                    .or_else(|| world.loaded_height(place).ok().flatten());
                height.map(|height| coordinates.global_height(place, height))
            };
            for mut node in nodes.into_iter().filter(Gd::is_instance_valid) {
                let place = coordinates.to_world(widen(node.get_global_position()));
                // Pausing the world's own ancestor would stop the streaming that it waits for.
                let can_hold = node
                    .get_parent()
                    .is_some_and(|body| body.instance_id() != id && !body.is_ancestor_of(&own));
                let mut observer = node.bind_mut();
                let radius = HOLD_RADIUS.min(observer.collider_range / 2.0);
                if !can_hold || !observer.hold_body || observer.collider_range <= 0.0 {
                    observer.release(id, None);
                } else if observer.is_new()
                    || !world.is_ready(place, radius, Content::COLLIDERS).unwrap_or(true)
                {
                    observer.hold(id);
                } else if is_physics_current {
                    observer.release(id, Some(&ground));
                }
            }
        });
    }

    pub(super) fn release_bodies(&mut self) {
        let (id, mut nodes) = (self.base().instance_id(), self.observer_nodes());
        let _reentrant = self.base_mut();
        nodes.iter_mut().for_each(|node| node.bind_mut().release(id, None));
    }
}
