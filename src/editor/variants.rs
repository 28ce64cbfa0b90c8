//! Switches a reflected enum from one variant to another.

use std::any::TypeId;

use bevy::{
    prelude::*,
    reflect::{
        ReflectRef, TypeInfo, TypeRegistry,
        enums::{DynamicEnum, DynamicVariant, VariantInfo},
        structs::DynamicStruct,
        tuple::DynamicTuple,
    },
};
use bevy_egui::egui;

use super::{fields::in_words, presets};

/// A drop-down list of the variants. Those that cannot be made here, such as one that holds an asset, are disabled.
pub(super) fn chooser(ui: &mut egui::Ui, value: &mut dyn PartialReflect, registry: &TypeRegistry) -> bool {
    let (Some(TypeInfo::Enum(info)), ReflectRef::Enum(current)) =
        (value.get_represented_type_info(), value.reflect_ref())
    else {
        return false;
    };
    let (current, mut chosen) = (current.variant_name(), None);
    egui::ComboBox::from_id_salt("variant").selected_text(in_words(current)).height(420.0).show_ui(ui, |ui| {
        for variant in info.iter() {
            let made = make(value, variant, registry);
            let button = egui::Button::selectable(variant.name() == current, in_words(variant.name()));
            if ui.add_enabled(made.is_some(), button).clicked() && variant.name() != current {
                chosen = made;
            }
        }
    });
    chosen.is_some_and(|chosen| value.try_apply(&*chosen).is_ok())
}

fn make(
    current: &dyn PartialReflect,
    variant: &VariantInfo,
    registry: &TypeRegistry,
) -> Option<Box<dyn PartialReflect>> {
    presets::variant(current, variant.name()).or_else(|| blank(variant, registry))
}

/// A value to start from. Numbers start at 1, which more settings allow than 0.
pub(super) fn first_value(id: TypeId, registry: &TypeRegistry) -> Option<Box<dyn Reflect>> {
    let registration = registry.get(id)?;
    match registration.type_info().type_path_table().ident() {
        Some("f32") => Some(Box::new(1.0_f32)),
        Some("u32") => Some(Box::new(1_u32)),
        Some("Handle" | "Cage") => None,
        _ => registration.data::<ReflectDefault>().map(ReflectDefault::default),
    }
}

fn blank(variant: &VariantInfo, registry: &TypeRegistry) -> Option<Box<dyn PartialReflect>> {
    let first = |id| first_value(id, registry).map(|value| value.into_partial_reflect());
    let fields = match variant {
        VariantInfo::Unit(_) => DynamicVariant::Unit,
        VariantInfo::Tuple(info) => {
            info.iter().map(|field| first(field.type_id())).collect::<Option<DynamicTuple>>()?.into()
        }
        VariantInfo::Struct(info) => info
            .iter()
            .map(|field| Some((field.name(), first(field.type_id())?)))
            .collect::<Option<DynamicStruct>>()?
            .into(),
    };
    Some(Box::new(DynamicEnum::new(variant.name(), fields)))
}

#[cfg(test)]
mod tests {
    use bevy::reflect::{Typed, enums::Enum};

    use super::*;
    use crate::{CurveSource, Limits, SplineCurve, SweepSurface};

    /// The value as it is after each of its variants is chosen.
    fn choices<T: Enum + Typed + Clone>(start: &T) -> Vec<T> {
        let choose = |variant: &VariantInfo| {
            let mut value = start.clone();
            value.try_apply(&*make(start, variant, &TypeRegistry::new()).unwrap()).unwrap();
            assert_eq!(value.variant_name(), variant.name());
            value
        };
        T::type_info().as_enum().unwrap().iter().map(choose).collect()
    }

    #[test]
    fn any_curve_can_be_switched_to_any_kind() {
        let points = [Vec3::ZERO, Vec3::X, Vec3::ONE, Vec3::Y, Vec3::Z];
        for old in [
            SplineCurve::circle(1.0),
            SplineCurve::default(),
            SplineCurve::b_spline(points),
            SplineCurve::polyline(points).closed(),
        ] {
            for kind in choices(&old.kind) {
                let mut new = SplineCurve { kind, ..old.clone() };
                presets::suit_to_kind(&mut new, &old);
                assert_eq!(new.build().map(drop), Ok(()), "{old:?}");
            }
        }
    }

    #[test]
    fn a_sweep_can_be_switched_to_any_kind() {
        for shape in choices(&SweepSurface::default().shape) {
            let shape = shape.map(|source| {
                if let CurveSource::Value(curve) = source { curve.build().unwrap() } else { panic!("an entity") }
            });
            assert!(!shape.build(&[], &default(), &Limits::default()).unwrap().triangles.is_empty());
        }
    }
}
