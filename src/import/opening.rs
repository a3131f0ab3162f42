//! Telling what a file is.

use std::path::Path;

use glam::{DAffine3, DVec3};

use super::{carried, halayka, mandelbulber, ply, pov, quat, three_ds};
use crate::support::files::read_file;
use crate::support::limits::{MAX_MODEL_BYTES, MAX_SCENE_BYTES};
use crate::support::text::{Stray, decode};
use crate::{Floor, FractalError, FractalMesh, FractalScene, Result, SceneModel, Slice, Surface};

/// About the size of most fractals, which is what the noise of surfaces is made for.
const MODEL_SIZE: f64 = 2.5;

type ModelReader = fn(&[u8]) -> Result<Imported<FractalMesh>, String>;
/// It is also given the file's path, for the files that it includes, and the size of the picture.
type SceneReader = fn(&str, &Path, Option<[u32; 2]>) -> Result<Imported<FractalScene>>;

const MODEL_READERS: &[(&str, ModelReader)] = &[("ply", ply::read), ("3ds", three_ds::read)];
const SCENE_READERS: &[(&[&str], SceneReader)] = &[
    (&["pov", "inc"], |text, _, size| pov::read(text, size).map(with_usual_detail)),
    (&["ini"], |text, path, _| quat::read(text, path).map(with_usual_detail)),
    (&["txt", "cfg"], |text, _, _| halayka::read(text).map(with_usual_detail)),
    (&["fract"], |text, _, size| mandelbulber::read(text, size)),
];

/// What a file held.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Imported<T> {
    /// All that could be carried over.
    pub content: T,
    /// What could not, and what was changed on the way.
    pub notes: Vec<String>,
}

impl<T> Imported<T> {
    pub(super) fn whole(content: T) -> Self {
        Self { content, notes: Vec::new() }
    }
}

fn with_usual_detail(mut imported: Imported<FractalScene>) -> Imported<FractalScene> {
    imported.content.fractals.iter_mut().for_each(|it| it.slice.detail = Slice::USUAL_DETAIL);
    imported
}

fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Opens a scene file; a PNG, GLB or glTF that we wrote; a POV-Ray scene (`.pov`, `.inc`), a Mandelbulber 2
/// `.fract`, a Quat `.ini` or Halayka's `config.txt`; or a PLY or 3DS model, as a scene that shows it.
///
/// # Errors
/// [`FractalError::Read`], with the file's name and the cause.
pub fn open(path: impl AsRef<Path>) -> Result<Imported<FractalScene>> {
    open_for(path.as_ref(), None)
}

/// [`open`], for a picture whose `size` may be known. A POV-Ray camera depends on that.
pub(crate) fn open_for(path: &Path, size: Option<[u32; 2]>) -> Result<Imported<FractalScene>> {
    let extension = extension_of(path);
    let read_text =
        SCENE_READERS.iter().find(|(known, _)| known.contains(&&*extension)).map(|&(_, read)| read);
    let is_text = read_text.is_some() || extension == "ron";
    let bytes = read_file(path, if is_text { MAX_SCENE_BYTES } else { MAX_MODEL_BYTES })?;
    let foreign = match &*extension {
        _ if carried::is_carrier(&bytes) => None,
        _ if MODEL_READERS.iter().any(|&(known, _)| known == extension) => {
            Some(read_model(&bytes, path).and_then(scene_of))
        }
        "jpg" | "jpeg" | "bmp" | "exr" | "stl" | "obj" | "3mf" | "x3d" | "wrl" | "gif" | "mp4" | "webm" => {
            Some(Err(FractalError::Read(
                "files of this kind carry no scene; PNG and GLB files do".to_owned(),
            )))
        }
        _ => read_text.map(|read| read(&decode(&bytes, Stray::Replace)?, path, size)),
    };
    let opened = match foreign {
        None => carried::read(&bytes).map(Imported::whole),
        Some(imported) => imported.and_then(|mut imported| {
            imported.content.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            imported.content.validate().map(|()| imported)
        }),
    };
    opened.map_err(|cause| FractalError::in_file(cause, path))
}

/// Opens a PLY or 3DS model, with its vertex colours if it has any, and with y up.
///
/// # Errors
/// [`FractalError::Read`], with the file's name and the cause.
pub fn open_model(path: impl AsRef<Path>) -> Result<Imported<FractalMesh>> {
    let path = path.as_ref();
    read_model(&read_file(path, MAX_MODEL_BYTES)?, path).map_err(|cause| FractalError::in_file(cause, path))
}

fn read_model(bytes: &[u8], path: &Path) -> Result<Imported<FractalMesh>> {
    let Some((_, read)) = MODEL_READERS.iter().find(|&&(known, _)| known == extension_of(path)) else {
        let known: Vec<_> = MODEL_READERS.iter().map(|(known, _)| format!(".{known}")).collect();
        return Err(FractalError::Read(format!("only {} models can be read", known.join(" and "))));
    };
    let Imported { content, notes } = read(bytes).map_err(FractalError::Read)?;
    let FractalMesh { positions, indices, colors, .. } = content;
    let sound = SceneModel::new(FractalMesh { positions, indices, ..FractalMesh::default() })?;
    Ok(Imported { content: FractalMesh { colors, ..std::sync::Arc::unwrap_or_clone(sound.mesh) }, notes })
}

fn scene_of(
    Imported { content: mut mesh, mut notes }: Imported<FractalMesh>,
) -> Result<Imported<FractalScene>> {
    let bounds = mesh.bounds().filter(|bounds| !mesh.indices.is_empty() && bounds.size().max_element() > 0.0);
    let bounds = bounds.ok_or_else(|| FractalError::Read("it has no faces to show".to_owned()))?;
    mesh.transform(
        DAffine3::from_scale(DVec3::splat(MODEL_SIZE / bounds.size().max_element()))
            * DAffine3::from_translation(-bounds.center()),
    );
    if mesh.statistics().volume < 0.0 {
        mesh.turn_inside_out();
        notes.push("the model's faces wound inwards, and were turned".to_owned());
    }
    notes.push(format!("the model was centred, and scaled to a longest side of {MODEL_SIZE}"));
    notes.extend(
        (!mesh.colors.is_empty()).then(|| "its own colours give way to the scene's surface".to_owned()),
    );
    let mut scene = FractalScene { fractals: Vec::new(), ..FractalScene::default() };
    scene.models.push(SceneModel { surface: Surface::marble(), ..SceneModel::new(mesh)? });
    scene.stage.floor = Some(Floor::default());
    Ok(Imported { content: scene, notes })
}
