//! `pipetab dtl token verify`

use std::io::Write;
use std::path::PathBuf;

use pipetab::dtl::Timestamp;
use pipetab::dtl_security::token::{self, Claims};
use pipetab::{Format, Options, Result};

use super::super::OutputFormat;
use super::Kind;
use crate::failure::Status;
use crate::input::InputFile;
use crate::options::ReaderKeyFlags;
use crate::output;
use crate::plumbing::{escape_controls, quote};

const EXAMPLES: &str = "\
Examples:
  # Check that an ID token is meant for the service api.example
  pipetab dtl token verify id.dtl --key login.pub --secret token.key \\
    --audience api.example
  # Check that an access token allows reading maps/1
  pipetab dtl token verify access.dtl --key login.pub --secret token.key \\
    --scope read --resource maps/1";

/// Check a token's seal, times and claims
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_group("trusted", |keys| keys.required(true)))]
pub(crate) struct Args {
    /// A file with the token, compact or not, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// Require this kind of token
    #[arg(long, value_name = "KIND", ignore_case = true)]
    kind: Option<Kind>,

    /// Require an ID token with this issuer
    #[arg(long, value_name = "S")]
    issuer: Option<String>,

    /// Require an ID token that lists this audience
    #[arg(long, value_name = "S")]
    audience: Option<String>,

    /// Require an access token that grants this scope, such as read, on --resource
    #[arg(long, value_name = "S", requires = "resource")]
    scope: Option<String>,

    /// The resource on which --scope must be granted
    #[arg(long, value_name = "S", requires = "scope")]
    resource: Option<String>,

    /// Check that the token is valid at this time, such as 2026-03-31T09:30:00Z [default: now]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    at: Option<Timestamp<'static>>,

    /// Allow the issuer's clock to be off by this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 0)]
    leeway: u64,

    /// The format of the result; json prints the token's tables
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: OutputFormat,

    #[command(flatten)]
    keys: ReaderKeyFlags,
}

fn parse_time(text: &str) -> Result<Timestamp<'static>, &'static str> {
    let hint = "write a date that exists, a time and a zone, as in 2026-03-31T09:30:00Z";
    text.parse().map_err(|_| hint)
}

impl Args {
    /// Loads the keys and the secret, which may mean asking for a passphrase.
    fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        self.keys.apply(&mut options)?;
        options.kind = self.kind.map(Into::into);
        (options.issuer, options.audience) = (self.issuer.clone(), self.audience.clone());
        (options.scope, options.resource) = (self.scope.clone(), self.resource.clone());
        (options.at, options.leeway) = (self.at.clone(), self.leeway);
        Ok(options)
    }

    /// Describes each check that applies to this kind of token but was not asked for.
    fn unchecked(&self, kind: token::Kind) -> impl Iterator<Item = &'static str> {
        let is_id = kind == token::Kind::Id;
        let checks = [
            (is_id, &self.issuer, "who issued it; see `--issuer`"),
            (is_id, &self.audience, "whom it is for; see `--audience`"),
            (!is_id, &self.scope, "what it grants; see `--scope`"),
        ];
        let checks = checks.into_iter();
        checks.filter_map(|(applies, given, what)| (applies && given.is_none()).then_some(what))
    }
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let input = InputFile::single(args.file.as_deref())?;
    let options = args.options()?;
    let claims = pipetab::verify_token(input.input(), &options)?;
    let mut out = output::stdout(&options)?;
    match args.output_format {
        OutputFormat::Human => {
            let written = out.write_all(account(args, &input, &claims).as_bytes());
            written.map_err(|error| out.failed(error))?;
        }
        OutputFormat::Json => {
            let tables = claims.document().tables().to_vec();
            let written = pipetab::write(tables, Format::Json, &mut out, &Options::default());
            input.report(&written.map_err(|error| output::naming(out.name(), error))?);
        }
    }
    out.commit()?;
    Ok(Status::Fine)
}

fn account(args: &Args, input: &InputFile, claims: &Claims) -> String {
    let (name, kind, uid) = (input.name().display(), claims.kind(), quote(claims.uid()));
    let verdict = format!(
        "{name}: a good {kind} for {uid}, signed by {}",
        claims.signer()
    );
    let mut text = format!("{}\n", escape_controls(&verdict));
    text.extend(
        args.unchecked(kind)
            .map(|what| format!("  not checked: {what}\n")),
    );
    text
}
