//! A day of subtitles into segments of six seconds, which is mostly the creating of files.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::Result;
use crate::process::{Process, check_cues, is_installed};

const ROUNDS: usize = 5;

/// Our format, and what tells Shaka Packager the same.
const JOBS: [(&str, &str); 3] = [
    (
        "wvtt",
        "format=vtt+mp4,init_segment=out/init.mp4,segment_template=out/$Number$.m4s --generate_static_live_mpd --mpd_output out/m.mpd",
    ),
    (
        "stpp",
        "format=ttml+mp4,init_segment=out/init.mp4,segment_template=out/$Number$.m4s --generate_static_live_mpd --mpd_output out/m.mpd",
    ),
    (
        "webvtt",
        "segment_template=out/$Number$.vtt,playlist_name=p.m3u8 --hls_master_playlist_output out/m.m3u8",
    ),
];

pub(crate) fn run(workloads: &Path, scratch: &Path) -> Result<()> {
    let (source, out) = (scratch.join("day.vtt"), scratch.join("out"));
    fs::copy(workloads.join("day.vtt"), &source)?;
    for (format, theirs) in JOBS {
        println!("\nday.vtt to {format}");
        let ours = format!("cuebox segment day.vtt -d out --to {format}");
        let theirs = format!("packager --segment_duration 6 in=day.vtt,stream=text,{theirs}");
        let lines = [ours, theirs].into_iter().filter(|line| is_installed(line));
        let mut processes: Vec<_> = lines.map(|line| Process::new(line, scratch)).collect();
        for process in processes.iter().rev() {
            clear(&out)?;
            match check_cues(process, &out, &source) {
                Err(error) if process.program() != "cuebox" => println!("  {error}"),
                checked => checked?,
            }
        }
        let read = |entry: std::io::Result<fs::DirEntry>| fs::read(entry?.path());
        let files = fs::read_dir(&out)?.map(read).collect::<std::io::Result<Vec<_>>>()?;

        let mut floors = Vec::new();
        for _ in 0..ROUNDS {
            processes
                .iter_mut()
                .try_for_each(|process| clear(&out).and_then(|()| process.time()))?;
            clear(&out)?;
            floors.push(just_write(&files, &out)?);
        }
        floors.sort();
        let floor = floors[ROUNDS / 2].as_secs_f64() * 1000.0;
        println!("  {floor:7.1} ms for only writing {} files", files.len());
        for process in &processes {
            let millis = process.median_millis();
            let (ratio, peak) =
                (millis / processes[0].median_millis(), clear(&out).map(|()| process.peak_mib())?);
            println!("  {millis:7.1} ms {ratio:5.1} times {peak:4.0} MiB  {}", process.program());
        }
    }
    Ok(())
}

/// ext4 is slow to reuse the inodes of files that were just deleted, so the old ones are only moved.
pub(crate) fn clear(folder: &Path) -> Result<()> {
    if folder.exists() {
        let aside = tempfile::tempdir_in(folder.with_file_name(""))?.keep();
        fs::rename(folder, aside.join("old"))?;
    }
    Ok(())
}

fn just_write(files: &[Vec<u8>], folder: &Path) -> Result<Duration> {
    let start = Instant::now();
    fs::create_dir(folder)?;
    for (number, bytes) in files.iter().enumerate() {
        fs::write(folder.join(format!("subtitles-{number:05}.m4s")), bytes)?;
    }
    Ok(start.elapsed())
}
