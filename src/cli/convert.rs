//! `cuebox convert`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::slice;

use cuebox::{Conversion, ConvertOptions, Output};
use serde_json::json;

use crate::args::{self, ConvertArgs, is_standard_stream};
use crate::console::{Console, counted};
use crate::{Status, json};

/// One conversion, done or not.
pub(crate) struct Outcome<'a> {
    pub(crate) inputs: &'a [PathBuf],
    pub(crate) output: &'a Path,
    pub(crate) result: &'a cuebox::Result<Conversion>,
}

pub(crate) fn run(args: &ConvertArgs, console: &Console) -> Status {
    let options = options(args);
    match (&args.output, &args.dir) {
        (Some(output), _) => {
            let result = &convert_one(&args.inputs, output, &options, console);
            report(&[Outcome { inputs: &args.inputs, output, result }], console)
        }
        (None, Some(folder)) => convert_many(&args.inputs, folder, &options, console),
        (None, None) => args::refuse("give -o or -d"),
    }
}

fn options(args: &ConvertArgs) -> ConvertOptions {
    let mut options = ConvertOptions::default();
    options.read = args.read.options();
    options.to = args.to;
    options.shift = args.shift.unwrap_or_default();
    options.strict = args.strict;
    options.language = args.track.lang.clone();
    options.name = args.track.name.clone();
    options.forced = args.track.forced;
    options.sdh = args.track.sdh;
    options.dialect = args.track.dialect;
    options.fragment_duration = args.track.fragment_duration;
    options
}

fn convert_one(
    inputs: &[PathBuf],
    output: &Path,
    options: &ConvertOptions,
    console: &Console,
) -> cuebox::Result<Conversion> {
    if !is_standard_stream(output) {
        return cuebox::convert(args::open_inputs(inputs)?, Output::File(output), options);
    }
    if console.is_json {
        args::refuse("--json and `-o -` both need standard output; write to a file");
    }
    if options.to.is_some_and(|to| !to.is_text()) && io::stdout().is_terminal() {
        args::refuse("the result is not text; send it to a file or a pipe");
    }
    cuebox::convert(args::open_inputs(inputs)?, Output::Writer(&mut io::stdout().lock()), options)
}

fn convert_many(
    inputs: &[PathBuf],
    folder: &Path,
    options: &ConvertOptions,
    console: &Console,
) -> Status {
    if inputs.iter().any(|input| is_standard_stream(input)) {
        args::refuse("standard input has no name to give to a file in the folder; use -o");
    }
    match cuebox::convert_each(inputs, folder, options) {
        Ok(items) => {
            let outcomes = items.iter().map(|item| Outcome {
                inputs: slice::from_ref(&item.input),
                output: &item.output,
                result: &item.result,
            });
            report(&outcomes.collect::<Vec<_>>(), console)
        }
        Err(error) => report(&[Outcome { inputs, output: folder, result: &Err(error) }], console),
    }
}

fn report(outcomes: &[Outcome<'_>], console: &Console) -> Status {
    let mut status = Status::Done;
    for Outcome { inputs, output, result } in outcomes {
        match result {
            Ok(Conversion { to, cues, findings, .. }) => {
                console.findings(&inputs[0], findings);
                if !is_standard_stream(output) {
                    let cues = counted(*cues, "cue");
                    console.confirm(&format!("wrote {}: {to}, {cues}", output.display()));
                }
            }
            Err(error) => status = status.max(console.error(error)),
        }
    }
    if console.is_json {
        let conversions: Vec<_> = outcomes.iter().map(json::conversion).collect();
        status = status.max(console.print_json(&json!({ "conversions": conversions })));
    }
    status
}
