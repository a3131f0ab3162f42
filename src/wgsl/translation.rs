//! The generated text in the languages of macOS, Windows and WebGL2.

use naga::back::{glsl, hlsl, msl};
use naga::valid::{Capabilities, ValidationFlags, Validator};

/// Uses all that Bevy's entry points do, since GLSL leaves out what is not called.
const ENTRY: &str = "
@group(0) @binding(0) var<uniform> stored_field: FieldData;
@group(0) @binding(1) var<uniform> surface: SurfaceData;
@group(0) @binding(2) var stored_joins: texture_2d<f32>;
fn join_texel(number: f32) -> vec4f { return textureLoad(stored_joins, vec2(u32(number), 0u), 0); }
@fragment fn fragment(@location(0) start: vec3f, @location(1) way: vec3f) -> @location(0) vec4f {
    field = stored_field;
    let span = span_of(start, way, 0.0);
    let hit = march(start, way, span.leave, way.xy);
    let spot = spot_of(hit, span.cap, way, true);
    return vec4f(look_of(spot).color, openness_at(hit.outside_source, spot.normal, hit.detail, 1.0));
}";

/// Metal, HLSL and GLSL ES 3.00, from the text of a surface and a field.
pub(super) fn translate(library: &str) -> Result<[String; 3], Box<dyn std::error::Error>> {
    let module = naga::front::wgsl::parse_str(&format!("{library}{ENTRY}"))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)?;
    assert!(!library.contains(&format!("{:?}", f32::MAX)), "Chromium refuses that number");
    let options = msl::Options { lang_version: (2, 4), ..Default::default() };
    let (metal, written) = msl::write_string(&module, &info, &options, &Default::default())?;
    written.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;

    let (mut high_level, mut open_gl) = (String::new(), String::new());
    let written = hlsl::Writer::new(&mut high_level, &Default::default(), &Default::default())
        .write(&module, &info, None)?;
    written.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;

    let options = glsl::Options {
        version: glsl::Version::Embedded { version: 300, is_webgl: true },
        ..Default::default()
    };
    let (shader_stage, entry_point) = (naga::ShaderStage::Fragment, "fragment".to_owned());
    let entry = glsl::PipelineOptions { shader_stage, entry_point, multiview: None };
    glsl::Writer::new(&mut open_gl, &module, &info, &options, &entry, Default::default())?.write()?;
    Ok([metal, high_level, open_gl])
}
