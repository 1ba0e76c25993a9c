//! Meshes and colliders of rock, from an isosurface.

use crate::buffers::{MAX_COLLIDER_TRIANGLES, MaterialSlot, Mesh, Piece, Space, Vertices};
use crate::math::isosurface::Net;
use crate::math::{fixed, functions};
use glam::{DVec3, Vec3, Vec3Swizzles};

/// Adding this and taking it away rounds to a whole number, without a call.
const ROUNDER: f64 = (3u64 << 51) as f64;

pub(super) struct Rock {
    places: Vec<DVec3>,
    normals: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Rock {
    /// The net's axes are up, z and x. `place` puts a place in that lattice, as `[x, y, z]`, in the world, where its
    /// samples are `steps` apart.
    pub fn new(net: Net, steps: Vec3, place: impl Fn(DVec3) -> DVec3) -> Self {
        // Whole units stay exact from any origin, so pieces meet to the bit.
        let snapped =
            |at: &Vec3| ((place(at.zxy().as_dvec3()) * fixed::UNITS + ROUNDER) - ROUNDER) / fixed::UNITS;
        Self {
            places: net.positions.iter().map(snapped).collect(),
            normals: net
                .gradients
                .iter()
                .map(|gradient| (gradient.zxy() / steps).normalize_or(Vec3::Y))
                .collect(),
            triangles: net.triangles,
        }
    }

    pub fn places(&self) -> &[DVec3] {
        &self.places
    }

    pub fn normal(&self, vertex: usize) -> Vec3 {
        self.normals[vertex]
    }

    /// `shade` gives a vertex's brightness, and how far what faces up there counts as floor.
    pub fn mesh(
        &self,
        origin: DVec3,
        space: &Space,
        [rock, floor]: [[u8; 3]; 2],
        shade: impl Fn(usize) -> (f32, f32),
    ) -> Option<Piece> {
        let (mut mesh, used) =
            self.bare(&self.triangles, origin, space, &mut vec![u32::MAX; self.places.len()]);
        let Vertices { normals, tangents, uvs, colors, .. } = &mut mesh.vertices;
        normals.reserve(used.len());
        tangents.reserve(used.len());
        uvs.reserve(used.len());
        colors.reserve(used.len());
        for at in used {
            let (normal, (brightness, is_inside)) = (self.normals[at], shade(at));
            let [x, y, z] =
                space.direction(Vec3::X.reject_from_normalized(normal).normalize_or(Vec3::Y).into());
            let level = is_inside * functions::smooth((normal.y - 0.6) / 0.3);
            let part = |part: usize| {
                ((f32::from(rock[part]) + (f32::from(floor[part]) - f32::from(rock[part])) * level)
                    * brightness) as u8
            };
            normals.push(space.direction(normal.into()));
            tangents.push([x, y, z, space.handedness()]);
            uvs.push((self.places[at] - origin).xz().as_vec2().into());
            colors.push([part(0), part(1), part(2), 255]);
        }
        (!self.triangles.is_empty()).then_some(Piece::Mesh(mesh))
    }

    pub fn colliders(&self, origin: DVec3, space: &Space) -> Vec<Piece> {
        let mut numbers = vec![u32::MAX; self.places.len()];
        let parts = self.triangles.chunks(MAX_COLLIDER_TRIANGLES);
        parts
            .map(|triangles| Piece::MeshCollider(self.bare(triangles, origin, space, &mut numbers).0))
            .collect()
    }

    /// Positions alone, and which vertices they are. `numbers` is all `u32::MAX` before and after.
    fn bare(
        &self,
        triangles: &[[u32; 3]],
        origin: DVec3,
        space: &Space,
        numbers: &mut [u32],
    ) -> (Mesh, Vec<usize>) {
        let mut used = Vec::new();
        let renumbered = |corner: u32| {
            if numbers[corner as usize] == u32::MAX {
                numbers[corner as usize] = used.len() as u32;
                used.push(corner as usize);
            }
            numbers[corner as usize]
        };
        let corners: Vec<[u32; 3]> = triangles.iter().map(|&corners| space.triangle(corners)).collect();
        let indices = corners.as_flattened().iter().copied().map(renumbered).collect();
        used.iter().for_each(|&at| numbers[at] = u32::MAX);
        let positions =
            used.iter().map(|&at| space.offset((self.places[at] - origin).as_vec3().into())).collect();
        (
            Mesh::new(
                space.to_host(origin.into()),
                MaterialSlot::Cave,
                Vertices { positions, ..Vertices::default() },
                indices,
            ),
            used,
        )
    }
}
