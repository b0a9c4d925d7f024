//! Finding, unpacking and recognising input.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::sandbox::{BAD, DTL_HEADERS, GOOD, GOOD_JSON, RULE, Sandbox, assert_has};

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// `GOOD` in two members or frames, by extension.
fn archives() -> Vec<(&'static str, Vec<u8>)> {
    let (head, tail) = GOOD.split_at(5);
    #[cfg(feature = "zstd")]
    let zstd = |text: &str| zstd::encode_all(text.as_bytes(), 1).unwrap();
    Vec::from([
        ("gz", [gzip(head), gzip(tail)].concat()),
        #[cfg(feature = "zstd")]
        ("zst", [zstd(head), zstd(tail)].concat()),
    ])
}

fn reported_paths(concise: &str) -> Vec<String> {
    let paths = concise.lines().filter_map(|line| line.split(':').next());
    paths.map(|path| path.replace('\\', "/")).collect()
}

#[test]
fn from_outranks_the_extension_which_outranks_the_content() {
    let sandbox = Sandbox::new().with("a.DTL", GOOD).with("rule.txt", RULE);
    assert_has(&sandbox.run("validate a.DTL").exits(1).stdout, "[dtl/");
    sandbox.run("validate --from tdat a.DTL").exits(0);
    sandbox.run("validate rule.txt").exits(0);
}

#[test]
fn the_content_tells_the_format() {
    let sandbox = Sandbox::new();
    let dtl = format!("\u{feff}\n# stock\n{DTL_HEADERS}T|n:i|1|S0|W0|C0\n1\n");
    for (text, json) in [
        (&*dtl, "\"T\""),
        (RULE, "rule_id"),
        (GOOD, GOOD_JSON),
        ("", "{}"),
    ] {
        let run = sandbox.pipe(text, "convert --to json").exits(0);
        assert_has(&run.stdout, json);
    }
    let headless = sandbox.pipe("T|n:i|1|S0|W0|C0\n1\n", "validate -");
    assert_has(&headless.exits(1).stdout, "[dtl/");
}

#[test]
fn other_content_asks_for_from() {
    for text in ["id,name\n1,bolt\n", "{\"a\":1}", "hello\n", "\0\0\0\0"] {
        let run = Sandbox::new().pipe(text, "validate").exits(2);
        assert_has(&run.stderr, "--from");
    }
}

#[test]
fn utf_16_is_named_whatever_the_format() {
    for text in [GOOD, RULE, DTL_HEADERS, "\u{feff}東京"] {
        let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let run = Sandbox::new().pipe(wide, "validate").exits(1);
        assert_has(&run.stdout, "UTF-16");
    }
}

#[test]
fn archives_are_unpacked_from_files_and_pipes() {
    for (extension, packed) in archives() {
        let name = format!("a.tdat.{extension}");
        let sandbox = Sandbox::new().with(&name, &packed);
        let named = sandbox.run(&format!("convert --to json {name}"));
        assert_eq!(named.exits(0).stdout, GOOD_JSON);
        let piped = sandbox.pipe(&packed, "convert --to json");
        assert_eq!(piped.exits(0).stdout, GOOD_JSON);
    }
}

#[test]
fn zeros_may_follow_gzip_but_nothing_else() {
    let padded = [gzip(GOOD), vec![0; 100_000]].concat();
    let run = Sandbox::new().pipe(&padded, "convert --to json");
    assert_eq!(run.exits(0).stdout, GOOD_JSON);
    let run = Sandbox::new().pipe([padded, b"more".to_vec()].concat(), "validate");
    assert_has(&run.exits(1).stdout, "input/corrupt-archive");
}

#[test]
#[cfg(feature = "zstd")]
fn zstandard_may_have_a_long_window() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(28).unwrap();
    encoder.write_all(GOOD.as_bytes()).unwrap();
    let run = Sandbox::new().pipe(encoder.finish().unwrap(), "convert --to json");
    assert_eq!(run.exits(0).stdout, GOOD_JSON);
}

#[test]
fn a_broken_archive_is_the_fault_of_the_input() {
    for (extension, packed) in archives() {
        let name = format!("a.tdat.{extension}");
        for broken in [
            &packed[..packed.len() - 1],
            &packed[..6],
            b"",
            GOOD.as_bytes(),
        ] {
            let sandbox = Sandbox::new().with(&name, broken);
            let run = sandbox.run(&format!("validate {name}")).exits(1);
            assert_has(&run.stdout, "input/corrupt-archive");
            let run = sandbox.run(&format!("convert --to json {name}")).exits(1);
            assert_eq!(run.stdout, "");
        }
    }
}

#[test]
fn folders_are_walked_in_order_and_honour_gitignore() {
    let sandbox = Sandbox::new()
        .with(".gitignore", "built/\n")
        .with("d/built/a.tdat", BAD)
        .with("d/z.TDAT", BAD)
        .with("d/m/a.tdat.gz", gzip(BAD))
        .with("d/.hidden/a.tdat", BAD)
        .with("d/notes.txt", BAD);
    let run = sandbox.run("validate --output-format concise d d/z.TDAT");
    let paths = reported_paths(&run.exits(1).stdout);
    assert_eq!(paths, ["d/.hidden/a.tdat", "d/m/a.tdat.gz", "d/z.TDAT"]);
    sandbox
        .run("validate d/built/a.tdat")
        .exits_saying(1, "d/built/a.tdat:3:2");
}

#[test]
fn a_gitignore_above_the_repository_does_not_apply() {
    let sandbox = Sandbox::new()
        .with(".gitignore", "*.tdat\n")
        .with("repository/.git/HEAD", "")
        .with("repository/a.tdat", BAD);
    sandbox
        .run("validate repository")
        .exits_saying(1, "repository/a.tdat:3:2");
}

#[test]
fn a_folder_without_our_files_is_not_a_pass() {
    let run = Sandbox::new().with("d/a.txt", GOOD).run("validate d");
    assert_has(&run.exits(2).stderr, "nothing to check");
}

#[test]
#[cfg(unix)]
fn with_nothing_piped_in_validate_takes_the_folder_and_convert_refuses() {
    let sandbox = Sandbox::new();
    let run = sandbox.shell("pipetab validate --output-format concise");
    assert_eq!(reported_paths(&run.exits(1).stdout), ["bad.tdat"]);
    sandbox.shell("pipetab validate < good.tdat").exits(0);
    sandbox
        .shell("pipetab convert --to json")
        .exits_saying(2, "there is no input");
}

#[test]
fn an_empty_pipe_is_no_input_unless_it_is_named() {
    let sandbox = Sandbox::new();
    for command in ["validate", "fmt --check", "fix --diff"] {
        let run = sandbox.pipe("", command).exits(1);
        assert_has(&(run.stdout + &run.stderr), "bad.tdat:3:2");
        sandbox.pipe("", &format!("{command} -")).exits(0);
    }
}

#[test]
fn a_file_of_another_format_draws_one_message() {
    let sandbox = Sandbox::new().with("grid.csv", "a,b\n1,2\n");
    for (command, status, message) in [
        ("validate grid.csv", 2, "grid.csv is not DWD, DTL or TDAT"),
        ("dwd eval grid.csv", 1, "grid.csv is not DWD"),
        ("dtl seal good.tdat --mode S1", 1, "good.tdat is not DTL"),
        ("dtl verify good.tdat", 1, "good.tdat is not DTL"),
    ] {
        let run = sandbox.run(command).exits(status);
        assert_has(&run.stderr, &format!("error: {message}\nhelp: "));
        assert_eq!(run.stderr.lines().count(), 2, "{}", run.stderr);
    }
    let misnamed = sandbox.with("rule.csv", RULE);
    misnamed.run("dwd expand rule.csv").exits(0);
}
