//! A baked model as OBJ, whose materials and maps are files beside it.

use std::io::{self, Write};
use std::path::Path;

use super::model::{Model, Part};
use super::text_formats::Spaced;
use crate::export::baking::{Baked, Map};
use crate::export::streaming::on_one_line;
use crate::support::files::{WholeFile, folder_of};
use crate::{Progress, Result};

/// With the end of its file's name, and the statements that name it. Readers differ on that of a normal map.
const MAPS: [(Map, &str, &[&str]); 5] = [
    (Map::Color, "color", &["map_Kd"]),
    (Map::Normal, "normal", &["norm", "map_Bump"]),
    (Map::Occlusion, "occlusion", &["map_Ka"]),
    (Map::Roughness, "roughness", &["map_Pr"]),
    (Map::Metallic, "metallic", &["map_Pm"]),
];

/// As the names of files and materials begin. A space, a `#` or a leading `-` would change what a statement means.
pub(super) fn plain_name(name: &str) -> String {
    let name =
        on_one_line(name).replace(|letter: char| letter.is_whitespace() || "#\\/".contains(letter), "_");
    if name.starts_with('-') { format!("_{name}") } else { name }
}

fn baked_parts<'a>(model: &'a Model, stem: &'a str) -> impl Iterator<Item = (String, &'a Part, &'a Baked)> {
    let name = move |n: usize| if model.parts.len() == 1 { stem.to_owned() } else { format!("{stem}_{n}") };
    model.parts.iter().enumerate().filter_map(move |(n, part)| Some((name(n), part, &**part.baked.first()?)))
}

pub(super) fn write(model: &Model, stem: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "mtllib {stem}.mtl")?;
    let (mut vertices, mut places) = (1, 1);
    for (name, Part { mesh, .. }, Baked { atlas, .. }) in baked_parts(model, stem) {
        writeln!(out, "o {name}\nusemtl {name}")?;
        for (&position, &normal) in mesh.positions.iter().zip(&mesh.normals) {
            writeln!(out, "v {}\nvn {}", Spaced(position), Spaced(normal))?;
        }
        atlas.places.iter().try_for_each(|[u, v]| writeln!(out, "vt {u} {v}"))?;
        for triangle in atlas.indices.as_chunks().0 {
            let corner =
                |place: u32| format!("{0}/{1}/{0}", vertices + atlas.sources[place as usize], places + place);
            writeln!(out, "f {}", Spaced(<[u32; 3]>::map(*triangle, corner)))?;
        }
        (vertices, places) = (vertices + mesh.positions.len() as u32, places + atlas.places.len() as u32);
    }
    Ok(())
}

/// Writes the maps and the materials of the model that goes to `path`.
pub(super) fn write_beside(path: &Path, model: &Model, stem: &str, progress: &Progress) -> Result<()> {
    let create = |name: &str| WholeFile::create(&folder_of(path).join(name));
    let mut text = String::new();
    for (name, _, baked) in baked_parts(model, stem) {
        text += &format!("newmtl {name}\nKd 1 1 1\nKs 0.5 0.5 0.5\nPr 1\nPm 1\nillum 2\n");
        for (map, ending, statements) in MAPS {
            let file = format!("{name}_{ending}.png");
            create(&file)?.write(progress, |out| out.write_all(&baked.png(map)?))?;
            text.extend(statements.iter().map(|statement| format!("{statement} {file}\n")));
        }
        if baked.emission > 0.0 {
            text += &format!("Ke {}\nmap_Ke {name}_color.png\n", Spaced([baked.emission; 3]));
        }
    }
    create(&format!("{stem}.mtl"))?.write(progress, |out| out.write_all(text.as_bytes()))
}
