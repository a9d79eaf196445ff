//! The value of a flag, and what it can be read as.

use std::ffi::OsString;
use std::io::Read;
use std::num::IntErrorKind;

use anyhow::{Context, Result, anyhow, bail, ensure};
use encoding_rs::Encoding;

use crate::options::SortKey;

pub struct Value(pub Vec<u8>);

impl Value {
    pub fn os(self) -> OsString {
        crate::system::os_string(self.0)
    }

    pub fn text(self) -> Result<String> {
        String::from_utf8(self.0).context("not UTF-8")
    }

    /// A whole number. One too large to hold is as good as endless.
    fn integer(&self) -> Option<i64> {
        std::str::from_utf8(&self.0).ok()?.trim_start().parse().map_or_else(
            |error: std::num::ParseIntError| match error.kind() {
                IntErrorKind::PosOverflow => Some(i64::MAX),
                IntErrorKind::NegOverflow => Some(i64::MIN),
                _ => None,
            },
            Some,
        )
    }

    pub fn number(self) -> Result<usize> {
        self.integer()
            .and_then(|number| number.try_into().ok())
            .context("expected a number that is not negative")
    }

    pub fn context(self) -> Result<u64> {
        self.integer()
            .and_then(|number| number.try_into().ok())
            .context("invalid context length argument")
    }

    /// A negative count is no limit.
    pub fn max_count(self) -> Result<Option<u64>> {
        Ok(self.integer().context("invalid max count")?.try_into().ok())
    }

    pub fn size(mut self) -> Result<usize> {
        let power = b"KMG"
            .iter()
            .position(|unit| self.0.pop_if(|last| last.to_ascii_uppercase() == *unit).is_some());
        let number = self.number().ok().context("expected a size such as 500K or 100M")?;
        Ok(number.saturating_mul(1 << power.map_or(0, |power| 10 * (power + 1))))
    }

    /// With `\t`, `\n`, `\r`, `\0`, `\\` and `\xNN` read as the bytes that they name.
    pub fn unescaped(self) -> Vec<u8> {
        let (mut bytes, mut rest) = (Vec::new(), &self.0[..]);
        let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
        while let Some(&first) = rest.first() {
            let escape = match *rest {
                [b'\\', b'x', high, low, ..] => {
                    digit(high).zip(digit(low)).map(|it| (it.0 << 4 | it.1, 4))
                }
                [b'\\', letter, ..] => {
                    br"tnr0\".iter().position(|&it| it == letter).map(|at| (b"\t\n\r\0\\"[at], 2))
                }
                _ => None,
            };
            let (byte, len) = escape.unwrap_or((first, 1));
            bytes.push(byte);
            rest = &rest[len..];
        }
        bytes
    }

    /// `None` if it is empty.
    pub fn byte(self) -> Result<Option<u8>> {
        let bytes = self.unescaped();
        ensure!(bytes.len() <= 1, "expected one byte");
        Ok(bytes.first().copied())
    }

    pub fn sort_key(self) -> Result<SortKey> {
        use SortKey::*;
        let times = [("modified", Modified), ("accessed", Accessed), ("created", Created)];
        self.one_of(&[&[("path", Path), ("none", Path)], &times[..]].concat())
    }

    /// The choice that this names, or is the start of the name of.
    pub fn one_of<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let mut fitting = choices.iter().filter(|choice| choice.0.as_bytes().starts_with(&self.0));
        match (fitting.next(), fitting.next()) {
            (Some(choice), None) => Ok(choice.1),
            _ => bail!(
                "expected one of {}",
                choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ")
            ),
        }
    }

    /// `None` leaves it to the terminal.
    pub fn color(self) -> Result<Option<bool>> {
        match &self.0.to_ascii_lowercase()[..] {
            b"always" | b"yes" | b"force" | b"ansi" => Ok(Some(true)),
            b"never" | b"no" | b"none" => Ok(Some(false)),
            b"" | b"auto" | b"tty" | b"if-tty" => Ok(None),
            _ => bail!("expected one of always, never, auto"),
        }
    }

    pub fn encoding(self) -> Result<Option<&'static Encoding>> {
        // The standard knows `latin1` and `utf-16le`, and people also write `latin-1` and
        // `utf16le`.
        let bare: Vec<u8> =
            self.0.to_ascii_lowercase().into_iter().filter(u8::is_ascii_alphanumeric).collect();
        let dashed =
            bare.strip_prefix(b"utf").map(|rest| [b"utf-", rest].concat()).unwrap_or_default();
        match [&self.0, &bare, &dashed]
            .into_iter()
            .find_map(|label| Encoding::for_label_no_replacement(label))
        {
            None if bare != b"auto" => {
                bail!("unknown encoding; try latin1, windows-1251, shift_jis or utf-16le")
            }
            encoding => Ok(encoding),
        }
    }

    /// The contents of the file that this names, where `-` is standard input.
    pub fn read(self) -> Result<Vec<u8>> {
        let mut contents = Vec::new();
        let result = match &self.0[..] {
            b"-" => std::io::stdin().read_to_end(&mut contents),
            _ => {
                std::fs::File::open(self.os()).and_then(|mut file| file.read_to_end(&mut contents))
            }
        };
        result.map(|_| contents).map_err(|error| anyhow!(crate::messages::describe(&error)))
    }
}
