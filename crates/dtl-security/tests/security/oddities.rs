//! Damaged and unusual files, from which sealing must lose or leak nothing.

use dtl::Security::{Encrypted, Hashed};
use dtl::Web3::{self, RowSigned};
use dtl_security::{Sealer, Verifier};

use crate::ward::{Forgery, PLAIN, codes, modes, nurse, refusal, refused, seal, secret, try_seal};

#[test]
fn ciphertext_that_passes_for_text_keeps_its_key_slots() {
    let secret = secret("7");
    let plain = format!(
        "{}NOTES|text:s|1|S0|W0|C0\nhush\n",
        &PLAIN[..PLAIN.find('#').unwrap()]
    );
    let sealer = modes(Encrypted, Web3::None).secret(&secret);
    let text = seal(&sealer, &plain);
    assert_eq!(
        refused(&sealer, &text.replace("\n@sec", "0\n@sec")),
        ["cannot-seal"]
    );
    let turned_down = text.replace("^s2^", "^s1^").replace("|S2|", "|S1|");
    assert_eq!(
        refused(&Sealer::new().reseal(true), &turned_down),
        ["cannot-seal"]
    );
    seal(
        &sealer,
        &format!("{plain}DTL_KEYS|kind:s,params:s,value:s|1|S0|W0|C0\nkey||to do\n"),
    );
}

#[test]
fn encrypting_warns_of_header_comments_and_anchors() {
    let secret = secret("7");
    let sealer = modes(Encrypted, Web3::None).secret(&secret);
    let bare = PLAIN.replace("# Night shift\n", "");
    assert_eq!(try_seal(&sealer, &bare).unwrap().1, [""; 0]);
    for plain in [
        bare.replace("^none\n", "^none # hush\n"),
        bare.replace("^0\n", "^0 # hush\n"),
        format!("{bare}CHAIN|target:s,chain:s,txid:s,block:i|1|S0|W0|C0\nFILE:ab|ETH|0x1|7\n"),
    ] {
        assert_eq!(try_seal(&sealer, &plain).unwrap().1, ["left-in-the-clear"]);
    }
}

#[test]
fn a_companion_row_that_ends_in_cr_is_not_carried_over() {
    let plain = format!(
        "{PLAIN}CHAIN|target:s,chain:s,txid:s,block:i|1|S0|W0|C0\nFILE:ab|ETH|0x1|7 # x\r\r\n"
    );
    assert_eq!(refused(&modes(Hashed, Web3::None), &plain), ["cannot-seal"]);
}

#[test]
fn a_repeated_signature_counts_for_one_row() {
    let key = nurse();
    let signed = seal(&modes(Hashed, RowSigned).key(&key), PLAIN);
    let mut file = Forgery::of(&signed);
    let first = file.table("SIG_BEDS")[1].clone();
    file.table("SIG_BEDS").push(first);
    let text = seal(&Sealer::new().key(&key).reseal(true), &file.renewed());
    let report = Verifier::new()
        .trust(key.wallet())
        .verify(text.as_bytes())
        .unwrap();
    assert_eq!(report.tables()[0].signers(), [(key.wallet(), 3)]);
}

#[test]
fn a_byte_order_mark_cannot_hide_in_the_second_header() {
    let text = seal(&modes(Hashed, Web3::None), PLAIN).replace("@sec", "\u{feff}@sec");
    assert_eq!(codes(&refusal(&Verifier::new(), &text)), ["malformed-seal"]);
}

#[test]
fn a_file_is_not_left_without_a_table() {
    let headers = &PLAIN[..PLAIN.find('#').unwrap()];
    let sealer = modes(Hashed, Web3::None).reseal(true);
    for companion in [
        "HASH_GONE|row:i,hash:s|1|S0|W0|C0\n1|x\n",
        "CHAIN|target:s,chain:s,txid:s,block:i|0|S0|W0|C0\n",
    ] {
        let found = refused(&sealer, &format!("{headers}{companion}"));
        assert_eq!(found.last(), Some(&"cannot-seal"), "{found:?}");
        let sealed = seal(&sealer, &format!("{headers}T|n:i|0|S0|W0|C0\n{companion}"));
        Verifier::new().verify(sealed.as_bytes()).unwrap();
    }
}
