//! Reads one line, piece by piece. Spaces between pieces mean nothing.

use crate::formats::text::{FormatError, Result, quote};

/// Characters that the notation keeps for itself.
const RESERVED: &str = "(),:<>";

pub(super) struct Cursor<'a> {
    rest: &'a str,
    pub line: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, line: usize) -> Self {
        Self { rest: text.trim(), line }
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    pub fn fault<T>(&self, cause: impl ToString) -> Result<T> {
        Err(FormatError::new(self.line, cause))
    }

    pub fn unexpected<T>(&self, expected: &str) -> Result<T> {
        let found = if self.rest.is_empty() { "the end".into() } else { quote(self.rest) };
        self.fault(format!("expected {expected}, but found {found}"))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn take_while(&mut self, mut goes_on: impl FnMut(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !goes_on(c)).unwrap_or(self.rest.len()))
    }

    /// Takes the text before the first `mark`, and the mark itself.
    pub fn until(&mut self, mark: &str) -> Option<Self> {
        let head = Self::new(self.take(self.rest.find(mark)?), self.line);
        self.eat(mark).then_some(head)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.starts_with(text) && !self.take(text.len()).is_empty()
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { self.unexpected(&quote(text)) }
    }

    pub fn finish(&self, advice: &str) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { self.fault(format!("{} is left over; {advice}", quote(self.rest))) }
    }

    /// All up to the next space.
    pub fn word(&mut self) -> &'a str {
        self.take_while(|c| !c.is_whitespace())
    }

    pub fn name(&mut self) -> Option<&'a str> {
        let starts = self.rest.starts_with(|c: char| c.is_alphabetic() || c == '_');
        starts.then(|| self.take_while(|c| c.is_alphanumeric() || c == '_'))
    }

    /// The text of a number with no sign, if one starts here.
    pub fn digits(&mut self) -> Option<&'a str> {
        let mut last = ' ';
        let goes_on = |c: char| {
            let before = std::mem::replace(&mut last, c);
            c.is_ascii_alphanumeric() || c == '.' || ("+-".contains(c) && "eE".contains(before))
        };
        self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.').then(|| self.take_while(goes_on))
    }

    pub fn symbol(&mut self) -> Result<char> {
        match self.rest.chars().next().filter(|&c| !RESERVED.contains(c) && !c.is_control()) {
            Some(letter) => {
                self.take(letter.len_utf8());
                Ok(letter)
            }
            None => self.unexpected("a symbol"),
        }
    }

    /// Reads `(a, b)` if it is there.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        if self.eat("(") {
            items.push(item(self)?);
            while self.eat(",") {
                items.push(item(self)?);
            }
            self.expect(")")?;
        }
        Ok(items)
    }

    /// The names in `(a, b)`, which are added to those that there are. Gives how many there were.
    pub fn parameters(&mut self, names: &mut Vec<String>) -> Result<usize> {
        let add = |cursor: &mut Self| match cursor.name() {
            Some(name) if names.iter().any(|other| other == name) => {
                cursor.fault(format!("two parameters are called {}", quote(name)))
            }
            Some(_) if names.len() >= 64 => cursor.fault("there are more than 64 parameters"),
            Some(name) => {
                names.push(name.into());
                Ok(())
            }
            None => cursor.unexpected("the name of a parameter"),
        };
        Ok(self.list(add)?.len())
    }
}
