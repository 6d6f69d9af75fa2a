//! A line to words and numbers, with messages that name the line and the cause.

use std::fmt::{self, Display};

use crate::base::check::MAX_COUNT;
use crate::base::outcome::EXACT_LIMIT;
use crate::base::{Error, Result};

/// A line's number, from 1.
#[derive(Clone, Copy, Debug)]
pub struct Place(pub u64);

impl Place {
    pub fn invalid(self, cause: impl Display) -> Error {
        invalid!("line {}: {cause}", self.0)
    }

    pub fn too_large(self, cause: impl Display) -> Error {
        too_large!("line {}: {cause}", self.0)
    }

    pub fn unsupported(self, cause: impl Display) -> Error {
        Error::Unsupported(format!("line {}: {cause}", self.0))
    }
}

/// Shows the start of a word from the file.
pub struct Quoted<'a>(pub &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shown, rest) = self.0.split_at(self.0.len().min(40));
        write!(f, "\"{}{}\"", String::from_utf8_lossy(shown).escape_debug(), if rest.is_empty() { "" } else { "..." })
    }
}

/// White space, with the Ctrl-Z that ends a DOS file.
fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0B | 0x0C | 0x1A)
}

/// What is left of a line. As an iterator it gives the words.
#[derive(Clone)]
pub struct Line<'a> {
    pub place: Place,
    /// It neither begins nor ends with white space.
    rest: &'a [u8],
}

impl<'a> Iterator for Line<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        (!self.is_empty()).then(|| self.take_until(is_space))
    }
}

impl<'a> Line<'a> {
    pub fn new(place: Place, text: &'a [u8]) -> Self {
        let text = &text[text.iter().take_while(|byte| is_space(byte)).count()..];
        Self { place, rest: &text[..text.len() - text.iter().rev().take_while(|byte| is_space(byte)).count()] }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    fn take_until(&mut self, ends: impl Fn(&u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(self.rest.iter().position(ends).unwrap_or(self.rest.len()));
        *self = Self::new(self.place, rest);
        taken
    }

    /// The key of `KEY: value`, `KEY : value` or `KEY value`.
    pub fn key(&mut self) -> &'a [u8] {
        let key = self.take_until(|byte| is_space(byte) || *byte == b':');
        *self = Self::new(self.place, self.rest.strip_prefix(b":").unwrap_or(self.rest));
        key
    }

    pub fn word(&mut self, what: &str) -> Result<&'a [u8]> {
        self.next().ok_or_else(|| self.place.invalid(format_args!("the line ends before {what}")))
    }

    /// Checks that nothing follows the last field.
    pub fn end(&mut self, last: &str) -> Result<()> {
        match self.next() {
            Some(word) => Err(self.place.invalid(format_args!("{} follows {last}, the last field", Quoted(word)))),
            None => Ok(()),
        }
    }

    /// The nearest double to the next word, which may be `inf`.
    pub fn rounded(&mut self, what: &str) -> Result<f64> {
        let word = self.word(what)?;
        match str::from_utf8(word).ok().and_then(|word| word.parse::<f64>().ok()) {
            Some(value) if value.is_infinite() && word.iter().any(u8::is_ascii_digit) => {
                Err(self.place.too_large(format_args!("{what} is {}, beyond the range of a double", Quoted(word))))
            }
            Some(value) if !value.is_nan() => Ok(value + 0.0),
            _ => {
                let hint = match () {
                    () if word.contains(&b';') || word.ends_with(b",") => "; separate numbers with white space",
                    () if word.contains(&b',') => "; write a decimal point, and no comma in or between numbers",
                    () if !word.is_ascii() => "; it has a character that is not ASCII",
                    () => "",
                };
                Err(self.place.invalid(format_args!("{what} is {}, which is not a number{hint}", Quoted(word))))
            }
        }
    }

    /// Like `rounded`, but a number written as a whole one must be held exactly, since the solvers promise exactness.
    pub fn number(&mut self, what: &str) -> Result<f64> {
        let mut before = self.clone();
        let value = self.rounded(what)?;
        if value.abs() >= EXACT_LIMIT {
            let word = before.word(what)?;
            let digits = &word[word.iter().take_while(|byte| b"+-0".contains(byte)).count()..];
            if digits.iter().all(u8::is_ascii_digit) && digits != format!("{:.0}", value.abs()).as_bytes() {
                let cause = format_args!("{what} is {}, above 2^53, and a double cannot hold it", Quoted(word));
                return Err(self.place.too_large(cause));
            }
        }
        Ok(value)
    }

    pub fn finite(&mut self, what: &str) -> Result<f64> {
        match self.number(what)? {
            value if value.is_finite() => Ok(value),
            value => Err(self.place.invalid(format_args!("{what} is {value}, but must be finite"))),
        }
    }

    /// A whole number from 0 to `MAX_COUNT`.
    pub fn size(&mut self, what: &str) -> Result<usize> {
        let word = Quoted(self.clone().word(what)?);
        match self.rounded(what)? {
            value if value < 0.0 || value.fract() != 0.0 => {
                Err(self.place.invalid(format_args!("{what} is {word}, but must be a whole number, 0 or more")))
            }
            value if value > MAX_COUNT as f64 => {
                Err(self.place.too_large(format_args!("{what} is {word}, above the limit of {MAX_COUNT}")))
            }
            value => Ok(value as usize),
        }
    }

    /// A node's id, from 1 to `nodes`, as an index from 0.
    pub fn node(&mut self, what: &str, nodes: usize) -> Result<u32> {
        let mut before = self.clone();
        let id = self.rounded(what)?;
        if (1.0..=nodes as f64).contains(&id) && f64::from(id as u32) == id {
            return Ok(id as u32 - 1);
        }
        let word = Quoted(before.word(what)?);
        Err(self.place.invalid(format_args!("{what} is {word}, but the nodes are numbered from 1 to {nodes}")))
    }
}
