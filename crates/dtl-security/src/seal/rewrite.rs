//! The second pass: encrypting and hashing rows on all cores, and passing them on in order.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::{io, mem};

use dtl::plumbing::{Companion, TableHeader};
use dtl::{Diagnostic, Diagnostics, Security};
use pipetab_core::limits;
use pipetab_core::plumbing::{Block, Line, Run, Scanned, Spool, ordered};

use super::body::{Body, RowText, StoredRows};
use super::plan::{SealPlan, TablePlan};
use crate::cipher::{Cipher, FileKey, Nonce};
use crate::layout::{self, Piece};
use crate::{codes, profile};

/// What a piece of the old file becomes. Companion tables are skipped here, and written again
/// later.
enum NewPiece {
    Blank,
    Comment(String),
    Headers,
    /// The position of the table in the plan.
    Table(usize),
    Rows(StoredRows),
    Refusal(Diagnostic),
}

/// Feeds `body` the comments and data tables of `snapshot`.
pub(super) fn rewrite<'a>(
    snapshot: Spool,
    plan: &'a SealPlan<'a>,
    key: Option<&FileKey>,
    threads: NonZeroUsize,
    body: &mut Body<'a>,
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    let mut scanner = dtl::plumbing::scanner(snapshot.into_reader());
    let mut take = |piece| match piece {
        NewPiece::Refusal(error) => {
            diagnostics.push(error);
            Ok(())
        }
        _ if diagnostics.has_errors() => Ok(()),
        NewPiece::Blank => {
            body.gap();
            Ok(())
        }
        NewPiece::Headers => body.headers(),
        NewPiece::Comment(text) => body.line(&text),
        NewPiece::Table(position) => body.table(&plan.tables[position]),
        NewPiece::Rows(rows) => body.rows(rows),
    };
    ordered(
        threads,
        || scanner.next_unchecked(),
        |scanned| new_pieces(&scanned, plan, key),
        |pieces| pieces?.into_iter().try_for_each(&mut take),
    )
}

fn new_pieces(
    scanned: &Scanned<TableHeader>,
    plan: &SealPlan<'_>,
    key: Option<&FileKey>,
) -> io::Result<Vec<NewPiece>> {
    let mut out = Vec::new();
    for piece in layout::pieces(scanned) {
        if let Piece::Comment(line) | Piece::FileHeader(line) | Piece::Table(_, line) = &piece {
            out.extend(check_ending(line).map(NewPiece::Refusal));
        }
        match piece {
            Piece::Blank => out.push(NewPiece::Blank),
            Piece::Comment(line) => out.push(NewPiece::Comment(line.text().to_owned())),
            Piece::FileHeader(line) => {
                out.push(NewPiece::Headers);
                out.extend(
                    layout::header_comment(&line).map(|text| NewPiece::Comment(text.to_owned())),
                );
            }
            Piece::Table(table, _) => match plan.position(table) {
                Some(position) => out.push(NewPiece::Table(position)),
                None if table.comment.is_empty() => {}
                None => out.push(NewPiece::Comment(table.comment.trim_start().to_owned())),
            },
            Piece::Rows(table, run) => {
                if let Some(table) = plan.position(table).map(|position| &plan.tables[position]) {
                    out.push(seal_rows(
                        table,
                        key.filter(|_| table.encrypts()),
                        &scanned.block,
                        run,
                    )?);
                } else if matches!(table.companion, Some(Companion::Keys | Companion::Chain)) {
                    // These rows are carried over as they are.
                    let refusal = run
                        .lines(&scanned.block)
                        .find_map(|line| check_ending(&line));
                    out.extend(refusal.map(NewPiece::Refusal));
                }
            }
        }
    }
    Ok(out)
}

/// The error for a line that ends in CR. With the LF that is written after it, that CR would be
/// read as part of the line ending.
fn check_ending(line: &Line<'_>) -> Option<Diagnostic> {
    let end = line.text().len();
    line.text().ends_with('\r').then(|| {
        let error = line.diagnostic(
            codes::CANNOT_SEAL,
            end - 1..end,
            "this line ends in a carriage return of its own",
        );
        error.with_help("it could not be read back; remove it")
    })
}

fn seal_rows(
    table: &TablePlan<'_>,
    key: Option<&FileKey>,
    block: &Block,
    run: &Run,
) -> io::Result<NewPiece> {
    let mut text = layout::stored(block, run);
    if text.len() != run.bytes.len()
        && let Some(error) = run.lines(block).find_map(|line| check_ending(&line))
    {
        return Ok(NewPiece::Refusal(error));
    }
    if let Some(key) = key {
        let mut encrypted = String::with_capacity(2 * text.len());
        let (mut cipher, mut number) = (key.table_cipher(&table.old.header), itoa::Buffer::new());
        for ((row, line), nonce) in (run.first_row..)
            .zip(run.lines(block))
            .zip(Nonce::draw(run.rows as usize)?)
        {
            if Cipher::boxed_length(line.text().len()) > limits::LINE_BYTES {
                let message =
                    "once encrypted, this row would be longer than the limit of 16 MiB for a line";
                return Ok(NewPiece::Refusal(
                    Diagnostic::new(codes::CANNOT_SEAL, message).at(table.old.place(row)),
                ));
            }
            cipher.encrypt(
                nonce,
                line.text().as_bytes(),
                number.format(row).as_bytes(),
                &mut encrypted,
            );
            encrypted.push('\n');
        }
        text = Cow::Owned(encrypted);
    }
    let mut hashes = Vec::new();
    if table.security != Security::None {
        let (mut start, ends) = (0, memchr::memchr_iter(b'\n', text.as_bytes()));
        hashes.reserve_exact(run.rows as usize);
        hashes.extend(
            ends.map(|end| profile::row_hash(&text[mem::replace(&mut start, end + 1)..end])),
        );
    }
    Ok(NewPiece::Rows(StoredRows {
        text: match text {
            Cow::Borrowed(_) => RowText::Unchanged(Arc::clone(block.text()), run.bytes.clone()),
            Cow::Owned(text) => RowText::Changed(text),
        },
        count: run.rows,
        hashes,
    }))
}
