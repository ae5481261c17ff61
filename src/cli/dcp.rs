//! `cuebox dcp`

use cuebox::dcp::{self, BlankOptions, Revision};

use crate::args;
use crate::cinema_args::{AddArgs, BlankArgs, DcpCommand, PackageArgs};
use crate::console::{Console, counted};
use crate::{Status, cinema_json};

pub(crate) fn run(command: &DcpCommand, console: &Console) -> Status {
    match command {
        DcpCommand::Blank(args) => blank(args, console),
        DcpCommand::Fill(args) => {
            let mut options = args.package.options();
            (options.cinema.encrypt, options.read.keys) = (args.encrypt, args.keys.keys());
            report(
                &args.package,
                &dcp::fill(&args.package.source, &args.package.dir, &options),
                console,
            )
        }
        DcpCommand::Add(args) => report(&args.package, &add(args), console),
    }
}

fn blank(args: &BlankArgs, console: &Console) -> Status {
    let mut options = BlankOptions::default();
    options.cinema = args.kind.options(Some(&args.reel), None);
    (options.language, options.template) = (args.lang.clone(), args.template.clone());
    (options.style, options.read.keys) = (args.style.style(), args.keys.keys());
    options.first = (args.first || args.not_first).then_some(args.first);
    (options.mxf, options.strict) = (args.mxf, args.strict);
    let result = dcp::blank(&args.dir, &options);
    let tell = |done: &dcp::Blank| {
        console.findings(&done.output, &done.findings);
        console.key_id(done.key_id.as_deref());
    };
    let status = console.finish(&result, tell, || cinema_json::blank(&result));
    // Its name has a new id in it, so a script needs to be told.
    match result.ok().filter(|_| !console.is_json) {
        Some(done) => console.print(|out| writeln!(out, "{}", done.output.display())),
        None => status,
    }
}

fn add(args: &AddArgs) -> cuebox::Result<Revision> {
    let mut options = args.package.options();
    options.cinema = args.kind.options(None, Some(&args.text));
    (options.read, options.shift) = (args.read.options(), args.shift.unwrap_or_default());
    let subtitles = args::open_input(&args.subtitles)?;
    dcp::add(&args.package.source, subtitles, &args.lang, &args.package.dir, &options)
}

fn report(args: &PackageArgs, result: &cuebox::Result<Revision>, console: &Console) -> Status {
    let tell = |done: &Revision| {
        console.findings(&args.source, &done.findings);
        console.key_id(done.key_id.as_deref());
        for track in &done.tracks {
            let contents =
                if track.cues == 0 { "blank".into() } else { counted(track.cues, "cue") };
            console.confirm(&format!("reel {}: {}, {contents}", track.reel, track.kind));
        }
        console.confirm(&format!("wrote {}: {}", args.dir.display(), done.title));
    };
    console.finish(result, tell, || cinema_json::revision(&args.dir, result))
}
