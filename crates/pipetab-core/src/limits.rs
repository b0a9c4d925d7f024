//! The sizes past which input is refused. The number of rows in a table has no limit.

/// The longest line, in bytes, without its line ending: 16 MiB.
pub const LINE_BYTES: usize = 16 * 1024 * 1024;

/// The most columns in one table.
pub const COLUMNS: usize = 65_536;

/// The most columns in a DWD table, which has one for each value of a lookup table.
pub const DWD_COLUMNS: usize = 1_048_576;

/// The most tables in a DTL or TDAT file.
pub const TABLES: usize = 2_000_000;

/// The most bytes that the names of those tables take together: 128 MiB.
pub const TABLE_NAME_BYTES: usize = 128 * 1024 * 1024;

/// The most rows of a table in which a constraint has to remember a key.
pub const KEYED_ROWS: u64 = 50_000_000;

/// The most bytes that the values of one such key take together: 1 GiB.
pub const KEY_BYTES: usize = 1024 * 1024 * 1024;

/// The longest DWD file, and the longest JSON or grid that a rule is made from, in bytes: 256 MiB.
pub const RULE_BYTES: u64 = 256 * 1024 * 1024;

/// The most lines in a DWD file.
pub const RULE_LINES: u64 = 2_000_000;

/// The most metadata keys in a DWD file.
pub const METADATA_KEYS: usize = 500_000;

/// The deepest nesting of JSON arrays and objects.
pub const JSON_DEPTH: usize = 128;

/// The most dot-separated segments in a DWD metadata key.
pub const KEY_SEGMENTS: usize = 64;

/// The most key slots in an encrypted DTL file.
pub const KEY_SLOTS: usize = 16;

/// The most recipients of an encrypted DTL file. Together they take one key slot.
pub const RECIPIENTS: usize = 256;

/// The most memory, in KiB, that Argon2 may take to open a DTL file: 1 GiB.
pub const ARGON2_MEMORY_KIB: u32 = 1024 * 1024;

/// The most passes that Argon2 may take to open a DTL file.
pub const ARGON2_PASSES: u32 = 10;

/// The most cells in a DWD table in array form.
pub const EXPANDED_CELLS: u64 = 100_000_000;
