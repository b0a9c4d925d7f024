//! `pipetab.toml`

use crate::sandbox::{DOUBTFUL, Sandbox, assert_has};

fn configured(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new().with("pipetab.toml", settings);
    sandbox.with("doubtful.tdat", DOUBTFUL)
}

#[test]
fn flags_override_strictness() {
    let sandbox = configured("strict = true").with("lax.toml", "");
    for (flags, status, words) in [
        ("--threads 1", 1, "1 warning"),
        ("--no-strict", 0, "1 warning"),
        ("--no-strict --strict", 1, "1 warning"),
        ("--no-config", 0, "1 warning"),
        ("--config lax.toml", 0, "1 warning"),
        ("--config lax.toml --strict", 1, "1 warning"),
        ("--config absent.toml", 2, "cannot read absent.toml"),
    ] {
        let arguments = format!("validate doubtful.tdat {flags}");
        sandbox.run(&arguments).exits_saying(status, words);
    }
}

#[test]
fn ignored_codes_add_up_and_never_reach_convert() {
    let sandbox = configured("ignore = ['tdat/invalid-integer']\nstrict = true");
    sandbox.run("validate bad.tdat").exits(0);
    let both = "validate bad.tdat doubtful.tdat";
    let report = sandbox.run(both).exits(1).stdout;
    let warning = report.split(['[', ']']).nth(1).unwrap();
    sandbox.run(&format!("{both} --ignore {warning}")).exits(0);
    sandbox
        .run("convert bad.tdat --to json")
        .exits_saying(1, "tdat/invalid-integer");
    sandbox.run("convert doubtful.tdat --to json").exits(0);
    let broken = configured("nonsense");
    broken.run("convert good.tdat --to json").exits(0);
}

#[test]
#[cfg(unix)]
fn excludes_count_from_the_file_wherever_the_command_runs() {
    use crate::sandbox::{BAD, GOOD};

    let globs =
        "exclude = ['/*.tdat', './a/old/', '*.draft.tdat', '!ok.draft.tdat', '!**/old/x.tdat']";
    let sandbox = configured(globs)
        .with("a/old/x.tdat", BAD)
        .with("a/x.draft.tdat", BAD)
        .with("a/ok.draft.tdat", GOOD)
        .with("a/b/y.tdat", GOOD);
    for script in [
        "pipetab validate",
        "cd a; pipetab validate",
        "cd a/b; pipetab validate ../..",
        "cd a/b; pipetab validate .. ../old ../old/x.tdat ../../bad.tdat",
        "d=$PWD; cd /; pipetab validate --config $d/pipetab.toml $d",
    ] {
        let report = sandbox.shell(script).exits(0).stdout;
        assert_eq!(report, "Checked 2 files: no errors.\n", "{script}");
    }
}

#[test]
fn naming_only_excluded_files_passes_with_a_note() {
    let sandbox = configured("exclude = ['*.tdat']");
    let run = sandbox.run("validate bad.tdat").exits(0);
    assert_has(&run.stderr, "skipped bad.tdat");
    sandbox
        .run("validate absent.tdat")
        .exits_saying(2, "cannot read absent.tdat");
    let run = sandbox.run("validate .").exits(2);
    assert_has(&run.stderr, "nothing to check");
}

#[test]
fn a_mistake_has_its_place_and_a_suggestion() {
    for (line, column, hint) in [
        ("exlude = []", 1, "did you mean `exclude`?"),
        ("[tool.pipetab]", 2, "the keys are"),
        ("ignore = ['dtl/enum-mismach']", 11, "`dtl/enum-mismatch`?"),
        ("ignore = 'dtl/enum-mismatch'", 10, "an array of strings"),
        ("exclude = ['é', 1]", 17, "not this integer"),
        ("exclude = ['a[']", 12, "as in .gitignore"),
        ("exclude = ['../a']", 12, "outside the folder"),
        ("strict = 'yes'", 10, "`strict = true`"),
        ("strict = yes", 10, "the file is TOML"),
    ] {
        let sandbox = configured(&format!("# Settings\n{line}\n"));
        let run = sandbox.run("validate good.tdat").exits(2);
        assert_has(&run.stderr, &format!("pipetab.toml:2:{column}: "));
        assert_has(&run.stderr, hint);
    }
}
