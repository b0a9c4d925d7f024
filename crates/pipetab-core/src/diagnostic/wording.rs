//! The pieces from which messages are put together, and suggestions for a misspelled word.

use std::borrow::Cow;
use std::fmt::Write as _;

/// Whether a terminal would act on the character, or reorder the text around it.
pub(super) fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Spells control characters as escapes, so that text from a file cannot steer a terminal.
pub fn escape_controls(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_unprintable(c) {
            let _ = write!(escaped, "{}", c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    Cow::Owned(escaped)
}

/// Text from a file as a message shows it: in backticks, escaped, and cut short if long.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}…`", escape_controls(&text[..cut])),
        None => format!("`{}`", escape_controls(text)),
    }
}

/// A count with its noun, such as `1 row` or `2 rows`.
pub fn plural(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

/// The candidate that `typed` is most likely a misspelling of, if any is close.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, and nobody mistypes a text this long.
    const LONGEST: usize = 256;
    if typed.len() > LONGEST {
        return None;
    }
    let typed = typed.trim().to_lowercase();
    let distance = |candidate: &'a str| {
        let edits = strsim::osa_distance(&typed, &candidate.trim().to_lowercase());
        let longer = typed.chars().count().max(candidate.chars().count());
        (edits * 2 <= longer).then_some((edits, candidate))
    };
    let close = candidates
        .into_iter()
        .filter(|c| c.len() <= LONGEST)
        .filter_map(distance);
    close.min_by_key(|(edits, _)| *edits).map(|(_, best)| best)
}

/// Help that offers the [`nearest`] candidate.
pub fn did_you_mean<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    nearest(typed, candidates).map(|best| format!("did you mean {}?", quote(best)))
}

/// The one value that `typed` is plainly a misspelling of, if there is exactly one.
///
/// A wrong guess at an option's name costs only a second try, but a wrong guess at a value changes
/// data. This test is therefore much stricter than [`nearest`]: `inactive` is close to `active`,
/// and means the opposite.
pub fn misspelled<'a>(typed: &str, values: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Nobody mistypes a text this long.
    const LONGEST: usize = 256;
    let typed = (typed.len() <= LONGEST).then(|| letters(typed))?;
    let is_meant = |value: &&str| value.len() <= LONGEST && is_slip(&typed, &letters(value));
    let mut meant = values.into_iter().filter(is_meant);
    meant.next().filter(|_| meant.next().is_none())
}

/// Help that offers the value that `typed` is a [misspelling](misspelled) of.
pub fn did_you_mean_value<'a>(
    typed: &str,
    values: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    misspelled(typed, values).map(|meant| format!("did you mean {}?", quote(meant)))
}

/// `text` in lower case, trimmed, and without any space, `_` or `-` between two letters.
fn letters(text: &str) -> Vec<char> {
    let all = Vec::from_iter(text.trim().chars().flat_map(char::to_lowercase));
    let is_letter = |at: usize| all.get(at).is_some_and(|c| c.is_alphabetic());
    let parts_words = |at: usize| {
        matches!(all[at], ' ' | '_' | '-') && is_letter(at.wrapping_sub(1)) && is_letter(at + 1)
    };
    let kept = (0..all.len()).filter(|&at| !parts_words(at));
    kept.map(|at| all[at]).collect()
}

/// Whether `typed` is a typing mistake for `value`. The more likely a kind of edit is to make
/// another real word, the longer `value` must be for that edit to count.
fn is_slip(typed: &[char], value: &[char]) -> bool {
    if typed == value {
        return true;
    }
    // A code such as `A+` or `v12` is never treated as misspelled, and neither is a word with
    // another first letter.
    let is_word = |text: &[char]| {
        text.iter()
            .all(|c| c.is_ascii_alphabetic() || is_accented(*c))
    };
    let length = value.len();
    if !is_word(typed) || !is_word(value) || length < 4 || typed.first() != value.first() {
        return false;
    }
    let single = |text: &[char]| {
        let mut text = text.to_vec();
        text.dedup();
        text
    };
    let is_last = |c: &char, word: &[char]| word.last() == Some(c);
    match difference(typed, value) {
        // `payed`
        (['y', 'e'], ['i']) => typed.ends_with(&['y', 'e', 'd']),
        // `recieved` and `opne`, but not `form` for `from`, or `tied` for `tide`
        ([a, b], [c, d]) if (a, b) == (d, c) => {
            length >= 5 || typed.last() != value.last() && !"sd".contains([*a, *b])
        }
        _ => match difference(&single(typed), &single(value)) {
            // `shiped`
            ([], []) => length.min(typed.len()) >= 6,
            // `pendin`, but not `close` for `closed`
            ([], [c]) if is_last(c, value) && !typed.ends_with(&[*c]) => {
                length >= 6 && !"sdrnyta".contains(*c)
            }
            ([c], []) if is_last(c, typed) && !value.ends_with(&[*c]) => false,
            // `pendng`
            ([], [c]) | ([c], []) if is_vowel(*c) => length >= 6,
            ([], [_]) | ([_], []) => length >= 9,
            // `employee` is not a misspelling of `employer`.
            ([_], [_]) if typed.last() != value.last() => false,
            // `seperate`
            ([a], [b]) if is_vowel(*a) && is_vowel(*b) => length >= 8,
            _ => false,
        },
    }
}

/// What is left of each once their common start and end are taken away.
fn difference<'a>(a: &'a [char], b: &'a [char]) -> (&'a [char], &'a [char]) {
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[start..], &b[start..]);
    let ends = a.iter().rev().zip(b.iter().rev());
    let end = ends.take_while(|(a, b)| a == b).count();
    (&a[..a.len() - end], &b[..b.len() - end])
}

fn is_vowel(c: char) -> bool {
    "aeiou".contains(c)
}

/// Whether `c` is a letter outside ASCII from the Latin, Greek or Cyrillic alphabet.
fn is_accented(c: char) -> bool {
    c.is_alphabetic() && ('\u{c0}'..='\u{52f}').contains(&c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_text_cannot_steer_a_terminal() {
        assert_eq!(quote("a\x1b[2J\u{202e}é\n"), r"`a\u{1b}[2J\u{202e}é\n`");
    }

    #[test]
    fn long_text_is_cut_between_characters() {
        assert_eq!(quote(&"é".repeat(61)), format!("`{}…`", "é".repeat(60)));
    }

    #[test]
    fn only_close_candidates_are_suggested() {
        let states = ["open", "closed"];
        assert_eq!(nearest("closde", states), Some("closed"));
        assert_eq!(nearest("OPEN ", states), Some("open"));
        assert_eq!(nearest("archived", states), None);
        assert_eq!(nearest("x", ["a", "b"]), None);
    }

    fn pairs(text: &str) -> impl Iterator<Item = (&str, &str)> {
        text.split(',')
            .filter_map(|pair| pair.trim().split_once('>'))
    }

    #[test]
    fn plain_misspellings_are_recognised() {
        let slips = "payed>paid, pendng>pending, pendin>pending, pendign>pending, closde>closed, \
            shiped>shipped, recieved>received, actve>active, activ>active, cancled>cancelled, \
            canceled>cancelled, seperate>separate, in progress>in_progress, Aproved>approved, \
            procesing>processing, publised>published, OPEN >open, opne>open";
        for (typed, value) in pairs(slips) {
            assert_eq!(misspelled(typed, [value, "other"]), Some(value), "{typed}");
        }
    }

    #[test]
    fn another_word_or_a_short_code_is_no_misspelling() {
        let others = "inactive>active, POST>PUT, A->A+, A>A+, AB>A, unpaid>paid, female>male, \
            disabled>enabled, import>export, decrease>increase, read>ready, close>closed, sent>spent, \
            gold>cold, June>July, level1>level2, v1.1>v11, Austria>Australia, hired>fired, Iran>Iraq, \
            employee>employer, contact>contract, adapted>adopted, revolved>resolved, form>from, \
            later>latter, USD>USN, atypical>typical, -1>1, 已支付>未支付, planets>planet, \
            tied>tide, lots>lost";
        for (a, b) in pairs(others) {
            assert_eq!(
                (misspelled(a, [b]), misspelled(b, [a])),
                (None, None),
                "{a}"
            );
        }
    }

    #[test]
    fn a_misspelling_of_two_values_is_of_neither() {
        assert_eq!(misspelled("pendng", ["pending", "pendung"]), None);
    }
}
