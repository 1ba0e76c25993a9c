//! The streamed nodes, and how events change them.

use super::{Builder, Place, Spawner, collision, meshes, offset};
use godot::classes::node::ProcessMode;
use godot::classes::{MeshInstance3D, MultiMeshInstance3D, StaticBody3D};
use godot::prelude::*;
use std::collections::BTreeMap;
use worldloom_core::{Asset, Event, Piece, PieceId};

/// How far the origin may slide from the anchor before every node is placed anew, in metres.
const MAX_SLIDE: f32 = 256.0;

/// A terrain chunk that was shown or hidden.
pub struct ChunkChange {
    pub is_shown: bool,
    /// In global coordinates.
    pub bounds: Aabb,
    pub level: u32,
}

struct Actor {
    node: Gd<Node3D>,
    origin: Place,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Chunk { level: u32, bounds: Aabb },
    Ground,
    Instances { asset: usize, is_simple: bool },
    Other,
}

pub struct Stage {
    /// The parent of every streamed node. It has no owner, so it is never saved.
    pub root: Gd<Node3D>,
    pub builder: Builder,
    pub spawner: Spawner,
    actors: BTreeMap<PieceId, Actor>,
    /// The place in the world at which `root` stands.
    anchor: Place,
    pub chunk_changes: Vec<ChunkChange>,
    /// Bodies of the ground that have come, or moved, and their places.
    pub new_ground: Vec<(Gd<Node3D>, Place)>,
    pub has_new_collision: bool,
}

impl Stage {
    pub fn new(builder: Builder) -> Self {
        let mut root = Node3D::new_alloc();
        root.set_name("Pieces");
        // Pieces jump into place, and must not be seen gliding there.
        root.set_physics_interpolation_mode(godot::classes::node::PhysicsInterpolationMode::OFF);
        Self {
            root,
            builder,
            spawner: Spawner::default(),
            actors: BTreeMap::new(),
            anchor: [0.0; 3],
            chunk_changes: Vec::new(),
            new_ground: Vec::new(),
            has_new_collision: false,
        }
    }

    pub fn apply(&mut self, event: Event, assets: &[Asset]) {
        match event {
            Event::Add(id, piece) => self.add(id, &piece, assets),
            Event::Swap { show, hide } => {
                hide.into_iter().for_each(|id| self.set_shown(id, false));
                show.into_iter().for_each(|id| self.set_shown(id, true));
            }
            Event::Remove(id) => {
                self.actors.remove(&id).into_iter().for_each(|actor| self.spawner.dismiss(actor.node))
            }
            Event::Update(id, piece) => self.update(id, &piece),
            _ => {}
        }
    }

    /// Puts the place `origin` of the world at the origin of the root's parent.
    pub fn set_origin(&mut self, origin: Place) {
        if offset(origin, self.anchor).length() >= MAX_SLIDE {
            self.anchor = origin.map(f64::round);
            for actor in self.actors.values_mut().filter(|actor| actor.node.is_instance_valid()) {
                actor.node.set_position(offset(actor.origin, self.anchor));
            }
        }
        if self.root.get_position() != offset(self.anchor, origin) {
            self.root.set_position(offset(self.anchor, origin));
        }
    }

    /// Hides everything, and frees it at the end of the frame.
    pub fn close(&mut self) {
        let shown =
            self.actors.iter().filter(|(_, actor)| actor.node.is_instance_valid() && actor.node.is_visible());
        let shown: Vec<PieceId> = shown.map(|(&id, _)| id).collect();
        shown.into_iter().for_each(|id| self.set_shown(id, false));
        self.root.queue_free();
    }

    pub fn apply_layers(&mut self) {
        let nodes = self.actors.values().filter(|actor| actor.node.is_instance_valid());
        for mut body in nodes.filter_map(|actor| actor.node.clone().try_cast::<StaticBody3D>().ok()) {
            self.builder.layers.apply(&mut body);
        }
    }

    /// Gives every batch the mesh of the builder's season.
    pub fn apply_season(&mut self, assets: &[Asset]) {
        for actor in self.actors.values().filter(|actor| actor.node.is_instance_valid()) {
            let Role::Instances { asset, is_simple } = actor.role else { continue };
            let batch = actor
                .node
                .clone()
                .try_cast::<MultiMeshInstance3D>()
                .ok()
                .and_then(|node| node.get_multimesh());
            if let Some((mut batch, asset)) = batch.zip(assets.get(asset)) {
                batch.set_mesh(&self.builder.mesh(asset, is_simple));
            }
        }
    }

    /// Every body of the ground, and its place.
    pub fn ground(&self) -> Vec<(Gd<Node3D>, Place)> {
        self.actors
            .values()
            .filter(|actor| actor.role == Role::Ground)
            .map(|actor| (actor.node.clone(), actor.origin))
            .collect()
    }

    fn add(&mut self, id: PieceId, piece: &Piece, assets: &[Asset]) {
        let Some(mut node) = self.builder.build(piece, assets, &mut self.spawner, false) else { return };
        node.set_name(&format!("{}_{id}", Builder::name(piece, assets)));
        node.set_position(offset(piece.origin(), self.anchor));
        switch(&mut node, false);
        self.root.add_child(&node);
        self.actors.insert(id, Actor { node, origin: piece.origin(), role: Role::of(piece) });
    }

    fn set_shown(&mut self, id: PieceId, is_shown: bool) {
        let Some(actor) = self.actors.get_mut(&id).filter(|actor| actor.node.is_instance_valid()) else {
            return;
        };
        switch(&mut actor.node, is_shown);
        self.has_new_collision |= is_shown && actor.node.is_class("StaticBody3D");
        self.report(id, is_shown);
    }

    fn update(&mut self, id: PieceId, piece: &Piece) {
        self.report(id, false);
        let Some(actor) = self.actors.get_mut(&id).filter(|actor| actor.node.is_instance_valid()) else {
            return;
        };
        (actor.origin, actor.role) = (piece.origin(), Role::of(piece));
        actor.node.set_position(offset(actor.origin, self.anchor));
        match piece {
            Piece::Mesh(mesh) => {
                let target = actor
                    .node
                    .clone()
                    .cast::<MeshInstance3D>()
                    .get_mesh()
                    .and_then(|target| target.try_cast().ok());
                target.into_iter().for_each(|mut target| {
                    meshes::write_mesh(
                        &mut target,
                        mesh,
                        &self.builder.look.material(mesh.material_slot()),
                        meshes::needs_float_weights(),
                    )
                });
            }
            Piece::HeightMap(map) => {
                let shape = actor.node.get_child(0).and_then(|shape| shape.try_cast().ok());
                shape.into_iter().for_each(|mut shape| collision::write_height_map(&mut shape, map));
                self.has_new_collision = true;
            }
            _ => {}
        }
        self.report(id, true);
    }

    fn report(&mut self, id: PieceId, is_shown: bool) {
        match self.actors.get(&id).filter(|actor| actor.node.is_instance_valid()) {
            Some(&Actor { role: Role::Chunk { level, bounds }, ref node, .. }) => {
                self.chunk_changes.push(ChunkChange {
                    is_shown,
                    bounds: if node.is_inside_tree() {
                        node.get_global_transform()
                    } else {
                        node.get_transform()
                    } * bounds,
                    level,
                });
            }
            Some(Actor { role: Role::Ground, node, origin }) if is_shown => {
                self.new_ground.push((node.clone(), *origin))
            }
            _ => {}
        }
    }
}

impl Role {
    fn of(piece: &Piece) -> Self {
        let (low, high) = (Vector3::from_array(piece.bounds().min), Vector3::from_array(piece.bounds().max));
        match piece {
            Piece::Mesh(mesh) => mesh
                .level()
                .map_or(Self::Other, |level| Self::Chunk { level, bounds: Aabb::new(low, high - low) }),
            Piece::HeightMap(_) => Self::Ground,
            Piece::Points(points) => Self::Instances { asset: points.asset(), is_simple: points.is_simple() },
            _ => Self::Other,
        }
    }
}

/// Disabling a node takes the bodies in and under it out of the physics.
fn switch(node: &mut Gd<Node3D>, is_on: bool) {
    node.set_visible(is_on);
    if !node.is_class("VisualInstance3D") {
        node.set_process_mode(if is_on { ProcessMode::INHERIT } else { ProcessMode::DISABLED });
    }
}
