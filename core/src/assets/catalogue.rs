//! Compiles all of a recipe's assets.

use super::looks::Looks;
use super::model::hull;
use super::settings::{ColliderSettings, Solid};
use super::shapes::Shape;
use super::{Asset, AssetSettings, Collider, ColliderShape, Form, Model, Pose, vector};
use crate::buffers::{Bounds, Space};
use crate::math::{boxes::OrientedBox, hash::fingerprint};
use crate::settings::{self, Choice, Fault, Located, Named};
use glam::{Vec3, vec3};
use std::sync::Arc;

/// The most parts in an assembly once all nesting is undone.
const MAX_PARTS: usize = 16_384;
/// The most triangles from files. Each asset that names a file counts, as it may have a copy of its own.
pub(crate) const MAX_TRIANGLES: usize = 1 << 22;
/// How far an asset may reach from its point, in metres.
const MAX_REACH: f32 = 1e4;

/// In the order of their names.
pub(crate) struct Catalogue(pub Vec<Asset>);

/// Whether a name can be used without being declared.
pub(crate) fn is_built_in(name: &str) -> bool {
    Shape::WORDS.iter().any(|(word, _)| *word == name)
}

impl Catalogue {
    /// The declared assets, and the built-in ones that they or `used` name. `file` gives a loaded model.
    pub fn compile<'a>(
        declared: &'a Named<AssetSettings>,
        used: impl Iterator<Item = &'a Located<String>>,
        file: &dyn Fn(&Located<String>) -> Arc<Model>,
        space: &Space,
    ) -> Result<Self, Fault> {
        let mut all = declared.clone();
        for name in used.chain(declared.0.iter().flat_map(|(_, asset)| asset.references())) {
            let Err(place) = all.0.binary_search_by(|(known, _)| known.value.cmp(name)) else { continue };
            if !is_built_in(name) {
                let known = declared.names().chain(Shape::WORDS.iter().map(|(word, _)| *word));
                return Err(Fault::unknown(name.span, "asset", name, known));
            }
            all.0.insert(
                place,
                (name.clone(), settings::built_in(&serde_json::json!({ "shape": name.value }), name.span)),
            );
        }
        let mut triangles = 0;
        for path in declared.0.iter().flat_map(|(_, asset)| asset.paths()) {
            triangles += file(path).faces.len();
            if triangles > MAX_TRIANGLES {
                return Err(Fault::new(
                    path.span,
                    "the assets have more than 2^22 triangles together",
                    "use simpler meshes",
                ));
            }
        }
        // An assembly waits for its parts.
        let mut assets: Vec<Option<Asset>> = all.0.iter().map(|_| None).collect();
        let parts = |index: usize| all.0[index].1.parts.iter().filter_map(|part| all.position(&part.asset));
        while let Some(waiting) = assets.iter().position(Option::is_none) {
            let is_ready =
                |&index: &usize| assets[index].is_none() && parts(index).all(|part| assets[part].is_some());
            let index = (waiting..assets.len()).find(is_ready).ok_or_else(|| {
                let name = &all.0[waiting].0;
                let cause = format!("`{}` is or holds an assembly that contains itself", name.value);
                Fault::new(name.span, cause, "remove that part, or make it a child")
            })?;
            let parts: Vec<&Asset> = parts(index).filter_map(|part| assets[part].as_ref()).collect();
            assets[index] = Some(Asset::new(index, &all.0[index], &parts, file, space)?);
        }
        Ok(Self(assets.into_iter().flatten().collect()))
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.0.binary_search_by(|asset| asset.name().cmp(name)).ok()
    }

    /// The name must be one of those that it was compiled for.
    pub fn index(&self, name: &str) -> usize {
        self.find(name).expect("the catalogue covers every name in use")
    }
}

impl std::ops::Deref for Catalogue {
    type Target = [Asset];
    fn deref(&self) -> &[Asset] {
        &self.0
    }
}

impl Asset {
    fn new(
        index: usize,
        (name, settings): &(Located<String>, AssetSettings),
        parts: &[&Self],
        file: &dyn Fn(&Located<String>) -> Arc<Model>,
        space: &Space,
    ) -> Result<Self, Fault> {
        if let Some(bounds) =
            settings.bounds.as_ref().filter(|of| (0..3).any(|axis| of[0][axis] > of[1][axis]))
        {
            return Err(Fault::new(bounds.span, "the bounds are inside out", "write the low corner first"));
        }
        if parts.iter().map(|part| part.form.parts.len()).sum::<usize>() > MAX_PARTS {
            let cause = format!("`{}` has more than {MAX_PARTS} parts in all", name.value);
            return Err(Fault::new(name.span, cause, "nest fewer assemblies"));
        }
        let looks = Looks::new(name, settings, file);
        let (model, standard) = (looks.plain(), looks.shape().map(Shape::standard).unwrap_or_default());
        let form = if parts.is_empty() {
            Form::new(
                settings,
                &model.corners().collect::<Vec<_>>(),
                vec![(index, Pose::new([0.0; 3], [0.0; 3], [1.0; 3]))],
            )
        } else {
            assemble(settings, parts)
        };
        let largest = form.parts.iter().map(|(_, part)| part.scale.max_element()).fold(0.0, f32::max);
        if !(form.reach <= MAX_REACH && largest <= 1e6) {
            let cause = format!(
                "`{}` reaches more than {MAX_REACH} m from its point, or is scaled past 1e6",
                name.value
            );
            return Err(Fault::new(name.span, cause, "make it smaller"));
        }
        let [low, high] = hull(model.corners());
        let top = high.y;
        let ColliderSettings { shape, radius, height } = settings.collider;
        let is_boxy = standard.is_boxy && radius.or(height).is_none();
        let [radius, height] = [(radius, 0), (height, 1)]
            .map(|(given, at)| given.map_or(standard.collider[at] * top, |m| m as f32));
        let (shape, [low, high]) = match shape.unwrap_or(if is_boxy { Solid::Box } else { Solid::Cylinder }) {
            Solid::Box => (ColliderShape::Box, [low, high]),
            Solid::Cylinder => {
                (ColliderShape::Cylinder, [vec3(-radius, 0.0, -radius), vec3(radius, height, radius)])
            }
            Solid::None => (ColliderShape::Cylinder, [Vec3::ZERO; 2]),
        };
        let is_solid = settings.render.collision && parts.is_empty() && high.cmpgt(low).all();
        // An assembly has one crown, around those of its parts.
        let crowns = settings.parts.iter().zip(parts).filter(|(_, part)| part.canopy.0 > 0.0);
        let crowns = crowns.map(|(at, part)| {
            (vector(at.offset).with_y(0.0).length() + part.canopy.0 * at.scale as f32, part.canopy.1)
        });
        let (canopy, color) =
            crowns.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((standard.canopy * top, standard.color));
        let canopy = settings.canopy.map_or(canopy, |radius| radius as f32);
        let inner: Vec<u64> = parts.iter().map(|part| part.fingerprint).collect();
        Ok(Self {
            name: name.value.clone(),
            collider: is_solid.then(|| Collider {
                shape,
                bounds: space.bounds(Bounds { min: low.into(), max: high.into() }),
            }),
            render: settings.render.to_options(!standard.is_slight, space.scale()),
            space: *space,
            meshes: Default::default(),
            mesh_reach: model.corners().map(Vec3::length).fold(0.0, f32::max),
            canopy: (
                canopy * form.pose.scale.x.max(form.pose.scale.z),
                settings.color.map_or(color, |color| color.0),
            ),
            usual_align: standard.align,
            fingerprint: fingerprint(&(index, name, settings, &looks, inner)),
            settings: settings.clone(),
            span: name.span,
            looks,
            model,
            form,
        })
    }
}

fn assemble(settings: &AssetSettings, parts: &[&Asset]) -> Form {
    let (mut corners, mut drawn) = (Vec::new(), Vec::new());
    for (entry, part) in settings.parts.iter().zip(parts) {
        let pose = Pose::new(entry.offset, entry.rotation, [entry.scale; 3]);
        let [low, high] = hull(part.form.body.corners().into_iter());
        corners.extend(OrientedBox::between(low, high).corners().map(|corner| pose.apply(corner)));
        if part.settings.enabled {
            drawn.extend(part.form.parts.iter().map(|(asset, inner)| (*asset, pose.around(inner))));
        }
    }
    Form::new(settings, &corners, drawn)
}
