//! Searches read nothing outside their text, on any back end.

use nregex::{Path, paths_taken};

use crate::support::compare::{SIMULATION, builder, settings};

const HAS_VECTORS: bool =
    cfg!(any(target_arch = "x86_64", target_feature = "neon", target_feature = "simd128"));

/// A page that can be read, between two that cannot.
#[cfg(unix)]
fn guarded_page() -> &'static mut [u8] {
    // SAFETY: a fresh private mapping is made and never freed, and only its middle third is lent.
    unsafe {
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let pages = libc::mmap(
            std::ptr::null_mut(),
            3 * page,
            libc::PROT_NONE,
            libc::MAP_PRIVATE | libc::MAP_ANON,
            -1,
            0,
        );
        assert!(
            pages != libc::MAP_FAILED
                && libc::mprotect(pages.byte_add(page), page, libc::PROT_READ | libc::PROT_WRITE)
                    == 0
        );
        std::slice::from_raw_parts_mut(pages.byte_add(page).cast(), page)
    }
}

/// Memory that is reserved and not committed cannot be read.
#[cfg(windows)]
fn guarded_page() -> &'static mut [u8] {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn VirtualAlloc(address: *mut u8, size: usize, kind: u32, protection: u32) -> *mut u8;
    }
    let (page, reserve, commit, no_access, read_write) = (4096, 0x2000, 0x1000, 1, 4);
    // SAFETY: a fresh range is reserved and never freed, and only its committed middle is lent.
    unsafe {
        let pages = VirtualAlloc(std::ptr::null_mut(), 3 * page, reserve, no_access);
        assert!(
            !pages.is_null() && !VirtualAlloc(pages.add(page), page, commit, read_write).is_null()
        );
        std::slice::from_raw_parts_mut(pages.add(page), page)
    }
}

/// WebAssembly guards only the end of its memory. This page is the last, until the heap grows again.
#[cfg(target_arch = "wasm32")]
fn guarded_page() -> &'static mut [u8] {
    let (page, number) = (64 << 10, std::arch::wasm32::memory_grow(0, 1));
    assert!(number != usize::MAX);
    // SAFETY: the page is new, and the allocator knows nothing of it.
    unsafe {
        std::slice::from_raw_parts_mut(std::ptr::with_exposed_provenance_mut(number * page), page)
    }
}

#[test]
fn every_scan_finds_a_match_at_every_place_and_stays_inside_the_text() {
    let list = |count: u64, word: fn(u64) -> String| {
        (1..=count)
            .map(|at| word(at.wrapping_mul(0x9E37_79B9_7F4A_7C15)))
            .collect::<Vec<_>>()
            .join("|")
    };
    let rules = list(100, |seed| {
        let letter = |shift: u64| char::from(b'a' + (seed >> shift) as u8 % 26);
        format!("{}{}{}[a-z]+", letter(8), letter(16), letter(24))
    });
    for (pattern, needle, method) in [
        ("@".into(), "@", "compares"),
        ("(?i)harbour".into(), "HarbouR", "compares"),
        (r"[!#@_{]+[,:;=]*".into(), "#;;", "set tests"),
        ("[a-z]{20}".into(), "abcdefghijklmnopqrst", "the run"),
        ("north|west|up|down".into(), "west", "Teddy"),
        (list(300, |seed| format!("{seed:016x}")), "9e3779b97f4a7c15", "hashing"),
        (rules + "|user[a-z]+", "userx", "byte pairs"),
        (r"\w*\W[^-]".into(), "-", "lanes"),
        (r#"<[^>]*>"#.into(), "<-------------------------------------------------->", "DFA runs"),
    ] {
        let patterns = [pattern];
        let (plain, regexes) = (
            builder(&patterns, SIMULATION).build().unwrap(),
            settings().map(|setting| builder(&patterns, setting).build().unwrap()),
        );
        // The plan depends on the width of the vectors.
        let plans = regexes.each_ref().map(|regex| regex.explain());
        let needs_vectors = ["compares", "set tests", "the run", "Teddy"].contains(&method);
        let is_taken = plans.iter().any(|plan| plan.contains(method));
        assert!(is_taken || needs_vectors && !HAS_VECTORS, "{method}: {}", plans[2]);
        let path = if method == "lanes" { Path::Lanes } else { Path::Prefilter };
        let (page, mut has_run) = (guarded_page(), false);
        let places = [0, 1, 3, 7, 8, 15, 16, 17, 31, 33, 63, 64, 65, 97, 140]
            .into_iter()
            .flat_map(|spare| (0..=spare).map(move |at| (spare, at)));
        for ((spare, at), is_last) in
            places.chain([(700, 0), (700, 700)]).flat_map(|place| [(place, false), (place, true)])
        {
            let (len, size) = (spare + needle.len(), page.len());
            let text = &mut page[if is_last { size - len..size } else { 0..len }];
            text.fill(b'-');
            text[at..][..needle.len()].copy_from_slice(needle.as_bytes());
            let expected: Vec<_> = plain.find_iter(text).collect();
            assert!(method == "lanes" || expected[0].start() == at);
            for regex in &regexes[1..] {
                let (found, paths) = paths_taken(|| regex.find_iter(text).collect::<Vec<_>>());
                assert_eq!(found, expected, "{method}: {at} of {len}");
                has_run |= paths.contains(&path);
            }
        }
        assert!(has_run, "{method}");
    }
}

/// The settings that name no width take the widest, so this tells whether the other tests cover AVX-512.
#[test]
#[cfg(target_arch = "x86_64")]
fn avx512_is_used_wherever_the_processor_has_vbmi() {
    use std::io::Write;

    let tuning = nregex::Tuning { vector_bytes: Some(64), ..Default::default() };
    let plan = nregex::RegexBuilder::new("a").tuning(tuning).build().unwrap().explain();
    let is_possible = cfg!(has_avx512) && is_x86_feature_detected!("avx512vbmi");
    assert_eq!(plan.contains("vectors:  64 bytes"), is_possible, "{plan}");
    if !is_possible {
        // The test harness would swallow `eprintln!`.
        let note = b"\nAVX-512 is NOT TESTED: it takes a processor with VBMI, and Rust 1.89.\n";
        std::io::stderr().write_all(note).unwrap();
    }
}
