//! The CSV engines that pipetab is measured against.

use std::process::Command;

use super::Bench;
use super::data::Dataset;
use crate::{Result, process, venv};

/// The fastest engine at each job, with its seconds.
pub(super) struct Fastest(Vec<(String, String, f64)>);

impl Fastest {
    pub(super) fn measure(bench: &Bench, data: &Dataset, jobs: &[&str]) -> Result<Self> {
        let mut python = Command::new(venv::python_with(&["pyarrow", "duckdb", "polars"])?);
        python
            .current_dir(&bench.folder)
            .args(["-c", include_str!("engines.py")]);
        let report = process::output(
            python
                .args([format!("{}.csv", data.name), data.letters()])
                .args(jobs),
        )?;
        let parse = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
            [job, engine, seconds] => Ok((job.to_owned(), engine.to_owned(), seconds.parse()?)),
            _ => Err(format!("the engines printed `{line}`").into()),
        };
        report.lines().map(parse).collect::<Result<_>>().map(Self)
    }

    pub(super) fn at(&self, job: &str) -> Result<(&str, f64)> {
        let times = self.0.iter().filter(|(timed, ..)| timed == job);
        let (_, engine, seconds) = times
            .min_by(|a, b| a.2.total_cmp(&b.2))
            .ok_or("no engine did the job")?;
        Ok((engine, *seconds))
    }
}
