use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::sync::{Arc, Mutex};
use worldloom_core::{ErrorKind, HostField, Log, Piece, World, WorldOptions};
use worldloom_tests::{Random, chunk, ground, recipe, world, world_with};

/// An expression's text, and its value at each of [`places`], worked out a sample at a time.
type Case = (String, Vec<f32>);

type Formula<'a> = &'a dyn Fn(&[f32]) -> f32;

/// Near each other at first, so that some blocks are uniform where the whole is not.
fn places() -> Vec<[f64; 3]> {
    (0..40).map(|index| [f64::from(index) * 0.25 - 5.0, 0.0, f64::from(index * 7 % 11) * 0.5 - 2.0]).collect()
}

fn combine(text: String, parts: &[&Case], apply: impl Fn(&[f32]) -> f32) -> Case {
    (
        text,
        (0..places().len())
            .map(|at| apply(&parts.iter().map(|part| part.1[at]).collect::<Vec<_>>()))
            .collect(),
    )
}

fn expressions() -> impl Strategy<Value = Case> {
    let place = |axis: usize, name: &str| {
        Just((name.to_owned(), places().iter().map(|at| at[axis] as f32).collect()))
    };
    let constant = (0..8u8).prop_map(|halves| {
        ((f32::from(halves) / 2.0).to_string(), vec![f32::from(halves) / 2.0; places().len()])
    });
    prop_oneof![place(0, "x"), place(2, "z"), constant].prop_recursive(4, 24, 3, |inner| {
        (0..17, inner.clone(), inner.clone(), inner).prop_map(|(choice, a, b, c)| {
            let truth = |holds: bool| f32::from(u8::from(holds));
            let forms: [(&str, Formula); 17] = [
                ("(A + B * C)", &|v| v[0] + v[1] * v[2]),
                ("(A - B - C)", &|v| v[0] - v[1] - v[2]),
                ("(A * B)", &|v| v[0] * v[1]),
                ("(A / (1 + abs(B)))", &|v| v[0] / (1.0 + v[1].abs())),
                ("(-A ^ 2)", &|v| -(v[0] * v[0])),
                ("(A < B)", &|v| truth(v[0] < v[1])),
                ("(A >= B + C)", &|v| truth(v[0] >= v[1] + v[2])),
                ("(A == B || !C)", &|v| truth(v[0] == v[1] || v[2] == 0.0)),
                ("(A > 0 && B != C)", &|v| truth(v[0] > 0.0 && v[1] != v[2])),
                ("(A ? B : C)", &|v| if v[0] != 0.0 { v[1] } else { v[2] }),
                ("if(A > 1, B, C)", &|v| if v[0] > 1.0 { v[1] } else { v[2] }),
                ("min(A, B, C)", &|v| v[0].min(v[1]).min(v[2])),
                ("max(A, B)", &|v| v[0].max(v[1])),
                ("clamp(A, B, C)", &|v| v[0].max(v[1]).min(v[2])),
                ("lerp(A, B, C)", &|v| (1.0 - v[2]) * v[0] + v[2] * v[1]),
                ("floor(A)", &|v| v[0].floor()),
                ("sqrt(abs(A))", &|v| v[0].abs().sqrt()),
            ];
            let (form, apply) = forms[choice as usize];
            combine(form.replace('A', &a.0).replace('B', &b.0).replace('C', &c.0), &[&a, &b, &c], apply)
        })
    })
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn blocks_of_any_size_match_a_tree_walk((text, expected) in expressions()) {
        let world = world(&format!("fields.f = \"{text}\""));
        for size in [1, 3, 40] {
            let values: Vec<f32> = places().chunks(size).flat_map(|block| world.field_values("f", block).unwrap()).collect();
            prop_assert_eq!(&values, &expected, "{} in blocks of {}", text, size);
        }
    }
}

#[test]
fn functions_follow_their_formulas() {
    let smooth = |t: f64| t.clamp(0.0, 1.0).powi(2) * (3.0 - 2.0 * t.clamp(0.0, 1.0));
    let cases: [(&str, &dyn Fn(f64) -> f64); 8] = [
        ("sin(x) + cos(2 * x)", &|x| x.sin() + (2.0 * x).cos()),
        ("pow(abs(x), 1.5) / 30", &|x| x.abs().powf(1.5) / 30.0),
        ("exp(x / 10)", &|x| (x / 10.0).exp()),
        ("x % 3", &|x| x.rem_euclid(3.0)),
        ("smoothstep(4, -2, x)", &|x| smooth((4.0 - x) / 6.0)),
        ("terrace(x, 4, 0.75)", &|x| 4.0 * ((x / 4.0).floor() + smooth(x.rem_euclid(4.0) - 3.0))),
        ("curve(x, -4, 1, 0, 3, 8, 7)", &|x| (3.0 + x / 2.0).clamp(1.0, 7.0)),
        ("2 * pi # a comment", &|_| std::f64::consts::TAU),
    ];
    let places = Random(1).places(500, 10.0);
    for (text, formula) in cases {
        for (value, [x, ..]) in world(&format!("fields.f = \"{text}\""))
            .field_values("f", &places)
            .unwrap()
            .into_iter()
            .zip(&places)
        {
            assert!((f64::from(value) - formula(*x)).abs() < 1e-5, "{text} at {x}: {value}");
        }
    }
}

#[test]
fn remainders_stay_in_range_and_extremes_ignore_nan() {
    for (text, expected) in [
        ("1e9 % 7", 6.0),
        ("-1e-9 % 7", 0.0),
        ("5 % -3", -1.0),
        ("max(5, sqrt(x))", 5.0),
        ("min(sqrt(x), 5)", 5.0),
    ] {
        assert_eq!(
            world(&format!("fields.f = \"{text}\"")).field_values("f", &[[-1.0, 0.0, 0.0]]).unwrap(),
            [expected],
            "{text}"
        );
    }
}

#[test]
fn a_curve_passes_its_points_without_overshoot() {
    let places: Vec<[f64; 3]> = (0..=640).map(|step| [f64::from(step) / 64.0, 0.0, 0.0]).collect();
    let values = world("fields.f = \"curve(x, 0, 0, 1, 10, 2, 10.5, 9, 11, 10, 40)\"")
        .field_values("f", &places)
        .unwrap();
    assert_eq!([0, 64, 128, 576, 640].map(|at| values[at]), [0.0, 10.0, 10.5, 11.0, 40.0]);
    assert!(values.is_sorted());
}

#[test]
fn warp_moves_the_place_by_at_most_its_amount() {
    let places = Random(2).places(2000, 5000.0);
    let sample = |warp: &str| {
        world(&format!("noise.n = {{ wavelength = 1000{warp} }}")).field_values("n", &places).unwrap()
    };
    let (plain, warped) = (sample(""), sample(", warp = { amount = 10 }"));
    assert_eq!(plain, sample(", warp = { amount = 0 }"));
    let shift = plain.iter().zip(warped).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
    // Perlin noise rises by less than 4 per wavelength.
    assert!((0.002..0.06).contains(&shift), "{shift}");
}

#[test]
fn nan_and_infinity_reach_no_buffer_and_warn_once() {
    let bad = "\"sqrt(x - 20) + 1 / (z - 30) + exp(z)\"";
    let text = format!(
        "land.height = {bad}\nterrain.brightness = {bad}\n[biomes.a]\nheight = {bad}\nslope_mask = {bad}\n[biomes.b]
        [classifiers.c]\nkind = \"split\"\nby = {bad}\nbelow = \"a\"\nabove = \"b\"
        [scatter.s]\nassets = {{ rock = 1 }}\ndensity = \"1 + sqrt(x - 5)\"\nalign = 1"
    );
    let messages = Arc::new(Mutex::new(Vec::new()));
    let log = messages.clone();
    let world = world_with(&recipe(&text), |options| {
        options.log = Log::new(move |_, text| log.lock().unwrap().push(text.to_owned()))
    });
    let (chunk, _again) = (chunk(&world, 0, 0, 0), chunk(&world, 0, 0, 0));
    let mesh = ground(&chunk);
    let mut numbers =
        [mesh.positions().as_flattened(), mesh.normals().as_flattened(), mesh.tangents().as_flattened()]
            .concat();
    for piece in &chunk.pieces {
        match piece {
            Piece::HeightMap(map) => numbers.extend(map.heights()),
            Piece::Points(points) => numbers
                .extend(points.positions().as_flattened().iter().chain(points.rotations().as_flattened())),
            _ => {}
        }
    }
    assert!(chunk.pieces.len() >= 4 && numbers.iter().all(|number| number.is_finite()));
    assert!(
        mesh.weights()
            .iter()
            .all(|weights| weights.iter().map(|&weight| u32::from(weight)).sum::<u32>() == 255)
    );
    assert_eq!(
        messages.lock().unwrap().iter().filter(|message| message.contains("`land.height`")).count(),
        1
    );
}

#[test]
fn a_host_field_stands_in_for_an_expression() {
    let mut hosted = recipe("host_fields.tilt = {}\nland.height = \"2 * tilt\"");
    assert_eq!(World::new(&hosted, WorldOptions::default()).err().unwrap().kind(), ErrorKind::Recipe);
    let tilt = HostField::new("1", |xs, zs, values| {
        (0..values.len()).for_each(|at| values[at] = (xs[at] - zs[at]) as f32)
    });
    assert!(
        hosted.set_host_field("tlit", tilt.clone()).unwrap_err().to_string().contains("did you mean `tilt`")
    );
    hosted.set_host_field("tilt", tilt).unwrap();
    let with_fallback = world("host_fields.tilt = { fallback = \"x - z\" }\nland.height = \"2 * tilt\"");
    let [ours, theirs] = [world_with(&hosted, |_| {}), with_fallback].map(|world| chunk(&world, 0, -3, 2));
    assert_eq!(ground(&ours).positions(), ground(&theirs).positions());
    assert_eq!(ground(&ours).positions()[0][1], -1280.0);
}
