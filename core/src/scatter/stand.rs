//! Tilts instances with their surface, and lowers them until they no longer hover.

use super::sheet::Sheet;
use super::{Footing, Point, Site, rule::Rule};
use crate::assets::Asset;
use crate::ground::Facet;
use crate::markers::MarkerRole;
use crate::math::{boxes, fixed, functions};
use glam::{Mat3, Vec3};

/// Under a base narrower than this share of a terrain cell, the ground counts as a plane.
const NARROW: f32 = 0.1;
/// A base that lies this many times deeper than it is wide is buried on any slope that holds soil.
const DEEP: f32 = 2.0;

impl Sheet<'_, '_> {
    pub fn stand(&mut self) {
        let (assets, rule) = (&self.scatter.assets, self.rule);
        let cell = fixed::to_metres(self.site.terrain.ground.spacing) as f32;
        let align = |point: &Point| rule.align(&assets[point.asset()]);
        let base = |point: &Point| {
            let ([a, b, c, d], turn) =
                (assets[point.asset()].form.base, Mat3::from_quat(point.rotation) * point.scale);
            [turn * a, turn * b, turn * c, turn * d]
        };
        let sinks = |point: &Point| {
            let Asset { settings, form, .. } = &assets[point.asset()];
            point.footing == Footing::Ground && settings.sink && -form.base[0].y < DEEP * form.base_radius
        };
        let is_wide = |point: &Point| {
            point.footing == Footing::Ground
                && assets[point.asset()].form.base_radius * point.scale > NARROW * cell
        };
        if rule.role == MarkerRole::Custom {
            return;
        }

        // A wide instance leans with the ground under all of its base, and not with one triangle.
        let mut leaning: Vec<&mut Point> =
            self.points.iter_mut().filter(|point| is_wide(point) && align(point) > 0.0).collect();
        let probes: Vec<[Vec3; 4]> = leaning.iter().map(|point| base(point)).collect();
        let falls = falls(self.site, &leaning, &probes);
        for ((point, probes), falls) in leaning.iter_mut().zip(probes).zip(falls) {
            let [a, b, c, d] = [0, 1, 2, 3].map(|corner| probes[corner].with_y(-falls[corner]));
            let across = (d - b).cross(c - a);
            point.normal =
                (across * across.y.signum()).try_normalize().filter(|up| up.y > 0.1).unwrap_or(point.normal);
        }
        for point in
            self.points.iter_mut().filter(|point| point.footing != Footing::Free && align(point) > 0.0)
        {
            let up = Vec3::Y.lerp(point.normal, align(point)).normalize_or(Vec3::Y);
            point.rotation = (boxes::tilt(up) * point.rotation).normalize();
        }

        let (mut wide, narrow): (Vec<&mut Point>, Vec<_>) =
            self.points.iter_mut().filter(|point| sinks(point)).partition(|point| is_wide(point));
        for point in narrow {
            let [a, b, c, d] = assets[point.asset()].form.base;
            let normal = point.rotation.conjugate() * point.normal;
            let highest = functions::max(
                functions::max(a.dot(normal), b.dot(normal)),
                functions::max(c.dot(normal), d.dot(normal)),
            );
            point.height -= functions::max(highest * point.scale / point.normal.y, 0.0);
        }
        let rim = |[a, b, c, d]: [Vec3; 4]| {
            [a, b, c, d, (a + b) / 2.0, (b + c) / 2.0, (c + d) / 2.0, (d + a) / 2.0]
        };
        let probes: Vec<[Vec3; 8]> = wide.iter().map(|point| rim(base(point))).collect();
        let falls = self::falls(self.site, &wide, &probes);
        for ((point, probes), falls) in wide.iter_mut().zip(probes).zip(falls) {
            point.height -= probes.iter().zip(falls).map(|(probe, fall)| probe.y + fall).fold(0.0, f32::max);
        }
    }
}

impl Point {
    /// The same on the edited ground. `rises` tells how the edits have moved that at a place.
    pub(super) fn on_edits(
        &self,
        rule: &Rule,
        asset: &Asset,
        rises: &mut impl FnMut([i64; 2]) -> Facet,
    ) -> Self {
        let Some(foot) = self.foot() else { return *self };
        let rise = rises(
            [0, 1].map(|axis| self.place[axis] + i64::from(foot[axis].wrapping_sub(self.place[axis] as i32))),
        );
        let mut point = Self { height: self.height + rise.height, ..*self };
        if self.footing != Footing::Ground || rise.gradient == [0.0; 2] || rule.role == MarkerRole::Custom {
            return point;
        }
        let (before, align) = (self.facet(), rule.align(asset));
        let after =
            Facet { gradient: [0, 1].map(|axis| before.gradient[axis] + rise.gradient[axis]), ..before };
        if align > 0.0 {
            let [old, new] =
                [before, after].map(|on| boxes::tilt(Vec3::Y.lerp(on.normal(), align).normalize_or(Vec3::Y)));
            point.rotation = (new * old.conjugate() * self.rotation).normalize();
        }
        if asset.settings.sink {
            let steeper = functions::max(after.steepness() - before.steepness(), 0.0);
            point.height -=
                asset.form.base_radius * self.scale * (1.0 - align) * functions::min(steeper, 2.0);
        }
        point
    }
}

/// How far the ground lies below each point at some offsets from it.
fn falls<const N: usize>(site: &mut Site<'_>, points: &[&mut Point], offsets: &[[Vec3; N]]) -> Vec<[f32; N]> {
    let places = points
        .iter()
        .zip(offsets)
        .flat_map(|(point, offsets)| offsets.map(|offset| fixed::moved(point.place, offset)));
    let facets = site.terrain.generated.facets_at(site.fields, places, site.scratch);
    points
        .iter()
        .zip(facets.as_chunks().0)
        .map(|(point, facets)| facets.map(|facet| point.height - facet.height))
        .collect()
}
