//! Takes a track out, with its samples and all that refers to it.

use super::{Editor, headers};
use crate::base::error::{Error, Result};
use crate::container::mp4::boxes::BoxNode;
use crate::container::mp4::flags::tfhd;

impl Editor {
    pub(crate) fn remove(&mut self, id: u32) -> Result<()> {
        let (index, trak) = self.trak(id)?;
        let origin = trak.origin;
        if !self.is_in_place && !self.external_tracks().contains(&id) {
            let samples = self.movie.samples(id, &mut self.tree.source)?;
            self.holes.extend(samples.into_stored_order().iter().map(|sample| sample.range()));
        }
        self.tracks.remove(index);

        let is_fragmented = self.movie.is_fragmented;
        let moov = self.moov()?;
        moov.children.retain(|node| !(node.is(b"trak") && node.origin == origin));
        moov.children.iter_mut().for_each(|trak| remove_references(trak, id));
        if !is_fragmented {
            fit_duration(moov)?;
        }

        let is_of_track = |node: &BoxNode| match &node.kind.0 {
            b"trex" | b"trep" | b"tfra" | b"sidx" => {
                headers::FIRST.get(node).ok() == Some(id.into())
            }
            b"traf" => {
                node.find(&[b"tfhd"]).and_then(|tfhd| headers::FIRST.get(tfhd).ok())
                    == Some(id.into())
            }
            _ => false,
        };
        for node in &mut self.tree.boxes {
            refuse_implied_bases(node, is_of_track)?;
            node.visit_mut(&mut |node| node.children.retain(|child| !is_of_track(child)));
        }
        let is_emptied = |node: &BoxNode| node.is(b"moof") && node.find(&[b"traf"]).is_none();
        self.tree.boxes.retain(|node| !is_of_track(node) && !is_emptied(node));
        Ok(())
    }
}

fn remove_references(trak: &mut BoxNode, id: u32) {
    let Some(tref) = trak.find_mut(&[b"tref"]) else { return };
    let refers = |list: &BoxNode| list.fields.chunks(4).any(|own| own == id.to_be_bytes());
    if !tref.children.iter().any(refers) {
        return;
    }
    for list in &mut tref.children {
        list.fields = list
            .fields
            .chunks(4)
            .filter(|own| *own != id.to_be_bytes())
            .flatten()
            .copied()
            .collect();
    }
    tref.children.retain(|list| !list.fields.is_empty());
    trak.children.retain(|node| !node.is(b"tref") || !node.children.is_empty());
}

/// The movie lasts as long as its longest track (8.2.2).
fn fit_duration(moov: &mut BoxNode) -> Result<()> {
    let mut longest = 0;
    for tkhd in moov.children.iter().filter_map(|trak| trak.find(&[b"tkhd"])) {
        longest = longest.max(headers::TRACK_DURATION.get(tkhd)?);
    }
    let mvhd = moov.find_mut(&[b"mvhd"]);
    mvhd.map_or(Ok(()), |mvhd| headers::MOVIE_DURATION.update(mvhd, |old| old.min(longest)))
}

/// A `traf` with no base of its own finds its data by that of the one before (8.8.7.1).
fn refuse_implied_bases(moof: &BoxNode, is_removed: impl Fn(&BoxNode) -> bool) -> Result<()> {
    let from_removed = moof.children.iter().skip_while(|node| !is_removed(node));
    let later_headers =
        from_removed.filter(|node| !is_removed(node)).filter_map(|traf| traf.find(&[b"tfhd"]));
    for header in later_headers {
        if headers::FLAGS.get(header)? as u32 & (tfhd::BASE_OFFSET | tfhd::BASE_IS_MOOF) == 0 {
            let message = "another track's samples are found by way of this one's";
            return Err(Error::unsupported(message).at(header.view().place()));
        }
    }
    Ok(())
}
