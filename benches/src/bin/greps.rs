//! Times `ngrep` beside ripgrep, ugrep and GNU grep, and checks that their lines agree.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use nregex_benches::timing::{median, show, summary};
use walkdir::WalkDir;

/// A peer that is slower than this is not run again, as it cannot be the fastest.
const HOPELESS_RATIO: f64 = 8.0;
const START_UP_ROUNDS: usize = 301;

/// Prints how many times faster ngrep is than each peer, by wall time with output to a file.
#[derive(Parser)]
struct Options {
    /// A JSON list of workloads, each with a name, args and a path
    workloads: PathBuf,
    /// The folder that their paths are relative to
    folder: PathBuf,
    /// Run the workloads whose names match this pattern
    #[arg(default_value = "")]
    cases: regex::Regex,
    /// Give ngrep and ripgrep one thread each, and leave the others out
    #[arg(long)]
    single: bool,
    /// Compare with the peers whose names match this pattern
    #[arg(long, default_value = "")]
    peers: regex::Regex,
    /// Timed runs of each tool, after one that checks its lines
    #[arg(long, default_value_t = 5)]
    rounds: usize,
    /// Seconds after which a run is given up
    #[arg(long, default_value_t = 30)]
    patience: u32,
    /// The program to time
    #[arg(long, default_value = "target/release/ngrep")]
    ngrep: PathBuf,
}

#[derive(serde::Deserialize)]
struct Workload {
    name: String,
    args: Vec<String>,
    path: PathBuf,
    /// In a directory, each tool leaves out what git ignores, and hidden and binary files.
    #[serde(default)]
    obeys_git: bool,
    /// In place of `args`, where ugrep spells a flag in another way.
    ugrep: Option<Vec<String>>,
}

/// A program, the flags that give it the same syntax, and those that make it search a whole tree.
struct Tool<'a>(&'a Path, &'a [&'a str], &'a [&'a str]);

fn main() -> Result<()> {
    let options = Options::parse();
    let workloads: Vec<Workload> = serde_json::from_slice(
        &fs::read(&options.workloads).context("cannot read the workloads")?,
    )?;
    let ngrep =
        options.ngrep.canonicalize().context("no ngrep there; run `cargo build --release`")?;
    let peers = [
        Tool("rg".as_ref(), &[], &["-uu"]),
        Tool("ugrep".as_ref(), &["-E"], &["-r", "-I"]),
        Tool("grep".as_ref(), &["-E"], &["-r", "-I"]),
    ];
    let peers = peers
        .into_iter()
        .take(if options.single { 1 } else { 3 })
        .filter(|peer| options.peers.is_match(&peer.0.to_string_lossy()));
    let tools: Vec<Tool<'_>> =
        std::iter::once(Tool(&ngrep, &[], &["-r", "-I"])).chain(peers).collect();
    let scratch = tempfile::tempdir()?;
    let output = scratch.path().join("output");

    println!(
        "{:<20}{:>10}{}",
        "workload",
        "ngrep",
        tools[1..].iter().map(|tool| format!("{:>10}", tool.0.display())).collect::<String>()
    );
    let (mut first, mut fastest) = (Vec::new(), Vec::new());
    for workload in workloads.iter().filter(|workload| options.cases.is_match(&workload.name)) {
        warm_page_cache(&options.folder.join(&workload.path))?;
        let times = measure(&tools, workload, &options, &output)?;
        let ratios = report(&workload.name, &times)?;
        first.extend(ratios[0].map(|ratio| (workload.name.clone(), ratio)));
        fastest.extend(
            ratios
                .into_iter()
                .flatten()
                .reduce(f64::min)
                .map(|ratio| (workload.name.clone(), ratio)),
        );
    }
    println!("times {}: {}", tools[1].0.display(), summary(&first).unwrap_or_default());
    println!("times the fastest peer: {}", summary(&fastest).unwrap_or_default());

    let (tiny, mut samples) = (scratch.path().join("tiny"), vec![Vec::new(); tools.len()]);
    fs::write(&tiny, "one line\n")?;
    for _ in 0..START_UP_ROUNDS {
        for (tool, samples) in tools.iter().zip(&mut samples) {
            samples.extend(time(Command::new(tool.0).arg("line").arg(&tiny), &output)?);
        }
    }
    report(
        "start-up",
        &samples.into_iter().map(|samples| Some(median(samples))).collect::<Vec<_>>(),
    )
    .map(drop)
}

fn report(name: &str, times: &[Option<f64>]) -> Result<Vec<Option<f64>>> {
    let own = times[0].context("ngrep failed")?;
    let ratios: Vec<_> = times[1..].iter().map(|time| time.map(|time| time / own)).collect();
    let cells = ratios
        .iter()
        .map(|ratio| ratio.map_or(format!("{:>10}", "-"), |ratio| format!("{ratio:>10.2}")));
    println!("{name:<20}{:>10}{}", show(own), cells.collect::<String>());
    Ok(ratios)
}

/// Reads a file, or every file of a tree, so that no tool spends its `--patience` waiting for the disk.
fn warm_page_cache(input: &Path) -> Result<()> {
    for entry in WalkDir::new(input) {
        let entry = entry?;
        if entry.path().is_file() {
            File::open(entry.path())
                .and_then(|mut file| io::copy(&mut file, &mut io::sink()))
                .with_context(|| format!("cannot read {}", entry.path().display()))?;
        }
    }
    Ok(())
}

/// Each tool's median, unless it failed, ran out of time, or printed other lines than ngrep.
fn measure(
    tools: &[Tool<'_>],
    workload: &Workload,
    options: &Options,
    output: &Path,
) -> Result<Vec<Option<f64>>> {
    let run = |Tool(program, syntax, tree): &Tool<'_>| {
        let mut command = Command::new("timeout");
        command
            .current_dir(&options.folder)
            .env("LC_ALL", "C.UTF-8")
            .arg(options.patience.to_string())
            .arg(program);
        command.args(syntax.iter().filter(|_| !workload.args.contains(&"-F".into())));
        let is_ugrep = *program == Path::new("ugrep");
        let tree = match (workload.obeys_git, is_ugrep) {
            (false, _) => tree,
            (true, false) => &[][..],
            (true, true) => &["-r", "-I", "--ignore-files"],
        };
        command.args(tree.iter().filter(|_| options.folder.join(&workload.path).is_dir()));
        let args = workload.ugrep.as_ref().filter(|_| is_ugrep).unwrap_or(&workload.args);
        time(command.args(options.single.then_some("-j1")).args(args).arg(&workload.path), output)
    };
    let (mut samples, mut ours) = (Vec::new(), None);
    for (index, tool) in tools.iter().enumerate() {
        let (first, lines) = (run(tool)?, fingerprint(output)?);
        // What a run printed before it was stopped is nothing to compare the others with.
        ensure!(
            index > 0 || first.is_some(),
            "{}: ngrep failed or ran past --patience",
            workload.name
        );
        let agrees = *ours.get_or_insert(lines) == lines;
        ensure!(
            agrees || first.is_none() || index > 1,
            "{}: the lines differ from those of {}",
            workload.name,
            tool.0.display()
        );
        if !agrees && first.is_some() {
            eprintln!(
                "{}: {} prints other lines, and is left out",
                workload.name,
                tool.0.display()
            );
        }
        samples.push(first.filter(|_| agrees).map(|first| (first, Vec::new())));
    }
    let own = samples[0].as_ref().map_or(0.0, |own| own.0);
    for _ in 0..options.rounds {
        for (index, (tool, samples)) in tools.iter().zip(&mut samples).enumerate() {
            if let Some((_, samples)) =
                samples.as_mut().filter(|samples| index <= 1 || samples.0 < HOPELESS_RATIO * own)
            {
                samples.extend(run(tool)?);
            }
        }
    }
    Ok(samples
        .into_iter()
        .map(|samples| {
            samples.map(|(first, later)| if later.is_empty() { first } else { median(later) })
        })
        .collect())
}

/// The seconds that `command` takes, if it ends as a grep should.
fn time(command: &mut Command, output: &Path) -> Result<Option<f64>> {
    command.stdin(Stdio::null()).stdout(File::create(output)?);
    let start = Instant::now();
    let status =
        command.status().with_context(|| format!("cannot run {:?}", command.get_program()))?;
    Ok(matches!(status.code(), Some(0 | 1)).then(|| start.elapsed().as_secs_f64()))
}

/// The same for the same lines in any order.
fn fingerprint(path: &Path) -> Result<u64> {
    BufReader::new(File::open(path)?).split(b'\n').try_fold(0u64, |sum, line| {
        let mut hasher = DefaultHasher::new();
        line?.hash(&mut hasher);
        Ok(sum.wrapping_add(hasher.finish()))
    })
}
