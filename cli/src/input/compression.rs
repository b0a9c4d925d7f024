//! Unpacking gzip and Zstandard as they are read.

use std::io::{self, Read};
use std::path::Path;

use pipetab_core::Diagnostic;

use super::Bytes;
use crate::codes;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Zstandard,
}

impl Compression {
    pub(super) const MAGIC_BYTES: usize = 4;

    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" => Some(Self::Gzip),
            "zst" => Some(Self::Zstandard),
            _ => None,
        }
    }

    /// The extension of what is inside: `dtl` for both `a.dtl` and `a.dtl.gz`.
    pub(crate) fn inner_extension(path: &Path) -> Option<&str> {
        Self::inner_name(path)?.extension()?.to_str()
    }

    /// The file's name without `.gz` or `.zst`.
    pub(crate) fn inner_name(path: &Path) -> Option<&Path> {
        match Self::of_path(path) {
            Some(_) => path.file_stem().map(Path::new),
            None => path.file_name().map(Path::new),
        }
    }

    /// What the first bytes of `input` say. They are used up.
    pub(crate) fn of_content(input: impl Read) -> io::Result<Option<Self>> {
        let mut magic = Vec::new();
        input
            .take(Self::MAGIC_BYTES as u64)
            .read_to_end(&mut magic)?;
        Ok(Self::of_magic(&magic))
    }

    pub(super) fn of_magic(start: &[u8]) -> Option<Self> {
        match start {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // The second is a skippable frame, with which pzstd starts its files.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                Some(Self::Zstandard)
            }
            _ => None,
        }
    }

    pub(super) fn unpack(self, packed: Bytes) -> io::Result<Bytes> {
        Ok(match self {
            Self::Gzip => Box::new(Unpacked {
                name: "gzip",
                decoder: flate2::read::MultiGzDecoder::new(packed),
            }),
            #[cfg(feature = "zstd")]
            Self::Zstandard => Box::new(Unpacked {
                name: "Zstandard",
                decoder: zstd::Decoder::new(packed)?,
            }),
            #[cfg(not(feature = "zstd"))]
            Self::Zstandard => return Err(crate::failure::not_built_in("zstd")),
        })
    }
}

struct Unpacked<D> {
    name: &'static str,
    decoder: D,
}

impl<D: Read> Read for Unpacked<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Decoders pass on the errors of the file beneath them, and only those have a number.
        self.decoder.read(buffer).map_err(|reason| {
            if reason.raw_os_error().is_some() {
                return reason;
            }
            let message = format!("the {} data is corrupt or cut short: {reason}", self.name);
            let mistake = Diagnostic::new(codes::CORRUPT_ARCHIVE, message);
            io::Error::new(
                io::ErrorKind::InvalidData,
                mistake.with_help("fetch or compress the file again"),
            )
        })
    }
}
