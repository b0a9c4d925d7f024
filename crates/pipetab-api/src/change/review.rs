//! A file as text for git to compare line by line.

use std::fmt::Write;

use dtl_security::{Report, Signers};
use pipetab_core::plumbing::escape_controls;

use crate::error::{Error, Result};
use crate::format::{Format, NativeFormat};
use crate::input::Input;
use crate::options::{Layout, Options};
use crate::sealing::verify::is_sealed;

/// Shows a rule as its metadata and its sheet, and a sealed file as its readers and modes and then
/// its rows. Anything else stays as it is.
///
/// It never fails, so that `git log -p` goes on: a line says why a version is not shown. `keys` is
/// called only for a sealed file. Only those who have keys are told that a version is not sealed.
pub fn review_text(
    file: Vec<u8>,
    has_keys: bool,
    keys: impl FnOnce() -> Result<Options>,
) -> Vec<u8> {
    match NativeFormat::of_content(&file) {
        Some(NativeFormat::Dwd) => rule(&file).unwrap_or(file),
        Some(format @ NativeFormat::Dtl) if is_sealed(format, &file[..]).unwrap_or(false) => {
            let mut text = String::new();
            if let Err(error) = keys().and_then(|options| sealed(&file, &options, &mut text)) {
                // Without the hash, git would show no difference between two such versions.
                let hash = dtl_security::digest(&file[..]).map(|digest| format!(" ({digest})"));
                let (hash, why) = (hash.unwrap_or_default(), reason(&error));
                let _ = writeln!(text, "# This version{hash} cannot be opened: {why}");
            }
            text.into_bytes()
        }
        Some(NativeFormat::Dtl) if has_keys => {
            [b"# This version is not sealed.\n", &file[..]].concat()
        }
        _ => file,
    }
}

fn reason(error: &Error) -> String {
    let first = error.diagnostics().iter().next();
    escape_controls(first.map_or(error.message(), |first| first.message())).into_owned()
}

fn rule(file: &[u8]) -> Result<Vec<u8>> {
    let options = Options {
        from: Some(Format::Dwd),
        layout: Layout::Rows,
        raw_text: true,
        ..Options::default()
    };
    let (rule, _) = crate::read_rule(Input::bytes(file), &options)?;
    let mut text = Vec::new();
    for entry in rule.document().metadata().iter() {
        text.extend(format!("{}: {}\n", entry.key(), entry.value()).bytes());
    }
    text.push(b'\n');
    let _ = crate::convert(Input::bytes(file), Format::Csv, &mut text, &options)?;
    Ok(text)
}

fn sealed(file: &[u8], given: &Options, text: &mut String) -> Result<()> {
    let input = || Input::bytes(file).name("the file");
    let mut options = Options {
        integrity_only: true,
        ..Options::default()
    };
    let proof = crate::verify(input(), &options)?;
    describe(&proof, text);
    if proof.signer().is_some() {
        options.key = [&given.key[..], &given.trust].concat();
        options
            .key
            .extend(given.base_signers.iter().flat_map(Signers::wallets));
        options.signers.clone_from(&given.signers);
        options.integrity_only = !options.checks_signer();
    }
    if proof.signer().is_none() || !options.checks_signer() {
        text.push_str("# No trusted key has checked this version.\n");
    }
    // An old version may open with another secret than the latest does.
    let mut attempts = Vec::new();
    if proof
        .tables()
        .iter()
        .any(|it| it.security() == dtl::Security::Encrypted)
    {
        let with = |identity, secret| Options {
            identity,
            secret,
            ..options.clone()
        };
        attempts.extend(given.identity.clone().map(|it| with(Some(it), Vec::new())));
        attempts.extend(given.secret.iter().map(|it| with(None, vec![it.clone()])));
    }
    let last = attempts.pop().unwrap_or(options);
    let open = |options: &Options| {
        let mut plain = Vec::new();
        crate::open_sealed(input(), &mut plain, options).map(|_| plain)
    };
    let opened = attempts.iter().find_map(|options| open(options).ok());
    let plain = opened.map_or_else(|| open(&last), Ok)?;
    text.push_str(&String::from_utf8_lossy(&plain));
    Ok(())
}

fn describe(proof: &Report, text: &mut String) {
    let mut line = |line: String| {
        let _ = writeln!(text, "# {}", escape_controls(&line));
    };
    proof
        .signer()
        .into_iter()
        .for_each(|signer| line(format!("Signer: {signer}")));
    for recipient in proof.recipients() {
        line(format!("Recipient: {recipient}"));
    }
    for slot in proof.secret_slots() {
        line(format!("Key slot: {slot}"));
    }
    for table in proof.tables() {
        line(format!(
            "Modes of {}: {},{}",
            table.name(),
            table.security(),
            table.web3()
        ));
    }
}
