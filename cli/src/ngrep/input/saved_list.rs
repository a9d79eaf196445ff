//! Lists of patterns or globs, read from files.

use encoding_rs::Encoding;

/// The text of a list without its mark, which is obeyed. If only CRs end its lines, they become
/// LFs.
pub fn decoded(mut contents: Vec<u8>) -> Vec<u8> {
    match Encoding::for_bom(&contents) {
        Some((encoding, len)) if encoding == encoding_rs::UTF_8 => drop(contents.drain(..len)),
        Some((encoding, _)) => contents = encoding.decode(&contents).0.into_owned().into_bytes(),
        None => {}
    }
    // A list that is only a CR is there to find CRs.
    if !contents.contains(&b'\n') && !contents.contains(&0) && contents != b"\r" {
        contents.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    contents
}

/// A list of lines as an editor may have saved it: [`decoded`], and without the CRs of its line
/// ends.
pub fn as_saved_list(contents: Vec<u8>) -> Vec<u8> {
    let contents = decoded(contents);
    if memchr::memmem::find(&contents, b"\r\n").is_none() {
        return contents;
    }
    let lines = contents.split_inclusive(|&byte| byte == b'\n');
    // A line that is only a CR is there to find CRs.
    let parts = lines.flat_map(|line| match line.strip_suffix(b"\r\n") {
        Some(content) if !content.is_empty() => [content, b"\n"],
        _ => [line, b""],
    });
    parts.flatten().copied().collect()
}
