//! Assets: the things that scatter places, each with a built-in mesh that a host may replace.

mod batch;
mod builder;
mod catalogue;
mod fittings;
mod form;
#[cfg(feature = "gltf")]
pub(crate) mod gltf;
mod looks;
mod model;
mod plants;
mod render;
mod settings;
mod shapes;
mod trees;

pub(crate) use batch::Instance;
pub(crate) use catalogue::{Catalogue, MAX_TRIANGLES, is_built_in};
pub(crate) use form::{Form, Pose, vector};
pub use looks::Season;
pub(crate) use model::{Face, Model};
pub use render::{Quality, RenderOptions};
pub(crate) use settings::{AssetSettings, ChildSettings};

use crate::buffers::{Bounds, Mesh, Space};
use crate::math::float_mode::with_standard_floats;
use looks::Looks;
use std::sync::{Arc, OnceLock};

/// What an engine makes of an asset's instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AssetKind {
    /// It draws them as a batch.
    Mesh,
    /// It spawns an object for each.
    Actor,
    /// It gets none: instances of the parts come in their place.
    Assembly,
}

/// The solid that an asset's collider is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColliderShape {
    /// The upright cylinder within the bounds.
    Cylinder,
    /// The bounds themselves.
    Box,
}

/// What to collide with. An instance scales, turns and moves it like the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Collider {
    /// Its kind.
    pub shape: ColliderShape,
    /// The box around it, in the host's space.
    pub bounds: Bounds,
}

/// Something that points are instances of.
#[derive(Debug)]
pub struct Asset {
    name: String,
    collider: Option<Collider>,
    render: RenderOptions,
    looks: Looks,
    space: Space,
    /// Built when first asked for, by season and then by simplicity.
    meshes: [[OnceLock<Mesh>; 2]; 4],
    pub(crate) settings: AssetSettings,
    /// Where the recipe first names it.
    pub(crate) span: crate::settings::Span,
    pub(crate) model: Arc<Model>,
    pub(crate) form: Form,
    /// The farthest that the mesh gets from its origin, in metres.
    pub(crate) mesh_reach: f32,
    /// The crown's radius in metres, and its colour.
    pub(crate) canopy: (f32, [u8; 3]),
    /// How far it tilts with the ground if nothing says otherwise.
    pub(crate) usual_align: f32,
    pub(crate) fingerprint: u64,
}

impl Asset {
    /// Its name in the recipe.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What an engine makes of its instances.
    pub fn kind(&self) -> AssetKind {
        match &self.settings {
            AssetSettings { parts, .. } if !parts.is_empty() => AssetKind::Assembly,
            AssetSettings { actor: true, .. } => AssetKind::Actor,
            _ => AssetKind::Mesh,
        }
    }

    /// Its mesh in summer, with vertex colours. Their alpha falls from 255 as a vertex sways in the wind.
    pub fn mesh(&self) -> &Mesh {
        self.mesh_in(Season::Summer, false)
    }

    /// Its mesh in a season: in full, or as for [simple](crate::Points::is_simple) points.
    pub fn mesh_in(&self, season: Season, is_simple: bool) -> &Mesh {
        self.meshes[season as usize][usize::from(is_simple)]
            .get_or_init(|| with_standard_floats(|| self.looks.model(season, is_simple).to_mesh(&self.space)))
    }

    /// The box that other instances keep out of. An instance scales, turns and moves it like the mesh.
    pub fn bounds(&self) -> Bounds {
        self.space.bounds(Bounds { min: self.form.bounds[0].into(), max: self.form.bounds[1].into() })
    }

    /// What to collide with, if anything.
    pub fn collider(&self) -> Option<Collider> {
        self.collider
    }

    /// How an engine should draw it.
    pub fn render(&self) -> &RenderOptions {
        &self.render
    }
}
