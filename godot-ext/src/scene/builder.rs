//! Makes a node of a piece.

use super::assets::{Models, Quality};
use super::{Look, Spawner, collision, meshes};
use godot::classes::geometry_instance_3d::{GiMode, ShadowCastingSetting};
use godot::classes::{MeshInstance3D, MultiMeshInstance3D, StaticBody3D};
use godot::prelude::*;
use worldloom_core::{Asset, MaterialSlot, Piece, Points};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct CollisionLayers {
    pub layer: u32,
    pub mask: u32,
}

impl CollisionLayers {
    pub fn apply(self, body: &mut Gd<StaticBody3D>) {
        body.set_collision_layer(self.layer);
        body.set_collision_mask(self.mask);
    }
}

pub struct Builder {
    pub look: Look,
    pub layers: CollisionLayers,
    pub models: Models,
    quality: Quality,
    shows_bounds: bool,
}

impl Builder {
    pub fn new(look: Look, quality: Quality, shows_bounds: bool) -> Self {
        Self { look, layers: CollisionLayers::default(), models: Models::default(), quality, shows_bounds }
    }

    /// A node at the piece's origin. `for_saving` leaves nothing in it that a saved scene would lose.
    pub fn build(
        &mut self,
        piece: &Piece,
        assets: &[Asset],
        spawner: &mut Spawner,
        for_saving: bool,
    ) -> Option<Gd<Node3D>> {
        match piece {
            Piece::Mesh(mesh) => {
                let mut node = MeshInstance3D::new_alloc();
                let float_weights = for_saving || meshes::needs_float_weights();
                node.set_mesh(&meshes::array_mesh(
                    mesh,
                    &self.look.material(mesh.material_slot()),
                    float_weights,
                ));
                node.set_cast_shadows_setting(match mesh.material_slot() {
                    MaterialSlot::Water | MaterialSlot::Road => ShadowCastingSetting::OFF,
                    // The sun sees only the back of a ceiling.
                    MaterialSlot::Cave => ShadowCastingSetting::DOUBLE_SIDED,
                    _ => ShadowCastingSetting::ON,
                });
                Some(node.upcast())
            }
            Piece::Points(points) => {
                let asset = &assets[points.asset()];
                // Far away there would be too many scenes, so a mesh stands in.
                let mut node = match self.models.scene(asset).filter(|_| !points.is_simple()) {
                    Some(scene) => spawner.schedule(scene, points),
                    None => self.batch(points, asset)?.upcast(),
                };
                if self.shows_bounds && !points.is_simple() && !for_saving {
                    let mut boxes = MultiMeshInstance3D::new_alloc();
                    boxes.set_name("Bounds");
                    boxes.set_multimesh(&meshes::multi_mesh(
                        points,
                        &meshes::outline(asset.bounds(), &Look::lines()),
                        0.0,
                    ));
                    boxes.set_cast_shadows_setting(ShadowCastingSetting::OFF);
                    node.add_child(&boxes);
                }
                Some(node)
            }
            Piece::HeightMap(map) => {
                let mut body = self.body();
                body.add_child(&collision::ground_shape(map));
                Some(body.upcast())
            }
            Piece::PointColliders(points) => {
                // A scene brings its own collision.
                let asset =
                    Some(&assets[points.asset()]).filter(|asset| self.models.scene(asset).is_none())?;
                let (collider, mut body) = (asset.collider()?, self.body());
                collision::add_solids(&mut body, points, collider, for_saving);
                Some(body.upcast())
            }
            Piece::MeshCollider(mesh) => {
                let mut body = self.body();
                body.add_child(&collision::triangle_shape(mesh));
                Some(body.upcast())
            }
            _ => None,
        }
    }

    /// What to call a piece's node.
    pub fn name(piece: &Piece, assets: &[Asset]) -> String {
        match piece {
            Piece::Mesh(mesh) => match mesh.material_slot() {
                MaterialSlot::Water => "Water".into(),
                MaterialSlot::Wall => "Walls".into(),
                MaterialSlot::Roof => "Roofs".into(),
                MaterialSlot::Road => "Road".into(),
                MaterialSlot::Cave => "Rock".into(),
                _ => mesh.level().map_or("Seam", |_| "Terrain").into(),
            },
            Piece::MeshCollider(_) => "Solid".into(),
            Piece::Points(points) => assets[points.asset()].name().into(),
            Piece::PointColliders(points) => format!("{}_Bodies", assets[points.asset()].name()),
            _ => "Ground".into(),
        }
    }

    pub fn mesh(&mut self, asset: &Asset, is_simple: bool) -> Gd<godot::classes::Mesh> {
        self.models.mesh(asset, is_simple, &self.look.material(MaterialSlot::Colored))
    }

    fn body(&self) -> Gd<StaticBody3D> {
        let mut body = StaticBody3D::new_alloc();
        self.layers.apply(&mut body);
        body
    }

    /// `None` if nothing of it would be seen.
    fn batch(&mut self, points: &Points, asset: &Asset) -> Option<Gd<MultiMeshInstance3D>> {
        let render = asset.render();
        let shadows = match (render.visible, render.cast_shadow) {
            _ if render.quality as i64 > self.quality as i64 => return None,
            (true, true) => ShadowCastingSetting::ON,
            (true, false) => ShadowCastingSetting::OFF,
            (false, true) if render.cast_hidden_shadow => ShadowCastingSetting::SHADOWS_ONLY,
            (false, _) => return None,
        };
        let batch =
            meshes::multi_mesh(points, &self.mesh(asset, points.is_simple()), render.animation_distance);
        let mut node = MultiMeshInstance3D::new_alloc();
        node.set_multimesh(&batch);
        node.set_material_override(self.models.material(asset).as_ref());
        node.set_cast_shadows_setting(shadows);
        node.set_gi_mode(if render.distance_field_lighting { GiMode::STATIC } else { GiMode::DISABLED });
        // Godot measures the range to the middle of the bounds.
        node.set_visibility_range_end(points.range() + batch.get_custom_aabb().size.length() / 2.0);
        Some(node)
    }
}
