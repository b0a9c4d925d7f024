//! What `verify` accepts, and what it says.

use serde_json::json;

use super::{PLAINTEXT, assert_lacks, json, sealed_files};
use crate::sandbox::assert_has;

#[test]
fn it_says_what_it_did_not_prove() {
    let sandbox = sealed_files();
    for (arguments, gap) in [
        ("s1.dtl", "accidents, not forgers"),
        ("w1-ed25519.dtl --integrity-only", "who signed it"),
        ("s2-key.dtl", "it was not decrypted"),
        ("s2-key.dtl --secret test-secret.key", "data tables alone"),
        ("anchored.dtl --key test-secp256k1.pub", "not confirmed"),
    ] {
        let run = sandbox.run(&format!("dtl verify {arguments}")).exits(0);
        let (_, gaps) = run.stdout.split_once("not proved:").unwrap();
        assert_has(gaps, gap);
    }
    let all = "dtl verify one-table.dtl --key test-ed25519.pub --secret test-secret.key";
    assert_lacks(&sandbox.run(all).exits(0).stdout, "not proved");
}

#[test]
fn it_fails_closed() {
    let sandbox = sealed_files().with("other.key", "44".repeat(32));
    for arguments in [
        "plain.dtl",
        "w1-ed25519.dtl",
        "w1-ed25519.dtl --key test-secp256k1.pub",
        "w1-ed25519.dtl --key test-ed25519.pub --all-keys",
        "s1.dtl --key test-ed25519.pub",
        "s1.dtl --secret test-secret.key",
        "s2-key.dtl --secret other.key",
    ] {
        let run = sandbox.run(&format!("dtl verify {arguments}")).exits(1);
        assert_eq!(run.stdout, "", "{arguments}");
    }
}

#[test]
fn a_changed_row_is_named_by_validate_and_convert_too() {
    let sandbox = sealed_files();
    let changed = sandbox.read("s1.dtl").replace(PLAINTEXT, "sumac");
    for command in ["dtl verify", "validate", "convert --to json"] {
        let run = sandbox.pipe(&changed, command).exits(1);
        assert_has(&(run.stdout + &run.stderr), "`LOTS`");
    }
}

#[test]
fn a_file_cannot_stand_in_for_the_wallet_that_names_it() {
    let sandbox = sealed_files();
    let wallet = format!("0x{}", "12".repeat(20));
    let key = sandbox.read("test-secp256k1.pub");
    let verify = format!("dtl verify w1-secp256k1.dtl --key {wallet}");
    sandbox
        .with(&wallet, key)
        .run(&verify)
        .exits_saying(1, "dtl/untrusted-signer");
}

#[test]
fn json_has_an_entry_for_each_file_however_it_fared() {
    let sandbox = sealed_files();
    let run = sandbox.run(
        "dtl verify anchored.dtl absent.dtl s1.dtl --key test-secp256k1.pub --output-format json",
    );
    let report = json(&run.exits(2).stdout);
    let digest = sandbox.read("plain.digest").trim().to_owned();
    let signed = sandbox.read("anchored.dtl");
    let signer = signed.lines().nth(1).unwrap().split('^').nth(2);
    let table = |name, rows| json!({"name": name, "rows": rows, "security": "S1", "web3": "W1", "signers": []});
    let anchor = json!({
        "target": format!("FILE:{digest}"),
        "chain": "ETH", "txid": "0xabcd", "block": 7, "current": true,
    });
    let proof = json!({
        "digest": digest, "signer": signer, "trusted": true, "decrypted": false, "legacy": false,
        "tables": [table("LOTS", 4), table("DEPOTS", 2)], "anchors": [anchor],
        "opened_by_secret": false, "recipients": [], "secret_slots": [],
    });
    let verified = json!({
        "path": "anchored.dtl", "verified": true, "proof": proof, "failure": null, "diagnostics": [],
    });
    assert_eq!(report[0], verified);
    for (entry, status) in [(&report[1], 2), (&report[2], 1)] {
        assert_eq!(entry["verified"], false);
        assert_eq!(entry["proof"], json!(null));
        assert_eq!(entry["failure"]["status"], status);
    }
    assert_eq!(report[2]["diagnostics"][0]["severity"], "error");
}
