//! Changing a world.

use crate::boundary::{Checked, Growing, Out, guard, read_options, unknown};
use crate::chunk::{LoomContent, to_content};
use crate::query::one_place;
use crate::status::LoomStatus;
use crate::world::{LoomWorld, state};
use worldloom_core::{Brush, Edit, Instance};

/// What an edit does.
pub type LoomEditKind = u32;
/// Lifts the ground under the brush by `metres`.
pub const LOOM_EDIT_RAISE: LoomEditKind = 1;
/// Sinks it by `metres`.
pub const LOOM_EDIT_LOWER: LoomEditKind = 2;
/// Brings it to the height of `place`.
pub const LOOM_EDIT_FLATTEN: LoomEditKind = 3;
/// Evens it out.
pub const LOOM_EDIT_SMOOTH: LoomEditKind = 4;
/// Covers it with the material layer `index`.
pub const LOOM_EDIT_PAINT: LoomEditKind = 5;
/// Takes away the instance `id`, which stands within 8 m of `place`.
pub const LOOM_EDIT_REMOVE: LoomEditKind = 6;
/// Puts that instance at `destination`. It keeps its id.
pub const LOOM_EDIT_MOVE: LoomEditKind = 7;
/// Puts a new instance of the asset `index` at `place`, or an assembly's parts.
pub const LOOM_EDIT_ADD: LoomEditKind = 8;
/// Brings back the generated world.
pub const LOOM_EDIT_CLEAR: LoomEditKind = 9;

/// A change that a player makes. Each kind ignores the members that it does not need.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomEdit {
    /// Set by loom_edit_default.
    pub struct_size: u32,
    /// It has no default.
    pub kind: LoomEditKind,
    /// The middle of the brush, or where the instance stands.
    pub place: [f64; 3],
    /// The brush's, in metres, up to 128 times the terrain's spacing. The default is 4.
    pub radius: f64,
    /// The share of the radius that gets the full effect. The default is 0.5.
    pub hardness: f64,
    /// The share of the effect that is applied. The default is 1.
    pub strength: f64,
    /// The default is 1.
    pub metres: f64,
    /// Of a material layer or an asset.
    pub index: usize,
    /// Of an instance.
    pub id: u64,
    /// Where an instance goes.
    pub destination: [f64; 3],
    /// A quaternion as x, y, z, w. At all zeros, the default, a moved instance keeps its own and a new one has none.
    pub rotation: [f64; 4],
    /// Of a new instance. The default is 1.
    pub scale: f64,
}

/// One instance.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomInstance {
    /// As in its points.
    pub id: u64,
    /// The index of its asset.
    pub asset: usize,
    /// Its origin.
    pub place: [f64; 3],
    /// A unit quaternion as x, y, z, w.
    pub rotation: [f32; 4],
    /// Factors along the asset's own axes.
    pub scale: [f32; 3],
}

impl Growing for LoomEdit {}
impl Growing for LoomInstance {}

impl LoomEdit {
    fn defaults(size: usize) -> Self {
        let Brush { center: place, radius, hardness, strength, .. } = Brush::new([0.0; 3], 4.0);
        let (size, destination, rotation) = (size as u32, [0.0; 3], [0.0; 4]);
        Self {
            struct_size: size,
            kind: 0,
            place,
            radius,
            hardness,
            strength,
            metres: 1.0,
            index: 0,
            id: 0,
            destination,
            rotation,
            scale: 1.0,
        }
    }

    fn to_core(self) -> Checked<Edit> {
        let Self { place, metres, index, id, scale, .. } = self;
        let (mut brush, rotation) =
            (Brush::new(place, self.radius), (self.rotation != [0.0; 4]).then_some(self.rotation));
        (brush.hardness, brush.strength) = (self.hardness, self.strength);
        Ok(match self.kind {
            LOOM_EDIT_RAISE => Edit::Raise(brush, metres),
            LOOM_EDIT_LOWER => Edit::Lower(brush, metres),
            LOOM_EDIT_FLATTEN => Edit::Flatten(brush),
            LOOM_EDIT_SMOOTH => Edit::Smooth(brush),
            LOOM_EDIT_PAINT => Edit::Paint(brush, index),
            LOOM_EDIT_REMOVE => Edit::Remove { id, near: place },
            LOOM_EDIT_MOVE => Edit::Move { id, near: place, destination: self.destination, rotation },
            LOOM_EDIT_ADD => {
                Edit::Add { asset: index, place, rotation: rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]), scale }
            }
            LOOM_EDIT_CLEAR => Edit::Clear,
            other => return Err(unknown("kind of edit", other, "LOOM_EDIT_*")),
        })
    }
}

/// Fills the caller's struct with the defaults. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_edit_default(out: *mut LoomEdit, size: usize) -> LoomStatus {
    guard(|| unsafe { Out::new(out, "out") }?.sized(size).map(|out| out.set(LoomEdit::defaults(size))))
}

/// Applies an edit. Queries answer with it at once, and streaming follows. `added`, which may be null, gets the
/// id of a new instance or of an assembly's first part, or 0. On an error nothing changes. Any thread; the work
/// runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_edit(
    world: *mut LoomWorld,
    edit: *const LoomEdit,
    added: *mut u64,
) -> LoomStatus {
    guard(|| unsafe {
        let added = (!added.is_null()).then(|| Out::new(added, "added")).transpose()?;
        let edit = read_options(edit, LoomEdit::defaults(size_of::<LoomEdit>()), "edit")?.to_core()?;
        let id = state(world)?.world.edit(edit)?;
        added.into_iter().for_each(|added| added.set(id.unwrap_or(0)));
        Ok(())
    })
}

/// Takes back the last edit, or returns LOOM_NOTHING if there is none. It reaches back up to 1000 edits. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_undo(world: *mut LoomWorld) -> LoomStatus {
    guard(|| Ok(unsafe { state(world) }?.world.undo().then_some(())))
}

/// Describes the instance whose shape is nearest to `place`, or returns LOOM_NOTHING if there is none within
/// `radius`, which can be up to 64. This leads from a hit back to an id. With LOOM_CONTENT_COLLIDERS, solid
/// instances count with their colliders and win ties. With LOOM_CONTENT_POINTS or LOOM_CONTENT_DETAIL, the other
/// instances of those count with their bounds. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_find_instance(
    world: *const LoomWorld,
    place: *const f64,
    radius: f64,
    content: LoomContent,
    out: *mut LoomInstance,
    size: usize,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::new(out, "out")?.sized(size)?;
        let found = state(world)?.world.find_instance(one_place(place)?, radius, to_content(content)?)?;
        Ok(found.map(|Instance { id, asset, place, rotation, scale, .. }| {
            out.set(LoomInstance { id, asset, place, rotation, scale })
        }))
    })
}
