//! The slice's plane, the orbit of a point in it, histograms, and the dimension.

use bevy_egui::egui::{Color32, ProgressBar, Shape, Ui};
use egui_plot::{Bar, BarChart, Line, Plot, Points};
use glam::{DVec2, DVec4};

use super::look::palette_menu;
use super::plane_view::{ASPECT, PlaneView, Shown};
use crate::measure::{Dimension, DimensionSettings, Histogram, HistogramSettings, Property, Trajectory};
use crate::viewer::rows::rows;
use crate::viewer::tasks::Task;
use crate::viewer::widgets::{ACCENT, choice, menu, row, section};
use crate::{Field, Fractal, PictureSettings, Plane, SceneFractal, Slice};

/// No more of an orbit is followed for drawing.
const MOST_STEPS: u32 = 1000;

type Subject = (Fractal, Slice);

pub(super) struct StudyTab {
    plane: PlaneView<(Subject, Plane)>,
    point: Option<DVec2>,
    property: Property,
    histograms: Task<Subject, Vec<Histogram>>,
    space: u32,
    dimension: Task<(Subject, u32), Dimension>,
}

impl Default for StudyTab {
    fn default() -> Self {
        Self {
            plane: PlaneView::default(),
            point: None,
            property: Property::Length,
            histograms: Task::default(),
            space: 3,
            dimension: Task::default(),
        }
    }
}

fn plot<'a>(name: &str, [x, y]: [&str; 2]) -> Plot<'a> {
    Plot::new(name).height(170.0).allow_scroll(false).allow_drag(false).x_axis_label(x).y_axis_label(y)
}

impl StudyTab {
    pub(super) fn show(&mut self, ui: &mut Ui, object: &SceneFractal, kept: &mut Option<Plane>) {
        let before = kept.clone().unwrap_or_default();
        let (mut plane, subject) = (before.clone(), (object.fractal.clone(), object.slice.clone()));
        let request = ((subject.clone(), Plane { window: None, ..plane.clone() }), plane.window);
        let shown = self.plane.show(
            ui,
            "the plane",
            request,
            true,
            |((fractal, slice), plane), window, size, progress| {
                let field = match window {
                    Some(_) => Field::without_fitting(fractal, slice)?,
                    None => Field::with_progress(fractal, slice, progress)?,
                };
                let window = window.unwrap_or_else(|| plane.window_on(field.bounds, ASPECT.into()));
                let settings = PictureSettings { samples: 3, ..PictureSettings::new(size[0], size[1]) };
                Ok((
                    Plane { window: Some(window), ..plane.clone() }
                        .draw(&field, &settings, progress)?
                        .picture,
                    window,
                ))
            },
        );
        if let Some(shown) = shown {
            plane.window = if shown.was_moved { Some(shown.window) } else { plane.window };
            self.point = shown.pointer().filter(|_| shown.response.clicked()).or(self.point);
            self.show_orbit(ui, &shown, &subject);
        }
        if plane.window.is_some() && ui.button("Whole").on_hover_text("Show all of the set again").clicked() {
            plane.window = None;
        }
        rows(ui, &mut plane, "");
        palette_menu(ui, &mut plane.palette);
        if plane != before {
            *kept = Some(plane);
        }
        section(ui, "Histograms", false, |ui| self.show_histograms(ui, &subject));
        section(ui, "Dimension", false, |ui| self.show_dimension(ui, subject.clone()));
    }

    fn show_orbit(&self, ui: &mut Ui, shown: &Shown, (fractal, slice): &Subject) {
        let field = Field::without_fitting(
            &fractal.clone().with_iterations(fractal.iterations.min(MOST_STEPS)),
            slice,
        )
        .ok();
        let orbit = self
            .point
            .zip(field.as_ref())
            .and_then(|(point, field)| Trajectory::of(field, slice.number_at(point.extend(0.0))).ok());
        let Some((orbit, field)) = orbit.zip(field) else {
            ui.weak("Click a point to see its orbit. Drag pans, and the wheel zooms.");
            return;
        };
        let points = orbit.points.iter().map(|point| DVec4::from(point.0));
        let points: Vec<_> = points.filter(|point| point.length() < 1e30).collect();
        let in_plane = |point: &DVec4| {
            shown.on_screen([0, 1].map(|axis| point.dot(field.frame.axes[axis].0.into())).into())
        };
        shown.painter.add(Shape::line(points.iter().map(in_plane).collect(), (1.0, Color32::WHITE)));
        points
            .iter()
            .for_each(|point| _ = shown.painter.circle(in_plane(point), 2.5, ACCENT, (1.0, Color32::BLACK)));
        let properties: Vec<_> =
            Property::ALL.iter().map(|&property| format!("{property} {:.3}", orbit.get(property))).collect();
        let verb = if orbit.escaped { "escapes" } else { "stays" };
        ui.label(format!("It {verb} after {} steps: {}", orbit.points.len() - 1, properties.join(", ")));
        let magnitudes: Vec<_> =
            points.iter().zip(0..).map(|(point, step)| [f64::from(step), point.length()]).collect();
        plot("orbit", ["step", "|z|"])
            .height(110.0)
            .show(ui, |plot| plot.line(Line::new("|z|", magnitudes).color(ACCENT)));
    }

    fn show_histograms(&mut self, ui: &mut Ui, subject: &Subject) {
        self.histograms.follow(ui.ctx(), subject, |(fractal, slice), _, progress| {
            let settings = HistogramSettings { lattice: 64, bins: 60, space: 3 };
            Histogram::of_each_property(&Field::with_progress(fractal, slice, progress)?, &settings, progress)
        });
        row(ui, "of", "A property of the orbits of 64 × 64 × 64 points", |ui| {
            self.property =
                menu(ui, "property", self.property, Property::ALL.iter().copied()).unwrap_or(self.property);
        });
        let Some(histogram) = outcome(ui, &self.histograms)
            .and_then(|all| all.iter().find(|each| each.property == self.property))
        else {
            return;
        };
        let width = histogram.max / histogram.counts.len() as f64;
        let bar = |(&count, bin): (&u64, u32)| Bar::new(width * (f64::from(bin) + 0.5), count as f64);
        let bars = histogram.counts.iter().zip(0..).map(|bin| bar(bin).width(width));
        plot("histogram", ["value", "points"])
            .show(ui, |plot| plot.bar_chart(BarChart::new("points", bars.collect()).color(ACCENT)));
        ui.label(format!("At most {:.3}, and most often {:.3}", histogram.max, histogram.mode()));
    }

    fn show_dimension(&mut self, ui: &mut Ui, subject: Subject) {
        row(ui, "space", "The plane, the slice, or the whole four-dimensional set", |ui| {
            choice(ui, &mut self.space, &[2, 3, 4])
        });
        self.dimension.follow(ui.ctx(), &(subject, self.space), |((fractal, slice), space), _, progress| {
            let settings = DimensionSettings { space: *space, ..Default::default() };
            Dimension::measure(&Field::with_progress(fractal, slice, progress)?, &settings, progress)
        });
        let Some(found) = outcome(ui, &self.dimension) else { return };
        let (points, line) = found.log_log();
        plot("dimension", ["ln(1/r)", "ln N(r)"]).show(ui, |plot| {
            plot.line(Line::new("least squares", line).color(Color32::GRAY));
            plot.points(Points::new("boxes", points).radius(3.5).color(ACCENT));
        });
        let [dimension, error] = [found.dimension, found.error].map(Option::unwrap_or_default);
        ui.label(format!("Box-counting dimension {dimension:.3} ± {error:.3}"));
        found
            .missed
            .map(|_| ui.weak("The sampling is too coarse for so many iterations, so this may mislead."));
    }
}

/// Shows its progress or its error, and returns its value.
fn outcome<'a, K: Clone + PartialEq + Send + 'static, V: Send + 'static>(
    ui: &mut Ui,
    task: &'a Task<K, V>,
) -> Option<&'a V> {
    ui.add(ProgressBar::new(task.progress().unwrap_or(1.0)).desired_height(3.0).fill(ACCENT));
    if let Some(Err(error)) = &task.outcome {
        ui.weak(error.to_string());
    }
    task.value()
}
