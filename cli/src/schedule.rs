//! Sharing the cores among files: small ones go to a thread in groups, and a large one gets all.

use std::io;
use std::num::NonZeroUsize;

use pipetab::{Compression, Options, Result};

use crate::input::InputFile;
use crate::plumbing::ordered;

type Found = Result<InputFile>;

/// A file of more than this has enough blocks to keep several threads busy.
const LARGE_BYTES: usize = 1024 * 1024;
/// Enough work to be worth a turn at the locks.
const GROUP_BYTES: usize = 64 * 1024;
/// Opening a file costs about as much as checking this much of it.
const OPENING_BYTES: usize = 1024;
/// A guess at how much a compressed file grows. A wrong one costs only time.
const PACKING_RATIO: u64 = 8;

/// Passes each input through `check`, with `options` and the threads that it may use, and then to
/// `report`, a few at a time and in their order.
pub(crate) fn run<T: Send>(
    inputs: Vec<Found>,
    options: &Options,
    check: impl Fn(Found, &Options) -> T + Sync,
    mut report: impl FnMut(Vec<T>) -> io::Result<()> + Send,
) -> io::Result<()> {
    let threads = options.threads.unwrap_or(NonZeroUsize::MIN);
    let mut on_one_thread = options.clone();
    on_one_thread.threads = Some(NonZeroUsize::MIN);
    let weighed = inputs.into_iter().map(|input| (weight(&input), input));
    let mut weighed = weighed.peekable();
    loop {
        let next_group = || {
            let (mut group, mut bytes) = (Vec::new(), 0);
            while bytes < GROUP_BYTES
                && let Some((weight, input)) = weighed.next_if(|(it, _)| *it <= LARGE_BYTES)
            {
                bytes += weight + OPENING_BYTES;
                group.push(input);
            }
            Ok((!group.is_empty()).then_some((group, bytes)))
        };
        let check_group = |group: Vec<Found>| {
            Vec::from_iter(group.into_iter().map(|it| check(it, &on_one_thread)))
        };
        ordered(threads, next_group, check_group, &mut report)?;
        match weighed.next() {
            Some((_, large)) => report(vec![check(large, options)])?,
            None => return Ok(()),
        }
    }
}

/// About how many bytes there are to check. A pipe may hold any number.
fn weight(input: &Found) -> usize {
    let path = match input {
        Ok(InputFile::Path(path)) => path,
        Ok(InputFile::Stdin) => return usize::MAX,
        Err(_) => return 0,
    };
    let bytes = match path.metadata() {
        Ok(it) if !it.is_file() => u64::MAX,
        Ok(it) if Compression::of_path(path).is_some() => it.len().saturating_mul(PACKING_RATIO),
        Ok(it) => it.len(),
        Err(_) => 0,
    };
    usize::try_from(bytes).unwrap_or(usize::MAX)
}
