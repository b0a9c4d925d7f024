//! Files that a language model wrote, or that were pasted from a chat.

use serde_json::{Value, json};

use crate::sandbox::{DTL_HEADERS, RULE, Sandbox, assert_has};

const STAFF: &str = "STAFF|id:i,age:i,name:s|2|S0|W0|C0\n";
const STAFF_ROWS: &str = "1||Ann\n2|41|Bo\n";
const CREW: &str = "STAFF\n|id:i|age:i|name:s\n";
const CREW_ROWS: &str = "|1||\"Ann\"\n|2|41|\"Bo\"\n";
const GRID: &str = "|INDEX|DATA|1|\n|W1.1|A|01|\n";

fn dtl(body: &str) -> String {
    format!("{DTL_HEADERS}{body}")
}

/// The ways in which an answer wraps a file.
fn answers(language: &str, file: &str) -> [String; 5] {
    [
        format!("```\n{file}```"),
        format!("```{language}\n{file}```\n"),
        format!("Sure! Here is your file:\n\n```{language}\n{file}```\n\nIs that all?\n"),
        format!("## The file\n\n~~~text\n{file}~~~\n\n- It has two rows.\n- Ask for more.\n"),
        format!("Here you go:\n```{language}\n{file}```\nEnjoy it!").replace('\n', "\r\n"),
    ]
}

fn json_of(format: &str, text: &str) -> Value {
    let run = Sandbox::new().pipe(text, &format!("convert --from {format} --to json"));
    serde_json::from_str(&run.exits(0).stdout).unwrap()
}

/// `validate` names `code`, and `fix --unsafe` leaves a clean file with these values.
#[track_caller]
fn assert_mended(format: &str, text: &str, code: &str, values: &Value) {
    let sandbox = Sandbox::new();
    let report = sandbox.pipe(text, &format!("validate --from {format}"));
    assert_has(&report.stdout, &format!("[{format}/{code}]"));
    let fixed = sandbox.pipe(text, &format!("fix --unsafe --from {format}"));
    let fixed = fixed.exits(0).stdout;
    assert_eq!(json_of(format, &fixed), *values, "{text}");
    let left = sandbox.pipe(&fixed, "validate --output-format concise");
    assert_eq!(left.exits(0).stdout, "", "{fixed}");
}

fn staff() -> Value {
    json!({"STAFF": [{"id": 1, "age": null, "name": "Ann"}, {"id": 2, "age": 41, "name": "Bo"}]})
}

#[test]
fn fences_and_the_prose_around_them_are_removed() {
    let rule = format!("{RULE}{GRID}");
    for (format, file, values) in [
        ("dtl", dtl(&format!("{STAFF}{STAFF_ROWS}")), staff()),
        ("tdat", format!("{CREW}{CREW_ROWS}"), staff()),
        ("dwd", rule.clone(), json_of("dwd", &rule)),
    ] {
        for answer in answers(format, &file) {
            assert_mended(format, &answer, "markdown-fence", &values);
            let unnamed = Sandbox::new().pipe(&answer, "validate");
            assert_has(&unnamed.stdout, &format!("[{format}/markdown-fence]"));
        }
    }
}

#[test]
fn dtl_in_the_manner_of_markdown_is_mended() {
    let spaced = "STAFF | id:i, age:i, name:s | 2 | S0 | W0 | C0\n";
    let framed = "| STAFF | id:i,age:i,name:s | 2 | S0 | W0 | C0 |\n";
    for (header, rows, code) in [
        (STAFF, "1|null|Ann\n2|41|Bo\n", "invalid-integer"),
        (STAFF, "1|None|Ann\n2|41|Bo\n", "invalid-integer"),
        (spaced, "1 |  | Ann\n2 | 41 | Bo\n", "spaced-pipes"),
        (STAFF, "|1||Ann|\n|2|41|Bo|\n", "cell-count-mismatch"),
        (
            framed,
            "| 1 | null | Ann |\n| 2 | 41 | Bo |\n",
            "cell-count-mismatch",
        ),
        (STAFF, "id|age|name\n1||Ann\n2|41|Bo\n", "heading-row"),
        (
            framed,
            "| id | age | name |\n|---|---|---|\n| 1 | | Ann |\n| 2 | 41 | Bo |\n",
            "row-count-mismatch",
        ),
        (
            STAFF,
            "1||Ann\n2|41|Bo\n\nThat is all of it.\n",
            "stray-text",
        ),
    ] {
        assert_mended("dtl", &dtl(&format!("{header}{rows}")), code, &staff());
    }
}

#[test]
fn tdat_and_dwd_in_the_manner_of_markdown_are_mended() {
    let framed = "| id:i | age:i | name:s |\n|---|---|---|\n| 1 | None | Ann |\n| 2 | 41 | Bo |\n";
    for (text, code) in [
        (format!("STAFF\n{framed}"), "heading-row"),
        (format!("| STAFF |\n{framed}"), "invalid-name"),
        (format!("{CREW}|id|age|name\n{CREW_ROWS}"), "heading-row"),
    ] {
        assert_mended("tdat", &text, code, &staff());
    }
    let rule = json_of("dwd", &format!("{RULE}{GRID}"));
    let ruled = format!("{RULE}|INDEX|DATA|1|\n|---|---|---|\n|W1.1|A|01|\n");
    assert_mended("dwd", &ruled, "separator-row", &rule);
}

#[test]
fn a_file_that_may_be_cut_short_is_never_made_valid() {
    for (format, text) in [
        ("dtl", dtl(&format!("{STAFF}1||An"))),
        ("dtl", format!("```dtl\n{}", dtl(&format!("{STAFF}1||An")))),
        ("dtl", format!("```\n{}", dtl(&format!("{STAFF}1||Ann\n")))),
        ("tdat", format!("{CREW}|1||\"An")),
        ("tdat", format!("{CREW}|1|4")),
    ] {
        let run = Sandbox::new().pipe(&text, &format!("fix --unsafe --from {format}"));
        assert_has(&run.exits(1).stderr, "cut short");
    }
}

#[test]
fn junk_is_never_counted_as_a_row() {
    let names = "T|name:s|1|S0|W0|C0\n";
    for rows in ["name\nAnn\n", "Ann\n```\n", "Ann\n\nIs that all?\n"] {
        let fixed = Sandbox::new().pipe(dtl(&format!("{names}{rows}")), "fix --unsafe");
        assert_has(&fixed.stdout, names);
    }
}

#[test]
fn what_is_legal_but_probably_unintended_passes_with_an_info() {
    for (field, cell, code, value) in [
        ("s", "\"Ann\"", "quoted-strings", json!("\"Ann\"")),
        ("s", "null", "null-as-text", json!("null")),
        ("a(s)", "[\"a\"]", "quoted-elements", json!(["\"a\""])),
        (
            "a(s)",
            "['a', 'b']",
            "quoted-elements",
            json!(["'a'", " 'b'"]),
        ),
    ] {
        let text = dtl(&format!("T|v:{field}|1|S0|W0|C0\n{cell}\n"));
        let run = Sandbox::new().pipe(&text, "validate --strict").exits(0);
        assert_has(&run.stdout, &format!("info[dtl/{code}]"));
        assert_eq!(Sandbox::new().pipe(&text, "fix").exits(0).stdout, text);
        assert_eq!(json_of("dtl", &text), json!({"T": [{"v": value}]}));
    }
}

#[test]
fn what_stands_outside_the_fence_is_never_data() {
    let rule = format!("{RULE}{GRID}");
    let table = "| Field | Type | Note |\n|---|---|---|\n| id | i | The key |\n";
    let preview = "| id:i | age:i | name:s |\n|---|---|---|\n| 7 | 8 | Cy |\n";
    let others = [
        "A pipe (|) stands between the values, and a pipe (|) only.\n",
        "3|50|Cy\n",
        "Notes\n=======\n",
        "The header is NAME|field:s|count and so on.\n",
        table,
        preview,
        "```sh\ncat staff | pipetab validate | less\n```\n",
        "```\n3|50|Cy\n```\n",
    ];
    for (format, file, values) in [
        ("dtl", dtl(&format!("{STAFF}{STAFF_ROWS}")), staff()),
        ("tdat", format!("{CREW}{CREW_ROWS}"), staff()),
        ("dwd", rule.clone(), json_of("dwd", &rule)),
    ] {
        for (other, language) in others.iter().zip([format, ""].iter().cycle()) {
            let block = format!("```{language}\n{file}```\n");
            for answer in [format!("{block}\n{other}"), format!("{other}\n{block}")] {
                assert_mended(format, &answer, "markdown-fence", &values);
            }
            let around = format!("Here it is:\n{other}{block}{other}");
            let fixed = Sandbox::new().pipe(&around, "fix --unsafe");
            assert_eq!(fixed.exits(0).stdout, file, "{around}");
        }
    }
}

#[test]
fn nothing_is_removed_where_two_parts_could_be_the_file() {
    let (file, more) = (
        dtl(&format!("{STAFF}{STAFF_ROWS}")),
        "B|n:i|1|S0|W0|C0\n1\n",
    );
    for text in [
        format!("{file}```dtl\n{more}```\n"),
        format!("```\n{file}```\nOr else:\n```\n{more}```\n"),
        format!("```dtl\n{file}```\nIt goes on:\n```dtl\n3|50|Cy\n```\n"),
        dtl(&format!("{STAFF}1||Ann\n```\n2|41|Bo\n")),
    ] {
        let run = Sandbox::new().pipe(&text, "fix --unsafe --from dtl");
        assert_eq!(run.exits_saying(1, "not clear which part").stdout, text);
    }
}

#[test]
fn a_pipe_on_one_end_of_a_header_is_removed() {
    let file = dtl(&format!("{STAFF}{STAFF_ROWS}"));
    for form in ["|{}\n", "{}|\n", "| {}\n", "{} |\n"] {
        for header in file.lines().take(3) {
            let text = file.replace(&format!("{header}\n"), &form.replace("{}", header));
            let fixed = Sandbox::new().pipe(&text, "fix --from dtl");
            assert_eq!(fixed.exits(0).stdout, file, "{text}");
        }
        let text = format!("{CREW}{CREW_ROWS}").replace("STAFF\n", &form.replace("{}", "STAFF"));
        assert_mended("tdat", &text, "invalid-name", &staff());
    }
    let closed = "STAFF\nid:i|age:i|name:s|\n1||\"Ann\"|\n2|41|\"Bo\"|\n";
    assert_mended("tdat", closed, "missing-leading-pipe", &staff());
}

#[test]
fn a_mistyped_header_is_mended_or_left_but_never_removed() {
    let file = dtl(&format!("{STAFF}{STAFF_ROWS}"));
    for (right, wrong) in [
        ("@dtlv", "dtlv"),
        ("@sec", "sec"),
        ("@", ""),
        ("@dtlv", "@DTLv"),
    ] {
        let fixed = Sandbox::new().pipe(file.replace(right, wrong), "fix --from dtl");
        assert_eq!(fixed.exits(0).stdout, file);
    }
    for (format, text, kept) in [
        ("dtl", file.replace("@dtlv", "@dlt v"), "pShop"),
        (
            "dwd",
            RULE.replacen("|rule_id|", "rule_id: ", 1)
                .replacen('|', "", 1),
            "0b9d6c1e",
        ),
    ] {
        let run = Sandbox::new().pipe(&text, &format!("fix --unsafe --from {format}"));
        assert_has(&run.exits(1).stdout, kept);
    }
}
