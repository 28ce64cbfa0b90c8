//! Reads the statements of a file.

use bevy::platform::collections::HashMap;
use glam::Quat;

use super::{
    SwpCamera, SwpCurve, SwpFile, read_curve,
    tokens::Tokens,
    words::{self, SURFACES},
};
use crate::{
    formats::text::{FormatError, Result, decode, quote},
    geometry::Limits,
};

pub(super) struct Reader<'a> {
    pub tokens: Tokens<'a>,
    pub file: SwpFile,
    /// The line that gave each name, and its index if it is a curve's.
    names: HashMap<&'a str, (usize, Option<usize>)>,
}

impl SwpFile {
    /// Reads a file's bytes, in any common encoding, and checks every curve in it.
    pub fn read(bytes: &[u8], limits: &Limits) -> Result<Self> {
        let text = decode(bytes, limits)?;
        let mut reader = Reader { tokens: Tokens::new(&text), file: Self::default(), names: HashMap::new() };
        while reader.tokens.peek(0).is_some() {
            reader.statement()?;
        }
        if reader.file.curves.is_empty() {
            return Err(reader.tokens.fault("the file has no curves"));
        }
        Ok(Self { warnings: reader.tokens.warnings, ..reader.file })
    }
}

impl Reader<'_> {
    fn statement(&mut self) -> Result<()> {
        let word = self.tokens.word("a keyword")?;
        let (keyword, line) = (word.to_ascii_lowercase(), self.tokens.line);
        if !words::is_keyword(&keyword) {
            let known = words::keywords().collect::<Vec<_>>().join(", ");
            return Err(self.tokens.fault(format!("unknown keyword {}; the known ones are {known}", quote(word))));
        }
        let word = match self.tokens.word("a name")? {
            bracket @ ("[" | "]") => return Err(self.tokens.unexpected(bracket, "a name")),
            word => word,
        };
        if let Some((first, _)) = self.names.get(word) {
            return Err(self.tokens.fault(format!("the name {} is already taken, on line {first}", quote(word))));
        }
        let name = (word != ".").then(|| word.to_owned());
        let mut index = None;
        match keyword.as_str() {
            "orientation" => self.orientation(name)?,
            "campath" => drop(self.tokens.word("the name of a scene file")?),
            keyword if SURFACES.contains(&keyword) => self.surface(keyword, name, line)?,
            keyword => {
                let curve = read_curve::curve(&mut self.tokens, keyword)?;
                curve.build().map_err(|error| FormatError::new(line, error))?;
                index = Some(self.file.curves.len());
                self.file.curves.push(SwpCurve { name, line, curve });
            }
        }
        self.names.extend((word != ".").then_some((word, (line, index))));
        Ok(())
    }

    pub fn curve_named(&self, name: &str) -> Option<usize> {
        self.names.get(name)?.1
    }

    /// Reads the name of an earlier curve.
    pub fn reference(&mut self, what: &str) -> Result<usize> {
        let name = self.tokens.word(what)?;
        let fault =
            || self.tokens.fault(format!("{what} is {}, but no curve before this line has that name", quote(name)));
        self.curve_named(name).ok_or_else(fault)
    }

    fn orientation(&mut self, name: Option<String>) -> Result<()> {
        let curve = self
            .curve_named("pos")
            .ok_or_else(|| self.tokens.fault("`orientation` needs a curve named `pos` before it"))?;
        if self.file.camera.is_some() {
            return Err(self.tokens.fault("the curve `pos` already has an `orientation`"));
        }
        let orientations = self.tokens.counted("orientation", rotation)?;
        self.file.camera = Some(SwpCamera { name, curve, orientations });
        Ok(())
    }
}

pub(super) fn rotation(tokens: &mut Tokens, what: &str) -> Result<Quat> {
    let rotation = Quat::from_array(tokens.vector(4, what)?);
    if !rotation.length_squared().is_normal() {
        return Err(tokens.fault(format!("{what} is not a rotation: its length must be about 1")));
    }
    Ok(rotation)
}
