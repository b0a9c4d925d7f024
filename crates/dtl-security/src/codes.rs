//! The diagnostic codes of sealed files and tokens.
//!
//! No message or help with one of these codes quotes a cell, so they are shown in full even while a
//! secret is in use.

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
    /// The checksum covers every line, comments included, except the two headers and blank lines.
    /// Something was changed, added or cut off after sealing. If you did that on purpose, seal the
    /// file again with `--reseal`.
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
    /// Each mode needs its proof. `S1` needs a hash for each row, and `S2` also needs a `DTL_KEYS`
    /// table. `W1` needs a file signature, and `W2` also needs a `SIG_` table. The proof was
    /// removed, or the file was cut short.
    MISSING_PROOF = Error "dtl/missing-proof";

    /// A sealed file holds a proof that belongs to nothing.
    ///
    /// A companion table such as `HASH_ORDERS` has no data table, is not needed by that table's
    /// modes, or names a row that does not exist. After sealing, a table was dropped or renamed, or
    /// a mode was lowered.
    STRAY_PROOF = Error "dtl/stray-proof";

    /// A header or a key slot of a sealed file is not in the form that pipetab writes.
    ///
    /// In a sealed file, the two header lines have exactly the grammar's fields and no comment, the
    /// hash algorithm is `blake3`, and companion tables are marked `S0|W0|C0`.
    MALFORMED_SEAL = Error "dtl/malformed-seal";

    /// An encrypted file has too many key slots or recipients, or would cost too much to open.
    ///
    /// A file may have 16 key slots. Each secret that it is sealed with takes a slot, and up to 256
    /// recipients share one. Argon2, which turns a passphrase into a key, may use up to 1 GiB and
    /// 10 passes.
    KEY_SLOT_LIMIT = Error "dtl/key-slot-limit";

    /// Some rows of a `W2` table have no signature.
    ///
    /// The file fails `pipetab dtl verify` until each row is signed. Another signer can add the
    /// missing signatures with `pipetab dtl seal`.
    PARTLY_SIGNED = Warning "dtl/partly-signed";

    /// The file was sealed by `dtl-parser` 1.2.
    ///
    /// The seal of that Python package cannot prove that rows are complete or in order, and its
    /// signatures cannot be checked. Open the file with `pipetab dtl open --legacy`, and seal the
    /// result.
    LEGACY_SEAL = Warning "dtl/legacy-seal";

    /// The file lacks a protection that you asked to verify.
    ///
    /// For example, the file is not sealed, is not signed although you gave a key, is not encrypted
    /// although you gave a secret, or has the weaker seal of `dtl-parser`. A forger could turn a
    /// protected file into any of these, so verifying fails.
    UNPROVEN = Error "dtl/unproven";

    /// The file, or a row, is not signed by a key that you trust.
    ///
    /// Anyone can sign a file, so the signer that it names proves nothing. Get the public key from
    /// the signer, not from the file, and give it with `--key`, or with `--trust` when you seal.
    UNTRUSTED_SIGNER = Error "dtl/untrusted-signer";

    /// A signed file was read without checking who signed it.
    ///
    /// The signature matches the wallet that the file names, but anyone can sign with a key of
    /// their own. To rely on it, give the signer's public key with `--key`.
    UNCHECKED_SIGNATURE = Info "dtl/unchecked-signature";

    /// A line of a list of signers was skipped.
    ///
    /// Its key is of a kind that cannot sign DTL, is meant for another namespace, or has a negated
    /// principal. That key is not trusted, and the rest of the list applies.
    SKIPPED_SIGNER = Info "dtl/skipped-signer";

    /// Someone who is not on the list of `--readers` can read the file.
    ///
    /// The file has another recipient, has a key slot for a secret that was not given, or is not
    /// encrypted. An old version may have been restored. If the list is right, remove the reader
    /// with `pipetab dtl rekey`.
    UNLISTED_READER = Error "dtl/unlisted-reader";

    /// The file has changed since the version that `--base` names.
    ///
    /// Your text was made from an older version, so saving it would undo someone's change. Open the
    /// file again, and make your change in that text.
    STALE_BASE = Error "dtl/stale-base";

    /// The secret opens none of the file's key slots.
    ///
    /// Either the file was not sealed with this secret, or its key slot was damaged.
    WRONG_SECRET = Error "dtl/wrong-secret";

    /// The data is not what was sealed with this secret.
    ///
    /// The authentication code in the `mac` row of `DTL_KEYS` does not match, or a row does not
    /// decrypt to a valid row. Someone without the secret has changed, moved or dropped rows or
    /// tables.
    DECRYPTION_FAILED = Error "dtl/decryption-failed";

    /// Sealing would lose something, or give a file that cannot be read back.
    ///
    /// Examples are a row signature that encryption would void, a line that would pass 16 MiB,
    /// a data table with the name that a companion needs, a key slot that would be dropped, and an
    /// edit that would put the text of an encrypted row in the clear.
    CANNOT_SEAL = Error "dtl/cannot-seal";

    /// Sealing leaves something readable that may be meant to be secret.
    ///
    /// Comments are never encrypted. Nor is a table that declares `S2`, if `--mode` or `--table`
    /// leaves it out. An anchor made before encrypting holds the digest of the plain data, which
    /// lets anyone check a guess at that data.
    LEFT_IN_THE_CLEAR = Warning "dtl/left-in-the-clear";

    /// Row signatures were dropped.
    ///
    /// They are no longer valid, or another tool made them in a form that pipetab cannot check.
    /// Their signers have to sign those rows again.
    SIGNATURES_DROPPED = Warning "dtl/signatures-dropped";

    /// Resealing replaced a proof that had failed.
    ///
    /// The new seal vouches for the file as it is now. If the table or rows that the message names
    /// are not the ones that you changed, someone else has changed them.
    PROOF_OVERRIDDEN = Warning "dtl/proof-overridden";

    /// Sealing kept the key slots of secrets or recipients that you did not give.
    ///
    /// Sealing an encrypted file keeps its file key, so everyone who could open it still can. To
    /// remove a reader, run `pipetab dtl rekey`.
    SLOTS_KEPT = Info "dtl/slots-kept";

    /// Rekeying gave a key slot to a secret that did not open the file before.
    ///
    /// Every secret that you give to `pipetab dtl rekey` opens the result. If you meant to give one
    /// that the file already had, such as a passphrase that you mistyped, rekey it again.
    SLOTS_ADDED = Info "dtl/slots-added";

    /// Some secrets or recipients no longer open the file.
    ///
    /// Their key slots were dropped. Earlier copies of the file, as in git history, stay readable
    /// to them.
    SLOTS_DROPPED = Warning "dtl/slots-dropped";

    /// An edit removed rows, a table or an anchor.
    ///
    /// Editing renews the row counts. If you did not mean to remove them, the new text may have
    /// been cut short; restore the file from an earlier copy.
    DATA_REMOVED = Info "dtl/data-removed";

    /// Sealing signs a list of recipients that no trusted signature covered.
    ///
    /// Anyone can add a name to the list in an unsigned or changed file. Once it is signed,
    /// `pipetab dtl rekey` encrypts to everyone on it, so check each of them.
    UNCHECKED_RECIPIENTS = Warning "dtl/unchecked-recipients";

    /// A file was opened with an identity, and no trusted key checked who wrote it.
    ///
    /// An identity does not show who wrote a file, since anyone can encrypt a file to its public
    /// key. Have the file signed, and give the signer's public key with `--key`.
    UNCHECKED_AUTHOR = Warning "dtl/unchecked-author";

    /// A secret looks like typed text, and is used as a raw key.
    ///
    /// A secret file of exactly 32 bytes is used as the key itself, and typed text makes a key that
    /// is cheap to guess. Give the text with `--passphrase-file`, which makes each guess slow, or
    /// make a random key with `pipetab dtl keygen --algorithm aes256`.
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
    /// An ID token is for one user, so `USER` and `CLAIMS` have one row each. An access token needs
    /// at least one row in `PERMS`.
    TOKEN_ROW_COUNT = Error "dtl/token-row-count",
        bad access_token!("PERMS|uid:s,scope:e(read),resource:s,exp:T|0|S0|W0|C0\n"),
        good access_token!();

    /// A required field of a token is empty.
    ///
    /// Each required field must be unambiguous: an empty expiry, for example, could mean "never
    /// expires" or "already expired". Give the field a value.
    TOKEN_NULL_FIELD = Error "dtl/token-null-field",
        bad access_token!("PERMS|uid:s,scope:e(read),resource:s,exp:T|1|S0|W0|C0\nu1|read|maps/*|\n"),
        good access_token!();

    /// A token names more than one user.
    ///
    /// Every `uid` field must hold the same value, whichever table it is in. Issue one token for
    /// each user.
    TOKEN_MIXED_UID = Error "dtl/token-mixed-uid",
        bad access_token!("PERMS|uid:s,scope:e(read),resource:s,exp:T|2|S0|W0|C0\nu1|read|a|2030-01-01T00:00Z\nu2|read|b|2030-01-01T00:00Z\n"),
        good access_token!();

    /// A token is sealed, but not as S2 and W1.
    ///
    /// `pipetab dtl token verify` accepts a token only if it is signed and all its tables are
    /// encrypted. Make it with `pipetab dtl token issue`, or seal it with `--mode S2,W1`.
    TOKEN_MODES = Warning "dtl/token-modes";
}
