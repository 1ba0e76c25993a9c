//! The works as fields: how they grade and paint the ground, and how far away they are.

use super::way::BANK;
use super::works::{Outline, USES, Use, Works};
use super::{REACH, Sites};
use crate::buffers::MATERIAL_LAYERS;
use crate::field::{Binary, Column, Evaluator, Field, Graph, Input, Scope, Source, Unary};
use crate::ground::{Built, Ground};
use crate::math::fixed::{self, Rect};
use crate::math::{polygon, samples::Samples};
use std::sync::Arc;

/// The distance to each use and to the paint of each material, and then two more.
const COLUMNS: usize = USES + MATERIAL_LAYERS + 2;
/// The distance to what is level, and the height that it asks for.
const EDGE: usize = COLUMNS - 2;
const LEVEL: usize = COLUMNS - 1;
/// The widest that a cutting's or an embankment's side gets, in metres.
const SIDE: f64 = 12.0;

pub(super) const NAMES: [&str; 6] =
    ["road_distance", "building_distance", "village", "garden", "green", "crop"];

fn untouched(column: usize) -> f32 {
    if column == LEVEL { 0.0 } else { REACH as f32 }
}

impl Source for Sites {
    fn inputs(&self) -> Vec<Field> {
        vec![self.natural.height]
    }

    fn work(&self, metres: f64, samples: usize) -> f64 {
        /// A square takes as long as simulating so many nodes.
        const COST: f64 = 2e5;
        let squares = |side: i64| (metres / fixed::to_metres(side)).min(3.0 * samples as f64);
        self.network.as_ref().map_or(0.0, |network| COST * squares(network.side) * squares(network.side))
    }

    fn columns(&self, fields: &Evaluator, samples: Samples<'_>, _: &[&[f32]]) -> Vec<Column> {
        let mut columns: [Vec<f32>; COLUMNS] = Default::default();
        let (whole, count) = (samples.bounds(), samples.len());
        let side = self.network.as_ref().map_or(fixed::from_metres(2048.0), |network| network.side);
        let compact =
            whole.extent().iter().all(|&extent| extent <= side).then(|| self.works_touching(fields, &whole));
        if compact.as_ref().is_none_or(|works| !works.is_empty()) {
            let (mut xs, mut zs) = (vec![0; count], vec![0; count]);
            samples.copy_places(0, &mut xs, &mut zs);
            let mut read = |works: &[Arc<Works>], at: usize| {
                let Some(values) = self.read(works, [xs[at], zs[at]]) else { return };
                for (index, column) in columns.iter_mut().enumerate() {
                    let value = values[index] as f32;
                    if value != untouched(index) {
                        column.resize(count, untouched(index));
                        column[at] = value;
                    }
                }
            };
            if let Some(works) = &compact {
                (0..count).for_each(|at| read(works, at));
            } else {
                let square = |&at: &usize| [xs[at], zs[at]].map(|part| (part + side / 2).div_euclid(side));
                let mut order: Vec<usize> = (0..count).collect();
                order.sort_by_cached_key(square);
                for group in order.chunk_by(|a, b| square(a) == square(b)) {
                    let area = group.iter().map(|&at| Rect::around([xs[at], zs[at]], 1)).reduce(Rect::union);
                    let works = self.works_touching(fields, &area.unwrap_or(whole));
                    group.iter().for_each(|&at| read(&works, at));
                }
            }
        }
        let column = |(index, values): (usize, Vec<f32>)| {
            if values.is_empty() { Column::Even(untouched(index)) } else { Column::Each(values) }
        };
        columns.into_iter().enumerate().map(column).collect()
    }
}

impl Sites {
    fn works_touching(&self, fields: &Evaluator, area: &Rect) -> Vec<Arc<Works>> {
        let mut all = self.works_near(fields, area);
        all.retain(|works| works.index.near(area).any(|at| works.reaches[at].intersection(area).is_some()));
        all
    }

    /// `None` if nothing is within reach. What is out of reach adds exactly nothing, so a place gets the same bits
    /// from any list of works that holds those near it.
    #[inline]
    fn read(&self, all: &[Arc<Works>], place: [i64; 2]) -> Option<[f64; COLUMNS]> {
        // Level ground must reach to the next vertex, or the triangles under a road would lean.
        let apron = (1.1 * fixed::to_metres(self.natural.spacing)).min(REACH - SIDE);
        let (at, mut nearest, mut weights, mut sum, mut is_near) =
            (polygon::from_fixed(place), [REACH; COLUMNS], 0.0, 0.0, false);
        for works in all {
            for mark in works
                .index
                .at(place)
                .filter(|&at| works.reaches[at].contains(place))
                .map(|at| &works.plan.marks[at])
            {
                let distance = mark.outline.distance(at);
                let mut note = |column: usize, distance: f64| nearest[column] = nearest[column].min(distance);
                note(mark.purpose as usize, distance);
                mark.material.into_iter().for_each(|material| note(USES + material, distance));
                is_near = true;
                let beyond = (distance - apron).max(0.0);
                let Some([first, second]) = mark.heights.filter(|_| beyond < SIDE) else { continue };
                note(EDGE, beyond);
                // Each stretch of road goes on a little at its own grade, so that neighbours agree.
                let (height, off_center) = match mark.outline {
                    Outline::Line(ends, half_width) => (
                        first + (second - first) * polygon::share_along(ends, at).clamp(-1.0, 2.0),
                        distance + half_width,
                    ),
                    _ => (first, 3.0),
                };
                let (falloff, kernel) =
                    ((SIDE - beyond) / (beyond + 0.4), 1.0 / (off_center * off_center + 4.0));
                let weight = falloff * falloff * falloff * kernel * kernel;
                (weights, sum) = (weights + weight, sum + weight * height);
            }
        }
        nearest[LEVEL] = if weights > 0.0 { sum / weights } else { 0.0 };
        is_near.then_some(nearest)
    }
}

/// The layer's columns in the graph.
pub(super) struct Earthworks(Vec<Field>);

impl Earthworks {
    pub fn new(sites: Option<&Arc<Sites>>, graph: &mut Graph) -> Self {
        let mut columns: Vec<Field> = (0..COLUMNS).map(|column| graph.constant(untouched(column))).collect();
        if let Some(sites) = sites {
            for (index, field) in graph.source(sites.clone(), &[], COLUMNS).into_iter().enumerate() {
                if index
                    .checked_sub(USES)
                    .is_none_or(|material| material >= MATERIAL_LAYERS || sites.kinds.paints(material))
                {
                    columns[index] = graph.unless_coarse(field, columns[index]);
                }
            }
        }
        Self(columns)
    }

    /// The ground with its cuttings, embankments and pads. A greater change has a wider side.
    pub fn graded(&self, natural: &Ground, graph: &mut Graph) -> Ground {
        let is_near = graph.with_constant(Binary::Less, self.0[EDGE], SIDE as f32);
        let change = graph.binary(Binary::Subtract, self.0[LEVEL], natural.height);
        let mut width = graph.unary(Unary::Abs, change);
        for (op, constant) in [(Binary::Multiply, 2.2), (Binary::Add, 2.5), (Binary::Min, SIDE as f32)] {
            width = graph.with_constant(op, width, constant);
        }
        let outward = graph.binary(Binary::Divide, self.0[EDGE], width);
        let natural_share = graph.unary(Unary::Smooth, outward);
        // No embankment may dam a river.
        let shares = [graph.ramp(natural.water.shore, 0.0, BANK as f32), graph.complement(natural_share)];
        let change = shares.into_iter().fold(change, |change, share| graph.weigh(share, change));
        let changed = graph.sum(&[natural.height, change]);
        let height = graph.select(is_near, changed, natural.height);
        let clearance = graph.combine(
            Binary::Min,
            &[Use::Road, Use::Building, Use::Crop, Use::Trim].map(|of| self.0[of as usize]),
        );
        let [road_distance, building_distance] = [Use::Road, Use::Building].map(|of| self.0[of as usize]);
        Ground {
            height: graph.output(height),
            built: Some(Built {
                clearance,
                road_distance,
                building_distance,
                firm_distance: building_distance,
            }),
            ..*natural
        }
    }

    /// How much of each material is painted over the ground. Coarse meshes get it blurred, or roads would break up.
    pub fn paint(&self, natural: &Ground, graph: &mut Graph) -> Vec<Field> {
        let mut blur = graph.input(Input::Coarseness);
        let sharpest = 0.7 * fixed::to_metres(natural.spacing) as f32;
        for (op, constant) in
            [(Binary::Multiply, 1.2), (Binary::Add, sharpest), (Binary::Min, 1.9 * REACH as f32)]
        {
            blur = graph.with_constant(op, blur, constant);
        }
        let cover = |&distance: &Field| match graph.as_constant(distance) {
            Some(_) => graph.constant(0.0),
            None => {
                let outward = graph.binary(Binary::Divide, distance, blur);
                graph.ramp(outward, 0.5, -0.5)
            }
        };
        self.0[USES..EDGE].iter().map(cover).collect()
    }

    pub fn provide(&self, scope: &mut Scope<'_>) {
        let (graph, of) = (&mut scope.graph, |purpose: Use| self.0[purpose as usize]);
        let settled = graph.combine(Binary::Min, &[Use::Garden, Use::Green, Use::Crop].map(of));
        let [garden, green, crop] =
            [Use::Garden, Use::Green, Use::Crop].map(|purpose| graph.ramp(of(purpose), 0.5, -0.5));
        let fields =
            [of(Use::Road), of(Use::Building), graph.ramp(settled, REACH as f32, 6.0), garden, green, crop];
        NAMES.into_iter().zip(fields).for_each(|(name, field)| scope.provide(name, field));
    }
}
