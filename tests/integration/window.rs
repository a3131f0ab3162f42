//! The real window, under Xvfb and software Vulkan.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
};

use crate::program::{Folder, Outcome, eventually};

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// An X server, and the name of its display.
fn start_display(folder: &Folder) -> (Running, String) {
    let mut server = Command::new("Xvfb");
    server
        .args(["-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-fbdir"])
        .arg(folder.path(""));
    let mut server = Running(server.stdout(Stdio::piped()).spawn().expect("scripts/test.sh installs Xvfb"));
    let mut number = String::new();
    BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    (server, format!(":{}", number.trim()))
}

/// The bright pixels to the right of the panel. Xvfb's file ends with the screen, four bytes a pixel.
fn fractal_pixels(folder: &Folder) -> usize {
    let file = folder.read("Xvfb_screen0");
    let rows = file[file.len() - 1280 * 720 * 4..].chunks(1280 * 4);
    rows.flat_map(|row| row[400 * 4..].chunks(4))
        .filter(|pixel| pixel[..3].iter().any(|&level| level > 110))
        .count()
}

#[test]
fn dragging_w_remeshes_the_fractal_in_the_window() {
    let folder = Folder::new();
    let (_server, display) = start_display(&folder);
    let _viewer = Running(folder.command("").env("DISPLAY", &display).spawn().unwrap());
    let xdotool = |line: &str| {
        assert!(
            Command::new("xdotool")
                .args(line.split(' '))
                .env("DISPLAY", &display)
                .status()
                .unwrap()
                .success()
        );
    };
    let wait_for =
        |what, wanted: fn(usize) -> bool| eventually(what, || wanted(fractal_pixels(&folder)).then_some(()));

    wait_for("the fractal", |pixels| pixels > 50_000);
    xdotool(
        "search --onlyvisible --name hyperfractal windowfocus mousemove 166 268 sleep 1 mousedown 1 sleep 1 mousemove_relative 100 0",
    );
    wait_for("the slice to leave the set", |pixels| pixels == 0);
    xdotool("mousemove_relative -- -100 0");
    wait_for("the fractal to return", |pixels| pixels > 50_000);
}

#[test]
fn a_missing_driver_or_dead_display_is_explained() {
    let folder = Folder::new();
    let (server, display) = start_display(&folder);
    let run = |line, variables: &[&str]| {
        let mut command = folder.command(line);
        command.env("DISPLAY", &display).envs(variables.iter().map(|name| (name, "none.json")));
        Outcome::from(command.output().unwrap())
    };
    let no_driver = ["VK_ICD_FILENAMES", "VK_DRIVER_FILES"];
    run("view", &no_driver).assert(1, "no graphics driver");
    run("", &no_driver).assert(0, "no graphics driver");
    assert!(folder.path("out/fractal.glb").exists());
    drop(server);
    run("view", &[]).assert(1, "display cannot be used");
}
