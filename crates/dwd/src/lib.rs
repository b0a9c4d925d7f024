//! dwd
