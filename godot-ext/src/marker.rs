//! The node that turns its parent into a marker.

use crate::scene::Place;
use godot::classes::notify::Node3DNotification;
use godot::classes::{
    BoxShape3D, CollisionShape3D, Curve3D, CylinderShape3D, INode3D, Mesh, MeshInstance3D, MultiMesh,
    MultiMeshInstance3D, Path3D, Shape3D, SphereShape3D,
};
use godot::prelude::*;
use worldloom_core::{Marker, MarkerRole, MarkerShape};

/// Every [`LoomMarker`] in the tree is in this group.
pub const GROUP: &str = "_loom_markers";

#[derive(GodotConvert, Var, Export, Clone, Copy, Debug, Default, PartialEq)]
#[godot(via = i64)]
pub enum Role {
    Biome = 0,
    #[default]
    Exclusion = 1,
    Scatter = 2,
    Asset = 3,
    Custom = 4,
    Road = 5,
    Fence = 6,
    Village = 7,
    Building = 8,
}

/// Makes its parent paint a biome, keep scatter out, give it points, or be a road, a fence or a building, in every [LoomWorld].
///
/// The parent is the shape: a [Path3D], a [CollisionShape3D] with a box, a sphere or a cylinder, the triangles of
/// a [MeshInstance3D], or the instances of a [MultiMeshInstance3D]. Under any other parent this node is a single
/// point. Moving or changing it regenerates only the places that it touches.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct LoomMarker {
    /// Whether it has any effect.
    #[export]
    #[init(val = true)]
    enabled: bool,
    /// [b]Biome[/b] paints one. [b]Exclusion[/b] keeps scatter out. [b]Scatter[/b] gives a rule points.
    /// [b]Asset[/b] places one with its children. [b]Custom[/b] only draws one. [b]Road[/b] and [b]Fence[/b] follow
    /// a [Path3D], [b]Building[/b] stands on what one surrounds, and [b]Village[/b] lies at a point.
    #[export]
    role: Role,
    /// The biome, rule, asset or kind that the role applies to. An exclusion without one applies to every rule, and
    /// what is built needs none.
    #[export]
    target: GString,
    /// Uses what a closed [Path3D] surrounds, and not the line itself.
    #[export]
    #[init(val = true)]
    fill: bool,
    /// The width of a [Path3D]. At 0, a road has that of its kind.
    #[export(range = (0.0, 100.0, 0.1, or_greater, suffix = "m"))]
    #[init(val = 4.0)]
    width: f64,
    /// How far to each side its border wanders and fades.
    #[export(range = (0.0, 100.0, 0.1, or_greater, suffix = "m"))]
    #[init(val = 1.0)]
    blend: f64,
    /// How far above and below its origin a [Path3D] applies, so that biomes can stack. At 0 there is no limit.
    #[export(range = (0.0, 1000.0, 0.1, or_greater, suffix = "m"))]
    vertical_extent: f64,
    /// Where painted biomes overlap, the lowest number wins.
    #[export]
    priority: i32,
    /// Puts instances, roads and buildings on the ground, whatever their own height.
    #[export]
    #[init(val = true)]
    on_ground: bool,
    /// The resource that gives the shape, and how often it has changed.
    watched: Option<Gd<Resource>>,
    revision: u64,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for LoomMarker {
    /// A script's `_enter_tree` would replace ours, but notifications reach both.
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            self.base_mut().add_to_group(GROUP);
        }
    }
}

#[godot_api]
impl LoomMarker {
    /// Reads the shape again. Only a [MultiMesh] needs it, as it does not report its changes.
    #[func]
    fn refresh(&mut self) {
        self.revision += 1;
    }

    #[constant]
    const ROLE_BIOME: i32 = 0;

    #[constant]
    const ROLE_EXCLUSION: i32 = 1;

    #[constant]
    const ROLE_SCATTER: i32 = 2;

    #[constant]
    const ROLE_ASSET: i32 = 3;

    #[constant]
    const ROLE_CUSTOM: i32 = 4;

    #[constant]
    const ROLE_ROAD: i32 = 5;

    #[constant]
    const ROLE_FENCE: i32 = 6;

    #[constant]
    const ROLE_VILLAGE: i32 = 7;

    #[constant]
    const ROLE_BUILDING: i32 = 8;
}

/// All that a marker is made from. It is cheap to take and to compare.
#[derive(Clone, PartialEq)]
pub struct MarkerState {
    /// Without its shape's geometry.
    settings: Marker,
    /// From the shape's own axes to the world's.
    basis: Basis,
    shape: Option<Gd<Resource>>,
    revision: u64,
}

impl LoomMarker {
    /// `to_world` gives a global transform's place and axes in the world.
    pub fn state(&mut self, to_world: impl Fn(Transform3D) -> (Place, Basis)) -> Option<MarkerState> {
        let parent = self.base().get_parent().filter(|_| self.enabled)?;
        let (shape, frame) = match shape_of(parent) {
            Some((node, shape)) => (Some(shape?), node.get_global_transform()),
            None => (None, self.base().get_global_transform()),
        };
        if shape != self.watched {
            let refresh = self.base().callable("refresh");
            self.watched.iter_mut().for_each(|old| old.disconnect("changed", &refresh));
            self.watched = shape.clone();
            self.watched.iter_mut().for_each(|new| _ = new.connect("changed", &refresh));
        }
        let roles = [
            MarkerRole::Biome,
            MarkerRole::Exclusion,
            MarkerRole::Scatter,
            MarkerRole::Asset,
            MarkerRole::Custom,
            MarkerRole::Road,
            MarkerRole::Fence,
            MarkerRole::Village,
            MarkerRole::Building,
        ];
        let curve = shape.as_ref().and_then(|shape| shape.clone().try_cast::<Curve3D>().ok());
        let is_filled = self.fill && curve.is_some_and(|curve| curve.is_closed());
        let line = if is_filled && self.role != Role::Road || self.role == Role::Building {
            MarkerShape::Area
        } else {
            MarkerShape::Path
        };
        let (mut settings, (center, basis)) =
            (Marker::new(roles[self.role as usize], &self.target.to_string(), line), to_world(frame));
        // Rounding keeps a shift of the origin from counting as a move.
        settings.center = center.map(|at| (at * 256.0).round() / 256.0);
        settings.heights = (self.vertical_extent > 0.0)
            .then(|| [-1.0, 1.0].map(|side| settings.center[1] + side * self.vertical_extent));
        (settings.width, settings.blend, settings.priority, settings.on_ground) =
            (self.width, self.blend, self.priority, self.on_ground);
        Some(MarkerState { settings, basis, shape, revision: self.revision })
    }
}

/// The node, if it is of a kind that has a shape, and the shape if it has been given one.
fn shape_of(node: Gd<Node>) -> Option<(Gd<Node3D>, Option<Gd<Resource>>)> {
    let shape = godot::classes::match_class! { node.clone(),
        path @ Path3D => path.get_curve().filter(|curve| curve.get_point_count() > 0).map(Gd::upcast),
        solid @ CollisionShape3D => solid.get_shape().map(Gd::upcast),
        model @ MeshInstance3D => model.get_mesh().map(Gd::upcast),
        batch @ MultiMeshInstance3D => batch.get_multimesh().filter(|all| all.get_instance_count() > 0).map(Gd::upcast),
        _ => return None,
    };
    Some((node.cast(), shape))
}

fn numbers(vector: Vector3) -> [f64; 3] {
    vector.to_array().map(f64::from)
}

/// A rotation and a size along each axis. A basis that has lost an axis gives no rotation.
fn decompose(basis: Basis) -> ([f64; 4], Vector3) {
    let is_whole = basis.is_finite() && basis.determinant().abs() > 1e-5;
    let Quaternion { x, y, z, w } = if is_whole { basis.get_quaternion() } else { Quaternion::IDENTITY };
    ([x, y, z, w].map(f64::from), basis.get_scale().abs())
}

impl MarkerState {
    pub fn to_marker(&self) -> Result<Marker, String> {
        let mut marker = self.settings.clone();
        let Some(shape) = self.shape.clone() else { return Ok(self.points(&[Transform3D::IDENTITY])) };
        let placed = |points: PackedVector3Array| {
            points.as_slice().iter().map(|&at| numbers(self.basis * at)).collect()
        };
        godot::classes::match_class! { shape,
            curve @ Curve3D => (marker.points, marker.closed, marker.smooth) = (placed(curve.tessellate()), curve.is_closed(), false),
            mesh @ Mesh => (marker.shape, marker.points) = (MarkerShape::Triangles, placed(mesh.get_faces())),
            batch @ MultiMesh => {
                let instances: Vec<_> = (0..batch.get_instance_count()).map(|index| batch.get_instance_transform(index)).collect();
                marker = self.points(&instances);
            },
            solid @ Shape3D => {
                let ((shape, size), (rotation, scale)) = (volume(solid)?, decompose(self.basis));
                (marker.shape, marker.size, marker.rotation) = (shape, numbers(size * scale), rotation);
            },
        }
        Ok(marker)
    }

    fn points(&self, instances: &[Transform3D]) -> Marker {
        let mut marker = self.settings.clone();
        marker.shape = MarkerShape::Points;
        for instance in instances {
            let (rotation, scale) = decompose(self.basis * instance.basis);
            marker.points.push(numbers(self.basis * instance.origin));
            marker.rotations.push(rotation);
            marker.scales.push(scale.y.into());
        }
        marker
    }
}

fn volume(shape: Gd<Shape3D>) -> Result<(MarkerShape, Vector3), String> {
    godot::classes::match_class! { shape,
        solid @ BoxShape3D => Ok((MarkerShape::Box, solid.get_size())),
        solid @ SphereShape3D => Ok((MarkerShape::Sphere, Vector3::splat(2.0 * solid.get_radius()))),
        solid @ CylinderShape3D => {
            Ok((MarkerShape::Cylinder, Vector3::new(2.0 * solid.get_radius(), solid.get_height(), 2.0 * solid.get_radius())))
        },
        other => Err(format!("its parent has a {}: use a box, a sphere or a cylinder", other.get_class())),
    }
}
