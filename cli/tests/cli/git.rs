//! `diff`, `merge` and `git`, driven by the real git.

use crate::sandbox::{Run, Sandbox, assert_has};

/// A repository in a folder with a space, whose branches `main` and `side` have changed `$t`.
const BRANCHES: &str = r#"
table() { printf '%s\n' id,a,b "$@" | pipetab convert --from csv --table T --no-infer -o "$t"; }
save() { git add -A; git commit -qm "$1"; }
rows() { pipetab convert "$t" --to csv | tail -n +2 | xargs; }
git init -q -b main 'my repo'; cd 'my repo'; mkdir "da ta"; t="da ta/-it's.${format:-dtl}"
printf '[[table]]\nfiles = "da ta/*"\nkey = ["id"]\n' > pipetab.toml
table 1,x,x 2,x,x; save base
git switch -qc side; table "1,${theirs:-x},t" 2,x,x 4,t,t; save theirs
git switch -q main; table 1,o,x 2,x,x 3,o,o; save ours
"#;

fn run(settings: &str, script: &str) -> Run {
    Sandbox::new().shell(&format!("{settings}\n{BRANCHES}\n{script}"))
}

#[test]
fn git_merges_rebases_and_picks_by_cell() {
    for format in ["dtl", "tdat"] {
        let script = r#"
            (cd 'da ta'; pipetab git setup; pipetab git setup); wc -l < .gitattributes; save attributes
            git worktree add -q ../other -b other; (cd ../other; git merge -q --no-edit side >&2; rows)
            git switch -qc picked; git cherry-pick side >&2; rows
            # A rebase starts from the other branch, which has no .gitattributes.
            cp .gitattributes .git/info/attributes; git switch -q main; git rebase side >&2; rows
            git log -p | grep -c '^+.*3.*o.*o'"#;
        let run = run(&format!("format={format}"), script).exits(0);
        let (ours_first, theirs_first) = ("1,o,t 2,x,x 3,o,o 4,t,t", "1,o,t 2,x,x 4,t,t 3,o,o");
        let lines = Vec::from_iter(run.stdout.lines().map(str::trim));
        assert_eq!(lines, ["3", ours_first, ours_first, theirs_first, "1"]);
    }
}

#[test]
fn a_conflict_is_settled_by_hand_and_recounted() {
    let script = r#"
        pipetab git setup; git merge side >&2 || echo stopped; pipetab validate >&2 || echo invalid
        sed -i.bak '/^<<<<<<</,/^=======/d; /^>>>>>>>/d' "$t"
        pipetab git resolve || echo "left alone"; pipetab fix --recount "$t" >&2; rows"#;
    let run = run("theirs=t", script).exits_saying(0, "on our side");
    assert_eq!(
        run.stdout,
        "stopped\ninvalid\nleft alone\n1,t,t 2,x,x 3,o,o 4,t,t\n"
    );
}

#[test]
fn resolve_leaves_a_file_alone_from_which_a_row_was_deleted() {
    let script = r#"git merge side >&2 || sed -i.bak '/^4|/d' "$t"; pipetab git resolve"#;
    run("", script).exits_saying(2, "has been edited since the conflict");
}

#[test]
fn resolve_needs_no_setup() {
    let script = "git merge side >&2 || (cd 'da ta'; pipetab git resolve; pipetab git resolve); git commit -q --no-edit; rows";
    let run = run("", script).exits_saying(0, "no DTL or TDAT file is in conflict");
    assert_eq!(run.stdout, "1,o,t 2,x,x 3,o,o 4,t,t\n");
}

#[test]
fn a_driver_that_fails_leaves_no_valid_file() {
    let breakages = [
        "echo 'key = ' > pipetab.toml; save broken",
        r#"git config merge.pipetab.driver "missing-$(git config merge.pipetab.driver)""#,
    ];
    for (format, breakage) in ["dtl", "tdat"]
        .into_iter()
        .flat_map(|it| breakages.map(|how| (it, how)))
    {
        let script = format!(
            r#"pipetab git setup; {breakage}; git merge side >&2 || pipetab validate --no-config "$t""#
        );
        let run = run(&format!("format={format}"), &script);
        assert_has(&run.exits(1).stdout, "conflict-marker");
    }
}

#[test]
fn a_merge_into_our_side_that_fails_keeps_both() {
    let sandbox = Sandbox::new();
    let ours = sandbox.read("good.tdat");
    sandbox
        .run("merge good.tdat good.tdat bad.tdat -o good.tdat")
        .exits_saying(2, "both sides");
    assert_has(
        &sandbox.read("good.tdat"),
        &format!("<<<<<<< ours\n{ours}=======\n"),
    );
}

#[test]
fn diff_finds_changed_new_and_deleted_files() {
    let script = r#"
        pipetab diff --rev HEAD; cp ../good.tdat new.tdat; (cd 'da ta'; pipetab diff --rev side) || echo "status $?"
        rm "$t"; pipetab diff --rev HEAD --output-format json || echo "status $?""#;
    let stdout = run("", script).exits(0).stdout;
    let expected = "-it's.dtl\nT: 1 row added, 1 changed, 1 removed\n";
    assert!(stdout.starts_with(expected), "{stdout}");
    assert_has(
        &stdout,
        r#"status 1
{"files":[{"path":"da ta/-it's.dtl","tables":[{"name":"T","status":"removed""#,
    );
    assert_has(&stdout, r#"{"path":"new.tdat","#);
}

#[test]
fn what_git_cannot_do_is_explained() {
    for (script, words) in [
        ("pipetab diff --rev=--output=stolen", "git knows no commit"),
        ("pipetab diff --rev HEAD absent.dtl", "absent.dtl"),
        ("PATH= pipetab diff --rev HEAD", "needs git"),
        (
            "cd ..; GIT_CEILING_DIRECTORIES=$(dirname \"$PWD\") pipetab git setup",
            "not a git repository",
        ),
    ] {
        run("", script).exits_saying(2, words);
    }
}

#[test]
fn git_shows_a_rule_as_its_sheet() {
    let script = r#"
        pipetab git setup; printf 'if age,then fee\n< 18,5\n>= 18,20\n' | pipetab convert --from csv -o fees.dwd
        save rule; git show"#;
    let shown = run("", script).exits(0).stdout;
    assert_has(&shown, "\n+rule_id: ");
    assert_has(&shown, "< 18,5\n");
}

#[test]
fn updates_at_the_same_time_all_count() {
    let script = r#"
        for n in 5 6 7 8; do printf 'id,a\n%s,n\n' $n | pipetab update "$t" - --from csv --upsert & done; wait
        rows | wc -w"#;
    assert_eq!(run("", script).exits(0).stdout.trim(), "7");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let sandbox = Sandbox::new();
    let huge = std::fs::File::create(sandbox.path("huge.tdat")).unwrap();
    huge.set_len(3 << 30).unwrap();
    for command in [
        "diff good.tdat huge.tdat",
        "update good.tdat huge.tdat",
        "merge good.tdat good.tdat huge.tdat",
    ] {
        sandbox.run(command).exits_saying(2, "the limit of 2 GiB");
    }
}
