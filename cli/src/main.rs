//! The `pipetab` command.

fn main() {}
