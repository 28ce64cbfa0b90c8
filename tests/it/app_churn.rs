//! Ten thousand random edits, spawns and despawns leave no leaked asset and no stale mesh.

use std::{collections::HashSet, time::Duration};

use bevy::prelude::*;
use bevy_loft::{CageSource, FrameBudget, Rebuilding, prelude::*};
use rand_pcg::{Pcg32, rand_core::Rng};

use crate::support::*;

struct Churn {
    app: App,
    random: Pcg32,
    curves: Vec<Entity>,
    cages: [Handle<Cage>; 2],
    surfaces: Vec<Entity>,
}

impl Churn {
    fn below(&mut self, count: usize) -> usize {
        self.random.next_u32() as usize % count
    }

    /// One of a few values, so that entities often come to be equal and share a mesh. Now and then it is NaN.
    fn nudge(&mut self) -> Vec3 {
        if self.below(30) == 0 { Vec3::NAN } else { Vec3::splat(self.below(3) as f32 * 0.1) }
    }

    fn step(&mut self) {
        let (nudge, choice) = (self.nudge(), self.below(3));
        let (curve, cage) = (self.curves[choice], self.cages[choice % 2].clone());
        let index = self.below(self.surfaces.len().max(1));
        match (self.below(12), self.surfaces.get(index).copied()) {
            (0, _) => _ = self.app.edit::<SplineCurve>(curve).set_point(1, WANDER[1] + nudge),
            (1, _) => {
                self.app.world_mut().resource_mut::<Assets<Cage>>().get_mut(&cage).unwrap().positions[0] =
                    cube().positions[0] + nudge
            }
            (2, Some(_)) => drop(self.app.world_mut().despawn(self.surfaces.swap_remove(index))),
            (3, Some(entity)) if self.surfaces.len() < 30 => {
                self.surfaces.push(self.app.world_mut().entity_mut(entity).clone_and_spawn());
            }
            (4, Some(entity)) => {
                let mut finish = SurfaceFinish::default();
                finish.tangents = choice == 0;
                self.app.world_mut().entity_mut(entity).insert(finish);
            }
            (5, Some(entity)) => self.replace(entity, curve, cage),
            (6 | 7, _) if self.surfaces.len() < 30 => {
                let entity = self.app.spawn(());
                self.surfaces.push(entity);
                self.replace(entity, curve, cage);
            }
            (_, Some(entity)) => self.edit(entity, nudge, choice as u32),
            (_, None) => {}
        }
    }

    fn replace(&mut self, entity: Entity, curve: Entity, cage: Handle<Cage>) {
        let kind = self.below(5);
        let mut entity = self.app.world_mut().entity_mut(entity);
        entity.remove::<(SweepSurface, SubdivMesh, PatchSurface, LSystem)>();
        match kind {
            0 => entity.insert(SweepSurface::along(curve, SplineCurve::circle(0.2).with_steps(5))),
            1 => entity.insert(SubdivMesh::new(cage)),
            2 => entity.insert(SubdivMesh::new(cube()).with_level(2)),
            3 => entity.insert(PatchSurface::default().with_steps(2)),
            _ => entity.insert(LSystem::new("axiom: F\niterations: 1\nF -> F[+F]F")),
        };
    }

    fn edit(&mut self, entity: Entity, nudge: Vec3, choice: u32) {
        let mut entity = self.app.world_mut().entity_mut(entity);
        if let Some(mut mesh) = entity.get_mut::<SubdivMesh>() {
            match &mut mesh.cage {
                CageSource::Value(cage) if choice > 0 => cage.positions[3] = cube().positions[3] + nudge,
                _ => mesh.level = (mesh.level + 1) % 4,
            }
        } else if let Some(mut sweep) = entity.get_mut::<SweepSurface>() {
            sweep.options.flip = choice == 0;
        } else if let Some(mut patch) = entity.get_mut::<PatchSurface>() {
            patch.nets_mut()[0].points[5] = Vec3::Y + nudge;
        } else if let Some(mut plant) = entity.get_mut::<LSystem>() {
            plant.options.iterations = Some(choice);
        }
    }

    fn settle(&mut self) {
        self.app.update();
        self.app.update_until(|app| app.world_mut().query::<&Rebuilding>().iter(app.world()).next().is_none());
        // Bevy frees an asset in the frame after its last handle goes.
        (0..2).for_each(|_| self.app.update());
    }

    /// Each surface is as the same components make it in a new app, and each asset is one that is shown.
    fn check(&mut self) {
        self.settle();
        let mut fresh = app();
        for entity in self.surfaces.clone() {
            let (old, twin) = (self.app.world().entity(entity), fresh.spawn(()));
            let mut new = fresh.world_mut().entity_mut(twin);
            old.get::<SurfaceFinish>().map(|finish| new.insert(finish.clone()));
            old.get::<PatchSurface>().map(|patch| new.insert(patch.clone()));
            old.get::<LSystem>().map(|plant| new.insert(plant.clone()));
            if let Some(mut sweep) = old.get::<SweepSurface>().cloned() {
                let by_value = |curve| self.app.world().get::<SplineCurve>(curve).unwrap().clone().into();
                sweep.shape = sweep.shape.map(|source| source.entity().map_or(source.clone(), by_value));
                new.insert(sweep);
            }
            if let Some(mut mesh) = old.get::<SubdivMesh>().cloned() {
                if let CageSource::Asset(cage) = &mesh.cage {
                    mesh.cage = self.app.world().resource::<Assets<Cage>>().get(cage).unwrap().clone().into();
                }
                new.insert(mesh);
            }
            fresh.update();
            assert_eq!(self.app.error(entity).is_some(), fresh.error(twin).is_some(), "{:?}", self.app.error(entity));
            if fresh.error(twin).is_none() {
                let (found, expected) = (self.app.mesh(entity), fresh.mesh(twin));
                assert!(found.positions == expected.positions && found.normals == expected.normals);
                assert_eq!(found.triangles.len(), expected.triangles.len());
            }
        }
        let world = self.app.world_mut();
        let shown: HashSet<_> = world.query::<&Mesh3d>().iter(world).map(|mesh| mesh.id()).collect();
        assert_eq!(world.resource::<Assets<Mesh>>().ids().collect::<HashSet<_>>(), shown);
    }
}

fn churn(budget: FrameBudget) {
    let mut app = app();
    app.insert_resource(budget);
    let curves = (2..5).map(|steps| app.spawn(SplineCurve::catmull_rom(WANDER).with_steps(steps))).collect();
    let cages = [(); 2].map(|()| app.add(cube()));
    let mut churn = Churn { app, random: Pcg32::new(11, 0), curves, cages, surfaces: Vec::new() };
    for step in 1..=10_000 {
        churn.step();
        if churn.below(3) == 0 {
            churn.app.update();
        }
        if step % 100 == 0 {
            churn.check();
        }
    }
    for entity in std::mem::take(&mut churn.surfaces) {
        churn.app.world_mut().despawn(entity);
    }
    churn.settle();
    assert_eq!(churn.app.world().resource::<Assets<Mesh>>().len(), 0);
}

#[test]
fn when_every_mesh_is_built_in_its_frame() {
    churn(FrameBudget::Unlimited);
}

#[test]
fn when_many_are_built_in_the_background() {
    churn(FrameBudget::Time(Duration::from_micros(20)));
}
