//! The stream of words in a SWP file.

use glam::Vec3;

use super::words::Choices;
use crate::formats::text::{FormatError, Result, number, quote};

pub(super) struct Tokens<'a> {
    /// What is left, last first, each with its line.
    rest: Vec<(&'a str, usize)>,
    /// The line of the last word taken.
    pub line: usize,
    pub warnings: Vec<FormatError>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut rest = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            let words = line.split('#').next().unwrap_or_default().split_whitespace();
            for word in words.flat_map(|word| word.split_inclusive(['[', ']'])) {
                let (head, bracket) = word.split_at(word.trim_end_matches(['[', ']']).len());
                rest.extend([head, bracket].into_iter().filter(|word| !word.is_empty()).map(|word| (word, number)));
            }
        }
        rest.reverse();
        Self { rest, line: 1, warnings: Vec::new() }
    }

    pub fn fault(&self, cause: impl ToString) -> FormatError {
        FormatError::new(self.line, cause)
    }

    /// The word that comes after `skipped` others.
    pub fn peek(&self, skipped: usize) -> Option<&'a str> {
        self.rest.iter().nth_back(skipped).map(|token| token.0)
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        let (word, line) =
            self.rest.pop().ok_or_else(|| self.fault(format!("the file ends where {what} should be")))?;
        self.line = line;
        Ok(word)
    }

    /// Takes the next word if it is this one.
    pub fn take(&mut self, wanted: &str) -> bool {
        self.peek(0).is_some_and(|word| word.eq_ignore_ascii_case(wanted)) && self.word(wanted).is_ok()
    }

    /// Takes the next word if it is an option, such as `+closed`, and gives it in lower case.
    pub fn option(&mut self) -> Option<String> {
        self.peek(0).filter(|word| word.starts_with('+'))?;
        Some(self.word("an option").ok()?.to_ascii_lowercase())
    }

    pub fn unexpected(&self, word: &str, what: &str) -> FormatError {
        self.fault(format!("found {} where {what} should be", quote(word)))
    }

    pub fn number(&mut self, what: &str) -> Result<f32> {
        number(self.word(what)?, self.line)
    }

    /// Reads degrees, and gives radians.
    pub fn angle(&mut self, what: &str) -> Result<f32> {
        let word = self.word(what)?;
        let rounded = number(word, self.line)?;
        Ok(word.parse().unwrap_or(f64::from(rounded)).to_radians() as f32)
    }

    pub fn count(&mut self, what: &str) -> Result<u32> {
        let word = self.word(what)?;
        let whole = word.parse::<f64>().ok().filter(|&value| f64::from(value as u32) == value);
        whole
            .map(|value| value as u32)
            .ok_or_else(|| self.unexpected(word, &format!("{what}, a whole number from 0 to {},", u32::MAX)))
    }

    pub fn choice<T: Copy>(&mut self, choices: Choices<T>) -> Result<T> {
        let what = format!("one of {}", choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", "));
        let word = self.word(&what)?;
        choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(word))
            .map(|choice| choice.1)
            .ok_or_else(|| self.unexpected(word, &what))
    }

    /// Reads `[`, then whatever `inside` does, then `]`.
    pub fn bracketed<T>(&mut self, what: &str, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let open = self.word(what)?;
        if open != "[" {
            return Err(self.unexpected(open, what));
        }
        let value = inside(self)?;
        if self.peek(0) == Some("[") {
            self.warnings.push(self.fault(format!("{what} lacks its `]`")));
            return Ok(value);
        }
        match self.word("a `]`")? {
            "]" => Ok(value),
            word => Err(self.unexpected(word, &format!("the `]` of {what}"))),
        }
    }

    /// Reads `size` numbers in brackets. The rest of the result is zero.
    pub fn vector<const N: usize>(&mut self, size: usize, what: &str) -> Result<[f32; N]> {
        self.bracketed(&format!("{what} ({size} numbers in brackets)"), |tokens| {
            let mut values = [0.0; N];
            for (found, value) in values.iter_mut().enumerate().take(size) {
                if matches!(tokens.peek(0), Some("[" | "]")) {
                    return Err(tokens.fault(format!("{what} has {found} numbers; it needs {size}")));
                }
                *value = tokens.number(what)?;
            }
            Ok(values)
        })
    }

    pub fn point(&mut self, size: usize, what: &str) -> Result<Vec3> {
        self.vector(size, what).map(Vec3::from_array)
    }

    /// Reads any number of items in one pair of brackets.
    pub fn list<T>(&mut self, what: &str, item: impl Fn(&mut Self, &str) -> Result<T>) -> Result<Vec<T>> {
        self.bracketed(&format!("a list of {what} in brackets"), |tokens| {
            std::iter::from_fn(|| (tokens.peek(0) != Some("]")).then(|| item(tokens, "a number or a `]`"))).collect()
        })
    }

    /// Reads a count and that many items. The count reserves no memory.
    pub fn counted<T>(&mut self, noun: &str, mut item: impl FnMut(&mut Self, &str) -> Result<T>) -> Result<Vec<T>> {
        let count = self.count(&format!("the number of {noun}s"))?;
        let mut items = Vec::new();
        for number in 1..=count {
            items.push(item(self, &format!("{noun} {number} of {count}"))?);
        }
        if self.take("[") {
            return Err(self.fault(format!("there are more {noun}s than the {count} that the statement counts")));
        }
        Ok(items)
    }
}
