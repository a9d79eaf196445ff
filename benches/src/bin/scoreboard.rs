//! Runs nregex and its peers in turn over a folder of benchmarks in rebar's format.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Parser;
use nregex_benches::engines::{CONTENDERS, compile};
use nregex_benches::timing::{medians, show, summary};
use nregex_benches::{Model, Workload, cliffs, rebar};

/// Prints how many times faster nregex is than each peer, and checks every count.
#[derive(Parser)]
struct Options {
    /// A folder with definitions/, haystacks/ and regexes/
    folder: PathBuf,
    /// Run the cases whose names match this pattern. Those under cliffs/ are built in
    #[arg(default_value = "^curated/")]
    cases: regex::Regex,
    /// Leave out the cases whose names match this pattern
    #[arg(long)]
    except: Option<regex::Regex>,
    /// Compare with the peers whose names match this pattern
    #[arg(long, default_value = "")]
    peers: regex::Regex,
    /// Milliseconds to spend on each engine in each case
    #[arg(long, default_value_t = 300)]
    millis: u64,
    /// Print nregex's plan for each case
    #[arg(long)]
    explain: bool,
}

#[derive(Default)]
struct Board {
    /// For each kind of case and each peer, the cases and their ratios.
    ratios: BTreeMap<(&'static str, &'static str), Vec<(String, f64)>>,
    wrong: Vec<String>,
}

fn main() -> Result<()> {
    let options = Options::parse();
    let mut board = Board::default();
    let peers = CONTENDERS[1..].iter().filter(|peer| options.peers.is_match(peer.name));
    println!(
        "{:<52}{:>10}{}",
        "case",
        "nregex",
        peers.map(|peer| format!("{:>11}", peer.name)).collect::<String>()
    );
    let wanted = |name: &str| {
        options.cases.is_match(name)
            && !options.except.as_ref().is_some_and(|except| except.is_match(name))
    };
    rebar::each_case(&options.folder, wanted, |name, workload| match workload {
        Ok(workload) => board.run(&workload, &options),
        Err(reason) => println!("{name:<52}  not run: {reason}"),
    })?;
    for (_, make) in cliffs::recipes().iter().filter(|recipe| wanted(&recipe.0)) {
        board.run(&make(), &options);
    }
    for ((kind, peer), ratios) in &board.ratios {
        println!("{kind}, times {peer}: {}", summary(ratios).unwrap_or_default());
    }
    ensure!(board.wrong.is_empty(), "wrong results: {}", board.wrong.join("; "));
    Ok(())
}

impl Board {
    fn run(&mut self, workload: &Workload, options: &Options) {
        let name = &workload.name;
        let count_of = |contender: usize| {
            (CONTENDERS[contender].prepare)(workload).map(|mut runner| (runner(), runner))
        };
        let right = workload.count.or_else(|| {
            options.peers.is_match("regex").then(|| count_of(1).ok()).flatten().map(|run| run.0)
        });
        let mut runners = match count_of(0) {
            Ok((count, runner)) if right.is_none_or(|right| right == count) => vec![runner],
            Ok((count, _)) => {
                return self.wrong.push(format!("{name} counts {count}, not {right:?}"));
            }
            Err(_) if count_of(1).is_err() => {
                return println!("{name:<52}  not run: the regex crate refuses it too");
            }
            Err(error) => return self.wrong.push(format!("{name}: {error}")),
        };
        // For each peer, its place among the runners if it can run the case and gets it right.
        let peers = CONTENDERS
            .iter()
            .enumerate()
            .skip(1)
            .filter(|peer| options.peers.is_match(peer.1.name));
        let places = peers.map(|(index, peer)| {
            let run = count_of(index).ok().filter(|run| !peer.counts_alike || Some(run.0) == right);
            let place = run.map(|run| {
                runners.push(run.1);
                runners.len() - 1
            });
            (peer.name, place)
        });
        let places: Vec<_> = places.collect();
        let times = medians(&mut runners, Duration::from_millis(options.millis));
        print!("{name:<52}{:>10}", show(times[0]));
        for (peer, place) in places {
            let ratio = place.map(|place| times[place] / times[0]);
            print!("{:>11}", ratio.map_or("-".to_string(), |ratio| format!("{ratio:.2}")));
            let kind = if workload.model == Model::Compile { "compile" } else { "search" };
            self.ratios
                .entry((kind, peer))
                .or_default()
                .extend(ratio.map(|ratio| (name.clone(), ratio)));
        }
        println!();
        if options.explain
            && let Ok(regex) = compile(workload)
        {
            println!(
                "{}matches:  {}\n{:?}\n",
                regex.explain(),
                regex.find_iter(&workload.text).count(),
                regex.stats()
            );
        }
    }
}
