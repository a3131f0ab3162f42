//! What outlives the window: recent files, and unsaved work in case of a crash.

use std::fs;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::sync::mpsc::Sender;
use std::thread::JoinHandle;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::support::files::WholeFile;
use crate::{FractalScene, Progress, Result, import};

const MOST_RECENT: usize = 10;

/// Nothing here is worth an error of its own, so with no folder it simply keeps nothing.
pub(in crate::viewer) struct Store {
    folder: Option<PathBuf>,
    pub(in crate::viewer) recent: Vec<PathBuf>,
    autosaver: Option<(Sender<Option<FractalScene>>, JoinHandle<()>)>,
}

/// The autosave of a viewer that is no longer running.
pub(in crate::viewer) struct AbandonedAutosave(PathBuf);

impl Store {
    pub(in crate::viewer) fn usual() -> Self {
        Self::new(dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("hyperfractal")))
    }

    pub(in crate::viewer) fn new(folder: Option<PathBuf>) -> Self {
        let listed = folder
            .as_ref()
            .and_then(|folder| serde_json::from_slice(&fs::read(folder.join("recent.json")).ok()?).ok());
        Self { folder, recent: listed.unwrap_or_default(), autosaver: None }
    }

    pub(in crate::viewer) fn remember(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
        if let Some(Ok(file)) =
            self.folder.as_ref().map(|folder| WholeFile::create(&folder.join("recent.json")))
        {
            _ = file.write(&Progress::new(), |out| Ok(serde_json::to_writer(out, &self.recent)?));
        }
    }

    /// Keeps `scene` on another thread, or with `None` forgets what was kept.
    pub(in crate::viewer) fn autosave(&mut self, scene: Option<FractalScene>) {
        let Some(folder) = self.folder.clone().filter(|_| scene.is_some() || self.autosaver.is_some()) else {
            return;
        };
        let (sender, _) = self.autosaver.get_or_insert_with(|| {
            let (sender, scenes) = mpsc::channel();
            (sender, std::thread::spawn(move || _ = keep(&folder, &scenes)))
        });
        _ = sender.send(scene);
    }

    /// The newest autosave whose lock nobody holds.
    pub(in crate::viewer) fn abandoned(&self) -> Option<AbandonedAutosave> {
        let paths = fs::read_dir(self.folder.as_ref()?).ok()?.flatten().map(|entry| entry.path());
        let is_abandoned = |path: &PathBuf| {
            File::open(path.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok())
        };
        paths
            .filter(|path| path.extension().is_some_and(|extension| extension == "ron") && is_abandoned(path))
            .max()
            .map(AbandonedAutosave)
    }
}

/// Waits for the last autosave, or its removal.
impl Drop for Store {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.autosaver.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

fn keep(folder: &Path, scenes: &mpsc::Receiver<Option<FractalScene>>) -> std::io::Result<()> {
    let started = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_micros();
    let path = folder.join(format!("autosave-{started}-{}.ron", std::process::id()));
    fs::create_dir_all(folder)?;
    let lock = File::create(path.with_extension("lock"))?;
    lock.lock()?;
    while let Ok(first) = scenes.recv() {
        // A scene with a half-typed formula is not written, so the last good one stays.
        match scenes.try_iter().last().unwrap_or(first) {
            Some(scene) => _ = scene.save(&path),
            None => _ = fs::remove_file(&path),
        }
    }
    fs::remove_file(path.with_extension("lock"))
}

impl AbandonedAutosave {
    pub(in crate::viewer) fn open(&self) -> Result<FractalScene> {
        import::open(&self.0).map(|imported| imported.content)
    }

    pub(in crate::viewer) fn discard(self) {
        _ = fs::remove_file(self.0.with_extension("lock"));
        _ = fs::remove_file(self.0);
    }
}
