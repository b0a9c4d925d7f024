//! Opening two files, sealed or not and in any format, to compare them.

use std::collections::HashMap;
use std::path::PathBuf;

use dtl_security::Report;
use pipetab_core::plumbing::option;
use pipetab_core::{Column, Diagnostic, Diagnostics, message};

use super::changes::{Diff, SealChange};
use super::each;
use super::export::Export;
use super::load::{Keys, TextFile, read_bytes};
use super::table::Table;
use crate::codes;
use crate::error::Result;
use crate::format::NativeFormat;
use crate::input::Input;
use crate::options::Options;
use crate::sealing::verify::is_sealed;

/// Compares the tables of two files, which may have any [readable format](crate::Format::READABLE).
///
/// Rows are matched by the columns in [`Options::by`], or else by the configured key, or else by
/// their order. The order of rows with a key, comments and padding are no difference. A cell that
/// is spelled in another way, as `1.1` for `1.10`, is one. An empty input has no tables.
///
/// A sealed file is verified first. A change of its readers, modes or signer is a difference too,
/// and finding that needs no secret.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let mut options = Options::default();
/// options.by = vec!["id".into()];
/// let old = Input::bytes("parts\n|id:i|price:f\n|1|1.50\n|2|9\n");
/// let new = Input::bytes("id,price\n2,9\n1,1.60\n").name("export.csv");
/// let diff = pipetab::diff(old, new, &options)?;
/// assert!(diff.to_markdown().contains("1.50 → 1.60"));
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if an input is invalid or does not verify, or if a key is null or not unique.
pub fn diff(old: Input, new: Input, options: &Options) -> Result<Diff> {
    options.forbid_ignored_errors()?;
    options.forbid_selection()?;
    let is_configured = |input: &&Input| {
        options
            .config
            .as_ref()
            .is_some_and(|it| !it.blocks_of(&input.name).is_empty())
    };
    let named = [&new, &old].into_iter().find(is_configured).unwrap_or(&new);
    let path = options.path.clone().unwrap_or_else(|| named.name.clone());
    let (keys, mut diff) = (
        Keys {
            options,
            path: &path,
        },
        Diff::default(),
    );
    let [old, new] = each(options, [old, new], |input| Version::open(input, keys));
    let (mut old, mut new) = (old?, new?);
    for side in [&old, &new] {
        diff.warn(&side.name, side.warnings.clone());
    }
    diff.seal = seal_changes(old.proof.as_ref(), new.proof.as_ref());
    if let Some(locked) = [&old, &new].into_iter().find(|side| side.is_locked) {
        let digests = old.proof.as_ref().zip(new.proof.as_ref());
        if digests.is_some_and(|(old, new)| old.digest() == new.digest()) {
            return Ok(diff);
        }
        let problem = format!(
            "{} is encrypted, so the rows were not compared",
            locked.name.display()
        );
        if diff.seal.is_empty() {
            return Err(crate::job::needs_secret(problem));
        }
        let help = message!["give ", option("secret"), " or ", option("identity")];
        diff.warn(
            &locked.name,
            Diagnostic::new(codes::NOT_COMPARED, problem)
                .with_help(help)
                .into(),
        );
        return Ok(diff);
    }
    // A side that states its types is read first, so that the other can be read by them.
    if old.is_untyped() && !new.is_untyped() {
        new.read(&[], keys, &mut diff)?;
        old.read(&new.tables, keys, &mut diff)?;
    } else {
        old.read(&new.tables, keys, &mut diff)?;
        new.read(&old.tables, keys, &mut diff)?;
    }
    keys.check_are_used(old.tables.iter().chain(&new.tables))?;
    diff.compare(&old.tables, &new.tables, options)?;
    Ok(diff)
}

/// One side of a comparison.
struct Version {
    name: PathBuf,
    /// An input that is still to be read.
    export: Option<Export>,
    tables: Vec<Table>,
    proof: Option<Report>,
    /// Whether it is encrypted, and no secret was given.
    is_locked: bool,
    /// Those from opening it.
    warnings: Diagnostics,
}

impl Version {
    fn open(input: Input, keys: Keys<'_>) -> Result<Self> {
        let (options, name) = (keys.options, input.name.clone());
        let mut version = Self {
            name,
            export: None,
            tables: Vec::new(),
            proof: None,
            is_locked: false,
            warnings: options.empty_diagnostics(),
        };
        if input.stored_length() == Some(0) {
            return Ok(version);
        }
        let export = Export::new(input, options)?;
        let format =
            NativeFormat::new(export.format()).filter(|&format| format != NativeFormat::Dwd);
        let mut bytes = match format {
            Some(_) => read_bytes(export.open())?,
            None => Vec::new(),
        };
        let start = &bytes[..bytes.len().min(64 * 1024)];
        if format.is_some_and(|format| is_sealed(format, start).unwrap_or(false)) {
            bytes = version.unseal(bytes, options)?;
        } else if options.demands_proof() {
            let warning = Diagnostic::new(
                codes::UNSIGNED_CONTENT,
                "this file is not sealed, so no key has checked it",
            );
            version.warnings.push(warning);
        }
        match format {
            None => version.export = Some(export),
            Some(format) => {
                let file = TextFile::new(bytes, format, &version.name, keys)?;
                version.warnings.absorb(file.warnings);
                version.tables = file.tables;
                // Anchors are part of the seal, and no data.
                let is_sealed = version.proof.is_some();
                version
                    .tables
                    .retain(|table| !is_sealed || table.name() != "CHAIN");
            }
        }
        Ok(version)
    }

    /// Verifies the file, and returns its plain text. That is empty if it cannot be decrypted.
    fn unseal(&mut self, bytes: Vec<u8>, options: &Options) -> Result<Vec<u8>> {
        let input = || Input::bytes(bytes.clone()).name(&self.name);
        let without_secret = Options {
            secret: Vec::new(),
            identity: None,
            readers: None,
            integrity_only: !options.checks_signer(),
            ..options.clone()
        };
        let proof = crate::verify(input(), &without_secret)?;
        let is_encrypted = proof
            .tables()
            .iter()
            .any(|table| table.security() == dtl::Security::Encrypted);
        let (mut plain, is_locked) = (Vec::new(), is_encrypted && !options.decrypts());
        if !is_locked {
            let options = if is_encrypted {
                options
            } else {
                &without_secret
            };
            let warnings = crate::open_sealed(input(), &mut plain, options)?;
            self.warnings.absorb(warnings);
        }
        (self.proof, self.is_locked) = (Some(proof), is_locked);
        Ok(plain)
    }

    fn is_untyped(&self) -> bool {
        self.export.as_ref().is_some_and(Export::is_untyped)
    }

    /// Reads an input of another format. Where it states no types, it takes those of `others`.
    fn read(&mut self, others: &[Table], keys: Keys<'_>, diff: &mut Diff) -> Result<()> {
        let Some(export) = self.export.take() else {
            return Ok(());
        };
        let mut options = Options {
            table: None,
            ..keys.options.without_demands()
        };
        // The configuration knows the table by the name that it has on the other side.
        let is_picked = |other: &&Table| {
            keys.options
                .table
                .as_ref()
                .is_none_or(|name| other.name() == name)
        };
        if let [only] = Vec::from_iter(others.iter().filter(is_picked))[..] {
            options.by = only
                .key
                .iter()
                .map(|&at| only.schema.columns()[at].name().to_owned())
                .collect();
            if options.by.is_empty() {
                options.by.clone_from(&keys.options.by);
            }
        }
        let mut types: Vec<Column> = Vec::new();
        if export.is_untyped() && !others.is_empty() {
            let schemas = export.schemas(&options)?;
            for schema in &schemas {
                let is_wanted = |other: &&Table| match &keys.options.table {
                    Some(name) if schemas.len() == 1 && others.len() > 1 => other.name() == name,
                    _ => other.name() == schema.name() || (schemas.len(), others.len()) == (1, 1),
                };
                let columns = others
                    .iter()
                    .filter(is_wanted)
                    .flat_map(|other| other.schema.columns());
                types.extend(
                    columns
                        .filter(|column| schema.position(column.name()).is_some())
                        .cloned(),
                );
            }
        }
        let warnings;
        (self.tables, warnings) = export.tables_as(
            &types,
            true,
            &options,
            Keys {
                options: &options,
                ..keys
            },
        )?;
        diff.warn(&self.name, warnings);
        Ok(())
    }
}

/// What has changed about who can read a file, and how it is protected.
fn seal_changes(old: Option<&Report>, new: Option<&Report>) -> Vec<SealChange> {
    let mut changes = Vec::new();
    let mut compare = |what: String, from: Option<String>, to: Option<String>| {
        if from != to {
            changes.push(SealChange { what, from, to });
        }
    };
    let sealed =
        |proof: Option<&Report>| Some(if proof.is_some() { "yes" } else { "no" }.to_owned());
    compare("sealed".into(), sealed(old), sealed(new));
    let recipients = [old, new].map(|proof| proof.map_or(&[][..], Report::recipients));
    let slots = [old, new].map(|proof| proof.map_or(&[][..], Report::secret_slots));
    for (what, lists) in [("recipient", recipients), ("key slot", slots)] {
        let [old, mut new] = lists.map(<[String]>::to_vec);
        for item in old {
            match new.iter().position(|other| *other == item) {
                Some(at) => drop(new.remove(at)),
                None => compare(what.into(), Some(item), None),
            }
        }
        new.into_iter()
            .for_each(|item| compare(what.into(), None, Some(item)));
    }
    let modes =
        |table: &dtl_security::TableReport| format!("{},{}", table.security(), table.web3());
    let old_modes: HashMap<_, _> = old
        .iter()
        .flat_map(|proof| proof.tables())
        .map(|table| (table.name(), modes(table)))
        .collect();
    for table in new.iter().flat_map(|proof| proof.tables()) {
        let what = format!("modes of {}", table.name());
        compare(
            what,
            old_modes.get(table.name()).cloned(),
            Some(modes(table)),
        );
    }
    let signer = |proof: Option<&Report>| Some(proof?.signer()?.to_string());
    compare("signer".into(), signer(old), signer(new));
    changes
}
