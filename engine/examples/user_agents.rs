//! Names the browser in each user-agent string: `cargo run --example user_agents -- STRING...`. With no string,
//! it takes some samples.

use nregex::RegexSet;

/// The order matters, since most browsers also name those that they descend from.
const BROWSERS: [(&str, &str); 6] = [
    ("a crawler", r"(?i)(?:bot|spider)/(?<version>[\d.]+)"),
    ("Edge", r"Edg(?:e|A|iOS)?/(?<version>[\d.]+)"),
    ("Opera", r"OPR/(?<version>[\d.]+)"),
    ("Chrome", r"(?:Chrome|CriOS)/(?<version>[\d.]+)"),
    ("Firefox", r"(?:Firefox|FxiOS)/(?<version>[\d.]+)"),
    ("Safari", r"Version/(?<version>[\d.]+).* Safari/"),
];

const SAMPLES: [&str; 3] = [
    "Mozilla/5.0 (Windows NT 10.0) AppleWebKit/537.36 Chrome/120.0 Safari/537.36 Edg/120.1",
    "Mozilla/5.0 (X11; Linux x86_64; rv:121.0) Gecko/20100101 Firefox/121.0",
    "curl/8.5.0",
];

fn main() -> Result<(), nregex::Error> {
    let rules = RegexSet::new(BROWSERS.map(|browser| browser.1))?;
    let mut agents: Vec<String> = std::env::args().skip(1).collect();
    if agents.is_empty() {
        agents.extend(SAMPLES.map(String::from));
    }
    for agent in &agents {
        match rules.find_first(agent)? {
            Some(found) => {
                println!("{} {}", BROWSERS[found.pattern()].0, &found.captures()["version"])
            }
            None => println!("unknown: {agent}"),
        }
    }
    Ok(())
}
