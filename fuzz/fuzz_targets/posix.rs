#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| nregex_fuzz::checks::posix::check(input));
