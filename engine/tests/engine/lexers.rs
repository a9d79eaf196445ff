//! A list of patterns as a lexer uses it: the first match from an offset.

use nregex::{Deadline, Dialect, Path, Regex, RegexBuilder, Tuning, When};

use crate::paths::taking;
use crate::support::compare::{SIMULATION, Setting};
use crate::support::generate::Dice;
use crate::support::generate_dialects::{self, groups};
use crate::support::generate_irregular;

fn compile(patterns: &[String], dialect: Dialect, (cache, tuning): Setting) -> Option<Regex> {
    let mut builder = RegexBuilder::new_many(patterns);
    builder.dialect(dialect).unbounded_backtracking(true).dfa_size_limit(cache).tuning(tuning);
    builder.build().ok()
}

#[test]
fn the_first_match_of_a_list_is_the_first_of_its_patterns_own() {
    let dice = &mut Dice::new(&[], 37);
    let mut left_out = 0;
    for case in 0..400 {
        let dialect = dice.pick(&[Dialect::Pcre, Dialect::Oniguruma]);
        let (mut patterns, mut alone) = (Vec::new(), Vec::new());
        while patterns.len() < 2 + case % 9 {
            let pattern = match case % 2 == 0 && dice.one_in(3) {
                true => generate_irregular::pattern(dice, dialect),
                false => generate_dialects::pattern(dice, dialect),
            };
            // `\K` hides where a match began, and one that can be empty would nearly always win.
            let own = compile(std::slice::from_ref(&pattern), dialect, SIMULATION);
            if let Some(own) = own.filter(|it| !pattern.contains(r"\K") && !it.is_match("")) {
                patterns.push(pattern);
                alone.push(own);
            }
        }
        let forced = Tuning { list: When::Always, seams: true, ..Tuning::default() };
        let settings =
            [(1 << 20, forced), (1 << 20, Tuning { fuel: Some(3), ..forced }), (9000, forced)];
        let setting =
            if case % 4 == 0 { (1 << 20, Tuning::default()) } else { dice.pick(&settings) };
        let list = compile(&patterns, dialect, setting).unwrap();
        for _ in 0..4 {
            let text = generate_dialects::text(dice) + &generate_irregular::text(dice);
            let is_slow = |regex: &Regex| {
                let few_steps = Deadline::after_backtracking(40_000);
                text.char_indices().any(|(at, _)| {
                    regex.search(&text).range(at..).deadline(&few_steps).find().is_err()
                })
            };
            // Recursion can take exponential time.
            if alone.iter().any(is_slow) {
                left_out += 1;
                continue;
            }
            for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
                let own = alone
                    .iter()
                    .enumerate()
                    .filter_map(|(pattern, regex)| Some((pattern, regex.captures_at(&text, at)?)));
                let expected = own
                    .min_by_key(|(_, found)| found.get_match().start())
                    .map(|(pattern, found)| (pattern, groups(found)));
                let found =
                    list.captures_at(&text, at).map(|it| (it.get_match().pattern(), groups(it)));
                assert_eq!(
                    found, expected,
                    "{patterns:?} in {dialect:?} on {text:?} from {at}, {setting:?}"
                );
            }
        }
    }
    assert!(left_out < 160, "{left_out} of 1600 texts were left out");
}

fn grammar(others: &[&str]) -> Vec<String> {
    let keywords = ["if", "else", "for", "while", "let", "fn", "use", "mod"];
    let keywords = keywords.map(|word| format!(r"(?<!\.\.)\b{word}\b"));
    others.iter().map(ToString::to_string).chain(keywords).collect()
}

#[test]
fn a_line_of_any_length_takes_work_in_proportion() {
    // Each start reads to the end of its run before it fails.
    let patterns = grammar(&[r"\w+(?=\s*\()", r"\s*(?=;;)", r"(?:a|aa)+(?=bc)"]);
    for unit in ["a", " ", "let x "] {
        let work = |len: usize| {
            let regex =
                compile(&patterns, Dialect::Oniguruma, (1 << 20, Tuning::default())).unwrap();
            let text = unit.repeat(len) + "-f(";
            let last = taking(&[Path::Lexer], || regex.find_iter(&text).last());
            assert_eq!(last.unwrap().as_str(), "f");
            let simulated = compile(&patterns, Dialect::Oniguruma, (0, Tuning::default())).unwrap();
            assert_eq!(simulated.find_iter(&text).last().unwrap().as_str(), "f");
            simulated.stats().steps()
        };
        assert!(work(8000) <= 6 * work(2000), "{unit:?}");
    }
}

#[test]
fn a_list_that_is_not_regular_finds_a_far_match() {
    let patterns = grammar(&[r"<(\w+)>[^<]*</\1>"]);
    let regex = compile(&patterns, Dialect::Pcre, (1 << 20, Tuning::default())).unwrap();
    let text = "some <a>text</b> here, and a long way on. ".repeat(500) + "<b>x</b> let";
    let found = taking(&[Path::Lexer], || regex.find_iter(&text).collect::<Vec<_>>());
    assert!(found.iter().map(|it| (it.pattern(), it.as_str())).eq([(0, "<b>x</b>"), (5, "let")]));
}
