//! Options for compiling.

use alloc::sync::Arc;

use super::{Regex, RegexSet, UTF8};
use crate::api::{Compiled, Patterns};
use crate::nfa::MatchKind;
use crate::program::Config;
use crate::{Dialect, Error, Refusal};

/// Compiles a [`Regex`] with options.
#[doc = example!(RegexBuilder:
    r#"let heading = RegexBuilder::new("^# .+").multi_line(true).build()?;"#,
    "assert_eq!(heading.find(" ["text\n# Title\n"] ").unwrap()." as_str "(), " ["# Title"] ");",
)]
#[derive(Clone, Debug)]
pub struct RegexBuilder {
    pub(in crate::api) patterns: Arc<Patterns>,
    pub(crate) config: Config,
}

/// Compiles a [`RegexSet`] with options.
#[doc = example!(RegexSetBuilder:
    r#"let set = RegexSetBuilder::new(["warn", "error"]).case_insensitive(true).build()?;"#,
    "assert!(set.matches(" ["ERROR: disk"] ").matched(1));",
)]
#[derive(Clone, Debug)]
pub struct RegexSetBuilder {
    patterns: Arc<Patterns>,
    config: Config,
}

impl RegexBuilder {
    /// Starts from the default options. Nothing is checked before [`RegexBuilder::build`].
    #[doc = example!(RegexBuilder:
        r#"let mut builder = RegexBuilder::new("(");"#,
        "assert!(builder.build().is_err());",
    )]
    pub fn new(pattern: &str) -> RegexBuilder {
        RegexBuilder::new_many([pattern])
    }

    /// A regex that matches any of `patterns`, where [`Match::pattern`](super::Match::pattern)
    /// tells which. It searches as if they were joined by `|`, but each has its own flags, and
    /// numbers and names its own groups. With no patterns, it matches nothing.
    #[doc = example!(RegexBuilder:
        r#"let lexer = RegexBuilder::new_many([r"\d+", r"\w+"]).build()?;"#,
        "let kinds: Vec<_> = lexer.find_iter(" ["width 80"] ").map(|found| found.pattern()).collect();",
        "assert_eq!(kinds, [1, 0]);",
    )]
    pub fn new_many<I, S>(patterns: I) -> RegexBuilder
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        RegexBuilder {
            patterns: Arc::new(patterns.into_iter().collect()),
            config: Config::new(UTF8, MatchKind::LeftmostFirst),
        }
    }

    /// Compiles the regex.
    #[doc = example!(RegexBuilder:
        r#"assert!(RegexBuilder::new("a+").build()?.is_match("# ["banana"] "));",
    )]
    ///
    /// # Errors
    /// If a pattern is not valid, or is over the size limit.
    pub fn build(&self) -> Result<Regex, Error> {
        Ok(Regex(Arc::new(Compiled::new(&self.patterns, &self.config)?)))
    }

    /// The kind of reason for which [`RegexBuilder::build`] fails, if it does. It compiles the
    /// patterns to find out.
    #[doc = example!(RegexBuilder:
        r#"assert_eq!(RegexBuilder::new("(").refusal(), Some(nregex::Refusal::Invalid));"#,
        r#"assert_eq!(RegexBuilder::new("()").refusal(), None);"#,
    )]
    pub fn refusal(&self) -> Option<Refusal> {
        Compiled::refusal(&self.patterns, &self.config)
    }

    /// The index of the first pattern that is refused even alone. It compiles each to find out.
    /// `None` if all are valid, though together they may be over the size limit.
    #[doc = example!(RegexBuilder:
        r#"assert_eq!(RegexBuilder::new_many(["a", "("]).refused_pattern(), Some(1));"#,
    )]
    pub fn refused_pattern(&self) -> Option<usize> {
        Compiled::refused_pattern(&self.patterns, &self.config)
    }

    /// Takes the longest of the matches that start leftmost, as POSIX does, instead of the one that
    /// the pattern prefers. Of several patterns with that same match, the first wins.
    ///
    /// The groups are those that the pattern prefers among all the ways to match exactly that span:
    /// earlier branches first, and greedy or lazy repeats as written. That is not POSIX's rule for
    /// groups. `(a|ab)(bc|c)` on `abc` gives `a` and `bc`.
    #[doc = example!(RegexBuilder:
        r#"let unit = RegexBuilder::new("ms|msec").leftmost_longest(true).build()?;"#,
        "assert_eq!(unit.find(" ["5 msec"] ").unwrap()." as_str "(), " ["msec"] ");",
    )]
    pub fn leftmost_longest(&mut self, yes: bool) -> &mut RegexBuilder {
        self.config.match_kind =
            if yes { MatchKind::LeftmostLongest } else { MatchKind::LeftmostFirst };
        self
    }
}

impl RegexSetBuilder {
    /// Starts from the default options. Nothing is checked before [`RegexSetBuilder::build`].
    #[doc = example!(RegexSetBuilder:
        r#"let mut builder = RegexSetBuilder::new(["a", "("]);"#,
        "assert!(builder.build().is_err());",
    )]
    pub fn new<I, S>(patterns: I) -> RegexSetBuilder
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        RegexSetBuilder {
            patterns: Arc::new(patterns.into_iter().collect()),
            config: Config::new(UTF8, MatchKind::All),
        }
    }

    /// Compiles the set.
    #[doc = example!(RegexSetBuilder:
        r#"assert_eq!(RegexSetBuilder::new(["a", "b"]).build()?.len(), 2);"#,
    )]
    ///
    /// # Errors
    /// If a pattern is not valid, or is over the size limit. [`RegexSetBuilder::refused_pattern`]
    /// tells which.
    pub fn build(&self) -> Result<RegexSet, Error> {
        Ok(RegexSet(Arc::new(Compiled::new(&self.patterns, &self.config)?)))
    }

    /// The kind of reason for which [`RegexSetBuilder::build`] fails, if it does. It compiles the
    /// patterns to find out.
    #[doc = example!(RegexSetBuilder:
        r#"assert_eq!(RegexSetBuilder::new(["a", "("]).refusal(), Some(nregex::Refusal::Invalid));"#,
    )]
    pub fn refusal(&self) -> Option<Refusal> {
        Compiled::refusal(&self.patterns, &self.config)
    }

    /// The index of the first pattern that is refused even alone. It compiles each to find out.
    /// `None` if all are valid, though together they may be over the size limit.
    #[doc = example!(RegexSetBuilder:
        r#"assert_eq!(RegexSetBuilder::new(["a", "x.{0,10000000}"]).refused_pattern(), Some(1));"#,
    )]
    pub fn refused_pattern(&self) -> Option<usize> {
        Compiled::refused_pattern(&self.patterns, &self.config)
    }
}

/// Gives both builders a setter for each option. Its example shows a pattern that the option lets
/// match a text, or that it refuses.
macro_rules! options {
    ($($(#[$doc:meta])* $name:ident($value:ident: $type:ty) => $($field:ident).+ $(then $step:ident)? $(, $example:tt)?;)*) => {
        options!(@for RegexBuilder "" "": $($(#[$doc])* $name($value: $type) => $($field).+ $(then $step)? $(, $example)?;)*);
        options!(@for RegexSetBuilder "[" "]": $($(#[$doc])* $name($value: $type) => $($field).+ $(then $step)? $(, $example)?;)*);
    };
    (@for $builder:ident $open:tt $close:tt:
        $($(#[$doc:meta])* $name:ident($value:ident: $type:ty) => $($field:ident).+ $(then $step:ident)? $(, $example:tt)?;)*
    ) => {
        impl $builder {$(
            $(#[$doc])*
            $(#[doc = options!(@example $builder $open $close $name $example)])?
            pub fn $name(&mut self, $value: $type) -> &mut $builder {
                self.config.$($field).+ = $value.into();
                $(self.config.syntax.$step();)?
                self
            }
        )*}
    };
    (@example $builder:ident $open:tt $close:tt $name:ident ($value:tt, $pattern:tt, $($outcome:tt)+)) => {
        example!($builder:
            "let mut builder = " ($builder) "::new(" $open ($pattern) $close ");",
            "builder." ($name) "(" $value ");",
            $($outcome)+,
        )
    };
}

options! {
    /// Whose syntax the patterns are in. The default is the regex crate's. The others add
    /// look-around, `\K`, `\G`, atomic groups and possessive repeats, all in linear time.
    dialect(dialect: Dialect) => syntax.dialect then link_dialects,
        ("nregex::Dialect::Pcre", r"\d+(?=%)", "assert!(builder.build()?.is_match(" ["80%"] "));");
    /// Adds look-around, atomic groups, possessive repeats, `\K` and `\G` to the default dialect, as
    /// fancy-regex spells them, in linear time. All else keeps its meaning, but that `a++` is no longer
    /// a repeat of a repeat. The other dialects always have these.
    look_around(yes: bool) => syntax.look_around then link_dialects,
        ("true", r"\d+(?=%)", "assert!(builder.build()?.is_match(" ["80%"] "));");
    /// Makes `\d`, `\w`, `\s`, `\b` and the POSIX classes ASCII's, in any dialect. The text stays
    /// Unicode, so `.`, `\W` and `[^a]` still take whole characters.
    ascii_classes(yes: bool) => syntax.flags.ascii_classes,
        ("true", r"^\d+.$", "assert!(builder.build()?.is_match(" ["80%"] ")); // It would take 80€, and not ٨٠%.");
    /// Lets a search take time **exponential** in the text, and memory in proportion to its steps,
    /// for the sake of patterns that are not regular. With patterns or texts from strangers, give
    /// every search a [`Deadline`](crate::Deadline). It is off by default.
    ///
    /// The dialects `Pcre` and `Oniguruma` then accept back-references, subroutine calls and
    /// recursion, conditionals, branch reset, several groups of one name, and every form of
    /// look-around and atomic group. A pattern that needs none of these is compiled just as without
    /// the option, and [`Regex::is_linear`] says so. The default dialect takes back-references and
    /// conditionals, as fancy-regex spells them.
    unbounded_backtracking(yes: bool) => syntax.unbounded_backtracking then link_dialects,
        ("true", r"\b(\w+) \1\b", "assert!(builder.dialect(nregex::Dialect::Pcre).build()?.is_match(" ["it is is so"] "));");
    /// The flag `u`, on by default: classes, case and `\b` follow Unicode, not ASCII.
    unicode(yes: bool) => syntax.flags.unicode,
        ("false", r"\p{Greek}", "assert!(builder.build().is_err());");
    /// The flag `i`: letters match in either case.
    case_insensitive(yes: bool) => syntax.flags.case_insensitive,
        ("true", "error", "assert!(builder.build()?.is_match(" ["ERROR"] "));");
    /// The flag `m`: `^` and `$` match at the ends of each line.
    multi_line(yes: bool) => syntax.flags.multi_line,
        ("true", "^b$", "assert!(builder.build()?.is_match(" ["a\nb\nc"] "));");
    /// The flag `s`: `.` matches a line terminator too.
    dot_matches_new_line(yes: bool) => syntax.flags.dot_matches_new_line,
        ("true", "a.b", "assert!(builder.build()?.is_match(" ["a\nb"] "));");
    /// The flag `R`: CR, LF and CRLF each end a line, for `.`, `^` and `$`.
    crlf(yes: bool) => syntax.flags.crlf,
        ("true", "(?m)a$", "assert!(builder.build()?.is_match(" ["a\r\nb"] "));");
    /// The byte that ends a line for `.`, `^` and `$`, where `crlf` is off. The default is LF.
    line_terminator(byte: u8) => syntax.lines.terminator,
        ("0", "(?m)^b$", "assert!(builder.build()?.is_match(" ["a\0b\0"] "));");
    /// The flag `U`: repeats are lazy unless followed by `?`. That changes how far a match goes,
    /// and never whether there is one.
    swap_greed(yes: bool) => syntax.flags.swap_greed,
        ("true", "<.+>", "assert!(builder.build()?.is_match(" ["<a><b>"] ")); // The match is <a>.");
    /// The flag `x`: white space in the pattern is ignored, and `#` starts a comment.
    ignore_whitespace(yes: bool) => syntax.flags.ignore_whitespace,
        ("true", r"\d+ px  # a width", "assert!(builder.build()?.is_match(" ["80px"] "));");
    /// Reads `\101` as an octal escape. Otherwise it is refused as a back-reference.
    octal(yes: bool) => syntax.octal,
        ("true", r"\101", "assert!(builder.build()?.is_match(" ["A"] "));");
    /// Refuses a pattern whose automaton is too large, or can have too many states live at once. That
    /// bounds the memory of a search and its time for each byte, as in the regex crate. The default
    /// is 10 MiB. See [patterns from strangers](crate#patterns-from-strangers).
    size_limit(bytes: usize) => syntax.size_limit,
        ("10 << 10", "(ab){5000}", "assert!(builder.build().is_err());");
    /// The size at which a DFA's cache is full. The default is the size limit, kept between 512 KiB
    /// and 8 MiB, and the most that is used is 63 MiB. It affects only speed: any value, 0
    /// included, gives the same answers.
    dfa_size_limit(bytes: usize) => dfa_size_limit,
        ("0", r"\d+", "assert!(builder.build()?.is_match(" ["route 66"] "));");
    /// Refuses a pattern that nests deeper than this. The default is 250, and the most is 10,000.
    nest_limit(limit: u32) => syntax.nest_limit,
        ("2", "(((a)))", "assert!(builder.build().is_err());");
    #[cfg(feature = "__tuning")]
    #[doc(hidden)]
    tuning(tuning: crate::Tuning) => tuning;
}
