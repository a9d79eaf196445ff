//! Any text is a pattern or a clear error, and the same one as for the regex crate.

pub fn check(input: &[u8]) {
    let pattern = super::text(input);
    // Small limits keep each run short. We admit more than the regex crate, and never less.
    let ours = nregex::RegexBuilder::new(pattern).size_limit(1 << 17).build();
    let theirs = regex::RegexBuilder::new(pattern).size_limit(1 << 17).build();
    match (ours, theirs) {
        (Ok(ours), Ok(theirs)) => {
            assert!(ours.capture_names().eq(theirs.capture_names()));
            let text =
                [pattern, "\n", &pattern.replace(|c: char| c.is_ascii_punctuation(), "")].concat();
            let spans = ours.find_iter(&text).map(|found| found.range());
            assert!(spans.eq(theirs.find_iter(&text).map(|found| found.range())));
            assert!(!ours.explain().is_empty());
        }
        (Err(nregex::Error::Syntax(ours)), theirs) => {
            let theirs = theirs.unwrap_err().to_string();
            let is_look_around = theirs.ends_with("look-ahead and look-behind, is not supported");
            let help =
                if is_look_around { "\nhelp: `RegexBuilder::look_around` allows it" } else { "" };
            assert_eq!(ours, theirs + help)
        }
        (_, Err(regex::Error::CompiledTooBig(_)))
        | (Err(nregex::Error::CompiledTooBig(_)), Err(_)) => {}
        (ours, theirs) => panic!("{ours:?} against {theirs:?}"),
    }
}
