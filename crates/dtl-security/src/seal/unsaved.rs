//! Keeping the text of an edit that could not be saved, where only the file's readers can see it.
//!
//! That text may be no valid DTL, so it is wrapped in a sealed file of its own, as base64. The
//! wrapper has the key slots of the edited file. It is signed if the editor has a key, so that
//! nobody else can plant a text for them to resume.

use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use dtl::{Security, Web3};
use pipetab_core::plumbing::Spool;

use super::output::SealOutput;
use super::plan::{SealPlan, Task};
use super::{Revision, Sealer};
use crate::SealError;

const HEADERS: &str = "@dtlv1.0^dtWEB^pUnsaved^c0^s0^w0^none\n@sec^none^0x0^none^0\n";

/// How much of the text one row holds.
const ROW_BYTES: usize = 48 * 1024;

impl Revision<'_> {
    /// Writes `text` for [`open_unsaved`](Self::open_unsaved). If the file is not encrypted, the
    /// text is written as it is.
    #[doc(hidden)]
    pub fn seal_unsaved(&self, text: &[u8], mut out: impl Write) -> Result<(), SealError> {
        if self.unlocked.is_none() {
            return out.write_all(text).map_err(SealError::Write);
        }
        let (rows, base) = (text.chunks(ROW_BYTES), self.findings.totals.digest);
        let mut plain = format!("{HEADERS}BASE|digest:s|1|S0|W0|C0\n{base}\n");
        plain += &format!("TEXT|base64:s|{}|S0|W0|C0\n", rows.len());
        for row in rows {
            BASE64.encode_string(row, &mut plain);
            plain.push('\n');
        }
        let mut sealer = Sealer::new().security(Security::Encrypted);
        if let Some(key) = self.sealer.key {
            sealer = sealer.web3(Web3::FileSigned).key(key);
        }
        let mut found = self.warnings.fork();
        let findings = sealer.read(plain.as_bytes(), &mut found)?;
        let plan = SealPlan::new(&sealer, &findings, Task::Seal, &mut found)?;
        let (plain, out) = (
            Spool::in_memory(plain.into()),
            SealOutput::spooled(&mut out),
        );
        let sealed = sealer.write(&plan, plain, Spool::default(), self.kept_keys(), out, found);
        sealed.map(drop)
    }

    /// Returns the text that [`seal_unsaved`](Self::seal_unsaved) was given, and whether the file
    /// is known to have changed since.
    #[doc(hidden)]
    pub fn open_unsaved(&self, mut input: impl Read + Send) -> Result<(Vec<u8>, bool), SealError> {
        let mut text = Vec::new();
        if self.unlocked.is_none() {
            input.read_to_end(&mut text)?;
            return Ok((text, false));
        }
        let sealer = Sealer {
            key: self.sealer.key,
            secrets: self.sealer.secrets.clone(),
            identity: self.sealer.identity,
            ..Sealer::new()
        };
        let plain = std::io::read_to_string(sealer.revise(input)?.plain())?;
        let other =
            || SealError::Request("that file is not the unsaved text of an edit".to_owned());
        let lines = plain.strip_prefix(HEADERS).ok_or_else(other)?.lines();
        // Only the headers of the two tables have a pipe.
        let mut rows = lines.filter(|line| !line.is_empty() && !line.contains('|'));
        let base = rows.next().ok_or_else(other)?;
        for row in rows {
            BASE64.decode_vec(row, &mut text).map_err(|_| other())?;
        }
        Ok((text, base != self.findings.totals.digest.to_string()))
    }
}
