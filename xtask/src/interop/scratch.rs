//! The temporary folder in which pipetab and a peer exchange files.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::{Result, process, workspace};

/// It starts with `orders.dtl`.
pub(super) struct Scratch {
    folder: TempDir,
    pipetab: PathBuf,
}

/// A W1 signature, as the header lines of a file give it.
pub(super) struct FileSignature {
    pub(super) wallet: String,
    pub(super) message: String,
    /// Hex digits.
    pub(super) signature: String,
}

impl Scratch {
    pub(super) fn new(pipetab: &Path) -> Result<Self> {
        let folder = TempDir::new()?;
        let example = workspace::root().join("fixtures/examples/orders.dtl");
        fs::copy(example, folder.path().join("orders.dtl"))?;
        let pipetab = pipetab.to_owned();
        Ok(Self { folder, pipetab })
    }

    pub(super) fn read(&self, name: &str) -> Result<String> {
        Ok(fs::read_to_string(self.folder.path().join(name))?)
    }

    pub(super) fn read_hex(&self, name: &str) -> Result<String> {
        let bytes = fs::read(self.folder.path().join(name))?;
        Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
    }

    pub(super) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result {
        Ok(fs::write(self.folder.path().join(name), content)?)
    }

    /// What `program` prints. Each space ends an argument, so two in a row pass an empty one.
    pub(super) fn run(&self, program: impl AsRef<OsStr>, arguments: &str) -> Result<String> {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).args(arguments.split(' '));
        process::output(command.env_remove("PIPETAB_PASSPHRASE"))
    }

    pub(super) fn pipetab(&self, arguments: &str) -> Result<String> {
        self.run(&self.pipetab, arguments)
    }

    /// Has pipetab sign with the private key in one file, and verify with the public key in another.
    pub(super) fn sign_and_verify(&self, private: &str, public: &str) -> Result<FileSignature> {
        self.pipetab(&format!(
            "dtl seal orders.dtl --mode S1,W1 --key {private} -o signed.dtl"
        ))?;
        self.pipetab(&format!("dtl verify signed.dtl --key {public}"))?;
        let signed = self.read("signed.dtl")?;
        let mut lines = signed.lines();
        let (first, second) = lines.next().zip(lines.next()).ok_or("no header lines")?;
        let [_, _, wallet, signature, _] = second.split('^').collect::<Vec<_>>()[..] else {
            return Err(format!("`{second}` does not have five fields").into());
        };
        Ok(FileSignature {
            wallet: wallet.to_owned(),
            message: format!("DTL-W1-v1\n{first}\n{}", second.replace(signature, "")),
            signature: signature.trim_start_matches("0x").to_owned(),
        })
    }
}
