//! Runs library calls without the GIL, so that Ctrl-C can interrupt them.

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

/// How often to check for signals while a call runs.
const PATIENCE: Duration = Duration::from_millis(50);

/// The stack size of a program's main thread, which the library's nesting limits assume.
const STACK_BYTES: usize = 8 * 1024 * 1024;

/// A handle for interrupting one or more library calls that read the same inputs.
#[derive(Debug, Clone, Default)]
pub(crate) struct Worker {
    is_abandoned: Arc<AtomicBool>,
}

impl Worker {
    /// Fails once the call has been abandoned.
    pub(crate) fn check(&self) -> io::Result<()> {
        if self.is_abandoned.load(Ordering::Relaxed) {
            return Err(io::Error::other("the call was interrupted"));
        }
        Ok(())
    }

    /// Makes each read of `input` fail once the call has been abandoned.
    pub(crate) fn watch(&self, input: Input) -> Input {
        let worker = self.clone();
        input.try_on_progress(move |_, _| worker.check())
    }

    /// Runs `work` on another thread, and handles signals on this one, since Python handles them
    /// only on its main thread. If a handler raises, `work` is left to end by itself and its result
    /// is dropped.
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
                    // Join the worker, so that no thread is left if the process later forks.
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
