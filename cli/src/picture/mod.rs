//! Pictures of a world from above, with a legend.

mod canvas;
mod colors;
mod legend;
mod shaded;
mod wind;

use crate::progress;
use anyhow::{Result, ensure};
pub use canvas::Canvas;
use colors::{Ramp, Rgb};
use legend::Legend;
use worldloom_core::{Area, World};

/// The layer that shows the world in its own colours.
pub const SHADED: &str = "shaded";
const MAX_PIXELS: usize = 8192;

const WIND: &str = "wind";

/// Whether a layer is only drawn, and has no numbers. A recipe's own field of that name comes first.
pub fn is_picture(world: &World, layer: &str) -> bool {
    [SHADED, WIND].contains(&layer) && !world.field_names().iter().any(|name| name == layer)
}

pub fn draw(world: &World, area: Area, layer: &str, pixels: usize) -> Result<Canvas> {
    ensure!(
        pixels <= MAX_PIXELS,
        "a picture cannot be {pixels} pixels wide: use up to {MAX_PIXELS}, or write a .tif"
    );
    let view = View { world, area, pixels };
    let (mut map, legend) = match (is_picture(world, layer), layer) {
        (true, WIND) => wind::draw(&view)?,
        (true, _) => shaded::draw(&view)?,
        (false, _) => view.layer(layer)?,
    };
    view.blank_off_the_map(&mut map);
    Ok(legend.attach(&map, layer, area))
}

struct View<'a> {
    world: &'a World,
    area: Area,
    pixels: usize,
}

impl View<'_> {
    fn metres_per_pixel(&self) -> f64 {
        self.area.size / self.pixels as f64
    }

    fn pixel(&self, place: [f64; 2]) -> [f32; 2] {
        [0, 1].map(|axis| {
            ((place[axis] - self.area.center[axis] + self.area.size / 2.0) / self.metres_per_pixel()) as f32
        })
    }

    /// Visits the bands of some layers, behind a progress bar.
    fn bands(&self, layers: &[&str], mut visit: impl FnMut(Vec<Vec<f32>>)) -> Result<()> {
        let bar = progress::bar("map", self.pixels);
        for band in self.world.map(layers, self.area, self.pixels)? {
            let band = band?;
            bar.inc((band[0].len() / self.pixels) as u64);
            visit(band);
        }
        Ok(())
    }

    fn layer(&self, layer: &str) -> Result<(Canvas, Legend)> {
        let (mut values, mut heights) = (Vec::new(), Vec::new());
        self.bands(&[layer, "height"], |band| {
            values.extend(&band[0]);
            heights.extend(&band[1]);
        })?;
        let classes: Vec<(String, Rgb)> = match layer {
            "biome" => self.world.biomes().iter().map(|biome| (biome.name.clone(), biome.color)).collect(),
            "material" => {
                self.world.materials().iter().map(|layer| (layer.name.clone(), layer.color)).collect()
            }
            _ => Vec::new(),
        };
        let ramp = Ramp::for_layer(layer, &values);
        let sea_level = self.world.sea_level().unwrap_or(f32::MIN);
        let mut map =
            Canvas::from_fn(self.pixels, self.pixels, |index| match classes.get(values[index] as usize) {
                Some(&(_, color)) if heights[index] < sea_level => {
                    colors::mix(color, shaded::DEEP_WATER, 0.75)
                }
                Some(&(_, color)) => colors::dim(color, self.light(&heights, index)),
                None if layer == "height" => {
                    colors::dim(ramp.color(values[index]), self.light(&heights, index))
                }
                None => ramp.color(values[index]),
            });
        if classes.is_empty() {
            self.outline_coast(&heights, &mut map);
        }
        Ok((map, if classes.is_empty() { Legend::Ramp(ramp) } else { Legend::Classes(classes) }))
    }

    fn outline_coast(&self, heights: &[f32], map: &mut Canvas) {
        let Some(sea_level) = self.world.sea_level() else { return };
        for (index, &height) in heights.iter().enumerate() {
            let (column, row) = (index % self.pixels, index / self.pixels);
            let before = [index - usize::from(column > 0), index - usize::from(row > 0) * self.pixels];
            if before.iter().any(|&other| (heights[other] < sea_level) != (height < sea_level)) {
                map.rectangle([column, row], [1, 1], colors::dim(map.at(index), 0.55));
            }
        }
    }

    /// The brightness of a pixel under a sun in the upper left. Level ground has 1.
    fn light(&self, heights: &[f32], index: usize) -> f32 {
        let gradient = |at: usize, stride: usize| {
            let (before, after) = (usize::from(at > 0), usize::from(at + 1 < self.pixels));
            let run = (before + after).max(1) as f32 * self.metres_per_pixel() as f32;
            (heights[index + after * stride] - heights[index - before * stride]) / run
        };
        let (x, z) = (gradient(index % self.pixels, 1), gradient(index / self.pixels, self.pixels));
        let sun = (1.0 + 0.95 * x + 0.7 * z) / (1.0 + x * x + z * z).sqrt();
        // Light from the sky keeps the form of slopes that face away from the sun.
        0.58 + 0.42 * sun.max(-0.7)
    }

    fn blank_off_the_map(&self, map: &mut Canvas) {
        let outside = |pixel: usize, axis: usize| {
            let place = self.area.center[axis] + (pixel as f64 + 0.5) * self.metres_per_pixel()
                - self.area.size / 2.0;
            place.abs() > self.world.area().size / 2.0
        };
        for line in 0..self.pixels {
            if outside(line, 0) {
                map.rectangle([line, 0], [1, self.pixels], legend::PAPER);
            }
            if outside(line, 1) {
                map.rectangle([0, line], [self.pixels, 1], legend::PAPER);
            }
        }
    }
}
