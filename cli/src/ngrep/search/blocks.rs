//! The two ways to take the blocks of a file through a scanner and a session. Each returns the
//! error that cut the reading short, if one did, and fails only if the printer does.

use std::io;
use std::sync::Mutex;

use super::Workspace;
use super::scan::{Scan, Scanner};
use super::session::Session;
use crate::input::{Breaks, Next, Reader, Slice, Slices};
use crate::ordered;

pub fn in_turn(
    reader: &mut Reader<'_>,
    breaks: Breaks,
    scanner: Scanner<'_>,
    scan: &mut Scan,
    session: &mut Session<'_, '_>,
) -> io::Result<Option<io::Error>> {
    loop {
        match reader.next(breaks) {
            Next::Block(block) => {
                scanner.scan(block.text, block.last, scan);
                if !session.feed(block.text, block.offset, scan)? {
                    return Ok(None);
                }
            }
            Next::Pause => session.printer.pause()?,
            Next::End(error) => return Ok(error),
        }
    }
}

pub fn in_parallel(
    slices: &Slices<'_>,
    threads: usize,
    scanner: Scanner<'_>,
    session: &mut Session<'_, '_>,
) -> io::Result<Option<io::Error>> {
    let spares: Mutex<Vec<Workspace>> = Mutex::default();
    let scan = |read: &dyn Fn(&mut Vec<u8>) -> io::Result<Slice>| {
        let mut space = spares.lock().ok().and_then(|mut spares| spares.pop()).unwrap_or_default();
        let slice = read(&mut space.buffer)?;
        scanner.scan(&mut space.buffer[slice.lines.clone()], slice.last, &mut space.scan);
        Ok((slice, space))
    };
    let mut trouble = None;
    let mut feed = |mut scanned: io::Result<(Slice, Workspace)>| loop {
        let Ok((slice, space)) = scanned.map_err(|error| trouble = Some(error)) else {
            return Ok(false);
        };
        let end = slice.offset + slice.lines.len() as u64;
        let goes_on = session.feed(&space.buffer[slice.lines], slice.offset, &space.scan)?;
        // A buffer that a long line has stretched is not kept.
        if let Ok(mut spares) = spares.lock()
            && space.buffer.len() < 4 * slices.size + (1 << 12)
        {
            spares.push(space);
        }
        if !(goes_on && slice.defers) {
            return Ok(goes_on && !slice.last);
        }
        // A long line is read in its turn, so that there is one at a time in memory.
        session.printer.pause()?;
        scanned = scan(&|buffer| slices.line_at(end, buffer));
    };
    let mut outcome = Ok(true);
    let work = |(): &mut (), index: u64| scan(&|buffer| slices.read(index, buffer));
    ordered::run((threads, threads + 4), 0.., work, |scanned| {
        outcome = feed(scanned);
        matches!(outcome, Ok(true))
    });
    outcome.map(|_| trouble)
}
