//! Issuing and checking DTLAuth tokens.

use std::sync::LazyLock;
use std::time::Duration;

use dtl::{Security, Web3};
use dtl_security::token::{self, IssueError, Kind, MAX_BYTES, Token, TokenError, Validation};
use dtl_security::{Algorithm, Sealer, Secret, SigningKey};

static KEY: LazyLock<SigningKey> = LazyLock::new(|| key("11"));
static SECRET: LazyLock<Secret> = LazyLock::new(|| Secret::from_key_file(&[1; 32]).unwrap());

const NOON: &str = "2030-01-01T12:00Z";
const ID: &str = r#"{
    "USER": [{"uid":"u7","name":"Night desk","email":"desk@example.com","role":"pilot","aud":["api","web"]}],
    "CLAIMS": [{"uid":"u7","iss":"auth","iat":"2030-01-01T08:00Z","nbf":"2030-01-01T10:00+01:00",
                "exp":"2030-01-01T17:00:00.00000000050Z"}]}"#;
const ACCESS: &str = r#"{"PERMS": [
    {"uid":"u7","scope":"read","resource":"maps/*","exp":"2030-01-02T00:00Z"},
    {"uid":"u7","scope":"none","resource":"maps/naval/*","exp":"2030-01-01T18:00Z"},
    {"uid":"u7","scope":"admin","resource":"logs/*/today","exp":"2030-01-01T20:00-05:00"},
    {"uid":"u7","scope":"write","resource":"maps/draft","exp":"2030-01-01T13:00Z"}]}"#;
const PLAIN: &str = "@dtlv1.0^dtAC^DTLAuthAC1^c0^s0^w0^none\n@sec^none^0x0^none^0
PERMS|uid:s,scope:e(read),resource:s,exp:T|1|S0|W0|C0\nu7|read|maps|2030-01-02T00:00Z\n";

/// Asserts that a result is an error of the given pattern.
macro_rules! refused {
    ($result:expr, $error:pat) => {
        let result = $result;
        assert!(matches!(result, Err($error)), "{result:?}");
    };
}

fn key(byte: &str) -> SigningKey {
    SigningKey::from_key_file(byte.repeat(32).as_bytes(), Some(Algorithm::Ed25519)).unwrap()
}

fn issue(kind: Kind, json: &str) -> Result<Token, IssueError> {
    token::issue(kind, &token::claims_from_json(kind, json)?, &KEY, &SECRET)
}

fn issued(kind: Kind, json: &str) -> Vec<u8> {
    issue(kind, json).unwrap().as_str().into()
}

fn at(time: &str) -> Validation<'static> {
    Validation::new([KEY.wallet()], &SECRET).at(time.parse().unwrap())
}

/// Signs a file without the checks of issuing.
fn sealed(plain: &str, security: Security) -> Vec<u8> {
    let mut sealer = Sealer::new()
        .security(security)
        .web3(Web3::FileSigned)
        .key(&KEY);
    if security == Security::Encrypted {
        sealer = sealer.secret(&SECRET);
    }
    let mut file = Vec::new();
    let _ = sealer.seal(plain.as_bytes(), &mut file).unwrap();
    file
}

fn token_codes(file: &[u8]) -> Vec<&'static str> {
    let diagnostics = dtl_security::validate(file).unwrap();
    let codes = diagnostics
        .iter()
        .map(|diagnostic| diagnostic.code().as_str());
    codes
        .filter_map(|code| code.strip_prefix("dtl/token-"))
        .collect()
}

#[test]
fn both_forms_give_the_claims_back() {
    let token = issue(Kind::Id, ID).unwrap();
    assert!(!token.as_str().contains("example.com"));
    assert_eq!(format!("{token:?}"), "Token { .. }");
    assert!(
        dtl_security::validate(token.as_str().as_bytes())
            .unwrap()
            .is_empty()
    );
    let expected = token::claims_from_json(Kind::Id, ID).unwrap();
    let wallets = [key("22").wallet(), KEY.wallet()];
    let validation = Validation::new(wallets, &SECRET).at(NOON.parse().unwrap());
    for form in [token.as_str().to_owned(), token.to_compact() + "\r\n"] {
        let claims = validation.verify(form.as_bytes()).unwrap();
        assert_eq!(
            (claims.kind(), claims.uid(), claims.signer()),
            (Kind::Id, "u7", KEY.wallet())
        );
        assert_eq!(claims.document().tables(), expected.tables());
    }
}

#[test]
fn an_id_token_is_good_from_nbf_until_just_before_exp() {
    let token = issued(Kind::Id, ID);
    refused!(
        at("2030-01-01T08:59:59.9999999999Z").verify(&token),
        TokenError::Early(_)
    );
    at("2030-01-01T09:00Z").verify(&token).unwrap();
    at("2030-01-01T12:00:00.00000000049-05:00")
        .verify(&token)
        .unwrap();
    refused!(
        at("2030-01-01T17:00:00.0000000005Z").verify(&token),
        TokenError::Expired(_)
    );
}

#[test]
fn leeway_widens_both_ends() {
    let token = issued(Kind::Id, ID);
    let check = |time| at(time).leeway(Duration::from_secs(60)).verify(&token);
    refused!(check("2030-01-01T08:58:59Z"), TokenError::Early(_));
    check("2030-01-01T08:59Z").unwrap();
    check("2030-01-01T17:01Z").unwrap();
    refused!(check("2030-01-01T17:01:01Z"), TokenError::Expired(_));
    for time in ["0000-01-01T00:00+14:00", "9999-12-31T23:59-12:00"] {
        at(time).leeway(Duration::MAX).verify(&token).unwrap();
    }
}

#[test]
fn the_time_is_now_unless_given() {
    let now = Validation::new([KEY.wallet()], &SECRET);
    refused!(
        now.verify(&issued(Kind::Id, &ID.replace("2030", "2001"))),
        TokenError::Expired(_)
    );
    refused!(
        now.verify(&issued(Kind::Id, &ID.replace("2030", "9000"))),
        TokenError::Early(_)
    );
}

#[test]
fn issuer_audience_and_kind_must_match() {
    let (id, access) = (issued(Kind::Id, ID), issued(Kind::Access, ACCESS));
    at(NOON).issuer("auth").audience("web").verify(&id).unwrap();
    refused!(
        at(NOON).issuer("Auth").verify(&id),
        TokenError::WrongIssuer { .. }
    );
    refused!(
        at(NOON).audience("ap").verify(&id),
        TokenError::WrongAudience(_)
    );
    refused!(
        at(NOON).permission("read", "maps/a").verify(&id),
        TokenError::WrongKind { .. }
    );
    refused!(
        at(NOON).issuer("auth").verify(&access),
        TokenError::WrongKind { .. }
    );
    refused!(
        at(NOON).audience("web").verify(&access),
        TokenError::WrongKind { .. }
    );
}

#[test]
fn a_permission_needs_its_very_scope_and_a_matching_resource() {
    let token = issued(Kind::Access, ACCESS);
    let check = |scope, resource| at(NOON).permission(scope, resource).verify(&token);
    for (scope, resource) in [
        ("read", "maps/"),
        ("read", "maps/a/b"),
        ("write", "maps/draft"),
        ("admin", "logs/*/today"),
    ] {
        check(scope, resource).unwrap();
    }
    for (scope, resource) in [
        ("read", "maps"),
        ("read", "*"),
        ("write", "maps/draft2"),
        ("read", "logs/*/today"),
        ("admin", "logs/a/today"),
    ] {
        refused!(check(scope, resource), TokenError::NotGranted { .. });
    }
    let both = at(NOON)
        .permission("delete", "maps/a")
        .permission("read", "maps/a");
    refused!(both.verify(&token), TokenError::NotGranted { .. });
}

#[test]
fn rows_grant_and_deny_until_they_expire() {
    let token = issued(Kind::Access, ACCESS);
    let check = |time, scope, resource| at(time).permission(scope, resource).verify(&token);
    refused!(check(NOON, "read", "maps/naval/a"), TokenError::Denied(_));
    refused!(check(NOON, "none", "maps/naval/a"), TokenError::Denied(_));
    check("2030-01-01T18:00Z", "read", "maps/naval/a").unwrap();
    refused!(
        check("2030-01-01T13:00Z", "write", "maps/draft"),
        TokenError::NotGranted { .. }
    );
    at("2030-01-02T00:59Z").verify(&token).unwrap();
    let error = at("2030-01-02T01:00Z").verify(&token).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the token expired at 2030-01-01T20:00-05:00"
    );
}

#[test]
fn the_seal_must_be_trusted_and_whole() {
    let token = issued(Kind::Access, ACCESS);
    let other = Secret::from_key_file(&[2; 32]).unwrap();
    refused!(
        Validation::new([], &SECRET).verify(&token),
        TokenError::NoWallets
    );
    refused!(
        Validation::new([key("22").wallet()], &SECRET).verify(&token),
        TokenError::Verify(_)
    );
    refused!(
        Validation::new([KEY.wallet()], &other).verify(&token),
        TokenError::Verify(_)
    );
    refused!(
        at(NOON).verify(&token[..token.len() - 9]),
        TokenError::Verify(_)
    );
    refused!(at(NOON).verify(PLAIN.as_bytes()), TokenError::Verify(_));
    refused!(
        at(NOON).verify(&sealed(PLAIN, Security::Hashed)),
        TokenError::Verify(_)
    );
    refused!(at(NOON).verify(b""), TokenError::Malformed);
    refused!(at(NOON).verify(b"e30.e30.e30"), TokenError::Malformed);
    refused!(
        at(NOON).verify(&vec![b'A'; MAX_BYTES + 1]),
        TokenError::TooLarge
    );
}

#[test]
fn a_sound_seal_does_not_make_a_token() {
    let check = |plain: &str| at(NOON).verify(&sealed(plain, Security::Encrypted));
    check(PLAIN).unwrap();
    refused!(check(&PLAIN.replace("dtAC", "dtID")), TokenError::NotAToken);
}

#[test]
fn further_claims_keep_their_types_and_digits() {
    let further = r#""aud":[],"quota":0.10000000000000000001,"ids":[1,2],"more":{"n":123456789012345678901234567890}"#;
    let json =
        ID.replace(r#""aud":["api","web"]"#, further)
            .replacen('{', r#"{"MFA":[{"on":true}],"#, 1);
    let claims = at(NOON).verify(&issued(Kind::Id, &json)).unwrap();
    let mut text = Vec::new();
    claims.document().write(&mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    for part in [
        "MFA|on:b|1|",
        "role:e(admin,user,guest,moderator,super,service,pilot),aud:a(s),quota:f,ids:a(i),more:j|",
        r#"|[]|0.10000000000000000001|1,2|{"n":123456789012345678901234567890}"#,
    ] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn custom_scopes_displace_unused_standard_ones() {
    let claims = |scopes| {
        let row = |n| {
            format!(r#"{{"uid":"u7","scope":"s{n}","resource":"*","exp":"2031-01-01T00:00Z"}}"#)
        };
        format!(
            r#"{{"PERMS":[{}]}}"#,
            (0..scopes).map(row).collect::<Vec<_>>().join(",")
        )
    };
    at(NOON)
        .permission("s9", "a")
        .verify(&issued(Kind::Access, &claims(10)))
        .unwrap();
    refused!(issue(Kind::Access, &claims(11)), IssueError::Row(_));
}

#[test]
fn issuing_refuses_what_could_never_be_accepted() {
    let changed = |from, to: &str| issue(Kind::Id, &ID.replacen(from, to, 1));
    refused!(issue(Kind::Id, ACCESS), IssueError::Unmet(_));
    refused!(issue(Kind::Access, r#"{"PERMS":[]}"#), IssueError::Unmet(_));
    refused!(changed(r#""iss":"auth","#, ""), IssueError::Unmet(_));
    refused!(
        changed(r#""2030-01-01T10:00+01:00""#, "null"),
        IssueError::Unmet(_)
    );
    refused!(changed("u7", "u8"), IssueError::Unmet(_));
    refused!(
        changed("17:00:00.00000000050Z", "09:00Z"),
        IssueError::NeverValid
    );
    refused!(changed("08:00Z", "08:00"), IssueError::Row(_));
    refused!(changed("Night desk", "Night|desk"), IssueError::Write(_));
    refused!(
        changed("Night desk", &"n".repeat(600_000)),
        IssueError::TooLarge
    );
    refused!(changed(r#""name""#, r#""uid""#), IssueError::Json(_));
    refused!(changed("CLAIMS", "USER"), IssueError::Json(_));
    refused!(
        changed("{", r#"{"HASH_USER":[{"row":1,"hash":"a"}],"#),
        IssueError::Companion(_)
    );
}

#[test]
fn validate_names_each_unmet_requirement_once() {
    let changed = |from, to| token_codes(PLAIN.replace(from, to).as_bytes());
    assert!(token_codes(PLAIN.as_bytes()).is_empty());
    assert_eq!(changed("PERMS", "RULES"), ["missing-table"]);
    assert_eq!(changed("resource:", "path:"), ["missing-field"]);
    assert_eq!(changed("exp:T", "exp:s"), ["field-type"]);
    assert_eq!(changed("|maps|", "||"), ["null-field"]);
    assert_eq!(
        changed("00Z\n", "00Z\nNOTES|uid:s|1|S0|W0|C0\nu8\n"),
        ["mixed-uid"]
    );
    assert_eq!(token_codes(&sealed(PLAIN, Security::Hashed)), ["modes"]);
}

#[test]
fn every_table_must_be_encrypted() {
    let plain = format!("{PLAIN}NOTES|text:s|1|S0|W0|C0\nreadable\n");
    let sealer = Sealer::new()
        .security(Security::Encrypted)
        .web3(Web3::FileSigned);
    let mut file = Vec::new();
    let _ = sealer
        .table("PERMS")
        .key(&KEY)
        .secret(&SECRET)
        .seal(plain.as_bytes(), &mut file)
        .unwrap();
    refused!(at(NOON).verify(&file), TokenError::NotEncrypted(_));
}

#[test]
fn a_second_user_and_a_missing_field_show_through_encryption() {
    let plain = "@dtlv1.0^dtID^pDTLAuthID1^c0^s0^w0^none\n@sec^none^0x0^none^0
USER|uid:s,name:s,email:s,role:e(user),aud:a(s)|2|S0|W0|C0
u7|Day desk|day@example.com|user|api\nu8|Night desk|night@example.com|user|api
CLAIMS|uid:s,iss:s,iat:T,exp:T|1|S0|W0|C0\nu7|auth|2030-01-01T08:00Z|2031-01-01T08:00Z\n";
    // The sealer refuses such a token, so the file takes its domain afterwards.
    let file = sealed(&plain.replacen("dtID", "dtHC", 1), Security::Encrypted);
    let file = String::from_utf8(file)
        .unwrap()
        .replacen("dtHC", "dtID", 1)
        .into_bytes();
    assert_eq!(
        token_codes(plain.as_bytes()),
        ["row-count", "missing-field"]
    );
    assert_eq!(token_codes(&file), ["row-count", "missing-field"]);
}
