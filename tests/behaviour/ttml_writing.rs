//! TTML from TTML, and from the other formats.

use cuebox::Format;

use crate::support::*;

fn shifted(document: &str, by: &str) -> Converted {
    convert_with(document, Format::Ttml, |options| options.shift = by.parse().unwrap())
}

fn paragraphs(blocks: &[&str]) -> Vec<String> {
    let converted = convert(webvtt(blocks), Format::Ttml);
    between(converted.text(), "<p ", "</p>").into_iter().map(Into::into).collect()
}

#[test]
fn metadata_and_foreign_parts_survive() {
    let head = "<metadata><x:a xmlns:x='urn:one' x:b='&quot;'>t<![CDATA[<]]><plain xmlns=''/></x:a></metadata>";
    let body = "<!-- note --><div xmlns:x='urn:two' x:c='d'><?keep this?><p begin='1s' end='2s'>A</p></div>";
    let document = ttml("", head, body);
    assert_eq!(convert(&document, Format::Ttml).text(), document);
    let moved = shifted(&document, "1");
    for part in [
        "xmlns:x=\"urn:one\" xmlns:x3=\"urn:two\"",
        "<x:a x:b=\"&#34;\">t&lt;<plain xmlns=\"\"/></x:a>",
        "<!-- note --><div x3:c=\"d\"><?keep this?><p begin=\"00:00:02.000\" end=\"00:00:03.000\">",
    ] {
        assert!(moved.text().contains(part), "{part} in {}", moved.text());
    }
}

#[test]
fn a_shift_moves_only_what_it_must_and_stays_exact() {
    let root = "ttp:frameRate='24' ttp:frameRateMultiplier='1000 1001'";
    let head = "<layout><region xml:id='r' begin='1s' end='9s'/></layout>";
    let body = "<div region='r'><p begin='25f' end='50f'>A<span begin='1f'>B</span></p></div>";
    let moved = shifted(&ttml(root, head, body), "0.5");
    // 25 frames are 25,025 of 24,000 ticks.
    for part in [
        "ttp:tickRate=\"24000\"",
        "<region xml:id=\"r\" begin=\"00:00:01.500\" end=\"00:00:09.500\"/>",
        "<div region=\"r\"><p begin=\"37025t\" end=\"62050t\">A<span begin=\"1f\">",
    ] {
        assert!(moved.text().contains(part), "{part} in {}", moved.text());
    }
}

#[test]
fn a_shift_cuts_off_what_falls_before_zero() {
    let document =
        ttml_div("<p end='1s'>A</p>\n<p begin='1s' end='4s'>B<span begin='2s'>C</span></p>");
    let moved = shifted(&document, "-2");
    assert_eq!(moved.found(), ["cue-before-zero:2", "cue-cut-at-zero:3"]);
    assert_eq!(cues(moved.bytes), ["0..1000 B", "1000..2000 BC"]);
    let hidden = ttml_div("<p end='9s'>A<span timeContainer='seq'><set end='1s'/>No</span></p>");
    assert_eq!(cues(shifted(&hidden, "-2").bytes), ["0..7000 A"]);
    assert_eq!(shifted(&ttml_div("<p begin='1s'>A</p>"), "-30").found(), ["cue-cut-at-zero:2"]);
}

#[test]
fn styles_and_times_become_spans() {
    let head = "begin=\"00:00:01.000\" end=\"00:00:03.000\" region=\"r1\"";
    for (text, expected) in [
        ("<b>A &lt;</b>\nB", "><span tts:fontWeight=\"bold\">A &lt;</span><br/>B"),
        (
            "<c.red.bg_blue>A</c>",
            "><span tts:color=\"#ff0000\" tts:backgroundColor=\"#0000ff\">A</span>",
        ),
        (
            "A<00:02.000><ruby>港<rt>み</rt></ruby>",
            " ttm:role=\"x-karaoke\">A<span tts:ruby=\"container\" begin=\"00:00:01.000\">\
             <span tts:ruby=\"base\">港</span><span tts:ruby=\"text\">み</span></span>",
        ),
        ("A  B", " xml:space=\"preserve\">A  B"),
        ("שלום!", " tts:direction=\"rtl\">שלום!"),
        ("A <00:02.000>B", " ttm:role=\"x-karaoke\">A <span begin=\"00:00:01.000\">B</span>"),
        (
            "<ruby>港<rt>みなと</rt>へ</ruby>",
            "><span tts:ruby=\"container\"><span tts:ruby=\"base\">港</span>\
             <span tts:ruby=\"text\">みなと</span></span>へ",
        ),
    ] {
        assert_eq!(
            paragraphs(&[&format!("00:01.000 --> 00:03.000\n{text}")]),
            [format!("{head}{expected}")]
        );
    }
}

#[test]
fn webvtt_comes_back_from_ttml() {
    let source = webvtt(&[
        "00:00:01.000 --> 00:00:02.000 line:0 align:left\n<i>A</i> <00:00:01.500>B\n<u>C</u>",
        "00:00:02.000 --> 00:00:03.000 line:10%\n<ruby>港<rt>みなと</rt></ruby>",
        "00:00:03.000 --> 00:00:04.000 line:70%,end position:20% size:30% align:left\nD",
        "00:00:04.000 --> 00:00:05.000 vertical:rl line:0 align:left\nE",
        "00:00:05.000 --> 00:00:06.000\nTwin",
        "00:00:05.000 --> 00:00:06.000\n\u{200F}Hi שלום",
    ]);
    let there = convert(&source, Format::Ttml);
    assert!(
        there
            .text()
            .contains("ttp:contentProfiles=\"http://www.w3.org/ns/ttml/profile/imsc1.1/text\"")
    );
    let back = convert(&there.bytes, Format::WebVtt);
    assert_eq!((back.text(), there.found(), back.found()), (&*source, vec![], vec![]));
}

#[test]
fn regions_that_are_shown_together_do_not_overlap_and_are_at_most_four() {
    let cue = |settings: &str| format!("00:01.000 --> 00:02.000 {settings}\nA");
    let regions = |settings: &[&str]| {
        let blocks: Vec<_> = settings.iter().map(|settings| cue(settings)).collect();
        let converted =
            convert(webvtt(&blocks.iter().map(|block| &**block).collect::<Vec<_>>()), Format::Ttml);
        let found = between(converted.text(), "tts:origin=\"", "\" tts:displayAlign").join("; ");
        (found.replace("\" tts:extent=\"", " + "), converted.found())
    };
    assert_eq!(regions(&["", "align:left"]), ("10% 65% + 80% 25%".into(), vec![]));
    let lost = |line: u32| vec![format!("lost-position:{line}")];
    assert_eq!(
        regions(&["", "vertical:rl line:0"]),
        ("10% 65% + 80% 25%; 65% 10% + 25% 55%".into(), lost(6))
    );
    assert_eq!(
        regions(&["line:70%", "line:71% size:50%"]),
        ("0% 70% + 100% 5.33%".into(), lost(6))
    );
    assert_eq!(
        regions(&["line:-2", "line:-1"]),
        ("0% 89.34% + 100% 5.33%; 0% 94.67% + 100% 5.33%".into(), vec![])
    );
    let (five, found) = regions(&["line:10%", "line:20%", "line:30%", "line:40%", "line:60%"]);
    assert_eq!((five.split(';').count(), found), (4, lost(15)));
}

#[test]
fn forced_and_vertical_cues_pass_through_tx3g() {
    let root = "xmlns:itts='http://www.w3.org/ns/ttml/profile/imsc1#styling'";
    let head = "<layout><region xml:id='r' tts:writingMode='tbrl'/></layout>";
    let body = "<div region='r'><p end='1s' itts:forcedDisplay='true'>A</p><p begin='1s' end='2s'>B</p></div>";
    let track = convert(ttml(root, head, body), Format::Tx3g);
    assert!(track.found().is_empty());
    let ttxt = convert(&track.bytes, Format::Ttxt);
    assert!(ttxt.text().contains("verticalText=\"yes\""));
    let back = convert(&track.bytes, Format::Ttml);
    let is_forced = |paragraph: &&str| paragraph.contains("itts:forcedDisplay=\"true\"");
    assert_eq!(
        between(back.text(), "<p ", "</p>").iter().map(is_forced).collect::<Vec<_>>(),
        [true, false]
    );
    assert!(back.text().contains("tts:writingMode=\"tbrl\""));
    assert_eq!(convert(&track.bytes, Format::Srt).found(), ["lost-vertical", "lost-forced"]);
}

#[test]
fn a_language_that_is_given_goes_into_the_document() {
    let with_language = |document: &str| {
        convert_with(document, Format::Ttml, |options| {
            options.labels.language = "fr-CA".parse().ok();
        })
    };
    let generated = with_language("1\n00:00:01,000 --> 00:00:02,000\nA\x07\n");
    assert!(generated.text().contains("xml:lang=\"fr-CA\""));
    assert_eq!(generated.found(), ["lost-character:2"]);
    let german = ttml("xml:lang='de'", "", "<div><p end='1s'>A</p></div>");
    assert!(with_language(&german).text().contains("xml:lang=\"fr-CA\""));
}
