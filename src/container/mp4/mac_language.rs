//! The Macintosh language codes that QuickTime movies have in `mdhd`.

use crate::base::language::Language;

/// Code 19 is Traditional Chinese, but ffmpeg writes it for any.
const FROM_0: &str = "en fr de it nl sv es da pt no he ja ar fi el is mt tr hr zh ur hi th ko lt pl hu et \
    lv se fo fa ru zh-Hans nl-BE ga sq ro cs sk sl yi sr mk bg uk be uz kk az az hy ka ro-MD ky tg tk mn mn \
    ps ku ks sd bo ne sa mr bn as gu pa or ml kn ta te si my km lo vi id tl ms ms am ti om so sw rw rn ny mg eo";
const FROM_128: &str = "cy eu ca la qu gn ay tt ug dz jv su gl af br iu gd gv ga to el kl az";

pub(super) fn language(code: u16) -> Option<Language> {
    let (tags, index) = code.checked_sub(128).map_or((FROM_0, code), |index| (FROM_128, index));
    Language::from_stored(tags.split(' ').nth(index.into())?)
}
