//! A surface as WGSL.

use std::fmt::Write;

use super::recorder::Tape;
use crate::{
    Surface,
    support::limits::MAX_COLORS,
    surface::{Packed, Place, Spot, perlin},
};

const LOOPS: &str = include_str!("../../assets/shaders/surface.wgsl");
const NO_CUSTOMISATION: &str = "fn customize(spot: Spot, look: Look) -> Look { return look; }";

/// The `vec4`s that hold `SurfaceData`: the palette, then the other numbers four at a time.
pub(crate) const SURFACE_ROWS: usize = MAX_COLORS + (size_of::<Packed<u8>>() - 3 * MAX_COLORS).div_ceil(4);

/// The contents of the uniform `surface`, which must be valid.
pub(crate) fn surface_uniform(surface: &Surface) -> [[f32; 4]; SURFACE_ROWS] {
    let mut rows = [[0.0; 4]; SURFACE_ROWS];
    let mut next = 4 * MAX_COLORS;
    Packed::new(surface).map(|place, value| match place {
        Place::Palette(color, channel) => rows[color][channel] = value as f32,
        Place::Named(_) => {
            rows.as_flattened_mut()[next] = value as f32;
            next += 1;
        }
    });
    rows
}

/// `look_of`, given the uniform `surface`. It is the same text for every surface.
pub(crate) fn surface_source(customisation: Option<&str>) -> String {
    let tape = Tape::default();
    let mut text = format!("struct SurfaceData {{\n    palette: array<vec4f, {MAX_COLORS}>,\n");
    let surface = Packed::new(&Surface::default()).map(|place, _| match place {
        Place::Palette(color, channel) => tape.input(format!("surface.palette[{color}][{channel}]")),
        Place::Named(name) => {
            _ = writeln!(text, "    {name}: f32,");
            tape.input(format!("surface.{name}"))
        }
    });
    text += "}\n\n";
    text += &tape.function(
        "perlin(point: vec3f) -> vec4f",
        "vec4f",
        &perlin(tape.vector("point"), surface.seed()).0,
    );

    let spot = Spot {
        position: tape.vector("spot.position"),
        normal: tape.vector("spot.normal"),
        trap: tape.input("spot.trap"),
    };
    let look = surface.look_with_noise(spot, tape.input("noise"), tape.vector("gradient"));
    let results = [&look.color.0[..], &[look.roughness], &look.normal.0].concat();
    text += &tape.function(
        "look_with_noise(spot: Spot, noise: f32, gradient: vec3f) -> array<f32, 7>",
        "array",
        &results,
    );
    // The user's text comes first, so that an error's line number is theirs.
    format!("{}\n{text}{LOOPS}", customisation.unwrap_or(NO_CUSTOMISATION))
}
