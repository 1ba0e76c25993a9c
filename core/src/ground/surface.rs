//! The ground between its vertices.

use super::Ground;
use crate::field::{BLOCK_SAMPLES, Block, Evaluator, Field, Input, Scratch};
use crate::math::fixed::{self, Rect};
use crate::math::{functions, samples::Samples};

/// The full-detail triangle above or below a place.
#[derive(Clone, Copy)]
pub(crate) struct Triangle {
    /// The right-angled corner, then its neighbours along x and along z.
    pub corners: [[i64; 2]; 3],
    /// Each corner's share in the place.
    pub shares: [f32; 3],
}

/// A place on the full-detail mesh.
#[derive(Clone, Copy)]
pub(crate) struct Facet {
    pub height: f32,
    /// The rise per metre along x and z.
    pub gradient: [f32; 2],
}

impl Facet {
    pub fn steepness(&self) -> f32 {
        (self.gradient[0] * self.gradient[0] + self.gradient[1] * self.gradient[1]).sqrt()
    }

    pub fn normal(&self) -> glam::Vec3 {
        glam::Vec3::new(-self.gradient[0], 1.0, -self.gradient[1]).normalize()
    }
}

/// The ground's form at some samples.
pub(crate) struct Shape {
    pub facets: Vec<Facet>,
    /// Further inputs, with a value for each sample.
    pub inputs: Vec<(Input, Vec<f32>)>,
}

impl Shape {
    /// Hands the samples in `range` to a block.
    pub fn supply(&self, range: std::ops::Range<usize>, block: &mut Block<'_>) {
        if let Some(facets) = self.facets.get(range.clone()) {
            block.set_input(Input::Height, |out| {
                out.iter_mut().zip(facets).for_each(|(out, at)| *out = at.height)
            });
            block.set_input(Input::Steepness, |out| {
                out.iter_mut().zip(facets).for_each(|(out, at)| *out = at.steepness())
            });
        }
        for (input, values) in &self.inputs {
            block.set_input(*input, |out| out.copy_from_slice(&values[range.clone()]));
        }
    }

    /// One value of `field` for each of the samples that the shape describes.
    pub fn values(
        &self,
        fields: &Evaluator,
        field: Field,
        samples: Samples<'_>,
        scratch: &mut Scratch,
    ) -> Vec<f32> {
        let mut out = vec![0.0; samples.len()];
        for (range, part) in samples.parts(BLOCK_SAMPLES) {
            let mut block = fields.block(part, scratch);
            self.supply(range.clone(), &mut block);
            block.values(field).copy_to(&mut out[range]);
        }
        out
    }
}

impl Ground {
    /// `remainder` is the part of the place, in fixed-point units, that the integers leave out.
    #[inline(always)]
    pub fn triangle(&self, place: [i64; 2], remainder: [f32; 2]) -> Triangle {
        Triangle::at(place, remainder, self.spacing)
    }

    /// Grids cost a fraction of scattered points per sample, so crowded vertices are picked out of one.
    pub fn facets(&self, fields: &Evaluator, triangles: &[Triangle], scratch: &mut Scratch) -> Vec<Facet> {
        const GRID_ADVANTAGE: i64 = 3;
        let around =
            triangles.iter().map(|of| Rect { min: of.corners[0], max: of.corners[0] }).reduce(Rect::union);
        let Some(around) = around.map(|corners| corners.grown(self.spacing)) else { return Vec::new() };
        let [columns, rows] = around.extent().map(|side| cell(side, self.spacing) + 1);
        let is_crowded = |vertices: usize| columns.saturating_mul(rows) <= GRID_ADVANTAGE * vertices as i64;
        if !is_crowded(triangles.len() / 2) {
            let (xs, zs, corners) = shared_corners(triangles);
            if !is_crowded(xs.len()) {
                let heights = fields.values(self.height, Samples::Points { xs: &xs, zs: &zs }, scratch);
                let facet = |(triangle, [a, b, c]): (&Triangle, [usize; 3])| {
                    triangle.facet([heights[a], heights[b], heights[c]])
                };
                return triangles.iter().zip(corners).map(facet).collect();
            }
        }
        let line = |axis: usize, count: i64| {
            (0..count).map(|index| around.min[axis] + index * self.spacing).collect::<Vec<_>>()
        };
        let grid =
            fields.values(self.height, Samples::Grid { xs: &line(0, columns), zs: &line(1, rows) }, scratch);
        let facet = |triangle: &Triangle| {
            let [[x, z], [beside, _], _] = triangle.corners;
            let (first, toward) = (
                cell(z - around.min[1], self.spacing) * columns + cell(x - around.min[0], self.spacing),
                (beside - x).signum(),
            );
            triangle.facet([0, toward, toward * columns].map(|step| grid[(first + step) as usize]))
        };
        triangles.iter().map(facet).collect()
    }

    /// The height at each sample itself, with slope and curvature from its neighbours one spacing away: what
    /// a full-detail vertex there would have.
    pub fn shape(&self, fields: &Evaluator, samples: Samples<'_>, scratch: &mut Scratch) -> Shape {
        let step = self.spacing;
        let [here, left, right, above, below] =
            [[0, 0], [-step, 0], [step, 0], [0, -step], [0, step]].map(|by| {
                samples
                    .moved(|axis, at| at + by[axis], |samples| fields.values(self.height, samples, scratch))
            });
        let metres = fixed::to_metres(step) as f32;
        let facet = |at: usize| Facet {
            height: here[at],
            gradient: [right[at] - left[at], below[at] - above[at]].map(|rise| rise * (0.5 / metres)),
        };
        let curvature =
            |at: usize| Self::curvature(here[at], [left[at], right[at], above[at], below[at]], metres);
        Shape {
            facets: (0..here.len()).map(facet).collect(),
            inputs: vec![(Input::Curvature, (0..here.len()).map(curvature).collect())],
        }
    }

    /// The full-detail mesh at each place.
    pub fn facets_at(
        &self,
        fields: &Evaluator,
        places: impl Iterator<Item = [i64; 2]>,
        scratch: &mut Scratch,
    ) -> Vec<Facet> {
        self.facets(fields, &places.map(|place| self.triangle(place, [0.0; 2])).collect::<Vec<_>>(), scratch)
    }

    /// From 0 for a surface that faces away from the noon sun to 1 for one that faces it squarely.
    pub fn sun_exposure(&self, normal: glam::Vec3) -> f32 {
        functions::saturate(normal.dot(self.sun))
    }

    #[inline(always)]
    pub fn curvature(here: f32, around: [f32; 4], spacing: f32) -> f32 {
        (((here - around[0]) + (here - around[1])) + ((here - around[2]) + (here - around[3])))
            / (spacing * spacing)
    }

    /// Any field at any samples.
    pub fn values(
        &self,
        fields: &Evaluator,
        field: Field,
        samples: Samples<'_>,
        scratch: &mut Scratch,
    ) -> Vec<f32> {
        if !fields.graph.reads_ground(field) {
            return fields.values(field, samples, scratch);
        }
        self.shape(fields, samples, scratch).values(fields, field, samples, scratch)
    }
}

/// The places of the triangles' corners, and each triangle's numbers among them. The probes under one instance come
/// one after another and share most of their corners, so only the last few are searched.
fn shared_corners(triangles: &[Triangle]) -> (Vec<i64>, Vec<i64>, Vec<[usize; 3]>) {
    const SEARCHED: usize = 8;
    let (mut xs, mut zs) = (Vec::new(), Vec::new());
    let mut number = |[x, z]: [i64; 2]| {
        let mut recent = (xs.len().saturating_sub(SEARCHED)..xs.len()).rev();
        recent.find(|&at| xs[at] == x && zs[at] == z).unwrap_or_else(|| {
            xs.push(x);
            zs.push(z);
            xs.len() - 1
        })
    };
    let corners = triangles
        .iter()
        .map(|&Triangle { corners: [a, b, c], .. }| [number(a), number(b), number(c)])
        .collect();
    (xs, zs, corners)
}

/// The number of the cell that a coordinate lies in. A shift is many times faster than a division.
#[inline(always)]
fn cell(at: i64, step: i64) -> i64 {
    match step & (step - 1) {
        0 => at >> step.trailing_zeros(),
        _ => at.div_euclid(step),
    }
}

impl Triangle {
    /// Cells of the side `step` split from their corner at high x and low z to the one at low x and high z.
    #[inline(always)]
    pub fn at(place: [i64; 2], remainder: [f32; 2], step: i64) -> Self {
        let [x, z] = place.map(|at| cell(at, step) * step);
        let along_x = ((place[0] - x) as f32 + remainder[0]) / step as f32;
        let along_z = ((place[1] - z) as f32 + remainder[1]) / step as f32;
        // Arithmetic in place of a branch that no CPU could predict.
        let is_far = along_x + along_z > 1.0;
        let (shift, toward) = (i64::from(is_far) * step, step - 2 * i64::from(is_far) * step);
        let [x, z] = [x + shift, z + shift];
        let [by_x, by_z] = [along_x, along_z].map(|along| (f32::from(is_far) - along).abs());
        Self { corners: [[x, z], [x + toward, z], [x, z + toward]], shares: [1.0 - by_x - by_z, by_x, by_z] }
    }

    /// `heights` are those of the corners.
    #[inline(always)]
    pub fn facet(&self, [corner, along_x, along_z]: [f32; 3]) -> Facet {
        let run = fixed::to_metres(self.corners[1][0] - self.corners[0][0]) as f32;
        let rises = [along_x - corner, along_z - corner];
        Facet {
            height: corner + (rises[0] * self.shares[1] + rises[1] * self.shares[2]),
            gradient: rises.map(|rise| rise / run),
        }
    }
}
