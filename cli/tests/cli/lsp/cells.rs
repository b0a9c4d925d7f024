//! Hover, completion and the outline.

use serde_json::{Value, json};

use super::editor::{Editor, each, span};
use super::{orders, rule};
use crate::sandbox::RULE;

fn hover(editor: &mut Editor, line: u32, character: u32) -> Value {
    editor.ask("hover", line, character)["contents"]["value"].clone()
}

fn offered(editor: &mut Editor, line: u32, character: u32) -> Value {
    each(&editor.ask("completion", line, character), "label")
}

#[test]
fn hover_gives_a_cells_column_and_type() {
    let mut editor = Editor::new();
    editor.open("a.dtl", &orders(&["nut|open|1 # a|b", "# no|row"]));
    let state = "state:e(open,shut), an enum value\nColumn 2 of table `ORDERS`";
    assert_eq!(hover(&mut editor, 3, 5), state);
    assert_eq!(hover(&mut editor, 2, 15), state);
    for (line, character) in [(0, 3), (2, 1), (3, 14), (4, 6), (99, 0)] {
        assert_eq!(hover(&mut editor, line, character), Value::Null);
    }
    editor.open("a.tdat", "t\n\n|s:s|at:t|n:int\n|\"a|b\"  |  |1\n");
    assert_eq!(
        hover(&mut editor, 3, 7),
        "s:s, a string\nColumn 1 of table `t`"
    );
    assert_eq!(
        hover(&mut editor, 3, 9),
        "at:t, a timestamp\nColumn 2 of table `t`"
    );
    let faulty = "n:int, whose declaration has an error\nColumn 3 of table `t`";
    assert_eq!(hover(&mut editor, 3, 12), faulty);
}

#[test]
fn hover_spells_out_the_ids_of_a_rule() {
    let mut editor = Editor::new();
    editor.open("a.dwd", &rule("|T_W1.1_W2.1_W3.1|01|1|\nno record"));
    let cell = "Scenario: Calm (W1.1)\nFunction: Input Condition (W2.1)\n\
                Sentence: sail|mast is up (W3.1)\nValue: true (01)";
    assert_eq!(hover(&mut editor, 7, 19), cell);
    assert_eq!(hover(&mut editor, 0, 2), Value::Null);
    editor.open("b.dwd", "|K1|Zone|1|\n|K1.1|North|1|\n|V_K1.1|4.50|1|\n");
    assert_eq!(hover(&mut editor, 2, 9), "Zone: North (K1.1)\nValue: 4.50");
}

#[test]
fn enum_values_and_booleans_are_completed_in_unfinished_rows() {
    let mut editor = Editor::new();
    editor.open("a.dtl", &orders(&["😀|", "nut|opne|", "bolt|open|1|extra"]));
    assert_eq!(offered(&mut editor, 3, 3), json!(["open", "shut"]));
    assert_eq!(offered(&mut editor, 4, 99), json!(["0", "1"]));
    let edit = &editor.ask("completion", 4, 6)[0]["textEdit"];
    assert_eq!(span(&edit["range"]), "4:4-4:8");
    for (line, character) in [(2, 15), (3, 2), (5, 14)] {
        assert_eq!(offered(&mut editor, line, character), json!([]));
    }
    editor.open("b.dtl", "T|a:e(x,y),b:what|0|S0|W0|C0\n");
    assert_eq!(offered(&mut editor, 1, 0), json!(["x", "y"]));
    editor.open("a.tdat", "t\n|s:s|b:b|n:i\n|\"|\"|  |\n");
    assert_eq!(offered(&mut editor, 2, 5), json!(["false", "true"]));
}

#[test]
fn ciphertext_has_no_cells() {
    let mut editor = Editor::new();
    editor.open("a.dtl", include_str!("../encrypted.dtl"));
    assert!(hover(&mut editor, 3, 6).is_string());
    assert_eq!(hover(&mut editor, 4, 6), Value::Null);
}

#[test]
fn truth_values_are_completed_where_they_stand() {
    let truths = json!(["00", "01", "10", "11"]);
    let mut editor = Editor::new();
    editor.open("a.dwd", &rule("|T_W1.1_W2.1_W3.1|"));
    assert_eq!(offered(&mut editor, 7, 18), truths);
    assert_eq!(offered(&mut editor, 7, 5), json!([]));
    assert_eq!(offered(&mut editor, 4, 11), json!([]));
    let array = format!("{RULE}|INDEX|DATA|1|2|\n|W1.1|A|01|00|\n|W1.2|B|00|\n");
    editor.open("b.dwd", &array);
    assert_eq!(offered(&mut editor, 4, 11), truths);
    assert_eq!(offered(&mut editor, 4, 6), json!([]));
}

#[test]
fn the_outline_has_tables_with_their_columns() {
    let mut editor = Editor::new();
    editor.open("a.dtl", &orders(&["nut|open|1", "bad"]));
    let table = &editor.ask("documentSymbol", 0, 0)[0];
    assert_eq!([&table["name"], &table["detail"]], ["ORDERS", "2 rows"]);
    assert_eq!(span(&table["range"]), "2:0-4:3");
    assert_eq!(span(&table["selectionRange"]), "2:0-2:6");
    assert_eq!(
        each(&table["children"], "detail"),
        json!(["s", "e(open,shut)", "b"])
    );
    assert_eq!(span(&table["children"][1]["range"]), "2:14-2:32");

    let (mut editor, _) = Editor::with(json!({}));
    editor.open("a.tdat", "empty\n\nt\n|😀:i |a:b:s\n");
    let flat = editor.ask("documentSymbol", 0, 0);
    assert_eq!(each(&flat, "name"), json!(["empty", "t", "😀", "a:b"]));
    assert_eq!(flat[3]["containerName"], "t");
    assert_eq!(span(&flat[3]["location"]["range"]), "3:7-3:12");
}

#[test]
fn the_outline_has_the_parts_of_a_rule() {
    let mut editor = Editor::new();
    editor.open("a.dwd", &rule("|T_W1.1_W2.1_W3.1|0"));
    let parts = editor.ask("documentSymbol", 0, 0);
    assert_eq!(
        each(&parts, "name"),
        json!(["Metadata", "Scenarios", "Expressions"])
    );
    assert_eq!(parts[0]["children"][1]["detail"], "1.0.0");
    assert_eq!(each(&parts[1]["children"], "name"), json!(["Calm"]));
    assert_eq!(
        each(&parts[2]["children"], "name"),
        json!(["sail|mast is up"])
    );
}
