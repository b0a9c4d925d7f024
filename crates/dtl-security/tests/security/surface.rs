//! The traits that callers rely on.

use std::error::Error;
use std::fmt::Debug;

use dtl_security::token::*;
use dtl_security::*;

fn shared<T: Send + Sync + Debug>() {}
fn error<T: Error + Send + Sync + 'static>() {}

/// It fails by not compiling, as it would if a dependency took one of these traits away.
#[test]
fn types_cross_threads_and_errors_fit_a_box() {
    shared::<(Sealer, Sealed, Verifier, Verified, Report, Anchor, Digest)>();
    shared::<(SigningKey, Secret, SecretText, Wallet, Algorithm)>();
    shared::<(Revision, Rekey, Identity, Recipient, Signers)>();
    shared::<(Token, Claims, Validation, Kind)>();
    error::<SealError>();
    error::<VerifyError>();
    error::<KeyError>();
    error::<IssueError>();
    error::<TokenError>();
}

#[test]
fn a_digest_parses_as_it_displays() {
    let hex = "0f".repeat(32);
    assert_eq!(
        hex.to_uppercase().parse::<Digest>().unwrap().to_string(),
        hex
    );
    assert!(hex[2..].parse::<Digest>().is_err());
}
