use super::digests;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use worldloom_core::{Area, HostField, Log};
use worldloom_tests::{Random, map, recipe, world_with};

const WET: &str = "noise.hills = { wavelength = 1500, octaves = 5 }
    host_fields.lift = {}
    land = { height = '150 * hills + lift', sea_level = -20, size = 4000 }
    climate = { wind = [8, 0] }
    water = {}";

/// The world's bits, how many samples of the land it has needed, and its warnings.
fn run(cache: Option<&Path>, size: u64, (seed, lift): (u64, f32)) -> (Vec<u64>, usize, Vec<String>) {
    let (mut recipe, samples, warnings) =
        (recipe(WET), Arc::new(AtomicUsize::new(0)), Arc::new(Mutex::new(Vec::new())));
    let (counted, logged) = (samples.clone(), warnings.clone());
    let field = HostField::new(&lift.to_string(), move |_, _, values| {
        counted.fetch_add(values.len(), Ordering::Relaxed);
        values.fill(lift);
    });
    recipe.set_host_field("lift", field).unwrap();
    recipe.set_seed(seed);
    let world = world_with(&recipe, |options| {
        (options.cache_folder, options.cache_bytes) = (cache.map(Into::into), size);
        options.log = Log::new(move |_, message| logged.lock().unwrap().push(message.to_owned()));
    });
    let whole = Area { center: [0.0; 2], size: 4000.0 };
    let maps = ["precipitation", "water_depth", "flow_x"].map(|layer| map(&world, layer, whole, 48));
    assert!(seed != 1 || maps.iter().all(|values| values.iter().any(|&value| value != values[0])));
    let bits =
        maps.concat().into_iter().map(|value| value.to_bits().into()).chain(digests(&world, 128.0)).collect();
    drop(world);
    (bits, samples.load(Ordering::Relaxed), warnings.lock().unwrap().clone())
}

fn files(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn a_cold_a_warm_and_a_damaged_cache_give_the_same_bits() {
    let folder = tempfile::tempdir().unwrap();
    let (cached, plain) = (|| run(Some(folder.path()), 1 << 30, (1, 0.0)), run(None, 0, (1, 0.0)));
    assert!(cached() == plain);
    let (warm, all) = (cached(), files(folder.path()));
    assert!(warm.0 == plain.0 && warm.1 < plain.1 && all.len() >= 3, "{} {} {all:?}", warm.1, plain.1);
    let mut random = Random(1);
    for damage in 0..4 {
        let first = fs::read(&all[0]).unwrap();
        fs::remove_file(&all[0]).unwrap();
        for path in &all[1..] {
            let mut bytes = fs::read(path).unwrap();
            let at = random.below(bytes.len());
            match damage {
                0 => bytes[at] ^= 4,
                1 => bytes.truncate(at),
                2 => bytes.fill(0),
                _ => bytes.clone_from(&first),
            }
            fs::write(path, bytes).unwrap();
        }
        assert!(cached() == plain && cached() == warm, "{damage}");
    }
    for other in [(2, 0.0), (1, 5.0)] {
        assert!(run(Some(folder.path()), 1 << 30, other).0 == run(None, 0, other).0);
    }
}

#[test]
fn it_keeps_to_its_size_and_to_its_own_files() {
    let folder = tempfile::tempdir().unwrap();
    let size = || files(folder.path()).iter().map(|path| path.metadata().unwrap().len()).sum::<u64>();
    fs::write(folder.path().join("notes.txt"), "").unwrap();
    let cold = run(Some(folder.path()), 1 << 30, (0, 0.0));
    let limit = 3 * size();
    for seed in 1..8 {
        run(Some(folder.path()), limit, (seed, 0.0));
        assert!(size() <= limit && size() > limit / 3 && folder.path().join("notes.txt").exists());
    }
    let samples = |seed| run(Some(folder.path()), limit, (seed, 0.0)).1;
    assert!(samples(7) < cold.1 && samples(0) == cold.1);
}

#[test]
fn a_folder_that_cannot_be_written_costs_one_warning() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (bits, _, warnings) = run(Some(&file.path().join("cache")), 1 << 30, (1, 0.0));
    assert!(bits == run(None, 0, (1, 0.0)).0);
    assert!(matches!(&warnings[..], [only] if only.contains("cannot write to the cache")), "{warnings:?}");
}
