//! dtl
