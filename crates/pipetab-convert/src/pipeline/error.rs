//! Why a conversion fails.

use std::io;

use pipetab_core::plumbing::{StreamError, quote};

/// Why a conversion failed. Any output written so far must be discarded.
#[derive(Debug, thiserror::Error)]
pub enum ConvertError {
    /// The source failed, or one of its stages.
    #[error(transparent)]
    Read(#[from] StreamError),
    /// The sink's writer failed.
    #[error(transparent)]
    Write(io::Error),
    /// The input is invalid, and the diagnostics say why.
    #[error("the input is invalid")]
    Invalid,
    /// The input is valid, but the requested tables cannot be converted.
    #[error(transparent)]
    Selection(#[from] SelectionError),
}

/// Why the requested tables cannot be converted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SelectionError {
    /// No table has the name.
    #[error("there is no table {}; the input has {}", quote(.name), list(.tables))]
    Unknown {
        /// The name that was asked for.
        name: String,
        /// The names of the input's tables.
        tables: Vec<String>,
    },
    /// The output holds one table, but the input has several and none was selected.
    #[error("this output format holds one table, but the input has {}", list(.tables))]
    Several {
        /// The names of the input's tables.
        tables: Vec<String>,
    },
    /// The rows of a selected table are ciphertext.
    #[error("table {} is encrypted, so its rows cannot be read", quote(.name))]
    Encrypted {
        /// The table's name.
        name: String,
    },
}

fn list(tables: &[String]) -> String {
    const MOST: usize = 50;
    let mut names: Vec<_> = tables.iter().take(MOST).map(|name| quote(name)).collect();
    if tables.len() > MOST {
        names.push(format!("{} more", tables.len() - MOST));
    }
    match names.as_slice() {
        [] => "no tables".to_owned(),
        [only] => format!("only {only}"),
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}
