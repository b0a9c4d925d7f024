//! `explain`, and the examples of every code.

use serde_json::Value;

use crate::sandbox::{Sandbox, assert_has};

fn registry() -> Vec<Value> {
    let run = Sandbox::new().run("explain --output-format json").exits(0);
    serde_json::from_str(&run.stdout).unwrap()
}

fn text<'a>(entry: &'a Value, pointer: &str) -> &'a str {
    let text = entry.pointer(pointer).and_then(Value::as_str);
    text.unwrap_or_else(|| panic!("{} has no {pointer}; see examples.txt", entry["code"]))
}

#[test]
fn a_code_is_explained_with_both_examples() {
    let run = Sandbox::new().run("explain tdat/invalid-boolean").exits(0);
    let expected = "\
error[tdat/invalid-boolean]: A cell of a `b` column is neither `true` nor `false`.

These are the only two spellings, in lower case and without quotes.

# Bad
pipetab validate --from tdat <<'EOF'
bins
|full:b
|True
EOF

# Good
pipetab validate --from tdat <<'EOF'
bins
|full:b
|true
EOF
";
    assert_eq!(run.stdout, expected);
}

#[test]
fn a_code_is_found_by_its_short_name_or_as_a_report_shows_it() {
    for typed in [
        "enum-mismatch",
        "DTL/Enum-Mismatch",
        "error[dtl/enum-mismatch]:",
    ] {
        let run = Sandbox::new().run(&format!("explain {typed}")).exits(0);
        assert!(run.stdout.starts_with("error[dtl/enum-mismatch]: "));
    }
}

#[test]
fn an_unknown_code_gets_a_suggestion() {
    for (typed, help) in [
        ("dtl/enum-mismach", "did you mean `dtl/enum-mismatch`?"),
        ("enum-mismach", "did you mean `dtl/enum-mismatch`?"),
        ("tdat/enum-mismatch", "did you mean `dtl/enum-mismatch`?"),
        (
            "invalid-float",
            "`dtl/invalid-float` or `tdat/invalid-float`",
        ),
        ("E0308", "`pipetab explain` lists all codes"),
    ] {
        let run = Sandbox::new().run(&format!("explain {typed}")).exits(2);
        assert_has(&run.stderr, help);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn the_list_has_a_line_for_each_code() {
    let (list, registry) = (Sandbox::new().run("explain").exits(0).stdout, registry());
    assert_eq!(list.lines().count(), registry.len());
    for (line, entry) in list.lines().zip(&registry) {
        for member in ["/code", "/severity", "/summary"] {
            assert_has(line, text(entry, member));
        }
    }
}

#[test]
fn each_code_has_a_name_of_its_own_and_is_explained() {
    let registry = registry();
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|it| it.is_ascii_lowercase());
    for entry in &registry {
        let code = text(entry, "/code");
        let (format, fault) = code.split_once('/').expect(code);
        assert!(is_word(format) && fault.split('-').all(is_word), "{code}");
        for member in ["/summary", "/explanation", "/example/bad", "/example/good"] {
            assert_ne!(text(entry, member), "", "{member} of {code}");
        }
    }
    for pair in registry.windows(2) {
        let (one, next) = (text(&pair[0], "/code"), text(&pair[1], "/code"));
        assert!(one < next, "{next} is declared twice, or out of order");
    }
}

#[test]
fn only_these_examples_are_in_words() {
    let mut expected = vec!["dwd/no-randomness"];
    // Only the packages meet these.
    expected.extend(["convert/rounded-number", "input/unset-option"]);
    // An unoptimised build takes most of a minute over 2 million tables.
    expected.extend(["dtl/too-many-tables", "tdat/too-many-tables"]);
    expected.push("constraint/too-many-keys");
    // Its good example finds a difference, and so exits 1.
    expected.push("diff/not-compared");
    // The rest take a file that only another program writes.
    if cfg!(feature = "parquet") {
        // Only the Python package meets these.
        let codes = pipetab::codes().map(|code| code.as_str());
        expected.extend(codes.filter(|code| code.starts_with("arrow/")));
        expected.extend([
            "parquet/duplicate-column",
            "parquet/no-zone",
            "parquet/retyped-column",
        ]);
    }
    if cfg!(feature = "xlsx") {
        expected.extend([
            "xlsx/blank-text",
            "xlsx/doubtful-formula",
            "xlsx/encrypted",
            "xlsx/error-cell",
            "xlsx/excel-table",
            "xlsx/hidden-sheet",
            "xlsx/leading-zeros",
            "xlsx/lost-cell",
            "xlsx/merged-cells",
            "xlsx/mixed-column",
            "xlsx/no-zone",
            "xlsx/outside-table",
            "xlsx/rounded-number",
            "xlsx/stored-as-text",
            "xlsx/uncalculated-formula",
        ]);
    }
    expected.sort_unstable();
    let mut registry = registry();
    registry.retain(|entry| text(entry, "/example/notation") == "words");
    let found: Vec<_> = registry.iter().map(|it| text(it, "/code")).collect();
    assert_eq!(found, expected);
}

#[cfg(unix)]
#[test]
fn each_bad_example_draws_its_code_and_each_good_one_passes() {
    use std::sync::Mutex;
    use std::thread;

    let mut registry = registry();
    registry.retain(|entry| text(entry, "/example/notation") == "shell");
    let queue = Mutex::new(registry.iter());
    let next = || queue.lock().unwrap().next();
    let work = || Vec::from_iter(std::iter::from_fn(next).filter_map(|it| shell::check(it).err()));
    let faults: Vec<_> = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..2 * cores).map(|_| scope.spawn(work)).collect();
        let faults = workers.into_iter().flat_map(|it| it.join().unwrap());
        faults.collect()
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[cfg(unix)]
mod shell {
    use std::path::Path;
    use std::process::Command;
    use std::{env, iter};

    use serde_json::Value;
    use tempfile::TempDir;

    use super::text;

    /// Runs an example as a user who pastes it would, and says how it misbehaves.
    pub(super) fn check(entry: &Value) -> Result<(), String> {
        let (code, severity) = (text(entry, "/code"), text(entry, "/severity"));
        let label = format!("{severity}[{code}]");
        let [setup, bad, good] =
            ["setup", "bad", "good"].map(|part| text(entry, &format!("/example/{part}")));
        // One shell runs all three, since the setup may define functions and variables.
        // `sh` hides a failure early in a pipeline, so the good example's `pipetab` reports its
        // own.
        let telling = r#"pipetab() { command pipetab "$@" || { echo '<failed>' >&2; false; }; }"#;
        let script = format!(
            "exec 2>&1; set -e\n{setup}set +e\n\
             echo '<part>'; (set -e\n{bad}); echo \"<part>$?<part>\"; (set -e; {telling}\n{good})"
        );
        let (succeeded, printed) = run(&script);
        let parts: Vec<_> = printed.split("<part>").collect();
        let (fault, printed) = match parts[..] {
            [_, bad, _, _] if !bad.contains(&label) => ("the bad example does not draw it", bad),
            [_, bad, status, _] if severity == "error" && status != "1" => {
                ("the bad example does not exit 1", bad)
            }
            [_, bad, status, _] if severity != "error" && status != "0" => {
                ("the bad example fails", bad)
            }
            [.., good] if !succeeded => ("the setup or the good example fails", good),
            [.., good] if good.contains("<failed>") => ("a step of the good example fails", good),
            [.., good] if good.contains(&label) => ("the good example draws it", good),
            _ => return Ok(()),
        };
        Err(format!("{code}: {fault}:\n{printed:.600}"))
    }

    fn run(script: &str) -> (bool, String) {
        let folder = TempDir::new().unwrap();
        let binaries = Path::new(env!("CARGO_BIN_EXE_pipetab")).parent().unwrap();
        let path = env::var_os("PATH").unwrap();
        let path = iter::once(binaries.to_owned()).chain(env::split_paths(&path));
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).current_dir(&folder);
        shell.env("PATH", env::join_paths(path).unwrap());
        let output = shell.env_remove("PIPETAB_PASSPHRASE").output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout).into_owned();
        (output.status.success(), printed)
    }
}
