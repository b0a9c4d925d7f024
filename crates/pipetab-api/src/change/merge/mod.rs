//! Merging two changed versions of a file.
//!
//! A merge may stop where a person would have seen a way through, but it never guesses. So a line
//! that it puts together is read back and compared with its parts, and the whole result is checked
//! before it counts as clean.

mod columns;
mod order;
mod output;
mod rows;
mod sealed;
mod table;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use pipetab_core::plumbing::{Place, option, quote};
use pipetab_core::{Diagnostic, Diagnostics, Severity, message};

use super::each;
use super::load::{Keys, TextFile, check_result, read_bytes};
use super::matching::Matching;
use super::splice::ending_of;
use super::table::{ABSENT, Table};
use crate::codes;
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Format, NativeFormat};
use crate::input::Input;
use crate::options::Options;
use crate::sealing::verify::is_sealed;
use order::{BASE, OURS, THEIRS, interleave_named, three_way};
use output::Output;
pub use sealed::fit_keys;
use table::lines;

/// The result of [`merge`].
#[derive(Debug)]
#[must_use = "the merge has failed unless it `is_clean`"]
pub struct Merged {
    diagnostics: Diagnostics,
}

impl Merged {
    /// Whether there is no conflict.
    pub fn is_clean(&self) -> bool {
        !self.diagnostics.has_errors()
    }

    /// An error for each conflict, at its line in the output, and any warnings and infos.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }
}

/// Merges the changes from `base` to `ours` and from `base` to `theirs`, and writes the result to
/// `out`. All three are DTL, or all are TDAT, and an empty `base` has no tables.
///
/// Rows are matched as in [`diff`](crate::diff). With a key, changes to different cells of one row
/// merge too. Row counts are renewed, and lines that nobody changed stay byte for byte.
///
/// A conflict is not an error. The output then has git's markers around each conflict, so it does
/// not validate. For sealed files, which take the options of [`edit`](crate::edit), the markers
/// stand around the two sealed files, and no plain text is written.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let (mut options, mut out) = (Options::default(), Vec::new());
/// options.by = vec!["id".into()];
/// let [base, ours, theirs] = ["|1|5|5", "|1|6|5", "|1|5|7"]
///     .map(|row| Input::bytes(format!("bins\n|id:i|bolts:i|nuts:i\n{row}\n")));
/// assert!(pipetab::merge(base, ours, theirs, &mut out, &options)?.is_clean());
/// assert!(out.ends_with(b"|1|6|7\n"));
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if an input is invalid or does not verify, if a key is null or not unique, or if the
/// readers or modes of sealed files cannot be merged. Nothing has been written to `out` unless the
/// error is [`ErrorKind::Write`].
pub fn merge(
    base: Input,
    ours: Input,
    theirs: Input,
    out: impl Write,
    options: &Options,
) -> Result<Merged> {
    merge_resolving([base, ours, theirs], out, options, &mut |_, _| Ok(None))
}

/// Takes the plain text of sealed files that conflict, and what is wrong with it. Returns a
/// corrected text, or `None` to give up.
type Resolve<'a> = &'a mut dyn FnMut(&str, &Diagnostics) -> Result<Option<String>>;

/// Like [`merge`], but `resolve` gets the chance to settle the conflicts of sealed files.
pub fn merge_resolving(
    inputs: [Input; 3],
    mut out: impl Write,
    options: &Options,
    resolve: Resolve<'_>,
) -> Result<Merged> {
    options.forbid_ignored_errors()?;
    options.forbid_selection()?;
    if options.base.is_some() {
        let problem = message!["a merge checks no digest, so leave out ", option("base")];
        return Err(Error::usage(problem, "its base is its first input"));
    }
    let names = [BASE, OURS, THEIRS].map(|side| inputs[side].name.clone());
    let path = options.path.as_deref().unwrap_or(&names[OURS]);
    let [base, ours, theirs] = each(options, inputs, read_bytes);
    let files = [base?, ours?, theirs?];
    let format = format_of(path, &files, options)?;
    if let Some(side) = [OURS, THEIRS]
        .into_iter()
        .find(|&side| files[side].is_empty() && format == NativeFormat::Dtl)
    {
        return Err(Error::judging(
            ErrorKind::Invalid,
            &names[side],
            "is empty, which only the base may be",
        ));
    }
    let merger = Merger {
        format,
        names: &names,
        keys: Keys { options, path },
        keeps_anchors: false,
        help: "keep the right lines, delete the markers, and run `pipetab fix --recount`",
    };
    // The headers tell, and a damaged seal fails to verify or to validate either way.
    let has_seal =
        |file: &Vec<u8>| is_sealed(format, &file[..file.len().min(64 * 1024)]).unwrap_or(false);
    if files.iter().any(has_seal) {
        return merger.merge_sealed(files, &mut out, resolve);
    }
    if options.demands_proof() || options.signing_key.is_some() {
        let verdict = "is not sealed, so no key or secret can vouch for it";
        return Err(Error::judging(ErrorKind::Unverified, &names[OURS], verdict));
    }
    let diagnostics = merger.merge_plain(files, &mut out)?;
    Ok(Merged { diagnostics })
}

/// Writes two whole files between conflict markers. A merge that has failed leaves this, since git
/// would let anyone commit a file that holds only one side.
pub fn write_both_sides(ours: &[u8], theirs: &[u8], mut out: impl Write) -> Result<()> {
    let ending = |text: &[u8]| {
        if text.is_empty() || text.ends_with(b"\n") {
            &b""[..]
        } else {
            b"\n"
        }
    };
    let parts = [
        b"<<<<<<< ours\n",
        ours,
        ending(ours),
        b"=======\n",
        theirs,
        ending(theirs),
        b">>>>>>> theirs\n",
    ];
    parts
        .iter()
        .try_for_each(|part| out.write_all(part))
        .map_err(Error::output)
}

fn format_of(path: &Path, files: &[Vec<u8>; 3], options: &Options) -> Result<NativeFormat> {
    let named = options.from.or_else(|| Format::of_path(path));
    let by_content = || {
        files
            .iter()
            .filter(|file| !file.is_empty())
            .find_map(|file| NativeFormat::of_content(file))
    };
    match named.map_or_else(by_content, NativeFormat::new) {
        Some(format @ (NativeFormat::Dtl | NativeFormat::Tdat)) => Ok(format),
        _ => Err(Error::usage(
            format!(
                "only DTL and TDAT can be merged, and {} is neither",
                path.display()
            ),
            message!["if it is, give its name with ", option("path")],
        )),
    }
}

struct Merger<'a> {
    format: NativeFormat,
    names: &'a [PathBuf; 3],
    keys: Keys<'a>,
    /// Whether the result has the anchors of both sides, even if one has deleted some.
    keeps_anchors: bool,
    /// What to do about a conflict.
    help: &'static str,
}

impl Merger<'_> {
    /// Writes the merged text, and returns its conflicts with any other remarks.
    fn merge_plain(&self, mut files: [Vec<u8>; 3], out: &mut dyn Write) -> Result<Diagnostics> {
        let options = self.keys.options;
        let only_changed = match three_way(&files[BASE], &files[OURS], &files[THEIRS]) {
            Some(changed) if *changed == files[OURS] => Some(OURS),
            changed => changed.map(|_| THEIRS),
        };
        let has_anchors =
            self.keeps_anchors && memchr::memmem::find(&files[BASE], b"\nCHAIN|").is_some();
        let only_changed = only_changed.filter(|_| !has_anchors);
        if only_changed.is_none() {
            unify_endings(&mut files);
        }
        let [base, ours, theirs] = files;
        let load = |(bytes, side): (_, usize)| {
            TextFile::new(bytes, self.format, &self.names[side], self.keys)
        };
        let [base, ours, theirs] = each(
            options,
            [(base, BASE), (ours, OURS), (theirs, THEIRS)],
            load,
        );
        let files = [base?, ours?, theirs?];
        self.keys
            .check_are_used(files.iter().flat_map(|file| &file.tables))?;
        let mut found = options.empty_diagnostics();
        let (mut text, mut conflicts) = match only_changed {
            Some(side) => (vec![files[side].text.as_str().into()], Vec::new()),
            None => self.merge_files(&files, &mut found)?.finish(),
        };
        let whole;
        if conflicts.is_empty() && only_changed.is_none() {
            let checked = check_result(&text, self.format, self.keys)?;
            if checked.has_errors() {
                whole = text.concat();
                (text, conflicts) = mark_errors(&whole, &checked);
            } else {
                found.absorb(checked);
            }
        }
        for piece in &text {
            out.write_all(piece.as_bytes()).map_err(Error::output)?;
        }
        for (line, message) in conflicts {
            found.push(
                Diagnostic::new(codes::CONFLICT, message)
                    .at(Place::point(line, 1))
                    .with_help(self.help),
            );
        }
        Ok(found)
    }

    fn merge_files<'f>(
        &self,
        files: &'f [TextFile; 3],
        found: &mut Diagnostics,
    ) -> Result<Output<'f>> {
        let mut out = Output::new(ending_of(&files[OURS].text));
        out.count_comments(files.each_ref().map(|file| file.text.as_str()));
        out.merge_lines(
            files.each_ref().map(TextFile::preamble),
            "the file's header",
        );
        let mut names = files
            .each_ref()
            .map(|file| Vec::from_iter(file.tables.iter().map(Table::name)));
        // Anchors that the base is not known to have count as added on each side.
        for name in names[BASE]
            .iter_mut()
            .filter(|name| self.keeps_anchors && **name == "CHAIN")
        {
            *name = "";
        }
        let [ours, theirs] =
            [OURS, THEIRS].map(|side| Matching::of_names(&names[BASE], &names[side]));
        for slot in interleave_named(&ours, &theirs, [&names[OURS], &names[THEIRS]]) {
            let tables = [BASE, OURS, THEIRS].map(|side| Some(&files[side].tables[slot[side]?]));
            let leads = tables.map(|table| table.map_or("", |table| lines(table).header_lead()));
            let texts = tables.map(|table| table.map(|table| lines(table).whole()));
            let trimmed = texts.map(|text| text.map(|text| text.trim_end_matches(['\r', '\n'])));
            // A side that has left the table alone, or has not got it yet, has nothing to add.
            match three_way(trimmed[BASE], trimmed[OURS], trimmed[THEIRS]) {
                Some(None) => out.keep_new_comments(leads),
                Some(changed) => {
                    out.merge_lines(leads, "a comment");
                    out.push(
                        texts[if changed == trimmed[OURS] {
                            OURS
                        } else {
                            THEIRS
                        }]
                        .unwrap_or(""),
                    );
                }
                None => {
                    let Some((ours, theirs)) = tables[OURS].zip(tables[THEIRS]) else {
                        let name = quote(tables[BASE].map_or("", Table::name));
                        out.push(if tables[OURS].is_some() {
                            leads[OURS]
                        } else {
                            leads[THEIRS]
                        });
                        let problem = format!(
                            "one side has deleted table {name}, and the other has changed it"
                        );
                        out.conflict(
                            problem,
                            texts[OURS].unwrap_or(""),
                            texts[THEIRS].unwrap_or(""),
                        );
                        continue;
                    };
                    out.merge_lines(leads, "a comment");
                    if ours.key.is_empty() && ours.name() != "CHAIN" {
                        found.push(no_key(ours));
                    }
                    let base = tables[BASE].unwrap_or(&ABSENT);
                    table::merge([base, ours, theirs], self.keys.options, &mut out)?;
                }
            }
        }
        out.merge_lines(files.each_ref().map(TextFile::tail), "a comment");
        Ok(out)
    }
}

fn no_key(table: &Table) -> Diagnostic {
    let message = format!(
        "table {} has no key, so its rows were merged as lines",
        quote(table.name())
    );
    Diagnostic::new(codes::NO_KEY, message).with_help(message![
        "a key would merge more, and catch a row that both sides add; set one in pipetab.toml, or with ",
        option("by")
    ])
}

/// Gives all three files the line ending of the side that has changed it, so that doing so does not
/// count as changing every line.
fn unify_endings(files: &mut [Vec<u8>; 3]) {
    let is_crlf =
        |file: &Vec<u8>| memchr::memchr(b'\n', file).is_some_and(|at| file[..at].ends_with(b"\r"));
    let [base, ours, theirs] = files.each_ref().map(is_crlf);
    let wants_crlf = three_way(base, ours, theirs).unwrap_or(ours);
    for file in files.iter_mut().filter(|file| is_crlf(file) != wants_crlf) {
        // A row that itself ends in CR needs its CRLF. A file that is not UTF-8 is refused later.
        if let Some(text) = str::from_utf8(file)
            .ok()
            .filter(|text| !text.contains("\r\r\n"))
        {
            let text = text.replace("\r\n", "\n");
            *file = if wants_crlf {
                text.replace('\n', "\r\n")
            } else {
                text
            }
            .into_bytes();
        }
    }
}

/// Puts markers around each line that has an error, so that the text does not validate even where
/// no constraint is checked. An error that has no line here gets markers at the start.
fn mark_errors<'a>(text: &'a str, errors: &Diagnostics) -> (Vec<Cow<'a, str>>, Vec<(u64, String)>) {
    let mut by_line = BTreeMap::new();
    for error in errors
        .iter()
        .filter(|found| found.severity() == Severity::Error)
    {
        let message = format!("once the sides are merged, {}", error.message());
        by_line
            .entry(error.location().map_or(0, |place| place.line()))
            .or_insert(message);
    }
    let mut out = Output::new(ending_of(text));
    if let Some(message) = by_line.remove(&0) {
        out.conflict(message, "", "");
    }
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        match by_line.remove(&number) {
            Some(message) => out.conflict(message, line, ""),
            None => out.push(line),
        }
    }
    by_line
        .into_values()
        .for_each(|message| out.conflict(message, "", ""));
    out.finish()
}
