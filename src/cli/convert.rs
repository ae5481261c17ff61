//! `cuebox convert` and `cuebox extract`

use std::io;
use std::path::{Path, PathBuf};
use std::slice;

use cuebox::{BatchItem, Conversion, ConvertOptions, ExtractOptions, Format, Output};
use serde_json::json;

use crate::args::{self, ConvertArgs, is_standard_stream};
use crate::console::{Console, counted};
use crate::movie_args::ExtractArgs;
use crate::{Status, json};

/// One conversion, done or not.
pub(crate) struct Outcome<'a> {
    pub(crate) inputs: &'a [PathBuf],
    pub(crate) track: Option<u32>,
    pub(crate) output: &'a Path,
    pub(crate) result: &'a cuebox::Result<Conversion>,
}

pub(crate) fn run(args: &ConvertArgs, console: &Console) -> Status {
    let options = options(args);
    match (&args.output, &args.dir) {
        (Some(output), _) => {
            let result = &convert_one(&args.inputs, output, &options, console);
            report(&[Outcome { inputs: &args.inputs, track: None, output, result }], console)
        }
        (None, Some(folder)) => convert_many(&args.inputs, folder, &options, console),
        (None, None) => args::refuse("give -o or -d"),
    }
}

fn options(args: &ConvertArgs) -> ConvertOptions {
    let mut options = ConvertOptions::default();
    options.read = args.read.options();
    options.to = args.to;
    options.shift = args.change.shift.unwrap_or_default();
    options.strict = args.change.strict;
    options.labels = args.track.labels.labels();
    options.cinema = args.kind.options(Some(&args.reel), Some(&args.text));
    options.packing = args.track.samples.packing(&options.read);
    options.fragment_duration = args.track.fragment_duration;
    if args.images {
        options.images = Some(args.draw.options(Vec::from_iter(options.cinema.font.take())));
    } else if args.draw.are_given() {
        args::refuse("--size, --direction and --no-system-fonts are for --images");
    }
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
    console.claim_standard_output(options.to.is_none_or(Format::is_text));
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
    report_batch(cuebox::convert_each(inputs, folder, options), inputs, folder, console)
}

pub(crate) fn extract(args: &ExtractArgs, console: &Console) -> Status {
    let mut options = ExtractOptions::default();
    options.read = args.read.options();
    options.to = args.to;
    options.chapters = args.chapters;
    options.shift = args.change.shift.unwrap_or_default();
    options.strict = args.change.strict;
    let items = args::open_inputs(&args.inputs)
        .and_then(|inputs| cuebox::extract(inputs, &args.dir, &options));
    report_batch(items, &args.inputs, &args.dir, console)
}

fn report_batch(
    items: cuebox::Result<Vec<BatchItem>>,
    inputs: &[PathBuf],
    folder: &Path,
    console: &Console,
) -> Status {
    match items {
        Ok(items) => {
            let outcomes = items.iter().map(|item| Outcome {
                inputs: slice::from_ref(&item.input),
                track: item.track,
                output: &item.output,
                result: &item.result,
            });
            report(&outcomes.collect::<Vec<_>>(), console)
        }
        Err(error) => {
            report(&[Outcome { inputs, track: None, output: folder, result: &Err(error) }], console)
        }
    }
}

fn report(outcomes: &[Outcome<'_>], console: &Console) -> Status {
    let mut status = Status::Done;
    for Outcome { inputs, track, output, result } in outcomes {
        match result {
            Ok(Conversion { to, cues, resources, key_id, findings, .. }) => {
                console.key_id(key_id.as_deref());
                console.findings_of_track(&inputs[0], *track, findings);
                if !is_standard_stream(output) {
                    let mut contents = counted(*cues, "cue");
                    if !resources.is_empty() {
                        contents += &format!(", {} beside it", counted(resources.len(), "file"));
                    }
                    console.confirm(&format!("wrote {}: {to}, {contents}", output.display()));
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
