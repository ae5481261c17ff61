//! The `cuebox` command: flags in, messages and exit codes out. It uses only the public library.

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use crate::args::{Cli, Command};
use crate::console::Console;

mod args;
mod check;
mod cinema_args;
mod cinema_info;
mod cinema_json;
mod console;
mod convert;
mod dcp;
mod info;
mod json;
mod manual;
mod movie_args;
mod render;
mod rewrite;
mod segment;
mod signals;

/// How a command ended. Of several, the worst counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// `--strict` met a loss, or `check` an error.
    Refused = 1,
    Failed = 2,
}

fn main() -> ExitCode {
    // The shells of Windows leave `*.srt` to the program.
    let matches = Cli::command().get_matches_from(wild::args_os());
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let console = Console { is_quiet: cli.quiet, is_json: cli.json };
    if !matches!(
        cli.command,
        Command::Info(_) | Command::Check(_) | Command::Completions { .. } | Command::Man
    ) {
        signals::watch();
    }
    let status = match &cli.command {
        Command::Convert(args) => convert::run(args, &console),
        Command::Info(args) => info::run(args, &console),
        Command::Check(args) => check::run(args, &console),
        Command::Add(args) => {
            rewrite::add(args, matches.subcommand_matches("add").unwrap_or(&matches), &console)
        }
        Command::Extract(args) => convert::extract(args, &console),
        Command::Edit(args) => rewrite::edit(args, &console),
        Command::Dcp(command) => dcp::run(command, &console),
        Command::Render(args) => render::render(args, &console),
        Command::Preview(args) => render::preview(args, &console),
        Command::Segment(args) => segment::run(args, &console),
        Command::Completions { shell } => console.print(|out| manual::completions(*shell, out)),
        Command::Man => console.print(manual::man_page),
    };
    ExitCode::from(status as u8)
}
