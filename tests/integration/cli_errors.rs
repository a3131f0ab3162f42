//! Bad input and failures: a clear message, the right exit code, and no file harmed.

use std::fs;

use crate::program::Folder;

#[test]
fn bad_input_exits_2_and_leaves_the_old_file() {
    let folder = Folder::new();
    fs::write(folder.path("old.stl"), "precious").unwrap();
    for (flags, words) in [
        ("--formula z^2+sni(z)", "did you mean `sin`"),
        ("--formula z^2+", "end of the formula"),
        ("--formula ''", "what z becomes"),
        ("--formula power --param q=3", "it has: p"),
        ("--param c=1", "--julia"),
        ("--param p", "NAME=NUMBER"),
        ("--julia 1,2,3,4,5", "up to four parts"),
        ("--julia nan", "finite"),
        ("--julia 0 --mandelbrot", "cannot be used with"),
        ("--algebra quaterion", "did you mean `quaternion`"),
        ("--iterations -1", "--iterations"),
        ("--iterations 1000000", "100000"),
        ("--bailout -2", "bailout"),
        ("--bailout 1,000", "decimal comma"),
        ("--resolution 60000", "4096"),
        ("--resolution 24 --points 100", "cannot be used with"),
        ("--resolution 0", "from 2"),
        ("--bisections 99", "16"),
        ("--bounds 1,-1", "must exceed"),
        ("--bounds -1,5,1,5", "decimal points"),
        ("--rotate xq=30", "rotation plane"),
        ("--cut 0,0,0,1", "normal"),
        ("--threads 0", "--threads"),
        ("--repeat 0", "--repeat"),
        ("--w 5", "empty"),
        ("mandelbort", "did you mean `mandelbrot`"),
        ("-o model", ".glb .gltf .stl"),
    ] {
        let outcome = folder.run(&format!("mesh -o old.stl --json {flags}"));
        outcome.assert(2, words);
        assert_eq!(outcome.stdout, "");
        assert_eq!(
            (folder.names(), folder.read("old.stl")),
            (vec!["old.stl".to_owned()], b"precious".to_vec())
        );
    }
    folder.run("mesh").assert(2, "--output");
    folder.run("mseh").assert(2, "did you mean `mesh`");
}

#[test]
fn a_bailout_that_the_formula_ignores_gets_a_note() {
    for (radius, is_ignored) in [("4", true), ("bailout", false)] {
        let line = format!("scene --formula 'z^2 + c; escape when abs(z) > {radius}' --bailout 9");
        let outcome = Folder::new().run(&line);
        outcome.assert(0, "");
        assert_eq!(outcome.stderr.contains("--bailout has no effect"), is_ignored, "{}", outcome.stderr);
    }
}

#[test]
fn a_caret_stands_under_the_mistake() {
    let stderr = Folder::new().run("mesh --dry-run --formula 'z² + sni(z)'").stderr;
    let column =
        |mark: &str| stderr.lines().find_map(|line| line.find(mark).map(|at| line[..at].chars().count()));
    assert_eq!(column("^^^"), column("sni(z)"), "{stderr}");
    assert!(column("^^^").is_some());
}

#[test]
fn a_place_that_cannot_be_written_exits_1() {
    let folder = Folder::new();
    fs::write(folder.path("file"), "").unwrap();
    fs::create_dir(folder.path("folder.stl")).unwrap();
    folder.run("mesh -o file/model.stl").assert(1, "cannot write `file/model.stl`");
    folder.run("mesh -o folder.stl").assert(1, "not an ordinary file");
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_endless_work_and_leaves_nothing() {
    use std::process::{Command, Stdio};

    use crate::program::{Outcome, eventually};

    let folder = Folder::new();
    let mut command =
        folder.command("mesh --formula z*sin(z)/9 --iterations 100000 --resolution 4096 -o model.stl");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    eventually("the partial file", || folder.names().pop());
    assert!(Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
    eventually("the program to stop", || child.try_wait().unwrap());
    Outcome::from(child.wait_with_output().unwrap()).assert(1, "stopped");
    assert_eq!(folder.names(), [""; 0]);
}
