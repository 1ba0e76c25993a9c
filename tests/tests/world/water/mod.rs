//! Erosion, rivers and lakes.

mod drainage;
mod erosion;
mod surfaces;

use worldloom_core::{Area, Feature, World};

/// A valley along x that falls to a sea at x = 3,000, under 1,000 mm of rain.
const VALLEY: &str = r#"
    land = { height = "(3000 - x) / 100 + abs(z) / 20", sea_level = 0, size = 8000 }
    climate.precipitation = 1000
    water = { cell = 50, catchment = 1, width = [4, 100] }
"#;

fn around_origin(size: f64) -> Area {
    Area { center: [0.0; 2], size }
}

/// Each river's `[x, y, z]` and widths.
fn rivers(features: &[Feature]) -> impl Iterator<Item = (&[[f64; 3]], &[f32])> {
    features.iter().filter_map(|feature| match feature {
        Feature::River { points, widths, .. } => Some((&points[..], &widths[..])),
        _ => None,
    })
}

fn water_levels(world: &World, places: impl IntoIterator<Item = [f64; 2]>) -> Vec<Option<f32>> {
    let places: Vec<_> = places.into_iter().map(|[x, z]| [x, 0.0, z]).collect();
    world.surfaces(&places).unwrap().iter().map(|surface| surface.water_level).collect()
}
