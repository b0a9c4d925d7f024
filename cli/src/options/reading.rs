//! The flags of the commands that read one input of any format: `convert`, `show` and `stats`.

use std::path::PathBuf;

use pipetab::{Error, Filter, Format, Input, Options, Result};

use super::{DiagnosticFlags, ImportFlags, OpeningFlags, format_parser};
use crate::failure::usage;
use crate::input::InputFile;
use crate::keys;

#[derive(Debug, clap::Args)]
pub(crate) struct ReadingFlags {
    /// The file, a folder of Parquet files, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// The format of the input [default: detected from the extension or content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format_parser(Format::READABLE))]
    from: Option<Format>,

    /// Read only this table
    #[arg(long, value_name = "NAME")]
    table: Option<String>,

    /// If a value cannot be converted exactly, replace it and warn instead of failing
    #[arg(long)]
    lossy: bool,

    #[command(flatten)]
    import: ImportFlags<true>,

    #[command(flatten)]
    diagnostics: DiagnosticFlags,

    #[command(flatten)]
    opening: OpeningFlags,
}

impl ReadingFlags {
    pub(crate) fn file(&self) -> Result<InputFile> {
        InputFile::single(self.file.as_deref())
    }

    /// Applies these flags to `options`, and returns the input to read.
    pub(crate) fn apply(&self, file: &InputFile, options: &mut Options) -> Result<Input> {
        options.from = self.from;
        options.table.clone_from(&self.table);
        options.lossy = self.lossy;
        self.import.apply(options);
        self.diagnostics.apply(options);
        if !self.opening.are_given() && !keys::environment_has_passphrase() {
            return Ok(file.input());
        }
        // Detect the format first, since the passphrase prompt and `PIPETAB_PASSPHRASE` apply only
        // to DTL.
        let (format, input) = file.input().detect_format(options)?;
        if format == Format::Dtl {
            self.opening.apply(options)?;
        } else if self.opening.are_given() {
            let name = file.name().display();
            return Err(usage(
                format!("{name} is not DTL, so no key or secret can vouch for it"),
                "leave out the key and the secret to read it unverified",
            ));
        }
        Ok(input)
    }

    /// See [`OpeningFlags::explain`].
    pub(crate) fn explain(&self, error: Error) -> Error {
        self.opening.explain(error)
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct SelectionFlags {
    /// Keep only these columns, in this order. Put a name that contains a comma in double quotes
    #[arg(long, value_name = "A,B")]
    columns: Vec<String>,

    /// Keep only the rows with this value, or that pass a test such as 'qty>=100' or
    /// 'qty in [1..10]'; COLUMN= finds null. If you repeat it, a row must match them all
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
