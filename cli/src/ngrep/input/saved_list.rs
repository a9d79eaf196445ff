//! Lists of patterns, globs or paths, read from files.

use std::io::Read;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::options::Lists;

/// The lines of a list, with an LF for each line end.
pub fn list_of_lines(contents: Vec<u8>, lists: Lists) -> Vec<u8> {
    let line_end = match lists {
        Lists::Bytes => return contents,
        Lists::Text => nregex::bytes::regex!(r"\r\n"),
        Lists::AnyLineEnd => nregex::bytes::regex!(r"\r\n?"),
    };
    let mut text = Vec::with_capacity(contents.len());
    let mut decoder =
        DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(&contents[..]);
    decoder.read_to_end(&mut text).expect("reading from memory cannot fail");
    drop(contents);
    if text.contains(&b'\r') { line_end.replace_all(&text, b"\n").into_owned() } else { text }
}
