//! Finding a place to stand.

use super::{World, check_radius};
use crate::buffers::Piece;
use crate::generator::{Content, Generator, Workspace};
use crate::math::fixed::{self, Rect};
use crate::math::{functions, samples::Samples};
use crate::{ColliderShape, Result};
use glam::{DVec3, Vec3Swizzles};

const CANDIDATES: usize = 8192;
const BATCH: usize = 128;
const MAX_SLOPE_DEGREES: f32 = 15.0;
/// The least height above the sea, and distance from other water, in metres.
const FREEBOARD: f32 = 1.0;
/// How far around the place the ground must suit and be free of solid instances, in metres.
const ELBOW_ROOM: f64 = 2.0;

impl World {
    /// A place on dry, gentle ground, clear of holes, buildings and solid instances, as close to `place` as a spiral
    /// search finds one within `radius` metres. Both places are in the host's space.
    pub fn find_spawn(&self, place: [f64; 3], radius: f64) -> Result<Option<[f64; 3]>> {
        check_radius(radius)?;
        let generator = self.generator();
        self.on_this_thread(|workspace| {
            let center = generator.place(place)?.units;
            let found = (0..CANDIDATES).step_by(BATCH).find_map(|first| {
                let places: Vec<_> =
                    (first..first + BATCH).map(|index| spiral(center, radius, index)).collect();
                generator.first_spawn(&places, workspace)
            });
            let to_host =
                |([x, z], height): ([i64; 2], f32)| [fixed::to_metres(x), height.into(), fixed::to_metres(z)];
            Ok(found.map(|found| generator.output.space.to_host(to_host(found))))
        })?
    }
}

/// The steps are finest near the middle.
fn spiral(center: [i64; 2], radius: f64, index: usize) -> [i64; 2] {
    let (share, angle) = (index as f64 / CANDIDATES as f64, index as f32 * functions::GOLDEN_ANGLE);
    let direction = [functions::cos(angle), functions::sin(angle)];
    [0, 1].map(|axis| {
        center[axis] + fixed::from_metres(radius * share * share.sqrt() * f64::from(direction[axis]))
    })
}

impl Generator {
    fn first_spawn(&self, places: &[[i64; 2]], workspace: &mut Workspace) -> Option<([i64; 2], f32)> {
        let (ground, room) = (&self.terrain.ground, fixed::from_metres(ELBOW_ROOM));
        let probes =
            |&[x, z]: &[i64; 2]| [[x, z], [x - room, z], [x + room, z], [x, z - room], [x, z + room]];
        let triangles: Vec<_> =
            places.iter().flat_map(probes).map(|probe| ground.triangle(probe, [0.0; 2])).collect();
        let facets = ground.facets(&self.fields, &triangles, &mut workspace.fields);
        let lowest = ground.sea_level.map_or(f32::MIN, |level| level + FREEBOARD);
        places.iter().zip(facets.as_chunks::<5>().0).find_map(|(&place, facets)| {
            let suits = facets.iter().all(|at| {
                at.height >= lowest && functions::slope_degrees(at.steepness()) <= MAX_SLOPE_DEGREES
            }) && probes(&place).iter().all(|&probe| ground.extent.contains(probe))
                && {
                    let (xs, zs): (Vec<i64>, Vec<i64>) = probes(&place).iter().map(|&[x, z]| (x, z)).unzip();
                    let (samples, scratch) = (Samples::Points { xs: &xs, zs: &zs }, &mut workspace.fields);
                    self.fields
                        .values(ground.water.shore, samples, scratch)
                        .iter()
                        .all(|&shore| shore > FREEBOARD)
                        && ground.built.is_none_or(|built| {
                            self.fields
                                .values(built.building_distance, samples, scratch)
                                .iter()
                                .all(|&away| away > 0.5)
                        })
                        && !self.terrain.in_holes(&self.fields, samples, scratch).contains(&true)
                }
                && self.is_clear(place, workspace);
            suits.then_some((place, facets[0].height))
        })
    }

    fn is_clear(&self, place: [i64; 2], workspace: &mut Workspace) -> bool {
        // A collider of any size would make the search cover any area.
        const WIDEST: f64 = 30.0;
        let (space, area) =
            (&self.output.space, Rect::around(place, fixed::from_metres(WIDEST + ELBOW_ROOM)));
        self.points(area, Content::COLLIDERS, workspace).iter().all(|piece| {
            let Piece::PointColliders(points) = piece else { return true };
            let Some(collider) = self.scatter.assets[points.asset()].collider() else { return true };
            let in_world = |host: [f32; 3]| DVec3::from(space.to_world(host.map(f64::from)));
            let extent = in_world(collider.bounds.min).abs().max(in_world(collider.bounds.max).abs()).xz();
            let radius = if collider.shape == ColliderShape::Cylinder { extent.x } else { extent.length() };
            let from_origin = fixed::offset(place, area.min).as_dvec2();
            points.positions().iter().zip(points.scales()).all(|(&position, &scale)| {
                let scale = f64::from(glam::Vec3::from(scale).max_element());
                in_world(position).xz().distance(from_origin) >= radius * scale + ELBOW_ROOM
            })
        })
    }
}
