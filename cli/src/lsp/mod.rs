//! The language server. It has no parser of its own: all that it knows comes from the readers.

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

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use server::Server;
use transport::Incoming;

use crate::failure::{Failure, Status};

/// How long the editor has to be quiet before changed documents are checked.
const PAUSE: Duration = Duration::from_millis(50);

/// Serves one editor on standard input and output, until it leaves.
pub(crate) fn serve(threads: NonZeroUsize) -> Result<Status, Failure> {
    let inbox = transport::listen();
    let mut server = Server::new(threads);
    loop {
        let next = match server.has_changes() {
            true => inbox.recv_timeout(PAUSE),
            false => inbox.recv().map_err(RecvTimeoutError::from),
        };
        match next {
            Ok(Incoming::Message(message)) => {
                if let ControlFlow::Break(status) = server.handle(message)? {
                    return Ok(status);
                }
            }
            Ok(Incoming::Malformed(id, refusal)) => transport::refuse(&id, &refusal)?,
            Ok(Incoming::Broken(error)) => {
                let name = "the editor's messages".to_owned();
                return Err(Failure::Read { name, error });
            }
            Err(RecvTimeoutError::Timeout) => server.publish_changes()?,
            Err(RecvTimeoutError::Disconnected) => return Ok(server.exit_status()),
        }
    }
}
