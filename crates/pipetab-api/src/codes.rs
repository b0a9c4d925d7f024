//! The diagnostic codes of this crate, and the registry of all codes.

use pipetab_core::plumbing::{did_you_mean, quote};
use pipetab_core::{Code, Diagnostics};

use crate::error::{Error, Result};

pipetab_core::codes! {
    /// A gzip or Zstandard file cannot be unpacked.
    ///
    /// The file is cut short or damaged, or it is not compressed in the way that its extension
    /// says. Nothing after the damage can be read, so download or compress the file again.
    CORRUPT_ARCHIVE = Error "input/corrupt-archive";

    /// A line or row in piped or compressed input is longer than the limit.
    ///
    /// A line may hold 16 MiB. pipetab stops reading, so that endless input cannot fill the disk.
    ENDLESS_LINE = Error "input/endless-line";

    /// A file that was to be read as DWD, DTL or TDAT holds a key or a secret.
    ///
    /// pipetab shows none of its content. Check the order of the arguments and the name of the
    /// file.
    KEY_FILE = Error "input/key-file";

    /// Piped or compressed text is too long for `fmt` and `fix`.
    ///
    /// They keep a copy of it in a temporary file. The copy may take 256 MiB, since a pipe or a
    /// small archive can go on without end. Save the text as a plain file, which may have any size.
    TOO_LARGE_TO_REWRITE = Error "input/too-large-to-rewrite";

    /// The JSON or grid to be converted to a rule is larger than 256 MiB.
    ///
    /// The whole rule has to be held in memory. Check that this is the right file, or split it.
    TOO_LARGE_FOR_RULE = Error "input/too-large-for-rule";

    /// The output replaces a sealed file with one that is not sealed.
    ///
    /// The file loses its signatures and its encryption, and rows that were secret can end up in a
    /// commit. Write to another file, or change this one with `pipetab dtl edit`. With `--strict`,
    /// nothing is written.
    REPLACES_SEALED = Warning "output/replaces-sealed";

    /// A file is converted onto itself, and loses what the conversion leaves out.
    ///
    /// `convert` writes no comments, and with `--table` it writes only that table. Write to another
    /// file to keep the rest. With `--strict`, nothing is written.
    LOSES_CONTENT = Warning "output/loses-content";

    /// A file is encrypted in place, but other hard links keep its old text.
    ///
    /// A file is replaced by renaming a new one over it, which changes only the name that you gave.
    /// Delete the other names, which `find -samefile` lists. With `--strict`, nothing is written.
    OTHER_LINKS = Warning "output/other-links";

    /// A table was left out, because it lacks a column that `--columns` or `--where` names.
    ///
    /// The tables that have all the named columns are still read. Use `--table` to pick one table.
    SKIPPED_TABLE = Warning "convert/skipped-table";

    /// A number has more digits than a JavaScript number keeps, so it was rounded.
    ///
    /// Only `parse` in the TypeScript package reports this, once for each column. Set the option
    /// `rawNumbers` to get floats and JSON cells as text, with every digit.
    ROUNDED_NUMBER = Warning "convert/rounded-number";

    /// An option that asks for a check was given, but has no value.
    ///
    /// Only the packages report this. `None`, `undefined` or `null` usually comes from a variable
    /// that is not set, and the call then checks less than its author meant. Set the variable, or
    /// leave the option out. With `strict`, the call fails.
    UNSET_OPTION = Warning "input/unset-option";

    /// The two sides of a merge cannot both have their way.
    ///
    /// The merged file has git's markers around the rows, and everything else is merged. Keep the
    /// right lines, delete the markers, and run `pipetab fix --recount`. For a sealed file, run
    /// `pipetab git resolve`, which opens the plain text in a private folder.
    CONFLICT = Error "merge/conflict";

    /// A table has no key, so its rows were merged as lines.
    ///
    /// With a key, changes to different cells of one row merge too, and a row that both sides add
    /// with different values is a conflict. Set `key` in `pipetab.toml`, or use `--by`.
    NO_KEY = Info "merge/no-key";

    /// The rows of an encrypted file were not compared.
    ///
    /// Its readers, modes and signer can be compared without a secret, but its rows cannot. Give
    /// `--secret` or `--identity` to compare those too.
    NOT_COMPARED = Warning "diff/not-compared";

    /// A key that was to be deleted is not in the table.
    ///
    /// The other rows were deleted. Check that the key is spelled as in the table.
    UNKNOWN_KEY = Warning "update/unknown-key";

    /// A new row has a value that DTL cannot hold, so it was replaced.
    ///
    /// This happens only with `--lossy`. Without it, the update fails.
    SUBSTITUTED = Warning "update/substituted";

    /// Two files hold a rule with the same `rule_id` and `ruledata_version`.
    ///
    /// A program that looks up the rule may get either file. Usually one began as a copy of the
    /// other. Give the copy a new UUID, or a new version if it is a revision. Only `validate`
    /// reports this, and it compares only the files of one run.
    DUPLICATE_RULE = Warning "dwd/duplicate-rule";

    /// A signed file was opened without checking who signed it.
    ///
    /// Anyone can sign a file with a key of their own, so the wallet named in the file proves
    /// nothing. Get the public key from the signer, not from the file, and give it with `--key`.
    UNCHECKED_SIGNER = Warning "dtl/unchecked-signer";

    /// An opened file has comments or a `CHAIN` table that no trusted signature covers.
    ///
    /// The secret protects only the data tables, so anyone could have written the rest. Have the
    /// file signed, and give the signer's public key with `--key`.
    UNSIGNED_CONTENT = Warning "dtl/unsigned-content";
}

/// The warning for a number that a double cannot hold.
pub const ROUNDED: Code = ROUNDED_NUMBER;

/// Every diagnostic code that pipetab reports.
pub fn codes() -> impl Iterator<Item = Code> {
    let registries = [
        dtl::codes::ALL,
        dtl_security::codes::ALL,
        dwd::codes::ALL,
        tdat::codes::ALL,
        crate::constraints::codes::ALL,
        ALL,
    ];
    let codes = registries.into_iter().flatten().copied();
    codes.chain(pipetab_convert::plumbing::codes())
}

/// Finds the code with exactly this name, such as `dtl/unknown-domain`, for use in
/// [`Options::ignore`](crate::Options::ignore).
///
/// # Errors
///
/// Fails if there is no such code. The error's help suggests the closest name.
pub fn parse_code(name: &str) -> Result<Code> {
    let name = name.trim();
    let found = codes().find(|code| code.as_str() == name);
    found.ok_or_else(|| {
        let help = did_you_mean(name, codes().map(Code::as_str));
        let help = help.unwrap_or_else(|| "a report shows each code in brackets".to_owned());
        Error::usage(format!("there is no code {}", quote(name)), help)
    })
}

/// The paragraphs of a code's explanation, each on one line. The first is its summary.
pub(crate) fn paragraphs(code: Code) -> Vec<String> {
    let text = code.explanation();
    text.split("\n\n").map(|it| it.replace('\n', " ")).collect()
}

/// Makes `found` hide any text of the input. Three groups of codes keep their messages: those of
/// sealing and of this crate, which quote no cell, and those for an overlong line, which is never
/// read.
pub(crate) fn concealing(found: Diagnostics) -> Diagnostics {
    let limits = Vec::from_iter(codes().filter(|it| it.as_str().ends_with("/line-too-long")));
    let constraints = crate::constraints::codes::ALL;
    found.concealing(&[dtl_security::codes::ALL, ALL, constraints, &limits].concat())
}
