//! One run: every input is searched, and what each has to say is delivered in order.

use std::io::{self, IsTerminal, Write};
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;

use crate::input::Preprocessor;
use crate::messages::complain;
use crate::notes::Notes;
use crate::options::{BinaryNotice, Mode, Options};
use crate::pattern::{Matcher, spelling};
use crate::print::{Held, Links, Palette, Printer, write_error};
use crate::search::{Report, Searcher, Workspace};
use crate::walk::{Entry, Walker};
use crate::{ordered, system};

/// Files to a job. It grows from the first number to the second, so that a small tree is shared out
/// evenly, and in a large one the threads seldom wait for each other to walk.
const BATCH: RangeInclusive<usize> = 16..=96;

/// The output that a job may hold before it leaves the rest of its files for their turn.
const MOST_HELD: usize = 512 << 10;

/// Past this, threads add little to a search that is bound by the kernel, and each takes memory.
const MOST_DEFAULT_THREADS: usize = 12;

/// Returns the exit status.
pub fn run(options: &Options) -> Result<u8> {
    let began = Instant::now();
    let matcher = Matcher::new(options)?;
    let stdout = system::stdout().map_err(write_error)?;
    if options.explain {
        return system::write_all(&stdout, matcher.explain().as_bytes())
            .map(|()| 0)
            .map_err(write_error);
    } else if options.files.explains && !options.list_files {
        complain(matcher.explain().trim_end().as_bytes());
    }
    let walker = Walker::new(&options.files)?;
    if cannot_select(options) {
        return Ok(1);
    }
    let output = &options.output;
    let mut palette = match output.color {
        true if !options.habits.reads_grep_colors || !output.colors.is_empty() => {
            Palette::from_specs(&output.colors)
        }
        true => Palette::from_environment(options.matching.invert),
        false => Palette::default(),
    };
    if output.color {
        palette.links = output.link_format.as_ref().map(|format| Links::new(format, options));
    }
    let could_feed = output.mode == Mode::Lines && output.max_count.is_none_or(|most| most > 1);
    let is_file = system::size_of(&stdout).is_some();
    let output_file = (is_file && could_feed).then(|| system::identity_of(&stdout).ok()).flatten();
    let threads = match options.threads {
        0 => std::thread::available_parallelism()
            .map_or(1, |cores| cores.get().min(MOST_DEFAULT_THREADS)),
        threads => threads,
    };
    let preprocessor = Preprocessor::new(&options.reading)?;
    let searcher = Searcher { options, matcher: &matcher, threads, output_file, preprocessor };
    let printer = Printer::new(options, &matcher, &palette, Some(&stdout));
    let mut collector = Collector {
        searcher: &searcher,
        printer,
        workspace: Workspace::default(),
        totals: Totals::default(),
        notes: Notes::default(),
    };

    let mut entries = walker.entries();
    let mut outcome = Ok(true);
    let mut deliver = |entry: Entry, done: Option<(Report, Held)>| {
        outcome = collector.deliver(entry, done);
        matches!(outcome, Ok(true))
    };
    // The first input is searched before anything more is looked at: it may be a pipe that has
    // lines to show now, and it is often the only one.
    let goes_on = entries.next().is_some_and(|first| deliver(first, None));
    let mut entries = entries.peekable();
    if goes_on && (threads == 1 || options.list_files) {
        entries.all(|entry| deliver(entry, None));
    } else if goes_on && entries.peek().is_some() {
        let batches = BATCH.chain(std::iter::repeat(*BATCH.end())).map_while(|size| {
            Some(entries.by_ref().take(size).collect::<Vec<_>>()).filter(|batch| !batch.is_empty())
        });
        let work = |workspace: &mut Workspace, batch: Vec<Entry>| {
            search_ahead(
                &searcher,
                Printer::new(options, &matcher, &palette, None),
                workspace,
                batch,
            )
        };
        ordered::run((threads, 16 + threads), batches, work, |batch| {
            batch.into_iter().all(|(entry, done)| deliver(entry, done))
        });
    }

    outcome.and_then(|_| collector.printer.summary(began.elapsed())).map_err(write_error)?;
    let status = collector.conclude(began);
    // Freeing a million patterns takes longer than leaving them to the system.
    std::mem::forget(matcher);
    Ok(status)
}

/// Nothing is read when it is plain that no line can be selected.
fn cannot_select(options: &Options) -> bool {
    let Options { habits, matching, output, list_files, .. } = options;
    let patterns = &matching.clauses[0].patterns;
    let is_empty = !patterns.is_empty() && patterns.iter().all(|&byte| byte == b'\n');
    let matches_all =
        is_empty && matching.clauses.len() == 1 && !matching.whole_words && !matching.whole_lines;
    let selects_none = if matching.invert {
        matches_all && habits.skips_inverted_empty_pattern
    } else {
        patterns.is_empty()
    };
    let lists_all = output.mode == Mode::FilesWithout && habits.lists_files_when_none_can_match;
    (selects_none || output.max_count == Some(0)) && !lists_all && !list_files
}

/// Searches those files of a batch that are small enough to be done before their turn.
fn search_ahead(
    searcher: &Searcher<'_>,
    mut printer: Printer<'_>,
    workspace: &mut Workspace,
    batch: Vec<Entry>,
) -> Vec<(Entry, Option<(Report, Held)>)> {
    let mut held_bytes = 0;
    let mut search = |entry: &Entry| match entry {
        Entry::File(target) if target.regular && held_bytes < MOST_HELD => {
            let (report, held) = (searcher.search(target, &mut printer, workspace), printer.take());
            held_bytes += if report.is_ok() { held.len() } else { 0 };
            Some((report.ok()?, held))
        }
        _ => None,
    };
    batch
        .into_iter()
        .map(|entry| (search(&entry), entry))
        .map(|(done, entry)| (entry, done))
        .collect()
}

/// Where the results arrive, in order.
struct Collector<'a> {
    searcher: &'a Searcher<'a>,
    printer: Printer<'a>,
    workspace: Workspace,
    totals: Totals,
    notes: Notes,
}

impl Collector<'_> {
    /// Searches `entry` unless that is `done`, shows the result, and says whether to go on.
    fn deliver(&mut self, entry: Entry, done: Option<(Report, Held)>) -> io::Result<bool> {
        let options = self.searcher.options;
        let trouble = |path: &Path, cause: &str, failed: bool| {
            let message = (!options.no_messages)
                .then(|| [path.as_os_str().as_encoded_bytes(), b": ", cause.as_bytes()].concat());
            Report { messages: message.into_iter().collect(), failed, ..Report::default() }
        };
        self.totals.files += u64::from(matches!(entry, Entry::File(_)));
        let mut report = match (&entry, done) {
            (_, Some((report, held))) => self.printer.deliver(held).map(|()| report)?,
            (Entry::File(target), None) if options.list_files => {
                self.totals.is_found = true;
                if options.output.mode == Mode::Quiet {
                    return Ok(false);
                }
                return self
                    .printer
                    .list(self.searcher.name_of(target), target.path.as_deref())
                    .map(|()| true);
            }
            (Entry::File(target), None) => {
                self.searcher.search(target, &mut self.printer, &mut self.workspace)?
            }
            (Entry::Error(path, cause), None) => trouble(path, cause, true),
            (Entry::Warning(path, cause), None) => trouble(path, cause, false),
            (Entry::Loop(path), None) => {
                trouble(path, "warning: recursive directory loop", options.habits.loop_is_error)
            }
            (Entry::Note(path, text), None) => {
                self.notes.add(path.as_os_str().as_encoded_bytes(), text.clone());
                Report::default()
            }
        };
        if let Entry::File(target) = &entry {
            let name = self.searcher.name_of(target);
            report.notes.drain(..).for_each(|text| self.notes.add(name, text));
            let is_unmatched = report.findings.selected == 0 && !report.failed;
            self.totals.is_found |= if options.output.seeks_unmatched {
                is_unmatched
            } else {
                report.findings.selected > 0
            };
        }
        if report.findings.binary_match && options.habits.binary_notice == BinaryNotice::Message {
            self.printer.note_binary_match();
        }
        for message in &report.messages {
            self.printer.flush()?;
            complain(message);
        }
        self.totals.failed |= report.failed;
        self.totals.bytes += report.findings.bytes;
        self.totals.lines += report.findings.selected;
        Ok(!self.totals.is_found || options.output.mode != Mode::Quiet || options.output.tallies)
    }

    /// Says on standard error what is left to say, and returns the exit status.
    fn conclude(self, began: Instant) -> u8 {
        let (options, mut totals) = (self.searcher.options, self.totals);
        let is_in_vain = options.habits.needs_a_file
            && options.files.implicit
            && !options.list_files
            && totals.files == 0;
        totals.failed |= is_in_vain;
        if !options.no_messages {
            self.notes.give();
            if is_in_vain {
                complain(b"No files were searched; --debug tells why each was left out");
            } else if !totals.is_found && !totals.failed && io::stderr().is_terminal() {
                spelling::likely_mistake(&options.matching).inspect(|it| complain(it.as_bytes()));
            }
        }
        if options.stats && options.habits.stats_go_to_stderr {
            totals.show(self.searcher.matcher, began);
        }
        let is_excused = totals.is_found && options.output.mode == Mode::Quiet;
        if totals.failed && !is_excused { 2 } else { u8::from(!totals.is_found) }
    }
}

#[derive(Default)]
struct Totals {
    files: u64,
    bytes: u64,
    lines: u64,
    /// What the run was looking for.
    is_found: bool,
    failed: bool,
}

impl Totals {
    fn show(&self, matcher: &Matcher, began: Instant) {
        let engine = |field: fn(nregex::Stats) -> u64| matcher.stats().map(field).sum();
        let counts = [
            ("files searched", self.files),
            ("bytes searched", self.bytes),
            ("lines selected", self.lines),
            ("DFA states built", engine(|stats| stats.states_built)),
            ("cache clears", engine(|stats| stats.cache_clears)),
            ("bytes run by the simulation", engine(|stats| stats.simulated_bytes)),
            (
                "bytes of pattern and caches",
                engine(|stats| (stats.program_bytes + stats.cache_bytes) as u64),
            ),
            ("milliseconds", began.elapsed().as_millis() as u64),
        ];
        let _ = io::stderr().write_all(
            counts.map(|(name, count)| format!("{name}: {count}\n")).concat().as_bytes(),
        );
    }
}
