//! Notices what happens to templates, and marks those who clone them.

use bevy::{ecs::entity::EntityHashMap, prelude::*};
use smallvec::{SmallVec, smallvec};

use crate::ecs::base::{
    dependents::{Dependents, Source},
    disabling::unfiltered,
    hierarchy::{children, lineage},
    schedule::Step,
};

/// The system that marks the users of the templates that have moved or gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SystemSet)]
pub(in crate::ecs) struct NoticingTemplates;

pub(super) fn plugin(app: &mut App) {
    let notice = unfiltered(app, notice_templates).in_set(NoticingTemplates);
    app.init_resource::<Templates>().add_systems(Step::Motion, notice);
}

/// The `Transform` of each template in use, as it was last seen. It is `None` for a template that is despawned.
#[derive(Default, Resource)]
struct Templates(EntityHashMap<Option<Transform>>);

/// A template's `Transform`, or `None` if it is despawned. The users of its [`Source::Template`] learn of any change.
pub(in crate::ecs) fn watch(world: &mut World, template: Entity) -> Option<Transform> {
    let transform = world.get_entity(template).ok().map(|template| template.get().copied().unwrap_or_default());
    world.resource_mut::<Templates>().0.entry(template).or_insert(transform);
    transform
}

/// Whether a template, or anything below it, has a `C`.
pub(in crate::ecs) fn holds<C: Component>(world: &World, template: Entity) -> bool {
    // This is asked at every edit of a curve, and most templates are small enough for the stack.
    let mut waiting: SmallVec<[Entity; 16]> = smallvec![template];
    while let Some(member) = waiting.pop() {
        if world.get::<C>(member).is_some() {
            return true;
        }
        waiting.extend(children(world, member).map(|child| child.id()));
    }
    false
}

/// An observer for a component that makes copies. A template that gains one may no longer serve.
pub(in crate::ecs) fn notice_nesting<C: Component>(added: On<Add, C>, mut commands: Commands) {
    let placer = added.entity;
    commands.queue(move |world: &mut World| {
        let holders: Vec<_> = lineage(world, placer).map(|holder| holder.id()).collect();
        for holder in holders {
            world.resource_mut::<Dependents>().mark_users_of(Source::Template(holder));
        }
    });
}

fn notice_templates(
    mut templates: ResMut<Templates>,
    transforms: Query<Option<&Transform>>,
    mut dependents: ResMut<Dependents>,
) {
    templates.0.retain(|&template, seen| {
        let now = transforms.get(template).ok().map(|transform| transform.copied().unwrap_or_default());
        if std::mem::replace(seen, now) != now {
            dependents.mark_users_of(Source::Template(template));
        }
        dependents.is_used(Source::Template(template))
    });
}
