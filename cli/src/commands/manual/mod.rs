//! `pipetab man`

mod markdown;
mod roff;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, iter};

use clap::{Command, CommandFactory};
use pipetab::{Error, Options, Result};

use crate::failure::{Status, usage};
use crate::plumbing::{did_you_mean, quote};
use crate::{Cli, output};

const EXAMPLES: &str = "\
Examples:
  pipetab man | man -l -                    Read the main page
  pipetab man dtl seal | man -l -           Read the page of one command
  pipetab man -o ~/.local/share/man/man1    Install all pages";

/// Print a man page, or write them all into a folder
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A command, such as `dtl seal` [default: pipetab itself]
    #[arg(value_name = "COMMAND")]
    words: Vec<String>,

    /// Write the page, and those of all its subcommands, into this folder
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,

    /// Print the reference for all commands as one Markdown page instead
    #[arg(long, conflicts_with_all = ["words", "output"])]
    markdown: bool,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let command = args.words.iter().try_fold(&root, subcommand)?;
    match &args.output {
        Some(folder) => save_pages(command, folder)?,
        None if args.markdown => output::print(&markdown::reference(&root))?,
        None => output::print(&roff::page(command).map_err(output::stdout_failed)?)?,
    }
    Ok(Status::Fine)
}

fn subcommand<'a>(parent: &'a Command, name: &String) -> Result<&'a Command> {
    parent.find_subcommand(name).ok_or_else(|| {
        let hint = did_you_mean(name, parent.get_subcommands().map(Command::get_name));
        let parent = full_name(parent);
        usage(
            format!("`{parent}` has no command {}", quote(name)),
            hint.unwrap_or_else(|| format!("see `{parent} --help`")),
        )
    })
}

fn save_pages(command: &Command, folder: &Path) -> Result<()> {
    let failed = |error| Error::write(folder, error);
    fs::create_dir_all(folder).map_err(failed)?;
    for command in family(command) {
        let path = folder.join(format!("{}.1", hyphenated(command)));
        let mut page = output::open(Some(&path), output::PUBLIC, &Options::default())?;
        let text = roff::page(command).map_err(failed)?;
        page.write_all(text.as_bytes()).map_err(failed)?;
        page.commit()?;
    }
    Ok(())
}

/// Returns `command` and all its subcommands at any depth, in the order of the help.
fn family(command: &Command) -> Vec<&Command> {
    let children = command.get_subcommands().filter(|it| !it.is_hide_set());
    iter::once(command)
        .chain(children.flat_map(family))
        .collect()
}

/// Returns a name such as `pipetab dtl seal`.
fn full_name(command: &Command) -> &str {
    command.get_bin_name().unwrap_or(command.get_name())
}

/// Returns a name such as `pipetab-dtl-seal`.
fn hyphenated(command: &Command) -> String {
    full_name(command).replace(' ', "-")
}
