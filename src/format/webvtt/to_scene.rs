//! What a browser shows: the common cues, of which those in a region roll up in it (7.1).

use std::collections::HashMap;

use super::document::Document;
use crate::base::finding::Findings;
use crate::format::seen_cues;
use crate::model::scene::{Company, Display, House, Panel, Scene};

impl Document {
    pub(super) fn to_scene(&self, display: Display, findings: &mut Findings) -> Scene {
        let size = display.size(None);
        let regions: HashMap<_, _> = self.regions().map(|region| region.id).zip(0..).collect();
        let panel = |(cue, written): (_, super::Cue<'_>)| {
            let panel = Panel::of_cue(&cue, size, House::Boxed);
            match written.parse_settings().region.and_then(|id| regions.get(id)) {
                Some(&region) => {
                    Panel { company: Company::Flows(region), clip: Some(panel.frame), ..panel }
                }
                None => panel,
            }
        };
        Scene::of_cues(seen_cues(self, findings).into_iter().zip(self.cues()).map(panel), size)
    }
}
