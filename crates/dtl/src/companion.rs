//! The tables that hold proofs rather than data.

use pipetab_core::{Column, Schema, Type};

/// A table is a companion when it has both the name and the schema of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Companion {
    /// `HASH_<table>`: a hash for each row.
    Hashes,
    /// `SIG_<table>`: signatures of rows.
    Signatures,
    /// `DTL_KEYS`: the wrapped keys of an encrypted file.
    Keys,
    /// `CHAIN`: where the file's digest was published.
    Chain,
}

impl Companion {
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Hashes, Self::Signatures, Self::Keys, Self::Chain];

    /// The kind of companion that a table is, if any.
    pub fn of(schema: &Schema) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| {
            let named = kind.subject(schema.name()).is_some_and(|subject| {
                subject.is_empty() == matches!(kind, Self::Keys | Self::Chain)
            });
            named && kind.has_columns(schema.columns())
        })
    }

    /// The start of its name. For `HASH_` and `SIG_`, the name of the data table follows.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Hashes => "HASH_",
            Self::Signatures => "SIG_",
            Self::Keys => "DTL_KEYS",
            Self::Chain => "CHAIN",
        }
    }

    /// Its schema, as a header has it.
    pub fn fields(self) -> &'static str {
        match self {
            Self::Hashes => "row:i,hash:s",
            Self::Signatures => "row:i,signer:s,signature:s",
            Self::Keys => "kind:s,params:s,value:s",
            Self::Chain => "target:s,chain:s,txid:s,block:i",
        }
    }

    fn has_columns(self, columns: &[Column]) -> bool {
        let rest = columns.iter().try_fold(self.fields(), |rest, column| {
            let code = match column.ty() {
                Type::Integer => ":i",
                Type::String => ":s",
                _ => return None,
            };
            let (field, rest) = rest.split_once(',').unwrap_or((rest, ""));
            (field.strip_suffix(code)? == column.name()).then_some(rest)
        });
        rest == Some("")
    }

    /// The name of the data table that the companion `name` belongs to. It is empty for `DTL_KEYS`
    /// and `CHAIN`, which belong to the whole file.
    pub fn subject(self, name: &str) -> Option<&str> {
        name.strip_prefix(self.prefix())
    }

    /// Whether the table is hidden from readers of the data. `CHAIN` is not hidden, since its rows
    /// cannot be computed again.
    pub fn is_proof(self) -> bool {
        self != Self::Chain
    }
}
