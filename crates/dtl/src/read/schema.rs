//! `schema = field-def *("," field-def)`

use std::collections::HashSet;
use std::ops::Range;

use pipetab_core::plumbing::lexer::{self, Token};
use pipetab_core::plumbing::{Line, quote};
use pipetab_core::{Column, Diagnostic, Diagnostics, Edit, Type, limits};

use super::{PADDING, unpadded};
use crate::{Applicability, codes};

const MOST_ENUM_VALUES: usize = 10;

/// The columns of a table, as far as they could be read.
pub(super) struct ParsedColumns {
    /// The columns. A field with an invalid type becomes a string, so that the others are still
    /// checked. The list is empty if even the number of fields is in doubt.
    pub(super) columns: Vec<Column>,
    pub(super) sound: bool,
}

/// Reads a schema that stands alone, such as `id:i,zip:s`.
pub fn parse_schema(text: &str) -> Result<Vec<Column>, Diagnostic> {
    let (line, mut found) = (Line::new(text, 1, 0), Diagnostics::new());
    let columns = read(&line, line.all(), &mut found).columns;
    let mut errors = found
        .into_iter()
        .filter(|one| one.severity() == crate::Severity::Error);
    errors.next().map_or(Ok(columns), Err)
}

/// Where each `name:type` of a table header stands.
pub(super) fn column_spans(header: &Line<'_>) -> Vec<Range<usize>> {
    let schema = lexer::split(header.text(), header.all(), Token::Pipe).nth(1);
    let all = schema
        .into_iter()
        .flat_map(|at| definitions(header.text(), at));
    all.map(|definition| definition.range).collect()
}

/// The edit that removes the padding from the enum values of field `at`.
pub(super) fn unpad_enum(header: &Line<'_>, at: usize) -> Option<Edit> {
    let schema = lexer::split(header.text(), header.all(), Token::Pipe).last()?;
    let ty = header.trim(definitions(header.text(), schema).nth(at)?.ty()?, &PADDING);
    let values = header[ty.clone()].strip_prefix("e(")?.strip_suffix(')')?;
    let values = Vec::from_iter(values.split(',').map(|value| value.trim_matches(PADDING)));
    Some(header.edit(ty, format!("e({})", values.join(","))))
}

/// Whether the text starts like a schema, and not like a row's cell with a colon in it.
pub(super) fn is_plausible(line: &str, range: Range<usize>) -> bool {
    let ty = definitions(line, range).next().and_then(|first| first.ty());
    ty.map(|ty| line[ty].trim())
        .is_some_and(|ty| scalar(ty).is_some() || ty.starts_with("e(") || ty.starts_with("a("))
}

pub(super) fn read(
    line: &Line<'_>,
    range: Range<usize>,
    diagnostics: &mut Diagnostics,
) -> ParsedColumns {
    let mut columns = Vec::new();
    let mut names = HashSet::new();
    let (mut sound, mut countable) = (true, true);
    for definition in definitions(line.text(), range) {
        if columns.len() == limits::COLUMNS {
            let message = "this table has more fields than the limit of 65,536 columns";
            let error = line.diagnostic(codes::TOO_MANY_COLUMNS, definition.range, message);
            diagnostics.push(error.with_help("split the table"));
            return ParsedColumns {
                columns: Vec::new(),
                sound: false,
            };
        }
        countable &= definition.closed && !definition.range.is_empty();
        let (name, ty) = read_field(line, &definition, &mut names, diagnostics);
        let ty = ty.unwrap_or_else(|error| {
            diagnostics.push(error);
            sound = false;
            Type::String
        });
        columns.push(Column::new(name, ty));
    }
    if !countable {
        columns.clear();
    }
    ParsedColumns { columns, sound }
}

/// `field-def = field-name ":" field-type`
struct FieldDefinition {
    range: Range<usize>,
    colon: Option<usize>,
    /// Whether the parentheses of its type are balanced.
    closed: bool,
}

impl FieldDefinition {
    fn ty(&self) -> Option<Range<usize>> {
        Some(self.colon? + 1..self.range.end)
    }
}

/// Splits a schema at its commas. Parentheses count only after a colon, so a name may hold them.
/// The type follows the last colon outside parentheses, so an enum value may hold colons.
fn definitions(line: &str, range: Range<usize>) -> impl Iterator<Item = FieldDefinition> {
    let mut tokens = lexer::tokens(line, range.clone());
    let mut next = Some(range.start);
    std::iter::from_fn(move || {
        let start = next.take()?;
        let (mut colon, mut depth) = (None, 0_usize);
        for (token, at) in tokens.by_ref() {
            match token {
                Token::Comma if depth == 0 => {
                    next = Some(at.end);
                    return Some(FieldDefinition {
                        range: start..at.start,
                        colon,
                        closed: true,
                    });
                }
                Token::Colon if depth == 0 => colon = Some(at.start),
                Token::Open if colon.is_some() => depth += 1,
                Token::Close => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        Some(FieldDefinition {
            range: start..range.end,
            colon,
            closed: depth == 0,
        })
    })
}

fn read_field<'a>(
    line: &Line<'a>,
    definition: &FieldDefinition,
    names: &mut HashSet<&'a str>,
    diagnostics: &mut Diagnostics,
) -> (&'a str, Result<Type, Diagnostic>) {
    let whole = definition.range.clone();
    let invalid = |message: String| {
        let error = line.diagnostic(codes::INVALID_FIELD, whole.clone(), message);
        Err(error.with_help("a field is `name:type`, such as `qty:i`"))
    };
    let Some(ty) = definition.ty() else {
        let name = line.text()[whole.clone()].trim();
        return match name {
            "" => (name, invalid("a field is missing here".to_owned())),
            _ => (name, invalid(format!("field {} has no type", quote(name)))),
        };
    };
    let at = unpadded(line, whole.start..ty.start - 1, "a field name", diagnostics);
    let name = &line.text()[at.clone()];
    if name.is_empty() {
        return (name, invalid("this field has no name".to_owned()));
    }
    if !names.insert(name) {
        let error = line.diagnostic(
            codes::DUPLICATE_FIELD,
            at,
            format!("duplicate field {}", quote(name)),
        );
        return (
            name,
            Err(error.with_help("give each field a name of its own")),
        );
    }
    let ty = unpadded(line, ty, "a type", diagnostics);
    (name, read_type(line, ty, diagnostics))
}

fn scalar(code: &str) -> Option<Type> {
    Some(match code {
        "s" => Type::String,
        "i" => Type::Integer,
        "f" => Type::Float,
        "b" => Type::Boolean,
        "D" => Type::Date,
        "T" => Type::Timestamp,
        "u" => Type::Uuid,
        "j" => Type::Json,
        _ => return None,
    })
}

/// The type code that `name` probably means, such as `i` for `int` or `D` for `d`.
fn meant_code(name: &str) -> Option<&'static str> {
    Some(match name.to_ascii_lowercase().as_str() {
        "s" | "str" | "string" | "text" => "s",
        "i" | "int" | "integer" => "i",
        "f" | "float" | "double" | "number" | "decimal" => "f",
        "b" | "bool" | "boolean" => "b",
        "d" | "date" => "D",
        "t" | "time" | "timestamp" | "datetime" => "T",
        "u" | "uuid" => "u",
        "j" | "json" => "j",
        _ => return None,
    })
}

/// `field-type = "s" / "i" / "f" / "b" / "D" / "T" / "u" / "j" / "a(" inner ")" / "e(" values ")"`
fn read_type(
    line: &Line<'_>,
    range: Range<usize>,
    diagnostics: &mut Diagnostics,
) -> Result<Type, Diagnostic> {
    let text = &line[range.clone()];
    if let Some(ty) = scalar(text) {
        return Ok(ty);
    }
    if text.starts_with("e(") {
        return read_enum(line, range, diagnostics).map(Type::Enum);
    }
    if let Some(inner) = text
        .strip_prefix("a(")
        .and_then(|rest| rest.strip_suffix(')'))
    {
        return scalar(inner)
            .and_then(|ty| ty.as_element())
            .map(Type::Array)
            .ok_or_else(|| {
                let message = format!("an array cannot hold type {}", quote(inner));
                let error =
                    line.diagnostic(codes::UNKNOWN_TYPE, range.start + 2..range.end - 1, message);
                error.with_help(
                    "elements are `s`, `i`, `f`, `b`, `D` or `T`; for anything else use `j`",
                )
            });
    }
    let error = line.diagnostic(
        codes::UNKNOWN_TYPE,
        range,
        format!("unknown type {}", quote(text)),
    );
    Err(match meant_code(text) {
        Some(code) => error
            .with_help(format!("did you mean `{code}`?"))
            .with_replacement(Applicability::Unsafe, code),
        None => error.with_help("the types are s, i, f, b, D, T, u, j, a(…) and e(…)"),
    })
}

/// `enum-values = value 0*9("," value)`
fn read_enum(
    line: &Line<'_>,
    range: Range<usize>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<String>, Diagnostic> {
    let invalid = |at: Range<usize>, message: &str, help: &str| {
        Err(line
            .diagnostic(codes::INVALID_ENUM, at, message)
            .with_help(help))
    };
    if !line[range.clone()].ends_with(')') {
        return invalid(
            range,
            "this enum does not end in `)`",
            "an enum is `e(one,two)`",
        );
    }
    let mut values = Vec::new();
    for at in lexer::split(line.text(), range.start + 2..range.end - 1, Token::Comma) {
        let value = &line[at.clone()];
        if values.len() == MOST_ENUM_VALUES {
            let surplus = at.start..range.end - 1;
            return invalid(
                surplus,
                "an enum has at most 10 values",
                "for more, use type `s`",
            );
        }
        if value.is_empty() {
            return invalid(
                at,
                "an enum value cannot be empty",
                "an empty cell is null in any enum",
            );
        }
        if value.contains(['(', ')']) {
            return invalid(
                at,
                "an enum value cannot hold parentheses",
                "rename it, or use type `s`",
            );
        }
        if values.iter().any(|earlier| earlier == value) {
            let message = format!("the enum lists {} twice", quote(value));
            let warning = line.diagnostic(codes::DUPLICATE_ENUM_VALUE, at, message);
            diagnostics.push(warning.with_help("remove one, or correct it"));
        } else if value.trim_matches(PADDING) != value {
            let message = format!(
                "the whitespace in {} is part of the enum value",
                quote(value)
            );
            let info = line.diagnostic(codes::PADDED_ENUM_VALUE, at, message);
            diagnostics.push(info.with_help("remove it, unless the cells have it too"));
        }
        values.push(value.to_owned());
    }
    Ok(values)
}
