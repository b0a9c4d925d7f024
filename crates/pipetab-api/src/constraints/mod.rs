//! Checking a file against the constraints of `pipetab.toml`.
//!
//! A [`Contract`] is all that concerns one file. It first reads the keys that the file refers to
//! (`target`). Then the file is checked in the same pass that reads it: each batch on any thread
//! (`plan`), and what depends on earlier rows in order (`tally`). Last come the files that refer to
//! this one, of which only those references are checked.

mod block;
mod change;
pub(crate) mod codes;
mod keys;
mod plan;
mod suggest;
mod tally;
mod target;
mod text;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use dtl::plumbing::Companion;
use pipetab_core::plumbing::{lock, option};
use pipetab_core::{Diagnostic, Diagnostics, Schema, message};

pub(crate) use block::{Block, Constraint, Demand, Pattern, Reference};
use plan::Applied;
pub use suggest::suggest_constraints;
use target::Target;
pub(crate) use text::Text;

use crate::config::Config;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::input::is_placeholder;
use crate::options::Options;

type SharedTarget = Arc<Result<Target>>;

/// What the checks of several files share.
#[derive(Default)]
pub(crate) struct Run {
    /// The identities of the files that are checked in their own right.
    files: HashSet<PathBuf>,
    /// The blocks that cover one of them, by their index.
    matched: HashSet<usize>,
    /// Each reference to a named file: the indexes of its block and constraint, by the identity of
    /// that file.
    references: HashMap<PathBuf, Vec<(usize, usize)>>,
    /// The names of the files that a block covers, by its index.
    covered: Mutex<HashMap<usize, Arc<BTreeSet<PathBuf>>>>,
    targets: Mutex<HashMap<Reference, Arc<OnceLock<SharedTarget>>>>,
}

impl Run {
    pub(crate) fn new<'a>(config: &Config, paths: impl IntoIterator<Item = &'a Path>) -> Self {
        let (mut run, files) = (Self::default(), &config.files);
        for path in paths.into_iter().filter(|_| config.has_constraints()) {
            if Format::of_path(path) == Some(Format::Dwd) {
                continue;
            }
            let names = files.names(path);
            let blocks = config.blocks.iter().enumerate();
            let matched = blocks.filter(|(_, block)| files.matches(block, &names));
            run.matched.extend(matched.map(|(index, _)| index));
            run.files.insert(files.identity(path));
        }
        for (index, block) in config.blocks.iter().enumerate() {
            for (at, constraint) in block.constraints.iter().enumerate() {
                if let Some(Reference {
                    file: Some(name), ..
                }) = constraint.reference()
                {
                    let file = files.identity(&files.path(name));
                    run.references.entry(file).or_default().push((index, at));
                }
            }
        }
        run
    }

    /// Fails if a block matches no file.
    pub(crate) fn check_globs(&self, config: &Config) -> Result<()> {
        for (index, block) in config.blocks.iter().enumerate() {
            if !self.matched.contains(&index) && config.files.find(block, 1).is_empty() {
                let help = "correct `files`, whose globs start at the folder of the configuration";
                return Err(Error::usage(block.unmatched.clone(), help));
            }
        }
        Ok(())
    }

    fn covered(&self, config: &Config, block: usize) -> Arc<BTreeSet<PathBuf>> {
        let find = || Arc::new(config.files.find(&config.blocks[block], usize::MAX));
        Arc::clone(lock(&self.covered).entry(block).or_insert_with(find))
    }
}

/// The constraints that concern one file.
pub(crate) struct Contract<'a> {
    config: &'a Config,
    options: &'a Options,
    run: Arc<Run>,
    identity: PathBuf,
    blocks: Vec<&'a Block>,
    /// The references to it, by the name of each file that has them and is not in the run.
    referring: BTreeMap<PathBuf, Vec<(&'a Block, &'a Constraint)>>,
}

/// The constraints that a file breaks.
pub(crate) struct Findings {
    pub(crate) own: Diagnostics,
    /// Those in the files that refer to it.
    pub(crate) referring: Vec<(PathBuf, Diagnostics)>,
}

impl<'a> Contract<'a> {
    /// Like [`of`](Self::of), but nothing may pass because of a slip in a name or a glob. The caller
    /// that made a run has seen to that already.
    pub(crate) fn for_validating(path: &Path, options: &'a Options) -> Result<Option<Self>> {
        if let Some(config) = &options.config
            && config.has_constraints()
            && config.run.is_none()
        {
            require_name(path)?;
            Run::new(config, [path]).check_globs(config)?;
        }
        Ok(Self::of(path, options))
    }

    /// The contract of the file at `path`, or `None` if no constraint concerns it.
    pub(crate) fn of(path: &Path, options: &'a Options) -> Option<Self> {
        let config = options.config.as_ref()?;
        if !config.has_constraints() || is_placeholder(path) {
            return None;
        }
        let run = config.run.clone();
        let run = run.unwrap_or_else(|| Arc::new(Run::new(config, [path])));
        let (files, mut referring) = (&config.files, BTreeMap::<_, Vec<_>>::new());
        let identity = files.identity(path);
        for &(index, at) in run.references.get(&identity).into_iter().flatten() {
            let block = &config.blocks[index];
            for name in run.covered(config, index).iter() {
                let other = files.identity(&files.path(name));
                if other != identity && !run.files.contains(&other) {
                    let references = referring.entry(name.clone()).or_default();
                    references.push((block, &block.constraints[at]));
                }
            }
        }
        let blocks = config.blocks_of(path);
        let is_concerned = !blocks.is_empty() || !referring.is_empty();
        is_concerned.then_some(Self {
            config,
            options,
            run,
            identity,
            blocks,
            referring,
        })
    }

    /// Whether the file has to be read more than once.
    pub(crate) fn reads_twice(&self) -> bool {
        let constraints = self.blocks.iter().flat_map(|block| &block.constraints);
        let mut references = constraints.filter_map(Constraint::reference);
        self.options.decrypts()
            || !self.referring.is_empty()
            || references.any(|reference| self.other_file(reference).is_none())
    }

    /// Checks `text` as the content of the file. Its other mistakes go to `found`.
    pub(crate) fn check(&self, mut text: Text, found: &mut Diagnostics) -> Result<Findings> {
        let mut own_targets = OwnTargets::new();
        let mut constraints = Vec::new();
        for block in &self.blocks {
            for constraint in &block.constraints {
                let target = self.target(constraint, &mut text, &mut own_targets, found);
                constraints.push(Applied {
                    table: block.table.as_deref(),
                    constraint,
                    target,
                });
            }
        }
        let own = tally::check(&mut text, &constraints, self.options, found)?;
        let mut referring = Vec::new();
        for (name, references) in self.referring.iter().filter(|_| !found.has_errors()) {
            let mut constraints = Vec::new();
            for &(block, constraint) in references {
                let target = self.target(constraint, &mut text, &mut own_targets, found);
                constraints.push(Applied {
                    table: block.table.as_deref(),
                    constraint,
                    target,
                });
            }
            let broken = self.check_referring(name, &constraints, found.fork());
            if !broken.is_empty() {
                referring.push((self.config.files.path(name), broken));
            }
        }
        Ok(Findings { own, referring })
    }

    /// Checks the `references` of the file `name`, and reports none of its other mistakes.
    fn check_referring(
        &self,
        name: &Path,
        references: &[Applied<'_>],
        mut found: Diagnostics,
    ) -> Diagnostics {
        let constraint = references[0].constraint;
        let checked = (self.open(name))
            .and_then(|mut text| tally::check(&mut text, references, self.options, &mut found));
        let mut broken = checked.unwrap_or_else(|error| {
            let mut broken = found.fork();
            broken.push(plan::unreadable(constraint, &error));
            broken
        });
        if found.has_errors() {
            let problem = "not every reference was checked, since this file has errors".to_owned();
            let help = "validate this file, and correct it first";
            broken.push(constraint.broken(codes::UNCHECKED_REFERENCE, problem, help));
        }
        broken
    }

    /// Reads what `constraint` refers to, if it is a reference. `text` is this file.
    fn target(
        &self,
        constraint: &'a Constraint,
        text: &mut Text,
        own: &mut OwnTargets<'a>,
        found: &Diagnostics,
    ) -> Option<SharedTarget> {
        let reference = constraint.reference()?;
        let read = |text: &mut Text| Target::read(text, reference, self.options, found.fork());
        let Some(name) = self.other_file(reference) else {
            let target = own.entry(reference).or_insert_with(|| Arc::new(read(text)));
            // The errors of this file are reported anyway.
            let is_sound = !(**target).as_ref().is_ok_and(Target::has_errors);
            return is_sound.then(|| Arc::clone(target));
        };
        let slot = Arc::clone(
            lock(&self.run.targets)
                .entry(reference.clone())
                .or_default(),
        );
        let target =
            slot.get_or_init(|| Arc::new(self.open(name).and_then(|mut text| read(&mut text))));
        Some(Arc::clone(target))
    }

    /// The name of the file that `reference` points into, unless that is this one.
    fn other_file<'r>(&self, reference: &'r Reference) -> Option<&'r Path> {
        let (files, name) = (&self.config.files, reference.file.as_deref()?);
        (files.identity(&files.path(name)) != self.identity).then_some(name)
    }

    fn open(&self, name: &Path) -> Result<Text> {
        Text::open(self.config.files.open(name)?, &Options::default())
    }
}

/// The keys of the file itself, which may differ from those on the disk.
type OwnTargets<'a> = HashMap<&'a Reference, SharedTarget>;

/// Fails for an input that has no name, since no constraint would cover it.
fn require_name(path: &Path) -> Result<()> {
    if is_placeholder(path) {
        return Err(Error::usage(
            "the input has no name, so no constraint can cover it",
            message![
                "read it from its path, or give that path as ",
                option("name")
            ],
        ));
    }
    Ok(())
}

/// Adds the diagnostics of the files that refer to a file to its own. Their places move into their
/// messages.
pub(crate) fn add_referring(own: &mut Diagnostics, referring: &[(PathBuf, Diagnostics)]) {
    for (file, broken) in referring {
        own.absorb(broken.clone().map(|diagnostic| {
            let place = diagnostic.location().map(|at| format!(":{at}"));
            let (file, place) = (file.display(), place.unwrap_or_default());
            Diagnostic::new(diagnostic.code(), format!("{file}{place}: {diagnostic}"))
                .with_help(diagnostic.help().unwrap_or_default())
                .at_most(diagnostic.severity())
        }));
    }
}

/// Whether `schema` is that of the table `name`. Without a name, any table of data is meant.
fn is_meant(name: Option<&str>, schema: &Schema) -> bool {
    match name {
        Some(name) => name == schema.name(),
        None => Companion::of(schema).is_none(),
    }
}
