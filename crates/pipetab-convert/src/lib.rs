//! pipetab-convert
