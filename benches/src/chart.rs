//! The scoreboard as an SVG chart: a row for each folder of cases, and a mark for each peer.

use std::collections::BTreeMap;

use crate::timing::geometric_mean;

const COLORS: [&str; 4] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"];
/// The ratios that the axis marks. A ratio beyond them is drawn at the end.
const TICKS: [f64; 10] = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0];
const WIDTH: f64 = 720.0;
const LEFT: f64 = 190.0;
const TOP: usize = 70;
const ROW: usize = 22;

/// `peers` has each peer's name, and its cases with their ratios.
pub fn draw(peers: &[(&str, &[(String, f64)])]) -> String {
    let mut rows: BTreeMap<&str, Vec<Vec<f64>>> = BTreeMap::new();
    for (peer, (_, cases)) in peers.iter().enumerate() {
        for (name, ratio) in *cases {
            let folder = name.rsplit('/').nth(1).unwrap_or(name);
            rows.entry(folder).or_insert_with(|| vec![Vec::new(); peers.len()])[peer].push(*ratio);
        }
    }
    let bottom = TOP + ROW * rows.len();
    let title = "How many times faster nregex searches than each peer";
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{}" font-family="sans-serif" font-size="13">"#,
            bottom + 20
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_string(),
        format!(r#"<text x="{LEFT}" y="20" font-weight="bold">{title}</text>"#),
    ];
    for tick in TICKS {
        let (x, color) = (across(tick), if tick == 1.0 { "black" } else { "#ddd" });
        svg.push(format!(r#"<path d="M{x} {}V{}" stroke="{color}"/>"#, TOP - 12, bottom - 8));
        svg.push(format!(r#"<text x="{x}" y="{}" text-anchor="middle">{tick}</text>"#, bottom + 8));
    }
    for (peer, (name, _)) in peers.iter().enumerate() {
        let x = LEFT + 6.0 + 110.0 * peer as f64;
        svg.push(format!(r#"{}<text x="{}" y="45">{name}</text>"#, mark(peer, x, 41), x + 10.0));
    }
    for (y, (folder, by_peer)) in (TOP..).step_by(ROW).zip(&rows) {
        let label = folder.trim_start_matches(|c: char| !c.is_alphabetic());
        svg.push(format!(r##"<path d="M{LEFT} {y}H{}" stroke="#eee"/>"##, across(f64::MAX)));
        svg.push(format!(
            r#"<text x="{}" y="{}" text-anchor="end">{label}</text>"#,
            LEFT - 12.0,
            y + 4
        ));
        let taking_part = by_peer.iter().enumerate().filter(|peer| !peer.1.is_empty());
        svg.extend(taking_part.map(|(peer, ratios)| mark(peer, across(geometric_mean(ratios)), y)));
    }
    svg.join("\n") + "\n</svg>\n"
}

fn across(ratio: f64) -> f64 {
    let [least, .., most] = TICKS;
    let share = (ratio.clamp(least, most) / least).ln() / (most / least).ln();
    (LEFT + share * (WIDTH - LEFT - 20.0)).round()
}

/// The first peer's mark is filled, and the others are rings that it shows through.
fn mark(peer: usize, x: f64, y: usize) -> String {
    let color = COLORS[peer % COLORS.len()];
    let fill = if peer == 0 { color } else { "none" };
    format!(r#"<circle cx="{x}" cy="{y}" r="5" fill="{fill}" stroke="{color}" stroke-width="2"/>"#)
}
