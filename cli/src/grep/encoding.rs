//! Telling a file's encoding from its first bytes.

use std::io;

use anyhow::Context;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// How much of a file is judged when it has no byte-order mark.
const SAMPLE_BYTES: usize = 1024;

const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// How files are turned into the text that is searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decoding {
    /// By the mark, or as UTF-16 if that is plain to see, or else as UTF-8.
    Detect,
    /// By the mark, or else in this encoding.
    Assume(&'static Encoding),
    Raw,
}

/// What the first bytes of a file call for.
#[derive(Debug, PartialEq, Eq)]
pub enum Form {
    /// The bytes are searched as they are, after a mark of this length.
    Direct {
        mark: usize,
    },
    Encoded(&'static Encoding),
}

impl Decoding {
    pub fn new(label: Option<&str>, nul_ends_lines: bool) -> anyhow::Result<Decoding> {
        Ok(match label {
            // Short records between NUL bytes could pass for UTF-16.
            None | Some("auto") if nul_ends_lines => Decoding::Assume(UTF_8),
            None | Some("auto") => Decoding::Detect,
            Some("none") => Decoding::Raw,
            Some(label) => {
                let lookup = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
                let encoding = lookup(label).or_else(|| lookup(&label.replace(['-', '_'], "")));
                Decoding::Assume(encoding.with_context(|| {
                    format!(
                        "unknown encoding `{label}`; use a label of the WHATWG Encoding Standard, \
                         such as utf-16le, latin1, windows-1251 or shift_jis"
                    )
                })?)
            }
        })
    }

    pub fn form(self, head: &[u8]) -> io::Result<Form> {
        if self != Decoding::Raw && UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
            let advice = "UTF-32 is not supported; convert the file with `iconv -f UTF-32`";
            return Err(io::Error::new(io::ErrorKind::InvalidData, advice));
        }
        let (encoding, mark) = match (self, Encoding::for_bom(head)) {
            (Decoding::Raw, _) => (UTF_8, 0),
            (_, Some(marked)) => marked,
            (Decoding::Assume(encoding), None) => (encoding, 0),
            (Decoding::Detect, None) => (unmarked_utf16(head).unwrap_or(UTF_8), 0),
        };
        Ok(if encoding == UTF_8 { Form::Direct { mark } } else { Form::Encoded(encoding) })
    }
}

/// Whether `head` is too short to judge. A line of UTF-8 never is, so a pipe's is not held back.
pub fn is_undecided(head: &[u8]) -> bool {
    head.len() < 4 && head.last() != Some(&b'\n') && head.last() != Some(&0)
}

fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let sample = &head[..head.len().min(SAMPLE_BYTES)];
    memchr::memchr(0, sample)?;
    let little = ascii_in_utf16(sample, u16::from_le_bytes);
    let big = ascii_in_utf16(sample, u16::from_be_bytes);
    little.or(big).map(|_| if little >= big { UTF_16LE } else { UTF_16BE })
}

/// The number of ASCII characters in `sample`, if it reads as text in this byte order: it has no
/// control characters, and is mostly ASCII or else has UTF-16's newlines or spaces.
fn ascii_in_utf16(sample: &[u8], unit: fn([u8; 2]) -> u16) -> Option<usize> {
    let pairs = sample.as_chunks::<2>().0;
    let (mut ascii, mut newlines) = (0, 0);
    let mut characters = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).peekable();
    while let Some(decoded) = characters.next() {
        match decoded {
            Ok('\n') => newlines += 1,
            Ok('\t' | '\r' | '\x0C' | '\x1B' | ' '..='~') => ascii += 1,
            Ok(other) if !other.is_control() && other != '\u{FFFF}' => {}
            // The sample may end inside a surrogate pair.
            Err(_) if characters.peek().is_none() => {}
            _ => return None,
        }
    }
    ascii += newlines;
    let has_lines = newlines > 0 && 2 * newlines >= bytecount::count(sample, b'\n');
    let has_words = pairs.iter().filter(|&&pair| unit(pair) == 0x20).count() * 16 > pairs.len();
    let is_text = 2 * ascii > pairs.len() || (has_lines || has_words) && !reads_as_utf8(sample);
    (pairs.len() >= 3 && is_text).then_some(ascii)
}

/// Whether `sample` is UTF-8 text but for its NUL bytes, and for a character cut off at its end.
fn reads_as_utf8(sample: &[u8]) -> bool {
    str::from_utf8(sample).err().is_none_or(|error| error.error_len().is_none())
        && !sample.iter().any(|byte| matches!(byte, 1..=8 | 14..=26))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unmarked_utf16_is_recognised_in_any_script() {
        for text in ["one two\n", "привет\nмир\n", "привет, мир", "上海的天气很好\n", "a😀b\nc"]
        {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            assert_eq!(unmarked_utf16(&little), Some(UTF_16LE), "{text}");
            assert_eq!(unmarked_utf16(&big), Some(UTF_16BE), "{text}");
        }
    }

    #[test]
    fn other_files_with_nul_bytes_are_not_utf16() {
        let samples: [&[u8]; 5] =
            [b"a\0b\n", b"foo\0bar\n", b"needle\n\0rest", b"\x7FELF\x02\x01\x01\0\0\0", b"\0"];
        for sample in samples {
            assert_eq!(unmarked_utf16(sample), None, "{sample:?}");
        }
    }
}
