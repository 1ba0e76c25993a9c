//! The command line's grammar.

use anyhow::{Result, bail};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;
use worldloom_core::{BuildingOptions, WorldOptions};

/// Endless game worlds from a recipe and a seed.
#[derive(Parser)]
#[command(name = "worldloom", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write an area as world.glb and map.png
    Generate {
        #[command(flatten)]
        place: Place,
        /// The folder to write to
        #[arg(long, value_name = "DIR", default_value = "out")]
        out: PathBuf,
        /// Level of detail: 0 is full, and each level halves it [default: the finest with at most 1,100 chunks]
        #[arg(long)]
        level: Option<u32>,
    },
    /// Draw a layer (.png), or write its values as float32 (.tif)
    Map {
        #[command(flatten)]
        place: Place,
        /// height, biome, material, slope, temperature, precipitation, any named field, or for .png shaded or wind
        /// [default: shaded for .png, height for .tif]
        #[arg(long, value_name = "NAME")]
        layer: Option<String>,
        /// The map's width and height
        #[arg(long, value_name = "N", default_value_t = 1024)]
        pixels: usize,
        /// The file to write
        #[arg(long, value_name = "FILE", default_value = "map.png")]
        out: PathBuf,
    },
    /// Write height maps and weight maps, with their scale for Unreal and Terrain3D
    Export {
        #[command(flatten)]
        place: Place,
        #[command(flatten)]
        export: ExportChoice,
    },
    /// Describe a raster file, in its stored values
    Inspect(Inspect),
    /// List every instance in an area as CSV
    Points {
        #[command(flatten)]
        place: Place,
        /// The file to write
        #[arg(long, value_name = "FILE.csv", default_value = "points.csv")]
        out: PathBuf,
        /// Leave out near detail, such as grass, which can be millions of instances
        #[arg(long)]
        no_detail: bool,
    },
    /// List the rivers, lakes, roads, buildings, villages and caves that touch an area as GeoJSON
    Features {
        #[command(flatten)]
        place: Place,
        /// The file to write
        #[arg(long, value_name = "FILE.geojson", default_value = "features.geojson")]
        out: PathBuf,
    },
    /// Write a building for each polygon of a GeoJSON file
    Building(Building),
    /// Write a recipe's dungeon as cave.glb, cave.png and cave.txt
    #[command(mut_arg("recipe", |recipe| recipe.help("A recipe file (TOML or JSON), or a preset's name [default: dungeon]")))]
    Cave {
        #[command(flatten)]
        recipe: RecipeChoice,
        /// Override the recipe's seed
        #[arg(long, value_name = "N", value_parser = seed, allow_hyphen_values = true)]
        seed: Option<u64>,
        /// The folder to write to
        #[arg(long, value_name = "DIR", default_value = "out")]
        out: PathBuf,
    },
    /// Report how many points each step of each scatter rule adds or removes
    Scatter {
        #[command(flatten)]
        place: Place,
    },
    /// Print one digest of all full-detail buffers in an area
    Hash {
        #[command(flatten)]
        place: Place,
        /// Print a digest per layer instead, to find where two runs part
        #[arg(long)]
        layers: bool,
    },
    /// Print a preset as a commented recipe to start from
    Init {
        /// The preset's name
        #[arg(default_value = "default")]
        preset: String,
    },
    /// Check a recipe and its files
    Check {
        #[command(flatten)]
        recipe: RecipeChoice,
    },
    /// Print the JSON Schema of recipes
    Schema,
}

#[derive(Args)]
pub struct RecipeChoice {
    /// A recipe file (TOML or JSON), or a preset's name [default: default]
    pub recipe: Option<PathBuf>,
    /// Override one of the recipe's parameters
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub overrides: Vec<(String, f64)>,
}

#[derive(Args)]
pub struct Place {
    #[command(flatten)]
    pub recipe: RecipeChoice,
    /// Override the recipe's seed
    #[arg(long, value_name = "N", value_parser = seed, allow_hyphen_values = true)]
    pub seed: Option<u64>,
    /// The middle of the area, in metres
    #[arg(long, value_name = "X,Z", value_parser = pair, default_value = "0,0", allow_hyphen_values = true)]
    pub center: [f64; 2],
    /// The side of the area
    #[arg(long, value_name = "METRES", default_value_t = 2048.0, allow_hyphen_values = true)]
    pub size: f64,
    /// Worker threads [default: one per core]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub threads: Option<usize>,
    /// Apply a save's edits. Without RECIPE, use the recipe and the seed that it holds
    #[arg(long, value_name = "FILE")]
    pub edits: Option<PathBuf>,
    /// Apply them even if they were made in another world
    #[arg(long, requires = "edits")]
    pub accept_mismatch: bool,
    /// Keep climate, erosion and rivers in this folder for later runs
    #[arg(long, value_name = "DIR")]
    pub cache: Option<PathBuf>,
    /// The most that the folder holds
    #[arg(long, value_name = "MIB", default_value_t = WorldOptions::default().cache_bytes >> 20)]
    pub cache_mebibytes: u64,
}

#[derive(Args)]
pub struct ExportChoice {
    /// The folder to write to
    #[arg(long, value_name = "DIR", default_value = "export")]
    pub out: PathBuf,
    /// The format of the height maps
    #[arg(long, value_enum, default_value = "png", ignore_case = true)]
    pub format: HeightFormat,
    /// The samples along a side of each file [default: one for each vertex of the terrain]
    #[arg(long, value_name = "N")]
    pub pixels: Option<usize>,
    /// Cut the area into N × N tiles
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub tiles: usize,
    /// Leave out each tile's last row and column, which the next tile repeats. Unreal 5's tiled import needs this
    #[arg(long)]
    pub no_overlap: bool,
    /// The heights that 0 and 65535 stand for in png and r16 [default: measured]
    #[arg(long, value_name = "LOW,HIGH", value_parser = range, allow_hyphen_values = true)]
    pub range: Option<[f64; 2]>,
    /// Leave out the weight maps
    #[arg(long)]
    pub no_weights: bool,
    /// Write only the Ith of N shares of the tiles, counting from 1
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1")]
    pub shard: Shard,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum HeightFormat {
    /// 16-bit greyscale PNG
    Png,
    /// 16-bit little-endian samples without a header
    #[value(alias = "raw")]
    R16,
    /// OpenEXR with float32 metres
    Exr,
    /// GeoTIFF with float32 metres
    #[value(aliases = ["tiff", "geotiff"])]
    Tif,
}

#[derive(Clone, Copy)]
pub struct Shard {
    /// Counted from 0.
    pub index: usize,
    pub count: usize,
}

#[derive(Args)]
pub struct Inspect {
    /// A GeoTIFF, PNG, EXR, RAW, R16, HGT or ASC file
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// The samples in a row of a RAW file that is not square
    #[arg(long, value_name = "N")]
    pub width: Option<u32>,
    /// The byte order of a RAW file [default: detected]
    #[arg(long, value_name = "ORDER", value_parser = ["little", "big"])]
    pub byte_order: Option<String>,
    /// A stored value that marks a gap, beside any that the file declares
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub nodata: Option<f64>,
}

#[derive(Args)]
pub struct Building {
    /// Polygons in metres on the ground plane
    #[arg(value_name = "FILE.geojson")]
    pub file: PathBuf,
    /// The form of the roofs
    #[arg(long, default_value = "hipped", value_parser = ["hipped", "gabled", "flat"])]
    pub roof: String,
    /// The slope of the roofs
    #[arg(long, value_name = "DEG", default_value_t = BuildingOptions::default().pitch, allow_hyphen_values = true)]
    pub pitch: f64,
    /// How far the roofs reach beyond the walls
    #[arg(long, value_name = "M", default_value_t = BuildingOptions::default().overhang, allow_hyphen_values = true)]
    pub overhang: f64,
    /// The number of storeys
    #[arg(long, value_name = "N", default_value_t = BuildingOptions::default().storeys)]
    pub storeys: u32,
    /// Picks the colours and the choices in the facades
    #[arg(long, value_name = "N", value_parser = seed, default_value = "0", allow_hyphen_values = true)]
    pub seed: u64,
    /// The file to write
    #[arg(long, value_name = "FILE.glb", default_value = "buildings.glb")]
    pub out: PathBuf,
}

fn assignment(text: &str) -> Result<(String, f64)> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim().parse())) {
        Some((name, Ok(value))) => Ok((name.into(), value)),
        _ => bail!("write a name, `=` and a number, such as mountains=1.5"),
    }
}

fn seed(text: &str) -> Result<u64> {
    match (text.parse::<u64>(), text.parse::<i64>()) {
        (Ok(seed), _) => Ok(seed),
        (_, Ok(negative)) => Ok(negative as u64),
        _ => bail!("write a whole number of 64 bits, such as 42"),
    }
}

fn pair(text: &str) -> Result<[f64; 2]> {
    match text.split_once(',').map(|(x, z)| (x.trim().parse(), z.trim().parse())) {
        Some((Ok(x), Ok(z))) => Ok([x, z]),
        _ => bail!("write two numbers with a comma between them, such as -500,1200"),
    }
}

fn range(text: &str) -> Result<[f64; 2]> {
    match pair(text)? {
        [low, high] if -1e6 <= low && low < high && high <= 1e6 => Ok([low, high]),
        _ => bail!("write the lower height first, and keep both within a million metres"),
    }
}

fn shard(text: &str) -> Result<Shard> {
    match text.split_once('/').map(|(number, count)| (number.parse::<usize>(), count.parse())) {
        Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
            Ok(Shard { index: number - 1, count })
        }
        _ => bail!("write I/N with I from 1 to N, such as 2/8"),
    }
}
