//! `pipetab fix`

use crate::sandbox::{DTL_HEADERS, RULE, Sandbox, assert_has};

#[track_caller]
fn assert_fixes(options: &str, before: impl AsRef<[u8]>, after: &str, status: i32) {
    let run = Sandbox::new().pipe(before, &format!("fix {options}"));
    assert_eq!(run.exits(status).stdout, after);
}

fn dtl(body: &str) -> String {
    format!("{DTL_HEADERS}{body}")
}

#[test]
fn mistakes_with_one_reading_are_mended_in_each_format() {
    assert_fixes(
        "-",
        "t\r\n|s:s  |b:B|t:t|\r\nan é |1|2026/01/31 09:30\r\n",
        "t\r\n|s:s  |b:b|t:t\r\n|\"an é\" |true|2026-01-31T09:30:00\r\n",
        0,
    );
    assert_fixes(
        "-",
        "@dtlv1.0^dtWEB^pShop\n@sec^none\nT| b:b,d:D,e:e(open,shut),n:i|1\ntrue|31.01.2026|OPEN| 7  # a\n",
        &dtl("T|b:b,d:D,e:e(open,shut),n:i|1|S0|W0|C0\n1|2026-01-31|open|7  # a\n")
            .replace("hash", "none"),
        0,
    );
    assert_fixes(
        "-",
        format!("{RULE}\ntitle|x\n|INDEX|DATA|1| 2|\n |W1.1 |A|01|true"),
        &format!("{RULE}\n|title|x|\n|INDEX|DATA|1|2|\n|W1.1|A|01|01|\n"),
        0,
    );
}

#[test]
fn every_row_and_element_is_mended_and_listed() {
    let file = |yes: &str| {
        let rows = format!("{}\n", [yes; 40].join(",")).repeat(300);
        dtl(&format!("T|a:a(b)|300|S0|W0|C0\n{rows}"))
    };
    let sandbox = Sandbox::new().with("a.dtl", file("true"));
    assert_has(&sandbox.run("fix --diff a.dtl").exits(1).stdout, "\n+1,1,");
    let list = "Fixed a.dtl:\n  300 dtl/invalid-boolean\nFixed 1 file.\n";
    assert_eq!(sandbox.run("fix a.dtl").exits(0).stderr, list);
    assert_eq!(sandbox.read("a.dtl"), file("1"));
}

#[test]
fn encodings_and_line_endings_are_mended() {
    let text = "t\n|s:s\n|\"café\"\n";
    let marked = format!("\u{feff}{}", text.replace('\n', "\r"));
    let utf16 = Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes));
    assert_fixes("-", utf16, text, 0);
    let utf32 = Vec::from_iter(text.chars().flat_map(|c| u32::from(c).to_be_bytes()));
    assert_fixes("-", utf32, text, 0);
    assert_fixes("-", b"t\n|s:s\n|caf\xE9\n", text, 0);
}

#[test]
fn bytes_of_an_unknown_encoding_stop_all_fixes() {
    for cell in [&b"\xCF\xF0\xE8\xE2\xE5\xF2"[..], b"caf\xC3\xA9 \xE9"] {
        let sandbox = Sandbox::new().with("a.tdat", [b"t\n|s:s\n|", cell].concat());
        let run = sandbox.run("fix --unsafe a.tdat").exits(1);
        assert_has(&run.stderr, "tdat/invalid-encoding");
        assert_has(&run.stderr, "Fixed 0 files, 1 unchanged");
    }
}

#[test]
fn guesses_need_unsafe() {
    let text = dtl("T|b:b,e:e(open,closed)|2|S0|W0|C0\n1|closde\n");
    let run = Sandbox::new().pipe(&text, "fix").exits(1);
    assert_eq!(run.stdout, text);
    assert_has(&run.stderr, "`--unsafe` would make 2 more changes");
    let guessed = dtl("T|b:b,e:e(open,closed)|1|S0|W0|C0\n1|closed\n");
    assert_fixes("--unsafe", text, &guessed, 0);
    let thousand = "t\n|n:i\n|1.000\n";
    assert_fixes("-", thousand, thousand, 1);
    let crlf = "@dtlv1.0^dtWEB^pShop^c0^s0^w0^hash\r\nT|n:i|0|S0|W0|C0\r\n";
    let headed = dtl("T|n:i|0|S0|W0|C0\n").replace('\n', "\r\n");
    assert_fixes("--unsafe", crlf, &headed, 0);
}

#[test]
fn each_guess_is_listed_with_its_line_in_the_old_file() {
    let table = dtl("T|e:e(open,paid),n:i|2|S0|W0|C0\npayed|1\nopen|None\n");
    let run = Sandbox::new().pipe(format!("Here:\n```\n{table}```\n"), "fix --unsafe");
    let run = run.exits(0);
    let guesses = run
        .stderr
        .lines()
        .filter_map(|line| line.split_once("guessed on "));
    assert_eq!(
        Vec::from_iter(guesses.map(|(_, guess)| guess)),
        [
            "line 1: removed `Here:\\n````",
            "line 6: `payed` to `paid`",
            "line 7: removed `None`",
            "line 8: removed `````",
        ]
    );
}

#[test]
fn another_word_is_neither_suggested_nor_guessed() {
    let fields = "s:e(active,pending),m:e(GET,PUT),b:e(A+,B+)";
    let text = dtl(&format!("T|{fields}|1|S0|W0|C0\ninactive|POST|A-\n"));
    let run = Sandbox::new().pipe(&text, "fix --unsafe").exits(1);
    assert_eq!(run.stdout, text);
    assert!(!run.stderr.contains("did you mean"), "{}", run.stderr);
}

#[test]
fn a_padded_enum_is_mended_in_its_definition() {
    let text = dtl("T|role:e(admin, user)|2|S0|W0|C0\nadmin\nuser\n");
    assert_fixes("-", &text, &text, 1);
    assert_fixes("--unsafe", &text, &text.replace(", ", ","), 0);
}

#[test]
fn a_row_count_stays_while_something_else_may_explain_it() {
    for body in [
        "T|a:s,b:s|2|S0|W0|C0\n#1|x\n2|y\n",
        "T|a:s|3|S0|W0|C0\nx\n\ny\n",
        "T|a:s,b:s|3|S0|W0|C0\n1|x\n2",
    ] {
        assert_fixes("--unsafe", dtl(body), &dtl(body), 1);
    }
}

#[test]
fn a_fix_that_would_add_an_error_holds_back_no_other_kind() {
    let twin = "t\n|b:b\n|1\n\u{feff}t\n";
    assert_fixes("-", twin, &twin.replace('1', "true"), 1);
}

#[test]
fn ignored_codes_are_not_fixed() {
    let sandbox = Sandbox::new().with("pipetab.toml", "ignore = [\"dtl/padding\"]");
    let text = dtl("T|n:i|1|S0|W0|C0\n 1\n");
    assert_eq!(sandbox.pipe(&text, "fix").exits(0).stdout, text);
}
