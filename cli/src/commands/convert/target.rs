//! The output formats.

use std::path::Path;

use clap::ValueEnum;
use dwd::GridStyle;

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
    Dwd,
}

impl Target {
    pub(super) fn of_path(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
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
