//! What each library means by its named classes, as the members of a class in regex-syntax's
//! spelling.

use alloc::string::{String, ToString};

use super::Dialect;
use crate::syntax::Syntax;

const PCRE_WORD: &str = r"\p{L}\p{N}\p{Mn}\p{Pc}";
const ONIGURUMA_WORD: &str = r"\w--[\x{200C}\x{200D}]";
const PCRE_SPACE: &str = r"\s\x{180E}";
const PCRE_BLANK: &str = r"\t\p{Zs}\x{180E}";
const PCRE_VERTICAL: &str = r"\n-\r\x85\x{2028}\x{2029}";
const HEX: &str = "0-9A-Fa-f";

/// Each POSIX class, in PCRE2 and in Oniguruma.
const POSIX: [(&str, &str, &str); 14] = [
    ("alnum", r"\p{L}\p{N}", r"\p{Alphabetic}\d"),
    ("alpha", r"\p{L}", r"\p{Alphabetic}"),
    ("ascii", r"\x00-\x7F", r"\x00-\x7F"),
    ("blank", PCRE_BLANK, r"\t\p{Zs}"),
    ("cntrl", r"\p{Cc}", r"\p{Cc}"),
    ("digit", r"\d", r"\d"),
    ("graph", r"[^\p{Z}\p{Cc}\p{Cn}\p{Co}\x{61C}\x{180E}\x{2066}-\x{2069}]", r"[^\s\p{Cc}\p{Cn}]"),
    ("lower", r"\p{Ll}", r"\p{Lowercase}"),
    (
        "print",
        r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}\p{Co}\x{61C}\x{2066}-\x{2069}]",
        r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]",
    ),
    ("punct", r"\p{P}[:punct:]", r"\p{P}\p{S}"),
    ("space", PCRE_SPACE, r"\s"),
    ("upper", r"\p{Lu}", r"\p{Uppercase}"),
    ("word", PCRE_WORD, ONIGURUMA_WORD),
    ("xdigit", r"\p{Hex_Digit}", HEX),
];

/// What `\w` and `\b` go by outside a class. Oniguruma has a table of its own for Latin-1 there.
pub(super) fn word(dialect: Dialect) -> &'static str {
    if dialect == Dialect::Pcre { PCRE_WORD } else { r"[\w--[\x{200C}\x{200D}]]²³¹¼-¾" }
}

pub(super) fn bracketed(members: &str, negated: bool) -> String {
    format!("[{}{members}]", if negated { "^" } else { "" })
}

/// The class of an escape such as `\w`. A capital letter negates it.
pub(super) fn shorthand(letter: char, syntax: &Syntax) -> String {
    let is_pcre = syntax.dialect == Dialect::Pcre;
    let members = match (letter.to_ascii_lowercase(), syntax.flags.unicode) {
        ('h', _) if !is_pcre => HEX,
        ('h', true) => PCRE_BLANK,
        ('h', false) => r"\t ",
        ('v', true) => PCRE_VERTICAL,
        ('v', false) => r"\n-\r",
        ('s', true) if is_pcre => PCRE_SPACE,
        ('w', true) if is_pcre => PCRE_WORD,
        ('w', true) => ONIGURUMA_WORD,
        _ => return format!(r"\{letter}"),
    };
    bracketed(members, letter.is_ascii_uppercase())
}

/// The class of `\d`, `\s` or `\w` under the flag `a`. A capital letter negates it.
pub(super) fn ascii_shorthand(letter: char) -> String {
    let members = match letter.to_ascii_lowercase() {
        'd' => "[:digit:]",
        's' => "[:space:]",
        _ => "[:word:]",
    };
    bracketed(members, letter.is_ascii_uppercase())
}

pub(super) fn posix(name: &str, syntax: &Syntax) -> Option<String> {
    let &(_, pcre, oniguruma) = POSIX.iter().find(|class| class.0 == name)?;
    Some(match syntax.dialect {
        _ if !syntax.flags.unicode => format!("[:{name}:]"),
        Dialect::Pcre => pcre.to_string(),
        _ => oniguruma.to_string(),
    })
}

pub(super) fn property(name: &str, dialect: Dialect, caseless: bool) -> String {
    let key = name.replace([' ', '_', '-'], "").to_ascii_lowercase();
    let script = match key.split_once([':', '=']) {
        Some(("scx" | "scriptextensions", script)) => script,
        _ => &key,
    };
    let members = match &*key {
        "punct" if dialect == Dialect::Oniguruma => Some(r"\p{P}"),
        _ if dialect == Dialect::Oniguruma => {
            POSIX.iter().find(|class| class.0 == key).map(|class| class.2)
        }
        "l&" => Some(r"\p{LC}"),
        "lu" | "ll" | "lt" if caseless => Some(r"\p{LC}"),
        "xan" => Some(r"\p{L}\p{N}"),
        "xsp" | "xps" => Some(PCRE_SPACE),
        "xwd" => Some(PCRE_WORD),
        // In PCRE2, a script's extensions are its own characters and those that it shares with
        // others. They are also what its name alone means.
        _ if script.len() > 1 && regex_syntax::parse(&format!(r"\p{{sc={script}}}")).is_ok() => {
            return format!(r"\p{{sc={script}}}\p{{scx={script}}}");
        }
        _ => None,
    };
    members.map_or_else(|| format!(r"\p{{{name}}}"), str::to_string)
}
