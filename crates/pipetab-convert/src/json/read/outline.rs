//! Recognizes which shape a JSON file has, and finds the rows of each table.

use std::collections::HashSet;

use pipetab_core::plumbing::number::Decimal;
use pipetab_core::plumbing::{Origin, Position, json, option, plural, quote};
use pipetab_core::{Column, Diagnostic, Diagnostics, Schema, Type, message};

use super::block::RowLayout;
use super::error::PassError;
use super::member::{self, Member, MemberContent, find};
use super::scanner::{JsonScanner, ROW_DEPTH};
use super::{codes, raw};

/// The keys under which web services usually put their rows. An empty array under any other key is
/// taken to be a cell.
const WRAPPED: [&str; 5] = ["data", "items", "records", "results", "rows"];

/// The keys of the layout that pandas calls `split`.
const SPLIT: [&str; 3] = ["columns", "index", "data"];

const DTL_HEADER: [&str; 3] = ["version", "domain", "profile"];

#[derive(Debug, Default)]
pub(super) struct JsonOutline {
    pub(super) origin: Origin,
    /// Whether another program wrote the file. Its strings may then hold arrays and JSON.
    pub(super) foreign: bool,
    /// In file order.
    pub(super) tables: Vec<TableRegion>,
    /// Where the text starts, if it is a single object that is read as one row.
    pub(super) lone_object: Option<Position>,
}

/// The rows of one table.
#[derive(Debug)]
pub(super) struct TableRegion {
    pub(super) name: String,
    pub(super) layout: RowLayout,
    pub(super) start: Position,
    pub(super) declared: Option<Declared>,
    /// The names of the columns, if the keys of the rows are their positions.
    pub(super) names: Option<Vec<String>>,
    /// Whether the rows were rewritten from another shape. Only line numbers then match the file.
    pub(super) is_rewritten: bool,
}

impl TableRegion {
    fn new(name: String, layout: RowLayout, start: Position) -> Self {
        Self {
            name,
            layout,
            start,
            declared: None,
            names: None,
            is_rewritten: false,
        }
    }
}

impl JsonOutline {
    /// The outline of a text with one table.
    pub(super) fn single(name: &str, layout: RowLayout, start: Position) -> Self {
        Self {
            tables: vec![TableRegion::new(name.to_owned(), layout, start)],
            ..Self::default()
        }
    }

    /// Finds the tables in the text. `name` is given to a table that has no name of its own.
    pub(super) fn read(
        scanner: &mut JsonScanner,
        lines: bool,
        name: &str,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, PassError> {
        let (first, start) = (scanner.peek()?, scanner.position());
        let layout = match first {
            Some(b'[') => RowLayout::Root,
            Some(b'{') if !lines => match Self::of_object(scanner, diagnostics)? {
                Some(outline) => return Ok(outline),
                None => {
                    return Ok(Self {
                        lone_object: scanner.peek()?.is_none().then_some(start),
                        ..Self::single(name, RowLayout::Lines, start)
                    });
                }
            },
            None if !lines => {
                let error = Diagnostic::new(codes::SYNTAX, "the file is empty");
                let error = error.with_help("a table with no rows is `[]`");
                return Err(PassError::refused(error, start));
            }
            _ => RowLayout::Lines,
        };
        Ok(Self::single(name, layout, start))
    }

    /// Reads the next object as a document of tables. Returns `None` if it is a row instead.
    fn of_object(
        scanner: &mut JsonScanner,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Self>, PassError> {
        let mut descriptions = Vec::new();
        let mut members = member::members(scanner, |scanner, name| match name.as_str() {
            "tables" => skim_tables(scanner, name, &mut descriptions),
            _ => Member::skim(scanner, name),
        })?;
        let is_split = members
            .iter()
            .all(|it| SPLIT.contains(&it.name.as_str()) && it.content != MemberContent::Rows)
            && find(&members, "columns").is_some_and(|names| !names.is_table());
        if scanner.peek()?.is_some() || is_split {
            return Ok(None);
        }
        let holds_rows = |member: &Member| match member.content {
            MemberContent::EmptyArray => WRAPPED.contains(&member.name.as_str()),
            content => content == MemberContent::Rows,
        };
        let has_rows = members.iter().any(holds_rows);
        let format = find(&members, "format").and_then(Member::string);
        let format = format.filter(|format| matches!(format.as_str(), "dtl" | "tdat"));
        let header = dtl_header(&members);
        let has_schemas = match find(&members, "tables") {
            _ if !descriptions.is_empty() => true,
            Some(tables) if tables.content == MemberContent::EmptyArray => {
                format.is_some() || header.is_some()
            }
            Some(tables) if format.is_some() && tables.is_table() => {
                return Err(incomplete(tables.at));
            }
            _ => false,
        };
        let header = header.filter(|(_, names)| has_schemas || names == &["_header"]);
        if !(has_schemas || has_rows || header.is_some() || members.iter().all(Member::is_table)) {
            return Ok(None);
        }
        check_keys(&members)?;

        let (mut origin, used) = header.unwrap_or_default();
        members.retain(|member| !used.contains(&member.name.as_str()));
        let mut tables = Vec::new();
        if has_schemas {
            if format.as_deref() == Some("tdat") {
                origin = Origin::Tdat;
            }
            let is_format = |member: &Member| member.name == "format" && format.is_some();
            members.retain(|member| member.name != "tables" && !is_format(member));
        } else {
            members = match Description::new(members, None) {
                Ok(description) => {
                    descriptions.push(description);
                    Vec::new()
                }
                Err(members) => members,
            };
            let plain = members.extract_if(.., |member| member.is_table());
            tables.extend(
                plain.map(|member| TableRegion::new(member.name, RowLayout::Member, member.at)),
            );
        }
        let mut names = HashSet::new();
        for mut description in descriptions {
            if !names.insert(description.name.clone()) {
                return Err(duplicate_table(&description.name, description.rows));
            }
            let declared = Some(description.declare(&origin)?);
            members.append(&mut description.surplus);
            tables.push(TableRegion {
                declared,
                ..TableRegion::new(description.name, RowLayout::Member, description.rows)
            });
        }
        report_skipped(&members, diagnostics);
        Ok(Some(Self {
            origin,
            foreign: format.is_none(),
            tables,
            lone_object: None,
        }))
    }
}

/// The fields of a DTL header, with the names of the members that hold them.
fn dtl_header(members: &[Member]) -> Option<(Origin, Vec<&'static str>)> {
    let origin = |[version, domain, profile]: [Option<String>; 3]| {
        Some(Origin::Dtl {
            version: version?,
            domain: domain?,
            profile: profile?,
        })
    };
    let nested = ["_header", "header"].into_iter().find_map(|name| {
        let text = find(members, name)?.text.as_ref()?;
        let header: serde_json::Map<_, _> = serde_json::from_str(text).ok()?;
        let fields = DTL_HEADER.map(|field| header.get(field)?.as_str().map(str::to_owned));
        let origin = origin(fields).filter(|_| header.len() == DTL_HEADER.len())?;
        Some((origin, vec![name]))
    });
    nested.or_else(|| {
        let fields = DTL_HEADER.map(|field| find(members, field)?.string());
        Some((origin(fields)?, DTL_HEADER.to_vec()))
    })
}

fn check_keys(members: &[Member]) -> Result<(), PassError> {
    let mut seen = HashSet::new();
    match members.iter().find(|member| !seen.insert(&member.name)) {
        Some(twin) if twin.is_table() => Err(duplicate_table(&twin.name, twin.at)),
        Some(twin) => Err(PassError::refused(raw::duplicate_key(&twin.name), twin.at)),
        None => Ok(()),
    }
}

fn duplicate_table(name: &str, at: Position) -> PassError {
    let message = format!("duplicate table {}", quote(name));
    let error = Diagnostic::new(codes::DUPLICATE_TABLE, message);
    PassError::refused(error.with_help("join their rows, or rename one"), at)
}

fn report_skipped(members: &[Member], diagnostics: &mut Diagnostics) {
    const NAMED: usize = 10;
    let Some(first) = members.first() else {
        return;
    };
    let named = members.iter().take(NAMED);
    let mut names: Vec<_> = named.map(|member| quote(&member.name)).collect();
    names.extend((members.len() > NAMED).then(|| "…".to_owned()));
    let (count, names) = (plural(members.len(), "member"), names.join(", "));
    let message = format!("left out {count} that no table holds: {names}");
    let warning = Diagnostic::new(codes::SKIPPED_MEMBER, message).at(first.at.place());
    diagnostics.push(warning.with_help(message![
        "pick the rows with ",
        option("rows_at").with_placeholder("/PATH"),
        "; to keep the whole object as one row, give ",
        option("from").with_value("ndjson")
    ]));
}

const MEMBERS: [&str; 4] = ["table", "schema", "rows", "count"];

/// A table's object, with its schema still unparsed, since the member that names the format may
/// come later.
#[derive(Debug)]
struct Description {
    name: String,
    rows: Position,
    schema: (String, Position),
    count: Option<(String, Position)>,
    /// Members that mean nothing here, or that stand twice.
    surplus: Vec<Member>,
}

/// What a description says of its rows.
#[derive(Debug)]
pub(super) struct Declared {
    pub(super) schema: Schema,
    pub(super) count: Option<(u64, Position)>,
}

impl Description {
    /// Makes a description, or returns the members if they do not describe a table. `name`, if
    /// given, replaces the member `table`.
    fn new(members: Vec<Member>, name: Option<String>) -> Result<Self, Vec<Member>> {
        let spelled = |name| {
            let member = find(&members, name)?;
            Some((member.text.clone()?, member.at))
        };
        let name = name.or_else(|| find(&members, "table")?.string());
        let schema = spelled("schema").filter(|(text, _)| text.starts_with(['[', '{']));
        let rows = find(&members, "rows").filter(|rows| rows.is_table());
        let (Some(name), Some(schema), Some(rows)) = (name, schema, rows) else {
            return Err(members);
        };
        let (rows, count) = (rows.at, spelled("count"));
        let mut unseen = MEMBERS.to_vec();
        let mut surplus = members;
        surplus.retain(|member| {
            let known = unseen.iter().position(|&name| name == member.name);
            known.map(|at| unseen.swap_remove(at)).is_none()
        });
        surplus.shrink_to_fit();
        Ok(Self {
            name,
            rows,
            schema,
            count,
            surplus,
        })
    }

    fn declare(&self, origin: &Origin) -> Result<Declared, PassError> {
        let mut twins = self.surplus.iter();
        if let Some(twin) = twins.find(|member| MEMBERS.contains(&member.name.as_str())) {
            return Err(PassError::refused(raw::duplicate_key(&twin.name), twin.at));
        }
        let (text, at) = &self.schema;
        let columns = columns(text, origin).map_err(|error| PassError::refused(error, *at))?;
        let schema = Schema::new(&self.name, columns);
        let invalid =
            |message, at| PassError::refused(Diagnostic::new(codes::INVALID_SCHEMA, message), at);
        schema.check().map_err(|message| invalid(message, *at))?;
        let count = self.count.as_ref().map(|(text, at)| {
            let count = Decimal::parse(text).and_then(|count| count.to_i64().ok()?.try_into().ok());
            let message = || format!("`count` is {}, not a number of rows", quote(text));
            count
                .map(|count| (count, *at))
                .ok_or_else(|| invalid(message(), *at))
        });
        Ok(Declared {
            schema,
            count: count.transpose()?,
        })
    }
}

/// Consumes the value of `tables`, an array or an object. If its first item describes a table,
/// all must; otherwise it is data like any other, and `found` stays empty.
fn skim_tables(
    scanner: &mut JsonScanner,
    name: String,
    found: &mut Vec<Description>,
) -> Result<Member, PassError> {
    let (close, at) = match scanner.peek()? {
        Some(b'[') => (b']', scanner.position()),
        Some(b'{') => (b'}', scanner.position()),
        _ => return Member::skim(scanner, name),
    };
    scanner.consume(1);
    let content = match (close, scanner.peek()?) {
        (b']', Some(b'{')) => MemberContent::Rows,
        (b']', Some(b']')) => MemberContent::EmptyArray,
        _ => MemberContent::Other,
    };
    let mut is_data = false;
    scanner.each_item(close, |scanner| {
        let name = (close == b'}').then(|| member::key(scanner)).transpose()?;
        let (first, at) = (scanner.peek()?, scanner.position());
        let description = if is_data || first != Some(b'{') {
            scanner.skip_value(ROW_DEPTH)?;
            None
        } else {
            Description::new(member::members(scanner, Member::skim)?, name).ok()
        };
        match description {
            Some(description) => found.push(description),
            None if found.is_empty() => is_data = true,
            None => return Err(incomplete(at)),
        }
        Ok(())
    })?;
    Ok(Member {
        name,
        at,
        content,
        text: None,
    })
}

fn incomplete(at: Position) -> PassError {
    let message = "a table here lacks its name, its schema or its rows";
    let help = "give each a string `table`, an array `schema` and an array of objects `rows`";
    PassError::refused(
        Diagnostic::new(codes::INVALID_SCHEMA, message).with_help(help),
        at,
    )
}

/// `[{"name":"id","type":"i"}]`, or `{"id":"i"}`.
fn columns(schema: &str, origin: &Origin) -> Result<Vec<Column>, Diagnostic> {
    let mut columns = Vec::new();
    let mut pairs = Vec::new();
    let complete = if schema.starts_with('{') {
        raw::each_member(schema, |name, ty, _| {
            pairs.push((name, ty));
            Ok(())
        })
    } else {
        json::elements(schema)
            .into_iter()
            .flatten()
            .try_for_each(|column| {
                let (mut name, mut ty, mut seen) = ("", "", HashSet::new());
                raw::each_member(column, |key, value, _| {
                    let key = json::string(key).unwrap_or_default();
                    match &*key {
                        "name" => name = value,
                        "type" => ty = value,
                        _ => {}
                    }
                    seen.insert(key).then_some(()).ok_or(PassError::Malformed)
                })?;
                pairs.push((name, ty));
                Ok(())
            })
    };
    let unclear = |number: usize| {
        let message = format!("column {number} of this schema needs one name and one type");
        let help = r#"a column is written `{"name":"stock","type":"i"}`"#;
        Diagnostic::new(codes::INVALID_SCHEMA, message).with_help(help)
    };
    for (name, ty) in pairs {
        let both = json::string(name).zip(json::string(ty));
        let (name, ty) = both.ok_or_else(|| unclear(columns.len() + 1))?;
        let ty = read_type(&ty, origin).map_err(|help| {
            let message = format!(
                "column {} has the invalid type {}",
                quote(&name),
                quote(&ty)
            );
            Diagnostic::new(codes::INVALID_SCHEMA, message).with_help(help)
        })?;
        columns.push(Column::new(name, ty));
    }
    complete.map_err(|_| unclear(columns.len() + 1))?;
    Ok(columns)
}

/// Parses a type in the notation of its format. The error is help for the user.
fn read_type(code: &str, origin: &Origin) -> Result<Type, String> {
    match (origin, code) {
        (Origin::Tdat, "t") => return Ok(Type::Timestamp),
        (Origin::Tdat, "s" | "i" | "f" | "b") => {}
        (Origin::Tdat, _) => return Err("TDAT has `s`, `i`, `f`, `b` and `t`".to_owned()),
        _ => {}
    }
    match dtl::plumbing::parse_schema(&format!("x:{code}")).as_deref() {
        Ok([column]) if column.name() == "x" => Ok(column.ty().clone()),
        Ok(_) => Err("give one type, such as `i`".to_owned()),
        Err(error) => Err(error.help().unwrap_or(error.message()).to_owned()),
    }
}
