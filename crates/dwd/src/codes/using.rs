//! What keeps a valid file from being run, converted or imported.

pipetab_core::codes! {
    /// A rule has no scenarios.
    ///
    /// The file is valid, but it is metadata alone or a lookup table, so there is nothing to
    /// evaluate or analyse.
    NO_SCENARIOS = Error "dwd/no-scenarios";

    /// A cell's id does not name a scenario, a function and an expression.
    ///
    /// The grammar allows any three `W` rows, so the file is valid. To be run or shown as a grid,
    /// a cell needs a row under `W1`, then `W2.1` or `W2.2`, then a row under `W3`.
    MISPLACED_CELL = Error "dwd/misplaced-cell";

    /// A file has neither a decision table nor a lookup table.
    ///
    /// It is valid, but there is nothing to lay out as a grid. Its JSON holds all of it.
    NO_GRID = Error "dwd/no-grid";

    /// A conversion has no place for a part of a rule.
    ///
    /// A grid holds the table alone, so importing it again makes a new rule with a new `rule_id`.
    /// Convert to JSON to keep everything.
    LEFT_BEHIND = Info "dwd/left-behind";

    /// A rule's grid would have more than the limit of 100 million cells.
    ///
    /// A file lists only the cells that it has, but a grid has room for every one. Split the
    /// rule, or convert it to JSON.
    GRID_TOO_LARGE = Error "dwd/grid-too-large";

    /// A table cannot be read as the grid of a rule.
    ///
    /// A sheet has columns `if KEY` and `then KEY`, and a scenario in each row.
    /// A decision grid has the columns `function` (`input` or `output`), `id` (optional),
    /// `expression`, and one for each scenario. A lookup grid has one for each dimension, and
    /// `value`.
    INVALID_GRID = Error "dwd/invalid-grid";

    /// A truth value was spelled as a number, or with a leading apostrophe.
    ///
    /// Spreadsheets turn `01` into `1` and `00` into `0` unless the cells are formatted as text.
    /// Each has only one reading, so the first is pointed out and all are restored.
    RESTORED_TRUTH_VALUE = Info "dwd/restored-truth-value";

    /// A file to be imported as a rule is not JSON.
    ///
    /// It must be one object in UTF-8, with no comments and no comma before a closing bracket.
    INVALID_JSON = Error "dwd/invalid-json";

    /// JSON does not have the shape of a rule, or contradicts itself.
    ///
    /// `convert --to json` shows the shape that holds any rule. Lists of `input_conditions` and
    /// `output_assertions`, or of `input` and `output`, are read too.
    INVALID_JSON_RULE = Error "dwd/invalid-json-rule";

    /// An import holds text that DWD cannot.
    ///
    /// DWD has no escapes, so a label or a value cannot hold a line break or another control
    /// character, and only a label that is JSON can hold a pipe. Reword the text.
    UNWRITABLE = Error "dwd/unwritable";

    /// A part of another program's JSON was changed or left out.
    ///
    /// DWD restricts the spelling of keys and the values of a few, and keeps each value on one
    /// line. The decision table is whole. Mend the JSON, or add the part to the rule afterwards.
    NOT_KEPT = Warning "dwd/not-kept";

    /// A number or a boolean in JSON became metadata text.
    ///
    /// It keeps its spelling, but DWD has no types, so it will be a string in the rule's JSON.
    KEPT_AS_TEXT = Info "dwd/kept-as-text";

    /// A new rule needs a random `rule_id`, and the system gives no random bytes.
    ///
    /// The input is not at fault. Check what a sandbox or a container allows the process.
    NO_RANDOMNESS = Error "dwd/no-randomness";

    /// A file has no `K` rows.
    ///
    /// It is valid, but it is metadata alone or a rule, so there is nothing to look up.
    NO_KEYS = Error "dwd/no-keys";

    /// A value's id names two keys of one dimension.
    ///
    /// The grammar allows it, but it could mean either key or both at once. Write a value row
    /// for each.
    MISPLACED_VALUE = Error "dwd/misplaced-value";

    /// A condition has a `key`, an `op` and a `value`, but one of them is unusable.
    ///
    /// The file is valid, but the rule cannot be run. `key` is a string. `op` is `eq`, `ne`, `lt`,
    /// `le`, `gt`, `ge` or a sign such as `>=`, with a string, a number or a boolean; `in` or
    /// `not_in`, with an array; or `satisfies`, with a cell of a sheet.
    INVALID_COMPARISON = Error "dwd/invalid-comparison";

    /// A file of facts is not JSON, or a case in it is not an object.
    ///
    /// Write one object, an array of objects, or one object on each line. Only the last may be
    /// longer than 256 MiB.
    INVALID_FACTS = Error "dwd/invalid-facts";

    /// The value of a fact does not suit its condition.
    ///
    /// A condition that is named by its id or sentence takes `true`, `false`, `unknown` or `both`.
    /// A key takes the kind of value that the rule compares it with, and if its values are declared,
    /// one of those.
    INVALID_FACT = Error "dwd/invalid-fact";

    /// An object of facts has the same name twice.
    ///
    /// JSON does not say which of the two holds. Remove one.
    DUPLICATE_FACT = Error "dwd/duplicate-fact";

    /// The name of a fact fits several conditions that differ.
    ///
    /// A JSON expression's sentence leaves out its numbers, and a key may be spelled like a
    /// sentence. Name each condition by its id.
    AMBIGUOUS_FACT = Error "dwd/ambiguous-fact";

    /// Two facts give one condition different values.
    ///
    /// A condition answers to its id, its sentence and, if it is a comparison, its key. Remove
    /// one of the facts, or give the value `both` if the contradiction is meant.
    DISAGREEING_FACTS = Error "dwd/disagreeing-facts";

    /// A fact names no condition of the rule.
    ///
    /// It is passed over, since records often carry other fields. If it is mistyped, the condition
    /// that it was meant for counts as missing.
    UNUSED_FACT = Warning "dwd/unused-fact";

    /// The other form of a table has no place for something in it.
    ///
    /// Coordinates list the columns that hold `01`, so they cannot hold `10` or `11`. An array
    /// cannot hold a column that `INDEX` skips, and `--` is never written. Mend the table, or
    /// accept the loss with `--lossy`.
    LOSSY_FORM = Error "dwd/lossy-form";

    /// Something was lost in changing the form of a table, as `--lossy` allows.
    ///
    /// Converting back will not restore it, so keep the original if it matters.
    LOST_IN_FORM = Warning "dwd/lost-in-form";

    /// A row that is being expanded lists columns twice, or not in the order of `INDEX`.
    ///
    /// The array means the same, but compacting it gives each column once and in order.
    REORDERED_COLUMNS = Warning "dwd/reordered-columns";

    /// A table in array form would have more than the limit of 100 million cells.
    ///
    /// Keep it in coordinates form, which holds the same, or split it.
    TOO_MANY_CELLS = Error "dwd/too-many-cells";
}
