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

#[test]
fn a_list_an_identity_or_required_modes_are_never_passed_over() {
    let sealed = || Input::bytes(text("one-table.dtl"));
    for demand in [
        json!({"signers": text("test-ssh.pub")}),
        json!({"trust": [text("test-ssh.pub")]}),
        json!({"require": "S2"}),
        #[cfg(feature = "age")]
        json!({"identity": text("test-identity.age")}),
    ] {
        let demand = options(demand);
        let errors = [
            pipetab::read(Input::bytes("t\n|n:i\n|1\n"), &demand).map(drop),
            pipetab::write([], Format::Json, io::sink(), &demand).map(drop),
            pipetab::validate(sealed(), &demand).map(drop),
            pipetab::format(sealed(), &demand).map(drop),
        ];
        assert_eq!(
            errors.map(|it| it.unwrap_err().kind()),
            [ErrorKind::Usage; 4]
        );
    }
    for demand in [
        json!({"require": "S1"}),
        json!({"key": [text("test-ssh.pub")]}),
    ] {
        let outcome = pipetab::seal(Input::bytes(text("s1.dtl")), io::sink(), &options(demand));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Usage);
    }
    for empty in [
        json!({"key": []}),
        json!({"trust": []}),
        json!({"signers": "# Nobody"}),
    ] {
        assert!(serde_json::from_value::<Options>(empty).is_err());
    }
}

#[test]
fn a_program_seals_edits_appends_and_rekeys() {
    let key =
        json!({"key": text("test-ed25519.protected"), "passphrase": "public test passphrase"});
    let mine =
        options(json!({"mode": "S2,W2", "signing_key": key, "secret": [text("test-secret.key")]}));
    let [mut sealed, mut edited, mut longer, mut rekeyed] = [const { Vec::new() }; 4];
    let first = pipetab::seal(Input::bytes(text("plain.dtl")), &mut sealed, &mine).unwrap();

    let editing = pipetab::edit(Input::bytes(sealed), &mine).unwrap();
    let mut save = |to| {
        editing.save(
            Input::bytes(text("plain.dtl").replace("12.5", to)),
            &mut edited,
        )
    };
    assert_eq!(save("x").unwrap_err().kind(), ErrorKind::Refused);
    assert_eq!(save("12.5").unwrap(), None);
    assert_ne!(save("13.5").unwrap().unwrap().digest(), first.digest());

    let (mut depots, rows) = (mine.clone(), Input::bytes(text("plain.dtl")));
    depots.table = Some("DEPOTS".into());
    let appended = pipetab::append(Input::bytes(edited), rows, &mut longer, &depots).unwrap();
    assert_eq!(json!(appended)["rows"], 2);
    let last = pipetab::rekey(Input::bytes(longer), &mut rekeyed, &mine).unwrap();
    assert_eq!(json!(last)["signer"], json!(first)["signer"]);

    let mut reader = pipetab::read(Input::bytes(rekeyed), &keys("test-ed25519.pub")).unwrap();
    let tables = reader.read_tables().unwrap();
    assert_eq!(
        tables[0].row(1).unwrap().get("weight").unwrap().to_string(),
        "13.5"
    );
    assert_eq!(tables[1].rows().len(), 4);
}

#[test]
fn a_decrypted_cell_that_does_not_fit_a_field_is_not_quoted() {
    let mut reader = pipetab::read(
        Input::bytes(text("one-table.dtl")),
        &keys("test-ed25519.pub"),
    )
    .unwrap();
    let mut rows = reader.deserialize::<std::collections::HashMap<String, i64>>();
    let error = rows.next().unwrap().unwrap_err().to_string();
    assert!(
        error.contains("spice") && !error.contains("saffron"),
        "{error}"
    );
}
