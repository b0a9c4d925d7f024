//! `pipetab fmt`, and what it shares with `fix`.

use crate::sandbox::{BAD, DTL_HEADERS, GOOD, Sandbox, assert_has};

const LOOSE: &str = "t\r\n|k:s|v:i\r\n|\"long\"|1";
const ALIGNED: &str = "t\n|k:s    |v:i\n|\"long\" |1\n";

#[test]
fn a_tree_is_formatted_around_its_errors_and_excludes() {
    let sandbox = Sandbox::new()
        .with("a/one.tdat", LOOSE)
        .with("vendor/two.tdat", LOOSE)
        .with("pipetab.toml", "exclude = [\"vendor\"]");
    assert_eq!(sandbox.run("fmt --check a").exits(1).stdout, "a/one.tdat\n");
    assert_eq!(sandbox.read("a/one.tdat"), LOOSE);
    let run = sandbox.run("fmt .").exits(1);
    assert_has(&run.stderr, "tdat/invalid-integer");
    let summary = "Formatted 1 file, 1 unchanged, 1 skipped; 1 error left.";
    assert_has(&run.stderr, summary);
    assert_eq!(sandbox.read("a/one.tdat"), ALIGNED);
    assert_eq!(sandbox.read("vendor/two.tdat"), LOOSE);
    assert_eq!(sandbox.read("bad.tdat"), BAD);
    sandbox.run("fmt --check a").exits(0);
    sandbox
        .run("fmt missing.tdat")
        .exits_saying(2, "cannot read missing.tdat");
}

#[test]
fn standard_input_goes_to_standard_output() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.pipe(LOOSE, "fmt").exits(0).stdout, ALIGNED);
    assert_eq!(sandbox.pipe(GOOD, "fmt -").exits(0).stdout, GOOD);
    let compact = sandbox.pipe(ALIGNED, "fmt --compact").exits(0);
    assert_eq!(compact.stdout, ALIGNED.replace(' ', ""));
    assert_eq!(sandbox.pipe(BAD, "fmt").exits(1).stdout, "");
}

#[test]
fn a_diff_writes_nothing() {
    let sandbox = Sandbox::new().with("a.tdat", "t\n|n:i\n|\r1");
    let diff = "--- a.tdat\n+++ a.tdat\n@@ -1,3 +1,3 @@\n t\n |n:i\n-|\r1\n\\ No newline at end of file\n+|1\n";
    assert_eq!(sandbox.run("fmt --diff a.tdat").exits(1).stdout, diff);
    assert_eq!(sandbox.read("a.tdat"), "t\n|n:i\n|\r1");
    assert_eq!(sandbox.run("fmt --diff good.tdat").exits(0).stdout, "");
}

#[test]
fn any_real_proof_makes_a_file_sealed() {
    let (table, hex) = ("T|b:b|1|S0|W0|C0\n true\n", "ab".repeat(32));
    let hashed = |hash: &str| {
        format!("{DTL_HEADERS}{table}HASH_T|row:i,hash:s|1|S0|W0|C0\n1|blake3_{hash}\n")
    };
    let sealed = [
        DTL_HEADERS.replace("hash", &hex) + table,
        DTL_HEADERS.replace("0x0^none", &format!("0x{hex}^0x{hex}{hex}")) + table,
        hashed(&hex),
    ];
    for text in sealed {
        let sandbox = Sandbox::new().with("a.dtl", &text);
        for command in ["fmt a.dtl", "fmt --check a.dtl", "fix --unsafe a.dtl"] {
            assert_has(&sandbox.run(command).exits(0).stderr, "it is sealed");
        }
        assert_eq!(sandbox.read("a.dtl"), text);
        assert_eq!(sandbox.pipe(&text, "fmt").exits(0).stdout, text);
    }
    let placeholder = Sandbox::new().pipe(hashed("abc123..."), "fix").exits(0);
    assert_has(&placeholder.stdout, "C0\n1\n");
}

#[cfg(unix)]
#[test]
fn files_keep_their_mode_link_and_packing_and_survive_a_full_disk() {
    let script = "
        cp a.tdat before; chmod 640 a.tdat; ln -s a.tdat link.tdat
        gzip -k a.tdat; cp a.tdat.gz packed.tdat; cp a.tdat.gz packed
        signal=$(ulimit -c 0 -f 0; pipetab fmt a.tdat || kill -l $?)
        [ \"$signal\" = XFSZ ]; cmp a.tdat before
        pipetab fmt /dev/stdin < a.tdat > printed; cmp a.tdat before
        touch -t 200001010000 good.tdat
        pipetab fmt link.tdat a.tdat.gz good.tdat
        [ before -nt good.tdat ]; [ -L link.tdat ]; [ -n \"$(find a.tdat -perm 640)\" ]
        gzip -dc a.tdat.gz | cmp - a.tdat; cmp printed a.tdat
        if pipetab fmt packed.tdat; then exit 9; fi; cmp packed packed.tdat";
    let sandbox = Sandbox::new().with("a.tdat", LOOSE);
    assert_has(&sandbox.shell(script).exits(0).stderr, "it is compressed");
    assert_eq!(sandbox.read("a.tdat"), ALIGNED);
}

#[test]
fn a_check_names_line_endings_only_when_they_would_change() {
    let sandbox = Sandbox::new()
        .with("d/a.tdat", "t\r\n|n:i\r\n")
        .with("d/b.tdat", "t\n|n:i\r\n")
        .with("d/c.tdat", "t\n|n:i  \n");
    let run = sandbox.run("fmt --check d");
    run.exits_saying(1, "a.tdat and 1 more file are CRLF");
    let padded = sandbox.run("fmt --check d/c.tdat").exits(1).stderr;
    assert!(!padded.contains("CRLF"), "{padded}");
}
