//! `pipetab dtl edit`

use super::{FIRST, PLAINTEXT, SECOND, assert_lacks, json, sealed_files};
use crate::sandbox::{DTL_HEADERS, Sandbox, assert_has};

const SECRET: &str = "--secret test-secret.key";

/// `a.dtl` is sealed with `options`, and `new.dtl` is the plain file with `from` changed `to`.
fn prepared(options: &str, from: &str, to: &str) -> Sandbox {
    let sandbox = sealed_files();
    sandbox
        .run(&format!("dtl seal plain.dtl -o a.dtl {options}"))
        .exits(0);
    let new = sandbox.read("plain.dtl").replace(from, to);
    sandbox.with("new.dtl", new)
}

#[test]
fn a_changed_row_changes_five_lines_and_locks_nobody_out() {
    let sealing = format!("--mode S2,W1 {FIRST} {SECRET} --passphrase-file test-passphrase.txt");
    let sandbox = prepared(&sealing, "12.5", "13.5");
    let old = sandbox.read("a.dtl");
    sandbox
        .run(&format!("dtl edit a.dtl --with new.dtl {FIRST} {SECRET}"))
        .exits(0);
    let new = sandbox.read("a.dtl");
    assert_eq!(old.lines().count(), new.lines().count());
    assert_eq!(
        old.lines().zip(new.lines()).filter(|(a, b)| a != b).count(),
        5
    );
    let opened =
        sandbox.run("dtl open a.dtl --key test-ssh.pub --passphrase-file test-passphrase.txt");
    assert_eq!(opened.exits(0).stdout, sandbox.read("new.dtl"));
}

#[test]
fn a_new_row_count_gives_every_row_of_that_table_a_fresh_nonce() {
    let sandbox = prepared(
        &format!("--mode S2 {SECRET}"),
        "3|pepper #4||a||whole\n",
        "",
    );
    let old = sandbox.read("a.dtl");
    sandbox
        .run(&format!("dtl edit a.dtl --with new.dtl {SECRET}"))
        .exits(0);
    let new = sandbox.read("a.dtl");
    let rows = |name: &str| {
        new.lines()
            .skip_while(move |it| !it.starts_with(name))
            .skip(1)
            .take_while(|it| !it.is_empty())
            .collect::<Vec<_>>()
    };
    assert_eq!(rows("LOTS").len(), 3);
    assert!(rows("LOTS").iter().all(|row| !old.contains(&row[..16])));
    assert!(rows("DEPOTS").iter().all(|row| old.contains(row)));
}

#[test]
fn a_renamed_table_stays_encrypted_and_a_new_comment_is_pointed_out() {
    let sandbox = prepared(
        &format!("--mode S2 --table LOTS {SECRET}"),
        "LOTS|",
        "# Mine\nSTOCK|",
    );
    let run = sandbox.run(&format!("dtl edit a.dtl --with new.dtl {SECRET}"));
    assert_has(&run.exits(0).stderr, "dtl/left-in-the-clear");
    assert_lacks(&sandbox.read("a.dtl"), PLAINTEXT);
    assert_has(&sandbox.read("a.dtl"), "Tromsø");
}

#[test]
fn the_signatures_of_others_go_only_with_reseal() {
    let sandbox = prepared("--mode S1", "pepper", "cumin");
    let edit = format!("dtl edit w2-two-signers.dtl --with new.dtl {SECOND} --trust test-ssh.pub");
    assert_has(
        &sandbox.run(&edit).exits(1).stderr,
        "2 row signatures by others in table `LOTS`, from row 3",
    );
    assert_has(
        &sandbox.run(&format!("{edit} --reseal")).exits(0).stderr,
        "dtl/signatures-dropped",
    );
    let run =
        sandbox.run("dtl verify w2-two-signers.dtl --key test-secp256k1.pub --output-format json");
    let report = json(&run.exits(0).stdout);
    let signed =
        |table, signer| report[0]["proof"]["tables"][table]["signers"][signer]["rows"].as_u64();
    assert_eq!(
        [signed(0, 0), signed(0, 1), signed(1, 0), signed(1, 1)],
        [2, 4, 2, 2].map(Some)
    );
}

#[test]
fn what_does_not_verify_or_is_no_plain_text_changes_nothing() {
    let sandbox = prepared(
        &format!("--mode S2,W1 {FIRST} {SECRET}"),
        "12.5",
        "secret9999x",
    );
    let marked = sandbox.read("plain.dtl").replace("|S0|W0|", "|S2|W2|");
    let (sandbox, edit) = (sandbox.with("marked.dtl", marked), "dtl edit a.dtl --with");
    let before = sandbox.read("a.dtl");
    for (status, arguments) in [
        (1, format!("{edit} new.dtl {FIRST} {SECRET}")),
        (1, format!("{edit} s2-key.dtl {FIRST} {SECRET}")),
        (1, format!("{edit} marked.dtl {FIRST} {SECRET}")),
        (1, format!("{edit} plain.dtl {SECOND} {SECRET}")),
        (1, format!("{edit} plain.dtl {FIRST} {SECRET} --require W2")),
        (2, format!("{edit} plain.dtl {SECRET}")),
        (2, format!("{edit} plain.dtl {FIRST}")),
        (
            1,
            format!("dtl edit s2-key.dtl --with plain.dtl {FIRST} {SECRET}"),
        ),
        (0, format!("{edit} plain.dtl {FIRST} {SECRET}")),
    ] {
        assert_lacks(&sandbox.run(&arguments).exits(status).stderr, "secret9999x");
        assert_eq!(sandbox.read("a.dtl"), before, "{arguments}");
    }
}

/// Runs `dtl edit` in a repository, with an editor that notes its file and then does `action`.
fn edit_with(action: &str) -> (Sandbox, String) {
    let editor = format!("echo \"$1\" > path; ls -l \"$1\" > mode; touch \"$1.swp\"\n{action}\n");
    let sandbox = sealed_files().with("editor", editor);
    let run = sandbox.shell(&format!(
        r#"mkdir .git tmp; export TMPDIR=$PWD/tmp VISUAL='sh editor'; status=0
        sh -c 'echo $$ > pid; exec pipetab dtl edit s2-key.dtl {SECRET}' || status=$?
        folder=$(dirname "$(cat path)"); [[ $folder != $(pwd -P)/* ]]
        for try in $(seq 500); do [ -e "$folder" ] && sleep 0.02; done
        [ ! -e "$folder" ]; echo $status"#
    ));
    assert!(sandbox.read("mode").starts_with("-rw-------"));
    (sandbox, run.exits(0).stdout)
}

#[test]
fn the_editor_gets_a_private_file_that_is_removed_whatever_happens() {
    let change = r#"sed s/saffron/cumin/ "$1" > new; cat new > "$1""#;
    let (sandbox, status) = edit_with(change);
    assert_eq!(status, "0\n");
    assert_has(
        &sandbox.run(&format!("dtl open s2-key.dtl {SECRET}")).stdout,
        "cumin",
    );

    let untouched = sealed_files().read("s2-key.dtl");
    for (action, expected) in [
        ("true".to_owned(), "0\n"),
        (r#"echo 'x|y' >> "$1""#.to_owned(), "1\n"),
        (format!("{change}; exit 3"), "2\n"),
        (format!("{change}; cp s2-key.dtl b; mv b s2-key.dtl"), "2\n"),
        (format!("{change}; kill -KILL $(cat pid)"), "137\n"),
    ] {
        let (sandbox, status) = edit_with(&action);
        assert_eq!(status, expected, "{action}");
        assert_eq!(sandbox.read("s2-key.dtl"), untouched, "{action}");
    }
}

#[test]
fn a_change_that_is_killed_while_it_writes_leaves_the_file_whole() {
    let sandbox = prepared(&format!("--mode S2 {SECRET}"), "saffron", "cumin");
    let before = sandbox.read("a.dtl");
    for command in [
        "edit a.dtl --with new.dtl",
        "append a.dtl new.dtl --table LOTS",
        "rekey a.dtl",
    ] {
        // The system ends a process that writes past this limit.
        let run = sandbox.shell(&format!(
            "ulimit -c 0 -f 1; pipetab dtl {command} {SECRET} || kill -l $?"
        ));
        assert_eq!(run.exits(0).stdout, "XFSZ\n", "{command}");
        assert_eq!(sandbox.read("a.dtl"), before, "{command}");
        sandbox
            .run(&format!("dtl {command} {SECRET} -o b.dtl"))
            .exits(0);
    }
}

#[test]
fn an_encrypted_row_does_not_slip_into_the_clear() {
    let sealing = format!("--mode S2 --table LOTS {SECRET}");
    let edit = format!("dtl edit a.dtl --with new.dtl {SECRET}");
    let sandbox = prepared(&sealing, "1|saffron", "#1|saffron");
    assert_has(&sandbox.run(&edit).exits(1).stderr, "in the clear");
    assert_lacks(&sandbox.read("a.dtl"), PLAINTEXT);
    let run = sandbox.run(&format!("{edit} --reseal"));
    run.exits_saying(1, "--allow-plaintext");
    sandbox.run(&format!("{edit} --allow-plaintext")).exits(0);

    let table = |name: &str| format!("{name}|word:s|1|S0|W0|C0\n{name} word\n");
    let plain = [
        DTL_HEADERS.to_owned(),
        table("OPEN"),
        table("OLD"),
        table("NEW"),
    ]
    .concat();
    let headless = plain.replace("OLD|word:s|1|S0|W0|C0\n", "");
    let sandbox = sandbox.with("new.dtl", headless);
    let seal = format!("dtl seal --mode S2 --table OLD --table NEW {SECRET} -o a.dtl");
    sandbox.pipe(plain, &seal).exits(0);
    assert_has(
        &sandbox.run(&edit).exits(1).stderr,
        "holds the text of an encrypted row",
    );
}

#[test]
fn what_an_edit_removes_is_listed() {
    let sandbox = sealed_files();
    let start = String::from_iter(sandbox.read("plain.dtl").split_inclusive('\n').take(7));
    let run = sandbox.pipe(start, &format!("dtl edit anchored.dtl --with - {SECOND}"));
    let said = run.exits(0).stderr;
    for loss in [
        "had 4 rows, and now has 2",
        "`DEPOTS` is gone",
        "had 1 anchor",
    ] {
        assert_has(&said, loss);
    }
}

#[test]
fn a_row_that_is_typed_after_the_anchors_is_not_left_in_the_clear() {
    let sandbox = prepared(&format!("--mode S2 {SECRET}"), "", "");
    let anchor = "dtl anchor a.dtl --chain ETH --txid 0x5c --block 7 -o a.dtl";
    sandbox.run(anchor).exits(0);
    let text = sandbox.run(&format!("dtl open a.dtl {SECRET}")).stdout;
    let run = sandbox.pipe(
        text + "nutmeg|a|b|4\n",
        &format!("dtl edit a.dtl --with - {SECRET}"),
    );
    run.exits_saying(1, "this row is no anchor");
}

#[test]
fn a_text_that_is_stale_or_cut_short_is_refused_when_asked() {
    let sandbox = prepared(&format!("--mode S2,W1 {FIRST} {SECRET}"), "12.5", "13.5");
    let base = sandbox.run("dtl digest a.dtl").stdout;
    let edit = format!(
        "dtl edit a.dtl {FIRST} {SECRET} --base {} --with",
        base.trim()
    );
    let start = String::from_iter(sandbox.read("plain.dtl").split_inclusive('\n').take(7));
    let run = sandbox.pipe(start, &format!("{edit} - --strict"));
    run.exits_saying(1, "dtl/row-count-mismatch");
    sandbox.run(&format!("{edit} new.dtl --strict")).exits(0);
    let changed = sandbox.read("a.dtl");
    let run = sandbox.run(&format!("{edit} plain.dtl"));
    run.exits_saying(1, "dtl/stale-base");
    assert_eq!(sandbox.read("a.dtl"), changed);
}

#[test]
fn an_unchanged_text_is_still_written_to_another_file() {
    let sandbox = prepared(&format!("--mode S2 {SECRET}"), "", "");
    let edit = format!("dtl edit a.dtl --with new.dtl {SECRET} -o b.dtl");
    sandbox.run(&edit).exits(0);
    assert_eq!(sandbox.read("b.dtl"), sandbox.read("a.dtl"));
}

#[test]
fn a_file_that_was_replaced_while_the_edit_waited_is_refused() {
    let sandbox = prepared(&format!("--mode S2 {SECRET}"), "12.5", "13.5");
    // The first edit holds the lock until the second says that it is waiting.
    let first = r#"touch started; until grep -q waiting log; do sleep 0.02; done
        sed s/saffron/cumin/ "$1" > text; cat text > "$1""#;
    let sandbox = sandbox.with("first", first).with("log", "");
    let run = sandbox.shell(&format!(
        "VISUAL='sh first' pipetab dtl edit a.dtl {SECRET} &
        until [ -e started ]; do sleep 0.02; done
        pipetab dtl edit a.dtl --with new.dtl {SECRET} 2> log || echo $?
        wait $!; pipetab dtl open a.dtl {SECRET} | grep -c cumin"
    ));
    assert_eq!(run.exits(0).stdout, "1\n1\n");
    assert_has(&sandbox.read("log"), "was changed while this edit waited");
}

#[test]
fn ctrl_c_in_the_editor_does_not_end_the_edit() {
    let (sandbox, status) = edit_with(
        r#"kill -INT $(cat pid) $PPID; sleep 0.1; sed s/saffron/cumin/ "$1" > new; cat new > "$1""#,
    );
    assert_eq!(status, "0\n");
    let opened = sandbox.run(&format!("dtl open s2-key.dtl {SECRET}"));
    assert_has(&opened.stdout, "cumin");
}

#[test]
fn a_text_that_cannot_be_saved_is_kept_sealed_and_can_be_resumed() {
    let sandbox = prepared(&format!("--mode S2,W1 {FIRST} {SECRET}"), "", "")
        .with(
            "spoil",
            r#"sed 's/saffron/cumin|/' "$1" > new; cat new > "$1"; rm new"#,
        )
        .with(
            "mend",
            r#"sed 's/cumin|/cumin/' "$1" > new; cat new > "$1"; rm new"#,
        );
    let edit = format!("pipetab dtl edit a.dtl {FIRST} {SECRET}");
    let run = sandbox.shell(&format!("VISUAL='sh spoil' {edit}"));
    run.exits_saying(1, "--resume a.dtl.unsaved-1");
    assert_lacks(&sandbox.read("a.dtl.unsaved-1"), "cumin");
    let run = sandbox.shell(&format!("VISUAL='sh mend' {edit} --resume a.dtl"));
    run.exits_saying(2, "not the unsaved text");
    let run = sandbox.shell(&format!("VISUAL='sh mend' {edit} --resume a.dtl.unsaved-1"));
    run.exits(0);
    let opened = sandbox.run(&format!("dtl open a.dtl --key test-ssh.pub {SECRET}"));
    assert_eq!(
        opened.stdout,
        sandbox.read("plain.dtl").replace("saffron", "cumin")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn working_copies_on_the_disk_are_encrypted() {
    let rows = format!("{}\n", "saffron ".repeat(500)).repeat(800);
    let plain = format!(
        "{DTL_HEADERS}T|note:s|800|S0|W0|C0\n{}",
        rows.replace(" \n", "\n")
    );
    let sandbox = sealed_files().with("big.dtl", plain);
    // The edit has copied 3 MB of the text, and waits for the rest.
    let run = sandbox.shell(&format!(
        r#"pipetab dtl seal big.dtl --mode S2 {SECRET} -o a.dtl; mkdir tmp; mkfifo text
        TMPDIR=$PWD/tmp "$0" dtl edit a.dtl --with text {SECRET} & exec 3> text
        cat big.dtl >&3; copies=$(find /proc/$!/fd -lname "$PWD/tmp/*"); echo "$copies" | wc -l
        cat $copies | grep -ac saffron || true; exec 3>&-; wait $!"#
    ));
    assert_eq!(run.exits(0).stdout, "2\n0\n");
}
