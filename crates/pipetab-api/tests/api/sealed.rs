//! Sealed files: no row is given before all of the file is verified.

use std::{fs, io};

use pipetab::{ErrorKind, Format, Input, Options};
use serde_json::json;

use crate::{codes, fixture, options};

fn text(name: &str) -> String {
    fs::read_to_string(fixture("sealed/v1").join(name)).unwrap()
}

fn keys(public: &str) -> Options {
    options(json!({"key": [text(public)], "secret": text("test-secret.key")}))
}

#[test]
fn a_verified_file_gives_the_rows_that_were_sealed() {
    let read = |name, options| pipetab::read(Input::bytes(text(name)), &options)?.read_tables();
    let plain = read("plain.dtl", Options::default()).unwrap();
    assert_eq!(
        read("one-table.dtl", keys("test-ed25519.pub")).unwrap(),
        plain
    );
    let passphrase = options(json!({"secret": {"passphrase": "public test passphrase"}}));
    assert_eq!(read("s2-passphrase.dtl", passphrase).unwrap(), plain);
    let error = read("s2-key.dtl", Options::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NeedsSecret);
}

#[test]
fn a_change_in_the_last_row_or_another_signer_gives_no_reader() {
    let sealed = text("one-table.dtl");
    let changed = sealed.replace("Valparaíso", "Valparaiso");
    assert_ne!(changed, sealed);
    for (file, key) in [
        (changed, "test-ed25519.pub"),
        (sealed, "test-secp256k1.pub"),
    ] {
        let error = pipetab::read(Input::bytes(file), &keys(key)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unverified);
    }
}

#[test]
fn a_demand_for_proof_is_never_passed_over() {
    let (keys, tdat) = (keys("test-ed25519.pub"), || Input::bytes("t\n|n:i\n|1\n"));
    let sealed = || Input::bytes(text("one-table.dtl"));
    let errors = [
        pipetab::read(tdat(), &keys).map(drop),
        pipetab::read_rule(tdat(), &keys).map(drop),
        pipetab::write([], Format::Json, io::sink(), &keys).map(drop),
        pipetab::validate(sealed(), &keys).map(drop),
        pipetab::format(sealed(), &keys).map(drop),
        pipetab::fix(sealed(), &keys).map(drop),
    ];
    assert_eq!(
        errors.map(|it| it.unwrap_err().kind()),
        [ErrorKind::Usage; 6]
    );

    let all_keys = options(json!({"all_keys": true}));
    let error = pipetab::read(Input::bytes(text("s1.dtl")), &all_keys).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unverified);
}

#[test]
fn verifying_opening_and_the_digest_agree() {
    let input = || Input::bytes(text("w1-ed25519.dtl"));
    let trusting = options(json!({"key": [text("test-ed25519.pub")]}));
    let proof = json!(pipetab::verify(input(), &trusting).unwrap());
    assert_eq!(proof["trusted"], true);
    assert_eq!(proof["digest"], text("plain.digest").trim());

    let mut plain = Vec::new();
    let warnings = pipetab::open_sealed(input(), &mut plain, &Options::default()).unwrap();
    assert!(codes(&warnings).contains(&"dtl/unchecked-signer"));
    assert_eq!(
        proof["digest"],
        pipetab::digest(Input::bytes(plain)).unwrap().to_string()
    );
}
