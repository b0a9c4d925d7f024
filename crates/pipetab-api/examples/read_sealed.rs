//! Verifies a signed and encrypted file, and only then prints its rows:
//! `cargo run --example read_sealed pay.dtl hr.pem.pub data.key`.

use std::io::Write;

use pipetab::dtl_security::{Secret, Wallet};
use pipetab::{Input, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().collect();
    let [_, file, key, secret] = &arguments[..] else {
        return Err("name the file, its signer's public key and its secret".into());
    };
    let mut options = Options::default();
    options.key = vec![Wallet::from_key_file(&std::fs::read(key)?, None)?];
    options.secret = vec![Secret::from_key_file(&std::fs::read(secret)?)?.into()];

    let mut out = std::io::stdout().lock();
    let mut reader = pipetab::read(Input::path(file), &options)?;
    while let Some(table) = reader.next_table()? {
        writeln!(out, "{}", table.name())?;
        while let Some(row) = reader.next_row()? {
            writeln!(out, "  {row:?}")?;
        }
    }
    Ok(())
}
