//! The diagnostic codes of sealed files and tokens.

/// The given tables, or else valid ones, under the headers of an access token.
macro_rules! access_token {
    () => {
        access_token!("PERMS|uid:s,scope:e(read),resource:s,exp:T|1|S0|W0|C0\nu1|read|maps/*|2030-01-01T00:00Z\n")
    };
    ($body:literal) => {
        concat!("@dtlv1.0^dtAC^pDTLAuthAC1^c0^s0^w0^none\n@sec^none^0x0^none^0\n", $body)
    };
}

pipetab_core::codes! {
    /// A token lacks a table that its kind requires.
    ///
    /// The domain and profile make this file a DTLAuth token. An ID token holds `USER` and
    /// `CLAIMS`, and an access token `PERMS`. Add the table, or choose another profile.
    TOKEN_MISSING_TABLE = Error "dtl/token-missing-table",
        bad access_token!("NOTES|uid:s|1|S0|W0|C0\nu1\n"),
        good access_token!();

    /// A table of a token lacks a required field.
    ///
    /// `USER` has `uid`, `name`, `email`, `role` and `aud`; `CLAIMS` has `uid`, `iss`, `iat`, `exp`
    /// and `nbf`; `PERMS` has `uid`, `scope`, `resource` and `exp`; and `LIMITS`, if it is there,
    /// has `uid`, `endpoint`, `rpm` and `daily`. Further fields are allowed.
    TOKEN_MISSING_FIELD = Error "dtl/token-missing-field",
        bad access_token!("PERMS|uid:s,scope:e(read),resource:s|1|S0|W0|C0\nu1|read|maps/*\n"),
        good access_token!();

    /// A required field of a token has the wrong type.
    ///
    /// Times are `T`, `role` and `scope` are enums, `aud` is `a(s)`, `rpm` and `daily` are `i`, and
    /// the rest are text. A verifier could not compare a value of any other type.
    TOKEN_FIELD_TYPE = Error "dtl/token-field-type",
        bad access_token!("PERMS|uid:s,scope:e(read),resource:s,exp:D|1|S0|W0|C0\nu1|read|maps/*|2030-01-01\n"),
        good access_token!();

    /// A table of a token has too many rows, or none.
    ///
    /// An ID token is for one user, so `USER` and `CLAIMS` have one row each. An access token
    /// with no row in `PERMS` is never good.
    TOKEN_ROW_COUNT = Error "dtl/token-row-count",
        bad access_token!("PERMS|uid:s,scope:e(read),resource:s,exp:T|0|S0|W0|C0\n"),
        good access_token!();

    /// A required field of a token is empty.
    ///
    /// An empty expiry could be read as "never" or as "already", so a token leaves nothing open.
    /// Give the field a value.
    TOKEN_NULL_FIELD = Error "dtl/token-null-field",
        bad access_token!("PERMS|uid:s,scope:e(read),resource:s,exp:T|1|S0|W0|C0\nu1|read|maps/*|\n"),
        good access_token!();

    /// A token names more than one user.
    ///
    /// Every `uid` field, in whatever table, holds the same value. Issue one token for each user.
    TOKEN_MIXED_UID = Error "dtl/token-mixed-uid",
        bad access_token!("PERMS|uid:s,scope:e(read),resource:s,exp:T|2|S0|W0|C0\nu1|read|a|2030-01-01T00:00Z\nu2|read|b|2030-01-01T00:00Z\n"),
        good access_token!();

    /// A token is sealed, but not as S2 and W1.
    ///
    /// `pipetab dtl token verify` accepts a token only if it is signed and all its tables are
    /// encrypted. Make it with `pipetab dtl token issue`, or seal it with `--mode S2,W1`.
    TOKEN_MODES = Warning "dtl/token-modes";
}
