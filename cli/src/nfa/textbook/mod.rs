//! Automata as a course teaches them: its notation, and its forms of the constructions.

mod dfa;
mod expression;
mod forms;
mod latex;
mod notation;
mod spelling;
mod thompson;

pub use dfa::{Dfa, NO_STATE};
pub use expression::Expression;
pub use forms::{remove_epsilon, single_start, with_epsilon_moves};
pub use notation::{ALPHABET, EMPTY_SET, EMPTY_WORD, is_operator};
pub use spelling::respell;
pub use thompson::thompson;
