//! What encrypts and decrypts: a key or a passphrase.

use std::{fmt, io};

use dtl::Diagnostic;
use unicode_normalization::UnicodeNormalization;
use zeroize::Zeroizing;

use super::text::{self, after_0x, is_hex, unhex_secret};
use super::{KeyError, SecretText, file};
use crate::codes;

pub(super) const PREFIX: &str = "aes256:";

/// An AES-256 key or a passphrase. It is zeroed when dropped, and `Debug` does not show it.
pub struct Secret {
    held: Held,
    /// Whether it was read as 32 raw bytes that are all text.
    typed: bool,
}

enum Held {
    /// Boxed, so that moving a secret leaves no copy.
    Key(Box<Zeroizing<[u8; 32]>>),
    Passphrase(Zeroizing<String>),
}

#[derive(Clone, Copy)]
pub(crate) enum Material<'a> {
    Key(&'a [u8; 32]),
    /// UTF-8 in NFC.
    Passphrase(&'a [u8]),
}

impl Secret {
    /// A new random key.
    ///
    /// # Errors
    ///
    /// Fails if the operating system gives no random bytes.
    pub fn generate() -> io::Result<Self> {
        let mut key = Zeroizing::new([0; 32]);
        getrandom::fill(&mut *key)?;
        Ok(Self::key(&key))
    }

    /// Reads `aes256:` and 64 hex digits, those digits alone, or 32 raw bytes.
    /// Text may be UTF-8 or UTF-16, with LF or CRLF.
    ///
    /// # Errors
    ///
    /// Fails if the file holds anything else. Hex digits or a line of text are refused even if they
    /// happen to fill 32 bytes. So are digits after `0x`, which is how a public wallet is written.
    pub fn from_key_file(bytes: &[u8]) -> Result<Self, KeyError> {
        let text = text::decode(bytes);
        if let Ok(key) = bytes.try_into()
            && !text.as_ref().is_some_and(|text| is_typed(text))
        {
            let is_text = |text: &str| {
                text.chars()
                    .all(|it| !it.is_control() || it.is_whitespace())
            };
            let typed = str::from_utf8(bytes).is_ok_and(is_text);
            return Ok(Self {
                typed,
                ..Self::key(key)
            });
        }
        let text = text.as_ref().map(|text| text.trim());
        let digits = text.map(|text| text.strip_prefix(PREFIX).unwrap_or(text));
        if let Some(key) = digits.and_then(unhex_secret) {
            return Ok(Self::key(&key));
        }
        Err(KeyError::NotSecret(match digits {
            _ if text == Some("") => return Err(KeyError::Empty),
            Some(digits) if is_hex(digits) && digits.len() < 64 => "too few hex digits",
            Some(digits) if is_hex(digits) => "too many hex digits",
            Some(digits) if after_0x(digits).is_some() => "a wallet, since it starts with `0x`",
            _ if digits != text => "a damaged secret",
            Some(text) if text.lines().any(super::recipient::is_age_key) => {
                "an age key, which is given as an identity or a recipient"
            }
            _ if file::read(bytes, None).err() != Some(KeyError::Unrecognized) => {
                "a key for signatures"
            }
            Some(_) => "a passphrase or other text",
            None => "binary data of another length",
        }))
    }

    /// A passphrase, which is normalised to NFC so that every keyboard gives the same one.
    ///
    /// # Errors
    ///
    /// Fails if the passphrase is empty.
    pub fn from_passphrase(passphrase: &str) -> Result<Self, KeyError> {
        if passphrase.is_empty() {
            return Err(KeyError::EmptyPassphrase);
        }
        Ok(Self {
            held: Held::Passphrase(text::collect(passphrase.nfc())),
            typed: false,
        })
    }

    /// Reads the passphrase in a file, without its byte order mark and one final LF or CRLF.
    ///
    /// # Errors
    ///
    /// Fails if the passphrase is empty, or is not text in UTF-8 or UTF-16.
    pub fn from_passphrase_file(bytes: &[u8]) -> Result<Self, KeyError> {
        let text = text::decode(bytes).ok_or(KeyError::PassphraseNotText)?;
        let line = text.strip_suffix("\r\n").or(text.strip_suffix('\n'));
        Self::from_passphrase(line.unwrap_or(&text))
    }

    /// The text of a key file: `aes256:`, 64 hex digits and a newline. Returns `None` for a
    /// passphrase.
    pub fn to_key_file(&self) -> Option<SecretText> {
        let Held::Key(key) = &self.held else {
            return None;
        };
        let mut buffer = Zeroizing::new([0; 64]);
        let digits = faster_hex::hex_encode(&key[..], &mut *buffer).ok()?;
        let line = PREFIX.chars().chain(digits.chars()).chain(['\n']);
        Some(SecretText(text::collect(line)))
    }

    /// The warning for a key that someone seems to have typed.
    #[doc(hidden)]
    pub fn weakness(&self) -> Option<Diagnostic> {
        self.typed.then(|| {
            let message = "a secret is 32 characters of text, and serves as the key with no stretching";
            Diagnostic::new(codes::WEAK_SECRET, message).with_help(
                "give it as a passphrase, or make a random key with `pipetab dtl keygen --algorithm aes256`",
            )
        })
    }

    pub(crate) fn material(&self) -> Material<'_> {
        match &self.held {
            Held::Key(key) => Material::Key(key),
            Held::Passphrase(passphrase) => Material::Passphrase(passphrase.as_bytes()),
        }
    }

    fn key(bytes: &[u8; 32]) -> Self {
        let mut key = Box::new(Zeroizing::new([0; 32]));
        key.copy_from_slice(bytes);
        Self {
            held: Held::Key(key),
            typed: false,
        }
    }
}

/// Whether a file is a truncated hex key or a line of text. Random bytes almost never look like
/// either.
fn is_typed(text: &str) -> bool {
    let content = text.trim_ascii();
    let printable = content.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    let hex = content.starts_with(PREFIX) || is_hex(after_0x(content).unwrap_or(content));
    hex || (printable && !content.is_empty() && text.ends_with('\n'))
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Secret").finish_non_exhaustive()
    }
}
