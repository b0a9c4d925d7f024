//! Timing a whole process.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Result;

const ROUNDS: usize = 7;

/// No more rounds are started once they have taken this long.
const ENOUGH: Duration = Duration::from_secs(8);

/// The wall time and the peak memory of a run. Of several runs, it is the best time and the most
/// memory.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Measurement {
    pub(super) seconds: f64,
    pub(super) mebibytes: f64,
    /// Processor time over wall time.
    pub(super) cores: f64,
}

impl Measurement {
    fn merge(self, other: Self) -> Self {
        let mebibytes = self.mebibytes.max(other.mebibytes);
        let best = if other.seconds < self.seconds {
            other
        } else {
            self
        };
        Self { mebibytes, ..best }
    }
}

/// Runs the jobs in turn for several rounds, so that a slow spell of the machine hits them all.
pub(super) fn in_turn<const N: usize>(
    mut jobs: [&mut dyn FnMut() -> Result<Measurement>; N],
) -> Result<[Measurement; N]> {
    let (mut best, start) = ([Measurement::default(); N], Instant::now());
    for round in (0..ROUNDS).take_while(|_| start.elapsed() < ENOUGH) {
        for (best, job) in best.iter_mut().zip(&mut jobs) {
            *best = if round == 0 {
                job()?
            } else {
                best.merge(job()?)
            };
        }
    }
    Ok(best)
}

/// The best of several runs of a command that has nothing to be set against.
pub(super) fn measure(command: &mut Command, expected: i32) -> Result<Measurement> {
    in_turn([&mut || once(command, expected)]).map(|[best]| best)
}

/// The mean time of some runs, with the memory of the last.
pub(super) fn mean_of(runs: u32, job: impl Fn() -> Result<Measurement>) -> Result<Measurement> {
    (0..runs).try_fold(Measurement::default(), |so_far, _| {
        let run = job()?;
        let seconds = so_far.seconds + run.seconds / f64::from(runs);
        Ok(Measurement { seconds, ..run })
    })
}

/// Runs `command`, with its output discarded. Any exit status but `expected` is an error.
pub(super) fn once(command: &mut Command, expected: i32) -> Result<Measurement> {
    let start = Instant::now();
    let quiet = command.stdout(Stdio::null()).stderr(Stdio::null());
    let used = quiet.spawn()?.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    if used.status.code() != Some(expected) {
        return Err(format!("{command:?} ended with {}, not {expected}", used.status).into());
    }
    Ok(Measurement {
        seconds,
        mebibytes: used.rusage.maxrss as f64 / f64::from(1 << 20),
        cores: (used.rusage.utime + used.rusage.stime).as_secs_f64() / seconds,
    })
}

/// Runs a command that makes `file`. Replacing one would wait for the disk, so there is none.
pub(super) fn once_making(command: &mut Command, file: &Path) -> Result<Measurement> {
    if file.exists() {
        std::fs::remove_file(file)?;
    }
    once(command, 0)
}

/// Runs `command` with `cat` piping `file` in, on the same cores.
pub(super) fn once_piped(command: &mut Command, file: &Path) -> Result<Measurement> {
    let mut cat = Command::new("cat")
        .arg(file)
        .stdout(Stdio::piped())
        .spawn()?;
    let measured = once(
        command.stdin(cat.stdout.take().ok_or("cat has no output")?),
        0,
    )?;
    if !cat.wait()?.success() {
        return Err(format!("{} was not piped in whole", file.display()).into());
    }
    Ok(measured)
}
