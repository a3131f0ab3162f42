//! The generated text, checked by naga and run on the GPU beside the same code in `f64`.

use bevy::tasks::block_on;
use glam::{DVec3, Vec4};
use wgpu::util::{BufferInitDescriptor, DeviceExt};

use super::field::iteration;
use super::text::function;
use super::translation::translate;
use super::*;
use crate::algebra::{BATCH, Dual, Quad, Real, Vector};
use crate::field::orbits::escape::{Observer, OrbitPoint};
use crate::field::orbits::follow::Traced;
use crate::field::tests::HYBRIDS;
use crate::formula::tests::C;
use crate::formula::tests::back_ends::{DIRECTION, POINTS, operations, with_duals};
use crate::solid::{Evaluator, Solid};
use crate::support::random::Rng;
use crate::surface::{Packed, Spot};
use crate::tape::{Condition, carried};
use crate::testing::{assert_close, is_close};
use crate::{
    Algebra, Bounds, CatalogueEntry, Escape, Field, Form, Fractal, FractalScene, Number, Progress, Shape,
    Slice, Surface,
};

const SURFACE: &str = "@group(0) @binding(1) var<uniform> surface: SurfaceData;";

fn field(fractal: &Fractal) -> Field {
    Field::without_fitting(fractal, &Slice::default()).unwrap()
}

fn source(fractal: &Fractal) -> String {
    surface_source(None) + &field_source(&Marched::of(&field(fractal)))
}

fn assert_translates(field: &Field, fractal: &Fractal) {
    let texts = translate(&(surface_source(None) + &field_source(&Marched::of(field))));
    assert!(
        texts
            .unwrap_or_else(|error| panic!("{fractal:?}: {error:?}"))
            .iter()
            .all(|it| it.contains("march_through"))
    );
}

#[derive(Clone)]
struct Latest<'t>(Quad<Traced<'t>>);

carried! { 't; Latest<'t> { 0 } }

impl<'t> Observer<Traced<'t>> for Latest<'t> {
    fn observe(&mut self, point: OrbitPoint<'_, Traced<'t>>) -> Condition<'t> {
        self.0 = point.z();
        point.limit.always()
    }
}

struct Gpu(wgpu::Device, wgpu::Queue);

impl Gpu {
    fn new() -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = block_on(instance.request_adapter(&Default::default()))
            .expect("scripts/test.sh installs a Vulkan driver");
        let (device, queue) = block_on(adapter.request_device(&Default::default())).unwrap();
        Self(device, queue)
    }

    /// Runs `body` once for each of `rows`, which it may change as `rows[n]`.
    fn run(
        &self,
        library: &str,
        uniform: &[[f32; 4]],
        body: &str,
        rows: &[[[f32; 4]; 2]],
    ) -> Vec<[Quad<f64>; 2]> {
        use wgpu::BufferUsages as Usages;
        let Self(device, queue) = self;
        let text = format!(
            "{library}\n@group(0) @binding(0) var<storage, read_write> rows: array<array<vec4f, 2>>;
            @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {{ let n = id.x; {body} }}"
        );
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(text.into()),
        });
        let (label, layout, entry_point, cache) = (None, None, None, None);
        let descriptor = wgpu::ComputePipelineDescriptor {
            label,
            layout,
            module,
            entry_point,
            cache,
            compilation_options: Default::default(),
        };
        let pipeline = device.create_compute_pipeline(&descriptor);
        let buffer =
            |contents, usage| device.create_buffer_init(&BufferInitDescriptor { label, contents, usage });
        let work = buffer(bytemuck::cast_slice(rows), Usages::STORAGE | Usages::COPY_SRC);
        let result = buffer(bytemuck::cast_slice(rows), Usages::MAP_READ | Usages::COPY_DST);
        let uniform = buffer(bytemuck::cast_slice(uniform), Usages::UNIFORM);
        let entries = &[(0, &work), (1, &uniform)]
            .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() });
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label,
            layout: &pipeline.get_bind_group_layout(0),
            entries,
        });

        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(rows.len() as u32, 1, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(&work, 0, &result, 0, None);
        queue.submit([encoder.finish()]);
        result.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let rows: Vec<[[f32; 4]; 2]> = bytemuck::pod_collect_to_vec(&result.get_mapped_range(..));
        rows.into_iter().map(|pair| pair.map(|row| Quad(row.map(f64::from)))).collect()
    }
}

#[test]
fn the_shader_of_every_catalogue_entry_turns_into_metal_hlsl_and_glsl() {
    for (entry, &algebra) in
        CatalogueEntry::ALL.iter().flat_map(|entry| Algebra::ALL.iter().map(move |algebra| (entry, algebra)))
    {
        for (form, escape) in [
            (Form::Julia, Escape::Magnitude),
            (Form::Mandelbrot, Escape::Length),
            (Form::Julia, Escape::Displacement),
        ] {
            let fractal = Fractal { form, escape, algebra, ..Fractal::default().with_formula(entry.name) };
            assert_translates(&field(&fractal), &fractal);
        }
    }
}

#[test]
fn so_does_that_of_every_preset_with_its_detail_and_shapes() {
    for name in FractalScene::preset_names() {
        for object in FractalScene::preset(name).unwrap().fractals {
            assert_translates(&object.field().unwrap(), &object.fractal);
        }
    }
}

#[test]
fn so_do_those_of_formulas_that_are_constant_or_not_finite() {
    for text in [
        "c",
        "1",
        "z/0",
        "z + ln(0)",
        "z*1e300",
        "x' = sqrt(-1)",
        "z; escape when 1 < 2",
        "z; inside when re(c) > 0 or 1 > 2",
    ] {
        let fractal = Fractal::default().with_formula(text);
        assert_translates(&field(&fractal), &fractal);
    }
}

#[test]
fn no_number_that_can_animate_is_in_the_text() {
    let power = Fractal::default().with_formula("power");
    let moved = Fractal {
        c: 0.3.into(),
        ..power.clone().with_parameter("p", 2.0).with_iterations(40).with_bailout(9.0)
    };
    assert_eq!(source(&power), source(&moved));
    assert_ne!(field_uniform(&field(&power), 0.0, false), field_uniform(&field(&moved), 0.0, false));
}

#[test]
fn every_operation_agrees_with_f64_and_so_does_its_derivative() {
    let (gpu, single) = (Gpu::new(), |parts: [f64; 4]| parts.map(|part| part as f32));
    for (text, &algebra) in
        operations().iter().flat_map(|text| Algebra::ALL.iter().map(move |algebra| (text, algebra)))
    {
        let fractal = Fractal::julia(C).with_formula(text).with_algebra(algebra);
        let (field, project) = (field(&fractal), |parts| Quad(algebra.project(Number(parts)).0));
        let step = function("one_step() -> array<vec4f, 2>", |tape| {
            let (zero, fixed) = (tape.input("0.0").zero(), Dual::fixed(tape.input("0.0").zero()));
            let along_x = Dual::coordinates(Vector([zero; 3]));
            let Latest(z) =
                iteration(tape, field.formula.general()).follow(along_x, Latest(Quad([fixed; 4])));
            tape.call("array", &[z.values(), z.slopes()[0]].map(|part| tape.call("vec4f", &part.0)))
        });
        let body = format!(
            "_ = surface.bump; field.c = vec4f({}); field.origin = rows[n][0]; field.axes[0] = rows[n][1];
            field.iterations = 1.0; rows[n] = one_step();",
            project(C.0).0.map(|part| format!("{part:?}")).join(", "),
        );
        let rows = POINTS.map(|point| [single(project(point).0), single(project(DIRECTION).0)]);
        let library = source(&fractal) + &step + "var<private> stored_field: FieldData;" + SURFACE;
        for (point, [value, slope]) in
            POINTS.into_iter().zip(gpu.run(&library, &[[0.0; 4]; SURFACE_ROWS], &body, &rows))
        {
            let expected = with_duals(&field.program, project(point), project(DIRECTION));
            assert_close!(value, expected[0], 1e-4, "for {text} at {point:?} in {algebra}");
            assert_close!(slope, expected[1], 1e-3, "for the slope of {text} at {point:?} in {algebra}");
        }
    }
}

#[test]
fn a_sculpted_solid_has_the_same_distances_and_normals_on_the_gpu() {
    let (gpu, mut random, mut points) = (Gpu::new(), Rng::new(3, 0), Vector::default());
    (0..BATCH).for_each(|n| points.set(n, 1.5 * random.in_ball(3).truncate()));
    let rows: Vec<_> = (0..BATCH).map(|n| [points.get(n).as_vec3().extend(0.0).into(), [0.0; 4]]).collect();
    let plain = Slice::at_w(0.04).with_bounds(Bounds::UNFITTED).with_detail(1e-9);
    let sculpted =
        (plain.clone().thickened(0.05).with_blend(0.1).adding(Shape::capsule([0.0; 3], [1.0; 3], 0.3)))
            .subtracting(Shape::cuboid([0.0; 3], [-1.0; 3]))
            .intersecting(Shape::cylinder([-1.0, 0.0, 0.0], [1.0, 0.2, 0.0], 1.0));
    let names = ["power", "barnsley", "newton", "sierpinski", "sine", "sails3", "mandelbox4", "kleinian"];
    for (name, slice) in
        names.into_iter().chain(HYBRIDS).map(|name| (name, &plain)).chain([("breeder", &sculpted)])
    {
        let field = Field::new(&Fractal::julia(C).with_formula(name).with_iterations(5), slice).unwrap();
        let library = surface_source(None) + &field_source(&Marched::of(&field));
        let texels: String = join_texels(&field)
            .iter()
            .map(|[x, y, z, w]| format!("vec4f({x:?}, {y:?}, {z:?}, {w:?}), "))
            .collect();
        let library = library
            + &format!(
                "fn join_texel(number: f32) -> vec4f {{ var all = array({texels}vec4f()); return all[i32(number)]; }}"
            )
            + "@group(0) @binding(1) var<uniform> stored_field: FieldData; var<private> surface: SurfaceData;";
        let body = "field = stored_field; let point = rows[n][0].xyz;
            rows[n][0] = vec4f(normal_at(point, 0.0), stride_at(point, vec3f(), 0.0));";
        // Rays go by a rougher estimate where one number tells the stretch.
        let body = &match field.program.stretches_evenly && *slice == plain {
            true => body.replace("stride_at(point, vec3f(), 0.0)", "distance_to_the_set(point).bound"),
            false => body.to_owned(),
        };
        let found = gpu.run(&library, &field_uniform(&field, 0.0, false), body, &rows);
        let solid = Solid::new(field, &Surface::default()).unwrap();
        let exact = Evaluator::new(0.0, &solid, &Progress::new()).displaced_distances(&points);
        let is_wrong = |&n: &usize| {
            !is_close(found[n][0], Quad(exact.normal.get(n).extend(exact.bound[n]).into()), 1e-2)
        };
        assert!((0..BATCH).filter(is_wrong).count() <= 2, "{name}: {found:?} are not {exact:?}");
    }
}

#[test]
fn noise_and_looks_are_the_same_in_rust_and_in_wgsl() {
    let gpu = Gpu::new();
    let normal = DVec3::new(0.48, 0.6, 0.64);
    let rows: Vec<_> = (0..500u16)
        .map(|n| {
            [((f32::from(n) * Vec4::new(0.819, 0.671, 0.549, 0.37)).fract() * 4.0 - 2.0).into(), [0.0; 4]]
        })
        .collect();
    let body = "let spot = Spot(rows[n][0].xyz, vec3f(0.48, 0.6, 0.64), rows[n][0].w);
        let look = look_of(spot);
        rows[n] = array(vec4f(look.color, look.roughness), vec4f(look.normal, noise_at(spot.position, 3.0, 1.0).x));";
    for (seed, name) in (0..).zip(Surface::names()) {
        let mut surface: Surface = name.parse().unwrap();
        surface.noise.seed = seed;
        let packed = Packed::new(&surface);
        for (row, [colors, normals]) in rows.iter().zip(gpu.run(
            &(surface_source(None) + SURFACE),
            &surface_uniform(&surface),
            body,
            &rows,
        )) {
            let [x, y, z, trap] = row[0].map(f64::from);
            let spot = Spot { position: Vector([x, y, z]), normal: Vector(normal.into()), trap };
            let (look, noise) =
                (packed.look(spot, packed.look_octaves as u32), packed.noise(spot.position, 3, 1.0).0);
            let expected = Quad(DVec3::from(look.color.0).extend(look.roughness).into());
            assert_close!(colors, expected, 2e-3, "for {name}");
            assert_close!(normals, Quad(DVec3::from(look.normal.0).extend(noise).into()), 2e-4, "for {name}");
        }
    }
}

#[test]
fn a_wrong_customisation_is_refused_with_its_line() {
    check_customisation("fn customize(spot: Spot, look: Look) -> Look { var l = look; l.color *= perlin(spot.position).x; return l; }").unwrap();
    let error = check_customisation("fn customize(spot: Spot, look: Look) -> Look {\n    return lok;\n}")
        .unwrap_err()
        .to_string();
    assert!(error.contains("lok") && error.contains(":2:"), "{error}");
    assert!(check_customisation("").is_err() && check_customisation("fn customize() {}").is_err());
}
