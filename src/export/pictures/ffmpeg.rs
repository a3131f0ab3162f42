//! Pictures through `ffmpeg` to MP4 or WebM.

use std::ffi::OsString;
use std::io::{self, Read, Seek, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use image::RgbaImage;

use crate::export::streaming::on_one_line;
use crate::support::error::require_within;
use crate::support::files::WholeFile;
use crate::support::limits::{FRAME_RATES, MAX_VIDEO_SIDE};
use crate::{FractalError, Note, Progress, Result};

#[derive(Clone, Copy)]
pub(super) struct Encoder {
    name: &'static str,
    options: &'static str,
}

pub(super) const H264: Encoder = Encoder { name: "libx264", options: "-crf 17 -movflags +faststart -f mp4" };
pub(super) const VP9: Encoder =
    Encoder { name: "libvpx-vp9", options: "-crf 24 -b:v 0 -row-mt 1 -cpu-used 2 -f webm" };

/// Players want sides that are even, and colours in BT.709 that are labelled as such. From 7.1 on, ffmpeg
/// takes the labels from the filters, and before that from the options.
const PLAYABLE: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p,\
    setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1 \
    -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";

/// In characters. Systems limit the length of a program's arguments.
const LONGEST_TITLE: usize = 1000;

pub(super) fn check((width, height): (u32, u32), is_transparent: bool) -> Result<()> {
    if is_transparent {
        return Err(FractalError::Setting(
            "MP4 and WebM files are not transparent here; write a GIF or numbered PNG files".to_owned(),
        ));
    }
    require_within("each side of a video", width.max(height), 1..=MAX_VIDEO_SIDE)
}

impl Encoder {
    pub(super) fn require(self, fps: f64) -> Result<()> {
        require_within("the frames a second", fps, FRAME_RATES)?;
        let encoder = self.name;
        let advice = "install it (on Debian, `apt install ffmpeg`), or write a .gif or numbered pictures";
        match Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).stdin(Stdio::null()).output() {
            Ok(listing)
                if String::from_utf8_lossy(&listing.stdout)
                    .split_whitespace()
                    .any(|word| word == encoder) =>
            {
                Ok(())
            }
            Ok(_) => {
                Err(FractalError::Write(format!("this format needs an ffmpeg that has {encoder}; {advice}")))
            }
            Err(cause) => Err(FractalError::Write(format!(
                "this format needs ffmpeg, which cannot be started ({cause}); {advice}"
            ))),
        }
    }

    pub(super) fn write(
        self,
        file: WholeFile,
        title: &str,
        (size, fps): ((u32, u32), f64),
        pictures: impl Iterator<Item = Result<RgbaImage>>,
        progress: &Progress,
    ) -> Result<Vec<Note>> {
        let mut command = Command::new("ffmpeg");
        // Without `-xerror`, it exits with 0 when the disk fills as it ends the file.
        command.args("-hide_banner -loglevel error -xerror -y -f rawvideo -pixel_format rgba".split(' '));
        command.args([
            "-video_size",
            &format!("{}x{}", size.0, size.1),
            "-framerate",
            &fps.to_string(),
            "-i",
            "pipe:0",
        ]);
        command.args(PLAYABLE.split(' ')).args([
            "-metadata",
            &format!("title={:.LONGEST_TITLE$}", on_one_line(title)),
            "-c:v",
            self.name,
        ]);
        // The prefix keeps a name from being read as an option or a protocol.
        command
            .args(self.options.split(' '))
            .arg(OsString::from_iter(["file:".as_ref(), file.partial_path().as_os_str()]));
        let mut is_flattened = false;
        let pictures = pictures.map(|picture| {
            let mut picture = picture?;
            for pixel in picture.pixels_mut().filter(|pixel| pixel[3] < u8::MAX) {
                pixel.0 = pixel.0.map(|level| (u16::from(level) * u16::from(pixel[3]) / 255) as u8);
                is_flattened = true;
            }
            Ok(picture)
        });
        feed(&mut command, pictures, progress)?;
        file.finish()?;
        let notes =
            [((size.0 | size.1) % 2 == 1, Note::VideoIsPadded), (is_flattened, Note::VideoIsFlattened)];
        Ok(notes.into_iter().filter_map(|(holds, note)| holds.then_some(note)).collect())
    }
}

fn feed(
    ffmpeg: &mut Command,
    mut pictures: impl Iterator<Item = Result<RgbaImage>>,
    progress: &Progress,
) -> Result<()> {
    let failed = |cause: &dyn std::fmt::Display| FractalError::Write(format!("ffmpeg failed: {cause}"));
    let of_io = |cause: io::Error| failed(&cause);
    // A file and not a pipe, which could fill up and stall both programs.
    let mut log = tempfile::tempfile().map_err(of_io)?;
    ffmpeg.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log.try_clone().map_err(of_io)?);
    let mut child = ffmpeg.spawn().map_err(of_io)?;
    let fed = child
        .stdin
        .take()
        .map_or(Ok(()), |mut pipe| pictures.try_for_each(|picture| pipe.write_all(&picture?).map_err(of_io)));
    while fed.is_ok() && !progress.is_cancelled() && child.try_wait().map_err(of_io)?.is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    _ = child.kill();
    let (status, mut said) = (child.wait().map_err(of_io)?, String::new());
    progress.check()?;
    _ = log.rewind().and_then(|()| log.take(2000).read_to_string(&mut said));
    match fed {
        Ok(()) if status.success() => Ok(()),
        Ok(()) | Err(FractalError::Write(_)) => Err(failed(&format_args!("{} ({status})", said.trim()))),
        unreadable => unreadable,
    }
}
