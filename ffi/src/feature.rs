//! Rivers, lakes, roads, buildings, villages and caves as lines.

use crate::boundary::{Growing, Out, borrow, free, guard, item, pointer_to};
use crate::query::one_place;
use crate::status::LoomStatus;
use crate::world::{LoomWorld, state};
use worldloom_core::{Area, Feature};

/// What touches an area.
pub struct LoomFeatures(Vec<Listed>);

struct Listed {
    kind: LoomFeatureKind,
    width: f32,
    line_sizes: Vec<usize>,
    points: Vec<[f64; 3]>,
}

/// What a feature is. Ignore kinds that you do not know: later versions may add some.
pub type LoomFeatureKind = u32;
/// One line on the water's surface, downstream.
pub const LOOM_FEATURE_RIVER: LoomFeatureKind = 1;
/// Closed rings: the shore, and then any islands.
pub const LOOM_FEATURE_LAKE: LoomFeatureKind = 2;
/// One line along the middle of a road, from one junction to the next.
pub const LOOM_FEATURE_ROAD: LoomFeatureKind = 3;
/// Closed rings on the ground: the outer walls, and then any courtyards.
pub const LOOM_FEATURE_BUILDING: LoomFeatureKind = 4;
/// One point: the crossing in a village's middle.
pub const LOOM_FEATURE_VILLAGE: LoomFeatureKind = 5;
/// One line: a way from the entrance of a cave to its deepest loot.
pub const LOOM_FEATURE_CAVE: LoomFeatureKind = 6;

/// One thing in the world.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomFeature {
    /// The number of its lines or rings.
    pub line_count: usize,
    /// The number of places in each.
    pub line_sizes: *const usize,
    /// 3 per place, line after line.
    pub points: *const f64,
    /// What it is.
    pub kind: LoomFeatureKind,
    /// In metres: that of a road or a village, or the greatest of a river. The others have 0.
    pub width: f32,
}

/// A village.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomVillage {
    /// The same in every run and on every machine.
    pub id: u64,
    /// The crossing in its middle.
    pub center: [f64; 3],
    /// About how far its streets reach, in metres.
    pub radius: f64,
}

impl Growing for LoomFeature {}
impl Growing for LoomVillage {}

/// Lists what touches the square of `size` metres a side around a place. The world's threads do the work, and it
/// waits for them. The caller frees the list, before or after the world. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_features(
    world: *const LoomWorld,
    place: *const f64,
    size: f64,
    out: *mut *mut LoomFeatures,
) -> LoomStatus {
    guard(|| unsafe {
        let (state, out) = (state(world)?, Out::new(out, "out")?);
        let space = state.world.space();
        let [x, _, z] = space.to_world(one_place(place)?);
        let listed = |feature: &Feature| {
            let (lines, kinds) = (feature.lines(), ["river", "lake", "road", "building", "village", "cave"]);
            Listed {
                kind: kinds
                    .iter()
                    .position(|&kind| kind == feature.kind())
                    .map_or(0, |index| index as u32 + 1),
                width: feature.width(),
                line_sizes: lines.iter().map(Vec::len).collect(),
                points: lines.iter().flatten().map(|&place| space.to_host(place)).collect(),
            }
        };
        out.give(LoomFeatures(
            state.world.features(Area { center: [x, z], size })?.iter().map(listed).collect(),
        ));
        Ok(())
    })
}

/// Frees a list; null is allowed. Any thread, as the last call on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_features_free(features: *mut LoomFeatures) -> LoomStatus {
    unsafe { free(features) }
}

/// The number of features in a list. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_features_count(features: *const LoomFeatures, out: *mut usize) -> LoomStatus {
    guard(|| unsafe {
        let count = borrow(features, "features")?.0.len();
        Out::new(out, "out").map(|out| out.set(count))
    })
}

/// Views one feature. The arrays last as long as the list. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_features_item(
    features: *const LoomFeatures,
    index: usize,
    out: *mut LoomFeature,
    size: usize,
) -> LoomStatus {
    guard(|| unsafe {
        let &Listed { kind, width, ref line_sizes, ref points } =
            item(&borrow(features, "features")?.0, index, "feature")?;
        let view = LoomFeature {
            line_count: line_sizes.len(),
            line_sizes: pointer_to(line_sizes),
            points: pointer_to(points),
            kind,
            width,
        };
        Out::new(out, "out")?.sized(size).map(|out| out.set(view))
    })
}

/// Describes the village whose middle is nearest to `place`, or returns LOOM_NOTHING if there is none within
/// `radius` metres. Any thread; the work runs on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_nearest_village(
    world: *const LoomWorld,
    place: *const f64,
    radius: f64,
    out: *mut LoomVillage,
    size: usize,
) -> LoomStatus {
    guard(|| unsafe {
        let out = Out::new(out, "out")?.sized(size)?;
        let found = state(world)?.world.nearest_village(one_place(place)?, radius)?;
        Ok(found.map(|village| {
            out.set(LoomVillage { id: village.id, center: village.center, radius: village.radius })
        }))
    })
}
