//! Rivers as lines and lakes as polygons.

use super::lake::Lake;
use super::network::Network;
use super::river::{Bend, PIECES};
use crate::feature::Feature;
use crate::field::{Evaluator, Lattice};
use crate::math::fixed::{self, Rect};
use crate::math::{contour, plane::Plane, samples::Samples};
use crate::settings::{Fault, Span};
use std::collections::BTreeMap;

/// A point on a river's middle line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Joint {
    pub place: [i64; 2],
    pub level: f32,
    pub half_width: f32,
    pub speed: f32,
}

/// What some tiles hold, each thing once.
#[derive(Default)]
pub(crate) struct Findings {
    /// By the nodes of their stations.
    bends: BTreeMap<[[i64; 2]; 3], [Joint; PIECES + 1]>,
    lakes: BTreeMap<[i64; 2], Vec<Feature>>,
}

impl Network {
    pub(super) fn check_limits(&self, span: Span) -> Result<(), Fault> {
        let side = self.padded_side();
        if side <= Lattice::MAX_SIDE {
            return Ok(());
        }
        let cause = format!("cells of {} m need {side} × {side} places drained at once", self.settings.cell);
        Err(Fault::new(
            span,
            cause,
            format!("raise `cell`, or lower `length` and `lake_size`, to reach {}", Lattice::MAX_SIDE),
        ))
    }

    fn joints(&self, bend: &Bend) -> [Joint; PIECES + 1] {
        std::array::from_fn(|at| {
            let offsets = [bend.xs[at], bend.zs[at]].map(|metres| fixed::from_metres(metres.into()));
            let place = [0, 1].map(|axis| bend.nodes[1][axis] * self.lattice.cell + offsets[axis]);
            Joint { place, level: bend.levels[at], half_width: bend.half_widths[at], speed: bend.speeds[at] }
        })
    }

    /// Short lines along all the rivers in an area, and some beyond it.
    pub fn courses(&self, fields: &Evaluator, area: Rect) -> impl Iterator<Item = [Joint; PIECES + 1]> {
        let mut findings = Findings::default();
        self.tiles(area).for_each(|tile| self.find_rivers(fields, tile, area, &mut findings));
        findings.bends.into_values()
    }

    fn find_rivers(&self, fields: &Evaluator, tile: [i64; 2], area: Rect, findings: &mut Findings) {
        // So far out that a river which is cut off ends beyond the area.
        let (waters, cells) = (self.tile(fields, tile), area.tile_span(self.lattice.cell).grown(4));
        let near = waters.bends.iter().filter(|bend| cells.contains(bend.nodes[1]));
        findings.bends.extend(near.map(|bend| (bend.nodes, self.joints(bend))));
    }

    /// What one of an area's [`tiles`](Self::tiles) adds to it.
    pub fn find(&self, fields: &Evaluator, tile: [i64; 2], area: Rect) -> Findings {
        let (mut findings, cells) = (Findings::default(), area.tile_span(self.lattice.cell));
        self.find_rivers(fields, tile, area, &mut findings);
        for lake in
            self.tile(fields, tile).lakes.iter().filter(|lake| lake.cells().intersection(&cells).is_some())
        {
            findings.lakes.insert(lake.mouth, self.outline(fields, lake));
        }
        findings
    }

    /// A feature for each part of a lake that the fraying of its shore leaves apart.
    fn outline(&self, fields: &Evaluator, lake: &Lake) -> Vec<Feature> {
        const PER_CELL: i64 = 8;
        let Rect { min, max } = lake.cells();
        let nodes = Rect { min: min.map(|edge| edge * PER_CELL), max: max.map(|edge| edge * PER_CELL) };
        let [xs, zs] = &[0, 1].map(|axis| {
            (nodes.min[axis]..nodes.max[axis])
                .map(|at| (at * self.lattice.cell).div_euclid(PER_CELL))
                .collect::<Vec<_>>()
        });
        let fraying = Plane { nodes, values: self.fraying(fields, Samples::Grid { xs, zs }) };
        let cell = self.lattice.metres();
        let shore = Plane::from_fn(nodes, |node| {
            let shares = node.map(|at| at.rem_euclid(PER_CELL) as f32 / PER_CELL as f32);
            lake.shore(node.map(|at| at.div_euclid(PER_CELL)), shares, fraying.at(node), cell as f32)
        });
        let in_metres =
            |ring: Vec<[f64; 2]>| ring.iter().map(|at| at.map(|at| at * cell / PER_CELL as f64)).collect();
        let feature = |rings: Vec<_>| Feature::Lake {
            rings: rings.into_iter().map(in_metres).collect(),
            level: lake.level,
            has_outlet: lake.has_outlet,
        };
        contour::polygons(&shore).into_iter().map(feature).collect()
    }
}

impl Findings {
    pub fn add(&mut self, mut other: Self) {
        // Unlike `append`, this does not rebuild the whole map each time.
        self.bends.extend(std::mem::take(&mut other.bends));
        self.lakes.extend(other.lakes);
    }

    /// Those whose bounds touch an area.
    pub fn features(self, area: Rect) -> Vec<Feature> {
        // A spring's bend goes by the spring twice, so every bend is found by its first two stations.
        let by_start: BTreeMap<_, _> =
            self.bends.keys().map(|&[from, at, to]| ([from, at], [from, at, to])).collect();
        let mut feeders: BTreeMap<[[i64; 2]; 2], u32> = BTreeMap::new();
        self.bends
            .keys()
            .filter(|nodes| nodes[1] != nodes[2])
            .for_each(|&[_, at, to]| *feeders.entry([at, to]).or_default() += 1);
        let goes_on = |way: &[[i64; 2]; 2]| feeders.get(way) == Some(&1);
        let mut features = Vec::new();
        for &first in self.bends.keys().filter(|&&[from, at, _]| !goes_on(&[from, at])) {
            let next = |&[_, at, to]: &[[i64; 2]; 3]| {
                by_start.get(&[at, to]).copied().filter(|_| goes_on(&[at, to]))
            };
            let bends = std::iter::successors(Some(first), next);
            let mut joints: Vec<Joint> = bends.flat_map(|nodes| self.bends[&nodes]).collect();
            joints.dedup_by_key(|joint| joint.place);
            if joints.len() > 1
                && joints
                    .iter()
                    .any(|joint| area.grown(fixed::at_least(joint.half_width)).contains(joint.place))
            {
                let point = |at: &Joint| {
                    [fixed::to_metres(at.place[0]), at.level.into(), fixed::to_metres(at.place[1])]
                };
                let widths = joints.iter().map(|joint| 2.0 * joint.half_width).collect();
                features.push(Feature::River { points: joints.iter().map(point).collect(), widths });
            }
        }
        let touches = |lake: &Feature| {
            let Feature::Lake { rings, .. } = lake else { return false };
            let bounds =
                rings[0].iter().map(|at| Rect::around(at.map(fixed::from_metres), 1)).reduce(Rect::union);
            bounds.is_some_and(|bounds| bounds.intersection(&area).is_some())
        };
        features.extend(self.lakes.into_values().flatten().filter(touches));
        features
    }
}
