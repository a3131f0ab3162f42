//! One GLB that plays a changing mesh, joined from a GLB for each frame.
//!
//! Morph targets need the same vertices throughout. So each frame is a node, and step keys scale it to
//! nothing while it is not its turn, which any viewer that plays animations can show.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use gltf_json::accessor::Type;
use gltf_json::animation::{Channel, Interpolation, Property, Sampler, Target};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Animation, Index, Mesh, Node, Root, Value};

use super::gltf::Document;
use crate::export::Model;
use crate::export::destination::Destination;
use crate::stage::View;
use crate::support::files::fs::File;
use crate::{Progress, Result};

pub(crate) struct AnimatedGlbFile(Destination<()>);

impl AnimatedGlbFile {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        Destination::create(path, &[("glb", ())]).map(Self)
    }

    /// `about` gives the name and the scene, and `cameras` has none or one for each frame. Only one frame's JSON is in memory beside the whole's.
    pub(crate) fn write(
        self,
        about: &Model,
        frames: &[PathBuf],
        cameras: &[View],
        fps: f64,
        progress: &Progress,
    ) -> Result<()> {
        self.0.write(progress, |(), out| {
            let (mut document, mut buffers, mut nodes) = (Document::new(about), Vec::new(), Vec::new());
            for (index, path) in frames.iter().enumerate() {
                let (frame, buffer_start) = read_json(path)?;
                let children = Some(absorb(&mut document, frame)).filter(|children| !children.is_empty());
                let node = Node { children, scale: Some([f32::from(index == 0); 3]), ..Node::default() };
                nodes.push(document.add_to_scene(&format!("frame {index}"), node));
                buffers.push((path, buffer_start));
            }
            let name = Some("frames".to_owned());
            let (samplers, channels, extensions, extras) = Default::default();
            document.root.push(Animation { name, samplers, channels, extensions, extras });
            show_in_turn(&mut document, &nodes, fps);
            add_moving_camera(&mut document, cameras, fps);
            document.write_binary_start(out)?;
            for (path, start) in buffers {
                let mut file = File::open(path)?;
                file.seek(SeekFrom::Start(start))?;
                io::copy(&mut file, out)?;
                progress.advance(1.0 / frames.len() as f64);
            }
            document.write_arrays(out)
        })
    }
}

/// Of a file that we wrote: its JSON, and where its buffer begins.
fn read_json(path: &Path) -> io::Result<(Root, u64)> {
    let (mut file, mut header) = (File::open(path)?, [[0; 4]; 5]);
    file.read_exact(header.as_flattened_mut())?;
    let length = u64::from(u32::from_le_bytes(header[3]));
    let mut json: Value = serde_json::from_reader(io::BufReader::new(file.take(length)))?;
    // `Root` refuses a scene with no nodes, which an empty frame may have.
    json["scenes"] = Value::Array(Vec::new());
    Ok((serde_json::from_value(json)?, 28 + length))
}

/// Moves a frame's meshes, and all that they refer to, into the document. Returns a node for each.
fn absorb(Document { root, length, .. }: &mut Document, frame: Root) -> Vec<Index<Node>> {
    fn shift<T>(index: &mut Index<T>, by: usize) {
        *index = Index::new((index.value() + by) as u32);
    }
    let (views, accessors, materials) = (root.buffer_views.len(), root.accessors.len(), root.materials.len());
    for mut view in frame.buffer_views {
        view.byte_offset = Some((*length).into());
        *length += view.byte_length.0 as usize;
        root.push(view);
    }
    for mut accessor in frame.accessors {
        accessor.buffer_view.iter_mut().for_each(|index| shift(index, views));
        root.push(accessor);
    }
    root.materials.extend(frame.materials);
    root.extensions_used.extend(frame.extensions_used);
    root.extensions_used.sort();
    root.extensions_used.dedup();
    let add_mesh = |mut mesh: Mesh| {
        let only = &mut mesh.primitives[0];
        only.attributes.values_mut().chain(&mut only.indices).for_each(|index| shift(index, accessors));
        only.material.iter_mut().for_each(|index| shift(index, materials));
        let mesh = Some(root.push(mesh));
        root.push(Node { mesh, ..Node::default() })
    };
    frame.meshes.into_iter().map(add_mesh).collect()
}

fn show_in_turn(document: &mut Document, nodes: &[Index<Node>], fps: f64) {
    for (frame, &node) in nodes.iter().enumerate() {
        let mut keys = vec![(frame, [1.0; 3]), (frame + 1, [f32::from(frame + 1 == nodes.len()); 3])];
        if frame > 0 {
            keys.insert(0, (0, [0.0; 3]));
        }
        add_channel(document, node, Property::Scale, &keys, fps);
    }
}

fn add_moving_camera(document: &mut Document, views: &[View], fps: f64) {
    let Some(first) = views.first() else { return };
    let (node, mut last) = (document.add_camera(first), first.rotation());
    if views.iter().all(|view| (view.eye, view.axes) == (first.eye, first.axes)) {
        return;
    }
    // Of a rotation's two signs, the nearer, so that no player goes the long way round.
    let mut turn = |view: &View| {
        last = view.rotation() * view.rotation().dot(last).signum();
        last.to_array()
    };
    let turns: Vec<_> = views.iter().map(&mut turn).enumerate().collect();
    let places: Vec<_> = views.iter().map(|view| view.eye.as_vec3().to_array()).enumerate().collect();
    add_channel(document, node, Property::Translation, &places, fps);
    add_channel(document, node, Property::Rotation, &turns, fps);
}

/// Each key is a frame and its value. Only a scale jumps.
fn add_channel<const N: usize>(
    document: &mut Document,
    node: Index<Node>,
    property: Property,
    keys: &[(usize, [f32; N])],
    fps: f64,
) {
    let times: Vec<_> = keys.iter().map(|&(frame, _)| (frame as f64 / fps) as f32).collect();
    let input = document.add(times.iter().map(|time| time.to_bits()).collect(), Type::Scalar, None);
    document.set_range(input, times[..1].into(), times[times.len() - 1..].into());
    let values = keys.iter().flat_map(|(_, value)| value.map(f32::to_bits)).collect();
    let output = document.add(values, if N == 3 { Type::Vec3 } else { Type::Vec4 }, None);
    let interpolation =
        Valid(if property == Property::Scale { Interpolation::Step } else { Interpolation::Linear });
    let Animation { samplers, channels, .. } = &mut document.root.animations[0];
    let sampler =
        Index::push(samplers, Sampler { input, output, interpolation, extensions: None, extras: None });
    let target = Target { node, path: Valid(property), extensions: None, extras: None };
    channels.push(Channel { sampler, target, extensions: None, extras: None });
}
