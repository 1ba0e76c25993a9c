//! What the world has in it, as lines and polygons.

/// Something in the world, in its own metres whatever the host's space.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Feature {
    /// A stretch of river from a spring or a junction to the next junction or its mouth. It runs on through lakes.
    #[non_exhaustive]
    River {
        /// `[x, y, z]` of the surface, downstream.
        points: Vec<[f64; 3]>,
        /// The width at each point.
        widths: Vec<f32>,
    },
    /// A lake.
    #[non_exhaustive]
    Lake {
        /// Closed rings of `[x, z]`: the shore, and then any islands.
        rings: Vec<Vec<[f64; 2]>>,
        /// The height of the surface.
        level: f32,
        /// Whether a river leaves it.
        has_outlet: bool,
    },
    /// A road from one junction to the next, or all of a marker's.
    #[non_exhaustive]
    Road {
        /// `[x, y, z]` along its middle, at most 4 m apart.
        points: Vec<[f64; 3]>,
        /// For each stretch between two points, whether it is a bridge.
        bridges: Vec<bool>,
        /// Its width.
        width: f32,
        /// The name of its table in `[roads]`.
        name: String,
        /// The village whose street it is.
        village: Option<u64>,
    },
    /// A building.
    #[non_exhaustive]
    Building {
        /// Closed rings of `[x, z]`: the outer walls, and then any courtyards.
        rings: Vec<Vec<[f64; 2]>>,
        /// The height of the ground that it stands on.
        level: f32,
        /// How many storeys it has.
        storeys: u32,
        /// `[x, z]` of the middle of its door.
        door: [f64; 2],
        /// The village that it belongs to.
        village: Option<u64>,
    },
    /// A village.
    #[non_exhaustive]
    Village {
        /// The same in every run and on every machine.
        id: u64,
        /// `[x, y, z]` of the crossing in its middle.
        center: [f64; 3],
        /// About how far its streets reach.
        radius: f64,
    },
    /// A system of caves.
    #[non_exhaustive]
    Cave {
        /// The same in every run and on every machine.
        id: u64,
        /// `[x, y, z]` along a way on its floors, from its entrance to the deepest loot.
        points: Vec<[f64; 3]>,
        /// `[x, y, z]` of all of its loot.
        loot: Vec<[f64; 3]>,
    },
}

impl Feature {
    /// `river`, `lake`, `road`, `building`, `village` or `cave`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::River { .. } => "river",
            Self::Lake { .. } => "lake",
            Self::Road { .. } => "road",
            Self::Building { .. } => "building",
            Self::Village { .. } => "village",
            Self::Cave { .. } => "cave",
        }
    }

    /// Its line, its rings or its one point, as `[x, y, z]`.
    pub fn lines(&self) -> Vec<Vec<[f64; 3]>> {
        match self {
            Self::River { points, .. } | Self::Road { points, .. } | Self::Cave { points, .. } => {
                vec![points.clone()]
            }
            Self::Lake { rings, level, .. } | Self::Building { rings, level, .. } => rings
                .iter()
                .map(|ring| ring.iter().map(|&[x, z]| [x, (*level).into(), z]).collect())
                .collect(),
            Self::Village { center, .. } => vec![vec![*center]],
        }
    }

    /// That of a road or a village, or the greatest of a river. The others have 0.
    pub fn width(&self) -> f32 {
        match self {
            Self::River { widths, .. } => widths.iter().copied().fold(0.0, f32::max),
            Self::Road { width, .. } => *width,
            Self::Village { radius, .. } => 2.0 * *radius as f32,
            Self::Lake { .. } | Self::Building { .. } | Self::Cave { .. } => 0.0,
        }
    }
}
