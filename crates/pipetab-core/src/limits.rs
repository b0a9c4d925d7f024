//! The sizes past which input is refused. File size and row count have no limit.

/// The longest line, in bytes, without its line ending: 16 MiB.
pub const LINE_BYTES: usize = 16 * 1024 * 1024;

/// The most columns in one table.
pub const COLUMNS: usize = 65_536;

/// The deepest nesting of JSON arrays and objects.
pub const JSON_DEPTH: usize = 128;

/// The most dot-separated segments in a DWD metadata key.
pub const KEY_SEGMENTS: usize = 64;

/// The most cells in a DWD table in array form.
pub const EXPANDED_CELLS: u64 = 100_000_000;
