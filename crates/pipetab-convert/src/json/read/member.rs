//! Skimming the objects that surround the rows.

use pipetab_core::limits;
use pipetab_core::plumbing::{Position, json};

use super::error::PassError;
use super::raw;
use super::scanner::{JsonScanner, ROW_DEPTH};

/// The members whose values may describe tables, and so are kept.
const DESCRIPTIVE: [&str; 9] = [
    "format", "version", "domain", "profile", "header", "_header", "table", "schema", "count",
];

#[derive(Debug)]
pub(super) struct Member {
    pub(super) name: String,
    /// Where the value starts.
    pub(super) at: Position,
    pub(super) content: MemberContent,
    /// The value as it is spelled, if the name is descriptive and the value within the limits.
    pub(super) text: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum MemberContent {
    /// An array that starts with an object.
    Rows,
    EmptyArray,
    Other,
}

impl Member {
    /// Consumes the value that comes next. Rows are not checked here.
    pub(super) fn skim(scanner: &mut JsonScanner, name: String) -> Result<Self, PassError> {
        let (first, at) = (scanner.peek()?, scanner.position());
        let mut text = None;
        if DESCRIPTIVE.contains(&name.as_str()) {
            text = checked(scanner)?.map(str::to_owned);
        }
        let mut content = MemberContent::Other;
        if first == Some(b'[') {
            scanner.consume(1);
            match scanner.peek()? {
                Some(b'{') => content = MemberContent::Rows,
                Some(b']') => content = MemberContent::EmptyArray,
                _ => {}
            }
            match content {
                MemberContent::Other => scanner.each_item(b']', skip_checked)?,
                _ => scanner.skip_rows()?,
            }
        } else {
            skip_checked(scanner)?;
        }
        Ok(Self {
            name,
            at,
            content,
            text,
        })
    }

    pub(super) fn is_table(&self) -> bool {
        self.content != MemberContent::Other
    }

    /// The value, if it is a string that was kept.
    pub(super) fn string(&self) -> Option<String> {
        json::string(self.text.as_ref()?).map(Into::into)
    }
}

/// The next value, unless it is too large to hold.
fn checked(scanner: &mut JsonScanner) -> Result<Option<&str>, PassError> {
    match scanner.value() {
        Ok(text) if json::check(text).is_err_and(|error| !error.too_deep) => {
            Err(PassError::Malformed)
        }
        Ok(text) => Ok(Some(text)),
        Err(PassError::Refused { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}

fn skip_checked(scanner: &mut JsonScanner) -> Result<(), PassError> {
    checked(scanner)?;
    scanner.skip_value(ROW_DEPTH)
}

/// Consumes a key and its colon.
pub(super) fn key(scanner: &mut JsonScanner) -> Result<String, PassError> {
    let at = scanner.position();
    let text = scanner.value()?;
    if let Some((_, error)) = raw::lone_surrogate(text) {
        return Err(PassError::refused(error, at));
    }
    let name = serde_json::from_str(text).map_err(|_| PassError::Malformed)?;
    let length = text.len();
    scanner.consume(length);
    scanner.expect(b':')?;
    Ok(name)
}

/// Consumes the object that comes next, with `read` for each value.
pub(super) fn members(
    scanner: &mut JsonScanner,
    mut read: impl FnMut(&mut JsonScanner, String) -> Result<Member, PassError>,
) -> Result<Vec<Member>, PassError> {
    let (mut members, mut columns) = (Vec::new(), 0);
    scanner.expect(b'{')?;
    scanner.each_item(b'}', |scanner| {
        let name = key(scanner)?;
        let member = read(scanner, name)?;
        columns += usize::from(!member.is_table());
        if columns > limits::COLUMNS {
            return Err(PassError::too_many_columns(member.at));
        }
        members.push(member);
        Ok(())
    })?;
    Ok(members)
}

pub(super) fn find<'a>(members: &'a [Member], name: &str) -> Option<&'a Member> {
    members.iter().find(|member| member.name == name)
}
