//! Assets for games: baked maps, colliders, sizes and pivots, and chunks round the camera.

use std::collections::HashMap;

use glam::{IVec2, Vec2, Vec3, Vec4};
use gltf::Gltf;
use image::RgbImage;

use crate::program::{BALL, Folder};
use crate::stl::{is_closed, stl_triangles};

/// One mesh of a GLB, as a reader finds it.
struct Asset {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    tangents: Vec<Vec4>,
    places: Vec<Vec2>,
    triangles: Vec<[usize; 3]>,
    /// The colour, the normal, and the occlusion with roughness and metal.
    maps: Vec<RgbImage>,
}

impl Asset {
    fn of(file: &Gltf, mesh: usize) -> Self {
        let (buffer, only) =
            (file.blob.as_deref().unwrap(), file.meshes().nth(mesh).unwrap().primitives().next().unwrap());
        let (reader, material) = (only.reader(|_| Some(buffer)), only.material());
        let decode = |texture: gltf::Texture| {
            let gltf::image::Source::View { view, .. } = texture.source().source() else {
                panic!("it is elsewhere")
            };
            image::load_from_memory(&buffer[view.offset()..][..view.length()]).unwrap().to_rgb8()
        };
        let textures = [
            material.pbr_metallic_roughness().base_color_texture().map(|it| it.texture()),
            material.normal_texture().map(|it| it.texture()),
            material.occlusion_texture().map(|it| it.texture()),
        ];
        let indices: Vec<_> = reader.read_indices().unwrap().into_u32().map(|it| it as usize).collect();
        Self {
            positions: reader.read_positions().unwrap().map(Vec3::from).collect(),
            normals: reader.read_normals().unwrap().map(Vec3::from).collect(),
            tangents: reader.read_tangents().into_iter().flatten().map(Vec4::from).collect(),
            places: reader
                .read_tex_coords(0)
                .into_iter()
                .flat_map(gltf::mesh::util::ReadTexCoords::into_f32)
                .map(Vec2::from)
                .collect(),
            triangles: indices.as_chunks().0.to_vec(),
            maps: textures.into_iter().flatten().map(decode).collect(),
        }
    }

    /// Off the middle of each triangle: the point, the mesh's normal, the mapped normal, the colour and the third map.
    fn samples(&self) -> impl Iterator<Item = [Vec3; 5]> {
        self.triangles.iter().map(|&[a, b, c]| {
            let mix = |all: &[Vec3]| 0.5 * all[a] + 0.3 * all[b] + 0.2 * all[c];
            let place = 0.5 * self.places[a] + 0.3 * self.places[b] + 0.2 * self.places[c];
            let tangent = 0.5 * self.tangents[a] + 0.3 * self.tangents[b] + 0.2 * self.tangents[c];
            let [color, bent, packed] = [0, 1, 2].map(|map| {
                let texel = (place * self.maps[map].width() as f32).as_uvec2();
                Vec3::from(self.maps[map][(texel.x, texel.y)].0.map(f32::from)) / 255.0
            });
            let (normal, bent) = (mix(&self.normals), 2.0 * bent - 1.0);
            let mapped = bent.x * tangent.truncate()
                + bent.y * tangent.w * normal.cross(tangent.truncate())
                + bent.z * normal;
            [mix(&self.positions), normal.normalize(), mapped.normalize(), color, packed]
        })
    }
}

fn open(folder: &Folder, line: &str) -> (serde_json::Value, Gltf) {
    (folder.json(&format!("{line} -o a.glb")), Gltf::from_slice(&folder.read("a.glb")).unwrap())
}

#[test]
fn baked_maps_bring_back_the_normals_colours_and_glow_of_the_solid() {
    let folder = Folder::new();
    let look = "--palette #000000,#ff0000 --coloring position --emission 3 --metallic 1 --roughness 0.2";
    for normals in ["flat", "smooth"] {
        let line =
            format!("mesh {BALL} {look} --resolution 24 --normals {normals} --triangles 60 --bake 256");
        let (report, file) = open(&folder, &line);
        let asset = Asset::of(&file, 0);
        assert!(report["vertices"] == asset.positions.len() && report["triangles"] == asset.triangles.len());
        assert!(report["closed"] == true && asset.maps.iter().all(|map| map.dimensions() == (256, 256)));
        for [point, own, mapped, color, packed] in asset.samples() {
            // A ray along the mesh's normal finds this point of the ball.
            let along = point.dot(own);
            let exact = point + ((along * along + 1.0 - point.length_squared()).sqrt() - along) * own;
            assert!(mapped.distance(exact) < 0.04, "{normals}: {mapped} is not {exact}");
            assert!(
                (color.x.powf(2.2) - (0.5 + 0.5 * exact.y)).abs() < 0.03 && color.y == 0.0,
                "{color} at {exact}"
            );
            assert!(packed.abs_diff_eq(Vec3::new(1.0, 0.2, 1.0), 0.02), "{packed}");
        }
        let material = file.materials().next().unwrap();
        assert!(material.emissive_texture().is_some() && material.emissive_factor() == [1.0; 3]);
        assert_eq!(
            material.extension_value("KHR_materials_emissive_strength").unwrap()["emissiveStrength"],
            3.0
        );
    }
}

#[test]
fn tangents_follow_the_maps_and_charts_keep_apart() {
    let (_, file) = open(&Folder::new(), "mesh julia --resolution 64 --triangles 1500 --bake 256 --lods 2");
    let (asset, mut owners) = (Asset::of(&file, 0), HashMap::new());
    let mut agreeing = 0;
    for (number, &[a, b, c]) in asset.triangles.iter().enumerate() {
        let ([p, q, r], [u, v, w]) =
            ([a, b, c].map(|it| asset.positions[it]), [a, b, c].map(|it| 256.0 * asset.places[it]));
        let area = (v - u).perp_dot(w - u);
        let [rightwards, downwards] =
            [(w - u).y * (q - p) - (v - u).y * (r - p), (v - u).x * (r - p) - (w - u).x * (q - p)];
        // Green is up in the picture.
        let (tangent, normal) = (asset.tangents[a], asset.normals[a]);
        let (along, across) = (tangent.truncate(), tangent.w * normal.cross(tangent.truncate()));
        agreeing += usize::from(along.dot(rightwards / area) > 0.0 && across.dot(downwards / area) < 0.0);
        let [low, high] = [u.min(v).min(w), u.max(v).max(w)].map(|end| (4.0 * end).as_ivec2());
        assert!(low.min_element() >= 4 && high.max_element() <= 1020);
        for spot in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y))) {
            let is_within = |(from, to): (Vec2, Vec2)| {
                (to - from).perp_dot(spot.as_vec2() / 4.0 - from) * area.signum() > 1e-3
            };
            assert!(
                ![(u, v), (v, w), (w, u)].into_iter().all(is_within) || owners.insert(spot, number).is_none()
            );
        }
    }
    assert!(
        agreeing * 100 > 95 * asset.triangles.len() && owners.len() > 1024 * 1024 / 4,
        "{agreeing}, {}",
        owners.len()
    );
    let openness: Vec<_> = asset.samples().map(|sample| sample[4].x).collect();
    assert!(openness.iter().any(|&it| it < 0.6) && openness.iter().any(|&it| it > 0.95));
    assert!(Asset::of(&file, 1).triangles.len() <= 375 && Asset::of(&file, 1).maps.len() == 3);
}

#[test]
fn a_sponge_keeps_its_shape_and_has_its_small_holes_in_the_maps() {
    let folder = Folder::new();
    folder.run("mesh menger --resolution 96 --triangles 600 --bake 256 -o a.glb").assert(0, "too many holes");
    let asset = Asset::of(&Gltf::from_slice(&folder.read("a.glb")).unwrap(), 0);
    let corner = asset.positions.iter().map(|it| it.abs().element_sum()).fold(0.0, f32::max);
    assert!(
        (500..=600).contains(&asset.triangles.len()) && corner > 2.8,
        "{}, {corner}",
        asset.triangles.len()
    );
    assert!(asset.maps[2].pixels().any(|texel| texel[0] < 100));
}

#[test]
fn a_baked_obj_has_its_maps_beside_it_whatever_its_name() {
    let folder = Folder::new();
    let report =
        folder.json("mesh trio --resolution 24 --triangles 600 --bake 128 --emission 1 -o './-my #1.obj'");
    let (materials, names) = (String::from_utf8(folder.read("_-my__1.mtl")).unwrap(), folder.names());
    let maps: Vec<_> = materials
        .lines()
        .filter(|line| line.starts_with("map_"))
        .map(|line| line.split_once(' ').unwrap().1)
        .collect();
    assert!(
        materials.matches("map_Kd").count() == 3
            && maps.iter().all(|map| folder.picture(map).dimensions() == (128, 128)),
        "{names:?}"
    );
    folder.write("a.obj", folder.read("-my #1.obj"));
    assert!(folder.tool("assimp info a.obj").contains("_-my__1_2_normal.png"));
    folder.tool("assimp export a.obj back.stl -fstlb");
    let triangles = stl_triangles(&folder.read("back.stl"));
    assert!(report["triangles"] == triangles.len() && is_closed(&triangles));
}

#[test]
fn an_asset_has_its_size_pivot_and_collider_and_no_camera() {
    let (folder, ball) = (Folder::new(), format!("mesh {BALL} --cut 1,0,0,0 --resolution 32 --name rock"));
    for (pivot, low) in
        [("origin", [-5.0, -5.0, -5.0]), ("centre", [-2.5, -5.0, -5.0]), ("BASE", [-2.5, 0.0, -5.0])]
    {
        let (report, file) =
            open(&folder, &format!("{ball} --scale 5 --pivot {pivot} --collider 80 --no-camera"));
        let [drawn, collider] = [0, 1].map(|mesh| Asset::of(&file, mesh));
        let lowest = |asset: &Asset| asset.positions.iter().copied().reduce(Vec3::min).unwrap();
        assert!(
            lowest(&drawn).abs_diff_eq(low.into(), 0.05) && lowest(&collider).abs_diff_eq(low.into(), 0.5),
            "{pivot}"
        );
        assert!((report["volume"].as_f64().unwrap() / 261.8 - 1.0).abs() < 0.02);
        assert!(
            report["collider_triangles"] == collider.triangles.len()
                && (60..=80).contains(&collider.triangles.len())
        );
        assert_eq!(
            Vec::from_iter(file.nodes().map(|node| node.name().unwrap())),
            ["rock", "rock_collider-colonly"]
        );
    }
    let (_, file) = open(&folder, &format!("{ball} --scale 5 --eye 0,0,4"));
    assert_eq!(file.nodes().last().unwrap().transform().decomposed().0, [0.0, 0.0, 20.0]);
}

#[test]
fn what_cannot_be_an_asset_is_refused_by_its_cause() {
    let folder = Folder::new();
    for (line, cause) in [
        ("mesh --bake 256 -o a.stl", "baked maps"),
        ("mesh --bake 256 -o a.glb", "--triangles"),
        ("mesh --bake 64 --triangles 3000 -o a.glb", "at most 256 triangles"),
        ("mesh --bake 100000 -o a.glb", "8192"),
        ("mesh --collider 100 -o a.obj", "a collider"),
        ("mesh --scale 0 -o a.glb", "scale"),
        ("mesh --pivot top -o a.glb", "base"),
        ("mesh --print --scale 2 -o a.glb", "a print"),
        ("animate tide --bake 256 --triangles 99 -o a.glb", "numbered files"),
    ] {
        folder.run(line).assert(2, cause);
    }
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn chunks_round_the_camera_are_one_closed_mesh_that_shows_what_tracing_does() {
    let (folder, view) = (Folder::new(), format!("{BALL} --eye 0.1,1.05,0.2 --look-at 0,1,0"));
    let report = folder.json(&format!("mesh {view} --mode chunks --resolution 48 -o a.stl"));
    let triangles = stl_triangles(&folder.read("a.stl"));
    let longest = |side: f32| {
        triangles
            .iter()
            .filter(|it| side * it[0].y > 0.98)
            .map(|it| it[0].distance(it[1]))
            .fold(0.0, f32::max)
    };
    assert!(report["closed"] == true && is_closed(&triangles) && longest(-1.0) > 4.0 * longest(1.0));
    let [exact, chunked] = ["", "--mode chunks --resolution 64"].map(|mode| {
        folder.json(&format!("render {view} {mode} --size 32x24 --samples 1 --depth d.pfm -o a.png"));
        folder.depths("d.pfm")
    });
    assert!(
        exact
            .iter()
            .zip(chunked)
            .filter(|&(exact, chunked)| (exact - chunked).abs() < 1e-3 || *exact == chunked)
            .count()
            > 740
    );
}
