//! The methods that change the world.

use super::LoomWorld;
use super::coordinates::{Coordinates, widen};
use crate::scene::Place;
use godot::prelude::*;
use worldloom_core::{Brush, Content, Edit};

#[godot_api(secondary)]
impl LoomWorld {
    /// Lifts the ground within `radius` by `metres`. `hardness` is the share of the radius that gets the full effect.
    /// Like every edit, it returns whether it was accepted, and [signal settled] follows when it has arrived.
    #[func]
    fn raise_ground(
        &mut self,
        place: Vector3,
        radius: f64,
        metres: f64,
        #[opt(default = 0.5)] hardness: f64,
    ) -> bool {
        self.stroke(place, [radius, 1.0, hardness], |brush| Edit::Raise(brush, metres))
    }

    /// Sinks the ground within `radius` by `metres`.
    #[func]
    fn lower_ground(
        &mut self,
        place: Vector3,
        radius: f64,
        metres: f64,
        #[opt(default = 0.5)] hardness: f64,
    ) -> bool {
        self.stroke(place, [radius, 1.0, hardness], |brush| Edit::Lower(brush, metres))
    }

    /// Brings the ground within `radius` to the height of `place`, or the share `strength` of the way there.
    #[func]
    fn flatten_ground(
        &mut self,
        place: Vector3,
        radius: f64,
        #[opt(default = 1.0)] strength: f64,
        #[opt(default = 0.5)] hardness: f64,
    ) -> bool {
        self.stroke(place, [radius, strength, hardness], Edit::Flatten)
    }

    /// Evens out the ground within `radius`.
    #[func]
    fn smooth_ground(
        &mut self,
        place: Vector3,
        radius: f64,
        #[opt(default = 1.0)] strength: f64,
        #[opt(default = 0.5)] hardness: f64,
    ) -> bool {
        self.stroke(place, [radius, strength, hardness], Edit::Smooth)
    }

    /// Covers the ground within `radius` with the material layer of that name.
    #[func]
    fn paint_ground(
        &mut self,
        place: Vector3,
        radius: f64,
        material: GString,
        #[opt(default = 1.0)] strength: f64,
        #[opt(default = 0.5)] hardness: f64,
    ) -> bool {
        let names = self
            .ask(0.0, 0.0, |world, _, _| Ok(world.materials().iter().map(|of| of.name.clone()).collect()));
        names.and_then(|names| position("material", &material, names)).is_some_and(|index| {
            self.stroke(place, [radius, strength, hardness], |brush| Edit::Paint(brush, index))
        })
    }

    /// Returns the `id`, the `asset` and the global `transform` of the instance that is nearest to a place, such as that
    /// of a hit. It is empty if there is none within `radius`. Solid instances count with their colliders, and others
    /// with their bounds. Grass and other detail count only `with_detail`.
    #[func]
    fn find_instance(
        &mut self,
        place: Vector3,
        #[opt(default = 0.5)] radius: f64,
        #[opt(default = false)] with_detail: bool,
    ) -> VarDictionary {
        let content = if with_detail { Content::ALL } else { Content::COLLIDERS | Content::POINTS };
        let found = self.ask(0.0, 0.0, |world, _, to| {
            Ok(world.find_instance(to.to_world(widen(place)), radius, content)?.map(|found| {
                let ([x, y, z, w], scale) = (found.rotation, Basis::from_scale(Vector3::from_array(found.scale)));
                let basis = to.transform.basis * Basis::from_quaternion(Quaternion::new(x, y, z, w).normalized()) * scale;
                let transform = Transform3D::new(basis, to.to_global(found.place));
                vdict! { "id" => found.id as i64, "asset" => world.assets()[found.asset].name(), "transform" => transform }
            }))
        });
        found.flatten().unwrap_or_default()
    }

    /// Takes away an instance for good. It must stand within 8 m of `near`.
    #[func]
    fn remove_instance(&mut self, id: i64, near: Vector3) -> bool {
        self.edit(|to| Edit::Remove { id: id as u64, near: to.to_world(widen(near)) }).is_some()
    }

    /// Gives that instance the place and the rotation of `transform`. It keeps its id and its size.
    #[func]
    fn move_instance(&mut self, id: i64, near: Vector3, transform: Transform3D) -> bool {
        let edit = |from: Coordinates| {
            let (to, rotation, _) = pose(from, transform);
            Edit::Move {
                id: id as u64,
                near: from.to_world(widen(near)),
                destination: to,
                rotation: Some(rotation),
            }
        };
        self.edit(edit).is_some()
    }

    /// Puts an instance of one of [method get_asset_names] in the world, with an even scale. Returns its id, or 0 after
    /// an error.
    #[func]
    fn add_instance(&mut self, asset: GString, transform: Transform3D) -> i64 {
        let names =
            self.ask(0.0, 0.0, |world, _, _| Ok(world.assets().iter().map(|of| of.name().into()).collect()));
        let Some(asset) = names.and_then(|names| position("asset", &asset, names)) else { return 0 };
        let edit = |from: Coordinates| {
            let (place, rotation, scale) = pose(from, transform);
            Edit::Add { asset, place, rotation, scale }
        };
        self.edit(edit).flatten().unwrap_or(0) as i64
    }

    /// Takes back the last edit, and returns whether there was one. It reaches back up to 1,000 edits.
    #[func]
    fn undo_edit(&mut self) -> bool {
        let has_undone = self.ask(0.0, 0.0, |world, _, _| Ok(world.undo())) == Some(true);
        self.expect_changes_anywhere();
        has_undone
    }

    /// Brings back the generated world. This can be undone.
    #[func]
    fn clear_edits(&mut self) {
        self.edit(|_| Edit::Clear);
        self.expect_changes_anywhere();
    }
}

impl LoomWorld {
    fn stroke(
        &mut self,
        place: Vector3,
        [radius, strength, hardness]: [f64; 3],
        edit: impl FnOnce(Brush) -> Edit,
    ) -> bool {
        let with_brush = |to: Coordinates| {
            let mut brush = Brush::new(to.to_world(widen(place)), radius);
            (brush.strength, brush.hardness) = (strength, hardness);
            edit(brush)
        };
        self.edit(with_brush).is_some()
    }

    /// `None` if it is refused.
    fn edit(&mut self, edit: impl FnOnce(Coordinates) -> Edit) -> Option<Option<u64>> {
        let (edit, id) = self.ask(0.0, 0.0, |world, _, to| {
            let edit = edit(to);
            Ok((edit, world.edit(edit)?))
        })?;
        let session = self.session.as_mut()?;
        (session.was_settled, session.is_edited) = (false, true);
        match edit {
            Edit::Remove { near: place, .. } | Edit::Add { place, .. } => session.cleared.push(place),
            Edit::Move { near, destination: to, .. } => session.cleared.extend([near, to]),
            _ => {}
        }
        Some(id)
    }
}

/// The place, the rotation and the scale of a global transform. The core refuses one that is flat or mirrored.
fn pose(from: Coordinates, transform: Transform3D) -> (Place, [f64; 4], f64) {
    let (place, basis) = from.frame_in_world(transform);
    let volume = f64::from(basis.determinant());
    if !(1e-12..1e12).contains(&volume) {
        return (place, [0.0; 4], 0.0);
    }
    let Quaternion { x, y, z, w } = basis.orthonormalized().get_quaternion();
    (place, [x, y, z, w].map(f64::from), volume.cbrt())
}

fn position(what: &str, name: &GString, known: Vec<String>) -> Option<usize> {
    let found = known.iter().position(|known| *name == known.as_str());
    if found.is_none() {
        godot_error!("Worldloom: the recipe has no {what} `{name}`: use one of {}", known.join(", "));
    }
    found
}
