//! `pipetab dtl edit`

mod editor;
mod scratch;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use pipetab::{Editing, Error, ErrorKind, Input, Options, Result};

use super::Global;
use super::changing::ChangingFlags;
use crate::failure::{Status, usage};
use crate::input::InputFile;
use crate::keys::Purpose;
use crate::output::{self, FileId, PRIVATE, PUBLIC, Target};
use crate::report::{self, Limit};
use crate::terminal;
use crate::walk::ConfigFlags;
pub(crate) use editor::Editor;
pub(crate) use scratch::Scratch;

const EXAMPLES: &str = "\
The editor is $VISUAL, or else $EDITOR. Row counts are updated for you, unless
you give --strict. The file keeps its modes, and everyone who could decrypt it
still can.

Examples:
  # Decrypt with your identity, edit the text, and sign it with your key
  pipetab dtl edit pay.dtl --identity me.age --key me.pem --signers team
  # Replace the text with that of new.dtl, unless the file has changed since
  pipetab dtl edit pay.dtl --secret data.key --with new.dtl --base $DIGEST";

/// Edit the plain text of a sealed file, and seal it again
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The sealed file
    file: PathBuf,

    /// Take the new text from this file instead of opening an editor; - is standard input
    #[arg(long, value_name = "NEW")]
    with: Option<PathBuf>,

    /// Open the editor on the text that a failed edit has kept in this file
    #[arg(long, value_name = "UNSAVED", conflicts_with = "with")]
    resume: Option<PathBuf>,

    /// Allow the text of an encrypted row in a comment, or in a table that is not encrypted
    #[arg(long)]
    allow_plaintext: bool,

    #[command(flatten)]
    changing: ChangingFlags,

    #[command(flatten)]
    config: ConfigFlags,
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
    let mut options = args.changing.options(global, Purpose::Decrypt)?;
    options.allow_plaintext = args.allow_plaintext;
    options.config = args.changing.config(&args.config, &args.file)?;
    let target = output::target(Some(args.changing.destination(&args.file)))?;
    target.iter().try_for_each(Target::forbid_replaced)?;
    // Check now that the file can be written, rather than after the user has edited it.
    drop(output::start(target.as_ref(), PUBLIC, &options)?);
    let editing = pipetab::edit(input.input(), &options);
    let editing = editing.map_err(|error| args.changing.keys.explain(error))?;
    options.check_warnings(input.name(), editing.warnings())?;
    input.report(editing.warnings());
    let edit = Edit {
        editing: editing.exact_counts(options.strict),
        file: &args.file,
        target,
        options: &options,
    };
    match author {
        Author::File(text) => edit.save(text.input(), text.name())?,
        Author::Editor(editor) => edit.by_hand(&editor, args.resume.as_deref())?,
    }
    Ok(Status::Fine)
}

/// A file that has been locked and verified.
struct Edit<'a> {
    editing: Editing<'a>,
    file: &'a Path,
    /// `None` for standard output.
    target: Option<Target>,
    options: &'a Options,
}

impl Edit<'_> {
    fn by_hand(&self, editor: &Editor, unsaved: Option<&Path>) -> Result<()> {
        let (scratch, mut plain) = Scratch::create(self.file)?;
        let path = scratch.path();
        if let Some(unsaved) = unsaved {
            let (text, is_stale) = self.editing.open_unsaved(Input::path(unsaved))?;
            if is_stale {
                let note =
                    "the file has changed since that edit; saving its text undoes that change";
                terminal::message("warning", note);
            }
            plain
                .write_all(&text)
                .map_err(|error| Error::write(path, error))?;
        } else {
            let written = self.editing.write_plain(&mut plain);
            written.map_err(|error| output::naming(path, error))?;
        }
        drop(plain);
        let outcome = self.edit_until_saved(editor, path);
        if outcome.is_err() {
            self.keep_unsaved(path);
        }
        outcome
    }

    fn edit_until_saved(&self, editor: &Editor, path: &Path) -> Result<()> {
        let name = Path::new("<the edited text>");
        loop {
            editor.open(path)?;
            match self.save(Input::path(path).name(name), name) {
                Err(error) if is_mendable(&error) && io::stdin().is_terminal() => {
                    report::diagnostics(name, error.diagnostics(), Limit::Fixed);
                    if !wants_another_try("your text is kept in another file") {
                        return Err(Error::new(error.kind(), error.message()));
                    }
                }
                outcome => return outcome,
            }
        }
    }

    /// Seals and saves `text`.
    fn save(&self, text: Input, name: &Path) -> Result<()> {
        let mut output = output::start(self.target.as_ref(), PUBLIC, self.options)?;
        let sealed = self.editing.save(text, &mut output);
        if let Some(sealed) = sealed.map_err(|error| output::naming(output.name(), error))? {
            self.options.check_warnings(name, sealed.warnings())?;
            report::diagnostics(name, sealed.warnings(), Limit::Fixed);
        } else if FileId::of(output.name()) == FileId::of(self.file) {
            terminal::message("note", "nothing has changed, so nothing was written");
            return Ok(());
        } else {
            let written = self.editing.write_sealed(&mut output);
            written.map_err(|error| output::naming(output.name(), error))?;
        }
        output.commit()
    }

    /// Keeps the text at `path` under another name, if the user has changed it, and says where.
    fn keep_unsaved(&self, path: &Path) {
        let (text, mut old) = (fs::read(path).unwrap_or_default(), Vec::new());
        if text.is_empty() || (self.editing.write_plain(&mut old).is_ok() && old == text) {
            return;
        }
        // The save may have failed because the file's own folder is full, or cannot be written.
        let elsewhere = env::temp_dir().join(self.file.file_name().unwrap_or_default());
        let kept = self.seal_beside(self.file, &text);
        match kept.or_else(|_| self.seal_beside(&elsewhere, &text)) {
            Ok(kept) => {
                let kept = kept.display();
                let note = format!("your text is kept in {kept}; go on with `--resume {kept}`");
                terminal::message("note", &note);
            }
            Err(error) => terminal::message("error", &format!("your text is lost: {error}")),
        }
    }

    fn seal_beside(&self, file: &Path, text: &[u8]) -> Result<PathBuf> {
        let mut number = 1;
        loop {
            let path = file.with_added_extension(format!("unsaved-{number}"));
            match output::create_new(&path, PRIVATE) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
                Err(error) => return Err(Error::write(path, error)),
                Ok(out) => {
                    let sealed = self.editing.seal_unsaved(text, out);
                    sealed.inspect_err(|_| drop(fs::remove_file(&path)))?;
                    return Ok(path);
                }
            }
        }
    }
}

fn is_mendable(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Refused | ErrorKind::Invalid)
}

/// Asks at the terminal. `otherwise` says what happens if the answer is no.
pub(crate) fn wants_another_try(otherwise: &str) -> bool {
    let mut answer = String::new();
    let asked = write!(io::stderr(), "Edit it again? If not, {otherwise}. [Y/n] ");
    let read = asked.and_then(|()| io::stdin().read_line(&mut answer));
    read.is_ok_and(|length| length > 0) && !answer.trim_start().starts_with(['n', 'N'])
}
