//! Options that pass through to the engine.

use crate::settings::{Interval, choice, number, settings};

choice! {
    /// The lowest quality setting at which an engine draws something.
    #[non_exhaustive]
    pub enum Quality {
        /// At every setting.
        Low = "low",
        /// From medium up.
        Medium = "medium",
        /// From high up.
        High = "high",
        /// Only at the highest.
        Epic = "epic",
    }
}

settings! {
    /// Options for the engine. They change no instance.
    struct RenderSettings {
        /// The name of a material to draw it with, which the engine maps to one of its own.
        material: String = "";
        /// If false, it has no collider, whether its own or its engine mesh's.
        collision: bool = true;
        /// If false, it is not drawn.
        visible: bool = true;
        /// Whether it casts a shadow. Small built-in plants do not by default.
        cast_shadow: Option<bool> = null;
        /// Casts a shadow even when it is not visible.
        cast_hidden_shadow: bool = false;
        /// Whether it takes part in distance-field lighting and other global illumination.
        distance_field_lighting: bool = true;
        /// The lowest quality setting at which it is drawn.
        quality: Quality = "low";
        /// Where it starts to fade and where it is gone. The default follows the rule's `range`.
        cull_distance: Option<Interval> = null, number("m", 0.0, 1e5);
        /// Beyond this its material moves no vertices, as for wind. At 0 it always does.
        animation_distance: f64 = 0, number("m", 0.0, 1e5);
        /// Whether it goes into the engine's merged far meshes.
        include_in_hlod: bool = true;
    }
}

/// How an engine should draw an asset. Distances are in the host's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The name of a material that replaces the mesh's own, or empty.
    pub material: String,
    /// Whether it may collide at all.
    pub collision: bool,
    /// Whether it is drawn.
    pub visible: bool,
    /// Whether it casts a shadow.
    pub cast_shadow: bool,
    /// Whether it does so even when it is not drawn.
    pub cast_hidden_shadow: bool,
    /// Whether it takes part in distance-field lighting and other global illumination.
    pub distance_field_lighting: bool,
    /// The lowest quality setting at which it is drawn.
    pub quality: Quality,
    /// Where it starts to fade and where it is gone, if the recipe says.
    pub cull_distance: Option<[f32; 2]>,
    /// Beyond this its material moves no vertices. At 0 it always does.
    pub animation_distance: f32,
    /// Whether it goes into the engine's merged far meshes.
    pub include_in_hlod: bool,
}

impl RenderSettings {
    pub(super) fn to_options(&self, casts_by_default: bool, units_per_metre: f32) -> RenderOptions {
        RenderOptions {
            material: self.material.clone(),
            collision: self.collision,
            visible: self.visible,
            cast_shadow: self.cast_shadow.unwrap_or(casts_by_default),
            cast_hidden_shadow: self.cast_hidden_shadow,
            distance_field_lighting: self.distance_field_lighting,
            quality: self.quality,
            cull_distance: self
                .cull_distance
                .map(|Interval(start, end)| [start, end].map(|at| at * units_per_metre)),
            animation_distance: self.animation_distance as f32 * units_per_metre,
            include_in_hlod: self.include_in_hlod,
        }
    }
}
