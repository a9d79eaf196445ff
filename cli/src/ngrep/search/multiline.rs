//! The search for matches that cross lines.
//!
//! Blocks go through a stream, and lines are held back only until it has settled past them. They
//! then go on as a block of their own, in which each run of lines that matches touch is selected. A pattern that
//! is not regular cannot be streamed, and is given the whole input at its end.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;

use memchr::{memchr, memrchr};
use nregex::bytes::Regex;

use super::offsets::{Found, Offsets};
use super::scan::{Scan, Scanner};
use super::session::Session;
use crate::input::{Breaks, LONG_LINE, Next, Reader};
use crate::options::{Mode, Options};
use crate::pattern::{Shown, bounded, count_lines, lines_in};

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
    let mut held = Held {
        options,
        text: Vec::new(),
        start: 0,
        offset: 0,
        found: VecDeque::new(),
        run: None,
        before_nul: None,
    };
    let drops_crs =
        scanner.matcher.content(b"\r\n").is_empty() && !options.habits.multiline_sees_crs;
    let mut offsets = Offsets::new(drops_crs, scanner.replaces_invalid);
    // Where one match settles the outcome, it does not matter where that match ends. This stream knows of
    // it even when the other one has to give up.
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
    let (count, outcome) = bounded::matches_within_bound(regex, &whole);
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
        "gave up after line {lines}: the rest takes too much backtracking"
    ))))
}

/// Ends a search that has a match, and need not show it.
fn count_one(session: &mut Session<'_, '_>) -> io::Result<Option<io::Error>> {
    session.findings.selected += 1;
    Ok(None)
}

/// The lines that have been read and not yet passed on.
struct Held<'a> {
    options: &'a Options,
    /// They begin at `start` in `text`, which is at `offset` in the file.
    text: Vec<u8>,
    start: usize,
    offset: u64,
    found: VecDeque<Found>,
    /// The lines of the latest matches, which the next match may yet share, and those matches.
    run: Option<(Range<usize>, Vec<Shown>)>,
    /// In the file, from the start of its line to the first NUL.
    before_nul: Option<Range<u64>>,
}

impl Held<'_> {
    /// Passes on the lines that end before `settled`, or all of them, and says whether to go on.
    fn release(
        &mut self,
        settled: Option<u64>,
        scan: &mut Scan,
        session: &mut Session<'_, '_>,
    ) -> io::Result<bool> {
        let (Options { output, matching, reading, .. }, text) =
            (self.options, &self.text[self.start..]);
        let line_start =
            |at: usize| memrchr(reading.terminator, &text[..at]).map_or(0, |end| end + 1);
        let line_end = |at: usize| {
            memchr(reading.terminator, &text[at..]).map_or(text.len(), |len| at + len + 1)
        };
        let base = self.offset;
        let within = |offset: u64| (offset - base) as usize;
        let mut cut = settled.map_or(text.len(), |settled| line_start(within(settled)));
        // A match at the very end is in the last line only if that has no terminator.
        let is_unended =
            settled.is_none() && text.last().is_some_and(|&last| last != reading.terminator);
        // A replacement may take away the line end between two runs, so those that meet are one.
        let joins_neighbours = output.max_count.is_none()
            && (output.replacement.is_some()
                || output.json && self.options.habits.json_joins_adjacent_lines);
        let least_gap = usize::from(joins_neighbours);
        let (mut runs, mut count) = (Vec::new(), 0);
        while self
            .found
            .front()
            .is_some_and(|next| within(next.0.start) < cut + usize::from(is_unended))
        {
            let Some((span, replacement)) = self.found.pop_front() else { break };
            let (start, end) = (within(span.start), within(span.end));
            let is_apart = |lines: &Range<usize>| {
                (lines.end..text.len()).contains(&start)
                    && line_start(start) >= lines.end + least_gap
            };
            if self.run.as_ref().is_some_and(|run| is_apart(&run.0)) {
                runs.extend(self.run.take());
            }
            let (lines, spans) = self.run.get_or_insert_with(|| (line_start(start)..0, Vec::new()));
            if end.max(start + 1) > lines.end {
                lines.end = line_end(end.max(start + 1) - 1);
            }
            spans.extend(
                (output.mode != Mode::Count || output.tallies)
                    .then(|| (start - lines.start..end - lines.start, replacement)),
            );
            count += 1;
        }

        // Plain output looks the same if a run is passed on in parts, so a long one is not held.
        let needs_whole_runs = output.tallies
            || output.mode == Mode::CountMatches
            || output.vimgrep
            || output.replacement.is_some()
            || output.max_count.is_some();
        match self.run.take() {
            Some(run) if run.0.end + least_gap <= cut || settled.is_none() => runs.push(run),
            Some((lines, spans)) if needs_whole_runs => {
                (cut, self.run) = (lines.start, Some((0..lines.len(), spans)))
            }
            Some((lines, spans)) => {
                let passed = cut - lines.start;
                let rest = spans.last().map(|last| (0..last.0.end - passed, None));
                self.run = Some((0..lines.end - cut, rest.into_iter().collect()));
                runs.extend((passed > 0).then_some((lines.start..cut, spans)));
            }
            None => {}
        }

        let counts_matches = output.mode == Mode::Count
            && output.max_count.is_none()
            && !matching.invert
            && !output.tallies;
        self.select(&text[..cut], if counts_matches { Vec::new() } else { runs }, scan);
        scan.counted = if counts_matches { count } else { 0 };
        let before_nul = self.before_nul.take_if(|span| within(span.start) < cut);
        scan.before_nul = before_nul.map(|span| within(span.start)..within(span.end));
        let goes_on = session.feed(&text[..cut], self.offset, scan)?;
        (self.start, self.offset) = (self.start + cut, self.offset + cut as u64);
        if self.start >= self.text.len() / 2 {
            self.text.drain(..std::mem::take(&mut self.start));
        }
        Ok(goes_on)
    }

    /// Lists `runs` of `block` in `scan`, or under `-v` the lines between them.
    fn select(&self, block: &[u8], mut runs: Vec<(Range<usize>, Vec<Shown>)>, scan: &mut Scan) {
        let (Options { matching, output, .. }, terminator) =
            (self.options, self.options.reading.terminator);
        if matching.invert {
            let ends = std::iter::once(0).chain(runs.iter().map(|run| run.0.end));
            let gaps = ends.zip(runs.iter().map(|run| run.0.start).chain([block.len()]));
            runs = gaps
                .flat_map(|(start, end)| lines_in(block, start..end, terminator))
                .map(|line| (line, Vec::new()))
                .collect();
        }
        let count =
            |text: &[u8]| if output.line_numbers { count_lines(text, terminator) } else { 0 };
        let mut numbered = 0;
        (scan.lines, scan.selected, scan.spans) = Default::default();
        for (lines, spans) in runs {
            scan.lines += count(&block[std::mem::replace(&mut numbered, lines.start)..lines.start]);
            scan.selected.push((lines, scan.lines));
            scan.spans.push(spans);
        }
        scan.lines += count(&block[numbered..]);
    }
}
