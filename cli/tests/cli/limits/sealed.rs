//! Key slots, the cost of Argon2, and tokens.

use super::numbered;
use crate::dtl::sealed_files;

const SLOTS: &str = "more key slots than the limit of 16";

#[test]
fn a_file_has_at_most_16_key_slots() {
    let sandbox = (1..=17).fold(sealed_files(), |sandbox, n| {
        sandbox.with(&format!("{n}.key"), format!("{n:064x}"))
    });
    let secrets = |count| numbered(count, " ", |n| format!("--secret {n}.key"));
    let seal = |count| format!("dtl seal --mode S2 {}", secrets(count));
    sandbox
        .capped(&format!("{} plain.dtl -o full.dtl", seal(16)))
        .exits(0);
    sandbox
        .capped("dtl verify --secret 16.key full.dtl")
        .exits(0);
    for file in ["plain.dtl", "full.dtl"] {
        sandbox.assert_refuses(&[&seal(17)], file, "error[dtl/key-slot-limit]");
    }

    let full = sandbox
        .read("full.dtl")
        .replace("value:s|17|", "value:s|18|");
    let slot = full.lines().nth_back(1).unwrap();
    let sandbox = sandbox.with("over.dtl", full.replace(slot, &format!("{slot}\n{slot}")));
    let commands = ["validate", "dtl open --secret 1.key", "show --secret 1.key"];
    sandbox.assert_refuses(&commands, "over.dtl", SLOTS);
}

/// Anyone can renew the checksum of a file that they have edited.
fn with_true_checksum(file: &str) -> String {
    let lines = file.lines().skip(2).filter(|line| !line.is_empty());
    let body: String = lines.flat_map(|line| [line, "\n"]).collect();
    let (_, stale) = file.lines().next().unwrap().rsplit_once('^').unwrap();
    file.replace(stale, &blake3::hash(body.as_bytes()).to_hex())
}

#[test]
fn an_absurd_argon2_cost_is_not_paid() {
    for cost in [
        "m=1048577,t=3",
        "m=65536,t=11",
        "m=99999999999,t=99999999999",
    ] {
        let sandbox = sealed_files();
        let costly = sandbox
            .read("s2-passphrase.dtl")
            .replace("m=65536,t=3", cost);
        sandbox
            .with("costly.dtl", with_true_checksum(&costly))
            .assert_refuses(
                &[
                    "dtl open",
                    "dtl verify",
                    "dtl seal --reseal",
                    "convert --to json",
                ],
                "costly.dtl --passphrase-file test-passphrase.txt",
                "limit of 1 GiB and 10 passes",
            );
    }
}

#[test]
fn a_token_holds_at_most_1_mib() {
    let sandbox = sealed_files();
    let claims = sandbox
        .read("claims-id.json")
        .replace("Night shift", &"x".repeat(1 << 20));
    let sandbox = sandbox.with("long.json", claims);
    let verify = "dtl token verify --key test-ed25519.pub --secret test-secret.key";
    sandbox.assert_refuses(&[verify], "/dev/zero", "limit of 1 MiB");
    let issue = "dtl token issue --kind id --key test-ed25519.hex --algorithm ed25519 \
                 --secret test-secret.key --claims";
    sandbox.assert_refuses(&[issue], "long.json", "limit of 1 MiB");
    sandbox.assert_refuses(&[issue], "/dev/zero", "limit of");
}
