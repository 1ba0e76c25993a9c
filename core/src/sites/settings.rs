//! The `[sites]`, `[villages]`, `[roads]` and `[fences]` tables.

use crate::settings::{Color, Expression, Interval, Located, Named, choice, field, number, settings};

settings! {
    /// Generates villages, and roads between them. Markers need no such table.
    struct SiteSettings {
        /// The side of the squares that each get up to one village.
        spacing: Located<f64> = 2400, number("m", 600.0, 20_000.0);
        /// The share of the suitable squares that get a village.
        villages: f64 = 1, number("", 0.0, 1.0);
        /// Where a square without a village gets an anchor: a bare place that roads run through.
        anchors: Expression = 0, field("0 to 1");
        /// The kind of road that links neighbours.
        road: Located<String> = "dirt";
        /// The share of the neighbours that are linked, where the ground allows.
        links: f64 = 0.9, number("", 0.0, 1.0);
        /// How far from an observer buildings, bridges and paved roads are streamed in.
        range: f64 = 2500, number("m", 1.0, 10_000.0);
    }
}

settings! {
    /// A kind of village. `village` is built in, and is generated unless the recipe has kinds of its own.
    struct VillageSettings {
        /// How well a place suits it. It is the chance of a village, and the best place in a square wins.
        suitability: Expression = 1, field("0 to 1");
        /// The biomes in which it is generated. If empty, it is in all.
        biomes: Vec<Located<String>> = [];
        /// The steepest country that it is generated in.
        slope: f64 = 9, number("degrees", 0.0, 45.0);
        /// How far its streets reach from its middle.
        radius: Interval = [105, 170], number("m", 20.0, 600.0);
        /// The distance between crossings in the grid that its streets start from.
        block: f64 = 56, number("m", 30.0, 600.0);
        /// The share of the crossings that is removed.
        removal: f64 = 0.12, number("", 0.0, 0.9);
        /// How far the others stray, as a share of a block.
        perturbation: f64 = 0.2, number("", 0.0, 0.3);
        /// The share of the further streets that is built, once all crossings are connected.
        extra_links: f64 = 0.4, number("", 0.0, 1.0);
        /// How far noise bends the streets, as a share of a block.
        displacement: f64 = 0.25, number("", 0.0, 0.4);
        /// The kind of road that its streets are.
        street: Located<String> = "dirt";
        /// The kind that those in its middle are.
        main_street: Located<String> = "cobbles";
        /// The width of a lot along its street.
        lot_width: Interval = [13, 20], number("m", 12.0, 200.0);
        /// Its depth, where there is room.
        lot_depth: Interval = [19, 27], number("m", 14.0, 60.0);
        /// The share of the lots that is used. It falls toward the outskirts.
        lots: f64 = 0.95, number("", 0.0, 1.0);
        /// The share of those that are greens, without a house.
        greens: f64 = 0.05, number("", 0.0, 1.0);
        /// The styles of its houses, each with its weight.
        buildings: Located<Named<f64>> = { "house": 1 }, number("weight", 0.0, 1e6);
        /// The kind of fence around gardens and fields.
        fence: Located<String> = "wood";
        /// The share of the gardens that have one. A third as many fields do.
        fenced: f64 = 0.55, number("", 0.0, 1.0);
        /// The share of the free land around it that is fields.
        farmland: f64 = 0.7, number("", 0.0, 1.0);
        /// Each field has one of these. The default is wheat, cabbages and bare soil.
        crops: Option<Vec<CropSettings>> = null;
    }
}

settings! {
    /// What a field bears.
    struct CropSettings {
        /// The material that its ground is painted with.
        material: Option<Located<String>> = null;
        /// What stands in its rows.
        asset: Option<Located<String>> = null;
        /// The distances between the rows, and within them.
        spacing: [f64; 2] = [1, 1], number("m", 0.3, 100.0);
        /// Its chance against the others.
        weight: f64 = 1, number("", 0.0, 1e6);
    }
}

choice! {
    enum Surface { Dirt = "dirt", Asphalt = "asphalt", Cobbles = "cobbles", Tiles = "tiles" }
}

settings! {
    /// A kind of road. `dirt`, `asphalt`, `cobbles` and `tiles` are built in.
    struct RoadSettings {
        /// `dirt` only paints the ground. `asphalt` adds a ribbon, `cobbles` rows of instances, and `tiles` one
        /// instance after another along the middle, such as slabs or decals.
        surface: Surface = "dirt";
        /// Its width, unless a marker has its own.
        width: f64 = 4.5, number("m", 0.5, 40.0);
        /// The most that it rises over a run of 1. Streets may rise half as much again.
        grade: f64 = 0.12, number("", 0.01, 1.0);
        /// No generated road needs a deeper cutting.
        cut: f64 = 9, number("m", 0.5, 100.0);
        /// No generated road needs a longer bridge.
        bridge: f64 = 90, number("m", 0.0, 2000.0);
        /// The material that the ground is painted with. The default is `dirt` for dirt and tiles, and otherwise
        /// `gravel`, if there is such a material.
        material: Option<Located<String>> = null;
        /// The colour of asphalt.
        color: Color = "#4c4c50";
        /// The cobblestone or the tile, whose +z runs along the road. The default is `cobble` or `slab`.
        asset: Option<Located<String>> = null;
        /// The distance between those. The default suits the built-in ones.
        spacing: Option<f64> = null, number("m", 0.2, 1000.0);
        /// The kind of fence along it.
        fence: Located<String> = "wood";
        /// The share of its sides that have one. Streets have none.
        fenced: f64 = 0, number("", 0.0, 1.0);
    }
}

settings! {
    /// A kind of fence. `wood` is built in.
    struct FenceSettings {
        /// The asset that stands upright, with its +x along the fence.
        post: Located<String> = "post";
        /// The asset that runs from socket to socket. It starts at its origin, and is stretched along +x.
        rail: Located<String> = "rail";
        /// The places on a post where rails meet it.
        sockets: Vec<[f64; 3]> = [[0, 0.45, 0], [0, 0.92, 0]], number("m", -100.0, 100.0);
        /// The greatest distance between posts.
        spacing: f64 = 2.4, number("m", 0.25, 50.0);
        /// The height of its collider. At 0 it has none.
        height: f64 = 1.1, number("m", 0.0, 100.0);
    }
}
