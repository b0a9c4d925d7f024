//! The diagnostic codes of all conversions. Each module declares its own.

use pipetab_core::Code;

/// Every code that this crate reports, with the features that it was built with.
pub fn codes() -> impl Iterator<Item = Code> {
    let registries = [
        #[cfg(feature = "arrow")]
        crate::arrow::codes::ALL,
        crate::csv::codes::ALL,
        crate::infer::codes::ALL,
        crate::json::codes::ALL,
        crate::output::codes::ALL,
        #[cfg(feature = "parquet")]
        crate::parquet::codes::ALL,
        #[cfg(feature = "xlsx")]
        crate::xlsx::codes::ALL,
    ];
    registries.into_iter().flatten().copied()
}
