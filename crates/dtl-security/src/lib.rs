//! Seal, verify and open DTL files: row hashes, encryption, signatures, anchors and
//! [tokens](token).
//!
//! ```
//! use dtl_security::{Algorithm, Sealer, Secret, Security, SigningKey, Verifier, Web3};
//!
//! let plain = "@dtlv1.0^dtHC^pWard^c0^s0^w0^none\n@sec^none^0x0^none^0\n\
//!              BEDS|id:s,pulse:i|1|S0|W0|C0\nB1|72\n";
//! let (key, secret) = (SigningKey::generate(Algorithm::Ed25519)?, Secret::generate()?);
//!
//! let mut sealed = Vec::new();
//! Sealer::new()
//!     .security(Security::Encrypted)
//!     .web3(Web3::FileSigned)
//!     .key(&key)
//!     .secret(&secret)
//!     .seal(plain.as_bytes(), &mut sealed)?;
//!
//! // The data is reachable only through a `Verified`, and only a file that passes gives one.
//! let verified = Verifier::new().trust(key.wallet()).secret(&secret).open(&sealed[..])?;
//! let document = verified.into_document()?;
//! let bed = document.table("BEDS").and_then(|beds| beds.row(0)).unwrap();
//! assert_eq!(bed.get("pulse"), Some(72.into()));
//!
//! let stranger = SigningKey::generate(Algorithm::Ed25519)?.wallet();
//! assert!(Verifier::new().trust(stranger).verify(&sealed[..]).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The DTL specification names the algorithms but not the bytes. The layout is pipetab's own, and
//! has had no outside audit.
//!
//! [`Sealer::revise`] and [`Sealer::rekey`] change a sealed file without locking anyone out by
//! accident. Encrypting to a [`Recipient`] needs the feature `age`, which is on by default.
//!
//! While a secret is in use, no diagnostic shows a cell. Keys and secrets are hidden from `Debug`,
//! and are zeroed when dropped. Sealing and opening keep a working copy of the file. Past 2 MiB,
//! that copy moves to a file with no name in the system's temporary folder. Once a file has been
//! decrypted, every such file is encrypted under a key that is never stored.

mod anchor;
mod cipher;
pub mod codes;
mod decrypt;
mod error;
mod keys;
mod layout;
mod legacy;
mod open;
mod profile;
mod proofs;
mod readers;
mod report;
mod seal;
mod slots;
pub mod token;
mod token_kind;
mod verify;

use std::num::NonZeroUsize;

pub use anchor::Anchor;
/// The `dtl` crate, in the version whose types this crate uses.
pub use dtl;
pub use dtl::{Diagnostics, Security, Web3};
pub use error::{SealError, VerifyError};
pub use keys::{
    Algorithm, Identity, KeyError, Recipient, Secret, SecretText, Signers, SigningKey, Wallet,
    unlock_key_file,
};
pub use open::Verified;
pub use profile::Digest;
pub use report::{Report, TableReport};
pub use seal::{Rekey, Revision, Sealed, Sealer};
pub use verify::{Verifier, digest, validate};

/// The reader through which every DTL row passes, sealed or not.
///
/// **This module carries no promise.** It changes in any release, so pipetab's own crates, which it
/// is for, pin the exact version.
///
/// [`source`](plumbing::source) wraps the scanner of the `dtl` crate, and checks the checksum,
/// hashes and signatures as the rows stream by. It needs no key, and so cannot tell whether a
/// signer is trusted: only a [`Verifier`] can. Verifying and sealing start with the same pass.
#[cfg_attr(promised_only, doc(hidden))]
pub mod plumbing {
    pub use crate::proofs::{source, source_naming_signer};
    pub use crate::seal::{Merging, Protection};

    /// The info that [`source_naming_signer`] gives.
    pub const UNCHECKED_SIGNATURE: dtl::Code = crate::codes::UNCHECKED_SIGNATURE;

    /// An error for which the commands that change a sealed file give their own advice.
    pub const UNTRUSTED_SIGNER: dtl::Code = crate::codes::UNTRUSTED_SIGNER;
}

/// An empty list of diagnostics for one file. If `secret`, the diagnostics show none of its text.
fn new_diagnostics(secret: bool) -> Diagnostics {
    let mut list = Diagnostics::new().ignoring(&[dtl::plumbing::NOT_SEALED]);
    if secret {
        conceal(&mut list);
    }
    list
}

/// Makes `found` show nothing of the input. This crate's codes keep their messages, since they
/// quote no cell. So does `dtl/line-too-long`, since that line is never read.
fn conceal(found: &mut Diagnostics) {
    let limits = dtl::codes::ALL
        .iter()
        .filter(|it| it.as_str() == "dtl/line-too-long");
    let value_free = Vec::from_iter(limits.chain(codes::ALL).copied());
    *found = std::mem::take(found).concealing(&value_free);
}

fn all_cores() -> NonZeroUsize {
    std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}
