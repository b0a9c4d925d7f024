//! Prints a CSV file as DTL: `cargo run --example csv_to_dtl stock.csv`.

#![expect(clippy::print_stderr)]

use pipetab::{DateOrder, Format, Input, Options, ReportFormat};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name a CSV file")?;
    let mut options = Options::default();
    options.date_order = Some(DateOrder::DayFirst);

    let warnings = pipetab::convert(Input::path(&path), Format::Dtl, std::io::stdout(), &options)?;
    eprint!("{}", pipetab::render(&path, &warnings, ReportFormat::Human));
    Ok(())
}
