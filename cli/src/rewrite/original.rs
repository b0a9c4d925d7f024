//! A file as it was read, and replacing it only while it still is so.

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;

use pipetab_core::Diagnostics;

use super::Draft;
use crate::failure::Failure;
use crate::input::{Compression, Format, Input};
use crate::output::Output;

pub(super) struct Original<'a> {
    input: &'a Input,
    /// `None` for what has no place to be written back to.
    path: Option<&'a Path>,
    pub(super) draft: Draft,
}

impl<'a> Original<'a> {
    pub(super) fn read(
        input: &'a Input,
        from: Option<Format>,
        threads: NonZeroUsize,
        found: &mut Diagnostics,
    ) -> Result<Self, Failure> {
        let path = input.path().filter(|it| it.is_file() && !is_descriptor(it));
        let (format, bytes) = input.bytes(from, found)?;
        let bytes = input.read_whole(bytes);
        let bytes = bytes.map_err(|error| input.failed(error, found))?;
        let draft = Draft {
            format,
            bytes: bytes.into(),
            threads,
        };
        Ok(Self { input, path, draft })
    }

    pub(super) fn is_stream(&self) -> bool {
        self.path.is_none()
    }

    pub(super) fn replace(&self, bytes: &[u8]) -> Result<(), Failure> {
        let name = self.input.name();
        let mut output = Output::create(self.path, self.input)?;
        let misnamed = self.path.map_or(Ok(false), is_misnamed);
        if misnamed.map_err(|error| output.failed(error))? {
            return Err(Failure::usage(
                format!("skipped {name}: it is compressed, but not as its name says"),
                "end its name in `.gz` or `.zst`, or unpack it",
            ));
        }
        let written = output.write_all(bytes).and_then(|()| output.flush());
        written.map_err(|error| output.failed(error))?;
        if !self.is_current() {
            return Err(Failure::usage(
                format!("{name} changed after it was read, and was not overwritten"),
                "run the command again",
            ));
        }
        output.commit()
    }

    /// Goes by the content, since two quick writes can have the same time stamp.
    fn is_current(&self) -> bool {
        let bytes = self.input.unpacked(&mut Diagnostics::new());
        bytes.is_ok_and(|bytes| {
            self.input
                .read_whole(bytes)
                .is_ok_and(|now| *now == *self.draft.bytes)
        })
    }
}

fn is_descriptor(path: &Path) -> bool {
    let places = ["/dev/stdin", "/dev/fd", "/proc/self/fd"];
    places.iter().any(|place| path.starts_with(place))
}

/// Reading goes by a file's first bytes, but writing by its name.
fn is_misnamed(path: &Path) -> io::Result<bool> {
    Ok(Compression::of_content(File::open(path)?)? != Compression::of_path(path))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_file_that_changed_meanwhile_is_not_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.tdat");
        fs::write(&path, "one\n").unwrap();
        let input = Input::File(path.clone());
        let original = Original::read(&input, None, NonZeroUsize::MIN, &mut Diagnostics::new());
        fs::write(&path, "two\n").unwrap();
        let failure = original.unwrap().replace(b"new\n").unwrap_err();
        assert!(failure.to_string().contains("changed after it was read"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "two\n");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
