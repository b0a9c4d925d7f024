//! Files, links, pipes and devices as destinations.

use crate::sandbox::{GOOD_JSON, Sandbox, assert_has, long_table};

#[test]
fn the_extension_of_the_output_gives_its_format() {
    let sandbox = Sandbox::new();
    sandbox.run("convert good.tdat -o a.JSON").exits(0);
    assert_eq!(sandbox.read("a.JSON"), GOOD_JSON);
    sandbox.run("convert good.tdat -o a.jsonl").exits(0);
    assert_eq!(sandbox.read("a.jsonl"), "{\"n\":1}\n");
}

#[test]
fn the_output_may_name_the_input() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("convert good.tdat --to json -o good.tdat");
    run.exits(0);
    assert_eq!(sandbox.read("good.tdat"), GOOD_JSON);
}

#[test]
fn a_failure_leaves_the_folder_as_it_was() {
    let sandbox = Sandbox::new()
        .with("late.tdat", long_table() + "|x\n")
        .with("out/old.json", "old");
    sandbox
        .run("convert late.tdat -o out/old.json")
        .exits_saying(1, "late.tdat:60003:2");
    sandbox
        .run("convert late.tdat -o out/new.json")
        .exits_saying(1, "late.tdat:60003:2");
    assert_eq!(sandbox.read("out/old.json"), "old");
    assert_eq!(sandbox.shell("ls -A out").stdout, "old.json\n");
}

#[test]
fn an_old_file_keeps_its_mode_and_a_new_one_follows_the_umask() {
    let run = Sandbox::new().with("old.json", "").shell(
        "chmod 604 old.json; umask 027
         pipetab convert good.tdat -o old.json
         pipetab convert good.tdat -o new.json
         ls -l new.json old.json | cut -c 1-10",
    );
    assert_eq!(run.exits(0).stdout, "-rw-r-----\n-rw----r--\n");
}

#[test]
#[cfg(target_os = "linux")]
fn an_old_file_keeps_its_acl_and_attributes() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    // The owner, one more user, the group, the mask and all others, as Linux stores them.
    let entries = [
        (1, 6, !0),
        (2, 6, 4242),
        (4, 4, !0),
        (16, 6, !0),
        (32, 0, !0),
    ];
    let entry = |(tag, rights, id): (u32, u32, u32)| [tag | rights << 16, id];
    let words = [2].into_iter().chain(entries.into_iter().flat_map(entry));
    let acl = Vec::from_iter(words.flat_map(u32::to_le_bytes));
    for (name, value) in [
        ("system.posix_acl_access", &*acl),
        ("user.origin", b"depot"),
    ] {
        let sandbox = Sandbox::new().with("a.tdat", "t\n|n:i  \n");
        let path = sandbox.path("a.tdat");
        match setxattr(&path, name, value, XattrFlags::empty()) {
            Err(rustix::io::Errno::NOTSUP) => continue,
            set => set.unwrap(),
        }
        sandbox.run("fmt a.tdat").exits(0);
        assert_eq!(sandbox.read("a.tdat"), "t\n|n:i\n");
        let mut kept = [0; 64];
        let length = getxattr(&path, name, &mut kept[..]).unwrap();
        assert_eq!(&kept[..length], value);
    }
}

#[test]
fn a_missing_temporary_folder_is_named() {
    let rows = format!("|\"{}\"\n", "x".repeat(1000)).repeat(20_000);
    let sandbox = Sandbox::new().with("long.tdat", format!("t\n|s:s\n{rows}"));
    let run = sandbox.shell("TMPDIR=gone pipetab convert long.tdat --to dtl > /dev/null");
    assert_has(&run.exits(2).stderr, "temporary folder");
}

#[test]
fn symlinks_stay_even_when_they_dangle() {
    let sandbox = Sandbox::new().with("d/old", "");
    let run = sandbox.shell(
        "for name in old new; do
           ln -s $name d/$name.json
           pipetab convert good.tdat -o d/$name.json
           test -L d/$name.json
         done",
    );
    run.exits(0);
    assert_eq!(sandbox.read("d/old"), GOOD_JSON);
    assert_eq!(sandbox.read("d/new"), GOOD_JSON);
}

#[test]
fn a_fifo_is_written_to_and_not_replaced() {
    let run = Sandbox::new().shell(
        "mkfifo out.json
         pipetab convert good.tdat -o out.json &
         cat out.json; wait $!; test -p out.json",
    );
    assert_eq!(run.exits(0).stdout, GOOD_JSON);
}

#[test]
fn the_file_behind_a_descriptor_is_not_replaced() {
    let sandbox = Sandbox::new().with("log", "before\n");
    let run = sandbox.shell("pipetab convert good.tdat --to json -o /dev/stdout >> log");
    run.exits(0);
    assert_eq!(sandbox.read("log"), format!("before\n{GOOD_JSON}"));
}

#[test]
fn a_closed_pipe_changes_no_verdict() {
    let sandbox = Sandbox::new()
        .with("long.tdat", long_table())
        .with("late.tdat", long_table() + "|x\n")
        .with("many.tdat", format!("t\n|n:i\n{}", "|x\n".repeat(2000)));
    for (arguments, status) in [
        ("convert --to json long.tdat", 0),
        ("validate --max-errors 0 many.tdat", 1),
    ] {
        let run = sandbox.shell(&format!("pipetab {arguments} | head -n 1"));
        assert_eq!(run.exits(status).stderr, "");
    }
    let late = sandbox.shell("pipetab convert --to json late.tdat | head -n 1");
    assert_has(&late.exits(1).stderr, "late.tdat:60003:2");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    for command in ["validate", "convert --to json"] {
        let run = Sandbox::new().shell(&format!("pipetab {command} good.tdat > /dev/full"));
        assert_has(&run.exits(2).stderr, "cannot write standard output");
    }
}

#[test]
fn an_impossible_destination_is_reported() {
    let sandbox = Sandbox::new();
    for out in ["absent/a.json", "good.tdat/a.json", "good.tdat/"] {
        let run = sandbox.run(&format!("convert good.tdat --to json -o {out}"));
        assert_has(&run.exits(2).stderr, &format!("cannot write {out}: "));
    }
}
