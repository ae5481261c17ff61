//! Every kind of finding, from all the layers.

use crate::base::{self, rule::Rule};
use crate::carriage::{self, stpp, tx3g, wvtt};
use crate::container::mp4;
use crate::format::{self, cinema, srt, ttml, ttxt, webvtt};
use crate::job::{self, dcp};
use crate::model::rules as of_model;

/// The lists of one topic stand together.
static LISTS: &[&[&Rule]] = &[
    base::rules::ALL,
    of_model::ALL,
    job::rules::ALL,
    webvtt::rules::ALL,
    srt::rules::ALL,
    ttml::rules::ALL,
    mp4::rules::ALL,
    carriage::rules::ALL,
    wvtt::rules::ALL,
    stpp::rules::ALL,
    tx3g::rules::ALL,
    ttxt::rules::ALL,
    job::rules::OF_MOVIES,
    job::rules::OF_STREAMS,
    cinema::rules::ALL,
    dcp::rules::ALL,
    format::rules::ALL,
    of_model::DRAWING,
    ttxt::rules::DRAWING,
    job::rules::DRAWING,
    #[cfg(feature = "render")]
    crate::render::rules::ALL,
    cinema::rules::OF_RP,
    cinema::rules::OF_RDD_52,
    dcp::rules::OF_RDD_52,
    carriage::rules::OF_3GPP,
    ttxt::rules::OF_3GPP,
    carriage::rules::OF_APPLE,
    ttxt::rules::OF_APPLE,
    mp4::rules::OF_CMAF,
    carriage::rules::OF_CMAF,
    job::rules::READABILITY,
];

/// Every kind of finding, by topic. Those with a [`Rule::remedy`] are the rules of [`check`](super::check).
pub fn rules() -> impl Iterator<Item = &'static Rule> {
    LISTS.iter().copied().flatten().copied()
}
