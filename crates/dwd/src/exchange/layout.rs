//! Scenarios and expressions as the rows, columns and cells of a truth table.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use indexmap::IndexMap;
use pipetab_core::limits;
use pipetab_core::plumbing::plural;
use pipetab_feel::plumbing::{Literal, Test, quoted};

use super::rule_text::{InputPosition, RuleText};
use crate::codes;
use crate::file::id::{RecordKind, is_under};
use crate::file::record::LineNumber;
use crate::file::write::escape_label;
use crate::file::{Cell, CellId, Document, Truth};
use crate::rule::decision::{INPUT, OUTPUT};
use crate::rule::declare::Declarations;
use crate::rule::declared;
use crate::rule::declared::{HitPolicy, SheetColumn};
use crate::rule::label::Comparison;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Function {
    Input,
    Output,
}

impl Function {
    /// The id and the label of its row.
    fn row(self) -> (&'static str, &'static str) {
        match self {
            Self::Input => (INPUT, "Input Condition"),
            Self::Output => (OUTPUT, "Output Assertion"),
        }
    }
}

/// A condition or an assertion. One id may be both.
#[derive(Debug)]
pub(super) struct Statement {
    pub(super) position: InputPosition,
    pub(super) function: Function,
    pub(super) id: Option<String>,
    pub(super) label: String,
    /// Its cells, each with the position of its scenario.
    pub(super) cells: Vec<(usize, Truth, InputPosition)>,
}

/// Whether `text` is the id of a row under `category`.
pub(super) fn is_id_under(category: &str, text: &str) -> bool {
    is_under(text, category) && RecordKind::of(text) == RecordKind::Row
}

/// An id for each item: the one that is given, or else the lowest free id under `category`.
fn number<'a>(category: &str, given: impl Iterator<Item = Option<&'a str>> + Clone) -> Vec<String> {
    let ancestors = |id: &'a str| {
        id.match_indices('.')
            .map(move |(dot, _)| &id[..dot])
            .chain([id])
    };
    let taken: HashSet<_> = given
        .clone()
        .flatten()
        .flat_map(|id| ancestors(id).nth(1))
        .collect();
    let all = (1_usize..).map(|number| format!("{category}.{number}"));
    let mut free = all.filter(|id| !taken.contains(id.as_str()));
    given
        .filter_map(|id| id.map(str::to_owned).or_else(|| free.next()))
        .collect()
}

/// Adds `INDEX` for `count` columns and returns their numbers. Past the limit, it reports that
/// `what` needs too many.
pub(super) fn index(
    rule: &mut RuleText<'_>,
    position: InputPosition,
    count: usize,
    what: &str,
) -> Option<Vec<u32>> {
    if count > limits::DWD_COLUMNS {
        let message = format!("{what} need {count} columns, more than the limit of 1,048,576");
        let help = "split it into several rules";
        rule.report(position, codes::TOO_MANY_COLUMNS, message, help);
        return None;
    }
    let columns: Vec<_> = (1..=count as u32).collect();
    rule.index(position, &columns);
    Some(columns)
}

/// Adds the table. Each expression gets a block of consecutive columns, one for each scenario.
pub(super) fn table(
    rule: &mut RuleText<'_>,
    position: InputPosition,
    scenarios: &[(InputPosition, String)],
    statements: &[Statement],
) {
    let width = scenarios.len();
    let expressions = plural(statements.len(), "expression");
    let what = format!("{expressions} by {}", plural(width, "scenario"));
    let count = width.saturating_mul(statements.len());
    let Some(all) = index(rule, position, count, &what) else {
        return;
    };
    let block =
        |at: usize| -> Range<u32> { (at * width + 1) as u32..((at + 1) * width + 1) as u32 };

    // A heading such as `W1.3` is the id of a scenario without a label, which keeps that id.
    let names = scenarios.iter().map(|(_, name)| name.as_str());
    let given = names.map(|name| is_id_under("W1", name).then_some(name));
    let scenario_ids = number("W1", given);
    rule.listing(position, "W1", "COLUMNHEADER", all.iter().copied());
    for (at, ((position, name), id)) in scenarios.iter().zip(&scenario_ids).enumerate() {
        let columns = all[at..].iter().copied().step_by(width);
        rule.listing(*position, id, name, columns);
    }

    rule.listing(position, "W2", "Function", all.iter().copied());
    for function in [Function::Input, Function::Output] {
        let (id, label) = function.row();
        let columns = side(statements, function).flat_map(block);
        rule.listing(position, id, label, columns);
    }

    let ids = number(
        "W3",
        statements.iter().map(|statement| statement.id.as_deref()),
    );
    let mut uses: HashMap<_, Vec<_>> = HashMap::new();
    for (at, id) in ids.iter().enumerate() {
        uses.entry(id).or_default().push(at);
    }
    rule.listing(position, "W3", "Expression", all.iter().copied());
    for at in row_order(statements, &ids) {
        if let Some(uses) = uses.remove(&ids[at]) {
            let (statement, columns) = (&statements[at], uses.into_iter().flat_map(block));
            rule.listing(statement.position, &ids[at], &statement.label, columns);
        }
    }

    for (at, (statement, id)) in statements.iter().zip(&ids).enumerate() {
        let (function, _) = statement.function.row();
        for &(scenario, value, position) in &statement.cells {
            let cell = Cell {
                id: CellId(format!("T_{}_{function}_{id}", scenario_ids[scenario]).into()),
                value: value.into(),
                column: block(at).start + scenario as u32,
                line: LineNumber::default(),
            };
            rule.cell(position, &cell);
        }
    }
}

fn side(statements: &[Statement], function: Function) -> impl Iterator<Item = usize> {
    (0..statements.len()).filter(move |&at| statements[at].function == function)
}

/// The order of the rows: conditions, then assertions. An expression that is both has only one row,
/// so the assertions before it are moved ahead of it. Each side thus keeps its order.
fn row_order(statements: &[Statement], ids: &[String]) -> Vec<usize> {
    let mut outputs = side(statements, Function::Output).peekable();
    let asserted: HashMap<_, _> = side(statements, Function::Output)
        .map(|at| (&ids[at], at))
        .collect();
    let mut order = Vec::new();
    for at in side(statements, Function::Input) {
        if let Some(twin) = asserted.get(&ids[at]) {
            order.extend(std::iter::from_fn(|| {
                outputs.next_if(|output| output < twin)
            }));
        }
        order.push(at);
    }
    order.extend(outputs);
    order
}

/// A decision table that has a scenario in each row, as a sheet and DMN do.
#[derive(Debug)]
pub(super) struct Rows {
    pub(super) position: InputPosition,
    pub(super) policy: HitPolicy,
    pub(super) columns: Vec<SheetColumn>,
    pub(super) rows: Vec<SheetRow>,
}

#[derive(Debug)]
pub(super) struct SheetRow {
    pub(super) position: InputPosition,
    pub(super) name: String,
    /// The cells that are not blank or `-`, each with the position of its column.
    pub(super) cells: Vec<(usize, InputPosition, Content)>,
}

#[derive(Debug)]
pub(super) enum Content {
    Test(Test),
    Output(Literal<'static>),
    Note(String),
}

/// The distinct expressions. A key is whether it is an output, its column of the sheet, and its
/// label. The value is where it is first used, and the scenarios that use it.
type Expressions = IndexMap<(bool, usize, String), (InputPosition, Vec<u32>)>;

impl Rows {
    /// Adds the metadata and the table, and reads the rule. Each scenario has one column, and cells
    /// that say the same share one expression.
    pub(super) fn into_rule(
        self,
        declarations: Declarations<'_>,
        rule: &mut RuleText<'_>,
    ) -> Option<Document> {
        let top = self.position;
        let policy = declarations.policy.unwrap_or(self.policy);
        rule.entry(top, declared::HIT_POLICY, policy.as_str());
        for (at, column) in self.columns.iter().enumerate() {
            column
                .entries(at)
                .for_each(|(key, value)| rule.entry(top, &key, &value));
        }
        let mut expressions = Expressions::new();
        for (row, scenario) in self.rows.iter().zip(1..) {
            for (at, position, content) in &row.cells {
                let key = self.columns[*at].heading.key().unwrap_or_default();
                let (is_output, label) = match content {
                    Content::Test(test) => (false, Comparison::label(key, test)),
                    Content::Output(value) => {
                        let (key, value) = (quoted(key), value.to_json());
                        let json = format!(r#"{{"key":{key},"value":{value}}}"#);
                        (true, escape_label(&json))
                    }
                    Content::Note(note) => {
                        let key = declared::note_key(*at, &format!("W1.{scenario}"));
                        rule.entry(*position, &key, &declared::escape(note));
                        continue;
                    }
                };
                let uses = expressions.entry((is_output, *at, label));
                uses.or_insert((*position, Vec::new())).1.push(scenario);
            }
        }
        expressions.sort_by(|one, _, other, _| (one.0, one.1).cmp(&(other.0, other.1)));
        self.table(&expressions, rule)?;
        rule.read_declaring(declarations)
    }

    fn table(&self, expressions: &Expressions, rule: &mut RuleText<'_>) -> Option<()> {
        let top = self.position;
        let all = index(rule, top, self.rows.len(), "the rows")?;
        let all = || all.iter().copied();
        rule.listing(top, "W1", "COLUMNHEADER", all());
        for (row, scenario) in self.rows.iter().zip(all()) {
            let id = format!("W1.{scenario}");
            rule.listing(row.position, &id, &row.name, [scenario]);
        }
        let functions = [Function::Input, Function::Output].map(Function::row);
        rule.listing(top, "W2", "Function", all());
        for (id, label) in functions {
            rule.listing(top, id, label, all());
        }
        rule.listing(top, "W3", "Expression", all());
        for (((.., label), (position, scenarios)), number) in expressions.iter().zip(1..) {
            let id = format!("W3.{number}");
            rule.listing(*position, &id, label, scenarios.iter().copied());
        }
        for (((is_output, ..), (position, scenarios)), number) in expressions.iter().zip(1..) {
            let (function, _) = functions[usize::from(*is_output)];
            for &column in scenarios {
                let cell = Cell {
                    id: CellId(format!("T_W1.{column}_{function}_W3.{number}").into()),
                    value: Truth::True.into(),
                    column,
                    line: LineNumber::default(),
                };
                rule.cell(*position, &cell);
            }
        }
        Some(())
    }
}
