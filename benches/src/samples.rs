//! Short strings that match a pattern, as a validator would be given.

use fastrand::Rng;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

/// The rounds that a repeat gets beyond its least.
const MOST_EXTRA_ROUNDS: u32 = 9;

/// Up to `count` strings in which `regex` finds a match. An assertion can spoil a sample, so there may
/// be none.
pub fn matching(regex: &regex::Regex, count: usize) -> Vec<String> {
    let Ok(hir) = regex_syntax::parse(regex.as_str()) else { return Vec::new() };
    let mut rng = Rng::with_seed(21);
    let sample = |_| {
        let mut text = String::new();
        append(&hir, &mut rng, &mut text);
        text
    };
    (0..5 * count).map(sample).filter(|text| regex.is_match(text)).take(count).collect()
}

fn append(hir: &Hir, rng: &mut Rng, text: &mut String) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.push_str(&String::from_utf8_lossy(&literal.0)),
        HirKind::Class(Class::Unicode(class)) => text.extend(member(class, rng)),
        HirKind::Class(Class::Bytes(class)) => {
            text.extend(class.to_unicode_class().and_then(|class| member(&class, rng)));
        }
        HirKind::Repetition(repeat) => {
            let most = repeat.max.unwrap_or(u32::MAX).min(repeat.min + MOST_EXTRA_ROUNDS);
            (0..rng.u32(repeat.min..=most)).for_each(|_| append(&repeat.sub, rng, text));
        }
        HirKind::Capture(group) => append(&group.sub, rng, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| append(part, rng, text)),
        HirKind::Alternation(branches) => append(&branches[rng.usize(..branches.len())], rng, text),
    }
}

/// A member of `class`: printable ASCII if it has any.
fn member(class: &ClassUnicode, rng: &mut Rng) -> Option<char> {
    let printable =
        class.iter().take(64).flat_map(|range| range.start().max(' ')..=range.end().min('~'));
    let printable: Vec<char> = printable.collect();
    rng.choice(printable).or_else(|| {
        let range = rng.choice(class.ranges())?;
        Some(rng.char(range.start()..=range.end()))
    })
}
