//! `pipetab dtl token issue`

use std::io::Write;
use std::path::PathBuf;

use dtl_security::SealError;
use dtl_security::token::{self, IssueError};
use pipetab_core::Diagnostics;

use super::read_up_to;
use crate::failure::{Failure, Status};
use crate::input::Input;
use crate::keys::{Purpose, SecretOptions, SigningOptions};
use crate::output::Output;
use crate::report;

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
    signing: SigningOptions,

    #[command(flatten)]
    secrets: SecretOptions,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Who a user is
    Id,
    /// What a user may do
    Access,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let kind = match args.kind {
        Kind::Id => token::Kind::Id,
        Kind::Access => token::Kind::Access,
    };
    let input = Input::single(Some(&args.claims))?;
    let key = args.signing.required()?;
    let mut output = Output::create(args.output.as_deref(), &input)?;
    let token = report::on_stderr(&input, |found| {
        let json = read_up_to(MOST_CLAIMS_BYTES, &input, found)?;
        if json.len() > MOST_CLAIMS_BYTES {
            return Err(failed(IssueError::TooLarge, &input, found));
        }
        let json = str::from_utf8(&json).map_err(|_| input.rejected("is not UTF-8"))?;
        let secret = args.secrets.required(Purpose::Encrypt)?;
        token::claims_from_json(kind, json)
            .and_then(|claims| token::issue(kind, &claims, &key, &secret))
            .map_err(|error| failed(error, &input, found))
    })?;
    let written = match args.compact {
        true => writeln!(output, "{}", token.to_compact()),
        false => output.write_all(token.as_str().as_bytes()),
    };
    written.map_err(|error| output.failed(error))?;
    output.commit()?;
    Ok(Status::Fine)
}

fn failed(error: IssueError, input: &Input, found: &mut Diagnostics) -> Failure {
    match error {
        IssueError::Unmet(mistakes) | IssueError::Seal(SealError::Refused(mistakes)) => {
            found.absorb(mistakes);
            input.rejected("makes no token")
        }
        IssueError::Seal(error) => Failure::request(error),
        error => input.rejected(format!("makes no token: {error}")),
    }
}
