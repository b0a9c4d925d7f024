//! Seeded properties of `merge`, `update` and `diff`, on tables whose rows, columns and comments
//! are edited at random.

use std::collections::{BTreeMap, BTreeSet};

use pipetab::{Format, Input, Options};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::options;

/// A table of texts. Its first column is the key.
#[derive(Debug, Clone)]
struct Model {
    columns: Vec<String>,
    /// Each row, with the comment above it.
    rows: Vec<(Option<u8>, Vec<String>)>,
}

#[derive(Debug, Clone, Copy)]
enum Edit {
    Put {
        row: usize,
        column: usize,
        value: u8,
    },
    Insert {
        row: usize,
        key: u8,
        value: u8,
    },
    Delete(usize),
    Comment(usize, u8),
    Reverse,
    AddColumn(u8, u8),
    DropColumn(usize),
    RenameColumn(usize, u8),
}

fn row_edit() -> impl Strategy<Value = Edit> + Clone {
    let (at, small) = (0..64_usize, 0..3_u8);
    prop_oneof![
        4 => (at.clone(), at.clone(), small.clone()).prop_map(|(row, column, value)| Edit::Put { row, column, value }),
        2 => (at.clone(), 0..6_u8, small).prop_map(|(row, key, value)| Edit::Insert { row, key, value }),
        2 => at.prop_map(Edit::Delete),
        1 => Just(Edit::Reverse),
    ]
}

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let (at, small) = (0..64_usize, 0..3_u8);
    let edit = prop_oneof![
        9 => row_edit(),
        2 => (at.clone(), small.clone()).prop_map(|(row, text)| Edit::Comment(row, text)),
        1 => (small.clone(), small.clone()).prop_map(|(name, value)| Edit::AddColumn(name, value)),
        1 => at.clone().prop_map(Edit::DropColumn),
        1 => (at, small).prop_map(|(column, name)| Edit::RenameColumn(column, name)),
    ];
    prop::collection::vec(edit, 0..5)
}

impl Model {
    fn after(edits: &[Edit]) -> Self {
        let row = |n: u8| {
            (
                n.is_multiple_of(4).then_some(9),
                ["k", "a", "b", "c"].map(|it| format!("{it}{n}")).to_vec(),
            )
        };
        let mut model = Self {
            columns: ["id", "a", "b", "c"].map(String::from).to_vec(),
            rows: (0..9).map(row).collect(),
        };
        edits.iter().for_each(|&edit| model.apply(edit));
        model
    }

    fn apply(&mut self, edit: Edit) {
        let (height, width) = (self.rows.len(), self.columns.len());
        let other = |column: usize| 1 + column % (width - 1);
        match edit {
            Edit::Put { row, column, value } => {
                self.rows[row % height].1[other(column)] = format!("v{value}")
            }
            Edit::Insert { row, key, value }
                if self.rows.iter().all(|it| it.1[0] != format!("n{key}")) =>
            {
                let mut cells = vec![format!("v{value}"); width];
                cells[0] = format!("n{key}");
                self.rows.insert(row % (height + 1), (None, cells));
            }
            Edit::Delete(row) => drop(self.rows.remove(row % height)),
            Edit::Comment(row, text) => self.rows[row % height].0 = Some(text),
            Edit::Reverse => self.rows.reverse(),
            Edit::AddColumn(name, value) if !self.columns.contains(&format!("x{name}")) => {
                self.columns.push(format!("x{name}"));
                self.rows
                    .iter_mut()
                    .for_each(|row| row.1.push(format!("{}-{value}", row.1[0])));
            }
            Edit::DropColumn(column) if width > 2 => {
                self.columns.remove(other(column));
                self.rows
                    .iter_mut()
                    .for_each(|row| drop(row.1.remove(other(column))));
            }
            Edit::RenameColumn(column, name) if !self.columns.contains(&format!("y{name}")) => {
                self.columns[other(column)] = format!("y{name}");
            }
            _ => {}
        }
    }

    fn text(&self, format: Format, ending: &str) -> String {
        let fields = Vec::from_iter(self.columns.iter().map(|name| format!("{name}:s")));
        let mut text = match format {
            Format::Dtl => format!(
                "{}T|{}|{}|S0|W0|C0\n",
                crate::changes::HEADER,
                fields.join(","),
                self.rows.len()
            ),
            _ => format!("T\n|{}\n", fields.join("|")),
        };
        for (comment, cells) in &self.rows {
            if format == Format::Dtl {
                text.extend(comment.map(|text| format!("# Remark {text}\n")));
                text += &format!("{}\n", cells.join("|"));
            } else {
                text += &format!("|\"{}\"\n", cells.join("\"|\""));
            }
        }
        text.replace('\n', ending)
    }

    fn by_key(&self) -> BTreeMap<&str, &[String]> {
        self.rows
            .iter()
            .map(|row| (&*row.1[0], &row.1[..]))
            .collect()
    }
}

fn keyed(is_keyed: bool) -> Options {
    options(if is_keyed {
        json!({"by": "id"})
    } else {
        json!({})
    })
}

/// Returns the text, and whether it is clean. Only a clean one may validate.
fn merge(texts: [&str; 3], is_keyed: bool) -> (String, bool) {
    let ([base, ours, theirs], mut out) = (texts.map(Input::bytes), Vec::new());
    let merged = pipetab::merge(base, ours, theirs, &mut out, &keyed(is_keyed)).unwrap();
    let from = if texts[0].starts_with('@') {
        "dtl"
    } else {
        "tdat"
    };
    let checked = pipetab::validate(Input::bytes(out.clone()), &options(json!({"from": from})));
    let text = String::from_utf8(out).unwrap();
    assert_eq!(checked.unwrap().passed(), merged.is_clean(), "{text}");
    (text, merged.is_clean())
}

type Cells = BTreeMap<String, Option<String>>;

fn rows(text: &str) -> Vec<Cells> {
    let mut out = Vec::new();
    let _ = pipetab::convert(
        Input::bytes(text),
        Format::Ndjson,
        &mut out,
        &Options::default(),
    )
    .unwrap();
    let rows = serde_json::Deserializer::from_slice(&out).into_iter();
    let mut rows: Vec<Cells> = rows.map(Result::unwrap).collect();
    rows.sort();
    rows
}

/// What a merge by cell gives, or `None` for a conflict.
fn merged_by_cell(models: &[Model; 3]) -> Option<Vec<Cells>> {
    fn pick<T: PartialEq>([base, ours, theirs]: [T; 3]) -> Option<T> {
        if ours == base {
            Some(theirs)
        } else {
            (theirs == base || theirs == ours).then_some(ours)
        }
    }
    let (sides, mut rows) = (models.each_ref().map(Model::by_key), Vec::new());
    for key in BTreeSet::from_iter(sides.iter().flat_map(BTreeMap::keys)) {
        let versions = sides.each_ref().map(|side| side.get(key).copied());
        let cells = match versions {
            [Some(base), Some(ours), Some(theirs)] => {
                let cell = |at: usize| pick([&base[at], &ours[at], &theirs[at]]).cloned();
                Some((0..base.len()).map(cell).collect::<Option<_>>()?)
            }
            _ => pick(versions)?.map(<[String]>::to_vec),
        };
        let names = models[0].columns.iter().cloned();
        rows.extend(cells.map(|cells| names.zip(cells.into_iter().map(Some)).collect()));
    }
    rows.sort();
    Some(rows)
}

fn spelling() -> impl Strategy<Value = (Format, &'static str)> {
    (
        prop::sample::select(&[Format::Dtl, Format::Tdat][..]),
        prop::sample::select(&["\n", "\r\n"][..]),
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(28), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_unchanged_side_gives_the_other_byte_for_byte(edits in edits(), (format, ending) in spelling(), is_keyed: bool) {
        let [base, changed] = [&[], &edits[..]].map(|edits| Model::after(edits).text(format, ending));
        prop_assert_eq!(merge([&base, &base, &changed], is_keyed), (changed.clone(), true));
        prop_assert_eq!(merge([&base, &changed, &base], is_keyed), (changed.clone(), true));
        // A blank line makes the other side differ, so that the tables are really merged.
        let merged = merge([&base, &format!("{base}{ending}"), &changed], is_keyed);
        prop_assert_eq!(merged, (changed + ending, true));
    }

    #[test]
    fn swapping_the_sides_gives_the_same_rows(ours in edits(), theirs in edits(), (format, ending) in spelling(), is_keyed: bool) {
        let [base, ours, theirs] = [&[], &ours[..], &theirs[..]].map(|edits| Model::after(edits).text(format, ending));
        let (one, other) = (merge([&base, &ours, &theirs], is_keyed), merge([&base, &theirs, &ours], is_keyed));
        prop_assert_eq!(one.1, other.1, "{}\n{}", one.0, other.0);
        if one.1 {
            prop_assert_eq!(rows(&one.0), rows(&other.0));
            let is_new = |line: &&str| line.starts_with('#') && !base.contains(*line);
            for comment in ours.lines().chain(theirs.lines()).filter(is_new) {
                prop_assert!(one.0.contains(comment), "{comment} is lost from\n{}", one.0);
            }
        }
    }

    #[test]
    fn rows_merge_as_their_cells_do(ours in prop::collection::vec(row_edit(), 1..5), theirs in prop::collection::vec(row_edit(), 1..5)) {
        let models = [&[], &ours[..], &theirs[..]].map(Model::after);
        let [base, ours, theirs] = models.each_ref().map(|model| model.text(Format::Tdat, "\n"));
        let (text, is_clean) = merge([&base, &ours, &theirs], true);
        prop_assert_eq!(is_clean.then(|| rows(&text)), merged_by_cell(&models));
    }

    #[test]
    fn an_update_makes_the_diff_empty(edits in edits(), (format, ending) in spelling(), is_keyed: bool) {
        let [old, new] = [&[], &edits[..]].map(|edits| Model::after(edits).text(format, ending));
        let mut options = keyed(is_keyed);
        options.alter = true;
        let update = |file: &[u8]| {
            let mut out = Vec::new();
            let updated = pipetab::update(Input::bytes(file), Input::bytes(&*new), &mut out, &options);
            (updated.unwrap().differs, out)
        };
        let (_, out) = update(old.as_bytes());
        let diff = pipetab::diff(Input::bytes(&*out), Input::bytes(&*new), &options).unwrap();
        prop_assert!(diff.is_empty(), "{diff}");
        let comments = |text: &[u8]| text.iter().filter(|&&byte| byte == b'#').count();
        prop_assert_eq!(comments(&out), comments(old.as_bytes()));
        prop_assert_eq!(update(&out), (false, out.clone()));
    }
}
