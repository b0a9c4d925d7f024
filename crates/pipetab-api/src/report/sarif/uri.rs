//! Paths as URI references.

use std::env;
use std::fmt::Write as _;
use std::path::{Component, Path};

/// Relative to the current folder, but for an absolute path outside it, which is a `file:` URI.
pub(super) fn of(path: &Path) -> String {
    let here = path.is_absolute().then(env::current_dir);
    let inner = here.and_then(|here| path.strip_prefix(here.ok()?).ok());
    of_path(inner.unwrap_or(path))
}

fn of_path(path: &Path) -> String {
    let segments = path.components().filter_map(|part| match part {
        Component::CurDir | Component::RootDir => None,
        Component::Prefix(drive) => {
            Some(encode(drive.as_os_str().as_encoded_bytes()).replace("%3A", ":"))
        }
        _ => Some(encode(part.as_os_str().as_encoded_bytes())),
    });
    let scheme = if path.has_root() { "file:///" } else { "" };
    format!("{scheme}{}", Vec::from_iter(segments).join("/"))
}

/// Keeps only what RFC 3986 calls unreserved.
fn encode(segment: &[u8]) -> String {
    let mut encoded = String::with_capacity(segment.len());
    for &byte in segment {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            encoded.push(byte.into());
        } else {
            let _ = write!(encoded, "%{byte:02X}");
        }
    }
    encoded
}
