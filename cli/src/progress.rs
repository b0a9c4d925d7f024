//! A progress bar for input that takes long to read. It shows only on a terminal, and is wiped
//! when the input is dropped, which is before anything is reported.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use pipetab::Input;

/// Work that is done sooner, or on less, gets no bar. The second also keeps it off a prompt.
const PATIENCE: Duration = Duration::from_millis(500);
const SMALL_BYTES: u64 = 1024 * 1024;

static SCREEN_IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Turns the bar off if a result is about to stream onto the same screen.
pub(crate) fn make_way_for_stdout() {
    SCREEN_IS_TAKEN.fetch_or(io::stdout().is_terminal(), Ordering::Relaxed);
}

/// `input` with a bar, which fills once for each pass over it.
pub(crate) fn watch(input: Input) -> Input {
    if !io::stderr().is_terminal() || SCREEN_IS_TAKEN.load(Ordering::Relaxed) {
        return input;
    }
    let (start, bar) = (Instant::now(), OnceLock::new());
    input.on_progress(move |position, length| {
        if position <= SMALL_BYTES || start.elapsed() <= PATIENCE {
            return;
        }
        let bar = bar.get_or_init(|| {
            ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr())
                .with_style(style("reading {bytes}"))
                .with_finish(ProgressFinish::AndClear)
        });
        // The length of a pipe is known once it has been copied aside.
        if let Some(length) = length.filter(|_| length != bar.length()) {
            bar.set_style(style("reading [{wide_bar}] {bytes} of {total_bytes}"));
            bar.set_length(length);
        }
        bar.set_position(position);
    })
}

fn style(template: &str) -> ProgressStyle {
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    style.progress_chars("=> ")
}
