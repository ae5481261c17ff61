//! The flags for digital cinema.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::{env, fs};

use clap::{Args, Subcommand};
use cuebox::cinema::Standard;
use cuebox::dcp::{BlankStyle, PackageOptions};
use cuebox::{CinemaOptions, Keys, Language, Rate, Time};

use crate::args::{self, ReadArgs};

const BLANK_EXAMPLES: &str = "\
Examples:
  cuebox dcp blank --title Harbour -d blanks
  cuebox dcp blank --title Harbour --reel 2 --rate 48 --image -d blanks
  cuebox dcp blank --title Harbour --reel 3 --compatible --mxf --frames 28800 -d blanks";

const FILL_EXAMPLES: &str = "\
Examples:
  cuebox dcp fill Harbour_OV -d Harbour_VF --compatible
  cuebox dcp fill Harbour_OV -d Harbour_Exact --cpl Harbour
  cuebox dcp fill Harbour_OV -d Harbour_Whole --complete";

const ADD_EXAMPLES: &str = "\
Examples:
  cuebox dcp add Harbour_OV film.srt --lang fr -d Harbour_VF --compatible
  cuebox dcp add Harbour_OV film.srt --lang en -d Harbour_CC --caption
  cuebox dcp add Harbour_OV film.srt --lang fr -d Harbour_FR --from-rate 25 --complete";

#[derive(Subcommand)]
pub(crate) enum DcpCommand {
    /// Write the blank subtitle reel of SMPTE RP 428-22
    #[command(after_help = BLANK_EXAMPLES)]
    Blank(BlankArgs),
    /// Give a blank to each reel of a package that lacks a subtitle or caption track
    #[command(after_help = FILL_EXAMPLES)]
    Fill(FillArgs),
    /// Cut one subtitle file across the reels of a package
    #[command(after_help = ADD_EXAMPLES)]
    Add(AddArgs),
}

#[derive(Args)]
pub(crate) struct BlankArgs {
    /// The folder to write into, which is created
    #[arg(short, long)]
    pub(crate) dir: PathBuf,
    /// Take the title, language, rates, display type and edition from this XML or MXF
    #[arg(long, value_name = "FILE")]
    pub(crate) template: Option<PathBuf>,
    /// The language [default: en]
    #[arg(long)]
    pub(crate) lang: Option<Language>,
    #[command(flatten)]
    pub(crate) style: StyleArgs,
    /// Start at 4 s, as the composition's first event does [default: in reel 1]
    #[arg(long)]
    pub(crate) first: bool,
    /// Start at 1 s, even in reel 1
    #[arg(long, conflicts_with = "first")]
    pub(crate) not_first: bool,
    /// Write an MXF track file, and not XML with its font or image
    #[arg(long, requires = "frames")]
    pub(crate) mxf: bool,
    /// Write nothing, and exit with 1, if the reel is too short for the times of the RP
    #[arg(long)]
    pub(crate) strict: bool,
    #[command(flatten)]
    pub(crate) reel: ReelArgs,
    #[command(flatten)]
    pub(crate) kind: KindArgs,
    #[command(flatten)]
    pub(crate) keys: KeyArgs,
}

#[derive(Args)]
pub(crate) struct FillArgs {
    #[command(flatten)]
    pub(crate) package: PackageArgs,
    /// Encrypt the new tracks with the first key
    #[arg(long)]
    pub(crate) encrypt: bool,
    #[command(flatten)]
    pub(crate) keys: KeyArgs,
}

#[derive(Args)]
pub(crate) struct AddArgs {
    #[command(flatten)]
    pub(crate) package: PackageArgs,
    /// Subtitles in any format, timed from the start of the composition
    #[arg(value_name = "SUBS")]
    pub(crate) subtitles: PathBuf,
    /// Their language, such as fr or pt-BR
    #[arg(long)]
    pub(crate) lang: Language,
    /// Move every cue later, or earlier if negative
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    pub(crate) shift: Option<Time>,
    #[command(flatten)]
    pub(crate) kind: KindArgs,
    #[command(flatten)]
    pub(crate) text: TextArgs,
    #[command(flatten)]
    pub(crate) read: ReadArgs,
}

#[derive(Args)]
pub(crate) struct PackageArgs {
    /// The folder of a package, which is not changed
    #[arg(value_name = "DCP")]
    pub(crate) source: PathBuf,
    /// A new folder for the result, which is a version file unless --complete is given
    #[arg(short, long)]
    pub(crate) dir: PathBuf,
    /// The composition, by the start of its id or a part of its title
    #[arg(long, value_name = "WHICH")]
    cpl: Option<String>,
    /// The title of the new composition
    #[arg(long)]
    title: Option<String>,
    /// Copy the picture and sound too, so that the result plays on its own
    #[arg(long)]
    complete: bool,
    /// A package that holds files which this one only refers to
    #[arg(long, value_name = "DCP")]
    ov: Vec<PathBuf>,
    #[command(flatten)]
    style: StyleArgs,
    /// Write nothing, and exit with 1, if anything would be lost or a blank must move
    #[arg(long)]
    strict: bool,
}

#[derive(Args)]
pub(crate) struct StyleArgs {
    /// Make blanks of a transparent image, and not of empty text
    #[arg(long)]
    image: bool,
    #[arg(
        long,
        help = "Make blanks of that image with a SpotNumber. The RP forbids it, \
                but ClairMeta and libdcp reject its exact blank"
    )]
    compatible: bool,
}

#[derive(Args)]
pub(crate) struct ReelArgs {
    /// The title of the film
    #[arg(long)]
    title: Option<String>,
    /// The number of the reel [default: 1]
    #[arg(long, value_name = "N")]
    reel: Option<NonZeroU32>,
    /// The edit rate, such as 24, 25 or 48 [default: 24]
    #[arg(long)]
    rate: Option<Rate>,
    /// The length of the reel, in frames
    #[arg(long, value_name = "N")]
    frames: Option<u64>,
}

#[derive(Args)]
pub(crate) struct KindArgs {
    /// The edition of ST 428-7: 2007, 2010 or 2014 [default: 2014]
    #[arg(long, value_name = "YEAR", value_parser = edition)]
    edition: Option<Standard>,
    #[arg(long, help = "Make it ClosedCaption, and not MainSubtitle")]
    caption: bool,
    /// Encrypt track files with the first key
    #[arg(long)]
    encrypt: bool,
}

#[derive(Args)]
pub(crate) struct TextArgs {
    #[arg(
        long,
        value_name = "FILE",
        help = "A TrueType font for the text, which is cut down to what is used [default: DejaVu Sans]"
    )]
    font: Option<PathBuf>,
    /// The speed that the input was timed for, such as 25 or 23.976, if the film runs at another
    #[arg(long, value_name = "RATE")]
    from_rate: Option<Rate>,
}

#[derive(Args)]
pub(crate) struct KeyArgs {
    #[arg(
        long,
        value_name = "FILE",
        help = "The keys of encrypted MXF: lines of a key id and 32 hex digits [default: $CUEBOX_KEYS]"
    )]
    key_file: Option<PathBuf>,
}

fn edition(year: &str) -> Result<Standard, &'static str> {
    year.parse().ok().filter(|&own| own != Standard::Interop).ok_or("give 2007, 2010 or 2014")
}

impl StyleArgs {
    pub(crate) fn style(&self) -> BlankStyle {
        match (self.compatible, self.image) {
            (true, _) => BlankStyle::Compatible,
            (false, true) => BlankStyle::Image,
            (false, false) => BlankStyle::Text,
        }
    }
}

impl PackageArgs {
    pub(crate) fn options(&self) -> PackageOptions {
        let mut options = PackageOptions::default();
        (options.composition, options.title) = (self.cpl.clone(), self.title.clone());
        (options.complete, options.originals) = (self.complete, self.ov.clone());
        (options.style, options.strict) = (self.style.style(), self.strict);
        options
    }
}

impl KindArgs {
    pub(crate) fn options(
        &self,
        reel: Option<&ReelArgs>,
        text: Option<&TextArgs>,
    ) -> CinemaOptions {
        let mut options = CinemaOptions::default();
        (options.edition, options.caption, options.encrypt) =
            (self.edition, self.caption, self.encrypt);
        if let Some(ReelArgs { title, reel, rate, frames }) = reel {
            (options.title, options.reel, options.rate, options.frames) =
                (title.clone(), *reel, *rate, *frames);
        }
        if let Some(TextArgs { font, from_rate }) = text {
            (options.font, options.source_rate) = (font.clone(), *from_rate);
        }
        options
    }
}

impl KeyArgs {
    /// Ends the program if they cannot be read. No message quotes them, nor the name of their
    /// file, which may be a key that was given there by mistake.
    pub(crate) fn keys(&self) -> Keys {
        let (source, text) = match &self.key_file {
            Some(path) => (
                "--key-file",
                fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).replace('\0', "")),
            ),
            None => ("CUEBOX_KEYS", Ok(env::var("CUEBOX_KEYS").unwrap_or_default())),
        };
        match text {
            Ok(text) if text.is_empty() && self.key_file.is_none() => Keys::default(),
            Ok(text) => {
                text.parse().unwrap_or_else(|error| args::refuse(&format!("{source}: {error}")))
            }
            Err(error) => args::refuse(&format!("{source}: {error}")),
        }
    }
}
