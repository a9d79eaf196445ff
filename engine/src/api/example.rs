//! Examples for the files of `common/`, which show a `str` on one page and bytes on the other.

/// The text of an example that imports these names. A comma ends a line. Code is in quotes, and so
/// is each text to search, but in brackets. `as_str` and `String` become their twins for bytes, and
/// a token in parentheses stands for itself.
///
/// The module that it is used in says how, by its `spelled!`.
macro_rules! example {
    (@piece ,) => { "\n" };
    (@piece ($token:tt)) => { stringify!($token) };
    (@piece $code:literal) => { $code };
    (@piece $twin:tt) => { spelled!($twin) };
    ($import:ident: $($piece:tt)*) => {
        example!(@ stringify!($import), $($piece)*)
    };
    ($first:ident $(, $more:ident)+: $($piece:tt)*) => {
        example!(@ concat!("{", stringify!($first), $(", ", stringify!($more),)+ "}"), $($piece)*)
    };
    (@ $imports:expr, $($piece:tt)*) => {
        concat!(
            "\n```\nuse ", spelled!(module), "::", $imports, ";\n\n",
            $(example!(@piece $piece),)*
            "# Ok::<(), Box<dyn std::error::Error>>(())\n```",
        )
    };
}
