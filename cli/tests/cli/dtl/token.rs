//! DTLAuth tokens.

use super::{json, sealed_files};
use crate::sandbox::assert_has;

const ISSUE: &str =
    "dtl token issue --key test-ed25519.hex --algorithm ed25519 --secret test-secret.key";
const VERIFY: &str = "dtl token verify --key test-ed25519.pub --secret test-secret.key";
const NOON: &str = "--at 2026-06-01T12:00:00Z";

#[test]
fn an_issued_token_gives_its_claims_back() {
    let sandbox = sealed_files();
    for (kind, form) in [("id", ""), ("access", " --compact")] {
        let claims = sandbox.read(&format!("claims-{kind}.json"));
        let issue = format!("{ISSUE} --kind {kind} --claims -{form}");
        let token = sandbox.pipe(&claims, &issue).exits(0).stdout;
        assert_eq!(token.lines().count() == 1, !form.is_empty());
        let run = sandbox.pipe(token, &format!("{VERIFY} {NOON} --output-format json"));
        assert_eq!(json(&run.exits(0).stdout), json(&claims));
    }
}

#[test]
fn each_option_is_checked() {
    let sandbox = sealed_files();
    for (arguments, status, words) in [
        (
            "id.dtl NOON --issuer login.example --audience depot.example",
            0,
            "",
        ),
        ("id.dtl NOON --issuer other.example", 1, "issuer is not"),
        ("id.dtl NOON --audience other.example", 1, "not meant for"),
        ("id.dtl --at 2026-06-01T18:00:00Z", 1, "expired at"),
        ("id.dtl --at 2026-06-01T18:00:00Z --leeway 1", 0, ""),
        ("id.dtl --at noon", 2, "invalid value 'noon'"),
        (
            "id.dtl NOON --scope read --resource lots/1",
            1,
            "has no permissions",
        ),
        ("access.dtl NOON --scope read --resource lots/1", 0, ""),
        (
            "access.dtl NOON --scope write --resource lots/1",
            1,
            "no unexpired permission",
        ),
        (
            "access.dtl NOON --scope read --resource lots/held/1",
            1,
            "denies all access",
        ),
        (
            "access.dtl NOON --scope read",
            2,
            "not provided:\n  --resource",
        ),
        (
            "access.dtl NOON --resource lots/1",
            2,
            "not provided:\n  --scope",
        ),
    ] {
        let run = sandbox.run(&format!(
            "{VERIFY} token-{}",
            arguments.replace("NOON", NOON)
        ));
        let run = run.exits_saying(status, words);
        assert_eq!(run.stdout.is_empty(), status != 0, "{arguments}");
    }
}

#[test]
fn a_token_needs_its_signer_and_a_secret() {
    let sandbox = sealed_files();
    for (keys, status) in [
        ("--key test-secp256k1.pub --secret test-secret.key", 1),
        ("--key test-ed25519.pub", 2),
        ("--secret test-secret.key", 2),
    ] {
        let run = sandbox.run(&format!("dtl token verify token-id.dtl {NOON} {keys}"));
        assert_eq!(run.exits(status).stdout, "");
    }
}

#[test]
fn faulty_claims_make_no_token() {
    let run = sealed_files().run(&format!("{ISSUE} --kind id --claims claims-access.json"));
    let run = run.exits(1);
    assert_has(&run.stderr, "USER");
    assert_eq!(run.stdout, "");
}
