//! Patterns with back-references, calls, conditionals, and loops whose body can be empty.

use nregex::Dialect;

use super::generate::Dice;

struct Generator<'d, 's> {
    dice: &'d mut Dice<'s>,
    is_pcre: bool,
    /// The groups so far, and the highest that anything names.
    groups: usize,
    highest_named: usize,
}

pub fn pattern(dice: &mut Dice<'_>, dialect: Dialect) -> String {
    let depth = dice.pick(&[1, 2, 2, 3]);
    let flags = dice.pick(&["", "", "", "(?i)"]);
    let is_pcre = dialect == Dialect::Pcre;
    let mut generator = Generator { dice, is_pcre, groups: 0, highest_named: 0 };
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
        let atom = self.atom(depth);
        // Oniguruma checks the rounds of a counted loop for emptiness only if its compiled form is large.
        let counts = ["?", "*", "+", "??", "*?", "+?", "*+", "{2}", "{0,2}", "{2,}"];
        let counts = &counts[..if self.is_pcre { 10 } else { 7 }];
        if self.dice.one_in(3) { atom + self.dice.pick(counts) } else { atom }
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
            9 => format!(r"\g<{}>", self.number()),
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
        self.groups += 1;
        format!("({})", self.choice(depth))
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
