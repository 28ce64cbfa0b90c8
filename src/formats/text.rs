//! What every reader shares: encodings, line ends, numbers and errors.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use thiserror::Error;

use crate::geometry::Limits;

/// A fault in a file, or a warning about one. It prints as `line: cause`, to follow the file's name and a colon.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{line}: {cause}")]
#[non_exhaustive]
pub struct FormatError {
    /// Counted from 1.
    pub line: usize,
    /// What is wrong, in words.
    pub cause: String,
}

impl FormatError {
    pub(crate) fn new(line: usize, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string() }
    }
}

pub(super) type Result<T> = std::result::Result<T, FormatError>;

/// The file's text, with `\n` for every line end.
pub(super) fn decode(bytes: &[u8], limits: &Limits) -> Result<String> {
    limits.allow_bytes(bytes.len() as u64).map_err(|error| FormatError::new(1, error))?;
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let (mut text, is_broken) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_broken && encoding == UTF_8 {
        text = WINDOWS_1252.decode_without_bom_handling(&bytes[mark..]).0;
    }
    // Files that were joined have marks inside them, and DOS ends a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "");
    let fault = |at: usize, cause| Err(FormatError::new(text[..at].matches('\n').count() + 1, cause));
    if let Some(at) = text.find('\0') {
        return fault(at, "this is binary data, not text");
    }
    match text.find('\u{fffd}').filter(|_| is_broken && encoding != UTF_8) {
        Some(at) => fault(at, "the UTF-16 text is broken or cut off"),
        None => Ok(text),
    }
}

/// A word from the file, fit to be shown in a message.
pub(super) fn quote(word: &str) -> String {
    let shown: String = word.chars().take(40).map(|c| if c.is_control() { '?' } else { c }).collect();
    format!("`{shown}{}`", if word.chars().count() > 40 { "…" } else { "" })
}

/// A number that is finite as an `f32`.
pub(super) fn number(word: &str, line: usize) -> Result<f32> {
    let cause = match word.parse::<f32>() {
        Ok(value) if value.is_finite() => return Ok(value),
        Ok(_) => "is not a finite number",
        Err(_) if word.contains(',') => "has a comma; write decimals with a point, and part numbers with spaces",
        Err(_) => "is not a number",
    };
    Err(FormatError::new(line, format!("{} {cause}", quote(word))))
}

/// A name as one word that no reader takes for anything else.
pub(super) fn as_word(name: &str) -> String {
    name.replace(|c: char| c.is_whitespace() || c.is_control() || "#[]\\".contains(c), "_")
}
