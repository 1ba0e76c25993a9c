//! The `[assets]` table.

use super::render::RenderSettings;
use super::shapes::Shape;
use crate::settings::{
    Color, Expression, Filters, Interval, Located, Named, choice, field, number, settings,
};

settings! {
    /// Something to place. An engine may map its name to a mesh or a scene of its own.
    struct AssetSettings {
        /// The built-in mesh. Each asset's name gives it small irregularities of its own. Without a shape,
        /// a path or triangles, the mesh is a box.
        shape: Option<Shape> = null;
        /// A glTF or GLB file to take the mesh from, relative to the recipe.
        path: Option<Located<String>> = null;
        /// The mesh in numbers: three counter-clockwise corners for each triangle.
        triangles: Vec<[[f64; 3]; 3]> = [], number("m", -1e3, 1e3);
        /// Scales the mesh so that its top is this high. The default suits the shape, and leaves a file as it is.
        height: Option<f64> = null, number("m", 0.01, 1000.0);
        /// The colour of its leaves, petals or body. The default suits the shape.
        color: Option<Color> = null;
        /// Other looks for the seasons. Built-in plants have some already.
        seasons: SeasonSettings = {};
        /// Its look beyond a rule's `near_range`. Built-in shapes have one already.
        simple: Option<LookSettings> = null;
        /// Tells the engine to spawn an object for each instance, and not to draw a batch.
        actor: bool = false;
        /// Makes it an assembly: it is placed as one thing, and these are drawn in its place.
        parts: Vec<PartSettings> = [];
        /// How the engine draws it.
        render: RenderSettings = {};
        /// What bodies collide with. The default fits the trunk or the body of a built-in shape, and small plants
        /// have none.
        collider: ColliderSettings = {};

        /// If false, no rule picks it.
        enabled: bool = true;
        /// If any asset is isolated, only those are drawn, in the places that they would have anyway.
        isolate: bool = false;
        /// The box that others must not overlap, as its low and its high corner. The default fits the mesh.
        bounds: Option<Located<[[f64; 3]; 2]>> = null, number("m", -1e3, 1e3);
        /// Scales the bounds about the origin, as to make them fit a trunk and not the crown.
        bounds_scale: [f64; 3] = [1, 1, 1], number("", 0.0, 100.0);
        /// Moves the mesh from its point, to make up for its pivot.
        offset: [f64; 3] = [0, 0, 0], number("m", -1e3, 1e3);
        /// Turns the mesh on its point: about z, then x, then y.
        rotation: [f64; 3] = [0, 0, 0], number("degrees", -360.0, 360.0);
        /// Scales the mesh along its own axes.
        scale: [f64; 3] = [1, 1, 1], number("", 0.001, 1000.0);
        /// Uses `scale` alone, whatever size the rule, the transform or the parent would give.
        force_scale: bool = false;
        /// How far it tilts with the surface: 0 stands it upright and 1 square to it. It overrides the rule's.
        align: Option<f64> = null, number("", 0.0, 1.0);
        /// Lowers it on a slope until no corner of its base is in the air.
        sink: bool = true;
        /// Where two of one rule overlap, removes the smaller.
        self_prune: bool = false;
        /// Scales the bounds once more, for self-pruning alone.
        self_prune_scale: f64 = 1, number("", 0.001, 100.0);
        /// Keeps an instance only where each of these fields lies in its range.
        filters: Filters = {}, number("as the field", -1e12, 1e12);

        /// Named groups of assets that stand around each instance.
        children: Named<ChildSettings> = {};
        /// If false, children that overlap its bounds are removed.
        overlap_with_children: bool = true;

        /// The radius of its crown, which casts `shade` and tints far terrain. The default suits the shape.
        canopy: Option<f64> = null, number("m", 0.0, 1000.0);
        /// The shade that it tolerates, from 0 in the open to 1 under a crown.
        shade: Option<Interval> = null, number("", 0.0, 1.0);
        /// The distance that it and each of these assets keep from each other. The one placed later yields.
        keep_away: Named<f64> = {}, number("m", 0.0, 1000.0);
        /// Added to the density of detail beside it, fading out toward `influence_radius`.
        influence: f64 = 0, number("", -100.0, 100.0);
        /// How far its influence reaches.
        influence_radius: f64 = 2, number("m", 0.01, 1000.0);
    }
}

settings! {
    /// An asset's looks through the year, each with the keys of `simple`.
    struct SeasonSettings {
        /// Its look in spring.
        spring: Option<LookSettings> = null;
        /// Its look in summer.
        summer: Option<LookSettings> = null;
        /// Its look in autumn.
        autumn: Option<LookSettings> = null;
        /// Its look in winter.
        winter: Option<LookSettings> = null;
    }
}

settings! {
    /// Another mesh for an asset. What it leaves out stays as the asset has it.
    struct LookSettings {
        /// The built-in mesh.
        shape: Option<Shape> = null;
        /// A glTF or GLB file.
        path: Option<Located<String>> = null;
        /// The colour of its leaves, petals or body.
        color: Option<Color> = null;
    }
}

settings! {
    /// One thing in an assembly.
    struct PartSettings {
        /// An asset, which may be an assembly too.
        asset: Located<String>;
        /// Its place in the assembly.
        offset: [f64; 3] = [0, 0, 0], number("m", -1e3, 1e3);
        /// Its rotation there: about z, then x, then y.
        rotation: [f64; 3] = [0, 0, 0], number("degrees", -360.0, 360.0);
        /// Its size there.
        scale: f64 = 1, number("", 0.001, 1000.0);
    }
}

settings! {
    /// Assets that stand around a parent. They pass the filters of the parent's rule, and may have children too.
    struct ChildSettings {
        /// The assets, each with its weight. A parent picks one for the whole group.
        assets: Located<Named<Expression>>, field("weight");
        /// The name of the transform that lays them out. Without one, a single child takes the parent's place.
        transform: Option<Located<String>> = null;
        /// The share of the parents that have this group.
        chance: Expression = 1, field("0 to 1");
        /// Each child's size, as a multiple of the parent's.
        scale: Interval = [1, 1], number("", 0.001, 1000.0);
        /// They neither yield to other rules' bounds nor push other rules aside. The default is the rule's.
        allow_overlap: Option<bool> = null;
        /// Counts them as detail, as the rule's may already be.
        detail: bool = false;
        /// How far from an observer they are streamed in. The default is the rule's.
        range: Option<f64> = null, number("m", 1.0, 100_000.0);
    }
}

impl AssetSettings {
    /// The other assets that it names.
    pub fn references(&self) -> impl Iterator<Item = &Located<String>> {
        let children = self.children.0.iter().flat_map(|(_, group)| &group.assets.0).map(|(name, _)| name);
        let kept_away = self.keep_away.0.iter().map(|(name, _)| name);
        children.chain(kept_away).chain(self.parts.iter().map(|part| &part.asset))
    }

    /// In the order of [`Season`](super::Season).
    pub fn season_looks(&self) -> [Option<&LookSettings>; 4] {
        let SeasonSettings { spring, summer, autumn, winter } = &self.seasons;
        [spring, summer, autumn, winter].map(Option::as_ref)
    }

    /// The files that it names.
    pub fn paths(&self) -> impl Iterator<Item = &Located<String>> {
        let looks = self.season_looks().into_iter().chain([self.simple.as_ref()]).flatten();
        self.path.iter().chain(looks.filter_map(|look| look.path.as_ref()))
    }
}

choice! {
    enum Solid { None = "none", Cylinder = "cylinder", Box = "box" }
}

settings! {
    /// The solid that stands for an asset in physics.
    struct ColliderSettings {
        /// An upright cylinder, or the box around the mesh. The default is a box for logs and boxes that have no
        /// `radius` or `height`, and otherwise a cylinder.
        shape: Option<Solid> = null;
        /// The cylinder's radius. The default suits the mesh's shape.
        radius: Option<f64> = null, number("m", 0.0, 1000.0);
        /// The cylinder's height. The default suits the mesh's shape.
        height: Option<f64> = null, number("m", 0.0, 1000.0);
    }
}
