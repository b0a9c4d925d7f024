//! A [`Diff`] for people: aligned for a terminal, or as Markdown.

use std::fmt;

use pipetab_core::plumbing::{escape_controls, plural};
use unicode_width::UnicodeWidthStr;

use super::changes::{Diff, Json, Named, SealChange, TableDiff};

/// How many rows of each kind Markdown shows. A comment on a pull request has room for 64 KB.
const MARKDOWN_ROWS: usize = 50;
/// How many characters of a cell Markdown shows.
const MARKDOWN_CELL: usize = 200;

/// One line about a row: its sign, what identifies it, and its cells.
type Line = (char, String, String);

impl Diff {
    /// The differences as Markdown, for a pull request. Long lists are cut, and counted.
    pub fn to_markdown(&self) -> String {
        let mut text = String::new();
        for change in &self.seal {
            text += &format!("- {}\n", escape_markdown(&change.describe()));
        }
        for table in &self.tables {
            text += &format!(
                "\n**{}**: {}\n",
                escape_markdown(&table.name),
                table.summary()
            );
            let notes = table.column_notes();
            text += if notes.is_empty() { "" } else { "\n" };
            for note in notes {
                text += &format!("- {}\n", escape_markdown(&note));
            }
            let lines = table.lines(MARKDOWN_ROWS);
            text += if lines.is_empty() {
                ""
            } else {
                "\n| | Row | Cells |\n|---|---|---|\n"
            };
            for (sign, key, cells) in &lines {
                text += &format!(
                    "| {sign} | {} | {} |\n",
                    escape_markdown(key),
                    escape_markdown(cells)
                );
            }
            let more = table.added.len() + table.removed.len() + table.changed.len() - lines.len();
            if more > 0 {
                text += &format!("\n… and {}.\n", plural(more, "more row"));
            }
        }
        text.trim_start().to_owned()
    }

    /// Like [`to_markdown`](Self::to_markdown), under a heading with the path of its file.
    #[doc(hidden)]
    pub fn to_markdown_of(&self, path: &str) -> String {
        format!("### {}\n\n{}", escape_markdown(path), self.to_markdown())
    }

    /// The differences as it displays them, in the colours of a terminal if `colour`.
    #[doc(hidden)]
    pub fn to_text(&self, colour: bool) -> String {
        let paint = |sign: char, line: &str| match sign {
            _ if !colour => format!("{line}\n"),
            '+' => format!("\x1b[32m{line}\x1b[0m\n"),
            '-' => format!("\x1b[31m{line}\x1b[0m\n"),
            '~' => format!("\x1b[33m{line}\x1b[0m\n"),
            _ => format!("\x1b[1m{line}\x1b[0m\n"),
        };
        let mut text = String::new();
        for change in &self.seal {
            text += &paint(' ', &escape_controls(&change.describe()));
        }
        for table in &self.tables {
            text += &paint(
                ' ',
                &format!("{}: {}", escape_controls(&table.name), table.summary()),
            );
            for note in table.column_notes() {
                text += &format!("  {}\n", escape_controls(&note));
            }
            let lines = table.lines(usize::MAX);
            // One long key should not push every line to the right.
            let width = lines
                .iter()
                .map(|line| line.1.width())
                .filter(|&width| width <= 60)
                .max();
            for (sign, key, cells) in &lines {
                let padding = " ".repeat(width.unwrap_or(0).saturating_sub(key.width()));
                let gap = if width.unwrap_or(1) == 0 { "" } else { "  " };
                text += &paint(
                    *sign,
                    format!("{sign} {key}{padding}{gap}{cells}").trim_end(),
                );
            }
        }
        text
    }
}

impl fmt::Display for Diff {
    /// Shows each row that differs on a line, with only its key and the cells that have changed.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(false))
    }
}

impl SealChange {
    fn describe(&self) -> String {
        match (&self.from, &self.to) {
            (Some(from), Some(to)) => format!("{}: {from} → {to}", self.what),
            (Some(from), None) => format!("{} removed: {from}", self.what),
            (None, to) => format!("{} added: {}", self.what, to.as_deref().unwrap_or_default()),
        }
    }
}

impl TableDiff {
    fn summary(&self) -> String {
        let (added, removed, changed) = (self.added.len(), self.removed.len(), self.changed.len());
        match self.status {
            "added" => format!("a new table with {}", plural(added, "row")),
            "removed" => format!("removed, with its {}", plural(removed, "row")),
            _ => format!(
                "{} added, {changed} changed, {removed} removed",
                plural(added, "row")
            ),
        }
    }

    fn column_notes(&self) -> Vec<String> {
        let (columns, mut notes) = (&self.columns, Vec::new());
        if self.status != "changed" {
            return notes;
        }
        notes.extend(
            columns
                .added
                .iter()
                .map(|name| format!("column {name} added")),
        );
        notes.extend(
            columns
                .removed
                .iter()
                .map(|name| format!("column {name} removed")),
        );
        for renamed in &columns.renamed {
            notes.push(format!("column {} renamed to {}", renamed.from, renamed.to));
        }
        for column in &columns.retyped {
            notes.push(format!(
                "column {} retyped from {} to {}",
                column.name, column.from, column.to
            ));
        }
        notes
    }

    /// The first `most` rows of each kind.
    fn lines(&self, most: usize) -> Vec<Line> {
        let mut lines = Vec::new();
        for row in self.changed.iter().take(most) {
            let mut key = list(&row.key, |_| true);
            if self.key.is_empty() {
                key = format!("row {}", row.row);
            }
            let cells = row.cells.0.iter().map(|(name, cell)| {
                format!(
                    "{}: {} → {}",
                    escape_controls(name),
                    shown(&cell.from),
                    shown(&cell.to)
                )
            });
            lines.push(('~', key, Vec::from_iter(cells).join(", ")));
        }
        let is_key = |name: &str| self.key.iter().any(|key| key == name);
        for (sign, rows) in [('+', &self.added), ('-', &self.removed)] {
            for row in rows.iter().take(most) {
                lines.push((sign, list(row, is_key), list(row, |name| !is_key(name))));
            }
        }
        lines
    }
}

/// The wanted cells that are not null, as `id=4, price=2.00`.
fn list(cells: &Named<Json>, is_wanted: impl Fn(&str) -> bool) -> String {
    let cells = cells
        .0
        .iter()
        .filter(|(name, value)| is_wanted(name) && value.get() != "null");
    let cells = cells.map(|(name, value)| format!("{}={}", escape_controls(name), shown(value)));
    Vec::from_iter(cells).join(", ")
}

/// A value as JSON, but a plain word has no quotes.
fn shown(value: &Json) -> String {
    let json = value.get();
    let word = json
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|word| {
            let is_plain = word
                .chars()
                .all(|c| c.is_alphanumeric() || "-_.:+/@".contains(c));
            is_plain
                && !word.is_empty()
                && serde_json::from_str::<serde::de::IgnoredAny>(word).is_err()
        });
    escape_controls(word.unwrap_or(json)).into_owned()
}

/// Makes a text mean only itself in Markdown, so that no cell can add a link or mention someone.
fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for (at, c) in escape_controls(text).chars().enumerate() {
        match c {
            _ if at == MARKDOWN_CELL => return escaped + "…",
            '@' => escaped.push_str("&#64;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '#' | '$' => {
                escaped.extend(['\\', c])
            }
            _ => escaped.push(c),
        }
    }
    escaped
}
