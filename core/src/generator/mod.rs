//! Makes pieces from compiled layers. Everything here is a pure function of its arguments.

mod instances;

pub(crate) use instances::{ADDED_RANGE, ADDED_TILE};

use crate::biomes::Biomes;
use crate::buffers::Piece;
use crate::differences::Differences;
use crate::field::{Evaluator, Field, Scratch, TileCache};
use crate::math::fixed::{self, Rect};
use crate::math::hash::fingerprint;
use crate::math::simd::Level;
use crate::recipe::{Layers, Recipe};
use crate::runner::Runner;
use crate::scatter::{Layer, PoissonScratch, Scatter, Site};
use crate::structures::{Builder, Plans, Structures, Tier};
use crate::terrain::{CHUNK_CELLS, MeshScratch, Output, Patch, Rim, Terrain};
use crate::{Error, Log, Result};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Kinds of pieces, combined with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Content(u32);

impl Content {
    /// The meshes of the ground, the water, caves, and what is built.
    pub const MESHES: Self = Self(1);
    /// The instances to draw, apart from detail.
    pub const POINTS: Self = Self(2);
    /// The ground's height maps, and the instances and triangles to collide with.
    pub const COLLIDERS: Self = Self(4);
    /// The instances of near detail, such as grass. They far outnumber the others.
    pub const DETAIL: Self = Self(8);
    /// All four.
    pub const ALL: Self = Self(15);

    pub(crate) fn has(self, part: Self) -> bool {
        self.0 & part.0 != 0
    }

    pub(crate) fn draws(self, layer: &Layer) -> bool {
        self.has(if layer.is_detail { Self::DETAIL } else { Self::POINTS })
    }

    pub(crate) fn has_tier(self, tier: Tier) -> bool {
        self.has(match tier {
            Tier::Meshes | Tier::Caves | Tier::Mouths => Self::MESHES,
            Tier::Walls | Tier::Fittings | Tier::Loot => Self::POINTS,
            Tier::Detail => Self::DETAIL,
            Tier::Colliders => Self::COLLIDERS,
        })
    }
}

impl std::ops::BitOr for Content {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// It is cheap to clone, as each edit does.
#[derive(Clone)]
pub(crate) struct Generator {
    pub fields: Evaluator,
    pub named: Arc<BTreeMap<String, Field>>,
    pub biomes: Arc<Biomes>,
    pub structures: Arc<Structures>,
    pub terrain: Arc<Terrain>,
    pub scatter: Arc<Scatter>,
    pub runner: Option<Runner>,
    pub output: Output,
    pub versions: Versions,
}

/// Fingerprints of all that each kind of piece is made from, apart from markers, scatter rules and edits. A new recipe
/// rebuilds only the pieces that differ.
#[derive(Clone, Copy)]
pub(crate) struct Versions {
    /// Of how the world is cut into chunks or sections. Pieces of two layouts cannot be swapped one for one.
    pub layout: u64,
    pub ground: u64,
    pub meshes: u64,
    /// Of what instances stand on.
    pub site: u64,
    /// Of caves, and of what is built.
    pub structures: u64,
    pub assets: u64,
}

/// The memory that one thread reuses from job to job.
#[derive(Default)]
pub(crate) struct Workspace {
    pub fields: Scratch,
    mesh: MeshScratch,
    poisson: PoissonScratch,
}

/// A place on the ground plane in fixed point, with the fraction of a unit that is left over.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub units: [i64; 2],
    pub remainder: [f32; 2],
}

impl Place {
    pub fn unzip(places: &[Self]) -> (Vec<i64>, Vec<i64>) {
        places.iter().map(|place| (place.units[0], place.units[1])).unzip()
    }
}

impl Generator {
    pub fn new(
        recipe: &Recipe,
        output: Output,
        level: Level,
        log: Log,
        tiles: Arc<TileCache>,
    ) -> Result<Self> {
        let Layers { graph, named, biomes, structures, terrain, scatter, runner } =
            recipe.compile(&output.space)?;
        let ground = terrain.ground_fingerprint(&graph);
        let assets = fingerprint(&scatter.assets.iter().map(|asset| asset.fingerprint).collect::<Vec<_>>());
        let versions = Versions {
            layout: fingerprint(&(terrain.ground.spacing, runner.map(|runner| runner.layout()))),
            ground,
            assets,
            structures: structures.fingerprint(ground, assets),
            meshes: terrain.mesh_fingerprint(&graph, output.vertex_arrays),
            site: fingerprint(&(ground, terrain.ground.sea_level, terrain.ground.sun)),
        };
        Ok(Self {
            fields: Evaluator {
                graph: graph.into(),
                differences: Differences::new(terrain.ground.spacing),
                level,
                log,
                tiles,
            },
            named: named.into(),
            biomes: biomes.into(),
            structures: structures.into(),
            terrain: terrain.into(),
            scatter: scatter.into(),
            runner,
            output,
            versions,
        })
    }

    pub fn with(&self, mut differences: Differences) -> Arc<Self> {
        if differences.rises.is_empty() && differences.paint.is_empty() {
            differences.spacing = self.terrain.ground.spacing;
        }
        Arc::new(Self { fields: Evaluator { differences, ..self.fields.clone() }, ..self.clone() })
    }

    /// In fixed point.
    pub fn chunk_side(&self, level: u32) -> i64 {
        (self.terrain.ground.spacing * CHUNK_CELLS as i64) << level
    }

    pub fn place(&self, host: [f64; 3]) -> Result<Place> {
        let [x, _, z] = self.output.space.to_world(host);
        if !(x.abs() <= fixed::WORLD_LIMIT && z.abs() <= fixed::WORLD_LIMIT) {
            return Err(Error::argument(format!(
                "{host:?} is no place in the world: stay within 2e9 m of the origin"
            )));
        }
        let exact = [x, z].map(|metres| metres * fixed::UNITS);
        Ok(Place {
            units: exact.map(|at| at.floor() as i64),
            remainder: exact.map(|at| (at - at.floor()) as f32),
        })
    }

    /// The ground's mesh, and the water's if the patch has any. Sets `rim`, if it is given.
    pub fn meshes(
        &self,
        patch: &Patch,
        workspace: &mut Workspace,
        rim: Option<&mut Option<Rim>>,
    ) -> Vec<Piece> {
        let Self { fields, terrain, output, .. } = self;
        let smooth = terrain.smooth_mesh(fields, patch, output, &mut workspace.fields, &mut workspace.mesh);
        if let Some(rim) = rim {
            *rim = Some(Rim::of(&smooth, patch, terrain.uv_size));
        }
        let meshes =
            [Some(terrain.shaded(smooth, output)), terrain.water(fields, patch, output, &workspace.mesh)];
        meshes.into_iter().flatten().filter(|mesh| !mesh.indices().is_empty()).map(Piece::Mesh).collect()
    }

    /// The heights of the patch that [`meshes`](Self::meshes) has just made in this workspace.
    pub fn meshed_heights(patch: &Patch, workspace: &Workspace) -> Vec<f32> {
        (0..=patch.cells[1]).map(|row| workspace.mesh.row_heights(patch, row)).collect::<Vec<_>>().concat()
    }

    pub fn height_map(&self, patch: &Patch, heights: &[f32], workspace: &mut Workspace) -> Piece {
        Piece::HeightMap(self.terrain.height_map(
            &self.fields,
            patch,
            heights,
            &self.output.space,
            &mut workspace.fields,
        ))
    }

    pub fn site<'a>(&'a self, workspace: &'a mut Workspace) -> Site<'a> {
        Site {
            fields: &self.fields,
            terrain: &self.terrain,
            caves: self.structures.caves.as_deref(),
            scratch: &mut workspace.fields,
            poisson: &mut workspace.poisson,
        }
    }

    /// One tier of some plans in an area.
    pub fn builder<'a>(
        &'a self,
        plans: Plans<'a>,
        tier: Tier,
        area: Rect,
        workspace: &'a mut Workspace,
    ) -> Builder<'a> {
        let (fields, ground, assets, space) =
            (&self.fields, &self.terrain.ground, &self.scatter.assets, &self.output.space);
        Builder {
            plans,
            fields,
            ground,
            assets,
            space,
            scratch: &mut workspace.fields,
            area,
            tier,
            range: plans.range(tier),
        }
    }

    pub fn tier(&self, tier: Tier, area: Rect, workspace: &mut Workspace) -> Vec<Piece> {
        self.builder(self.structures.plans(), tier, area, workspace).pieces()
    }

    /// All that is built or dug in an area, as far as `content` has it.
    pub fn all_tiers(&self, area: Rect, content: Content, workspace: &mut Workspace) -> Vec<Piece> {
        let tiers = Tier::TILED
            .into_iter()
            .chain([Tier::Mouths, Tier::Colliders])
            .filter(|&tier| content.has_tier(tier));
        tiers.flat_map(|tier| self.tier(tier, area, workspace)).collect()
    }
}
