//! `pipetab dtl token issue`

use std::io::Write;
use std::path::PathBuf;

use pipetab::dtl_security::SealError;
use pipetab::dtl_security::token::{self, IssueError};
use pipetab::{Error, Result, RowError};

use super::{Kind, read_up_to};
use crate::failure::{Status, bad_request};
use crate::input::InputFile;
use crate::keys::{Purpose, SecretFlags, SigningFlags};
use crate::output::Output;

const EXAMPLES: &str = r#"Claims:
  id      {"USER":[{uid, name, email, role, aud}], "CLAIMS":[{uid, iss, iat, exp, nbf}]}
  access  {"PERMS":[{uid, scope, resource, exp}]}, and perhaps "LIMITS"

Example:
  pipetab dtl token issue --kind id --claims user.json --key login.pem --secret token.key"#;

/// Leaves room for the keys and indentation that JSON has and a token does not.
const MOST_CLAIMS_BYTES: usize = 16 * token::MAX_BYTES;

/// Make an encrypted and signed token from claims in JSON
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The kind of token
    #[arg(long, value_name = "KIND", ignore_case = true)]
    kind: Kind,

    /// The tables of the token, as `convert --to json` gives them; - is standard input
    #[arg(long, value_name = "FILE")]
    claims: PathBuf,

    /// Write one line of base64url, for an HTTP header
    #[arg(long)]
    compact: bool,

    /// Write to this file, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    signing: SigningFlags,

    #[command(flatten)]
    secrets: SecretFlags,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let kind = args.kind.into();
    let input = InputFile::single(Some(&args.claims))?;
    let key = args.signing.required()?;
    let mut output = Output::private(args.output.as_deref())?;
    let json = read_up_to(MOST_CLAIMS_BYTES, &input)?;
    if json.len() > MOST_CLAIMS_BYTES {
        return Err(failed(IssueError::TooLarge, &input));
    }
    let json = str::from_utf8(&json).map_err(|_| input.refused("is not UTF-8"))?;
    let secret = args.secrets.required(Purpose::Encrypt)?;
    secret
        .weakness()
        .into_iter()
        .for_each(|warning| input.report(&warning.into()));
    let token = token::claims_from_json(kind, json)
        .and_then(|claims| token::issue(kind, &claims, &key, &secret))
        .map_err(|error| failed(error, &input))?;
    let written = match args.compact {
        true => writeln!(output, "{}", token.to_compact()),
        false => output.write_all(token.as_str().as_bytes()),
    };
    written.map_err(|error| output.failed(error))?;
    output.commit()?;
    Ok(Status::Fine)
}

fn failed(error: IssueError, input: &InputFile) -> Error {
    match error {
        IssueError::Unmet(mistakes) | IssueError::Seal(SealError::Refused(mistakes)) => {
            input.refused_for(mistakes, "makes no token")
        }
        // The reasons of these quote a claim, or whatever file was given in their place.
        IssueError::Row(it) => {
            let reason = match it.reason().rsplit_once(['`', '"']) {
                None => it.reason().to_owned(),
                Some((_, rest)) if rest.starts_with(" is ") => format!("the value{rest}"),
                Some(_) => "the value does not fit its field".to_owned(),
            };
            let place = RowError::new(it.table(), it.row(), it.column(), reason);
            input.refused(&format!("makes no token: {place}"))
        }
        IssueError::Json(it) if it.is_data() && it.to_string().starts_with("invalid ") => input.refused(&format!(
            r#"makes no token: at line {}, column {}, the claims are not JSON of the shape {{"TABLE":[{{"field":value}}]}}"#,
            it.line(),
            it.column()
        )),
        IssueError::Seal(error) => bad_request(error),
        error => input.refused(&format!("makes no token: {error}")),
    }
}
