//! The constraints of `pipetab.toml`, on files in folders. The library's tests cover each kind.

use crate::sandbox::{DTL_HEADERS, RULE, Sandbox, assert_has};

const CONFIG: &str = "
exclude = ['bad.tdat', 'old/']
[[table]]
files = 'data/**/orders*.dtl'
key = ['id']
references = [{ columns = ['sku'], file = 'data/parts.tdat' }]
";

fn orders(rows: &str) -> String {
    let count = rows.lines().count();
    format!(
        "{}ORDERS|id:i,sku:s|{count}|S0|W0|C0\n{rows}",
        DTL_HEADERS.replace("hash", "none")
    )
}

fn shop(rows: &str) -> Sandbox {
    let sandbox = Sandbox::new().with("pipetab.toml", CONFIG);
    let sandbox = sandbox.with("data/parts.tdat", "parts\n|sku:s\n|\"nut\"\n");
    sandbox.with("data/orders.dtl", orders(rows))
}

#[test]
fn a_broken_reference_is_reported_once_from_any_end() {
    let sandbox = shop("1|nut\n2|bolt\n").with("data/old/orders.dtl", orders("1|gone\n"));
    for paths in [
        ".",
        "data/orders.dtl",
        "data/parts.tdat",
        "data/parts.tdat data/orders.dtl",
        "pipetab.toml",
    ] {
        let run = sandbox.run(&format!("validate --output-format concise {paths}"));
        let report = run.exits(1).stdout;
        assert_eq!(report.matches("error[").count(), 1, "{paths}: {report}");
        assert!(
            report.starts_with("data/orders.dtl:5:3: error[constraint/broken-reference]"),
            "{report}"
        );
    }
    let below = sandbox.shell("cd data; pipetab validate parts.tdat --output-format concise");
    assert!(below.exits(1).stdout.starts_with("orders.dtl:5:3: "));
    sandbox.run("validate data --no-config").exits(0);
    sandbox.run("convert data/orders.dtl --to csv").exits(0);
}

#[test]
fn a_warning_is_one_in_every_report() {
    let sandbox =
        shop("1|nut\n1|nut\n").with("pipetab.toml", format!("{CONFIG}severity = 'warning'"));
    for (format, words) in [
        ("human", "warning[constraint/duplicate]"),
        (
            "concise",
            "data/orders.dtl:5:1: warning[constraint/duplicate]",
        ),
        ("json", r#""severity":"warning""#),
        (
            "github",
            "::warning title=constraint/duplicate,file=data/orders.dtl",
        ),
        ("sarif", r#""level":"warning""#),
    ] {
        let run = sandbox.run(&format!("validate data --output-format {format}"));
        run.exits_saying(0, words);
    }
    sandbox
        .run("validate data --strict")
        .exits_saying(1, "on line 4");
}

#[test]
fn a_mistake_in_a_block_has_its_place() {
    for (line, place, words) in [
        ("kee = ['id']", "3:1", "did you mean `key`?"),
        ("key = 'id'", "3:7", "an array of strings"),
        ("key = []", "3:7", "the list is empty"),
        ("unique = ['id']", "3:11", "an array of arrays"),
        ("min-rows = -1", "3:12", "from 0 up"),
        ("severity = 'info'", "3:12", r#""error" or "warning""#),
        ("schema = 'id:q'", "3:10", "`q`"),
        ("checks = ['a > b']", "3:1", "no `checks`"),
        ("columns.n.values = '1-5'", "3:20", "write an interval"),
        ("columns.n.pattern = 'a)|(b'", "3:21", "unopened group"),
        (
            "references = [{ file = 'a' }]",
            "3:15",
            "`columns` is missing",
        ),
        (
            "references = [{ columns = ['n'] }]",
            "3:15",
            "refer to themselves",
        ),
        (
            "references = [{ columns = ['n'], to = ['a', 'b'] }]",
            "3:15",
            "differ in length",
        ),
        (
            "[[table]]\nfiles = ['god.tdat', '*.csv']",
            "4:9",
            "matches no DTL or TDAT file",
        ),
    ] {
        let config = format!("[[table]]\nfiles = 'good.tdat'\n{line}\n");
        let run = Sandbox::new()
            .with("pipetab.toml", config)
            .run("validate good.tdat");
        let run = run.exits_saying(2, words);
        assert_has(&run.stderr, &format!("pipetab.toml:{place}: "));
    }
}

#[test]
fn an_encrypted_table_is_checked_with_its_secret_and_shows_no_cell() {
    let first = format!(
        "{}FIRST|id:i,sku:s|1|S0|W0|C0\n1|nut\n",
        DTL_HEADERS.replace("hash", "none")
    );
    let plain = format!("{first}ORDERS|id:i,sku:s|3|S0|W0|C0\n7070|nut\n2|hidden\n7070|nut\n");
    let sandbox = shop("").with("plain.dtl", plain);
    let script = "pipetab dtl keygen --algorithm aes256 -o a.key; pipetab dtl keygen --algorithm aes256 -o b.key
        pipetab dtl seal plain.dtl --mode S2 --secret a.key -o data/orders.dtl";
    sandbox.shell(script).exits(0);
    sandbox
        .run("validate data")
        .exits_saying(0, "constraint/not-decrypted");
    sandbox
        .run("validate data/parts.tdat --strict")
        .exits_saying(1, "constraint/not-decrypted");
    sandbox
        .run("validate data --secret b.key")
        .exits_saying(1, "dtl/wrong-secret");

    let sealed = sandbox.read("data/orders.dtl");
    let header = 1 + sealed
        .lines()
        .position(|line| line.starts_with("ORDERS|"))
        .unwrap();
    let report = sandbox.run("validate data --secret a.key").exits(1).stdout;
    assert_has(
        &report,
        &format!("`id` is a duplicate of the row on line {}", header + 1),
    );
    assert_has(&report, &format!("orders.dtl:{}:1", header + 3));
    assert_has(&report, "2 errors");
    assert!(
        !report.contains("7070") && !report.contains("hidden"),
        "{report}"
    );
}

#[test]
fn append_writes_nothing_that_breaks_a_constraint() {
    let sandbox = shop("1|nut\n");
    let append = |rows: &str, flags: &str| {
        sandbox.pipe(
            format!("id,sku\n{rows}"),
            &format!("dtl append data/orders.dtl -{flags}"),
        )
    };
    append("1,nut\n", "").exits_saying(1, "constraint/duplicate");
    append("2,bolt\n", " -o copy.dtl").exits_saying(1, "constraint/broken-reference");
    assert_eq!(sandbox.read("data/orders.dtl"), orders("1|nut\n"));
    assert!(!sandbox.path("copy.dtl").exists());
    append("2,nut\n", "").exits(0);
    append("2,nut\n", " --no-config").exits(0);
    assert_eq!(
        sandbox.read("data/orders.dtl"),
        orders("1|nut\n2|nut\n2|nut\n")
    );
}

#[test]
fn an_encrypted_file_keeps_its_constraints_and_the_references_to_it() {
    let config = "[[table]]\nfiles = 'a.dtl'\nkey = ['id']\n\
                  [[table]]\nfiles = 'good.tdat'\nreferences = [{ columns = ['n'], file = 'a.dtl', to = ['id'] }]";
    let sandbox = Sandbox::new()
        .with("pipetab.toml", config)
        .with("a.dtl", orders("1|nut\n"));
    let script = "pipetab dtl keygen --algorithm aes256 -o a.key
        pipetab dtl seal a.dtl --mode S2 --secret a.key -o a.dtl";
    sandbox.shell(script).exits(0);
    let before = sandbox.read("a.dtl");
    // The count stays at 1, as it does in an editor.
    let edit = |rows: &str| {
        let text = orders("1|nut\n").replace("1|nut\n", rows);
        sandbox.pipe(text, "dtl edit a.dtl --secret a.key --with -")
    };
    let run = edit("1|nut\n1|hidden\n").exits_saying(1, "duplicate of the row on line 4");
    assert!(!run.stderr.contains("hidden"));
    edit("2|nut\n").exits_saying(1, "good.tdat:3:2: ");
    let append = sandbox.pipe("id,sku\n1,hidden\n", "dtl append a.dtl - --secret a.key");
    assert!(
        !append
            .exits_saying(1, "constraint/duplicate")
            .stderr
            .contains("hidden")
    );
    assert_eq!(sandbox.read("a.dtl"), before);
    edit("1|nut\n2|nut\n").exits(0);
    assert_ne!(sandbox.read("a.dtl"), before);
}

#[test]
fn each_valid_fixture_satisfies_the_block_that_stats_prints() {
    let script = format!(
        "for file in '{}'/../fixtures/{{dtl,tdat}}/ok/*.{{dtl,tdat}}; do
           [ -f \"$file\" ] || continue
           name=\"[a] $(basename \"$file\")\"; cp \"$file\" \"$name\"
           pipetab stats \"$name\" --output-format toml >> pipetab.toml
         done",
        env!("CARGO_MANIFEST_DIR")
    );
    let sandbox = Sandbox::new().with("pipetab.toml", "exclude = ['bad.tdat']");
    sandbox.shell(&script).exits(0);
    let config = sandbox.read("pipetab.toml");
    for part in ["\nkey = ", "\nschema = ", "required = true", "values = "] {
        assert_has(&config, part);
    }
    sandbox.run("validate .").exits_saying(0, "no errors");
    let twice = shop("1|nut\n1|nut\n").run("stats data/orders.dtl --output-format toml");
    assert!(!twice.exits_saying(0, "min-rows").stdout.contains("key"));
}

#[test]
fn neither_a_rule_nor_an_unused_configuration_passes_for_a_check() {
    let block = "[[table]]\nfiles = 'a.dwd'\nmin-rows = 1";
    let sandbox = Sandbox::new()
        .with("sub/pipetab.toml", block)
        .with("sub/a.dwd", RULE);
    sandbox
        .run("validate sub/pipetab.toml")
        .exits_saying(0, "is not in use");
    let run = sandbox.run("validate sub/pipetab.toml --config sub/pipetab.toml");
    assert!(
        !run.exits_saying(2, "matches no DTL or TDAT file")
            .stderr
            .contains("in use")
    );
}
