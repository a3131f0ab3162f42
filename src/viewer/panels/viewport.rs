//! The picture itself, and what the pointer does to it beyond orbiting.

use bevy_egui::egui::{Align2, Color32, FontId, Key, Mesh, Pos2, Rect, Sense, Ui, Vec2};
use glam::DVec3;

use crate::scene::FittedScene;
use crate::solid::PlacedSolid;
use crate::viewer::editor::WindowState;
use crate::viewer::tasks::Task;
use crate::viewer::traced::Traced;
use crate::viewer::widgets::{color32, named, paint};
use crate::{Bounds, FractalScene, Lens, RotationPlane, StageCamera};

const DEGREES_PER_POINT: f64 = 0.3;

#[derive(Default)]
pub(in crate::viewer) struct Viewport {
    /// In points.
    pub(in crate::viewer) size: Vec2,
    /// Whether the pointer is the camera's. Over a panel, it never is.
    pub(in crate::viewer) has_the_pointer: bool,
    pub(in crate::viewer) wants_framing: bool,
    traced: Traced,
    extent: Task<FractalScene, (FractalScene, (Bounds, Vec<DVec3>))>,
}

impl Viewport {
    pub(in crate::viewer) fn show(
        &mut self,
        ui: &mut Ui,
        scene: &mut FractalScene,
        selected: usize,
        window_state: &WindowState,
        has_the_keyboard: bool,
    ) {
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        let (response, is_turning) = (named(response, "view"), ui.input(|input| input.modifiers.shift));
        (self.size, self.has_the_pointer) =
            (response.rect.size(), (response.hovered() || response.dragged()) && !is_turning);
        painter.add(background(scene, response.rect));
        window_state.picture.into_iter().for_each(|picture| paint(&painter, picture, response.rect));
        if !window_state.statuses.is_empty()
            && window_state
                .statuses
                .iter()
                .all(|status| status.statistics.is_some_and(|mesh| mesh.triangles == 0))
        {
            let text = "The set does not reach here. Try w nearer 0, or fewer iterations.";
            let font = FontId::proportional(15.0);
            painter.text(response.rect.center(), Align2::CENTER_CENTER, text, font, Color32::GRAY);
        }

        let pressed =
            |key| has_the_keyboard && ui.input(|input| input.key_pressed(key) && !input.modifiers.command);
        if let Some(object) = scene.fractals.get_mut(selected) {
            let turn = if is_turning { response.drag_delta() } else { Vec2::ZERO };
            for (plane, points) in [(RotationPlane::Xw, turn.x), (RotationPlane::Yw, turn.y)]
                .into_iter()
                .filter(|&(_, points)| points != 0.0)
            {
                *object.slice.angle_mut(plane) += DEGREES_PER_POINT * f64::from(points);
            }
            let steps = f64::from(pressed(Key::ArrowRight)) - f64::from(pressed(Key::ArrowLeft));
            if steps != 0.0 && ui.memory(|memory| memory.focused().is_none()) {
                object.slice.w = (50.0 * object.slice.w + steps).round() / 50.0;
            }
        }
        if let Some([eye, look_at]) = window_state.camera {
            move_camera(&mut scene.stage.camera, eye, look_at);
        }
        if let Some(point) = response
            .interact_pointer_pos()
            .filter(|_| response.double_clicked())
            .and_then(|place| point_under(place, response.rect, scene, window_state))
        {
            scene.stage.camera.look_at = Some(point);
        }
        self.wants_framing |= pressed(Key::F);
        self.frame(ui, scene);
        if let Some(picture) = self.traced.follow(ui.ctx(), scene, self.size) {
            paint(&painter, picture.id(), response.rect);
        }
    }

    /// A camera that is left to be chosen is fixed as soon as it can be. Otherwise it would follow the
    /// bounds, and a slice that shrinks would not seem to.
    fn frame(&mut self, ui: &Ui, scene: &mut FractalScene) {
        let camera = scene.stage.camera;
        if !self.wants_framing && camera.eye.is_some() && camera.look_at.is_some() {
            return;
        }
        let still =
            FractalScene { stage: Default::default(), ..scene.at(0.0).unwrap_or_else(|_| scene.clone()) };
        self.extent.follow(ui.ctx(), &still, |still, _, progress| {
            Ok((
                still.clone(),
                FittedScene::new(still, progress)
                    .map_or((Bounds::UNFITTED, Vec::new()), |it| (it.extent, it.outline)),
            ))
        });
        let Some((_, (extent, outline))) = self.extent.value().filter(|(of, _)| *of == still) else { return };
        let free =
            if self.wants_framing { StageCamera { eye: None, look_at: None, ..camera } } else { camera };
        let Ok(view) = free.view(*extent, outline, (self.size.x / self.size.y.max(1.0)).max(0.1).into())
        else {
            return self.wants_framing = false;
        };
        let look_at = free.look_at.unwrap_or(extent.center());
        let way = camera.eye.zip(camera.look_at).and_then(|(eye, look_at)| (eye - look_at).try_normalize());
        let way = way.unwrap_or(view.axes.z_axis);
        let camera = &mut scene.stage.camera;
        (camera.eye, camera.look_at) = (Some(look_at + view.eye.distance(look_at) * way), Some(look_at));
        if let (true, Lens::Orthographic(height)) =
            (std::mem::take(&mut self.wants_framing), &mut camera.lens)
        {
            *height = 1.2 * extent.size().max_element();
        }
    }
}

/// In a parallel view, coming closer means seeing less.
fn move_camera(camera: &mut StageCamera, eye: DVec3, look_at: DVec3) {
    if let (Lens::Orthographic(height), Some((was_at, looked_at))) =
        (&mut camera.lens, camera.eye.zip(camera.look_at))
    {
        let zoom = eye.distance(look_at) / was_at.distance(looked_at);
        *height *= if (zoom - 1.0).abs() > 1e-4 { zoom } else { 1.0 };
    }
    (camera.eye, camera.look_at) = (Some(eye), Some(look_at));
}

fn point_under(place: Pos2, rect: Rect, scene: &FractalScene, window_state: &WindowState) -> Option<DVec3> {
    let (view, offset) =
        (scene.stage.camera.view(Bounds::UNFITTED, &[], 1.0).ok()?, (place - rect.center()) / rect.height());
    let across = view.axes * DVec3::new(offset.x.into(), (-offset.y).into(), 0.0);
    let (origin, direction) =
        (view.eye + view.height * across, (view.spread * across - view.axes.z_axis).normalize());
    let distances = scene.fractals.iter().zip(&window_state.statuses).filter_map(|(object, status)| {
        let solid = PlacedSolid::new(status.field.clone()?, &object.surface, object.transform.affine())?;
        solid.raycast(origin, direction, f64::INFINITY)
    });
    let nearest = distances.map(|(distance, _)| distance).reduce(f64::min)?;
    (nearest > 0.0).then(|| origin + nearest * direction)
}

/// The same gradient as in a traced picture.
fn background(scene: &FractalScene, rect: Rect) -> Mesh {
    const BANDS: u32 = 8;
    let ([top, bottom], mut mesh) = (scene.stage.background.map(crate::Srgb::to_linear), Mesh::default());
    for band in 0..=BANDS {
        let share = band as f32 / BANDS as f32;
        let color = color32(crate::Srgb::from_linear(top.lerp(bottom, share * share)));
        [0.0, 1.0]
            .into_iter()
            .for_each(|side| mesh.colored_vertex(rect.lerp_inside(Vec2::new(side, share)), color));
        mesh.indices
            .extend([0, 1, 2, 2, 1, 3].into_iter().filter(|_| band < BANDS).map(|corner| 2 * band + corner));
    }
    mesh
}
