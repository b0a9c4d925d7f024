//! The one declaration of every option. The command's flags for reading, the packages' types and
//! `docs/options.md` are all made from it.

mod checks;
mod declare;
mod deserialize;
mod keys;
mod language;
mod values;

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use dtl_security::{Digest, Identity, Recipient, Secret, Signers, SigningKey, Wallet, token};
use pipetab_convert::plumbing::{ImportOptions, TableLayout};
use pipetab_core::{Code, Column, Timestamp};

use declare::Shape::*;
use declare::options;
pub use declare::{Declared, Shape, Spelling};
pub use keys::MOST_KEY_BYTES;
pub use language::{Given, Language, set_option};
pub use values::{
    CellRange, DateOrder, DecimalMark, Delimiter, Encoding, JsonPointer, Layout, Marker, Orient,
    Quote, SealModes, TimeZone, parse_rows,
};
pub use values::{parse_columns, parse_schema};

use crate::filter::Filter;

options! {
    /// The options of every function. They have the names and meanings of the command's flags, so
    /// `date_order` is `--date-order`.
    ///
    /// A function ignores the options that do not apply to it, so one value can serve several calls.
    /// There are two exceptions. A function that would not check `key`, `signers`, `trust`, `secret`,
    /// `identity` or `require` fails if one is set. An option that says where the table is, such as
    /// `range`, is an error for a format that has no use for it.
    ///
    /// ```
    /// use pipetab::{DateOrder, Options};
    ///
    /// let mut options = Options::default();
    /// options.date_order = Some(DateOrder::DayFirst);
    /// options.schema = pipetab::parse_schema("zip:s")?;
    /// # Ok::<(), pipetab::Error>(())
    /// ```
    ///
    /// Options can also be deserialized, with each value spelled as on the command line. An unknown
    /// name is an error.
    ///
    /// ```
    /// let json = r#"{"date_order": "dmy", "schema": "zip:s", "ignore": ["dtl/unknown-domain"]}"#;
    /// let options: pipetab::Options = serde_json::from_str(json)?;
    /// assert_eq!(options.date_order, Some(pipetab::DateOrder::DayFirst));
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    pub struct Options;

    /// The input
    Input {
        /// The format of the input. By default it is detected from the extension, and then the
        /// content.
        from: Option<crate::Format> => Format;
    }

    /// Checking
    Checking {
        /// Fail on warnings too.
        strict: bool => Switch;
        /// Do not report or fix these codes. Only `validate` can ignore an error, since anything
        /// else would then lose rows.
        #[serde(deserialize_with = "deserialize::codes")]
        ignore: Vec<Code> => Texts("CODE");
        /// Keep at most this many diagnostics of each severity, and count the rest. The default is
        /// 100, and 0 keeps all.
        max_errors: usize = 100 => Count;
        /// Use at most this many threads. The default is one for each core, and no result depends
        /// on it.
        threads: Option<NonZeroUsize> => Count;
    }

    /// Constraints
    Constraints {
        /// A `pipetab.toml`, whose constraints `validate` checks and `append`, `edit`, `update` and `merge` keep.
        /// Python takes its path. The other packages take its text, and find the input in it by `name`.
        config: Option<crate::Config> => Config, demand;
    }

    /// Picking tables, rows and columns
    Selection {
        /// Read only this table. If the input's table has no name, as in CSV, this names it.
        table: Option<String> => Text("NAME");
        /// If a value cannot be converted exactly, replace it and warn instead of failing.
        lossy: bool => Switch;
        /// Keep only these columns, in this order. In a single text, put a name that contains a
        /// comma in double quotes.
        #[serde(deserialize_with = "deserialize::columns")]
        columns: Vec<String> => Columns;
        /// Keep only the rows that pass all of these tests, such as `state=open`, `qty>=100` or
        /// `country in NO, SE`. A table that lacks a column named here or in `columns` is left out
        /// with a warning.
        r#where: Vec<Filter> => Texts("COLUMN=VALUE");
    }

    /// Finding the table
    Finding {
        /// Read the first row as data, and name the columns column_1, column_2 and so on.
        no_header: bool => Switch;
        /// Skip this many lines or rows at the start. By default, titles above the header are
        /// skipped with a warning.
        skip_rows: Option<u64> => Count;
        /// Skip this many rows at the end, not counting empty ones.
        skip_footer: u64 => Count;
        /// Skip the lines or rows that start with this character.
        comment: Option<Marker> => Text("CHARACTER");
        /// Read only these cells of a worksheet or a CSV file, such as A5:F15.
        range: Option<CellRange> => Text("CELLS");
        /// The path to the rows in JSON input, such as /result/records.
        rows_at: Option<JsonPointer> => Text("POINTER");
        /// Read each member of a JSON object as a column, as in `{"id":[1,2]}`.
        orient: Option<Orient> => Choice("SHAPE", &["columns"]);
    }

    /// Types and spellings
    Types {
        /// Set column types in DTL's notation, such as `id:i,zip:s,state:e(open,paid)`. If a column
        /// is listed twice, the later type is used.
        #[serde(deserialize_with = "deserialize::schema")]
        schema: Vec<Column> => Schema;
        /// Read this word as null in any column.
        null: Vec<String> => Texts("WORD");
        /// Whether the day or the month comes first in dates such as 03/04/2026.
        date_order: Option<DateOrder> => Choice("ORDER", &["dmy", "mdy"]);
        /// The decimal mark, which decides how to read numbers such as 1,234.
        decimal: Option<DecimalMark> => Choice("MARK", &["point", "comma"]);
        /// The time zone to assume for times without one, such as UTC, +01:00 or Europe/Oslo.
        assume_tz: Option<TimeZone> => Text("ZONE");
        /// Do not add or remove the apostrophe that stops a spreadsheet from running CSV or TSV
        /// text as a formula.
        raw_text: bool => Switch;
    }

    /// Reading text
    Dialect {
        /// Read every column as text, unless `schema` or the file states its type.
        no_infer: bool => Switch;
        /// The delimiter of CSV input: one character, or `tab`. By default it is detected.
        delimiter: Option<Delimiter> => Text("CHARACTER");
        /// The quote character of CSV input, or `none`. The default is the double quote.
        quote: Option<Quote> => Text("CHARACTER");
        /// The escape character of CSV input, such as a backslash. It makes the quote, delimiter or
        /// line break after it part of the value.
        escape: Option<Marker> => Text("CHARACTER");
        /// The encoding of CSV or JSON input, such as windows-1251 or shift_jis. By default it is
        /// detected.
        encoding: Option<Encoding> => Text("NAME");
    }

    /// Writing
    Writing {
        /// In JSON output, include the file's header and each column's type.
        with_schema: bool => Switch;
        /// The delimiter of CSV or TSV output: one character, or `tab`.
        out_delimiter: Option<Delimiter> => Text("CHARACTER");
        /// Start CSV or TSV output with a byte order mark, so that Excel reads it as UTF-8.
        bom: bool => Switch;
        /// How a converted rule answers when several scenarios match. For a rule made from a sheet,
        /// the default is `unique`.
        hit_policy: Option<dwd::HitPolicy> => Text("POLICY");
        /// List every value that an input or output of a converted rule can have, highest priority
        /// first, as in `risk=High,Low`.
        #[serde(deserialize_with = "deserialize::values")]
        values: Vec<dwd::DeclaredValues> => Texts("KEY=VALUES");
        /// When writing a rule as a table, give each scenario a column (grid, the default) or a row
        /// (rows).
        layout: Layout => Choice("LAYOUT", &["grid", "rows"]);
    }

    /// Formatting and fixing
    Rewriting {
        /// Leave the columns of TDAT unaligned. In the packages, it also asks for a token in its
        /// one-line form.
        compact: bool => Switch;
        /// When fixing a file, apply guesses too.
        unsafe_fixes: bool => Switch;
        /// When fixing a file, renew its row counts too, as after settling a merge conflict.
        recount: bool => Switch;
    }

    /// Matching rows
    Matching {
        /// The columns that identify a row. The default is the table's key in `config`. With no key,
        /// rows are matched by their order.
        #[serde(deserialize_with = "deserialize::columns")]
        by: Vec<String> => Columns;
        /// The path by which `config` knows the file. Its extension also tells `merge` the format.
        path: Option<PathBuf> => Text("NAME");
    }

    /// Comparing
    Comparing {
        /// Leave these columns out of a diff.
        #[serde(deserialize_with = "deserialize::columns")]
        ignore_columns: Vec<String> => Columns;
    }

    /// Updating a table
    Updating {
        /// Add and change rows by their key, and remove none. The new rows may lack other columns.
        upsert: bool => Switch;
        /// Remove the rows that have the keys of the new rows.
        delete: bool => Switch;
        /// Let the table's columns and types follow those of the new rows.
        alter: bool => Switch;
        /// Allow the table to lose all its rows.
        allow_empty: bool => Switch;
        /// Write nothing, and give the differences instead.
        dry_run: bool => Switch;
    }

    /// Evaluating a rule
    Evaluating {
        /// The value of a condition for which no fact is given. The default is `unknown`.
        #[serde(deserialize_with = "deserialize::missing")]
        missing: dwd::Missing => Choice("VALUE", &["unknown", "false"]);
    }

    /// Analysing a rule
    Analyzing {
        /// The number of steps after which the analysis of a rule gives up.
        work_limit: u64 = dwd::DecisionTable::WORK_LIMIT => Count;
    }

    /// Secrets
    Secrets {
        /// Decrypt the file with this secret, and fail if it was not encrypted with it. Sealing and
        /// rekeying encrypt with it, and only they accept several. While a secret, an identity or a
        /// recipient is set, no diagnostic shows a cell.
        #[serde(deserialize_with = "keys::secrets")]
        secret: Vec<Arc<Secret>> => Keys(Spelling::None), demand;
    }

    /// Identities
    Identities {
        /// Decrypt the file with this private key, and fail if it was not encrypted to it.
        #[serde(deserialize_with = "keys::identity")]
        identity: Option<Arc<Identity>> => Key, demand;
    }

    /// What a sealed file has to prove
    Proofs {
        /// Trust each key in this list, in addition to `key` or `trust`.
        #[serde(deserialize_with = "keys::signers")]
        signers: Option<Signers> => Key, demand;
        /// Require every data table to be sealed with at least these modes, such as S2,W1.
        require: Option<SealModes> => Text("MODES"), demand;
        /// Accept a file sealed by `dtl-parser` 1.2, although it cannot prove that its rows are
        /// complete.
        legacy: bool => Switch;
    }

    /// Readers
    Readers {
        /// Require that only these recipients, and the holders of the secrets given, can read the
        /// file. When rekeying, this applies to the result.
        #[serde(deserialize_with = "keys::readers")]
        readers: Option<Vec<Recipient>> => Keys(Spelling::Recipient), demand;
    }

    /// Verifying signatures
    Verifying {
        /// Require a signature by one of these keys. Each is a wallet or a key file.
        #[serde(deserialize_with = "keys::wallets")]
        key: Vec<Wallet> => Keys(Spelling::Wallet), demand;
        /// Require every row of every table to be signed by all the keys given.
        all_keys: bool => Switch;
        /// When verifying, accept a signed file without checking who signed it.
        integrity_only: bool => Switch;
    }

    /// Signing
    Signing {
        /// The private key to sign with.
        #[serde(deserialize_with = "keys::signing_key")]
        signing_key: Option<Arc<SigningKey>> => Key;
        /// When a file is changed or sealed again, require it to be signed already by one of these
        /// keys, one of `signers`, or `signing_key`.
        #[serde(deserialize_with = "keys::wallets")]
        trust: Vec<Wallet> => Keys(Spelling::Wallet), demand;
        /// When sealing, replace hashes and signatures that no longer match. When changing a file,
        /// drop other people's row signatures that the change invalidates.
        reseal: bool => Switch;
    }

    /// Sealing
    Sealing {
        /// The modes to seal with, such as S2,W1. The default is the modes that the file declares.
        mode: Option<SealModes> => Text("MODES");
        /// Seal only these tables, together with `table` if that is set.
        tables: Vec<String> => Texts("NAME");
        /// In mode W2, sign only these rows, such as 1,4-6. They count from 1.
        #[serde(deserialize_with = "deserialize::rows")]
        rows: Vec<RangeInclusive<u64>> => Text("ROWS");
        /// The blockchain id to record in the file's `@sec` line.
        chain_id: Option<String> => Text("ID");
    }

    /// Changing a sealed file
    Changing {
        /// Require the file to have this digest still, so that your change cannot undo a later one.
        #[serde(deserialize_with = "deserialize::digest")]
        base: Option<Digest> => Text("DIGEST"), demand;
        /// Let an edit put the text of an encrypted row in the clear.
        allow_plaintext: bool => Switch;
    }

    /// Merging sealed files
    Merging {
        /// Also trust each key in this list, but only for the base, which someone who has left may
        /// have signed.
        #[serde(deserialize_with = "keys::signers")]
        base_signers: Option<Signers> => Key;
    }

    /// Recipients
    Recipients {
        /// Encrypt to these public keys, or to each key in these files. When rekeying, they replace
        /// the file's recipients.
        #[serde(deserialize_with = "keys::recipients")]
        recipient: Vec<Recipient> => Keys(Spelling::Recipient);
    }

    /// Rekeying
    Rekeying {
        /// Also encrypt to these public keys.
        #[serde(deserialize_with = "keys::recipients")]
        add_recipient: Vec<Recipient> => Keys(Spelling::Recipient);
        /// Stop encrypting to these public keys.
        #[serde(deserialize_with = "keys::recipients")]
        remove_recipient: Vec<Recipient> => Keys(Spelling::Recipient), demand;
        /// Allow the secrets that are not given to stop opening the file.
        drop_other_secrets: bool => Switch;
    }

    /// Tokens
    Tokens {
        /// The kind of token to issue or to require.
        #[serde(deserialize_with = "deserialize::kind")]
        kind: Option<token::Kind> => Choice("KIND", &["id", "access"]), demand;
        /// Require an ID token with this issuer.
        issuer: Option<String> => Text("NAME"), demand;
        /// Require an ID token that lists this audience.
        audience: Option<String> => Text("NAME"), demand;
        /// Require an access token that grants this scope on the `resource`.
        scope: Option<String> => Text("SCOPE"), demand;
        /// The resource on which `scope` must be granted.
        resource: Option<String> => Text("NAME"), demand;
        /// The time at which a token must be valid. The default is now.
        #[serde(deserialize_with = "deserialize::time")]
        at: Option<Timestamp<'static>> => Time;
        /// The number of seconds by which the clock of a token's issuer may be off.
        leeway: u64 => Count;
    }
}

/// The options that only the packages have. In Rust they are arguments, or parts of a key.
const OF_PACKAGES: &[Declared] = &[
    of_packages(
        "name",
        Group::Input,
        Text("NAME"),
        "What messages call the input. Its extension tells the format, and its stem names a table.",
    ),
    of_packages(
        "files",
        Group::Constraints,
        Files,
        "The other files that `config` names: the text or the bytes of each, under its path from `pipetab.toml`.",
    ),
    Declared {
        is_demand: true,
        ..of_packages(
            "passphrase",
            Group::Secrets,
            Text("TEXT"),
            "A passphrase to use as a secret.",
        )
    },
    of_packages(
        "key_passphrase",
        Group::Identities,
        Text("TEXT"),
        "The passphrase that protects the private key in `identity` or `signing_key`.",
    ),
    of_packages(
        "algorithm",
        Group::Signing,
        Choice("NAME", &["ed25519", "secp256k1"]),
        "The algorithm of `signing_key`. Only a key in hex needs it.",
    ),
];

const fn of_packages(
    field: &'static str,
    group: Group,
    shape: Shape,
    doc: &'static str,
) -> Declared {
    Declared {
        field,
        doc,
        group,
        shape,
        is_demand: false,
    }
}

/// Every option, in the order of its declaration.
pub fn declared() -> impl Iterator<Item = &'static Declared> {
    FIELDS.iter().chain(OF_PACKAGES)
}

impl Options {
    /// What the readers of other formats get. `name` is for a table that has none.
    pub(crate) fn for_readers(&self, name: String) -> ImportOptions {
        ImportOptions {
            name,
            table: self.table.clone(),
            schema: self.latest_types(),
            type_set: Default::default(),
            date_order: self.date_order.map(DateOrder::for_reader),
            decimal_mark: self.decimal.map(DecimalMark::for_reader),
            zone: self.assume_tz.clone().map(|zone| zone.0),
            layout: TableLayout {
                no_header: self.no_header,
                skip_rows: self.skip_rows,
                skip_footer: self.skip_footer,
                comment: self.comment.map(|comment| comment.0),
                range: self.range.map(|range| range.0),
            },
            nulls: self.null.clone(),
            no_infer: self.no_infer,
            used_columns: self.used_columns(),
            encoding: self.encoding.map(|encoding| encoding.0),
            rows_at: self.rows_at.clone().map(|pointer| pointer.0),
            by_columns: self.orient == Some(Orient::Columns),
            lossy: self.lossy,
            threads: self.thread_count(),
        }
    }
}
