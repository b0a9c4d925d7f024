//! The diagnostic codes of sealed files and tokens.
//!
//! No message or help with one of these codes quotes a cell, so they stay whole while a secret is
//! in use.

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
    /// The checksum in the first header does not match the file.
    ///
    /// It covers every line but the two headers and blank ones, comments included. Something was
    /// changed, added or cut off after sealing. If you did that on purpose, seal the file again
    /// with `--reseal`.
    CHECKSUM_MISMATCH = Error "dtl/checksum-mismatch";

    /// A row does not match its hash.
    ///
    /// It was changed or moved after sealing, or a row before it was added or dropped. If you did
    /// that on purpose, seal the file again with `--reseal`.
    HASH_MISMATCH = Error "dtl/hash-mismatch";

    /// The signature of the file, or of a row, is not valid.
    ///
    /// A file signature covers both headers, and through the checksum all other lines. A row
    /// signature covers its row, all rows before it, and the table's name and schema.
    INVALID_SIGNATURE = Error "dtl/invalid-signature";

    /// A sealed file lacks a proof that its modes call for.
    ///
    /// `S1` needs a hash for each row, `S2` also a `DTL_KEYS` table, `W1` a file signature, and
    /// `W2` also a `SIG_` table. The proof was removed, or the file was cut short.
    MISSING_PROOF = Error "dtl/missing-proof";

    /// A sealed file holds a proof that belongs to nothing.
    ///
    /// A companion table has no data table, that table's modes do not call for it, or it names a
    /// row that does not exist. A table was dropped or renamed, or a mode was turned down.
    STRAY_PROOF = Error "dtl/stray-proof";

    /// A header or a key slot of a sealed file departs from the sealing profile.
    ///
    /// The two header lines have exactly the grammar's fields and no comment, the hash algorithm is
    /// `blake3`, and companion tables are marked `S0|W0|C0`.
    MALFORMED_SEAL = Error "dtl/malformed-seal";

    /// Opening the file would take more than the limits allow.
    ///
    /// A file may have 16 key slots, and Argon2 may take 1 GiB and 10 passes. Each secret that a
    /// file is sealed with takes a slot, and up to 256 recipients share one.
    KEY_SLOT_LIMIT = Error "dtl/key-slot-limit";

    /// Some rows of a `W2` table have no signature.
    ///
    /// The file can be sealed further, and fails `pipetab dtl verify` until each row is signed.
    PARTLY_SIGNED = Warning "dtl/partly-signed";

    /// The file was sealed by the Python SDK 1.2.
    ///
    /// That form cannot prove that rows are complete or in order, and its signatures cannot be
    /// checked. Open it with `--legacy`, and seal the result.
    LEGACY_SEAL = Warning "dtl/legacy-seal";

    /// The file does not prove what it was asked to.
    ///
    /// It is not sealed, not signed although a key was given, not encrypted although a secret was
    /// given, or in the Python SDK's weaker form. Each of these is also what a forger would make
    /// of a protected file, so verifying fails.
    UNPROVEN = Error "dtl/unproven";

    /// The file, or a row, is not signed by a key that you trust.
    ///
    /// Anyone can sign a file, so the signer that it names proves nothing. Get the signer's public
    /// key by another way, and give it with `--key`, or with `--trust` when you seal.
    UNTRUSTED_SIGNER = Error "dtl/untrusted-signer";

    /// The secret opens none of the file's key slots.
    ///
    /// It is not one that the file was sealed with, or the slot was damaged.
    WRONG_SECRET = Error "dtl/wrong-secret";

    /// The data is not what was sealed with this secret.
    ///
    /// The `mac` row does not match, or a row does not decrypt to a valid one. Someone without the
    /// secret has changed, moved or dropped rows or tables.
    DECRYPTION_FAILED = Error "dtl/decryption-failed";

    /// Sealing would lose something, or give a file that cannot be read back.
    ///
    /// Examples are a row signature that encryption would void, a line that would pass 16 MiB,
    /// a data table with the name that a companion needs, and a key slot that would be dropped.
    CANNOT_SEAL = Error "dtl/cannot-seal";

    /// Sealing leaves something readable that may be meant to be secret.
    ///
    /// Comments are never encrypted, and neither is a table that declares `S2` but that `--mode`
    /// or `--table` leaves out. An anchor from before encrypting names the digest of the plain
    /// data, against which anyone can test a guess at it.
    LEFT_IN_THE_CLEAR = Warning "dtl/left-in-the-clear";

    /// Row signatures were dropped.
    ///
    /// They no longer hold, or another tool made them in a form that pipetab cannot check. Their
    /// signers have to sign those rows again.
    SIGNATURES_DROPPED = Warning "dtl/signatures-dropped";

    /// Resealing replaced a proof that had failed.
    ///
    /// The new seal vouches for the file as it is now. If the table or rows that the message names
    /// are not the ones that you changed, someone else has changed them.
    PROOF_OVERRIDDEN = Warning "dtl/proof-overridden";

    /// Sealing kept key slots that it was given no secret or recipient for.
    ///
    /// Sealing an encrypted file keeps its file key, so everyone who could open it still can. To
    /// remove a reader, run `pipetab dtl rekey`.
    SLOTS_KEPT = Info "dtl/slots-kept";

    /// Some secrets or recipients no longer open the file.
    ///
    /// Their key slots were dropped. Earlier copies of the file, as in git history, stay readable
    /// to them.
    SLOTS_DROPPED = Warning "dtl/slots-dropped";

    /// An edit removed rows, a table or an anchor.
    ///
    /// Editing renews the row counts. If you did not mean to remove them, the new text may have been
    /// cut short; restore the file from an earlier copy.
    DATA_REMOVED = Info "dtl/data-removed";

    /// Sealing signs a list of recipients that no trusted signature covered.
    ///
    /// Anyone can add a name to the list in an unsigned or changed file. Once it is signed,
    /// `pipetab dtl rekey` encrypts to everyone on it, so check each of them.
    UNCHECKED_RECIPIENTS = Warning "dtl/unchecked-recipients";

    /// A file was opened with an identity, and no trusted key checked who wrote it.
    ///
    /// Anyone can encrypt a file of their own to a public key. Have the file signed, and give the
    /// signer's public key with `--key`.
    UNCHECKED_AUTHOR = Warning "dtl/unchecked-author";

    /// A secret looks like typed text, and is used as a raw key.
    ///
    /// A file of exactly 32 bytes is taken as the key itself, so guessing at typed text is cheap.
    /// Give it with `--passphrase-file`, which stretches it, or make a random key.
    WEAK_SECRET = Warning "dtl/weak-secret";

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
