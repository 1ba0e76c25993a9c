//! Listing what an area has in it.

use super::{Area, World, check_radius};
use crate::water::Findings;
use crate::{Feature, Result};
use glam::DVec3;
use std::collections::BTreeMap;

/// A village, in the host's space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Village {
    /// The same in every run and on every machine.
    pub id: u64,
    /// The crossing in its middle.
    pub center: [f64; 3],
    /// About how far its streets reach, in metres.
    pub radius: f64,
}

impl World {
    /// The rivers, lakes, roads, buildings, villages and caves that touch an area. A river that leaves the area is cut off a
    /// little beyond it. The world's threads do the work.
    pub fn features(&self, area: Area) -> Result<Vec<Feature>> {
        let (rect, generator, mut features) = (area.to_rect()?, self.generator(), Vec::new());
        // Outlines cost about ten times as much as a map does.
        let ground = generator.terrain.ground;
        generator.check_work(
            [ground.height].into_iter().chain(ground.mouths),
            area.size,
            usize::MAX,
            10.0,
        )?;
        if let Some(network) = generator.terrain.network.clone() {
            let (mut findings, generator) = (Findings::default(), generator.clone());
            for found in
                self.pool.map(network.tiles(rect), move |tile, _| network.find(&generator.fields, tile, rect))
            {
                findings.add(found?);
            }
            features = findings.features(rect);
        }
        if let Some(sites) = generator.structures.sites.clone() {
            let (mut by_plan, generator) = (BTreeMap::new(), generator.clone());
            let lists = self.pool.map(sites.parts(rect).into_iter(), move |part, _| {
                let near = sites.works_near(&generator.fields, &part);
                near.iter().map(|works| (works.key, sites.features(works, &rect))).collect::<Vec<_>>()
            });
            for list in lists {
                by_plan.extend(list?);
            }
            features.extend(by_plan.into_values().flatten());
        }
        if let Some(caves) = generator.structures.caves.clone() {
            let listed = self.pool.map(caves.squares(&rect), move |square, _| {
                let (level, plain) = (generator.fields.level, |places: Vec<DVec3>| {
                    places.iter().map(DVec3::to_array).collect()
                });
                let system = caves
                    .system(&generator.fields, square)
                    .filter(|system| system.bounds.intersection(&rect).is_some())?;
                Some(Feature::Cave {
                    id: system.key.0,
                    points: plain(system.route(&caves, level)),
                    loot: plain(system.loot(&caves, level)),
                })
            });
            for cave in listed {
                features.extend(cave?);
            }
        }
        Ok(features)
    }

    /// The village whose middle is nearest to a place in the host's space, within `radius` metres and 48 of the
    /// recipe's squares. It runs on the calling thread.
    pub fn nearest_village(&self, place: [f64; 3], radius: f64) -> Result<Option<Village>> {
        check_radius(radius)?;
        let generator = &self.generator;
        self.on_this_thread(|_| {
            let place = generator.place(place)?.units;
            let found = generator
                .structures
                .sites
                .as_ref()
                .and_then(|sites| sites.nearest_village(&generator.fields, place, radius));
            Ok(found.map(|village| Village {
                id: village.key.0,
                center: generator.output.space.to_host([village.center.x, village.height, village.center.y]),
                radius: village.radius,
            }))
        })?
    }
}
