//! A system as a field that is positive in the air, in about metres.
//!
//! Around the mouth the field holds the ground too, as an outcrop. That lies a little above the terrain all along the
//! rim of the hole, and dives below it farther out. The two surfaces cross, so no gap can open between them.

use super::Caves;
use super::openness::needed;
use super::system::{CELL, Chambers, System};
use crate::field::{Evaluator, Scratch};
use crate::math::fixed::{self, Rect};
use crate::math::functions::{max, min, saturate, smooth};
use crate::math::isosurface::MAX_ROW;
use crate::math::{polygon, samples::Samples};
use crate::noise::Displacement;
use fearless_simd::dispatch;
use glam::{DVec2, DVec3, Vec3Swizzles};

const TUNNEL_RADIUS: f32 = 2.2;
/// A tunnel's walls stand upright to this height, and then close in a vault.
const TUNNEL_WAIST: f32 = 1.4;
/// The most that noise widens a tunnel.
const TUNNEL_ROUGHNESS: f32 = 1.0;
/// Nothing lies deeper in the rock than this.
const SOLID: f32 = -8.0;
/// The width of the outcrop's edge, over which it dives below the terrain.
const SKIRT: f64 = 3.0;
/// A tunnel and its walls stay within this many metres of its line.
pub(super) const TUNNEL_REACH: f64 = (TUNNEL_RADIUS + TUNNEL_ROUGHNESS) as f64 + 0.4;

/// A stretch of tunnel that starts further from a place than this has no say there.
const NEAR_TUNNEL: f64 = 14.0;

/// The outcrop over one place.
#[derive(Clone, Copy)]
struct Crag {
    top: f32,
    /// The most that noise adds to it.
    bulge: f32,
}

/// A level or a tunnel, above or below one place.
#[derive(Clone, Copy)]
pub(super) struct Hollow {
    pub floor: f32,
    /// A level's openness, or the distance from a tunnel's line.
    measure: f32,
    is_tunnel: bool,
}

impl Hollow {
    /// Noise from 0 to 1 only ever adds room. It leaves the floor as it is, and makes no pockets deep in the rock.
    #[inline(always)]
    pub fn air(&self, y: f32, height: f32, noise: f32) -> f32 {
        let above = y - self.floor;
        let room = if self.is_tunnel {
            let vault = max(above - TUNNEL_WAIST, 0.0);
            TUNNEL_RADIUS - (self.measure * self.measure + vault * vault).sqrt() + TUNNEL_ROUGHNESS * noise
        } else {
            (self.measure - needed(above / height)) * (CELL as f32 / 2.0)
                + (0.8 + 2.0 * saturate(above / height)) * saturate(1.0 + 2.0 * self.measure) * noise
        };
        min(above, room)
    }

    /// The heights beyond which it is all rock, with a margin.
    fn span(&self, height: f32) -> [f32; 2] {
        [self.floor - 3.0, self.floor + if self.is_tunnel { 7.0 } else { 1.1 * height + 6.0 }]
    }

    /// Whether it is clear of the walls.
    pub fn is_roomy(&self) -> bool {
        if self.is_tunnel { self.measure < TUNNEL_RADIUS - 0.5 } else { self.measure > 0.4 }
    }
}

/// The field on whole metres.
pub(crate) struct Lattice {
    /// Up, then along z, then along x.
    pub values: Vec<f32>,
    pub sides: [usize; 3],
    pub first: DVec3,
    /// For each column, the height above which its faces only wall off the outcrop, and are not wanted.
    pub limits: Vec<f32>,
}

impl System {
    /// The parts of its tunnels that matter within `radius` of a place.
    pub(super) fn tunnels_near(&self, place: DVec2, radius: f64) -> Vec<&[DVec3]> {
        let is_near = |at: &DVec3| at.xz().distance(place) < radius + NEAR_TUNNEL;
        let parts = self.tunnels.iter().filter_map(|all| {
            Some(&all[all.iter().position(is_near)?..all.len().min(all.iter().rposition(is_near)? + 2)])
        });
        parts.collect()
    }
}

impl Caves {
    /// The distance from a mouth's line at which the outcrop ends.
    pub(super) fn outcrop(&self) -> f64 {
        self.hole() + 0.71 * fixed::to_metres(self.ground.spacing) + 1.0 + SKIRT
    }

    /// Cells whose middles are nearer to it are holes. Some engines leave a little of each hole's collision.
    pub fn hole(&self) -> f64 {
        TUNNEL_REACH + 0.71 * fixed::to_metres(self.ground.spacing) + 0.5
    }

    pub(super) fn hollows(
        &self,
        system: &System,
        levels: &[Chambers],
        tunnels: &[&[DVec3]],
        place: DVec2,
        out: &mut Vec<Hollow>,
    ) {
        out.clear();
        let cells = system.cells(place);
        let (nodes, is_near) = (
            2.0 * cells - 0.5,
            cells.min_element() > -2.0 && cells.max_element() < f64::from(self.settings.grid_size) + 2.0,
        );
        for (index, level) in levels.iter().enumerate().filter(|_| is_near) {
            let [measure] = level.openness.beside([0, 0], nodes.as_vec2().into());
            out.push(Hollow { floor: system.floor(index, cells), measure, is_tunnel: false });
        }
        for tunnel in tunnels {
            let near = tunnel
                .windows(2)
                .filter(|ends| ends[0].xz().distance_squared(place) < NEAR_TUNNEL * NEAR_TUNNEL);
            let distances = near.map(|ends| (polygon::distance([ends[0].xz(), ends[1].xz()], place), ends));
            out.extend(distances.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|of| of.0 < 9.0).map(
                |(distance, ends)| {
                    let share = polygon::share_along([ends[0].xz(), ends[1].xz()], place).clamp(0.0, 1.0);
                    Hollow {
                        floor: ends[0].lerp(ends[1], share).y as f32,
                        measure: distance as f32,
                        is_tunnel: true,
                    }
                },
            ));
        }
    }

    /// From 0 to 1.
    pub fn roughness(&self, fields: &Evaluator, places: impl Iterator<Item = DVec3>) -> Vec<f32> {
        // Squeezed, the noise looks like beds of rock. Truncating is far cheaper than rounding.
        let parts =
            |at: DVec3| ((at.x * fixed::UNITS) as i64, 1.6 * at.y as f32, (at.z * fixed::UNITS) as i64);
        let (xs, ys, zs): (Vec<_>, Vec<_>, Vec<_>) = places.map(parts).collect();
        let mut values = vec![0.0; xs.len()];
        if !values.is_empty() {
            self.noise.fill(
                fields.level,
                Samples::Points { xs: &xs, zs: &zs },
                Displacement { warp: None, y: Some(&ys) },
                &mut values,
            );
        }
        values.into_iter().map(|value| saturate(0.5 + value)).collect()
    }

    /// The height of a hollow's ceiling over a place.
    pub(super) fn ceiling(&self, fields: &Evaluator, hollow: &Hollow, place: DVec2) -> Option<f32> {
        let ys = || (1..=18).map(|step| hollow.floor.floor() + step as f32 + 1.0);
        let noises = self.roughness(fields, ys().map(|y| polygon::lifted(place, y.into())));
        let airs: Vec<(f32, f32)> = ys()
            .zip(noises)
            .map(|(y, noise)| (y, hollow.air(y, self.settings.height as f32, noise)))
            .collect();
        let crossing = airs.windows(2).find(|pair| pair[1].1 <= 0.0).filter(|pair| pair[0].1 > 0.0)?;
        Some(crossing[0].0 + crossing[0].1 / (crossing[0].1 - crossing[1].1))
    }

    /// Over a tile whose edges are whole metres, and a sample beyond it. `None` if it is all rock.
    pub fn lattice(
        &self,
        fields: &Evaluator,
        system: &System,
        tile: Rect,
        scratch: &mut Scratch,
    ) -> Option<Lattice> {
        let (corner, side) =
            (polygon::from_fixed(tile.min) - 1.0, fixed::to_metres(tile.extent()[0]) as usize + 2);
        let places: Vec<DVec2> =
            (0..side * side).map(|at| corner + DVec2::new((at / side) as f64, (at % side) as f64)).collect();
        let (levels, height) = (system.chambers(self, fields.level), self.settings.height as f32);
        let (mut hollows, mut ends, mut column) = (Vec::new(), vec![0], Vec::new());
        let tunnels = system.tunnels_near(corner + side as f64 / 2.0, 0.71 * side as f64);
        for &place in &places {
            self.hollows(system, levels, &tunnels, place, &mut column);
            hollows.append(&mut column);
            ends.push(hollows.len());
        }
        let (crags, limits) = self.outcrop_over(fields, system, &places, scratch);
        let tops = crags.iter().flatten().map(|crag| [crag.top - 3.0, crag.top + crag.bulge + 3.0]);
        let [low, high] = hollows
            .iter()
            .map(|of| of.span(height))
            .chain(tops)
            .reduce(|a, b| [min(a[0], b[0]), max(a[1], b[1])])?;
        let (bottom, row) = (low.floor() - 1.0, ((high - low) as usize + 4).min(MAX_ROW));
        let ys: Vec<f32> = (0..row).map(|level| bottom + level as f32).collect();
        let (mut values, mut most, mut rough) =
            (vec![SOLID; places.len() * row], vec![SOLID; row], Vec::new());
        dispatch!(fields.level, _ => for (column, least) in values.chunks_exact_mut(row).enumerate() {
            let by_crag = crags[column].map_or(f32::INFINITY, |crag| crag.top - 2.0);
            let (mut start, mut end) = if by_crag.is_finite() { (0, row) } else { (row, 0) };
            for hollow in &hollows[ends[column]..ends[column + 1]] {
                let [from, to] = hollow.span(height).map(|y| ((y as i32 - bottom as i32) as usize).min(row));
                (start, end) = (start.min(from), end.max(to));
                for ((least, most), &y) in
                    least[from..to].iter_mut().zip(&mut most[from..to]).zip(&ys[from..to])
                {
                    (*least, *most) =
                        (max(*least, hollow.air(y, height, 0.0)), max(*most, hollow.air(y, height, 1.0)));
                }
            }
            // Noise is costly, and is left out where it cannot bring a sample near the surface.
            let (mut levels, mut count) = ([0u8; MAX_ROW + 1], 0);
            for level in start..end {
                let (least, most) = (least[level], std::mem::replace(&mut most[level], SOLID));
                levels[count] = level as u8;
                count += usize::from((least < most) & (least < 1.5) & (most > -1.5) | (ys[level] > by_crag));
            }
            rough.extend(levels[..count].iter().map(|&level| (column, usize::from(level))));
        });
        let noises = self.roughness(
            fields,
            rough.iter().map(|&(column, level)| polygon::lifted(places[column], ys[level].into())),
        );
        for ((column, level), noise) in rough.into_iter().zip(noises) {
            let outside = crags[column]
                .map_or(SOLID, |crag| ys[level] - crag.top - crag.bulge * smooth(2.0 * noise - 0.5));
            let hollows = &hollows[ends[column]..ends[column + 1]];
            values[column * row + level] =
                hollows.iter().fold(outside, |air, hollow| max(air, hollow.air(ys[level], height, noise)));
        }
        Some(Lattice {
            values,
            sides: [row, side, side],
            first: polygon::lifted(corner, bottom.into()),
            limits,
        })
    }

    /// For each place, the outcrop, and the lattice's limit or infinity.
    fn outcrop_over(
        &self,
        fields: &Evaluator,
        system: &System,
        places: &[DVec2],
        scratch: &mut Scratch,
    ) -> (Vec<Option<Crag>>, Vec<f32>) {
        let (mut crags, mut limits, edge) =
            (vec![None; places.len()], vec![f32::INFINITY; places.len()], self.outcrop());
        let area = system.mouth_bounds(edge + 6.0);
        let [low, high] = [area.min, area.max].map(polygon::from_fixed);
        let within =
            places.iter().enumerate().filter(|(_, place)| place.cmpge(low).all() && place.cmple(high).all());
        let distances = within.map(|(at, &place)| (at, system.mouth_distance(place)));
        let near: Vec<(usize, f64)> = distances.filter(|&(_, distance)| distance < edge + 6.0).collect();
        let facets =
            self.ground.facets_at(fields, near.iter().map(|&(at, _)| polygon::to_fixed(places[at])), scratch);
        let noises = self.roughness(fields, near.iter().map(|&(at, _)| polygon::lifted(places[at], 0.0)));
        for ((&(at, distance), facet), noise) in near.iter().zip(facets).zip(noises) {
            let from_mouth = places[at] - system.mouth.xz();
            let (inward, aside) =
                (system.inward.dot(from_mouth) as f32, system.inward.perp_dot(from_mouth).abs() as f32);
            // An arch stands over the tunnel until the hill does. The way up to it stays low enough to walk over.
            let arch = smooth((inward - 2.0) / 3.5)
                * (1.0 - 0.8 * smooth((inward - 7.0) / 14.0))
                * (1.0 - 0.85 * smooth((aside - 3.0) / 5.5));
            let (wings, within) = (smooth((aside - 2.6) / 2.5), saturate(((edge - distance) / SKIRT) as f32));
            let lift = 0.16 + arch * (2.4 + 1.6 * noise);
            if distance < edge + 3.7 {
                let bulge = within * (2.6 * arch + 1.5 * wings * smooth((inward + 9.0) / 9.0));
                crags[at] = Some(Crag { top: facet.height + (lift + 0.45) * within - 0.45, bulge });
            }
            if distance > edge + 2.0 {
                limits[at] = facet.height - 2.5;
            }
        }
        (crags, limits)
    }
}
