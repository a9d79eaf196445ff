//! Uses `regex` through each library, and fails if one gives a wrong answer.

use log::{Level, Record};
use validator::ValidateEmail;

fn main() {
    let logger = env_logger::Builder::new().parse_filters(r"info/disk \d+").build();
    let is_logged = |args| logger.matches(&Record::builder().level(Level::Info).args(args).build());
    assert!(is_logged(format_args!("disk 2 is full")) && !is_logged(format_args!("disk is full")));

    let read: serde_regex::Serde<regex::Regex> = serde_json::from_str(r#""[a-z]+=\\d""#).unwrap();
    // Only nregex has this method.
    assert!(read.is_full_match("level=3"));

    assert_eq!(lazy_regex::regex_captures!(r"(\w+)@", "ada@host"), Some(("ada@", "ada")));
    assert!("ada@example.org".validate_email() && !"ada@".validate_email());
    assert!(switched_application::is_version("v12"));
    println!("Every library works on nregex.");
}
