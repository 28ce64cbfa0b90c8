//! The component that asks for a subdivision surface.

use bevy::prelude::*;

use crate::{
    ecs::finish::SurfaceFinish,
    geometry::subdiv::{
        BoundaryMode, Cage, Crease, CreaseMethod, Detail, Scheme, SharpCorner, SubdivSettings, TriangleRule,
        UvSmoothing,
    },
};

/// Gives its entity the subdivision surface of a cage, and rebuilds it when the cage or a setting changes.
///
/// Entities with equal cages and settings share one mesh. Editing an entity gives it a mesh of its own, and leaves the
/// others unchanged. [`SubdivLod`](crate::SubdivLod) sets the level by distance, and [`SubdivScene`](crate::SubdivScene)
/// smooths a whole model.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::prelude::*;
/// fn setup(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn(SubdivMesh::from_file(assets.load("cages/rock.obj")).with_level(3).on_limit());
/// }
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// # app.add_systems(Startup, setup).update();
/// ```
#[derive(Clone, Component, Debug, Default, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serialize", serde(default, deny_unknown_fields))]
#[reflect(Component, Default, Clone)]
#[type_path = "bevy_loft"]
#[require(Transform, Visibility, SurfaceFinish)]
#[non_exhaustive]
pub struct SubdivMesh {
    /// The control mesh, which is left as it is.
    pub cage: CageSource,
    /// How often it is subdivided. Each level has four times the faces of the last.
    pub level: u32,
    /// The scheme and its rules, the creases, the holes and the limit.
    pub settings: SubdivSettings,
    /// What a [`Sculptor`](crate::Sculptor) has added to its levels.
    #[reflect(default)]
    pub detail: Detail,
    /// Shows only the parts that have this one of the cage's [materials](Cage::part_materials). An entity for each
    /// material makes one surface with no crack.
    #[reflect(default)]
    pub only_material: Option<String>,
    /// Refines each face only until it is this near to the surface at [`Self::level`], which is then the most that any
    /// face gets. It is in the cage's units, as for [`Subdivision::mesh_within`](crate::Subdivision::mesh_within).
    /// A [`ViewDetail`](crate::ViewDetail) on the entity takes its place once there is a camera.
    #[reflect(default)]
    pub tolerance: Option<f32>,
}

/// Where a cage comes from. A `Handle<Mesh>`, a `Handle<Cage>` or a [`Cage`] converts into one.
#[derive(Clone, Debug, PartialEq, Reflect)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[reflect(Default, Clone)]
#[type_path = "bevy_loft"]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "a box would hide the cage from reflection")]
pub enum CageSource {
    /// Any triangle mesh. It is welded and its quads are recovered, as by [`Cage::from_meshes`].
    Mesh(#[cfg_attr(feature = "serialize", serde(with = "crate::ecs::base::unsaved::handle"))] Handle<Mesh>),
    /// A cage asset, such as an OBJ file.
    Asset(#[cfg_attr(feature = "serialize", serde(with = "crate::ecs::base::unsaved::handle"))] Handle<Cage>),
    /// A cage of its own.
    Value(Cage),
    /// One of several meshes that are subdivided as a whole, such as the materials of one model.
    Part {
        /// All of them.
        #[cfg_attr(feature = "serialize", serde(with = "crate::ecs::base::unsaved::handle"))]
        meshes: Vec<Handle<Mesh>>,
        /// The one that this entity shows.
        index: u32,
    },
}

impl Default for CageSource {
    fn default() -> Self {
        Self::Mesh(Handle::default())
    }
}

impl From<Handle<Mesh>> for CageSource {
    fn from(mesh: Handle<Mesh>) -> Self {
        Self::Mesh(mesh)
    }
}

impl From<Handle<Cage>> for CageSource {
    fn from(cage: Handle<Cage>) -> Self {
        Self::Asset(cage)
    }
}

impl From<Cage> for CageSource {
    fn from(cage: Cage) -> Self {
        Self::Value(cage)
    }
}

impl CageSource {
    pub(super) fn meshes(&self) -> &[Handle<Mesh>] {
        match self {
            Self::Mesh(mesh) => std::slice::from_ref(mesh),
            Self::Part { meshes, .. } => meshes,
            Self::Asset(_) | Self::Value(_) => &[],
        }
    }
}

impl SubdivMesh {
    /// Subdivides a cage once, by the scheme that suits it.
    pub fn new(cage: impl Into<CageSource>) -> Self {
        Self { cage: cage.into(), level: 1, ..default() }
    }

    /// As [`Self::new`], with the type that tells `AssetServer::load` to read an OBJ file as a cage.
    pub fn from_file(cage: Handle<Cage>) -> Self {
        Self::new(cage)
    }

    /// Sets [`Self::level`].
    pub fn with_level(self, level: u32) -> Self {
        Self { level, ..self }
    }

    /// Sets [`Self::tolerance`].
    pub fn with_tolerance(self, tolerance: f32) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Sets [`Self::detail`].
    pub fn with_detail(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }

    /// Sets [`Self::only_material`].
    pub fn with_only_material(self, material: impl Into<String>) -> Self {
        Self { only_material: Some(material.into()), ..self }
    }

    /// Whether it shows less than its whole cage.
    pub(in crate::ecs) fn is_part(&self) -> bool {
        self.only_material.is_some() || matches!(self.cage, CageSource::Part { .. })
    }

    /// Sets [`SubdivSettings::scheme`].
    pub fn with_scheme(mut self, scheme: Scheme) -> Self {
        self.settings.scheme = scheme;
        self
    }

    /// Turns on [`SubdivSettings::limit`].
    pub fn on_limit(mut self) -> Self {
        self.settings.limit = true;
        self
    }

    /// Turns on [`SubdivSettings::pin_corners`].
    pub fn with_pinned_corners(mut self) -> Self {
        self.settings.pin_corners = true;
        self
    }

    /// Turns on [`SubdivSettings::keep_hard_edges`].
    pub fn with_hard_edges(mut self) -> Self {
        self.settings.keep_hard_edges = true;
        self
    }

    /// Sets [`SubdivSettings::crease_angle`].
    pub fn with_crease_angle(mut self, radians: f32) -> Self {
        self.settings.crease_angle = Some(radians);
        self
    }

    /// Makes the edge between two of the cage's vertices sharp.
    pub fn with_crease(mut self, from: u32, to: u32, sharpness: f32) -> Self {
        self.settings.creases.push(Crease { vertices: [from, to], sharpness });
        self
    }

    /// Makes one of the cage's vertices sharp.
    pub fn with_sharp_corner(mut self, vertex: u32, sharpness: f32) -> Self {
        self.settings.sharp_corners.push(SharpCorner { vertex, sharpness });
        self
    }

    /// Sets [`SubdivRules::boundary`](crate::SubdivRules::boundary), whatever the cage's own rules say.
    pub fn with_boundary(mut self, boundary: BoundaryMode) -> Self {
        self.settings.rules.boundary = Some(boundary);
        self
    }

    /// Sets [`SubdivRules::crease_method`](crate::SubdivRules::crease_method), whatever the cage's own rules say.
    pub fn with_crease_method(mut self, crease_method: CreaseMethod) -> Self {
        self.settings.rules.crease_method = Some(crease_method);
        self
    }

    /// Sets [`SubdivRules::triangle_rule`](crate::SubdivRules::triangle_rule), whatever the cage's own rules say.
    pub fn with_triangle_rule(mut self, triangle_rule: TriangleRule) -> Self {
        self.settings.rules.triangle_rule = Some(triangle_rule);
        self
    }

    /// Sets [`SubdivRules::uv_smoothing`](crate::SubdivRules::uv_smoothing), whatever the cage's own rules say.
    pub fn with_uv_smoothing(mut self, uv_smoothing: UvSmoothing) -> Self {
        self.settings.rules.uv_smoothing = Some(uv_smoothing);
        self
    }

    /// Makes one of the cage's faces a hole, which shapes its neighbours but is not shown.
    pub fn with_hole(mut self, face: u32) -> Self {
        self.settings.holes.push(face);
        self
    }
}
