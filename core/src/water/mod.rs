//! Erosion, rivers and lakes. It turns the relief into the ground.

mod droplets;
mod erode;
mod features;
mod gullies;
mod lake;
mod landscape;
mod network;
mod river;
mod route;
mod settings;
mod survey;

pub(crate) use features::{Findings, Joint};
pub(crate) use network::Network;
pub(crate) use settings::WaterSettings;

use crate::field::{Binary, Field, Graph, Input, Lattice, Scope, Unary};
use crate::land::Land;
use crate::math::hash::fingerprint;
use crate::noise::{Noise, NoiseSettings};
use crate::settings::{Fault, Located};
use gullies::Gullies;
use landscape::{Landscape, Worn};
use std::sync::Arc;

/// The level where there is no water at all.
pub(crate) const NO_WATER: f32 = -1e6;
/// Up to this many metres from a shore, the ground is the bank alone.
const BANK_WIDTH: f32 = 3.0;

/// The fields that later layers read.
#[derive(Clone, Copy)]
pub(crate) struct Water {
    /// The metres to the shore of any river or lake: negative in the water, and at most [`Input::FAR_FROM_WATER`].
    pub shore: Field,
    /// The same for lakes alone.
    pub lake_shore: Field,
    /// The level of the river or lake that is near.
    pub near_level: Field,
    /// The level of the water over a place, the sea's included, or [`NO_WATER`]. The ground may lie above it.
    pub level: Field,
    /// In m/s along x and z.
    pub flow: [Field; 2],
}

/// What the layer is made from.
pub(crate) struct Sources<'a> {
    pub land: &'a Land,
    pub relief: Field,
    pub precipitation: Field,
    /// The biomes' factor on the gullies' depth.
    pub gullies: Field,
}

/// What the layer makes.
pub(crate) struct Drained {
    pub height: Field,
    pub water: Water,
    pub network: Option<Arc<Network>>,
    /// The side of the widest square whose neighbourhood stays in the cache while it is surveyed, in metres.
    pub widest_survey: f64,
}

pub(crate) fn announce(scope: &mut Scope<'_>) {
    for name in
        ["sediment", "water_distance", "fresh_water_distance", "water_depth", "flow", "flow_x", "flow_z"]
    {
        scope.promise(name, "the finished ground");
    }
}

pub(crate) fn compile(
    settings: Option<&Located<WaterSettings>>,
    from: &Sources<'_>,
    scope: &mut Scope<'_>,
) -> Result<Drained, Fault> {
    let (key, graph) = (scope.seed.named("water"), &mut scope.graph);
    let [zero, far, sea] = [0.0, Input::FAR_FROM_WATER, from.land.sea_level.unwrap_or(NO_WATER)]
        .map(|value| graph.constant(value));
    let water = Water { shore: far, lake_shore: far, near_level: zero, level: sea, flow: [zero; 2] };
    let (mut drained, mut sediment) =
        (Drained { height: from.relief, water, network: None, widest_survey: f64::MAX }, zero);
    if let Some(settings) = settings {
        let lattice = Lattice::new(settings.cell, from.land.size, 128);
        let Sources { relief, precipitation, .. } = *from;
        let erosion = settings.erosion.clone();
        let mut landscape =
            Landscape { relief, precipitation, sea_level: from.land.sea_level, erosion, key, fingerprint: 0 };
        landscape.fingerprint =
            fingerprint(&(&landscape, lattice, [relief, precipitation].map(|of| graph.fingerprint(of))));
        if let Some(erosion) = &settings.erosion {
            drained.widest_survey = lattice.whole_map().map_or(128.0 * settings.cell, |_| f64::MAX);
            let worn =
                Worn::new(&graph.simulate(landscape.clone(), lattice, Worn::CHANNELS, settings.span)?);
            let gullies = Gullies {
                spacing: erosion.gully_spacing,
                octaves: erosion.gully_octaves,
                key: key.named("gullies"),
            };
            (drained.height, sediment) = (eroded(&worn, gullies, from, graph), worn.sediment);
        }
        if settings.rivers_and_lakes {
            let noise = Noise::new(&NoiseSettings::perlin(1.2 * settings.cell, 2), key.named("shores"), 2);
            let fingerprint = fingerprint(&(&settings.value, landscape.fingerprint));
            let network = Arc::new(Network {
                settings: settings.value.clone(),
                lattice,
                landscape,
                noise,
                fingerprint,
            });
            network.check_limits(settings.span)?;
            let of = graph.source(network.clone(), &[], survey::COLUMNS);
            let near_level = graph.binary(Binary::Max, of[2], sea);
            let is_inland = graph.with_constant(Binary::Less, of[0], 0.0);
            let flow = [of[3], of[4]].map(|part| graph.weigh(is_inland, part));
            let water = Water {
                shore: of[0],
                lake_shore: of[1],
                near_level,
                level: graph.select(is_inland, near_level, sea),
                flow,
            };
            drained = Drained {
                widest_survey: drained.widest_survey,
                height: carved(drained.height, &water, settings, sea, graph),
                water,
                network: Some(network),
            };
        }
    }
    drained.water.provide(sediment, from.land.sea_level, scope);
    Ok(drained)
}

fn eroded(worn: &Worn, gullies: Gullies, from: &Sources<'_>, graph: &mut Graph) -> Field {
    /// Of the greatest gullies on the steepest slopes, as a share of their spacing.
    const GULLY_DEPTH: f64 = 0.055;
    let fine = graph.binary(Binary::Subtract, from.relief, worn.smooth_relief);
    let fine = graph.weigh(worn.roughness, fine);

    let steepness = graph.length(worn.gradient);
    let mut depth = graph.ramp(steepness, 0.07, 0.7);
    if let Some(sea_level) = from.land.sea_level {
        let ashore =
            graph.ramp(worn.surface, sea_level, sea_level + (4.0 * GULLY_DEPTH * gullies.spacing) as f32);
        depth = graph.weigh(depth, ashore);
    }
    depth = graph.weigh(depth, from.gullies);
    depth = graph.with_constant(Binary::Multiply, depth, (GULLY_DEPTH * gullies.spacing) as f32);
    let stripes = graph.source(Arc::new(gullies), &worn.gradient, 1)[0];
    let gullies = graph.weigh(depth, stripes);
    graph.sum(&[worn.surface, fine, gullies])
}

/// The ground with beds, banks and valleys.
fn carved(ground: Field, water: &Water, settings: &WaterSettings, sea: Field, graph: &mut Graph) -> Field {
    // Each part nears its limit, and is halfway there at this many metres from the shore.
    let parts = [(Binary::Max, 4.0, settings.bank as f32), (Binary::Min, -40.0, -settings.depth as f32)].map(
        |(side, halfway, limit)| {
            let distance = graph.with_constant(side, water.shore, 0.0);
            let farther = graph.with_constant(Binary::Add, distance, halfway);
            let share = graph.binary(Binary::Divide, distance, farther);
            graph.with_constant(Binary::Multiply, share, limit)
        },
    );
    let profile = graph.sum(&[parts[0], parts[1], water.near_level]);
    let nearness = graph.ramp(water.shore, settings.valley as f32, BANK_WIDTH);
    let pull = graph.weigh(nearness, nearness);
    let change = graph.binary(Binary::Subtract, profile, ground);
    // At a river's mouth, banks would run out into the sea.
    let above_sea = graph.binary(Binary::Subtract, water.near_level, sea);
    let may_rise = graph.ramp(above_sea, 0.0, 0.05);
    let limited = graph.weigh(may_rise, change);
    let change = graph.binary(Binary::Min, change, limited);
    let change = graph.weigh(pull, change);
    graph.sum(&[ground, change])
}

impl Water {
    /// What meshes of the surface read.
    pub fn surface(&self) -> [Field; 2] {
        [self.shore, self.near_level]
    }

    fn provide(&self, sediment: Field, sea_level: Option<f32>, scope: &mut Scope<'_>) {
        let graph = &mut scope.graph;
        let [height, steepness] = [Input::Height, Input::Steepness].map(|input| graph.input(input));
        let depth = graph.binary(Binary::Subtract, self.level, height);
        let depth = graph.with_constant(Binary::Max, depth, 0.0);
        // Scatter traces the sea's shore. For every vertex that would be too slow, so the slope tells how far it is.
        let to_sea = sea_level.map_or(self.shore, |level| {
            let above = graph.with_constant(Binary::Subtract, height, level);
            let slope = graph.with_constant(Binary::Max, steepness, 0.03);
            graph.binary(Binary::Divide, above, slope)
        });
        let (distance, speed) = (self.distance(to_sea, graph), graph.length(self.flow));
        let sediment = graph.unary(Unary::Abs, sediment);
        let to_fresh = graph.with_constant(Binary::Max, self.shore, 0.0);
        scope.provide("fresh_water_distance", to_fresh);
        scope.provide("sediment", sediment);
        scope.provide("water_distance", distance);
        scope.provide("water_depth", depth);
        scope.provide("flow", speed);
        scope.provide("flow_x", self.flow[0]);
        scope.provide("flow_z", self.flow[1]);
    }

    /// `water_distance`, from the distance to the sea.
    pub fn distance(&self, to_sea: Field, graph: &mut Graph) -> Field {
        let nearest = graph.binary(Binary::Min, self.shore, to_sea);
        graph.with_constant(Binary::Max, nearest, 0.0)
    }
}
