//! Observers: the places around which the world is streamed.

use crate::buffers::Space;
use crate::math::fixed::{self, Rect};
use crate::{Error, Result};

const MAX_RANGE: f64 = 1e6;
/// How many seconds of an observer's path are fetched ahead of it.
const LOOK_AHEAD: f64 = 2.0;
/// And how many full-detail chunks that may span.
const MAX_AHEAD_CHUNKS: f64 = 6.0;

/// A player, a camera, a teleport target or a distant body. Ranges are in metres whatever the host's units,
/// up to 10⁶, and 0 asks for nothing of that kind.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observer {
    /// In the host's space.
    pub place: [f64; 3],
    /// In the host's space, per second. The world is fetched ahead along it.
    pub velocity: [f64; 3],
    /// How far terrain meshes reach. The default is 4,000.
    pub terrain_range: f64,
    /// How far instances and buildings reach, at most: the recipe has ranges for them too. The default is 4,000.
    pub points_range: f64,
    /// How far colliders reach, up to 32 chunks. The default is 48.
    pub collider_range: f64,
}

impl Observer {
    /// An observer at rest, with the default ranges.
    pub fn at(place: [f64; 3]) -> Self {
        Self { place, velocity: [0.0; 3], terrain_range: 4000.0, points_range: 4000.0, collider_range: 48.0 }
    }
}

/// An observer in world space.
#[derive(Clone, Copy, Debug)]
pub(super) struct Eye {
    /// `[x, z]`.
    pub place: [f64; 2],
    pub height: f64,
    /// From the place to where the observer is heading.
    ahead: [f64; 2],
    pub terrain_range: f64,
    pub points_range: f64,
    pub collider_range: f64,
}

impl Eye {
    pub fn new(observer: &Observer, space: &Space, chunk_size: f64) -> Result<Self> {
        let Observer { place, velocity, terrain_range, points_range, collider_range } = *observer;
        let ([x, height, z], [speed_x, _, speed_z]) = (space.to_world(place), space.to_world(velocity));
        if ![x, height, z].iter().all(|at| at.abs() <= fixed::WORLD_LIMIT) {
            return Err(Error::argument(format!(
                "an observer cannot be at {place:?}: stay within 2e9 m of the origin"
            )));
        }
        if !velocity.iter().all(|part| part.abs() < 1e100) {
            return Err(Error::argument(format!(
                "an observer's velocity cannot be {velocity:?}: use finite numbers"
            )));
        }
        if let Some(range) = [terrain_range, points_range, collider_range]
            .iter()
            .find(|range| !(0.0..=MAX_RANGE).contains(*range))
        {
            return Err(Error::argument(format!(
                "an observer's range cannot be {range}: use 0 to {MAX_RANGE} m"
            )));
        }
        let seconds = LOOK_AHEAD.min(MAX_AHEAD_CHUNKS * chunk_size / length([speed_x, speed_z]));
        let ahead = [speed_x * seconds, speed_z * seconds];
        Ok(Self { place: [x, z], height, ahead, terrain_range, points_range, collider_range })
    }

    /// Whether a plan made for `self` would serve `other` as well.
    pub fn is_near(&self, other: &Self, slack: f64) -> bool {
        let apart = |a: [f64; 2], b: [f64; 2]| length([a[0] - b[0], a[1] - b[1]]);
        let ranges = |eye: &Self| [eye.terrain_range, eye.points_range, eye.collider_range];
        apart(self.place, other.place) <= slack
            && apart(self.ahead, other.ahead).max((self.height - other.height).abs()) <= 4.0 * slack
            && ranges(self) == ranges(other)
    }

    /// The distance to `area` from the observer's path ahead.
    pub fn distance(&self, area: &Rect) -> f64 {
        let to_middle =
            [0, 1].map(|axis| fixed::to_metres((area.min[axis] + area.max[axis]) / 2) - self.place[axis]);
        let dot = |other: [f64; 2]| self.ahead[0] * other[0] + self.ahead[1] * other[1];
        let share =
            if dot(self.ahead) > 0.0 { (dot(to_middle) / dot(self.ahead)).clamp(0.0, 1.0) } else { 0.0 };
        self.distance_after(0.0, area).min(self.distance_after(share, area))
    }

    /// Lower goes first. It is 0 only under the observer, and what lies ahead counts as nearer.
    pub fn urgency(&self, area: &Rect) -> f64 {
        0.4 * self.distance_after(0.0, area) + 0.6 * self.distance(area)
    }

    /// A rectangle that holds everything within `range` of the path.
    pub fn surroundings(&self, range: f64) -> Rect {
        let edge = |axis: usize, ahead: f64, by: f64| fixed::from_metres(self.place[axis] + ahead + by);
        Rect {
            min: [0, 1].map(|axis| edge(axis, self.ahead[axis].min(0.0), -range)),
            max: [0, 1].map(|axis| edge(axis, self.ahead[axis].max(0.0), range) + 1),
        }
    }

    fn distance_after(&self, share: f64, area: &Rect) -> f64 {
        length([0, 1].map(|axis| {
            let at = self.place[axis] + share * self.ahead[axis];
            (fixed::to_metres(area.min[axis]) - at).max(at - fixed::to_metres(area.max[axis])).max(0.0)
        }))
    }
}

pub(super) fn length([x, z]: [f64; 2]) -> f64 {
    (x * x + z * z).sqrt()
}
