//! Requires that a test takes the paths that it is about, and that each setting does what it says.

use nregex::{Dialect, Path, When, paths_taken};

use crate::support::compare::{self, Setting, Verdict, settings};
use crate::support::generate::{self, Case, Dice, Encoding};
use crate::support::streams;

/// Runs `work`, which must take each of the `wanted` paths.
#[track_caller]
pub fn taking<R>(wanted: &[Path], work: impl FnOnce() -> R) -> R {
    let (result, taken) = paths_taken(work);
    assert!(wanted.iter().all(|path| taken.contains(path)), "{wanted:?} are not all in {taken:?}");
    result
}

/// When `setting` takes each path that it has a say in.
fn switches((cache, tuning): Setting) -> [(Path, When); 13] {
    let forced_if = |is_forced: bool| if is_forced { When::Always } else { When::Auto };
    let reaches_automata =
        tuning.backtracker == When::Never || tuning.fuel.is_some_and(|fuel| fuel < 10);
    [
        (Path::Backtracker, tuning.backtracker),
        (Path::DenseDfa, tuning.dense_dfa),
        (Path::LazyDfa, if cache == 0 { When::Never } else { forced_if(reaches_automata) }),
        (Path::Simulation, forced_if(reaches_automata && cache == 0)),
        (Path::Turns, forced_if(tuning.backtracker == When::Always && reaches_automata)),
        (Path::Prefilter, tuning.prefilter),
        (Path::Preview, if tuning.prefilter == When::Never { When::Never } else { When::Auto }),
        (Path::Sampling, tuning.sample),
        (Path::Lanes, tuning.lanes),
        (Path::Carrying, tuning.carry),
        (Path::WideTables, forced_if(tuning.warm)),
        (Path::CapturePass, forced_if(tuning.short_history)),
        // A set's `find_each` and `find_first` have no other way.
        (Path::List, forced_if(tuning.list == When::Always)),
    ]
}

/// Runs `work` in each setting. It must take no path that the setting switches off, and each that it
/// forces, except those that are `out_of_reach` for its inputs or calls.
#[track_caller]
pub fn in_every_setting(out_of_reach: &[Path], mut work: impl FnMut(Setting)) {
    let mut faults = String::new();
    for setting in settings() {
        let ((), taken) = paths_taken(|| work(setting));
        let is_wrong = |(path, when): &(Path, When)| match when {
            When::Always => !taken.contains(path) && !out_of_reach.contains(path),
            When::Never => taken.contains(path),
            When::Auto => false,
        };
        for (path, when) in switches(setting).iter().filter(|switch| is_wrong(switch)) {
            faults += &format!("{path:?} is {when:?}, and yet {taken:?} ran in {setting:?}\n");
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

/// The properties run these comparisons in all settings at once, and on more cases.
#[test]
fn the_generated_cases_take_every_forced_path() {
    type Comparison = fn(&Case) -> Verdict;
    use Path::*;
    let comparisons: [(Comparison, Encoding, usize, &[Path]); 7] = [
        (compare::bytes_agree_with_regex, Encoding::Any, 1, &[List]),
        (compare::strings_agree_with_regex, Encoding::Utf8, 1, &[List]),
        (compare::many_agree_with_regex, Encoding::Any, 4, &[CapturePass]),
        (compare::extras_agree_with_simulation, Encoding::Any, 2, &[]),
        (|case| compare::each_agrees_with_simulation(case, Dialect::Rust), Encoding::Any, 4, &[]),
        (compare::lines_agree_with_simulation, Encoding::Any, 2, &[CapturePass, DenseDfa]),
        (
            |case| streams::streams_agree_with_slices(case, &mut Dice::new(&[], 1)),
            Encoding::Any,
            2,
            &[DenseDfa],
        ),
    ];
    for (comparison, encoding, most_patterns, out_of_reach) in comparisons {
        let mut index = 0;
        in_every_setting(out_of_reach, |_| {
            let dice = &mut Dice::new(&[], 1);
            for _ in 0..25 {
                let patterns = generate::patterns(dice, encoding, most_patterns);
                let texts = generate::texts(dice, &patterns, encoding);
                let _ = comparison(&Case { patterns, texts, setting: Some(index) });
            }
            index += 1;
        });
    }
}
