//! What `expand` and `compact` share.

use std::path::PathBuf;

use dwd::plumbing::{DEPRECATED_DONT_CARE, REMARKS};
use dwd::{Form, WriteError};

use super::{load_ignoring, refuse};
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::output::Output;
use crate::report;

#[derive(Debug, clap::Args)]
pub(super) struct FormOptions {
    /// The file, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// Write to this file, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Report what the new form cannot hold, and go on without it
    #[arg(long)]
    lossy: bool,
}

impl FormOptions {
    pub(super) fn convert(&self, form: Form) -> Result<Status, Failure> {
        let input = Input::single(self.file.as_deref())?;
        let mut output = Output::create(self.output.as_deref(), &input)?;
        // The conversion has more to say of each `--` than the reader.
        let ignored = [&REMARKS[..], &[DEPRECATED_DONT_CARE]].concat();
        let rule = load_ignoring(&input, &ignored)?;
        let converted = match self.lossy {
            true => rule.to_form_lossy(form),
            false => rule.to_form(form),
        };
        let verdict = format!("cannot be written in {} form", form.as_str());
        let converted = converted.map_err(|found| refuse(&input, &verdict, &found))?;
        report::to_stderr(&input.name(), converted.warnings());
        converted.write(&mut output).map_err(|error| match error {
            WriteError::Io(error) => output.failed(error),
            refusal => input.rejected(format!("{verdict}: {refusal}")),
        })?;
        output.commit()?;
        Ok(Status::Fine)
    }
}
