//! The world in its own colours: materials under a low sun, the water, roads, houses, and a dot for each plant.

use super::colors::{self, Rgb};
use super::{Canvas, Legend, View};
use crate::chunks;
use anyhow::Result;
use worldloom_core::{Asset, Content, Feature, Piece};

pub const DEEP_WATER: Rgb = [22, 62, 104];
const SHALLOW_WATER: Rgb = [74, 152, 166];
const RIVER: Rgb = [52, 118, 164];
const ROAD: Rgb = [226, 206, 160];
const BUILDING: Rgb = [172, 62, 44];
const CAVE: Rgb = [40, 22, 52];
const MAX_SIZE_WITH_FEATURES: f64 = 150_000.0;
/// Beyond this many chunks, instances are too small to see and too slow to list.
const MAX_CHUNKS_WITH_POINTS: usize = 17_000;

pub fn draw(view: &View<'_>) -> Result<(Canvas, Legend)> {
    let materials = view.world.materials();
    let weights: Vec<String> =
        materials.iter().map(|material| format!("material.{}", material.name)).collect();
    let layers: Vec<&str> = weights.iter().map(String::as_str).chain(["height", "water_depth"]).collect();
    let (mut ground, mut heights, mut depths) = (Vec::new(), Vec::new(), Vec::<f32>::new());
    view.bands(&layers, |band| {
        let blend = |pixel: usize, channel: usize| {
            materials
                .iter()
                .zip(&band)
                .map(|(material, weights)| f32::from(material.color[channel]) * weights[pixel])
                .sum::<f32>()
        };
        ground.extend(
            (0..band[0].len()).map(|pixel| [0, 1, 2].map(|channel| blend(pixel, channel).round() as u8)),
        );
        heights.extend(&band[materials.len()]);
        depths.extend(&band[materials.len() + 1]);
    })?;
    let mut cover = Canvas::from_fn(view.pixels, view.pixels, |index| ground[index]);
    if view.world.chunk_keys(view.area, 0)?.len() <= MAX_CHUNKS_WITH_POINTS {
        draw_instances(view, &mut cover)?;
    }
    let mut map = Canvas::from_fn(view.pixels, view.pixels, |index| {
        let lit = colors::dim(cover.at(index), view.light(&heights, index));
        match Some(depths[index]).filter(|&depth| depth > 0.0) {
            None => lit,
            Some(depth) => {
                let water = colors::mix(SHALLOW_WATER, DEEP_WATER, depth / (depth + 14.0));
                colors::mix(lit, water, 0.55 + 0.45 * depth / (depth + 1.5))
            }
        }
    });
    let features =
        if view.area.size <= MAX_SIZE_WITH_FEATURES { view.world.features(view.area)? } else { Vec::new() };
    let has = |kind: &str| features.iter().any(|feature| feature.kind() == kind);
    draw_rivers(view, &features, &depths, &mut map);
    draw_sites(view, &features, &mut map);
    let built =
        [("road", ROAD), ("building", BUILDING), ("cave", CAVE)].into_iter().filter(|(kind, _)| has(kind));
    let water =
        (has("river") || depths.iter().any(|&depth| depth > 0.0)).then(|| ("water".into(), DEEP_WATER));
    let classes = materials.iter().map(|material| (material.name.clone(), material.color));
    Ok((
        map,
        Legend::Classes(
            classes.chain(water).chain(built.map(|(kind, color)| (kind.into(), color))).collect(),
        ),
    ))
}

/// As lines, where they are too narrow for the pixels.
fn draw_rivers(view: &View<'_>, features: &[Feature], depths: &[f32], canvas: &mut Canvas) {
    for feature in features {
        let Feature::River { points, widths, .. } = feature else { continue };
        for (pair, width) in points.windows(2).zip(widths) {
            let [from, to] = [pair[0], pair[1]].map(|[x, _, z]| view.pixel([x, z]));
            let (width, at) =
                (width / view.metres_per_pixel() as f32, from[1] as usize * view.pixels + from[0] as usize);
            if width < 1.5 && depths.get(at).is_none_or(|&depth| depth < 3.0) {
                canvas.line(from, to, 0.2 + 0.55 * width.sqrt(), RIVER);
            }
        }
    }
}

/// Nothing is drawn smaller than about a pixel.
fn draw_sites(view: &View<'_>, features: &[Feature], canvas: &mut Canvas) {
    for feature in features {
        let Feature::Road { points, width, .. } = feature else { continue };
        for pair in points.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|[x, _, z]| view.pixel([x, z]));
            canvas.line(from, to, (0.5 * width / view.metres_per_pixel() as f32).max(0.45), ROAD);
        }
    }
    for feature in features {
        if let Feature::Cave { points, .. } = feature {
            canvas.disc(
                view.pixel([points[0][0], points[0][2]]),
                (4.0 / view.metres_per_pixel() as f32).max(1.5),
                CAVE,
            );
        }
        let Feature::Building { rings, .. } = feature else { continue };
        let rings: Vec<Vec<[f32; 2]>> =
            rings.iter().map(|ring| ring.iter().map(|&at| view.pixel(at)).collect()).collect();
        canvas.disc(rings[0][0], 0.5, BUILDING);
        canvas.polygon(&rings, BUILDING);
    }
}

fn draw_instances(view: &View<'_>, canvas: &mut Canvas) -> Result<()> {
    let looks: Vec<(Rgb, f32)> = view.world.assets().iter().map(look_from_above).collect();
    let per_metre = 1.0 / view.metres_per_pixel();
    chunks::for_each_piece(view.world, view.area, 0, Content::POINTS, |piece| {
        let Piece::Points(points) = piece else { return Ok(()) };
        let (color, radius) = looks[points.asset()];
        if !view.world.assets()[points.asset()].render().visible {
            return Ok(());
        }
        for (&offset, scale) in points.positions().iter().zip(points.scales()) {
            let [x, _, z] = chunks::place(points.origin(), offset);
            canvas.disc(view.pixel([x, z]), radius * scale[0] * per_metre as f32, color);
        }
        Ok(())
    })
}

/// An asset's mean colour and its radius.
fn look_from_above(asset: &Asset) -> (Rgb, f32) {
    let (colors, bounds) = (asset.mesh().colors(), asset.mesh().bounds());
    let mean =
        |channel: usize| colors.iter().map(|color| usize::from(color[channel])).sum::<usize>() / colors.len();
    (
        [0, 1, 2].map(|channel| mean(channel) as u8),
        0.4 * (bounds.max[0] - bounds.min[0]).min(bounds.max[2] - bounds.min[2]),
    )
}
