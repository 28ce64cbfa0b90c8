//! Spawns, moves and despawns copies until they are where their [`CopiesAlong`] says.

use bevy::prelude::*;

use super::{
    cloning::spawn_copy,
    component::{CopiesAlong, CopyColor, CopyOf, Scattered},
    layout,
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

pub(super) fn plugin(app: &mut App) {
    let noticing = (mark_changed::<CopiesAlong, CopiesAlong>(app), unfiltered(app, notice_limits::<CopiesAlong>));
    let systems = (noticing, update_marked::<CopiesAlong>(place)).chain().in_set(PlacingCopies);
    app.add_observer(notice_nesting::<CopiesAlong>)
        .add_observer(despawn_copies)
        .add_systems(Step::Motion, systems.after(NoticingTemplates));
}

fn place(world: &mut World, entity: Entity) {
    let Some(placer) = world.get::<CopiesAlong>(entity).cloned() else { return };
    let user = User::new::<CopiesAlong>(entity);
    let sources = placer.curve.entity().map(Source::Curve).into_iter().chain([Source::Template(placer.template)]);
    world.resource_mut::<Dependents>().set_sources(user, sources);

    let looks = template_transform(world, &placer, user).and_then(|template| {
        let path = CurveInput::new(world, &placer.curve)?.path()?;
        layout::looks(&placer, &path, template, world.resource::<LoftLimits>())
    });
    set_fault(world, user, looks.as_ref().err().cloned());
    let Ok(looks) = looks else { return };

    let mut looks = looks.into_iter();
    for (copy, template) in own_copies(world, entity) {
        match (template == placer.template).then(|| looks.next()).flatten() {
            Some(look) => {
                if_alive(world, copy, |copy| _ = copy.insert(look.transform));
                if_alive(world, copy, |copy| set_color(copy, look.color));
            }
            None => _ = world.try_despawn(copy),
        }
    }
    for look in looks {
        spawn_copy(world, entity, placer.template, look.transform, |copy| set_color(copy, look.color));
    }
}

/// Each copy with its template. Those of a `Scatter` on the same entity are left out.
fn own_copies(world: &World, placer: Entity) -> Vec<(Entity, Entity)> {
    let copies = children_with::<CopyOf>(world, placer).map(|(copy, of)| (copy, of.0));
    copies.filter(|&(copy, _)| world.get::<Scattered>(copy).is_none()).collect()
}

fn set_color(copy: &mut EntityWorldMut, color: Option<CopyColor>) {
    match color {
        _ if copy.get::<CopyColor>() == color.as_ref() => {}
        Some(color) => _ = copy.insert(color),
        None => _ = copy.remove::<CopyColor>(),
    }
}

/// Checks the template, and notes how it is now.
fn template_transform(world: &mut World, placer: &CopiesAlong, user: User) -> Result<Transform, Fault> {
    let fault = |problem| Fault::BadEntity { entity: placer.template, problem };
    let transform = templates::watch(world, placer.template);

    if templates::holds::<CopiesAlong>(world, placer.template) {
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
        for (copy, _) in own_copies(world, user.entity).into_iter().rev() {
            _ = world.try_despawn(copy);
        }
        set_fault(world, user, None);
        world.resource_mut::<Dependents>().forget(user);
    });
}
