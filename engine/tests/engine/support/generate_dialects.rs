//! Patterns with look-around and its kin, and texts for them.

use std::ops::Range;

use nregex::Dialect;

use super::generate::Dice;

pub type Groups = Vec<Option<Range<usize>>>;

pub fn groups(captures: nregex::Captures<'_>) -> Groups {
    captures.iter().map(|group| group.map(|group| group.range())).collect()
}

/// Some pattern, and whether it can match without consuming.
struct Part(String, bool);

/// What a part may hold.
#[derive(Clone, Copy)]
struct Room {
    depth: u32,
    is_around: bool,
    /// PCRE2 wants a bound on the length of a look-behind.
    is_bounded: bool,
    /// Neither library is sure of groups and atomic groups that it reads behind.
    is_behind: bool,
    /// In an atomic group, a loop whose body can be empty would not be linear.
    is_atomic: bool,
    dialect: Dialect,
}

fn choice(dice: &mut Dice<'_>, room: Room) -> Part {
    let branches: Vec<Part> = (0..dice.pick(&[1, 1, 2, 3])).map(|_| sequence(dice, room)).collect();
    let texts: Vec<&str> = branches.iter().map(|branch| &*branch.0).collect();
    Part(texts.join("|"), branches.iter().any(|branch| branch.1))
}

fn sequence(dice: &mut Dice<'_>, room: Room) -> Part {
    let items: Vec<Part> = (0..=dice.roll(3)).map(|_| item(dice, room)).collect();
    Part(items.iter().map(|item| &*item.0).collect(), items.iter().all(|item| item.1))
}

fn item(dice: &mut Dice<'_>, room: Room) -> Part {
    if !dice.one_in(3) {
        return atom(dice, room);
    }
    let manner = dice.pick(&["", "", "?", if room.is_behind { "" } else { "+" }]);
    let is_atomic = room.is_atomic || manner == "+";
    let Part(mut atom, mut can_be_empty) = atom(dice, Room { is_atomic, ..room });
    if can_be_empty && is_atomic {
        return Part(atom, true);
    }
    if can_be_empty || !is_atomic && dice.one_in(6) {
        // Oniguruma refuses to repeat a branch that is only an assertion.
        let (first, second) = dice.pick(&[("", "b?"), ("", "a?|b"), ("|", "a*"), ("a|", "b??")]);
        (atom, can_be_empty) = (format!("(?:{first}{atom}{second})"), can_be_empty || first == "|");
    }
    let counts = ["?", "{0,2}", "{1,3}", "{2,3}", "*", "*", "+", "+", "{2,}"];
    let count = dice.pick(&counts[..if room.is_bounded { 4 } else { counts.len() }]);
    Part(format!("{atom}{count}{manner}"), can_be_empty || matches!(count, "?" | "*" | "{0,2}"))
}

fn atom(dice: &mut Dice<'_>, room: Room) -> Part {
    let inner = Room { depth: room.depth.saturating_sub(1), ..room };
    let around = Room { is_around: true, is_atomic: false, ..inner };
    let wrap =
        |head: &str, Part(body, can_be_empty): Part| Part(format!("({head}{body})"), can_be_empty);
    let assertion = |text: &str| Part(text.to_string(), true);
    // In a look-behind of varying length, Oniguruma 6.9.10 gets assertions wrong: it finds
    // `(?<!a?\b[^a]{0,2}?)` at the start of `b`.
    let shuns_assertions = room.is_behind && room.dialect == Dialect::Oniguruma;
    match dice.roll(if room.depth == 0 { 9 } else { 16 }) {
        0..8 => Part(
            dice.pick(&["a", "a", "b", "b", "é", " ", ".", "[ab]", "[^a]", r"\w", r"\s", r"\n"])
                .to_string(),
            false,
        ),
        8 if !room.is_around && dice.one_in(3) => assertion(r"\K"),
        8..=12 if shuns_assertions => Part("a".to_string(), false),
        8 => assertion(dice.pick(&[r"\b", r"\B", "^", "$", r"\A", r"\z", r"\Z", r"\G"])),
        9 | 10 => assertion(&wrap(dice.pick(&["?=", "?!"]), choice(dice, around)).0),
        11 | 12 => {
            let behind =
                Room { is_behind: true, is_bounded: room.is_bounded || !dice.one_in(4), ..around };
            assertion(&wrap(dice.pick(&["?<=", "?<!"]), choice(dice, behind)).0)
        }
        13 if !room.is_behind => wrap("?>", choice(dice, Room { is_atomic: true, ..inner })),
        14 if !room.is_behind => wrap("", choice(dice, inner)),
        _ => wrap("?:", choice(dice, inner)),
    }
}

pub fn pattern(dice: &mut Dice<'_>, dialect: Dialect) -> String {
    let depth = dice.pick(&[1, 1, 2, 3]);
    choice(
        dice,
        Room {
            depth,
            is_around: false,
            is_bounded: false,
            is_behind: false,
            is_atomic: false,
            dialect,
        },
    )
    .0
}

/// Mostly short. A long one has long runs, on which probes give way to sweeps.
pub fn text(dice: &mut Dice<'_>) -> String {
    let (runs, longest) = dice.pick(&[(6, 1), (12, 1), (12, 2), (8, 20), (90, 1)]);
    let run = |dice: &mut Dice<'_>| {
        dice.pick(&["a", "a", "b", "b", "é", " ", "\n", "-"]).repeat(1 + dice.roll(longest))
    };
    (0..dice.roll(runs)).map(|_| run(dice)).collect()
}
