//! The camera, the main light, the background and the colours of a scene.

use glam::{DVec2, DVec3, Vec3};

use super::file::{File, Section};
use crate::import::remarks::Remarks;
use crate::support::limits::MAX_COLORS;
use crate::support::numerals::expected;
use crate::{
    Bounds, Coloring, Lens, LightSource, Palette, Result, Sky, Srgb, Stage, StageCamera, StageLight, Surface,
};

/// Those of a file that gives none.
const USUAL_COLORS: &str = "fd6029 698403 fff59b f5bd22 0b5e87 c68876 a51c64 3b9fee d4ffd4 aba53c";
/// Where a gradient's places end.
const GRADIENT_LENGTH: f32 = 10_000.0;

/// For a picture of this `size`.
pub(super) fn stage(file: &File, size: [f64; 2], remarks: &mut Remarks) -> Result<Stage> {
    let main = &file.main;
    let (eye, look_at) = (main.vector("camera", [3.0, -6.0, 2.0])?, main.vector("target", DVec3::ZERO)?);
    let top = main.vector("camera_top", [-0.127_775_3, 0.255_550_6, 0.958_314])?;
    let lens = lens(file, remarks)?;
    // The old coordinates turn the picture over from top to bottom.
    let mirrored = main.switch("legacy_coordinate_system", false)?;
    let ahead = (look_at - eye).normalize_or(DVec3::Y);
    let right = ahead.cross(top).normalize_or(DVec3::X);
    let (up, turn) = (right.cross(ahead), if mirrored { -1.0 } else { 1.0 });
    let camera = StageCamera {
        eye: Some(eye),
        look_at: Some(look_at),
        up: Some(turn * top),
        lens,
        // Its panorama is twice as wide as it is high, whatever the picture's shape.
        stretch: if let Lens::Equirectangular(_) = lens {
            (size[0] / size[1] / 2.0).clamp(1e-3, 1e3)
        } else {
            1.0
        },
        mirrored,
        near: main.number("view_distance_min", 0.0)?,
        far: Some(main.number("view_distance_max", 50.0)?.min(1e9)),
        ..StageCamera::default()
    };
    let slope = turn * (lens.degrees().unwrap_or_default().min(179.0) / 2.0).to_radians().tan();
    let edge = |side: f64| background(main, (ahead + side * slope * up).normalize_or(DVec3::Z).z as f32);
    // Our sky's zenith is along y, and the file's along z, so the light from all round is even.
    let grey = Srgb([200; 3]);
    Ok(Stage {
        camera,
        lights: main_light(file, turn)?.into_iter().collect(),
        sky: Sky { zenith: grey, horizon: grey, ground: grey, ..Sky::default() },
        background: [edge(1.0)?, edge(-1.0)?],
        exposure: main.number("brightness", 1.0)?.clamp(1e-3, 1e3).log2(),
        ..Stage::default()
    })
}

fn lens(file: &File, remarks: &mut Remarks) -> Result<Lens> {
    let kinds = ["three_point", "fish_eye", "equirectangular", "fish_eye_cut"];
    let kind = file.main.get("perspective_type", |text| {
        let number = text.parse().ok().filter(|&number| number < kinds.len());
        number.or(kinds.iter().position(|&kind| kind == text)).ok_or_else(|| expected(&kinds.join(" or ")))
    })?;
    let is_in_degrees = file.version >= 2.21;
    let fov = file.main.number("fov", if is_in_degrees { 53.13 } else { 1.0 })?;
    if kind == Some(3) {
        remarks.leave_out("the fish-eye's round edge");
    }
    Ok(match kind.unwrap_or(0) {
        0 => Lens::Perspective(if is_in_degrees { fov } else { 2.0 * (fov / 2.0).atan().to_degrees() }),
        2 => Lens::Equirectangular(if is_in_degrees { fov / 2.0 } else { 180.0 * fov }),
        _ => Lens::Fisheye(if is_in_degrees { fov } else { 180.0 * fov }),
    })
}

/// Mandelbulber's rays pass through the top left corners of pixels, and ours through their middles.
pub(super) fn turn_by_half_a_pixel(camera: &mut StageCamera, rows: f64) {
    let Ok(view) = camera.view(Bounds::UNFITTED, &[], 1.0) else { return };
    let pixel = camera.lens.panorama(DVec2::ZERO).map_or(view.spread, |(_, radians)| radians) / rows;
    let way = view.axes * DVec3::new(-0.5 * pixel / view.stretch, 0.5 * pixel, -1.0);
    // Any nearer, and rounding would turn it more than that.
    camera.look_at = Some(view.eye + view.focus.max(1e-8) * way);
}

/// In the direction whose z is `height`.
fn background(main: &Section, height: f32) -> Result<Srgb> {
    let zenith = main.color("background_color_1", 0x0095ff)?;
    if !main.switch("background_3_colors_enable", true)? {
        return Ok(zenith);
    }
    let pole = if height < 0.0 { main.color("background_color_3", 0x002701)? } else { zenith };
    Ok(between(main.color("background_color_2", 0xffffff)?, pole, height.abs()))
}

/// Mandelbulber blends the levels, not the light.
pub(super) fn between(from: Srgb, to: Srgb, share: f32) -> Srgb {
    let [from, to] = [from, to].map(|color| Vec3::from_array(color.0.map(f32::from)));
    Srgb(from.lerp(to, share).round().to_array().map(|level| level as u8))
}

/// `turn` is −1 if our camera is upside down to the file's.
fn main_light(file: &File, turn: f64) -> Result<Option<StageLight>> {
    let (main, is_new) = (&file.main, file.version >= 2.25);
    let key = |old, new| if is_new { new } else { old };
    let degrees = match is_new {
        true => main.vector("light1_rotation", [-45.0, 45.0, 0.0])?,
        false => {
            DVec3::new(main.number("main_light_alpha", -45.0)?, main.number("main_light_beta", 45.0)?, 0.0)
        }
    };
    let [(sin_a, cos_a), (sin_b, cos_b)] = [degrees.x, degrees.y].map(|angle| angle.to_radians().sin_cos());
    let way = DVec3::new(sin_a * cos_b, -cos_a * cos_b, sin_b);
    let source = match main.switch(key("main_light_position_relative", "light1_relative_position"), true)? {
        true => LightSource::BesideCamera(DVec3::new(turn * way.x, turn * way.z, -way.y)),
        false => LightSource::Direction(way),
    };
    let color = main.color(key("main_light_colour", "light1_color"), 0xffffff)?;
    let light = StageLight {
        shadows: main.switch(key("shadows_enabled", "light1_cast_shadows"), true)?,
        penetrates: main.switch(key("penetrating_lights", "light1_penetrating"), true)?,
        softness: main.number(key("shadows_cone_angle", "light1_soft_shadow_cone"), 1.0)?.clamp(0.0, 60.0),
        ..StageLight::new(
            source,
            color,
            main.number(key("main_light_intensity", "light1_intensity"), 1.0)?.max(0.0),
        )
    };
    // The tracer has its own occlusion, so this is no loss.
    main.switch("ambient_occlusion_enabled", false)?;
    Ok(main.switch(key("main_light_enable", "light1_enabled"), true)?.then_some(light))
}

/// The whole name of a setting of the fractal's material.
pub(super) fn material_key(file: &File, name: &str) -> Result<String> {
    let material = file.main.whole("formula_material_id", 1)?;
    Ok(if file.version <= 2.07 { name.to_owned() } else { format!("mat{material}_{name}") })
}

pub(super) fn surface(file: &File) -> Result<Surface> {
    let (main, is_old, key) = (&file.main, file.version <= 2.07, |name| material_key(file, name));
    main.switch(&key("is_defined")?, true)?;
    if !main.switch(&key(if is_old { "fractal_color" } else { "use_colors_from_palette" })?, true)? {
        return Ok(Surface::plain(main.color(&key("surface_color")?, 0xc3c3c3)?));
    }
    let has_places = file.version >= 2.19;
    let name = key(if has_places { "surface_color_gradient" } else { "surface_color_palette" })?;
    let palette = main
        .get(&name, |text| gradient(text, has_places))?
        .map_or_else(|| gradient(USUAL_COLORS, false), Ok)?;
    Ok(Surface { palette, coloring: Coloring::OrbitTrap, ..Surface::default() })
}

/// Evenly spaced colours, or pairs of a place and a colour, as the most colours that a surface has.
fn gradient(text: &str, has_places: bool) -> Result<Palette> {
    let words: Vec<_> = text.split_whitespace().collect();
    let stop = |(index, words): (usize, &[&str])| {
        let color = Srgb::hex(u32::from_str_radix(words.last()?, 16).ok().filter(|&it| it <= 0xff_ffff)?);
        Some((
            if has_places {
                words[..words.len() - 1].first()?.parse::<u32>().ok()? as f32
            } else {
                index as f32
            },
            color,
        ))
    };
    let stops: Option<Vec<_>> = words.chunks(1 + usize::from(has_places)).enumerate().map(stop).collect();
    let mut stops = stops.filter(|it| !it.is_empty()).ok_or_else(|| expected("colours such as ff8000"))?;
    if !has_places && stops.len() <= MAX_COLORS {
        return Ok(Palette(stops.into_iter().map(|(_, color)| color).collect()));
    }
    stops.sort_by(|one, other| one.0.total_cmp(&other.0));
    // A gradient comes round to its first colour again.
    let length = if has_places { GRADIENT_LENGTH } else { stops.len() as f32 };
    stops.push((length.max(stops[stops.len() - 1].0), stops[0].1));
    let color_at = |n: usize| {
        let place = length * n as f32 / MAX_COLORS as f32;
        let next = stops.partition_point(|stop| stop.0 <= place).clamp(1, stops.len() - 1);
        let ((from, one), (to, other)) = (stops[next - 1], stops[next]);
        between(one, other, ((place - from) / (to - from).max(1.0)).clamp(0.0, 1.0))
    };
    Ok(Palette((0..MAX_COLORS).map(color_at).collect()))
}
