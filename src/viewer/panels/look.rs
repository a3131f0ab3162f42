//! How a fractal is drawn, and its surface.

use std::mem::discriminant;

use bevy_egui::egui::{Button, Ui};

use crate::support::limits::{MAX_COLORS, MAX_OCTAVES};
use crate::viewer::widgets::{choice, color, field, menu, row, section, slider_row};
use crate::{Coloring, MeshSettings, Normals, Palette, Pattern, RenderMode, SceneFractal, Surface};

pub(super) fn show(ui: &mut Ui, object: &mut SceneFractal) {
    let before = object.mode.unwrap_or_default();
    let mut mode = before;
    let choices = [
        ("mesh", RenderMode::default(), "Triangles: quick to turn"),
        ("ray march", RenderMode::ray_march(), "Exact at any distance"),
        ("points", RenderMode::points(), "By inverse iteration, for Julia sets of z^2 + c"),
        ("wireframe", RenderMode::Wireframe(MeshSettings::SKETCH), "The edges of a mesh"),
        ("vertices", RenderMode::Vertices(MeshSettings::SKETCH), "The vertices of a mesh"),
    ];
    for (label, choices) in ["drawn as", ""].into_iter().zip(choices.chunks(3)) {
        row(ui, label, "Until you change this, exported pictures are traced exactly", |ui| {
            for &(name, choice, tip) in choices {
                let is_current = discriminant(&mode) == discriminant(&choice);
                if ui.selectable_label(is_current, name).on_hover_text(tip).clicked() && !is_current {
                    mode = choice;
                }
            }
        });
    }
    match &mut mode {
        RenderMode::Mesh(settings) | RenderMode::Wireframe(settings) | RenderMode::Vertices(settings) => {
            slider_row(
                ui,
                "resolution",
                "Cells along the longest side of the bounds",
                &mut settings.resolution,
                16..=768,
            );
            row(ui, "normals", "Flat shows each triangle; gradient shows detail finer than a cell", |ui| {
                choice(ui, &mut settings.normals, Normals::ALL)
            });
        }
        RenderMode::RayMarch(settings) => slider_row(
            ui,
            "occlusion",
            "How much hollows shut out the sky",
            &mut settings.occlusion,
            0.0..=1.0,
        ),
        RenderMode::Points(settings) => {
            slider_row(ui, "points", "The most points", &mut settings.points, 1000..=500_000)
        }
    }
    if mode != before {
        object.mode = Some(mode).filter(|&mode| mode != RenderMode::default());
    }
    ui.separator();
    surface(ui, &mut object.surface);
}

pub(super) fn surface(ui: &mut Ui, surface: &mut Surface) {
    row(ui, "surface", "Ready-made materials of Perlin noise", |ui| {
        let name = Surface::names().find(|name| name.parse().as_ref() == Ok(&*surface)).unwrap_or("your own");
        if let Some(Ok(chosen)) = menu(ui, "surface", name, Surface::names()).map(str::parse) {
            *surface = chosen;
        }
    });
    palette_menu(ui, &mut surface.palette);
    ui.horizontal(|ui| {
        (ui.spacing_mut().interact_size.x, ui.spacing_mut().item_spacing.x) = (26.0, 3.0);
        let colors = &mut surface.palette.0;
        colors.iter_mut().for_each(|each| color(ui, each));
        if ui.add_enabled(colors.len() < MAX_COLORS, Button::new("+")).on_hover_text("Add a colour").clicked()
        {
            colors.extend(colors.last().copied());
        }
        if ui
            .add_enabled(colors.len() > 1, Button::new("−"))
            .on_hover_text("Remove the last colour")
            .clicked()
        {
            colors.pop();
        }
    });
    row(ui, "colour by", "Trap is how near a point's orbit comes to 0", |ui| {
        choice(ui, &mut surface.coloring, Coloring::ALL)
    });
    slider_row(ui, "scale", "Multiplies the place in the palette", &mut surface.color_scale, 0.0..=6.0);
    slider_row(ui, "shift", "Moves along the palette", &mut surface.color_shift, -1.0..=1.0);
    section(ui, "Finish", true, |ui| {
        slider_row(ui, "metallic", "From paint or stone to metal", &mut surface.metallic, 0.0..=1.0);
        slider_row(ui, "roughness", "From a mirror to chalk", &mut surface.roughness, 0.0..=1.0);
        slider_row(
            ui,
            "glow",
            "The light given off, as a multiple of the colour",
            &mut surface.emission,
            0.0..=4.0,
        );
        surface.mirror.iter_mut().for_each(|mirror| {
            slider_row(
                ui,
                "mirror",
                "How much of the mirrored picture shows",
                &mut mirror.strength,
                0.0..=1.0,
            )
        });
    });
    section(ui, "Noise", false, |ui| {
        slider_row(ui, "bump", "How much the noise tilts the normal", &mut surface.bump, 0.0..=1.0);
        slider_row(ui, "displace", "How far the noise moves the solid", &mut surface.displacement, 0.0..=0.2);
        slider_row(
            ui,
            "patchiness",
            "How much the noise changes the roughness",
            &mut surface.roughness_variation,
            -1.0..=1.0,
        );
        let noise = &mut surface.noise;
        row(ui, "pattern", "What is made of the noise", |ui| choice(ui, &mut noise.pattern, Pattern::ALL));
        slider_row(
            ui,
            "frequency",
            "Cells of the first octave in a unit of length",
            &mut noise.frequency,
            0.2..=50.0,
        );
        slider_row(
            ui,
            "octaves",
            "Layers of noise, each finer than the last",
            &mut noise.octaves,
            1..=MAX_OCTAVES,
        );
        slider_row(
            ui,
            "persistence",
            "Each octave's amplitude over the last's",
            &mut noise.persistence,
            0.0..=1.0,
        );
        slider_row(
            ui,
            "lacunarity",
            "Each octave's frequency over the last's",
            &mut noise.lacunarity,
            1.0..=4.0,
        );
        slider_row(ui, "bands", "Veins or rings in a unit of length", &mut noise.bands, 0.0..=20.0);
        slider_row(
            ui,
            "strength",
            "The contrast of clouds, or the bending of bands",
            &mut noise.strength,
            0.0..=15.0,
        );
        row(ui, "seed", "Equal seeds give equal noise", |ui| ui.add(field(&mut noise.seed, 0.1)));
    });
}

pub(super) fn palette_menu(ui: &mut Ui, palette: &mut Palette) {
    row(ui, "palette", "The colours, from one end to the other", |ui| {
        let name = Palette::names().find(|name| name.parse().as_ref() == Ok(&*palette)).unwrap_or("your own");
        if let Some(Ok(chosen)) = menu(ui, "palette", name, Palette::names()).map(str::parse) {
            *palette = chosen;
        }
    });
}
