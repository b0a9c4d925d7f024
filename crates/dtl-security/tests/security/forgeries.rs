//! Changes by someone who has no key, but renews all that needs none.

use dtl::Security::{self, Encrypted, Hashed};
use dtl::Web3::{self, FileSigned, RowSigned};
use dtl_security::{Algorithm, Verifier};

use crate::ward::{
    Forgery, PLAIN, codes, doctor, modes, nurse, refusal, seal, secret, signing_key, validate,
};

type Change = fn(&mut Forgery);

const ROW_CHANGES: [(&str, Change); 8] = [
    ("changed row", |file| {
        let row = &mut file.table("BEDS")[1];
        let other = if row.starts_with('A') { "B" } else { "A" };
        row.replace_range(..1, other);
    }),
    ("dropped row", |file| drop(file.table("BEDS").remove(2))),
    ("added row", |file| {
        file.table("BEDS").extend_from_within(1..2)
    }),
    ("swapped rows", |file| file.table("BEDS").swap(1, 2)),
    ("transplanted row", |file| {
        file.table("BEDS")[1] = file.table("SPARE")[1].clone()
    }),
    ("renamed table", |file| file.replace("SPARE|", "OTHER|")),
    ("renamed column", |file| file.replace("pulse:i", "weight:i")),
    ("changed domain", |file| file.set_header(0, 1, "dtFN")),
];

const TABLE_CHANGES: [(&str, Change); 4] = [
    ("dropped last row", |file| drop(file.table("BEDS").pop())),
    ("dropped table", |file| file.drop_tables("SPARE")),
    ("dropped column", |file| {
        for line in file.table("SPARE").iter_mut().skip(1) {
            line.truncate(line.find('|').unwrap_or(line.len()));
        }
        file.replace("SPARE|id:s,pulse:i", "SPARE|id:s");
    }),
    ("swapped tables", |file| {
        let spare = file
            .0
            .iter()
            .position(|lines| lines[0].starts_with("SPARE|"))
            .unwrap();
        file.0.swap(1, spare);
    }),
];

const SIGNED_CHANGES: [(&str, Change); 2] = [
    ("changed comment", |file| file.replace("Night", "Day")),
    ("changed chain id", |file| file.set_header(1, 4, "5")),
];

fn forge(text: &str, change: impl FnOnce(&mut Forgery)) -> String {
    let mut file = Forgery::of(text);
    change(&mut file);
    file.renewed()
}

/// Checks that each change is refused with `code`, while a file renewed unchanged still passes.
fn refuses_all<'a>(
    verifier: &Verifier<'_>,
    text: &str,
    changes: impl IntoIterator<Item = &'a (&'a str, Change)>,
    code: &str,
) {
    verifier.verify(forge(text, |_| {}).as_bytes()).unwrap();
    for (name, change) in changes {
        let found = codes(&refusal(verifier, &forge(text, change)));
        assert!(found.contains(&code), "{name}: {found:?}");
    }
}

#[test]
fn hashes_alone_do_not_stop_a_forger() {
    let text = seal(&modes(Hashed, Web3::None), PLAIN);
    for (name, change) in ROW_CHANGES.iter().chain(&TABLE_CHANGES) {
        assert_eq!(validate(&forge(&text, change)), [""; 0], "{name}");
    }
}

#[test]
fn a_file_signature_refuses_every_change() {
    let secret = secret("7");
    for key in [nurse(), doctor()] {
        let verifier = Verifier::new().trust(key.wallet());
        for sealer in [
            modes(Security::None, FileSigned),
            modes(Hashed, RowSigned),
            modes(Encrypted, FileSigned).secret(&secret),
        ] {
            let changes = ROW_CHANGES
                .iter()
                .chain(&TABLE_CHANGES)
                .chain(&SIGNED_CHANGES);
            refuses_all(
                &verifier,
                &seal(&sealer.key(&key), PLAIN),
                changes,
                "invalid-signature",
            );
        }
    }
}

#[test]
fn the_secret_refuses_every_change_to_the_data() {
    let secret = secret("7");
    let verifier = Verifier::new().secret(&secret);
    let sealer = modes(Encrypted, Web3::None).secret(&secret);
    // The mac also covers the tables that are left in the clear.
    for sealer in [sealer.clone(), sealer.table("SPARE")] {
        let changes = ROW_CHANGES
            .iter()
            .filter(|(name, _)| *name != "transplanted row");
        refuses_all(
            &verifier,
            &seal(&sealer, PLAIN),
            changes.chain(&TABLE_CHANGES[..1]),
            "decryption-failed",
        );
    }
    let text = seal(&modes(Encrypted, Web3::None).secret(&secret), PLAIN);
    refuses_all(
        &verifier,
        &text,
        ROW_CHANGES.iter().chain(&TABLE_CHANGES),
        "decryption-failed",
    );
}

#[test]
fn a_row_from_another_file_with_the_same_secret_is_refused() {
    let secret = secret("7");
    let sealer = modes(Encrypted, Web3::None).secret(&secret);
    let donor = Forgery::of(&seal(&sealer, PLAIN)).table("BEDS")[2].clone();
    let forged = forge(&seal(&sealer, PLAIN), |file| file.table("BEDS")[2] = donor);
    let found = refusal(&Verifier::new().secret(&secret), &forged);
    assert!(
        found
            .to_string()
            .ends_with("row 2 of table `BEDS` does not decrypt"),
        "{found}"
    );
}

#[test]
fn row_signatures_outlast_a_dishonest_last_signer() {
    let (nurse, doctor) = (nurse(), doctor());
    let signed = seal(&modes(Hashed, RowSigned).key(&nurse), PLAIN);
    let resealer = modes(Hashed, RowSigned)
        .key(&doctor)
        .trust(nurse.wallet())
        .reseal(true);
    let both = Verifier::new()
        .trust(nurse.wallet())
        .trust(doctor.wallet())
        .all_keys(true);
    both.verify(seal(&resealer, &signed).as_bytes()).unwrap();
    // The forgery voids the file signature that `trust` demands, so the forger takes it out.
    let strip: Change = |file| file.0[0][1] = "@sec^blake3^0x0^none^0".to_owned();
    let resealer = modes(Hashed, RowSigned).key(&doctor).reseal(true);
    for (name, change) in ROW_CHANGES {
        let forged = forge(&forge(&signed, change), strip);
        let found = codes(&refusal(&both, &seal(&resealer, &forged)));
        assert!(
            found.iter().all(|code| *code == "untrusted-signer"),
            "{name}: {found:?}"
        );
    }
}

#[test]
fn a_stripped_signature_or_a_mode_turned_down_is_refused() {
    let (key, secret) = (nurse(), secret("7"));
    let verifier = Verifier::new().trust(key.wallet());
    let text = seal(&modes(Hashed, RowSigned).key(&key), PLAIN);
    let strip: Change = |file| file.0[0][1] = "@sec^blake3^0x0^none^0".to_owned();
    let turn_down: Change = |file| {
        file.replace("|W2|", "|W0|");
        file.set_header(0, 5, "w0");
        file.drop_tables("SIG_BEDS");
        file.drop_tables("SIG_SPARE");
    };
    assert_eq!(
        codes(&refusal(&verifier, &forge(&text, strip))),
        ["missing-proof"]
    );
    assert_eq!(
        codes(&refusal(&verifier, &forge(&text, turn_down))),
        ["invalid-signature"]
    );
    assert_eq!(
        codes(&refusal(&verifier, &forge(&forge(&text, strip), turn_down))),
        ["unproven"]
    );
    assert_eq!(codes(&refusal(&verifier, PLAIN)), ["unproven"]);
    let hashed_only = seal(&modes(Hashed, Web3::None), PLAIN);
    assert_eq!(
        codes(&refusal(&Verifier::new().secret(&secret), &hashed_only)),
        ["unproven"]
    );
}

#[test]
fn ciphertext_cannot_be_passed_off_as_strings() {
    let secret = secret("7");
    let text = seal(
        &modes(Encrypted, Web3::None).secret(&secret),
        "@dtlv1.0^dtHC^pX^c0^s0^w0^\n@sec^none^0x0^none^0\nT|s:s|1|S0|W0|C0\nx\n",
    );
    let forged = forge(&text, |file| {
        file.replace("|S2|", "|S1|");
        file.set_header(0, 4, "s1");
    });
    assert_eq!(validate(&forged), ["stray-proof"]);
}

#[test]
fn a_file_signed_again_by_another_key_is_refused() {
    let (key, stranger) = (nurse(), signing_key("2", Algorithm::Ed25519));
    let text = seal(&modes(Hashed, FileSigned).key(&key), PLAIN).replace("B1|72", "B1|27");
    let resigned = seal(
        &modes(Hashed, FileSigned)
            .key(&stranger)
            .trust(key.wallet())
            .reseal(true),
        &text,
    );
    for verifier in [Verifier::new().trust(key.wallet()), Verifier::new()] {
        let found = refusal(&verifier, &resigned);
        assert_eq!(codes(&found), ["untrusted-signer"]);
        assert!(found.to_string().contains(&stranger.wallet().to_string()));
    }
    assert!(
        !Verifier::new()
            .integrity_only(true)
            .verify(resigned.as_bytes())
            .unwrap()
            .is_trusted()
    );
}

#[test]
fn a_high_s_signature_is_refused() {
    const ORDER: [u128; 2] = [
        0xFFFFFFFF_FFFFFFFF_FFFFFFFF_FFFFFFFE,
        0xBAAEDCE6_AF48A03B_BFD25E8C_D0364141,
    ];
    let key = doctor();
    let text = seal(&modes(Hashed, FileSigned).key(&key), PLAIN);
    let signature = text.lines().nth(1).unwrap().split('^').nth(3).unwrap();
    let number = |range| u128::from_str_radix(&signature[range], 16).unwrap();
    let (low, borrow) = ORDER[1].overflowing_sub(number(98..130));
    let high = ORDER[0] - number(66..98) - u128::from(borrow);
    let twin = format!(
        "{}{high:032x}{low:032x}{:02x}",
        &signature[..66],
        27 + 28 - number(130..132)
    );
    let found = refusal(
        &Verifier::new().trust(key.wallet()),
        &text.replace(signature, &twin),
    );
    assert_eq!(codes(&found), ["invalid-signature"]);
}

#[test]
fn a_weak_ed25519_key_is_refused() {
    // With the neutral point as key and as R, and s = 0, the plain equation holds for any message.
    let neutral = format!("0x01{}", "0".repeat(62));
    let forged = forge(
        &seal(&modes(Hashed, FileSigned).key(&nurse()), PLAIN),
        |file| {
            file.set_header(1, 2, &neutral);
            file.set_header(1, 3, &format!("{neutral}{}", "0".repeat(64)));
        },
    );
    assert_eq!(
        codes(&refusal(&Verifier::new().integrity_only(true), &forged)),
        ["invalid-signature"]
    );
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    let secret = secret("7");
    let text = seal(&modes(Encrypted, Web3::None).secret(&secret), PLAIN);
    for length in 0..text.len() - 1 {
        _ = refusal(&Verifier::new(), &text[..length]);
    }
}

#[test]
fn a_header_cannot_carry_what_the_signature_does_not_cover() {
    let key = nurse();
    let text = seal(&modes(Hashed, FileSigned).key(&key), PLAIN);
    for extra in [" # approved", "^extra", " "] {
        let forged = text.replacen("^0\n", &format!("^0{extra}\n"), 1);
        assert!(
            codes(&refusal(&Verifier::new().trust(key.wallet()), &forged))
                .contains(&"malformed-seal")
        );
    }
}

#[test]
fn each_row_needs_exactly_one_hash() {
    let text = seal(&modes(Hashed, Web3::None), PLAIN);
    let hash_of_b1 = Forgery::of(&text).table("HASH_BEDS")[1].clone();
    let hash_of_b2 = Forgery::of(&text).table("HASH_BEDS")[2].clone();
    assert_eq!(
        validate(&text.replace(&hash_of_b2, &hash_of_b1)),
        ["missing-proof", "stray-proof"]
    );
    assert_eq!(
        validate(&forge(&text, |file| file.drop_tables("HASH_BEDS"))),
        ["missing-proof"]
    );
    assert_eq!(
        validate(&forge(&text, |file| drop(file.0.remove(1)))),
        ["stray-proof"]
    );
}

#[test]
fn absurd_costs_and_too_many_slots_name_their_limit() {
    let secret = secret("7");
    let passphrase = dtl_security::Secret::from_passphrase("test").unwrap();
    let text = seal(&modes(Encrypted, Web3::None).secret(&secret), PLAIN);
    for costs in ["m=1048577,t=1", "m=8,t=11", "m=99999999999999999999,t=1"] {
        let forged = forge(&text, |file| {
            file.replace(
                "key||",
                &format!("argon2id|{costs},p=1,salt={}|", "0".repeat(32)),
            )
        });
        assert_eq!(
            codes(&refusal(&Verifier::new().secret(&passphrase), &forged)),
            ["key-slot-limit"]
        );
    }
    let with_slots = |extra| {
        forge(&text, |file| {
            file.table("DTL_KEYS")
                .extend(vec!["future|x|y".to_owned(); extra])
        })
    };
    Verifier::new()
        .secret(&secret)
        .verify(with_slots(15).as_bytes())
        .unwrap();
    assert_eq!(validate(&with_slots(16)), ["key-slot-limit"]);
}
