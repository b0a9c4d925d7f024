//! Recipients, identities and `pipetab dtl rekey`.

use super::{FIRST, PLAINTEXT, SECOND, assert_lacks, sealed_files};
use crate::sandbox::{Sandbox, assert_has};

const ME: &str = "--identity test-identity.age";

fn team() -> Sandbox {
    let sandbox = sealed_files();
    let made = sandbox
        .run("dtl keygen --algorithm age -o new.age")
        .exits(0);
    assert_eq!(made.stdout, sandbox.read("new.age.pub"));
    sandbox
}

#[test]
fn one_row_lists_the_recipients_without_comments() {
    let sandbox = sealed_files();
    let (age, ssh) = (
        sandbox.read("test-identity.age.pub"),
        sandbox.read("test-ssh.pub"),
    );
    let sandbox = sandbox.with("team", format!("\u{feff}# All\r\n{ssh}\n{age}"));
    let seal = format!(
        "dtl seal plain.dtl --mode S2 --recipient team --recipient {}",
        age.trim()
    );
    let sealed = sandbox.run(&seal).exits(0).stdout;
    assert_has(
        &sealed,
        &format!(
            "|2|S0|W0|C0\nage|{},{}|",
            ssh.replace(" test\n", ""),
            age.trim()
        ),
    );
    for identity in [
        ME,
        "--identity test-ssh.protected --key-passphrase-file test-passphrase.txt",
    ] {
        let run = sandbox
            .pipe(&sealed, &format!("convert --to json {identity}"))
            .exits(0);
        assert_has(&run.stdout, PLAINTEXT);
        assert_has(&run.stderr, "dtl/unchecked-author");
    }
    assert_has(
        &sandbox.pipe(&sealed, &format!("dtl verify {ME}")).stdout,
        "anyone can encrypt",
    );
}

#[test]
fn what_is_no_recipient_is_refused_and_not_shown() {
    let sandbox = sealed_files().with("nobody", "# Nobody\n");
    let two =
        sandbox.read("test-ssh.pub").trim().to_owned() + &sandbox.read("test-identity.age.pub");
    let sandbox = sandbox.with("two", two);
    let small_order = "age1qqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqq5cu47z";
    let not_public = "a recipient is a public key";
    for (value, words) in [
        ("nobody", "the list has no keys"),
        ("two", not_public),
        ("test-identity.age", not_public),
        ("test-ed25519.pub", not_public),
        ("age1abc", not_public),
        (small_order, not_public),
    ] {
        let run = sandbox.run(&format!("dtl seal plain.dtl --mode S2 --recipient {value}"));
        assert_lacks(&run.exits_saying(2, words).stderr, "AGE-SECRET-KEY-1Q");
    }
    sandbox
        .run("dtl seal plain.dtl --mode S1 --recipient test-ssh.pub")
        .exits_saying(2, "no mode encrypts");
}

#[test]
fn rekeying_adds_and_removes_readers_under_a_new_key() {
    let sandbox = team();
    let old = sandbox.read("recipients.dtl");
    let rekey = format!("dtl rekey recipients.dtl {ME} {FIRST} --remove-recipient test-ssh.pub");
    sandbox
        .run(&format!("{rekey} --add-recipient new.age.pub"))
        .exits(0);
    let open = |identity| {
        sandbox.run(&format!(
            "dtl open recipients.dtl --key test-ssh.pub --identity {identity}"
        ))
    };
    open("test-ssh").exits_saying(1, "dtl/wrong-secret");
    for identity in ["new.age", "test-identity.age"] {
        assert_has(&open(identity).exits(0).stdout, PLAINTEXT);
    }
    let first_row = old.lines().nth(5).unwrap();
    assert_lacks(&sandbox.read("recipients.dtl"), first_row);
    assert_has(&sandbox.run(&rekey).exits(2).stderr, "is not a recipient");
    let everyone = "--remove-recipient new.age.pub --remove-recipient test-identity.age.pub";
    let run = sandbox.run(&format!("dtl rekey recipients.dtl {ME} {FIRST} {everyone}"));
    assert_has(&run.exits(2).stderr, "nobody could open");
}

#[test]
fn rekeying_loses_no_secret_unasked() {
    let (sandbox, rekey) = (
        team(),
        format!("dtl rekey recipient-and-secret.dtl {ME} {FIRST}"),
    );
    let open = "dtl open recipient-and-secret.dtl --secret test-secret.key";
    assert_has(&sandbox.run(&rekey).exits(2).stderr, "--drop-other-secrets");
    sandbox
        .run(&format!("{rekey} --secret test-secret.key"))
        .exits(0);
    sandbox.run(open).exits(0);
    let run = sandbox.run(&format!("{rekey} --drop-other-secrets"));
    assert_has(&run.exits(0).stderr, "dtl/slots-dropped");
    sandbox.run(open).exits_saying(1, "dtl/wrong-secret");
}

#[test]
fn a_list_that_no_trusted_signature_covers_is_never_encrypted_to() {
    let sandbox = team();
    let both = "--recipient test-identity.age.pub --recipient new.age.pub";
    sandbox
        .run(&format!("dtl seal plain.dtl --mode S2 {both} -o a.dtl"))
        .exits(0);
    let stranger = sandbox.read("new.age.pub");
    for command in [
        format!("dtl rekey a.dtl {ME}"),
        format!("dtl rekey a.dtl {ME} --add-recipient test-ssh.pub"),
        format!("dtl seal a.dtl {ME} --recipient test-ssh.pub --mode W1 {FIRST}"),
    ] {
        assert_has(&sandbox.run(&command).exits(1).stderr, stranger.trim());
    }
    let run = sandbox.run(&format!("dtl seal a.dtl --mode W1 {FIRST}"));
    assert_has(&run.exits(0).stderr, "dtl/unchecked-recipients");
    sandbox
        .run(&format!("dtl rekey recipients.dtl {ME} {SECOND}"))
        .exits_saying(1, "dtl/untrusted-signer");

    let run = sandbox.run(&format!(
        "dtl rekey a.dtl {ME} --recipient test-identity.age.pub"
    ));
    assert_has(&run.exits(0).stderr, stranger.trim());
    sandbox
        .run("dtl open a.dtl --identity new.age")
        .exits_saying(1, "dtl/wrong-secret");
    let run = sandbox.run(&format!("dtl seal a.dtl {ME} --secret test-secret.key"));
    assert_has(&run.exits(0).stderr, "dtl/unchecked-author");
}

#[test]
fn sealing_adds_a_recipient_to_a_trusted_list() {
    let sandbox = team();
    let seal = format!("dtl seal recipients.dtl {ME} {FIRST} --recipient new.age.pub -o a.dtl");
    assert_has(&sandbox.run(&seal).exits(0).stderr, "dtl/slots-kept");
    for identity in ["test-ssh", "new.age", "test-identity.age"] {
        sandbox
            .run(&format!("dtl open a.dtl --identity {identity}"))
            .exits(0);
    }
}
