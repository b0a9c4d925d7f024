//! Deciding whether a token is valid.

use std::borrow::Cow;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use dtl::{Document, Security, Timestamp};
use pipetab_core::plumbing::InstantKey;
use time::OffsetDateTime;

use super::claims::{IdFields, Permission};
use super::{Claims, Kind, MAX_BYTES, THREADS, TokenError};
use crate::token_kind::Requirements;
use crate::{Identity, Secret, Verifier, Wallet};

/// The scope that denies.
const NONE: &str = "none";

/// The checks that a token must pass to be accepted.
///
/// The token's seal, tables and times are always checked. A further check fails if it does not
/// apply to the token's kind: an ID token grants no permissions, and an access token has no
/// audience.
#[derive(Debug, Clone)]
#[must_use]
pub struct Validation<'a> {
    wallets: Vec<Wallet>,
    /// The verifier, which holds the secret or the identity.
    verifier: Verifier<'a>,
    kind: Option<Kind>,
    issuer: Option<String>,
    audience: Option<String>,
    permissions: Vec<(String, String)>,
    at: Option<InstantKey>,
    leeway: Duration,
}

impl<'a> Validation<'a> {
    /// Accepts tokens that one of `wallets` signed and that `secret` decrypts.
    pub fn new(wallets: impl IntoIterator<Item = Wallet>, secret: &'a Secret) -> Self {
        Self::with(wallets, Verifier::new().secret(secret))
    }

    /// Accepts tokens that one of `wallets` signed and that were encrypted to `identity`.
    pub fn for_identity(wallets: impl IntoIterator<Item = Wallet>, identity: &'a Identity) -> Self {
        Self::with(wallets, Verifier::new().identity(identity))
    }

    fn with(wallets: impl IntoIterator<Item = Wallet>, verifier: Verifier<'a>) -> Self {
        Self {
            wallets: wallets.into_iter().collect(),
            verifier,
            kind: None,
            issuer: None,
            audience: None,
            permissions: Vec::new(),
            at: None,
            leeway: Duration::ZERO,
        }
    }

    /// Sets the kind that a token must be. Without it, and without a check that only one kind can
    /// pass, either kind is accepted.
    pub fn kind(mut self, kind: Kind) -> Self {
        self.kind = Some(kind);
        self
    }

    /// Sets the `iss` that an ID token must have.
    pub fn issuer(mut self, issuer: impl Into<String>) -> Self {
        self.issuer = Some(issuer.into());
        self
    }

    /// Sets the value that an ID token's `aud` must list.
    pub fn audience(mut self, audience: impl Into<String>) -> Self {
        self.audience = Some(audience.into());
        self
    }

    /// Adds a permission that an access token must grant.
    ///
    /// The token needs an unexpired row with exactly this scope. That row's resource must equal
    /// `resource`, or be a prefix of it followed by `*`. A matching unexpired row with the scope
    /// `none` denies access, whatever else matches. Resources are compared as text, so resolve `..`
    /// and escapes in a path first.
    pub fn permission(mut self, scope: impl Into<String>, resource: impl Into<String>) -> Self {
        self.permissions.push((scope.into(), resource.into()));
        self
    }

    /// Judges tokens as of this time, rather than the moment of each check.
    ///
    /// The system's clock is then never read. On `wasm32-unknown-unknown`, which has no clock,
    /// [`verify`](Self::verify) panics without this.
    pub fn at(mut self, time: Timestamp<'_>) -> Self {
        self.at = Some(InstantKey::from(&time));
        self
    }

    /// Allows for clocks that differ: `nbf` counts as this much earlier, and each `exp` as this
    /// much later. There is none by default.
    pub fn leeway(mut self, leeway: Duration) -> Self {
        self.leeway = leeway;
        self
    }

    /// Checks a token, given as a file or in its compact form.
    ///
    /// # Errors
    ///
    /// Fails at the first check that the token does not pass. The seal is verified before any claim
    /// is read.
    pub fn verify(&self, token: &[u8]) -> Result<Claims, TokenError> {
        let claims = self.open(token)?;
        if self.kind.is_some_and(|kind| kind != claims.kind) {
            return Err(TokenError::OtherKind(claims.kind));
        }
        let now = self
            .at
            .clone()
            .unwrap_or_else(|| OffsetDateTime::now_utc().into());
        match claims.kind {
            Kind::Id => self.check_identity(IdFields::of(&claims.document), &now)?,
            Kind::Access => self.check_access(&claims.document, &now)?,
        }
        Ok(claims)
    }

    fn open(&self, token: &[u8]) -> Result<Claims, TokenError> {
        if self.wallets.is_empty() {
            return Err(TokenError::NoWallets);
        }
        let verifier = self.verifier.clone().threads(THREADS);
        let verifier = self
            .wallets
            .iter()
            .fold(verifier, |verifier, &wallet| verifier.trust(wallet));
        let verified = verifier.open(&file(token)?[..])?;
        let report = verified.report();
        let signer = report
            .signer()
            .expect("a file that a trusted wallet signed has a signer");
        let readable = report
            .tables()
            .iter()
            .find(|table| table.security() != Security::Encrypted);
        let readable = readable.map(|table| table.name().to_owned());

        let document = verified.into_document()?;
        let kind = Kind::of(document.header()).ok_or(TokenError::NotAToken)?;
        if let Some(table) = readable {
            return Err(TokenError::NotEncrypted(table));
        }
        let uid = Requirements::check(kind, &document).map_err(TokenError::Unmet)?;
        Ok(Claims {
            kind,
            uid,
            signer,
            document,
        })
    }

    fn check_identity(&self, identity: IdFields, now: &InstantKey) -> Result<(), TokenError> {
        if !self.permissions.is_empty() {
            return Err(wrong_kind(Kind::Id, "permissions"));
        }
        if now.plus(self.leeway) < InstantKey::from(&identity.not_before) {
            return Err(TokenError::Early(identity.not_before));
        }
        if self.is_past(&identity.expires, now) {
            return Err(TokenError::Expired(identity.expires));
        }
        if let Some(expected) = &self.issuer
            && *expected != identity.issuer
        {
            return Err(TokenError::WrongIssuer {
                expected: expected.clone(),
                found: identity.issuer,
            });
        }
        if let Some(audience) = &self.audience
            && !identity.audiences.contains(audience)
        {
            return Err(TokenError::WrongAudience(audience.clone()));
        }
        Ok(())
    }

    fn check_access(&self, document: &Document, now: &InstantKey) -> Result<(), TokenError> {
        if self.issuer.is_some() {
            return Err(wrong_kind(Kind::Access, "issuer"));
        }
        if self.audience.is_some() {
            return Err(wrong_kind(Kind::Access, "audience"));
        }
        let (expired, current): (Vec<_>, Vec<_>) =
            Permission::all(document).partition(|row| self.is_past(&row.expires, now));
        let expiries = expired.into_iter().map(|row| row.expires);
        if current.is_empty()
            && let Some(last) = expiries.max_by_key(|time| InstantKey::from(time))
        {
            return Err(TokenError::Expired(last));
        }
        for (scope, resource) in &self.permissions {
            let has = |scope| {
                current
                    .iter()
                    .any(|row| row.scope == scope && row.covers(resource))
            };
            if has(NONE) {
                return Err(TokenError::Denied(resource.clone()));
            }
            if !has(scope) {
                return Err(TokenError::NotGranted {
                    scope: scope.clone(),
                    resource: resource.clone(),
                });
            }
        }
        Ok(())
    }

    fn is_past(&self, expiry: &Timestamp<'_>, now: &InstantKey) -> bool {
        *now >= InstantKey::from(expiry).plus(self.leeway)
    }
}

fn wrong_kind(kind: Kind, check: &'static str) -> TokenError {
    TokenError::WrongKind { kind, check }
}

/// The DTL file of a token, decoded if the token is in compact form.
fn file(token: &[u8]) -> Result<Cow<'_, [u8]>, TokenError> {
    if token.len() > MAX_BYTES {
        return Err(TokenError::TooLarge);
    }
    // Every DTL file has an `@`, and base64url has none.
    if token.contains(&b'@') {
        return Ok(token.into());
    }
    let compact = token.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(token);
    match URL_SAFE_NO_PAD.decode(compact.trim_ascii()) {
        Ok(file) if file.contains(&b'@') => Ok(file.into()),
        _ => Err(TokenError::Malformed),
    }
}
