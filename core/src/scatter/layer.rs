//! Layers: the stages of a rule that are streamed together, in tiles of one size.

use super::Scatter;
use super::stage::Stage;
use crate::field::Graph;
use crate::markers::{MarkerRole, Region};
use crate::math::fixed::{self, Rect};
use crate::math::hash::{Key, fingerprint};
use std::sync::Arc;

/// About how many points a tile's job handles at most, unless the recipe sets the tile's size.
const TILE_POINTS: f64 = 6000.0;
/// The most tiles from an observer to the end of a range.
const MAX_RANGE_TILES: f64 = 32.0;
/// Tiles of far instances are up to 2 to this power times as wide as near ones.
const MAX_LEVEL: u32 = 4;

pub(crate) struct Layer {
    /// The same under every seed, so that a new seed swaps its tiles one for one.
    pub name: Key,
    pub(super) stages: Vec<usize>,
    pub is_detail: bool,
    /// Whether it has an asset with a collider.
    pub is_solid: bool,
    /// In metres.
    pub range: f64,
    near_range: Option<f64>,
    /// The fixed-point side of its tiles at level 0.
    pub tile_size: i64,
    /// Of all that it is made from, apart from the ground and the markers.
    fingerprint: u64,
    /// The markers that can change it, each with a fingerprint of what it brings about.
    markers: Vec<(Arc<Region>, u64)>,
    reads_paints: bool,
    /// How far from a tile a marker can be and still change it, in fixed point.
    pub reach: i64,
    /// The same for an edit of the ground.
    pub foot_reach: i64,
}

impl Layer {
    /// Tiles of a level are used from this many metres on. Those of level 0 have the full meshes.
    pub fn start_of(&self, level: u32) -> f64 {
        self.near_range.filter(|_| level > 0).map_or(0.0, |near| near * f64::from(1 << (level - 1)))
    }

    pub fn top_level(&self) -> u32 {
        (1..=MAX_LEVEL)
            .take_while(|&level| self.near_range.is_some() && self.start_of(level) < self.range)
            .last()
            .unwrap_or(0)
    }

    /// Of all that its instances in `area` are made from, given the ground's.
    pub fn version(&self, ground: u64, graph: &Graph, area: &Rect) -> u64 {
        let area = area.grown(self.reach);
        let near = self.markers.iter().filter(|(region, _)| region.touches(&area));
        let version = near.fold(Key(ground).with(self.fingerprint), |key, &(_, own)| key.with(own)).0;
        if self.reads_paints { graph.paints.version(version, &area) } else { version }
    }
}

impl Scatter {
    /// `holes_read_paints` tells whether painted biomes change the ground that all instances stand on.
    pub(super) fn add_layers(&mut self, graph: &Graph, holes_read_paints: bool) {
        let fingerprints: Vec<u64> = self.stages.iter().map(|stage| self.fingerprint(stage, graph)).collect();
        let kind = |stage: &Stage| {
            (stage.rule, stage.is_detail, stage.range.to_bits(), stage.near_range.map(f64::to_bits))
        };
        let mut drawn: Vec<usize> = (0..self.stages.len())
            .filter(|&stage| self.drawn(&self.stages[stage]).next().is_some())
            .collect();
        drawn.sort_by_key(|&stage| kind(&self.stages[stage]));
        let groups = drawn.chunk_by(|&a, &b| kind(&self.stages[a]) == kind(&self.stages[b]));
        let foot_reaches = self.foot_reaches();
        self.layers = groups.map(|stages| self.layer(stages, &fingerprints, &foot_reaches, graph)).collect();
        self.layers.iter_mut().for_each(|layer| layer.reads_paints |= holes_read_paints);
    }

    /// For each stage, how far its parts can be from where they, or what carries them, stand on the ground.
    fn foot_reaches(&self) -> Vec<i64> {
        let mut reaches: Vec<i64> = Vec::new();
        for stage in &self.stages {
            let carriers = stage.family.iter().flat_map(|family| &family.stages).chain(&stage.links.hosts);
            reaches.push(
                carriers.map(|&carrier| reaches[carrier]).max().unwrap_or(0) + stage.spread + stage.reach,
            );
        }
        reaches
    }

    /// The assets that a host gets from a stage.
    pub(super) fn drawn<'a>(&'a self, stage: &'a Stage) -> impl Iterator<Item = usize> + 'a {
        stage.assets().flat_map(move |whole| {
            self.assets[whole]
                .form
                .parts
                .iter()
                .map(|&(part, _)| part)
                .filter(move |&part| self.is_drawn(whole, part))
        })
    }

    pub(super) fn is_drawn(&self, whole: usize, part: usize) -> bool {
        !self.has_isolated || self.assets[whole].settings.isolate || self.assets[part].settings.isolate
    }

    fn fingerprint(&self, stage: &Stage, graph: &Graph) -> u64 {
        let rule = &self.rules[stage.rule];
        let fields: Vec<u64> = stage.links.fields.iter().map(|&field| graph.fingerprint(field)).collect();
        let lists: Vec<_> = stage.lists.iter().map(|list| (&list.biomes, &list.transform)).collect();
        let assets: Vec<u64> = stage.assets().map(|asset| self.assets[asset].fingerprint).collect();
        let rate = stage.family.as_ref().map(|family| family.rate);
        let biomes: Vec<Key> = self.biomes.iter().map(|&(key, _)| key).collect();
        fingerprint(&(
            &stage.name,
            rule.key,
            &rule.settings,
            (&rule.biomes, biomes),
            fields,
            lists,
            assets,
            rate,
            self.has_isolated,
        ))
    }

    fn layer(&self, stages: &[usize], fingerprints: &[u64], foot_reaches: &[i64], graph: &Graph) -> Layer {
        let (first, paddings) = (&self.stages[stages[0]], self.paddings(stages.iter().copied()));
        let needed = || {
            paddings
                .iter()
                .zip(0..)
                .filter_map(|(padding, index)| Some((index, &self.stages[index], (*padding)?)))
        };
        // What only markers bring about must stay out of the layer's own fingerprint, or one new marker would
        // rebuild the whole world.
        let fold = |keep: &dyn Fn(&Stage) -> bool| {
            needed()
                .filter(|(_, stage, _)| keep(stage))
                .fold(Key(0), |key, (index, ..)| key.with(fingerprints[index]))
        };
        let mut markers = Vec::new();
        for (_, stage, _) in needed().filter(|(_, stage, _)| stage.family.is_none()) {
            let rule = &self.rules[stage.rule];
            let effect = fold(&|other| rule.role != MarkerRole::Scatter && other.rule == stage.rule);
            markers.extend(
                rule.sources
                    .iter()
                    .chain(&rule.exclusions)
                    .map(|of| (of.clone(), effect.with(of.fingerprint).0)),
            );
        }
        markers.sort_by_key(|&(_, effect)| effect);
        markers.dedup_by_key(|&mut (_, effect)| effect);
        let mut layer = Layer {
            name: Key(0).named(&first.name),
            stages: stages.to_vec(),
            is_detail: first.is_detail,
            is_solid: stages
                .iter()
                .flat_map(|&stage| self.drawn(&self.stages[stage]))
                .any(|asset| self.assets[asset].collider().is_some()),
            range: first.range,
            near_range: first.near_range,
            tile_size: self.tile_size(first, &paddings),
            fingerprint: fold(&|stage| self.rules[stage.rule].role == MarkerRole::Scatter)
                .with(stages.len() as u64)
                .0,
            markers,
            reads_paints: needed()
                .flat_map(|(_, stage, _)| &stage.links.fields)
                .any(|&field| graph.reads_paints(field)),
            reach: needed()
                .map(|(_, stage, padding)| padding + stage.links.margin() + stage.spread + stage.reach)
                .max()
                .unwrap_or(0),
            foot_reach: stages.iter().map(|&stage| foot_reaches[stage]).max().unwrap_or(0),
        };
        layer.tile_size =
            layer.tile_size.max(fixed::from_metres(layer.range / MAX_RANGE_TILES) >> layer.top_level());
        layer
    }

    /// A power of two that is small beside the range and holds few enough points. Markers have no say in it.
    fn tile_size(&self, stage: &Stage, paddings: &[Option<i64>]) -> i64 {
        if let Some(size) = &self.rules[stage.rule]
            .settings
            .tile_size
            .as_ref()
            .filter(|_| stage.range == *self.rules[stage.rule].settings.range)
        {
            return fixed::from_metres(size.value);
        }
        let needed = self.stages.iter().zip(paddings).filter(|(_, padding)| padding.is_some());
        let per_square_metre: f64 = needed
            .map(|(stage, _)| {
                self.points(stage.rule, 1.0, false) * stage.work.max(stage.count * stage.parts).max(1.0)
            })
            .sum();
        let by_range = (stage.near_range.unwrap_or(stage.range) / 1.5).max(16.0);
        1 << fixed::from_metres(by_range.min((TILE_POINTS / per_square_metre).sqrt()).clamp(1.0, 2048.0))
            .ilog2()
    }
}
