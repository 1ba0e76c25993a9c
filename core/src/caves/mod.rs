//! Caves: layouts of cells, one of them as a dungeon, and systems of them under the endless world.

mod automaton;
mod connect;
mod dungeon;
mod layout;
mod openness;
mod settings;
mod system;
mod volume;

#[cfg(feature = "internals")]
pub(crate) use automaton::Automaton;
pub(crate) use dungeon::PlacedDungeon;
pub use dungeon::{Dungeon, DungeonCell};
pub(crate) use layout::Layout;
pub(crate) use openness::needed;
pub(crate) use settings::{CaveSettings, DungeonSettings, Output};
pub(crate) use system::System;

use crate::biomes::Biomes;
use crate::field::{Binary, Column, Evaluator, Field, Scope, Source};
use crate::ground::{Built, Ground};
use crate::math::fixed::{self, Rect};
use crate::math::hash::{Key, fingerprint};
use crate::math::{polygon, samples::Samples};
use crate::noise::{Noise, NoiseSettings};
use crate::settings::{Choice, Fault};
use crate::sites::Sites;
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::sync::Arc;

/// `cave_distance` stops at this many metres.
const FAR: f32 = 32.0;
/// The widest that terrain cells may be, since a hole is made of whole ones.
const MAX_SPACING: f64 = 8.0;

pub(crate) struct Caves {
    pub settings: CaveSettings,
    /// The biome within them.
    pub biome: Option<usize>,
    /// Of all that they are made from, apart from markers.
    pub fingerprint: u64,
    key: Key,
    /// Of a square, in fixed point.
    side: i64,
    density: Field,
    layout: DungeonSettings,
    noise: Noise,
    /// The ground with what is built, and without.
    ground: Ground,
    natural: Ground,
    sites: Option<Arc<Sites>>,
}

impl std::fmt::Debug for Caves {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Caves({:016x})", self.fingerprint)
    }
}

/// What the layer is made from.
pub(crate) struct Sources<'a> {
    pub ground: Ground,
    pub natural: Ground,
    pub sites: Option<Arc<Sites>>,
    pub biomes: &'a Biomes,
}

pub(crate) fn announce(scope: &mut Scope<'_>) {
    scope.promise("cave_distance", "the caves");
}

/// Gives the ground with its mouths too.
pub(crate) fn compile(
    settings: Option<&CaveSettings>,
    from: Sources<'_>,
    scope: &mut Scope<'_>,
) -> Result<(Option<Arc<Caves>>, Ground), Fault> {
    let (mut ground, far) = (from.ground, scope.graph.constant(FAR));
    let Some(caves) = settings.map(|settings| Caves::new(settings, from, scope)).transpose()?.map(Arc::new)
    else {
        scope.provide("cave_distance", far);
        return Ok((None, ground));
    };
    let graph = &mut scope.graph;
    let distance = graph.source(caves.clone(), &[], 1)[0];
    let outside = graph.with_constant(Binary::Subtract, distance, caves.outcrop() as f32 - 1.0);
    ground.mouths = Some(graph.with_constant(Binary::Less, distance, caves.hole() as f32));
    let is_near = graph.with_constant(Binary::Less, distance, FAR);
    let firm = graph.select(is_near, outside, far);
    ground.built = Some(match ground.built {
        Some(built) => Built {
            clearance: graph.binary(Binary::Min, built.clearance, outside),
            firm_distance: graph.binary(Binary::Min, built.firm_distance, firm),
            ..built
        },
        None => Built { clearance: outside, road_distance: far, building_distance: far, firm_distance: firm },
    });
    let for_meshes = graph.unless_coarse(distance, far);
    scope.provide("cave_distance", for_meshes);
    Ok((Some(caves), ground))
}

impl Caves {
    fn new(settings: &CaveSettings, from: Sources<'_>, scope: &mut Scope<'_>) -> Result<Self, Fault> {
        let Sources { ground, natural, sites, biomes } = from;
        let (key, density, span) =
            (scope.seed.named("caves"), scope.compile_share(&settings.density)?, settings.spacing.span);
        let names = || biomes.list.iter().map(|biome| biome.name.as_str());
        let biome = (settings.biome.as_ref()).map(|name| {
            names()
                .position(|known| known == name.value)
                .ok_or_else(|| Fault::unknown(name.span, "biome", name, names()))
        });
        let layout = serde_json::json!({
            "grid_size": [settings.grid_size, settings.grid_size], "method": settings.method.word(), "fill": settings.fill, "wavelength": 11,
            "corridors": settings.grid_size / 14, "corridor_length": [6, 14], "corridor_thickness": 1,
            "rooms": settings.rooms, "room_size": [4, 8],
        });
        let read = [ground.height, ground.water.shore, density].map(|field| scope.graph.fingerprint(field));
        let caves = Self {
            settings: settings.clone(),
            biome: biome.transpose()?,
            fingerprint: fingerprint(&(key, settings, read, ground.spacing, ground.extent, ground.sea_level)),
            key,
            side: fixed::from_metres(*settings.spacing),
            density,
            layout: crate::settings::built_in(&layout, span),
            noise: Noise::new(&NoiseSettings::perlin(7.0, 2), key.named("rock"), 3),
            ground,
            natural,
            sites,
        };
        if fixed::to_metres(ground.spacing) > MAX_SPACING {
            return Err(Fault::new(
                span,
                "the terrain is too coarse for the mouths of caves",
                format!("use a `[terrain] spacing` of up to {MAX_SPACING}"),
            ));
        }
        let least = (2.0 * caves.reach() + 50.0).ceil();
        match *settings.spacing >= least {
            true => Ok(caves),
            false => Err(Fault::new(
                span,
                "the squares are too small for their caves",
                format!("use at least {least} m, or a smaller `size`"),
            )),
        }
    }

    /// Nothing of a system lies farther from its mouth, in metres.
    fn reach(&self) -> f64 {
        let side = f64::from(self.settings.grid_size) * system::CELL;
        DVec2::new(side / 2.0, system::APPROACH + side + system::RAMP_REACH).length() + 15.0
    }

    /// All the squares that an area touches.
    pub fn squares_of(&self, area: &Rect) -> Rect {
        let Rect { min, max } = area.tile_span(self.side);
        Rect { min: min.map(|at| at * self.side), max: max.map(|at| at * self.side) }
    }

    pub fn squares(&self, area: &Rect) -> impl Iterator<Item = [i64; 2]> + use<> {
        area.tiles(self.side)
    }

    pub fn system(&self, fields: &Evaluator, square: [i64; 2]) -> Option<Arc<System>> {
        /// Its levels are laid out later, if ever.
        const BYTES: usize = 100 << 10;
        let key = self.sites.as_ref().map_or(self.fingerprint, |sites| {
            sites.version(self.fingerprint, &Rect::tile(square, self.side))
        });
        Option::clone(&fields.tiles.get((key, square), || {
            let system = self.plan(fields, square).map(Arc::new);
            let bytes = if system.is_some() { BYTES } else { 0 };
            (system, bytes)
        }))
    }

    pub fn systems_near(&self, fields: &Evaluator, area: &Rect) -> Vec<Arc<System>> {
        let systems = self.squares(area).filter_map(|square| self.system(fields, square));
        systems.filter(|system| system.bounds.intersection(area).is_some()).collect()
    }

    pub fn nearest(&self, fields: &Evaluator, place: [i64; 2], radius: f64) -> Option<Arc<System>> {
        let mut best = (radius, None);
        for (away, square) in polygon::squares_outward(place, radius, self.side, 0) {
            for system in (away <= best.0).then(|| self.system(fields, square)).into_iter().flatten() {
                let distance = system.mouth.xz().distance(polygon::from_fixed(place));
                best = if distance <= best.0 { (distance, Some(system)) } else { best };
            }
        }
        best.1
    }

    /// The heights of the floors, or of the ceilings, that lie clear of the walls at a place.
    pub fn surfaces(
        &self,
        fields: &Evaluator,
        system: &System,
        place: DVec2,
        are_ceilings: bool,
    ) -> Vec<f32> {
        let mut hollows = Vec::new();
        self.hollows(
            system,
            system.chambers(self, fields.level),
            &system.tunnels_near(place, 0.0),
            place,
            &mut hollows,
        );
        let is_open_air = system.mouth_distance(place) < self.hole();
        hollows.retain(|hollow| hollow.is_roomy() && !is_open_air);
        // A tunnel ends within its level.
        hollows.sort_by(|a, b| a.floor.total_cmp(&b.floor));
        hollows.dedup_by(|a, b| (a.floor - b.floor).abs() < 2.0);
        hollows
            .iter()
            .filter_map(
                |hollow| if are_ceilings { self.ceiling(fields, hollow, place) } else { Some(hollow.floor) },
            )
            .collect()
    }

    /// The floor of the cave that a place is in.
    pub fn floor_under(&self, fields: &Evaluator, place: DVec3) -> Option<f32> {
        let (system, mut hollows) =
            (self.systems_near(fields, &polygon::bounds([place.xz()], 0.0)).pop()?, Vec::new());
        let tunnels = system.tunnels_near(place.xz(), 0.0);
        self.hollows(&system, system.chambers(self, fields.level), &tunnels, place.xz(), &mut hollows);
        let (y, height) = (place.y as f32, self.settings.height as f32);
        hollows
            .iter()
            .find(|hollow| y > hollow.floor - 1.0 && hollow.air(y.max(hollow.floor + 1.0), height, 1.0) > 0.0)
            .map(|hollow| hollow.floor)
    }
}

impl Source for Caves {
    fn inputs(&self) -> Vec<Field> {
        vec![self.ground.height]
    }

    fn work(&self, metres: f64, samples: usize) -> f64 {
        /// A square takes as long as simulating so many nodes.
        const COST: f64 = 2e4;
        let squares = (metres / fixed::to_metres(self.side)).min(samples as f64);
        COST * squares * squares
    }

    /// The distance to the nearest mouth's line.
    fn columns(&self, fields: &Evaluator, samples: Samples<'_>, _: &[&[f32]]) -> Vec<Column> {
        let (area, mouth) = (samples.bounds(), |system: &System| system.mouth_bounds(FAR.into()));
        let is_compact = area.extent().iter().all(|&extent| extent <= self.side);
        if is_compact
            && self
                .systems_near(fields, &area.grown(fixed::at_least(FAR)))
                .iter()
                .all(|system| mouth(system).intersection(&area).is_none())
        {
            return vec![Column::Even(FAR)];
        }
        let (mut xs, mut zs, mut last) =
            (vec![0; samples.len()], vec![0; samples.len()], (Rect::EMPTY, None));
        samples.copy_places(0, &mut xs, &mut zs);
        let distance = |place: [i64; 2]| {
            if !last.0.contains(place) {
                let square = place.map(|at| at.div_euclid(self.side));
                last = (
                    Rect::tile(square, self.side),
                    self.system(fields, square).map(|system| (mouth(&system), system)),
                );
            }
            let near = last.1.as_ref().filter(|(bounds, _)| bounds.contains(place));
            near.map_or(FAR, |(_, system)| {
                (system.mouth_distance(polygon::from_fixed(place)) as f32).min(FAR)
            })
        };
        vec![Column::Each(xs.into_iter().zip(zs).map(|(x, z)| [x, z]).map(distance).collect())]
    }
}
