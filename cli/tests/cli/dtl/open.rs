//! Getting the data out, with `dtl open` and with `convert`.

use super::{PLAINTEXT, assert_lacks, sealed_files};
use crate::sandbox::assert_has;

const COMMANDS: [&str; 2] = ["dtl open", "convert --to json"];

#[test]
fn a_forged_file_yields_no_plaintext() {
    let sandbox = sealed_files().with("old", "old");
    let sealed = sandbox.read("s2-key.dtl");
    // Each change comes after the first table, which would decrypt.
    let one_table = sandbox.read("one-table.dtl").replace("Tromsø", "Narvik");
    let stranger = "dtl seal --reseal --key test-secp256k1.hex --algorithm secp256k1 \
                    --trust test-ed25519.pub --secret test-secret.key";
    let resigned = sandbox.pipe(&one_table, stranger).exits(0).stdout;
    let truncated = &sealed[..sealed.rfind("mac|").unwrap()];
    for (forged, key) in [
        (truncated, ""),
        (&one_table, ""),
        (&resigned, " --key test-ed25519.pub"),
    ] {
        for command in COMMANDS {
            for out in ["-", "old"] {
                let open = format!("{command} --secret test-secret.key{key} -o {out}");
                let run = sandbox.pipe(forged, &open).exits(1);
                assert_eq!(run.stdout, "");
                assert_lacks(&run.stderr, PLAINTEXT);
                assert_eq!(sandbox.read("old"), "old");
            }
        }
    }
}

#[test]
fn ciphertext_without_a_secret_is_exit_2() {
    let sandbox = sealed_files();
    for command in COMMANDS {
        for key in ["", " --key test-ed25519.pub"] {
            let run = sandbox
                .run(&format!("{command} one-table.dtl{key}"))
                .exits(2);
            assert_has(&run.stderr, "--secret");
            assert_eq!(run.stdout, "");
        }
    }
    let plain = sandbox.run("convert one-table.dtl --table DEPOTS --to json");
    assert_has(&plain.exits(0).stdout, "Tromsø");
}

#[test]
fn what_no_trusted_key_covers_is_a_warning() {
    let sandbox = sealed_files();
    let unchecked = sandbox.run("dtl open anchored.dtl").exits(0);
    for part in ["unchecked-signer", "comments", "`CHAIN`"] {
        assert_has(&unchecked.stderr, part);
    }
    let checked = sandbox.run("dtl open anchored.dtl --key test-secp256k1.pub");
    assert_eq!(checked.exits(0).stderr, "");

    let strict = "convert one-table.dtl --secret test-secret.key --strict --to json";
    assert_eq!(sandbox.run(strict).exits(1).stdout, "");
    let trusting = format!("{strict} --key test-ed25519.pub");
    assert_has(&sandbox.run(&trusting).exits(0).stdout, PLAINTEXT);
}

#[test]
fn convert_reports_a_warning_once() {
    let sandbox = sealed_files();
    let doubtful = sandbox.read("plain.dtl").replace("dtLG", "dtZZ");
    let sealed = sandbox.pipe(doubtful, "dtl seal --mode S2 --secret test-secret.key");
    let convert = "convert --to json --secret test-secret.key";
    let run = sandbox.pipe(sealed.exits(0).stdout, convert).exits(0);
    assert_eq!(run.stderr.matches("dtl/unknown-domain").count(), 1);
}

#[test]
fn convert_never_ignores_a_key_or_a_secret() {
    let sandbox = sealed_files();
    for option in ["--key test-ed25519.pub", "--secret test-secret.key"] {
        for (file, status, words) in [
            ("good.tdat", 2, "is not DTL, so no key or secret"),
            ("plain.dtl", 1, "the file is not sealed"),
            ("s1.dtl", 1, "was given, but"),
        ] {
            let run = sandbox.run(&format!("convert {file} --to json {option}"));
            assert_eq!(run.exits_saying(status, words).stdout, "");
        }
    }
}
