//! One GLB that plays a changing mesh, joined from a GLB for each frame.
//!
//! Morph targets need the same vertices throughout. So each frame is a node, and step keys scale it to
//! nothing while it is not its turn, which any viewer that plays animations can show.

use std::{
    fs::File,
    io,
    io::{Read, Seek, SeekFrom},
    path::{Path, PathBuf},
};

use serde_json::{Value, json};

use super::gltf::{Document, FLOAT, push};
use crate::{
    FractalError, Progress,
    export::{Model, destination::Destination},
};

pub(crate) struct AnimatedGlbFile(Destination<()>);

impl AnimatedGlbFile {
    pub(crate) fn create(path: &Path) -> Result<Self, FractalError> {
        Destination::create(path, &[("glb", ())]).map(Self)
    }

    /// `about` gives the name, scene and camera. Only one frame's JSON is in memory beside the whole's.
    pub(crate) fn write(
        self,
        about: &Model,
        frames: &[PathBuf],
        fps: f64,
        progress: &Progress,
    ) -> Result<(), FractalError> {
        self.0.write(progress, |(), out| {
            let (mut document, mut buffers, mut nodes) = (Document::new(about), Vec::new(), Vec::new());
            for (index, path) in frames.iter().enumerate() {
                let (frame, buffer_start) = read_json(path)?;
                let mut node =
                    json!({ "name": format!("frame {index}"), "scale": ([f64::from(index == 0); 3]) });
                for mesh in absorb(&mut document, &frame) {
                    push(&mut node["children"], document.push("nodes", json!({ "mesh": mesh })).into());
                }
                nodes.push(document.add_to_scene(node));
                buffers.push((path, buffer_start));
            }
            let keys = animate(&mut document, &nodes, fps);
            about.camera.iter().for_each(|view| document.add_camera(view));
            document.write_binary_start(out)?;
            for (path, start) in buffers {
                let mut file = File::open(path)?;
                file.seek(SeekFrom::Start(start))?;
                io::copy(&mut file, out)?;
                progress.advance(1.0 / frames.len() as f64);
            }
            keys.iter().try_for_each(|number| out.write_all(&number.to_le_bytes()))
        })
    }
}

/// Of a file that we wrote: its JSON, and where its buffer begins.
fn read_json(path: &Path) -> io::Result<(Value, u64)> {
    let (mut file, mut header) = (File::open(path)?, [[0; 4]; 5]);
    file.read_exact(header.as_flattened_mut())?;
    let length = u64::from(u32::from_le_bytes(header[3]));
    Ok((serde_json::from_reader(io::BufReader::new(file.take(length)))?, 28 + length))
}

/// Copies a frame's meshes, and all that they refer to, into `document`. Returns their new indices.
fn absorb(document: &mut Document, frame: &Value) -> Vec<usize> {
    let members = |array: &str| frame[array].as_array().cloned().unwrap_or_default();
    let [views, accessors, materials] = ["bufferViews", "accessors", "materials"]
        .map(|array| document.root[array].as_array().map_or(0, Vec::len));
    let shift = |index: &mut Value, by: usize| *index = (index.as_u64().unwrap_or(0) + by as u64).into();
    for view in members("bufferViews") {
        let index = document.add_view(view["byteLength"].as_u64().unwrap_or(0) as usize);
        document.root["bufferViews"][index]["target"] = view["target"].clone();
    }
    for mut accessor in members("accessors") {
        shift(&mut accessor["bufferView"], views);
        document.push("accessors", accessor);
    }
    members("materials").into_iter().for_each(|material| _ = document.push("materials", material));
    let add_mesh = |mut mesh: Value| {
        let primitive = &mut mesh["primitives"][0];
        shift(&mut primitive["indices"], accessors);
        shift(&mut primitive["material"], materials);
        primitive["attributes"]
            .as_object_mut()
            .into_iter()
            .flatten()
            .for_each(|(_, index)| shift(index, accessors));
        document.push("meshes", mesh)
    };
    members("meshes").into_iter().map(add_mesh).collect()
}

/// Returns the numbers that end the buffer.
fn animate(document: &mut Document, nodes: &[usize], fps: f64) -> Vec<f32> {
    let (mut numbers, mut animation) = (Vec::new(), json!({ "name": "frames" }));
    for (frame, &node) in nodes.iter().enumerate() {
        let mut keys = vec![(frame, 1.0), (frame + 1, if frame + 1 == nodes.len() { 1.0 } else { 0.0 })];
        if frame > 0 {
            keys.insert(0, (0, 0.0));
        }
        let times: Vec<_> = keys.iter().map(|&(frame, _)| (frame as f64 / fps) as f32).collect();
        let scales: Vec<f32> = keys.iter().flat_map(|&(_, scale)| [scale; 3]).collect();
        let [input, output] = [(&times, "SCALAR"), (&scales, "VEC3")].map(|(values, shape)| {
            numbers.extend(values);
            let view = document.add_view(size_of_val(&**values));
            document.push(
                "accessors",
                json!({ "bufferView": view, "count": keys.len(), "type": shape, "componentType": FLOAT }),
            )
        });
        document.root["accessors"][input]["min"] = json!([times[0]]);
        document.root["accessors"][input]["max"] = json!([times[times.len() - 1]]);
        let sampler = push(
            &mut animation["samplers"],
            json!({ "input": input, "output": output, "interpolation": "STEP" }),
        );
        push(
            &mut animation["channels"],
            json!({ "sampler": sampler, "target": { "node": node, "path": "scale" } }),
        );
    }
    document.push("animations", animation);
    numbers
}
