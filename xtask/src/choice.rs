//! Picking the parts of a task by name.

use crate::Result;

/// The `parts` with these names, or all of them if there are none. `noun` is what one is called.
pub(crate) fn by_name<'a, T>(
    noun: &str,
    parts: &'a [(&'a str, T)],
    names: &[&str],
) -> Result<Vec<&'a (&'a str, T)>> {
    let known: Vec<_> = parts.iter().map(|(name, _)| *name).collect();
    if let Some(name) = names.iter().find(|name| !known.contains(name)) {
        return Err(format!(
            "there is no {noun} `{name}`; there are {}",
            known.join(", ")
        )
        .into());
    }
    let is_chosen = |(name, _): &&(&str, T)| names.is_empty() || names.contains(name);
    Ok(parts.iter().filter(is_chosen).collect())
}
