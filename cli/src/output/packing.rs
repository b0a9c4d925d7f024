//! Compressing output as it is written.

use std::io::{self, Write};

use flate2::write::GzEncoder;

use crate::input::Compression;

/// A writer whose bytes are complete only after [`Packing::finish`].
pub(super) enum Packing<W: Write> {
    Plain(W),
    Gzip(Box<GzEncoder<W>>),
    #[cfg(feature = "zstd")]
    Zstandard(zstd::Encoder<'static, W>),
}

impl<W: Write> Packing<W> {
    pub(super) fn new(out: W, compression: Option<Compression>) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain(out),
            Some(Compression::Gzip) => Self::Gzip(Box::new(GzEncoder::new(
                out,
                flate2::Compression::default(),
            ))),
            #[cfg(feature = "zstd")]
            Some(Compression::Zstandard) => {
                let mut encoder = zstd::Encoder::new(out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstandard(encoder)
            }
            #[cfg(not(feature = "zstd"))]
            Some(Compression::Zstandard) => return Err(crate::failure::not_built_in("zstd")),
        })
    }

    pub(super) fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(out) => out,
            Self::Gzip(encoder) => encoder,
            #[cfg(feature = "zstd")]
            Self::Zstandard(encoder) => encoder,
        }
    }

    pub(super) fn finish(self) -> io::Result<W> {
        match self {
            Self::Plain(out) => Ok(out),
            Self::Gzip(encoder) => encoder.finish(),
            #[cfg(feature = "zstd")]
            Self::Zstandard(encoder) => encoder.finish(),
        }
    }
}
