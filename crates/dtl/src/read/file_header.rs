//! The two lines that start a file, which stand before the first table and nowhere else.

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use pipetab_core::plumbing::lexer::{self, Token};
use pipetab_core::plumbing::{Line, Place, did_you_mean, plural, quote};
use pipetab_core::{Applicability, Diagnostic, Diagnostics, Fix};

use super::pasted::between_outer_pipes;
use super::table_header::malformed;
use super::{PADDING, before_comment, unpadded};
use crate::header::{DOMAINS, UNSEALED, UNSIGNED, first_line, is_supported_version};
use crate::modes::code_digits;
use crate::{Header, Modes, Security, Web3, codes};

/// A field of a header line, kept for the code that checks proofs.
#[derive(Debug, Clone)]
pub struct HeaderField {
    /// The text as written. It is empty if the line lacks the field.
    pub text: String,
    /// The place of the field, or the end of the line if the field is missing.
    pub place: Place,
}

/// What a checksum field says about its file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Checksum {
    /// The file is not sealed.
    Placeholder,
    /// 16 hex digits: `dtl-parser` 1.2 sealed it.
    Legacy,
    /// 64 hex digits: it is sealed.
    Full,
}

impl Checksum {
    fn of(field: &str) -> Self {
        match (
            field.len(),
            field.bytes().all(|byte| byte.is_ascii_hexdigit()),
        ) {
            (64, true) => Self::Full,
            (16, true) => Self::Legacy,
            _ => Self::Placeholder,
        }
    }
}

/// `"@dtlv" version "^" domain "^" profile "^" compression "^" security "^" web3 "^" checksum`
#[derive(Debug, Clone)]
pub struct FirstLine {
    /// The whole line, as written.
    pub line: HeaderField,
    /// Whether it has exactly the grammar's fields, and no comment or padding.
    pub exact: bool,
    /// What it declares.
    pub header: Header,
    /// The checksum field.
    pub checksum: HeaderField,
    /// What kind of checksum that is.
    pub seal: Checksum,
}

/// `"@sec" "^" hash-algo "^" wallet "^" signature "^" chain-id`
#[derive(Debug, Clone)]
pub struct SecondLine {
    /// The whole line, as written.
    pub line: HeaderField,
    /// Whether it has exactly the grammar's fields, and no comment or padding.
    pub exact: bool,
    /// The hash algorithm.
    pub algorithm: HeaderField,
    /// The signer.
    pub wallet: HeaderField,
    /// The file signature.
    pub signature: HeaderField,
    /// The chain id.
    pub chain_id: HeaderField,
}

/// A header line cut at its carets.
struct HeaderFields<'l, 'a> {
    line: &'l Line<'a>,
    content: Range<usize>,
    ranges: Vec<Range<usize>>,
}

impl<'l, 'a> HeaderFields<'l, 'a> {
    fn new(line: &'l Line<'a>, diagnostics: &mut Diagnostics) -> Self {
        // The most fields that are read. No real header has so many, and this bounds the cost of a
        // line of carets.
        const MOST: usize = 64;
        let content = 0..before_comment(line.text(), line.all());
        let content = unpadded(line, content, "a header line", diagnostics);
        let ranges = lexer::split(line.text(), content.clone(), Token::Caret)
            .take(MOST)
            .collect();
        Self {
            line,
            content,
            ranges,
        }
    }

    fn range(&self, index: usize) -> Range<usize> {
        let end = self.content.end;
        self.ranges.get(index).cloned().unwrap_or(end..end)
    }

    fn text(&self, index: usize) -> &'a str {
        &self.line.text()[self.range(index)]
    }

    fn keep(&self, range: Range<usize>) -> HeaderField {
        HeaderField {
            text: self.line[range.clone()].to_owned(),
            place: self.line.place(range),
        }
    }

    /// Warns unless the line has as many fields as `grammar`. Returns whether it has that many and
    /// no padding or comment. The fix replaces the line with `fixed`, and is safe only if
    /// `lossless`.
    fn check_count(
        &self,
        grammar: &str,
        fixed: String,
        lossless: bool,
        diagnostics: &mut Diagnostics,
    ) -> bool {
        let (found, wanted) = (self.ranges.len(), grammar.split('^').count());
        if found != wanted {
            let message = format!(
                "this header has {}, where the grammar has {wanted}",
                plural(found, "field")
            );
            let warning =
                self.line
                    .diagnostic(codes::HEADER_FIELD_COUNT, self.content.clone(), message);
            let applicability = if lossless {
                Applicability::Safe
            } else {
                Applicability::Unsafe
            };
            let warning = warning.with_help(format!("the form is `{grammar}`"));
            diagnostics.push(warning.with_replacement(applicability, fixed));
        }
        found == wanted && self.content == self.line.all()
    }

    /// Whether every field after the first `wanted` is too short to be a real proof.
    fn surplus_is_filler(&self, wanted: usize) -> bool {
        const SHORTEST_PROOF: usize = 16;
        self.ranges
            .iter()
            .skip(wanted)
            .all(|range| range.len() < SHORTEST_PROOF)
    }
}

impl FirstLine {
    const GRAMMAR: &str = "@dtlv1.0^domain^profile^c0^s0^w0^checksum";
    const FIELDS: usize = 7;
    const CHECKSUM: usize = 6;

    pub(super) fn read(line: &Line<'_>, diagnostics: &mut Diagnostics) -> Self {
        let fields = HeaderFields::new(line, diagnostics);
        let header = Header {
            version: read_version(&fields, diagnostics),
            domain: read_domain(&fields, diagnostics),
            profile: fields.text(2).to_owned(),
            modes: read_modes(&fields, diagnostics),
        };
        let checksum = fields.keep(fields.range(Self::CHECKSUM));
        let is_code = |index| {
            ['C', 'S', 'W']
                .iter()
                .any(|&letter| code_digits(fields.text(index), letter).is_some())
        };
        let lossless = fields.ranges.len() >= 3
            && (3..fields.ranges.len().min(Self::CHECKSUM)).all(is_code)
            && fields.surplus_is_filler(Self::FIELDS);
        let fixed = first_line(&header, or_default(&checksum.text, "none"));
        Self {
            line: fields.keep(line.all()),
            exact: fields.check_count(Self::GRAMMAR, fixed, lossless, diagnostics),
            seal: Checksum::of(&checksum.text),
            header,
            checksum,
        }
    }
}

fn or_default<'a>(text: &'a str, default: &'a str) -> &'a str {
    if text.is_empty() { default } else { text }
}

fn read_version(fields: &HeaderFields<'_, '_>, diagnostics: &mut Diagnostics) -> String {
    let version = fields.text(0).strip_prefix("@dtlv");
    if !version.is_some_and(is_supported_version) {
        let message = format!("{} is not version 1 of DTL", quote(fields.text(0)));
        let error = fields
            .line
            .diagnostic(codes::UNSUPPORTED_VERSION, fields.range(0), message);
        diagnostics.push(error.with_help("a version 1 file starts with `@dtlv1.0^`"));
    }
    version.unwrap_or_default().to_owned()
}

fn read_domain(fields: &HeaderFields<'_, '_>, diagnostics: &mut Diagnostics) -> String {
    let domain = fields.text(1);
    if fields.ranges.len() > 1 && !DOMAINS.contains(&domain) {
        let message = format!("unknown domain {}", quote(domain));
        let warning = fields
            .line
            .diagnostic(codes::UNKNOWN_DOMAIN, fields.range(1), message);
        let all = format!("the domains are {}", DOMAINS.join(", "));
        // Every code starts with `dt`, which would make any two look alike.
        let close = did_you_mean(domain, DOMAINS).filter(|_| domain.len() <= 5);
        diagnostics
            .push(warning.with_help(close.map_or(all.clone(), |close| format!("{close} {all}"))));
    }
    domain.to_owned()
}

/// Reads the mode codes: by position if the line has the right number of fields, and otherwise by
/// letter.
fn read_modes(fields: &HeaderFields<'_, '_>, diagnostics: &mut Diagnostics) -> Modes {
    let mut code = |letter: char, place: usize, defined: fn(&str) -> bool| {
        let index = match fields.ranges.len() {
            FirstLine::FIELDS => place,
            count => (3..count).find(|&index| code_digits(fields.text(index), letter).is_some())?,
        };
        let digits = code_digits(fields.text(index), letter).filter(|digits| defined(digits));
        if digits.is_none() {
            diagnostics.push(super::bad_value::invalid_mode(
                fields.line,
                fields.range(index),
                letter.to_ascii_lowercase(),
            ));
        }
        digits
    };
    let compression = code('C', 3, |_| true);
    let security = code('S', 4, |digits| Security::from_digits(digits).is_some());
    let web3 = code('W', 5, |digits| Web3::from_digits(digits).is_some());
    Modes {
        security: security.and_then(Security::from_digits).unwrap_or_default(),
        web3: web3.and_then(Web3::from_digits).unwrap_or_default(),
        compression: format!("C{}", compression.unwrap_or("0")).into(),
    }
}

impl SecondLine {
    const GRAMMAR: &str = "@sec^hash-algo^wallet^signature^chain-id";
    const FIELDS: usize = 5;

    pub(super) fn read(line: &Line<'_>, diagnostics: &mut Diagnostics) -> Self {
        let fields = HeaderFields::new(line, diagnostics);
        let defaults = UNSIGNED.split('^').enumerate();
        let fixed: Vec<_> = defaults
            .map(|(index, default)| or_default(fields.text(index), default))
            .collect();
        let lossless = fields.surplus_is_filler(Self::FIELDS);
        Self {
            line: fields.keep(line.all()),
            exact: fields.check_count(Self::GRAMMAR, fixed.join("^"), lossless, diagnostics),
            algorithm: fields.keep(fields.range(1)),
            wallet: fields.keep(fields.range(2)),
            signature: fields.keep(fields.range(3)),
            chain_id: fields.keep(fields.range(4)),
        }
    }
}

/// The header lines that have been read.
#[derive(Debug, Default)]
pub(super) struct Preamble {
    pub(super) first: Option<Arc<FirstLine>>,
    pub(super) second: Option<Arc<SecondLine>>,
    /// Whether an error about the start of the file was reported. One mistake should give one
    /// error.
    reported: bool,
    /// The line of the last duplicate header. Another on the next line is part of the same mistake.
    last_duplicate: Option<u64>,
    warned_unsealed: bool,
}

impl Preamble {
    pub(super) fn is_sealed(&self) -> bool {
        self.first
            .as_ref()
            .is_some_and(|first| first.seal != Checksum::Placeholder)
    }

    /// Whether `line` is meant as one of the file's headers.
    pub(super) fn is_header(line: &Line<'_>) -> bool {
        let text = &line[between_outer_pipes(line).unwrap_or(line.all())];
        let is_tagged = tags(text) != (false, false) || with_tag_mended(text).is_some();
        is_tagged && (!text.contains('|') || between_outer_pipes(line).is_none())
    }

    /// Reads a line that [is one of them](Self::is_header).
    pub(super) fn read_header(
        &mut self,
        line: &Line<'_>,
        after_table: bool,
        diagnostics: &mut Diagnostics,
    ) {
        if let Some(inner) = between_outer_pipes(line) {
            let text = &line[inner.clone()];
            let message = "a header line has no pipes around it";
            let error = line.diagnostic(codes::MISSING_HEADER, line.all(), message);
            diagnostics.push(error.with_respelling(text));
            let bare = Line::new(text, line.number(), line.offset() + inner.start as u64);
            let bare = bare.at_column(inner.start as u64 + 1);
            return self.read_header(&bare, after_table, diagnostics);
        }
        if let Some(mended) = with_tag_mended(line.text()) {
            let message = "a header line starts with `@dtlv` or `@sec`";
            let error = line.diagnostic(codes::MISSING_HEADER, line.all(), message);
            diagnostics.push(error.with_respelling(&mended));
            // The line is read as it stands, so that every place is right. Its tag is no version,
            // so what else is wrong with it shows once it is mended.
            let unreported = &mut Diagnostics::with_limit(0);
            let (is_first, is_second) = tags(&mended);
            if is_first && !after_table && self.first.is_none() {
                self.first = Some(Arc::new(FirstLine::read(line, unreported)));
            } else if is_second && !after_table && self.second.is_none() {
                self.second = Some(Arc::new(SecondLine::read(line, unreported)));
            }
            return;
        }
        let (is_first, is_second) = tags(line.text());
        if is_first && !after_table && self.first.is_none() {
            let first = Arc::new(FirstLine::read(line, diagnostics));
            self.first = Some(Arc::clone(&first));
            self.check_declared(&first.header.modes, &first.checksum.place, diagnostics);
        } else if is_second && !after_table && self.second.is_none() {
            if self.first.is_none() {
                self.report_once(self.missing_before(line), diagnostics);
            }
            self.second = Some(Arc::new(SecondLine::read(line, diagnostics)));
        } else if self.last_duplicate.replace(line.number()) != Some(line.number() - 1) {
            let message = "a file has one pair of header lines, at its start";
            let error = line.diagnostic(codes::DUPLICATE_HEADER, line.all(), message);
            diagnostics.push(
                error.with_help(
                    "to join two files, keep the first one's headers and all the tables",
                ),
            );
        }
    }

    /// The error for a line before the first table that is not a header of any kind. Returns `None`
    /// if the start of the file already has an error.
    pub(super) fn stray(&mut self, line: &Line<'_>) -> Option<Diagnostic> {
        (!mem::replace(&mut self.reported, true)).then(|| match self.second {
            Some(_) => malformed(line, line.all(), "expected a table header"),
            None => self.missing_before(line),
        })
    }

    /// Checks that both headers came before `line`, which starts the first table.
    pub(super) fn end_at_table(&mut self, line: &Line<'_>, diagnostics: &mut Diagnostics) {
        let lines = match (&self.first, &self.second) {
            (_, Some(_)) => return,
            (Some(_), None) => format!("{UNSIGNED}\n"),
            (None, None) => format!("{}\n{UNSIGNED}\n", first_line(&Header::default(), UNSEALED)),
        };
        let fix = Fix::new(Applicability::Unsafe, [line.edit(0..0, lines)]);
        self.report_once(self.missing_before(line).with_fix(fix), diagnostics);
    }

    /// Reports what is missing from a file that ends before its first table.
    pub(super) fn end_without_table(&mut self, diagnostics: &mut Diagnostics) {
        let error = match (&self.first, &self.second) {
            (_, Some(second)) => {
                Diagnostic::new(codes::MISSING_TABLE, "no table follows the headers")
                    .at(second.line.place.clone())
                    .with_help(
                        "the file may be cut short; DTL needs a table, if only one with 0 rows",
                    )
            }
            (Some(first), None) => self.missing().at(first.line.place.clone()),
            (None, None) => self.missing().at(Place::point(1, 1)),
        };
        self.report_once(error, diagnostics);
    }

    /// Warns, once in a file, if modes are declared but the file is not sealed.
    pub(super) fn check_declared(
        &mut self,
        modes: &Modes,
        place: &Place,
        diagnostics: &mut Diagnostics,
    ) {
        if modes.need_proofs()
            && !self.is_sealed()
            && !mem::replace(&mut self.warned_unsealed, true)
        {
            let message = format!(
                "{} and {} are declared, but the file is not sealed: its checksum is a placeholder",
                modes.security, modes.web3
            );
            let warning = Diagnostic::new(codes::NOT_SEALED, message).at(place.clone());
            diagnostics.push(warning.with_help(
                "the rows are read as plain text; seal the file, or set its modes to 0",
            ));
        }
    }

    fn report_once(&mut self, error: Diagnostic, diagnostics: &mut Diagnostics) {
        if !mem::replace(&mut self.reported, true) {
            diagnostics.push(error);
        }
    }

    fn missing(&self) -> Diagnostic {
        let (tag, help) = match self.first {
            None => (
                "@dtlv",
                format!(
                    "a file starts with two lines such as `{}` and `{UNSIGNED}`",
                    first_line(&Header::default(), UNSEALED)
                ),
            ),
            Some(_) => (
                "@sec",
                format!("in a file that is not sealed, the second line is `{UNSIGNED}`"),
            ),
        };
        Diagnostic::new(
            codes::MISSING_HEADER,
            format!("the `{tag}` header line is missing"),
        )
        .with_help(help)
    }

    fn missing_before(&self, line: &Line<'_>) -> Diagnostic {
        self.missing()
            .at(line.place(line.all()))
            .with_label("expected before this line")
    }
}

/// Whether `text` starts like the first header line, and whether it starts like the second.
fn tags(text: &str) -> (bool, bool) {
    // Joining two files also brings the byte order mark of the second along.
    let text = text.trim_start_matches([' ', '\t', '\u{feff}']);
    (
        text.starts_with("@dtl"),
        text == "@sec" || text.starts_with("@sec^"),
    )
}

/// The header line that `text` would be, if its tag only lacks the `@` or has capitals.
fn with_tag_mended(text: &str) -> Option<String> {
    let (tag, fields) = text.trim_start_matches(PADDING).split_once('^')?;
    let tag = tag.strip_prefix('@').unwrap_or(tag).to_ascii_lowercase();
    let is_tag = tag == "sec" || tag.strip_prefix("dtlv").is_some_and(is_supported_version);
    let is_mistyped = is_tag && tags(text) == (false, false) && !text.contains('|');
    is_mistyped.then(|| format!("@{tag}^{fields}"))
}
