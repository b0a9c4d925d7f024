//! Every later version must read the files under `fixtures/sealed/v1`. Never rewrite them.

use super::{json, sealed_files};

/// Each sealed form of `plain.dtl`, with its keys.
const FILES: &[&str] = &[
    "s1.dtl",
    "s2-key.dtl --secret test-secret.key",
    "s2-passphrase.dtl --passphrase-file test-passphrase.txt",
    "w1-ed25519.dtl --key test-ed25519.pub",
    "w1-secp256k1.dtl --key test-secp256k1.pub",
    "w2-two-signers.dtl --key test-ed25519.pub --key test-secp256k1.pub",
    "one-table.dtl --key test-ed25519.pub --secret test-secret.key",
    "recipient-and-secret.dtl --key test-ed25519.pub --secret test-secret.key",
    #[cfg(feature = "age")]
    "recipient-and-secret.dtl --key test-ed25519.pub --identity test-identity.age",
    #[cfg(feature = "age")]
    "recipients.dtl --key test-ed25519.pub --identity test-identity.age",
    #[cfg(feature = "age")]
    "recipients.dtl --signers test-ssh.pub --identity test-ssh",
    "anchored.dtl --key test-secp256k1.pub",
];

#[test]
fn each_file_verifies_and_opens_to_the_same_values() {
    let sandbox = sealed_files();
    let expected = json(&sandbox.read("plain.json"));
    for file in FILES {
        let name = file.split(' ').next().unwrap();
        sandbox.run(&format!("validate --strict {name}")).exits(0);
        sandbox.run(&format!("dtl verify {file}")).exits(0);
        let opened = sandbox.run(&format!("dtl open {file}")).exits(0).stdout;
        for run in [
            sandbox.pipe(opened, "convert --strict --to json"),
            sandbox.run(&format!("convert --to json {file}")),
        ] {
            let mut values = json(&run.exits(0).stdout);
            let chain = values.as_object_mut().unwrap().remove("CHAIN");
            assert_eq!(chain.is_some(), name == "anchored.dtl", "{name}");
            assert_eq!(values, expected, "{name}");
        }
    }
}

#[test]
fn the_digest_survives_hashing_signing_and_anchoring() {
    let sandbox = sealed_files();
    for name in ["plain", "s1", "w1-ed25519", "w2-two-signers", "anchored"] {
        let run = sandbox.run(&format!("dtl digest {name}.dtl")).exits(0);
        assert_eq!(run.stdout, sandbox.read("plain.digest"), "{name}");
    }
}

#[test]
fn signing_still_gives_the_same_bytes() {
    let sandbox = sealed_files();
    for algorithm in ["ed25519", "secp256k1"] {
        let key = format!("--key test-{algorithm}.hex --algorithm {algorithm}");
        let run = sandbox.run(&format!("dtl seal plain.dtl --mode S1,W1 {key}"));
        let frozen = sandbox.read(&format!("w1-{algorithm}.dtl"));
        assert_eq!(run.exits(0).stdout, frozen);
    }
}

#[test]
fn each_token_gives_its_claims() {
    let sandbox = sealed_files();
    for (token, claims) in [
        ("token-id.dtl", "claims-id.json"),
        ("token-id.compact", "claims-id.json"),
        ("token-access.dtl", "claims-access.json"),
    ] {
        let run = sandbox.run(&format!(
            "dtl token verify {token} --key test-ed25519.pub --secret test-secret.key \
             --at 2026-06-01T12:00:00Z --output-format json"
        ));
        assert_eq!(json(&run.exits(0).stdout), json(&sandbox.read(claims)));
    }
}

#[test]
fn rows_that_were_sealed_are_never_conflict_markers() {
    let sandbox = sealed_files();
    let lines = ["<<<<<<< HEAD", "b", "=======", "c", ">>>>>>> other"];
    let expected =
        serde_json::json!({"LINES": lines.map(|line| serde_json::json!({"text": line}))});
    for file in [
        "markers-w1.dtl --key test-ed25519.pub",
        "markers-s2.dtl --secret test-secret.key",
    ] {
        let name = file.split(' ').next().unwrap();
        sandbox.run(&format!("validate --strict {name}")).exits(0);
        let opened = sandbox.run(&format!("dtl open {file}")).exits(0).stdout;
        assert!(opened.contains(&lines.join("\n")), "{opened}");
        let run = sandbox.run(&format!("convert --to json {file}"));
        assert_eq!(json(&run.exits(0).stdout), expected);
    }
}
