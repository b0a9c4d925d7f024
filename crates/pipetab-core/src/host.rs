//! What the build for JavaScript leaves to its host, to keep the download small.
//!
//! The JavaScript host supplies time zones, code pages, gzip and the unlocking of private keys. Its
//! zones also stay up to date, where a table in the module would not. The package keeps the
//! explanations of codes in a script, which a bundler can drop. The Rust code for each of these is
//! guarded by [`IS_HOSTED`], so the linker leaves it out of that build.

use std::sync::OnceLock;

/// Whether this is the build for JavaScript. Its host passes in only UTF-8.
pub const IS_HOSTED: bool = cfg!(all(feature = "hosted", target_family = "wasm"));

/// By how many seconds a named zone is ahead of UTC, at a time in seconds since 1970. `None` if
/// there is no such zone.
type ZoneOffset = fn(name: &str, time: i64) -> Option<i32>;

static ZONE_OFFSET: OnceLock<ZoneOffset> = OnceLock::new();

/// Registers the host's function for time zones. Only the first call has any effect.
pub fn set_zones(offset: ZoneOffset) {
    ZONE_OFFSET.get_or_init(|| offset);
}

/// Calls the function that `set_zones` registered. Returns `None` if there is none.
pub fn zone_offset(name: &str, time: i64) -> Option<i32> {
    ZONE_OFFSET.get()?(name, time)
}
