//! All that needs a file, a thread or a clock where there is one. `cargo xtask wasm` runs this in
//! WebAssembly, which has none. It has no test harness, since that would need them too.

use pipetab::dtl_security::token::Validation;
use pipetab::dtl_security::{Sealer, Secret, Security, Wallet};
use pipetab::{Format, Input, Options, ReportFormat};

macro_rules! frozen {
    ($name:literal) => {
        &include_bytes!(concat!("../../../fixtures/sealed/v1/", $name))[..]
    };
}

fn main() {
    large_files_are_converted_sealed_and_read();
    an_encrypted_file_and_a_token_are_verified();
    a_file_is_fixed_and_reported();
}

/// Each step keeps a working copy of more than 2 MiB.
fn large_files_are_converted_sealed_and_read() {
    let row = format!("{},2026-07-01 12:00\n", "x".repeat(1000));
    let csv = format!("text,seen\n{}", row.repeat(2200));
    let mut options = Options::default();
    options.assume_tz = Some("Europe/Oslo".parse().unwrap());
    options.threads = std::num::NonZeroUsize::new(4);

    let input = Input::reader(std::io::Cursor::new(csv));
    let files = pipetab::convert_each(input, Format::Dtl, &options).unwrap();
    let (sealer, mut sealed) = (Sealer::new().security(Security::Hashed), Vec::new());
    let _ = sealer
        .seal(files.iter().next().unwrap(), &mut sealed)
        .unwrap();
    let mut plain = Vec::new();
    let _ = pipetab::open_sealed(Input::bytes(sealed), &mut plain, &options).unwrap();
    let tables = pipetab::read(Input::bytes(plain), &options)
        .unwrap()
        .read_tables();
    let last = tables.unwrap()[0]
        .row(2199)
        .unwrap()
        .get("seen")
        .unwrap()
        .to_string();
    assert_eq!(last, "2026-07-01T12:00:00+02:00");
}

fn an_encrypted_file_and_a_token_are_verified() {
    let key = Wallet::from_key_file(frozen!("test-ed25519.pub"), None).unwrap();
    let secret = Secret::from_key_file(frozen!("test-secret.key")).unwrap();
    let validation = Validation::new([key], &secret).at("2026-06-01T12:00:00Z".parse().unwrap());
    assert_eq!(
        validation.verify(frozen!("token-id.dtl")).unwrap().signer(),
        key
    );

    let mut options = Options::default();
    (options.key, options.secret) = (vec![key], vec![secret.into()]);
    let (sealed, mut json) = (Input::bytes(frozen!("one-table.dtl")), Vec::new());
    let _ = pipetab::convert(sealed, Format::Json, &mut json, &options).unwrap();
    assert_eq!(json, frozen!("plain.json"));
}

fn a_file_is_fixed_and_reported() {
    let fixed = pipetab::fix(Input::bytes("t\n|n:i\n|007\n|x\n"), &Options::default()).unwrap();
    assert!(fixed.diff().ends_with(b"-|007\n+|7\n |x\n"));
    for format in [ReportFormat::Human, ReportFormat::Sarif] {
        let report = pipetab::render("/t.tdat", fixed.diagnostics(), format);
        assert!(report.contains("tdat/invalid-integer"));
    }
}
