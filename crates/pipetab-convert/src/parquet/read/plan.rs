//! Deciding the type of each column, before the first row is passed on.

use std::sync::Arc;

use parquet::basic::Type as Physical;
use parquet::file::metadata::ParquetMetaData;
use pipetab_core::plumbing::{Origin, quote};
use pipetab_core::{Code, Column, Diagnostic, Diagnostics, Schema, Type};

use super::durations;
use super::fault::Fault;
use super::kind::{Clock, Kind};
use super::runs::Stretches;
use super::shape::{Node, Shape};
use super::spell::spell;
use super::target::Target;
use crate::input::options::ImportOptions;
use crate::input::seekable::Seekable;
use crate::parquet::{codes, metadata};

/// How the leaves of a file become a table.
pub(super) struct Plan {
    pub(super) origin: Origin,
    pub(super) schema: Arc<Schema>,
    /// For each column.
    pub(super) columns: Vec<(Node, Target)>,
    /// For each leaf.
    pub(super) kinds: Vec<Kind>,
    pub(super) lossy: bool,
}

pub(super) fn plan(
    file: &Seekable,
    footer: &Arc<ParquetMetaData>,
    options: &ImportOptions,
    found: &mut Diagnostics,
) -> Result<Plan, Fault> {
    let planner = Planner {
        file,
        footer,
        options,
        kinds: kinds(footer, options)?,
    };
    let (mut nodes, mut columns) = (Vec::<Node>::new(), Vec::new());
    for field in footer
        .file_metadata()
        .schema_descr()
        .root_schema()
        .get_fields()
    {
        let name = field.name();
        let first_leaf = nodes.last().map_or(0, |node| node.leaves.end);
        let node = Node::column(field, first_leaf)
            .map_err(|fault| fault.within(format!("column {}", quote(name))))?;
        columns.push(Column::new(name, planner.own_type(name, &node, found)?));
        nodes.push(node);
    }
    let (mut origin, mut schema) = (Origin::Other, Schema::new(&options.name, columns));
    schema.check().map_err(Fault::Columns)?;
    if nodes.is_empty() && footer.file_metadata().num_rows() > 0 {
        return Err(Fault::Columns(
            "the file has rows but no columns".to_owned(),
        ));
    }

    let ignored = match key_value(footer, metadata::KEY).map(metadata::read) {
        None => None,
        Some(Err(reason)) => Some(reason),
        Some(Ok(noted)) => {
            let misfit = planner.misfit(&noted.1, &schema, &nodes)?;
            if misfit.is_none() {
                (origin, schema) = noted;
            }
            misfit
        }
    };
    if let Some(reason) = ignored {
        let message = format!("the schema that pipetab noted in this file is ignored: {reason}");
        found.push(Diagnostic::new(codes::IGNORED_METADATA, message));
    }

    let columns = nodes
        .into_iter()
        .zip(schema.columns())
        .map(|(node, column)| {
            let target = planner.target(&node, column.ty());
            (node, target)
        });
    Ok(Plan {
        origin,
        columns: columns.collect(),
        schema: Arc::new(schema),
        kinds: planner.kinds,
        lossy: options.lossy,
    })
}

fn key_value<'a>(footer: &'a ParquetMetaData, key: &str) -> Option<&'a str> {
    let mut pairs = footer.file_metadata().key_value_metadata()?.iter();
    pairs.find(|pair| pair.key == key)?.value.as_deref()
}

fn kinds(footer: &ParquetMetaData, options: &ImportOptions) -> Result<Vec<Kind>, Fault> {
    let leaves = footer.file_metadata().schema_descr().columns();
    let units =
        key_value(footer, durations::KEY).and_then(|text| durations::units(text, leaves.len()));
    let zone = options.local_zone();
    let kinds = leaves.iter().enumerate().map(|(at, leaf)| {
        Kind::of(
            leaf,
            zone.as_ref(),
            units.as_ref().and_then(|units| units[at]),
        )
        .map_err(|fault| fault.within(format!("column {}", quote(&leaf.path().string()))))
    });
    kinds.collect()
}

struct Planner<'a> {
    file: &'a Seekable,
    footer: &'a Arc<ParquetMetaData>,
    options: &'a ImportOptions,
    kinds: Vec<Kind>,
}

impl Planner<'_> {
    /// The type that the file itself gives a column.
    fn own_type(&self, name: &str, node: &Node, found: &mut Diagnostics) -> Result<Type, Fault> {
        let say = |code: Code, what: &str| {
            Diagnostic::new(code, format!("column {} {what}", quote(name)))
        };
        let kinds = &self.kinds[node.leaves.clone()];
        if kinds
            .iter()
            .any(|kind| matches!(kind, Kind::Timestamp(_, Clock::Unknown)))
        {
            let warning = say(
                codes::NO_ZONE,
                "has timestamps without a zone, so they are read as text",
            );
            found.push(
                warning.with_help("name their zone with `--assume-tz`, such as `--assume-tz UTC`"),
            );
        }
        let kind = &kinds[0];
        let is_leaf = matches!(node.shape, Shape::Leaf);
        let ty = match kind.ty() {
            ty if is_leaf => ty,
            ty => match node.element().and(ty.as_element()) {
                Some(element) => Type::Array(element),
                None => return Ok(Type::Json),
            },
        };
        let leaf = self
            .footer
            .file_metadata()
            .schema_descr()
            .column(node.leaves.start);
        let may_overflow =
            matches!(kind, Kind::Unsigned) && leaf.physical_type() == Physical::INT64;
        let may_be_null = node
            .element()
            .is_some_and(|item| self.options.lossy || item.defined > node.defined + 1);
        let is_doubtful = may_overflow || may_be_null || ty == Type::Json;
        let (ty, what) = match kind {
            _ if is_doubtful && !self.all_fit(node, &ty)? => match ty {
                Type::Integer => (
                    Type::String,
                    "has integers past 64 signed bits, so it is read as text",
                ),
                Type::Json => (
                    Type::String,
                    "has other values than JSON objects and arrays, so it is read as text",
                ),
                _ => (
                    Type::Json,
                    "has elements that an array cannot hold, such as null, so it is read as JSON",
                ),
            },
            Kind::Time { .. } => (ty, "has times of day, which are read as text"),
            Kind::Duration(_) | Kind::Interval => {
                (ty, "has durations, which are read as ISO 8601 text")
            }
            _ => return Ok(ty),
        };
        found.push(say(codes::RETYPED_COLUMN, what));
        Ok(ty)
    }

    /// Why the `noted` schema is not that of a file whose `own` schema this is.
    fn misfit(
        &self,
        noted: &Schema,
        own: &Schema,
        nodes: &[Node],
    ) -> Result<Option<String>, Fault> {
        let [own_names, noted_names] =
            [own, noted].map(|schema| schema.columns().iter().map(Column::name));
        if !own_names.eq(noted_names) {
            return Ok(Some("the file has other columns".to_owned()));
        }
        for ((column, node), own) in noted.columns().iter().zip(nodes).zip(own.columns()) {
            let fits = match (own.ty(), column.ty()) {
                (Type::String, narrower @ (Type::Enum(_) | Type::Uuid)) => {
                    self.all_fit(node, narrower)?
                }
                (own, noted) => own == noted,
            };
            if !fits {
                let (name, ty) = (quote(column.name()), quote(&column.ty().to_string()));
                return Ok(Some(format!("column {name} does not fit the type {ty}")));
            }
        }
        Ok(None)
    }

    fn target(&self, node: &Node, ty: &Type) -> Target {
        let is_plain = matches!(node.shape, Shape::Leaf) || matches!(ty, Type::Array(_));
        let kind = is_plain.then(|| &self.kinds[node.leaves.start]);
        Target::new(ty, kind)
    }

    /// Reads a column of one leaf, to see whether every value has the type `ty`.
    fn all_fit(&self, node: &Node, ty: &Type) -> Result<bool, Fault> {
        let (kind, target) = (&self.kinds[node.leaves.start], self.target(node, ty));
        let null_elements = node
            .element()
            .map_or(0..0, |item| node.defined + 1..item.defined);
        let mut stretches = Stretches::new(self.file, self.footer, node.leaves.clone());
        let mut text = String::new();
        while let Some(stretch) = stretches.next()? {
            let run = &stretch.runs[0];
            if (0..run.levels).any(|at| null_elements.contains(&run.definition(at))) {
                return Ok(false);
            }
            for raw in (0..).map_while(|at| run.value(at)) {
                text.clear();
                let fits = match spell(kind, raw, &mut text) {
                    Err(_) if text.is_empty() => !self.options.lossy || node.element().is_none(),
                    _ => target.admit(&mut text).is_ok(),
                };
                if !fits {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
