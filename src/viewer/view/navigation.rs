//! Orbiting, panning, zooming and flying. No move takes more than a share of the gap to the surface.

use std::time::Duration;

use bevy_egui::egui::{Event, InputState, Key, MouseWheelUnit, PointerButton, Pos2, Response};
use glam::{DVec2, DVec3};

use super::Viewpoint;
use super::obstacles::Obstacles;
use super::projector::Projector;
use crate::support::Instant;
use crate::viewer::editor::WindowState;
use crate::{FractalScene, Lens};

/// What is left of the distance after a click of the wheel.
const ZOOM: f64 = 0.8;
const POINTS_IN_A_CLICK: f32 = 40.0;
/// The radians that a drag over the picture's height turns.
const ORBITING: f64 = 3.6;
const LOOKING: f64 = 1.2;
/// In distances to the surface, and in radians, a second.
const SPEED: f64 = 0.7;
const TURNING: f64 = 0.9;
/// A flight's speed follows the distance within about this many seconds.
const LAG: f64 = 0.3;
/// The scale of a view, as a share of the scene's.
const SCALES: [f64; 2] = [1e-11, 1e3];
const DOUBLE_CLICK: Duration = Duration::from_millis(500);

/// What a pilot asks for, with each part from −1 to 1.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::viewer) struct Sticks {
    /// To the right, up and backwards.
    pub(in crate::viewer) thrust: DVec3,
    /// To the right, down and clockwise.
    pub(in crate::viewer) turn: DVec3,
}

impl Sticks {
    fn of_the_keys(input: &InputState) -> Self {
        // A tap can begin and end within one slow frame.
        let is_down =
            |key| f64::from(!input.modifiers.command && (input.key_down(key) || input.key_pressed(key)));
        let axis = |forth, back| is_down(forth) - is_down(back);
        let thrust = DVec3::new(axis(Key::D, Key::A), axis(Key::Space, Key::C), axis(Key::S, Key::W));
        let turn = [(Key::ArrowRight, Key::ArrowLeft), (Key::ArrowDown, Key::ArrowUp), (Key::E, Key::Q)];
        Self {
            thrust: thrust.normalize_or_zero() * if input.modifiers.shift { 3.0 } else { 1.0 },
            turn: turn.map(|(forth, back)| axis(forth, back)).into(),
        }
    }
}

/// It keeps its own time, because Bevy's stands still while the window rests, and then jumps.
#[derive(Default)]
pub(in crate::viewer) struct Navigator {
    pub(in crate::viewer) is_flying: bool,
    last_step: Option<Instant>,
    last_click: Option<(Pos2, Instant)>,
}

/// One frame's moving.
struct Move<'a> {
    viewpoint: Viewpoint,
    projector: Projector,
    obstacles: Obstacles<'a>,
}

impl Navigator {
    pub(super) fn steer(
        &mut self,
        response: &Response,
        scene: &mut FractalScene,
        window: &WindowState,
        has_the_keyboard: bool,
    ) {
        let (context, mut camera) = (&response.ctx, scene.stage.camera);
        let Some((viewpoint, projector)) = Viewpoint::of(&camera).zip(Projector::new(&camera, response.rect))
        else {
            return;
        };
        let keys =
            context.input(|input| (self.is_flying && has_the_keyboard).then(|| Sticks::of_the_keys(input)));
        let mut sticks = [keys, window.gamepad.filter(|_| self.is_flying)].into_iter().flatten();
        let sticks = sticks.find(|&sticks| sticks != Sticks::default());
        let seconds = std::mem::replace(&mut self.last_step, sticks.map(|_| Instant::now()))
            .map_or(1.0 / 60.0, |last| last.elapsed().as_secs_f64().min(0.25));
        let is_turning_the_slice = !self.is_flying && context.input(|input| input.modifiers.shift);
        let fingers = context.multi_touch().filter(|touch| response.rect.contains(touch.start_pos));
        let pointer = fingers.map(|touch| touch.center_pos).or(response.hover_pos());
        let wheel = pointer.zip(Some(context.input(clicks_of_the_wheel)).filter(|&it| it != 0.0));
        let drag = fingers.map_or(response.drag_delta(), |touch| touch.translation_delta);
        let drag = Some(drag).filter(|drag| drag.length() > 0.0 && !is_turning_the_slice);
        let focus = self.double_click(response, window.frame_time);
        if sticks.is_none() && wheel.is_none() && drag.is_none() && focus.is_none() {
            return;
        }

        let obstacles = Obstacles::new(scene, &window.statuses, viewpoint.distance());
        let mut going = Move { viewpoint, projector, obstacles };
        match drag {
            Some(drag) if fingers.is_some() || !response.dragged_by(PointerButton::Primary) => {
                going.shift(-projector.in_the_world(drag, viewpoint.distance()))
            }
            Some(drag) if self.is_flying => {
                going.viewpoint = viewpoint.turned(viewpoint.eye, LOOKING * projector.in_heights(drag))
            }
            Some(drag) => going.orbit(ORBITING * projector.in_heights(drag)),
            None => {}
        }
        if let Some(sticks) = sticks {
            going.fly(sticks, seconds);
            context.request_repaint();
        }
        match (wheel, &mut camera.lens) {
            (Some((place, clicks)), Lens::Orthographic(height)) => {
                let factor = ZOOM.powf(clicks).clamp(SCALES[0] / *height, SCALES[1].max(*height) / *height);
                going.shift((1.0 - factor) * projector.in_the_world(place - response.rect.center(), 0.0));
                *height *= factor;
            }
            (Some((place, clicks)), _) => going.zoom(place, ZOOM.powf(clicks)),
            (None, _) => {}
        }
        if focus.is_some_and(|place| going.focus_on(place)) {
            camera.focus = camera.focus.map(|_| going.viewpoint.distance());
        }
        going.viewpoint.put_on(&mut camera);
        scene.stage.camera = camera;
    }

    fn double_click(&mut self, response: &Response, frame_time: Duration) -> Option<Pos2> {
        let release = |event: &Event| match *event {
            Event::PointerButton { pos, button: PointerButton::Primary, pressed: false, .. } => Some(pos),
            _ => None,
        };
        let releases: Vec<_> = response.ctx.input(|input| input.events.iter().filter_map(release).collect());
        let patience = DOUBLE_CLICK + frame_time.min(DOUBLE_CLICK);
        releases.into_iter().filter(|_| response.clicked()).find(|&place| {
            let is_second = self
                .last_click
                .take()
                .is_some_and(|(last, at)| last.distance(place) < 8.0 && at.elapsed() < patience);
            self.last_click = (!is_second).then(|| (place, Instant::now()));
            is_second
        })
    }
}

/// Away from the user. A pinch counts too.
fn clicks_of_the_wheel(input: &InputState) -> f64 {
    let clicks = input.events.iter().map(|event| match event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => delta.y / POINTS_IN_A_CLICK,
        Event::MouseWheel { delta, .. } => delta.y,
        _ => 0.0,
    });
    let pinch = input.multi_touch().map_or(0.0, |touch| -f64::from(touch.zoom_delta).log(ZOOM));
    (f64::from(clicks.sum::<f32>()) + pinch).clamp(-10.0, 10.0)
}

impl Move<'_> {
    fn gaps<const N: usize>(&self, ways: [DVec3; N]) -> [f64; N] {
        let origin = self.viewpoint.eye;
        self.obstacles.gaps(ways.map(|way| crate::solid::Ray { origin, ..self.projector.ray_along(way) }))
    }

    /// The share of a step that leaves at least half of the gap.
    fn safe_share(&self, step: DVec3) -> f64 {
        step.try_normalize().map_or(1.0, |way| (0.5 * self.gaps([way])[0] / step.length()).min(1.0))
    }

    fn shift(&mut self, step: DVec3) {
        self.viewpoint = self.viewpoint.shifted(self.safe_share(step) * step);
    }

    fn orbit(&mut self, by: DVec2) {
        let turned = |share: f64| self.viewpoint.turned(self.viewpoint.look_at, share * by);
        let is_clear = |to: &Viewpoint| self.safe_share(to.eye - self.viewpoint.eye) == 1.0;
        self.viewpoint = [1.0, 0.25].map(turned).into_iter().find(is_clear).unwrap_or(self.viewpoint);
    }

    /// The distance to the surface, as the eye's six sides see it. With none there, that to the scene stands in.
    fn clearance(&self) -> f64 {
        let (axes, extent) = (self.viewpoint.axes(), self.obstacles.extent);
        let ways = [axes.x_axis, -axes.x_axis, axes.y_axis, -axes.y_axis, axes.z_axis, -axes.z_axis];
        let in_the_open = extent.distance_to(self.viewpoint.eye) + 0.25 * extent.size().max_element();
        self.gaps(ways).into_iter().fold(in_the_open, f64::min)
    }

    /// The least and the greatest scale of a view.
    fn scales(&self) -> [f64; 2] {
        SCALES.map(|share| share * self.obstacles.extent.reach())
    }

    /// What is under `place` stays there, and its distance is multiplied by `factor`.
    fn zoom(&mut self, place: Pos2, factor: f64) {
        let (way, [least, most]) = (self.projector.ray_through(place).direction, self.scales());
        let gap = Some(self.gaps([way])[0]).filter(|gap| gap.is_finite()).unwrap_or_else(|| self.clearance());
        let (factor, scale) =
            (factor.clamp((least / gap).min(1.0), (most / gap).max(1.0)), self.viewpoint.distance());
        let step = (1.0 - factor) * gap * way;
        let share = if factor > 1.0 { self.safe_share(step) } else { 1.0 };
        let factor = 1.0 + share * (factor - 1.0);
        // Out in the open it is left alone, so that an orbit stays about the middle of the set.
        let is_close = self.obstacles.extent.distance_to(self.viewpoint.eye) < self.obstacles.extent.reach();
        let scale = if is_close { scale.clamp(0.5 * gap, 2.0 * gap) } else { scale };
        self.viewpoint = self.viewpoint.shifted(share * step).looking_ahead_by((factor * scale).max(least));
    }

    fn fly(&mut self, sticks: Sticks, seconds: f64) {
        let (mirror, [least, most]) = (self.projector.view.stretch.signum(), self.scales());
        let turn = TURNING * seconds * sticks.turn * DVec3::new(mirror, 1.0, mirror);
        self.viewpoint = self.viewpoint.turned(self.viewpoint.eye, turn.truncate());
        if turn.z != 0.0 {
            self.viewpoint = self.viewpoint.rolled(turn.z);
        }
        if sticks.thrust != DVec3::ZERO {
            let (scale, clearance) = (self.viewpoint.distance(), self.clearance().clamp(least, most));
            let scale = clearance * (scale / clearance).powf((-seconds / LAG).exp());
            let speed = if clearance > least { SPEED * scale } else { least };
            self.shift(self.viewpoint.axes() * (speed * seconds * sticks.thrust * DVec3::ONE.with_x(mirror)));
            self.viewpoint = self.viewpoint.looking_ahead_by(scale);
        }
    }

    /// Returns whether anything is there.
    fn focus_on(&mut self, place: Pos2) -> bool {
        let ray = self.projector.ray_through(place);
        let [gap] = self.obstacles.gaps([ray]);
        if gap.is_finite() {
            self.viewpoint = Viewpoint { eye: ray.origin, look_at: ray.at(gap), ..self.viewpoint };
        }
        gap.is_finite()
    }
}
