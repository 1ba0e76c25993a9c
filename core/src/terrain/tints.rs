//! Colours that do not come from the materials: the canopy's, and the biomes' for debugging.

use super::{Patch, Terrain, VertexArrays};
use crate::buffers::Vertices;
use crate::field::Block;
use crate::math::{fixed, functions};

/// Seen at a slant, crowns hide this many times the ground that they stand over.
const SLANT: f32 = 1.6;
/// A forest is darker than its leaves, as its crowns shade each other.
const SHADOWING: f32 = 0.74;
/// Blended colours take on the canopy's as the distance between vertices grows through these metres.
const TINTED_STEPS: [f32; 2] = [4.0, 16.0];

impl Terrain {
    pub(super) fn write_tints(
        &self,
        patch: &Patch,
        vertex_arrays: VertexArrays,
        block: &mut Block<'_>,
        out: &mut Vertices,
    ) {
        let vertices = || (0..=patch.cells[1]).flat_map(|row| patch.row(row));
        let [start, end] = TINTED_STEPS;
        let tinting = functions::saturate((fixed::to_metres(patch.step) as f32 - start) / (end - start));
        out.canopy.clear();
        if vertex_arrays.canopy || vertex_arrays.colors && tinting > 0.0 {
            let [red, green, blue, cover] =
                self.canopy.map(|part| block.evaluate(part)).map(|held| block.read(held));
            let byte = |value: f32| functions::round_small(functions::min(value, 255.0)) as u8;
            match cover.is_zero() {
                true => out.canopy.resize(out.positions.len(), [0; 4]),
                false => out.canopy.extend(vertices().map(|at| {
                    let (cover, hidden) = (cover.at(at), 255.0 * functions::saturate(SLANT * cover.at(at)));
                    let scale = SHADOWING / functions::max(cover, 1e-9);
                    [red.at(at) * scale, green.at(at) * scale, blue.at(at) * scale, hidden].map(byte)
                })),
            }
            for (color, canopy) in out.colors.iter_mut().zip(&out.canopy) {
                let share = tinting * f32::from(canopy[3]) / 255.0;
                (0..3).for_each(|part| {
                    color[part] =
                        byte(f32::from(color[part]) * (1.0 - share) + f32::from(canopy[part]) * share)
                });
            }
            out.canopy.truncate(if vertex_arrays.canopy { usize::MAX } else { 0 });
        }
        if vertex_arrays.biome_colors {
            let weights: Vec<_> =
                self.biomes.iter().map(|&(weight, color)| (block.evaluate(weight), color)).collect();
            for (color, at) in out.colors.iter_mut().zip(vertices()) {
                let part = |part: usize| {
                    weights
                        .iter()
                        .map(|&(held, color)| block.read(held).at(at) * f32::from(color[part]))
                        .sum::<f32>()
                };
                *color = [part(0), part(1), part(2), 255.0].map(|value| (value + 0.5) as u8);
            }
        }
    }
}
