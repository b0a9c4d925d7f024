//! A table of `K` and `V` rows: dimensions, their keys, and the values at them.

use std::collections::HashMap;
use std::io::{self, Read};

use pipetab_core::plumbing::{Place, quote};
use pipetab_core::{Diagnostic, Diagnostics};

use super::label::{sentence, single_spaced};
use super::{listed, suggest};
use crate::codes;
use crate::file::id::is_or_under;
use crate::file::record::LineNumber;
use crate::file::{Document, Record, Row, RowId, RowKind, document};

/// The dimensions and values of a lookup table, each in file order. The table may be in array form
/// or coordinates form.
///
/// A value belongs to the keys that its id names, whatever its columns.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LookupTable<'a> {
    dimensions: Vec<Dimension<'a>>,
    /// The keys by id, each with the position of its dimension.
    keys: HashMap<&'a str, (usize, Key<'a>)>,
    entries: Vec<LookupEntry<'a>>,
}

/// A category of keys, such as `K2`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Dimension<'a> {
    heading: Key<'a>,
    keys: Vec<Key<'a>>,
}

/// A row under a [`Dimension`], such as `K2.1` or its subdivision `K2.1.3`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key<'a> {
    id: &'a str,
    label: &'a str,
}

/// A `V_K…` or `T_K…` row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LookupEntry<'a> {
    row: &'a Row,
    /// Its keys, each with the position of its dimension, in ascending order.
    keys: Vec<(usize, Key<'a>)>,
}

impl<'a> Dimension<'a> {
    /// Its id, such as `K2`.
    pub fn id(&self) -> &'a str {
        self.heading.id
    }

    /// Its label as written. If the file has rows only for its keys, this is its id.
    pub fn label(&self) -> &'a str {
        self.heading.label
    }

    /// Its keys, subdivisions included.
    pub fn keys(&self) -> &[Key<'a>] {
        &self.keys
    }
}

impl<'a> Key<'a> {
    /// Its id, such as `K2.1`.
    pub fn id(&self) -> &'a str {
        self.id
    }

    /// Its label as written.
    pub fn label(&self) -> &'a str {
        self.label
    }

    /// Whether one of the two is the other, or a subdivision of it.
    fn overlaps(self, other: Self) -> bool {
        is_or_under(self.id, other.id) || is_or_under(other.id, self.id)
    }
}

impl<'a> LookupEntry<'a> {
    /// Its id as written, such as `V_K1.1_K2.3`.
    pub fn id(&self) -> &'a str {
        self.row.id().as_str()
    }

    /// Its label, which is what a lookup finds.
    pub fn value(&self) -> &'a str {
        self.row.label()
    }

    /// Its key in the dimension at this position, counting from 0, if its id names one.
    pub fn key(&self, dimension: usize) -> Option<Key<'a>> {
        let at = self.keys.binary_search_by_key(&dimension, |(at, _)| *at);
        Some(self.keys[at.ok()?].1)
    }

    /// Its keys, each with the position of its dimension.
    pub fn keys(&self) -> impl Iterator<Item = (usize, Key<'a>)> + '_ {
        self.keys.iter().copied()
    }

    /// Whether the value matches `wanted`, which holds a key for some of the dimensions.
    fn fits(&self, wanted: &HashMap<usize, Key<'_>>) -> bool {
        let fits = |(position, key)| {
            wanted
                .get(&position)
                .is_none_or(|given| given.overlaps(key))
        };
        self.keys().all(fits)
    }

    fn new(row: &'a Row, keys: &HashMap<&str, (usize, Key<'a>)>) -> Result<Self, Diagnostic> {
        let named = row.id().keys().filter_map(|id| keys.get(id));
        let mut keys: Vec<_> = named.copied().collect();
        // If the id names both a key and its subdivision, only the subdivision is kept.
        keys.sort_by_key(|(dimension, key)| (*dimension, std::cmp::Reverse(key.id.len())));
        keys.dedup_by(|later, first| later.0 == first.0 && later.1.overlaps(first.1));
        let Some(pair) = keys.windows(2).find(|pair| pair[0].0 == pair[1].0) else {
            return Ok(Self { row, keys });
        };
        let [id, one, other] = [row.id().as_str(), pair[0].1.id, pair[1].1.id].map(quote);
        let message = format!("{id} names two keys of one dimension, {one} and {other}");
        Err(Diagnostic::new(codes::MISPLACED_VALUE, message)
            .at(Place::point(row.line(), 1))
            .with_help("give each of them a value row of its own"))
    }
}

impl Document {
    /// The file as a lookup table.
    ///
    /// # Errors
    ///
    /// Fails if the file has no `K` rows, or a value's id names two keys of one dimension.
    pub fn lookup_table(&self) -> Result<LookupTable<'_>, Diagnostics> {
        let rows = self.truth_table().map_or(&[][..], |table| table.rows());
        let of_kind = |kind| rows.iter().filter(move |row| row.id().kind() == kind);
        let mut dimensions = Vec::new();
        let (mut positions, mut keys) = (HashMap::new(), HashMap::new());
        for row in of_kind(RowKind::Key) {
            let (id, label) = (row.id().as_str(), row.label());
            let category = id.split_once('.').map_or(id, |(category, _)| category);
            let position = *positions.entry(category).or_insert_with(|| {
                let heading = Key {
                    id: category,
                    label: category,
                };
                dimensions.push(Dimension {
                    heading,
                    keys: Vec::new(),
                });
                dimensions.len() - 1
            });
            if id == category {
                dimensions[position].heading.label = label;
            } else {
                dimensions[position].keys.push(Key { id, label });
                keys.insert(id, (position, Key { id, label }));
            }
        }
        if dimensions.is_empty() {
            let message = "this file has no keys, so there is nothing to look up";
            let help = "keys are `K1.1`, `K1.2`…; for a table of `W` rows, use `pipetab dwd eval`";
            return Err(self.refusal(Diagnostic::new(codes::NO_KEYS, message).with_help(help)));
        }
        let mut found = Diagnostics::new();
        let mut entries = Vec::new();
        for row in of_kind(RowKind::Value) {
            match LookupEntry::new(row, &keys) {
                Ok(entry) => entries.push(entry),
                Err(error) => found.push(error),
            }
        }
        if found.has_errors() {
            return Err(found);
        }
        Ok(LookupTable {
            dimensions,
            keys,
            entries,
        })
    }
}

impl<'a> LookupTable<'a> {
    /// The dimensions.
    pub fn dimensions(&self) -> &[Dimension<'a>] {
        &self.dimensions
    }

    /// All values.
    pub fn entries(&self) -> &[LookupEntry<'a>] {
        &self.entries
    }
}

/// Why the names given to [`LookupTable::lookup`] select no keys.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "each variant's message shows what its fields are"
)]
pub enum LookupError {
    /// No dimension has this id or label.
    #[error("there is no dimension {}", quote(.name))]
    #[non_exhaustive]
    UnknownDimension { name: String, help: String },
    /// The dimension has no key with this id or label, and so no value for it.
    #[error("{} has no key {}", quote(.dimension), quote(.name))]
    #[non_exhaustive]
    UnknownKey {
        dimension: String,
        name: String,
        help: String,
    },
    /// Several dimensions, or several keys of one, have this label.
    #[error("several rows are labelled {}", quote(.name))]
    #[non_exhaustive]
    Ambiguous { name: String, help: String },
    /// One dimension was given two different keys.
    #[error("{} is given two keys", quote(.dimension))]
    #[non_exhaustive]
    RepeatedDimension { dimension: String },
}

impl LookupError {
    /// What to do about it, such as the nearest label.
    pub fn help(&self) -> &str {
        match self {
            Self::UnknownDimension { help, .. }
            | Self::UnknownKey { help, .. }
            | Self::Ambiguous { help, .. } => help,
            Self::RepeatedDimension { .. } => "give one key, or none to get the values of all",
        }
    }
}

impl<'a> LookupTable<'a> {
    /// Finds the values for some pairs of a dimension and a key. Name each by its label or its id.
    ///
    /// A dimension that you leave out matches any key. A value that has no key in some dimension
    /// matches every key of that dimension. A key also matches its subdivisions and its parents.
    ///
    /// ```
    /// let postage: dwd::Document = "\
    /// |rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|
    /// |ruledata_version|1.0.0|
    /// |INDEX|DATA|1|2|
    /// |K1|Zone|1|2|
    /// |K1.1|Home|1|
    /// |K1.2|Abroad|2|
    /// |V_K1.1|1.20|1|
    /// |V_K1.2|2.90|2|
    /// ".parse()?;
    ///
    /// let table = postage.lookup_table()?;
    /// assert_eq!(table.lookup([("Zone", "Abroad")])?[0].value(), "2.90");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if a name matches no dimension or key, or matches several, or if a dimension is given
    /// two keys.
    pub fn lookup<'k>(
        &self,
        keys: impl IntoIterator<Item = (&'k str, &'k str)>,
    ) -> Result<Vec<&LookupEntry<'a>>, LookupError> {
        let wanted = self.resolve(keys)?;
        Ok(self
            .entries
            .iter()
            .filter(|entry| entry.fits(&wanted))
            .collect())
    }

    /// The keys that these names stand for, by the position of their dimension.
    fn resolve<'k>(
        &self,
        keys: impl IntoIterator<Item = (&'k str, &'k str)>,
    ) -> Result<HashMap<usize, Key<'a>>, LookupError> {
        // Check all dimensions first: an unknown one is reported in preference to an unknown key.
        let dimensions = keys
            .into_iter()
            .map(|(name, key)| Ok((self.position(name)?, key)));
        let mut wanted = HashMap::new();
        for (position, name) in dimensions.collect::<Result<Vec<_>, _>>()? {
            let dimension = &self.dimensions[position];
            let key = dimension.key(name)?;
            if *wanted.entry(position).or_insert(key) != key {
                let dimension = dimension.label().to_owned();
                return Err(LookupError::RepeatedDimension { dimension });
            }
        }
        Ok(wanted)
    }

    /// The position of the dimension with this label or id.
    ///
    /// # Errors
    ///
    /// Fails if no dimension has that name, or several do.
    pub fn position(&self, name: &str) -> Result<usize, LookupError> {
        let headings: Vec<_> = self.dimensions.iter().map(|one| one.heading).collect();
        find(&headings, name)?.ok_or_else(|| LookupError::UnknownDimension {
            name: name.to_owned(),
            help: offer(&headings, name),
        })
    }
}

impl<'a> Dimension<'a> {
    /// The key with this label or id.
    ///
    /// # Errors
    ///
    /// Fails if no key has that name, or several do.
    pub fn key(&self, name: &str) -> Result<Key<'a>, LookupError> {
        let key = find(&self.keys, name)?.map(|at| self.keys[at]);
        key.ok_or_else(|| LookupError::UnknownKey {
            dimension: self.label().to_owned(),
            name: name.to_owned(),
            help: offer(&self.keys, name),
        })
    }
}

/// Finds a row by its id, then by its exact label, then by the words of its label. Ids come first
/// so that every row can be named.
fn find(rows: &[Key<'_>], name: &str) -> Result<Option<usize>, LookupError> {
    let words = single_spaced(name);
    let tests: [&dyn Fn(Key<'_>) -> bool; 3] =
        [&|row| row.id == words, &|row| row.label == name, &|row| {
            sentence(row.label) == words
        }];
    for fits in tests {
        let fitting: Vec<_> = (0..rows.len()).filter(|&at| fits(rows[at])).collect();
        match fitting[..] {
            [] => {}
            [only] => return Ok(Some(only)),
            _ => {
                let ids = listed(fitting.iter().map(|&at| rows[at].id));
                return Err(LookupError::Ambiguous {
                    name: name.to_owned(),
                    help: format!("name one by its id: {ids}"),
                });
            }
        }
    }
    Ok(None)
}

fn offer(rows: &[Key<'_>], name: &str) -> String {
    suggest(
        name,
        rows.iter().map(|row| row.label),
        rows.iter().map(|row| row.id),
    )
}

/// Value rows that have one column each, packed to take far less memory than [`Row`]s.
#[derive(Default)]
struct PackedRows {
    /// The id, a pipe and the label of each, on a line of its own.
    text: String,
    /// The line and the column of each.
    places: Vec<(u32, u32)>,
}

impl PackedRows {
    /// Stores the record if it is such a row, and otherwise returns it.
    fn take(&mut self, record: Record) -> Option<Record> {
        if let Record::Row(row) = &record
            && let (RowKind::Value, None, &[column]) = (row.id.kind(), row.values(), row.columns())
            && let Ok(line) = row.line().try_into()
        {
            self.text.extend([row.id.as_str(), "|", row.label(), "\n"]);
            self.places.push((line, column));
            return None;
        }
        Some(record)
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        let lines = self.text.split('\n').zip(&self.places);
        lines.map(|(text, &(line, column))| {
            let (id, label) = text.split_once('|').unwrap_or_default();
            Row {
                id: RowId(id.into()),
                label: label.into(),
                columns: [column].into(),
                values: None,
                line: LineNumber(line.into()),
            }
        })
    }
}

/// Reads and checks a whole file, but drops values that a [lookup](LookupTable::lookup) of some
/// keys would not find. `keys` is called with the table's dimensions, and returns those keys.
pub fn read_for_lookup<'k>(
    input: impl Read,
    diagnostics: &mut Diagnostics,
    keys: impl FnOnce(&LookupTable<'_>) -> Vec<(&'k str, &'k str)>,
) -> io::Result<Option<Document>> {
    let mut packed = PackedRows::default();
    let Some(frame) = document::read_sifted(input, diagnostics, |record| packed.take(record))?
    else {
        return Ok(None);
    };
    let rows = match frame.lookup_table() {
        Ok(table) => {
            let wanted = table.resolve(keys(&table)).ok();
            // A misplaced value stays, so that it is reported.
            let is_kept = |row: &Row| match LookupEntry::new(row, &table.keys) {
                Ok(entry) => wanted.as_ref().is_some_and(|wanted| entry.fits(wanted)),
                Err(_) => true,
            };
            packed.rows().filter(is_kept).collect()
        }
        Err(_) => packed.rows().collect(),
    };
    Ok(Some(frame.with_rows(rows)))
}
