//! Roads, villages, fences and buildings.

mod facades;
mod placed;
mod roofs;
mod villages;

use worldloom_core::{Area, Content, Feature, Piece, World};

type Place = [f64; 2];

struct Road<'a> {
    points: &'a [[f64; 3]],
    bridges: &'a [bool],
    half_width: f64,
    village: Option<u64>,
}

fn roads(features: &[Feature]) -> Vec<Road<'_>> {
    let road = |feature| match feature {
        &Feature::Road { ref points, ref bridges, width, village, .. } => {
            Some(Road { points, bridges, half_width: f64::from(width) / 2.0, village })
        }
        _ => None,
    };
    features.iter().filter_map(road).collect()
}

fn flat([x, _, z]: [f64; 3]) -> Place {
    [x, z]
}

fn apart(a: Place, b: Place) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn to_segment(a: Place, b: Place, place: Place) -> f64 {
    let share = (((place[0] - a[0]) * (b[0] - a[0]) + (place[1] - a[1]) * (b[1] - a[1]))
        / apart(a, b).powi(2))
    .clamp(0.0, 1.0);
    apart([a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share], place)
}

/// For closed rings.
fn is_within(rings: &[Vec<Place>], [x, z]: Place) -> bool {
    let crosses = |ends: &&[Place]| {
        let [[ax, az], [bx, bz]] = [ends[0], ends[1]];
        (az > z) != (bz > z) && x < ax + (bx - ax) * (z - az) / (bz - az)
    };
    rings.iter().flat_map(|ring| ring.windows(2)).filter(crosses).count() % 2 == 1
}

fn heights(world: &World, places: impl IntoIterator<Item = Place>) -> Vec<f64> {
    let places: Vec<_> = places.into_iter().map(|[x, z]| [x, 0.0, z]).collect();
    world.heights(&places).unwrap().into_iter().map(f64::from).collect()
}

fn pieces(world: &World, center: Place, size: f64, content: Content) -> Vec<Piece> {
    let keys = world.chunk_keys(Area { center, size }, 0).unwrap();
    world.generate(keys, content).flat_map(|chunk| chunk.unwrap().pieces).collect()
}

impl Road<'_> {
    /// From its edge.
    fn distance(&self, place: Place) -> f64 {
        let near = self
            .points
            .windows(2)
            .filter(|ends| (ends[0][0] - place[0]).abs().max((ends[0][2] - place[1]).abs()) < 60.0);
        near.map(|ends| to_segment(flat(ends[0]), flat(ends[1]), place)).fold(f64::MAX, f64::min)
            - self.half_width
    }

    fn steepest(&self) -> f64 {
        self.points
            .windows(2)
            .map(|ends| (ends[1][1] - ends[0][1]).abs() / apart(flat(ends[0]), flat(ends[1])))
            .fold(0.0, f64::max)
    }

    /// How far the terrain's mesh strays from its middle line at most, apart from under bridges, and where.
    fn misfit(&self, world: &World) -> (f64, Place) {
        let on_land = self.points.windows(2).zip(self.bridges).filter(|(_, is_bridge)| !**is_bridge);
        let samples: Vec<[f64; 3]> = on_land
            .flat_map(|(ends, _)| [ends[0], [0, 1, 2].map(|axis| ends[0][axis].midpoint(ends[1][axis]))])
            .collect();
        let gaps = heights(world, samples.iter().copied().map(flat))
            .into_iter()
            .zip(&samples)
            .map(|(ground, at)| ((ground - at[1]).abs(), flat(*at)));
        gaps.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }
}
