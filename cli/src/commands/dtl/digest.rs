//! `pipetab dtl digest`

use std::path::PathBuf;

use crate::failure::{Failure, Status};
use crate::input::{Format, Input};
use crate::{opening, output, report};

/// Print the hash that names a file's data, which hashing, signing and anchoring do not change
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The file, or - for standard input [default: piped input]
    file: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let input = Input::single(args.file.as_deref())?;
    let digest = report::on_stderr(&input, |found| {
        let digest = dtl_security::digest(input.expecting(Format::Dtl, found)?);
        digest.map_err(|error| opening::failed(error, &input, found))
    })?;
    output::print(&format!("{digest}\n"))?;
    Ok(Status::Fine)
}
