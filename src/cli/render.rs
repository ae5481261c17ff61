//! `cuebox render` and `cuebox preview`

use std::io;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, ValueEnum};
use cuebox::model::Color;
use cuebox::{DrawOptions, FrameOutput, Frames, Output, RenderOptions, Rendering, Time};

use crate::args::{self, ChangeArgs, ReadArgs, is_standard_stream};
use crate::console::{Console, counted};
use crate::{Status, json};

pub(crate) const RENDER_EXAMPLES: &str = "\
Examples:
  cuebox render film.vtt --at 2.5 -o cue.png
  cuebox render film.ttml --at 00:00:02.500 -o cue.png --size 1280x720 --background navy
  cuebox render film.srt --from 1 --until 2 --fps 4 -d frames --size 640x360

With --fps, `-o -` gives raw RGBA, frame after frame.";

pub(crate) const PREVIEW_EXAMPLES: &str = "\
Examples:
  cuebox preview film.vtt -o film.html
  cuebox preview film.srt -o film.html --size 1440x1080
  cuebox preview film.ttml -o film.html --background black";

#[derive(Args)]
#[command(group = ArgGroup::new("destination").required(true))]
pub(crate) struct RenderArgs {
    /// The time of a single picture
    #[arg(long, value_name = "TIME", conflicts_with_all = ["from", "until", "fps", "dir"])]
    at: Option<Time>,
    /// The time of the first frame of a range [default: 0]
    #[arg(long, value_name = "TIME")]
    from: Option<Time>,
    /// The end of the range [default: that of the subtitles]
    #[arg(long, value_name = "TIME")]
    until: Option<Time>,
    /// Its frames a second, such as 24, 29.97 or 30000/1001 [default: 25]
    #[arg(long, value_name = "RATE", value_parser = period)]
    fps: Option<Time>,
    /// The PNG to write, or - for standard output, where a range is raw RGBA
    #[arg(short, long, value_name = "PNG", group = "destination")]
    output: Option<PathBuf>,
    /// The folder for a PNG of each frame, which is created
    #[arg(short, long, group = "destination")]
    dir: Option<PathBuf>,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Args)]
pub(crate) struct PreviewArgs {
    /// The page to write, or - for standard output
    #[arg(short, long, value_name = "HTML")]
    output: PathBuf,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Args)]
struct SourceArgs {
    /// Anything that convert reads, or - for standard input
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    change: ChangeArgs,
    #[command(flatten)]
    draw: DrawArgs,
    /// The colour behind everything, such as black or #203040 [default: none]
    #[arg(long, value_name = "COLOR")]
    background: Option<Color>,
    /// A font for text that names it or none, and for characters that others lack; may be repeated
    #[arg(long, value_name = "FILE")]
    font: Vec<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Drawing")]
pub(crate) struct DrawArgs {
    /// The size of the picture, such as 1920x1080 [default: the subtitles' own, or the video's]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<(u32, u32)>,
    /// The base direction of text that states none [default: auto, by its first letter]
    #[arg(long)]
    direction: Option<Direction>,
    /// Use no installed fonts, so that every machine draws the same
    #[arg(long)]
    no_system_fonts: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Direction {
    Auto,
    Ltr,
    Rtl,
}

fn size(text: &str) -> Result<(u32, u32), &'static str> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    sides.ok_or("give a width and a height, such as 1920x1080")
}

/// The time between frames at a rate.
fn period(rate: &str) -> Result<Time, &'static str> {
    if let Ok(known) = rate.parse::<cuebox::Rate>() {
        return Ok(known.period());
    }
    let fraction = match (rate, rate.split_once('/')) {
        ("59.94", _) => Some((60_000, 1001)),
        (_, Some((frames, seconds))) => frames.parse().ok().zip(seconds.parse::<u32>().ok()),
        _ => rate.parse::<f64>().ok().map(|rate| ((rate * 1000.0).round() as u32, 1000)),
    };
    let period = fraction
        .and_then(|(frames, seconds)| Some(Time::new(seconds.into(), NonZeroU32::new(frames)?)));
    period
        .filter(|&own| own > Time::ZERO)
        .ok_or("give a rate above zero, such as 24, 29.97 or 30000/1001")
}

impl DrawArgs {
    pub(crate) fn options(&self, fonts: Vec<PathBuf>) -> DrawOptions {
        let mut options = DrawOptions::default();
        (options.size, options.fonts, options.no_system_fonts) =
            (self.size, fonts, self.no_system_fonts);
        options.right_to_left =
            self.direction.filter(|&own| own != Direction::Auto).map(|own| own == Direction::Rtl);
        options
    }

    pub(crate) fn are_given(&self) -> bool {
        self.size.is_some() || self.direction.is_some() || self.no_system_fonts
    }
}

impl SourceArgs {
    fn options(&self) -> RenderOptions {
        let mut options = RenderOptions::default();
        (options.read, options.draw) = (self.read.options(), self.draw.options(self.font.clone()));
        (options.shift, options.strict) =
            (self.change.shift.unwrap_or_default(), self.change.strict);
        options.background = self.background;
        options
    }
}

pub(crate) fn render(args: &RenderArgs, console: &Console) -> Status {
    let target =
        args.output.as_ref().or(args.dir.as_ref()).unwrap_or_else(|| args::refuse("give -o or -d"));
    let is_stream = args.output.as_deref().is_some_and(is_standard_stream);
    let is_range = args.dir.is_some()
        || (is_stream && (args.from, args.until, args.fps) != (None, None, None));
    if args.at.is_none() && !is_range {
        args::refuse("give --at for one picture; a range of frames needs -d, or --fps and `-o -`");
    } else if is_stream {
        console.claim_standard_output(false);
    }
    let result = draw(args, target, is_stream);
    let tell = |Rendering { size: (width, height), frames, findings, .. }: &Rendering| {
        console.findings(&args.source.inputs[0], findings);
        let frames = counted(*frames as usize, "frame");
        console.confirm(&format!("wrote {}: {frames} of {width}x{height}", target.display()));
    };
    console.finish(&result, tell, || json::rendering(target, &result))
}

fn draw(args: &RenderArgs, target: &Path, is_stream: bool) -> cuebox::Result<Rendering> {
    let (options, inputs) = (args.source.options(), args::open_inputs(&args.source.inputs)?);
    if let Some(at) = args.at {
        let stream = &mut io::stdout().lock();
        let output = if is_stream { Output::Writer(stream) } else { Output::File(target) };
        return cuebox::render(inputs, at, output, &options);
    }
    let mut frames = Frames::every(args.fps.unwrap_or(Time::from_millis(40)));
    (frames.from, frames.until) = (args.from.unwrap_or_default(), args.until);
    match is_stream {
        true => {
            cuebox::render_frames(inputs, frames, FrameOutput::Raw(&mut raw_output()?), &options)
        }
        false => cuebox::render_frames(inputs, frames, FrameOutput::Folder(target), &options),
    }
}

/// `Stdout` would search each frame for the end of a line.
#[cfg(unix)]
fn raw_output() -> io::Result<impl io::Write> {
    use std::os::fd::AsFd;
    io::stdout().as_fd().try_clone_to_owned().map(std::fs::File::from)
}

#[cfg(not(unix))]
fn raw_output() -> io::Result<impl io::Write> {
    Ok(io::stdout().lock())
}

pub(crate) fn preview(PreviewArgs { output, source }: &PreviewArgs, console: &Console) -> Status {
    let is_stream = is_standard_stream(output);
    if is_stream {
        console.claim_standard_output(true);
    }
    let result = args::open_inputs(&source.inputs).and_then(|inputs| {
        let stream = &mut io::stdout().lock();
        let output = if is_stream { Output::Writer(stream) } else { Output::File(output) };
        cuebox::preview(inputs, output, &source.options())
    });
    let tell = |done: &cuebox::Preview| {
        console.findings(&source.inputs[0], &done.findings);
        console.confirm(&format!("wrote {}: {}", output.display(), counted(done.cues, "cue")));
    };
    console.finish(&result, tell, || json::preview(output, &result))
}
