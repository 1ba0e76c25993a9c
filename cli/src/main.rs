//! `worldloom`: previews, checks and exports worlds.

mod arguments;
mod building;
mod cave;
mod chunks;
mod export;
mod features;
mod files;
mod generate;
mod geotiff;
mod glb;
mod hash;
mod inspect;
mod map;
mod picture;
mod points;
mod progress;
mod report;
mod world;

use anyhow::Result;
use arguments::{Arguments, Command};
use clap::Parser;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;
use worldloom_core::{Content, Recipe, World};

fn main() -> ExitCode {
    let written =
        run(Arguments::parse().command).and_then(|text| match std::io::stdout().write_all(text.as_bytes()) {
            // A reader such as `head` has seen enough.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            other => Ok(other?),
        });
    written.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Returns the text for stdout.
fn run(command: Command) -> Result<String> {
    match command {
        Command::Generate { place, out, level } => generate::run(&place.world()?, place.area(), level, &out),
        Command::Map { place, layer, pixels, out } => {
            map::run(&place.world()?, place.area(), layer.as_deref(), pixels, &out)
        }
        Command::Export { place, export } => export::run(&place.world()?, place.area(), &export),
        Command::Inspect(inspect) => inspect::run(&inspect),
        Command::Points { place, out, no_detail } => {
            let content = if no_detail { Content::POINTS } else { Content::POINTS | Content::DETAIL };
            points::run(&place.world()?, place.area(), content, &out)
        }
        Command::Features { place, out } => features::run(&place.world()?, place.area(), &out),
        Command::Building(choice) => building::run(&choice),
        Command::Cave { recipe, seed, out } => cave::run(recipe.load("dungeon")?, seed, &out),
        Command::Scatter { place } => report::run(&place.world()?, place.area()),
        Command::Hash { place, layers } => hash::run(&place.world()?, place.area(), layers),
        Command::Init { preset } => Ok(Recipe::from_preset(&preset)?.text().into()),
        Command::Check { recipe } => {
            World::new(&recipe.load("default")?, world::options())?;
            Ok(format!("{} is valid\n", recipe.name("default").display()))
        }
        Command::Schema => Ok(Recipe::schema() + "\n"),
    }
}
