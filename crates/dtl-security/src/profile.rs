//! The bytes that are hashed and signed. Changing any of them breaks every sealed file.

use std::fmt::{self, Write as _};
use std::str::FromStr;

use blake3::Hasher;
use dtl::plumbing::{Companion, TableHeader};
use dtl::{Header, ParseValueError, Security, Web3};
use faster_hex::CheckCase;

pub(crate) type Hash = [u8; blake3::OUT_LEN];

pub(crate) const ALGORITHM: &str = "blake3";
pub(crate) const NO_WALLET: &str = "0x0";
pub(crate) const NO_SIGNATURE: &str = "none";
pub(crate) const HASH_PREFIX: &str = "blake3_";

/// A hash that identifies the data of a file. It stays the same when the file is hashed, signed or
/// anchored, but changes when it is encrypted.
///
/// It displays as 64 hex digits, and parses from them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Digest(pub(crate) Hash);

impl Digest {
    /// The BLAKE3-256 hash.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }
}

impl FromStr for Digest {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let digest = from_hex(&text.to_ascii_lowercase()).map(Self);
        digest.ok_or_else(|| ParseValueError::new(text, "64 hex digits"))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&faster_hex::hex_string(&self.0))
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Digest({self})")
    }
}

/// Decodes lower-case hex of exactly `N` bytes.
pub(crate) fn from_hex<const N: usize>(text: &str) -> Option<[u8; N]> {
    faster_hex::hex_decode_array_with_case(text.as_bytes(), CheckCase::Lower).ok()
}

pub(crate) fn row_hash(line: &str) -> Hash {
    blake3::hash(line.as_bytes()).into()
}

/// A hash of lines, each followed by LF: the checksum and the digest.
#[derive(Debug, Clone, Default)]
pub(crate) struct LineHash {
    hasher: Hasher,
    /// The bytes since the last multiple of [`Self::STRETCH`], which the hasher has yet to get.
    pending: Vec<u8>,
}

impl LineHash {
    /// BLAKE3 fills its widest vectors only from input that starts and ends at a multiple of this.
    const STRETCH: usize = 16 * blake3::CHUNK_LEN;

    pub(crate) fn line(&mut self, line: &str) {
        self.lines(line);
        self.lines("\n");
    }

    /// Adds whole lines, each ending in LF alone.
    pub(crate) fn lines(&mut self, lines: &str) {
        let room = Self::STRETCH - self.pending.len();
        let Some((filling, rest)) = lines.as_bytes().split_at_checked(room) else {
            return self.pending.extend_from_slice(lines.as_bytes());
        };
        let (whole, left) = rest.split_at(rest.len() - rest.len() % Self::STRETCH);
        self.pending.extend_from_slice(filling);
        self.hasher.update(&self.pending).update(whole);
        self.pending.clear();
        self.pending.extend_from_slice(left);
    }

    /// The hash so far. More lines may follow.
    pub(crate) fn value(&self) -> Hash {
        self.hasher.clone().update(&self.pending).finalize().into()
    }
}

/// The first header up to its third caret.
pub(crate) fn file_id(header: &Header) -> String {
    format!(
        "@dtlv{}^{}^{}",
        header.version(),
        header.domain(),
        header.profile()
    )
}

pub(crate) fn first_line(
    header: &Header,
    security: Security,
    web3: Web3,
    checksum: &str,
) -> String {
    let codes = format!("{}^{security}^{web3}", header.modes().compression());
    format!(
        "{}^{}^{checksum}",
        file_id(header),
        codes.to_ascii_lowercase()
    )
}

pub(crate) fn second_line(wallet: &str, signature: &str, chain_id: &str) -> String {
    format!("@sec^{ALGORITHM}^{wallet}^{signature}^{chain_id}")
}

/// `format!` for a line that is made for each of many tables. It allocates once.
fn line_of(length: usize, text: fmt::Arguments<'_>) -> String {
    /// Enough for a row count and the modes.
    const REST: usize = 32;
    let mut line = String::with_capacity(length + REST);
    let _ = line.write_fmt(text);
    line
}

/// The table-id and the row count, which a table's key and the digest are bound to.
pub(crate) fn counted_id(table: &TableHeader) -> String {
    let (id, rows) = (&table.id, table.rows.unwrap_or(0));
    line_of(id.len(), format_args!("{id}|{rows}"))
}

/// The line that stands for a table's header in the digest.
pub(crate) fn digest_line(table: &TableHeader, encrypted: bool) -> String {
    counted_id(table) + if encrypted { "|S2" } else { "|S0" }
}

/// A table's header with other modes.
pub(crate) fn table_line(table: &TableHeader, security: Security, web3: Web3) -> String {
    let (mut line, compression) = (counted_id(table), table.own_modes.compression());
    let _ = write!(line, "|{security}|{web3}|{compression}{}", table.comment);
    line
}

/// The header of the companion for the table `subject`.
pub(crate) fn companion_line(kind: Companion, subject: &str, rows: u64) -> String {
    let (prefix, fields) = (kind.prefix(), kind.fields());
    let length = prefix.len() + subject.len() + fields.len();
    line_of(
        length,
        format_args!("{prefix}{subject}|{fields}|{rows}|S0|W0|C0"),
    )
}

/// What a file signature signs.
pub(crate) fn file_message(first_line: &str, wallet: &str, chain_id: &str) -> String {
    format!(
        "DTL-W1-v1\n{first_line}\n{}",
        second_line(wallet, "", chain_id)
    )
}

/// What the row signatures of one table sign.
#[derive(Debug)]
pub(crate) struct RowMessages {
    prefix: String,
    /// The running hash of the rows. It takes two kilobytes, too much to keep for each of many
    /// tables, so `finish` frees it.
    history: Option<Box<Hasher>>,
    /// For each row, the hash of the table up to and including that row.
    histories: Vec<Hash>,
}

impl RowMessages {
    pub(crate) fn new(header: &Header, table: &TableHeader) -> Self {
        Self {
            prefix: format!("DTL-W2-v1\n{}\n{}\n", file_id(header), table.id),
            history: None,
            histories: Vec::new(),
        }
    }

    /// Adds the next row, as stored.
    pub(crate) fn push(&mut self, line: &str) {
        let history = self.history.get_or_insert_default();
        history.update(line.as_bytes()).update(b"\n");
        self.histories.push(history.finalize().into());
    }

    /// Frees what only adding rows needs.
    pub(crate) fn finish(mut self) -> Self {
        self.history = None;
        self
    }

    /// The message for a row, counting from 1, if there is such a row.
    pub(crate) fn get(&self, row: u64) -> Option<String> {
        let history = self
            .histories
            .get(usize::try_from(row).ok()?.checked_sub(1)?)?;
        Some(format!(
            "{}{row}\n{}",
            self.prefix,
            faster_hex::hex_string(history)
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_hash_does_not_depend_on_how_its_input_is_cut() {
        let text = String::from_iter((0..20_000).map(|n| format!("{n}\n")));
        for size in [7, LineHash::STRETCH - 1, LineHash::STRETCH, 40_000] {
            let mut hash = LineHash::default();
            for part in text.as_bytes().chunks(size) {
                hash.lines(str::from_utf8(part).unwrap());
            }
            assert_eq!(hash.value(), row_hash(&text));
        }
    }
}
