//! The same file, saved in the ways that people save it, gives the same result.

use std::fmt::Debug;
use std::io::Read;

use planbound::formats::{parse_dimacs, parse_tensor, parse_tsplib};

use crate::{CITIES, NETWORK, TENSOR};

fn spellings(text: &str) -> Vec<String> {
    let keywords_in = |case: fn(&str) -> String| case(text).replace("THREE", "three");
    vec![
        text.to_owned(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace(' ', "\t"),
        text.replace(' ', "   ").replace('\n', " \t\n  "),
        format!("\n{}", text.replace('\n', "\n\n \n")),
        text.trim_end().to_owned(),
        text.replace(':', " :"),
        text.replace("EOF\n", ""),
        text.replace("Café", "😀 Кафе"),
        format!("{text}\x1a"),
        keywords_in(str::to_lowercase),
        keywords_in(str::to_uppercase),
    ]
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = vec![text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect()];
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        all.push(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        all.push(text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
        all.push(text.into_bytes());
    }
    all
}

/// A source that gives one byte at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

fn same_however_saved<T: Debug + PartialEq>(text: &str, parse: impl Fn(&mut dyn Read) -> planbound::Result<T>) {
    let expected = parse(&mut text.as_bytes()).unwrap();
    for spelling in spellings(text) {
        for bytes in encodings(&spelling) {
            assert_eq!(parse(&mut &bytes[..]).unwrap(), expected, "{spelling:?} as {bytes:?}");
            assert_eq!(parse(&mut Trickle(&bytes)).unwrap(), expected, "{spelling:?} as {bytes:?}");
        }
    }
}

#[test]
fn each_reader_gives_the_same() {
    same_however_saved(NETWORK, |source| parse_dimacs(source));
    same_however_saved(TENSOR, |source| parse_tensor(source));
    same_however_saved(CITIES, |source| parse_tsplib(source, true));
}

#[test]
fn lines_are_counted_alike() {
    for end in ["\n", "\r\n", "\r"] {
        for bytes in encodings(&"c\n\np min 2 1\n\na 1 3 0 1 1\n".replace('\n', end)) {
            assert!(parse_dimacs(&bytes[..]).unwrap_err().to_string().starts_with("line 5: the head"));
        }
    }
}

#[test]
fn a_name_keeps_its_accents() {
    for bytes in encodings(&CITIES.replace("three", "Orléans 3")) {
        assert_eq!(parse_tsplib(&bytes[..], false).unwrap().name, "Orléans 3");
    }
}
