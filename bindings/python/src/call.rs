//! Running the library without the GIL, in a way that Ctrl-C can end.

use std::io;
use std::panic;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pipetab::Input;
use pyo3::prelude::*;

use crate::errors;

/// How long a signal may wait for its handler.
const PATIENCE: Duration = Duration::from_millis(50);

/// That of a program's main thread, which the library's limits on nesting are made for.
const STACK_BYTES: usize = 8 * 1024 * 1024;

/// Calls into the library that share their inputs.
#[derive(Debug, Clone, Default)]
pub(crate) struct Call {
    is_abandoned: Arc<AtomicBool>,
}

impl Call {
    /// Fails once the call has been abandoned.
    pub(crate) fn check(&self) -> io::Result<()> {
        match self.is_abandoned.load(Ordering::Relaxed) {
            true => Err(io::Error::other("the call was interrupted")),
            false => Ok(()),
        }
    }

    /// `input`, which makes that check at each read.
    pub(crate) fn watch(&self, input: Input) -> Input {
        let call = self.clone();
        input.try_on_progress(move |_, _| call.check())
    }

    /// Does `work` on another thread, since only this one may be able to handle signals. If a
    /// handler raises, the work is left to end by itself, and its result is dropped.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> pipetab::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (sender, receiver) = mpsc::channel();
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        let worker = builder.spawn(move || drop(sender.send(work())))?;
        let outcome = py.detach(move || {
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                    // Joining leaves no thread behind for a fork to trip over.
                    received => match worker.join() {
                        Ok(()) => return Ok(received.expect("the worker sent its result")),
                        Err(payload) => panic::resume_unwind(payload),
                    },
                }
            }
        });
        let result = outcome.inspect_err(|_: &PyErr| {
            self.is_abandoned.store(true, Ordering::Relaxed);
        })?;
        result.map_err(|error| errors::raise(py, error))
    }
}
