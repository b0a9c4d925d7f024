//! A C interface to pipetab. [`ffi`] has its functions, and all of its `unsafe`.

mod ffi;

use std::thread::{self, JoinHandle};

use pipetab::plumbing::{Call, Language, Reply, report};
use pipetab::{Error, ErrorKind, Result, Rule};

/// That of a program's main thread, which the library's limits on nesting are made for. The
/// caller's own may be far smaller.
const STACK_BYTES: usize = 8 * 1024 * 1024;

/// What a call came to.
struct Outcome {
    status: i32,
    output: Vec<u8>,
    report: String,
    rule: Option<Rule>,
}

/// Runs a call where it can neither unwind into the caller nor overflow the caller's stack.
fn run(prepare: impl FnOnce() -> Result<Call> + Send + 'static) -> Outcome {
    let work = || {
        let mut output = Vec::new();
        let reply = prepare().and_then(|call| call.run(&mut output));
        outcome(reply, output)
    };
    let worker = thread::Builder::new().stack_size(STACK_BYTES);
    let problem = match worker.spawn(work).map(JoinHandle::join) {
        Ok(Ok(outcome)) => return outcome,
        Ok(Err(_)) => "pipetab panicked, which is a bug".to_owned(),
        Err(error) => format!("cannot start a thread: {error}"),
    };
    outcome(Err(Error::new(ErrorKind::Usage, problem)), Vec::new())
}

/// The status is the one that the command would exit with.
fn outcome(mut reply: Result<Reply>, output: Vec<u8>) -> Outcome {
    let status = match reply.as_ref().map_err(Error::kind) {
        Ok(reply) => i32::from(reply.is_negative),
        Err(ErrorKind::Invalid | ErrorKind::Unverified | ErrorKind::Refused) => 1,
        Err(_) => 2,
    };
    Outcome {
        status,
        output: if reply.is_ok() { output } else { Vec::new() },
        rule: reply.as_mut().ok().and_then(|reply| reply.rule.take()),
        report: report(reply, Language::Json),
    }
}
