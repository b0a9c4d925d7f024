//! Key files in each form. The Ed25519 seed is 32 bytes of 0x11, and the secp256k1 scalar of 0x33.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use dtl_security::Algorithm::{Ed25519, Secp256k1};
use dtl_security::{KeyError, Secret, SigningKey, Wallet};

const ED_WALLET: &str = "0xd04ab232742bb4ab3a1368bd4615e4e6d0224ab71a016baf8520a332c9778737";
const EC_WALLET: &str = "0x5CbDd86a2FA8Dc4bDdd8a8f69dBa48572EeC07FB";
const EC_X: &str = "3c72addb4fdf09af94f0c94d7fe92a386a7e70cf8a1d85916386bb2535c7b1b1";
const EC_Y: &str = "3b306b0fe085665d8fc1b28ae1676cd3ad6e08eaeda225fe38d0da4de55703e0";

// As OpenSSL prints them.
const ED_PKCS8: &str = "-----BEGIN PRIVATE KEY-----
MC4CAQAwBQYDK2VwBCIEIBERERERERERERERERERERERERERERERERERERERERER
-----END PRIVATE KEY-----
";
const ED_PUBLIC: &str = "-----BEGIN PUBLIC KEY-----
MCowBQYDK2VwAyEA0EqyMnQrtKs6E2i9RhXk5tAiSrcaAWuvhSCjMsl3hzc=
-----END PUBLIC KEY-----
";
const ED_ENCRYPTED: &str = "-----BEGIN ENCRYPTED PRIVATE KEY-----
MIGbMFcGCSqGSIb3DQEFDTBKMCkGCSqGSIb3DQEFDDAcBAgD0F2SXJPj/wICCAAw
DAYIKoZIhvcNAgkFADAdBglghkgBZQMEASoEELfSWNt+qJTF9HxP2sDuYTUEQLxP
xIAqNAPnYdWmMwZNntC18yJjIT6nDHvSGgJzs0qYhhok1lJkmlbEq5hx2coeZVRd
sZxe1C/5jEBm92oVBjo=
-----END ENCRYPTED PRIVATE KEY-----
";
const EC_PKCS8: &str = "-----BEGIN PRIVATE KEY-----
MIGEAgEAMBAGByqGSM49AgEGBSuBBAAKBG0wawIBAQQgMzMzMzMzMzMzMzMzMzMz
MzMzMzMzMzMzMzMzMzMzMzOhRANCAAQ8cq3bT98Jr5TwyU1/6So4an5wz4odhZFj
hrslNcexsTswaw/ghWZdj8GyiuFnbNOtbgjq7aIl/jjQ2k3lVwPg
-----END PRIVATE KEY-----
";
const EC_PARAMETERS: &str = "-----BEGIN EC PARAMETERS-----
BgUrgQQACg==
-----END EC PARAMETERS-----
";
const EC_SEC1: &str = "-----BEGIN EC PRIVATE KEY-----
MHQCAQEEIDMzMzMzMzMzMzMzMzMzMzMzMzMzMzMzMzMzMzMzMzMzoAcGBSuBBAAK
oUQDQgAEPHKt20/fCa+U8MlNf+kqOGp+cM+KHYWRY4a7JTXHsbE7MGsP4IVmXY/B
sorhZ2zTrW4I6u2iJf440NpN5VcD4A==
-----END EC PRIVATE KEY-----
";
const EC_PUBLIC: &str = "-----BEGIN PUBLIC KEY-----
MFYwEAYHKoZIzj0CAQYFK4EEAAoDQgAEPHKt20/fCa+U8MlNf+kqOGp+cM+KHYWR
Y4a7JTXHsbE7MGsP4IVmXY/BsorhZ2zTrW4I6u2iJf440NpN5VcD4A==
-----END PUBLIC KEY-----
";

// `ssh-keygen -y` prints the second for the first.
const SSH_PRIVATE: &str = "-----BEGIN OPENSSH PRIVATE KEY-----
b3BlbnNzaC1rZXktdjEAAAAABG5vbmUAAAAEbm9uZQAAAAAAAAABAAAAMwAAAAtzc2gtZW
QyNTUxOQAAACDQSrIydCu0qzoTaL1GFeTm0CJKtxoBa6+FIKMyyXeHNwAAAIgRERERERER
EQAAAAtzc2gtZWQyNTUxOQAAACDQSrIydCu0qzoTaL1GFeTm0CJKtxoBa6+FIKMyyXeHNw
AAAEAREREREREREREREREREREREREREREREREREREREREREdBKsjJ0K7SrOhNovUYV5ObQ
Ikq3GgFrr4UgozLJd4c3AAAABHRlc3QB
-----END OPENSSH PRIVATE KEY-----
";
const SSH_PUBLIC: &str =
    "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAINBKsjJ0K7SrOhNovUYV5ObQIkq3GgFrr4UgozLJd4c3 test\n";

fn der(pem: &str) -> Vec<u8> {
    let body: String = pem.lines().filter(|line| !line.starts_with('-')).collect();
    STANDARD.decode(body).unwrap()
}

/// A text as editors and shells of every system would save it.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{windows}");
    let mut files = vec![text.into(), text.trim_end().into()];
    for text in [windows, marked] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        files.push(text.into());
    }
    files
}

fn trusted(file: impl AsRef<[u8]>) -> Result<String, KeyError> {
    Wallet::from_key_file(file.as_ref(), None).map(|wallet| wallet.to_string())
}

fn signer(file: impl AsRef<[u8]>) -> Result<String, KeyError> {
    SigningKey::from_key_file(file.as_ref(), None).map(|key| key.wallet().to_string())
}

#[test]
fn reads_private_keys() {
    for (text, wallet) in [
        (ED_PKCS8, ED_WALLET),
        (SSH_PRIVATE, ED_WALLET),
        (&format!("{ED_PKCS8}{ED_PUBLIC}"), ED_WALLET),
        (
            &format!("Key Attributes: none\n{ED_PKCS8}Private-Key:\n"),
            ED_WALLET,
        ),
        (EC_PKCS8, EC_WALLET),
        (EC_SEC1, EC_WALLET),
        (&format!("{EC_PARAMETERS}{EC_SEC1}"), EC_WALLET),
    ] {
        for file in saved(text) {
            assert_eq!(signer(&file).as_deref(), Ok(wallet), "{text}");
            assert_eq!(trusted(&file).as_deref(), Ok(wallet), "{text}");
        }
    }
    assert_eq!(signer(der(ED_PKCS8)).unwrap(), ED_WALLET);
    assert_eq!(signer(der(EC_PKCS8)).unwrap(), EC_WALLET);
    assert_eq!(signer(der(EC_SEC1)).unwrap(), EC_WALLET);
}

#[test]
fn hex_is_private_only_with_an_algorithm() {
    for (byte, algorithm, wallet) in [("11", Ed25519, ED_WALLET), ("33", Secp256k1, EC_WALLET)] {
        for prefix in ["", "0x"] {
            for file in saved(&format!("{prefix}{}\n", byte.repeat(32))) {
                let key = SigningKey::from_key_file(&file, Some(algorithm)).unwrap();
                assert_eq!(key.wallet().to_string(), wallet);
                assert_eq!(key.wallet().algorithm(), algorithm);
                assert_eq!(
                    Wallet::from_key_file(&file, Some(algorithm)),
                    Ok(key.wallet())
                );
                assert_eq!(signer(&file), Err(KeyError::NeedsAlgorithm));
            }
        }
    }
    for byte in ["00", "ff"] {
        let key = SigningKey::from_key_file(byte.repeat(32).as_bytes(), Some(Secp256k1));
        assert_eq!(key.unwrap_err(), KeyError::Invalid(Secp256k1));
    }
}

#[test]
fn reads_public_keys() {
    for (text, wallet) in [
        (ED_PUBLIC, ED_WALLET),
        (SSH_PUBLIC, ED_WALLET),
        (ED_WALLET, ED_WALLET),
        (&ED_WALLET[2..], ED_WALLET),
        (EC_PUBLIC, EC_WALLET),
        (&EC_WALLET.to_lowercase(), EC_WALLET),
        (&format!("02{EC_X}"), EC_WALLET),
        (&format!("04{EC_X}{EC_Y}"), EC_WALLET),
        (&format!("0x{EC_X}{EC_Y}"), EC_WALLET),
    ] {
        for file in saved(text) {
            assert_eq!(trusted(file).as_deref(), Ok(wallet), "{text}");
        }
    }
    assert_eq!(trusted(der(ED_PUBLIC)).unwrap(), ED_WALLET);
    assert_eq!(trusted(der(EC_PUBLIC)).unwrap(), EC_WALLET);
}

#[test]
fn writes_what_openssl_writes() {
    for (private, public) in [(ED_PKCS8, ED_PUBLIC), (EC_PKCS8, EC_PUBLIC)] {
        let key = SigningKey::from_key_file(private.as_bytes(), None).unwrap();
        assert_eq!(key.to_pem().expose(), private);
        assert_eq!(key.public_key_pem(), public);
    }
}

#[test]
fn generated_keys_differ_and_read_back() {
    for algorithm in [Ed25519, Secp256k1] {
        let key = SigningKey::generate(algorithm).unwrap();
        assert_eq!(signer(key.to_pem().expose()), Ok(key.wallet().to_string()));
        assert_ne!(
            SigningKey::generate(algorithm).unwrap().wallet(),
            key.wallet()
        );
    }
    let files = [(); 2].map(|()| Secret::generate().unwrap().to_key_file().unwrap());
    assert_ne!(files[0].expose(), files[1].expose());
}

#[test]
fn says_what_a_wrong_file_is() {
    let p256 = [
        &b"\x30\x31\x02\x01\x01\x04\x20"[..],
        &[0x33; 32],
        b"\xa0\x0a\x06\x08\x2a\x86\x48\xce\x3d\x03\x01\x07",
    ];
    let rsa = ED_PKCS8.replace("PRIVATE", "RSA PRIVATE");
    assert_eq!(
        signer(p256.concat()),
        Err(KeyError::Unsupported("a P-256 key"))
    );
    assert_eq!(signer(rsa), Err(KeyError::Unsupported("an RSA key")));
    assert_eq!(signer(ED_ENCRYPTED), Err(KeyError::Protected));
    assert_eq!(signer(der(ED_ENCRYPTED)), Err(KeyError::Protected));
    for public in [ED_PUBLIC, SSH_PUBLIC, EC_WALLET] {
        assert_eq!(signer(public), Err(KeyError::NotPrivate));
    }
    assert_eq!(signer("\n"), Err(KeyError::Empty));
    assert_eq!(signer("open sesame"), Err(KeyError::Unrecognized));
    assert_eq!(signer("1".repeat(63)), Err(KeyError::HexLength(63)));
    assert_eq!(
        signer(format!("aes256:{}", "1".repeat(64))),
        Err(KeyError::NotSigningKey)
    );
    assert_eq!(trusted(SSH_PUBLIC.repeat(2)), Err(KeyError::Several));
    assert_eq!(
        signer(format!("{ED_PKCS8}{EC_PUBLIC}")),
        Err(KeyError::Several)
    );
}

#[test]
fn refuses_a_key_cut_anywhere() {
    for pem in [ED_PKCS8, EC_SEC1, SSH_PRIVATE] {
        let (der, body_end) = (der(pem), pem.find("-----END").unwrap());
        assert!((0..body_end).all(|end| signer(&pem[..end]).is_err()));
        assert!((0..der.len()).all(|end| signer(&der[..end]).is_err()));
    }
}

#[test]
fn wallets_parse_in_any_case_unless_weak() {
    for wallet in [ED_WALLET, EC_WALLET] {
        assert_eq!(
            wallet.to_uppercase().parse::<Wallet>().unwrap().to_string(),
            wallet
        );
        assert_eq!(wallet[2..].parse::<Wallet>(), Err(KeyError::NotWallet));
        assert_eq!(
            format!("{wallet}00").parse::<Wallet>(),
            Err(KeyError::NotWallet)
        );
    }
    for first in ["00", "01"] {
        let weak = format!("0x{first}{}", "00".repeat(31));
        assert_eq!(weak.parse::<Wallet>(), Err(KeyError::Weak));
        assert_eq!(trusted(weak), Err(KeyError::Weak));
    }
}

#[test]
fn reads_secrets() {
    let written = |file: &[u8]| Secret::from_key_file(file).unwrap().to_key_file().unwrap();
    let expected = format!("aes256:{}\n", "ab".repeat(32));
    let files = [
        saved(&expected),
        saved(&"AB".repeat(32)),
        vec![vec![0xAB; 32]],
    ];
    for file in files.concat() {
        assert_eq!(written(&file).expose(), expected);
    }
    // Raw bytes may look like a byte order mark, a newline or letters.
    let mut raw = [b'\n'; 32];
    raw[..2].copy_from_slice(&[0xFF, 0xFE]);
    assert_eq!(
        written(&raw).expose(),
        format!("aes256:fffe{}\n", "0a".repeat(30))
    );
    assert_eq!(
        written(&[b'k'; 32]).expose(),
        format!("aes256:{}\n", "6b".repeat(32))
    );
}

#[test]
fn refuses_what_is_no_secret() {
    for (file, seems) in [
        (&*"ab".repeat(16), "too few hex digits"),
        (
            &format!("aes256:{}\n", "ab".repeat(12)),
            "too few hex digits",
        ),
        (&"ab".repeat(33), "too many hex digits"),
        (&format!("aes256:{}", "g".repeat(64)), "a damaged secret"),
        (
            "a line of thirty-one characters\n",
            "a passphrase or other text",
        ),
        (ED_WALLET, "a wallet, since it starts with `0x`"),
        (ED_PKCS8, "a key for signatures"),
        (&"\0".repeat(33), "binary data of another length"),
    ] {
        assert_eq!(
            Secret::from_key_file(file.as_bytes()).unwrap_err(),
            KeyError::NotSecret(seems)
        );
    }
    assert_eq!(Secret::from_key_file(b"").unwrap_err(), KeyError::Empty);
    assert_eq!(
        Secret::from_passphrase_file(b"\r\n").unwrap_err(),
        KeyError::EmptyPassphrase
    );
    assert_eq!(
        Secret::from_passphrase_file(b"\xE9").unwrap_err(),
        KeyError::PassphraseNotText
    );
}

#[test]
fn secrets_do_not_print() {
    let key = SigningKey::from_key_file(ED_PKCS8.as_bytes(), None).unwrap();
    assert_eq!(
        format!("{key:?}"),
        format!("SigningKey {{ wallet: Wallet({ED_WALLET}), .. }}")
    );
    assert_eq!(format!("{:?}", key.to_pem()), "SecretText { .. }");
    let passphrase = Secret::from_passphrase("open sesame").unwrap();
    assert_eq!(format!("{passphrase:?}"), "Secret { .. }");
    assert!(passphrase.to_key_file().is_none());
}
