//! Running the user's editor.

use std::env;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use pipetab::Result;

use crate::failure::usage;
use crate::keys::PASSPHRASE_VARIABLE;

const TERMINAL_SIGNALS: &[std::ffi::c_int] = &[
    signal_hook::consts::SIGINT,
    #[cfg(unix)]
    signal_hook::consts::SIGQUIT,
];

/// A command line, which may have arguments, as in `code --wait`.
pub(crate) struct Editor(OsString);

impl Editor {
    pub(crate) fn from_environment() -> Result<Self> {
        let mut values = ["VISUAL", "EDITOR"].into_iter().filter_map(env::var_os);
        values.find(|it| !it.is_empty()).map(Self).ok_or_else(|| {
            usage(
                "neither VISUAL nor EDITOR names an editor",
                "set one of them, or give the new text with `--with FILE`",
            )
        })
    }

    /// Opens `path` in the editor, and waits for the editor to exit.
    pub(crate) fn open(&self, path: &Path) -> Result<()> {
        let problem = match self.run(path) {
            Ok(status) if status.success() => return Ok(()),
            Ok(status) => format!("the editor ended with {status}"),
            Err(error) => format!("cannot start the editor: {error}"),
        };
        Err(usage(
            problem,
            "nothing was written; VISUAL or EDITOR names the editor",
        ))
    }

    /// Ctrl-C reaches every process at the terminal. It is meant for the editor, so it must not end
    /// pipetab, which would take the user's text with it.
    fn run(&self, path: &Path) -> io::Result<ExitStatus> {
        // A handler cannot be taken away again, so this one acts as the default while this is true.
        static IS_FATAL: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
        IS_FATAL.store(false, Ordering::SeqCst);
        for signal in TERMINAL_SIGNALS {
            signal_hook::flag::register_conditional_default(*signal, Arc::clone(&IS_FATAL))?;
        }
        let status = self.command(path).env_remove(PASSPHRASE_VARIABLE).status();
        IS_FATAL.store(true, Ordering::SeqCst);
        status
    }

    /// Lets the shell split the command line, as git does.
    #[cfg(unix)]
    fn command(&self, path: &Path) -> Command {
        // The shell has to outlast those signals too. Unlike ignoring them, a trap is not inherited.
        let (mut command, mut script) =
            (Command::new("/bin/sh"), OsString::from("trap : INT QUIT; "));
        script.push(&self.0);
        script.push(r#" "$@""#);
        command.arg("-c").arg(script).arg("sh").arg(path);
        command
    }

    #[cfg(windows)]
    fn command(&self, path: &Path) -> Command {
        use std::os::windows::process::CommandExt;
        let mut command = Command::new("cmd");
        let line = format!(r#""{} "{}"""#, self.0.display(), path.display());
        command.args(["/S", "/C"]).raw_arg(line);
        command
    }
}
