//! Installing the binary in each way, and putting it to work.

use std::path::{self, PathBuf};
use std::process::Command;
use std::{env, fs};

use super::{Packages, Site, packages};
use crate::{Result, process, workspace};

/// Each example, and something that its JSON must hold.
const EXAMPLES: [(&str, &str); 3] = [
    ("orders.dtl", "Hex bolt M4 × 20"),
    ("postage.dwd", "Letter postage"),
    ("weather.tdat", "Col des Mélèzes"),
];

/// Each feature that adds a kind of file, and the name of such a file.
const OPTIONAL_FILES: [(&str, &str); 3] = [
    ("parquet", "stations.parquet"),
    ("xlsx", "stations.xlsx"),
    ("zstd", "stations.tdat.zst"),
];

pub(super) fn from_git(site: &Site) -> Result {
    // Cargo takes the sources in any git checkout for unchanged, even those of another commit.
    let mut clean = site.build(&site.clone_folder(), "clean");
    for name in packages::all() {
        clean.args(["--package", name]);
    }
    process::output(clean.arg("--locked"))?;

    let root = path::absolute(workspace::root())?;
    let url = format!("file://{}", root.display());
    let mut install = site.build(site.folder.path(), "install");
    install.args(["--git", &url, "--rev", &site.commit, "pipetab"]);
    Installed::new(site, "git", install)?.carries_optional_files()
}

pub(super) fn from_packages(site: &Site, packages: &Packages) -> Result {
    Installed::new(site, "full", install_package(site, packages))?.carries_optional_files()
}

/// It reads the files that [`from_packages`] has left.
pub(super) fn without_features(site: &Site, packages: &Packages) -> Result {
    let mut install = install_package(site, packages);
    install.arg("--no-default-features");
    let installed = Installed::new(site, "bare", install)?;
    for (feature, file) in OPTIONAL_FILES {
        installed.refuses(&format!("convert {file} --to json"), feature)?;
        let output = format!("new-{file}");
        installed.refuses(&write_stations(&output), feature)?;
        if installed.examples.join(&output).exists() {
            return Err(format!("a refusal has left {output} behind").into());
        }
    }
    Ok(())
}

fn install_package(site: &Site, packages: &Packages) -> Command {
    let mut install = site.build(&packages.path("pipetab"), "install");
    packages.patch(install.args(["--path", "."]));
    install
}

fn write_stations(file: &str) -> String {
    format!("convert weather.tdat --table stations -o {file}")
}

/// A binary that has validated and converted the examples.
struct Installed {
    binary: PathBuf,
    examples: PathBuf,
}

impl Installed {
    fn new(site: &Site, name: &str, mut install: Command) -> Result<Self> {
        let root = site.new_folder(name)?;
        process::run_without_warnings(install.args(["--locked", "--root"]).arg(&root))?;
        let installed = Self {
            binary: root.join(format!("bin/pipetab{}", env::consts::EXE_SUFFIX)),
            examples: site.clone_folder().join("fixtures/examples"),
        };
        for (example, value) in EXAMPLES {
            installed.output(&format!("validate --strict {example}"))?;
            let json = installed.output(&format!("convert {example} --to json"))?;
            if !json.contains(value) {
                return Err(format!("the JSON of {example} lacks `{value}`:\n{json}").into());
            }
        }
        Ok(installed)
    }

    fn carries_optional_files(&self) -> Result {
        // Without the floats, whose spelling a workbook does not keep.
        let view = "--table stations --columns id,name,heated,installed";
        let rows = |file| self.output(&format!("show {file} {view}"));
        let expected = rows("weather.tdat")?;
        for (_, file) in OPTIONAL_FILES {
            // Another binary's file must not pass for this one's.
            fs::write(self.examples.join(file), "")?;
            self.output(&write_stations(file))?;
            let actual = rows(file)?;
            if actual != expected {
                return Err(format!("{file} holds\n{actual}\ninstead of\n{expected}").into());
            }
        }
        Ok(())
    }

    fn refuses(&self, arguments: &str, feature: &str) -> Result {
        let output = self.command(arguments).output()?;
        let message = String::from_utf8_lossy(&output.stderr);
        if output.status.code() == Some(2) && message.contains(&format!("`{feature}` feature")) {
            return Ok(());
        }
        let status = output.status;
        Err(
            format!("`{arguments}` should ask for `{feature}`, but gave {status}:\n{message}")
                .into(),
        )
    }

    fn output(&self, arguments: &str) -> Result<String> {
        process::output(&mut self.command(arguments))
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(&self.binary);
        command
            .current_dir(&self.examples)
            .args(arguments.split(' '));
        command
    }
}
