//! DTLAuth tokens: small files, encrypted and signed, that say who a user is or what they may do.
//!
//! ```
//! use dtl_security::token::{self, Kind, Validation};
//! use dtl_security::{Algorithm, Secret, SigningKey};
//!
//! let key = SigningKey::generate(Algorithm::Ed25519)?;
//! let secret = Secret::generate()?;
//! let claims = token::claims_from_json(
//!     Kind::Access,
//!     r#"{"PERMS":[{"uid":"u7","scope":"read","resource":"maps/*","exp":"2030-01-01T00:00Z"}]}"#,
//! )?;
//! let bearer = token::issue(Kind::Access, &claims, &key, &secret)?.to_compact();
//!
//! let validation = Validation::new([key.wallet()], &secret).at("2029-06-01T12:00Z".parse()?);
//! let reading = validation.clone().permission("read", "maps/harbour");
//! assert_eq!(reading.verify(bearer.as_bytes())?.uid(), "u7");
//!
//! let writing = validation.permission("write", "maps/harbour");
//! assert!(writing.verify(bearer.as_bytes()).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod claims;
mod error;
mod issue;
mod json;
mod validation;

use std::num::NonZeroUsize;

pub use crate::token_kind::Kind;
pub use claims::Claims;
pub use error::{IssueError, TokenError};
pub use issue::{Token, issue};
pub use json::claims_from_json;
pub use validation::Validation;

/// The longest token, in either form: 1 MiB.
pub const MAX_BYTES: usize = 1024 * 1024;

/// A token is too small to be worth more threads, and a server may check one for every request.
const THREADS: NonZeroUsize = NonZeroUsize::MIN;
