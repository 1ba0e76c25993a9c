//! Sampling layers by name, for maps, minimaps and game logic.

use super::query::greatest;
use super::{Area, World};
use crate::field::{Field, Input};
use crate::generator::{Generator, Place, Workspace};
use crate::math::{fixed, samples::Samples};
use crate::settings::suggest;
use crate::{Error, Result};

const MAX_PIXELS: usize = 16_385;
/// Several minutes of work.
const MAX_SIMULATED_NODES: f64 = 1e10;
const TILE: usize = 64;

enum Layer {
    Field(Field),
    /// The index of the greatest of these.
    Greatest(Vec<Field>),
}

impl Layer {
    fn fields(&self) -> &[Field] {
        match self {
            Self::Field(field) => std::slice::from_ref(field),
            Self::Greatest(weights) => weights,
        }
    }
}

impl World {
    /// What [`field_values`](Self::field_values) takes: `biome` and `material`, which give the index of the dominant one, and
    /// every name that a field can use, such as `height`, `slope` and `temperature`.
    pub fn field_names(&self) -> Vec<String> {
        let named = &self.generator.named;
        let own = ["biome", "material"].into_iter().filter(|name| !named.contains_key(*name));
        own.map(String::from).chain(named.keys().cloned()).collect()
    }

    /// A field's value, in the recipe's units, at each place in the host's space. It runs on the calling thread.
    pub fn field_values(&self, field: &str, places: &[[f64; 3]]) -> Result<Vec<f32>> {
        let layers = [self.layer(field)?];
        self.query(places, |generator, places, workspace| {
            let (xs, zs) = &Place::unzip(places);
            generator.sample(&layers, Samples::Points { xs, zs }, workspace).swap_remove(0)
        })
    }

    /// Some layers' values at the centres of `pixels` × `pixels` squares over `area`, in the recipe's units.
    /// Columns run along +x and rows along +z. The world's threads do the work. Each item is a band of
    /// whole rows, with an array per layer.
    #[doc(hidden)]
    pub fn map(
        &self,
        layers: &[&str],
        area: Area,
        pixels: usize,
    ) -> Result<impl Iterator<Item = Result<Vec<Vec<f32>>>> + use<'_>> {
        let layers: Vec<Layer> = layers.iter().map(|name| self.layer(name)).collect::<Result<_>>()?;
        area.to_rect()?;
        if !(1..=MAX_PIXELS).contains(&pixels) {
            return Err(Error::argument(format!(
                "a map cannot be {pixels} pixels wide: use 1 to {MAX_PIXELS}"
            )));
        }
        let generator = self.generator();
        generator.check_work(layers.iter().flat_map(Layer::fields).copied(), area.size, pixels, 1.0)?;
        Ok(self.pool.map((0..pixels).step_by(TILE), move |top, workspace| {
            let [xs, zs] = area.center.map(|center| {
                let centre = |pixel: usize| center + ((pixel as f64 + 0.5) / pixels as f64 - 0.5) * area.size;
                (0..pixels).map(|pixel| fixed::from_metres(centre(pixel))).collect::<Vec<i64>>()
            });
            let zs = &zs[top..pixels.min(top + TILE)];
            let mut bands = vec![vec![0.0; pixels * zs.len()]; layers.len()];
            for (tile, xs) in xs.chunks(TILE).enumerate() {
                for (band, values) in
                    bands.iter_mut().zip(generator.sample(&layers, Samples::Grid { xs, zs }, workspace))
                {
                    for (row, values) in band.chunks_mut(pixels).zip(values.chunks(xs.len())) {
                        row[tile * TILE..][..xs.len()].copy_from_slice(values);
                    }
                }
            }
            bands
        }))
    }

    /// Some layers' values wherever one of `xs` meets one of `zs`, which are in the world's own metres. It gives
    /// an array per layer, with a row for each of `zs`. The world's threads do the work.
    #[doc(hidden)]
    pub fn grid(&self, layers: &[&str], xs: &[f64], zs: &[f64]) -> Result<Vec<Vec<f32>>> {
        let layers: Vec<Layer> = layers.iter().map(|name| self.layer(name)).collect::<Result<_>>()?;
        if xs.len().max(zs.len()) > MAX_PIXELS
            || !xs.iter().chain(zs).all(|at| at.abs() <= fixed::WORLD_LIMIT)
        {
            let fix = format!("use up to {MAX_PIXELS} places a side, within 2e9 m of the origin");
            return Err(Error::argument(format!("the grid is too large or too far out: {fix}")));
        }
        let (width, height, generator) = (xs.len(), zs.len(), self.generator());
        let mut grids = vec![vec![0.0; width * height]; layers.len()];
        let [xs, zs] =
            [xs, zs].map(|line| line.iter().copied().map(fixed::from_metres).collect::<Vec<i64>>());
        let corners =
            (0..height).step_by(TILE).flat_map(|top| (0..width).step_by(TILE).map(move |left| (left, top)));
        let tiles = self.pool.map(corners, move |(left, top), workspace| {
            let (xs, zs) = (&xs[left..width.min(left + TILE)], &zs[top..height.min(top + TILE)]);
            (top * width + left, xs.len(), generator.sample(&layers, Samples::Grid { xs, zs }, workspace))
        });
        for tile in tiles {
            let (start, columns, arrays) = tile?;
            for (grid, values) in grids.iter_mut().zip(arrays) {
                for (row, values) in grid[start..].chunks_mut(width).zip(values.chunks(columns)) {
                    row[..columns].copy_from_slice(values);
                }
            }
        }
        Ok(grids)
    }

    fn layer(&self, name: &str) -> Result<Layer> {
        match (self.generator.named.get(name), name) {
            (Some(&field), _) => Ok(Layer::Field(field)),
            (None, "biome") => Ok(Layer::Greatest(self.generator.biomes.dominance.clone())),
            (None, "material") => Ok(Layer::Greatest(self.generator.terrain.materials.weights.clone())),
            _ => {
                let fix = suggest(name, self.field_names().iter().map(String::as_str));
                Err(Error::argument(format!("unknown field `{name}`: {fix}")))
            }
        }
    }
}

impl Generator {
    /// However few the pixels are, each needs the whole of the simulated tiles that it lies in.
    pub(super) fn check_work(
        &self,
        fields: impl Iterator<Item = Field> + Clone,
        size: f64,
        pixels: usize,
        cost: f64,
    ) -> Result<()> {
        let graph = &self.fields.graph;
        let ground =
            fields.clone().any(|field| graph.reads_ground(field)).then_some(self.terrain.ground.height);
        if cost * graph.work(fields.chain(ground), size, pixels) <= MAX_SIMULATED_NODES {
            return Ok(());
        }
        let fix = "use a smaller size, or raise the recipe's `cell`, `blend` and `spacing` settings";
        Err(Error::argument(format!("simulating the world over {size} m would take too long: {fix}")))
    }

    /// An array per layer. The samples must fit one block.
    fn sample(&self, layers: &[Layer], samples: Samples<'_>, workspace: &mut Workspace) -> Vec<Vec<f32>> {
        let needs_ground =
            layers.iter().flat_map(Layer::fields).any(|&field| self.fields.graph.reads_ground(field));
        let reads =
            |input| layers.iter().flat_map(Layer::fields).any(|&field| self.fields.graph.reads(field, input));
        let shape = needs_ground.then(|| {
            let ground = &self.terrain.ground;
            let mut shape = ground.shape(&self.fields, samples, &mut workspace.fields);
            if reads(Input::SunExposure) {
                let exposures = shape.facets.iter().map(|facet| ground.sun_exposure(facet.normal()));
                shape.inputs.push((Input::SunExposure, exposures.collect()));
            }
            if reads(Input::WaterDistance) {
                let distances =
                    ground.water_distances(&self.fields, samples, &shape.facets, &mut workspace.fields);
                shape.inputs.push((Input::WaterDistance, distances));
            }
            shape
        });
        let mut block = self.fields.block(samples, &mut workspace.fields);
        shape.iter().for_each(|shape| shape.supply(0..samples.len(), &mut block));
        let values = |layer: &Layer| {
            let held: Vec<_> = layer.fields().iter().map(|&field| block.evaluate(field)).collect();
            let (mut out, mut here) = (vec![0.0; samples.len()], vec![0.0; held.len()]);
            if let Layer::Field(_) = layer {
                block.read(held[0]).copy_to(&mut out);
                return out;
            }
            for (sample, index) in out.iter_mut().enumerate() {
                here.iter_mut().zip(&held).for_each(|(weight, &held)| *weight = block.read(held).at(sample));
                *index = greatest(&here) as f32;
            }
            out
        };
        layers.iter().map(values).collect()
    }
}
