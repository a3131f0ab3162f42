//! The command line that does the same as an export.

use super::request::{Kind, Request};
use crate::jobs::{AssetSettings, StillJob};
use crate::settings::Changes;
use crate::viewer::document::Document;
use crate::{Method, PictureSettings, PrintSettings};

fn flag(name: &str, value: Option<impl ToString>) -> Vec<String> {
    value.map_or(Vec::new(), |value| vec![format!("--{name}"), value.to_string()])
}

fn switch(name: &str, is_on: bool) -> Vec<String> {
    Vec::from_iter(is_on.then(|| format!("--{name}")))
}

fn shard(shard: Option<(u32, u32)>) -> Vec<String> {
    flag("shard", shard.map(|(index, count)| format!("{index}/{count}")))
}

impl Request {
    /// The program's arguments. A scene that is not saved just as it is goes in as text.
    pub(in crate::viewer) fn arguments(&self, document: &Document) -> Vec<String> {
        let scene = self.scene(document);
        let saved = document.file_of(&scene).and_then(|path| std::path::absolute(path).ok());
        let (command, timing) = match self.kind {
            Kind::Picture => ("render", Vec::new()),
            Kind::Plane => ("plane", Vec::new()),
            Kind::Mesh | Kind::Print => ("mesh", Vec::new()),
            Kind::Video => {
                let (sequence, range) =
                    (self.sequence(&scene), self.range.map(|[first, last]| format!("{first}..{last}")));
                let counts = [
                    flag("frames", Some(sequence.frames)),
                    flag("fps", Some(self.fps)),
                    flag("range", range),
                ];
                ("animate", [counts.concat(), switch("loop", sequence.is_loop), shard(self.shard)].concat())
            }
        };
        [
            vec![
                command.to_owned(),
                saved.map_or_else(|| scene.on_one_line(), |path| path.display().to_string()),
            ],
            timing,
            if self.is_of_meshes() { self.model_flags() } else { self.picture_flags() },
            flag("output", Some(self.file().display())),
        ]
        .concat()
    }

    fn picture_flags(&self) -> Vec<String> {
        let StillJob { settings, depth, passes, time_limit, resume, shard: share } = self.picture_job();
        let size = flag("size", Some(format!("{}x{}", settings.width, settings.height)));
        if self.kind == Kind::Plane {
            return [size, flag("samples", Some(settings.samples))].concat();
        }
        let passes = passes.iter().map(ToString::to_string).reduce(|all, pass| all + "," + &pass);
        [
            size,
            // The program's own number of samples depends on the scene, so ours is always given.
            Changes::between(PictureSettings { samples: 0, ..Default::default() }, settings)
                .flags()
                .collect(),
            flag("method", Some(settings.method).filter(|&method| method != Method::Distance)),
            flag("backend", self.is_on_the_gpu.then_some("gpu")),
            flag("depth", depth.as_ref().map(|path| path.display())),
            flag("passes", passes),
            flag("time-limit", time_limit.map(|limit| limit.as_secs_f64())),
            switch("resume", resume),
            shard(share),
        ]
        .concat()
    }

    fn model_flags(&self) -> Vec<String> {
        let job = self.model_job();
        [
            job.changes.flags().collect(),
            flag("triangles", job.triangles),
            flag("lods", job.levels),
            Changes::between(AssetSettings::default(), job.asset).flags().collect(),
            switch("print", job.print.is_some()),
            Changes::between(PrintSettings::default(), job.print.unwrap_or_default()).flags().collect(),
        ]
        .concat()
    }

    /// For a POSIX shell, or on Windows for PowerShell.
    pub(in crate::viewer) fn command(&self, document: &Document) -> String {
        let quote = |word: String| match word
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric() || "-_./".contains(letter))
        {
            true => word,
            false if cfg!(windows) => {
                format!("'{}'", word.replace('\'', "''").replace('‘', "‘‘").replace('’', "’’"))
            }
            false => format!("'{}'", word.replace('\'', r"'\''")),
        };
        format!(
            "hyperfractal {}",
            self.arguments(document).into_iter().map(quote).collect::<Vec<_>>().join(" ")
        )
    }
}
