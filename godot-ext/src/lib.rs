//! Worldloom for Godot 4.4 and later. It turns the core's pieces into nodes, and generates nothing itself.

mod dungeon;
mod editor;
mod marker;
mod observer;
mod recipe;
mod recipe_format;
mod scene;
mod world;

use godot::prelude::*;

struct Worldloom;

// SAFETY: the extension keeps Godot's rules: it touches nodes on the main thread only.
#[gdextension]
unsafe impl ExtensionLibrary for Worldloom {
    fn on_stage_init(stage: InitStage) {
        if stage == InitStage::Scene {
            recipe_format::register();
        }
    }

    fn on_stage_deinit(stage: InitStage) {
        if stage == InitStage::Scene {
            recipe_format::unregister();
        }
    }
}
