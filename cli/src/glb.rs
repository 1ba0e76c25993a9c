//! Binary glTF, with instances as `EXT_mesh_gpu_instancing`.

use anyhow::{Result, ensure};
use bytemuck::NoUninit;
use serde_json::{Value, json};
use std::io::Write;
use worldloom_core::{Asset, MaterialSlot, Mesh, Piece, Points};

const INSTANCING: &str = "EXT_mesh_gpu_instancing";
/// Readers commonly keep offsets in signed 32 bits.
const MAX_BYTES: usize = 2_000_000_000;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const VERTICES: Option<u32> = Some(34962);
const INDICES: Option<u32> = Some(34963);

pub struct Glb<'a> {
    /// Instances are measured from here, to stay exact far from the world's origin.
    center: [f64; 3],
    assets: &'a [Asset],
    instances: Vec<Instances>,
    binary: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    meshes: Vec<Value>,
    nodes: Vec<Value>,
    materials: Vec<MaterialSlot>,
    /// The last indices of each material's meshes and their accessor. Most chunks share them.
    last_indices: Vec<(Vec<u32>, usize)>,
    /// glTF's vertex colours are linear.
    to_linear: [u16; 256],
}

#[derive(Clone, Default)]
struct Instances {
    translations: Vec<[f32; 3]>,
    rotations: Vec<[f32; 4]>,
    scales: Vec<[f32; 3]>,
}

impl<'a> Glb<'a> {
    pub fn new(center: [f64; 3], assets: &'a [Asset]) -> Self {
        let to_linear = std::array::from_fn(|byte| {
            let value = byte as f64 / 255.0;
            let linear = if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
            (linear * 65535.0).round() as u16
        });
        Self {
            center,
            assets,
            instances: vec![Instances::default(); assets.len()],
            binary: Vec::new(),
            views: Vec::new(),
            accessors: Vec::new(),
            meshes: Vec::new(),
            nodes: Vec::new(),
            materials: Vec::new(),
            last_indices: Vec::new(),
            to_linear,
        }
    }

    pub fn add(&mut self, piece: &Piece) -> Result<()> {
        match piece {
            Piece::Mesh(mesh) => {
                let [x, _, z] = mesh.origin();
                self.add_node(
                    &format!("{}_{x}_{z}", material_name(mesh.material_slot())),
                    std::slice::from_ref(mesh),
                )?;
            }
            Piece::Points(points) if self.assets[points.asset()].render().visible => {
                self.add_instances(points)
            }
            _ => {}
        }
        self.check_size()
    }

    /// The meshes must have one origin.
    pub fn add_node(&mut self, name: &str, parts: &[Mesh]) -> Result<()> {
        let index = self.mesh(name, parts);
        self.nodes.push(json!({ "name": name, "mesh": index, "translation": parts[0].origin() }));
        self.check_size()
    }

    fn check_size(&self) -> Result<()> {
        let instances: usize = self.instances.iter().map(|all| 40 * all.scales.len()).sum();
        ensure!(
            self.binary.len() + instances <= MAX_BYTES,
            "the GLB would pass 2 GB: put less in it, as with a smaller --size or a higher --level"
        );
        Ok(())
    }

    pub fn write(mut self, out: &mut impl Write) -> Result<()> {
        let used = std::mem::take(&mut self.instances)
            .into_iter()
            .zip(self.assets)
            .filter(|(all, _)| !all.scales.is_empty());
        let terrain_nodes = self.nodes.len();
        for (all, asset) in used {
            let attributes = json!({
                "TRANSLATION": self.accessor(&all.translations, FLOAT, "VEC3", None),
                "ROTATION": self.accessor(&all.rotations, FLOAT, "VEC4", None),
                "SCALE": self.accessor(&all.scales, FLOAT, "VEC3", None),
            });
            let mesh = self.mesh(asset.name(), std::slice::from_ref(asset.mesh()));
            let extensions = json!({ INSTANCING: { "attributes": attributes } });
            self.nodes.push(json!({ "name": asset.name(), "mesh": mesh, "translation": self.center, "extensions": extensions }));
        }
        ensure!(!self.nodes.is_empty(), "the area is all holes: move --center, or change `[terrain] holes`");
        let mut document = json!({
            "asset": { "version": "2.0", "generator": "Worldloom" },
            "scene": 0,
            "scenes": [{ "nodes": (0..self.nodes.len()).collect::<Vec<_>>() }],
            "nodes": self.nodes,
            "meshes": self.meshes,
            "materials": self.materials.iter().map(|&slot| material(slot)).collect::<Vec<_>>(),
            "accessors": self.accessors,
            "bufferViews": self.views,
            "buffers": [{ "byteLength": self.binary.len() }],
        });
        if self.nodes.len() > terrain_nodes {
            document["extensionsUsed"] = json!([INSTANCING]);
        }
        let mut text = serde_json::to_vec(&document)?;
        text.resize(text.len().next_multiple_of(4), b' ');
        let length = |bytes: usize| u32::try_from(bytes).map(u32::to_le_bytes);
        out.write_all(
            [*b"glTF", 2u32.to_le_bytes(), length(28 + text.len() + self.binary.len())?].as_flattened(),
        )?;
        for (kind, content) in [(b"JSON", &text), (b"BIN\0", &self.binary)] {
            out.write_all([length(content.len())?, *kind].as_flattened())?;
            out.write_all(content)?;
        }
        Ok(())
    }

    fn add_instances(&mut self, points: &Points) {
        let (all, origin) = (&mut self.instances[points.asset()], points.origin());
        let shift = [0, 1, 2].map(|axis| origin[axis] - self.center[axis]);
        all.translations.extend(
            points.positions().iter().map(|&at| crate::chunks::place(shift, at).map(|part| part as f32)),
        );
        all.rotations.extend(points.rotations());
        all.scales.extend(points.scales());
    }

    fn mesh(&mut self, name: &str, parts: &[Mesh]) -> usize {
        let primitives: Vec<Value> = parts.iter().map(|part| self.primitive(part)).collect();
        self.meshes.push(json!({ "name": name, "primitives": primitives }));
        self.meshes.len() - 1
    }

    fn primitive(&mut self, mesh: &Mesh) -> Value {
        let linear = |&[red, green, blue, alpha]: &[u8; 4]| {
            let [red, green, blue] = [red, green, blue].map(|part| self.to_linear[usize::from(part)]);
            [red, green, blue, u16::from(alpha) * 257]
        };
        let colors: Vec<[u16; 4]> = mesh.colors().iter().map(linear).collect();
        let position = self.accessor(mesh.positions(), FLOAT, "VEC3", VERTICES);
        // A mesh's bounds may include vertices that flat shading has dropped, and glTF wants them exact.
        for (key, pick) in [("min", f32::min as fn(f32, f32) -> f32), ("max", f32::max)] {
            let extreme = [0, 1, 2].map(|axis| mesh.positions().iter().map(|place| place[axis]).reduce(pick));
            self.accessors[position][key] = json!(extreme);
        }
        let color = self.accessor(&colors, UNSIGNED_SHORT, "VEC4", VERTICES);
        self.accessors[color]["normalized"] = true.into();
        let normal = self.accessor(mesh.normals(), FLOAT, "VEC3", VERTICES);
        let mut attributes = json!({ "POSITION": position, "NORMAL": normal, "COLOR_0": color });
        if !mesh.uvs().is_empty() {
            attributes["TEXCOORD_0"] = self.accessor(mesh.uvs(), FLOAT, "VEC2", VERTICES).into();
        }
        let material =
            self.materials.iter().position(|&slot| slot == mesh.material_slot()).unwrap_or_else(|| {
                self.materials.push(mesh.material_slot());
                self.last_indices.push(Default::default());
                self.materials.len() - 1
            });
        if self.last_indices[material].0 != mesh.indices() {
            self.last_indices[material] =
                (mesh.indices().into(), self.accessor(mesh.indices(), UNSIGNED_INT, "SCALAR", INDICES));
        }
        json!({ "attributes": attributes, "indices": self.last_indices[material].1, "material": material })
    }

    /// Every item's size is a multiple of 4, so the views stay aligned.
    fn accessor<T: NoUninit>(
        &mut self,
        items: &[T],
        component: u32,
        shape: &str,
        target: Option<u32>,
    ) -> usize {
        let mut view =
            json!({ "buffer": 0, "byteOffset": self.binary.len(), "byteLength": size_of_val(items) });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.binary.extend_from_slice(bytemuck::cast_slice(items));
        self.accessors.push(json!({ "bufferView": self.views.len(), "componentType": component, "type": shape, "count": items.len() }));
        self.views.push(view);
        self.accessors.len() - 1
    }
}

fn material_name(slot: MaterialSlot) -> &'static str {
    match slot {
        MaterialSlot::Terrain => "terrain",
        MaterialSlot::Water => "water",
        MaterialSlot::Wall => "wall",
        MaterialSlot::Roof => "roof",
        MaterialSlot::Road => "road",
        MaterialSlot::Cave => "cave",
        _ => "colored",
    }
}

fn material(slot: MaterialSlot) -> Value {
    let (roughness, alpha) = if slot == MaterialSlot::Water { (0.15, "BLEND") } else { (0.95, "OPAQUE") };
    let surface = json!({ "metallicFactor": 0, "roughnessFactor": roughness });
    json!({ "name": material_name(slot), "pbrMetallicRoughness": surface, "alphaMode": alpha })
}
