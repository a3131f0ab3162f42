//! Fog, glow and reflections.

use super::file::File;
use super::stage::{between, material_key};
use crate::{Bounds, Fog, Glow, Result, Stage, Surface};

pub(super) fn add_air(file: &File, stage: &mut Stage) -> Result<()> {
    let main = &file.main;
    if main.switch("basic_fog_enabled", false)? {
        let density = main.number("basic_fog_visibility", 20.0)?.max(1e-15).recip();
        stage.fog =
            Fog { density, color: main.color("basic_fog_color", 0xe8efff)?, shafts: 0.0, ..Fog::default() };
    }
    // Its glow counts a ray's steps, and about 150 of 512 at a rim.
    if main.switch("glow_enabled", true)? {
        let amount = (0.5 * main.number("glow_intensity", 0.2)?).clamp(0.0, 1e3);
        stage.glow = Glow { amount, color: main.color("glow_color_1", 0xa0aec1)?, ..Glow::default() };
    }
    // Its volumetric fog thins out away from the surface, as a wide glow does.
    if main.switch("volumetric_fog_enabled", false)? {
        let view = stage.camera.view(Bounds::UNFITTED, &[], 1.0)?;
        let reach = main.number("volumetric_fog_distance_factor", 1.0)?.max(1e-15);
        let (height, density) = (view.spread * view.focus, main.number("volumetric_fog_density", 0.5)?);
        let (width, typical) = ((reach / height).clamp(1e-3, 1.0), reach.min(view.focus));
        let mut color = main.color("fog_color_1", 0x757575)?;
        for (n, usual) in [(1, 0x0075ff), (2, 0xffffff)] {
            let distance =
                main.number(&format!("volumetric_fog_colour_{n}_distance"), f64::from(n))?.max(1e-15);
            color = between(
                color,
                main.color(&format!("fog_color_{}", n + 1), usual)?,
                (typical / distance).min(1.0) as f32,
            );
        }
        let amount = 0.3 * density * (width * height / reach).min(1.0) / Glow::DENSITY;
        stage.glow = Glow { amount: amount.clamp(0.0, 1e3), color, width };
    }
    Ok(())
}

pub(super) fn add_reflections(file: &File, surface: &mut Surface) -> Result<()> {
    let key = material_key(file, if file.version <= 2.07 { "reflect" } else { "reflectance" })?;
    let reflectance = file.main.number(&key, 0.0)?.clamp(0.0, 1.0);
    if file.main.switch("raytraced_reflections", false)? && reflectance > 0.0 {
        (surface.metallic, surface.roughness) = (reflectance, 0.12);
    }
    Ok(())
}
