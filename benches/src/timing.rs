//! Times rivals in turn, so that a noisy machine slows them all alike, and takes medians.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// A piece of work that returns what it counted.
pub type Runner<'a> = Box<dyn FnMut() -> u64 + 'a>;

const ROUNDS: usize = 11;
const FEWEST_ROUNDS: usize = 3;

/// A case whose speed is under this share of its peer's is a loss.
const LOSS: f64 = 0.9;
const HEAVY_LOSS: f64 = 0.7;

/// The median seconds that each runner takes, from about `budget` of running each.
pub fn medians(runners: &mut [Runner<'_>], budget: Duration) -> Vec<f64> {
    let slice = budget / ROUNDS as u32;
    let mut samples = vec![Vec::new(); runners.len()];
    for round in 0..ROUNDS {
        for (runner, samples) in runners.iter_mut().zip(&mut samples) {
            if round < FEWEST_ROUNDS || samples.iter().sum::<f64>() < 2.0 * budget.as_secs_f64() {
                samples.push(mean_over(runner, slice));
            }
        }
    }
    samples.into_iter().map(median).collect()
}

/// The same for our runner and a peer's. A loss is timed again for longer, and that figure stands.
pub fn medians_of_two(runners: &mut [Runner<'_>; 2], budget: Duration) -> [f64; 2] {
    let mut times = medians(runners, budget);
    if times[1] / times[0] < LOSS {
        times = medians(runners, 8 * budget);
    }
    [times[0], times[1]]
}

fn mean_over(runner: &mut Runner<'_>, least: Duration) -> f64 {
    let (start, mut runs) = (Instant::now(), 0u64);
    while runs == 0 || start.elapsed() < least {
        // Growing batches keep the clock out of the figure for a short run.
        let batch = runs / 4 + 1;
        (0..batch).for_each(|_| _ = black_box(runner()));
        runs += batch;
    }
    start.elapsed().as_secs_f64() / runs as f64
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// A duration with three figures and a unit.
pub fn show(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) = units.into_iter().find(|unit| seconds >= unit.0).unwrap_or((1e-9, "ns"));
    let value = seconds / scale;
    format!("{value:.*} {unit}", usize::from(value < 10.0) + usize::from(value < 100.0))
}

/// How some ratios are spread, in words.
pub fn distribution(ratios: Vec<f64>) -> String {
    let [losses, heavy_losses] = [LOSS, HEAVY_LOSS].map(|bound| {
        100.0 * ratios.iter().filter(|&&ratio| ratio < bound).count() as f64 / ratios.len() as f64
    });
    let (mean, worst) = (geometric_mean(&ratios), ratios.iter().copied().fold(f64::MAX, f64::min));
    let (count, median) = (ratios.len(), median(ratios));
    format!(
        "{count} cases, mean {mean:.2}, median {median:.2}, under {LOSS} {losses:.1}%, \
         under {HEAVY_LOSS} {heavy_losses:.1}%, worst {worst:.2}"
    )
}

/// The geometric mean of some named ratios and the lowest of them, in words.
pub fn summary(ratios: &[(String, f64)]) -> Option<String> {
    let (name, worst) = ratios.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    let mean = geometric_mean(&ratios.iter().map(|ratio| ratio.1).collect::<Vec<_>>());
    Some(format!("geometric mean {mean:.2} over {} cases, worst {worst:.2} ({name})", ratios.len()))
}
