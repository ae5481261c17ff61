//! `cuebox dcp`, and what `info` prints of cinema files.

use std::io::{self, Write};
use std::path::Path;

use cuebox::dcp::{self, BlankOptions, CinemaInfo, CompositionInfo, ReelTrack, Revision};

use crate::args;
use crate::cinema_args::{AddArgs, BlankArgs, DcpCommand, PackageArgs};
use crate::console::{Console, counted, printable};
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
    let status = match &result {
        Ok(done) => {
            console.findings(&done.output, &done.findings);
            console.key_id(done.key_id.as_deref());
            // Its name has a new id in it, so a script needs to be told.
            if console.is_json {
                Status::Done
            } else {
                console.print(|out| writeln!(out, "{}", done.output.display()))
            }
        }
        Err(error) => console.error(error),
    };
    if console.is_json {
        status.max(console.print_json(&cinema_json::blank(&result)))
    } else {
        status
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
    let mut status = Status::Done;
    match result {
        Ok(done) => {
            console.findings(&args.source, &done.findings);
            console.key_id(done.key_id.as_deref());
            for track in &done.tracks {
                let contents =
                    if track.cues == 0 { "blank".into() } else { counted(track.cues, "cue") };
                console.confirm(&format!("reel {}: {}, {contents}", track.reel, track.kind));
            }
            console.confirm(&format!("wrote {}: {}", args.dir.display(), done.title));
        }
        Err(error) => status = console.error(error),
    }
    if console.is_json {
        status.max(console.print_json(&cinema_json::revision(Path::new(&args.dir), result)))
    } else {
        status
    }
}

pub(crate) fn facts(info: &CinemaInfo) -> Vec<String> {
    let header = &info.header;
    let is_smpte = header.standard != cuebox::cinema::Standard::Interop;
    let (fonts, images) = (info.fonts.unwrap_or(0), info.images.unwrap_or(0));
    let facts = [
        is_smpte.then(|| format!("edition {}", header.standard)),
        (!header.title.is_empty()).then(|| format!("\"{}\"", header.title)),
        header.reel.map(|reel| format!("reel {reel}")),
        header.language.as_ref().map(|language| format!("language {language}")),
        is_smpte.then(|| format!("rate {}", header.rate)),
        header.display_type.clone(),
        (fonts > 0).then(|| counted(fonts, "font")),
        (images > 0).then(|| counted(images, "image")),
        info.frames.map(|frames| counted(frames as usize, "frame")),
        info.asset_id.as_ref().map(|id| format!("asset {id}")),
        info.key_id.as_ref().map(|id| format!("encrypted with key id {id}")),
    ];
    facts.into_iter().flatten().collect()
}

/// A table of its reels against its tracks.
pub(crate) fn write_composition(
    out: &mut dyn Write,
    composition: &CompositionInfo,
) -> io::Result<()> {
    let standard = if composition.interop { "Interop" } else { "SMPTE" };
    let lock = if composition.encrypted { ", encrypted" } else { "" };
    write!(
        out,
        "\n  composition {}: \"{}\", {standard}{lock}",
        composition.id,
        printable(&composition.title)
    )?;
    let heading = |column: usize| {
        let first = composition.reels.iter().find_map(|reel| reel.tracks[column].as_ref());
        first
            .map(|own| {
                own.language
                    .iter()
                    .fold(own.kind.clone(), |kind, language| format!("{kind} {language}"))
            })
            .unwrap_or_default()
    };
    let cell = |track: &Option<ReelTrack>| match track {
        None => "missing".to_owned(),
        Some(own) => {
            format!("{}{}", &own.id[..8], if own.path.is_none() { " (elsewhere)" } else { "" })
        }
    };
    let mut row = |first: [String; 3], cells: Vec<String>| {
        let cells: String = cells.iter().map(|cell| format!("  {cell:22}")).collect();
        write!(
            out,
            "\n{}",
            format!("    {:>4} {:>7} {:>4}{cells}", first[0], first[1], first[2]).trim_end()
        )
    };
    row(
        ["reel", "frames", "rate"].map(String::from),
        (0..composition.reels[0].tracks.len()).map(heading).collect(),
    )?;
    (1..).zip(&composition.reels).try_for_each(|(number, reel): (usize, _)| {
        row(
            [number.to_string(), reel.frames.to_string(), reel.rate.to_string()],
            reel.tracks.iter().map(cell).collect(),
        )
    })
}
