use tiff::encoder::{TiffEncoder, colortype};
use worldloom_core::{Recipe, Result, World};
use worldloom_tests::{Random, world_with};

const WIDTH: u32 = 7;
const HEIGHT: u32 = 4;

fn stored() -> Vec<u16> {
    (0..WIDTH * HEIGHT).map(|index| (1000 + 300 * (index % WIDTH) + 9000 * (index / WIDTH)) as u16).collect()
}

fn png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, WIDTH, HEIGHT);
    encoder.set_depth(png::BitDepth::Sixteen);
    let pixels: Vec<u8> = stored().into_iter().flat_map(u16::to_be_bytes).collect();
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    bytes
}

/// Its second sample of the second row is nodata if `nodata` is given.
fn tiff(nodata: Option<f32>) -> Vec<u8> {
    let (mut bytes, mut values) =
        (std::io::Cursor::new(Vec::new()), stored().into_iter().map(f32::from).collect::<Vec<_>>());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<colortype::Gray32Float>(WIDTH, HEIGHT).unwrap();
    if let Some(nodata) = nodata {
        values[WIDTH as usize + 1] = nodata;
        image.encoder().write_tag(tiff::tags::Tag::GdalNodata, nodata.to_string().as_str()).unwrap();
    }
    image.write_data(&values).unwrap();
    bytes.into_inner()
}

fn open(bytes: &[u8], settings: &str) -> Result<World> {
    let text = format!("rasters.r = {{ path = \"file\", cell = 10{settings} }}");
    Recipe::from_bytes("recipe", text.as_bytes(), |_| Ok(bytes.into()))
        .map(|recipe| world_with(&recipe, |_| {}))
}

#[test]
fn samples_lie_centred_with_columns_along_x_and_rows_along_z() {
    let centres: Vec<_> = (0..WIDTH * HEIGHT)
        .map(|at| [f64::from(at % WIDTH) * 10.0 + 70.0, 0.0, f64::from(at / WIDTH) * 10.0 - 15.0])
        .collect();
    for (bytes, interpolation) in [(png(), "cubic"), (tiff(None), "linear"), (png(), "nearest")] {
        let world = open(
            &bytes,
            &format!(", center = [100, 0], scale = 0.5, offset = -1, interpolation = \"{interpolation}\""),
        )
        .unwrap();
        assert!(
            world
                .field_values("r", &centres)
                .unwrap()
                .into_iter()
                .eq(stored().into_iter().map(|value| f32::from(value) * 0.5 - 1.0))
        );
    }
}

#[test]
fn a_grid_of_any_places_agrees_with_single_samples() {
    let (world, places) = (worldloom_tests::world("default"), Random(2).places(70, 3000.0));
    let [xs, zs] = [0, 2].map(|axis| places.iter().map(|place| place[axis].round()).collect::<Vec<_>>());
    let crossings: Vec<_> = zs.iter().flat_map(|&z| xs.iter().map(move |&x| [x, 0.0, z])).collect();
    let layers = ["height", "material.rock"];
    let expected = layers.map(|layer| world.field_values(layer, &crossings).unwrap());
    assert!(world.grid(&layers, &xs, &zs).unwrap() == expected);
    assert!(world.grid(&layers, &[], &zs).unwrap() == [[0.0; 0]; 2]);
    assert!(world.grid(&layers, &[f64::NAN], &zs).is_err() && world.grid(&layers, &xs, &[3e9]).is_err());
}

#[test]
fn a_palette_image_gives_its_indices() {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 3, 1);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::Two);
    encoder.set_palette(&[200; 12][..]);
    encoder.write_header().unwrap().write_image_data(&[0b1101_1000]).unwrap();
    assert_eq!(
        open(&bytes, "").unwrap().field_values("r", &[-10.0, 0.0, 10.0].map(|x| [x, 0.0, 0.0])).unwrap(),
        [3.0, 1.0, 2.0]
    );
}

#[test]
fn interpolation_reproduces_a_plane() {
    let places = Random(1).places(200, 5.0);
    for interpolation in ["linear", "cubic"] {
        let values = open(&png(), &format!(", interpolation = \"{interpolation}\""))
            .unwrap()
            .field_values("r", &places)
            .unwrap();
        assert!(
            places
                .iter()
                .zip(values)
                .all(
                    |(at, value)| (f64::from(value) - (15_400.0 + 30.0 * at[0] + 900.0 * at[2])).abs() < 0.01
                )
        );
    }
}

#[test]
fn edges_clamp_repeat_or_mirror() {
    // Columns 8 and -1 of the first row.
    for (edge, expected) in
        [("clamp", [2800.0, 1000.0]), ("repeat", [1300.0, 2800.0]), ("mirror", [2500.0, 1000.0])]
    {
        let world = open(&png(), &format!(", edge = \"{edge}\"")).unwrap();
        assert_eq!(world.field_values("r", &[[50.0, 0.0, -15.0], [-40.0, 0.0, -15.0]]).unwrap(), expected);
    }
}

#[test]
fn nodata_makes_no_pit() {
    for nodata in [-32768.0, f32::NAN, f32::MIN] {
        let filled =
            open(&tiff(Some(nodata)), "").unwrap().field_values("r", &[[-20.0, 0.0, -5.0]]).unwrap()[0];
        assert!((1000.0..19_600.0).contains(&filled), "{filled}");
    }
}

#[test]
fn cut_or_damaged_files_are_refused_or_finite() {
    for original in [png(), tiff(None)] {
        assert!((0..original.len() - 24).all(|length| open(&original[..length], "").is_err()));
        for (at, flip) in (0..original.len()).flat_map(|at| [(at, 0x7F), (at, 0x01)]) {
            let mut damaged = original.clone();
            damaged[at] ^= flip;
            assert!(
                open(&damaged, "")
                    .map_or(true, |world| world.field_values("r", &[[0.0; 3]]).unwrap()[0].is_finite())
            );
        }
    }
}
