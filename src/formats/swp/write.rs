//! Writes a file, in plain statements wherever they suffice.

use bevy::platform::collections::HashSet;

use super::{SwpFile, words::is_keyword, write_curve, write_surface};
use crate::{
    formats::text::as_word,
    geometry::{
        Limits,
        error::{GeometryError, Result},
    },
};

impl SwpFile {
    /// The file's text. Names that the format cannot hold, or that are taken, are changed as little as they must be.
    ///
    /// It fails if the text would not read back, as with a curve that does not build.
    pub fn write(&self) -> Result<String> {
        let mut used: Vec<_> = self.camera.iter().map(|camera| camera.curve).collect();
        for surface in &self.surfaces {
            used.extend(surface.shape.curves().into_iter().chain(&surface.holes));
        }
        if let Some(index) = used.iter().find(|&&index| index >= self.curves.len()) {
            return Err(GeometryError::range("the index of a curve", index, format!("below {}", self.curves.len())));
        }
        let mut names = Names::default();
        names.taken.extend(self.camera.iter().map(|_| "pos".to_owned()));
        let (mut text, mut curve_names) = (String::new(), Vec::new());
        for (index, item) in self.curves.iter().enumerate() {
            item.curve.build()?;
            let name = match &self.camera {
                Some(camera) if camera.curve == index => "pos".to_owned(),
                _ => names.claim(item.name.as_deref().or(used.contains(&index).then_some("curve"))),
            };
            text += &write_curve::statement(&name, &item.curve);
            curve_names.push(name);
        }
        for surface in &self.surfaces {
            text += &write_surface::statement(
                &names.claim(surface.name.as_deref()),
                surface,
                &curve_names,
                self.has_depth(&surface.shape),
            );
        }
        if let Some(camera) = &self.camera {
            text += &format!("orientation {} {}\n", names.claim(camera.name.as_deref()), camera.orientations.len());
            text.extend(camera.orientations.iter().map(|rotation| format!("  {}\n", bracketed(rotation.to_array()))));
        }
        match Self::read(text.as_bytes(), &Limits::default().with_max_bytes(u64::MAX)) {
            Ok(_) => Ok(text),
            Err(error) => Err(GeometryError::range(
                "the text",
                format!("unreadable ({error})"),
                "made of finite numbers and at least one curve",
            )),
        }
    }
}

#[derive(Default)]
struct Names {
    taken: HashSet<String>,
}

impl Names {
    fn claim(&mut self, wanted: Option<&str>) -> String {
        let Some(mut stem) = wanted.map(as_word).filter(|name| !name.is_empty()) else { return ".".into() };
        if stem == "." || stem.starts_with('+') || is_keyword(&stem) || stem.parse::<f64>().is_ok() {
            stem.insert(0, '_');
        }
        let mut candidates = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}_{number}")));
        candidates.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }
}

pub(super) fn bracketed(values: impl IntoIterator<Item: ToString>) -> String {
    format!("[{}]", values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" "))
}

/// The shortest number of degrees that reads back as these radians.
pub(super) fn degrees(radians: f32) -> f64 {
    let exact = f64::from(radians).to_degrees();
    let mut rounded = (0..12).map(|digits| (exact * 10_f64.powi(digits)).round() / 10_f64.powi(digits));
    rounded.find(|degrees| degrees.to_radians() as f32 == radians).unwrap_or(exact)
}
