//! From bytes in whatever encoding to UTF-8, for the text formats that do not fix one.

mod encoding;
mod reader;

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use pipetab_core::plumbing::{IS_HOSTED, Line, Place, option, quote};
use pipetab_core::{Code, Diagnostic, Diagnostics, message};

use super::seekable::{Seekable, SeekableReader, changed};
pub use encoding::Encoding;
use encoding::{Scheme, utf32};
pub(crate) use reader::TextReader;
use reader::{After, Decoder};

/// A format's codes for what is found while decoding.
#[derive(Debug, Clone, Copy)]
pub struct DecodeCodes {
    /// An `info`: the text is UTF-16 or UTF-32.
    pub wide: Code,
    /// A warning: Windows-1252 was assumed, or the encoding that was asked for was not used.
    pub assumed: Code,
    /// An error: the bytes are not text in any encoding that can be assumed.
    pub invalid: Code,
}

/// Input whose encoding is settled, and all of which is valid in it.
#[derive(Debug, Clone)]
pub struct DecodedInput {
    input: Seekable,
    encoding: Encoding,
    /// The length of the byte order mark.
    mark: u64,
}

impl DecodedInput {
    /// Settles the encoding: by a byte order mark, or else as `asked`, or else from the bytes.
    /// Returns `None` after reporting an error.
    pub fn open(
        input: Seekable,
        asked: Option<Encoding>,
        codes: DecodeCodes,
        threads: NonZeroUsize,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<Option<Self>> {
        let mut start = Vec::new();
        let mut reader = input.reader().take(START_BYTES);
        reader.read_to_end(&mut start)?;
        let marked = Encoding::marked(&start);
        let known = marked.map(|(encoding, _)| encoding).or(asked);
        let known = known.or_else(|| wide(&start));
        if let (None, Some(kind)) = (known, binary(&start)) {
            diagnostics.push(not_text(kind, codes));
            return Ok(None);
        }
        let mut text = Self {
            input,
            encoding: known.unwrap_or(Encoding::UTF_8),
            mark: marked.map_or(0, |(_, length)| length as u64),
        };
        let encoding = text.encoding;
        if IS_HOSTED && encoding != Encoding::UTF_8 {
            let mistake = Diagnostic::new(codes.invalid, format!("the file is in {encoding}"));
            let help = message!["give ", option("encoding").with_value(encoding)];
            diagnostics.push(mistake.with_help(help));
            return Ok(None);
        }
        let outcome = match (text.is_valid(threads)?, known) {
            (false, None) if !IS_HOSTED => text.fall_back(codes)?,
            (false, _) => Err(text.invalid_byte(codes)?),
            (true, _) if asked.is_some_and(|asked| asked != encoding) => {
                let message =
                    format!("the file is read as {encoding}, as its byte order mark says");
                let notice = Diagnostic::new(codes.assumed, message);
                Ok(Some(
                    notice.with_help(message!["leave out ", option("encoding")]),
                ))
            }
            (true, _) if asked.is_some() || encoding == Encoding::UTF_8 => Ok(None),
            (true, _) => {
                let message = format!("the file is read as {encoding}");
                Ok(Some(Diagnostic::new(codes.wide, message)))
            }
        };
        let readable = outcome.is_ok();
        if let Some(diagnostic) = outcome.unwrap_or_else(Some) {
            diagnostics.push(diagnostic);
        }
        Ok(readable.then_some(text))
    }

    /// Text that we wrote ourselves.
    pub(crate) fn of_utf8(input: Seekable) -> Self {
        Self {
            input,
            encoding: Encoding::UTF_8,
            mark: 0,
        }
    }

    /// A reader at the first character.
    pub fn reader(&self) -> io::Result<TextReader> {
        Ok(TextReader::new(self.bytes()?, self.encoding))
    }

    /// What to add to a position in the decoded text to get one in the file, if that is UTF-8.
    pub(crate) fn offset(&self) -> u64 {
        self.mark
    }

    fn bytes(&self) -> io::Result<SeekableReader> {
        let mut reader = self.input.reader();
        reader.seek(SeekFrom::Start(self.mark))?;
        Ok(reader)
    }

    /// Gives `visit` the text up to the first invalid byte, and returns that byte.
    fn walk(&self, mut visit: impl FnMut(&str)) -> io::Result<Option<u8>> {
        let mut decoder = Decoder::new(self.bytes()?, self.encoding);
        let mut piece = String::new();
        loop {
            let after = decoder.next(&mut piece)?;
            visit(&piece);
            match after {
                After::More => {}
                After::End => return Ok(None),
                After::Invalid(byte) => return Ok(Some(byte)),
            }
        }
    }

    fn is_valid(&self, threads: NonZeroUsize) -> io::Result<bool> {
        match self.encoding == Encoding::UTF_8 {
            true => self.input.is_utf8(threads),
            false => Ok(self.walk(|_| {})?.is_none()),
        }
    }

    /// Switches from UTF-8 to Windows-1252 with a notice, or returns the error that says why it
    /// cannot.
    fn fall_back(
        &mut self,
        codes: DecodeCodes,
    ) -> io::Result<Result<Option<Diagnostic>, Diagnostic>> {
        Ok(match legacy(self.bytes()?)? {
            Legacy::Binary => Err(not_text("binary data", codes)),
            Legacy::Mixed => Err(self.invalid_byte(codes)?),
            Legacy::Foreign(guess) => {
                let message = "the file is not UTF-8, and does not look like Windows-1252";
                let help = match guess {
                    Some(guess) => message![
                        format!("it may be {guess}: if so, give "),
                        option("encoding").with_value(guess)
                    ],
                    None => message![
                        "name its code page, as in ",
                        option("encoding").with_value("windows-1251")
                    ],
                };
                let mistake = Diagnostic::new(codes.invalid, message).at(self.first_invalid()?.0);
                Err(mistake.with_help(help.and(", or save it as UTF-8")))
            }
            Legacy::Western => {
                let (place, byte) = self.first_invalid()?;
                self.encoding = Encoding::WINDOWS_1252;
                let byte = [byte];
                let (letter, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&byte);
                let message = "the file is not UTF-8, so it is read as Windows-1252";
                let notice = Diagnostic::new(codes.assumed, message).at(place);
                let notice = notice.with_label(format!("read as {}", quote(&letter)));
                Ok(Some(notice.with_help(message![
                    "if that is wrong, name the code page with ",
                    option("encoding")
                ])))
            }
        })
    }

    fn invalid_byte(&self, codes: DecodeCodes) -> io::Result<Diagnostic> {
        let (place, byte) = self.first_invalid()?;
        let message = format!("byte 0x{byte:02X} starts no character of {}", self.encoding);
        let help = message![
            "retype this character; if the whole file has another encoding, give ",
            option("encoding")
        ];
        let mistake = Diagnostic::new(codes.invalid, message).at(place);
        Ok(mistake.with_label("the first invalid byte").with_help(help))
    }

    /// Finds the first invalid byte and its place. This is a second pass, so that valid files do
    /// not pay for counting lines.
    fn first_invalid(&self) -> io::Result<(Place, u8)> {
        const LONGEST_SHOWN: usize = 64 * 1024;
        let (mut number, mut column, mut offset) = (1, 1, self.mark);
        let (mut line, mut previous) = (String::new(), '\0');
        let byte = self.walk(|piece| {
            offset += piece.len() as u64;
            for character in piece.chars() {
                if matches!(character, '\r' | '\n') {
                    number += u64::from((previous, character) != ('\r', '\n'));
                    column = 1;
                    line.clear();
                } else {
                    column += 1;
                    line.extend((line.len() < LONGEST_SHOWN).then_some(character));
                }
                previous = character;
            }
        })?;
        let at = line.len();
        line.push('?');
        let place = match at < LONGEST_SHOWN {
            true => Line::new(&line, number, offset - at as u64).place(at..at + 1),
            false => Place::point(number, column),
        };
        Ok((place, byte.ok_or_else(changed)?))
    }
}

fn not_text(kind: &str, codes: DecodeCodes) -> Diagnostic {
    Diagnostic::new(
        codes.invalid,
        format!("the file looks like {kind}, not text"),
    )
    .with_help(message![
        "give its format with ",
        option("from"),
        ", or, if it is text, give ",
        option("encoding")
    ])
}

/// How many bytes [`wide`] and [`binary`] want to see.
const START_BYTES: u64 = 4096;

/// UTF-16 or UTF-32, if the zeros in `start` stand where these put them.
fn wide(start: &[u8]) -> Option<Encoding> {
    let (quads, _) = start.as_chunks::<4>();
    let is_utf32 = |big_endian| {
        let is_text = |&unit| utf32(unit, big_endian).is_some_and(|c| c >= '\t');
        !quads.is_empty() && quads.iter().all(is_text)
    };
    // Text in any script has ASCII separators, and each of them then has a zero beside it.
    let separates = |byte: &u8| b"\n\r\t,;|\":".contains(byte);
    let separators = start.iter().filter(|byte| separates(byte)).count();
    let (pairs, _) = start.as_chunks::<2>();
    let is_utf16 = |low: usize| {
        let narrow = pairs.iter().filter(|pair| pair[1 - low] == 0);
        let narrow = narrow.map(|pair| pair[low]).filter(|&byte| byte >= b'\t');
        let paired = narrow.clone().filter(separates).count();
        !pairs.contains(&[0, 0])
            && (narrow.count() * 2 > pairs.len() || paired >= 2 && paired * 2 > separators)
    };
    let candidates = [
        (is_utf32(false), Encoding::UTF_32LE),
        (is_utf32(true), Encoding::UTF_32BE),
        (is_utf16(0), Encoding::UTF_16LE),
        (is_utf16(1), Encoding::UTF_16BE),
    ];
    candidates.iter().find(|one| one.0).map(|one| one.1)
}

/// What kind of binary file this is, if it does not start like text. A zero byte after the first
/// line can be part of a value.
fn binary(start: &[u8]) -> Option<&'static str> {
    let mut first_line = start.iter().take_while(|byte| !b"\r\n".contains(byte));
    match start {
        [b'P', b'K', 3, 4, ..] => Some("a ZIP archive or an xlsx workbook"),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Some("an xls workbook"),
        [b'P', b'A', b'R', b'1', 0x15, ..] => Some("Parquet"),
        [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] => Some("compressed data"),
        _ => first_line.any(|&byte| byte == 0).then_some("binary data"),
    }
}

/// What a file that is not UTF-8 turns out to be.
#[derive(Debug)]
enum Legacy {
    Binary,
    /// Partly UTF-8, so that no single encoding reads all of it.
    Mixed,
    Western,
    /// In another code page, perhaps this one.
    Foreign(Option<Encoding>),
}

fn legacy(input: impl Read) -> io::Result<Legacy> {
    const SAMPLE_BYTES: usize = 256 * 1024;
    let mut input = BufReader::with_capacity(64 * 1024, input);
    let (mut line, mut sample) = (Vec::new(), Vec::new());
    let (mut valid, mut invalid, mut telltale, mut unwestern) = (0_u64, 0_u64, false, false);
    while input.by_ref().take(4096).read_until(b'\n', &mut line)? > 0 {
        if line.contains(&0) {
            return Ok(Legacy::Binary);
        }
        if !line.is_ascii() {
            for chunk in line.utf8_chunks() {
                for character in chunk.valid().chars().filter(|c| !c.is_ascii()) {
                    valid += 1;
                    // As Windows-1252 these would be `Ã©` or `â€™`, which nobody writes.
                    telltale |= matches!(character, '\u{a0}'..='ÿ' | '\u{2010}'..='€');
                }
                invalid += u64::from(!chunk.invalid().is_empty());
            }
            unwestern |= is_unwestern(&line);
            if sample.len() < SAMPLE_BYTES {
                sample.extend(without_western_signs(&line));
            }
        }
        line.clear();
    }
    if valid >= invalid {
        return Ok(Legacy::Mixed);
    }
    let rival = rival(&sample);
    Ok(match (unwestern || rival.is_some(), telltale) {
        (true, _) => Legacy::Foreign(rival),
        (false, true) => Legacy::Mixed,
        (false, false) => Legacy::Western,
    })
}

/// Whether Windows-1252 leaves a byte undefined, or makes a run of accented letters that no
/// Western word has. This catches texts too short for statistics.
fn is_unwestern(line: &[u8]) -> bool {
    let undefined = |byte: &u8| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D);
    let accented = |run: &[u8]| run.iter().all(|&byte| byte >= 0xC0) && run[1..] != run[..4];
    line.iter().any(undefined) || line.windows(5).any(accented)
}

/// Replaces with spaces the signs that are normal in Western text but mislead the statistical
/// detector. It would take `£5` for Polish, `µg` for Chinese and `naïve` for Latvian.
fn without_western_signs(line: &[u8]) -> impl Iterator<Item = u8> {
    let byte_at = |at: usize| line.get(at).copied().unwrap_or(b' ');
    (0..line.len()).map(move |at| {
        let (before, after) = (byte_at(at.wrapping_sub(1)), byte_at(at + 1));
        let in_word = |byte: u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
        let is_sign = match line[at] {
            0xB5 => !in_word(before) && after.is_ascii(),
            0xB2 | 0xB3 => before == b'm' && !in_word(after),
            0xEF => before == b'a' && after.is_ascii_lowercase(),
            0xA0..=0xBF | 0xD7 => !in_word(before) && !in_word(after),
            _ => false,
        };
        if is_sign { b' ' } else { line[at] }
    })
}

/// A code page that reads `sample` differently from Windows-1252, and more plausibly.
fn rival(sample: &[u8]) -> Option<Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let read =
        |encoding: &'static encoding_rs::Encoding| encoding.decode_without_bom_handling(sample).0;
    (read(guess) != read(encoding_rs::WINDOWS_1252)).then_some(Encoding(Scheme::Web(guess)))
}
