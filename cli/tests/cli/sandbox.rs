//! Running the binary in a folder.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_pipetab");

/// How a run ended.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        Self {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        self
    }

    /// Like `exits`, and it must have printed `words`. A status alone proves little, since an
    /// unknown flag gives 2 as well, and any mistake in the input gives 1.
    #[track_caller]
    pub(crate) fn exits_saying(self, status: i32, words: &str) -> Self {
        assert_has(&format!("{}{}", self.stdout, self.stderr), words);
        self.exits(status)
    }
}

/// Runs `pipetab` in `folder`, with `input` piped in.
pub(crate) fn pipetab(folder: &Path, arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(BINARY);
    command.current_dir(folder).args(arguments);
    command.env_remove("PIPETAB_PASSPHRASE");
    command.env_remove("COLUMNS");
    command.write_stdin(input).output().unwrap().into()
}

pub(crate) const GOOD: &str = "t\n|n:i\n|1\n";
pub(crate) const GOOD_JSON: &str = "{\n  \"t\": [\n    {\"n\":1}\n  ]\n}\n";
/// TDAT with an error at 3:2.
pub(crate) const BAD: &str = "t\n|n:i\n|x\n";
/// TDAT with one warning.
pub(crate) const DOUBTFUL: &str = "my table\n|n:i\n|1\n";
pub(crate) const DTL_HEADERS: &str = "@dtlv1.0^dtWEB^pShop^c0^s0^w0^hash\n@sec^none^0x0^none^0\n";
pub(crate) const RULE: &str =
    "|rule_id|0b9d6c1e-52aa-4f07-8c3d-6e1f7a904b25|\n|ruledata_version|1.0.0|\n";

/// TDAT whose JSON is more than standard output holds back, and than a pipe takes.
pub(crate) fn long_table() -> String {
    let rows: String = (0..60_000).map(|n| format!("|{n}\n")).collect();
    format!("t\n|{}:i\n{rows}", "n".repeat(100))
}

/// A temporary folder that starts with `good.tdat` and `bad.tdat`.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        let empty = Self(TempDir::new().unwrap());
        empty.with("good.tdat", GOOD).with("bad.tdat", BAD)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs `pipetab` with arguments that spaces separate.
    pub(crate) fn run(&self, arguments: &str) -> Run {
        self.pipe(b"", arguments)
    }

    pub(crate) fn pipe(&self, input: impl AsRef<[u8]>, arguments: &str) -> Run {
        let arguments: Vec<_> = arguments.split(' ').collect();
        pipetab(self.0.path(), &arguments, input.as_ref())
    }

    /// Runs a bash script that stops at its first failure, with `/dev/null` as its input.
    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Run {
        let script = format!("pipetab() {{ \"$0\" \"$@\"; }}\n{script}");
        let mut bash = std::process::Command::new("bash");
        bash.args(["-eo", "pipefail", "-c", &script, BINARY]);
        for name in ["PIPETAB_PASSPHRASE", "VISUAL", "EDITOR", "XDG_RUNTIME_DIR"] {
            bash.env_remove(name);
        }
        // git has to find pipetab, and must not see the user's settings or a repository in use.
        let folder = Path::new(BINARY).parent().unwrap().display();
        bash.env(
            "PATH",
            format!("{folder}:{}", std::env::var("PATH").unwrap()),
        );
        for (name, _) in std::env::vars_os() {
            if name.to_string_lossy().starts_with("GIT_") {
                bash.env_remove(name);
            }
        }
        bash.env("GIT_CONFIG_GLOBAL", "/dev/null");
        for role in ["AUTHOR", "COMMITTER"] {
            bash.env(format!("GIT_{role}_NAME"), "test");
            bash.env(format!("GIT_{role}_EMAIL"), "test@example.org");
        }
        bash.current_dir(&self.0).output().unwrap().into()
    }
}

#[track_caller]
pub(crate) fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
