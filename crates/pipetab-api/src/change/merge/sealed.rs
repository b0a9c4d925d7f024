//! Merging sealed files. `dtl_security` decides who may read the result.

use std::io::Write;

use dtl_security::SealError;
use dtl_security::plumbing::{Merging, Protection};
use pipetab_core::plumbing::option;
use pipetab_core::{Diagnostic, Diagnostics, Severity, message};

use super::order::{BASE, OURS, THEIRS};
use super::{Merged, Merger, Resolve, write_both_sides};
use crate::change::load::check_result;
use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
use crate::input::Input;
use crate::options::Options;
use crate::{codes, sealing};

impl Merger<'_> {
    pub(super) fn merge_sealed(
        mut self,
        files: [Vec<u8>; 3],
        out: &mut dyn Write,
        resolve: Resolve<'_>,
    ) -> Result<Merged> {
        let (options, path) = (self.keys.options, self.keys.path);
        let versions = files.each_ref().map(Vec::as_slice);
        let merging = Merging::new(
            &sealing::sealer(options)?,
            versions,
            options.base_signers.as_ref(),
        );
        let merging = merging.map_err(|(side, error)| self.failed(side, error))?;
        self.keeps_anchors = !files[OURS..].contains(&files[BASE]);
        self.help = "keep the right lines, and delete the markers";
        let plain = merging.plain().map_err(|error| Error::read(path, error))?;
        let mut first = Vec::new();
        let conflicts = self.merge_plain(plain, &mut first)?;
        let first = String::from_utf8_lossy(&first);
        let shown = if conflicts.has_errors() { &*first } else { "" };
        let (mut text, mut found) = (first.to_string(), conflicts.clone());
        loop {
            if !found.has_errors() {
                match merging.seal(text.as_bytes(), shown, &mut *out) {
                    Ok(warnings) => {
                        found.absorb(warnings);
                        return Ok(Merged { diagnostics: found });
                    }
                    // Whoever settles the conflicts can correct their own text.
                    Err(SealError::Refused(errors)) if conflicts.has_errors() => found = errors,
                    Err(error) => return Err(self.failed(None, error)),
                }
            }
            let Some(resolved) = resolve(&text, &found)? else {
                write_both_sides(&files[OURS], &files[THEIRS], out)?;
                return Ok(unsettled(&conflicts));
            };
            let recount = Options {
                from: Some(Format::Dtl),
                recount: true,
                ..Options::default()
            };
            let counted = crate::fix(Input::bytes(resolved), &recount)?.text()?;
            text = String::from_utf8_lossy(&counted).into_owned();
            found = check_result(&[text.as_str().into()], self.format, self.keys)?;
        }
    }

    fn failed(&self, side: Option<usize>, error: SealError) -> Error {
        let name = side.map_or(self.keys.path, |side| &self.names[side]);
        let error = sealing::failed(error, name, "was not merged");
        if side != Some(BASE) || error.kind() != ErrorKind::Unverified {
            return error;
        }
        error.advising(message![
            "name a signer who has left with ",
            option("base_signers"),
            "; if the base is not sealed as the sides are, keep one side, and make the other's change again with `pipetab dtl edit`"
        ])
    }
}

/// The conflicts without their places, which are in a plain text that is not written.
fn unsettled(conflicts: &Diagnostics) -> Merged {
    let mut diagnostics = conflicts.fork();
    for conflict in conflicts
        .iter()
        .filter(|it| it.severity() == Severity::Error)
    {
        let help =
            "settle it with `pipetab git resolve`, which opens the plain text in a private folder";
        diagnostics.push(Diagnostic::new(codes::CONFLICT, conflict.message()).with_help(help));
    }
    Merged { diagnostics }
}

/// Drops the keys and secrets that none of `files` has a use for. git gives the same ones for every
/// file. Those that any version needs stay, so one side cannot get out of a check.
pub fn fit_keys(options: &mut Options, files: [&[u8]; 3]) {
    if !Protection::of(files).is_signed {
        (options.signing_key, options.signers, options.base_signers) = (None, None, None);
        options.trust.clear();
    }
    let encrypted = Vec::from_iter(
        files
            .into_iter()
            .filter(|&file| Protection::of([file]).is_encrypted),
    );
    if encrypted.is_empty() {
        (options.identity, options.readers) = (None, None);
        options.secret.clear();
    }
    if options.secret.len() + usize::from(options.identity.is_some()) < 2 {
        return;
    }
    let opens = |file: &[u8], identity, secret| {
        let opening = Options {
            identity,
            secret,
            integrity_only: true,
            ..Options::default()
        };
        crate::verify(Input::bytes(file), &opening).is_ok()
    };
    let mut secrets = options.secret.clone();
    secrets.retain(|secret| {
        encrypted
            .iter()
            .any(|file| opens(file, None, vec![secret.clone()]))
    });
    let has_identity = options.identity.is_some()
        && encrypted
            .iter()
            .all(|file| opens(file, options.identity.clone(), Vec::new()));
    // If none fits, the merge will say so.
    if has_identity || !secrets.is_empty() {
        options.secret = secrets;
        options.identity = options.identity.take().filter(|_| has_identity);
    }
}
