//! `pipetab lsp`

use std::io;

use pipetab::Result;

use super::Global;
use crate::failure::Status;
use crate::output::Pipe;
use crate::plumbing::lsp;

const AFTER_HELP: &str = "\
Your editor starts this command, and talks to it in the Language Server Protocol
on standard input and output. The server provides errors as you type, quick
fixes, formatting, hover text, completion and an outline.";

/// Run the language server, for editors
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Args {
    /// Has no effect, since the server always uses standard input and output; some editors pass it
    #[arg(long)]
    stdio: bool,

    /// Has no effect, since the server ends when its input closes; some editors pass it
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<u32>,
}

pub(super) fn run(_: &Args, global: &Global) -> Result<Status> {
    let was_shut_down = lsp::serve(io::stdin(), Pipe::new(io::stdout()), global.threads())?;
    if was_shut_down {
        return Ok(Status::Fine);
    }
    Ok(Status::InputAtFault)
}
