//! `.lsys` files: L-systems in the notation of *The Algorithmic Beauty of Plants*, or in blocks.

mod actions;
mod check;
mod cursor;
mod expression;
mod rules;
mod settings;

use std::{str::FromStr, sync::Arc};

use bevy::platform::collections::HashMap;

use self::cursor::Cursor;
use super::text::{FormatError, Result, decode};
use crate::geometry::{
    Limits,
    lsystem::{
        Grammar,
        grammar::{Material, Program, Symbol},
    },
};

/// The most text, in bytes. Each byte of a rule can take fifty in memory.
const MAX_BYTES: u64 = 1 << 20;

impl Grammar {
    /// Reads a `.lsys` file of up to 1 MiB.
    pub fn read(bytes: &[u8], limits: &Limits) -> Result<Self> {
        if bytes.len() as u64 > MAX_BYTES {
            return Err(FormatError::new(1, "an L-system may have 1 MiB of text at most"));
        }
        let (text, mut reader) = (decode(bytes, limits)?, Reader::default());
        reader.program.materials.push(Material::default());
        for (line, content) in (1..).zip(text.lines()) {
            let content = content.split('#').next().unwrap_or("").replace('→', "->").replace('−', "-");
            if !content.trim().is_empty() {
                reader.line(Cursor::new(&content, line))?;
            }
        }
        Ok(Self(Arc::new(Program { text, ..reader.finish()? })))
    }
}

impl FromStr for Grammar {
    type Err = FormatError;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text.as_bytes(), &Limits::default())
    }
}

/// What a line with no arrow and no colon belongs to.
#[derive(Default)]
enum Block {
    #[default]
    None,
    Rules {
        symbol: usize,
        /// The line that opened it, until it has a rule.
        unfilled: Option<usize>,
    },
    Actions {
        symbol: usize,
        parameters: Vec<String>,
    },
}

#[derive(Default)]
struct Reader {
    program: Program,
    ids: HashMap<char, usize>,
    constants: HashMap<String, f64>,
    block: Block,
    /// The line of each setting that has been given.
    given: HashMap<String, usize>,
    /// The line on which each symbol was given its actions.
    bound: HashMap<usize, usize>,
    /// The symbol and the line of the first block of rules.
    first_block: Option<(usize, usize)>,
}

impl Reader {
    fn line(&mut self, mut cursor: Cursor) -> Result<()> {
        if !cursor.rest().contains("->") && !cursor.rest().contains(':') {
            return match std::mem::take(&mut self.block) {
                Block::Rules { symbol, .. } => {
                    self.block = Block::Rules { symbol, unfilled: None };
                    self.block_rule(symbol, cursor)
                }
                Block::Actions { symbol, parameters } => {
                    let read = self.actions(symbol, &parameters, cursor);
                    self.block = Block::Actions { symbol, parameters };
                    read
                }
                Block::None => cursor.fault("expected a rule such as `A -> AB`, or a setting such as `angle: 25`"),
            };
        }
        self.close_block()?;
        if cursor.eat("->") {
            let symbol = self.symbol(cursor.symbol()?);
            cursor.finish("a block of rules is for one symbol, of one character")?;
            self.first_block.get_or_insert((symbol, cursor.line));
            self.block = Block::Rules { symbol, unfilled: Some(cursor.line) };
            Ok(())
        } else if cursor.eat(":") {
            self.open_actions(cursor)
        } else if cursor.rest().contains("->") {
            self.rule(cursor)
        } else {
            self.setting(cursor)
        }
    }

    fn close_block(&mut self) -> Result<()> {
        match std::mem::take(&mut self.block) {
            Block::Rules { unfilled: Some(line), .. } => Err(FormatError::new(line, "this block has no rules")),
            _ => Ok(()),
        }
    }

    fn symbol(&mut self, letter: char) -> usize {
        *self.ids.entry(letter).or_insert_with(|| {
            self.program.symbols.push(Symbol { letter, ..Symbol::default() });
            self.program.symbols.len() - 1
        })
    }
}
