//! Replays the seeds of each fuzz target, without a fuzzer or a sanitizer.

#[path = "../../../fuzz/checks/mod.rs"]
mod checks;

use std::path::{Path, PathBuf};

type Check = fn(&[u8]);

const CHECKS: [(&str, Check); 10] = [
    ("compile", checks::compile::check),
    ("dialects", checks::dialects::check),
    ("differential", checks::differential::check),
    ("posix", checks::posix::check),
    ("replacement", checks::replacement::check),
    ("streams", checks::streams::check),
    ("table", checks::table::check),
    ("tiny", checks::tiny::check),
    ("toolkit", checks::toolkit::check),
    ("unbounded", checks::unbounded::check),
];

fn files(folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fuzz").join(folder);
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn every_target_passes_its_seeds() {
    for target in files("fuzz_targets") {
        let name = target.file_stem().unwrap().to_str().unwrap();
        let (_, check) = CHECKS.iter().find(|check| check.0 == name).expect(name);
        // The other files are what a fuzzer has found on this machine.
        let is_seed =
            |path: &PathBuf| path.file_name().unwrap().to_str().unwrap().starts_with("seed-");
        let seeds: Vec<PathBuf> = files(&format!("corpus/{name}")).filter(is_seed).collect();
        assert!(!seeds.is_empty(), "{name} has no seeds");
        let replay = |seed: &PathBuf| {
            println!("{}", seed.display());
            check(&std::fs::read(seed).unwrap());
        };
        let ((), paths) = nregex::paths_taken(|| seeds.iter().for_each(replay));
        // A generator that has changed may turn every seed into a case that is discarded.
        assert!(
            !paths.is_empty() || ["table", "toolkit"].contains(&name),
            "{name} searched nothing"
        );
    }
}
