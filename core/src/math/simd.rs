//! The choice of instruction set. Every level gives the same bits.

use crate::{Error, Result};
pub(crate) use fearless_simd::Level;
use fearless_simd::{Simd, dispatch, prelude::*};

/// The best level of this CPU, capped by `WORLDLOOM_SIMD`.
pub(crate) fn level_from_environment() -> Result<Level> {
    match std::env::var_os("WORLDLOOM_SIMD") {
        None => Ok(Level::new()),
        Some(cap) => capped(&cap.to_string_lossy()),
    }
}

fn capped(cap: &str) -> Result<Level> {
    let best = Level::new();
    match cap {
        "" => Ok(best),
        "baseline" => Ok(Level::baseline()),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "avx2" => Ok(best.as_avx2().map_or(best, Level::Avx2)),
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        "avx2" => Ok(best),
        _ => Err(Error::argument(format!(
            "WORLDLOOM_SIMD is `{cap}`: set it to baseline or avx2, or unset it"
        ))),
    }
}

/// The least and the greatest of some finite values, none of them −0.
pub(crate) fn extremes(level: Level, values: &[f32]) -> [f32; 2] {
    #[inline(always)]
    fn scan<S: Simd>(simd: S, values: &[f32]) -> [f32; 2] {
        let (mut low, mut high) = (S::f32s::splat(simd, f32::MAX), S::f32s::splat(simd, f32::MIN));
        let mut vectors = values.chunks_exact(S::f32s::LEN);
        for vector in &mut vectors {
            let vector = S::f32s::from_slice(simd, vector);
            (low, high) = (low.min(vector), high.max(vector));
        }
        let widen = |[low, high]: [f32; 2], &value: &f32| [low.min(value), high.max(value)];
        vectors.remainder().iter().fold([low.reduce_min(), high.reduce_max()], widen)
    }
    dispatch!(level, simd => scan(simd, values))
}

/// Every level that this CPU can run.
#[cfg(any(test, feature = "internals"))]
pub(crate) fn all_levels() -> Vec<Level> {
    let mut levels: Vec<Level> = ["baseline", "avx2", ""].iter().map(|cap| capped(cap).unwrap()).collect();
    #[cfg(target_arch = "x86_64")]
    levels.extend(Level::new().as_sse4_2().map(Level::Sse4_2));
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}
