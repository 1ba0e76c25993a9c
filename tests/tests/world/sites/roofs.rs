//! Roofs against plain geometry. `tests/external` has the real footprints.

use super::{Place, is_within, to_segment};
use std::collections::{BTreeMap, BTreeSet};
use worldloom_core::{BuildingOptions, MaterialSlot, Mesh, RoofShape, building};
use worldloom_tests::{Random, place};

type Rings = Vec<Vec<Place>>;

fn build(rings: &Rings, roof: RoofShape, overhang: f64) -> Vec<Mesh> {
    let mut options = BuildingOptions::default();
    (options.roof, options.pitch, options.overhang) = (roof, 45.0, overhang);
    building(rings, &options).unwrap_or_else(|error| panic!("{error} for {rings:?}"))
}

fn triangles(meshes: &[Mesh], material: MaterialSlot) -> Vec<[[f64; 3]; 3]> {
    let of = |mesh: &Mesh| {
        let corners = mesh.indices().as_chunks::<3>().0.iter();
        corners
            .map(|corners| corners.map(|at| place(mesh.origin(), mesh.positions()[at as usize])))
            .collect::<Vec<_>>()
    };
    meshes.iter().filter(|mesh| mesh.material_slot() == material).flat_map(of).collect()
}

/// Its normal, as long as its area.
fn across([a, b, c]: [[f64; 3]; 3]) -> [f64; 3] {
    [(1, 2), (2, 0), (0, 1)]
        .map(|(i, j)| ((b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i])) / 2.0)
}

/// The heights of the triangles over a place.
fn hits(triangles: &[[[f64; 3]; 3]], [x, z]: Place) -> Vec<f64> {
    let hit = |&[a, b, c]: &[[f64; 3]; 3]| {
        let parts = [(b, c), (c, a), (a, b)].map(|(p, q)| (q[0] - x) * (p[2] - z) - (p[0] - x) * (q[2] - z));
        parts
            .iter()
            .all(|&part| part > 0.0)
            .then(|| (parts[0] * a[1] + parts[1] * b[1] + parts[2] * c[1]) / parts.iter().sum::<f64>())
    };
    triangles.iter().filter_map(hit).collect()
}

/// The outline of a connected heap of squares, with courtyards. Its rings are closed, and the outer one is first.
fn rectilinear(random: &mut Random) -> (Rings, usize) {
    let side = 4 + random.below(9) as i32;
    let all = || (0..side * side).map(|cell| [cell % side, cell / side]);
    let mut cells: BTreeSet<[i32; 2]> = all().collect();
    for _ in 0..random.below((side * side) as usize) {
        let [x, z] = [(); 2].map(|()| random.below(side as usize) as i32);
        let was_there = cells.remove(&[x, z]);
        let has = |x, z| cells.contains(&[x, z]);
        let is_pinched = |[x, z]: [i32; 2]| {
            has(x, z) == has(x + 1, z + 1) && has(x + 1, z) == has(x, z + 1) && has(x, z) != has(x + 1, z)
        };
        let (mut reached, mut open): (BTreeSet<_>, Vec<_>) =
            (BTreeSet::new(), cells.first().copied().into_iter().collect());
        while let Some([x, z]) = open.pop() {
            if has(x, z) && reached.insert([x, z]) {
                open.extend([[x + 1, z], [x - 1, z], [x, z + 1], [x, z - 1]]);
            }
        }
        if was_there
            && (reached.len() < cells.len().max(1)
                || [[x, z], [x - 1, z], [x, z - 1], [x - 1, z - 1]].into_iter().any(is_pinched))
        {
            cells.insert([x, z]);
        }
    }
    let mut edges = BTreeMap::new();
    for &[x, z] in &cells {
        let corners = [[x, z], [x + 1, z], [x + 1, z + 1], [x, z + 1], [x, z]];
        let beyond = [[x, z - 1], [x + 1, z], [x, z + 1], [x - 1, z]];
        edges.extend(
            (0..4).filter(|&at| !cells.contains(&beyond[at])).map(|at| (corners[at], corners[at + 1])),
        );
    }
    let (mut rings, keeps_straight_corners) = (Rings::new(), random.below(4) == 0);
    while let Some((first, second)) = edges.pop_first() {
        let mut ring = vec![first, second];
        while let Some(next) = edges.remove(&ring[ring.len() - 1]) {
            if !keeps_straight_corners && (0..2).any(|axis| ring[ring.len() - 2][axis] == next[axis]) {
                ring.pop();
            }
            ring.push(next);
        }
        rings.push(ring.iter().map(|corner| corner.map(|at| 4.0 * f64::from(at))).collect());
    }
    (rings, cells.len())
}

/// At 45°, a rectilinear roof is as high as the largest square around a place is half wide.
#[test]
fn rectilinear_plans_get_their_one_true_roof_at_any_angle_and_offset() {
    let (mut random, mut courtyards) = (Random(9), 0);
    for round in 0..1500 {
        let (plain, cells) = rectilinear(&mut random);
        let (sine, cosine) = if round % 5 == 0 { (0.0, 1.0) } else { random.between(0.0, 6.3).sin_cos() };
        let shift = [(); 2].map(|()| random.between(-1.0, 1.0) * 10f64.powi(round % 10));
        let moved = |[x, z]: Place| [shift[0] + x * cosine - z * sine, shift[1] + x * sine + z * cosine];
        let rings: Rings = plain.iter().map(|ring| ring.iter().copied().map(moved).collect()).collect();
        let roof = triangles(&build(&rings, RoofShape::Hipped, 0.0), MaterialSlot::Roof);
        let covered: f64 = roof.iter().map(|&corners| across(corners)[1].abs()).sum();
        assert!((covered - 16.0 * cells as f64).abs() < 0.01, "{covered} m² for {plain:?}");
        let eaves = roof.iter().flatten().map(|corner| corner[1]).fold(f64::MAX, f64::min);
        for at in [(); 20].map(|()| [(); 2].map(|()| random.between(0.0, 40.0))) {
            let to_edge = |ends: &[Place]| {
                let beyond = |axis: usize| {
                    (ends[0][axis].min(ends[1][axis]) - at[axis])
                        .max(at[axis] - ends[0][axis].max(ends[1][axis]))
                };
                beyond(0).max(beyond(1))
            };
            let expected =
                plain.iter().flat_map(|ring| ring.windows(2)).map(to_edge).fold(f64::MAX, f64::min);
            let found = hits(&roof, moved(at));
            assert_eq!(found.len(), usize::from(is_within(&plain, at)), "at {at:?} of {plain:?}");
            assert!(
                found.iter().all(|height| (height - eaves - expected).abs() < 1e-3),
                "{found:?} for {expected} at {at:?} of {plain:?}"
            );
        }
        courtyards += usize::from(plain.len() > 3);
    }
    assert!(courtyards > 200, "only {courtyards} plans have several courtyards");
}

/// Regular stars make every corner meet at once, and noise at each scale makes them all but meet.
#[test]
fn stars_and_noisy_plans_are_covered_once_at_their_pitch() {
    let mut random = Random(4);
    for round in 0..1500 {
        let (points, inner) = (3 + random.below(14), random.between(0.2, 1.0));
        let star = (0..=2 * points).map(|corner| {
            let (sine, cosine) = (std::f64::consts::PI * corner as f64 / points as f64).sin_cos();
            [cosine, sine].map(|part| 20.0 + 20.0 * part * if corner % 2 == 0 { 1.0 } else { inner })
        });
        let mut rings = if round % 2 == 0 { vec![star.collect()] } else { rectilinear(&mut random).0 };
        let noise = 10f64.powf(random.between(-12.0, -1.0));
        for ring in &mut rings {
            ring.iter_mut().flatten().for_each(|part| *part += random.between(-noise, noise));
            *ring.last_mut().unwrap() = ring[0];
        }
        let (shape, overhang) =
            ([RoofShape::Hipped, RoofShape::Gabled][round / 2 % 2], [0.0, 0.5, 2.0][round % 3]);
        let roof = triangles(&build(&rings, shape, overhang), MaterialSlot::Roof);
        for [x, y, z] in roof.iter().map(|&corners| across(corners)).filter(|normal| normal[1].abs() > 0.5) {
            assert!((x.hypot(z) / y - 1.0).abs() < 0.01, "a slope of {} in {rings:?}", x.hypot(z) / y);
        }
        for at in [(); 20].map(|()| [(); 2].map(|()| random.between(-2.0, 42.0))) {
            let to_wall = rings
                .iter()
                .flat_map(|ring| ring.windows(2))
                .map(|ends| to_segment(ends[0], ends[1], at))
                .fold(f64::MAX, f64::min);
            let least = usize::from(is_within(&rings, at) || to_wall < overhang);
            assert!(
                (least..=least.max(usize::from(overhang > 0.0))).contains(&hits(&roof, at).len()),
                "at {at:?} of {rings:?}"
            );
        }
    }
}

#[test]
fn gables_close_the_ends_and_flat_roofs_are_level() {
    let rings = vec![vec![[0.0, 0.0], [12.0, 0.0], [12.0, 6.0], [0.0, 6.0]]];
    let [hipped, gabled, flat] =
        [RoofShape::Hipped, RoofShape::Gabled, RoofShape::Flat].map(|shape| build(&rings, shape, 0.5));
    let ridge = |meshes: &[Mesh], x: f64| hits(&triangles(meshes, MaterialSlot::Roof), [x, 2.999])[0];
    assert!(
        (ridge(&gabled, -0.4) - ridge(&hipped, 6.1)).abs() < 1e-4
            && (ridge(&gabled, 0.0) - ridge(&hipped, 0.0) - 3.0).abs() < 0.01
    );
    assert!(
        (ridge(&flat, 6.1) - ridge(&hipped, 0.0)).abs() < 1e-4 && ridge(&flat, -0.4) == ridge(&flat, 6.1)
    );
    let end_wall = |meshes: &[Mesh]| {
        let all = triangles(meshes, MaterialSlot::Wall).into_iter();
        all.filter(|corners| corners.iter().all(|at| at[0].abs() < 1e-4))
            .map(|corners| -across(corners)[0])
            .sum::<f64>()
    };
    assert!((end_wall(&gabled) - end_wall(&hipped) - 9.0).abs() < 0.01);
}

/// On a tiny lattice, corners coincide and edges overlap in every way.
#[test]
fn any_scribble_is_refused_or_gets_a_sound_roof() {
    let (mut random, mut built) = (Random(5), 0);
    for _ in 0..10_000 {
        let (step, wobble) =
            ([0.004, 0.3, 5.0, 400.0][random.below(4)], [0.0, 0.0, 1e-9, 0.005][random.below(4)]);
        let ring = |random: &mut Random| -> Vec<Place> {
            let corner = |random: &mut Random| {
                [(); 2].map(|()| step * random.below(5) as f64 + random.between(0.0, wobble))
            };
            (0..3 + random.below(6)).map(|_| corner(random)).collect()
        };
        let rings: Rings = (0..1 + random.below(5) / 4).map(|_| ring(&mut random)).collect();
        let mut options = BuildingOptions::default();
        options.roof = [RoofShape::Hipped, RoofShape::Gabled, RoofShape::Flat][random.below(3)];
        (options.pitch, options.overhang) = (random.between(1.0, 80.0), [0.0, 0.5, 10.0][random.below(3)]);
        let Ok(meshes) = building(&rings, &options) else { continue };
        let mut numbers =
            meshes.iter().flat_map(|mesh| mesh.positions().iter().chain(mesh.normals())).flatten();
        assert!(numbers.all(|number| number.abs() < 1e5), "{rings:?} {options:?}");
        built += 1;
    }
    assert!(built > 1000, "{built}");
}

#[test]
fn bad_footprints_are_refused_with_their_cause() {
    let square = |low: f64, high: f64| vec![[low, low], [high, low], [high, high], [low, high]];
    let circle =
        (0..1001).map(|at| (f64::from(at) * 0.006).sin_cos()).map(|(x, z)| [50.0 * x, 50.0 * z]).collect();
    for (rings, cause) in [
        (vec![vec![[0.0, 0.0], [10.0, 10.0], [10.0, 0.0], [0.0, 10.0]]], "intersects itself at 5.00, 5.00"),
        (
            vec![vec![[0.0, 0.0], [5.0, 5.0], [10.0, 10.0], [10.0, 0.0], [5.0, 5.0], [0.0, 10.0]]],
            "intersects itself at 5.00, 5.00",
        ),
        (vec![vec![[0.0, 0.0], [5.0, 0.0], [10.0, 0.0]]], "intersects itself"),
        (vec![square(0.0, 10.0), square(5.0, 15.0)], "intersects itself"),
        (vec![square(0.0, 10.0), square(20.0, 25.0)], "courtyard"),
        (vec![square(0.0, 30.0), square(5.0, 25.0), square(10.0, 20.0)], "courtyard"),
        (vec![square(0.0, 1e-6)], "fewer than 3"),
        (vec![], "fewer than 3"),
        (vec![square(0.0, f64::NAN)], "outside the world"),
        (vec![square(0.0, 5000.0)], "too large"),
        (vec![circle], "too many corners"),
    ] {
        let error = building(&rings, &BuildingOptions::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error} for {rings:?}");
    }
    build(&vec![square(0.0, 20.0), vec![[0.0, 10.0], [8.0, 6.0], [8.0, 14.0]]], RoofShape::Hipped, 0.0);
}
