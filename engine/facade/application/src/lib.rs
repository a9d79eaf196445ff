//! The part of the program that has no `std`.
#![no_std]

pub fn is_version(text: &str) -> bool {
    regex::regex!(r"^v\d+$").is_match(text) && regex::bytes::regex!("^v").is_match(text.as_bytes())
}
