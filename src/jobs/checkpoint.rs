//! A film on the disk, from which a render goes on.
//!
//! The file holds a tag, the digest of what is rendered, the film's arrays as they lie in memory, and a checksum.

use std::hash::Hasher;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use twox_hash::XxHash64;

use crate::picture::Film;
use crate::support::files::{WholeFile, fs};
use crate::{FractalError, Progress, Result};

const TAG: [u8; 8] = *b"hfilm 1\n";

pub(super) struct Checkpoint {
    path: PathBuf,
    /// Of all that the samples depend on.
    digest: u64,
}

fn checksum(film: &mut Film) -> [u8; 8] {
    let mut hasher = XxHash64::with_seed(film.sums.is_f64.into());
    film.bytes().iter().for_each(|bytes| hasher.write(bytes));
    hasher.finish().to_le_bytes()
}

impl Checkpoint {
    pub(super) fn beside(picture: &Path, digest: u64) -> Self {
        Self { path: picture.with_added_extension("film"), digest }
    }

    /// Opened just past its digest, with whether that is this render's.
    fn open(&self) -> io::Result<(impl Read, bool)> {
        let (mut file, mut header) = (fs::File::open(&self.path)?, [[0; 8]; 2]);
        file.read_exact(header.as_flattened_mut())?;
        if header[0] != TAG {
            return Err(io::Error::other("it is not a film"));
        }
        Ok((file, header[1] == self.digest.to_le_bytes()))
    }

    pub(super) fn is_there(&self) -> bool {
        self.open().is_ok_and(|(_, is_own)| is_own)
    }

    /// Fills `film`, unless there is no file.
    pub(super) fn load(&self, film: &mut Film) -> Result<()> {
        let mut read = || {
            let (mut file, is_own) = self.open()?;
            if !is_own {
                return Err(io::Error::other("it is the film of another scene, size, setting or release"));
            }
            let mut end = [0; 9];
            film.bytes().into_iter().chain([&mut end[..]]).try_for_each(|bytes| file.read_exact(bytes))?;
            film.sums.is_f64 = end[0] != 0;
            if end[1..] == checksum(film) { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
        };
        let cause = match read() {
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => "it is damaged".to_owned(),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => cause.to_string(),
            _ => return Ok(()),
        };
        let path = self.path.display();
        Err(FractalError::Read(format!(
            "cannot resume from `{path}`: {cause}; remove it, or write to another file"
        )))
    }

    /// It is not cancelled with the render, since that is when it matters.
    pub(super) fn save(&self, film: &mut Film) -> Result<()> {
        let end = [&[u8::from(film.sums.is_f64)][..], &checksum(film)].concat();
        WholeFile::create(&self.path)?.write(&Progress::new(), |out| {
            out.write_all([TAG, self.digest.to_le_bytes()].as_flattened())?;
            film.bytes().iter().try_for_each(|bytes| out.write_all(bytes))?;
            out.write_all(&end)
        })
    }

    /// The film of any other render stays.
    pub(super) fn remove(&self) {
        if self.is_there() {
            _ = fs::remove_file(&self.path);
        }
    }
}
