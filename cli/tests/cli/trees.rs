//! `validate` on many files at once.

use crate::sandbox::{BAD, RULE, Sandbox, assert_has};

#[test]
fn the_order_is_that_of_the_names_on_any_number_of_threads() {
    let large = format!("{BAD}{}", format!("{}|1\n", " ".repeat(999)).repeat(1100));
    let names = Vec::from_iter((0..600).map(|n| format!("d/{}/{n:03}.tdat", n / 100)));
    let mut sandbox = Sandbox::new();
    for (number, name) in names.iter().enumerate() {
        sandbox = sandbox.with(name, if number == 300 { &large } else { BAD });
    }
    for threads in [1, 2, 7] {
        let arguments = format!("validate d --output-format concise --threads {threads}");
        let report = sandbox.run(&arguments).exits(1).stdout;
        let paths = report.lines().map(|line| line.split(':').next().unwrap());
        assert_eq!(Vec::from_iter(paths), names);
    }
}

#[test]
#[cfg(unix)]
fn a_file_is_checked_once_whatever_it_is_called() {
    let script = "ln -s r.dwd d/link.dwd; pipetab validate d ./d/r.dwd d/../d $PWD/d/r.dwd";
    let run = Sandbox::new().with("d/r.dwd", RULE).shell(script);
    assert_eq!(run.exits(0).stdout, "Checked 1 file: no errors.\n");
}

#[test]
fn the_later_of_two_equal_rules_gets_a_warning() {
    let sandbox = Sandbox::new()
        .with("d/a.dwd", RULE)
        .with("d/b.dwd", RULE.replace("1.0.0", "1.0.1"))
        .with("d/c.dwd", RULE.replace("0b9d", "0b9e"))
        .with("d/d.dwd", RULE.replace("0b9d", "0B9D"));
    let run = sandbox.run("validate d --output-format concise").exits(0);
    assert_eq!(run.stdout.lines().count(), 1);
    let warning = "d.dwd:1:2: warning[dwd/duplicate-rule]: d";
    assert_has(&run.stdout, warning);
    assert_has(&run.stdout, "a.dwd has the same `rule_id`");
    sandbox
        .run("validate d --strict")
        .exits_saying(1, "dwd/duplicate-rule");
    let ignoring = "validate d --strict --ignore dwd/duplicate-rule";
    sandbox.run(ignoring).exits(0);
}

#[test]
#[cfg(unix)]
fn a_tracked_file_that_gitignore_hides_is_pointed_out() {
    let sandbox = Sandbox::new()
        .with("r/a.dwd", RULE)
        .with("r/data/kept.tdat", BAD);
    let script = "cd r; git init -q; git add .; echo data/ > .gitignore; cp data/{kept,loose}.tdat";
    sandbox.shell(script).exits(0);
    for command in ["validate --strict", "fmt --check"] {
        let notes = sandbox
            .shell(&format!("cd r; pipetab {command} ."))
            .exits(0)
            .stderr;
        assert_has(&notes, "skipped data/kept.tdat, which git tracks");
        assert!(!notes.contains("loose"), "{notes}");
    }
    let named = sandbox.shell("pipetab validate r r/data/kept.tdat");
    assert_eq!(named.exits(1).stderr, "");
    let excluded = sandbox.with("r/pipetab.toml", "exclude = ['data']");
    assert_eq!(
        excluded.shell("cd r; pipetab validate .").exits(0).stderr,
        ""
    );
}
