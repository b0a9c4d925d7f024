//! ID tokens and access tokens.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use pipetab::dtl_security::token::{self, IssueError, Kind, TokenError, Validation};
use pipetab::dtl_security::{SealError, VerifyError};
use pipetab::{Error, ErrorKind, Format, Options, Timestamp};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::call::Call;
use crate::{errors, json};

fn kind(name: &str) -> PyResult<Kind> {
    match &*name.to_ascii_lowercase() {
        "id" => Ok(Kind::Id),
        "access" => Ok(Kind::Access),
        _ => Err(PyValueError::new_err(r#"`kind` is "id" or "access""#)),
    }
}

fn usage(problem: impl ToString) -> Error {
    Error::new(ErrorKind::Usage, problem.to_string())
}

#[pyfunction]
pub(crate) fn issue_token(
    claims: &Bound<'_, PyAny>,
    kind: &str,
    compact: bool,
    options: &str,
) -> PyResult<String> {
    let (py, kind, options) = (claims.py(), self::kind(kind)?, json::options(options)?);
    let (name, claims) = (Path::new("<claims>"), json::of(claims)?);
    let (token, weakness) = Call::default().run(py, move || {
        let (Some(key), [secret]) = (&options.signing_key, &options.secret[..]) else {
            return Err(usage("a token takes a key, and one secret or passphrase"));
        };
        let claims = token::claims_from_json(kind, &claims);
        let token = claims.and_then(|claims| token::issue(kind, &claims, key, secret));
        let token = token.map_err(|error| match error {
            IssueError::Unmet(found) | IssueError::Seal(SealError::Refused(found)) => {
                errors::because(ErrorKind::Refused, name, "make no token", found)
            }
            IssueError::Seal(error) => usage(error),
            error => Error::new(
                ErrorKind::Refused,
                format!("the claims make no token: {error}"),
            ),
        })?;
        Ok((token, secret.weakness()))
    })?;
    weakness.map_or(Ok(()), |it| errors::warn(py, name, it.into()))?;
    Ok(match compact {
        true => token.to_compact(),
        false => token.as_str().to_owned(),
    })
}

/// What a token has to show.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Demands {
    kind: Option<String>,
    issuer: Option<String>,
    audience: Option<String>,
    permission: Option<(String, String)>,
    at: Option<String>,
    leeway: u64,
}

/// The tables of a good token, as JSON.
#[pyfunction]
pub(crate) fn verify_token(
    py: Python<'_>,
    token: Vec<u8>,
    demands: Demands,
    options: &str,
) -> PyResult<Vec<u8>> {
    let options = json::options(options)?;
    let kind = demands.kind.as_deref().map(kind).transpose()?;
    let (json, warnings) = Call::default().run(py, move || {
        let signers = options.signers.iter().flat_map(|it| it.wallets());
        let wallets = options.key.iter().chain(signers).copied();
        let mut validation = match (&options.secret[..], &options.identity) {
            ([secret], None) => Validation::new(wallets, secret),
            ([], Some(identity)) => Validation::for_identity(wallets, Arc::as_ref(identity)),
            _ => return Err(usage("a token takes one secret, passphrase or identity")),
        };
        let at = demands.at.map(|it| it.parse::<Timestamp<'_>>()).transpose();
        validation = at
            .map_err(usage)?
            .into_iter()
            .fold(validation, Validation::at);
        validation = kind.into_iter().fold(validation, Validation::kind);
        validation = demands.issuer.iter().fold(validation, Validation::issuer);
        validation = demands
            .audience
            .iter()
            .fold(validation, Validation::audience);
        if let Some((scope, resource)) = demands.permission {
            validation = validation.permission(scope, resource);
        }
        let validation = validation.leeway(Duration::from_secs(demands.leeway));
        let claims = validation.verify(&token).map_err(|error| match error {
            TokenError::Verify(VerifyError::Rejected(found)) | TokenError::Unmet(found) => {
                errors::because(
                    ErrorKind::Unverified,
                    Path::new("<token>"),
                    "is refused",
                    found,
                )
            }
            TokenError::Verify(error) => usage(error),
            error => Error::new(
                ErrorKind::Unverified,
                format!("<token> is refused: {error}"),
            ),
        })?;
        let (tables, mut json) = (claims.document().tables().to_vec(), Vec::new());
        let warnings = pipetab::write(tables, Format::Json, &mut json, &Options::default())?;
        Ok((json, warnings))
    })?;
    errors::warn(py, Path::new("<token>"), warnings).map(|()| json)
}
