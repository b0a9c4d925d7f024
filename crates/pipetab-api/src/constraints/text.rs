//! Reading the tables of a file for its constraints: more than once if need be, and decrypted.

use std::collections::HashMap;
use std::path::PathBuf;

use pipetab_convert::plumbing::Seekable;
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Batch, Event, Source, StreamError, TableStart, pump};

use crate::error::{Error, ErrorKind, Result};
use crate::format::NativeFormat;
use crate::input::{Bytes, Input};
use crate::job::Job;
use crate::options::Options;
use crate::sealing::verify::verified_source;

/// The text of a file in one of our formats.
pub(crate) struct Text {
    pub(super) name: PathBuf,
    format: NativeFormat,
    /// The bytes for the first reading.
    first: Option<Bytes>,
    /// Where later readings get theirs: from the same input, or else from a copy.
    again: Option<Input>,
    copy: Option<Seekable>,
}

/// What takes the tables of a [`Text`]. Like a stage, it has a half for any thread, which is the
/// `work` of [`Text::read`], and this half that goes in order.
pub(super) trait Tables<T>: Send {
    /// A table starts. If the file was decrypted, `sealed_line` is the line of its header there.
    fn start(&mut self, table: TableStart, sealed_line: Option<u64>);

    fn rows(&mut self, worked: T);
}

impl Text {
    /// `input` is known to have `format`, and `again` is what [`Input::again`] gave before that was
    /// detected. A stream is copied if it `is_read_twice`.
    pub(crate) fn new(
        format: NativeFormat,
        input: Input,
        again: Option<Input>,
        is_read_twice: bool,
    ) -> Result<Self> {
        let name = input.name.clone();
        let (mut first, mut copy) = (None, None);
        if is_read_twice && again.is_none() {
            let copied = input.into_seekable(format.into());
            copy = Some(copied.map_err(|error| Error::read(&name, error))?);
        } else {
            first = Some(input.into_bytes());
        }
        Ok(Self {
            name,
            format,
            first,
            again,
            copy,
        })
    }

    /// Opens a file that can be read any number of times.
    pub(crate) fn open(input: Input, options: &Options) -> Result<Self> {
        let again = input.again();
        let (format, input) = input.detect_native(options)?;
        Self::new(format, input, again, true)
    }

    /// A text that is not compressed, whatever its name says.
    pub(crate) fn stored(format: NativeFormat, bytes: Seekable, name: impl Into<PathBuf>) -> Self {
        Self {
            name: name.into(),
            format,
            first: None,
            again: None,
            copy: Some(bytes),
        }
    }

    fn bytes(&mut self) -> Result<Bytes> {
        if let Some(copy) = &self.copy {
            return Ok(Box::new(copy.reader()));
        }
        if let Some(first) = self.first.take() {
            return Ok(first);
        }
        match self.again.as_ref().and_then(Input::again) {
            Some(input) => Ok(Box::new(input.open()?)),
            None => Err(Error::judging(
                ErrorKind::Read,
                &self.name,
                "cannot be read again",
            )),
        }
    }

    /// Passes each batch through `work` and on to `tables`. The file's own mistakes go to `found`.
    /// An encrypted file is decrypted if `options` has a secret or an identity.
    pub(super) fn read<T: Send>(
        &mut self,
        options: &Options,
        found: &mut Diagnostics,
        work: impl Fn(Batch) -> T + Sync,
        tables: &mut impl Tables<T>,
    ) -> Result<()> {
        let mut headers = Headers::default();
        if !(options.decrypts() && self.format == NativeFormat::Dtl) {
            return self.read_plain(options, found, work, tables);
        }
        self.read_plain(options, found, drop, &mut headers)?;
        let mut repeated = found.fork();
        if !headers.is_encrypted || found.has_errors() {
            return self.read_plain(options, &mut repeated, work, tables);
        }
        // Who signed the file is for `verify` to say, so its warnings are dropped.
        let opening = Options {
            secret: Vec::from_iter(options.secret.first().cloned()),
            identity: options.identity.clone(),
            threads: options.threads,
            ..Options::default()
        };
        match verified_source(self.bytes()?, &mut Job::new(&self.name, &opening)) {
            Ok(mut source) => {
                self.drain(&mut source, &headers, options, &mut repeated, work, tables)
            }
            Err(error) if error.kind() == ErrorKind::Unverified => {
                let mut reasons = error.into_diagnostics();
                reasons.keep_only_errors();
                found.absorb(reasons);
                self.read_plain(options, &mut repeated, work, tables)
            }
            Err(error) => Err(error),
        }
    }

    fn read_plain<T: Send>(
        &mut self,
        options: &Options,
        found: &mut Diagnostics,
        work: impl Fn(Batch) -> T + Sync,
        tables: &mut impl Tables<T>,
    ) -> Result<()> {
        let mut bytes = self.bytes()?;
        let Some(mut source) = self.format.source(&mut bytes) else {
            return Err(Error::judging(
                ErrorKind::Refused,
                &self.name,
                "is a rule, not a table",
            ));
        };
        self.drain(
            &mut source,
            &Headers::default(),
            options,
            found,
            work,
            tables,
        )
    }

    fn drain<T: Send>(
        &self,
        source: &mut dyn Source,
        sealed: &Headers,
        options: &Options,
        found: &mut Diagnostics,
        work: impl Fn(Batch) -> T + Sync,
        tables: &mut impl Tables<T>,
    ) -> Result<()> {
        let work = |event, _: &mut Diagnostics| match event {
            Event::Origin(_) => (None, None),
            Event::Table(table) => (Some(table), None),
            Event::Rows(batch) => (None, Some(work(batch))),
        };
        let consume = |(table, rows): (Option<TableStart>, Option<T>), _: &mut Diagnostics| {
            if let Some(table) = table {
                let line = sealed.lines.get(table.schema.name()).copied();
                tables.start(table, line);
            }
            if let Some(rows) = rows {
                tables.rows(rows);
            }
            Ok::<(), StreamError>(())
        };
        let drained = pump(source, options.thread_count(), found, work, consume);
        drained.map_err(|error| Error::of_stream(&self.name, error))
    }
}

/// Where the tables of a sealed file start. Its plain text has no proofs, and so has other lines.
#[derive(Default)]
struct Headers {
    lines: HashMap<String, u64>,
    is_encrypted: bool,
}

impl Tables<()> for Headers {
    fn start(&mut self, table: TableStart, _: Option<u64>) {
        self.is_encrypted |= table.encrypted;
        let name = table.schema.name().to_owned();
        self.lines.extend(table.line.map(|line| (name, line)));
    }

    fn rows(&mut self, (): ()) {}
}
