//! tdat
