//! What the matches of a pattern look like in the text. Every prefilter and index is made from
//! these answers. Lengths and anchors need no walk, since each node has them as its `Facts`.

mod openings;
mod profile;
mod spelling;

pub(crate) use openings::{MOST_WAYS, alphabet_of};
pub(crate) use profile::{Extent, Flank, PROFILE_LEN, Profile, Profiler};
pub(crate) use spelling::{Form, forms, has_outlier, without_outliers};
