//! Times whole processes, in turns, against the peers on `PATH`. See `docs/performance.md`.

use std::env;
use std::path::Path;

mod checking;
mod cinema;
mod conversions;
mod drawing;
mod movies;
mod process;
mod streams;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let mut words = env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let (Some(folder), only) = (words.next(), words.next().unwrap_or_default()) else {
        println!(
            "usage: cargo bench --bench peers -- WORKLOADS [NAME] [--replace | --movie | --stream | --cinema | --draw | --check]"
        );
        return Ok(());
    };
    let has_flag = |flag| env::args().any(|argument| argument == flag);
    let (workloads, scratch) = (Path::new(&folder), tempfile::tempdir()?);
    if has_flag("--movie") {
        movies::run(workloads, scratch.path())
    } else if has_flag("--cinema") {
        cinema::run(workloads, scratch.path())
    } else if has_flag("--check") {
        checking::run(workloads, scratch.path())
    } else if has_flag("--draw") {
        drawing::run(workloads, scratch.path())
    } else if has_flag("--stream") {
        streams::run(workloads, scratch.path())
    } else {
        conversions::run(workloads, scratch.path(), has_flag("--replace"), &only)
    }
}
