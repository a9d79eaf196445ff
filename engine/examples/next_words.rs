//! Lists the words of a vocabulary that may come next in a text which must match a pattern, as a
//! constrained decoder does for a language model. The text so far is the first argument.

use std::error::Error;

use nregex::{PartialMatch, Regex};

const ANSWER: &str = r#"\{"age": \d{1,3}, "pet": "(?:cat|dog|canary)"\}"#;
const VOCABULARY: [&str; 14] =
    ["{\"", "age", "pet", "\":", " ", " \"", "4", "42", "2027", ",", "ca", "dog", "nary", "\"}"];

fn main() -> Result<(), Box<dyn Error>> {
    let so_far = std::env::args().nth(1).unwrap_or_else(|| r#"{"age": "#.to_string());
    let mut stepper = Regex::new(ANSWER)?.stepper()?;
    let mut state = stepper.start();
    stepper.feed(&mut state, so_far.as_bytes());
    for word in VOCABULARY {
        if stepper.feed(&mut state.clone(), word.as_bytes()) != PartialMatch::Impossible {
            println!("{word:?}");
        }
    }
    Ok(())
}
