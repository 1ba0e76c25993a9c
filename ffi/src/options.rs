//! The host's space, and a world's options.

use crate::boundary::{Checked, Growing, Out, UserData, c_text, guard, text, unknown};
use crate::status::LoomStatus;
use std::ffi::{c_char, c_void};
use worldloom_core::{Axis, Log, LogLevel, Space, Winding, WorldOptions};

/// A direction in world space, which is glTF's: metres, +Y up, right-handed.
pub type LoomAxis = u32;
/// Toward +x.
pub const LOOM_AXIS_PLUS_X: LoomAxis = 0;
/// Up.
pub const LOOM_AXIS_PLUS_Y: LoomAxis = 1;
/// Toward +z.
pub const LOOM_AXIS_PLUS_Z: LoomAxis = 2;
/// Toward -x.
pub const LOOM_AXIS_MINUS_X: LoomAxis = 3;
/// Down.
pub const LOOM_AXIS_MINUS_Y: LoomAxis = 4;
/// Toward -z.
pub const LOOM_AXIS_MINUS_Z: LoomAxis = 5;
const AXES: [Axis; 6] = [Axis::PlusX, Axis::PlusY, Axis::PlusZ, Axis::MinusX, Axis::MinusY, Axis::MinusZ];

/// The order of a triangle's corners as they appear on screen from its front.
pub type LoomWinding = u32;
/// As in glTF and Unreal.
pub const LOOM_WINDING_COUNTER_CLOCKWISE: LoomWinding = 0;
/// As in Godot and Unity.
pub const LOOM_WINDING_CLOCKWISE: LoomWinding = 1;

/// A well-known engine's space.
pub type LoomSpacePreset = u32;
/// World space itself.
pub const LOOM_SPACE_GLTF: LoomSpacePreset = 0;
/// World space with clockwise front faces.
pub const LOOM_SPACE_GODOT: LoomSpacePreset = 1;
/// Centimetres, +Z up, left-handed. Unreal's Y is the world's z.
pub const LOOM_SPACE_UNREAL: LoomSpacePreset = 2;
/// Metres, +Y up, left-handed. Unity's Z is the world's -z.
pub const LOOM_SPACE_UNITY: LoomSpacePreset = 3;

/// The space in which a world takes places and writes buffers. This struct never grows.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomSpace {
    /// The world directions of the host's X, Y and Z. One must be LOOM_AXIS_PLUS_Y.
    pub axes: [LoomAxis; 3],
    /// The order of front faces.
    pub winding: LoomWinding,
    /// From 0.001 to 10000.
    pub units_per_metre: f64,
}

/// Optional vertex arrays of terrain meshes, combined with `|`.
pub type LoomVertexArrays = u32;
/// Tangents, for normal maps.
pub const LOOM_VERTEX_TANGENTS: LoomVertexArrays = 1;
/// The eight material weights, for a layer-blending shader.
pub const LOOM_VERTEX_WEIGHTS: LoomVertexArrays = 2;
/// The materials' colours, ready blended, for a stock material. Coarse chunks have the canopy's mixed in.
pub const LOOM_VERTEX_COLORS: LoomVertexArrays = 4;
/// The colour and cover of far forests, for a shader that blends them in by distance.
pub const LOOM_VERTEX_CANOPY: LoomVertexArrays = 8;
/// Colours too, but those of the biomes, for debugging.
pub const LOOM_VERTEX_BIOME_COLORS: LoomVertexArrays = 16;

/// How serious a logged message is.
pub type LoomLogLevel = u32;
/// The world goes on, but may not look as intended.
pub const LOOM_LOG_WARNING: LoomLogLevel = 1;
/// The world has stopped.
pub const LOOM_LOG_ERROR: LoomLogLevel = 2;

/// Receives a message, which lasts for the call. It may run on any thread, and on several at once.
pub type LoomLogFunction =
    Option<unsafe extern "C" fn(user: *mut c_void, level: LoomLogLevel, message: *const c_char)>;

/// How a world runs and writes its buffers. None of it changes the world's shape.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoomWorldOptions {
    /// Set by loom_world_options_default.
    pub struct_size: u32,
    /// Worker threads, up to 256. The default, 0, leaves one core to the host and takes the rest.
    pub threads: u32,
    /// The default is LOOM_SPACE_GLTF.
    pub space: LoomSpace,
    /// The default is tangents and weights.
    pub vertex_arrays: LoomVertexArrays,
    /// A chunk gives way to four finer ones when an observer is within this many of its own widths. From
    /// 0.5 to 8; the default is 1.5.
    pub lod_factor: f32,
    /// The most bytes of streamed buffers that wait for the host or for reuse. At least 1 MiB; the default
    /// is 64 MiB.
    pub memory_bytes: u64,
    /// Null by default. The world keeps it, and `log_user`, until it is freed.
    pub log: LoomLogFunction,
    /// Passed to `log`.
    pub log_user: *mut c_void,
    /// A folder that keeps climate, erosion and rivers for later runs and other processes. Null, the default,
    /// or "" stands for none.
    pub cache_folder: *const c_char,
    /// The most bytes in that folder. The default is 512 MiB.
    pub cache_bytes: u64,
}

impl Growing for LoomWorldOptions {}

impl From<Space> for LoomSpace {
    fn from(space: Space) -> Self {
        let axes = space.axes().map(|axis| AXES.iter().position(|&known| known == axis).unwrap_or(0) as u32);
        let winding = if space.winding() == Winding::Clockwise {
            LOOM_WINDING_CLOCKWISE
        } else {
            LOOM_WINDING_COUNTER_CLOCKWISE
        };
        Self { axes, winding, units_per_metre: space.units_per_metre() }
    }
}

impl LoomSpace {
    pub(crate) fn to_core(self) -> Checked<Space> {
        let axis = |index: usize| {
            AXES.get(self.axes[index] as usize)
                .copied()
                .ok_or_else(|| unknown("axis", self.axes[index], "LOOM_AXIS_*"))
        };
        let winding = match self.winding {
            LOOM_WINDING_COUNTER_CLOCKWISE => Winding::CounterClockwise,
            LOOM_WINDING_CLOCKWISE => Winding::Clockwise,
            other => return Err(unknown("winding", other, "LOOM_WINDING_*")),
        };
        Ok(Space::new([axis(0)?, axis(1)?, axis(2)?], self.units_per_metre, winding)?)
    }
}

impl LoomWorldOptions {
    pub(crate) fn defaults(size: usize) -> Self {
        let WorldOptions { threads, space, lod_factor, memory_bytes, cache_bytes, .. } =
            WorldOptions::default();
        Self {
            struct_size: size as u32,
            threads: threads as u32,
            space: space.into(),
            vertex_arrays: LOOM_VERTEX_TANGENTS | LOOM_VERTEX_WEIGHTS,
            lod_factor: lod_factor as f32,
            memory_bytes: memory_bytes as u64,
            log: None,
            log_user: std::ptr::null_mut(),
            cache_folder: std::ptr::null(),
            cache_bytes,
        }
    }

    pub(crate) unsafe fn to_core(self) -> Checked<WorldOptions> {
        if self.vertex_arrays >= 2 * LOOM_VERTEX_BIOME_COLORS {
            return Err(unknown("set of vertex arrays", self.vertex_arrays, "LOOM_VERTEX_*"));
        }
        let mut options = WorldOptions::default();
        options.threads = self.threads as usize;
        options.space = self.space.to_core()?;
        options.vertex_arrays.tangents = self.vertex_arrays & LOOM_VERTEX_TANGENTS != 0;
        options.vertex_arrays.weights = self.vertex_arrays & LOOM_VERTEX_WEIGHTS != 0;
        options.vertex_arrays.colors =
            self.vertex_arrays & (LOOM_VERTEX_COLORS | LOOM_VERTEX_BIOME_COLORS) != 0;
        options.vertex_arrays.canopy = self.vertex_arrays & LOOM_VERTEX_CANOPY != 0;
        options.vertex_arrays.biome_colors = self.vertex_arrays & LOOM_VERTEX_BIOME_COLORS != 0;
        options.lod_factor = self.lod_factor.into();
        options.memory_bytes = usize::try_from(self.memory_bytes).unwrap_or(usize::MAX);
        let cache = if self.cache_folder.is_null() {
            ""
        } else {
            unsafe { text(self.cache_folder, "cache_folder") }?
        };
        (options.cache_folder, options.cache_bytes) =
            ((!cache.is_empty()).then(|| cache.into()), self.cache_bytes);
        if let Some(log) = self.log {
            let user = UserData(self.log_user);
            options.log = Log::new(move |level, message| {
                let level = if level == LogLevel::Warning { LOOM_LOG_WARNING } else { LOOM_LOG_ERROR };
                unsafe { log(user.get(), level, c_text(message).as_ptr()) };
            });
        }
        Ok(options)
    }
}

/// Fills the caller's struct with the defaults. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_world_options_default(out: *mut LoomWorldOptions, size: usize) -> LoomStatus {
    guard(|| {
        unsafe { Out::new(out, "out") }?.sized(size).map(|out| out.set(LoomWorldOptions::defaults(size)))
    })
}

/// Fills the caller's struct with a well-known engine's space. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_space_from_preset(preset: LoomSpacePreset, out: *mut LoomSpace) -> LoomStatus {
    guard(|| {
        let space = [Space::GLTF, Space::GODOT, Space::UNREAL, Space::UNITY].get(preset as usize).copied();
        let space = space.ok_or_else(|| unknown("space", preset, "LOOM_SPACE_*"))?;
        unsafe { Out::new(out, "out") }.map(|out| out.set(space.into()))
    })
}
