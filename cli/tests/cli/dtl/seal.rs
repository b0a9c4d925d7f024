//! Sealing and anchoring.

use super::{PLAINTEXT, assert_lacks, json, sealed_files};
use crate::sandbox::assert_has;

const FIRST: &str = "--key test-ed25519.hex --algorithm ed25519";
const SECOND: &str = "--key test-secp256k1.hex --algorithm secp256k1";

#[test]
fn a_file_is_sealed_and_opened_in_place() {
    let sandbox = sealed_files();
    let before = sandbox.read("plain.dtl");
    let secret = "--secret test-secret.key -o plain.dtl";
    let seal = format!("dtl seal plain.dtl --mode w2,s2 {FIRST} {secret}");
    assert_has(&sandbox.run(&seal).exits(0).stderr, "comment");
    assert_lacks(&sandbox.read("plain.dtl"), PLAINTEXT);
    let open = format!("dtl open plain.dtl --key test-ed25519.pub {secret}");
    assert_eq!(sandbox.run(&open).exits(0).stderr, "");
    assert_eq!(sandbox.read("plain.dtl"), before);
}

#[test]
fn every_command_reads_a_pipe() {
    let sandbox = sealed_files();
    let plain = sandbox.read("plain.dtl");
    let sealed = sandbox.pipe(&plain, "dtl seal --mode S1").exits(0).stdout;
    assert_eq!(sealed, sandbox.read("s1.dtl"));
    let verdict = sandbox.pipe(&sealed, "dtl verify").exits(0).stdout;
    assert_has(&verdict, "<stdin>: verified");
    assert_eq!(sandbox.pipe(&sealed, "dtl open -").exits(0).stdout, plain);
    let digest = sandbox.pipe(&sealed, "dtl digest").exits(0).stdout;
    assert_eq!(digest, sandbox.read("plain.digest"));
}

#[test]
fn without_a_mode_the_declared_ones_apply() {
    let sandbox = sealed_files();
    let declared = sandbox.read("plain.dtl").replace("^s0^w0^", "^s1^w1^");
    let keyless = sandbox.pipe(&declared, "dtl seal").exits(2);
    assert_has(&keyless.stderr, "--key");
    let run = sandbox.pipe(&declared, &format!("dtl seal {FIRST}"));
    assert_eq!(run.exits(0).stdout, sandbox.read("w1-ed25519.dtl"));
}

#[test]
fn a_second_signer_must_name_the_first_and_may_sign_some_rows() {
    let sandbox = sealed_files();
    let first = format!("dtl seal plain.dtl --mode W2 {FIRST} -o a.dtl");
    sandbox.run(&first).exits(0);
    let second = format!("dtl seal a.dtl --mode W2 --table LOTS --rows 1,3-4 {SECOND} -o a.dtl");
    assert_has(&sandbox.run(&second).exits(1).stderr, "--trust");
    let trusting = format!("{second} --trust test-ed25519.pub");
    sandbox.run(&trusting).exits(0);

    let verify = "dtl verify a.dtl --key test-ed25519.pub --key test-secp256k1.pub";
    sandbox
        .run(&format!("{verify} --all-keys"))
        .exits_saying(1, "no signature by key 2");
    let run = sandbox.run(&format!("{verify} --output-format json"));
    let report = json(&run.exits(0).stdout);
    let signers = report[0]["proof"]["tables"][0]["signers"].as_array();
    let mut rows: Vec<_> = signers
        .unwrap()
        .iter()
        .map(|it| it["rows"].as_u64())
        .collect();
    rows.sort();
    assert_eq!(rows, [Some(3), Some(4)]);
}

#[test]
fn each_secret_gets_a_slot() {
    let sandbox = sealed_files().with("other.key", "44".repeat(32));
    let secrets = [
        "--secret test-secret.key",
        "--secret other.key",
        "--passphrase-file test-passphrase.txt",
    ];
    let seal = format!("dtl seal plain.dtl --mode S2 {}", secrets.join(" "));
    let sealed = sandbox.run(&seal).exits(0).stdout;
    for secret in secrets {
        let run = sandbox.pipe(&sealed, &format!("dtl open {secret}"));
        assert_has(&run.exits(0).stdout, PLAINTEXT);
    }
}

#[test]
fn an_edit_needs_reseal_and_outdates_an_anchor() {
    let sandbox = sealed_files();
    let edited = sandbox.read("anchored.dtl").replace(PLAINTEXT, "sumac");
    let seal = format!("dtl seal {SECOND}");
    assert_eq!(sandbox.pipe(&edited, &seal).exits(1).stdout, "");
    let resealed = sandbox.pipe(&edited, &format!("{seal} --reseal")).exits(0);
    let anchor = format!("dtl anchor - --chain ETH --txid 0xbeef --block 9 {SECOND}");
    let anchored = sandbox.pipe(resealed.stdout, &anchor).exits(0);
    let run = sandbox.pipe(anchored.stdout, "dtl verify --key test-secp256k1.pub");
    let verdict = run.exits(0).stdout;
    assert_has(&verdict, "0xabcd in block 7, for an earlier digest");
    assert_has(&verdict, "0xbeef in block 9, for this digest");
}

#[test]
fn a_wrong_request_is_exit_2() {
    let sandbox = sealed_files();
    for (arguments, hint) in [
        ("--mode S3", "the modes are"),
        ("--mode S1,S2", "at most one S mode"),
        ("--mode S2", "--secret"),
        ("--mode W1", "--key"),
        ("--mode S1 --secret test-secret.key", "secret"),
        ("--mode S1 --table ABSENT", "ABSENT"),
        ("--mode W2 --rows 0-2", "count from 1"),
        ("--mode W2 --rows 3-2", "lower row"),
        ("--mode W1 --key test-ed25519.hex", "--algorithm"),
    ] {
        let run = sandbox.run(&format!("dtl seal plain.dtl {arguments}"));
        let run = run.exits(2);
        assert_has(&run.stderr, hint);
        assert_eq!(run.stdout, "");
    }
}

#[test]
#[cfg(unix)]
fn a_failed_seal_leaves_the_original_whole() {
    let sandbox = sealed_files();
    let faulty = sandbox.read("plain.dtl") + "one row too many\n";
    let sandbox = sandbox.with("d/a.dtl", &faulty);
    sandbox
        .run("dtl seal d/a.dtl --mode S1 -o d/a.dtl")
        .exits_saying(1, "dtl/row-count-mismatch");
    assert_eq!(sandbox.read("d/a.dtl"), faulty);
    assert_eq!(sandbox.shell("ls -A d").stdout, "a.dtl\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_seal_leaves_the_original_whole() {
    let rows = format!("{}\n", "x".repeat(99)).repeat(10_000);
    let headers = crate::sandbox::DTL_HEADERS;
    let original = format!("{headers}T|text:s|10000|S0|W0|C0\n{rows}");
    let sandbox = sealed_files().with("d/a.dtl", &original);
    // The file is more than a pipe takes, so when `cat` ends the seal has begun. It cannot end
    // while the pipe is open.
    let run = sandbox.shell(
        r#"mkfifo feed
           TMPDIR=$PWD/d "$0" dtl seal feed --mode S2 --secret test-secret.key -o d/a.dtl &
           exec 3> feed; cat d/a.dtl >&3
           kill -KILL $!; wait $! || echo $?
           ls -A d"#,
    );
    assert_eq!(run.exits(0).stdout, "137\na.dtl\n");
    assert!(sandbox.read("d/a.dtl") == original);

    // The limit on file size kills it while it writes: the input fits, and the output does not.
    let run = sandbox.shell(
        r#"ulimit -c 0 -f 1200
           TMPDIR=$PWD/d pipetab dtl seal d/a.dtl --mode S1 -o d/a.dtl || kill -l $?
           ls -A d"#,
    );
    assert_eq!(run.exits(0).stdout, "XFSZ\na.dtl\n");
    assert!(sandbox.read("d/a.dtl") == original);
}
