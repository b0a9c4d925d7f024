//! Completions, man pages, and the pages of `docs/` that are generated.

use std::fs;
use std::path::Path;

use crate::sandbox::{Sandbox, assert_has};

#[track_caller]
fn assert_is_current(page: &str, arguments: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(page);
    let saved = fs::read_to_string(path).unwrap_or_default();
    let current = Sandbox::new().run(arguments).exits(0).stdout;
    assert!(
        saved.lines().eq(current.lines()),
        "{page} is stale: run `cargo xtask docs`"
    );
}

// The pages describe the default features, which `cargo xtask docs` builds.
#[cfg(feature = "lsp")]
#[test]
fn the_command_reference_is_current() {
    assert_is_current("docs/commands.md", "man --markdown");
}

#[cfg(all(feature = "parquet", feature = "xlsx"))]
#[test]
fn the_page_of_diagnostics_is_current() {
    assert_is_current("docs/diagnostics.md", "explain --output-format markdown");
}

#[cfg(unix)]
#[test]
fn generated_pages_do_not_depend_on_the_terminal() {
    let sandbox = Sandbox::new();
    for page in [
        "man --markdown",
        "man convert",
        "explain --output-format markdown",
    ] {
        let narrow = sandbox.shell(&format!("COLUMNS=30 CLICOLOR_FORCE=1 pipetab {page}"));
        let wide = sandbox
            .shell(&format!("COLUMNS=300 pipetab {page}"))
            .exits(0);
        assert_has(&wide.stdout, "convert");
        assert!(narrow.exits(0).stdout == wide.stdout, "{page}");
    }
}

#[test]
fn each_shell_has_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = Sandbox::new().run(&format!("completions {shell}")).exits(0);
        assert_has(&run.stdout, "integrity-only");
    }
    Sandbox::new()
        .run("completions csh")
        .exits_saying(2, "invalid value 'csh'");
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_options_and_values() {
    let script = r#"eval "$(pipetab completions bash)"
        offer() {
            COMP_WORDS=(pipetab "$@") COMP_CWORD=$#
            _pipetab pipetab "${COMP_WORDS[$#]}" "${COMP_WORDS[$# - 1]}" || true
            echo "${COMPREPLY[*]}"
        }
        offer val; offer dtl seal --res; offer convert --to par"#;
    let run = Sandbox::new().shell(script).exits(0);
    assert_eq!(run.stdout, "validate\n--reseal\nparquet\n");
}

#[test]
fn a_man_page_is_printed_or_saved_for_each_command() {
    let sandbox = Sandbox::new();
    let main = sandbox.run("man").exits(0).stdout;
    assert_has(&main, ".TH PIPETAB 1");
    assert_has(&main, ".SH \"EXIT STATUS\"\n.nf\n0  Fine\n");
    let issue = sandbox.run("man dtl token issue").exits(0).stdout;
    assert_has(&issue, r"\-\-claims");

    sandbox.run("man -o share/man1").exits(0);
    assert_eq!(sandbox.read("share/man1/pipetab.1"), main);
    assert_eq!(sandbox.read("share/man1/pipetab-dtl-token-issue.1"), issue);
}

#[test]
fn man_refuses_an_unknown_command_or_a_file_for_a_folder() {
    let sandbox = Sandbox::new();
    let unknown = sandbox.run("man dtl sael").exits(2);
    assert_has(&unknown.stderr, "did you mean `seal`?");
    let file = sandbox.run("man -o good.tdat").exits(2);
    assert_has(&file.stderr, "cannot write good.tdat");
}
