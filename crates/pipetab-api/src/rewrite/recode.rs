//! The mistakes that are made by a whole file, and so have no edit: encoding and line endings.

use std::io::{self, Read};

use pipetab_convert::plumbing::{DecodeCodes, DecodedInput};
use pipetab_core::plumbing::Spool;
use pipetab_core::{Code, Diagnostics};

/// `bytes` without the mistake that `code` names, if that is of this kind and has one reading.
pub(super) fn recode(code: Code, bytes: &[u8]) -> io::Result<Option<Vec<u8>>> {
    match code.as_str().split_once('/') {
        Some((_, "invalid-encoding")) => to_utf8(code, bytes),
        Some((_, "invalid-line-ending")) => Ok(Some(with_line_feeds(bytes))),
        _ => Ok(None),
    }
}

fn to_utf8(code: Code, bytes: &[u8]) -> io::Result<Option<Vec<u8>>> {
    // The format's own reader has said what is wrong, so the decoder's remarks go unheard.
    let codes = DecodeCodes {
        wide: code,
        assumed: code,
        invalid: code,
    };
    let Some(text) = DecodedInput::open(
        Spool::in_memory(bytes.to_vec()).into(),
        None,
        codes,
        &mut Diagnostics::new(),
    )?
    else {
        return Ok(None);
    };
    let mut decoded = Vec::with_capacity(bytes.len());
    text.reader()?.read_to_end(&mut decoded)?;
    Ok((decoded != bytes).then_some(decoded))
}

fn with_line_feeds(bytes: &[u8]) -> Vec<u8> {
    let mut mended = bytes.to_vec();
    for at in memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n')) {
        mended[at] = b'\n';
    }
    mended
}
