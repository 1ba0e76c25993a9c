//! The node that marks a body as an observer.

use godot::classes::node::ProcessMode;
use godot::classes::notify::Node3DNotification;
use godot::classes::{CollisionShape3D, INode3D};
use godot::prelude::*;

/// Every [`LoomObserver`] in the tree is in this group.
pub const GROUP: &str = "_loom_observers";

/// A held body keeps its process mode in this metadata, where its other observers and its copies find it.
const MODE_BEFORE_HOLD: &str = "_loom_process_mode";

/// Makes every [LoomWorld] stream around this node, with or without a camera.
///
/// Add it as a child of a player, a vehicle, a distant body on a server, or a teleport target.
#[derive(GodotClass)]
#[class(init, base = Node3D)]
pub struct LoomObserver {
    /// How far around this node the world is drawn. At 0 it asks for collision only.
    #[export(range = (0.0, 32000.0, 1.0, or_greater, suffix = "m"))]
    pub view_distance: f64,
    /// How far around this node the ground and solid assets have collision.
    #[export(range = (0.0, 1024.0, 1.0, suffix = "m"))]
    #[init(val = 48.0)]
    pub collider_range: f64,
    /// Pauses the parent while there is no collision under it: at the start, and after a teleport.
    #[export]
    #[init(val = true)]
    pub hold_body: bool,
    /// When the parent is first released, stands it on the ground. Later releases only lift it out of the
    /// ground.
    #[export]
    #[init(val = true)]
    pub set_down: bool,
    /// The worlds that the parent is waiting for.
    holders: Vec<InstanceId>,
    was_released: bool,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for LoomObserver {
    /// A script's `_enter_tree` would replace ours, but notifications reach both.
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            self.base_mut().add_to_group(GROUP);
        } else if what == Node3DNotification::EXIT_TREE && !std::mem::take(&mut self.holders).is_empty() {
            self.resume_body();
        }
    }
}

#[godot_api]
impl LoomObserver {
    /// Emitted when the ground under a held parent is ready and the parent runs again.
    #[signal]
    fn released();

    /// Returns whether the parent is paused until its ground is ready.
    #[func]
    fn is_holding(&self) -> bool {
        !self.holders.is_empty()
    }
}

impl LoomObserver {
    /// A body that arrives on ground that is there already must still be set down.
    pub fn is_new(&self) -> bool {
        !self.was_released && self.holders.is_empty()
    }

    pub fn hold(&mut self, world: InstanceId) {
        let Some(mut body) = self.body() else { return };
        self.holders.extend((!self.holders.contains(&world)).then_some(world));
        if !body.has_meta(MODE_BEFORE_HOLD) {
            let mode = body.get_process_mode();
            body.set_meta(MODE_BEFORE_HOLD, &mode.to_variant());
        }
        let _reentrant = self.base_mut();
        body.set_process_mode(ProcessMode::DISABLED);
    }

    /// `ground` gives the height under a place. It is absent if the world is leaving.
    pub fn release(&mut self, world: InstanceId, ground: Option<&dyn Fn(Vector3) -> Option<f32>>) {
        let Some(index) = self.holders.iter().position(|&holder| holder == world) else { return };
        self.holders.remove(index);
        if let Some((body, ground)) = self.body().zip(ground) {
            self.stand(body, ground);
        }
        if self.holders.is_empty() {
            self.resume_body();
        }
        if self.holders.is_empty() && ground.is_some() {
            self.was_released = true;
            self.base_mut().call_deferred("emit_signal", &["released".to_variant()]);
        }
    }

    fn body(&self) -> Option<Gd<Node3D>> {
        self.base().get_parent()?.try_cast().ok()
    }

    fn resume_body(&mut self) {
        if let Some(mut body) = self.body().filter(|body| body.has_meta(MODE_BEFORE_HOLD)) {
            let mode = body.get_meta(MODE_BEFORE_HOLD).try_to().unwrap_or(ProcessMode::INHERIT);
            body.remove_meta(MODE_BEFORE_HOLD);
            let _reentrant = self.base_mut();
            body.set_process_mode(mode);
        }
    }

    fn stand(&mut self, mut body: Gd<Node3D>, ground: &dyn Fn(Vector3) -> Option<f32>) {
        const CLEARANCE: f32 = 0.02;
        let shapes = body
            .get_children()
            .iter_shared()
            .filter_map(|child| child.try_cast::<CollisionShape3D>().ok())
            .collect::<Vec<_>>();
        let boxes = shapes.iter().filter_map(|node| {
            Some(node.get_global_transform() * node.get_shape()?.get_debug_mesh()?.get_aabb())
        });
        let bounds =
            boxes.reduce(Aabb::merge).unwrap_or(Aabb::new(self.base().get_global_position(), Vector3::ZERO));
        let underside = (0..9u8).map(|at| {
            bounds.position + bounds.size * Vector3::new(f32::from(at % 3), 0.0, f32::from(at / 3)) / 2.0
        });
        // In a cave, a corner that lies in the wall gets the height of the ground far above.
        let Some(middle) = ground(bounds.center() - Vector3::UP * bounds.size.y / 2.0) else { return };
        let is_near = |height: &f32| *height < middle + 2.0 * bounds.size.length();
        let highest = underside.filter_map(ground).filter(is_near).fold(middle, f32::max);
        let lift = highest + CLEARANCE - bounds.position.y;
        if self.set_down && (lift > 0.0 || !self.was_released) {
            let _reentrant = self.base_mut();
            body.global_translate(Vector3::UP * lift);
            body.reset_physics_interpolation();
        }
    }
}
