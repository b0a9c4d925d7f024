//! Seal, verify and open DTL files.
