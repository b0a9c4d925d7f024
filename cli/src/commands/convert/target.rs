//! The output formats.

use std::path::Path;

use clap::ValueEnum;
use dwd::GridStyle;

use crate::input::Compression;
use crate::reading::Wish;

/// An output format. Its name and aliases are also its extensions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Target {
    Json,
    #[value(alias = "jsonl")]
    Ndjson,
    Csv,
    Tsv,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "htm")]
    Html,
    Parquet,
    Xlsx,
    Dtl,
    Tdat,
    Dwd,
}

impl Target {
    pub(super) fn of_path(path: &Path) -> Option<Self> {
        Self::from_str(Compression::inner_extension(path)?, true).ok()
    }

    pub(super) fn extension(self) -> String {
        let name = self.to_possible_value().filter(|_| self != Self::Markdown);
        name.as_ref()
            .map_or("md", |name| name.get_name())
            .to_owned()
    }

    pub(super) fn is_binary(self) -> bool {
        matches!(self, Self::Parquet | Self::Xlsx)
    }

    pub(super) fn wish(self) -> Wish {
        match self {
            Self::Dtl => Wish::Dtl,
            Self::Tdat => Wish::Tdat,
            Self::Dwd => Wish::Rule,
            _ => Wish::Tables,
        }
    }

    /// The grid that a rule becomes, unless the format holds it whole.
    pub(super) fn grid_style(self) -> Option<GridStyle> {
        match self {
            Self::Json | Self::Ndjson | Self::Dwd => None,
            Self::Markdown | Self::Html => Some(GridStyle::Readable),
            _ => Some(GridStyle::Exact),
        }
    }
}
