//! The boxes and the headers of MP4 files, whatever their samples hold.

use super::tracks::{stpp_movie, tx3g_movie, write, wvtt};
use super::{Trial, Twin, patched};
use crate::boxes::*;

/// A fragment with one sample of a second.
fn numbered(number: u32, start: u32, sample: &[u8]) -> Bytes {
    patched(&segment(start, 1000, sample), &table("mfhd", &[0, 1]), &table("mfhd", &[0, number]))
}

fn init(brand: &str, in_moov: &[u8]) -> Bytes {
    let movie = Movie { in_minf: wvtt(&[]).in_minf, ..Movie::init(&[[1, 1, 0, 0]]) };
    let movie = Movie { in_moov: [&movie.in_moov, in_moov].concat(), ..movie };
    [boxed("ftyp", &[brand.as_bytes(), &[0; 4]]), movie.moov()].concat()
}

fn fragmented(twin: &Twin, brand: &str, parts: &[&[u8]]) {
    twin.folder.write("a.mp4", [init(brand, &[]), parts.concat()].concat());
}

/// A film of 1280x720 at 25,000 ticks a second, with a text track.
fn film(twin: &Twin, text: &Movie) {
    let chunk = table("stco", &[0, 1, Movie::DATA + 70]);
    let trak = patched(&text.trak(2), &table("stco", &[0, 1, Movie::DATA]), &chunk);
    let film = Movie::film();
    write(twin, &Movie { in_moov: trak, data: [&film.data[..], &text.data].concat(), ..film });
}

pub(super) fn cases(trial: &mut Trial) {
    boxes(trial);
    headers(trial);
    cmaf(trial);
}

fn boxes(trial: &mut Trial) {
    let (first, brands) = (numbered(1, 0, &cue("A")), boxed("styp", &[b"msdh\0\0\0\0"]));
    trial.case("mp4-no-brands", |twin| {
        write(twin, &wvtt(&[cue("A")]));
        twin.spoil("a.mp4", "ftyp", "free");
    });
    trial.case("mp4-misplaced-brands", |twin| {
        fragmented(twin, "iso6", &[twin.pick(&brands[..], &[]), &brands, &first]);
    });
    trial.case("mp4-bad-index", |twin| {
        let size = first.len() as u32 - twin.pick(1, 0);
        fragmented(twin, "iso6", &[&table("sidx", &[0, 1, 1000, 0, 0, 1, size, 1000, 0]), &first]);
    });
    for (code, numbers, starts, text) in [
        ("mp4-sequence", [1, 2], [1000, 1000], "B"),
        ("mp4-gap", [2, 2], [1001, 1000], "B"),
        ("mp4-overlap", [2, 2], [999, 1000], "B"),
        ("mp4-repeat", [2, 2], [0, 1000], "A"),
    ] {
        trial.case(code, |twin| {
            let second = numbered(
                twin.pick(numbers[0], numbers[1]),
                twin.pick(starts[0], starts[1]),
                &cue(text),
            );
            fragmented(twin, "iso6", &[&first, &second]);
        });
    }
    trial.case("mp4-non-sync", |twin| {
        fragmented(twin, "iso6", &[&first]);
        let trex = |flags| table("trex", &[0, 1, 1, 0, 0, flags]);
        twin.spoil("a.mp4", trex(0), trex(0x1_0000));
    });
    trial.case("mp4-outside-data", |twin| {
        write(twin, &wvtt(&[cue("A")]));
        twin.spoil("a.mp4", "mdat", "free");
    });
    trial.case("mp4-empty-sample", |twin| {
        write(twin, &wvtt(&[twin.pick(Vec::new(), empty()), cue("A")]));
    });
    trial.case("mp4-no-duration", |twin| {
        write(
            twin,
            &wvtt(&[empty(), cue("A")])
                .with("stts", table("stts", &[0, 2, 1, twin.pick(0, 1), 1, 1000])),
        );
    });
    trial.case("mp4-ends-early", |twin| {
        let extends = boxed(
            "mvex",
            &[&table("mehd", &[0, twin.pick(1002, 1001)]), &table("trex", &[0, 1, 1, 0, 0, 0])],
        );
        twin.folder.write(
            "a.mp4",
            [Movie { in_moov: extends, ..wvtt(&[]) }.build(), first.clone()].concat(),
        );
    });
    trial.case("segment-cut-short", |twin| {
        let second = numbered(2, 1000, &cue("B"));
        fragmented(twin, "iso6", &[&first, &second[..second.len() - twin.pick(1, 0)]]);
    });
    trial.case("file-broken", |twin| write(twin, &wvtt(&[cue("A")[..twin.pick(16, 17)].to_vec()])));
}

fn headers(trial: &mut Trial) {
    let plain = || wvtt(&[cue("A")]);
    let placed = |layer, size| geometry(layer, [1, 0, 0, 1], (0, 0), size);
    trial.case("track-handler", |twin| {
        write(twin, &Movie { handler: twin.pick("subt", "text"), ..plain() });
    });
    trial.case("track-media-header", |twin| {
        write(twin, &Movie { in_minf: table(twin.pick("nmhd", "sthd"), &[0]), ..stpp_movie("") });
    });
    trial.case("track-sync-table", |twin| {
        let mut movie = plain();
        movie.tables.push(table(twin.pick("stss", "free"), &[0, 1, 1]));
        write(twin, &movie);
    });
    trial.case("track-data-reference", |twin| {
        let entry = boxed("wvtt", &[&words(&[0, twin.pick(0, 1)]), &text("vttC", "WEBVTT")]);
        write(twin, &Movie { entries: vec![entry], ..plain() });
    });
    for (code, movie, broken, kept) in [
        ("track-no-language", plain(), "und", "mul"),
        ("track-language-code", plain(), "fre", "fra"),
        ("track-language-code", plain(), "zzz", "zza"),
        ("track-language", stpp_movie(""), "fra", "eng"),
    ] {
        trial.case(code, |twin| {
            let packed = twin
                .pick(broken, kept)
                .bytes()
                .fold(0, |all, own| all << 5 | u32::from(own - 0x60));
            twin.folder.write(
                "a.mp4",
                patched(&movie.build(), &words(&[0x55C4_0000]), &words(&[packed << 16])),
            );
        });
    }
    trial.case("track-size", |twin| {
        film(twin, &Movie { geometry: placed(-1, (1280, twin.pick(719, 720))), ..plain() });
    });
    trial.case("track-layer", |twin| {
        film(twin, &Movie { geometry: placed(twin.pick(0, -1), (0, 0)), ..plain() });
    });
    trial.case("track-timescale", |twin| {
        film(twin, &Movie { timescale: twin.pick(1000, 25_000), ..plain() });
    });
    trial.case("track-matrix", |twin| {
        write(
            twin,
            &Movie {
                geometry: geometry(0, [1, 0, 0, 1], (7, 9), (640, 360)),
                ..tx3g_movie(0, &[])
            },
        );
        twin.spoil("a.mp4", words(&[7 << 16, 9 << 16]), words(&[7 << 16, 9 << 16 | 1]));
    });
    trial.case("3gpp-format", |twin| write(twin, &twin.pick(plain(), tx3g_movie(0, &[]))));
    trial.case("3gpp-handler", |twin| {
        write(twin, &Movie { handler: twin.pick("sbtl", "text"), ..tx3g_movie(0, &[]) });
    });
    trial.case("apple-handler", |twin| {
        write(twin, &Movie { handler: twin.pick("text", "sbtl"), ..tx3g_movie(0, &[]) });
    });
    for (code, groups, widths) in
        [("apple-group", [0, 2], [1280, 1280]), ("apple-width", [2, 2], [1279, 1280])]
    {
        trial.case(code, |twin| {
            let mut geometry = placed(-1, (twin.pick(widths[0], widths[1]), 720));
            geometry[3] = twin.pick(groups[0], groups[1]);
            film(twin, &Movie { handler: "sbtl", geometry, ..tx3g_movie(0, &[]) });
        });
    }
}

fn cmaf(trial: &mut Trial) {
    let first = numbered(1, 0, &cue("A"));
    trial.case("cmaf-brand", |twin| fragmented(twin, twin.pick("iso6", "cmfc"), &[&first]));
    trial.case("cmaf-header", |twin| {
        fragmented(twin, "cmfc", &[&boxed(twin.pick("udta", "free"), &[]), &first]);
    });
    trial.case("cmaf-fragment", |twin| {
        fragmented(twin, "cmfc", &[&first]);
        twin.spoil("a.mp4", "tfdt", "free");
    });
    trial.case("cmaf-defaults", |twin| fragmented(twin, twin.pick("cmf2", "cmfc"), &[&first]));
    let branded = |twin: &Twin, movie: Movie, brands: &str| {
        let head = Movie {
            in_moov: Movie::init(&[[1, 1, 0, 0]]).in_moov,
            tables: Movie::of(&[]).tables,
            ..movie
        };
        let brands = boxed("ftyp", &[b"cmfc\0\0\0\0", twin.fill(brands).as_bytes()]);
        twin.folder.write("a.mp4", [brands, head.moov(), segment(0, 2000, &head.data)].concat());
    };
    trial.case("cmaf-image-subsamples", |twin| branded(twin, stpp_movie(""), "im1«i¦t»"));
    trial.case("cmaf-format", |twin| branded(twin, stpp_movie(""), "«cwvt¦im1t»"));
}
