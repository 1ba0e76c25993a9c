//! Timing, and the plain implementations that the benchmarks compare with.

pub mod plain_climate;
pub mod plain_mesher;

use std::time::{Duration, Instant};

/// The seconds that each of two jobs takes at its best.
///
/// They take turns in slices, so that a busy moment of the machine hits both, and each runs warm.
pub fn best_times(budget: Duration, mut ours: impl FnMut(), mut theirs: impl FnMut()) -> [f64; 2] {
    const TURNS: u32 = 5;
    let mut best = [f64::MAX; 2];
    for _ in 0..TURNS {
        for (best, job) in best.iter_mut().zip([&mut ours as &mut dyn FnMut(), &mut theirs]) {
            // A job that outlasts the whole budget is steady enough after one run.
            let (slice, is_slow) = (Instant::now(), (budget.as_secs_f64()..f64::MAX).contains(best));
            while !is_slow && slice.elapsed() < budget / (2 * TURNS) {
                let start = Instant::now();
                job();
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
    }
    best
}

/// Whether the command line asks for the benchmark `name`. Without a filter it asks for all.
pub fn is_selected(name: &str) -> bool {
    let filters: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    filters.is_empty() || filters.iter().any(|filter| name.contains(filter))
}

/// The process's resident memory now (`VmRSS`) or at its peak (`VmHWM`). Only Linux tells.
pub fn megabytes(figure: &str) -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find(|line| line.starts_with(figure));
    let kilobytes = line.and_then(|line| line.split_whitespace().nth(1)?.parse::<f64>().ok());
    kilobytes.map_or("unknown".into(), |kilobytes| format!("{:.1}", kilobytes / 1024.0))
}
