//! Recognising the code fences and prose that come with a file pasted from a chat or from Markdown.

use std::mem;
use std::ops::Range;

use super::Line;
use crate::diagnostic::{Applicability, Code, Diagnostic, Edit, Fix};

/// Whether a line opens or closes a Markdown code block: three backticks or tildes, or more, and
/// perhaps the name of a language.
pub fn is_fence(line: &str) -> bool {
    let line = line.trim();
    let is_marked = line.starts_with("```") || line.starts_with("~~~");
    is_marked && !language(line).contains(['`', '~', '|'])
}

fn language(fence: &str) -> &str {
    fence.trim().trim_start_matches(['`', '~'])
}

/// Whether a line has no pipe outside backticks. A sentence about pipes is thus still prose.
pub fn is_prose(line: &str) -> bool {
    let is_balanced = line.matches('`').count().is_multiple_of(2);
    let mut outside_code = line.split('`').step_by(if is_balanced { 2 } else { 1 });
    !outside_code.any(|part| part.contains('|'))
}

/// Whether these are the cells of the line that Markdown draws under a table's headings.
pub fn is_separator_row<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    cells.all(|cell| {
        let dashes = cell.trim().trim_matches(':');
        cell.trim().len() >= 3 && !dashes.is_empty() && dashes.bytes().all(|byte| byte == b'-')
    })
}

/// Whether `text` is how other formats say that a value is missing.
pub fn means_null(text: &str) -> bool {
    let words = ["null", "nil", "none", "n/a", r"\N"];
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Finds the file among the code fences of a text.
///
/// The fences cut the text into sections, and the format says which of them show
/// [signs](Self::sign) of being the file. If one stands out, the fixes remove all the others,
/// whatever they hold. If none does, there is no fix, since a guess could drop rows or make rows
/// of prose.
#[derive(Debug)]
pub struct Fences {
    code: Code,
    /// The bytes of the text so far.
    text: Option<Range<u64>>,
    current: Section,
    /// The likeliest of the sections that have ended.
    file: Section,
    /// Whether another section is as likely.
    has_rival: bool,
    first_fence: Option<Fence>,
    has_data: bool,
    prose: Option<Prose>,
}

#[derive(Debug, Default)]
struct Section {
    before: Option<Fence>,
    after: Option<Fence>,
    is_code_block: bool,
    evidence: Evidence,
}

/// How much speaks for a section being the file.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    #[default]
    None,
    /// A line that could as well belong to a Markdown table about the file.
    Weak,
    Strong,
}

#[derive(Debug, Clone)]
struct Fence {
    span: Range<u64>,
    diagnostic: Diagnostic,
}

/// Consecutive lines that are no data.
#[derive(Debug)]
struct Prose {
    span: Range<u64>,
    diagnostic: Option<Diagnostic>,
    is_removable: bool,
}

fn with_removal(diagnostic: Diagnostic, span: Range<u64>) -> Diagnostic {
    diagnostic.with_fix(Fix::new(Applicability::Unsafe, [Edit::new(span, "")]))
}

impl Fences {
    /// Starts tracking a file. `code` is the format's diagnostic code for a fence.
    pub fn new(code: Code) -> Self {
        Self {
            code,
            text: None,
            current: Section::default(),
            file: Section::default(),
            has_rival: false,
            first_fence: None,
            has_data: false,
            prose: None,
        }
    }

    /// Records that the text goes on with these bytes.
    pub fn cover(&mut self, span: Range<u64>) {
        self.text.get_or_insert(span.clone()).end = span.end;
    }

    /// Whether there has been no data.
    pub fn is_at_start(&self) -> bool {
        !self.has_data
    }

    /// Whether a fence has been opened and not yet closed.
    pub fn is_open(&self) -> bool {
        self.current.is_code_block
    }

    /// Whether another [sign](Self::sign) would change nothing, until the next fence.
    pub fn is_certain(&self) -> bool {
        self.current.evidence == Evidence::Strong
    }

    /// Whether a fence has ended the file, and there has been no sign of more since.
    pub fn is_closed(&self) -> bool {
        self.current.evidence < self.file.evidence
    }

    /// Whether the file had a code block of its own, and that has ended.
    pub fn is_past_block(&self) -> bool {
        self.is_closed() && self.file.is_code_block
    }

    /// Records a line that [is a fence](is_fence). Returns the diagnostic for any prose between it
    /// and the data before it.
    pub fn fence(&mut self, line: &Line<'_>) -> Option<Diagnostic> {
        let message = "a Markdown code fence is not part of the file";
        let fence = Fence {
            span: line.span(),
            diagnostic: line.diagnostic(self.code, line.all(), message),
        };
        self.first_fence.get_or_insert_with(|| fence.clone());
        let is_in_file = self.current.evidence > Evidence::None;
        let prose = self.end_prose().filter(|_| is_in_file);
        let language = language(line.text()).trim();
        let format = self.code.as_str().split('/').next().unwrap_or_default();
        let next = Section {
            before: Some(fence.clone()),
            is_code_block: !self.current.is_code_block || !language.is_empty(),
            ..Section::default()
        };
        self.current.after = Some(fence);
        self.start_section(next);
        if language.eq_ignore_ascii_case(format) {
            self.sign(true);
        }
        prose
    }

    /// Records a line that only the format would have, such as a header. It is not `exact` if it
    /// has the padding or the outer pipes of a Markdown table.
    pub fn sign(&mut self, exact: bool) {
        let evidence = if exact || self.current.is_code_block {
            Evidence::Strong
        } else {
            Evidence::Weak
        };
        self.current.evidence = self.current.evidence.max(evidence);
    }

    /// Records a line that is no data. `diagnostic` is reported unless the line proves to be outside
    /// the file's fence. Its fix removes such lines, if all of them are `removable`.
    pub fn prose(&mut self, line: &Line<'_>, diagnostic: Option<Diagnostic>, removable: bool) {
        let prose = self.prose.get_or_insert(Prose {
            span: line.span(),
            diagnostic: None,
            is_removable: true,
        });
        prose.span.end = line.span().end;
        prose.diagnostic = prose.diagnostic.take().or(diagnostic);
        prose.is_removable &= removable;
    }

    /// Records a blank line, which is removed together with any prose before it.
    pub fn blank(&mut self, line: &Line<'_>) {
        if let Some(prose) = &mut self.prose {
            prose.span.end = line.span().end;
        }
    }

    /// Records a line that is read as data, and returns the diagnostic for any prose just before it.
    pub fn data(&mut self) -> Option<Diagnostic> {
        // With no opening fence, the one after the file may be a stray among its rows.
        self.has_rival |= self.is_closed() && !self.file.is_code_block;
        self.has_data = true;
        self.end_prose()
    }

    /// Ends the text. With `may_be_cut`, a fence that was never closed suggests that the file was
    /// cut short, so it gets no fix.
    pub fn finish(&mut self, may_be_cut: bool) -> Vec<Diagnostic> {
        let is_outside = self.is_closed();
        let mut found = Vec::from_iter(self.end_prose().filter(|_| !is_outside));
        self.start_section(Section::default());
        let (Some(first), Some(text)) = (self.first_fence.take(), self.text.take()) else {
            return found;
        };
        if self.has_rival || self.file.evidence == Evidence::None {
            let help =
                "it is not clear which part of the text is the file; remove the rest by hand";
            found.push(first.diagnostic.with_help(help));
            return found;
        }
        let help = "keep only what stands between the file's fences";
        let file = mem::take(&mut self.file);
        if let Some(Fence { span, diagnostic }) = file.before {
            found.push(if may_be_cut && file.after.is_none() {
                diagnostic.with_help(
                    "it is never closed, so the text may be cut short; if it is whole, remove the fence",
                )
            } else {
                with_removal(diagnostic.with_help(help), text.start..span.end)
            });
        }
        if let Some(Fence { span, diagnostic }) = file.after {
            found.push(with_removal(
                diagnostic.with_help(help),
                span.start..text.end,
            ));
        }
        found
    }

    fn start_section(&mut self, next: Section) {
        let ended = mem::replace(&mut self.current, next);
        if ended.evidence > self.file.evidence {
            (self.file, self.has_rival) = (ended, false);
        } else if ended.evidence == self.file.evidence {
            self.has_rival = true;
        }
    }

    fn end_prose(&mut self) -> Option<Diagnostic> {
        let prose = self.prose.take()?;
        if !prose.is_removable {
            return prose.diagnostic;
        }
        Some(with_removal(prose.diagnostic?, prose.span))
    }
}
