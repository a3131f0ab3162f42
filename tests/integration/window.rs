//! The real window, under Xvfb and software Vulkan.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use bevy_hyperfractal::FractalScene;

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

/// Someone at the viewer, with a mouse and a keyboard.
struct User {
    folder: Folder,
    display: String,
}

impl User {
    /// Xvfb's file ends with the screen, four bytes a pixel.
    fn screen(&self) -> Vec<u8> {
        let mut file = self.folder.read("Xvfb_screen0");
        file.split_off(file.len() - 1280 * 720 * 4)
    }

    /// The bright pixels in the upper part of the picture, clear of the panels and the floor.
    fn fractal_pixels(&self) -> usize {
        let screen = self.screen();
        let pixels = screen.chunks(1280 * 4).take(380).skip(40).flat_map(|row| row[400 * 4..].chunks(4));
        pixels.filter(|pixel| pixel[..3].iter().any(|&level| level > 130)).count()
    }

    /// How red it is. A dialog dims it.
    fn chosen_tab(&self) -> u8 {
        self.screen()[(50 * 1280 + 12) * 4 + 2]
    }

    fn xdotool(&self, line: &str) {
        let status = Command::new("xdotool").args(line.split(' ')).env("DISPLAY", &self.display).status();
        assert!(status.unwrap().success(), "xdotool {line}");
    }

    /// Does `line`, and waits for the window to answer and to rest.
    fn does(&self, line: &str) {
        let before = self.screen();
        self.xdotool(line);
        eventually(line, || (self.screen() != before).then_some(()));
        self.waits_for_rest();
    }

    fn waits_for_rest(&self) {
        let mut last = self.screen();
        eventually("the window to rest", || {
            std::thread::sleep(Duration::from_secs(3));
            (std::mem::replace(&mut last, self.screen()) == last).then_some(())
        });
    }

    fn waits_for(&self, what: &str, is_wanted: fn(usize) -> bool) {
        eventually(what, || is_wanted(self.fractal_pixels()).then_some(()));
    }

    fn saved_scene(&self, is_wanted: impl Fn(&FractalScene) -> bool) -> FractalScene {
        let read = || std::fs::read_to_string(self.folder.path("mine.fractal.ron")).ok()?.parse().ok();
        eventually("the saved scene", || read().filter(&is_wanted))
    }
}

#[test]
fn a_preset_is_chosen_changed_undone_and_saved_in_the_window() {
    let folder = Folder::new();
    let (_server, display) = start_display(&folder);
    let _viewer = Running(folder.command("").env("DISPLAY", &display).spawn().unwrap());
    let user = User { folder, display };
    user.waits_for("the first fractal", |pixels| pixels > 10_000);
    user.waits_for_rest();
    // The gallery does not come to rest, since it goes on drawing its pictures.
    let undimmed = user.chosen_tab();
    user.xdotool("search --onlyvisible --name hyperfractal windowfocus sleep 1 key g");
    eventually("the gallery", || (user.chosen_tab() < undimmed).then_some(()));
    user.xdotool("sleep 5 mousemove 893 291 sleep 3 click 1");
    // A slow frame looks like rest, and the gallery would take the next press.
    eventually("the gallery to close", || (user.chosen_tab() == undimmed).then_some(()));
    user.waits_for_rest();

    // Along the strip of slices, to its end.
    user.xdotool(
        "mousemove 806 665 sleep 1 mousedown 1 sleep 1 mousemove 900 665 sleep 1 mousemove 1184 665",
    );
    user.waits_for("the slice to leave the set", |pixels| pixels == 0);
    user.xdotool("mouseup 1");
    user.waits_for_rest();
    user.does("key ctrl+s");
    user.xdotool("type mine.fractal.ron");
    user.xdotool("key Return");
    let moved = user.saved_scene(|_| true);
    assert!(moved.name == "reference" && moved.fractals[0].slice.w > 1.0, "{moved:?}");

    user.waits_for_rest();
    user.xdotool("key ctrl+z");
    user.waits_for("the fractal to return", |pixels| pixels > 10_000);
    user.xdotool("key ctrl+s");
    assert_eq!(
        user.saved_scene(|scene| *scene != moved).fractals,
        FractalScene::preset("reference").unwrap().fractals
    );
}

#[test]
fn a_zoom_is_keyed_and_exported_in_the_window_just_as_the_command_line_makes_it() {
    let folder = Folder::new();
    let (_server, display) = start_display(&folder);
    let _viewer = Running(
        folder.command("view julia --mode mesh --resolution 64").env("DISPLAY", &display).spawn().unwrap(),
    );
    let user = User { folder, display };
    user.waits_for("the first fractal", |pixels| pixels > 10_000);
    user.waits_for_rest();
    user.does("search --onlyvisible --name hyperfractal windowfocus sleep 1 mousemove 800 300 key k");
    user.does("click --repeat 5 4");
    user.does("key k");
    user.does("key ctrl+s");
    user.xdotool("type mine.fractal.ron");
    user.xdotool("key Return");
    let scene = user.saved_scene(|_| true);
    let [far, near] = [0.0, 3.0].map(|time| scene.at(time).unwrap().stage.camera.eye.unwrap().length());
    assert!(scene.timeline.flight && near < 0.7 * far, "{scene}");

    user.waits_for_rest();
    user.does("key ctrl+e");
    // The kind Video, its width and height, and then its file.
    user.does("mousemove 277 82 sleep 1 click 1");
    for (x, pixels) in [(110, 96), (158, 54)] {
        user.does(&format!("mousemove {x} 148 sleep 1 click 1"));
        user.xdotool(&format!("type {pixels}"));
        user.does("key Return");
    }
    user.does("key ctrl+e");
    user.xdotool("type film.gif");
    user.xdotool("key Return");
    eventually("the export", || user.folder.path("film.gif").exists().then_some(()));
    user.folder.json("animate mine.fractal.ron --frames 75 --fps 25 --size 96x54 --samples 4 -o same.gif");
    assert!(user.folder.read("film.gif") == user.folder.read("same.gif"));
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
