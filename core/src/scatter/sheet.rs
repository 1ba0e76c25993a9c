//! The points of one stage while it is being made, and the fields at them.

use super::report::Report;
use super::rule::Rule;
use super::stage::Stage;
use super::{Footing, Point, Scatter, Site};
use crate::field::{BLOCK_SAMPLES, Field, Input};
use crate::ground::{Facet, Shape};
use crate::math::{fixed::Rect, samples::Samples};

pub(super) struct Sheet<'a, 'b> {
    pub scatter: &'a Scatter,
    pub rule: &'a Rule,
    pub stage: &'a Stage,
    pub site: &'a mut Site<'b>,
    /// The instances of the stages before.
    pub earlier: &'a [Vec<Point>],
    pub report: Option<&'a mut Report>,
    pub points: Vec<Point>,
    /// Fields that were evaluated ahead of their step, with a value for each point's `slot`.
    pub known: Vec<(Field, Vec<f32>)>,
}

impl Point {
    pub(super) fn facet(&self) -> Facet {
        let run = self.normal.y.max(1e-6);
        let gradient =
            if self.normal.y > 1e-6 { [-self.normal.x / run, -self.normal.z / run] } else { [1e6, 0.0] };
        Facet { height: self.height, gradient }
    }
}

impl Sheet<'_, '_> {
    /// One step of the pipeline. `wanted` gets each point's number, and may change the point.
    pub fn keep(&mut self, step: &str, mut wanted: impl FnMut(usize, &mut Point) -> bool) {
        let mut numbers = 0..;
        self.points.retain_mut(|point| numbers.next().is_some_and(|at| wanted(at, point)));
        self.record(step);
    }

    pub fn record(&mut self, step: &str) {
        if let Some(report) = &mut self.report {
            report.record(&self.stage.name, step, &self.points);
        }
    }

    /// All the ground that the points lie on.
    pub fn area(&self) -> Rect {
        self.points
            .iter()
            .map(|point| Rect::around(point.place, 1))
            .reduce(Rect::union)
            .unwrap_or(Rect::EMPTY)
    }

    pub fn places(&self) -> (Vec<i64>, Vec<i64>) {
        self.points.iter().map(|point| (point.place[0], point.place[1])).unzip()
    }

    /// It costs more than any other step, so it waits until a step needs it.
    pub fn look_up_ground(&mut self) {
        let Site { fields, terrain, scratch, .. } = self.site;
        let places =
            self.points.iter().filter(|point| point.footing == Footing::Unknown).map(|point| point.place);
        let facets = terrain.generated.facets_at(fields, places, scratch);
        for (point, facet) in
            self.points.iter_mut().filter(|point| point.footing == Footing::Unknown).zip(facets)
        {
            (point.height, point.normal, point.footing) = (facet.height, facet.normal(), Footing::Ground);
        }
    }

    /// For each field, its value at each point. `height` and `slope` are those of what the point stands on.
    pub fn values(&mut self, wanted: &[Field]) -> Vec<Vec<f32>> {
        let graph = &self.site.fields.graph;
        let is_known = |field: &Field| {
            graph.as_constant(*field).is_some() || self.known.iter().any(|known| known.0 == *field)
        };
        if !self.points.is_empty() && !wanted.iter().all(is_known) {
            self.evaluate(wanted);
        }
        let column = |&field: &Field| match self.known.iter().find(|known| known.0 == field) {
            Some((_, values)) => self.points.iter().map(|point| values[point.slot as usize]).collect(),
            None => vec![graph.as_constant(field).unwrap_or(0.0); self.points.len()],
        };
        let columns = wanted.iter().map(column).collect();
        self.known.retain(|known| !graph.reads(known.0, Input::Density));
        columns
    }

    /// A stage's fields share most of their work, such as the climate behind the biomes. So those of later
    /// steps come along, unless they need further inputs.
    fn evaluate(&mut self, wanted: &[Field]) {
        let (fields, (xs, zs)) = (self.site.fields, &self.places());
        let samples = Samples::Points { xs, zs };
        let shape = self.shape(wanted, samples);
        let inputs = wanted.iter().fold(0, |inputs, &field| inputs | fields.graph.inputs(field));
        let comes_along =
            |field: &&Field| fields.graph.inputs(**field) & !inputs == 0 && !wanted.contains(field);
        // What reads the distance to water has surveyed the water, and in most recipes the sites too.
        let ground = &self.site.terrain.ground;
        let surveyed = ground.water.surface().into_iter().chain(ground.built.map(|built| built.clearance));
        let is_surveyed = wanted.iter().any(|&field| fields.graph.reads(field, Input::WaterDistance));
        let surveyed: Vec<Field> = surveyed.filter(|_| is_surveyed).collect();
        let ahead = self
            .stage
            .links
            .fields
            .iter()
            .chain(&surveyed)
            .filter(|field| !self.known.iter().any(|known| known.0 == **field));
        let all = wanted
            .iter()
            .chain(ahead.filter(comes_along))
            .filter(|&&field| fields.graph.as_constant(field).is_none());
        let mut columns: Vec<_> = all.map(|&field| (field, vec![0.0; xs.len()])).collect();
        for (range, part) in samples.parts(BLOCK_SAMPLES) {
            let mut block = fields.block(part, self.site.scratch);
            shape.supply(range.clone(), &mut block);
            columns.iter_mut().for_each(|(field, out)| block.values(*field).copy_to(&mut out[range.clone()]));
        }
        for (_, values) in &mut self.known {
            *values = self.points.iter().map(|point| values[point.slot as usize]).collect();
        }
        self.known.append(&mut columns);
        self.points.iter_mut().zip(0..).for_each(|(point, slot)| point.slot = slot);
    }

    pub fn value(&mut self, field: Field) -> Vec<f32> {
        self.values(&[field]).swap_remove(0)
    }

    fn shape(&mut self, wanted: &[Field], samples: Samples<'_>) -> Shape {
        let (fields, ground) = (self.site.fields, &self.site.terrain.generated);
        let mut shape = Shape { facets: Vec::new(), inputs: Vec::new() };
        if wanted.iter().any(|&field| fields.graph.reads_ground(field)) {
            self.look_up_ground();
            shape.facets = self.points.iter().map(Point::facet).collect();
        }
        let inputs = [Input::Curvature].into_iter().chain(super::INPUTS.map(|(_, input)| input));
        for input in inputs.filter(|&input| wanted.iter().any(|&field| fields.graph.reads(field, input))) {
            let values = match input {
                Input::Curvature => ground.shape(fields, samples, self.site.scratch).inputs.swap_remove(0).1,
                Input::SunExposure => {
                    self.points.iter().map(|point| ground.sun_exposure(point.normal)).collect()
                }
                Input::WaterDistance => {
                    ground.water_distances(fields, samples, &shape.facets, self.site.scratch)
                }
                Input::Shade => self.shade(),
                Input::Influence => self.influence(),
                _ => self.points.iter().map(|point| point.density).collect(),
            };
            shape.inputs.push((input, values));
        }
        shape
    }
}
