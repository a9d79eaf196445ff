//! What the first bytes of a file say about how it was saved.

/// The UTF-16 byte order that `head` seems to be text in, though it has no mark.
pub fn unmarked_utf16(head: &[u8]) -> Option<&'static str> {
    let orders = [("utf-16le", u16::from_le_bytes as fn(_) -> _), ("utf-16be", u16::from_be_bytes)];
    let pairs = head[..head.len().min(4096)].as_chunks::<2>().0;
    // Bytes that are printable on their own are ASCII with a stray NUL, not halves of a character.
    let printable =
        pairs.iter().filter(|pair| pair.iter().all(|byte| (b' '..=b'~').contains(byte))).count();
    let is_text = |unit: fn([u8; 2]) -> u16| {
        let units = || pairs.iter().map(|&pair| unit(pair));
        let is_plain = |c: char| !c.is_control() || "\t\n\r\x0C\x1B".contains(c);
        // The head may end between two surrogates.
        let broken =
            char::decode_utf16(units()).filter(|c| !c.as_ref().is_ok_and(|&c| is_plain(c))).count();
        let cut = pairs.last().is_some_and(|&last| (0xD800..0xDC00).contains(&unit(last)));
        let has_ascii =
            units().any(|unit| unit == 10 || unit == 32) || units().all(|unit| unit < 0x100);
        broken == usize::from(cut) && has_ascii
    };
    let order = orders
        .into_iter()
        .find(|order| pairs.len() >= 2 && printable * 2 < pairs.len() && is_text(order.1))?;
    Some(order.0)
}

/// Whether `head` has several lines that end with a CR, and no LF.
pub fn has_only_cr_line_ends(head: &[u8]) -> bool {
    memchr::memchr(b'\n', head).is_none() && head.trim_ascii().contains(&b'\r')
}
