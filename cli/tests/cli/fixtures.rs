//! Each input under `fixtures/FORMAT/{ok,err}` against the expected files beside it:
//! `NAME.report`, the concise report (absent when empty), and for a valid input `NAME.json`.
//!
//! `PIPETAB_BLESS=1 cargo test -p pipetab fixtures` rewrites the expected files.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::sandbox::pipetab;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures")
}

/// How `actual` differs from the expected file, if it does.
fn compare(expected: &Path, actual: &str) -> Option<String> {
    let wanted = fs::read_to_string(expected).unwrap_or_default();
    if wanted == actual {
        return None;
    }
    if env::var_os("PIPETAB_BLESS").is_none_or(|value| value != "1") {
        let name = expected.display();
        return Some(format!(
            "{name} has:\n{wanted}\nbut the output is:\n{actual}"
        ));
    }
    match actual {
        "" => fs::remove_file(expected).unwrap(),
        _ => fs::write(expected, actual).unwrap(),
    }
    None
}

/// The faults in a folder whose inputs all give `status`.
fn check_folder(folder: &Path, status: i32) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let (expected, inputs): (Vec<_>, Vec<_>) = paths.iter().partition(|path| {
        path.extension()
            .is_some_and(|it| it == "report" || it == "json")
    });
    assert!(!inputs.is_empty(), "{} has no inputs", folder.display());

    let stems: HashSet<_> = inputs.iter().map(|input| input.file_stem()).collect();
    let orphans = expected
        .iter()
        .filter(|it| !stems.contains(&it.file_stem()));
    let mut faults: Vec<_> = orphans.map(|it| format!("{it:?} has no input")).collect();
    for input in inputs {
        let name = input.file_name().unwrap().to_str().unwrap();
        let validate = pipetab(folder, &["validate", "--output-format=concise", name], b"");
        let convert = pipetab(folder, &["convert", "--to=json", name], b"");
        for (command, run) in [("validate", &validate), ("convert", &convert)] {
            if run.status != Some(status) {
                faults.push(format!("{command} {name} should exit {status}: {run:#?}"));
            }
        }
        faults.extend(compare(&input.with_extension("report"), &validate.stdout));
        faults.extend(compare(&input.with_extension("json"), &convert.stdout));
        let parsed = serde_json::from_str::<serde::de::IgnoredAny>(&convert.stdout);
        if (status == 0 && parsed.is_err()) || (status != 0 && !convert.stdout.is_empty()) {
            faults.push(format!("convert {name} prints:\n{}", convert.stdout));
        }
    }
    faults
}

fn check_format(format: &str) {
    let mut faults = check_folder(&root().join(format).join("ok"), 0);
    faults.extend(check_folder(&root().join(format).join("err"), 1));
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn dtl() {
    check_format("dtl");
}

#[test]
fn dwd() {
    check_format("dwd");
}

#[test]
fn tdat() {
    check_format("tdat");
}

#[test]
fn examples_pass_strictly() {
    let run = pipetab(&root(), &["validate", "--strict", "examples"], b"");
    assert_eq!(run.status, Some(0), "{}{}", run.stdout, run.stderr);
}
