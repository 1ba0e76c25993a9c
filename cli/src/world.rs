//! From the arguments to a world.

use crate::arguments::{Place, RecipeChoice};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::io;
use std::path::Path;
use worldloom_core::{Area, Log, Mismatch, Recipe, World, WorldOptions};

/// Options whose log goes to stderr.
pub fn options() -> WorldOptions {
    let mut options = WorldOptions::default();
    options.log = Log::new(|_, message| eprintln!("warning: {message}"));
    options
}

impl RecipeChoice {
    pub fn name<'a>(&'a self, usual: &'a str) -> &'a Path {
        self.recipe.as_deref().unwrap_or(Path::new(usual))
    }

    /// `usual` is the preset to take if none is named.
    pub fn load(&self, usual: &str) -> Result<Recipe> {
        let (path, name) = (self.name(usual), self.name(usual).to_string_lossy());
        let is_bare_word = !name.contains(['.', '/', '\\']);
        // A folder that shares a preset's name, as `--out` may have made, must not hide the preset.
        self.overridden(if is_bare_word && !path.is_file() {
            Recipe::from_preset(&name)
        } else {
            Recipe::from_file(path)
        }?)
    }

    fn overridden(&self, mut recipe: Recipe) -> Result<Recipe> {
        self.overrides.iter().try_for_each(|(name, value)| recipe.set_parameter(name, *value))?;
        Ok(recipe)
    }
}

impl Place {
    pub fn area(&self) -> Area {
        Area { center: self.center, size: self.size }
    }

    /// The world, with every vertex array.
    pub fn world(&self) -> Result<World> {
        let named = |path: &Path| path.display().to_string();
        let save = self
            .edits
            .as_deref()
            .map(|path| Ok::<_, anyhow::Error>((path, read(path).with_context(|| named(path))?)));
        let save = save.transpose()?;
        let mut recipe = match (&save, &self.recipe.recipe) {
            (Some((path, bytes)), None) => {
                let beside = |file: &str| read(&path.with_file_name("").join(file)).map_err(io::Error::other);
                self.recipe.overridden(Recipe::from_save(bytes, beside).with_context(|| named(path))?)?
            }
            _ => self.recipe.load("default")?,
        };
        recipe.set_seed(self.seed.unwrap_or(recipe.seed()));
        let mut options = options();
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get().min(256));
        options.threads = self.threads.filter(|&threads| threads > 0).unwrap_or_else(cores);
        options.vertex_arrays.colors = true;
        (options.cache_folder, options.cache_bytes) =
            (self.cache.clone(), self.cache_mebibytes.saturating_mul(1 << 20));
        let world = World::new(&recipe, options)?;
        if let Some((path, bytes)) = save {
            let mismatch = if self.accept_mismatch { Mismatch::Accept } else { Mismatch::Refuse };
            world.load(&bytes, mismatch).with_context(|| named(path))?;
        }
        Ok(world)
    }
}

/// A device or a pipe might never end.
fn read(path: &Path) -> Result<Vec<u8>> {
    ensure!(path.is_file(), "there is no such file: check the path");
    Ok(fs::read(path)?)
}
