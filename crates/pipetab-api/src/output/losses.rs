//! What replacing a file would destroy or expose. Released scripts do these things on purpose, so
//! each is a warning, which `strict` turns into a refusal.

use std::io::{self, Read};
use std::path::Path;

use dtl::plumbing::{Piece, pieces, scanner};
use pipetab_core::plumbing::{plural, quote};
use pipetab_core::{Code, Diagnostic, Diagnostics};

use super::{FileId, Target};
use crate::codes;
use crate::error::Result;
use crate::format::NativeFormat;
use crate::input::Input;
use crate::options::Options;
use crate::sealing::verify::is_sealed;

impl Target {
    /// Warns of what the file loses if it is replaced by a conversion of `input`. That is `None` if
    /// the data comes from a stream or from memory, and so may well have come from this file.
    pub fn check_conversion(&self, input: Option<&Path>, options: &Options) -> Result<Diagnostics> {
        let (is_input, mut found) = (self.is(input), options.empty_diagnostics());
        let mut warn = |code: Code, message: String, help: &str| {
            found.push(Diagnostic::new(code, message).with_help(help));
        };
        let elsewhere = "write to another file";
        if self.is_sealed() {
            let help = "write to another file, or change this one with `pipetab dtl edit`";
            if self.is_encrypted() {
                warn(
                    codes::REPLACES_SEALED,
                    "plain text replaces this encrypted file".into(),
                    help,
                );
            } else if is_input || input.is_none() {
                warn(
                    codes::REPLACES_SEALED,
                    "this file loses its seal".into(),
                    help,
                );
            }
        }
        if is_input && self.any_piece(has_comment).unwrap_or(false) {
            warn(
                codes::LOSES_CONTENT,
                "this file loses its comments".into(),
                elsewhere,
            );
        }
        if let Some(kept) = options.table.as_deref().filter(|_| is_input)
            && !self.has_one_table(options).unwrap_or(false)
        {
            let message = format!("this file loses every table but {}", quote(kept));
            warn(codes::LOSES_CONTENT, message, elsewhere);
        }
        options.check_warnings(self.path(), &found)?;
        Ok(found)
    }

    /// Warns if sealing `input` encrypts the file in place, and other names keep its old text.
    pub fn check_sealing(&self, input: Option<&Path>, options: &Options) -> Result<Diagnostics> {
        let mut found = options.empty_diagnostics();
        let may_encrypt = options.has_secrecy() || options.spare_secret.is_some();
        let others = self.other_links();
        if may_encrypt && others > 0 && self.is(input) {
            let message = format!(
                "the old text stays readable under {}",
                plural(others, "other hard link")
            );
            let help = "delete the other names of this file";
            found.push(Diagnostic::new(codes::OTHER_LINKS, message).with_help(help));
        }
        options.check_warnings(self.path(), &found)?;
        Ok(found)
    }

    /// Whether the file is sealed DTL with an encrypted table.
    pub(super) fn is_encrypted(&self) -> bool {
        let is_encrypted =
            |piece: &Piece<'_>| matches!(piece, Piece::Table(table, _) if table.encrypted);
        self.is_sealed() && self.any_piece(is_encrypted).unwrap_or(true)
    }

    /// The lock is held, so no other command can replace the file between the two questions.
    fn is(&self, input: Option<&Path>) -> bool {
        let id = input.and_then(FileId::of);
        id.is_some() && id == FileId::of(self.path())
    }

    fn other_links(&self) -> u64 {
        cfg_select! {
            unix => {
                use std::os::unix::fs::MetadataExt;
                self.path().metadata().map_or(0, |file| file.nlink().saturating_sub(1))
            }
            _ => 0,
        }
    }

    /// The file's text, if it is DTL.
    fn dtl(&self) -> Option<impl Read> {
        // Reading a named pipe would block, and take what is meant for its reader.
        FileId::of(self.path())?;
        let mut input = Input::path(self.path());
        input
            .resembles(NativeFormat::Dtl)
            .ok()?
            .then(|| input.into_bytes())
    }

    fn is_sealed(&self) -> bool {
        // The headers tell, and a file that is simply overwritten may be huge.
        let start = self.dtl().map(|text| text.take(64 * 1024));
        start.is_some_and(|start| is_sealed(NativeFormat::Dtl, start).unwrap_or(false))
    }

    fn any_piece(&self, test: impl Fn(&Piece<'_>) -> bool) -> io::Result<bool> {
        let Some(mut scanner) = self.dtl().map(scanner) else {
            return Ok(false);
        };
        while let Some((scanned, _)) = scanner.next_unchecked()? {
            if pieces(&scanned).any(|piece| test(&piece)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn has_one_table(&self, options: &Options) -> Result<bool> {
        let whole = Options {
            table: None,
            columns: Vec::new(),
            r#where: Vec::new(),
            strict: false,
            ..options.clone()
        };
        let mut reader = crate::read(Input::path(self.path()), &whole)?;
        reader.next_table()?;
        Ok(reader.next_table()?.is_none())
    }
}

fn has_comment(piece: &Piece<'_>) -> bool {
    match piece {
        Piece::Comment(_) => true,
        Piece::Table(table, _) => !table.comment.is_empty(),
        Piece::FileHeader(line) => line.text().contains(" #"),
        Piece::Blank | Piece::Rows(..) => false,
    }
}
