//! Encryption of rows and keys, which the sealing profile calls a `box`, and the keys that are
//! derived from a file key.

use std::io;

use aes_gcm::{AeadInOut, Aes256Gcm, KeyInit};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use ctr::cipher::{KeyIvInit, StreamCipher, StreamCipherSeek};
use dtl::plumbing::TableHeader;
use pipetab_core::plumbing::{SpoolCipher, encrypt_spools};
use zeroize::Zeroizing;

use crate::profile::{self, Digest};

const NONCE_BYTES: usize = 12;
const TAG_BYTES: usize = 16;

/// The random bytes for one `box`. It cannot be copied and encrypting consumes it, so none is used
/// twice.
pub(crate) struct Nonce([u8; NONCE_BYTES]);

impl Nonce {
    /// Draws many at once, since each call to the system costs more than encrypting a row.
    pub(crate) fn draw(count: usize) -> io::Result<impl Iterator<Item = Self>> {
        let mut bytes = vec![[0; NONCE_BYTES]; count];
        getrandom::fill(bytes.as_flattened_mut())?;
        Ok(bytes.into_iter().map(Self))
    }
}

/// AES-256-GCM under one key, as base64 of the nonce, the ciphertext and the tag.
pub(crate) struct Cipher {
    aes: Aes256Gcm,
    /// Holds the last plaintext.
    scratch: Zeroizing<Vec<u8>>,
}

impl Cipher {
    pub(crate) fn new(key: &[u8; 32]) -> Self {
        // Room for a key slot, so that growing leaves no copy of a file key behind.
        const ROOM: usize = 256;
        Self {
            aes: Aes256Gcm::new(key.into()),
            scratch: Zeroizing::new(Vec::with_capacity(ROOM)),
        }
    }

    /// The length of the box for a text of `bytes`.
    pub(crate) fn boxed_length(bytes: usize) -> usize {
        (NONCE_BYTES + bytes + TAG_BYTES).div_ceil(3) * 4
    }

    pub(crate) fn encrypt(
        &mut self,
        Nonce(nonce): Nonce,
        text: &[u8],
        aad: &[u8],
        out: &mut String,
    ) {
        self.scratch.clear();
        self.scratch.extend_from_slice(&nonce);
        self.scratch.extend_from_slice(text);
        let body = &mut self.scratch[NONCE_BYTES..];
        let tag = self
            .aes
            .encrypt_inout_detached(&nonce.into(), aad, body.into());
        self.scratch
            .extend_from_slice(&tag.expect("a line is far below GCM's 64 GiB"));
        BASE64.encode_string(&*self.scratch, out);
    }

    /// The text, if the box is whole and was made with this key and `aad`.
    pub(crate) fn decrypt(&mut self, boxed: &str, aad: &[u8]) -> Option<&[u8]> {
        self.scratch.clear();
        BASE64.decode_vec(boxed, &mut self.scratch).ok()?;
        let (nonce, rest) = self.scratch.split_first_chunk_mut::<NONCE_BYTES>()?;
        let (body, tag) = rest.split_last_chunk_mut::<TAG_BYTES>()?;
        self.aes
            .decrypt_inout_detached(&(*nonce).into(), aad, body.into(), &(*tag).into())
            .ok()?;
        Some(body)
    }
}

/// The key from which all other keys of a file are derived. It is boxed so that moves leave no
/// copies.
#[derive(Clone)]
pub(crate) struct FileKey(Box<Zeroizing<[u8; 32]>>);

impl FileKey {
    pub(crate) fn generate() -> io::Result<Self> {
        let mut key = Self(Box::default());
        getrandom::fill(&mut key.0[..])?;
        Ok(key)
    }

    pub(crate) fn from_slice(bytes: &[u8]) -> Option<Self> {
        // Whoever has a file's key is about to handle its rows as plain text.
        encrypt_working_copies();
        let mut key = Self(Box::default());
        (bytes.len() == key.0.len()).then(|| key.0.copy_from_slice(bytes))?;
        Some(key)
    }

    pub(crate) fn bytes(&self) -> &[u8; 32] {
        &self.0
    }

    /// Compares in constant time.
    pub(crate) fn is(&self, other: &Self) -> bool {
        blake3::hash(self.bytes()) == blake3::hash(other.bytes())
    }

    fn derive(&self, purpose: &str) -> blake3::Hash {
        blake3::keyed_hash(self.bytes(), purpose.as_bytes())
    }

    pub(crate) fn table_cipher(&self, table: &TableHeader) -> Cipher {
        let key = Zeroizing::new(
            self.derive(&format!("DTL-S2-v1 table\n{}", profile::counted_id(table))),
        );
        Cipher::new(key.as_bytes())
    }

    /// The message authentication code of `digest`. The result compares in constant time.
    pub(crate) fn mac(&self, digest: Digest) -> blake3::Hash {
        self.derive(&format!("DTL-S2-v1 mac\n{digest}"))
    }
}

/// Keeps plain text off the disk, by encrypting temporary files with AES-256 in counter mode. Each
/// has a fresh key, so the counter can start at zero. They need no tag: the files have no name, and
/// the aim is only that their blocks show nothing once the process has gone.
pub(crate) fn encrypt_working_copies() {
    encrypt_spools(SpoolCipher {
        new_key: || {
            let mut key = [0; 32];
            getrandom::fill(&mut key)?;
            Ok(key)
        },
        apply: |key, offset, bytes| {
            let mut cipher =
                ctr::Ctr128BE::<aes_gcm::aes::Aes256>::new(key.into(), &[0; 16].into());
            cipher.seek(offset);
            cipher.apply_keystream(bytes);
        },
    });
}
