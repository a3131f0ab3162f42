//! Running `hyperfractal` in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub const BALL: &str = "--julia 0 --iterations 10 --bailout 2";

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The words of `line` are the arguments; a phrase between single quotes is one.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(assert_cmd::cargo::cargo_bin!("hyperfractal"));
        for (n, part) in line.split('\'').enumerate() {
            if n % 2 == 0 {
                command.args(part.split_whitespace())
            } else {
                command.arg(part)
            };
        }
        command
            .current_dir(&self.0)
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env("XDG_STATE_HOME", self.path(".state"));
        command
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// What another program prints. It must succeed.
    pub fn tool(&self, line: &str) -> String {
        let mut words = line.split(' ');
        let output = Command::new(words.next().unwrap()).args(words).current_dir(&self.0).output();
        let output = output.unwrap_or_else(|error| panic!("{line}: {error}; scripts/test.sh installs it"));
        assert!(
            output.status.success(),
            "{line}: {}{}",
            String::from_utf8_lossy(&output.stdout),
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    pub fn picture(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// Each channel of an EXR file, by its name.
    pub fn channels(&self, name: &str) -> std::collections::BTreeMap<String, Vec<f32>> {
        let image = exr::prelude::read_first_flat_layer_from_file(self.path(name)).unwrap();
        let channels = image.layer_data.channel_data.list.iter();
        channels.map(|it| (it.name.to_string(), it.sample_data.values_as_f32().collect())).collect()
    }

    /// The peak resident size, by GNU time, and the JSON report.
    #[cfg(target_os = "linux")]
    pub fn peak_bytes(&self, line: &str) -> (f64, Value) {
        let inner = self.command(&format!("{line} --json --quiet"));
        let output = Command::new("time")
            .args(["-f", "%M"])
            .arg(inner.get_program())
            .args(inner.get_args())
            .current_dir(&self.0)
            .output()
            .unwrap();
        (
            1024.0 * String::from_utf8(output.stderr).unwrap().trim().parse::<f64>().unwrap(),
            serde_json::from_slice(&output.stdout).unwrap(),
        )
    }

    /// Runs `line` in a shell that has first run `limits`.
    #[cfg(target_os = "linux")]
    pub fn run_under(&self, limits: &str, line: &str) -> Outcome {
        let (inner, mut shell) = (self.command(line), Command::new("bash"));
        shell.args(["-c", &format!("ulimit -c 0; {limits}; exec \"$@\""), "bash"]).arg(inner.get_program());
        shell.args(inner.get_args()).current_dir(&self.0).output().unwrap().into()
    }

    /// What `list` names.
    pub fn listed(&self, what: &str) -> Vec<String> {
        let names: Vec<String> =
            serde_json::from_value(self.json(&format!("list {what}"))["names"].take()).unwrap();
        assert!(!names.is_empty());
        names
    }

    /// The distances in a PFM file.
    pub fn depths(&self, name: &str) -> Vec<f32> {
        let file = self.read(name);
        let numbers = file.splitn(4, |&byte| byte == b'\n').nth(3).unwrap();
        numbers.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect()
    }

    pub fn volume(&self, flags: &str) -> f64 {
        self.json(&format!("mesh {flags} --dry-run"))["volume"].as_f64().unwrap()
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.command(line).output().unwrap().into()
    }

    pub fn json(&self, line: &str) -> Value {
        let outcome = self.run(&format!("{line} --json"));
        assert_eq!(outcome.code, Some(0), "{line}: {}", outcome.stderr);
        serde_json::from_str(&outcome.stdout).unwrap()
    }
}

#[derive(Clone)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Outcome {
    #[track_caller]
    pub fn assert(&self, code: i32, words: &str) {
        assert!(
            self.code == Some(code) && self.stderr.contains(words),
            "wanted {code} and {words:?}; got {:?}: {}",
            self.code,
            self.stderr
        );
    }
}

/// Polls until `attempt` succeeds. The limit only turns a hang into a failure.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(1));
    }
}
