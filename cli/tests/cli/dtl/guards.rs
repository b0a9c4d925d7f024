//! The mistakes around sealing that must not pass in silence.

use super::{FIRST, PLAINTEXT, SECOND, assert_lacks, sealed_files};
use crate::sandbox::assert_has;

const SECRET: &str = "--secret test-secret.key";
const ADDRESS: &str = "0x5cbdd86a2fa8dc4bddd8a8f69dba48572eec07fb";

#[test]
fn a_key_file_with_two_keys_in_any_forms_is_refused() {
    let files = sealed_files();
    let (pem, ssh) = (files.read("test-secp256k1.pub"), files.read("test-ssh.pub"));
    for (text, status) in [
        (format!("{pem}{ssh}"), 2),
        (format!("{ssh}{pem}"), 2),
        (format!("{ADDRESS}\n{ssh}"), 2),
        (format!("{}{ADDRESS}", ssh.trim()), 2),
        (format!("{pem}depot@example.org {ssh}"), 2),
        (format!("{pem}{ADDRESS}\n"), 2),
        (format!("{}{ssh}", files.read("test-ed25519.pub")), 0),
    ] {
        let run = sealed_files()
            .with("team", &text)
            .run("dtl verify w1-ed25519.dtl --key team");
        assert_eq!(
            run.exits(status).stderr.contains("several keys"),
            status == 2,
            "{text}"
        );
    }
}

/// The public half of a key that was made for this test, and thrown away.
const P256: &str = "ecdsa-sha2-nistp256 AAAAE2VjZHNhLXNoYTItbmlzdHAyNTYAAAAIbmlzdHAyNTYAAABBBPezin/7HqjodBmDoOdGVLQIBWUe7XOMlvqu7SJKVakMeDrPvA2ergCT5ljtDi/muKbiX++Vv6DyRb/3t6caZd8=";

#[test]
fn a_list_of_signers_is_read_whole_or_refused() {
    let files = sealed_files();
    let (pem, ssh) = (files.read("test-secp256k1.pub"), files.read("test-ssh.pub"));
    let (untrusted, option) = ("dtl/untrusted-signer", "this key has an option");
    for (text, status, words) in [
        (format!("# Team\r\n{pem}\n\"the depot\" {ssh}"), 0, ""),
        (format!("{ssh}{pem}"), 0, ""),
        (
            format!("{ssh}{ADDRESS} # has signed nothing\n"),
            1,
            untrusted,
        ),
        (format!("{} # Sales\r{ADDRESS}\r", ssh.trim()), 1, untrusted),
        ("# Nobody\n".to_owned(), 2, "has no keys"),
        (
            format!("{pem}a@example.org valid-before=\"20200101\" {ssh}"),
            2,
            option,
        ),
        (format!("{ssh}{ADDRESS} valid-before=20200101\n"), 2, option),
        (
            format!("{ssh}{pem}a@example.org namespaces=\"git\" {ssh}"),
            0,
            "skipped line",
        ),
        (
            format!("{ssh}{pem}a@example.org {P256}\n"),
            0,
            "skipped line",
        ),
        (
            format!("a@example.org namespaces=\"git\" {ssh}"),
            2,
            "only for other namespaces",
        ),
        (format!("!a@example.org {ssh}"), 2, "negated principal"),
        (format!("{pem}cert-authority {ssh}"), 2, option),
        (format!("{pem}@revoked {ssh}"), 2, option),
        (format!("{ADDRESS} {ssh}"), 2, "it is damaged"),
        (format!("{pem}{ssh}and more\n"), 2, "this is not a key"),
    ] {
        let verify = "dtl verify w2-two-signers.dtl --all-keys --signers team";
        let run = sealed_files().with("team", &text).run(verify);
        run.exits_saying(status, words);
    }
}

#[test]
fn required_modes_hold_for_every_table_in_every_reader() {
    let sandbox = sealed_files();
    for (arguments, status, words) in [
        (
            "dtl verify recipients.dtl --key test-ssh.pub --require s2,w1",
            0,
            "",
        ),
        (
            "dtl verify w2-two-signers.dtl --integrity-only --require W1",
            0,
            "",
        ),
        (
            "dtl verify w1-ed25519.dtl --key test-ssh.pub --require S2,W1",
            1,
            "S2,W1 is required",
        ),
        (
            "dtl verify one-table.dtl --key test-ssh.pub --require S2",
            1,
            "S2,W0 is required",
        ),
        ("dtl open s1.dtl --require W1", 1, "S0,W1 is required"),
        (
            "convert plain.dtl --to json --require S1",
            1,
            "the file is not sealed",
        ),
        (
            "convert plain.json --to dtl --require S1",
            2,
            "plain.json is not DTL",
        ),
    ] {
        sandbox.run(arguments).exits_saying(status, words);
    }
}

#[test]
fn output_never_replaces_a_key_by_any_name() {
    let sandbox = sealed_files();
    sandbox
        .shell(
            "ln -s test-secret.key soft; ln test-secret.key hard; mkdir out; ln hard out/LOTS.csv",
        )
        .exits(0);
    let token = format!("dtl token issue --kind id --claims claims-id.json {FIRST} {SECRET}");
    for arguments in [
        format!("dtl seal plain.dtl --mode S2 {SECRET} -o soft"),
        format!("dtl seal plain.dtl --mode W1 {FIRST} -o out/../test-ssh"),
        format!("dtl open s2-key.dtl {SECRET} -o hard"),
        format!("dtl rekey s2-key.dtl {SECRET} -o hard"),
        format!("convert s2-key.dtl {SECRET} --to csv -o out"),
        format!("{token} -o test-secret.key"),
        "dtl seal plain.dtl --mode S2 --passphrase-file test-passphrase.txt -o test-passphrase.txt"
            .to_owned(),
    ] {
        assert_has(&sandbox.run(&arguments).exits(2).stderr, "would destroy");
    }
    for name in ["test-secret.key", "test-ssh", "test-passphrase.txt"] {
        assert_eq!(sandbox.read(name), sealed_files().read(name));
    }
}

#[test]
fn trust_demands_a_signature_and_anchoring_adds_no_first_one() {
    let sandbox = sealed_files();
    for file in ["plain.dtl", "s1.dtl", "s1.dtl --reseal"] {
        let run = sandbox.run(&format!(
            "dtl seal {file} --mode W1 {SECOND} --trust test-ssh.pub"
        ));
        assert_has(&run.exits(1).stderr, "no valid signature");
    }
    sandbox
        .run(&format!(
            "dtl seal w1-secp256k1.dtl {SECOND} --trust test-ssh.pub"
        ))
        .exits(0);
    let run = sandbox.run(&format!(
        "dtl anchor s1.dtl --chain ETH --txid 1 --block 1 {FIRST}"
    ));
    assert_has(&run.exits(2).stderr, "no first signature");
}

#[test]
fn resealing_reports_each_proof_that_it_overrides() {
    let sandbox = sealed_files();
    let changed = sandbox.read("one-table.dtl").replace("Tromsø", "Bodø");
    let run = sandbox
        .pipe(changed, &format!("dtl seal --reseal {FIRST} {SECRET}"))
        .exits(0);
    assert_has(&run.stderr, "overrides this: the checksum");
    assert_has(&run.stderr, "overrides this: the mac");
    let run = sandbox.pipe(
        sandbox.read("s1.dtl").replace("pepper", "cumin"),
        "dtl seal --reseal",
    );
    assert_has(&run.exits(0).stderr, "row 3 of table `LOTS`");
}

#[test]
fn sealing_says_which_slots_it_keeps_and_refuses_one_from_another_file() {
    let sandbox = sealed_files().with("other.key", "5".repeat(64));
    let run = sandbox.run(&format!(
        "dtl seal recipient-and-secret.dtl {FIRST} {SECRET}"
    ));
    assert_has(&run.exits(0).stderr, "pipetab dtl rekey");

    let other = sandbox
        .run("dtl seal plain.dtl --mode S2 --secret other.key")
        .stdout;
    let slot = other.lines().find(|line| line.starts_with("key|")).unwrap();
    let spliced = sandbox
        .read("s2-key.dtl")
        .replace("|2|S0|W0|C0\nkey|", &format!("|3|S0|W0|C0\n{slot}\nkey|"));
    let run = sandbox.pipe(
        spliced,
        &format!("dtl seal --reseal {SECRET} --secret other.key"),
    );
    assert_has(&run.exits(1).stderr, "another file key");
}

#[test]
fn no_message_shows_a_key_a_passphrase_or_a_secret_cell() {
    let sandbox = sealed_files().with("pin", "99990000");
    let bad = sandbox.read("plain.dtl").replace("0.250", PLAINTEXT);
    let claims = sandbox.read("claims-id.json").replace("2026-", PLAINTEXT);
    let sandbox = sandbox.with("bad.dtl", bad).with("bad.json", claims);
    let issue = format!("dtl token issue --kind id {FIRST} {SECRET} --claims");
    for (arguments, secret) in [
        ("dtl verify test-secret.key".to_owned(), "0303"),
        ("dtl digest test-secret.key".to_owned(), "0303"),
        ("dtl seal test-secret.key --mode S1".to_owned(), "0303"),
        ("dwd expand test-secret.key".to_owned(), "0303"),
        (
            "dtl open test-passphrase.txt --passphrase-file s2-passphrase.dtl".to_owned(),
            "public test",
        ),
        (format!("dtl seal bad.dtl --mode S2 {SECRET}"), PLAINTEXT),
        ("dtl seal bad.dtl --mode S2".to_owned(), PLAINTEXT),
        (
            format!("convert s2-key.dtl {SECRET} --to json --schema spice:i"),
            PLAINTEXT,
        ),
        (format!("{issue} bad.json"), PLAINTEXT),
        (format!("{issue} pin"), "9999"),
    ] {
        let run = sandbox.run(&arguments).exits(1);
        assert_lacks(&(run.stdout + &run.stderr), secret);
    }
}

#[test]
fn new_files_of_decrypted_data_and_tokens_are_private() {
    let run = sealed_files().shell(&format!(
        "umask 022
        pipetab dtl open s2-key.dtl {SECRET} -o a
        PIPETAB_PASSPHRASE='public test passphrase' pipetab convert s2-passphrase.dtl --to json -o b
        pipetab convert s2-key.dtl {SECRET} --to csv -o c/
        pipetab dtl token issue --kind id --claims claims-id.json {FIRST} {SECRET} -o d
        pipetab dtl open s1.dtl -o e
        ls -l a b c/LOTS.csv d e | cut -c 5-10"
    ));
    assert_eq!(run.exits(0).stdout, "------\n".repeat(4) + "r--r--\n");
}

#[test]
fn a_protected_key_signs_with_its_passphrase() {
    let sandbox = sealed_files();
    for key in ["test-ssh.protected", "test-ed25519.protected"] {
        let seal = format!("dtl seal plain.dtl --mode S1,W1 --key {key}");
        let run = sandbox.run(&format!("{seal} --key-passphrase-file test-passphrase.txt"));
        assert_eq!(run.exits(0).stdout, sandbox.read("w1-ed25519.dtl"));
        let run = sandbox.run(&format!("{seal} --key-passphrase-file test-secret.key"));
        assert_has(&run.exits(2).stderr, "does not unlock");
        let advice = sandbox.run(&seal).exits(2).stderr;
        assert_has(&advice, "--key-passphrase-file");
        assert_lacks(&advice, "ssh-keygen");
    }
}

#[test]
fn doubtful_signatures_secrets_and_slots_are_named() {
    let sandbox = sealed_files().with("typed", "thirty-two typed characters long");
    let foreign = sandbox.read("plain.dtl")
        + "SIG_LOTS|row:i,signer:s,signature:s|1|S0|W0|C0\n1|depot|MEUCIQ\n";
    for modes in ["W1", "W2"] {
        let run = sandbox.pipe(&foreign, &format!("dtl seal --mode {modes} {FIRST}"));
        assert_has(&run.exits(0).stderr, "drops 1 row of `SIG_LOTS`");
    }
    let run = sandbox.run("dtl seal plain.dtl --mode S2 --secret typed");
    assert_has(&run.exits(0).stderr, "dtl/weak-secret");
    let unknown = sandbox.read("s2-key.dtl").replace("\nkey|", "\nkms|");
    let run = sandbox.pipe(unknown, &format!("dtl seal --reseal {SECRET}"));
    assert_has(&run.exits(1).stderr, "knows no kind of key slot");
}

#[test]
fn a_secret_is_not_said_to_show_the_author() {
    let run = sealed_files()
        .run(&format!("dtl verify s2-key.dtl {SECRET}"))
        .exits(0);
    assert_has(
        &run.stdout,
        "someone who could open a file under this secret",
    );
    assert_has(&run.stdout, "not proved: who wrote it");
}

#[test]
fn a_token_can_be_held_to_its_kind() {
    let verify = format!(
        "dtl token verify token-id.dtl --signers test-ssh.pub {SECRET} --at 2026-06-01T12:00:00Z --kind"
    );
    sealed_files().run(&format!("{verify} id")).exits(0);
    sealed_files()
        .run(&format!("{verify} access"))
        .exits_saying(1, "the other kind is required");
}

#[test]
fn resealing_says_that_a_stale_row_may_not_be_the_only_change() {
    let sandbox = sealed_files();
    let changed = sandbox.read("s1.dtl").replace("12.5", "13.5");
    let run = sandbox.pipe(changed, "dtl seal --reseal").exits(0);
    assert_has(&run.stderr, "overrides the checksum");
}

#[test]
fn the_recipients_of_a_changed_file_have_to_be_named() {
    let sandbox = sealed_files();
    let changed = sandbox.read("recipients.dtl").replace("kilograms", "tons");
    let reseal = "dtl seal --reseal --key test-ssh --identity test-identity.age";
    assert_has(
        &sandbox.pipe(&changed, reseal).exits(1).stderr,
        "--recipient",
    );
    let named = format!("{reseal} --recipient test-identity.age.pub --recipient test-ssh.pub");
    sandbox.pipe(&changed, &named).exits(0);
}

#[test]
#[cfg(target_os = "linux")]
fn sealing_in_place_waits_for_another_change() {
    for command in [
        "seal s1.dtl",
        "anchor s1.dtl --chain ETH --txid 0x1 --block 1",
    ] {
        let sandbox = sealed_files();
        let run = sandbox.shell(&format!(
            "sed s/12.5/13.5/ plain.dtl | pipetab dtl seal --mode S1 -o next.dtl
             exec 9< s1.dtl; flock 9
             (exec 9<&-; pipetab dtl {command} -o s1.dtl 2>&1) |
               {{ read -r note; echo $note; mv next.dtl s1.dtl; flock -u 9; cat; }}"
        ));
        assert_has(&run.exits(0).stdout, "waiting");
        assert_has(&sandbox.read("s1.dtl"), "13.5");
    }
}

#[test]
fn a_key_that_is_read_as_dtl_is_not_quoted() {
    let sandbox = sealed_files();
    for key in ["test-secret.key", "test-identity.age", "test-ssh"] {
        for command in ["validate", "fix --diff", "convert --to json"] {
            let run = sandbox.run(&format!("{command} --from dtl {key}")).exits(1);
            let said = run.stdout + &run.stderr;
            assert_has(&said, "input/key-file");
            assert!(!said.contains(&sandbox.read(key)[..15]), "{said}");
        }
    }
}

#[cfg(feature = "age")]
#[test]
fn a_list_of_readers_stops_a_restored_version() {
    let sandbox = sealed_files();
    let me = "--identity test-identity.age --key test-ssh --readers test-identity.age.pub";
    let verify = "dtl verify a.dtl --key test-ssh.pub --readers test-identity.age.pub";
    let seal = "dtl seal plain.dtl --mode S2,W1 --key test-ssh -o a.dtl";
    sandbox
        .run(&format!(
            "{seal} --recipient test-identity.age.pub --recipient test-ssh.pub"
        ))
        .exits(0);
    for command in [
        verify.to_owned(),
        format!("dtl edit a.dtl --with plain.dtl {me}"),
        format!("dtl append a.dtl plain.dtl --table LOTS {me}"),
        format!("dtl rekey a.dtl {me}"),
        "convert a.dtl --to json --identity test-ssh --readers test-identity.age.pub".to_owned(),
    ] {
        sandbox
            .run(&command)
            .exits_saying(1, "the recipient ssh-ed25519");
    }
    let run = sandbox.run(&format!(
        "dtl rekey a.dtl {me} --remove-recipient test-ssh.pub"
    ));
    let reader = sandbox.read("test-identity.age.pub");
    assert_eq!(
        run.exits(0).stderr,
        format!("note: the recipient {} can read it\n", reader.trim())
    );
    sandbox.run(verify).exits(0);

    sandbox
        .run(&format!(
            "{seal} --recipient test-identity.age.pub {SECRET}"
        ))
        .exits(0);
    sandbox
        .run(verify)
        .exits_saying(1, "1 key slot that no given secret opens");
    let run = sandbox.run(&format!("{verify} {SECRET}")).exits(0);
    assert_has(&run.stdout, "key slot:   for a secret key file");
    sandbox.run(&seal.replace("S2,", "")).exits(0);
    sandbox.run(verify).exits_saying(1, "anyone can read it");
}

#[test]
fn a_signature_that_nobody_checked_is_pointed_out() {
    let sandbox = sealed_files();
    let run = sandbox.run("convert w1-ed25519.dtl --strict --to json");
    run.exits_saying(0, "dtl/unchecked-signature");
    let append = "dtl append plain.dtl w1-ed25519.dtl --table LOTS";
    let before = sandbox.read("plain.dtl");
    let run = sandbox.run(&format!("{append} --strict"));
    run.exits_saying(1, "dtl/unchecked-signer");
    assert_eq!(sandbox.read("plain.dtl"), before);
    sandbox.run(append).exits_saying(0, "dtl/unchecked-signer");
}
