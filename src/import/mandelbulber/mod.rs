//! The `.fract` files of Mandelbulber 2.

mod air;
mod file;
mod formulas;
mod fractal;
mod hybrid;
mod stage;
#[cfg(test)]
mod tests;
mod text;

use self::file::File;
use super::Imported;
use super::remarks::Remarks;
use crate::{FractalError, FractalScene, Result};

/// The ends of the names of numbers that change a picture, and that have no switch.
const EFFECTS: [&str; 8] = [
    "gamma",
    "contrast",
    "reflect",
    "reflectance",
    "specular",
    "luminosity",
    "transparency_of_surface",
    "coloring_speed",
];

/// `size` is that of the picture, if it is known.
pub(super) fn read(text: &str, size: Option<[u32; 2]>) -> Result<Imported<FractalScene>> {
    let (file, mut remarks) = (File::parse(text)?, Remarks::default());
    let (main, is_sized) = (&file.main, size.is_some());
    let is_an_object = |key: &&str| {
        *key == "boolean_operators" || key.starts_with("primitive_") && key.ends_with("_enabled")
    };
    if let Some(key) = main.unread_switches().find(is_an_object) {
        return Err(FractalError::Read(format!(
            "it has `{key}`, and only scenes of one fractal, with no primitives, can be opened"
        )));
    }
    let own_size = [main.whole("image_width", 800)?, main.whole("image_height", 600)?];
    let [size, own_size] =
        [size.unwrap_or(own_size), own_size].map(|size| size.map(|side| f64::from(side.max(1))));
    let mut stage = stage::stage(&file, size, &mut remarks)?;
    if is_sized {
        stage::turn_by_half_a_pixel(&mut stage.camera, size[1]);
    }
    let mut object = fractal::fractal(&file, &stage.camera, size[1], &mut remarks)?;
    object.surface = stage::surface(&file)?;
    air::add_reflections(&file, &mut object.surface)?;
    air::add_air(&file, &mut stage)?;

    if !is_sized || (size[0] / size[1] - own_size[0] / own_size[1]).abs() > 0.01 {
        let [width, height] = own_size;
        remarks
            .note(format!("its own picture is {width}x{height}; another shape keeps the height of the view"));
    }
    if file.is_animated {
        remarks.leave_out("the animation");
    }
    let is_of_an_animation =
        |key: &str| ["animsound", "flight", "keyframe"].iter().any(|it| key.starts_with(it));
    let effects = main.unread().filter(|key| EFFECTS.iter().any(|effect| key.ends_with(effect)));
    main.unread_switches()
        .chain(effects)
        .filter(|key| !is_of_an_animation(key))
        .for_each(|key| remarks.leave_out(key));
    let content = FractalScene { fractals: vec![object], stage, ..FractalScene::default() };
    Ok(Imported { content, notes: remarks.into_notes() })
}
