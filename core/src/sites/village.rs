//! A village: lots along its streets, and fields around them.

use super::kinds::VillageKind;
use super::network::Wedge;
use super::streets::{Crossing, Layout, direction};
use super::survey::Surveyor;
use super::way::{STEP, Way};
use super::works::{CropField, Gate, Mark, Outline, Plan, Plot, Settlement, Use};
use crate::math::{hash::Key, polygon};
use glam::DVec2;

/// How far beyond its radius a village's fields reach, in metres.
const OUTSKIRTS: f64 = 125.0;
/// The metres between the spots that lots are judged by.
const CHART_STEP: f64 = 8.0;
/// Lots keep off this much of the way out of each gate.
pub(super) const LANE: f64 = 30.0;

/// The ground that is taken.
struct Claims<'a> {
    ways: Vec<&'a Way>,
    plots: Vec<Plot>,
}

impl Claims<'_> {
    fn allow(&self, plot: &Plot, gap: f64) -> bool {
        let area = polygon::bounds(plot.corners(), gap);
        let is_clear_of = |way: &&Way| {
            let room = way.course.half_width + gap;
            let mut stretches = way.index.near(&area).map(|at| way.ends(at));
            stretches.all(|[from, to]| {
                [from, from.midpoint(to), to].iter().all(|&place| plot.distance(place) > room)
            })
        };
        self.plots.iter().rev().all(|other| plot.is_clear_of(other, gap))
            && self.ways.iter().filter(|way| way.bounds.intersection(&area).is_some()).all(is_clear_of)
    }
}

impl VillageKind {
    /// Nothing of such a village lies farther from its middle.
    pub(super) fn reach(&self) -> f64 {
        f64::from(self.settings.radius.1).max(1.4 * self.settings.block)
            + OUTSKIRTS.max(0.9 * self.settings.block + 70.0)
    }
}

impl Surveyor<'_> {
    /// Adds a village to a plan, clear of what is there. It gets a gate toward each of `borders`.
    pub fn village(
        &mut self,
        key: Key,
        kind_index: usize,
        center: DVec2,
        borders: &[[DVec2; 2]],
        plan: &mut Plan,
    ) {
        let kind = &self.sites.kinds.villages[kind_index];
        let layout = Layout {
            key,
            kind,
            center,
            radius: kind.settings.radius.at(key.named("radius").unit()).into(),
            axis: direction(key.named("axis").between(0.0, std::f64::consts::TAU)),
            chart: self.chart(
                polygon::bounds([center], kind.reach()),
                (kind.reach() / 80.0).max(CHART_STEP).round(),
            ),
        };
        let (streets, crossings) = self.streets(&layout, &plan.ways.iter().collect::<Vec<_>>());
        if streets.is_empty() {
            return;
        }
        let gates: Vec<Gate> =
            borders.iter().map(|&border| self.gate(&layout, &streets, &crossings, border)).collect();
        // The way out is narrow at the gate, and then leaves the search some room.
        let lanes = [(0.0, LANE, 7.0), (LANE - 8.0, LANE + 70.0, 20.0), (LANE + 40.0, kind.reach(), 26.0)]
            .map(|(start, end, half_width)| {
                let half = DVec2::new((end - start) / 2.0, half_width);
                gates.iter().map(move |gate| Plot {
                    center: gate.at + gate.outward * (start + half.x),
                    across: gate.outward,
                    half,
                })
            });
        let earlier = std::mem::take(&mut plan.ways);
        let mut claims = Claims { ways: earlier.iter().chain(&streets).collect(), plots: taken_plots(plan) };

        claims.plots.extend(lanes.into_iter().flatten());
        streets.iter().for_each(|street| {
            [-1.0, 1.0]
                .into_iter()
                .for_each(|side| self.line_with_lots(&layout, street, side, &mut claims, plan))
        });

        self.add_fields(&layout, kind_index, &mut claims, plan);
        plan.ways = earlier.into_iter().chain(streets).collect();
        plan.villages.push(Settlement {
            key,
            center: crossings[0].at,
            height: crossings[0].height,
            radius: layout.radius,
            gates,
        });
    }

    /// The crossing, or else the place on a street, from which the way toward a border is the most free: of streets,
    /// water, slopes and other roads.
    fn gate(&self, layout: &Layout<'_>, streets: &[Way], crossings: &[Crossing], border: [DVec2; 2]) -> Gate {
        let wedge = Wedge { tip: crossings[0].at, border };
        let headings = [0.0, -0.6, 0.6].map(|turn| wedge.axis().rotate(direction(turn)));
        let on_streets =
            streets.iter().flat_map(|street| street.stations.iter().step_by(3)).filter(|of| !of.is_bridge);
        let places = crossings
            .iter()
            .map(|of| (of.at, of.height, 0.0))
            .chain(on_streets.map(|of| (of.at, of.height, 500.0)));
        let gates = places.flat_map(|(at, height, handicap)| {
            headings.map(|outward| (Gate { at, height, outward }, handicap))
        });
        let merit = |gate: &Gate| {
            let [near, end, far] = [12.0, LANE, LANE + 35.0].map(|along| gate.at + gate.outward * along);
            let is_by_a_street =
                |at: DVec2, room: f64| streets.iter().any(|street| street.nearest(at, room).is_some());
            let is_free = wedge.depth(near) > 6.0
                && wedge.depth(end) > 12.0
                && self.is_dry(end, layout.chart.at(end), 8.0)
                && ![(near, 6.0), (end, 14.0), (far, 14.0)]
                    .into_iter()
                    .any(|(at, room)| is_by_a_street(at, room));
            let climb = (layout.chart.at(end).height - gate.height).abs();
            let worth = (end - wedge.tip).dot(wedge.axis()) + wedge.depth(far).min(50.0)
                - 25.0 * (climb - 1.5).max(0.0);
            if is_free { worth } else { worth - 1e4 }
        };
        gates
            .map(|(gate, handicap)| (merit(&gate) - handicap, gate))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .expect("streets have ends")
            .1
    }

    fn line_with_lots(
        &self,
        layout: &Layout<'_>,
        street: &Way,
        side: f64,
        claims: &mut Claims<'_>,
        plan: &mut Plan,
    ) {
        const LEAST_DEPTH: f64 = 14.0;
        let (settings, mut start) = (&layout.kind.settings, street.course.half_width + 1.0);
        loop {
            let key = street.course.key.named("lots").at([side as i64, start as i64]);
            let [width, depth] = [(settings.lot_width, 0), (settings.lot_depth, 1)]
                .map(|(range, draw)| f64::from(range.at(key.with(draw).unit())));
            if start + 0.6 * width > street.length() {
                return;
            }
            let (front, heading) = street.at(start + width / 2.0);
            let lot = |depth: f64| {
                let center =
                    front.at + heading.perp() * side * (street.course.half_width + 1.3 + depth / 2.0);
                Plot { center, across: heading * side, half: DVec2::new(width, depth) / 2.0 }
            };
            let is_dry =
                |plot: &Plot| plot.corners().into_iter().all(|at| self.is_dry(at, layout.chart.at(at), 4.0));
            let mut fitting = [depth, depth.midpoint(LEAST_DEPTH), LEAST_DEPTH].into_iter().map(lot);
            let Some(lot) = fitting.find(|lot| !front.is_bridge && is_dry(lot) && claims.allow(lot, 0.6))
            else {
                start += STEP * 0.75;
                continue;
            };
            start += width + 1.5;
            let outskirts = (lot.center.distance(layout.center) / layout.radius - 0.5).max(0.0);
            if !key.named("used").chance(settings.lots * (1.0 - 0.6 * outskirts)) {
                continue;
            }
            let is_first = plan.marks.is_empty();
            let is_green = key.named("green").chance(settings.greens) || is_first && settings.greens > 0.0;
            if is_green || self.add_homestead(layout, key, (street, front), &lot, plan).is_some() {
                let purpose = if is_green { Use::Green } else { Use::Garden };
                plan.marks.push(Mark { outline: Outline::Plot(lot), purpose, material: None, heights: None });
                claims.plots.push(lot);
            }
        }
    }

    /// Strips of uneven width, cut to uneven lengths.
    fn add_fields(&self, layout: &Layout<'_>, kind: usize, claims: &mut Claims<'_>, plan: &mut Plan) {
        const BALK: f64 = 4.0;
        const STEEPEST: f64 = 0.24;
        let (VillageKind { settings, crops, fence, .. }, key) = (layout.kind, layout.key.named("fields"));
        let (reach, across) =
            (layout.radius + OUTSKIRTS, layout.axis.rotate(direction(key.between(-0.25, 0.25))));
        let cuts = |key: Key, low: f64, high: f64| {
            let next =
                move |&[_, end]: &[f64; 2]| Some([end, end + key.with(end.to_bits()).between(low, high)]);
            std::iter::successors(Some([0.0, -reach - key.between(0.0, low)]), next)
                .skip(1)
                .take_while(move |span| span[1] < reach)
        };
        for (strip, xs) in (0..).zip(cuts(key, 24.0, 48.0)) {
            for (part, ys) in (0..).zip(cuts(key.with(strip as u64), 36.0, 80.0)) {
                let (low, high, key) =
                    (DVec2::new(xs[0], ys[0]), DVec2::new(xs[1], ys[1]), key.at([strip, part]));
                let plot = Plot {
                    center: layout.center + across.rotate(low.midpoint(high)),
                    across,
                    half: (high - low - BALK) / 2.0,
                };
                let grid = (0..25).map(|at| {
                    plot.place(plot.half * (DVec2::new((at % 5).into(), (at / 5).into()) / 2.0 - 1.0))
                });
                let middle = layout.chart.at(plot.center).height;
                let suits = |at: DVec2| {
                    let spot = layout.chart.at(at);
                    at.distance(layout.center) < reach
                        && self.is_dry(at, spot, 12.0)
                        && (spot.height - middle).abs() <= STEEPEST * at.distance(plot.center) + 0.5
                };
                if !crops.is_empty()
                    && key.chance(settings.farmland)
                    && grid.into_iter().all(suits)
                    && claims.allow(&plot, 3.0)
                {
                    let crop = key.named("crop").pick(crops.iter().map(|crop| crop.settings.weight));
                    plan.fields.push(CropField { key, plot, crop: [kind, crop] });
                    if key.named("fence").chance(settings.fenced / 3.0) {
                        let [a, b, c, d] = Plot { half: plot.half + 0.8, ..plot }.corners();
                        plan.add_fence(
                            key.named("fence"),
                            *fence,
                            &[a + across * 4.0, b, c, d, a],
                            &self.sites.kinds,
                        );
                    }
                }
            }
        }
    }
}

/// What earlier markers have put in a plan.
fn taken_plots(plan: &Plan) -> Vec<Plot> {
    let houses = plan.houses.iter().map(|house| {
        let bounds = house.building.footprint.bounds(2.0);
        let [low, high] = [bounds.min, bounds.max].map(polygon::from_fixed);
        Plot { center: low.midpoint(high), across: DVec2::X, half: (high - low) / 2.0 }
    });
    let lots = plan
        .marks
        .iter()
        .filter_map(|mark| if let Outline::Plot(plot) = mark.outline { Some(plot) } else { None });
    houses.chain(lots).chain(plan.fields.iter().map(|field| field.plot)).collect()
}
