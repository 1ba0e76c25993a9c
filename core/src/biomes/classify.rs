//! Turns classifiers into a weight field per biome. Each classifier shares out the weight that reaches it,
//! so the weights sum to 1 by construction, and a branch that has none is never evaluated.

use super::settings::{BiomeSettings, ClassifierSettings, PatchSettings, TableSettings};
use super::whittaker;
use crate::field::{Binary, Field, Scope, Unary};
use crate::math::hash::Key;
use crate::noise::{Noise, NoiseSettings};
use crate::settings::{Fault, Located, Named};

type Name = Located<String>;

/// `narrowing` multiplies every blend width.
pub(super) fn weights(
    biomes: &Named<BiomeSettings>,
    classifiers: &Named<ClassifierSettings>,
    narrowing: f64,
    scope: &mut Scope<'_>,
) -> Result<Vec<Field>, Fault> {
    let everything = scope.graph.constant(1.0);
    let mut divider = Divider { scope, narrowing };
    if classifiers.0.is_empty() {
        let of = Located {
            value: biomes.0.iter().map(|(name, _)| name.clone()).collect(),
            span: biomes.0[0].0.span,
        };
        return divider.patches(&PatchSettings { of, wavelength: 3000.0, shrink: 0.8, blend: 0.05 }, "");
    }
    let mut reaching_biome = vec![Vec::new(); biomes.0.len()];
    let mut reaching_classifier = vec![Vec::new(); classifiers.0.len()];
    let order = top_down(biomes, classifiers)?;
    reaching_classifier[order[0]].push(everything);
    for index in order {
        let (name, classifier) = &classifiers.0[index];
        let shares = divider.shares(classifier, name)?;
        let graph = &mut divider.scope.graph;
        let weight = graph.sum(&reaching_classifier[index]);
        for (branch, share) in branches(name, classifier)?.iter().zip(shares) {
            let part = graph.weigh(weight, share);
            match biomes.position(branch) {
                Some(biome) => reaching_biome[biome].push(part),
                None => {
                    reaching_classifier[classifiers.position(branch).expect("checked by top_down")].push(part)
                }
            }
        }
        divider.scope.check_limits(weight, name.span)?;
    }
    let graph = &mut divider.scope.graph;
    Ok(reaching_biome.iter().map(|parts| graph.sum(parts)).collect())
}

fn branches(name: &Name, classifier: &ClassifierSettings) -> Result<Vec<Name>, Fault> {
    Ok(match classifier {
        ClassifierSettings::Split(split) => vec![split.below.clone(), split.above.clone()],
        ClassifierSettings::Table(table) => table.cells.iter().flat_map(|row| row.to_vec()).collect(),
        ClassifierSettings::Patches(patches) => patches.of.to_vec(),
        ClassifierSettings::Whittaker(table) => whittaker::Table::new(table, name.span)?.branches,
    })
}

/// The classifiers, each after all that name it. The first is the one that none names.
fn top_down(
    biomes: &Named<BiomeSettings>,
    classifiers: &Named<ClassifierSettings>,
) -> Result<Vec<usize>, Fault> {
    let mut children = Vec::new();
    let mut parents = vec![0; classifiers.0.len()];
    for (name, classifier) in &classifiers.0 {
        if biomes.position(name).is_some() {
            return Err(Fault::new(
                name.span,
                format!("`{}` is also a biome", name.value),
                "rename the classifier",
            ));
        }
        let branches = branches(name, classifier)?;
        let nested = branches.iter().filter(|branch| biomes.position(branch).is_none());
        let nested = nested.map(|branch| {
            let known = biomes.names().chain(classifiers.names());
            classifiers.position(branch).ok_or_else(|| match branch.span == name.span {
                true => whittaker::missing(branch),
                false => Fault::unknown(branch.span, "biome", branch, known),
            })
        });
        let nested: Vec<usize> = nested.collect::<Result<_, _>>()?;
        nested.iter().for_each(|&child| parents[child] += 1);
        children.push(nested);
    }
    let name = |index: usize| &classifiers.0[index].0;
    let mut order: Vec<usize> = (0..parents.len()).filter(|&index| parents[index] == 0).collect();
    if let [first, second, ..] = order[..] {
        let cause =
            format!("both `{}` and `{}` would divide the whole world", name(first).value, name(second).value);
        return Err(Fault::new(name(second).span, cause, "name one of them in a branch of the other"));
    }
    let mut done = 0;
    while let Some(&index) = order.get(done) {
        for &child in &children[index] {
            parents[child] -= 1;
            order.extend((parents[child] == 0).then_some(child));
        }
        done += 1;
    }
    match parents.iter().position(|&waiting| waiting > 0).map(name) {
        None => Ok(order),
        Some(stuck) => {
            let cause =
                format!("`{}` lies in or below a circle of classifiers that name each other", stuck.value);
            Err(Fault::new(stuck.span, cause, "make every branch end in a biome"))
        }
    }
}

struct Divider<'a, 'b> {
    scope: &'a mut Scope<'b>,
    narrowing: f64,
}

impl Divider<'_, '_> {
    /// A share for each of the classifier's [`branches`].
    fn shares(&mut self, classifier: &ClassifierSettings, name: &Name) -> Result<Vec<Field>, Fault> {
        match classifier {
            ClassifierSettings::Split(split) => {
                let by = self.scope.compile(&split.by)?;
                Ok(self.bands(by, &[split.threshold], split.blend, split.smooth))
            }
            ClassifierSettings::Table(table) => self.table(table),
            ClassifierSettings::Patches(patches) => self.patches(patches, name),
            ClassifierSettings::Whittaker(settings) => {
                whittaker::shares(settings, name, self.narrowing, self.scope)
            }
        }
    }

    /// The share of each band between `edges`, and of the two beyond them.
    fn bands(&mut self, value: Field, edges: &[f64], blend: f64, smooth: bool) -> Vec<Field> {
        let (graph, blend) = (&mut self.scope.graph, blend * self.narrowing);
        let mut past = vec![graph.constant(1.0)];
        for &edge in edges {
            let covered = graph.with_constant(Binary::Subtract, value, (edge - blend) as f32);
            let share = graph.with_constant(Binary::Multiply, covered, (0.5 / blend) as f32);
            past.push(graph.unary(if smooth { Unary::Smooth } else { Unary::Saturate }, share));
        }
        past.push(graph.constant(0.0));
        past.windows(2).map(|pair| graph.binary(Binary::Subtract, pair[0], pair[1])).collect()
    }

    fn table(&mut self, table: &TableSettings) -> Result<Vec<Field>, Fault> {
        check_table(table)?;
        let (temperature, precipitation) =
            (self.scope.compile(&table.temperature)?, self.scope.compile(&table.precipitation)?);
        let columns =
            self.bands(temperature, &table.temperature_edges, table.temperature_blend, table.smooth);
        let rows =
            self.bands(precipitation, &table.precipitation_edges, table.precipitation_blend, table.smooth);
        let cells = rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)));
        Ok(cells.map(|(row, column)| self.scope.graph.weigh(row, column)).collect())
    }

    fn patches(&mut self, patches: &PatchSettings, name: &str) -> Result<Vec<Field>, Fault> {
        if patches.of.is_empty() {
            return Err(Fault::new(patches.of.span, "`of` is empty", "list at least one biome"));
        }
        let (everything, key) =
            (self.scope.graph.constant(1.0), self.scope.seed.named("patches").named(name));
        Ok(self.halve(everything, patches.of.len(), patches.wavelength, key, patches))
    }

    fn halve(
        &mut self,
        weight: Field,
        count: usize,
        wavelength: f64,
        key: Key,
        patches: &PatchSettings,
    ) -> Vec<Field> {
        // Near its middle, the share of three-octave Perlin noise below a value rises by this much per unit.
        const AREA_PER_VALUE: f64 = 2.05;
        if count == 1 {
            return vec![weight];
        }
        let sizes = [count.div_ceil(2), count / 2];
        let threshold = (sizes[0] as f64 / count as f64 - 0.5) / AREA_PER_VALUE;
        let noise = self.scope.graph.noise(Noise::new(&NoiseSettings::perlin(wavelength, 3), key, 2));
        let mut weights = Vec::new();
        for (side, share) in self.bands(noise, &[threshold], patches.blend, true).into_iter().enumerate() {
            let part = self.scope.graph.weigh(weight, share);
            weights.extend(self.halve(
                part,
                sizes[side],
                wavelength * patches.shrink,
                key.with(side as u64),
                patches,
            ));
        }
        weights
    }
}

fn check_table(table: &TableSettings) -> Result<(), Fault> {
    for edges in [&table.temperature_edges, &table.precipitation_edges] {
        if !edges.windows(2).all(|pair| pair[0] < pair[1]) {
            return Err(Fault::new(
                edges.span,
                "the edges do not rise",
                "list them from low to high, each once",
            ));
        }
    }
    let (rows, columns) = (table.precipitation_edges.len() + 1, table.temperature_edges.len() + 1);
    if table.cells.len() != rows {
        let fix = format!("write {rows}: one more than there are `precipitation_edges`");
        return Err(Fault::new(table.cells.span, format!("`cells` has {} rows", table.cells.len()), fix));
    }
    table.cells.iter().find(|row| row.len() != columns).map_or(Ok(()), |row| {
        let fix = format!("write {columns}: one more than there are `temperature_edges`");
        Err(Fault::new(row.span, format!("this row has {} cells", row.len()), fix))
    })
}
