//! The `[scatter]` table.

use crate::settings::{Expression, Filters, Interval, Located, Named, choice, field, number, settings};

choice! {
    enum Source { Ground = "ground", Markers = "markers", Meshes = "meshes", CaveFloors = "cave_floors", CaveCeilings = "cave_ceilings" }
}

impl Source {
    pub fn is_in_caves(self) -> bool {
        matches!(self, Self::CaveFloors | Self::CaveCeilings)
    }
}

choice! {
    enum Pattern { Poisson = "poisson", Grid = "grid", Random = "random" }
}

choice! {
    enum SizeClass { Large = "large", Medium = "medium", Small = "small", Tiny = "tiny" }
}

settings! {
    /// Makes points and stands assets on them. Its name seeds it, so no other rule moves them.
    struct ScatterSettings {
        /// Where its points lie: all over the ground, only where markers give them, on the meshes of `hosts`, or in
        /// `[caves]`, where those on ceilings hang upside down. Markers can add points, paths and triangles to any source.
        source: Located<Source> = "ground";
        /// `poisson` is even, `grid` stands in rows, and `random` has gaps and pairs as chance has them.
        pattern: Pattern = "poisson";
        /// The least distance between Poisson points, of which there are about 0.55 to a square of this side.
        /// Grids and random points have 1 to such a square, and paths have 1 to this length.
        spacing: Located<f64> = 8, number("m", 0.01, 10_000.0);
        /// How far the points of a grid stray, as a share of the spacing.
        jitter: f64 = 1, number("", 0.0, 1.0);
        /// The assets on whose meshes it grows. An earlier rule must place them.
        hosts: Vec<Located<String>> = [];
        /// The part of a host that it covers, from the host's foot up.
        host_height: Interval = [0, 1000], number("m", -1e3, 1e3);
        /// The biomes in which it applies, thinning out as they blend away. If empty, it applies everywhere.
        biomes: Vec<Located<String>> = [];
        /// The share of the points that is kept. Filters and transforms read it as `density`.
        density: Expression = 1, field("0 to 1");
        /// Gathers the points in clusters.
        clusters: Option<ClusterSettings> = null;

        /// The assets to choose from, each with its weight. A name is one of `[assets]` or a built-in shape.
        assets: Located<Named<Expression>> = {}, field("weight");
        /// The name of a transform that turns each point of those assets into several.
        transform: Option<Located<String>> = null;
        /// Further assets, for some biomes or subtypes only.
        lists: Vec<ListSettings> = [];
        /// Named kinds of points. Each point takes one, with chances in proportion to these fields.
        subtypes: Named<Expression> = {}, field("weight");
        /// Points within patches of about this width pick the same asset. At 0 each picks for itself.
        patch_size: f64 = 0, number("m", 0.0, 1e5);

        /// Rules are placed from the lowest number up, and yield to the bounds of those before them.
        priority: i32 = 0, number("", -1e6, 1e6);
        /// Among rules of one priority, larger classes come first. Rules that are equal in both may overlap.
        size_class: SizeClass = "medium";
        /// It neither yields to other rules' bounds nor pushes other rules aside.
        allow_overlap: bool = false;

        /// The heights at which instances are kept.
        height: Interval = [-100_000, 100_000], number("m", -1e5, 1e5);
        /// The slopes at which instances are kept. An overhang counts as 90.
        slope: Interval = [0, 35], number("degrees", 0.0, 90.0);
        /// Keeps an instance only where each of these fields lies in its range.
        filters: Filters = {}, number("as the field", -1e12, 1e12);
        /// Skips `height`, `slope`, `filters`, and its assets' filters and shade.
        bypass_filters: bool = false;
        /// Ignores the markers that exclude every rule, and stands on roads, fields and in buildings too.
        bypass_exclusions: bool = false;
        /// Keeps instances below the sea's level too.
        underwater: bool = false;

        /// Each instance's size, as a multiple of the asset's own.
        scale: Interval = [0.8, 1.2], number("", 0.001, 1000.0);
        /// Shrinks instances from place to place, as in the shade. At 0 they are removed.
        growth: Expression = 1, field("0 to 1");
        /// Each point's turn about the vertical. The default is any, or none along a path and for given rotations.
        turn: Option<Interval> = null, number("degrees", -360.0, 360.0);
        /// How far instances tilt with the surface: 0 stands them upright and 1 square to it. The default
        /// suits each built-in shape, and is 0 for other meshes.
        align: Option<f64> = null, number("", 0.0, 1.0);

        /// How many generations of children there are at most. At 0 there are none.
        max_depth: u32 = 3, number("", 0.0, 16.0);
        /// The most instances of one generation that have children, on average for each of the rule's points.
        child_rate: Option<f64> = null, number("", 0.0, 1e6);

        /// Marks it as near detail, such as grass: `influence` is added to its density, and hosts can leave it out.
        detail: bool = false;
        /// How far from an observer the instances are streamed in.
        range: Located<f64> = 1000, number("m", 1.0, 100_000.0);
        /// Beyond this, instances have their simple meshes. From twice this on they thin out, and their
        /// crowns tint the terrain.
        near_range: Option<f64> = null, number("m", 1.0, 100_000.0);
        /// The side of the tiles that it is streamed in. The default suits the range and the spacing.
        tile_size: Option<Located<f64>> = null, number("m", 1.0, 16_384.0);
    }
}

settings! {
    /// Assets for a part of a rule's points. Several biomes can share one list.
    struct ListSettings {
        /// The assets to choose from, each with its weight. Where lists overlap, all their assets compete.
        assets: Located<Named<Expression>>, field("weight");
        /// The biomes that it is for. If empty, it is for all.
        biomes: Vec<Located<String>> = [];
        /// The subtypes that it is for. If empty, it is for all points.
        subtypes: Vec<Located<String>> = [];
        /// The name of a transform that turns each point of these assets into several.
        transform: Option<Located<String>> = null;
    }
}

settings! {
    /// Thins a rule's points outside of round clusters.
    struct ClusterSettings {
        /// The probability that a point has to lie in a cluster.
        chance: f64 = 1, number("", 0.0, 1.0);
        /// The radius of the largest clusters.
        radius: f64 = 8, number("m", 0.1, 1000.0);
        /// The least distance between their centres, as a multiple of the radius.
        apart: f64 = 4, number("", 1.0, 1000.0);
        /// Centres them on these assets instead. An earlier rule must place them.
        around: Vec<Located<String>> = [];
    }
}

impl ScatterSettings {
    /// The assets that it names.
    pub fn references(&self) -> impl Iterator<Item = &Located<String>> {
        let lists = self.lists.iter().map(|list| &list.assets).chain([&self.assets]);
        let around = self.clusters.iter().flat_map(|clusters| &clusters.around);
        lists.flat_map(|assets| &assets.0).map(|(name, _)| name).chain(&self.hosts).chain(around)
    }
}
