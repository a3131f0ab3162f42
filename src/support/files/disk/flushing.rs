//! Filling a file while what is already written goes to the disk, so that the two do not wait for each other.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::panic::resume_unwind;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::{io, thread};

use crate::support::progress::Progress;

const BLOCK_BYTES: usize = 8 << 20;
/// How far writing may run ahead of the disk, and so how much a cancelled job waits for.
const WAITING_BLOCKS: usize = 8;

/// Waits for `file` to reach the disk, unless it is on a file system that cannot tell, as some network shares are.
pub(super) fn flush(file: &File) -> io::Result<()> {
    const NOT_SUPPORTED: &[i32] =
        cfg_select! { windows => { &[1, 50] } target_os = "macos" => { &[25, 45] } _ => { &[] } };
    file.sync_data().or_else(|error| {
        let is_unable = matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported)
            || error.raw_os_error().is_some_and(|code| NOT_SUPPORTED.contains(&code));
        if is_unable { Ok(()) } else { Err(error) }
    })
}

/// Writes fail once `progress` is cancelled. The last of them are left for the caller to flush to the disk.
pub(super) fn fill_while_flushing(
    file: &File,
    progress: &Progress,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let (blocks, waiting) = sync_channel(WAITING_BLOCKS);
    let flush_blocks = move || {
        waiting.iter().try_for_each(|()| {
            waiting.try_iter().for_each(drop);
            if progress.is_cancelled() { Ok(()) } else { flush(file) }
        })
    };
    thread::scope(|scope| {
        // If it cannot start, everything is flushed at the end.
        let flusher = thread::Builder::new().spawn_scoped(scope, flush_blocks);
        let mut writer = BufWriter::with_capacity(1 << 18, Sink { file, progress, blocks, in_block: 0 });
        let filled = fill(&mut writer).and_then(|()| writer.flush());
        drop(writer);
        // The system tells of a failed flush only once, so this one must not be lost.
        filled.and(
            flusher.map_or(Ok(()), |flusher| flusher.join().unwrap_or_else(|panic| resume_unwind(panic))),
        )
    })
}

struct Sink<'a> {
    file: &'a File,
    progress: &'a Progress,
    blocks: SyncSender<()>,
    in_block: usize,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.progress.check().map_err(io::Error::other)?;
        let written = self.file.write(&bytes[..bytes.len().min(BLOCK_BYTES)])?;
        self.in_block += written;
        if self.in_block >= BLOCK_BYTES {
            self.in_block = 0;
            _ = self.blocks.send(());
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_several_blocks_is_whole() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let bytes: Vec<_> = (0..2 * BLOCK_BYTES + 5).map(|n| (n % 251) as u8).collect();
        fill_while_flushing(file.as_file(), &Progress::new(), |out| out.write_all(&bytes)).unwrap();
        assert!(std::fs::read(&file).unwrap() == bytes);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_file_that_cannot_be_flushed_is_still_written() {
        // It takes any write, and cannot be flushed.
        let sink = File::create("/dev/null").unwrap();
        let fill = |bytes| fill_while_flushing(&sink, &Progress::new(), |out| out.write_all(&vec![0; bytes]));
        assert!(
            sink.sync_data().is_err()
                && flush(&sink).is_ok()
                && fill(2 * WAITING_BLOCKS * BLOCK_BYTES).is_ok()
        );
    }
}
