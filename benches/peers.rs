//! Times whole processes, in turns, against the peers on `PATH`. See `docs/performance.md`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

use cuebox::{ConvertOptions, Findings, Format, Output, webvtt};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: usize = 21;
const WORKLOADS: [&str; 3] = ["film", "day", "month"];
const CUEBOX: &str = "cuebox convert {in} -o {out}";

struct Job {
    name: &'static str,
    /// The extensions of the input and the output.
    from: &'static str,
    to: &'static str,
    peers: &'static [&'static str],
}

const JOBS: [Job; 4] = [
    Job {
        name: "WebVTT to wvtt",
        from: "vtt",
        to: "mp4",
        peers: &[
            "MP4Box -quiet -add {in} -new {out}",
            "packager --quiet in={in},stream=text,format=vtt+mp4,output={out}",
        ],
    },
    Job {
        name: "wvtt to WebVTT",
        from: "mp4",
        to: "vtt",
        peers: &["MP4Box -quiet -raw 1:output={out} {in}"],
    },
    Job {
        name: "SRT to tx3g",
        from: "srt",
        to: "mp4",
        peers: &[
            "MP4Box -quiet -add {in} -new {out}",
            "ffmpeg -v error -y -i {in} -c:s mov_text {out}",
        ],
    },
    Job {
        name: "SRT to WebVTT",
        from: "srt",
        to: "vtt",
        peers: &["ffmpeg -v error -y -i {in} {out}"],
    },
];

/// One program on one workload.
struct Run {
    program: &'static str,
    workload: &'static str,
    command: Command,
    output: PathBuf,
    times: Vec<Duration>,
}

fn main() -> Result<()> {
    let Some(folder) = env::args().skip(1).find(|argument| !argument.starts_with("--")) else {
        println!("usage: cargo bench --bench peers -- WORKLOADS [--replace]");
        return Ok(());
    };
    let replaces = env::args().any(|argument| argument == "--replace");
    let scratch = tempfile::tempdir()?;
    for workload in WORKLOADS {
        let own = scratch.path().join(workload);
        for extension in ["vtt", "srt"] {
            fs::copy(
                Path::new(&folder).join(workload).with_extension(extension),
                own.with_extension(extension),
            )?;
        }
        let mp4 = own.with_extension("mp4");
        cuebox::convert(
            [own.with_extension("vtt")],
            Output::File(&mp4),
            &ConvertOptions::default(),
        )?;
    }
    for job in &JOBS {
        println!("\n{}", job.name);
        let mut runs = plan(job, scratch.path());
        for run in &mut runs {
            run.check(&scratch.path().join(run.workload).with_extension("vtt"))?;
        }
        for _ in 0..ROUNDS {
            runs.iter_mut().try_for_each(|run| run.time(replaces))?;
        }
        report(&runs);
    }
    Ok(())
}

/// Peers do not get the month, which is there to show how cuebox scales.
fn plan(job: &Job, scratch: &Path) -> Vec<Run> {
    let is_installed = |line: &&&str| {
        let program = line.split(' ').next().unwrap_or_default();
        let started = Command::new(program).arg("-version").output();
        started.inspect_err(|_| println!("  {program} is not on PATH")).is_ok()
    };
    let peers: Vec<_> = job.peers.iter().filter(is_installed).copied().collect();
    let runs_of = |workload| {
        let peers = peers.iter().copied().filter(move |_| workload != "month");
        [CUEBOX].into_iter().chain(peers).map(move |line| Run::new(line, job, workload, scratch))
    };
    WORKLOADS.into_iter().flat_map(runs_of).collect()
}

impl Run {
    fn new(line: &'static str, job: &Job, workload: &'static str, scratch: &Path) -> Self {
        let (program, arguments) = line.split_once(' ').unwrap_or_default();
        let output = format!("{workload}-{program}.{}", job.to);
        let arguments = arguments
            .replace("{in}", &format!("{workload}.{}", job.from))
            .replace("{out}", &output);
        let mut command =
            Command::new(if line == CUEBOX { env!("CARGO_BIN_EXE_cuebox") } else { program });
        command.args(arguments.split(' ')).current_dir(scratch);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        Self { program, workload, command, output: scratch.join(output), times: Vec::new() }
    }

    fn execute(&mut self) -> Result<Duration> {
        let start = Instant::now();
        let status = self.command.status()?;
        let elapsed = start.elapsed();
        if status.success() {
            Ok(elapsed)
        } else {
            Err(format!("{:?}: {status}", self.command).into())
        }
    }

    /// A time counts only if the program does the whole job.
    fn check(&mut self, source: &Path) -> Result<()> {
        self.execute()?;
        if cues(&self.output)? != cues(source)? {
            return Err(format!("{} changed the cues of {}", self.program, self.workload).into());
        }
        Ok(())
    }

    fn time(&mut self, replaces: bool) -> Result<()> {
        if !replaces {
            fs::remove_file(&self.output)?;
        }
        let elapsed = self.execute()?;
        self.times.push(elapsed);
        self.times.sort();
        Ok(())
    }

    fn median_millis(&self) -> f64 {
        self.times[self.times.len() / 2].as_secs_f64() * 1000.0
    }
}

/// The start, end and text of each cue.
fn cues(path: &Path) -> Result<Vec<(i64, i64, String)>> {
    let (mut options, mut text) = (ConvertOptions::default(), Vec::new());
    options.to = Some(Format::WebVtt);
    cuebox::convert([path], Output::Writer(&mut text), &options)?;
    let document = webvtt::Document::parse(String::from_utf8(text)?, &mut Findings::new())?;
    Ok(document
        .cues()
        .map(|cue| (cue.start.to_millis(), cue.end.to_millis(), cue.text.into()))
        .collect())
}

fn report(runs: &[Run]) {
    let ours = |workload| {
        let own = runs.iter().find(|run| (run.program, run.workload) == ("cuebox", workload));
        own.map_or(f64::NAN, Run::median_millis)
    };
    for run in runs {
        let millis = run.median_millis();
        let comparison = match (run.program, run.workload) {
            ("cuebox", "month") => format!("{:5.1} times the day", millis / ours("day")),
            ("cuebox", _) => String::new(),
            _ => format!("{:5.1} times cuebox", millis / ours(run.workload)),
        };
        println!("  {:6} {:9} {millis:7.1} ms  {comparison}", run.workload, run.program);
    }
}
