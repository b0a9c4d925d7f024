//! The PyPI package eth-account recovers the signer of our secp256k1 signatures.

use super::{Scratch, agree};
use crate::Result;
use crate::venv;

const PACKAGES: &[&str] = &["eth-account>=0.13,<1", "blake3>=1,<2"];

pub(super) fn check(scratch: &Scratch) -> Result {
    let python = venv::python_with(PACKAGES)?;
    scratch.write("recover.py", include_str!("recover.py"))?;
    let recover = |arguments: &str| scratch.run(&python, &format!("recover.py {arguments}"));

    let wallet = scratch.pipetab("dtl keygen --algorithm secp256k1 -o key.pem")?;
    let signed = scratch.sign_and_verify("key.pem", "key.pem.pub")?;
    scratch.write("message", &signed.message)?;
    let signer = recover(&format!("message message {}", signed.signature))?;
    agree("it recovers the file's signer", &signed.wallet, &signer)?;

    scratch.pipetab("dtl seal orders.dtl --mode W2 --key key.pem -o rows.dtl")?;
    let signers = recover("rows rows.dtl ORDERS")?;
    let expected = [wallet.as_str(); 4].join(" ");
    agree("it recovers each row's signer", &expected, &signers)
}
