//! Every small pattern on every small text, against a backtracker that shares nothing with the engine.

use std::rc::Rc;

use nregex::{Path, RegexBuilder};

use crate::paths::in_every_setting;
use crate::support::backtrack::{Backtracker, Tree, slots};
use crate::support::compare::settings;
use crate::support::iteration::Iterations;

/// All trees of up to `most` nodes.
fn trees(most: usize) -> Vec<Rc<Tree>> {
    let mut by_size =
        vec![vec![], ["a", "é", ".", "", "^", r"\b"].map(|atom| Rc::new(Tree::Atom(atom))).into()];
    for size in 2..=most {
        let mut trees = Vec::new();
        for child in &by_size[size - 1] {
            trees.push(Tree::Group(Rc::clone(child)));
            trees.extend(["*", "+", "?", "*?", "??"].map(|op| Tree::Repeat(child.clone(), op)));
        }
        for left_size in 1..size - 1 {
            for (left, right) in by_size[left_size]
                .iter()
                .flat_map(|l| by_size[size - 1 - left_size].iter().map(move |r| (l, r)))
            {
                trees.extend([
                    Tree::Then(left.clone(), right.clone()),
                    Tree::Or(left.clone(), right.clone()),
                ]);
            }
        }
        by_size.push(trees.into_iter().map(Rc::new).collect());
    }
    by_size.concat()
}

/// All texts of up to `longest` of these symbols.
fn texts(symbols: [&str; 3], longest: u32) -> Vec<String> {
    let mut texts = vec![String::new()];
    for shorter in 0..(3usize.pow(longest) - 1) / 2 {
        texts.extend(symbols.map(|symbol| texts[shorter].clone() + symbol));
    }
    texts
}

/// The texts are too short for lanes, and each regex has one pattern.
const OUT_OF_REACH: [Path; 2] = [Path::Lanes, Path::List];

fn compare_all(longest: bool) {
    let texts = texts(["a", "é", "\n"], 3);
    // Every tree of up to four nodes, and a spread of those of five.
    let (small, all) = (trees(4).len(), trees(5));
    let case = |tree: &Rc<Tree>| {
        let oracle = Backtracker::new(tree);
        let answers =
            |text: &String| (oracle.all(text, longest), oracle.at(text, 0, Some(text.len())));
        let expected: Vec<_> = texts.iter().map(answers).collect();
        (oracle.pattern, expected)
    };
    let cases: Vec<_> =
        all[..small].iter().chain(all[small..].iter().step_by(7)).map(case).collect();
    in_every_setting(&OUT_OF_REACH, |setting @ (cache, tuning)| {
        for (pattern, expected) in &cases {
            let mut builder = RegexBuilder::new(pattern);
            let regex = builder
                .leftmost_longest(longest)
                .dfa_size_limit(cache)
                .tuning(tuning)
                .build()
                .unwrap();
            for (text, expected) in texts.iter().zip(expected) {
                let actual = (
                    regex.captures_iter(text).map(slots).collect(),
                    regex.captures_full(text).map(slots),
                );
                assert_eq!(actual, *expected, "{pattern:?} on {text:?} with {setting:?}");
                assert_eq!(
                    regex.is_match(text),
                    !expected.0.is_empty(),
                    "{pattern:?} on {text:?} with {setting:?}"
                );
            }
        }
    });
}

#[test]
fn leftmost_first() {
    compare_all(false);
}

#[test]
fn leftmost_longest() {
    compare_all(true);
}

/// Every order of four of some branches, and a spread of the orders of five. Each pattern gets the
/// next setting of the engine in turn.
#[test]
fn every_way_to_iterate_over_several_branches() {
    let branches: [&[&str]; 7] =
        [&["a"], &[r"\b"], &["$"], &["é", "é"], &[".", "-"], &["-", ".", "."], &[".", ".", "a"]];
    let branches = branches.map(|atoms| Tree::sequence(atoms.iter().map(|atom| Tree::Atom(atom))));
    let mut orders: Vec<Vec<usize>> = vec![Vec::new()];
    let mut chosen = Vec::new();
    for len in 1..=5 {
        let longer = |order: Vec<usize>| {
            let unused: Vec<usize> = (0..branches.len()).filter(|at| !order.contains(at)).collect();
            unused.into_iter().map(move |next| [&order[..], &[next]].concat())
        };
        orders = orders.into_iter().flat_map(longer).collect();
        match len {
            4 => chosen.extend(orders.iter().cloned()),
            5 => chosen.extend(orders.iter().step_by(7).cloned()),
            _ => {}
        }
    }
    let texts = texts(["a", "é", "-"], 4);
    let mut turn = 0;
    // These patterns have no groups, and most have nothing that a prefilter could look for.
    let out_of_reach = [OUT_OF_REACH, [Path::CapturePass, Path::Prefilter]].concat();
    in_every_setting(&out_of_reach, |setting| {
        for order in chosen.iter().skip(turn).step_by(settings().len()) {
            let tree = Tree::choice(order.iter().map(|&at| branches[at].clone()));
            let iterations = Iterations::new(&tree, setting);
            texts.iter().for_each(|text| iterations.agree_on(text));
        }
        turn += 1;
    });
}
