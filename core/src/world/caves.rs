//! Asking about caves and the dungeon. These run on the calling thread.

use super::{Chunk, World, check_radius};
use crate::caves::PlacedDungeon;
use crate::math::polygon;
use crate::structures::{Builder, Plans, Tier};
use crate::{ChunkKey, Content, Dungeon, Error, Mesh, Piece, Result};
use glam::DVec3;

/// Where a system of caves is entered, in the host's space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CaveEntrance {
    /// The same in every run and on every machine.
    pub id: u64,
    /// On the ground.
    pub place: [f64; 3],
    /// The level unit vector into the cave.
    pub direction: [f64; 3],
}

impl World {
    /// The entrance that is nearest to a place in the host's space, within `radius` metres and 48 of the recipe's
    /// squares.
    pub fn nearest_cave(&self, place: [f64; 3], radius: f64) -> Result<Option<CaveEntrance>> {
        check_radius(radius)?;
        let (generator, space) = (&self.generator, self.space());
        self.on_this_thread(|_| {
            let place = generator.place(place)?.units;
            let found = generator
                .structures
                .caves
                .as_ref()
                .and_then(|caves| caves.nearest(&generator.fields, place, radius));
            Ok(found.map(|system| CaveEntrance {
                id: system.key.0,
                place: space.to_host(system.mouth.into()),
                direction: space
                    .direction(polygon::lifted(system.inward, 0.0).as_vec3().into())
                    .map(f64::from),
            }))
        })?
    }

    /// The up coordinate of the floor, if a place is in a cave or in the dungeon, or up to a metre below its floor.
    pub fn cave_floor(&self, place: [f64; 3]) -> Result<Option<f32>> {
        let (generator, Plans { caves, dungeon, .. }) = (&self.generator, self.generator.structures.plans());
        self.on_this_thread(|_| {
            let at = generator.place(place).map(|_| DVec3::from(self.space().to_world(place)))?;
            let in_dungeon = dungeon
                .and_then(|dungeon| dungeon.floor_under(at, generator.fields.level))
                .map(|floor| floor as f32);
            Ok(in_dungeon
                .or_else(|| caves?.floor_under(&generator.fields, at))
                .map(|floor| floor * self.space().scale()))
        })?
    }

    /// The grid of the recipe's `[dungeon]`. It is an error if there is none.
    pub fn dungeon(&self) -> Result<&Dungeon> {
        let (dungeon, generator) = (self.placed_dungeon()?, &self.generator);
        self.on_this_thread(|_| dungeon.grid(generator.fields.level, &generator.output.space))
    }

    /// All of the dungeon at once, with its rock as one mesh and one collider, and nothing else of the world. The chunk's key means
    /// nothing. Streaming and [`generate`](Self::generate) give the same in parts.
    pub fn dungeon_chunk(&self, content: Content) -> Result<Chunk> {
        const ANY_DISTANCE: f64 = 1e6;
        let (dungeon, generator) = (self.placed_dungeon()?, self.generator());
        let plans = Plans { sites: None, caves: None, dungeon: Some(dungeon) };
        self.on_this_thread(|workspace| {
            let tiers =
                [Tier::Caves, Tier::Loot, Tier::Colliders].into_iter().filter(|&tier| content.has_tier(tier));
            let whole = |tier| {
                Builder { range: ANY_DISTANCE, ..generator.builder(plans, tier, dungeon.bounds(), workspace) }
                    .pieces()
            };
            let (mut pieces, mut colliders) = (Vec::new(), Vec::new());
            for piece in tiers.flat_map(whole) {
                match piece {
                    Piece::MeshCollider(mesh) => colliders.push(mesh),
                    other => pieces.push(other),
                }
            }
            pieces.extend(Mesh::joined_colliders(&colliders).map(Piece::MeshCollider));
            Chunk { key: ChunkKey { level: 0, x: 0, z: 0 }, pieces }
        })
    }

    fn placed_dungeon(&self) -> Result<&PlacedDungeon> {
        let dungeon = self.generator.structures.dungeon.as_ref();
        dungeon.ok_or_else(|| {
            Error::argument("the recipe has no dungeon: add `[dungeon]`, or use the preset `dungeon`")
        })
    }
}
