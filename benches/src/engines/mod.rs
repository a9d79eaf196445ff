//! Each engine behind one interface, and the models written once over it.

#[cfg(feature = "hyperscan")]
pub mod hyperscan;
#[cfg(feature = "pcre2")]
mod pcre2;
#[cfg(feature = "resharp")]
mod resharp;

use anyhow::{Result, bail};

use crate::timing::Runner;
use crate::{Model, Workload};

pub trait Engine: Sized {
    fn compile(workload: &Workload) -> Result<Self>;
    fn is_match(&mut self, text: &[u8]) -> bool;
    fn count(&mut self, text: &[u8]) -> usize;
    fn span_total(&mut self, text: &[u8]) -> usize;

    /// The end of the first match from `at` on, and how many groups took part in it.
    fn groups(&mut self, _text: &[u8], _at: usize) -> Option<(usize, usize)> {
        None
    }
}

pub struct Contender {
    pub name: &'static str,
    pub prepare: for<'w> fn(&'w Workload) -> Result<Runner<'w>>,
    /// Whether it must give the right count to be compared.
    pub counts_alike: bool,
}

/// nregex, the regex crate, and then the peers whose features are on.
pub const CONTENDERS: &[Contender] = &[
    Contender { name: "nregex", prepare: prepare::<Nregex>, counts_alike: true },
    Contender { name: "regex", prepare: prepare::<RegexCrate>, counts_alike: true },
    #[cfg(feature = "hyperscan")]
    Contender { name: "hyperscan", prepare: prepare::<hyperscan::Hyperscan>, counts_alike: false },
    #[cfg(feature = "pcre2")]
    Contender { name: "pcre2-jit", prepare: prepare::<pcre2::Pcre2>, counts_alike: true },
    #[cfg(feature = "resharp")]
    Contender { name: "resharp", prepare: prepare::<resharp::Resharp>, counts_alike: true },
];

fn prepare<E: Engine + 'static>(workload: &Workload) -> Result<Runner<'_>> {
    let (mut engine, text) = (E::compile(workload)?, &workload.text[..]);
    Ok(match workload.model {
        Model::Count => Box::new(move || engine.count(text) as u64),
        Model::CountSpans => Box::new(move || engine.span_total(text) as u64),
        Model::CountCaptures => Box::new(move || all_groups(&mut engine, text)),
        Model::Grep => {
            Box::new(move || lines(text).filter(|line| engine.is_match(line)).count() as u64)
        }
        Model::GrepCaptures => {
            Box::new(move || lines(text).map(|line| all_groups(&mut engine, line)).sum())
        }
        Model::Compile => {
            Box::new(move || E::compile(workload).map_or(0, |mut engine| engine.count(text) as u64))
        }
        Model::Other => bail!("unknown model"),
    })
}

fn all_groups(engine: &mut impl Engine, text: &[u8]) -> u64 {
    let (mut at, mut total) = (0, 0);
    while at <= text.len()
        && let Some((end, groups)) = engine.groups(text, at)
    {
        (at, total) = (end.max(at + 1), total + groups as u64);
    }
    total
}

/// The lines of `text`, without their ends.
pub fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let unended = (!text.is_empty() && !text.ends_with(b"\n")).then_some(text.len());
    memchr::memchr_iter(b'\n', text).chain(unended).scan(0, |start, end| {
        let line = &text[std::mem::replace(start, end + 1)..end];
        Some(line.strip_suffix(b"\r").unwrap_or(line))
    })
}

/// The workload's patterns, as nregex is timed on them.
pub fn compile(workload: &Workload) -> Result<nregex::bytes::Regex> {
    Ok(Nregex::compile(workload)?.0)
}

/// The two crates have one API, so they are driven by the same code.
macro_rules! drop_in_engine {
    ($name:ident, $krate:ident, $builder:expr) => {
        struct $name($krate::bytes::Regex, $krate::bytes::CaptureLocations);

        impl Engine for $name {
            fn compile(workload: &Workload) -> Result<$name> {
                let builder: fn(&Workload) -> $krate::bytes::RegexBuilder = $builder;
                let regex = builder(workload)
                    .unicode(workload.unicode)
                    .case_insensitive(workload.case_insensitive)
                    .build()?;
                let locations = regex.capture_locations();
                Ok($name(regex, locations))
            }

            fn is_match(&mut self, text: &[u8]) -> bool {
                self.0.is_match(text)
            }

            fn count(&mut self, text: &[u8]) -> usize {
                self.0.find_iter(text).count()
            }

            fn span_total(&mut self, text: &[u8]) -> usize {
                self.0.find_iter(text).map(|found| found.len()).sum()
            }

            fn groups(&mut self, text: &[u8], at: usize) -> Option<(usize, usize)> {
                let end = self.0.captures_read_at(&mut self.1, text, at)?.end();
                Some((end, (0..self.1.len()).filter(|&group| self.1.get(group).is_some()).count()))
            }
        }
    };
}

drop_in_engine!(Nregex, nregex, |workload| {
    let mut builder = nregex::bytes::RegexBuilder::new_many(&workload.patterns);
    // Every case must fit the default limit, but for patterns of several megabytes.
    if workload.patterns.iter().any(|pattern| pattern.len() > 2 << 20) {
        builder.size_limit(1 << 30);
    }
    builder
});
drop_in_engine!(RegexCrate, regex, |workload| {
    // Its default limit refuses several cases.
    let mut builder = regex::bytes::RegexBuilder::new(&workload.joined());
    builder.size_limit(1 << 30);
    builder
});
