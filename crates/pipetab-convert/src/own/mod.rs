//! Writing DTL and TDAT.

pub(crate) mod codes;
mod dtl_sink;
mod names;
mod remarks;
mod tdat_sink;

pub use dtl_sink::DtlSink;
pub use names::Names;
pub use tdat_sink::TdatSink;
