//! A file for each table.

use std::path::Path;
use std::{fs, io};

use pipetab_convert::plumbing::{TableOutputs, UniqueNames};
use pipetab_core::plumbing::quote;

use crate::failure::Failure;
use crate::input::Input;
use crate::output::Output;
use crate::terminal;

/// An error in the working copy, or the failure of one file.
enum Stop {
    Copy(io::Error),
    File(Failure),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Copy(error)
    }
}

/// Saves each part under its table's name. The folder is made if it is missing.
pub(super) fn write(
    parts: &TableOutputs,
    folder: &Path,
    extension: &str,
    input: &Input,
) -> Result<(), Failure> {
    fs::create_dir_all(folder).map_err(|error| Failure::unwritable(folder, error))?;
    let mut names = UniqueNames::ignoring_case();
    let saved = parts.drain(|table, bytes| {
        let stem = names.claim(&file_stem(table));
        let name = format!("{stem}.{extension}");
        if stem != table {
            terminal::message(
                "note",
                &format!("table {} is saved as {}", quote(table), quote(&name)),
            );
        }
        let mut output = Output::create(Some(&folder.join(name)), input).map_err(Stop::File)?;
        io::copy(bytes, &mut output).map_err(|error| Stop::File(output.failed(error)))?;
        output.commit().map_err(Stop::File)
    });
    saved.map_err(|stop| match stop {
        Stop::Copy(error) => Failure::unwritable(folder, error),
        Stop::File(failure) => failure,
    })
}

/// A name that stays inside the folder, is not hidden, and is allowed on any system.
fn file_stem(table: &str) -> String {
    const MOST_BYTES: usize = 200;
    let mend = |(at, c): (usize, char)| match c {
        '.' | '-' if at == 0 => '_',
        _ if c.is_control() || r#"/\:*?"<>|"#.contains(c) => '_',
        _ => c,
    };
    match table[..table.floor_char_boundary(MOST_BYTES)].trim() {
        "" => "_".to_owned(),
        name => name.char_indices().map(mend).collect(),
    }
}
