//! Opens an input, decompresses it, and detects its format.

mod buffer;
mod progress;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, mem};

use pipetab_convert::plumbing::Seekable;
use pipetab_core::plumbing::{Spool, option};
use pipetab_core::{Diagnostic, message};

pub(crate) use buffer::check_rule_size;
use progress::Progress;

use crate::compression::Compression;
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Format, NativeFormat, sniff};
use crate::options::Options;

pub(crate) type Bytes = Box<dyn Read + Send>;

/// A file, some bytes or a stream to read. Nothing is opened or read until you pass it to a
/// function.
///
/// gzip and Zstandard are decompressed automatically. The format comes from [`Options::from`] if
/// that is set, then from the extension of the input's name, and then from the first 64 KiB.
///
/// ```
/// use pipetab::Input;
///
/// let file = Input::path("orders.dtl.gz");
/// let upload = Input::bytes("sku,stock\nA-1,120\n").name("parts.csv");
/// let piped = Input::reader(std::io::stdin()).name("<stdin>");
/// ```
pub struct Input {
    pub(crate) name: PathBuf,
    storage: Storage,
    /// The bytes that are left to read. For a file, this is empty until it is opened.
    bytes: Bytes,
    /// Whether `bytes` has been set up to decompress and to report progress.
    is_open: bool,
    progress: Option<Progress>,
}

/// Where the same bytes can be read again.
enum Storage {
    File(PathBuf),
    Memory(Seekable),
    /// The bytes come from a stream or are being decompressed, so they can be read only once.
    Nowhere,
}

impl Input {
    /// The file at `path`. The path is also the input's name. If it is a folder, the Parquet files
    /// in it are read.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::new(Storage::File(path.clone()), io::empty()).name(path)
    }

    /// Bytes in memory, named `<input>`.
    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self::stored(Seekable::from(Spool::in_memory(bytes.into())))
    }

    pub(crate) fn stored(bytes: Seekable) -> Self {
        Self::new(Storage::Memory(bytes.clone()), bytes.reader())
    }

    /// A stream, named `<input>`. You need not buffer it. CSV, JSON, xlsx and Parquet are read more
    /// than once, so a stream in one of those formats is first copied to temporary storage.
    pub fn reader(reader: impl Read + Send + 'static) -> Self {
        Self::new(Storage::Nowhere, reader)
    }

    fn new(storage: Storage, bytes: impl Read + Send + 'static) -> Self {
        Self {
            name: "<input>".into(),
            storage,
            bytes: Box::new(bytes),
            is_open: false,
            progress: None,
        }
    }

    /// Sets the name that messages use for this input.
    ///
    /// The name's extension decides the format, and its stem names a table that has no name:
    /// `parts.csv` holds the table `parts`. A name in angle brackets, such as `<stdin>`, is not
    /// used for a table.
    #[must_use]
    pub fn name(mut self, name: impl Into<PathBuf>) -> Self {
        self.name = name.into();
        self
    }

    /// Calls `report` after each read, with the position and, if it is known, the length in bytes.
    /// The position starts again for each pass over the input.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(u64, Option<u64>) + Send + Sync + 'static) -> Self {
        self.try_on_progress(move |position, length| {
            report(position, length);
            Ok(())
        })
    }

    /// Like [`on_progress`](Self::on_progress), but an error from `report` ends the call as a read
    /// error would.
    #[doc(hidden)]
    #[must_use]
    pub fn try_on_progress(
        mut self,
        report: impl Fn(u64, Option<u64>) -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        self.progress = Some(Progress::new(Arc::new(report)));
        self
    }

    /// Detects the format that [`read`](crate::read) would use. Also returns the input, which can
    /// still be read from its start.
    ///
    /// ```
    /// use pipetab::{Format, Input, Options};
    ///
    /// let (format, input) = Input::bytes("a;b\n1;2\n").detect_format(&Options::default())?;
    /// assert_eq!(format, Format::Csv);
    /// # Ok::<(), pipetab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be opened, or its format cannot be detected.
    pub fn detect_format(mut self, options: &Options) -> Result<(Format, Self)> {
        if self.folder().is_some() && options.from.is_none_or(|it| it == Format::Parquet) {
            return Ok((Format::Parquet, self));
        }
        self.unpack()?;
        let format = match options.from.or_else(|| Format::of_input_path(&self.name)) {
            None => self.sniff()?,
            known => known,
        };
        let format = format.ok_or_else(|| self.unknown_format(Format::READABLE))?;
        if NativeFormat::new(format).is_some() {
            self.forbid_key()?;
        }
        Ok((format, self))
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        match &self.storage {
            Storage::File(path) if path.is_dir() => Some(path),
            _ => None,
        }
    }

    /// Like `detect_format`, for a function that reads only DWD, DTL and TDAT.
    pub(crate) fn detect_native(mut self, options: &Options) -> Result<(NativeFormat, Self)> {
        self.unpack()?;
        let named = options.from.or_else(|| Format::of_input_path(&self.name));
        let format = match named.and_then(NativeFormat::new) {
            None if options.from.is_none() => sniff::native(&self.start()?),
            known => known,
        };
        match (format, named) {
            (Some(format), _) => self.forbid_key().map(|()| (format, self)),
            (None, None) => Err(self.unknown_format(Format::NATIVE)),
            (None, Some(_)) => Err(Error::usage(
                format!("{} is not DWD, DTL or TDAT", self.name.display()),
                "`pipetab convert`, `show` and `stats` read the other formats",
            )),
        }
    }

    /// Guesses the format from the content. The input must already be unpacked.
    pub(crate) fn sniff(&mut self) -> Result<Option<Format>> {
        Ok(sniff::readable(&self.start()?))
    }

    /// Whether the input starts with `{` or `[`, or is blank. It reads only as much as it needs, so
    /// that it does not block on a pipe.
    pub(crate) fn starts_like_json(&mut self) -> Result<bool> {
        self.unpack()?;
        for count in 1..=64 {
            let start = peek(&mut self.bytes, count).map_err(|it| Error::read(&self.name, it))?;
            match start.get(count - 1) {
                Some(byte)
                    if byte.is_ascii_whitespace() || "\u{feff}".as_bytes().contains(byte) => {}
                byte => return Ok(matches!(byte, None | Some(b'{' | b'['))),
            }
        }
        Ok(true)
    }

    /// Rejects a key file that is about to be read as DWD, DTL or TDAT, since the errors would
    /// quote the key.
    fn forbid_key(&mut self) -> Result<()> {
        const STARTS: [&str; 3] = ["aes256:", "-----BEGIN ", "AGE-SECRET-KEY-"];
        let start = peek(&mut self.bytes, 512).map_err(|it| Error::read(&self.name, it))?;
        let mut lines = start.split(|&byte| byte == b'\n');
        let first = lines.find(|line| !line.starts_with(b"#"));
        let is_key = |line: &[u8]| STARTS.iter().any(|it| line.starts_with(it.as_bytes()));
        if !first.is_some_and(is_key) {
            return Ok(());
        }
        let mistake = Diagnostic::new(crate::codes::KEY_FILE, "this file holds a key");
        let mistake = mistake.with_help("check the order of the arguments");
        Err(Error::invalid(&self.name).with_diagnostics(&self.name, mistake.into()))
    }

    fn unknown_format(&self, formats: &[Format]) -> Error {
        let names = Vec::from_iter(formats.iter().map(Format::to_string)).join("|");
        Error::usage(
            format!("cannot tell the format of {}", self.name.display()),
            message!["name it with ", option("from").with_placeholder(names)],
        )
    }

    /// Opens the input and returns its decompressed bytes, to pass to another crate. Use
    /// [`Error::read`] to convert any error that comes from reading them.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be opened.
    pub fn open(mut self) -> Result<impl Read + Send + use<>> {
        self.unpack()?;
        Ok(self.bytes)
    }

    /// Like [`open`](Self::open), for a caller that reads `format` whatever the input is named.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be opened, or if its extension names another format and its
    /// content does not look like `format`. Such a file was given by mistake, and would cause an
    /// error on every line.
    pub fn open_as(mut self, format: Format) -> Result<impl Read + Send + use<>> {
        self.unpack()?;
        let is_named_so = Format::of_input_path(&self.name).is_none_or(|named| named == format);
        let sniff = |start: Vec<u8>| match NativeFormat::new(format) {
            Some(_) => sniff::native(&start).map(Format::from),
            None => sniff::readable(&start),
        };
        if is_named_so || sniff(self.start()?) == Some(format) {
            return Ok(self.bytes);
        }
        let verdict = format!("is not {}", format.to_string().to_uppercase());
        let help = format!("convert it first, with `pipetab convert --to {format}`");
        Err(Error::judging(ErrorKind::Refused, &self.name, &verdict).with_help(help))
    }

    /// The file that it reads, if it reads one.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn file(&self) -> Option<&Path> {
        match &self.storage {
            Storage::File(path) => Some(path),
            _ => None,
        }
    }

    /// Returns a second input with the same bytes, or `None` if they can be read only once.
    pub(crate) fn again(&self) -> Option<Self> {
        let input = match &self.storage {
            Storage::File(path) if path.is_file() => Self::path(path),
            Storage::Memory(bytes) => Self::new(Storage::Memory(bytes.clone()), bytes.reader()),
            _ => return None,
        };
        Some(input.name(&self.name))
    }

    /// Its size as it is stored, which may be compressed. A stream has none.
    pub(crate) fn stored_length(&self) -> Option<u64> {
        match &self.storage {
            Storage::File(path) => path
                .metadata()
                .ok()
                .filter(|it| it.is_file())
                .map(|it| it.len()),
            Storage::Memory(bytes) => Some(bytes.len()),
            Storage::Nowhere => None,
        }
    }

    /// Whether the input's name or first bytes suggest `format`.
    pub(crate) fn resembles(&mut self, format: NativeFormat) -> Result<bool> {
        self.unpack()?;
        let is_named_so = Format::of_input_path(&self.name) == Some(format.into());
        Ok(is_named_so || sniff::native(&self.start()?) == Some(format))
    }

    /// Returns the bytes. One of the methods above must already have unpacked the input.
    pub(crate) fn into_bytes(self) -> Bytes {
        self.bytes
    }

    fn unpack(&mut self) -> Result<()> {
        if mem::replace(&mut self.is_open, true) {
            return Ok(());
        }
        let unpacked = self.unpack_bytes();
        unpacked.map_err(|error| Error::read(&self.name, error))
    }

    fn unpack_bytes(&mut self) -> io::Result<()> {
        let given = mem::replace(&mut self.bytes, Box::new(io::empty()));
        let (mut bytes, length): (Bytes, _) = match &self.storage {
            Storage::File(path) => {
                let file = File::open(path)?;
                let length = file.metadata()?.len();
                (Box::new(file), Some(length).filter(|&length| length > 0))
            }
            Storage::Memory(memory) => (given, Some(memory.len())),
            Storage::Nowhere => (given, None),
        };
        if let Some(progress) = &self.progress {
            bytes = progress.watch(bytes, length);
        }
        let magic = peek(&mut bytes, Compression::MAGIC_BYTES)?;
        let by_name = || Compression::of_path(&self.name);
        if let Some(compression) = Compression::of_content(&magic).or_else(by_name) {
            bytes = compression.unpack(bytes)?;
            self.storage = Storage::Nowhere;
        }
        self.bytes = bytes;
        Ok(())
    }

    fn start(&mut self) -> Result<Vec<u8>> {
        peek(&mut self.bytes, sniff::BYTES).map_err(|error| Error::read(&self.name, error))
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut input = f.debug_struct("Input");
        input.field("name", &self.name).finish_non_exhaustive()
    }
}

/// The name that an input gives to a table that has none.
pub(crate) fn table_name(input: &Path) -> String {
    let stem = Compression::inner_name(input).and_then(Path::file_stem);
    let stem = stem.filter(|_| !is_placeholder(input));
    stem.map_or("table".into(), |stem| stem.to_string_lossy().into())
}

/// Whether the name of an input is no path, as `<stdin>` is not.
pub(crate) fn is_placeholder(name: &Path) -> bool {
    let name = name.to_string_lossy();
    name.starts_with('<') && name.ends_with('>')
}

/// Returns the first `count` bytes without consuming them.
fn peek(bytes: &mut Bytes, count: usize) -> io::Result<Vec<u8>> {
    let mut start = Vec::with_capacity(count);
    let ended = bytes.take(count as u64).read_to_end(&mut start)? < count;
    let rest = mem::replace(bytes, Box::new(io::empty()));
    let again = Cursor::new(start.clone());
    // Do not read again after the end, or a terminal would wait for a second end of file.
    *bytes = match ended {
        true => Box::new(again),
        false => Box::new(again.chain(rest)),
    };
    Ok(start)
}
