//! `delone completions`.

use std::io::Write;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::args::Cli;
use crate::console;
use crate::failure::Failure;

/// Print a script that completes this command in a shell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    shell: Shell,
}

const EXAMPLES: &str = "\
Examples:
  delone completions bash > ~/.local/share/bash-completion/completions/delone
  delone completions fish > ~/.config/fish/completions/delone.fish";

impl Completions {
    pub fn run(&self) -> Result<(), Failure> {
        // The generator panics if a write fails, so it gets one that cannot.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "delone", &mut script);
        console::to_stdout(|out| out.write_all(&script))
    }
}
