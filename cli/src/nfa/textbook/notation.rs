//! Reads the textbook's notation, in which `+` is union and spaces mean nothing.
//!
//! It also takes what the usual syntax has and the textbook leaves free: `?`, `.`, classes, escapes
//! and counts.

use anyhow::{Context, Result, anyhow, bail, ensure};
use nregex::automata::Symbols;
use nregex::regex;

use super::expression::{Expression, Node, Shape};
use super::latex;

// Each sign, in the spellings that books and keyboards have.
pub const EMPTY_WORD: &str = "εϵɛ𝜀𝜖𝛆λΛ𝜆";
pub const EMPTY_SET: &str = "∅Øø⌀φϕΦ";
pub const ALPHABET: &str = "Σ∑𝛴";
const UNION: &str = "+|∪⋃∣";
const CONCATENATION: &str = "·⋅∙•∘◦";
const STAR: &str = "*∗⋆";
const PLUS: &str = "⁺";
pub(super) const EXPONENT_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// These keep the tree shallow enough to walk by recursion.
const DEEPEST: usize = 200;
const MOST_OPERATORS: usize = 3;

pub fn is_operator(c: char) -> bool {
    [UNION, CONCATENATION, STAR, PLUS, EXPONENT_DIGITS].iter().any(|signs| signs.contains(c))
}

/// Whether `c` needs an escape to stand for itself.
pub(super) fn is_special(c: char) -> bool {
    let others = [EMPTY_WORD, EMPTY_SET, ALPHABET, r"()[]{}?.^\"];
    is_operator(c) || others.iter().any(|signs| signs.contains(c))
}

impl Expression {
    /// Also says how it read each spelling that has two meanings.
    pub fn from_textbook(text: &str) -> Result<(Expression, Vec<String>)> {
        let mut reader = Reader { text, at: 0, end: 0, digits: String::new(), doubts: Vec::new() };
        reader.advance(0);
        let root = reader.whole().map_err(|error| {
            let column = 1 + text[..reader.at].chars().count();
            anyhow!("`{text:.60}`: at character {column}: {error:#}")
        })?;
        reader.doubts.dedup();
        Ok((Expression { text: text.to_string(), root }, reader.doubts))
    }
}

struct Reader<'a> {
    text: &'a str,
    /// Where the next sign starts, and where the last one ended. There is only white space between.
    at: usize,
    end: usize,
    /// The digits that it has read as symbols.
    digits: String,
    doubts: Vec<String>,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn advance(&mut self, len: usize) {
        self.end = self.at + len;
        self.at = self.text.len() - latex::trim_start(&self.text[self.end..]).len();
    }

    /// Takes the next character if it is one of `signs`.
    fn eat(&mut self, signs: &str) -> bool {
        let next = latex::first_sign(self.rest()).filter(|&(sign, _)| signs.contains(sign));
        next.inspect(|&(_, len)| self.advance(len)).is_some()
    }

    /// Takes what `regex`, which is anchored, matches next.
    fn take(&mut self, regex: &nregex::Regex) -> Option<nregex::Captures<'a>> {
        regex.captures(self.rest()).inspect(|found| self.advance(found[0].len()))
    }

    fn whole(&mut self) -> Result<Node> {
        let root = self.union(0)?;
        ensure!(self.rest().is_empty(), "this `{:.1}` closes nothing", self.rest());
        Ok(root)
    }

    fn union(&mut self, depth: usize) -> Result<Node> {
        let start = self.at;
        let mut branches = vec![self.sequence(depth)?];
        while self.eat(UNION) {
            let is_bare_plus = self.text[..self.end].ends_with('+') && self.ends_sequence();
            ensure!(
                !is_bare_plus,
                "`+` is union here, and needs two sides; one or more is ⁺ or ^+"
            );
            branches.push(self.sequence(depth)?);
        }
        Ok(self.gathered(start, branches, Shape::Union))
    }

    fn ends_sequence(&self) -> bool {
        latex::first_sign(self.rest()).is_none_or(|(c, _)| ")]".contains(c) || UNION.contains(c))
    }

    fn sequence(&mut self, depth: usize) -> Result<Node> {
        let start = self.at;
        let mut items = vec![self.repeat(depth)?];
        while self.eat(CONCATENATION) || !self.ends_sequence() {
            items.push(self.repeat(depth)?);
        }
        Ok(self.gathered(start, items, Shape::Sequence))
    }

    fn gathered(&self, start: usize, mut parts: Vec<Node>, shape: fn(Vec<Node>) -> Shape) -> Node {
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            Node { shape: shape(parts), span: start..self.end }
        }
    }

    fn repeat(&mut self, depth: usize) -> Result<Node> {
        ensure!(depth <= DEEPEST, "it is nested more than {DEEPEST} deep");
        let start = self.at;
        let mut node = Node { shape: self.atom(depth)?, span: start..self.end };
        for _ in 0..=MOST_OPERATORS {
            let Some((min, max)) = self.rounds()? else { return Ok(node) };
            let shape = Shape::Repeat { body: Box::new(node), min, max };
            node = Node { shape, span: start..self.end };
        }
        bail!("more than {MOST_OPERATORS} operators follow each other")
    }

    /// The least and the most rounds, if an operator for repetition is next.
    fn rounds(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        let is_raised = self.eat("^");
        let number = |digits: &str| digits.parse::<u32>().context("the count is too large");
        let exactly = |count: u32| (count, Some(count));
        let is_braced = |reader: &mut Reader<'_>, sign: &nregex::Regex| {
            is_raised && reader.take(sign).is_some()
        };
        Ok(Some(if !is_raised && self.is_at_set_of_numerals() {
            return Ok(None);
        } else if self.eat(STAR) || is_braced(self, regex!(r"^\{ *(?:\*|\\ast|\\star) *\}")) {
            (0, None)
        } else if self.eat(PLUS) || is_braced(self, regex!(r"^(?:\+|\{ *\+ *\})")) {
            (1, None)
        } else if self.eat("?") {
            (0, Some(1))
        } else if let Some(found) = self.take(regex!(r"^[⁰¹²³⁴-⁹]+")) {
            let digit = |raised| EXPONENT_DIGITS.chars().zip('0'..='9').find(|it| it.0 == raised);
            exactly(number(&found[0].chars().filter_map(digit).map(|it| it.1).collect::<String>())?)
        } else if let Some(found) = self.take(regex!(r"^\{ *([0-9]+) *(?:(,) *([0-9]+)? *)?\}")) {
            let min = number(&found[1])?;
            let max = found.get(3).map(|max| number(max.as_str())).transpose()?;
            ensure!(
                (min, max) != (0, Some(1)),
                "{{0,1}} may be a count or a set; write ? or (0+1)"
            );
            ensure!(max.is_none_or(|max| min <= max), "the count runs backwards");
            if found.get(2).is_some() { (min, max) } else { exactly(min) }
        } else if is_raised {
            let found =
                self.take(regex!(r"^[0-9]+")).context("`^` needs *, + or a number after it")?;
            ensure!(
                found[0].len() == 1,
                "write ^{{{}}}, or a space where the count ends",
                &found[0]
            );
            exactly(number(&found[0])?)
        } else {
            return Ok(None);
        }))
    }

    /// Whether braces are next that could be a count, such as `{10,11}`, and are a set of words.
    /// They are one if a number has a leading zero, or if they follow a star or another set and
    /// their digits are likely to be symbols: 0, 1, or one that has been read as a symbol.
    fn is_at_set_of_numerals(&mut self) -> bool {
        let Some(braces) = regex!(r"^\{ *[0-9]+ *(?:, *[0-9]+ *)?\}").find(self.rest()) else {
            return false;
        };
        let (braces, before) = (braces.as_str(), &self.text[..self.end]);
        let is_likely = |digit: char| digit <= '1' || self.digits.contains(digit);
        let has_likely_symbols = braces.chars().filter(char::is_ascii_digit).all(is_likely);
        let follows_star_or_set = regex!(r"(?:[*∗⋆⁺}]|\^\+|\\ast|\\star)$").is_match(before);
        let has_leading_zero = regex!(r"\b0[0-9]").is_match(braces);
        if has_leading_zero || follows_star_or_set && has_likely_symbols {
            return true;
        }
        if has_likely_symbols && !self.digits.is_empty() && braces.replace(' ', "") != "{0,1}" {
            self.doubts
                .push(format!("{braces} is read as a count; for a set of words, write ·{braces}"));
        }
        false
    }

    /// Whether a `[` is next that groups, and is no class: it has an operator inside, and no range.
    fn is_at_grouping_bracket(&self) -> bool {
        let Some(inside) = self
            .rest()
            .strip_prefix('[')
            .filter(|inside| !inside.starts_with(|c| c == '^' || is_operator(c)))
        else {
            return false;
        };
        let (mut depth, mut has_operator) = (1, false);
        for sign in regex!(r"(?s)\\[a-zA-Z]{2,}|\\.|.").find_iter(inside) {
            match latex::first_sign(sign.as_str()).map(|sign| sign.0) {
                Some('[') => depth += 1,
                Some(']') if depth == 1 => {
                    return has_operator && !inside[..sign.start()].ends_with('+');
                }
                Some(']') => depth -= 1,
                Some('-') if depth == 1 => return false,
                Some(sign) => has_operator |= "()".contains(sign) || is_operator(sign),
                None => {}
            }
        }
        false
    }

    fn atom(&mut self, depth: usize) -> Result<Shape> {
        if self.eat("(") {
            if self.eat(")") {
                return Ok(Shape::Sequence(Vec::new()));
            }
            let inside = self.union(depth + 1)?;
            ensure!(self.eat(")"), "a `(` is never closed");
            return Ok(inside.shape);
        }
        if self.is_at_grouping_bracket() && self.eat("[") {
            self.doubts.push(
                "`[…]` with an operator inside is read as a group; in a class, write \\+ for +"
                    .into(),
            );
            let inside = self.union(depth + 1)?;
            ensure!(self.eat("]"), "a `[` is never closed");
            return Ok(inside.shape);
        }
        if self.eat(EMPTY_WORD) {
            return Ok(Shape::Sequence(Vec::new()));
        }
        if self.eat(EMPTY_SET) || self.take(regex!(r"^\{ *\}")).is_some() {
            return Ok(Shape::Symbols(Symbols::union([])));
        }
        if self.eat(ALPHABET) || self.eat(".") {
            return Ok(Shape::AnySymbol);
        }
        if self.eat("{") {
            return self.set_of_words(depth + 1);
        }
        Ok(Shape::Symbols(self.symbols()?))
    }

    /// The rest of `{a,b,ε}`.
    fn set_of_words(&mut self, depth: usize) -> Result<Shape> {
        let mut words = Vec::new();
        loop {
            let start = self.at;
            let mut items = vec![self.repeat(depth)?];
            while !self.rest().starts_with([',', '}']) {
                ensure!(!self.rest().is_empty(), "a `{{` is never closed");
                items.push(self.repeat(depth)?);
            }
            words.push(self.gathered(start, items, Shape::Sequence));
            if !self.eat(",") && self.eat("}") {
                return Ok(Shape::Union(words));
            }
        }
    }

    /// A symbol, an escape or a class.
    fn symbols(&mut self) -> Result<Symbols> {
        let rest = self.rest();
        if rest.starts_with('[') {
            // The class ends at the first `]` with which it parses.
            let mut ends = rest.match_indices(']').map(|(at, _)| at + 1).take(DEEPEST);
            let class = ends.find_map(|end| Some((end, rest[..end].parse::<Symbols>().ok()?)));
            let (end, class) = class.context("the class is not valid, or is never closed")?;
            self.advance(end);
            return Ok(class);
        }
        if let Some(name) = latex::command(rest) {
            bail!(
                "the command \\{name} is not known; if \\{name:.1} is an escape, put a space after it"
            );
        }
        if rest.starts_with(r"\{") {
            self.doubts.push(r"\{ is read as a symbol; a set of words is written {a,b}".into());
        }
        if let Some(found) = self.take(regex!(r"^\\(?:[xupP]\{[^}]*\}|x..|[pP].|[a-zA-Z])")) {
            return Ok(found[0].parse()?);
        }
        let is_escaped = rest.starts_with('\\');
        let Some(symbol) = rest.chars().nth(usize::from(is_escaped)) else {
            bail!("a symbol is missing; the empty word is ε");
        };
        ensure!(is_escaped || !is_special(symbol), "a symbol is missing before `{symbol}`");
        self.advance(usize::from(is_escaped) + symbol.len_utf8());
        if symbol.is_ascii_digit() && !self.digits.contains(symbol) {
            self.digits.push(symbol);
        }
        Ok(symbol.into())
    }
}
