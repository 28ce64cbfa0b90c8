//! The one way in which components become meshes, in four steps.
//!
//! | Step | Does |
//! |---|---|
//! | [`notice`] | turns changed components and changed sources into marks |
//! | [`schedule`] | takes marked entities from one queue, against the budget, and finds each a slot for its recipe |
//! | [`build`] | fills the slots: light ones side by side in the frame, heavy ones in the background |
//! | [`deliver`] | writes the assets. Then [`announce`] updates the entities, reports faults and tells observers |
//!
//! A [recipe](recipe::Recipe) is all that decides a mesh, as plain data. A [slot](slots::Slot) is one mesh asset, which
//! entities with equal recipes may share. [`stage`] draws where an entity can be in all this.
//!
//! An entity shows its mesh as a `Mesh3d`, unless it is [drawn in 2D](two_d).
//!
//! The steps run in two [passes](Pass) of each frame, because Bevy tells of edited assets only after the first.
//! To add a kind of mesh, implement [`MeshMaker`] and [`Builder`], and add [`plugin_for`] that component.

mod announce;
mod assign;
mod budget;
mod build;
mod clients;
mod deliver;
mod device;
mod maker;
mod notice;
mod queue;
mod recipe;
mod schedule;
mod slots;
mod stage;
mod state;
mod status;
mod two_d;
mod uncarved;

use bevy::{ecs::system::RunSystemOnce, prelude::*};

#[cfg(feature = "gpu")]
pub use self::device::GpuTessellation;
#[cfg(feature = "gpu")]
pub(super) use self::device::{Capacity, Deformed, Device};
pub(crate) use self::uncarved::Uncarved;
use self::{assign::Request, build::Build, deliver::Pass, state::Kind};
pub use self::{
    budget::FrameBudget,
    device::GpuFallback,
    status::{MeshReady, MeshStats, Rebuilding},
};
pub(super) use self::{
    budget::{Allowance, Cost},
    maker::{Builder, Built, Inputs, MeshMaker, Sharing},
    notice::AnyMesh,
    state::Pipeline,
    status::{Generated, MakerAdded, MayBe2d, shown_mesh},
    uncarved::{plain_mesh, uncarved_mesh},
};
use super::base::{
    assets,
    dependents::{Dependents, User, mark_changed},
    progress::count_added,
    schedule::{Layout, Step},
};

/// The systems that mark meshes, which run just before the first pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
struct Noticing;

pub(super) fn plugin(app: &mut App) {
    let noticing = notice::systems(app).in_set(Noticing);
    let early = (start_frame, early_pass.run_if(has_work)).chain().after(Noticing);
    app.init_resource::<Pipeline>()
        .init_resource::<device::Device>()
        .init_resource::<two_d::Materials2d>()
        .init_resource::<device::BufferLimits>()
        .register_type::<MeshStats>()
        .add_plugins(uncarved::plugin)
        .configure_sets(Step::Meshes, Noticing.after(Layout::Ground))
        .add_systems(Step::Meshes, (noticing, early))
        .add_systems(Step::MeshesFromAssets, late_pass.run_if(notice::has_marks));
    #[cfg(feature = "render")]
    app.add_systems(Step::Prepare, device::read_buffer_limits);
}

/// Makes a component give its entity a mesh. An entity with several such components shows the mesh of the one whose
/// plugin was added last.
pub(super) fn plugin_for<M: MeshMaker>(app: &mut App) {
    app.world_mut().resource_mut::<Pipeline>().kinds.push(Kind::of::<M>());
    let noticing = mark_changed::<M, M>(app).in_set(Noticing);
    app.add_systems(Step::Meshes, noticing)
        .add_observer(count_added::<M>)
        .add_observer(announce_maker::<M>)
        .add_observer(release::<M>);
}

fn announce_maker<M: MeshMaker>(added: On<Add, M>, mut commands: Commands) {
    commands.trigger(MakerAdded { entity: added.entity });
}

fn release<M: MeshMaker>(removed: On<Remove, M>, mut commands: Commands) {
    let user = User::new::<M>(removed.entity);
    commands.queue(move |world: &mut World| announce::release(world, user));
}

fn start_frame(mut pipeline: ResMut<Pipeline>) {
    pipeline.clock = default();
}

/// A pass has the world to itself, so it does not run in an idle frame.
fn has_work(pipeline: Res<Pipeline>, dependents: Res<Dependents>) -> bool {
    !pipeline.queue.is_empty() || pipeline.slots.has_jobs() || notice::has_marks(pipeline, dependents)
}

/// The lists that a pass fills and empties. They are kept, so that a steady frame allocates none.
#[derive(Default)]
struct Lists {
    marked: Vec<User>,
    batch: Vec<User>,
    requests: Vec<Request>,
    builds: Vec<Build>,
}

fn early_pass(world: &mut World, mut lists: Local<Lists>) {
    let landed = Pipeline::scope(world, deliver::land_jobs);
    announce::announce_all(world, landed);
    run_steps(world, &mut lists, Pass::Early);
}

fn late_pass(world: &mut World, mut lists: Local<Lists>) {
    // A mesh may be the source of another. The chain has an end, because no slot is rebuilt from itself.
    while run_steps(world, &mut lists, Pass::Late) {
        world.run_system_once(assets::notice_events::<Mesh>).expect("the plugin has added its resources");
    }
}

/// Works through the queue until it is empty or the budget is spent. Returns whether it took anything from the queue.
fn run_steps(world: &mut World, lists: &mut Lists, pass: Pass) -> bool {
    let Lists { marked, batch, requests, builds } = lists;
    let budget = *world.resource::<FrameBudget>();
    world.resource_mut::<Pipeline>().clock.resume(budget);
    Pipeline::scope(world, |pipeline, world| {
        notice::take_marks(pipeline, world, marked);
        schedule::enqueue(pipeline, world, marked, budget);
    });

    let mut has_worked = false;
    while world.resource::<Pipeline>().has_turn() {
        Pipeline::scope(world, |pipeline, world| {
            schedule::next_batch(pipeline, world, batch, requests);
            build::build_slots(pipeline, world, batch, budget, builds);
            deliver::store_builds(pipeline, world, batch, builds, pass);
        });
        announce::announce_all(world, batch.drain(..));
        has_worked = true;
    }

    let pipeline = world.resource::<Pipeline>();
    marked.retain(|&user| pipeline.is_queued(user));
    announce::announce_all(world, marked.drain(..));
    world.resource_mut::<Pipeline>().clock.pause();
    has_worked
}
