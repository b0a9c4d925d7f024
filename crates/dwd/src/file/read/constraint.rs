//! The metadata keys whose values have a prescribed form.

use std::ops::Range;

use fluent_uri::Uri;
use pipetab_core::plumbing::{Line, json, quote, uuid};
use pipetab_core::{Applicability, Diagnostic};
use semver::Version;

use super::frame::within;
use crate::codes;
use crate::file::metadata::{LINKS, RULE_ID, VERSION};

/// What is wrong with the value of `key`.
pub(crate) fn check(key: &str, line: &Line<'_>, value: Range<usize>) -> Option<Diagnostic> {
    match key {
        RULE_ID | "properties.id" => check_uuid(key, line, value),
        VERSION => check_version(line, value),
        "version_standard_url" | "metadata.rule.url" => check_url(key, line, value),
        LINKS => check_links(line, value),
        _ => None,
    }
}

fn is_not(what: &str, key: &str, text: &str) -> String {
    match text {
        "" => format!("`{key}` must be {what}, but is empty"),
        _ => format!("`{key}` must be {what}, but is {}", quote(text)),
    }
}

fn check_uuid(key: &str, line: &Line<'_>, value: Range<usize>) -> Option<Diagnostic> {
    let text = &line[value.clone()];
    if uuid::parse(text).is_some() {
        return None;
    }
    let message = is_not("a hyphenated UUID", key, text);
    let invalid = line.diagnostic(codes::INVALID_UUID, value, message);
    Some(match uuid::respell(text.trim()) {
        Some(hyphenated) => invalid.with_respelling(hyphenated),
        None => invalid.with_help("a UUID is hexadecimal digits in groups of 8-4-4-4-12"),
    })
}

fn check_version(line: &Line<'_>, value: Range<usize>) -> Option<Diagnostic> {
    let text = &line[value.clone()];
    let error = Version::parse(text).err()?;
    let message = is_not("a semantic version", VERSION, text);
    let invalid = line.diagnostic(codes::INVALID_VERSION, value, message);
    let bare = text.trim().trim_start_matches(['v', 'V']);
    let mut completed = ["", ".0", ".0.0"]
        .iter()
        .map(|zeros| bare.to_owned() + zeros);
    Some(match completed.find(|text| Version::parse(text).is_ok()) {
        Some(version) => invalid.with_respelling(version),
        None => invalid
            .with_label(error.to_string())
            .with_help("write `MAJOR.MINOR.PATCH`, such as `1.0.0`"),
    })
}

/// A URI by RFC 3986. The schemes of the web also need a host.
fn is_url(text: &str) -> bool {
    Uri::parse(text).is_ok_and(|uri| {
        let scheme = uri.scheme().as_str().to_ascii_lowercase();
        let has_host = uri.authority().is_some_and(|part| !part.host().is_empty());
        has_host || !matches!(scheme.as_str(), "http" | "https")
    })
}

/// `text` with escapes for the characters that no part of a URL may hold.
fn percent_encode(text: &str) -> String {
    let mut encoded = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_graphic() && !br#""<>\^`{|}"#.contains(&byte) {
            encoded.push(byte.into());
        } else {
            encoded += &format!("%{byte:02X}");
        }
    }
    encoded
}

fn check_url(key: &str, line: &Line<'_>, value: Range<usize>) -> Option<Diagnostic> {
    let text = &line[value.clone()];
    if is_url(text) {
        return None;
    }
    let invalid = line.diagnostic(codes::INVALID_URL, value, is_not("a URL", key, text));
    let text = text.trim();
    if is_url(text) {
        return Some(invalid.with_respelling(text));
    }
    let host = text.split('/').next().unwrap_or_default();
    let lacks_scheme = host.contains('.') && !host.contains([':', ' ']);
    let guess = if lacks_scheme { "https://" } else { "" }.to_owned() + &percent_encode(text);
    if !is_url(&guess) {
        return Some(invalid.with_help("write it in full, such as `https://example.org/rule`"));
    }
    let invalid = invalid.with_help(format!("did you mean {}?", quote(&guess)));
    Some(invalid.with_replacement(Applicability::Unsafe, guess))
}

fn check_links(line: &Line<'_>, value: Range<usize>) -> Option<Diagnostic> {
    let text = &line[value.clone()];
    let invalid = |at| {
        let message = is_not("a JSON array", LINKS, text);
        line.diagnostic(codes::INVALID_LINKS, at, message)
    };
    match json::check(text) {
        _ if text.is_empty() => None,
        Ok(()) if text.trim_start().starts_with('[') => None,
        Ok(()) => {
            let guess = match text.trim() {
                "null" | "{}" => "[]".to_owned(),
                link => format!("[{link}]"),
            };
            let help = "put the links in square brackets, or write `[]` for none";
            let invalid = invalid(value).with_help(help);
            Some(invalid.with_replacement(Applicability::Unsafe, guess))
        }
        Err(_) if text.trim().is_empty() => Some(invalid(value).with_respelling("[]")),
        Err(error) if error.too_deep => Some(too_deep(line, &value, error)),
        Err(error) => Some(
            invalid(within(&value, error.at))
                .with_label(error.reason)
                .with_help(r#"write an array such as `["postage"]`, or `[]` for none"#),
        ),
    }
}

pub(super) fn too_deep(
    line: &Line<'_>,
    field: &Range<usize>,
    error: json::JsonError,
) -> Diagnostic {
    let message = format!("this JSON cannot be read: {}", error.reason);
    line.diagnostic(codes::JSON_TOO_DEEP, within(field, error.at), message)
        .with_help("flatten it")
}
