//! Patterns with back-references, calls, conditionals, and loops whose body can be empty.

use nregex::Dialect;

use super::generate::Dice;

struct Generator<'d, 's> {
    dice: &'d mut Dice<'s>,
    is_pcre: bool,
    /// The groups so far, and the highest that anything names.
    groups: usize,
    highest_named: usize,
    calls: usize,
    /// For each group that has been opened, whether it has been closed and has no call in it.
    is_plain: Vec<bool>,
}

pub fn pattern(dice: &mut Dice<'_>, dialect: Dialect) -> String {
    let depth = dice.pick(&[1, 2, 2, 3]);
    let flags = dice.pick(&["", "", "", "(?i)"]);
    let is_pcre = dialect == Dialect::Pcre;
    let mut generator =
        Generator { dice, is_pcre, groups: 0, highest_named: 0, calls: 0, is_plain: Vec::new() };
    let first = generator.group(depth - 1);
    let rest = generator.choice(depth);
    let missing = generator.highest_named.saturating_sub(generator.groups);
    format!("{flags}{first}(?:{rest}){}", "(b)?".repeat(missing))
}

pub fn text(dice: &mut Dice<'_>) -> String {
    let most = dice.pick(&[4, 8, 12]);
    (0..dice.roll(most))
        .map(|_| dice.pick(&["a", "a", "a", "b", "b", "A", "é", "É", " ", "\n"]))
        .collect()
}

impl Generator<'_, '_> {
    fn choice(&mut self, depth: u32) -> String {
        let branches = self.dice.pick(&[1, 1, 2, 3]);
        (0..branches).map(|_| self.sequence(depth)).collect::<Vec<_>>().join("|")
    }

    fn sequence(&mut self, depth: u32) -> String {
        (0..self.dice.pick(&[0, 1, 1, 1, 2, 2, 2, 3])).map(|_| self.item(depth)).collect()
    }

    fn item(&mut self, depth: u32) -> String {
        if self.dice.one_in(7) {
            return self.assertion(depth);
        }
        let calls_before = self.calls;
        let mut atom = self.atom(depth);
        // Oniguruma loses track of where a round began if the round calls the group that the loop is in.
        if !self.is_pcre && self.calls > calls_before {
            atom = format!("(?:{atom}.)");
        }
        let counts = ["?", "*", "+", "??", "*?", "+?", "*+", "{2}", "{0,2}", "{2,}"];
        if self.dice.one_in(3) { atom + self.dice.pick(&counts) } else { atom }
    }

    fn assertion(&mut self, depth: u32) -> String {
        match self.dice.roll(if depth == 0 { 2 } else { 4 }) {
            0 => self.dice.pick(&[r"\b", "^", "$", r"\z", r"\G"]).to_string(),
            1 => {
                let heads = ["(?<=", "(?<!"];
                format!("{}{})", self.dice.pick(&heads), self.dice.pick(&["a", "b|éa", "[ab]{2}"]))
            }
            _ => format!("{}{})", self.dice.pick(&["(?=", "(?!"]), self.choice(depth - 1)),
        }
    }

    fn atom(&mut self, depth: u32) -> String {
        match self.dice.roll(if depth == 0 { 10 } else { 17 }) {
            0..6 => self.dice.pick(&["a", "a", "b", "é", ".", "[ab]", "[^a]", r"\w"]).to_string(),
            6..9 => format!(r"\{}", self.number()),
            9 => self.call(),
            10..13 => self.group(depth - 1),
            13 => format!("(?>{})", self.choice(depth - 1)),
            14 => self.conditional(depth - 1),
            15 if self.is_pcre => self.branch_reset(depth - 1),
            _ => format!("(?:{})", self.choice(depth - 1)),
        }
    }

    fn number(&mut self) -> usize {
        let most = self.groups + usize::from(self.dice.one_in(4));
        let number = 1 + self.dice.roll(most.clamp(1, 9));
        self.highest_named = self.highest_named.max(number);
        number
    }

    fn group(&mut self, depth: u32) -> String {
        let (index, calls_before) = (self.groups, self.calls);
        self.groups += 1;
        // In a branch reset, a call runs the first group that has the number.
        let is_first = index == self.is_plain.len();
        self.is_plain.extend(is_first.then_some(false));
        let body = self.choice(depth);
        self.is_plain[index] |= is_first && self.calls == calls_before;
        format!("({body})")
    }

    /// Recursion consumes a character first. Without that, each library stops it at a depth of its own.
    fn call(&mut self) -> String {
        let number = self.number();
        self.calls += 1;
        let may_recurse = self.is_plain.get(number - 1) != Some(&true);
        let first = if may_recurse { self.dice.pick(&["a", ".", "[ab]"]) } else { "" };
        format!(r"(?:{first}\g<{number}>)")
    }

    fn conditional(&mut self, depth: u32) -> String {
        let condition = match self.dice.roll(4) {
            0 if self.is_pcre => format!("{}{}", self.dice.pick(&["?=", "?!"]), self.choice(depth)),
            0 => format!("a{}", self.sequence(depth)),
            1 if self.is_pcre => self.dice.pick(&["R", "R1"]).to_string(),
            _ => self.number().to_string(),
        };
        // Oniguruma takes a lone group of two branches for both branches of the conditional.
        let (yes, no) = (self.sequence(depth), self.sequence(depth));
        if self.is_pcre && self.dice.one_in(3) && !no.contains('(') {
            return format!("(?({condition}){yes})");
        }
        format!("(?({condition}){yes}|{no})")
    }

    fn branch_reset(&mut self, depth: u32) -> String {
        let before = self.groups;
        let first = self.sequence(depth);
        let most = std::mem::replace(&mut self.groups, before);
        let second = self.sequence(depth);
        self.groups = self.groups.max(most);
        format!("(?|{first}|{second})")
    }
}
