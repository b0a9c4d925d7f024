//! The exported functions. Their comments become those of `pipetab.h`.

// A foreign interface cannot do without it: symbols are exported by name, and C's pointers carry
// neither a length nor a lifetime.
#![expect(unsafe_code)]
// cbindgen passes over what is not `pub`.
#![expect(unreachable_pub)]

use std::ffi::{CStr, c_char};
use std::{ptr, slice};

use pipetab::plumbing::{Call, Language};
use pipetab::{Error, ErrorKind, Input, Result, Rule};

use crate::Outcome;

/// One input of `pipetab_call`: `length` bytes at `bytes`, which may be null if `length` is 0.
#[repr(C)]
pub struct PipetabInput {
    /// Its first byte.
    bytes: *const u8,
    /// How many there are.
    length: usize,
}

/// What a call gives. It belongs to the caller, who reads it, changes nothing in it, and gives it
/// to `pipetab_free` once.
///
/// Every function that gives one takes `length` bytes at `input`, which may be null if `length` is
/// 0, and `options`, which is a JSON object in UTF-8 that ends in a NUL, or null for none. It keeps
/// neither, never gives null, and may be called from any thread.
#[repr(C)]
pub struct PipetabResult {
    /// 0 on success, 1 if the input is at fault, and 2 if the call could not run.
    status: i32,
    /// The result, which is empty after an error. A NUL follows it.
    output: *const u8,
    /// The length of `output`, without that NUL.
    output_length: usize,
    /// A JSON object with `error` and `diagnostics`, in UTF-8. A NUL follows it.
    report: *const c_char,
    /// The length of `report`, without that NUL.
    report_length: usize,
}

/// What a pointer to a `PipetabResult` really points to.
#[repr(C)]
struct Owned {
    result: PipetabResult,
    rule: Option<Rule>,
}

/// Runs any operation by its name, on the `count` inputs at `inputs`. `rule` is null, or the result
/// of an earlier `load_rule`, which then stands for the first input of an operation on a rule. That
/// result keeps the rule ready to run until it is freed, and threads may share it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pipetab_call(
    name: *const c_char,
    inputs: *const PipetabInput,
    count: usize,
    options: *const c_char,
    rule: *const PipetabResult,
) -> *mut PipetabResult {
    // SAFETY: the caller keeps to what the comments say of these pointers, and every
    // `PipetabResult` that it can have is the first field of an `Owned`.
    unsafe {
        let inputs = items(inputs, count, "inputs").and_then(|inputs| {
            let copies = inputs.iter().map(|input| copy(input.bytes, input.length));
            copies.collect()
        });
        let rule = rule
            .cast::<Owned>()
            .as_ref()
            .map(|owned| owned.rule.clone());
        answer(object(name, "name"), inputs, options, rule)
    }
}

/// The version of the library, such as "0.1.0". It is not to be freed.
#[unsafe(no_mangle)]
pub extern "C" fn pipetab_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Checks DWD, DTL or TDAT. The output is `true`, or `false` with status 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pipetab_validate(
    input: *const u8,
    length: usize,
    options: *const c_char,
) -> *mut PipetabResult {
    // SAFETY: the caller keeps to what `PipetabResult` says of these pointers.
    unsafe { answer_one("validate", input, length, options) }
}

/// Reads the tables of any format, as the JSON of `pipetab convert --to json --with-schema`. The
/// tables of a rule are its grids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pipetab_read(
    input: *const u8,
    length: usize,
    options: *const c_char,
) -> *mut PipetabResult {
    // SAFETY: as in `pipetab_validate`.
    unsafe { answer_one("read", input, length, options) }
}

/// Writes the input in the format that the option `to` names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pipetab_convert(
    input: *const u8,
    length: usize,
    options: *const c_char,
) -> *mut PipetabResult {
    // SAFETY: as in `pipetab_validate`.
    unsafe { answer_one("convert", input, length, options) }
}

/// Runs the rule in `input` on `facts`, which is a JSON object that ends in a NUL, or null for no
/// facts. The output is the JSON of `pipetab dwd eval`. An array of objects gives an array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pipetab_evaluate(
    input: *const u8,
    length: usize,
    facts: *const c_char,
    options: *const c_char,
) -> *mut PipetabResult {
    // SAFETY: as in `pipetab_validate`, and `facts` is a string like `options`.
    unsafe {
        let facts = object(facts, "facts").map(Input::bytes);
        let inputs = [copy(input, length), facts].into_iter().collect();
        answer(Ok("evaluate".to_owned()), inputs, options, None)
    }
}

/// Checks the proofs of a sealed file. The output is JSON that says what it proves.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pipetab_verify(
    input: *const u8,
    length: usize,
    options: *const c_char,
) -> *mut PipetabResult {
    // SAFETY: as in `pipetab_validate`.
    unsafe { answer_one("verify", input, length, options) }
}

/// Checks the seal, the times and the claims of a token. The output is its tables, as JSON.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pipetab_verify_token(
    input: *const u8,
    length: usize,
    options: *const c_char,
) -> *mut PipetabResult {
    // SAFETY: as in `pipetab_validate`.
    unsafe { answer_one("verify_token", input, length, options) }
}

/// Frees a result with its output and its report. Null is passed over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pipetab_free(result: *mut PipetabResult) {
    if result.is_null() {
        return;
    }
    // SAFETY: it came from `give`, unchanged, and this is the one time that it is freed.
    let Owned { result, .. } = *unsafe { Box::from_raw(result.cast()) };
    let (output, report) = (result.output, result.report.cast());
    for (start, length) in [
        (output, result.output_length),
        (report, result.report_length),
    ] {
        // SAFETY: `give` made each of a boxed slice of its length and a NUL.
        drop(unsafe { Box::from_raw(ptr::slice_from_raw_parts_mut(start.cast_mut(), length + 1)) });
    }
}

/// # Safety
///
/// `start` is null, or `count` items can be read there for as long as the slice is used.
unsafe fn items<'a, T>(start: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if start.is_null() => Err(usage(format!("`{name}` is null, but its length is not 0"))),
        _ if count > isize::MAX as usize / size_of::<T>() => {
            Err(usage(format!("the length of `{name}` is impossibly large")))
        }
        // SAFETY: it is not null, no slice is too long for this length, and the caller vouches for it.
        _ => Ok(unsafe { slice::from_raw_parts(start, count) }),
    }
}

/// # Safety
///
/// As for `items`.
unsafe fn copy(input: *const u8, length: usize) -> Result<Input> {
    // SAFETY: the caller vouches for it.
    unsafe { items(input, length, "input") }.map(Input::bytes)
}

/// The JSON at `text`, or an empty object for null.
///
/// # Safety
///
/// `text` is null or can be read up to a NUL.
unsafe fn object(text: *const c_char, name: &str) -> Result<String> {
    if text.is_null() {
        return Ok("{}".to_owned());
    }
    // SAFETY: it is not null, and the caller vouches for the rest.
    let text = unsafe { CStr::from_ptr(text) }.to_str();
    text.map(str::to_owned)
        .map_err(|_| usage(format!("`{name}` is not UTF-8")))
}

fn usage(problem: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, problem)
}

/// # Safety
///
/// As for `items` and `object`.
unsafe fn answer_one(
    name: &str,
    input: *const u8,
    length: usize,
    options: *const c_char,
) -> *mut PipetabResult {
    // SAFETY: the caller vouches for them.
    unsafe {
        answer(
            Ok(name.to_owned()),
            copy(input, length).map(|input| vec![input]),
            options,
            None,
        )
    }
}

/// `rule` is `Some(None)` for a result that holds no rule.
///
/// # Safety
///
/// As for `object`.
unsafe fn answer(
    name: Result<String>,
    inputs: Result<Vec<Input>>,
    options: *const c_char,
    rule: Option<Option<Rule>>,
) -> *mut PipetabResult {
    // SAFETY: the caller vouches for it.
    let options = unsafe { object(options, "options") };
    give(crate::run(move || {
        let mut call = Call::new(&name?, inputs?, &options?, Language::Json)?;
        if let Some(rule) = rule {
            call.rule = Some(rule.ok_or_else(|| usage("`rule` is not a loaded rule"))?);
        }
        Ok(call)
    }))
}

/// Hands `outcome` over to the caller.
fn give(outcome: Outcome) -> *mut PipetabResult {
    let leak = |mut bytes: Vec<u8>| {
        bytes.reserve_exact(1);
        bytes.push(0);
        Box::into_raw(bytes.into_boxed_slice())
            .cast::<u8>()
            .cast_const()
    };
    let result = PipetabResult {
        status: outcome.status,
        output_length: outcome.output.len(),
        output: leak(outcome.output),
        report_length: outcome.report.len(),
        report: leak(outcome.report.into()).cast(),
    };
    let rule = outcome.rule;
    Box::into_raw(Box::new(Owned { result, rule })).cast()
}
