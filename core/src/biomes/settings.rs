//! The `[biomes]` and `[classifiers]` tables.

use crate::settings::{Color, Expression, Interval, Located, Named, field, number, settings, variants};

settings! {
    /// A kind of landscape. Later fields read its share of the surface as `biome.NAME`.
    struct BiomeSettings {
        /// Added to the land, in proportion to the biome's weight.
        height: Expression = 0, field("m");
        /// Adds the detail of an elevation model to that height.
        dem: Option<DemSettings> = null;
        /// Multiplies the depth of the gullies that `[water.erosion]` cuts into its slopes.
        gullies: Expression = 1, field("");
        /// The material of ordinary ground. The default is the first material.
        lowland: Option<Located<String>> = null;
        /// The material where `highland_mask` is 1. The default is the lowland's.
        highland: Option<Located<String>> = null;
        /// The material where `slope_mask` is 1. The default is the material named `rock`, if there is one.
        slope: Option<Located<String>> = null;
        /// From 0 for lowland to 1 for highland.
        highland_mask: Expression = "smoothstep(200, 300, height)", field("0 to 1");
        /// From 0 to 1 for the slope's material, which covers the other two.
        slope_mask: Expression = "smoothstep(30, 40, slope)", field("0 to 1");
        /// The biome's colour on maps and in a marker's image. The default comes from a palette.
        color: Option<Color> = null;
    }
}

settings! {
    /// Real landforms for a biome, in patches from random places of an elevation model.
    struct DemSettings {
        /// One of `[rasters]`, or the built-in `jacksboro`.
        raster: Located<String>;
        /// Shrinks or enlarges the forms in all three directions, so slopes stay as they are.
        scale: f64 = 1, number("", 0.001, 1000.0);
        /// Multiplies their heights.
        strength: Expression = 1, field("");
        /// Forms much wider than this in the model are left to the land. It counts up to 512 samples.
        wavelength: f64 = 5000, number("m", 1.0, 1e6);
        /// Turns each patch by a random angle. Switch it off to keep the direction of dunes or folds.
        rotate: bool = true;
    }
}

variants! {
    enum ClassifierSettings {
        Split(SplitSettings) = "split",
        Table(TableSettings) = "table",
        Patches(PatchSettings) = "patches",
        Whittaker(WhittakerSettings) = "whittaker",
    }
}

settings! {
    /// Divides its area in two by a threshold. Each side names a biome or another classifier.
    struct SplitSettings {
        /// The field that is compared with the threshold.
        by: Expression, field("");
        /// Where the two sides weigh the same.
        threshold: f64 = 0, number("as `by`", -1e9, 1e9);
        /// The half-width of the band in which the sides blend.
        blend: f64 = 0.05, number("as `by`", 0.0, 1e9);
        /// Eases the blend in and out, so that the ground has no crease at the band's edges.
        smooth: bool = true;
        /// What lies where the field is below the threshold.
        below: Located<String>;
        /// What lies where it is above.
        above: Located<String>;
    }
}

settings! {
    /// Looks up precipitation and temperature in a table. Each cell weighs as much as it covers of a rectangle
    /// around that pair of values.
    struct TableSettings {
        /// The field that picks the column.
        temperature: Expression = "temperature", field("");
        /// The field that picks the row.
        precipitation: Expression = "precipitation", field("");
        /// The rising values at which one column gives way to the next.
        temperature_edges: Located<Vec<f64>>, number("as `temperature`", -1e9, 1e9);
        /// The rising values at which one row gives way to the next.
        precipitation_edges: Located<Vec<f64>>, number("as `precipitation`", -1e9, 1e9);
        /// Half of the rectangle's width.
        temperature_blend: f64 = 1, number("as `temperature`", 0.0, 1e9);
        /// Half of the rectangle's height.
        precipitation_blend: f64 = 50, number("as `precipitation`", 0.0, 1e9);
        /// Weighs the rectangle's middle more than its rim, so that the ground has no creases.
        smooth: bool = false;
        /// Rows from dry to wet, each from cold to hot. A cell names a biome or another classifier.
        cells: Located<Vec<Located<Vec<Located<String>>>>>;
    }
}

settings! {
    /// Halves a list again and again, each time by a noise of its own, until one entry is left. The
    /// entries get about equal shares of the area.
    struct PatchSettings {
        /// Biomes or other classifiers.
        of: Located<Vec<Located<String>>>;
        /// The wavelength of the first split's noise.
        wavelength: f64 = 3000, number("m", 1.0, 1e6);
        /// Each further split's wavelength as a multiple of the one before.
        shrink: f64 = 0.8, number("", 0.25, 4.0);
        /// The half-width of the blend bands, in noise values.
        blend: f64 = 0.05, number("", 0.0, 1.0);
    }
}

settings! {
    /// Looks up temperature and precipitation in Whittaker's diagram or a table of your own, and blends the
    /// result over a distance.
    struct WhittakerSettings {
        /// The field that picks the column.
        temperature: Expression = "temperature", field("°C");
        /// The field that picks the row.
        precipitation: Expression = "precipitation", field("mm a year");
        /// Rows from dry to wet, each from cold to hot. A cell names a biome or another classifier. The default
        /// has tundra, taiga, steppe, shrubland, forest, rainforest, desert, savanna and jungle.
        cells: Option<Located<Vec<Located<Vec<Located<String>>>>>> = null;
        /// Puts other names in place of some in the cells.
        rename: Named<Located<String>> = {};
        /// What the columns divide evenly. The outer ones go on beyond it.
        temperature_range: Interval = [-15, 30], number("as `temperature`", -1e9, 1e9);
        /// What the rows divide evenly.
        precipitation_range: Interval = [0, 3600], number("as `precipitation`", -1e9, 1e9);
        /// The width of the kernel that blends neighbouring biomes. The table is read four times in that width.
        blend: f64 = 240, number("m", 16.0, 1e6);
        /// The most that noise moves the borders.
        distortion: f64 = 300, number("m", 0.0, 1e5);
        /// The wavelength of that noise.
        wavelength: f64 = 900, number("m", 1.0, 1e6);
    }
}
