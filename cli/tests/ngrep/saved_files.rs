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
fn an_encoding_that_hides_matches_is_pointed_out() {
    let latin1: Vec<u8> = LOG.chars().map(|c| c as u8).collect();
    let files = [
        ("old", latin1),
        ("le", utf16(CSV, u16::to_le_bytes)),
        ("be", utf16("привет, мир", u16::to_be_bytes)),
    ];
    let folder = Folder::with(&files);
    for (search, hint) in [
        ("café old", "old: is not UTF-8"),
        ("name le", "--encoding utf-16le"),
        ("мир be", "--encoding utf-16be"),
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
    folder.prints(r#"printf 'foo\0bar\0' | ngrep é; ngrep -c 'ŧħíş' "$NGREP" > /dev/null"#, "");
}
