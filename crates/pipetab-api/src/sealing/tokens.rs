//! Issuing and verifying ID tokens and access tokens.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use dtl_security::token::{self, Claims, IssueError, Token, TokenError, Validation};
use dtl_security::{SealError, VerifyError};
use pipetab_core::plumbing::option;
use pipetab_core::{Diagnostics, RowError, message};

use crate::error::{Error, ErrorKind, Result};
use crate::input::Input;
use crate::job::needs_secret;
use crate::options::Options;

/// The size limit for claims. It exceeds a token's, to allow for the keys and indentation of JSON.
const MOST_CLAIMS_BYTES: usize = 16 * token::MAX_BYTES;

/// Makes an encrypted and signed token. Returns it with a warning if the secret is weak.
///
/// `claims` is a JSON object with an array of rows for each table. The options must have
/// [`Options::kind`], [`Options::signing_key`] and exactly one [`Options::secret`].
///
/// # Errors
///
/// Fails with [`ErrorKind::Refused`] if the claims do not suit that kind of token, and with
/// [`ErrorKind::Usage`] if one of those options is missing.
pub fn issue_token(claims: Input, options: &Options) -> Result<(Token, Diagnostics)> {
    let demands = options.without_secrets().demands_proof() || !options.recipient.is_empty();
    let (Some(kind), Some(key), [secret], false) = (
        options.kind,
        &options.signing_key,
        &options.secret[..],
        demands,
    ) else {
        return Err(Error::usage(
            "a token is made with a kind, a key to sign with and one secret, and with no other keys",
            message![
                "give ",
                option("kind"),
                ", ",
                option("signing_key"),
                " and ",
                option("secret")
            ],
        ));
    };
    let name = claims.name.clone();
    let json = read_up_to(MOST_CLAIMS_BYTES, claims)?;
    if json.len() > MOST_CLAIMS_BYTES {
        return Err(not_issued(IssueError::TooLarge, &name));
    }
    let not_utf8 = |_| Error::judging(ErrorKind::Refused, &name, "is not UTF-8");
    let token = token::claims_from_json(kind, str::from_utf8(&json).map_err(not_utf8)?)
        .and_then(|claims| token::issue(kind, &claims, key, secret))
        .map_err(|error| not_issued(error, &name))?;
    Ok((token, secret.weakness().map(Into::into).unwrap_or_default()))
}

fn not_issued(error: IssueError, name: &Path) -> Error {
    let refused = |verdict: &str| Error::judging(ErrorKind::Refused, name, verdict);
    let reason = match error {
        IssueError::Unmet(mistakes) | IssueError::Seal(SealError::Refused(mistakes)) => {
            return refused("makes no token").with_diagnostics(name, mistakes);
        }
        IssueError::Seal(error) => return Error::new(ErrorKind::Usage, error.to_string()),
        // Reword these two errors. They would quote a claim, or a key file given by mistake.
        IssueError::Row(it) => {
            let reason = match it.reason().rsplit_once(['`', '"']) {
                None => it.reason().to_owned(),
                Some((_, rest)) if rest.starts_with(" is ") => format!("the value{rest}"),
                Some(_) => "the value does not fit its field".to_owned(),
            };
            RowError::new(it.table(), it.row(), it.column(), reason).to_string()
        }
        IssueError::Json(it) if it.is_data() && it.to_string().starts_with("invalid ") => format!(
            r#"at line {}, column {}, the claims are not JSON of the shape {{"TABLE":[{{"field":value}}]}}"#,
            it.line(),
            it.column()
        ),
        error => error.to_string(),
    };
    refused(&format!("makes no token: {reason}"))
}

/// Checks the seal, times and claims of a token, which may be DTL text or its compact form.
///
/// The options must have a trusted key, and either one [`Options::secret`] or an
/// [`Options::identity`].
///
/// ```
/// use pipetab::dtl_security::{Algorithm, Secret, SigningKey, token::Kind};
/// use pipetab::{Input, Options};
///
/// let key = SigningKey::generate(Algorithm::Ed25519)?;
/// let (mut issuer, mut service) = (Options::default(), Options::default());
/// issuer.secret = vec![Secret::generate()?.into()];
/// (service.key, service.secret) = (vec![key.wallet()], issuer.secret.clone());
/// (issuer.kind, issuer.signing_key) = (Some(Kind::Access), Some(key.into()));
/// let claims = r#"{"PERMS":[{"uid":"7","scope":"read","resource":"maps","exp":"2999-01-01T00:00:00Z"}]}"#;
/// let (token, _) = pipetab::issue_token(Input::bytes(claims), &issuer)?;
///
/// (service.scope, service.resource) = (Some("read".into()), Some("maps".into()));
/// assert_eq!(pipetab::verify_token(Input::bytes(token.to_compact()), &service)?.uid(), "7");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails with [`ErrorKind::Unverified`] if the token is not valid, or does not have what the
/// options require.
pub fn verify_token(token: Input, options: &Options) -> Result<Claims> {
    let (name, validation) = (token.name.clone(), validation(options)?);
    let rejected = |verdict: &str| Error::judging(ErrorKind::Unverified, &name, verdict);
    let claims = validation.verify(&read_up_to(token::MAX_BYTES, token)?);
    claims.map_err(|error| match error {
        TokenError::Verify(VerifyError::Rejected(mistakes)) => {
            rejected("is rejected").with_diagnostics(&name, mistakes)
        }
        TokenError::Unmet(mistakes) => rejected("is refused").with_diagnostics(&name, mistakes),
        TokenError::Verify(error) => Error::new(ErrorKind::Usage, error.to_string()),
        TokenError::NoWallets => Error::usage(
            error.to_string(),
            message!["give the issuer's public key with ", option("key")],
        ),
        error => rejected(&format!("is refused: {error}")),
    })
}

fn validation(options: &Options) -> Result<Validation<'_>> {
    let usage = |problem: &str| Err(Error::new(ErrorKind::Usage, problem));
    if options.require.is_some() || options.all_keys || !options.trust.is_empty() {
        return usage("`require`, `all_keys` and `trust` do not apply to a token");
    }
    if options.readers.is_some() {
        return usage("`readers` does not apply to a token");
    }
    let signers = options.signers.iter().flat_map(|list| list.wallets());
    let wallets = options.key.iter().chain(signers).copied();
    let mut rules = match (&options.secret[..], &options.identity) {
        ([secret], None) => Validation::new(wallets, secret),
        ([], Some(identity)) => Validation::for_identity(wallets, identity),
        ([], None) => return Err(needs_secret("a token needs a secret".to_owned())),
        _ => return usage("a token takes one secret or one identity"),
    };
    if let Some(kind) = options.kind {
        rules = rules.kind(kind);
    }
    if let Some(issuer) = &options.issuer {
        rules = rules.issuer(issuer);
    }
    if let Some(audience) = &options.audience {
        rules = rules.audience(audience);
    }
    match (&options.scope, &options.resource) {
        (Some(scope), Some(resource)) => rules = rules.permission(scope, resource),
        (None, None) => {}
        _ => return usage("`scope` and `resource` go together"),
    }
    if let Some(time) = options.at.clone() {
        rules = rules.at(time);
    } else if cfg!(target_family = "wasm") {
        return usage("there is no clock here, so give `at`");
    }
    Ok(rules.leeway(Duration::from_secs(options.leeway)))
}

/// Reads at most `limit + 1` bytes, so that the caller can tell whether the input is over the
/// limit.
fn read_up_to(limit: usize, input: Input) -> Result<Vec<u8>> {
    let (name, mut bytes) = (input.name.clone(), Vec::new());
    let read = input.open()?.take(limit as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| Error::read(name, error))?;
    Ok(bytes)
}
