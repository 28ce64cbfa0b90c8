//! The systems that draw curves, control nets and meshes.

use bevy::{
    camera::primitives::MeshAabb,
    color::palettes::basic::{AQUA, BLUE, LIME, RED, WHITE, YELLOW},
    prelude::*,
};

use super::component::{LoftGizmoGroup, LoftGizmos};
use crate::{
    ecs::{
        base::schedule::LoftLimits,
        surfaces::{PatchSurface, Subdivisions},
    },
    geometry::{
        curve::{CurveKind, CurvePath, Frame, SplineCurve},
        mesh::bounds,
        patch::PatchSet,
        subdiv::Subdivision,
    },
};

/// About the most items in one drawing. More are thinned out or left out, to keep the frame rate.
const MAX_LINES: usize = 100_000;
const CAGE: Color = Color::srgb(1.0, 0.6, 0.1);
const WIRE: Color = Color::srgb(0.05, 0.05, 0.07);

/// Markers grow with this power of their shape's size, so that they suit a teacup and a race track alike.
const MARKER_GROWTH: f32 = 0.7;
/// The length of a frame's axis or of a normal, and the radius of a curve's point, in units of that grown size.
const AXIS_LENGTH: f32 = 0.08;
const POINT_RADIUS: f32 = 0.015;
/// The radius of a net's point, as a fraction of the net's size. A net has many.
const NET_POINT_RADIUS: f32 = 0.005;

type Pen<'w, 's> = Gizmos<'w, 's, LoftGizmoGroup>;

pub(super) fn curves(
    mut pen: Pen,
    curves: Query<(&LoftGizmos, &SplineCurve, Option<&CurvePath>, &GlobalTransform, &InheritedVisibility)>,
    limits: Res<LoftLimits>,
) {
    for (show, curve, path, place, _) in curves.iter().filter(|(.., visible)| visible.get()) {
        let diagonal = path.map(CurvePath::bounds).map_or(1.0, |bounds| (bounds.max - bounds.min).length());
        let size = show.scale * diagonal.powf(MARKER_GROWTH);
        if let Some(frames) = path.filter(|_| show.curve || show.frames).and_then(|path| path.samples(&limits).ok()) {
            if show.curve {
                pen.linestrip(frames.iter().map(|frame| *place * frame.position), WHITE);
            }
            if show.frames {
                draw_frames(&mut pen, &frames, place, size);
            }
        }
        if show.points && !curve.kind.is_primitive() {
            draw_control_points(&mut pen, curve, place, size);
        }
    }
}

fn draw_frames(pen: &mut Pen, frames: &[Frame], place: &GlobalTransform, size: f32) {
    for frame in frames.iter().step_by(1 + frames.len() / MAX_LINES) {
        for (axis, color) in [(frame.normal, RED), (frame.binormal, LIME), (frame.tangent, BLUE)] {
            pen.line(*place * frame.position, *place * (frame.position + axis * size * AXIS_LENGTH), color);
        }
    }
}

fn draw_control_points(pen: &mut Pen, curve: &SplineCurve, place: &GlobalTransform, size: f32) {
    let points = curve.positions().filter(|point| point.is_finite()).map(|point| *place * point);
    let radius = size * POINT_RADIUS * place.scale().abs().max_element();
    for point in points.clone() {
        pen.sphere(point, radius, YELLOW).resolution(8);
    }

    // Points that are off the curve need their polygon to make sense.
    let has_points_off_the_curve = matches!(
        curve.kind,
        CurveKind::Bezier { .. } | CurveKind::BSpline | CurveKind::ClampedBSpline { .. } | CurveKind::Nurbs { .. }
    );
    if has_points_off_the_curve {
        let closing_point = points.clone().next().filter(|_| curve.closed);
        pen.linestrip(points.chain(closing_point), YELLOW.with_alpha(0.35));
    }
}

pub(super) fn nets(
    mut pen: Pen,
    surfaces: Query<(&LoftGizmos, &PatchSurface, &GlobalTransform, &InheritedVisibility)>,
    sets: Res<Assets<PatchSet>>,
) {
    for (show, surface, place, visible) in &surfaces {
        let is_wanted = visible.get() && (show.cage || show.points);
        let Some(set) = surface.patches(&sets).filter(|_| is_wanted) else { continue };
        let handles: Vec<_> = set.handles().map(|handle| *place * handle).collect();
        let is_finite = handles.iter().all(|point| point.is_finite());
        let Some(bounds) = bounds(handles.iter().copied()).filter(|_| is_finite) else { continue };

        if show.cage {
            for [from, to] in set.lines().take(MAX_LINES) {
                pen.line(handles[from], handles[to], CAGE);
            }
        }
        if show.points {
            let radius = show.scale * NET_POINT_RADIUS * bounds.min.distance(bounds.max);
            // A cross is three lines.
            for &point in handles.iter().take(MAX_LINES / 3) {
                pen.cross(point, radius, YELLOW);
            }
        }
    }
}

pub(super) fn meshes(
    mut pen: Pen,
    entities: Query<(Entity, &LoftGizmos, &Mesh3d, &GlobalTransform, &InheritedVisibility)>,
    meshes: Res<Assets<Mesh>>,
    subdivisions: Subdivisions,
) {
    for (entity, show, mesh, place, _) in entities.iter().filter(|(.., visible)| visible.get()) {
        let mut line = |[from, to]: [Vec3; 2], color: Color| pen.line(*place * from, *place * to, color);
        // An adaptive mesh has only triangles, which are drawn as any mesh's are.
        let is_uniform = !subdivisions.is_adaptive(entity);
        let polygons = LoftGizmos { wireframe: show.wireframe && is_uniform, ..*show };
        let has_polygons =
            subdivisions.read(entity, |subdivision| draw_polygons(&mut line, subdivision, &polygons)).is_some()
                && is_uniform;

        let Some(mesh) = meshes.get(mesh).filter(|_| show.normals || show.wireframe) else { continue };
        let vectors = |attribute| mesh.try_attribute(attribute).ok().and_then(|values| values.as_float3());
        let Some(positions) = vectors(Mesh::ATTRIBUTE_POSITION) else { continue };
        let Some(normals) = vectors(Mesh::ATTRIBUTE_NORMAL) else { continue };
        if show.normals {
            let radius = mesh.compute_aabb().map_or(1.0, |bounds| bounds.half_extents.length());
            let length = show.scale * AXIS_LENGTH * radius.powf(MARKER_GROWTH);
            for (&position, &normal) in positions.iter().zip(normals).step_by(1 + positions.len() / MAX_LINES) {
                let position = Vec3::from(position);
                line([position, position + Vec3::from(normal) * length], AQUA.into());
            }
        }
        if show.wireframe && !has_polygons {
            for Triangle3d { vertices: [a, b, c] } in mesh.triangles().into_iter().flatten().take(MAX_LINES) {
                for edge in [[a, b], [b, c], [c, a]] {
                    line(edge, WIRE);
                }
            }
        }
    }
}

/// Draws a subdivision surface's cage, and its wireframe without the diagonals of its quads.
fn draw_polygons(line: &mut impl FnMut([Vec3; 2], Color), subdivision: &Subdivision, show: &LoftGizmos) {
    if show.cage {
        // Of two lines in one place, the first is seen.
        for crease in subdivision.creases() {
            line(crease, RED.into());
        }
        let cage = subdivision.cage();
        for face in cage.faces.iter().take(MAX_LINES / 4) {
            for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
                line([from, to].map(|vertex| cage.positions[vertex as usize]), CAGE);
            }
        }
    }
    if show.wireframe {
        for edge in subdivision.edges().take(4 * MAX_LINES) {
            line(edge, WIRE);
        }
    }
}
