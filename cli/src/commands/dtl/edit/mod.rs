//! `pipetab dtl edit`

mod editor;
mod scratch;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use pipetab::{Editing, Error, ErrorKind, Input, Options, Result};

use super::Global;
use super::changing::ChangingFlags;
use crate::failure::{Status, usage};
use crate::input::InputFile;
use crate::keys::Purpose;
use crate::output::{self, Output, PUBLIC, Target};
use crate::report::{self, Limit};
use crate::terminal;
use editor::Editor;
use scratch::Scratch;

const EXAMPLES: &str = "\
The editor is $VISUAL, or else $EDITOR. Row counts are updated for you. The file
keeps its modes, and everyone who could decrypt it still can.

Examples:
  # Decrypt with your identity, edit the text, and sign it with your key
  pipetab dtl edit pay.dtl --identity me.age --key me.pem --signers team
  # Replace the text with that of new.dtl
  pipetab dtl edit pay.dtl --secret data.key --with new.dtl";

/// Edit the plain text of a sealed file, and seal it again
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The sealed file
    file: PathBuf,

    /// Take the new text from this file instead of opening an editor; - is standard input
    #[arg(long, value_name = "NEW")]
    with: Option<PathBuf>,

    #[command(flatten)]
    changing: ChangingFlags,
}

/// Where the new text comes from.
enum Author {
    File(InputFile),
    Editor(Editor),
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let input = InputFile::named(&args.file);
    if input.path().is_none() {
        return Err(usage("standard input cannot be edited", "name a file"));
    }
    let author = match &args.with {
        Some(path) => Author::File(InputFile::named(path)),
        None => Author::Editor(Editor::from_environment()?),
    };
    let options = args.changing.options(global, Purpose::Decrypt)?;
    let target = output::lock(args.changing.destination(&args.file));
    // Check now that the file can be written, rather than after the user has edited it.
    drop(open(&target, &options)?);
    let editing =
        pipetab::edit(input.input(), &options).map_err(|error| args.changing.explain(error))?;
    input.report(editing.warnings());
    let has_changed = match author {
        Author::File(text) => save(&editing, text.input(), text.name(), &target, &options)?,
        Author::Editor(editor) => edit_by_hand(&editing, &editor, &args.file, &target, &options)?,
    };
    if !has_changed {
        terminal::message("note", "nothing has changed, so nothing was written");
    }
    Ok(Status::Fine)
}

fn edit_by_hand(
    editing: &Editing<'_>,
    editor: &Editor,
    file: &Path,
    target: &Target,
    options: &Options,
) -> Result<bool> {
    let (scratch, plain) = Scratch::create(file)?;
    let path = scratch.path();
    editing
        .write_plain(plain)
        .map_err(|error| output::naming(path, error))?;
    let name = Path::new("<the edited text>");
    loop {
        editor.open(path)?;
        match save(editing, Input::path(path).name(name), name, target, options) {
            Err(error) if is_mendable(&error) && io::stdin().is_terminal() => {
                report::diagnostics(name, error.diagnostics(), Limit::Fixed);
                if !wants_another_try() {
                    return Err(Error::new(error.kind(), error.message()));
                }
            }
            outcome => return outcome,
        }
    }
}

/// Seals and saves `text`. Returns `false`, and saves nothing, if the text has not changed.
fn save(
    editing: &Editing<'_>,
    text: Input,
    name: &Path,
    target: &Target,
    options: &Options,
) -> Result<bool> {
    let mut output = open(target, options)?;
    let sealed = editing.save(text, &mut output);
    let Some(sealed) = sealed.map_err(|error| output::naming(output.name(), error))? else {
        return Ok(false);
    };
    report::diagnostics(name, sealed.warnings(), Limit::Fixed);
    output.commit().map(|()| true)
}

fn open(target: &Target, options: &Options) -> Result<Output> {
    if target.path() == "-" {
        return output::stdout(options);
    }
    output::forbid_key_file(target.path())?;
    Output::file(target, PUBLIC, options)
}

fn is_mendable(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Refused | ErrorKind::Invalid)
}

fn wants_another_try() -> bool {
    let mut answer = String::new();
    let asked = io::stderr().write_all(b"Edit it again? If not, your changes are lost. [Y/n] ");
    let read = asked.and_then(|()| io::stdin().read_line(&mut answer));
    read.is_ok_and(|length| length > 0) && !answer.trim_start().starts_with(['n', 'N'])
}
