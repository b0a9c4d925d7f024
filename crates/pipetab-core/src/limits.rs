//! The sizes past which input is refused. File size and row count have no limit.

/// The longest line, in bytes, without its line ending: 16 MiB.
pub const LINE_BYTES: usize = 16 * 1024 * 1024;

/// The most columns in one table.
pub const COLUMNS: usize = 65_536;

/// The most columns in a DWD table, which has one for each value of a lookup table.
pub const DWD_COLUMNS: usize = 1_048_576;

/// The deepest nesting of JSON arrays and objects.
pub const JSON_DEPTH: usize = 128;

/// The most dot-separated segments in a DWD metadata key.
pub const KEY_SEGMENTS: usize = 64;

/// The most key slots in an encrypted DTL file.
pub const KEY_SLOTS: usize = 16;

/// The most memory, in KiB, that Argon2 may take to open a DTL file: 1 GiB.
pub const ARGON2_MEMORY_KIB: u32 = 1024 * 1024;

/// The most passes that Argon2 may take to open a DTL file.
pub const ARGON2_PASSES: u32 = 10;

/// The most cells in a DWD table in array form.
pub const EXPANDED_CELLS: u64 = 100_000_000;
