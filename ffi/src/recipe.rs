//! Recipes.

use crate::boundary::{
    Checked, Growing, Out, UserData, array, borrow, borrow_mut, bytes_of, c_text, free, guard, item, text,
};
use crate::status::{Failure, LoomStatus};
use std::ffi::{CString, c_char, c_void};
use worldloom_core::{HostField, Recipe};

/// A checked recipe with its rasters, seed and parameters. Any thread may use it, but a call that changes
/// it must not overlap another call on it.
pub struct LoomRecipe {
    pub(crate) recipe: Recipe,
    /// Each parameter's name and description.
    texts: Vec<[CString; 2]>,
}

/// Supplies a file that a recipe names. `path` is as written there, with forward slashes. Point `bytes` and
/// `size` at the content, which must last until the next call of this function or the end of
/// the call that it was passed to, and return true; or return false if there is no such file.
pub type LoomLoadFunction = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        path: *const c_char,
        bytes: *mut *const u8,
        size: *mut usize,
    ) -> bool,
>;

/// Sets `values[i]` for the place `xs[i]`, `zs[i]`, in the recipe's own axes and metres. It runs on several
/// threads at once and must depend on the place alone. The arrays last for the call.
pub type LoomFieldFunction = Option<
    unsafe extern "C" fn(user: *mut c_void, xs: *const f64, zs: *const f64, values: *mut f32, count: usize),
>;

/// Facts about a recipe.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomRecipeInfo {
    /// The seed, from the text unless it has been set.
    pub seed: u64,
    /// The number of declared parameters.
    pub parameter_count: usize,
}

/// A number that a recipe lets its host change.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomParameter {
    /// Its name in the recipe.
    pub name: *const c_char,
    /// What it does.
    pub description: *const c_char,
    /// Its value now.
    pub value: f64,
    /// Its value in the recipe's text.
    pub default_value: f64,
    /// The least value that it can have.
    pub min: f64,
    /// The greatest value that it can have.
    pub max: f64,
}

impl Growing for LoomRecipeInfo {}
impl Growing for LoomParameter {}

unsafe fn create(out: *mut *mut LoomRecipe, read: impl FnOnce() -> Checked<Recipe>) -> LoomStatus {
    guard(|| {
        let (out, recipe) = (unsafe { Out::new(out, "out")? }, read()?);
        let texts =
            recipe.parameters().iter().map(|of| [c_text(&of.name), c_text(&of.description)]).collect();
        out.give(LoomRecipe { recipe, texts });
        Ok(())
    })
}

/// One of the recipes that ship with the library, such as "default". The caller frees it. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_from_preset(
    name: *const c_char,
    out: *mut *mut LoomRecipe,
) -> LoomStatus {
    unsafe { create(out, || Ok(Recipe::from_preset(text(name, "name")?)?)) }
}

/// Reads a TOML or JSON file, and the files that it names relative to its folder. The caller frees the
/// recipe. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_from_file(path: *const c_char, out: *mut *mut LoomRecipe) -> LoomStatus {
    unsafe { create(out, || Ok(Recipe::from_file(text(path, "path")?)?)) }
}

/// Reads TOML or JSON from memory and opens no file. `name` is what messages call it. `load` may be null,
/// and runs only during this call, on this thread. The caller frees the recipe. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_from_bytes(
    name: *const c_char,
    bytes: *const c_void,
    size: usize,
    load: LoomLoadFunction,
    user: *mut c_void,
    out: *mut *mut LoomRecipe,
) -> LoomStatus {
    unsafe {
        let load_file = |path: &str| load_file(load, user, path);
        create(out, || {
            Ok(Recipe::from_bytes(text(name, "name")?, array(bytes.cast(), size, "bytes")?, load_file)?)
        })
    }
}

/// The recipe that a save was made with, with its seed, its parameters and its markers, whatever has become of
/// its preset or its file. `load` works as for loom_recipe_from_bytes, and must give the files as they were.
/// Supply any host fields again. The caller frees the recipe. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_from_save(
    bytes: *const c_void,
    size: usize,
    load: LoomLoadFunction,
    user: *mut c_void,
    out: *mut *mut LoomRecipe,
) -> LoomStatus {
    unsafe {
        create(out, || Ok(Recipe::from_save(bytes_of(bytes, size)?, |path| load_file(load, user, path))?))
    }
}

unsafe fn load_file(load: LoomLoadFunction, user: *mut c_void, path: &str) -> std::io::Result<Vec<u8>> {
    let load = load.ok_or_else(|| std::io::Error::other("the host gave no load function"))?;
    let (mut bytes, mut size) = (std::ptr::null(), 0);
    let found = unsafe { load(user, c_text(path).as_ptr(), &raw mut bytes, &raw mut size) };
    if !found || bytes.is_null() || u32::try_from(size).is_err() {
        return Err(std::io::Error::other("the host has no such file of up to 4 GiB"));
    }
    Ok(unsafe { std::slice::from_raw_parts(bytes, size) }.to_vec())
}

/// Frees a recipe; null is allowed. Worlds made from it go on. Any thread, as the last call on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_free(recipe: *mut LoomRecipe) -> LoomStatus {
    unsafe { free(recipe) }
}

/// Fills the caller's struct. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_info(
    recipe: *const LoomRecipe,
    out: *mut LoomRecipeInfo,
    size: usize,
) -> LoomStatus {
    guard(|| unsafe {
        let recipe = &borrow(recipe, "recipe")?.recipe;
        let info = LoomRecipeInfo { seed: recipe.seed(), parameter_count: recipe.parameters().len() };
        Out::new(out, "out")?.sized(size).map(|out| out.set(info))
    })
}

/// Describes a parameter; they come in the order of their names. The texts last as long as the recipe. Any
/// thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_parameter(
    recipe: *const LoomRecipe,
    index: usize,
    out: *mut LoomParameter,
    size: usize,
) -> LoomStatus {
    guard(|| unsafe {
        let LoomRecipe { recipe, texts } = borrow(recipe, "recipe")?;
        let of = item(recipe.parameters(), index, "parameter")?;
        let [name, description] = texts[index].each_ref().map(|text| text.as_ptr());
        let parameter = LoomParameter {
            name,
            description,
            value: of.value,
            default_value: of.default,
            min: of.min,
            max: of.max,
        };
        Out::new(out, "out")?.sized(size).map(|out| out.set(parameter))
    })
}

/// Selects another of the recipe's worlds. Any thread, with no other call on the recipe under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_set_seed(recipe: *mut LoomRecipe, seed: u64) -> LoomStatus {
    guard(|| unsafe { borrow_mut(recipe, "recipe") }.map(|of| of.recipe.set_seed(seed)))
}

/// Overrides a parameter. Any thread, with no other call on the recipe under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_set_parameter(
    recipe: *mut LoomRecipe,
    name: *const c_char,
    value: f64,
) -> LoomStatus {
    guard(|| unsafe { Ok(borrow_mut(recipe, "recipe")?.recipe.set_parameter(text(name, "name")?, value)?) })
}

/// Supplies a field that the recipe declares in [host_fields]. Change `version` whenever the function's
/// values change. The library keeps `function` and `user` until the recipe, and every world that was given
/// it, is freed. Any thread, with no other call on the recipe under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_recipe_set_host_field(
    recipe: *mut LoomRecipe,
    name: *const c_char,
    version: *const c_char,
    function: LoomFieldFunction,
    user: *mut c_void,
) -> LoomStatus {
    guard(|| unsafe {
        let function = function
            .ok_or_else(|| Failure::argument("`function` is null: pass the field's function".into()))?;
        let user = UserData(user);
        let field = HostField::new(text(version, "version")?, move |xs, zs, values| {
            function(user.get(), xs.as_ptr(), zs.as_ptr(), values.as_mut_ptr(), values.len());
        });
        Ok(borrow_mut(recipe, "recipe")?.recipe.set_host_field(text(name, "name")?, field)?)
    })
}
