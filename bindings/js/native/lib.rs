//! The WebAssembly module under the TypeScript package.
//!
//! Files and JSON come in and go out through a [`Receiver`]. So JavaScript never holds anything of
//! this module's memory, and has nothing to free.

mod rows;

use std::cell::RefCell;
use std::collections::BTreeMap;

use pipetab::plumbing::{Call, Language, Reply, report};
use pipetab::{Input, Result, Rule};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Gives a call its inputs, and takes its results. It must not throw, since that would leave this module's stack behind.
    #[derive(Debug)]
    pub type Receiver;

    /// The bytes of the input at this position, if there are that many.
    #[wasm_bindgen(method)]
    fn input(this: &Receiver, at: usize) -> Option<Vec<u8>>;

    /// The output, which is valid only during this call.
    #[wasm_bindgen(method)]
    fn output(this: &Receiver, bytes: &[u8]);

    /// The start of a table, as JSON.
    #[wasm_bindgen(method)]
    fn table(this: &Receiver, json: &str);

    /// The cells of its next `count` rows, as one JSON array.
    #[wasm_bindgen(method)]
    fn rows(this: &Receiver, count: usize, json: &str);
}

#[wasm_bindgen(raw_module = "../src/zones.js")]
extern "C" {
    /// See `pipetab_core::plumbing::zone_offset`.
    #[wasm_bindgen(js_name = zoneOffset)]
    fn zone_offset(name: &str, time: f64) -> Option<i32>;
}

/// How much text the kept rules may have in all.
const KEPT_BYTES: usize = 16 * 1024 * 1024;

thread_local! {
    /// The rules that were loaded last, each with the size of its text, by the number that
    /// JavaScript gave it. JavaScript cannot say when it has done with a rule: its finalizers never
    /// run during a loop. So the oldest are dropped, and it loads one again if it still needs it.
    static RULES: RefCell<BTreeMap<u32, (Rule, usize)>> = RefCell::default();
}

/// Whether the rule with this number is still loaded.
#[wasm_bindgen(js_name = hasRule)]
pub fn has_rule(number: u32) -> bool {
    RULES.with_borrow(|rules| rules.contains_key(&number))
}

fn keep_rule(number: u32, rule: Rule, bytes: usize) {
    RULES.with_borrow_mut(|rules| {
        let mut total = bytes + rules.values().map(|kept| kept.1).sum::<usize>();
        while total > KEPT_BYTES
            && let Some((_, (_, freed))) = rules.pop_first()
        {
            total -= freed;
        }
        // Even the smallest rule takes some memory, and this also bounds their number.
        rules.insert(number, (rule, bytes.max(4096)));
    });
}

/// Runs the operation `name`, and gives its report as JSON. `rule` is the number of the rule that
/// it uses or loads.
#[wasm_bindgen]
pub fn call(name: &str, options: &str, rule: u32, receiver: &Receiver) -> String {
    pipetab_core::plumbing::set_zones(|name, time| zone_offset(name, time as f64));
    report(run(name, options, rule, receiver), Language::TypeScript)
}

fn run(name: &str, options: &str, rule: u32, receiver: &Receiver) -> Result<Reply> {
    let mut inputs = Vec::from_iter((0..).map_while(|at| receiver.input(at)));
    let bytes = inputs.first().map_or(0, Vec::len);
    let mut first = || inputs.pop().unwrap_or_default();
    match name {
        "parse" => return rows::parse(first(), options, rows::Numbers::Parsed, receiver),
        "parse_raw_numbers" => return rows::parse(first(), options, rows::Numbers::Raw, receiver),
        "find_code" => {
            let explanation = pipetab::explain(&String::from_utf8_lossy(&first()))?;
            return Ok(Reply::new(explanation.code.as_str()));
        }
        _ => {}
    }
    let inputs = inputs.into_iter().map(Input::bytes).collect();
    let (mut call, mut output) = (
        Call::new(name, inputs, options, Language::TypeScript)?,
        Vec::new(),
    );
    call.rule = RULES.with_borrow(|rules| Some(rules.get(&rule)?.0.clone()));
    let mut reply = call.run(&mut output)?;
    if let Some(loaded) = reply.rule.take() {
        keep_rule(rule, loaded, bytes);
    }
    receiver.output(&output);
    Ok(reply)
}
