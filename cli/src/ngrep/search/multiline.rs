//! The search for matches that cross lines.
//!
//! Blocks go through a stream, and lines are held back only until it has settled past them. They
//! then go on as a block of their own, in which each run of lines that matches touch is selected. A
//! pattern that is not regular cannot be streamed, and is given the whole input at its end.

use std::io;
use std::ops::Range;

use memchr::memchr;
use nregex::bytes::Regex;

use super::held::Held;
use super::offsets::Offsets;
use super::scan::{Scan, Scanner};
use super::session::Session;
use crate::input::{Breaks, LONG_LINE, Next, Reader};
use crate::options::{Mode, Options};
use crate::pattern::count_lines;

/// Returns the error that cut the search short, if one did.
pub fn search(
    regex: &Regex,
    options: &Options,
    (reader, breaks): (&mut Reader<'_>, Breaks),
    scanner: Scanner<'_>,
    session: &mut Session<'_, '_>,
) -> io::Result<Option<io::Error>> {
    let (mut stream, mut scan) = (regex.stream(), Scan::default());
    options.matching.multiline_limit.inspect(|&limit| stream.set_limit(limit));
    let mut held = Held::new(options);
    let drops_crs =
        scanner.matcher.content(b"\r\n").is_empty() && !options.habits.multiline_sees_crs;
    let mut offsets = Offsets::new(drops_crs, scanner.replaces_invalid);
    // Where one match settles the outcome, it does not matter where that match ends. This stream
    // knows of it even when the other one has to give up.
    let is_one_enough =
        session.most() == 1 && options.output.mode != Mode::Lines && !options.matching.invert;
    let mut any = is_one_enough.then(|| regex.checked_is_match_stream().ok()).flatten();
    let mut whole = (!regex.is_linear()).then(Vec::new);
    let mut has_given_up = false;
    let (mut clean, template) = (Vec::new(), options.output.replacement.as_deref());
    loop {
        let block = match reader.next(breaks) {
            Next::Block(block) => block,
            Next::Pause => {
                session.printer.pause()?;
                continue;
            }
            Next::End(None) => break,
            Next::End(error) => return Ok(error),
        };
        scanner.inspect(block.text, &mut scan);
        let in_file =
            |span: Range<usize>| block.offset + span.start as u64..block.offset + span.end as u64;
        held.before_nul = held.before_nul.or(scan.before_nul.take().map(in_file));
        let text = offsets.clean(block.text, block.offset, &mut clean);
        let is_matched = any.as_mut().is_some_and(|any| any.push(text));
        if has_given_up && is_matched {
            return count_one(session);
        } else if has_given_up {
            // No offset will be asked for, so none need be kept.
            offsets = Offsets::new(drops_crs, scanner.replaces_invalid);
            continue;
        }
        if held.text.is_empty() {
            held.offset = block.offset;
        }
        if held.text.len() - held.start >= LONG_LINE {
            session.printer.pause()?;
        }
        held.text.extend_from_slice(block.text);
        if let Some(whole) = &mut whole {
            whole.extend_from_slice(text);
            continue;
        }
        let pushed =
            stream.push(text, |found| held.found.push_back(offsets.place(&found, template)));
        if !held.release(Some(offsets.in_file(stream.settled())), &mut scan, session)? {
            return Ok(None);
        }
        if let Err(error) = pushed {
            if is_matched {
                return count_one(session);
            } else if any.is_some() {
                has_given_up = true;
                continue;
            }
            let (start, limit) = (offsets.in_file(error.start), error.limit);
            let cause = format!(
                "a match that may start at byte {start} is still open after {limit} bytes; raise --multiline-limit"
            );
            return Ok(Some(io::Error::other(cause)));
        }
    }
    if has_given_up {
        return if any.is_some_and(|any| any.finish()) { count_one(session) } else { Ok(None) };
    }
    let Some(whole) = whole else {
        stream.finish(|found| held.found.push_back(offsets.place(&found, template)));
        return held.release(None, &mut scan, session).map(|_| None);
    };
    let (count, outcome) = scanner.matcher.matches_within_bound(regex, &whole);
    let matches = regex.captures_iter(&whole).take(count);
    held.found.extend(matches.map(|groups| offsets.place_groups(&groups, template)));
    if outcome.is_ok() {
        return held.release(None, &mut scan, session).map(|_| None);
    }
    // Nothing is known of the lines after the last match.
    let known = held.found.back().map_or(0, |last| (last.0.end - held.offset) as usize);
    let rest = memchr(options.reading.terminator, &held.text[known..]);
    let known = if known == 0 { 0 } else { rest.map_or(held.text.len(), |len| known + len + 1) };
    held.text.truncate(known);
    let lines = count_lines(&held.text, options.reading.terminator);
    held.release(None, &mut scan, session)?;
    Ok(Some(io::Error::other(format!(
        "gave up after line {lines}: the rest takes too much backtracking; --backtrack-limit allows more"
    ))))
}

/// Ends a search that has a match, and need not show it.
fn count_one(session: &mut Session<'_, '_>) -> io::Result<Option<io::Error>> {
    session.findings.selected += 1;
    Ok(None)
}
