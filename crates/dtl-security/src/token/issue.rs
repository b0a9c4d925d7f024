//! Making a token.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use dtl::plumbing::Companion;
use dtl::{Document, Security, Web3};
use pipetab_core::plumbing::InstantKey;

use super::claims::IdFields;
use super::{IssueError, Kind, MAX_BYTES, THREADS};
use crate::token_kind::Requirements;
use crate::{Sealer, Secret, SigningKey};

/// The longest file whose compact form, with a line ending, is within the limit.
const MAX_FILE_BYTES: usize = (MAX_BYTES - "\r\n".len()) / 4 * 3;

/// A sealed token. Whoever holds it can use it, so `Debug` does not show it.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    /// The token as a DTL file.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The file as unpadded base64url, for an HTTP header.
    pub fn to_compact(&self) -> String {
        URL_SAFE_NO_PAD.encode(&self.0)
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Token").finish_non_exhaustive()
    }
}

/// Encrypts and signs the tables of `claims`, under the domain and profile of `kind`.
///
/// # Errors
///
/// Fails if the token could never be accepted: it lacks what its kind requires, expires before it
/// starts, or is too large as a file or in compact form. It also fails if DTL cannot hold one of
/// the values.
pub fn issue(
    kind: Kind,
    claims: &Document,
    key: &SigningKey,
    secret: &Secret,
) -> Result<Token, IssueError> {
    let unmet = |found: dtl::Diagnostics| IssueError::Unmet(found.concealing(crate::codes::ALL));
    Requirements::check(kind, claims).map_err(unmet)?;
    if kind == Kind::Id {
        let identity = IdFields::of(claims);
        if InstantKey::from(&identity.expires) <= InstantKey::from(&identity.not_before) {
            return Err(IssueError::NeverValid);
        }
    }
    let mut document = Document::with_header(kind.header());
    for table in claims.tables() {
        if Companion::of(table.schema()).is_some() {
            return Err(IssueError::Companion(table.name().to_owned()));
        }
        document.insert(table.clone());
    }
    let (mut plain, mut sealed) = (Vec::new(), Vec::new());
    document.write(&mut plain)?;
    within_limit(&plain)?;
    // A token has no comments or signatures to warn of.
    let _ = Sealer::new()
        .security(Security::Encrypted)
        .web3(Web3::FileSigned)
        .key(key)
        .secret(secret)
        .threads(THREADS)
        .seal(&plain[..], &mut sealed)?;
    within_limit(&sealed)?;
    Ok(Token(
        String::from_utf8(sealed).expect("a sealed file is UTF-8"),
    ))
}

fn within_limit(file: &[u8]) -> Result<(), IssueError> {
    if file.len() > MAX_FILE_BYTES {
        return Err(IssueError::TooLarge);
    }
    Ok(())
}
