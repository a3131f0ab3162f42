//! A surface as WGSL.

use std::fmt::Write;

use super::text::function;
use crate::Surface;
use crate::support::limits::MAX_COLORS;
use crate::surface::{Octaves, Packed, Place, Spot, perlin};
use crate::tape::{Recorded, Tape, carried};

const DECLARATIONS: &str = include_str!("../../assets/shaders/surface.wgsl");
const NO_CUSTOMISATION: &str = "fn customize(spot: Spot, look: Look) -> Look { return look; }";

carried! { 't; Octaves<Recorded<'t>> { value, gradient, point, amplitude, weight } }

/// The `vec4`s that hold `SurfaceData`: the palette, then the other numbers four at a time.
pub(crate) const SURFACE_ROWS: usize = size_of::<Packed<u8>>().div_ceil(4);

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

/// The numbers of the uniform `surface`.
pub(super) fn packed(tape: &Tape) -> Packed<Recorded<'_>> {
    Packed::new(&Surface::default()).map(|place, _| match place {
        Place::Palette(color, channel) => tape.input(format!("surface.palette[{color}][{channel}]")),
        Place::Named(name) => tape.input(format!("surface.{name}")),
    })
}

/// `look_of`, given the uniform `surface`. It is the same text for every surface.
pub(crate) fn surface_source(customisation: Option<&str>) -> String {
    let mut members = format!("    palette: array<vec4f, {MAX_COLORS}>,\n");
    Packed::new(&Surface::default()).map(|place, _| {
        if let Place::Named(name) = place {
            _ = writeln!(members, "    {name}: f32,");
        }
    });
    let perlin = function("perlin(point: vec3f) -> vec4f", |tape| {
        tape.call("vec4f", &perlin(tape.input("point").vector(), packed(tape).seed()).0)
    });
    let noise = function("noise_at(point: vec3f, octaves: f32, sharpening: f32) -> vec4f", |tape| {
        let surface = packed(tape);
        let mut octaves = Octaves::new(&surface, tape.input("point").vector());
        tape.repeat(tape.input("octaves"), &mut octaves, |octaves, _| {
            octaves.add(
                &surface,
                tape.call("perlin", &[tape.vec3(octaves.point)]).quad(),
                tape.input("sharpening"),
            );
        });
        let (value, gradient) = octaves.sums(&surface);
        tape.call("vec4f", &[value, tape.vec3(gradient)])
    });
    let look = function("look_of(spot: Spot) -> Look", |tape| {
        let (surface, spot) = (packed(tape), tape.input("spot"));
        let [position, normal, trap] = ["position", "normal", "trap"].map(|name| spot.member(name));
        let noise = tape.call("noise_at", &[position, surface.look_octaves, surface.lacunarity]);
        let place = Spot { position: position.vector(), normal: normal.vector(), trap };
        let look = surface.look_with_noise(place, noise.member("x"), noise.member("yzw").vector());
        let [color, emission, normal] =
            [look.color, look.color.scale(surface.emission), look.normal].map(|part| tape.vec3(part));
        tape.call(
            "customize",
            &[spot, tape.call("Look", &[color, emission, normal, look.roughness, surface.metallic])],
        )
    });
    // The user's text comes first, so that an error's line number is theirs.
    let customisation = customisation.unwrap_or(NO_CUSTOMISATION);
    format!("{customisation}\nstruct SurfaceData {{\n{members}}}\n\n{DECLARATIONS}{perlin}{noise}{look}")
}
