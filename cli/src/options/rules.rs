//! The flags for making a rule, and for reading the cases that it is run on.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pipetab::dwd::{DeclaredValues, HitPolicy};
use pipetab::{Format, Layout, Options};

use super::{ImportFlags, format_parser, named_parser};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Rules")]
pub(crate) struct RuleFlags {
    /// How the rule answers when several scenarios match [default: unique, for a rule made from a
    /// sheet]
    #[arg(long, value_name = "POLICY", ignore_case = true, value_parser = policy_parser())]
    hit_policy: Option<HitPolicy>,

    /// List every value that an input or output can have, highest priority first, such as
    /// 'risk=High,Low' (repeatable)
    #[arg(long, value_name = "KEY=VALUES")]
    values: Vec<DeclaredValues>,

    /// When writing a rule as a table, give each scenario a column (grid) or a row (rows) [default:
    /// grid]
    #[arg(long, value_name = "LAYOUT", value_parser = named_parser::<Layout>(&["grid", "rows"]))]
    layout: Option<Layout>,
}

fn policy_parser() -> impl TypedValueParser<Value = HitPolicy> {
    let names = HitPolicy::ALL.iter().map(|policy| policy.as_str());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<HitPolicy>())
}

impl RuleFlags {
    pub(crate) fn apply(&self, options: &mut Options) {
        options.hit_policy = self.hit_policy;
        options.values.clone_from(&self.values);
        options.layout = self.layout.unwrap_or_default();
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct CaseFlags {
    /// The format of the cases [default: detected from the extension or content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format_parser(Format::READABLE))]
    from: Option<Format>,

    /// Read the cases from this table
    #[arg(long, value_name = "NAME")]
    table: Option<String>,

    #[command(flatten)]
    import: ImportFlags,
}

impl CaseFlags {
    pub(crate) fn options(&self, mut options: Options) -> Options {
        options.from = self.from;
        options.table.clone_from(&self.table);
        self.import.apply(&mut options);
        options
    }
}
