//! The ways in which ngrep, GNU grep and ripgrep differ, and for which none has a flag.
//!
//! The name that the program is run under picks one of the three tables. After that, no code asks
//! which program it is.

pub struct Habits {
    /// What standard input is called in the output.
    pub stdin_name: &'static [u8],
    /// A NUL within this many bytes of the start makes the whole file binary.
    pub head_len: usize,
    /// Where it is said that a binary file matches.
    pub binary_notice: BinaryNotice,
    /// A file whose head has no NUL is text to its end.
    pub head_decides_text: bool,
    /// A line that is not UTF-8 is binary data, and is not printed.
    pub invalid_is_binary: bool,
    /// `-P` has ASCII's `\d`, `\s`, `\w`, `\b` and POSIX classes.
    pub perl_classes_are_ascii: bool,
    /// A byte-order mark is text to a pattern that spells one out.
    pub patterns_can_name_marks: bool,
    /// How the lines of a list of patterns are told apart.
    pub lists: Lists,
    /// With `--multiline`, the CR of a CRLF stays in the text that is searched.
    pub multiline_sees_crs: bool,
    /// Smart case ignores case only if the pattern has some literal character.
    pub smart_case_needs_a_letter: bool,
    /// `.` and negated classes skip invalid bytes, so text in another encoding is pointed out.
    pub classes_need_utf8: bool,
    /// When lines are counted in a file that was named, a NUL does not end one.
    pub counts_lines_with_nuls: bool,
    /// The offset of the first NUL does not count a byte-order mark.
    pub nul_offset_omits_mark: bool,
    /// A binary file that is skipped counts in the statistics.
    pub tallies_skipped_files: bool,
    /// A binary file with no match is counted or listed, even if its search was cut short.
    pub lists_cut_short_files: bool,
    /// `-o` prints empty matches, and the whole of a selected line that has no match.
    pub only_matching_shows_empty: bool,
    /// Columns and offsets count in the line as it is after `--replace`.
    pub columns_follow_replacements: bool,
    /// With `--vimgrep`, a byte offset is that of the match and not of its line.
    pub vimgrep_offset_is_of_match: bool,
    /// Matches that touch are coloured as one.
    pub joins_highlights: bool,
    /// With `--multiline` and `--json`, matches on adjacent lines are one record.
    pub json_joins_adjacent_lines: bool,
    /// After the last line that `-m` allows, lines of context that match are shown as selected.
    pub marks_matches_in_last_context: bool,
    /// Colours come from `GREP_COLORS`, unless `--colors` is given.
    pub reads_grep_colors: bool,
    /// `-v ''` selects nothing, so no file is read.
    pub skips_inverted_empty_pattern: bool,
    /// `-L` lists every file even if it is plain that no line can be selected.
    pub lists_files_when_none_can_match: bool,
    /// A walk leaves out the file that the output goes to, with no error.
    pub walk_skips_own_output: bool,
    /// A loop of symbolic links makes the exit status 2.
    pub loop_is_error: bool,
    /// It is an error if the default directory has nothing to search.
    pub needs_a_file: bool,
    /// `--stats` writes the engine's counts to standard error, and not a summary to the output.
    pub stats_go_to_stderr: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BinaryNotice {
    /// On standard error.
    Message,
    /// On standard output, with the offset of the first NUL.
    Output,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lists {
    /// Each LF ends a line, and all else is a part of one.
    Bytes,
    /// A mark is obeyed, and a line ends with LF or CRLF.
    Text,
    /// The same, and also with a CR alone.
    AnyLineEnd,
}

impl Habits {
    pub const NGREP: Habits = Habits {
        head_decides_text: true,
        invalid_is_binary: false,
        perl_classes_are_ascii: false,
        patterns_can_name_marks: true,
        lists: Lists::AnyLineEnd,
        ..Habits::GREP
    };

    pub const GREP: Habits = Habits {
        stdin_name: b"(standard input)",
        head_len: 96 << 10,
        binary_notice: BinaryNotice::Message,
        head_decides_text: false,
        invalid_is_binary: true,
        perl_classes_are_ascii: true,
        patterns_can_name_marks: false,
        lists: Lists::Bytes,
        multiline_sees_crs: false,
        smart_case_needs_a_letter: false,
        classes_need_utf8: false,
        counts_lines_with_nuls: false,
        nul_offset_omits_mark: false,
        tallies_skipped_files: false,
        lists_cut_short_files: true,
        only_matching_shows_empty: false,
        columns_follow_replacements: false,
        vimgrep_offset_is_of_match: false,
        joins_highlights: false,
        json_joins_adjacent_lines: false,
        marks_matches_in_last_context: false,
        reads_grep_colors: true,
        skips_inverted_empty_pattern: true,
        lists_files_when_none_can_match: true,
        walk_skips_own_output: false,
        loop_is_error: false,
        needs_a_file: false,
        stats_go_to_stderr: true,
    };

    pub const RIPGREP: Habits = Habits {
        stdin_name: b"<stdin>",
        head_len: 64 << 10,
        binary_notice: BinaryNotice::Output,
        head_decides_text: false,
        invalid_is_binary: false,
        perl_classes_are_ascii: false,
        patterns_can_name_marks: false,
        lists: Lists::Text,
        multiline_sees_crs: true,
        smart_case_needs_a_letter: true,
        classes_need_utf8: true,
        counts_lines_with_nuls: true,
        nul_offset_omits_mark: true,
        tallies_skipped_files: true,
        lists_cut_short_files: false,
        only_matching_shows_empty: true,
        columns_follow_replacements: true,
        vimgrep_offset_is_of_match: true,
        joins_highlights: true,
        json_joins_adjacent_lines: true,
        marks_matches_in_last_context: true,
        reads_grep_colors: false,
        skips_inverted_empty_pattern: false,
        lists_files_when_none_can_match: false,
        walk_skips_own_output: true,
        loop_is_error: true,
        needs_a_file: true,
        stats_go_to_stderr: false,
    };
}

impl Default for Habits {
    fn default() -> Habits {
        Habits::NGREP
    }
}
