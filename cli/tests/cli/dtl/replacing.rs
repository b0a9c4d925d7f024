//! What happens to a file that a command replaces.

use std::os::unix::fs::PermissionsExt;
use std::thread;

use super::{PLAINTEXT, assert_lacks, sealed_files};
use crate::sandbox::{DTL_HEADERS, Sandbox, assert_has};

const SECRET: &str = "--secret test-secret.key";

/// Runs each pair of `commands` at once on `a.dtl`, beside two appends. Whatever order they take,
/// each append that succeeds has its row in the file afterwards.
fn race(start: &str, keys: &str, commands: &[String]) {
    // The padding and the count give `fmt` and `fix` something to change.
    let plain = format!("{DTL_HEADERS}T|id:i,s:s|1|S0|W0|C0\n 1|x\n");
    let sandbox = &sealed_files().with("start.dtl", plain);
    for (at, first) in commands.iter().enumerate() {
        for second in &commands[at..] {
            sandbox.shell(start).exits(0);
            let append = |row: &str| {
                let append = format!("dtl append a.dtl - --from csv{keys}");
                sandbox.pipe(format!("id,s\n2,{row}\n"), &append).status == Some(0)
            };
            let acknowledged = thread::scope(|scope| {
                scope.spawn(|| sandbox.run(first));
                let one = scope.spawn(|| append("ONE"));
                scope.spawn(|| sandbox.run(second));
                [("TWO", append("TWO")), ("ONE", one.join().unwrap())]
            });
            let rows = sandbox.shell(&format!(
                "pipetab convert a.dtl --to json{keys} || pipetab convert a.dtl --to json"
            ));
            for (row, is_acknowledged) in acknowledged {
                assert_eq!(
                    rows.stdout.contains(row),
                    is_acknowledged,
                    "{first} & {second}"
                );
            }
            // Only a command that takes the encryption away makes an append fail.
            if !format!("{first} {second}").contains("dtl open") {
                assert!(acknowledged.iter().all(|row| row.1), "{first} & {second}");
            }
        }
    }
}

#[test]
fn no_pair_of_commands_on_a_plain_file_loses_a_row() {
    let commands = [
        "fmt a.dtl",
        "fix --unsafe a.dtl",
        "convert a.dtl -o a.dtl",
        "dtl seal a.dtl --mode S1 -o a.dtl",
        "dtl anchor a.dtl --chain ETH --txid 0x5c --block 7 -o a.dtl",
    ];
    race("cp start.dtl a.dtl", "", &commands.map(String::from));
}

#[test]
fn no_pair_of_commands_on_an_encrypted_file_loses_a_row() {
    let commands = [
        format!("dtl rekey a.dtl {SECRET}"),
        format!("dtl seal a.dtl --mode S2 {SECRET} -o a.dtl"),
        format!("dtl open a.dtl {SECRET} -o a.dtl"),
        "dtl anchor a.dtl --chain ETH --txid 0x5c --block 7 -o a.dtl".to_owned(),
    ];
    let start = format!("pipetab dtl seal start.dtl --mode S2 {SECRET} -o a.dtl");
    race(&start, &format!(" {SECRET}"), &commands);
}

#[test]
fn an_edit_and_appends_at_once_lose_no_row() {
    let sandbox = sealed_files().with("start.dtl", format!("{DTL_HEADERS}T|s:s|0|S0|W0|C0\n"));
    let run = sandbox.shell(&format!(
        r#"pipetab dtl seal start.dtl --mode S2 {SECRET} -o a.dtl
        for n in 1 2 3 4 5 6; do
            (VISUAL="echo edit$n >>" pipetab dtl edit a.dtl {SECRET} && echo edit$n >> done) &
            (printf 's\nrow%s\n' $n | pipetab dtl append a.dtl - --from csv {SECRET} && echo row$n >> done) &
        done 2> log; wait
        pipetab convert a.dtl {SECRET} --to csv | tail -n +2 | tr -d '\r' | sort > found
        sort done | diff - found; grep -c row found"#
    ));
    assert_eq!(run.exits(0).stdout, "6\n");
}

fn mode(sandbox: &Sandbox, name: &str) -> u32 {
    sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777
}

#[test]
fn plain_text_over_an_encrypted_file_is_pointed_out_and_private() {
    for (command, warns) in [
        (format!("convert s2-key.dtl {SECRET}"), true),
        ("convert plain.dtl".to_owned(), true),
        (format!("dtl open s2-key.dtl {SECRET}"), false),
    ] {
        let sandbox = sealed_files();
        sandbox.shell("chmod 644 s2-key.dtl").exits(0);
        if warns {
            let run = sandbox.run(&format!("{command} --strict -o s2-key.dtl"));
            run.exits_saying(1, "output/replaces-sealed");
            assert_lacks(&sandbox.read("s2-key.dtl"), PLAINTEXT);
        }
        let run = sandbox.run(&format!("{command} -o s2-key.dtl")).exits(0);
        assert_eq!(run.stderr.contains("output/replaces-sealed"), warns);
        assert_has(&sandbox.read("s2-key.dtl"), PLAINTEXT);
        assert_eq!(mode(&sandbox, "s2-key.dtl"), 0o600, "{command}");
    }
}

#[test]
fn a_conversion_in_place_says_what_the_file_loses() {
    let sandbox = sealed_files().with("two.json", r#"{"a":[{"n":1}],"b":[{"n":2}]}"#);
    for (arguments, words) in [
        ("plain.dtl -o ./plain.dtl", "loses its comments"),
        (
            "plain.dtl --table LOTS -o plain.dtl",
            "every table but `LOTS`",
        ),
        ("two.json --table b -o two.json", "every table but `b`"),
        ("s1.dtl -o s1.dtl", "loses its seal"),
    ] {
        let run = sandbox.run(&format!("convert {arguments} --strict"));
        run.exits_saying(1, words);
    }
    assert_eq!(sandbox.read("plain.dtl"), sealed_files().read("plain.dtl"));
    for arguments in ["good.tdat --table t -o good.tdat", "good.tdat -o plain.dtl"] {
        sandbox
            .run(&format!("convert {arguments} --strict"))
            .exits(0);
    }
}

#[test]
fn encrypting_in_place_points_out_other_hard_links() {
    let sandbox = sealed_files();
    sandbox.shell("ln plain.dtl other.dtl").exits(0);
    let seal = format!("dtl seal plain.dtl --mode S2 {SECRET} -o plain.dtl");
    let run = sandbox.run(&format!("{seal} --strict"));
    run.exits_saying(1, "output/other-links");
    sandbox.run(&seal).exits_saying(0, "1 other hard link");
}
