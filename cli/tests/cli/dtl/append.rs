//! `pipetab dtl append`

use super::{FIRST, SECOND, assert_lacks, sealed_files};
use crate::sandbox::{DTL_HEADERS, Sandbox, assert_has};

fn log() -> Sandbox {
    let text = format!("{DTL_HEADERS}LOG|id:s,pay:f|1|S0|W0|C0\n001|1.0\n");
    sealed_files()
        .with("log.dtl", text)
        .with("new.csv", "pay,id\n1.10,007\n")
}

#[test]
fn rows_of_any_format_take_the_types_and_order_of_the_table() {
    for (name, rows) in [
        ("a.csv", "pay;id\r\n1.10;007\r\n"),
        ("a.ndjson", r#"{"pay":1.10,"id":"007"}"#),
        ("a.json", r#"{"other":[{"id":"007","pay":1.10}]}"#),
        (
            "a.tdat",
            "first\n|n:i\n|1\n\nLOG\n|pay:s|id:s\n|\"1.10\"|\"007\"\n",
        ),
    ] {
        let sandbox = log().with(name, rows);
        sandbox.run(&format!("dtl append log.dtl {name}")).exits(0);
        assert!(
            sandbox
                .read("log.dtl")
                .ends_with("|2|S0|W0|C0\n001|1.0\n007|1.10\n"),
            "{name}"
        );
    }
}

#[test]
fn an_unsealed_file_keeps_every_other_byte() {
    let text = format!(
        "\u{feff}{DTL_HEADERS}\n\nLOG|id:s,pay:f|0|S0|W0|C0 # new\n# Next\nB|n:i|1|S0|W0|C0\n1"
    );
    let sandbox = log().with("log.dtl", text.replace('\n', "\r\n"));
    sandbox
        .run("dtl append log.dtl new.csv")
        .exits_saying(2, "has several tables");
    sandbox
        .run("dtl append log.dtl new.csv --table LOG")
        .exits(0);
    let expected = text.replace("|0|S0|W0|C0 # new\n", "|1|S0|W0|C0 # new\n007|1.10\n");
    assert_eq!(sandbox.read("log.dtl"), expected.replace('\n', "\r\n"));
}

#[test]
fn a_carriage_return_at_the_end_of_the_file_does_not_join_the_last_value() {
    let text = format!("{DTL_HEADERS}LOG|pay:f,id:s|1|S0|W0|C0\n1.0|x\n").replace('\n', "\r\n");
    let sandbox = log().with("log.dtl", text.strip_suffix('\n').unwrap());
    sandbox.run("dtl append log.dtl new.csv").exits(0);
    let appended = sandbox.read("log.dtl");
    assert!(
        appended.ends_with("\r\n1.0|x\r\n1.10|007\r\n"),
        "{appended:?}"
    );
}

#[test]
fn rows_that_do_not_fit_change_nothing_and_are_not_quoted_under_a_secret() {
    let sandbox = log();
    sandbox
        .run("dtl seal log.dtl --mode S2 --secret test-secret.key -o log.dtl")
        .exits(0);
    let before = sandbox.read("log.dtl");
    for rows in [
        "id\nx9999\n",
        "id,pay,x9999\na,1,2\n",
        "id,pay\na,x9999\n",
        "id,pay\nx9999|b,1\n",
    ] {
        let run = sandbox.pipe(
            rows,
            "dtl append log.dtl - --from csv --secret test-secret.key",
        );
        assert_lacks(&run.exits(1).stderr, "x9999");
        assert_eq!(sandbox.read("log.dtl"), before);
    }
}

#[test]
fn a_key_or_a_secret_refuses_a_file_that_lost_its_seal() {
    for options in [FIRST, "--secret test-secret.key", "--require S1"] {
        let run = log().run(&format!("dtl append log.dtl new.csv {options}"));
        assert_has(&run.exits(1).stderr, "not sealed");
    }
}

#[test]
fn earlier_signatures_stay_unless_the_table_is_encrypted() {
    let (sandbox, both) = (log(), "--key test-ssh.pub --key test-secp256k1.pub");
    let append = format!("dtl append a.dtl new.csv {SECOND} --signers test-ssh.pub");
    sandbox
        .run(&format!("dtl seal log.dtl --mode S1,W2 {FIRST} -o a.dtl"))
        .exits(0);
    let signature = sandbox.read("a.dtl").lines().last().unwrap().to_owned();
    sandbox.run(&append).exits(0);
    assert_has(
        &sandbox.read("a.dtl"),
        &format!("|2|S0|W0|C0\n{signature}\n2|0x"),
    );
    sandbox.run(&format!("dtl verify a.dtl {both}")).exits(0);

    let secret = "--secret test-secret.key";
    sandbox
        .run(&format!(
            "dtl seal log.dtl --mode S2,W2 {FIRST} {secret} -o a.dtl"
        ))
        .exits(0);
    assert_has(
        &sandbox.run(&format!("{append} {secret}")).exits(1).stderr,
        "--reseal",
    );
    sandbox.run(&format!("{append} {secret} --reseal")).exits(0);
    sandbox
        .run(&format!(
            "dtl verify a.dtl --key test-secp256k1.pub {secret}"
        ))
        .exits(0);
}

#[test]
fn commands_at_the_same_time_lose_no_row() {
    let sandbox = log();
    // A bare `wait` succeeds whatever becomes of the commands.
    let script = "for n in $(seq 8); do pipetab dtl append log.dtl new.csv & pids+=($!); done
        for pid in ${pids[@]}; do wait $pid; done";
    sandbox.shell(script).exits(0);
    assert_eq!(sandbox.read("log.dtl").matches("007|").count(), 8);
}
