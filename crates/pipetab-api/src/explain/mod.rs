//! What each diagnostic code means.

use pipetab_core::plumbing::{IS_HOSTED, did_you_mean, nearest, quote};
use pipetab_core::{Code, Severity};

use crate::codes::{self, codes, parse_code};
use crate::error::{Error, Result};

/// The full explanation of a diagnostic code.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The code.
    pub code: Code,
    /// The severity of every diagnostic with that code.
    pub severity: Severity,
    /// What is wrong, in one sentence.
    pub summary: String,
    /// Why it matters and what to do: paragraphs of Markdown, each on one line.
    pub explanation: String,
    /// An example of the mistake, with its correction.
    pub example: Option<Example>,
}

/// Explains a diagnostic code. [`codes`](crate::codes()) lists them all.
///
/// Give the code in full, as in `dtl/padding`, or as a report shows it: `error[dtl/padding]`. You
/// can leave out the format if no other format has a code of that name.
///
/// ```
/// let explanation = pipetab::explain("enum-mismatch")?;
/// assert_eq!(explanation.code.as_str(), "dtl/enum-mismatch");
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if no code has that name, or if several do. The error's help suggests the closest.
pub fn explain(code: &str) -> Result<Explanation> {
    let code = find(code)?;
    let mut paragraphs = codes::paragraphs(code).into_iter();
    Ok(Explanation {
        code,
        severity: code.severity(),
        summary: paragraphs.next().unwrap_or_default(),
        explanation: paragraphs.collect::<Vec<_>>().join("\n\n"),
        example: if IS_HOSTED { None } else { Example::of(code) },
    })
}

fn find(typed: &str) -> Result<Code> {
    let bracketed = typed.split(['[', ']']).nth(1);
    let name = bracketed.unwrap_or(typed).trim().to_ascii_lowercase();
    if let Ok(code) = parse_code(&name) {
        return Ok(code);
    }
    let short = without_format(&name);
    let help = match namesakes(short)[..] {
        [code] if short == name => return Ok(code),
        ref several @ [_, _, ..] if short == name => {
            let problem = format!("several formats have a code {}", quote(&name));
            return Err(Error::usage(problem, offer(several)));
        }
        [] if short == name => {
            let shorts = codes().map(|code| without_format(code.as_str()));
            nearest(short, shorts).map(|best| offer(&namesakes(best)))
        }
        [] => did_you_mean(&name, codes().map(Code::as_str)),
        ref others => Some(offer(others)),
    };
    Err(Error::usage(
        format!("there is no code {}", quote(typed)),
        help.unwrap_or_else(|| "`pipetab explain` lists all codes".to_owned()),
    ))
}

fn without_format(name: &str) -> &str {
    name.split_once('/').map_or(name, |(_, short)| short)
}

fn namesakes(short: &str) -> Vec<Code> {
    let named = codes().filter(|code| without_format(code.as_str()) == short);
    named.collect()
}

fn offer(codes: &[Code]) -> String {
    let names: Vec<_> = codes.iter().map(|code| format!("`{code}`")).collect();
    format!("did you mean {}?", names.join(" or "))
}

/// The first lines of this file describe its notation.
const EXAMPLES: &str = include_str!("examples.txt");

/// An example that has a mistake, and the same example corrected.
#[derive(Debug, Default, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Example {
    /// How `setup`, `bad` and `good` are written.
    pub notation: Notation,
    /// The commands to run before either example. It may be empty.
    pub setup: String,
    /// The example that causes the diagnostic.
    pub bad: String,
    /// The corrected example.
    pub good: String,
}

/// How an [`Example`] is written.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Notation {
    /// As POSIX shell, to be run in an empty folder.
    #[default]
    Shell,
    /// As a sentence, because no short shell script can cause the diagnostic.
    Words,
}

impl Example {
    fn of(code: Code) -> Option<Self> {
        let written = |name: &str, notation| Some(Self::parse(&entry(name)?, notation));
        written(code.as_str(), Notation::Shell)
            .or_else(|| written(&format!("{code} in words"), Notation::Words))
            .or_else(|| Self::of_files(code))
    }

    fn parse(lines: &[&str], notation: Notation) -> Self {
        let mut example = Self {
            notation,
            ..Self::default()
        };
        for line in lines {
            let add = |part: &mut String, text| part.extend([text, "\n"]);
            if let Some(text) = line.strip_prefix("- ") {
                add(&mut example.bad, text);
            } else if let Some(text) = line.strip_prefix("+ ") {
                add(&mut example.good, text);
            } else if example.bad.is_empty() {
                add(&mut example.setup, line);
            } else {
                add(&mut example.bad, line);
                add(&mut example.good, line);
            }
        }
        example
    }

    fn of_files(code: Code) -> Option<Self> {
        let files = code.example()?;
        let command = match code.as_str().split_once('/')?.0 {
            "csv" | "infer" => "pipetab convert --from csv --to json".to_owned(),
            "json" => "pipetab convert --from json --to json".to_owned(),
            format => format!("pipetab validate --from {format}"),
        };
        Some(Self {
            bad: feed(files.bad, &command),
            good: feed(files.good, &command),
            ..Self::default()
        })
    }
}

/// Returns the lines of the entry with this heading, with each `< NAME` line replaced by the lines
/// of that entry.
fn entry(heading: &str) -> Option<Vec<&'static str>> {
    let mut lines = EXAMPLES.lines();
    lines.find(|line| line.strip_prefix("== ") == Some(heading))?;
    let mut expanded = Vec::new();
    for line in lines.take_while(|line| !line.starts_with("== ")) {
        match line.strip_prefix("< ") {
            Some(other) => expanded.extend(entry(other)?),
            None => expanded.push(line),
        }
    }
    expanded.pop_if(|last| last.is_empty());
    Some(expanded)
}

/// Returns a shell script that passes exactly the text `file` to `command` on standard input.
fn feed(file: &str, command: &str) -> String {
    let is_invisible = |character: char| character.is_ascii_control() && character != '\n';
    if file.ends_with('\n') && !file.contains(is_invisible) {
        return format!("{command} <<'EOF'\n{file}EOF\n");
    }
    let escape = |character| match character {
        '\n' | '\r' | '\t' | '\\' => character.escape_default().to_string(),
        '%' => "%%".to_owned(),
        _ if character == '\'' || is_invisible(character) => {
            format!("\\{:03o}", u32::from(character))
        }
        _ => character.to_string(),
    };
    let format: String = file.chars().map(escape).collect();
    format!("printf '{format}' |\n  {command}\n")
}

#[cfg(test)]
#[cfg(all(feature = "parquet", feature = "xlsx"))]
mod tests {
    use std::collections::HashSet;

    use super::EXAMPLES;
    use crate::codes::codes;

    #[test]
    fn each_entry_is_for_a_code_or_is_part_of_another() {
        let mut seen = HashSet::new();
        for heading in EXAMPLES.lines().filter_map(|it| it.strip_prefix("== ")) {
            let name = heading.trim_end_matches(" in words");
            let is_part = EXAMPLES
                .lines()
                .any(|it| it.strip_prefix("< ") == Some(name));
            let is_code = codes().any(|code| code.as_str() == name);
            assert!(is_part || is_code, "nothing uses `{name}`");
            assert!(seen.insert(name), "`{name}` has two entries");
        }
    }
}
