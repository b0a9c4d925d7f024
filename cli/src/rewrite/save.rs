//! Replaces a file only if it has not changed since it was read.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use pipetab::{Compression, Input, Options, Result, Rewrite};

use crate::failure::usage;
use crate::input::InputFile;
use crate::output::{Output, PUBLIC, Target, naming};

/// Returns the path to write back to, or `None` for standard input, a pipe or a descriptor.
pub(super) fn path_to_replace(file: &InputFile) -> Option<&Path> {
    let descriptors = ["/dev/stdin", "/dev/fd", "/proc/self/fd"];
    let is_descriptor = |path: &Path| descriptors.iter().any(|place| path.starts_with(place));
    file.path().filter(|it| it.is_file() && !is_descriptor(it))
}

pub(super) fn replace(target: &Target, rewrite: &Rewrite, options: &Options) -> Result<()> {
    let (path, name) = (target.path(), target.path().display());
    let mut output = Output::file(target, PUBLIC, options)?;
    if is_misnamed(path).map_err(|error| output.failed(error))? {
        return Err(usage(
            format!("skipped {name}: it is compressed, but not as its name says"),
            "end its name in `.gz` or `.zst`, or unpack it",
        ));
    }
    let written = rewrite.write_text(&mut output);
    written.map_err(|error| naming(path, error))?;
    output.flush().map_err(|error| output.failed(error))?;
    // This goes by the content, since two quick writes can have the same time stamp.
    if !rewrite.was_made_from(Input::path(path)) {
        return Err(usage(
            format!("{name} changed after it was read, and was not overwritten"),
            "run the command again",
        ));
    }
    output.commit()
}

/// Whether the file's compression differs from what its name says. Reading detects compression from
/// the first bytes, but writing goes by the name.
fn is_misnamed(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(4).read_to_end(&mut start)?;
    Ok(Compression::of_content(&start) != Compression::of_path(path))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_file_that_changed_meanwhile_is_not_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.tdat");
        fs::write(&path, "one").unwrap();
        let rewrite = pipetab::format(Input::path(&path), &Options::default()).unwrap();
        fs::write(&path, "two\n").unwrap();
        let target = crate::output::lock(&path);
        let error = replace(&target, &rewrite, &Options::default()).unwrap_err();
        assert!(error.to_string().contains("changed after it was read"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "two\n");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
