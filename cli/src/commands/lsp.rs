//! `pipetab lsp`

use std::io;
use std::path::Path;

use pipetab::Result;

use super::Global;
use crate::config::Config;
use crate::failure::Status;
use crate::output::Pipe;
use crate::plumbing::lsp::{self, Settings};

const AFTER_HELP: &str = "\
An editor starts this command, and speaks the Language Server Protocol on its standard input and
output. It gets live errors, quick fixes, formatting, hover, completion and an outline.";

/// Run the language server, for editors
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Args {
    /// Use standard input and output, as it always does (some editors pass this)
    #[arg(long)]
    stdio: bool,

    /// The editor's process, which some editors pass; the server ends when its input does
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<u32>,
}

pub(super) fn run(_: &Args, global: &Global) -> Result<Status> {
    let was_shut_down = lsp::serve(
        io::stdin(),
        Pipe::new(io::stdout()),
        settings,
        global.threads(),
    )?;
    Ok(match was_shut_down {
        true => Status::Fine,
        false => Status::InputAtFault,
    })
}

fn settings(file: &Path) -> Result<Settings> {
    let config = file.parent().map(Config::discover).transpose()?;
    let config = config.unwrap_or_default();
    Ok(Settings {
        is_excluded: config.excludes(file),
        ignore: config.ignore,
    })
}
