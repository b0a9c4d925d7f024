//! `dwd analyze` on rules of 60 conditions by 200 scenarios.

use std::fmt::Write as _;
use std::fs;

use fastrand::Rng;

use super::Bench;
use super::measure::measure;
use crate::{Result, process};

const CONDITIONS: usize = 60;
const SCENARIOS: usize = 200;
const ASSERTIONS: usize = 10;

/// The value that a scenario needs of each condition, if any.
type Needs = [Option<bool>; CONDITIONS];

pub(super) fn run(bench: &Bench) -> Result {
    let mut random = Rng::with_seed(1);
    let sound = decision_tree(&mut random);
    let edited = edit(sound.clone(), &mut random);
    let scattered = scatter(&mut random);
    println!("| Rule | Seconds | MiB |\n|---|--:|--:|");
    for (name, scenarios, status) in [
        ("A complete decision tree", sound, 0),
        ("The same, with 20 cells changed", edited, 1),
        ("3 to 6 random conditions a scenario", scattered, 1),
    ] {
        fs::write(bench.folder.join("rule.csv"), grid(&scenarios, &mut random))?;
        process::output(&mut bench.pipetab("convert rule.csv -o rule.dwd"))?;
        let ours = measure(
            &mut bench.pipetab("dwd analyze rule.dwd --output-format json"),
            status,
        )?;
        println!("| {name} | {:.3} | {:.0} |", ours.seconds, ours.mebibytes);
    }
    Ok(())
}

/// How a sound rule comes about: a case is split on a further question, again and again.
fn decision_tree(random: &mut Rng) -> Vec<Needs> {
    let mut leaves = vec![[None; CONDITIONS]];
    while leaves.len() < SCENARIOS {
        let (leaf, condition) = (random.usize(..leaves.len()), random.usize(..CONDITIONS));
        if leaves[leaf][condition].is_none() {
            leaves[leaf][condition] = Some(false);
            leaves.push(leaves[leaf]);
            leaves[leaf][condition] = Some(true);
        }
    }
    leaves
}

/// Opens gaps and makes scenarios overlap.
fn edit(mut scenarios: Vec<Needs>, random: &mut Rng) -> Vec<Needs> {
    for needs in scenarios.iter_mut().step_by(10) {
        let fixed: Vec<_> = needs.iter_mut().filter(|need| need.is_some()).collect();
        if let Some(need) = random.choice(fixed) {
            *need = need.map(|value| !value);
        }
    }
    scenarios
}

fn scatter(random: &mut Rng) -> Vec<Needs> {
    let mut scenarios = vec![[None; CONDITIONS]; SCENARIOS];
    for needs in &mut scenarios {
        for _ in 0..random.usize(3..=6) {
            needs[random.usize(..CONDITIONS)] = Some(random.bool());
        }
    }
    scenarios
}

fn grid(scenarios: &[Needs], random: &mut Rng) -> String {
    let cell = |value: Option<bool>| value.map_or(",11", |value| if value { ",01" } else { ",00" });
    let mut csv = String::from("function,id,expression");
    for scenario in 1..=scenarios.len() {
        let _ = write!(csv, ",S{scenario}");
    }
    for condition in 0..CONDITIONS {
        let _ = write!(csv, "\ninput,,condition {condition} holds");
        csv.extend(scenarios.iter().map(|needs| cell(needs[condition])));
    }
    for assertion in 0..ASSERTIONS {
        let _ = write!(csv, "\noutput,,result {assertion} applies");
        csv.extend(scenarios.iter().map(|_| cell(Some(random.bool()))));
    }
    csv + "\n"
}
