//! The parts of the editor's messages that the server reads, under the protocol's names.

use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Position {
    pub(crate) line: usize,
    pub(crate) character: usize,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Range {
    pub(crate) start: Position,
    pub(crate) end: Position,
}

/// The parameters of a message about one document.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct About<Rest, Document = Identifier> {
    pub(crate) text_document: Document,
    #[serde(flatten)]
    pub(crate) rest: Rest,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Identifier {
    pub(crate) uri: String,
    pub(crate) version: Option<i64>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Item {
    pub(crate) uri: String,
    pub(crate) language_id: Option<String>,
    pub(crate) version: Option<i64>,
    pub(crate) text: String,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Nothing {}

#[derive(Debug, Deserialize)]
pub(crate) struct Cursor {
    pub(crate) position: Position,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Changes {
    pub(crate) content_changes: Vec<Change>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Change {
    /// Absent when the text is the whole document.
    pub(crate) range: Option<Range>,
    pub(crate) text: String,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Selection {
    pub(crate) range: Range,
    #[serde(default)]
    pub(crate) context: ActionContext,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct ActionContext {
    pub(crate) only: Option<Vec<String>>,
}

/// Every editor supports the symbol kinds and completion kinds from 1 to this number.
const LAST_BASIC_KIND: u64 = 18;

#[derive(Debug, Clone, Default)]
pub(crate) struct Capabilities {
    /// Whether a code action may be an edit. Otherwise it could only be a command.
    pub(crate) code_actions: bool,
    pub(crate) preferred_actions: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) symbol_kinds: Kinds,
    pub(crate) completion_kinds: Kinds,
}

/// The symbol or completion kinds that the editor has icons for, if it lists them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Kinds(Option<Vec<u64>>);

impl Capabilities {
    pub(crate) fn new(client: &Value) -> Self {
        let document = &client["textDocument"];
        let (actions, symbols) = (&document["codeAction"], &document["documentSymbol"]);
        Self {
            code_actions: actions["codeActionLiteralSupport"].is_object(),
            preferred_actions: actions["isPreferredSupport"] == true,
            nested_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            symbol_kinds: Kinds::new(&symbols["symbolKind"]),
            completion_kinds: Kinds::new(&document["completion"]["completionItemKind"]),
        }
    }
}

impl Kinds {
    fn new(kinds: &Value) -> Self {
        let listed = kinds["valueSet"].as_array();
        Self(listed.map(|kinds| kinds.iter().filter_map(Value::as_u64).collect()))
    }

    /// Returns `best` if the editor supports it, and otherwise `basic`.
    pub(crate) fn choose(&self, best: u64, basic: u64) -> u64 {
        let listed = self.0.as_ref();
        match listed.map_or(best <= LAST_BASIC_KIND, |kinds| kinds.contains(&best)) {
            true => best,
            false => basic,
        }
    }
}
