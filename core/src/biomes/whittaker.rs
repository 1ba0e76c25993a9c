//! The Whittaker classifier: a table that is looked up on a lattice, and blended there over a fixed distance.
//!
//! The lattice grows with the kernel, so a wide kernel costs no more than a narrow one.

use super::settings::WhittakerSettings;
use crate::field::{Binary, Channel, Evaluator, Field, Graph, Lattice, Scope, Scratch, Simulation, Unary};
use crate::math::fixed::{self, Rect};
use crate::math::{hash::Key, plane::Plane, samples::Samples};
use crate::noise::{Noise, NoiseSettings};
use crate::settings::{Fault, Located, Span};

/// The diagram in Ricklefs, "The Economy of Nature" (2008), as digitised by Valentin Stefan for plotbiomes. A cell
/// is 1 °C by 100 mm, the wettest row comes first, and each column is continued where the diagram has no biome.
const DIAGRAM: &str = include_str!("whittaker.txt");
const ZONES: [(char, &str); 9] = [
    ('t', "tundra"),
    ('b', "taiga"),
    ('g', "steppe"),
    ('w', "shrubland"),
    ('f', "forest"),
    ('r', "rainforest"),
    ('d', "desert"),
    ('v', "savanna"),
    ('j', "jungle"),
];
const CELLS_PER_KERNEL: f64 = 4.0;
/// Of the tent, in cells. With the spline that reads the lattice, it blends about as a box of the kernel's width.
const RADIUS: i64 = 3;

/// A table with its names looked up.
pub(super) struct Table {
    /// Each name once.
    pub branches: Vec<Located<String>>,
    columns: usize,
    /// The index of a branch, dry row first.
    cells: Vec<usize>,
}

impl Table {
    pub fn new(settings: &WhittakerSettings, span: Span) -> Result<Self, Fault> {
        let zone = |letter: char| {
            let (_, name) = ZONES.iter().find(|zone| zone.0 == letter).expect("every letter is a zone");
            Located { value: String::from(*name), span }
        };
        let rows: Vec<Vec<Located<String>>> = match &settings.cells {
            None => DIAGRAM.lines().rev().map(|row| row.chars().map(zone).collect()).collect(),
            Some(cells) => cells.iter().map(|row| row.value.clone()).collect(),
        };
        let columns = rows.first().map_or(0, Vec::len);
        if let Some(cells) = settings.cells.as_ref().filter(|_| columns == 0) {
            return Err(Fault::new(cells.span, "`cells` is empty", "write rows of biomes, or leave it out"));
        }
        if let Some(row) = settings.cells.iter().flat_map(|rows| rows.iter()).find(|row| row.len() != columns)
        {
            let fix = format!("write {columns}, as in the first row");
            return Err(Fault::new(row.span, format!("this row has {} cells", row.len()), fix));
        }
        let in_table: std::collections::BTreeSet<&str> =
            rows.iter().flatten().map(|name| name.as_str()).collect();
        if let Some((from, _)) = settings.rename.0.iter().find(|(from, _)| !in_table.contains(from.as_str()))
        {
            return Err(Fault::unknown(from.span, "cell", from, in_table));
        }
        let mut table = Self { branches: Vec::new(), columns, cells: Vec::new() };
        for name in rows.iter().flatten() {
            let name = settings.rename.position(name).map_or(name, |index| &settings.rename.0[index].1);
            let known = table.branches.iter().position(|branch| branch.value == name.value);
            table.cells.push(known.unwrap_or(table.branches.len()));
            table.branches.extend(known.is_none().then(|| name.clone()));
        }
        Ok(table)
    }
}

/// The diagram has a zone that the recipe lacks.
pub(super) fn missing(zone: &Located<String>) -> Fault {
    let name = &zone.value;
    let fix = format!("add `[biomes.{name}]`, or name another biome with `rename.{name} = \"...\"`");
    Fault::new(zone.span, format!("Whittaker's diagram has `{name}`, which is no biome here"), fix)
}

#[derive(Debug)]
struct Lookup {
    /// Temperature and precipitation.
    values: [Field; 2],
    /// How far along x and z each node looks, in metres.
    distortion: [Field; 2],
    ranges: [[f32; 2]; 2],
    size: [usize; 2],
    cells: Vec<usize>,
    branches: usize,
}

/// A share for each of the table's branches. `narrowing` is the share of the kernel that they blend over.
pub(super) fn shares(
    settings: &WhittakerSettings,
    name: &Located<String>,
    narrowing: f64,
    scope: &mut Scope<'_>,
) -> Result<Vec<Field>, Fault> {
    let table = Table::new(settings, name.span)?;
    let values = [scope.compile(&settings.temperature)?, scope.compile(&settings.precipitation)?];
    let (key, graph) = (scope.seed.named("whittaker").named(name), &mut scope.graph);
    let distortion = ["x", "z"].map(|axis| {
        let noise =
            graph.noise(Noise::new(&NoiseSettings::perlin(settings.wavelength, 4), key.named(axis), 2));
        let amount = graph.constant(settings.distortion as f32);
        graph.weigh(amount, noise)
    });
    let lookup = Lookup {
        values,
        distortion,
        ranges: [settings.temperature_range, settings.precipitation_range].map(|range| [range.0, range.1]),
        size: [table.columns, table.cells.len() / table.columns],
        cells: table.cells.clone(),
        branches: table.branches.len(),
    };
    let lattice = Lattice::new(settings.blend / CELLS_PER_KERNEL, None, 64);
    let blended = graph.simulate(lookup, lattice, table.branches.len(), name.span)?;
    let shares: Vec<Field> = blended.into_iter().map(|share| graph.unary(Unary::Saturate, share)).collect();
    Ok(if narrowing < 1.0 { narrowed(&shares, narrowing as f32, settings.blend, key, graph) } else { shares })
}

/// Keeps the shares that come near the greatest. A noise for each gives the borders detail below the lattice's.
fn narrowed(shares: &[Field], narrowing: f32, kernel: f64, key: Key, graph: &mut Graph) -> Vec<Field> {
    let fray = |(&share, index): (&Field, u64)| {
        let noise = graph.noise(Noise::new(&NoiseSettings::perlin(kernel / 3.0, 4), key.with(index), 2));
        let change = graph.with_constant(Binary::Multiply, noise, 0.95 * (1.0 - narrowing));
        let factor = graph.with_constant(Binary::Add, change, 1.0);
        graph.weigh(share, factor)
    };
    let frayed: Vec<Field> = shares.iter().zip(0..).map(fray).collect();
    let greatest = graph.combine(Binary::Max, &frayed);
    let floor =
        graph.with_constant(Binary::Multiply, greatest, 1.0 - (2.0 - narrowing) * narrowing.max(0.005));
    let excess = |&share: &Field| {
        let excess = graph.binary(Binary::Subtract, share, floor);
        graph.with_constant(Binary::Max, excess, 0.0)
    };
    let kept: Vec<Field> = frayed.iter().map(excess).collect();
    let total = graph.sum(&kept);
    kept.iter().map(|&share| graph.binary(Binary::Divide, share, total)).collect()
}

impl Simulation for Lookup {
    fn inputs(&self) -> Vec<Field> {
        [self.values, self.distortion].concat()
    }

    fn reach(&self, _: &Lattice) -> i64 {
        RADIUS - 1
    }

    fn run(&self, fields: &Evaluator, lattice: &Lattice, nodes: Rect) -> Vec<Channel> {
        let nodes = nodes.grown(self.reach(lattice));
        let shifts = lattice.sample(fields, self.distortion, nodes);
        let [xs, zs] = &[0, 1].map(|axis| {
            let shift = |node| (shifts[axis].values[shifts[axis].index(node)] * fixed::UNITS as f32) as i64;
            Plane::from_fn(nodes, |node| node[axis] * lattice.cell + shift(node)).values
        });
        let [temperatures, humidities] =
            fields.values_of(self.values, Samples::Points { xs, zs }, &mut Scratch::default());
        let band = |axis: usize, value: f32| {
            let [low, high] = self.ranges[axis];
            (((value - low) / (high - low) * self.size[axis] as f32) as usize).min(self.size[axis] - 1)
        };
        let branch = |(&temperature, &precipitation)| {
            self.cells[band(1, precipitation) * self.size[0] + band(0, temperature)]
        };
        let chosen = Plane { nodes, values: temperatures.iter().zip(&humidities).map(branch).collect() };
        let mut counts = vec![0; self.branches];
        chosen.values.iter().for_each(|&branch| counts[branch] += 1);
        let share = |(branch, &count): (usize, &usize)| match count {
            0 => Channel::Even(0.0),
            _ if count == chosen.values.len() => Channel::Even(1.0),
            _ => {
                let is_chosen = chosen.map(|chosen| f32::from(chosen == branch));
                Channel::Varied(is_chosen.blurred(fields.level, [RADIUS as f64; 2]))
            }
        };
        counts.iter().enumerate().map(share).collect()
    }
}
