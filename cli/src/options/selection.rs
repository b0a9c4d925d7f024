//! The flags that pick rows and columns.

use pipetab::{Filter, Options};

#[derive(Debug, clap::Args)]
pub(crate) struct SelectionFlags {
    /// Take only these columns, in this order; a name with a comma stands in double quotes
    #[arg(long, value_name = "A,B")]
    columns: Vec<String>,

    /// Take only rows with this value, or with null if it is empty (repeat it to ask for more)
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    pub(crate) filters: Vec<Filter>,
}

impl SelectionFlags {
    pub(crate) fn columns(&self) -> Vec<String> {
        self.columns
            .iter()
            .flat_map(|list| pipetab::parse_columns(list))
            .collect()
    }

    pub(crate) fn apply(&self, options: &mut Options) {
        options.columns = self.columns();
        options.r#where.clone_from(&self.filters);
    }
}
