//! The cliffs that are not one search of one text: large sets, scratch, and shared regexes.

use std::sync::Barrier;
use std::time::Duration;

use nregex_benches::cliffs::paths;
use nregex_benches::timing::{Runner, medians, show};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const BUDGET: Duration = Duration::from_millis(400);

/// With more patterns than this, the peers take minutes.
const MOST_FOR_PEERS: usize = 20_000;

fn main() -> anyhow::Result<()> {
    for scale in [1, 10] {
        let (jobs, packages) = (3000 * scale, 20_000 * scale);
        set_beside_loop(
            jobs,
            |n| format!(".*/job-{n}/.*"),
            &paths(|n| format!("/job-{n}/log"), jobs),
        )?;
        set_beside_loop(
            packages,
            |n| format!(r"(?:^|/)pkg{n}\.toml$"),
            &paths(|n| format!("/pkg{n}.toml"), packages),
        )?;
        scratch(400 * scale)?;
        contention(200_000 * scale)?;
    }
    Ok(())
}

fn set_beside_loop(
    count: usize,
    pattern: impl Fn(usize) -> String,
    paths: &[String],
) -> anyhow::Result<()> {
    let patterns: Vec<String> = (0..count).map(pattern).collect();
    let ours = nregex::RegexSetBuilder::new(&patterns).size_limit(usize::MAX).build()?;
    let total =
        |matches: &dyn Fn(&str) -> usize| paths.iter().map(|path| matches(path) as u64).sum();
    if count > MOST_FOR_PEERS {
        let time =
            medians(&mut [Box::new(|| total(&|path| ours.matches(path).iter().count()))], BUDGET)
                [0];
        println!(
            "{count} patterns like {}: {} a path",
            patterns[7],
            show(time / paths.len() as f64)
        );
        return Ok(());
    }
    let theirs = regex::RegexSetBuilder::new(&patterns).size_limit(usize::MAX).build()?;
    let each =
        patterns.iter().map(|pattern| regex::Regex::new(pattern)).collect::<Result<Vec<_>, _>>()?;
    let mut runners: [Runner<'_>; 3] = [
        Box::new(|| total(&|path| ours.matches(path).iter().count())),
        Box::new(|| total(&|path| theirs.matches(path).iter().count())),
        Box::new(|| total(&|path| each.iter().filter(|regex| regex.is_match(path)).count())),
    ];
    let counts = runners.each_mut().map(|runner| runner());
    anyhow::ensure!(counts == [counts[0]; 3], "the counts differ: {counts:?}");
    let times = medians(&mut runners, BUDGET);
    println!(
        "{count} patterns like {}: {} a path, {:.0} times regex's set, {:.0} times a loop",
        patterns[7],
        show(times[0] / paths.len() as f64),
        times[1] / times[0],
        times[2] / times[0]
    );
    Ok(())
}

fn scratch(count: usize) -> anyhow::Result<()> {
    let patterns: Vec<String> = (0..count).map(|n| format!(r"^(out{n})/(.*)\.(o|d)$")).collect();
    macro_rules! peak_megabytes {
        ($krate:ident) => {{
            HEAP.reset_peak_usage();
            let (before, all_done) = (HEAP.current_usage(), Barrier::new(64));
            let set = $krate::RegexSetBuilder::new(&patterns).size_limit(1 << 30).build()?;
            std::thread::scope(|scope| {
                for thread in 0..64 {
                    let (set, all_done) = (&set, &all_done);
                    scope.spawn(move || {
                        (0..count).step_by(count / 50).for_each(|n| {
                            assert!(set.matches(&format!("out{n}/src/t{thread}.o")).matched(n))
                        });
                        all_done.wait();
                    });
                }
            });
            (HEAP.peak_usage() - before) as f64 / 1e6
        }};
    }
    println!(
        "a set of {count} from 64 threads: {:.1} MB of heap, and regex {:.1} MB",
        peak_megabytes!(nregex),
        peak_megabytes!(regex)
    );
    Ok(())
}

fn contention(searches: usize) -> anyhow::Result<()> {
    const PATTERN: &str = r"[a-f]+-\d+";
    let threads = std::thread::available_parallelism()?.get();
    let shared = nregex::Regex::new(PATTERN)?;
    let own = (0..threads).map(|_| nregex::Regex::new(PATTERN)).collect::<Result<Vec<_>, _>>()?;
    let run = |regexes: Vec<&nregex::Regex>| {
        std::thread::scope(|scope| {
            for regex in regexes {
                scope.spawn(move || {
                    (0..searches)
                        .for_each(|_| assert!(regex.is_match(std::hint::black_box("id cafe-42"))))
                });
            }
        });
        0
    };
    let mut runners: [Runner<'_>; 2] =
        [Box::new(|| run(vec![&shared; threads])), Box::new(|| run(own.iter().collect()))];
    let times = medians(&mut runners, BUDGET);
    println!(
        "{searches} searches on each of {threads} threads: a shared regex takes {:.2} times as long as one each",
        times[0] / times[1]
    );
    Ok(())
}
