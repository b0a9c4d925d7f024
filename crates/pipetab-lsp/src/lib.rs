//! The language server. It has no parser of its own, and uses the readers of the formats.
//!
//! This crate has no public API. An editor runs `pipetab lsp`.

mod completion;
mod diagnostics;
mod document;
mod edits;
mod hover;
mod outline;
mod protocol;
mod rule;
mod server;
mod tables;
mod text;
mod transport;

use std::io::{Read, Write};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use pipetab::{Error, Result};

use server::Server;
use transport::{Incoming, Outbox};

/// How long the editor has to be quiet before changed documents are checked.
const PAUSE: Duration = Duration::from_millis(50);

/// Serves one editor until it exits or disconnects. Returns whether it sent `shutdown` first.
#[doc(hidden)]
pub fn serve(
    input: impl Read + Send + 'static,
    output: impl Write + 'static,
    threads: NonZeroUsize,
) -> Result<bool> {
    let inbox =
        transport::listen(input).map_err(|error| Error::read("the editor's messages", error))?;
    let mut server = Server::new(Outbox::new(output), threads);
    loop {
        let next = match server.has_changes() {
            true => inbox.recv_timeout(PAUSE),
            false => inbox.recv().map_err(RecvTimeoutError::from),
        };
        match next {
            Ok(Incoming::Message(message)) => {
                if server.handle(message)? == ControlFlow::Break(()) {
                    return Ok(server.is_shut_down());
                }
            }
            Ok(Incoming::Malformed(id, refusal)) => server.outbox.refuse(&id, &refusal)?,
            Ok(Incoming::Broken(error)) => return Err(Error::read("the editor's messages", error)),
            Err(RecvTimeoutError::Timeout) => server.publish_changes()?,
            Err(RecvTimeoutError::Disconnected) => return Ok(server.is_shut_down()),
        }
    }
}
