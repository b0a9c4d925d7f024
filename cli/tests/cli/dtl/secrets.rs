//! The ways to give a secret, and keeping it out of messages.

use super::{PLAINTEXT, assert_lacks, sealed_files};
use crate::sandbox::assert_has;

const EXPORT: &str = "export PIPETAB_PASSPHRASE=$(cat test-passphrase.txt)";

#[test]
fn a_prompt_without_a_terminal_names_the_other_ways() {
    let sandbox = sealed_files();
    for command in ["dtl seal plain.dtl --mode S2", "dtl open s2-passphrase.dtl"] {
        let run = sandbox.run(&format!("{command} --passphrase")).exits(2);
        for part in ["no terminal", "--passphrase-file", "PIPETAB_PASSPHRASE"] {
            assert_has(&run.stderr, part);
        }
    }
}

#[test]
fn the_environment_gives_a_passphrase_unless_an_option_gives_a_secret() {
    let run = sealed_files().shell(&format!(
        "{EXPORT}
         cat plain.dtl | pipetab dtl seal --mode S2 > a.dtl
         pipetab dtl verify a.dtl --passphrase-file test-passphrase.txt >&2
         pipetab dtl verify s2-key.dtl --secret test-secret.key >&2
         pipetab convert a.dtl --to json"
    ));
    assert_has(&run.exits(0).stdout, PLAINTEXT);
}

#[test]
fn the_environment_is_passed_over_where_no_secret_applies() {
    let run = sealed_files().shell(&format!(
        "{EXPORT}
         cat plain.dtl | pipetab dtl seal --mode S1 | cmp - s1.dtl
         pipetab dtl seal s2-key.dtl --mode W1 --key test-ed25519.hex --algorithm ed25519
         pipetab convert good.tdat --to json
         PIPETAB_PASSPHRASE= pipetab dtl verify s1.dtl"
    ));
    run.exits(0);
}

#[test]
fn the_environment_demands_encryption_and_the_failure_says_so() {
    let sandbox = sealed_files();
    for command in ["dtl verify", "dtl open", "convert --to json"] {
        let run = sandbox.shell(&format!("{EXPORT}; pipetab {command} s1.dtl"));
        assert_has(&run.exits(1).stderr, "PIPETAB_PASSPHRASE");
    }
}

#[test]
fn a_secret_in_the_wrong_place_is_not_repeated() {
    let word = "5ec2e75ec2e7";
    let sandbox = sealed_files().with("odd.key", word);
    for (arguments, words) in [
        ("open s2-key.dtl --secret aes256:WORD", "looks like a key"),
        ("open s2-key.dtl --secret odd.key", "too few hex digits"),
        (
            "open s2-key.dtl --passphrase-file WORD",
            "`--passphrase-file` names",
        ),
        ("open s2-key.dtl --passphrase WORD", "takes no value"),
        ("verify s2-key.dtl --passphrase WORD", "takes no value"),
        ("verify s2-key.dtl --passphrase=WORD", "takes no value"),
        ("verify s1.dtl --key 0xWORD", "a wallet is `0x`"),
        (
            "token verify QGR0bHYxWORD --key test-ed25519.pub --secret test-secret.key",
            "looks like a key",
        ),
        ("seal plain.dtl --mode W1 --key 0xWORD", "`--key` names"),
        (
            "seal plain.dtl --mode W1 --key odd.key",
            "this is 12 hex digits",
        ),
        (
            "seal plain.dtl --mode W1 --key -----BEGIN\nWORD",
            "looks like a key",
        ),
    ] {
        let run = sandbox.run(&format!("dtl {}", arguments.replace("WORD", word)));
        let run = run.exits_saying(2, words);
        assert_lacks(&(run.stdout + &run.stderr), word);
    }
}

#[test]
fn a_key_file_has_a_size_limit() {
    let sandbox = sealed_files().with("long.key", "0".repeat(65_537));
    let run = sandbox
        .run("dtl open s2-key.dtl --secret long.key")
        .exits(2);
    assert_has(&run.stderr, "at most 64 KiB");
}
