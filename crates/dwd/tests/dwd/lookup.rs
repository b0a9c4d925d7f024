//! Looking up values.

use dwd::{Form, LookupError};

use crate::{ROWS, rule};

const FARES: &str = "|INDEX|DATA|1|\n|K1|Zone|1|\n|K1.1|Coast|\n|K1.1.1|Pier|\n|K1.1.2|Other|\n\
    |K1.2|Hills|\n|K1.2.1|Other|\n|K2.1|Day|\n|K2.2|Night|\n\
    |V_K1.1.1_K2.1|1|\n|V_K2.1_K1.1_K1.1.2|2|\n|V_K1.1_K2.2|3|\n|V_K1.2|4|\n";

#[test]
fn keys_select_the_same_values_in_both_forms() {
    for form in [Form::Coordinates, Form::Array] {
        let document = rule(FARES).to_form(form).unwrap();
        let table = document.lookup_table().unwrap();
        for (keys, expected) in [
            (&[("Zone", "Pier"), ("K2", "Day")][..], "1"),
            (&[("K1", "K1.1.2"), ("K2", "K2.1")], "2"),
            (&[("Zone", "Coast")], "123"),
            (&[("Zone", "Pier")], "13"),
            (&[("K2", "Night")], "34"),
        ] {
            let found = table.lookup(keys.iter().copied()).unwrap();
            assert_eq!(
                String::from_iter(found.iter().map(|it| it.value())),
                expected,
                "{keys:?}"
            );
        }
    }
}

#[test]
fn names_that_select_nothing_or_too_much_get_help() {
    let document = rule(FARES);
    let table = document.lookup_table().unwrap();
    let refusal = |keys: &[(&str, &str)]| table.lookup(keys.iter().copied()).unwrap_err();
    assert_eq!(
        refusal(&[("Zone", "Paris"), ("Zoen", "Pier")]).help(),
        "did you mean `Zone`?"
    );
    assert_eq!(
        refusal(&[("Zone", "hills")]).help(),
        "did you mean `Hills`?"
    );
    assert_eq!(
        refusal(&[("Zone", "Other")]).help(),
        "name one by its id: `K1.1.2`, `K1.2.1`"
    );
    let twice = refusal(&[("Zone", "Pier"), ("K1", "Hills")]);
    assert!(matches!(twice, LookupError::RepeatedDimension { .. }));
}

#[test]
fn only_a_table_of_keys_can_be_looked_up() {
    let code = |body: &str| {
        rule(body)
            .lookup_table()
            .unwrap_err()
            .iter()
            .next()
            .unwrap()
            .code()
    };
    assert_eq!(code(ROWS).as_str(), "dwd/no-keys");
    assert_eq!(
        code(&format!("{FARES}|V_K2.1_K2.2|5|\n")).as_str(),
        "dwd/misplaced-value"
    );
}
