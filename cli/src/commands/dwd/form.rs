//! `pipetab dwd expand` and `pipetab dwd compact`

use std::path::PathBuf;

use pipetab::dwd::{Form, WriteError};
use pipetab::{Options, Result};

use super::load;
use crate::failure::Status;
use crate::input::InputFile;
use crate::output::{self, PUBLIC};

pub(super) const EXPAND_EXAMPLES: &str = "\
Examples:
  pipetab dwd expand postage.dwd                   Print the array form
  pipetab dwd expand postage.dwd -o postage.dwd    Convert the file in place";

pub(super) const COMPACT_EXAMPLES: &str = "\
Examples:
  pipetab dwd compact postage.dwd                   Print the coordinates form
  pipetab dwd compact postage.dwd -o postage.dwd    Convert the file in place";

#[derive(Debug, clap::Args)]
pub(crate) struct FormFlags {
    /// The file, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// Write to this file, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Warn about what the new form cannot hold, and go on without it
    #[arg(long)]
    lossy: bool,
}

impl FormFlags {
    pub(super) fn convert(&self, form: Form) -> Result<Status> {
        let input = InputFile::single(self.file.as_deref())?;
        let mut output = output::open(self.output.as_deref(), PUBLIC, &Options::default())?;
        // Drop the reader's warning about `--`, since the conversion reports each one in more
        // detail.
        let rule = load(&input, &["dwd/deprecated-dont-care"])?;
        let converted = match self.lossy {
            true => rule.document().to_form_lossy(form),
            false => rule.document().to_form(form),
        };
        let verdict = format!("cannot be written in {} form", form.as_str());
        let converted = converted.map_err(|found| input.refused_for(found, &verdict))?;
        input.report(converted.warnings());
        converted.write(&mut output).map_err(|error| match error {
            WriteError::Io(error) => output.failed(error),
            refusal => input.refused(&format!("{verdict}: {refusal}")),
        })?;
        output.commit()?;
        Ok(Status::Fine)
    }
}
