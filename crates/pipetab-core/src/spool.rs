//! Temporary storage for bytes that must be read twice, or held back until later data is known.

use std::borrow::Borrow;
use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::{env, fmt};

/// A copy of up to this size is not worth a file.
const IN_MEMORY_BYTES: usize = 2 * 1024 * 1024;

/// Bytes that are kept in memory up to 2 MiB, and beyond that in a temporary file. The file has no
/// name, so no other process can open it by path, and it disappears however this process ends.
///
/// WebAssembly has no files, so there all bytes stay in memory.
#[derive(Debug)]
pub struct Spool {
    storage: Storage,
    len: u64,
}

#[derive(Debug)]
enum Storage {
    /// The bytes, and the size past which they move to a file.
    Memory(Vec<u8>, usize),
    /// The file, and the key that it is encrypted under if it is.
    File(File, Option<Key>),
}

/// A stream cipher for the files of spools. The core has no cryptography, so `dtl-security`
/// supplies one.
#[derive(Debug, Clone, Copy)]
pub struct SpoolCipher {
    /// Draws a random key.
    pub new_key: fn() -> io::Result<[u8; 32]>,
    /// Encrypts or decrypts the bytes that start at an offset of the file.
    pub apply: fn(key: &[u8; 32], offset: u64, bytes: &mut [u8]),
}

static CIPHER: OnceLock<SpoolCipher> = OnceLock::new();

/// From now on, every spool of this process that moves to a file encrypts it under a key of its
/// own, which is never stored.
///
/// This is one switch, and not an option of each spool, because decrypted rows pass through many
/// readers and writers that keep working copies. None of them can then forget it.
pub fn encrypt_spools(cipher: SpoolCipher) {
    CIPHER.get_or_init(|| cipher);
}

struct Key([u8; 32], SpoolCipher);

impl Key {
    fn draw() -> io::Result<Option<Self>> {
        let key = CIPHER
            .get()
            .map(|cipher| Ok(Self((cipher.new_key)()?, *cipher)));
        key.transpose()
    }

    fn apply(&self, offset: u64, bytes: &mut [u8]) {
        (self.1.apply)(&self.0, offset, bytes);
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Key").finish_non_exhaustive()
    }
}

/// Writes `bytes` at the end of a spool's file, which is `offset` bytes long. A spool only grows,
/// so no part of the key stream is used twice.
fn write(mut file: &File, key: Option<&Key>, offset: u64, bytes: &[u8]) -> io::Result<()> {
    let Some(key) = key else {
        return file.write_all(bytes).map_err(no_room);
    };
    let mut bytes = bytes.to_vec();
    key.apply(offset, &mut bytes);
    file.write_all(&bytes).map_err(no_room)
}

impl Default for Spool {
    fn default() -> Self {
        if cfg!(target_family = "wasm") {
            return Self::in_memory(Vec::new());
        }
        Self {
            storage: Storage::Memory(Vec::new(), IN_MEMORY_BYTES),
            len: 0,
        }
    }
}

impl Spool {
    /// A spool that starts with `bytes`, and never makes a file.
    pub fn in_memory(bytes: Vec<u8>) -> Self {
        Self {
            len: bytes.len() as u64,
            storage: Storage::Memory(bytes, usize::MAX),
        }
    }

    /// A copy of all of `input`.
    pub fn copy_of(input: impl Read) -> io::Result<Self> {
        let mut spool = Self::default();
        let mut input = io::BufReader::with_capacity(crate::text::BLOCK_SIZE, input);
        io::copy(&mut input, &mut spool)?;
        Ok(spool)
    }

    /// The number of bytes.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no bytes.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Adds to the end. All appending comes before any reading.
    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Storage::Memory(held, most) = &self.storage
            && held.len() + bytes.len() > *most
        {
            let (file, key) = (temporary_file().map_err(no_room)?, Key::draw()?);
            write(&file, key.as_ref(), 0, held)?;
            self.storage = Storage::File(file, key);
        }
        match &mut self.storage {
            Storage::Memory(held, _) => held.extend_from_slice(bytes),
            Storage::File(file, key) => write(file, key.as_ref(), self.len, bytes)?,
        }
        self.len += bytes.len() as u64;
        Ok(())
    }

    /// Reads from `offset` on. Any number of threads may do so at once.
    pub fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        match &self.storage {
            Storage::Memory(held, _) => (&held[offset.min(self.len) as usize..]).read(buffer),
            Storage::File(file, key) => {
                let length = read_at(file, buffer, offset)?;
                if let Some(key) = key {
                    key.apply(offset, &mut buffer[..length]);
                }
                Ok(length)
            }
        }
    }

    /// A reader of some of the bytes.
    pub fn read(&self, range: Range<u64>) -> SpoolReader<&Self> {
        SpoolReader { spool: self, range }
    }

    /// A reader of all bytes.
    pub fn read_all(&self) -> SpoolReader<&Self> {
        self.read(0..self.len)
    }

    /// Turns the spool into a reader of all its bytes.
    pub fn into_reader(self) -> SpoolReader<Self> {
        SpoolReader {
            range: 0..self.len,
            spool: self,
        }
    }

    /// A reader that keeps a copy of all it reads. Later passes use the copy, so they see exactly
    /// what the first one checked, even if the input is a pipe or changes on disk.
    pub fn tee(&mut self, input: impl Read + Send) -> impl Read + Send {
        Tee { input, copy: self }
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One pass over a part of a [`Spool`]. It does no buffering of its own.
#[derive(Debug)]
pub struct SpoolReader<S> {
    spool: S,
    range: Range<u64>,
}

impl<S: Borrow<Spool>> Read for SpoolReader<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Range { start, end } = self.range;
        let wanted = (end - start).min(buffer.len() as u64) as usize;
        let length = self.spool.borrow().read_at(&mut buffer[..wanted], start)?;
        self.range.start += length as u64;
        Ok(length)
    }
}

struct Tee<'a, R> {
    input: R,
    copy: &'a mut Spool,
}

impl<R: Read> Read for Tee<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.copy.append(&buffer[..length])?;
        Ok(length)
    }
}

/// The cause inside an [`io::Error`] when the temporary folder failed, not an input or output.
#[derive(Debug, thiserror::Error)]
#[error("cannot keep a working copy in the temporary folder {}: {cause}", .folder.display())]
pub struct SpoolError {
    folder: PathBuf,
    cause: io::Error,
}

fn no_room(cause: io::Error) -> io::Error {
    let folder = env::temp_dir();
    io::Error::new(cause.kind(), SpoolError { folder, cause })
}

fn temporary_file() -> io::Result<File> {
    cfg_select! {
        target_family = "wasm" => Err(io::ErrorKind::Unsupported.into()),
        _ => tempfile::tempfile(),
    }
}

/// Reads from `offset` of a file. Other threads may read the same file at the same time.
#[cfg_attr(not(any(unix, windows)), expect(unused_variables))]
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    cfg_select! {
        unix => std::os::unix::fs::FileExt::read_at(file, buffer, offset),
        windows => std::os::windows::fs::FileExt::seek_read(file, buffer, offset),
        _ => Err(io::ErrorKind::Unsupported.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_read_back_the_same_from_memory_and_from_a_file() {
        let bytes: Vec<_> = (0..IN_MEMORY_BYTES + 9).map(|n| (n % 251) as u8).collect();
        for (mut spool, spills) in [(Spool::default(), true), (Spool::in_memory(vec![]), false)] {
            for part in bytes.chunks(100_000) {
                spool.append(part).unwrap();
            }
            assert_eq!(matches!(spool.storage, Storage::File(..)), spills);
            let (mut some, mut all) = (Vec::new(), Vec::new());
            spool.read(5..300).read_to_end(&mut some).unwrap();
            spool.into_reader().read_to_end(&mut all).unwrap();
            assert!(some == bytes[5..300] && all == bytes);
        }
    }
}
