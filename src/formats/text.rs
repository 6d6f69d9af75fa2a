//! Bytes to lines: the one place that knows about encodings and line ends.
//!
//! UTF-16 and UTF-32 are known by their byte-order mark, or by the zero bytes of an ASCII first character, and become
//! UTF-8. Anything else passes unchanged, so a comment may be in any code page. A line ends at LF, CRLF or CR.

use std::io::{ErrorKind, Read};

use super::line::{Line, Place};
use crate::base::{Error, Grow, Result, mem};

const BUFFER_BYTES: usize = 1 << 15;
const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// The lines of a source that are not blank. It holds one line at a time.
pub struct Text<R> {
    source: R,
    /// `buffer[next..end]` is read but not yet decoded.
    buffer: Vec<u8>,
    next: usize,
    end: usize,
    /// The bytes in a code unit, and their order.
    unit: usize,
    big_endian: bool,
    after_return: bool,
    line: Vec<u8>,
    /// The number of line ends passed.
    ended: u64,
    last: Place,
}

impl<R: Read> Text<R> {
    pub fn new(source: R) -> Result<Self> {
        let (buffer, line) = (mem::filled(0, BUFFER_BYTES)?, Vec::new());
        let mut text = Self {
            source,
            buffer,
            next: 0,
            end: 0,
            unit: 1,
            big_endian: false,
            after_return: false,
            line,
            ended: 0,
            last: Place(1),
        };
        text.fill(4)?;
        (text.unit, text.big_endian) = match text.buffer[..text.end] {
            [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => (4, true),
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => (2, false),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => (2, true),
            [0x1F, 0x8B, ..] | [b'P', b'K', 3, 4, ..] => {
                return Err(Place(1).invalid("compressed data; unpack it first"));
            }
            _ => (1, false),
        };
        Ok(text)
    }

    /// The last line given out, for a message about the end of the file.
    pub fn place(&self) -> Place {
        self.last
    }

    pub fn next_line(&mut self) -> Result<Option<Line<'_>>> {
        loop {
            let place = Place(self.ended + 1);
            let more = self.read_line(place)?;
            // Files joined end to end keep their marks, so one may open any line.
            let mark = if self.line.starts_with(UTF8_MARK) { UTF8_MARK.len() } else { 0 };
            if !Line::new(place, &self.line[mark..]).is_empty() {
                self.last = place;
                return Ok(Some(Line::new(place, &self.line[mark..])));
            } else if !more {
                return Ok(None);
            }
        }
    }

    /// Decodes up to the next line end, and tells whether there was one.
    fn read_line(&mut self, place: Place) -> Result<bool> {
        self.line.clear();
        let mut high_surrogate = None;
        loop {
            if self.unit == 1 {
                let waiting = &self.buffer[self.next..self.end];
                let plain = waiting.iter().position(|&byte| byte <= b'\r').unwrap_or(waiting.len());
                self.line.try_extend(waiting[..plain].iter().copied())?;
                self.next += plain;
            }
            let Some(unit) = self.next_unit(place)? else { return Ok(false) };
            let after_return = std::mem::replace(&mut self.after_return, unit == 0x0D);
            match unit {
                0 => return Err(place.invalid("a zero byte; this is not a text file, or it is damaged")),
                0x0A if after_return && self.line.is_empty() => {}
                0x0A | 0x0D => {
                    self.ended += 1;
                    return Ok(true);
                }
                _ if self.unit == 1 => self.line.try_push(unit as u8)?,
                0xD800..0xDC00 if high_surrogate.is_none() => high_surrogate = Some(unit - 0xD800),
                _ => {
                    let character = match (high_surrogate.take(), unit) {
                        (Some(high), 0xDC00..0xE000) => char::from_u32(0x10000 + (high << 10) + unit - 0xDC00),
                        (Some(_), _) => None,
                        (None, _) => char::from_u32(unit),
                    };
                    let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
                    self.line.try_extend(character.encode_utf8(&mut [0; 4]).bytes())?;
                }
            }
        }
    }

    fn next_unit(&mut self, place: Place) -> Result<Option<u32>> {
        self.fill(self.unit)?;
        match self.buffer[self.next..self.end].get(..self.unit) {
            Some(bytes) => {
                self.next += self.unit;
                let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
                Ok(Some(if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }))
            }
            None if self.next == self.end => Ok(None),
            None => Err(place.invalid("the file ends in the middle of a character; it is cut short")),
        }
    }

    /// Reads until `wanted` bytes are waiting, or the source ends.
    fn fill(&mut self, wanted: usize) -> Result<()> {
        while self.end - self.next < wanted {
            self.buffer.copy_within(self.next..self.end, 0);
            (self.next, self.end) = (0, self.end - self.next);
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => break,
                Ok(bytes) => self.end += bytes,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Io(error.to_string())),
            }
        }
        Ok(())
    }
}
