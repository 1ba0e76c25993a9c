//! `worldloom features`.

use crate::files;
use anyhow::Result;
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;
use worldloom_core::{Area, Feature, World};

pub fn run(world: &World, area: Area, out: &Path) -> Result<String> {
    let features = world.features(area)?;
    files::write(out, |file| {
        write!(file, r#"{{"type":"FeatureCollection","features":["#)?;
        for (index, feature) in features.iter().filter_map(geojson).enumerate() {
            write!(file, "{}\n{feature}", if index == 0 { "" } else { "," })?;
        }
        Ok(writeln!(file, "\n]}}")?)
    })?;
    eprintln!("wrote {} ({} features)", out.display(), features.len());
    Ok(String::new())
}

fn geojson(feature: &Feature) -> Option<Value> {
    let millimetres = |metres: f64| (metres * 1000.0).round() / 1000.0;
    // GeoJSON has the height last.
    let point = |&[x, y, z]: &[f64; 3]| [x, z, y].map(millimetres);
    let line = |points: &[[f64; 3]]| json!(points.iter().map(point).collect::<Vec<_>>());
    let polygon = |rings: &[Vec<[f64; 2]>]| {
        let ring = |ring: &Vec<[f64; 2]>| ring.iter().map(|point| point.map(millimetres)).collect::<Vec<_>>();
        json!(rings.iter().map(ring).collect::<Vec<_>>())
    };
    // Most readers of JSON would round 64 bits.
    let text = |id: &Option<u64>| id.map(|id| id.to_string());
    let (mut properties, shape, coordinates) = match feature {
        Feature::River { points, widths, .. } => {
            let widths: Vec<f64> = widths.iter().map(|&width| millimetres(width.into())).collect();
            (json!({ "widths": widths }), "LineString", line(points))
        }
        Feature::Lake { rings, level, has_outlet, .. } => (
            json!({ "level": millimetres((*level).into()), "has_outlet": has_outlet }),
            "Polygon",
            polygon(rings),
        ),
        Feature::Road { points, bridges, width, name, village, .. } => {
            let bridges: Vec<usize> = (0..bridges.len()).filter(|&at| bridges[at]).collect();
            let properties = json!({ "name": name, "width": millimetres((*width).into()), "bridges": bridges, "village": text(village) });
            (properties, "LineString", line(points))
        }
        Feature::Building { rings, level, storeys, door, village, .. } => {
            let (level, door) = (millimetres((*level).into()), door.map(millimetres));
            (
                json!({ "level": level, "storeys": storeys, "door": door, "village": text(village) }),
                "Polygon",
                polygon(rings),
            )
        }
        Feature::Village { id, center, radius, .. } => {
            (json!({ "id": id.to_string(), "radius": millimetres(*radius) }), "Point", json!(point(center)))
        }
        Feature::Cave { id, points, loot, .. } => {
            (json!({ "id": id.to_string(), "loot": line(loot) }), "LineString", line(points))
        }
        _ => return None,
    };
    properties.as_object_mut()?.shift_insert(0, "kind".into(), feature.kind().into());
    Some(
        json!({ "type": "Feature", "properties": properties, "geometry": { "type": shape, "coordinates": coordinates } }),
    )
}
