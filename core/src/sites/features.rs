//! Roads, buildings and villages as lines and polygons, and the search for a village.

use super::survey::Surveyor;
use super::works::Settlement;
use super::{Sites, Works};
use crate::feature::Feature;
use crate::field::Evaluator;
use crate::math::fixed::{self, Rect};
use crate::math::polygon;
use glam::DVec2;

impl Sites {
    /// Those of one plan that touch an area.
    pub fn features(&self, works: &Works, area: &Rect) -> Vec<Feature> {
        let (mut features, plan) = (Vec::new(), &works.plan);
        for way in &plan.ways {
            let touches = |&at: &usize| {
                polygon::bounds(way.ends(at), way.course.half_width).intersection(area).is_some()
            };
            features.extend(way.stretches_near(area).iter().any(touches).then(|| Feature::Road {
                points: way.stations.iter().map(|of| [of.at.x, of.height, of.at.y]).collect(),
                bridges: way.stations[..way.stations.len() - 1].iter().map(|of| of.is_bridge).collect(),
                width: 2.0 * way.course.half_width as f32,
                name: self.kinds.roads[way.course.kind].name.clone(),
                village: way.course.village.map(|key| key.0),
            }));
        }
        for house in plan
            .houses
            .iter()
            .filter(|house| house.building.footprint.bounds(0.0).intersection(area).is_some())
        {
            let closed = |ring: Vec<DVec2>| ring.iter().chain(&ring[..1]).map(DVec2::to_array).collect();
            features.push(Feature::Building {
                rings: house.building.footprint.placed().into_iter().map(closed).collect(),
                level: house.building.pad as f32,
                storeys: house.building.design.storeys,
                door: house.building.door(&self.kinds.styles[house.style]).0.into(),
                village: house.village.map(|key| key.0),
            });
        }
        for &Settlement { key, center, height, radius, .. } in &plan.villages {
            let village = Feature::Village { id: key.0, center: [center.x, height, center.y], radius };
            features.extend(polygon::bounds([center], radius).intersection(area).map(|_| village));
        }
        features
    }

    /// Parts of an area that can be planned side by side.
    pub fn parts(&self, area: Rect) -> Vec<Rect> {
        let Some(network) = &self.network else { return vec![area] };
        network.cells(&area).tiles(1).filter_map(|cell| network.square(cell).intersection(&area)).collect()
    }

    /// Squares are planned from the nearest outward, until none can hold a nearer village.
    pub fn nearest_village(&self, fields: &Evaluator, place: [i64; 2], radius: f64) -> Option<Settlement> {
        let (mut surveyor, from) = (Surveyor::new(self, fields), polygon::from_fixed(place));
        let around = Rect::around(place, fixed::from_metres(radius) + 1);
        let mut best: (f64, Option<Settlement>) = (radius, None);
        let weigh = |best: &mut (f64, Option<Settlement>), works: &Works| {
            for village in &works.plan.villages {
                if village.center.distance(from) <= best.0 {
                    *best = (village.center.distance(from), Some(village.clone()));
                }
            }
        };
        // The crossing in a village's middle may lie some way from its marker.
        let wider = around.grown(fixed::from_metres(1000.0));
        self.placed.villages_in(&wider).for_each(|(group, _)| weigh(&mut best, &surveyor.placed(group)));
        let Some(network) = &self.network else { return best.1 };
        for (distance, cell) in polygon::squares_outward(place, radius, network.side, network.side / 2) {
            let node = (distance <= best.0).then(|| surveyor.node(network, cell));
            node.iter()
                .filter_map(|node| (**node).as_ref()?.works.as_ref())
                .for_each(|works| weigh(&mut best, works));
        }
        best.1
    }
}
