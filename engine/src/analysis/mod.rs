//! What the matches of a pattern look like. Every prefilter and index is made from these answers.

mod openings;

pub(crate) use openings::alphabet_of;
