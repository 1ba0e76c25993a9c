//! The road between the nodes of two neighbouring squares.
//!
//! It keeps within the quadrilateral of the two nodes and the ends of the side that the squares share. These tile the
//! plane, so no two such roads cross, and none needs to know of another.

use super::network::{Network, Node, SIDES, Wedge};
use super::route::{self, Tract};
use super::survey::{Chart, Surveyor};
use super::village::LANE;
use super::way::{Course, Joints, STEP, Way};
use super::works::{Gate, Plan, Works};
use crate::math::fixed;
use crate::math::{hash::Key, plane::Plane, polygon, samples::Samples};
use crate::noise::{Displacement, Noise, NoiseSettings};
use glam::DVec2;
use std::ops::Range;
use std::sync::Arc;

/// The nodes of the search along a square's side.
const NODES: f64 = 110.0;
/// How far a road strays from the straight line, as a share of a square's side.
const STRAYING: f64 = 0.33;
/// The least distance from the search to the edge of its corridor, and to what is built, in metres.
const MARGIN: f64 = 10.0;

struct Corridor([Wedge; 2]);

impl Corridor {
    fn depth(&self, place: DVec2) -> f64 {
        let [from, to] = self.0[0].border;
        self.0[usize::from((to - from).perp_dot(place - from) < 0.0)].depth(place)
    }
}

/// The points of a line between two passes that are less than `width` apart.
fn first_loop(line: &[DVec2], width: f64) -> Option<Range<usize>> {
    let least = 8 + (2.0 * width / STEP) as usize;
    (0..line.len()).find_map(|from| {
        let again =
            (from + least..line.len()).rfind(|&to| line[from].distance_squared(line[to]) < width * width);
        again.map(|to| from + 1..to)
    })
}

impl Surveyor<'_> {
    pub fn link(&mut self, network: &Network, cell: [i64; 2], side: usize) -> Option<Arc<Works>> {
        let other = [0, 1].map(|axis| cell[axis] + SIDES[side][axis]);
        if side >= 2 {
            return self.link(network, other, side - 2);
        }
        let (key, tiles) = (self.sites.key.named("links").at(cell).with(side as u64), &self.fields.tiles);
        let cached = Key(self.sites.cache_key("link", &network.square(cell))).with(side as u64);
        let make = || {
            let nodes = key.chance(network.links).then(|| [cell, other].map(|cell| self.node(network, cell)));
            let nodes = nodes.as_ref().and_then(|[from, to]| Some([(**from).as_ref()?, (**to).as_ref()?]));
            let works = nodes
                .and_then(|nodes| self.road_between(network, [(cell, side), (other, side + 2)], nodes, key))
                .map(|way| {
                    let mut plan = Plan::default();
                    plan.add_road(way, &self.sites.kinds);
                    Arc::new(plan.finish(key, self.sites))
                });
            let bytes = works.as_ref().map_or(0, |works| works.bytes());
            (works, bytes)
        };
        Option::clone(&tiles.get((cached.0, cell), make))
    }

    fn road_between(
        &mut self,
        network: &Network,
        sides: [([i64; 2], usize); 2],
        nodes: [&Node; 2],
        key: Key,
    ) -> Option<Way> {
        let settings = &self.sites.kinds.roads[network.road].settings;
        let corridor =
            Corridor([0, 1].map(|end| Wedge {
                tip: nodes[end].center,
                border: network.border(sides[end].0, sides[end].1),
            }));
        let gates = [0, 1].map(|end| nodes[end].gates[sides[end].1]);
        let (side, lanes) = (fixed::to_metres(network.side), gates.map(|gate| gate.at + gate.outward * LANE));
        let whole =
            polygon::bounds(corridor.0[0].border.into_iter().chain(nodes.map(|node| node.center)), 0.0);
        let area = whole.intersection(&polygon::bounds(lanes, STRAYING * side))?;

        let placed: Vec<_> =
            self.sites.placed.groups_near(&whole).into_iter().map(|group| self.placed(group)).collect();
        let built: Vec<&Works> = nodes
            .iter()
            .filter_map(|node| node.works.as_deref())
            .chain(placed.iter().map(|of| &**of))
            .collect();
        let is_free = |place: DVec2, margin: f64| {
            corridor.depth(place) > margin && !built.iter().any(|works| works.blocks(place, margin))
        };
        let step = (side / NODES).max(12.0).round();
        let chart = self.chart(area.grown(fixed::from_metres(2.0 * step)), step);
        // A lane between fields can be narrower than the lattice needs, so its sides are only costly.
        let is_by_a_lane = |place: DVec2| {
            let along =
                |gate: &Gate| polygon::distance([gate.at, gate.at + gate.outward * STRAYING * side], place);
            corridor.depth(place) > MARGIN && gates.iter().any(|gate| along(gate) < 1.5 * step)
        };
        let surcharge = |place: DVec2| {
            if lanes.iter().any(|lane| lane.distance(place) < 0.75 * step) || is_free(place, MARGIN) {
                return Some(0.0);
            }
            is_by_a_lane(place).then(|| if is_free(place, settings.width / 2.0 + 3.0) { 6.0 } else { 40.0 })
        };
        let tracts = self.tracts(&chart, surcharge);
        let ends = [(lanes[0], gates[0].outward), (lanes[1], -gates[1].outward)];
        let path = route::search(&chart, &tracts, ends, settings.grade as f32, 0.8 * settings.cut as f32)?;

        let corners = [&[gates[0].at, lanes[0]], &path[1..path.len() - 1], &[lanes[1], gates[1].at]].concat();
        let mut line = polygon::resampled(&corners, STEP);
        // The search may gain height in a spiral, and a road cannot cross itself. A cutting may do in its place.
        while let Some(detour) = first_loop(&line, settings.width) {
            line.drain(detour);
        }
        polygon::smooth(&mut line, 18);
        self.sway(&mut line, &chart, |place| is_free(place, 15.0));
        let (line, half_width) = (polygon::resampled(&line, STEP), settings.width / 2.0);
        let is_leaving =
            |place: DVec2| gates.iter().any(|gate| gate.at.distance(place) < 8.0 + 3.0 * half_width);
        if !line.iter().all(|&place| is_leaving(place) || is_free(place, half_width + 1.0))
            || first_loop(&line, settings.width).is_some()
        {
            return None;
        }
        let earlier: Vec<&Way> = placed.iter().flat_map(|works| &works.plan.ways).collect();
        let joints = Joints { ends: gates.map(|gate| Some(gate.height)), earlier: &earlier, wanted: None };
        let course = Course { key, kind: network.road, half_width, grade: settings.grade, village: None };
        Some(self.lay(course, &line, &joints)).filter(|way| way.is_sound)
    }

    /// Bends a line where the land is open and level, since there the search runs straight along its lattice.
    fn sway(&self, line: &mut [DVec2], chart: &Chart, is_open: impl Fn(DVec2) -> bool) {
        const END: usize = 20;
        const MOST: f64 = 22.0;
        let asides: Vec<DVec2> = (0..line.len())
            .map(|at| {
                (line[(at + 1).min(line.len() - 1)] - line[at.saturating_sub(1)]).perp().normalize_or_zero()
            })
            .collect();
        let room = |at: usize| {
            let sides = [-15.0, 15.0].map(|by| line[at] + asides[at] * by);
            let [left, right] = sides.map(|place| chart.at(place));
            let is_free = (END..line.len().saturating_sub(END)).contains(&at)
                && sides
                    .into_iter()
                    .zip([left, right])
                    .all(|(place, spot)| is_open(place) && self.is_dry(place, spot, 30.0));
            if is_free { (1.0 - (left.height - right.height).abs() / 3.0).max(0.0) } else { 0.0 }
        };
        let rooms: Vec<f64> = (0..line.len()).map(room).collect();
        let least = |at: usize| {
            rooms[at.saturating_sub(10)..(at + 11).min(rooms.len())].iter().copied().fold(1.0, f64::min)
        };
        let mut amounts: Vec<f64> = (0..line.len()).map(least).collect();
        polygon::smooth(&mut amounts, 50);
        let (xs, zs): &(Vec<i64>, Vec<i64>) =
            &line.iter().map(|&place| polygon::to_fixed(place).into()).unzip();
        let (noise, mut shifts) = (
            Noise::new(&NoiseSettings::perlin(150.0, 1), self.sites.key.named("sway"), 2),
            vec![0.0; line.len()],
        );
        noise.fill(self.fields.level, Samples::Points { xs, zs }, Displacement::default(), &mut shifts);
        (0..line.len()).for_each(|at| line[at] += asides[at] * (MOST * amounts[at] * f64::from(shifts[at])));
    }

    /// Roads shun hillsides and river banks. A noise makes them wind over plains. A place with no
    /// `surcharge` is closed.
    fn tracts(&self, chart: &Chart, surcharge: impl Fn(DVec2) -> Option<f64>) -> Plane<Tract> {
        let (nodes, mut whims) = (chart.spots.nodes, vec![0.0; chart.spots.values.len()]);
        let ([xs, zs], lowest) = (&Chart::lines(nodes, chart.step), self.lowest());
        let noise =
            Noise::new(&NoiseSettings::perlin(15.0 * chart.step, 2), self.sites.key.named("whims"), 2);
        noise.fill(self.fields.level, Samples::Grid { xs, zs }, Displacement::default(), &mut whims);
        Plane::from_fn(nodes, |node @ [x, z]| {
            let (spot, place) = (chart.spots.at(node), chart.place(node));
            let is_afloat = spot.lake_shore < 8.0 || spot.height < lowest && spot.shore > 4.0;
            let is_open = !is_afloat && nodes.grown(-2).contains(node) && self.is_on_the_map(place);
            let Some(surcharge) = is_open.then(|| surcharge(place)).flatten() else {
                return Tract { height: 0.0, shore: 0.0, toll: f32::INFINITY };
            };
            let rise = |a: [i64; 2], b: [i64; 2]| {
                (chart.spots.at(a).height - chart.spots.at(b).height) / (2.0 * chart.step)
            };
            let slope =
                DVec2::new(rise([x + 1, z], [x - 1, z]), rise([x, z + 1], [x, z - 1])).length_squared();
            let toll = (1.5 + 3.0 * f64::from(whims[chart.spots.index(node)])).max(0.6)
                + surcharge
                + 3.0 * slope
                + if spot.shore < 18.0 { 2.5 } else { 0.0 };
            let height =
                if spot.shore < 10.0 { spot.height.max(spot.water_level + 1.5) } else { spot.height };
            Tract { height: height as f32, shore: spot.shore as f32, toll: toll as f32 }
        })
    }
}
