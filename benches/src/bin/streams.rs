//! Times streams: large chunks against one slice, and packets beside Hyperscan's streaming mode.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Parser;
use nregex::bytes::{Regex, StreamMatch};
use nregex_benches::engines::{CONTENDERS, compile};
use nregex_benches::timing::{Runner, medians, show, summary};
use nregex_benches::{Model, Workload, rebar};

const CHUNK: usize = 64 << 10;
const PACKET: usize = 1500;

/// Runs the `count` and `count-spans` cases whose texts are longer than a chunk.
#[derive(Parser)]
struct Options {
    /// A folder with definitions/, haystacks/ and regexes/
    folder: PathBuf,
    /// Run the cases whose names match this pattern
    #[arg(default_value = "^curated/")]
    cases: regex::Regex,
    /// Milliseconds to spend on each way in each case
    #[arg(long, default_value_t = 300)]
    millis: u64,
}

fn main() -> Result<()> {
    let (options, mut workloads) = (Options::parse(), Vec::new());
    rebar::each_case(
        &options.folder,
        |name| options.cases.is_match(name),
        |_, workload| {
            workloads.extend(workload.ok().filter(|case| {
                matches!(case.model, Model::Count | Model::CountSpans) && case.text.len() > CHUNK
            }));
        },
    )?;
    println!("{:<52}{:>10}{:>11}{:>11}{:>11}", "case", "one slice", "64 KB", "1500 B", "hyperscan");
    let (mut of_slice, mut of_peer) = (Vec::new(), Vec::new());
    for workload in &workloads {
        let regex = compile(workload)?;
        let mut runners = vec![
            (CONTENDERS[0].prepare)(workload)?,
            streamed(&regex, workload, CHUNK),
            streamed(&regex, workload, PACKET),
        ];
        let counts: Vec<u64> = runners.iter_mut().map(|runner| runner()).collect();
        ensure!(
            counts.iter().all(|&count| count == counts[0]),
            "{}: the counts are {counts:?}",
            workload.name
        );
        #[cfg(feature = "hyperscan")]
        runners.extend(nregex_benches::engines::hyperscan::streamed(workload, PACKET).ok());
        let times = medians(&mut runners, Duration::from_millis(options.millis));
        let peer = times.get(3).map(|peer| peer / times[2]);
        let peer_cell = peer.map_or("-".into(), |ratio| format!("{ratio:.2}"));
        println!(
            "{:<52}{:>10}{:>11.2}{:>11.2}{peer_cell:>11}",
            workload.name,
            show(times[0]),
            times[0] / times[1],
            times[0] / times[2]
        );
        of_slice.push((workload.name.clone(), times[0] / times[1]));
        of_peer.extend(peer.map(|ratio| (workload.name.clone(), ratio)));
    }
    println!("64 KB chunks, times one slice: {}", summary(&of_slice).unwrap_or_default());
    println!(
        "1500-byte chunks, times Hyperscan: {}",
        summary(&of_peer).unwrap_or("not built in".into())
    );
    Ok(())
}

fn streamed<'a>(regex: &'a Regex, workload: &'a Workload, size: usize) -> Runner<'a> {
    Box::new(move || {
        let (mut stream, mut total) = (regex.stream(), 0);
        let mut add = |found: StreamMatch<'_>| {
            total += if workload.model == Model::Count { 1 } else { found.end() - found.start() }
        };
        if workload.text.chunks(size).all(|chunk| stream.push(chunk, &mut add).is_ok()) {
            stream.finish(add);
        }
        total
    })
}
