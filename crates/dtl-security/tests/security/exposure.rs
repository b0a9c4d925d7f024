//! No edit leaves the text of an encrypted row in the clear.

use dtl_security::{Sealer, Secret, Security};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

const PLAIN: &str = "@dtlv1.0^dtHC^pWard^c0^s0^w0^none\n@sec^none^0x0^none^0
OPEN|word:s|1|S0|W0|C0\nlobby
KEYS|word:s|2|S0|W0|C0\nhidden-one\nhidden two
DESKS|id:i,word:s|1|S0|W0|C0\n1|front
PAY|id:i,word:s|2|S0|W0|C0\n7|hidden3\n8|hidden4
";

/// A slip at the keyboard, on the lines after the two headers.
fn slip(lines: &mut Vec<String>, kind: u8, at: usize, other: usize) {
    let (at, other) = (2 + at % (lines.len() - 2), 2 + other % (lines.len() - 2));
    match kind {
        0 => lines[at].insert(0, '#'),
        1 => lines[at] = format!("# was: {} (old)", lines[at].replace('|', " | ")),
        2 if lines.len() > 3 => drop(lines.remove(at)),
        3 => lines.swap(at, other),
        4 => lines.insert(other, lines[at].clone()),
        5 => lines[at] = lines[at].replace("KEYS", "OPEN").replace("PAY", "DESKS"),
        6 if lines[other].ends_with("C0") => {
            lines[other] = format!("{} # {}", lines[other], lines[at])
        }
        _ => lines[at..]
            .iter_mut()
            .for_each(|line| line.insert_str(0, "# ")),
    }
}

#[test]
fn no_edit_leaves_an_encrypted_row_in_the_clear() {
    let (secret, mut sealed) = (Secret::generate().unwrap(), Vec::new());
    let sealer = Sealer::new().secret(&secret);
    let first = sealer
        .clone()
        .security(Security::Encrypted)
        .table("KEYS")
        .table("PAY");
    let _ = first.seal(PLAIN.as_bytes(), &mut sealed).unwrap();
    // Resealing overrides every other refusal.
    let guarded = sealer.clone().reseal(true).revise(&sealed[..]).unwrap();
    let unguarded = sealer
        .reseal(true)
        .allow_plaintext(true)
        .revise(&sealed[..])
        .unwrap();
    let (saved, stopped) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let mut runner = TestRunner::new(Config {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    });
    let slips = proptest::collection::vec((0..8_u8, 0..20_usize, 0..20_usize), 1..4);
    let outcome = runner.run(&slips, |slips| {
        let mut lines = Vec::from_iter(PLAIN.lines().map(String::from));
        for (kind, at, other) in slips {
            slip(&mut lines, kind, at, other);
        }
        let (text, mut out) = (lines.join("\n"), Vec::new());
        if unguarded.edit(text.as_bytes(), &mut out).is_ok() {
            let would_expose = String::from_utf8(out).unwrap().contains("hidden");
            let is_saved = guarded.edit(text.as_bytes(), Vec::new()).is_ok();
            prop_assert_eq!(is_saved, !would_expose, "{}", text);
            let count = if is_saved { &saved } else { &stopped };
            count.set(count.get() + 1);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(
        saved.get() > 30 && stopped.get() > 30,
        "{saved:?} {stopped:?}"
    );
}
