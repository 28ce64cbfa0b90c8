//! Spawns, moves and despawns copies until they are where their [`CopiesAlong`] says.
//!
//! The whole row is laid out first, so a fault leaves every copy as it was. Only the copies whose places differ are then
//! written to, so Bevy and the game see no change in those that an edit does not reach.

use bevy::{ecs::system::BoxedSystem, prelude::*};

use super::{
    cloning::spawn_copy,
    component::{CopiesAlong, CopyColor, CopyOf, Scattered},
    layout::Layout,
    templates::{self, NoticingTemplates, notice_nesting},
};
use crate::ecs::{
    base::{
        dependents::{Dependents, Source, User, mark_changed, update_marked},
        disabling::unfiltered,
        fault::{Fault, set_fault},
        hierarchy::{children_with, if_alive},
        schedule::{LoftLimits, Step, notice_limits},
    },
    curve::CurveInput,
};

/// The systems that place the copies of each [`CopiesAlong`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(in crate::ecs) struct PlacingCopies;

/// What the rows take turns to use. It is taken out of the resource while one of them is placed.
#[derive(Resource)]
struct SharedTools(Option<Box<Tools>>);

struct Tools {
    placing: Placing,
    /// [`move_copies`], which sees disabled copies too.
    mover: BoxedSystem<InMut<'static, Placing>>,
}

/// The placing of one row.
struct Placing {
    placer: Entity,
    template: Entity,
    layout: Layout,
    /// How many of the layout's places have a copy.
    filled: usize,
    /// The copies that need more than a move, with their places in the layout. One with no place is to go.
    unsettled: Vec<(Entity, Option<usize>)>,
}

pub(super) fn plugin(app: &mut App) {
    let placing = Placing {
        placer: Entity::PLACEHOLDER,
        template: Entity::PLACEHOLDER,
        layout: Layout::default(),
        filled: 0,
        unsettled: Vec::new(),
    };
    let mover = Box::new(unfiltered(app, move_copies));
    app.insert_resource(SharedTools(Some(Box::new(Tools { placing, mover }))));

    let noticing = (mark_changed::<CopiesAlong, CopiesAlong>(app), unfiltered(app, notice_limits::<CopiesAlong>));
    let systems = (noticing, update_marked::<CopiesAlong>(place)).chain().in_set(PlacingCopies);
    app.add_observer(notice_nesting::<CopiesAlong>)
        .add_observer(despawn_copies)
        .add_systems(Step::Motion, systems.after(NoticingTemplates));
}

fn place(world: &mut World, entity: Entity) {
    let Some(mut tools) = world.resource_mut::<SharedTools>().0.take() else { return };
    tools.place(world, entity);
    world.resource_mut::<SharedTools>().0 = Some(tools);
}

impl Tools {
    fn place(&mut self, world: &mut World, entity: Entity) {
        let Some(&CopiesAlong { ref curve, template, .. }) = world.get(entity) else { return };
        let user = User::new::<CopiesAlong>(entity);
        let sources = curve.entity().map(Source::Curve).into_iter().chain([Source::Template(template)]);
        world.resource_mut::<Dependents>().set_sources(user, sources);

        let placing = &mut self.placing;
        placing.placer = entity;
        placing.template = template;
        let fault = template_transform(world, template, user).and_then(|model| placing.lay_out(world, model)).err();
        let is_laid_out = fault.is_none();
        set_fault(world, user, fault);

        if is_laid_out && self.mover.run(placing, world).is_ok() {
            placing.settle(world);
        }
    }
}

impl Placing {
    fn lay_out(&mut self, world: &World, template: Transform) -> Result<(), Fault> {
        let Some(copies) = world.get::<CopiesAlong>(self.placer) else { return Ok(()) };
        let path = CurveInput::new(world, &copies.curve)?.path()?;
        self.layout.fill(copies, &path, template, world.resource::<LoftLimits>())
    }

    /// Does all that needs the whole world: it despawns copies, changes their components, and spawns the missing ones.
    fn settle(&mut self, world: &mut World) {
        for (copy, index) in self.unsettled.drain(..) {
            let Some(look) = index.and_then(|index| self.layout.look(index)) else {
                _ = world.try_despawn(copy);
                continue;
            };
            if_alive(world, copy, |copy| _ = copy.insert_if_new(look.transform));
            if_alive(world, copy, |copy| set_color(copy, look.color));
        }
        for look in (self.filled..).map_while(|index| self.layout.look(index)) {
            spawn_copy(world, self.placer, self.template, look.transform, |copy| set_color(copy, look.color));
        }
    }
}

/// Moves the copies that a row has already, and lists those that need more.
fn move_copies(
    InMut(placing): InMut<Placing>,
    children: Query<&Children>,
    mut copies: Query<(Entity, &CopyOf, Option<&mut Transform>, Option<&CopyColor>), Without<Scattered>>,
) {
    placing.filled = 0;
    let mut own_copies = copies.iter_many_mut(children.get(placing.placer).into_iter().flatten());
    while let Some((copy, of, transform, color)) = own_copies.fetch_next() {
        let Some(look) = placing.layout.look(placing.filled).filter(|_| of.0 == placing.template) else {
            placing.unsettled.push((copy, None));
            continue;
        };
        if transform.is_none() || color != look.color.as_ref() {
            placing.unsettled.push((copy, Some(placing.filled)));
        }
        if let Some(mut transform) = transform {
            transform.set_if_neq(look.transform);
        }
        placing.filled += 1;
    }
}

/// An entity's copies. Those of a `Scatter` on the same entity are left out.
fn own_copies(world: &World, placer: Entity) -> Vec<Entity> {
    let copies = children_with::<CopyOf>(world, placer).map(|(copy, _)| copy);
    copies.filter(|&copy| world.get::<Scattered>(copy).is_none()).collect()
}

fn set_color(copy: &mut EntityWorldMut, color: Option<CopyColor>) {
    match color {
        _ if copy.get::<CopyColor>() == color.as_ref() => {}
        Some(color) => _ = copy.insert(color),
        None => _ = copy.remove::<CopyColor>(),
    }
}

/// Checks the template, and notes how it is now.
fn template_transform(world: &mut World, template: Entity, user: User) -> Result<Transform, Fault> {
    let fault = |problem| Fault::BadEntity { entity: template, problem };
    let transform = templates::watch(world, template);

    if templates::holds::<CopiesAlong>(world, template) {
        // Any change below the template may mend this, so it is looked at in each frame until then.
        world.resource_mut::<Dependents>().mark(user);
        return Err(fault("holds a `CopiesAlong`, so its copies could multiply without end; use a plain template"));
    }
    transform.ok_or_else(|| fault("is despawned; give `CopiesAlong` a template"))
}

fn despawn_copies(removed: On<Remove, CopiesAlong>, mut commands: Commands) {
    let user = User::new::<CopiesAlong>(removed.entity);
    commands.queue(move |world: &mut World| {
        // Each despawn searches the parent's `Children`, from its end.
        for copy in own_copies(world, user.entity).into_iter().rev() {
            _ = world.try_despawn(copy);
        }
        set_fault(world, user, None);
        world.resource_mut::<Dependents>().forget(user);
    });
}
