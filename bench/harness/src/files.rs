//! Reading and writing files, with errors that name them.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};

/// Reads a haystack. It is searched as it is stored.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Reads UTF-8, or UTF-16 with a byte-order mark.
pub fn read_text(path: &Path) -> Result<String> {
    decode(&read_bytes(path)?).with_context(|| format!("cannot read {}", path.display()))
}

fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => match str::from_utf8(rest) {
            Ok(text) => text.to_owned(),
            Err(error) => {
                let line = rest[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
                bail!("line {line} is not UTF-8; save the file as UTF-8")
            }
        },
    };
    if text.contains('\0') {
        bail!("it holds NUL bytes; if it is text, save it as UTF-8");
    }
    Ok(text)
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    match String::from_utf16(&units) {
        Ok(text) if rest.is_empty() => Ok(text),
        _ => bail!("it starts as UTF-16, but is not valid UTF-16"),
    }
}

/// Writes a file, making its folder if need be.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(path, contents))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Fails now if `path` could not be written after a long run. What it holds stays.
pub fn check_writable(path: &Path) -> Result<()> {
    if path.exists() {
        let opened = fs::OpenOptions::new().append(true).open(path);
        return opened.map(drop).with_context(|| format!("cannot write {}", path.display()));
    }
    write(path, "")?;
    Ok(fs::remove_file(path)?)
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn byte_order_marks_choose_the_encoding() {
        for bytes in [&b"\xEF\xBB\xBFa\xC3\xA9"[..], b"\xFF\xFEa\0\xE9\0", b"\xFE\xFF\0a\0\xE9"] {
            assert_eq!(decode(bytes).unwrap(), "aé");
        }
    }

    #[test]
    fn other_encodings_are_refused() {
        assert!(decode(b"a\ncaf\xE9").unwrap_err().to_string().contains("line 2"));
        assert!(decode(b"a\0b\0").unwrap_err().to_string().contains("NUL"));
    }
}
