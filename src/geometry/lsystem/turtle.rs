//! Walks a word, and notes what it draws.

use glam::{DQuat, DVec3, Vec3};

use super::{
    Plant, Word,
    action::{Action, Amount, Verb},
    derive::STEPS_PER_SYMBOL,
    expression::Evaluator,
    grammar::Settings,
    plant::{Form, Node, Ornament, Pen},
    strands::Strands,
};
use crate::geometry::{
    Limits,
    error::{GeometryError, Result},
};

const HEADING: DVec3 = DVec3::Y;
const UP: DVec3 = DVec3::Z;
const LEFT: DVec3 = DVec3::NEG_X;

/// All that a bracket saves.
#[derive(Clone, Copy)]
struct State {
    position: DVec3,
    rotation: DQuat,
    /// Multiplies lengths and the sizes of models.
    scale: f64,
    /// A true width, or until one is set, a share of the usual one.
    width: Width,
    bend: f32,
    pen: Pen,
    /// The node that the turtle is on, if it has drawn its way here.
    node: Option<u32>,
}

#[derive(Clone, Copy)]
enum Width {
    Share(f32),
    Set(f32),
}

struct Turtle<'a> {
    settings: &'a Settings,
    degrees: f64,
    usual_width: Option<f32>,
    state: State,
    stack: Vec<State>,
    /// The corners of the polygons that have been begun, and where each one's start.
    open_corners: Vec<Vec3>,
    open_polygons: Vec<(usize, Pen)>,
    /// While a branch is cut off, how many brackets deep in it the word is.
    cut: Option<u32>,
    plant: Plant,
}

/// Why an action cannot be done.
type Refusal = &'static str;

pub(super) fn walk(word: &Word, degrees: f64, seed: u32, limits: &Limits) -> Result<Plant> {
    let (mut turtle, mut evaluator) = (Turtle::new(word, degrees), Evaluator::new(seed, 1));
    for at in 0..word.len() {
        let (symbol, parameters) = (word.symbol(at), word.parameters(at));
        let fault = |cause: &str| GeometryError::in_rule(word.item(at).line, format!("`{}` {cause}", symbol.letter));
        if parameters.len() < symbol.needs {
            return Err(fault(&format!("has {} parameters, but its actions need {}", parameters.len(), symbol.needs)));
        }
        for action in &symbol.actions {
            let given = match action {
                Action::Do(_, Amount::Value(expression)) => Some(evaluator.value(expression, parameters)?),
                Action::Do(_, Amount::Parameter | Amount::Opposite) => parameters.first().copied(),
                _ => None,
            };
            turtle.act(action, given).map_err(fault)?;
        }
        evaluator.work += symbol.actions.len() as u64;
        let Plant { nodes, ornaments, corners, .. } = &turtle.plant;
        // A saved state is as large as a dozen symbols.
        let kept =
            nodes.len() / 2 + ornaments.len() + corners.len() + turtle.open_corners.len() + turtle.open_polygons.len();
        limits.allow_symbols((kept.max(3 * turtle.stack.len()) as u64).max(evaluator.work / STEPS_PER_SYMBOL))?;
    }
    let mut plant = turtle.plant;
    (plant.strands, plant.end) = (Strands::new(&plant.nodes), turtle.state.position.as_vec3());
    Ok(plant)
}

impl<'a> Turtle<'a> {
    fn new(word: &'a Word, degrees: f64) -> Self {
        let settings = &word.grammar.0.settings;
        let state = State {
            position: DVec3::ZERO,
            rotation: DQuat::IDENTITY,
            scale: 1.0,
            width: Width::Share(1.0),
            bend: settings.bend as f32,
            pen: Pen { color: 0.0, material: 0, distance: 0.0 },
            node: None,
        };
        let plant = Plant {
            grammar: word.grammar.clone(),
            nodes: Vec::new(),
            strands: Strands::default(),
            ornaments: Vec::new(),
            corners: Vec::new(),
            reach: 0.0,
            end: Vec3::ZERO,
        };
        let (usual_width, stack) = (settings.width.map(|width| width as f32), Vec::new());
        Self {
            settings,
            degrees,
            usual_width,
            state,
            stack,
            open_corners: Vec::new(),
            open_polygons: Vec::new(),
            cut: None,
            plant,
        }
    }

    fn act(&mut self, action: &Action, given: Option<f64>) -> std::result::Result<(), Refusal> {
        if let Some(depth) = self.cut {
            self.cut = depth.checked_add_signed(action.nesting());
            if self.cut.is_some() {
                return Ok(());
            }
        }
        match *action {
            Action::Do(verb, Amount::Opposite) => self.obey(verb, Some(-given.unwrap_or(self.degrees)))?,
            Action::Do(verb, _) => self.obey(verb, given)?,
            Action::TurnRound => self.turn(UP, 180.0),
            Action::Level => {
                let vertical = self.state.rotation.inverse() * DVec3::Y;
                self.turn(HEADING, libm::atan2(vertical.x, vertical.z).to_degrees());
            }
            Action::Push => self.stack.push(self.state),
            Action::Pop => self.state = self.stack.pop().ok_or("closes a branch that was never opened")?,
            Action::Cut => self.cut = Some(0),
            Action::Material(material) => self.state.pen.material = material as u32,
            Action::BeginPolygon => self.open_polygons.push((self.open_corners.len(), self.state.pen)),
            Action::Vertex => self.add_corner(),
            Action::EndPolygon => {
                let (first, pen) = self.open_polygons.pop().ok_or("closes a polygon that was never opened")?;
                let start = self.plant.corners.len();
                self.plant.corners.extend(self.open_corners.drain(first..));
                if let [position, _, _, ..] = self.plant.corners[start..] {
                    let form = Form::Polygon(start as u32..self.plant.corners.len() as u32);
                    self.plant.ornaments.push(Ornament { position, form, pen });
                }
            }
        }
        Ok(())
    }

    fn obey(&mut self, verb: Verb, given: Option<f64>) -> std::result::Result<(), Refusal> {
        let (state, settings) = (&mut self.state, self.settings);
        let length = given.unwrap_or(settings.step) * state.scale;
        match verb {
            Verb::Forward | Verb::Move => self.advance(length, verb == Verb::Forward)?,
            Verb::Yaw => self.turn(UP, given.unwrap_or(self.degrees)),
            Verb::Pitch => self.turn(LEFT, given.unwrap_or(self.degrees)),
            Verb::Roll => self.turn(HEADING, given.unwrap_or(self.degrees)),
            Verb::Scale => state.scale *= given.unwrap_or(settings.shrink),
            Verb::Width => {
                state.width = match (given, state.width) {
                    (Some(..0.0), _) => return Err("sets a width below zero"),
                    (Some(width), _) => Width::Set(width as f32),
                    (None, Width::Set(width)) => Width::Set(width * settings.taper as f32),
                    (None, Width::Share(share)) => Width::Share(share * settings.taper as f32),
                }
            }
            Verb::Color => state.pen.color = given.map_or(state.pen.color + 1.0, |color| color as f32),
            Verb::Tropism => state.bend = given.unwrap_or(settings.bend) as f32,
            Verb::Model(_) if length < 0.0 => return Err("places a model with a size below zero"),
            Verb::Model(material) => self.plant.ornaments.push(Ornament {
                position: state.position.as_vec3(),
                form: Form::Model { rotation: state.rotation.as_quat(), size: length as f32 },
                pen: Pen { material: material as u32, ..state.pen },
            }),
        }
        Ok(())
    }

    /// About one of the turtle's own axes.
    fn turn(&mut self, axis: DVec3, degrees: f64) {
        let (sine, cosine) = libm::sincos((degrees % 360.0).to_radians() / 2.0);
        self.state.rotation = (self.state.rotation * DQuat::from_vec4((axis * sine).extend(cosine))).normalize();
    }

    fn advance(&mut self, length: f64, draws: bool) -> std::result::Result<(), Refusal> {
        let State { position: from, rotation, width, pen, node, .. } = self.state;
        let to = from + rotation * HEADING * length;
        self.state.pen.distance += length.abs() as f32;
        if !(to.as_vec3().is_finite() && self.state.pen.distance.is_finite()) {
            return Err("takes the turtle too far to be a finite number");
        }
        if length == 0.0 {
            return Ok(());
        }
        self.add_corner();
        (self.state.position, self.plant.reach) = (to, self.plant.reach.max(self.state.pen.distance));
        self.add_corner();
        if !draws || !self.open_polygons.is_empty() {
            self.state.node = None;
        } else if to.as_vec3() != from.as_vec3() {
            let width = match width {
                Width::Set(width) => width,
                Width::Share(share) => share * *self.usual_width.get_or_insert(0.1 * length.abs() as f32),
            };
            let mut add = |parent, position: DVec3, pen| {
                self.plant.nodes.push(Node { parent, position: position.as_vec3(), width, pen });
                Some(self.plant.nodes.len() as u32 - 1)
            };
            let parent = node.or_else(|| add(None, from, pen));
            self.state.node = add(parent, to, self.state.pen);
        }
        if draws && self.state.bend != 0.0 {
            let torque = HEADING.cross(self.state.rotation.inverse() * self.settings.tropism);
            let degrees = (f64::from(self.state.bend) * torque.length()).to_degrees();
            if !degrees.is_finite() {
                return Err("is bent by a tropism that is not finite");
            }
            torque.try_normalize().into_iter().for_each(|axis| self.turn(axis, degrees));
        }
        Ok(())
    }

    fn add_corner(&mut self) {
        let position = self.state.position.as_vec3();
        if self.open_polygons.last().is_some_and(|&(first, _)| self.open_corners[first..].last() != Some(&position)) {
            self.open_corners.push(position);
        }
    }
}
