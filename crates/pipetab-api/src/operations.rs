//! The one entry point of the packages: an operation's name, its inputs, and options as JSON.
//!
//! An operation writes a file or a JSON result to its output, and returns anything else in a
//! [`Reply`]. To add one, write a function here and list it in `OPERATIONS`.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::vec;

use pipetab_core::plumbing::json;
use pipetab_core::{Diagnostics, Location};
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::convert::convert_tables;
use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
use crate::input::Input;
use crate::options::{Given, Language, Options};
use crate::rewrite::Rewrite;
use crate::rules::Rule;

type Out<'a> = &'a mut (dyn Write + Send);
type Operation = fn(&mut Call, Out<'_>) -> Result<Reply>;

/// What the option `key` means to an operation.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    Verifies,
    Signs,
}

/// C programs use these names, so they are as permanent as a function's.
const OPERATIONS: &[(&str, Key, Operation)] = &[
    ("validate", Key::Verifies, validate),
    ("read", Key::Verifies, read),
    ("convert", Key::Verifies, convert),
    ("fix", Key::Verifies, fix),
    ("format", Key::Verifies, format),
    ("seal", Key::Signs, seal),
    ("rekey", Key::Signs, rekey),
    ("append", Key::Signs, append),
    ("edit", Key::Signs, edit),
    ("diff", Key::Verifies, diff),
    ("update", Key::Signs, update),
    ("merge", Key::Signs, merge),
    ("verify", Key::Verifies, verify),
    ("issue_token", Key::Signs, issue_token),
    ("verify_token", Key::Verifies, verify_token),
    ("load_rule", Key::Verifies, load_rule),
    ("rule_text", Key::Verifies, rule_text),
    ("evaluate", Key::Verifies, evaluate),
    ("analyze", Key::Verifies, analyze),
    ("test", Key::Verifies, test),
    ("lookup", Key::Verifies, lookup),
];

/// An operation that is ready to run.
#[derive(Debug)]
pub struct Call {
    name: &'static str,
    operation: Operation,
    inputs: vec::IntoIter<Input>,
    given: Given,
    /// The rule that an earlier `load_rule` returned. Without it, an operation on a rule reads the
    /// rule from its first input.
    pub rule: Option<Rule>,
    /// The warnings about the file that the output replaces.
    losses: Diagnostics,
    /// The name of the output, whose extension can stand in for the option `to`.
    pub output_name: Option<PathBuf>,
}

impl Call {
    /// Prepares the operation `name`. `options` is a JSON object.
    pub fn new(name: &str, inputs: Vec<Input>, options: &str, language: Language) -> Result<Self> {
        let Some(&(name, key, operation)) = OPERATIONS.iter().find(|entry| entry.0 == name) else {
            return Err(usage(format!("there is no operation `{name}`")));
        };
        Ok(Self {
            name,
            operation,
            losses: Diagnostics::new(),
            inputs: inputs.into_iter(),
            given: language.read_options(options, key == Key::Signs)?,
            rule: None,
            output_name: None,
        })
    }

    /// Its options.
    pub fn options(&self) -> &Options {
        &self.given.options
    }

    /// Locks the file at `path`, and starts its replacement by this call's output.
    #[cfg(not(target_family = "wasm"))]
    pub fn open_output(&mut self, path: &Path) -> Result<crate::output::Output> {
        use crate::output::{Output, PUBLIC, Target};

        let (target, options) = (Target::lock(path, || ()), &self.given.options);
        let input = self.inputs.as_slice().first().and_then(Input::file);
        match self.name {
            "convert" => {
                self.losses = target.check_conversion(input, options)?;
                return Output::plain(&target, options);
            }
            "seal" => self.losses = target.check_sealing(input, options)?,
            "edit" => target.forbid_replaced()?,
            "update" if options.dry_run => return Err(usage("a dry run writes no file")),
            _ => {}
        }
        Output::file(&target, PUBLIC, options)
    }

    /// Runs it. If it fails, whatever it wrote to `out` has to be discarded.
    pub fn run(mut self, out: &mut (dyn Write + Send)) -> Result<Reply> {
        let mut reply = (self.operation)(&mut self, out)?;
        if self.inputs.next().is_some() {
            return Err(usage("the operation takes fewer inputs"));
        }
        reply = reply.with(self.output_name.unwrap_or_default(), self.losses);
        Ok(reply.with("<options>", self.given.warnings))
    }

    /// Takes the next input, and returns it with its name.
    fn input(&mut self) -> Result<(Input, PathBuf)> {
        let Some(mut input) = self.inputs.next() else {
            return Err(usage("the operation takes more inputs"));
        };
        if let Some(name) = self.given.name.take() {
            input = input.name(name);
        }
        let name = input.name.clone();
        Ok((input, name))
    }

    /// Like `input`, for one of several files. If it has no name, messages call it `role`.
    fn input_as(&mut self, role: &str) -> Result<(Input, PathBuf)> {
        let (input, name) = self.input()?;
        if name == Path::new("<input>") {
            return Ok((input.name(role), role.into()));
        }
        Ok((input, name))
    }

    /// Takes the next input, which is JSON.
    fn json(&mut self) -> Result<String> {
        let ((input, name), mut text) = (self.input()?, String::new());
        let read = input.open()?.read_to_string(&mut text);
        read.map_err(|error| Error::read(name, error))?;
        Ok(text)
    }

    /// The warnings about a rule's text are dropped here, since `load_rule` reports them.
    fn take_rule(&mut self) -> Result<Rule> {
        match self.rule.take() {
            Some(rule) => Ok(rule),
            None => Ok(crate::read_rule(self.input()?.0, self.options())?.0),
        }
    }
}

/// What an operation returns besides its output.
#[derive(Debug, Default)]
pub struct Reply {
    /// Facts about the file that it wrote, such as which fixes were applied.
    pub details: Value,
    /// Whether the answer is no, as when a file is invalid. The command would exit with status 1.
    pub is_negative: bool,
    /// The rule that it loaded.
    pub rule: Option<Rule>,
    /// The diagnostics, under the name of each input.
    diagnostics: Vec<(PathBuf, Diagnostics)>,
}

impl Reply {
    /// A reply with these details.
    pub fn new(details: impl Serialize) -> Self {
        Self {
            details: json!(details),
            ..Self::default()
        }
    }

    /// Adds the diagnostics of the input `name`.
    #[must_use]
    pub fn with(mut self, name: impl Into<PathBuf>, found: Diagnostics) -> Self {
        self.diagnostics.push((name.into(), found));
        self
    }
}

/// Writes the outcome of a call as a JSON object with `error`, `details` and `diagnostics`.
pub fn report(outcome: Result<Reply>, language: Language) -> String {
    let (reply, error) = match outcome {
        Ok(reply) => (reply, Value::Null),
        Err(mut error) => {
            error.respell_options(|hint| language.hint(hint));
            let (kind, message, help) = (error.kind(), error.to_string(), error.help());
            let input = error.input_name().map(Path::to_string_lossy);
            let object = json!({"kind": kind, "message": message, "help": help, "input": input});
            let name = input.unwrap_or_default().into_owned();
            (Reply::new(()).with(name, error.into_diagnostics()), object)
        }
    };
    let mut diagnostics = Vec::new();
    for (name, mut found) in reply.diagnostics {
        found.respell_options(|hint| language.hint(hint));
        for diagnostic in &found {
            let mut object = json!(diagnostic);
            let span = diagnostic.location().and_then(Location::span);
            object["path"] = json!(name.to_string_lossy());
            object["start"] = json!(span.as_ref().map(|span| span.start));
            object["end"] = json!(span.map(|span| span.end));
            diagnostics.push(object);
        }
    }
    json!({"error": error, "details": reply.details, "diagnostics": diagnostics}).to_string()
}

/// Returns `to`, or else the format that the name of the output implies.
pub fn output_format(to: Option<Format>, output: Option<&Path>) -> Result<Format> {
    match (to, output) {
        (Some(format), _) => Ok(format),
        (None, None) => Err(usage("`to` names no format")),
        (None, Some(name)) => Format::of_path(name).ok_or_else(|| {
            let problem = format!("cannot tell which format to write to {}", name.display());
            Error::usage(problem, r#"name one, such as "dtl""#)
        }),
    }
}

fn usage(problem: impl ToString) -> Error {
    Error::new(ErrorKind::Usage, problem.to_string())
}

/// Writes `result` as JSON.
fn answer(out: Out<'_>, result: &impl Serialize) -> Result<Reply> {
    serde_json::to_writer(out, result).map_err(|error| Error::output(error.into()))?;
    Ok(Reply::default())
}

fn write(out: Out<'_>, text: &str) -> Result<Reply> {
    out.write_all(text.as_bytes()).map_err(Error::output)?;
    Ok(Reply::default())
}

fn validate(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (input, name) = call.input()?;
    let checked = crate::validate(input, call.options())?;
    let mut reply = answer(out, &checked.passed())?;
    reply.is_negative = !checked.passed();
    Ok(reply.with(name, checked.into_diagnostics()))
}

/// Writes the tables as JSON, with their schemas. The tables of a rule are its grids.
fn read(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (input, name) = call.input()?;
    call.given.options.with_schema = true;
    let warnings = convert_tables(input, Format::Json, out, call.options())?;
    Ok(Reply::new(()).with(name, warnings))
}

fn convert(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (input, name) = call.input()?;
    let to = output_format(call.given.to, call.output_name.as_deref())?;
    Ok(Reply::new(()).with(name, crate::convert(input, to, out, call.options())?))
}

fn fix(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (input, name) = call.input()?;
    rewritten(&crate::fix(input, call.options())?, name, out)
}

fn format(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (input, name) = call.input()?;
    rewritten(&crate::format(input, call.options())?, name, out)
}

fn rewritten(rewrite: &Rewrite, name: PathBuf, out: Out<'_>) -> Result<Reply> {
    rewrite.write_text(out)?;
    let (status, fixed, guesses) = (rewrite.status(), rewrite.fixed(), rewrite.guesses());
    let reply = Reply::new(json!({"status": status, "fixed": fixed, "guesses": guesses}));
    Ok(reply.with(name, rewrite.diagnostics().clone()))
}

fn seal(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (input, name) = call.input()?;
    let sealed = crate::seal(input, out, call.options())?;
    call.options().check_warnings(&name, sealed.warnings())?;
    Ok(Reply::new(&sealed).with(name, sealed.warnings().clone()))
}

fn rekey(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (input, name) = call.input()?;
    let sealed = crate::rekey(input, out, call.options())?;
    call.options().check_warnings(&name, sealed.warnings())?;
    Ok(Reply::new(&sealed).with(name, sealed.warnings().clone()))
}

fn append(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let ((file, file_name), (rows, rows_name)) = (call.input()?, call.input()?);
    let appended = crate::append(file, rows, out, call.options())?;
    call.options()
        .check_warnings(&rows_name, &appended.row_warnings)?;
    call.options()
        .check_warnings(&file_name, &appended.warnings)?;
    let reply = Reply::new(json!({"table": appended.table, "rows": appended.rows}));
    let reply = reply.with(file_name, appended.warnings);
    Ok(reply.with(rows_name, appended.row_warnings))
}

/// The inputs are the sealed file and its new text.
fn edit(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let ((file, file_name), (text, text_name)) = (call.input()?, call.input()?);
    let options = call.options();
    let editing = crate::edit(file, options)?.exact_counts(options.strict);
    options.check_warnings(&file_name, editing.warnings())?;
    let Some(sealed) = editing.save(text, &mut *out)? else {
        editing.write_sealed(out)?;
        return Ok(Reply::new(()).with(file_name, editing.warnings().clone()));
    };
    options.check_warnings(&text_name, sealed.warnings())?;
    let reply = Reply::new(&sealed).with(file_name, editing.warnings().clone());
    Ok(reply.with(text_name, sealed.warnings().clone()))
}

/// Writes the differences as JSON. The details have them as text and as Markdown.
fn diff(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let ((old, _), (new, _)) = (call.input_as("<old>")?, call.input_as("<new>")?);
    let diff = crate::diff(old, new, call.options())?;
    let mut reply = answer(out, &diff)?;
    reply.details = json!({"text": diff.to_string(), "markdown": diff.to_markdown()});
    reply.is_negative = !diff.is_empty();
    for (name, warnings) in diff.warnings() {
        reply = reply.with(name, warnings.clone());
    }
    Ok(reply)
}

/// With `dry_run`, it writes the differences as JSON in place of the file.
fn update(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let ((file, file_name), (rows, rows_name)) = (call.input()?, call.input_as("<rows>")?);
    let updated = crate::update(file, rows, &mut *out, call.options())?;
    call.options()
        .check_warnings(&rows_name, &updated.row_warnings)?;
    call.options()
        .check_warnings(&file_name, &updated.warnings)?;
    let mut reply = Reply::new(&updated);
    if let Some(diff) = &updated.diff {
        answer(out, diff)?;
        reply.details["text"] = diff.to_string().into();
        reply.details["markdown"] = diff.to_markdown().into();
    }
    Ok(reply
        .with(file_name, updated.warnings)
        .with(rows_name, updated.row_warnings))
}

/// The inputs are the base, ours and theirs.
fn merge(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    // The three are versions of one file, so `name` is that of all.
    call.given.options.path = call.given.options.path.take().or(call
        .given
        .name
        .take()
        .map(PathBuf::from));
    let (base, (ours, name)) = (call.input_as("<base>")?.0, call.input_as("<ours>")?);
    let theirs = call.input_as("<theirs>")?.0;
    let name = call.options().path.clone().unwrap_or(name);
    let merged = crate::merge(base, ours, theirs, out, call.options())?;
    if merged.is_clean() {
        call.options().check_warnings(&name, merged.diagnostics())?;
    }
    let mut reply = Reply::new(json!({"clean": merged.is_clean()}));
    reply.is_negative = !merged.is_clean();
    Ok(reply.with(name, merged.diagnostics().clone()))
}

fn verify(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (input, name) = call.input()?;
    let proof = crate::verify(input, call.options())?;
    Ok(answer(out, &proof)?.with(name, proof.warnings().clone()))
}

fn issue_token(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (claims, name) = call.input()?;
    let (token, warnings) = crate::issue_token(claims, call.options())?;
    if call.options().compact {
        return Ok(write(out, &token.to_compact())?.with(name, warnings));
    }
    Ok(write(out, token.as_str())?.with(name, warnings))
}

/// Writes the token's tables as JSON.
fn verify_token(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (token, name) = call.input()?;
    let claims = crate::verify_token(token, call.options())?;
    let options = Options {
        with_schema: call.options().with_schema,
        ..Options::default()
    };
    let tables = claims.document().tables().to_vec();
    Ok(Reply::new(()).with(name, crate::write(tables, Format::Json, out, &options)?))
}

/// Writes a rule's metadata, and the facts that it needs if it can be evaluated.
fn load_rule(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (input, name) = call.input()?;
    let (rule, warnings) = crate::read_rule(input, call.options())?;
    let mut metadata = Map::new();
    for entry in rule.document().metadata().iter() {
        metadata.insert(entry.key().to_owned(), entry.value().into());
    }
    let facts = rule.with_evaluator(call.options(), |rule| Ok(json!(rule.wanted_facts())));
    let facts = facts.unwrap_or(json!([]));
    let mut reply = answer(out, &json!({"metadata": metadata, "facts": facts}))?;
    reply.rule = Some(rule);
    Ok(reply.with(name, warnings))
}

fn rule_text(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    match call.take_rule()?.document().to_text() {
        Ok(text) => write(out, &text),
        Err(error) => Err(Error::new(ErrorKind::Refused, error.to_string())),
    }
}

/// One JSON object of facts gives one result, and an array of objects gives an array of results.
fn evaluate(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (rule, facts) = (call.take_rule()?, call.json()?);
    let facts = facts.trim();
    let is_array = facts.starts_with('[') && json::check(facts).is_ok();
    let cases = match is_array.then(|| json::elements(facts)).flatten() {
        Some(cases) => Vec::from_iter(cases),
        None => vec![facts],
    };
    let mut results = Vec::new();
    let warnings = rule.evaluate(cases, call.options(), |evaluation| {
        results.push(serde_json::to_string(evaluation).expect("its keys are all texts"));
    })?;
    let mut results = results.join(",");
    if is_array {
        results = format!("[{results}]");
    }
    Ok(write(out, &results)?.with(rule.name(), warnings))
}

fn analyze(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let rule = call.take_rule()?;
    let (reply, warnings) = rule.analyze(call.options(), |_, analysis| answer(out, analysis))?;
    Ok(reply?.with(rule.name(), warnings))
}

fn test(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let (rule, (cases, name)) = (call.take_rule()?, call.input()?);
    let (report, warnings) = rule.test(cases, call.options())?;
    Ok(answer(out, &report)?.with(name, warnings))
}

/// The input is a JSON array of `[dimension, key]` pairs.
fn lookup(call: &mut Call, out: Out<'_>) -> Result<Reply> {
    let rule = call.take_rule()?;
    let keys: Vec<(String, String)> = serde_json::from_str(&call.json()?).map_err(usage)?;
    let values = rule.lookup(keys.iter().map(|(dimension, key)| (&**dimension, &**key)))?;
    answer(out, &json!({"values": values}))
}
