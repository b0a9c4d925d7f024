//! A progress bar for input that takes long to read. It shows only on a terminal, and is wiped
//! when the reader is dropped, which is before anything is reported.

use std::io::{self, IsTerminal, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use pipetab_convert::plumbing::{Progress, Seekable};

use crate::input::Bytes;

/// Work that is done sooner, or on less, gets no bar. The second also keeps it off a prompt.
const PATIENCE: Duration = Duration::from_millis(500);
const SMALL_BYTES: u64 = 1024 * 1024;

static SCREEN_IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Turns the bar off if a result is about to stream onto the same screen.
pub(crate) fn make_way_for_stdout() {
    SCREEN_IS_TAKEN.fetch_or(io::stdout().is_terminal(), Ordering::Relaxed);
}

#[derive(Debug)]
struct Bar {
    length: Option<u64>,
    start: Instant,
    bar: OnceLock<ProgressBar>,
}

impl Bar {
    fn new(length: Option<u64>) -> Option<Self> {
        let wanted = io::stderr().is_terminal() && !SCREEN_IS_TAKEN.load(Ordering::Relaxed);
        wanted.then(|| Self {
            length,
            start: Instant::now(),
            bar: OnceLock::new(),
        })
    }

    fn draw(&self) -> ProgressBar {
        let template = match self.length {
            Some(_) => "reading [{wide_bar}] {bytes} of {total_bytes}",
            None => "reading {bytes}",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        ProgressBar::with_draw_target(self.length, ProgressDrawTarget::stderr())
            .with_style(style.progress_chars("=> "))
            .with_finish(ProgressFinish::AndClear)
    }
}

impl Progress for Bar {
    fn reached(&self, position: u64) {
        if position > SMALL_BYTES && self.start.elapsed() > PATIENCE {
            self.bar.get_or_init(|| self.draw()).set_position(position);
        }
    }
}

struct Watched<R> {
    input: R,
    position: u64,
    progress: Bar,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.position += length as u64;
        self.progress.reached(self.position);
        Ok(length)
    }
}

/// `input`, of `length` bytes if that is known, with a bar.
pub(crate) fn watch(input: impl Read + Send + 'static, length: Option<u64>) -> Bytes {
    match Bar::new(length) {
        Some(progress) => Box::new(Watched {
            input,
            position: 0,
            progress,
        }),
        None => Box::new(input),
    }
}

/// `replay` with a bar that fills once for each pass.
pub(crate) fn watch_passes(replay: Seekable) -> Seekable {
    match Bar::new(Some(replay.len())) {
        Some(progress) => replay.watched(Arc::new(progress)),
        None => replay,
    }
}
