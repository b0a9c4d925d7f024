//! Booleans as people spell them.

/// What a word such as `1`, `True` or `no` stands for.
pub fn respell(text: &str) -> Option<bool> {
    let is_any = |words: [&str; 3]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_any(["1", "true", "yes"]) {
        Some(true)
    } else if is_any(["0", "false", "no"]) {
        Some(false)
    } else {
        None
    }
}
