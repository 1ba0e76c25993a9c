//! Removes instances that overlap exclusions or others, or stand too near them.

use super::links::Obstacle;
use super::sheet::Sheet;
use super::{Draw, Point};
use crate::assets::{Asset, Catalogue, Form};
use crate::ground::Built;
use crate::math::fixed::{self, Rect};
use crate::math::{boxes::OrientedBox, buckets::Buckets, functions};
use glam::{Quat, Vec3, Vec3Swizzles, vec3};

/// For each asset, the others that it keeps a distance from, whichever of the two has asked for it.
pub(super) fn distances(assets: &Catalogue) -> Vec<Vec<(usize, f32)>> {
    let mut all = vec![Vec::new(); assets.len()];
    for (index, asset) in assets.iter().enumerate() {
        for (name, distance) in &asset.settings.keep_away.0 {
            all[index].push((assets.index(name), *distance as f32));
            all[assets.index(name)].push((index, *distance as f32));
        }
    }
    all
}

/// An instance, with what gives its bounds.
struct Body<'a> {
    point: &'a Point,
    form: &'a Form,
    /// Of an upright cylinder around the point that holds the bounds.
    radius: f32,
}

#[derive(Clone, Copy, PartialEq)]
enum Conflict {
    Priority,
    Parent,
    Distance,
    SelfPruning,
}

impl Body<'_> {
    /// Scaled by `factor`, with the point at `offset`.
    fn bounds(&self, factor: f32, offset: Vec3) -> OrientedBox {
        self.form.body.placed(self.point.scale * factor, self.point.rotation, offset)
    }

    /// With both bounds scaled by `factor`. `apart` leads from this point to the other.
    fn overlaps(&self, other: &Self, apart: Vec3, factor: f32) -> bool {
        let reach = (self.radius + other.radius) * factor;
        apart.xz().length_squared() < reach * reach
            && self.bounds(factor, Vec3::ZERO).overlaps(&other.bounds(factor, apart))
    }
}

impl Sheet<'_, '_> {
    #[inline]
    fn body<'p>(&'p self, point: &'p Point) -> Body<'p> {
        let (form, Quat { x, z, .. }) = (&self.scatter.assets[point.asset()].form, point.rotation);
        // This is at least the sine of its tilt.
        let lean = 2.0 * (x * x + z * z).sqrt();
        Body {
            point,
            form,
            radius: point.scale * functions::min(form.level_reach + lean * form.reach, form.reach),
        }
    }

    /// Keeps bounds, and the inner part of a crown, off roads, buildings and fields.
    pub fn keep_off_sites(&mut self) {
        const CROWN: f32 = 0.55;
        let (built, assets) = (self.site.terrain.ground.built, &self.scatter.assets);
        let Some(built) = built
            .filter(|_| !self.rule.settings.bypass_exclusions && !self.rule.settings.source.is_in_caves())
        else {
            return;
        };
        let distances = self.value(built.clearance);
        self.keep("sites", |at, point| {
            let Asset { form, canopy, .. } = &assets[point.asset()];
            distances[at]
                > functions::min(
                    point.scale * functions::max(form.level_reach, CROWN * canopy.0),
                    Built::MOST_CLEARANCE,
                )
        });
    }

    pub fn exclude(&mut self) {
        if self.rule.exclusions.is_empty() {
            return;
        }
        let area = self.area().grown(self.stage.reach);
        let near: Vec<_> = self.rule.exclusions.iter().filter(|region| region.touches(&area)).collect();
        let index = Buckets::new(
            &near.iter().map(|region| region.bounds.grown(self.stage.reach)).collect::<Vec<_>>(),
        );
        let is_excluded = |point: &Point| {
            index.at(point.place).any(|at| {
                let body = self.body(point);
                let bounds = body.bounds(1.0, Vec3::ZERO);
                let heights =
                    [-1.0, 1.0].map(|side| point.height + bounds.center.y + side * bounds.upright_half().y);
                let radius =
                    body.radius.min(bounds.center.xz().length() + bounds.upright_half().xz().length());
                near[at].bounds.intersection(&Rect::around(point.place, fixed::at_least(radius))).is_some()
                    && point.draw(Draw::Exclusion) < near[at].cover(point.place, heights, radius)
            })
        };
        let excluded: Vec<bool> = self.points.iter().map(is_excluded).collect();
        self.keep("exclusion", |at, _| !excluded[at]);
    }

    pub fn yield_to_earlier(&mut self) {
        let (obstacles, earlier) = (&self.stage.links.obstacles, self.earlier);
        if obstacles.is_empty() {
            return;
        }
        let others =
            obstacles.iter().flat_map(|link| earlier[link.stage].iter().map(move |point| (point, link)));
        let mut conflicts = self.conflicts(others, |_, _| true);
        let steps = [
            ("priority", Conflict::Priority),
            ("parent", Conflict::Parent),
            ("distance", Conflict::Distance),
        ];
        if self.report.is_none() {
            return self.keep("", |at, _| conflicts[at].is_none());
        }
        for (step, conflict) in
            steps.into_iter().chain([("pruned by earlier generations", Conflict::SelfPruning)])
        {
            self.keep(step, |at, _| conflicts[at] != Some(conflict));
            conflicts.retain(|&found| found != Some(conflict));
        }
    }

    /// An instance yields to any larger rival, whether or not that one stays. So each outcome rests on the
    /// neighbours alone, and never on a chain of them.
    pub fn yield_to_rivals(&mut self) {
        let Some(link) = &self.stage.links.rivalry else { return };
        let rank = |point: &Point| (point.scale.to_bits(), point.id);
        let conflicts = self
            .conflicts(self.points.iter().map(|point| (point, link)), |own, other| rank(own) < rank(other));
        self.keep("self-pruning", |at, _| conflicts[at].is_none());
    }

    /// For each point, a conflict with one of the `others` that it `yields` to.
    fn conflicts<'p>(
        &'p self,
        others: impl Iterator<Item = (&'p Point, &'p Obstacle)>,
        yields: impl Fn(&Point, &Point) -> bool,
    ) -> Vec<Option<Conflict>> {
        let (area, own): (_, Vec<Body<'_>>) =
            (self.area(), self.points.iter().map(|point| self.body(point)).collect());
        let widest = own.iter().map(|body| body.radius).fold(0.0, functions::max);
        let near = others.filter(|(point, link)| area.grown(link.reach).contains(point.place)).filter_map(
            |(point, link)| {
                let (body, factor) = (
                    self.body(point),
                    link.pruning.max(f32::from(link.has_priority || link.parent.is_some())),
                );
                let reach = fixed::at_least(functions::max((body.radius + widest) * factor, link.apart));
                Some(((body, link), Rect::around(point.place, reach).intersection(&area)?))
            },
        );
        let (others, reaches): (Vec<_>, Vec<Rect>) = near.unzip();
        let index = Buckets::new(&reaches);
        let conflict = |body: &Body<'_>| {
            for at in index.at(body.point.place).filter(|&at| reaches[at].contains(body.point.place)) {
                let (other, link) = &others[at];
                if let Some(conflict) =
                    yields(body.point, other.point).then(|| self.conflict(body, other, link)).flatten()
                {
                    return Some(conflict);
                }
            }
            None
        };
        own.iter().map(conflict).collect()
    }

    fn conflict(&self, own: &Body<'_>, other: &Body<'_>, link: &Obstacle) -> Option<Conflict> {
        let (asset, theirs) = (own.point.asset(), other.point.asset());
        let level = fixed::offset(other.point.place, own.point.place);
        let apart = vec3(level.x, other.point.height - own.point.height, level.y);
        let settings = &self.scatter.assets[asset].settings;
        if self.scatter.kept_away[asset]
            .iter()
            .any(|&(kept, distance)| kept == theirs && level.length() < distance)
        {
            Some(Conflict::Distance)
        } else if link.has_priority
            && !self.rule.hosts.contains_key(&theirs)
            && own.overlaps(other, apart, 1.0)
        {
            Some(Conflict::Priority)
        } else if link.parent == Some(theirs) && own.overlaps(other, apart, 1.0) {
            Some(Conflict::Parent)
        } else {
            let prunes = link.pruning > 0.0 && asset == theirs && settings.self_prune;
            (prunes && own.overlaps(other, apart, settings.self_prune_scale as f32))
                .then_some(Conflict::SelfPruning)
        }
    }
}
