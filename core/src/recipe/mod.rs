//! Recipes: read from text, checked, and compiled into layers.

mod compile;
mod files;
mod identity;
mod markers;
mod presets;
mod settings;
mod syntax;
mod text;

pub(crate) use compile::Layers;
pub(crate) use identity::Identity;

use crate::buffers::Space;
use crate::field::{self, HostField};
use crate::markers::{Marker, Region};
use crate::math::float_mode::with_standard_floats;
use crate::settings::{Context, Fault, Located, Named, Node, Rule, Setting, Value, suggest};
use crate::{Error, ErrorKind, Result};
use files::Files;
use markers::Targets;
use settings::{FORMAT, ParameterSettings, RecipeSettings};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use text::Source;

/// A number that a recipe lets its host change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in the recipe.
    pub name: String,
    /// What it does.
    pub description: String,
    /// Its value now.
    pub value: f64,
    /// Its value in the recipe's text.
    pub default: f64,
    /// The least value that it can have.
    pub min: f64,
    /// The greatest value that it can have.
    pub max: f64,
}

/// A checked recipe with its files, seed, parameters and markers: everything that shapes a world. It is cheap to
/// clone.
#[derive(Clone, Debug)]
pub struct Recipe {
    document: Arc<Document>,
    files: Arc<Files>,
    targets: Arc<Targets>,
    seed: u64,
    parameters: Vec<Parameter>,
    host_fields: BTreeMap<String, HostField>,
    /// The host's markers as it gave them, in world space, and the names of those that it has removed.
    regions: BTreeMap<String, (Arc<Marker>, Arc<Region>)>,
    removed_markers: BTreeSet<String>,
}

#[derive(Debug)]
struct Document {
    source: Source,
    tree: Node,
}

impl Recipe {
    /// Reads TOML or JSON. `name` is what messages call it.
    ///
    /// `load` returns the bytes of a file that the recipe names. It gets the path as written, with forward
    /// slashes, and is not called after this returns.
    pub fn from_bytes(
        name: &str,
        bytes: &[u8],
        mut load: impl FnMut(&str) -> io::Result<Vec<u8>>,
    ) -> Result<Self> {
        let source = Source::decode(name, bytes)?;
        with_standard_floats(|| {
            let tree = syntax::parse(&source.text).map_err(|fault| source.error(fault))?;
            let document = Arc::new(Document { source, tree });
            Self::read(document.clone(), &mut load).map_err(|fault| document.source.error(fault))
        })
    }

    /// Reads a recipe that names no files.
    pub fn from_text(text: &str) -> Result<Self> {
        Self::from_bytes("recipe", text.as_bytes(), no_files)
    }

    /// Reads a file, and the files that it names relative to its folder.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let bytes = read_file(path, 5 << 20).map_err(|error| {
            Error::new(
                ErrorKind::Recipe,
                format!("{name}: cannot read the recipe: {error}\n  fix: check the path"),
            )
        })?;
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::from_bytes(&name, &bytes, |file| read_file(&folder.join(file), 4 << 30))
    }

    /// One of the recipes that ship with the library. A later release may improve a preset; to keep its
    /// world for good, store its [`text`](Self::text).
    pub fn from_preset(name: &str) -> Result<Self> {
        match presets::PRESETS.iter().find(|(known, _)| *known == name) {
            Some((name, text)) => Self::from_bytes(name, text.as_bytes(), no_files),
            None => Err(Error::argument(format!(
                "unknown preset `{name}`: {}",
                suggest(name, Self::preset_names())
            ))),
        }
    }

    /// The names that [`preset`](Self::from_preset) takes.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        presets::PRESETS.iter().map(|(name, _)| *name)
    }

    /// The JSON Schema of recipes. `x-unit` gives a setting's unit, and `x-field` marks a field.
    pub fn schema() -> String {
        let mut schema = serde_json::json!({
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": "Worldloom recipe",
        });
        for (key, value) in RecipeSettings::schema(Rule::NONE).as_object().into_iter().flatten() {
            schema[key] = value.clone();
        }
        schema["properties"]["$schema"] = serde_json::json!({
            "type": "string", "description": "Tells an editor where this schema is. It changes nothing.", "default": "",
        });
        format!("{schema:#}")
    }

    /// The recipe as it was written, without the seed and parameters set since.
    pub fn text(&self) -> &str {
        &self.document.source.text
    }

    /// The seed, from the text unless it has been set.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Selects another of the recipe's worlds.
    pub fn set_seed(&mut self, seed: u64) {
        self.seed = seed;
    }

    /// The declared parameters, in the order of their names.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Overrides a parameter. On an error the recipe stays as it was.
    pub fn set_parameter(&mut self, name: &str, value: f64) -> Result<()> {
        let names = || self.parameters.iter().map(|parameter| parameter.name.as_str());
        let index = names().position(|known| known == name);
        let index = index.ok_or_else(|| {
            Error::argument(format!("unknown parameter `{name}`: {}", suggest(name, names())))
        })?;
        let Parameter { min, max, .. } = self.parameters[index];
        if !(min..=max).contains(&value) {
            return Err(Error::argument(format!(
                "`{name}` cannot be {value}: use a value from {min} to {max}"
            )));
        }
        self.parameters[index].value = value;
        Ok(())
    }

    /// Supplies a field that the recipe declares in `[host_fields]`.
    pub fn set_host_field(&mut self, name: &str, field: HostField) -> Result<()> {
        let settings = self.settings().map_err(|fault| self.document.source.error(fault))?;
        if settings.host_fields.position(name).is_none() {
            let fix = suggest(name, settings.host_fields.names());
            return Err(Error::argument(format!("`{name}` is not in the recipe's `[host_fields]`: {fix}")));
        }
        self.host_fields.insert(name.into(), field);
        Ok(())
    }

    pub(crate) fn warnings(&self) -> &[String] {
        &self.files.warnings
    }

    pub(crate) fn compile(&self, space: &Space) -> Result<Layers> {
        let layers = with_standard_floats(|| compile::layers(self, &self.settings()?, space));
        layers.map_err(|fault| self.document.source.error(fault))
    }

    fn read(
        document: Arc<Document>,
        load: &mut dyn FnMut(&str) -> io::Result<Vec<u8>>,
    ) -> Result<Self, Fault> {
        check_format(&document.tree)?;
        let parameters = read_parameters(&document.tree)?;
        let mut recipe = Self {
            document,
            files: Arc::default(),
            targets: Arc::default(),
            seed: 0,
            parameters,
            host_fields: BTreeMap::new(),
            regions: BTreeMap::new(),
            removed_markers: BTreeSet::new(),
        };
        let settings = recipe.settings()?;
        debug_assert_eq!(settings.format, FORMAT, "an older format needs its migration here");
        let is_locked = settings.dungeon.as_ref().is_none_or(|dungeon| dungeon.seed_lock);
        // A drawn seed is short, to be read off and typed in again.
        recipe.seed = if is_locked { settings.seed } else { RandomState::new().hash_one(0) % 1_000_000_000 };
        recipe.files = Arc::new(Files::load(&settings, load)?);
        recipe.targets = Arc::new(Targets::of(&settings));
        // The host has had no chance to supply its fields yet, so the check runs with stand-ins.
        let mut trial = recipe.clone();
        trial
            .host_fields
            .extend(settings.host_fields.names().map(|name| (name.into(), HostField::new("", |_, _, _| {}))));
        compile::layers(&trial, &settings, &Space::GLTF)?;
        Ok(recipe)
    }

    fn settings(&self) -> Result<RecipeSettings, Fault> {
        let values =
            self.parameters.iter().map(|parameter| (parameter.name.clone(), parameter.value)).collect();
        let mut tree = self.document.tree.clone();
        if let Value::Table(entries) = &mut tree.value {
            entries.retain(|(key, _)| key.value != "$schema");
        }
        read(&tree, "the recipe", &values)
    }
}

fn read<T: Setting>(node: &Node, key: &str, parameters: &BTreeMap<String, f64>) -> Result<T, Fault> {
    T::read(
        node,
        Context { key, rule: Rule::NONE, constant: &|expression| field::constant(expression, parameters) },
    )
}

/// Comes before all else, since a newer format's keys would only give misleading errors.
fn check_format(tree: &Node) -> Result<(), Fault> {
    match tree.get("format") {
        Some(Node { value: Value::Integer(format), span }) if *format > FORMAT.into() => Err(Fault::new(
            *span,
            format!("format {format} is newer than this library's {FORMAT}"),
            "update Worldloom",
        )),
        _ => Ok(()),
    }
}

fn read_parameters(tree: &Node) -> Result<Vec<Parameter>, Fault> {
    let Some(node) = tree.get("parameters") else { return Ok(Vec::new()) };
    let declared: Named<ParameterSettings> = read(node, "parameters", &BTreeMap::new())?;
    let parameter = |(name, settings): (Located<String>, ParameterSettings)| {
        let ParameterSettings { default: Located { value: default, span }, min, max, description } = settings;
        if !(min..=max).contains(&default) {
            let cause = format!("the default {default} lies outside {min} to {max}");
            return Err(Fault::new(span, cause, "keep `min` ≤ `default` ≤ `max`"));
        }
        Ok(Parameter { name: name.value, description, value: default, default, min, max })
    };
    declared.0.into_iter().map(parameter).collect()
}

fn no_files(_: &str) -> io::Result<Vec<u8>> {
    Err(io::Error::other("the recipe came without a way to load files"))
}

/// Stops at `limit`, so that a device or a wrong, huge file cannot exhaust memory.
fn read_file(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let limit = if file.metadata()?.is_file() { limit } else { limit.min(64 << 20) };
    let mut bytes = Vec::new();
    file.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}
