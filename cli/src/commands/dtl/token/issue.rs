//! `pipetab dtl token issue`

use std::io::Write;
use std::path::PathBuf;

use pipetab::{Options, Result};

use super::Kind;
use crate::failure::Status;
use crate::input::InputFile;
use crate::keys::{Purpose, SecretFlags, SigningFlags};
use crate::output::{self, PRIVATE};

const EXAMPLES: &str = r#"Claims:
  id      {"USER":[{uid, name, email, role, aud}],
           "CLAIMS":[{uid, iss, iat, exp, nbf}]}
  access  {"PERMS":[{uid, scope, resource, exp}]}, and optionally "LIMITS"

Example:
  pipetab dtl token issue --kind id --claims user.json \
    --key login.pem --secret token.key"#;

/// Make an encrypted and signed token from claims in JSON
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The kind of token
    #[arg(long, value_name = "KIND", ignore_case = true)]
    kind: Kind,

    /// A JSON file with the token's tables, or - for standard input; see Claims below
    #[arg(long, value_name = "FILE")]
    claims: PathBuf,

    /// Write the token as one line of base64url, for an HTTP header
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
    let input = InputFile::named(&args.claims);
    let mut options = Options::default();
    options.kind = Some(args.kind.into());
    options.signing_key = Some(args.signing.required()?.into());
    let mut output = output::open(args.output.as_deref(), PRIVATE, &options)?;
    options.secret = vec![args.secrets.required(Purpose::Encrypt)?.into()];
    output::forbid_key_file(output.name())?;
    let (token, warnings) = pipetab::issue_token(input.input(), &options)?;
    input.report(&warnings);
    let written = match args.compact {
        true => writeln!(output, "{}", token.to_compact()),
        false => output.write_all(token.as_str().as_bytes()),
    };
    written.map_err(|error| output.failed(error))?;
    output.commit()?;
    Ok(Status::Fine)
}
