//! Writing a mesh beside making it, and a frame of a sequence beside a still.

mod common;

use std::process::Command;
use std::time::Instant;

use bevy_hyperfractal::export::{MeshFile, Model, PictureFile};
use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{Field, FractalMesh, PictureSettings, Progress};

const FRAMES: u32 = 12;

/// It hardly moves, so that every frame is as much work as the still.
const SCENE: &str = r#"(
    fractals: [(surface: "enamel", slice: (bounds: (min: (-1.5, -1.5, -1.5), max: (1.5, 1.5, 1.5))))],
    timeline: (tracks: [(target: "w", keys: [(0, 0), (8, 0.001)])]),
)"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, progress) = (tempfile::tempdir()?, Progress::new());
    let field = Field::new(&Fractal::default(), &Slice::default().with_bounds(Bounds::cube(-1.5, 1.5)))?;
    let mesh = || FractalMesh::build(&field, &MeshSettings::new(512), &progress);
    let mut figures = vec![("meshing", common::best_seconds(mesh))];
    let model = Model::new(mesh()?, &Surface::default())?;
    for name in ["stl", "glb"] {
        // Whole: to a new file, flushed to the disk, and renamed.
        let path = folder.path().join(format!("model.{name}"));
        let write = || {
            MeshFile::create(&path)
                .and_then(|file| file.write(&model, &progress))
                .expect("the folder can be written");
            tempfile::TempPath::try_from_path(&path)
        };
        figures.push((name, common::best_seconds(write)));
    }

    let (scene, mut settings) = (SCENE.parse::<FractalScene>()?, PictureSettings::new(640, 480));
    settings.samples = 2;
    let (mut still, mut frame) = (f64::MAX, f64::MAX);
    for run in 0..4 {
        let start = Instant::now();
        for _ in 0..FRAMES {
            PictureFile::create(folder.path().join("still.png"))?.write(
                &scene.trace(&settings, &progress)?,
                Some(&scene),
                &progress,
            )?;
        }
        still = still.min(start.elapsed().as_secs_f64());
        let (mut animate, start) = (Command::new(env!("CARGO_BIN_EXE_hyperfractal")), Instant::now());
        animate.args([
            "animate",
            SCENE,
            "--size=640x480",
            "--samples=2",
            "--quiet",
            &format!("--frames={FRAMES}"),
            "-o",
        ]);
        assert!(animate.arg(folder.path().join(format!("{run}/##.png"))).status()?.success());
        frame = frame.min(start.elapsed().as_secs_f64());
    }
    figures.extend([("still", still / f64::from(FRAMES)), ("frame", frame / f64::from(FRAMES))]);
    common::report(&figures);
    Ok(())
}
