//! Changing the world. An edit runs on the calling thread, and the workers rebuild what it has touched.

use super::World;
use crate::differences::{Differences, MAX_RISE};
use crate::edits::{Brush, Stroke};
use crate::generator::{Generator, Workspace};
use crate::math::fixed;
use crate::{Error, Result};

/// A change that a player makes. Places and rotations are in the host's space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edit {
    /// Lifts the ground by so many metres.
    Raise(Brush, f64),
    /// Sinks it by so many metres.
    Lower(Brush, f64),
    /// Brings it to the height of the brush's centre.
    Flatten(Brush),
    /// Evens it out.
    Smooth(Brush),
    /// Covers it with one of the [`materials`](World::materials).
    Paint(Brush, usize),
    /// Takes an instance away.
    Remove {
        /// As in its [`Points`](crate::Points).
        id: u64,
        /// Within 8 m of it along the ground. An id does not tell where it is.
        near: [f64; 3],
    },
    /// Puts an instance elsewhere. It keeps its id.
    Move {
        /// As for `Remove`.
        id: u64,
        /// As for `Remove`.
        near: [f64; 3],
        /// Its new place.
        destination: [f64; 3],
        /// A quaternion as `[x, y, z, w]`, or `None` to keep its own.
        rotation: Option<[f64; 4]>,
    },
    /// Puts a new instance in the world, or an assembly's parts.
    Add {
        /// One of the [`assets`](World::assets).
        asset: usize,
        /// Where it stands.
        place: [f64; 3],
        /// A quaternion as `[x, y, z, w]`.
        rotation: [f64; 4],
        /// From 0.001 to 1,000.
        scale: f64,
    },
    /// Brings back the generated world.
    Clear,
}

impl World {
    /// Applies an edit. Queries answer with it at once, and streaming follows. It returns the id of an added instance,
    /// or that of an assembly's first part. On an error nothing changes.
    ///
    /// The same edits in the same order give the same bits on every machine.
    pub fn edit(&self, edit: Edit) -> Result<Option<u64>> {
        self.on_this_thread(|workspace| self.record(|out| self.generator().apply(edit, out, workspace)))?
    }
}

impl Generator {
    /// Returns what [`World::edit`] does, and how many vertices the edit has covered.
    fn apply(
        &self,
        edit: Edit,
        out: &mut Differences,
        workspace: &mut Workspace,
    ) -> Result<(Option<u64>, usize)> {
        let mut stroke = |brush: Brush, work: &mut dyn FnMut(&mut Stroke<'_>)| {
            let (center, ground) = (self.place(brush.center)?.units, &self.terrain.generated);
            let mut stroke = Stroke::new(&brush, center, &self.fields, ground, &mut workspace.fields)?;
            work(&mut stroke);
            Ok((None, stroke.vertex_count()))
        };
        match edit {
            Edit::Raise(brush, metres) | Edit::Lower(brush, metres) => {
                if !(..=f64::from(MAX_RISE)).contains(&metres.abs()) {
                    return Err(Error::argument(format!(
                        "the ground cannot move by {metres} m: use up to {MAX_RISE}"
                    )));
                }
                let metres = if let Edit::Lower(..) = edit { -metres } else { metres };
                stroke(brush, &mut |stroke| stroke.raise(metres as f32, out))
            }
            Edit::Flatten(brush) => {
                let (_, level) = self.spot(brush.center)?;
                stroke(brush, &mut |stroke| stroke.flatten(level, out))
            }
            Edit::Smooth(brush) => stroke(brush, &mut |stroke| stroke.smooth(out)),
            Edit::Paint(brush, material) => {
                check_index(material, self.terrain.materials.list.len(), "material")?;
                stroke(brush, &mut |stroke| stroke.paint(material, out))
            }
            Edit::Remove { id, near } => self.take_out(id, near, out, workspace).map(|_| (None, 0)),
            Edit::Move { id, near, destination, rotation } => {
                let (to, rotation) =
                    (self.spot(destination)?, rotation.map(|given| self.rotation(given)).transpose()?);
                let mut instance = self.take_out(id, near, out, workspace)?;
                instance.pose.offset = glam::Vec3::ZERO;
                instance.pose.rotation = rotation.unwrap_or(instance.pose.rotation);
                self.put_in([instance], to, out, workspace).map(|()| (None, 0))
            }
            Edit::Add { asset, place, rotation, scale } => {
                check_index(asset, self.scatter.assets.len(), "asset")?;
                self.add(asset, self.spot(place)?, (self.rotation(rotation)?, scale), out, workspace)
                    .map(|id| (id, 0))
            }
            Edit::Clear => {
                *out = Differences { additions: out.additions, ..Differences::new(out.spacing) };
                Ok((None, 0))
            }
        }
    }

    /// A place in the host's space, as its fixed-point place on the ground plane and its height in metres.
    pub(super) fn spot(&self, place: [f64; 3]) -> Result<([i64; 2], f32)> {
        const MAX_HEIGHT: f64 = 1e6;
        let [x, height, z] = self.place(place).map(|_| self.output.space.to_world(place))?;
        match height.abs() <= MAX_HEIGHT {
            true => Ok(([x, z].map(fixed::from_metres), height as f32)),
            false => {
                Err(Error::argument(format!("the height cannot be {height} m: stay within {MAX_HEIGHT} m")))
            }
        }
    }

    fn rotation(&self, given: [f64; 4]) -> Result<glam::Quat> {
        let rotation = glam::DQuat::from_array(self.output.space.rotation_to_world(given));
        match (1e-6..1e6).contains(&rotation.length()) {
            true => Ok(rotation.normalize().as_quat()),
            false => Err(Error::argument(format!("{given:?} is no rotation: pass a unit quaternion"))),
        }
    }
}

fn check_index(index: usize, count: usize, what: &str) -> Result<()> {
    match index < count {
        true => Ok(()),
        false => Err(Error::argument(format!("there is no {what} {index}: use an index below {count}"))),
    }
}
