//! Making keys.

use crate::sandbox::{Sandbox, assert_has};

use super::sealed_files;

#[test]
fn a_new_key_is_private_and_signs_as_the_wallet_that_was_printed() {
    for algorithm in ["ed25519", "secp256k1"] {
        let run = sealed_files().shell(&format!(
            "umask 0
             wallet=$(pipetab dtl keygen --algorithm {algorithm} -o me)
             pipetab dtl seal plain.dtl --mode W1 --key me -o a.dtl
             pipetab dtl verify a.dtl --key $wallet >&2
             pipetab dtl verify a.dtl --key me.pub >&2
             ls -l me | cut -c 1-10"
        ));
        assert_eq!(run.exits(0).stdout, "-rw-------\n");
    }
}

#[test]
fn a_new_secret_is_private_and_not_printed() {
    let run = sealed_files().shell(
        "umask 0
         pipetab dtl keygen --algorithm aes256 -o new
         pipetab dtl seal plain.dtl --mode S2 --secret new | pipetab dtl verify --secret new >&2
         ls -l new* | cut -c 1-10",
    );
    assert_eq!(run.exits(0).stdout, "-rw-------\n");
}

#[test]
fn nothing_is_replaced_and_no_half_pair_is_left() {
    for (obstacle, name) in [
        ("echo old > d/k", "k"),
        ("echo old > d/k.pub", "k.pub"),
        ("ln -s elsewhere d/k", "k"),
        ("ln -s elsewhere d/k.pub", "k.pub"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.shell(&format!("mkdir d; {obstacle}")).exits(0);
        let run = sandbox
            .run("dtl keygen --algorithm ed25519 -o d/k")
            .exits(2);
        assert_has(&run.stderr, &format!("d/{name} already exists"));
        assert_eq!(sandbox.shell("ls -A d").stdout, format!("{name}\n"));
        if obstacle.starts_with("echo") {
            assert_eq!(sandbox.read(&format!("d/{name}")), "old\n");
        }
    }
}
