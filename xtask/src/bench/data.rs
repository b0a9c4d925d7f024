//! Seeded tables, each written with the same values as DTL, TDAT and pipe-separated CSV.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use fastrand::Rng;

use crate::Result;

const WORDS: &[&str] = &[
    "leave", "by", "the", "side", "gate", "glass", "call", "ahead", "upper", "dock", "no", "hurry",
];
const SHOPS: &[&str] = &[
    "Nord", "Café", "Ærø", "Hill", "東", "Quay", "São", "Mill", "Ring", "Zürich",
];
const KINDS: &[&str] = &[
    "Depot",
    "Market",
    "Outlet",
    "Kiosk",
    "Épicerie",
    "Works",
    "Stores",
];
const STATES: &[&str] = &["pending", "paid", "shipped", "returned"];

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Serial,
    Count,
    Price,
    Flag,
    Moment,
    State,
    Name,
    Note,
    /// About a kilobyte, with quotes, backslashes and tabs, which JSON and TDAT escape.
    Prose,
}

#[derive(Debug, Clone)]
pub(super) struct Dataset {
    pub(super) name: &'static str,
    pub(super) columns: Vec<Kind>,
    pub(super) rows: usize,
    /// The CSV has all rows in one.
    pub(super) tables: usize,
}

impl Kind {
    /// The type in DTL and in TDAT.
    fn letters(self) -> (&'static str, &'static str) {
        match self {
            Self::Serial | Self::Count => ("i", "i"),
            Self::Price => ("f", "f"),
            Self::Flag => ("b", "b"),
            Self::Moment => ("T", "t"),
            Self::State => ("e(pending,paid,shipped,returned)", "s"),
            Self::Name | Self::Note | Self::Prose => ("s", "s"),
        }
    }

    fn draw(self, row: usize, random: &mut Rng, out: &mut String) {
        let mut pick = |words: &[&'static str]| words[random.usize(..words.len())];
        let _ = match self {
            Self::State => write!(out, "{}", pick(STATES)),
            Self::Name => write!(out, "{} {}", pick(SHOPS), pick(KINDS)),
            Self::Serial => write!(out, "{}", row + 1),
            Self::Count => write!(out, "{}", random.i32(-5..=500)),
            Self::Price => write!(out, "{}.{:02}", random.u32(..10_000), random.u32(..100)),
            Self::Flag => write!(out, "{}", random.u8(..10) < 3),
            Self::Moment => {
                let [year, month, day, hour, minute, second] =
                    [24..26, 1..13, 1..29, 0..24, 0..60, 0..60].map(|range| random.u8(range));
                write!(
                    out,
                    "20{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"
                )
            }
            Self::Note => write!(out, "{}", words(random.usize(..=8), &[" "], random)),
            Self::Prose => write!(
                out,
                "{}",
                words(200, &[" ", " ", " ", " ", "\"", "\\", "\t"], random)
            ),
        };
    }
}

fn words(count: usize, gaps: &[&str], random: &mut Rng) -> String {
    let mut text = String::new();
    for at in 0..count {
        text.push_str(if at == 0 {
            ""
        } else {
            gaps[random.usize(..gaps.len())]
        });
        text.push_str(WORDS[random.usize(..WORDS.len())]);
    }
    text
}

impl Dataset {
    pub(super) fn orders(name: &'static str, rows: usize) -> Self {
        use Kind::{Count, Flag, Moment, Name, Note, Price, Serial, State};
        let columns = vec![Serial, Name, Count, Price, Flag, Moment, State, Note];
        Self {
            name,
            columns,
            rows,
            tables: 1,
        }
    }

    /// A TDAT type letter for each column, which is how the peers are told the types.
    pub(super) fn letters(&self) -> String {
        self.columns.iter().map(|kind| kind.letters().1).collect()
    }

    /// Writes `NAME.dtl`, `NAME.tdat` and `NAME.csv`, unless an earlier run has.
    pub(super) fn write(&self, folder: &Path) -> Result {
        let path = |extension: &str| folder.join(format!("{}.{extension}", self.name));
        let recipe = format!("{self:?}");
        if fs::read_to_string(path("made")).is_ok_and(|made| made == recipe) {
            return Ok(());
        }
        let create = |extension| File::create(path(extension)).map(BufWriter::new);
        let mut files = [create("dtl")?, create("tdat")?, create("csv")?];
        let fields = |field: fn(usize, Kind) -> String, gap| {
            Vec::from_iter(
                self.columns
                    .iter()
                    .enumerate()
                    .map(|(at, kind)| field(at, *kind)),
            )
            .join(gap)
        };
        let dtl_schema = fields(|at, kind| format!("field{at}:{}", kind.letters().0), ",");
        let tdat_schema = fields(|at, kind| format!("field{at}:{}", kind.letters().1), "|");
        writeln!(
            files[0],
            "@dtlv1.0^dtFN^pBench^c0^s0^w0^none\n@sec^none^0x0^none^0"
        )?;
        writeln!(files[2], "{}", fields(|at, _| format!("field{at}"), "|"))?;
        let (mut random, each) = (Rng::with_seed(1), self.rows / self.tables);
        for row in 0..self.rows {
            if row % each == 0 {
                writeln!(files[0], "\nT{}|{dtl_schema}|{each}|S0|W0|C0", row / each)?;
                writeln!(files[1], "\nT{}\n|{tdat_schema}", row / each)?;
            }
            for (file, line) in files.iter_mut().zip(self.lines(row, &mut random)) {
                writeln!(file, "{line}")?;
            }
        }
        files.iter_mut().try_for_each(Write::flush)?;
        Ok(fs::write(path("made"), recipe)?)
    }

    /// One row as DTL, TDAT and CSV.
    fn lines(&self, row: usize, random: &mut Rng) -> [String; 3] {
        let [mut dtl, mut tdat, mut csv, mut cell] = [const { String::new() }; 4];
        for (at, &kind) in self.columns.iter().enumerate() {
            cell.clear();
            kind.draw(row, random, &mut cell);
            let (pipe, zone) = (
                if at > 0 { "|" } else { "" },
                if kind == Kind::Moment { "Z" } else { "" },
            );
            let _ = match kind {
                Kind::Flag => write!(dtl, "{pipe}{}", u8::from(cell == "true")),
                _ => write!(dtl, "{pipe}{cell}{zone}"),
            };
            let _ = match kind {
                Kind::Prose => write!(tdat, "|{cell:?}"),
                Kind::State | Kind::Name | Kind::Note if !cell.is_empty() => {
                    write!(tdat, "|\"{cell}\"")
                }
                _ => write!(tdat, "|{cell}"),
            };
            let _ = match kind {
                Kind::Prose => write!(csv, "{pipe}\"{}\"", cell.replace('"', "\"\"")),
                _ => write!(csv, "{pipe}{cell}{zone}"),
            };
        }
        [dtl, tdat, csv]
    }
}
