//! Text files and subtitle tracks into one another.

use std::fs;
use std::path::{Path, PathBuf};

use cuebox::{ConvertOptions, Output};

use crate::Result;
use crate::process::{Process, check_cues, is_installed, program};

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
    workload: &'static str,
    process: Process,
    output: PathBuf,
}

/// With `replaces`, each output is left for the next round to replace.
pub(crate) fn run(workloads: &Path, scratch: &Path, replaces: bool) -> Result<()> {
    for workload in WORKLOADS {
        let own = |extension| scratch.join(workload).with_extension(extension);
        for extension in ["vtt", "srt"] {
            fs::copy(workloads.join(workload).with_extension(extension), own(extension))?;
        }
        cuebox::convert([own("vtt")], Output::File(&own("mp4")), &ConvertOptions::default())?;
    }
    for job in &JOBS {
        println!("\n{}", job.name);
        let mut runs = plan(job, scratch);
        for run in &runs {
            let source = scratch.join(run.workload).with_extension("vtt");
            check_cues(&run.process, &run.output, &source)?;
        }
        for _ in 0..ROUNDS {
            for run in &mut runs {
                if !replaces {
                    fs::remove_file(&run.output)?;
                }
                run.process.time()?;
            }
        }
        report(&runs);
    }
    Ok(())
}

/// Peers do not get the month, which is there to show how cuebox scales.
fn plan(job: &Job, scratch: &Path) -> Vec<Run> {
    let peers: Vec<_> = job.peers.iter().copied().filter(|line| is_installed(line)).collect();
    let run = |line: &str, workload| {
        let output = format!("{workload}-{}.{}", program(line), job.to);
        let line =
            line.replace("{in}", &format!("{workload}.{}", job.from)).replace("{out}", &output);
        Run { workload, process: Process::new(line, scratch), output: scratch.join(output) }
    };
    let runs_of = |workload| {
        let peers = peers.iter().copied().filter(move |_| workload != "month");
        [CUEBOX].into_iter().chain(peers).map(move |line| run(line, workload))
    };
    WORKLOADS.into_iter().flat_map(runs_of).collect()
}

fn report(runs: &[Run]) {
    let ours = |workload| {
        let own =
            runs.iter().find(|run| (run.process.program(), run.workload) == ("cuebox", workload));
        own.map_or(f64::NAN, |run| run.process.median_millis())
    };
    for Run { workload, process, .. } in runs {
        let (program, millis) = (process.program(), process.median_millis());
        let comparison = match (program, *workload) {
            ("cuebox", "month") => format!("{:5.1} times the day", millis / ours("day")),
            ("cuebox", _) => String::new(),
            _ => format!("{:5.1} times cuebox", millis / ours(workload)),
        };
        println!("  {workload:6} {program:9} {millis:7.1} ms  {comparison}");
    }
}
