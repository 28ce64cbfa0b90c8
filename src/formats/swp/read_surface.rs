//! Reads a surface's statement, after its name.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::{
    SwpSurface,
    read::{Reader, rotation},
    tokens::Tokens,
    words::{BLENDS, CAPS, SPANS, is_keyword},
};
use crate::{
    formats::text::{FormatError, Result, quote},
    geometry::{
        ramp::Blend,
        sweep::{Placement, ScaleKey, Section, SweepOptions, SweepShape, Tiling, TwistKey},
    },
};

impl Reader<'_> {
    pub fn surface(&mut self, keyword: &str, name: Option<String>, line: usize) -> Result<()> {
        let shape = self.shape(keyword)?;
        let mut surface = SwpSurface { name, line, shape, holes: Vec::new(), options: SweepOptions::default() };
        let mut allows_depth = false;
        while let Some(option) = self.tokens.option() {
            match option.as_str() {
                "+depth" => allows_depth = true,
                "+hole" => surface.holes.push(self.reference("the hole")?),
                option => apply(&mut self.tokens, option, &mut surface)?,
            }
        }
        if self.file.has_depth(&surface.shape) && !allows_depth {
            return Err(FormatError::new(
                line,
                "the profile is not a 2D curve; draw it in XY, or add `+depth` if that is meant",
            ));
        }
        self.file.surfaces.push(surface);
        Ok(())
    }

    fn shape(&mut self, keyword: &str) -> Result<SweepShape<usize>> {
        let steps = if matches!(keyword, "gcyl" | "cone") { 0 } else { self.tokens.count("the number of steps")? };
        Ok(match keyword {
            "srev" => SweepShape::Revolve {
                profile: self.reference("the profile")?,
                axis: Vec3::Y,
                origin: Vec3::ZERO,
                angle: TAU,
                steps,
            },
            "gcyl" => SweepShape::Along {
                profile: self.reference("the profile")?,
                path: self.reference("the sweep curve")?,
                scale_curve: self.scale_follows().then(|| self.reference("the scale curve")).transpose()?,
            },
            "cone" => SweepShape::Cone { base: self.reference("the base")?, apex: self.tokens.point(3, "the apex")? },
            "ruled" => SweepShape::Ruled {
                from: self.reference("the first curve")?,
                to: self.reference("the second curve")?,
                steps,
            },
            "extrude" => SweepShape::Extrude {
                profile: self.reference("the profile")?,
                stages: self.tokens.counted("stage", placement)?,
                blend: Blend::Linear,
                steps,
            },
            _ => {
                let count = self.tokens.count("the number of sections")?;
                let section = |number| {
                    let what = format!("section {number} of {count}");
                    Ok(Section { curve: self.reference(&what)?, placement: placement(&mut self.tokens, &what)? })
                };
                SweepShape::Loft {
                    sections: (1..=count).map(section).collect::<Result<_>>()?,
                    blend: Blend::Smooth,
                    steps,
                }
            }
        })
    }

    /// Whether the next word is a `gcyl`'s scale curve. A curve may be named as a keyword is, such as `helix`.
    fn scale_follows(&self) -> bool {
        let Some(word) = self.tokens.peek(0).filter(|word| self.curve_named(word).is_some()) else { return false };
        // A statement's third word is a number or a curve; after a scale curve it is a new name.
        let is_argument = |word: &str| word.parse::<f64>().is_ok() || self.curve_named(word).is_some();
        let starts_statement = self.tokens.peek(1).is_some_and(|next| !next.starts_with('+'))
            && self.tokens.peek(2).is_some_and(is_argument);
        !(is_keyword(word) && starts_statement)
    }
}

fn placement(tokens: &mut Tokens, what: &str) -> Result<Placement> {
    let mut placement = Placement::at(tokens.point(3, what)?);
    loop {
        if tokens.take("+turn") {
            placement.rotation = rotation(tokens, &format!("the turn of {what}"))?;
        } else if tokens.take("+size") {
            placement.scale = tokens.point(3, &format!("the size of {what}"))?;
        } else {
            return Ok(placement);
        }
    }
}

fn apply(tokens: &mut Tokens, option: &str, surface: &mut SwpSurface) -> Result<()> {
    let options = &mut surface.options;
    match (option, &mut surface.shape) {
        ("+caps", _) => options.caps = tokens.choice(CAPS)?,
        ("+flip", _) => options.flip = true,
        ("+tileu", _) => options.tiling_along = Tiling::Tile(tokens.number("the tile length")?),
        ("+tilev", _) => options.tiling_across = Tiling::Tile(tokens.number("the tile length")?),
        ("+scale", SweepShape::Along { .. }) => {
            let key = |tokens: &mut Tokens, what: &str| {
                tokens.vector(3, what).map(|[at, x, y]| ScaleKey::new(at, Vec2::new(x, y)))
            };
            options.scale = tokens.counted("scale key", key)?;
        }
        ("+twist", SweepShape::Along { .. }) => {
            let key = |tokens: &mut Tokens, what: &str| {
                tokens.bracketed(what, |tokens| Ok(TwistKey::new(tokens.number(what)?, tokens.angle(what)?)))
            };
            options.twist = tokens.counted("twist key", key)?;
        }
        ("+part", SweepShape::Along { .. }) => {
            (options.from, options.to) = (tokens.number("the start")?, tokens.number("the end")?)
        }
        ("+keys", SweepShape::Along { .. }) => options.key_span = tokens.choice(SPANS)?,
        ("+mitre", SweepShape::Along { .. }) => options.mitre_limit = tokens.number("the mitre limit")?,
        ("+blend", SweepShape::Along { .. }) => options.blend = tokens.choice(BLENDS)?,
        ("+blend", SweepShape::Extrude { blend, .. } | SweepShape::Loft { blend, .. }) => {
            *blend = tokens.choice(BLENDS)?
        }
        ("+axis", SweepShape::Revolve { axis, .. }) => *axis = tokens.point(3, "the axis")?,
        ("+origin", SweepShape::Revolve { origin, .. }) => *origin = tokens.point(3, "the origin")?,
        ("+angle", SweepShape::Revolve { angle, .. }) => *angle = tokens.angle("the angle")?,
        (_, shape) => {
            let own = match shape {
                SweepShape::Along { .. } => ", +scale, +twist, +blend, +part, +keys, +mitre, +depth",
                SweepShape::Revolve { .. } => ", +axis, +origin, +angle, +depth",
                SweepShape::Extrude { .. } | SweepShape::Loft { .. } => ", +blend",
                _ => "",
            };
            return Err(tokens.fault(format!(
                "this surface has no option {}; it has +caps, +flip, +tileu, +tilev, +hole{own}",
                quote(option)
            )));
        }
    }
    Ok(())
}
