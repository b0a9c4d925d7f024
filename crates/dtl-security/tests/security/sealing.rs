//! Sealing, sealing further, and opening again.

use std::io::Read;
use std::num::NonZeroUsize;

use dtl::Security::{self, Encrypted, Hashed};
use dtl::Web3::{self, FileSigned, RowSigned};
use dtl_security::{Anchor, SealError, Sealer, Secret, Verifier, VerifyError, digest};

use crate::ward::{
    Forgery, PLAIN, codes, doctor, modes, nurse, open, refusal, refused, seal, secret, try_seal,
    validate,
};

#[test]
fn every_mode_opens_to_the_very_same_file() {
    let (key, secret) = (nurse(), secret("7"));
    for security in [Security::None, Hashed, Encrypted] {
        for web3 in [Web3::None, FileSigned, RowSigned] {
            let (mut sealer, mut verifier) = (modes(security, web3), Verifier::new());
            if web3 != Web3::None {
                (sealer, verifier) = (sealer.key(&key), verifier.trust(key.wallet()));
            }
            if security == Encrypted {
                (sealer, verifier) = (sealer.secret(&secret), verifier.secret(&secret));
            }
            let text = seal(&sealer, PLAIN);
            assert_eq!(validate(&text), [""; 0]);
            assert_eq!(text.contains("B1|72"), security != Encrypted);
            assert_eq!(open(&verifier, &text), PLAIN);
            assert_eq!(
                open(
                    &verifier,
                    &format!("\u{feff}{}", text.replace('\n', "\r\n\r\n"))
                )
                .replace('\n', ""),
                PLAIN.replace('\n', "")
            );
            assert_eq!(seal(&sealer, &text), text, "sealing again changes nothing");
            let same_digest = digest(text.as_bytes()).unwrap() == digest(PLAIN.as_bytes()).unwrap();
            assert_eq!(same_digest, security != Encrypted);
        }
    }
}

#[test]
fn a_file_larger_than_memory_holds_gives_one_result_on_any_threads() {
    let secret = secret("7");
    let rows: String = (0..3000)
        .map(|n| format!("{}|{n}\n", "é".repeat(400)))
        .collect();
    let plain = format!(
        "{}BEDS|id:s,n:i|3000|S0|W0|C0\n{rows}",
        &PLAIN[..PLAIN.find("BEDS").unwrap()]
    );
    let on = |threads| modes(Hashed, Web3::None).threads(NonZeroUsize::new(threads).unwrap());
    let hashed = seal(&on(3), &plain);
    assert_eq!(hashed, seal(&on(1), &plain));
    let found = refusal(&Verifier::new(), &hashed.replace("|2718\n", "|2719\n"));
    assert_eq!(
        found.to_string(),
        "line 2724, column 1: the hash does not match for row 2719 of table `BEDS`"
    );
    assert_eq!(
        open(
            &Verifier::new().secret(&secret),
            &seal(&on(3).security(Encrypted).secret(&secret), &hashed)
        ),
        plain
    );
}

#[test]
fn companions_may_come_in_any_order() {
    let key = nurse();
    let mut file = Forgery::of(&seal(&modes(Hashed, RowSigned).key(&key), PLAIN));
    file.0[1..].reverse();
    // Without its checksum and signature, the rest of the file's proofs are still checked.
    file.set_header(0, 6, "none");
    file.0[0][1] = "@sec^none^0x0^none^0".to_owned();
    let text = file.0.concat().join("\n");
    assert_eq!(validate(&text), ["not-sealed"]);
    assert_eq!(
        validate(&text.replace("B3|88", "B3|89")),
        ["not-sealed", "hash-mismatch"]
    );
    let doctor = doctor();
    let both = Verifier::new()
        .trust(key.wallet())
        .trust(doctor.wallet())
        .all_keys(true);
    both.verify(seal(&Sealer::new().key(&doctor), &text).as_bytes())
        .unwrap();
}

#[test]
fn declared_modes_apply_and_replace_filler() {
    let declared = PLAIN.replace("s0^w0", "s1^w0")
        + "HASH_BEDS|row:i,hash:s|1|S0|W0|C0 # to do\n1|blake3_abc...\n";
    assert_eq!(validate(&declared), ["not-sealed"]);
    let text = seal(&Sealer::new(), &declared);
    assert_eq!(
        text.replace("# to do\n", "").lines().count(),
        seal(&modes(Hashed, Web3::None), PLAIN).lines().count() + 1
    );
    Verifier::new().verify(text.as_bytes()).unwrap();
    let (_, warnings) =
        try_seal(&modes(Hashed, Web3::None), &PLAIN.replace("s0^w0", "s2^w0")).unwrap();
    assert_eq!(warnings, ["left-in-the-clear"; 2]);
}

#[test]
fn comments_stay_and_none_is_left_on_a_header() {
    let plain = format!(
        "# top\n{}",
        PLAIN
            .replacen("^none\n", "^none # why\n", 1)
            .replace("C0\nS1|61", "C0 # note\nS1|61 # low")
    );
    let secret = secret("7");
    let (text, warnings) = try_seal(&modes(Encrypted, Web3::None).secret(&secret), &plain).unwrap();
    assert_eq!(warnings, ["left-in-the-clear"]);
    assert!(text.starts_with("# top\n@dtlv") && !text.contains("# low"));
    let opened = open(&Verifier::new().secret(&secret), &text);
    assert!(
        ["# top", "\n# why", "C0 # note", "61 # low"]
            .iter()
            .all(|comment| opened.contains(comment))
    );
}

#[test]
fn tables_can_be_sealed_one_at_a_time() {
    let (key, secret) = (nurse(), secret("7"));
    let sealer = modes(Encrypted, FileSigned).key(&key);
    let first = seal(&sealer.clone().secret(&secret).table("BEDS"), PLAIN);
    assert!(first.contains("^s0^w1^") && first.contains("SPARE|id:s,pulse:i|3|S0|W0|C0\nS1|61"));
    assert!(matches!(
        try_seal(&sealer, &first),
        Err(SealError::NeedsSecret)
    ));
    assert_eq!(
        refused(&sealer.clone().secret(&crate::ward::secret("8")), &first),
        ["wrong-secret"]
    );
    let second = seal(&sealer.secret(&secret).table("SPARE"), &first);
    assert_eq!(
        Forgery::of(&first).table("BEDS"),
        Forgery::of(&second).table("BEDS")
    );
    assert_eq!(
        open(
            &Verifier::new().trust(key.wallet()).secret(&secret),
            &second
        ),
        PLAIN
    );
}

#[test]
fn a_notary_signs_without_the_secret() {
    let (notary, secret) = (doctor(), secret("7"));
    let text = seal(
        &modes(Security::None, RowSigned).key(&notary),
        &seal(&modes(Encrypted, Web3::None).secret(&secret), PLAIN),
    );
    let verifier = Verifier::new().trust(notary.wallet());
    assert!(matches!(
        verifier.open(text.as_bytes()),
        Err(VerifyError::NeedsSecret)
    ));
    assert!(!verifier.verify(text.as_bytes()).unwrap().is_decrypted());
    assert_eq!(open(&verifier.secret(&secret), &text), PLAIN);
}

#[test]
fn each_secret_gets_a_slot() {
    let (secret, composed) = (secret("7"), Secret::from_passphrase("caf\u{e9}").unwrap());
    let text = seal(
        &modes(Encrypted, Web3::None)
            .secret(&secret)
            .secret(&composed),
        PLAIN,
    );
    let decomposed = Secret::from_passphrase("cafe\u{301}").unwrap();
    assert_eq!(open(&Verifier::new().secret(&decomposed), &text), PLAIN);
    assert_eq!(open(&Verifier::new().secret(&secret), &text), PLAIN);
}

#[test]
fn signers_share_out_rows() {
    let (nurse, doctor) = (nurse(), doctor());
    let (partly, warnings) =
        try_seal(&modes(Hashed, RowSigned).key(&nurse).rows(1..=2), PLAIN).unwrap();
    assert_eq!(
        (warnings, validate(&partly)),
        (vec!["partly-signed"; 2], vec!["partly-signed"; 2])
    );
    assert_eq!(
        codes(&refusal(&Verifier::new().trust(nurse.wallet()), &partly)),
        ["missing-proof"; 2]
    );

    let second = modes(Security::None, RowSigned).key(&doctor).rows(2..=3);
    assert_eq!(refused(&second, &partly), ["untrusted-signer"]);
    let text = seal(&second.trust(nurse.wallet()), &partly);
    let rows: String = Forgery::of(&text).table("SIG_BEDS")[1..]
        .iter()
        .map(|line| &line[..1])
        .collect();
    assert_eq!(rows, "1223");
    let both = Verifier::new().trust(nurse.wallet()).trust(doctor.wallet());
    assert_eq!(
        both.verify(text.as_bytes()).unwrap().tables()[0].signers(),
        [(nurse.wallet(), 2), (doctor.wallet(), 2)]
    );
    _ = refusal(&both.all_keys(true), &text);
    _ = refusal(&Verifier::new().trust(doctor.wallet()), &text);
}

#[test]
fn appending_keeps_earlier_signatures() {
    let (nurse, doctor) = (nurse(), doctor());
    let signed = seal(&modes(Hashed, RowSigned).key(&nurse), PLAIN);
    let longer = signed
        .replace("B3|88\n", "B3|88\nB4|64\n")
        .replace("BEDS|id:s,pulse:i|3", "BEDS|id:s,pulse:i|4");
    let sealer = Sealer::new().key(&doctor).trust(nurse.wallet()).rows(4..=4);
    assert_eq!(
        refused(&sealer, &longer),
        ["checksum-mismatch", "missing-proof"]
    );
    let text = seal(&sealer.reseal(true), &longer);
    let report = Verifier::new()
        .trust(nurse.wallet())
        .trust(doctor.wallet())
        .verify(text.as_bytes())
        .unwrap();
    assert_eq!(
        report.tables()[0].signers(),
        [(nurse.wallet(), 3), (doctor.wallet(), 1)]
    );
}

#[test]
fn encrypting_leaves_no_proof_of_a_plain_row() {
    let (key, secret) = (nurse(), secret("7"));
    let signed = seal(&modes(Hashed, RowSigned).key(&key), PLAIN);
    let sealer = modes(Encrypted, Web3::None).key(&key).secret(&secret);
    assert!(refused(&sealer, &signed).contains(&"cannot-seal"));
    let text = seal(&sealer.reseal(true), &signed);
    for name in ["HASH_BEDS", "SIG_BEDS"] {
        assert!(
            Forgery::of(&signed).table(name)[1..]
                .iter()
                .all(|proof| !text.contains(proof))
        );
    }
    assert_eq!(
        open(&Verifier::new().trust(key.wallet()).secret(&secret), &text),
        PLAIN
    );
}

#[test]
fn resealing_changed_data_takes_the_secret() {
    let secret = secret("7");
    let text = seal(
        &modes(Encrypted, Web3::None).secret(&secret).table("BEDS"),
        PLAIN,
    )
    .replace("S1|61", "S1|16");
    let resealer = Sealer::new().reseal(true);
    assert!(matches!(
        try_seal(&resealer, &text),
        Err(SealError::NeedsSecret)
    ));
    let text = seal(&resealer.secret(&secret), &text);
    assert_eq!(
        open(&Verifier::new().secret(&secret), &text),
        PLAIN.replace("S1|61", "S1|16")
    );
}

#[test]
fn options_that_would_do_nothing_are_refused() {
    let (key, secret) = (nurse(), secret("7"));
    let hashed = || modes(Hashed, Web3::None);
    let signed = || modes(Hashed, RowSigned).key(&key);
    for sealer in [
        Sealer::new(),
        hashed().key(&key),
        hashed().secret(&secret),
        hashed().rows(1..=1),
        hashed().table("BED"),
        hashed().chain_id("1^2"),
        signed().rows(0..=1),
        signed().rows(1..=4),
    ] {
        assert!(
            matches!(try_seal(&sealer, PLAIN), Err(SealError::Request(_))),
            "{sealer:?}"
        );
    }
    assert!(matches!(
        try_seal(&hashed(), &seal(&signed(), PLAIN)),
        Err(SealError::NeedsKey)
    ));
}

#[test]
fn what_could_not_be_read_back_is_refused() {
    let secret = secret("7");
    let hashed = modes(Hashed, Web3::None);
    assert_eq!(
        refused(&hashed, &format!("{PLAIN}T|s:s|1|S0|W0|C0\nx\r\r\n")),
        ["cannot-seal"]
    );
    assert_eq!(
        refused(&hashed, &format!("{PLAIN}HASH_BEDS|tag:s|0|S0|W0|C0\n")),
        ["cannot-seal"]
    );
    assert!(
        refused(
            &hashed,
            &format!("{PLAIN}HASH_GONE|row:i,hash:s|0|S0|W0|C0\n")
        )
        .contains(&"cannot-seal")
    );
    let long = format!("{PLAIN}T|s:s|1|S0|W0|C0\n{}\n", "x".repeat(12 << 20));
    assert!(refused(&modes(Encrypted, Web3::None).secret(&secret), &long).contains(&"cannot-seal"));
}

#[test]
fn an_anchor_records_the_digest_and_changes_no_data() {
    let key = nurse();
    let signed = seal(&modes(Hashed, FileSigned).key(&key), PLAIN);
    let (anchor, mut text) = (Anchor::new("ETH", "0xabc", 7).unwrap(), Vec::new());
    assert!(matches!(
        Sealer::new().anchor(&anchor, signed.as_bytes(), &mut text),
        Err(SealError::NeedsKey)
    ));
    let sealed = Sealer::new()
        .key(&key)
        .anchor(&anchor, signed.as_bytes(), &mut text)
        .unwrap();
    let verified = Verifier::new().trust(key.wallet()).open(&text[..]).unwrap();
    assert_eq!(sealed.digest(), digest(PLAIN.as_bytes()).unwrap());
    assert_eq!(
        verified.report().anchors()[0].digest(),
        Some(sealed.digest())
    );
    assert_eq!(
        verified
            .into_document()
            .unwrap()
            .table("CHAIN")
            .unwrap()
            .len(),
        1
    );
    assert!(Anchor::new("ETH", "0x|1", 7).is_err());
}

#[test]
fn what_is_released_is_what_was_verified() {
    let key = nurse();
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let text = seal(&modes(Hashed, FileSigned).key(&key), PLAIN);
    std::fs::write(file.path(), &text).unwrap();
    let verified = Verifier::new()
        .trust(key.wallet())
        .open(file.by_ref())
        .unwrap();
    std::fs::write(file.path(), text.replace("B1|72", "B1|27")).unwrap();
    assert_eq!(
        std::io::read_to_string(verified.into_reader()).unwrap(),
        PLAIN
    );
}

#[test]
fn sealing_straight_into_a_file_gives_the_same_bytes() {
    let plain = format!("# top\n\n{PLAIN}");
    for key in [nurse(), doctor()] {
        let (sealer, file) = (
            modes(Hashed, RowSigned).key(&key),
            tempfile::NamedTempFile::new().unwrap(),
        );
        let _ = sealer.seal_into(plain.as_bytes(), file.as_file()).unwrap();
        assert_eq!(
            std::fs::read_to_string(file.path()).unwrap(),
            seal(&sealer, &plain)
        );

        let read_only = std::fs::File::open(file.path()).unwrap();
        assert!(matches!(
            sealer.seal_into(plain.as_bytes(), &read_only),
            Err(SealError::Write(_))
        ));
    }
}
