//! Merging sealed files. `a`, `b` and `c` each have an identity and a signing key.

use super::assert_lacks;
use crate::sandbox::{Run, Sandbox, assert_has};

const TEAM: &str = r#"
for who in a b c; do
  pipetab dtl keygen --algorithm age -o $who.age; pipetab dtl keygen --algorithm ed25519 -o $who.pem
done > /dev/null 2>&1
cat a.pem.pub b.pem.pub > team; keys=$PWD
as() { local who=$1; shift; pipetab "$@" --identity $keys/$who.age --key $keys/$who.pem --signers $keys/team; }
put() { printf 'id,pay\n%s\n' $3 | as $1 update $2 - --from csv --table PAY --by id --upsert "${@:4}"; }
rows() { as $1 convert $2 --table PAY --to csv | tail -n +2 | xargs; }
merge() { as a merge base.dtl ours.dtl theirs.dtl --by id -o out.dtl "$@"; }
key_of() { grep '^age|' $1; }
start() { pipetab dtl seal plain.dtl --key a.pem "$@" -o base.dtl; cp base.dtl ours.dtl; cp base.dtl theirs.dtl; }
to='--recipient a.age.pub --recipient b.age.pub'
"#;

const PLAIN: &str = "@dtlv1.0^dtFN^pPay^c0^s0^w0^none\n@sec^none^0x0^none^0\n\n\
    PAY|id:i,pay:s|2|S0|W0|C0\n1|low\n2|low\n\nNOTES|text:s|1|S0|W0|C0\nhello\n";

/// Runs `script`, and then again with the names of the sides swapped in its merges.
fn both_ways(script: &str) -> [Run; 2] {
    [
        TEAM.to_owned(),
        TEAM.replace("ours.dtl theirs.dtl --by", "theirs.dtl ours.dtl --by"),
    ]
    .map(|team| {
        Sandbox::new()
            .with("plain.dtl", PLAIN)
            .shell(&(team + script))
    })
}

#[track_caller]
fn assert_prints(script: &str, expected: &str) {
    for run in both_ways(script) {
        assert_eq!(run.exits(0).stdout, expected);
    }
}

#[track_caller]
fn assert_stops(script: &str, words: &str) {
    for run in both_ways(&format!(
        "{script} || {{ status=$?; test ! -e out.dtl; exit $status; }}"
    )) {
        run.exits_saying(2, words);
    }
}

#[test]
fn every_version_has_to_verify() {
    let start = "start --mode S2,W1 $to; put a ours.dtl 1,high; put b theirs.dtl 2,high\n";
    assert_stops(
        &format!("{start} cp a.pem.pub team; merge"),
        "theirs.dtl is rejected",
    );
    let left = format!(
        "{start} cp b.pem.pub team; put b ours.dtl 1,top --trust a.pem.pub; as b merge base.dtl ours.dtl theirs.dtl --by id -o out.dtl"
    );
    assert_stops(&left, "base.dtl is rejected");
    assert_prints(
        &format!("{left} --base-signers a.pem.pub; rows b out.dtl"),
        "1,top 2,high\n",
    );
}

#[test]
fn a_removal_wins_and_its_key_is_kept() {
    let script = "start --mode S2,W1 $to; put b ours.dtl 1,high; as a dtl rekey theirs.dtl --remove-recipient b.age.pub >&2
        merge; rows a out.dtl; rows b out.dtl || echo out; test \"$(key_of out.dtl)\" = \"$(key_of theirs.dtl)\"";
    assert_prints(script, "1,high 2,low\n\nout\n");
}

#[test]
fn a_key_that_one_side_has_retired_is_not_used_again() {
    let start = "start --mode S2,W1 $to; as a dtl rekey theirs.dtl >&2\n";
    let same = "for side in base ours theirs; do test \"$(key_of out.dtl)\" != \"$(key_of $side.dtl)\" || echo $side; done";
    assert_prints(
        &format!("{start} put a ours.dtl 1,high; merge; {same}"),
        "theirs\n",
    );
    assert_prints(
        &format!("{start} as b dtl rekey ours.dtl >&2; merge; {same}"),
        "",
    );
}

#[test]
fn an_addition_needs_the_list_of_readers() {
    let start = "start --mode S2,W1 $to; put a ours.dtl 1,high; as a dtl rekey theirs.dtl --add-recipient c.age.pub >&2\n";
    assert_stops(&format!("{start} merge"), "only one side has the recipient");
    assert_stops(
        &format!("{start} cat a.age.pub b.age.pub > all; merge --readers all"),
        "not on the list",
    );
    assert_prints(
        &format!("{start} cat ?.age.pub > all; merge --readers all; rows c out.dtl"),
        "1,high 2,low\n",
    );
}

#[test]
fn two_removals_need_a_new_key_and_every_secret() {
    let start = "pipetab dtl keygen --algorithm aes256 -o s.key >&2; start --mode S2,W1 $to --recipient c.age.pub --secret s.key
        as a dtl rekey ours.dtl --remove-recipient b.age.pub --secret s.key >&2
        as a dtl rekey theirs.dtl --remove-recipient c.age.pub --secret s.key >&2\n";
    assert_stops(&format!("{start} merge"), "no given secret opens");
    let rest = "merge --secret s.key; pipetab convert out.dtl --secret s.key --signers team --table NOTES --to csv
        for who in b c; do as $who dtl open out.dtl || echo out; done
        grep -hA1 ^NOTES ours.dtl theirs.dtl out.dtl | grep -v '^NOTES\\|^--' | sort -u | wc -l | xargs";
    assert_prints(&format!("{start}{rest}"), "text\nhello\nout\nout\n3\n");
}

#[test]
fn an_unsigned_side_cannot_choose_the_key() {
    let script = "pipetab dtl seal plain.dtl --mode S2 --recipient a.age.pub -o base.dtl
        sed s/hello/hi/ plain.dtl | pipetab dtl seal - --mode S2 --recipient a.age.pub -o theirs.dtl
        as() { shift; pipetab \"$@\" --identity a.age; }; cp base.dtl ours.dtl; put a ours.dtl 1,high
        merge; rows a out.dtl; test \"$(key_of out.dtl)\" != \"$(key_of theirs.dtl)\"";
    assert_prints(script, "1,high 2,low\n");
}

#[test]
fn modes_rise_and_never_fall() {
    let raised = "start --mode S1,W1; pipetab dtl seal ours.dtl --mode S2,W1 --table PAY --key a.pem $to -o ours.dtl
        printf 'id,pay\\n2,high\\n' | pipetab update theirs.dtl - --from csv --table PAY --by id --upsert --key a.pem
        merge; rows b out.dtl; grep -c 'high\\|low\\|hello' out.dtl";
    assert_prints(raised, "1,low 2,high\n1\n");
    let lowered = "start --mode S2,W1 $to; put a ours.dtl 1,high
        pipetab dtl seal plain.dtl --mode S2,W1 --table NOTES --key a.pem $to -o theirs.dtl; merge";
    assert_stops(lowered, "lowered the modes of table `PAY`");
}

#[test]
fn row_signatures_stay_while_they_hold() {
    let start = "as() { local who=$1; shift; pipetab \"$@\" --key $who.pem --signers team; }
        start --mode S1,W2; put b theirs.dtl 3,new; signature=$(grep '^3|0x' theirs.dtl)\n";
    let apart = "printf 'text\\nmore\\n' | as a dtl append ours.dtl - --from csv --table NOTES; merge; grep -cxF \"$signature\" out.dtl";
    assert_prints(
        &format!("{start}{apart}; as a dtl verify out.dtl >&2"),
        "1\n",
    );
    assert_stops(
        &format!("{start} put a ours.dtl 1,high; merge"),
        "would void 1 row signature",
    );
    assert_stops(
        &format!("{start} put b ours.dtl 4,new; merge"),
        "would void 1 row signature",
    );
    assert_prints(
        &format!("{start} put a ours.dtl 1,high; merge --reseal; rows a out.dtl"),
        "1,high 2,low 3,new\n",
    );
}

#[test]
fn the_anchors_of_both_sides_stay() {
    let script = "start --mode S2,W1 $to
        for side in ours theirs; do pipetab dtl anchor $side.dtl --chain ETH --txid 0x$side --block 1 --key a.pem -o $side.dtl; done
        merge; as a dtl verify out.dtl >&2; grep -o '0x[ot][a-z]*s' out.dtl | sort | xargs";
    assert_prints(script, "0xours 0xtheirs\n");
    let deleted = format!("{script}; for side in base ours theirs; do cp out.dtl $side.dtl; done; put a ours.dtl 1,high
        as a dtl edit theirs.dtl --with plain.dtl; merge; grep -c '0x[ot][a-z]*s' out.dtl");
    assert_prints(&deleted, "0xours 0xtheirs\n2\n");
}

const REPOSITORY: &str = r#"start --mode S2,W1 $to; git init -q -b main work; cd work
    printf '[[table]]\nfiles = "t.dtl"\nname = "PAY"\nkey = ["id"]\n' > pipetab.toml
    cp ../plain.dtl t.dtl; (cd ..; mv a.age "100% a's.age"; ln -s "100% a's.age" a.age)
    pipetab dtl keygen --algorithm aes256 -o ../unused.key >&2
    pipetab git setup --identity "../100% a's.age" --secret ../unused.key --key ../a.pem --signers ../team
    git add .; git commit -qm plain; cp ../base.dtl t.dtl; git commit -qam base
    git switch -qc side; put b t.dtl 2,saffron; git commit -qam theirs; git switch -q main
"#;

#[test]
fn git_merges_rebases_picks_and_shows_sealed_files() {
    let script = "put a t.dtl 3,new; git commit -qam ours
        for how in 'merge --no-edit' cherry-pick rebase; do git switch -q --detach main; git $how side >&2; rows b t.dtl; done
        git log -p side; pipetab git setup --identity ../c.age; git log -p -1 side";
    let run = Sandbox::new()
        .with("plain.dtl", PLAIN)
        .shell(&[TEAM, REPOSITORY, script].concat());
    let stdout = run.exits(0).stdout;
    assert!(
        stdout.starts_with(&"1,low 2,saffron 3,new\n".repeat(3)),
        "{stdout}"
    );
    for part in [
        "-2|low\n+2|saffron\n",
        "+# Recipient: age1",
        "# This version is not sealed",
        "cannot be opened",
    ] {
        assert_has(&stdout, part);
    }
}

#[test]
fn a_conflict_shows_no_cell_and_is_settled_in_private() {
    let script = r#"put a t.dtl 2,cumin; git commit -qam ours; git merge side 2>&1 || true
        pipetab validate t.dtl > /dev/null || echo invalid; VISUAL=true pipetab git resolve 2>&1 < /dev/null || true; cat t.dtl
        VISUAL="sed -i.bak '/^<<<<<<</,/^=======/d; /^>>>>>>>/d'" pipetab git resolve 2>&1; git commit -q --no-edit
        git status --short; rows b t.dtl > ../result"#;
    let sandbox = Sandbox::new().with("plain.dtl", PLAIN);
    let stdout = sandbox
        .shell(&[TEAM, REPOSITORY, script].concat())
        .exits(0)
        .stdout;
    assert_has(&stdout, "at row 2 of our side");
    assert_has(&stdout, "\ninvalid\n");
    assert!(stdout.ends_with("merged and staged t.dtl\n"), "{stdout}");
    ["saffron", "cumin"]
        .into_iter()
        .for_each(|cell| assert_lacks(&stdout, cell));
    assert_eq!(sandbox.read("result"), "1,low 2,saffron\n");
}

#[test]
fn a_mixed_row_cannot_be_commented_out() {
    let plain = PLAIN
        .replace("pay:s", "pay:s,x:s,y:s")
        .replace("low", "low|x|y");
    let script = r#"printf 'id,y\n2,cumin\n' | as b update t.dtl - --from csv --table PAY --upsert; put a t.dtl 2,top
        git commit -qam ours; git switch -q side
        printf 'id,x\n2,dill\n' | as b update t.dtl - --from csv --table PAY --upsert; git commit -qam more
        git merge main >&2 || true
        VISUAL="sed -i.bak '/^[<=>]/d; s/^2|top/# &/'" pipetab git resolve < /dev/null"#;
    let sandbox = Sandbox::new().with("plain.dtl", plain);
    sandbox
        .shell(&[TEAM, REPOSITORY, script].concat())
        .exits_saying(1, "holds the text of an encrypted row");
    assert_lacks(&sandbox.read("work/t.dtl"), "cumin");
}

#[test]
fn a_diff_shows_a_new_reader_without_a_secret() {
    let script = "start --mode S2,W1 $to; as b dtl rekey theirs.dtl --add-recipient c.age.pub >&2; put b theirs.dtl 2,saffron
        pipetab diff base.dtl ours.dtl --signers team
        pipetab diff base.dtl theirs.dtl --signers team > locked || grep -c \"$(cat c.age.pub)\" locked
        pipetab diff base.dtl theirs.dtl --signers team --identity a.age --by id > open || tail -n 1 open
        pipetab diff base.dtl theirs.dtl --key a.pem.pub || echo $?";
    let sandbox = Sandbox::new().with("plain.dtl", PLAIN);
    let run = sandbox
        .shell(&[TEAM, script].concat())
        .exits_saying(0, "diff/not-compared");
    assert_eq!(run.stdout, "1\n~ id=2  pay: low → saffron\n2\n");
}
