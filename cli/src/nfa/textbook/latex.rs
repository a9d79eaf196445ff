//! The LaTeX commands that stand for signs of the textbook's notation.

use nregex::regex;

#[rustfmt::skip]
const SIGNS: [(&str, char); 18] = [
    ("Sigma", 'Σ'), ("epsilon", 'ε'), ("varepsilon", 'ε'), ("lambda", 'ε'), ("Lambda", 'ε'),
    ("emptyset", '∅'), ("varnothing", '∅'), ("phi", '∅'), ("varphi", '∅'), ("Phi", '∅'),
    ("cup", '∪'), ("mid", '∪'), ("vert", '∪'), ("cdot", '·'), ("circ", '·'), ("bullet", '·'),
    ("ast", '*'), ("star", '*'),
];

/// These need no space before a letter.
const WORDS: [&str; 4] = ["epsilon", "varepsilon", "lambda", "emptyset"];

/// The name of the command that `text` starts with. One letter is an escape, as are `\xFF` and
/// `\pL`.
pub(super) fn command(text: &str) -> Option<&str> {
    let name = &regex!(r"^\\[a-zA-Z]{2,}").find(text)?.as_str()[1..];
    let is_escape = regex!(r"^\\(?:x[0-9a-fA-F]{2}|[pP][A-Z])").is_match(text);
    let word = WORDS.into_iter().find(|word| name.starts_with(word));
    (!is_escape).then(|| word.unwrap_or(name))
}

/// The sign that `text` starts with, as a character or a command, and its length there.
pub(super) fn first_sign(text: &str) -> Option<(char, usize)> {
    let named = command(text).and_then(|name| SIGNS.iter().find(|sign| sign.0 == name));
    named
        .map(|&(name, sign)| (sign, 1 + name.len()))
        .or_else(|| text.chars().next().map(|c| (c, c.len_utf8())))
}

/// `text` without the white space and the commands for layout at its start.
pub(super) fn trim_start(text: &str) -> &str {
    let layout = regex!(r"^(?:\s|\\(?:left|right|[bB]ig[lr]?|quad)\b)*").find(text);
    &text[layout.map_or(0, |layout| layout.end())..]
}
