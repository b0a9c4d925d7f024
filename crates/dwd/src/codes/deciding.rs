//! What goes wrong with sheets, DMN, hit policies, tests and selection.

pipetab_core::codes! {
    /// A cell of a sheet is not a test, or not a value.
    ///
    /// A condition may be blank or `-`, a value, a value after `<`, `<=`, `>`, `>=` or `!=`, an
    /// interval such as `[18..65)`, a list of those, or `not(…)`. A cell that resembles one of
    /// these but is malformed is never read as text. If it is text, put it in double quotes.
    INVALID_CELL = Error "dwd/invalid-cell";

    /// A cell of a sheet can be read, but perhaps not as it was meant.
    ///
    /// The condition `2,5` is a list of two values, and an output such as `$5` or `#DIV/0!` among
    /// numbers is text. Only the first such cell of a column is pointed out.
    DOUBTFUL_CELL = Warning "dwd/doubtful-cell";

    /// A column of a sheet is read as a note, but looks like a condition or an output.
    ///
    /// Only columns headed `if KEY` or `then KEY` affect the rule, so a typing mistake in a heading
    /// would drop a condition from every scenario. Check the heading.
    DOUBTFUL_NOTE = Warning "dwd/doubtful-note";

    /// A column of a grid, or a row of a sheet, has no conditions and no outputs.
    ///
    /// It is left out. As a scenario it would match every case, and so hide every gap.
    EMPTY_SCENARIO = Info "dwd/empty-scenario";

    /// A scenario has no cells.
    ///
    /// It matches every case and asserts nothing, so analysis can find no gap. Remove it.
    HIDDEN_GAPS = Warning "dwd/hidden-gaps";

    /// A file to be imported as DMN is not XML, or has no decision table that can be read.
    ///
    /// A model may have at most 64 MiB and 4 million nodes. It must not have a DTD, so entities are
    /// never fetched or expanded.
    INVALID_DMN = Error "dwd/invalid-dmn";

    /// A cell of a DMN table holds a FEEL expression that is not a simple unary test or a plain
    /// value.
    ///
    /// A DWD rule can only compare facts with constants. Compute the expression beforehand, and
    /// give its value as a fact.
    UNSUPPORTED_FEEL = Error "dwd/unsupported-feel";

    /// A hit policy or a list of declared values cannot be read, or does not suit the rule.
    ///
    /// Under a hit policy, each output needs a `key` and a `value`. The policy `sum` needs numbers,
    /// `min` and `max` need values with an order, and `priority` and `output-order` need declared
    /// values.
    INVALID_DECISION = Error "dwd/invalid-decision";

    /// A condition names a value that is not among those declared for its key.
    ///
    /// A fact with this key can only have one of the declared values, so this one is probably
    /// mistyped.
    UNDECLARED_VALUE = Warning "dwd/undeclared-value";

    /// A label looks like a comparison, but will not be computed from a fact.
    ///
    /// The label is broken JSON, lacks one of `key`, `op` and `value`, uses an operator such as `<`
    /// on a value that has no order, or is plain text such as `age >= 18`. You can still set the
    /// condition to true or false by its id.
    NOT_COMPUTED = Warning "dwd/not-computed";

    /// A valid file has a label that would not run as it was meant to.
    ///
    /// DWD allows any label, so the file is valid. But evaluating or analysing the rule reports
    /// this label as `dwd/invalid-comparison` or `dwd/not-computed`.
    UNUSABLE_LABEL = Info "dwd/unusable-label";

    /// A valid file has a date, a zone or a hit policy that cannot be read.
    ///
    /// DWD allows any metadata value, so the file is valid. But selecting the rule reports a bad
    /// date or zone as `dwd/invalid-period`, and running it reports a bad hit policy or bad
    /// declared values as `dwd/invalid-decision`. A misspelled field of `in_effect`, such as
    /// `contry`, is ignored, so the rule holds in more places or at more times than was meant.
    UNUSABLE_METADATA = Info "dwd/unusable-metadata";

    /// Two scenarios can match together, and give one output key different values.
    ///
    /// Without a hit policy both values are reported, and the caller has to choose. Change the
    /// conditions so that only one scenario can match, or declare a policy.
    RIVAL_OUTPUTS = Warning "dwd/rival-outputs";

    /// A scenario cannot be written as one row of a sheet.
    ///
    /// A cell of a sheet holds one test or one plain value. This scenario does not fit, because its
    /// conditions contradict each other or it gives a key several values. Write the rule as a grid
    /// instead, which can hold any scenario.
    NO_ROW_FORM = Error "dwd/no-row-form";

    /// A table of test cases does not fit its rule.
    ///
    /// Each column `if KEY` names a fact of the rule, and each column `then KEY` an output. There
    /// must be at least one output and one case.
    INVALID_CASES = Error "dwd/invalid-cases";

    /// A date or a zone in `in_effect` cannot be read, so it is not known when the rule holds.
    ///
    /// `from`, `to`, `start` and `end` are ISO dates or timestamps. `tz` is `UTC`, an offset such
    /// as `+01:00`, or a zone such as `Europe/Oslo`.
    INVALID_PERIOD = Error "dwd/invalid-period";
}
