//! Timing a whole process.

use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::Result;

const RUNS: usize = 5;

/// The best wall time of several runs, and the most memory of any.
#[derive(Debug, Clone, Copy)]
pub(super) struct Measurement {
    pub(super) seconds: f64,
    pub(super) mebibytes: f64,
}

/// Runs `command`, with its output discarded. Any exit status but `expected` is an error.
pub(super) fn measure(command: &mut Command, expected: i32) -> Result<Measurement> {
    let mut best = Measurement {
        seconds: f64::INFINITY,
        mebibytes: 0.0,
    };
    for _ in 0..RUNS {
        let start = Instant::now();
        let used = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?
            .wait4()?;
        best.seconds = best.seconds.min(start.elapsed().as_secs_f64());
        best.mebibytes = best
            .mebibytes
            .max(used.rusage.maxrss as f64 / f64::from(1 << 20));
        if used.status.code() != Some(expected) {
            return Err(format!("{command:?} ended with {}, not {expected}", used.status).into());
        }
    }
    Ok(best)
}
