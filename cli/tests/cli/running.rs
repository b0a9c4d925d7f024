//! `pipetab dwd eval`, `lookup`, `expand` and `compact`.

use crate::sandbox::{RULE, Sandbox, assert_has};

const POSTAGE: &str = include_str!("../../../fixtures/examples/postage.dwd");

const ENTRY: &str = r#"|INDEX|DATA|1|
|W1.1|A|1|
|W1.2|B|1|
|W2.1|Input Condition|1|
|W2.2|Output Assertion|1|
|W3.1|tier=gold|1|
|W3.2|{"key":"age","op":"lt","value":12}|1|
|W3.3|enters free|1|
|T_W1.1_W2.1_W3.1|01|1|
|T_W1.2_W2.1_W3.2|00|1|
|T_W1.1_W2.2_W3.3|01|1|
|T_W1.2_W2.2_W3.3|00|1|
"#;

fn sandbox() -> Sandbox {
    Sandbox::new()
        .with("r.txt", [RULE, ENTRY].concat())
        .with("p.dwd", POSTAGE)
}

#[test]
fn eval_tells_what_matched_and_what_to_give_next() {
    let run = sandbox()
        .run("dwd eval r.txt --fact tier=gold=true")
        .exits(0);
    assert_eq!(
        run.stdout,
        "Scenario A matches:\n  true     W3.3  enters free\n\nUndetermined:\n  B needs W3.2\n\n\
         Still needed:\n  W3.2  age < 12\n        --fact age=VALUE\n"
    );
    let run = sandbox().run("dwd eval r.txt --fact W3.1=true --fact age=30");
    assert_has(
        &run.exits(0).stdout,
        "W3.3 (enters free): true in A, but false in B",
    );
    let run = sandbox().run("dwd eval r.txt --fact W3.1=both");
    assert_has(
        &run.exits(0).stdout,
        "both true and false:\n  W3.1  tier=gold",
    );
}

#[test]
fn a_bad_flag_is_a_usage_error() {
    for (flag, help) in [
        ("tier=golf=true", "did you mean `tier=gold`?"),
        ("W3.3=true", "output assertion"),
        ("W3.1=ture", "did you mean `true`?"),
        ("age=old", "give a number"),
        ("age", "has no `=`"),
    ] {
        assert_has(
            &sandbox()
                .run(&format!("dwd eval r.txt --fact {flag}"))
                .exits(2)
                .stderr,
            help,
        );
    }
}

#[test]
fn many_cases_give_a_line_each_and_one_warning_a_name() {
    let cases = "{\"age\":5,\"agee\":1,\"W3.1\":true}\n\n{\"age\":50,\"agee\":2}\n";
    let run = sandbox()
        .pipe(cases, "dwd eval r.txt --facts - --fact tier=gold=false")
        .exits(0);
    assert_eq!(run.stdout, "line 1: no match\nline 3: B matches\n");
    assert_eq!(run.stderr.matches("did you mean `age`?").count(), 1);
}

#[test]
fn results_stop_at_a_bad_case_and_the_rest_is_checked() {
    let sandbox = sandbox().with("c.ndjson", "{\"age\":5}\n{\"age\":\"x\"}\n{}\n{\n");
    let run = sandbox
        .run("dwd eval r.txt --facts c.ndjson --output-format json")
        .exits(1);
    assert_eq!(run.stdout.lines().count(), 1);
    assert_has(
        &run.stdout,
        r#""undetermined":[{"scenario":"A","needs":["W3.1"]}],"conflicts":[]}"#,
    );
    assert_has(&run.stderr, "c.ndjson:2:8");
    assert_has(&run.stderr, "c.ndjson:4:2");
}

#[test]
fn lookup_tells_a_missing_value_from_a_bad_request() {
    let lookup = |keys: &str| sandbox().run(&format!("dwd lookup p.dwd --key {keys}"));
    assert_eq!(
        lookup("Destination=Europe --key Weight=K2.2")
            .exits(0)
            .stdout,
        "5.50\n"
    );
    let all = lookup("K1=World --output-format json").exits(0);
    assert_eq!(all.stdout, "{\"values\":[\"2.65\",\"6.80\",\"15.90\"]}\n");
    let none = lookup("K1=Wrold --output-format json").exits(1);
    assert_eq!(none.stdout, "{\"values\":[]}\n");
    assert_has(&none.stderr, "did you mean `World`?");
    assert_has(
        &lookup("Wieght=K2.1").exits(2).stderr,
        "did you mean `Weight`?",
    );
}

#[test]
fn forms_convert_in_place_and_only_without_loss() {
    let sandbox = sandbox();
    sandbox.run("dwd expand p.dwd -o p.dwd").exits(0);
    let array = sandbox.read("p.dwd");
    assert_has(&array, "|T_K1.2_K2.1|2.20|00|01|00|00|00|00|00|00|00|\n");
    assert_eq!(sandbox.pipe(&array, "dwd compact").exits(0).stdout, POSTAGE);

    let doubtful = array.replace("|2.20|00|", "|2.20|10|");
    let sandbox = sandbox.with("p.dwd", &doubtful);
    assert_has(
        &sandbox.run("dwd compact p.dwd -o p.dwd").exits(1).stderr,
        "p.dwd:16:19",
    );
    assert_eq!(sandbox.read("p.dwd"), doubtful);
    let lossy = sandbox.run("dwd compact p.dwd --lossy").exits(0);
    assert_has(&lossy.stderr, "dwd/lost-in-form");
    assert_eq!(lossy.stdout, POSTAGE);
}
