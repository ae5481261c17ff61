//! Whole packages: two reels of five seconds, each with subtitles.

use base64::Engine;
use cuebox::Format;
use sha1::{Digest, Sha1};

use super::cinema::{BLANK, asset_id, write_font};
use super::{Trial, Twin};

const KEY_ID: &str = "00000000-0000-4000-8000-0000000000e0";
const LENGTHS: &str = "<EditRate>24 1</EditRate><IntrinsicDuration>120</IntrinsicDuration><EntryPoint>0</EntryPoint><Duration>120</Duration>";

type Edits<'a> = &'a [(&'a str, &'a str)];

/// What to change in a sound package.
#[derive(Default)]
struct Plan<'a> {
    /// In the document of reel 2, and in its asset.
    document: Edits<'a>,
    asset: Edits<'a>,
    composition: Edits<'a>,
    list: Edits<'a>,
    is_encrypted: [bool; 2],
}

fn urn(number: u32) -> String {
    format!("urn:uuid:00000000-0000-4000-8000-{number:012}")
}

fn hash(twin: &Twin, name: &str) -> String {
    base64::engine::general_purpose::STANDARD
        .encode(Sha1::digest(twin.folder.bytes(&format!("dcp/{name}"))))
}

/// Writes the track file of a reel, and gives its id and its asset.
fn track_file(twin: &Twin, number: u32, edits: Edits<'_>, is_encrypted: bool) -> (String, String) {
    let document = twin.edit(BLANK, &[(">1<", &format!(">{number}<")), ("<Text>", "<Text>A")]);
    twin.folder.write("a.xml", twin.edit(&document, edits));
    let name = format!("dcp/{number}.mxf");
    let written = twin.folder.try_write(["a.xml", &name], Format::Mxf, |options| {
        (options.cinema.frames, options.cinema.encrypt) = (Some(120), is_encrypted);
        options.read.keys = format!("{KEY_ID}:{}", "0".repeat(32)).parse().unwrap();
    });
    let key =
        written.unwrap().key_id.map_or(String::new(), |id| format!("<KeyId>urn:uuid:{id}</KeyId>"));
    let (id, hash) = (format!("urn:uuid:{}", asset_id(twin, &name)), hash(twin, &name[4..]));
    let asset = format!(
        "<MainSubtitle><Id>{id}</Id>{LENGTHS}{key}<Hash>{hash}</Hash><Language>fr</Language></MainSubtitle>"
    );
    (id, asset)
}

fn build(twin: &Twin, plan: &Plan<'_>) {
    write_font(twin, ".", Some("A"), 0);
    twin.folder.write("dcp/picture.mxf", "picture");
    let (first, second) = (
        track_file(twin, 1, &[], plan.is_encrypted[0]),
        track_file(twin, 2, plan.document, plan.is_encrypted[1]),
    );
    let picture = format!("<MainPicture><Id>{}</Id>{LENGTHS}</MainPicture>", urn(1));
    let reels = [first.1, twin.edit(&second.1, plan.asset)]
        .map(|text| format!("<Reel><AssetList>{picture}{text}</AssetList></Reel>\n"));
    let composition = format!(
        "<CompositionPlaylist xmlns='http://www.smpte-ra.org/schemas/429-7/2006/CPL'><Id>{}</Id><ReelList>\n{}</ReelList><Signature/></CompositionPlaylist>",
        urn(2),
        reels.concat()
    );
    twin.folder.write("dcp/cpl.xml", twin.edit(&composition, plan.composition));

    let files =
        [(urn(1), "picture.mxf"), (first.0, "1.mxf"), (second.0, "2.mxf"), (urn(2), "cpl.xml")];
    let packed = files.each_ref().map(|(id, name)| {
        let (size, hash) = (twin.folder.bytes(&format!("dcp/{name}")).len(), hash(twin, name));
        let kind = if name.ends_with("xml") { "text/xml" } else { "application/mxf" };
        format!(
            "<Asset><Id>{id}</Id><Hash>{hash}</Hash><Size>{size}</Size><Type>{kind}</Type></Asset>"
        )
    });
    twin.folder.write(
        "dcp/pkl.xml",
        twin.edit(
            &format!("<PackingList><AssetList>{}</AssetList></PackingList>", packed.concat()),
            plan.list,
        ),
    );
    let mapped = |id: &str, mark, name| {
        format!(
            "<Asset><Id>{id}</Id>{mark}<ChunkList><Chunk><Path>{name}</Path></Chunk></ChunkList></Asset>"
        )
    };
    let assets = files.map(|(id, name)| mapped(&id, "", name)).concat()
        + &mapped(&urn(3), "<PackingList>true</PackingList>", "pkl.xml");
    twin.folder
        .write("dcp/ASSETMAP.xml", format!("<AssetMap><AssetList>{assets}</AssetList></AssetMap>"));
    twin.name("dcp");
}

pub(super) fn cases(trial: &mut Trial) {
    const DURATION: &str = "<Duration>120";
    let of_documents: [(_, Edits<'_>); 7] = [
        ("dcp-blank-reel-number", &[(">2<", ">«1¦2»<"), ("<Text>A", "<Text>")]),
        ("rp428-22-content", &[("<Text>A", "<Text>« ¦A»")]),
        ("dcp-reel-number", &[(">2<", ">«1¦2»<")]),
        ("dcp-language", &[(">fr<", ">«de¦fr»<")]),
        ("dcp-rate", &[("24 1", "«25¦24» 1"), (">24<", ">«25¦24»<")]),
        ("dcp-globals", &[("Harbour", "Harbour«s¦»")]),
        ("dcp-blank-globals", &[("Harbour", "Harbour«s¦»"), ("<Text>A", "<Text>")]),
    ];
    for (code, document) in of_documents {
        trial.case(code, |twin| build(twin, &Plan { document, ..Plan::default() }));
    }
    let of_assets: [(_, Edits<'_>); 10] = [
        (
            "dcp-schema",
            &[
                ("<EntryPoint>0</EntryPoint>", ""),
                ("</Duration>", "</Duration>«<EntryPoint>0</EntryPoint>¦»"),
            ],
        ),
        (
            "dcp-missing-track",
            &[
                ("<MainSubtitle>", "«<!--¦»<MainSubtitle>"),
                ("</MainSubtitle>", "</MainSubtitle>«-->¦»"),
            ],
        ),
        ("dcp-hash", &[("<Hash>", "<Hash>«A¦»")]),
        ("dcp-rate", &[("24 1", "«25 1¦48 2»")]),
        ("dcp-entry-point", &[("<EntryPoint>0", "<EntryPoint>«1¦0»"), (DURATION, "<Duration>119")]),
        ("dcp-duration", &[(DURATION, "<Duration>12«1¦0»")]),
        ("dcp-cue-past-reel", &[(DURATION, "<Duration>11«0¦1»")]),
        ("dcp-language", &[(">fr<", ">«de¦fr-CA»<")]),
        ("rdd52-asset", &[(DURATION, "<Duration>1«19¦20»")]),
        ("rdd52-asset", &[("<EntryPoint>0</EntryPoint>", "«¦<EntryPoint>0</EntryPoint>»")]),
    ];
    for (code, asset) in of_assets {
        trial.case(code, |twin| build(twin, &Plan { asset, ..Plan::default() }));
    }
    let stray = format!("«<Asset><Id>{}</Id></Asset>¦»</AssetList>", urn(9));
    for (code, edit) in
        [("dcp-size", ("<Size>7", "<Size>«8¦7»")), ("dcp-listing", ("</AssetList>", &*stray))]
    {
        trial.case(code, |twin| build(twin, &Plan { list: &[edit], ..Plan::default() }));
    }
    for (code, name, from, to) in [
        ("dcp-hash", "dcp/picture.mxf", "p", "P"),
        ("dcp-missing-file", "dcp/ASSETMAP.xml", "picture", "other"),
    ] {
        trial.case(code, |twin| {
            build(twin, &Plan::default());
            twin.spoil(name, from, to);
        });
    }
    trial.case("dcp-asset-id", |twin| {
        build(twin, &Plan::default());
        twin.spoil("dcp/ASSETMAP.xml", "2.mxf", "1.mxf");
    });
    trial.case("dcp-encryption", |twin| {
        build(twin, &Plan { is_encrypted: [true, twin.pick(false, true)], ..Plan::default() });
    });
    trial.case("dcp-unsigned", |twin| {
        build(
            twin,
            &Plan {
                is_encrypted: [true; 2],
                composition: &[("<Signature/>", "«¦<Signature/>»")],
                ..Plan::default()
            },
        );
    });
    trial.case("rdd52-partly-encrypted", |twin| {
        let composition =
            &[("</MainPicture>", &*format!("<KeyId>{}</KeyId></MainPicture>", urn(7)))];
        build(
            twin,
            &Plan { is_encrypted: [twin.pick(false, true); 2], composition, ..Plan::default() },
        );
    });
}
