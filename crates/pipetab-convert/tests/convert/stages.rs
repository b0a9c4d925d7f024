//! A check that is written as a stage, and points at cells.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::sync::Arc;

use pipetab_core::plumbing::{CellPlaces, Event, Source, Stage, Staged, StreamError, check};
use pipetab_core::{Diagnostic, Diagnostics, Schema, Table, Type, Value};

/// Reports each cell of the second column that repeats an earlier one, and refuses a table with no rows.
struct Unique;

impl Stage for Unique {
    type Pending = Vec<(Option<String>, u64, CellPlaces)>;
    /// The line on which each value first stood.
    type State = HashMap<Option<String>, u64>;

    fn work(&self, events: Vec<Event>, _: &mut Diagnostics) -> (Vec<Event>, Self::Pending) {
        let mut keys = Vec::new();
        for event in &events {
            let Event::Rows(batch) = event else { continue };
            for row in batch.rows() {
                let key = row.cells().text(1).map(str::to_owned);
                keys.push((key, row.line().unwrap(), batch.places().clone()));
            }
        }
        (events, keys)
    }

    fn in_order(
        &self,
        seen: &mut Self::State,
        keys: Self::Pending,
        found: &mut Diagnostics,
    ) -> Result<(), StreamError> {
        for (key, line, places) in keys {
            let first = *seen.entry(key).or_insert(line);
            if first != line {
                let twin = Diagnostic::new(dtl::plumbing::HEADING_ROW, format!("as on {first}"));
                found.push(twin.at(places.cell(line, 1)));
            }
        }
        Ok(())
    }

    fn end(&self, seen: &mut Self::State, _: &mut Diagnostics) -> Result<(), StreamError> {
        if seen.is_empty() {
            return Err(StreamError::Usage {
                problem: "no rows".into(),
                help: None,
            });
        }
        Ok(())
    }
}

/// Each repeat in `text`, as its location, the text there, and the message.
fn repeats(source: impl Source, text: &str, threads: usize) -> Result<Vec<String>, StreamError> {
    let (threads, mut found) = (NonZeroUsize::new(threads).unwrap(), Diagnostics::new());
    check(&mut Staged::new(source, Unique), threads, &mut found)?;
    let describe = |found: &Diagnostic| {
        let location = found.location().unwrap();
        let span = location.span().unwrap();
        let cell = &text[span.start as usize..span.end as usize];
        format!("{location} [{cell}] {}", found.message())
    };
    let repeats = found
        .iter()
        .filter(|found| found.code() == dtl::plumbing::HEADING_ROW);
    Ok(repeats.map(describe).collect())
}

#[test]
fn a_stage_points_at_cells_whatever_the_blocks_and_threads() {
    let mut tdat = "\u{feff}t\r\n|a:s|b:s\r\n|\"x\"|\"k\"\r\n|bad|\"k\"\r\n|\"x\"|\r\n".to_owned();
    // Enough rows for a second thread to start.
    tdat.extend((0..9000).map(|number| format!("|\"x\"|\"{number}\"\n")));
    tdat.push_str("|\"é|\" |  \"\\u006b\" \r\n|\"y\"|");
    let dtl = "@dtlv1.0^dtWEB^pTest^c0^s0^w0^none\n@sec^none^0x0^none^0\n\
               T|a:s,b:i|4|S0|W0|C0\nx|7\n\ny|\nçé|7 # again\nz|\n";
    for (size, threads) in [(16, 1), (4096, 3), (1 << 20, 1)] {
        let source = tdat::plumbing::scanner(tdat.as_bytes()).block_size(size);
        assert_eq!(
            repeats(source, &tdat, threads).unwrap(),
            [r#"9006:10 ["\u006b"] as on 3"#, "9007:6 [] as on 5"]
        );
        let source = dtl::plumbing::scanner(dtl.as_bytes()).block_size(size);
        assert_eq!(
            repeats(source, dtl, threads).unwrap(),
            ["7:4 [7] as on 4", "8:3 [] as on 6"]
        );
    }
}

#[test]
fn a_stage_can_refuse_at_the_end() {
    let text = "t\n|a:s|b:s\n";
    let outcome = repeats(tdat::plumbing::scanner(text.as_bytes()), text, 1);
    assert!(
        matches!(outcome, Err(StreamError::Usage { problem, .. }) if problem.as_str() == "no rows")
    );
}

#[test]
fn a_picked_cell_keeps_its_place() {
    let mut source = tdat::plumbing::scanner(&b"t\n|a:i|b:i|c:i\n|1|2|3\n|44|55|66\n"[..]);
    let mut found = Diagnostics::new();
    let chunk = source.next_chunk(&mut found).unwrap().unwrap();
    let Some(Event::Rows(mut batch)) = chunk.decode(&mut found).0.pop() else {
        panic!("the block has rows");
    };
    for positions in [&[2, 0][..], &[0]] {
        let columns = positions
            .iter()
            .map(|&at| batch.schema().columns()[at].clone());
        let schema = Arc::new(Schema::new("t", columns));
        batch = batch.pick(schema, positions, |row| row.line() == Some(4));
    }
    let place = batch.row(0).unwrap().place(0).unwrap();
    assert_eq!(place.location().to_string(), "4:8");
}

#[test]
fn a_row_without_its_text_has_at_most_a_line() {
    let document: tdat::Document = "t\n|a:i|b:i\n|1|2\n".parse().unwrap();
    let copied = document.table("t").unwrap().row(0).unwrap().place(1);
    assert_eq!(copied.unwrap().location().to_string(), "3:1");
    let built = Table::builder("t")
        .column("a", Type::Integer)
        .row([Value::from(1)]);
    assert_eq!(built.build().unwrap().row(0).unwrap().place(0), None);
}
