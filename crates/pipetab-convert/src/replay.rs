//! Input that can be read more than once, for readers that need two passes.

use std::fmt::Debug;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

/// A working copy of up to this size is not worth a file.
pub(crate) const IN_MEMORY_BYTES: usize = 2 * 1024 * 1024;

/// Bytes that any number of readers can go through, each at its own position.
#[derive(Debug, Clone)]
pub struct Replay {
    store: Arc<Store>,
    len: u64,
    watcher: Option<Arc<dyn Watcher>>,
}

/// Whoever shows how far a pass has come.
pub trait Watcher: Debug + Send + Sync {
    /// A reader has got to this byte.
    fn reached(&self, position: u64);
}

#[derive(Debug)]
enum Store {
    Memory(Vec<u8>),
    File { file: File, start: u64 },
}

impl Replay {
    /// The rest of `file`: in place if it is a regular file, and otherwise [spooled](Self::spool).
    ///
    /// What is appended later is not seen, so that all passes end at the same byte.
    pub fn file(mut file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        // Files that the kernel makes up claim to be regular and empty.
        if !metadata.is_file() || metadata.len() == 0 {
            return Self::spool(file);
        }
        let start = file.stream_position()?;
        Ok(Self {
            store: Arc::new(Store::File { file, start }),
            len: metadata.len().saturating_sub(start),
            watcher: None,
        })
    }

    /// A copy of `input`: in memory if it is small, and otherwise in a temporary file that has no
    /// name, and so ends with this process however that ends.
    pub fn spool(mut input: impl Read) -> io::Result<Self> {
        let mut part = Vec::new();
        let mut next = |part: &mut Vec<u8>| {
            part.clear();
            input
                .by_ref()
                .take(IN_MEMORY_BYTES as u64)
                .read_to_end(part)
        };
        let mut len = next(&mut part)? as u64;
        if part.len() < IN_MEMORY_BYTES {
            let store = Arc::new(Store::Memory(part));
            return Ok(Self {
                store,
                len,
                watcher: None,
            });
        }
        let mut file = tempfile::tempfile().map_err(no_copy)?;
        while !part.is_empty() {
            file.write_all(&part).map_err(no_copy)?;
            len += next(&mut part)? as u64;
        }
        let store = Arc::new(Store::File { file, start: 0 });
        Ok(Self {
            store,
            len,
            watcher: None,
        })
    }

    /// Tells `watcher` of every read.
    pub fn watched(mut self, watcher: Arc<dyn Watcher>) -> Self {
        self.watcher = Some(watcher);
        self
    }

    /// The number of bytes.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no bytes.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// A reader at the first byte. It does no buffering of its own.
    pub fn reader(&self) -> ReplayReader {
        ReplayReader {
            replay: self.clone(),
            position: 0,
        }
    }
}

fn no_copy(error: io::Error) -> io::Error {
    let message = format!("cannot keep a copy of the input in the temporary folder: {error}");
    io::Error::new(error.kind(), message)
}

/// The error for input that is not what an earlier pass saw.
pub(crate) fn changed() -> io::Error {
    io::Error::other("the file changed while it was being read")
}

/// One pass over a [`Replay`].
#[derive(Debug)]
pub struct ReplayReader {
    replay: Replay,
    position: u64,
}

impl Read for ReplayReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.replay.len.saturating_sub(self.position);
        let wanted = left.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let buffer = &mut buffer[..wanted];
        let length = match &*self.replay.store {
            Store::Memory(bytes) => (&bytes[self.position as usize..]).read(buffer)?,
            Store::File { file, start } => read_at(file, buffer, start + self.position)?,
        };
        if length == 0 {
            return Err(changed());
        }
        self.position += length as u64;
        if let Some(watcher) = &self.replay.watcher {
            watcher.reached(self.position);
        }
        Ok(length)
    }
}

impl Seek for ReplayReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.replay.len.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, buffer, offset)
}
