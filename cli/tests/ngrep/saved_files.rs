//! Files as editors and spreadsheets save them give the matches of the clean file.

use crate::Folder;

const LOG: &str = "12:00 café opened\n12:05 déjà vu\n12:09 done";
const CSV: &str = "id;name\n1;Zoë\n2;René";
const PROSE: &str = "Élan is rare.\n\nA naïve reader\nmay disagree";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn marks_and_line_ends_change_nothing() {
    let searches = [
        r"-no '^\w+'",
        r"-no '\w+$'",
        "-c '^$'",
        "-oi '[éë].*'",
        "-cx -e 'id;name' -e '12:09 done'",
        r"-c '\s$'",
        r"-ow '[^ ;]*e'",
    ];
    for clean in [LOG, CSV, PROSE] {
        let (ended, windows) =
            (format!("{clean}\n"), format!("\u{FEFF}{clean}\n").replace('\n', "\r\n"));
        let forms = [
            clean.into(),
            format!("\u{FEFF}{ended}").into(),
            ended.replace('\n', "\r\n").into(),
            windows.clone().into(),
        ];
        let forms = forms
            .into_iter()
            .chain([utf16(&windows, u16::to_le_bytes), utf16(&windows, u16::to_be_bytes)]);
        let folder = Folder::with(&[("clean", &ended)]);
        for form in forms {
            folder.write("saved", form);
            for search in searches {
                let expected = folder.shell(&format!("ngrep {search} clean")).text();
                folder.prints(&format!("ngrep {search} saved"), &expected);
                folder.prints(&format!("cat saved | NGREP_BLOCK_SIZE=1 ngrep {search}"), &expected);
            }
        }
    }
}

#[test]
fn lines_keep_their_own_bytes() {
    let folder =
        Folder::with(&[("f", "\u{FEFF}id\r\ndone\r\na\rb\n"), ("list", "\u{FEFF}id\r\ndone\r\n")]);
    folder.prints("ngrep -x done f", "done\r\n");
    folder.prints("ngrep -b done f", "7:done\r\n");
    folder.prints("ngrep -c a.b f", "1\n");
    folder.prints(r"ngrep -c '\r$' f", "2\n");
    folder.prints("ngrep -cxFf list f", "2\n");
    folder.prints("ngrep -Uc -e '^id' -e 'done$' f", "0\n");
}

#[test]
fn any_line_end_ends_a_pattern() {
    let folder = Folder::with(&[("d", "alice\r\nbob\r\n")]);
    for (list, count) in
        [("alice\r\n\r\n", "1\n"), ("x\ralice\nbob\r\n", "2\n"), ("alice\r", "1\n")]
    {
        folder.write("list", list);
        folder.prints("ngrep -cxFf list d", count);
    }
}

#[test]
fn only_a_pattern_that_spells_out_a_mark_sees_one() {
    let folder = Folder::with(&[
        ("wide", utf16("\u{FEFF}a.exe\n", u16::to_le_bytes)),
        ("marked", "\u{FEFF}a\n".into()),
        ("list", "a.exe\nC:\\x\n9afeff01\n".into()),
    ]);
    folder.prints("ngrep -cFf list wide", "1\n");
    for pattern in [r"'\u{feff}'", r"-P '^[\x{FEFF}x](?=a)'", r"'(?-u)\xEF\xBB\xBF'"] {
        folder.prints(&format!("ngrep -c {pattern} marked"), "1\n");
    }
}

#[test]
fn an_encoding_that_hides_matches_is_pointed_out() {
    let latin1: Vec<u8> = LOG.chars().map(|c| c as u8).collect();
    let files = [
        ("old", latin1),
        ("le", utf16(CSV, u16::to_le_bytes)),
        ("be", utf16("привет, мир", u16::to_be_bytes)),
        ("32", b"\xFF\xFE\0\0a\0\0\0b\0\0\0".into()),
    ];
    let folder = Folder::with(&files);
    for (search, hint) in [
        ("café old", "old: is not UTF-8"),
        (
            "name le",
            "le: is binary and has no match; if it is text, pass its encoding, as in --encoding",
        ),
        ("мир be", "be: is binary"),
        ("ab 32", "32: is in UTF-32"),
        ("--include=32 ab .", "32: is in UTF-32"),
    ] {
        let outcome = folder.shell(&format!("ngrep {search}"));
        assert!(outcome.status == 1 && outcome.stderr.contains(hint), "{outcome:?}");
    }
    folder.prints("ngrep --encoding latin-1 -o 'caf.' old", "café\n");
    folder.prints("ngrep --encoding utf16le ë le", "1;Zoë\n");
    folder.prints("ngrep opened old", "12:00 caf\u{FFFD} opened\n");
    #[cfg(unix)]
    folder.prints(r#"ngrep -cF "$(printf 'caf\351')" old"#, "1\n");
    folder.refuses("ngrep --encoding klingon a old", "unknown encoding");
    #[cfg(unix)]
    folder.prints(r#"printf 'foo\0bar\0' | ngrep é"#, "");
    folder.prints("rg -E utf-8 -c 'caf. opened' old", "1\n");
}
