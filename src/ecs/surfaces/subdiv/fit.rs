//! Fits an entity's cage in the background.

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

use bevy::{
    math::Affine3A,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready, futures_lite::future::yield_now},
};

use super::{
    component::{CageSource, SubdivMesh},
    last_level::Input,
};
use crate::{
    ecs::base::{
        assets::Unavailable,
        disabling::unfiltered,
        fault::{Fault, clean_up, report},
        schedule::{LoftLimits, Step},
    },
    geometry::{
        Limits,
        error::GeometryError,
        fit::{Fit, FitReport, FitTarget, Fitted},
        parallel,
        subdiv::{Cage, Scheme, SubdivSettings},
    },
};

/// Fits its entity's [`SubdivMesh`] to a dense mesh, in the background.
///
/// Meanwhile the entity has a [`FitProgress`]. In the end it gets the new cage and [`CageFitted`], and loses this
/// component. Remove this component to cancel. An edit of it, of the cage or of its settings starts the fit again.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::*;
/// fn setup(mut commands: Commands, assets: Res<AssetServer>) {
///     commands
///         .spawn(FitCage::new(assets.load::<Cage>("scan.obj")).with_method(FitMethod::Decimate { faces: 1200 }))
///         .observe(|fitted: On<CageFitted>| println!("{}", fitted.report));
/// }
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// # app.add_systems(Startup, setup).update();
/// ```
#[derive(Clone, Component, Debug, PartialEq)]
#[require(Transform, Visibility, FitProgress)]
#[non_exhaustive]
pub struct FitCage {
    /// The dense mesh.
    pub target: CageSource,
    /// From the target's space to the entity's.
    pub placement: Affine3A,
    /// Where the cage comes from.
    pub method: FitMethod,
    /// As [`Fit::with_smoothing`].
    pub smoothing: f32,
}

/// Where the cage of a [`FitCage`] comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FitMethod {
    /// The entity's own, as in [`Fit::new`].
    #[default]
    MoveCage,
    /// The target, decimated as in [`Fit::with_faces`]. The entity's scheme becomes Loop.
    Decimate {
        /// The most triangles that the cage may have.
        faces: u32,
    },
    /// The target itself, as in [`Fit::through_vertices`].
    ThroughVertices,
}

/// How far its entity's [`FitCage`] has got.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_loft::*;
/// fn show_fits(fits: Query<(NameOrEntity, &FitProgress)>) {
///     for (name, progress) in &fits {
///         println!("{name}: {:.0}%", 100.0 * progress.share());
///     }
/// }
/// # let mut app = App::new();
/// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
/// # app.add_systems(Update, show_fits).update();
/// ```
#[derive(Component, Default)]
#[component(clone_behavior = Ignore)]
pub struct FitProgress {
    /// The bits of an `f32`.
    fraction: Arc<AtomicU32>,
    /// It is `None` until the fit has begun.
    began_with: Option<Surface>,
    task: Option<Task<Result<Outcome, GeometryError>>>,
}

/// What a fit reads of its entity's [`SubdivMesh`]. The level has no part in it.
#[derive(Default, PartialEq)]
struct Surface {
    cage: Option<CageSource>,
    settings: SubdivSettings,
}

struct Outcome {
    fitted: Fitted,
    target: Option<FitTarget>,
}

/// Triggered on an entity when its [`FitCage`] is done.
#[derive(Clone, Debug, EntityEvent)]
#[non_exhaustive]
pub struct CageFitted {
    /// The entity.
    pub entity: Entity,
    /// How near the fit came.
    pub report: FitReport,
    /// The indexed target, as for [`ColorFn::distance_to`](crate::ColorFn::distance_to). Passing through vertices has none.
    pub target: Option<FitTarget>,
    /// What the entity had before, as for undo.
    pub replaced: Option<SubdivMesh>,
}

impl FitCage {
    /// Moves the entity's own cage.
    pub fn new(target: impl Into<CageSource>) -> Self {
        Self {
            target: target.into(),
            placement: Affine3A::IDENTITY,
            method: FitMethod::MoveCage,
            smoothing: Fit::SMOOTHING,
        }
    }

    /// Sets [`Self::placement`].
    pub fn with_placement(self, placement: Affine3A) -> Self {
        Self { placement, ..self }
    }

    /// Sets [`Self::method`].
    pub fn with_method(self, method: FitMethod) -> Self {
        Self { method, ..self }
    }

    /// Sets [`Self::smoothing`].
    pub fn with_smoothing(self, smoothing: f32) -> Self {
        Self { smoothing, ..self }
    }

    /// What is left of the entity's settings with the new cage. Creases and holes name parts of the old one.
    fn settings(&self, own: &SubdivSettings) -> SubdivSettings {
        let scheme = match self.method {
            FitMethod::MoveCage => return own.clone(),
            FitMethod::Decimate { .. } if own.scheme != Scheme::LoopOriginal => Scheme::Loop,
            _ => own.scheme,
        };
        SubdivSettings { scheme, creases: Vec::new(), sharp_corners: Vec::new(), holes: Vec::new(), ..own.clone() }
    }
}

impl FitProgress {
    /// From 0 to 1.
    pub fn share(&self) -> f32 {
        f32::from_bits(self.fraction.load(Ordering::Relaxed))
    }
}

pub(super) fn plugin(app: &mut App) {
    let is_wanted = unfiltered(app, any_with_component::<FitCage>);
    let systems = (unfiltered(app, start), unfiltered(app, land)).chain().run_if(is_wanted);
    app.add_observer(clean_up::<FitCage, FitProgress>).add_systems(Step::Prepare, systems);
}

fn weld(input: Input) -> Result<Cage, GeometryError> {
    match input {
        Input::Cage(cage) => Ok(*cage),
        Input::Meshes(meshes, _) => Cage::from_meshes(&meshes),
    }
}

fn start(
    mut commands: Commands,
    fits: Query<(Entity, Ref<FitCage>, &FitProgress, Option<Ref<SubdivMesh>>)>,
    world: &World,
) {
    for (entity, order, progress, mesh) in &fits {
        let is_touched = order.is_changed() || mesh.as_ref().is_some_and(Ref::is_changed);
        if progress.began_with.is_some() && !is_touched {
            continue;
        }
        let surface = mesh.map_or_else(Surface::default, |mesh| Surface {
            cage: Some(mesh.cage.clone()),
            settings: mesh.settings.clone(),
        });
        if !order.is_changed() && progress.began_with.as_ref() == Some(&surface) {
            continue;
        }

        let job = Job::new(world, entity, &order, &surface);
        report::<FitCage>(&mut commands, entity, job.as_ref().err().and_then(Unavailable::fault));
        // The new progress drops the old task. Without a job it has not begun, and is tried again in the next frame.
        let mut progress = FitProgress::default();
        if let Ok(job) = job {
            let pool = AsyncComputeTaskPool::get_or_init(TaskPool::new);
            progress.began_with = Some(surface);
            progress.task = Some(pool.spawn(job.run(progress.fraction.clone())));
        }
        commands.entity(entity).try_insert(progress);
    }
}

/// All that a fit needs, copied out of the world.
struct Job {
    cage: Input,
    target: Input,
    placement: Affine3A,
    method: FitMethod,
    smoothing: f32,
    settings: SubdivSettings,
    limits: Limits,
}

impl Job {
    fn new(world: &World, entity: Entity, order: &FitCage, surface: &Surface) -> Result<Self, Unavailable> {
        let cage = match &surface.cage {
            _ if order.method != FitMethod::MoveCage => Input::Cage(default()),
            Some(cage) => cage.read(world)?,
            None => {
                return Err(Fault::BadEntity { entity, problem: "has no cage to move; give it a `SubdivMesh`" }.into());
            }
        };
        Ok(Self {
            cage,
            target: order.target.read(world)?,
            placement: order.placement,
            method: order.method,
            smoothing: order.smoothing,
            settings: order.settings(&surface.settings),
            limits: world.resource::<LoftLimits>().0,
        })
    }

    async fn run(self, fraction: Arc<AtomicU32>) -> Result<Outcome, GeometryError> {
        let mut dense = weld(self.target)?;
        dense.check()?;
        dense.transform(self.placement);
        let target = (self.method != FitMethod::ThroughVertices).then(|| FitTarget::new(&dense)).transpose()?;

        let fit = match (self.method, &target) {
            (FitMethod::Decimate { faces }, Some(target)) => Fit::with_faces(faces, target),
            (_, Some(target)) => Fit::new(&weld(self.cage)?, target),
            (_, None) => Fit::through_vertices(&dense),
        };
        let mut fit = fit.with_settings(self.settings).with_smoothing(self.smoothing).with_limits(self.limits);
        while parallel::alone(|| fit.step())? {
            fraction.store(fit.progress().to_bits(), Ordering::Relaxed);
            // Here it can be cancelled, and meshes get their turn on the pool.
            yield_now().await;
        }
        Ok(Outcome { fitted: fit.finish()?, target })
    }
}

fn land(mut commands: Commands, mut fits: Query<(Entity, &FitCage, &mut FitProgress, Option<&SubdivMesh>)>) {
    for (entity, order, mut progress, mesh) in &mut fits {
        let Some(outcome) = progress.task.as_mut().and_then(check_ready) else { continue };
        progress.task = None;
        match outcome {
            Err(error) => report::<FitCage>(&mut commands, entity, Some(error.into())),
            Ok(Outcome { fitted: Fitted { cage, report }, target }) => {
                let old = mesh.cloned().unwrap_or_else(|| SubdivMesh::default().with_level(2).on_limit());
                let new = SubdivMesh { cage: cage.into(), settings: order.settings(&old.settings), ..old };
                commands.entity(entity).try_insert(new).try_remove::<FitCage>();
                commands.trigger(CageFitted { entity, report, target, replaced: mesh.cloned() });
            }
        }
    }
}
