//! An animated GIF, with one palette throughout so that still parts do not flicker.

use std::io;
use std::io::Write;

use color_quant::NeuQuant;
use gif::{DisposalMethod, Encoder, Frame, Repeat};
use image::RgbaImage;
use rayon::prelude::*;

use crate::Result;

const CLEAR: u8 = 255;
const FRAMES_FOR_THE_PALETTE: usize = 16;
const PIXELS_FOR_THE_PALETTE: usize = 1 << 15;
/// Bayer's ordered dither, which stays still from frame to frame.
const DITHER: [[i16; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

pub(crate) fn write(
    count: usize,
    read: impl Fn(usize) -> Result<RgbaImage>,
    fps: f64,
    on_frame: impl Fn(),
    out: &mut dyn Write,
) -> io::Result<()> {
    let (mut samples, mut size) = (Vec::new(), (0, 0));
    for index in (0..count).step_by(count.div_ceil(FRAMES_FOR_THE_PALETTE)) {
        let picture = read(index).map_err(io::Error::other)?;
        // An odd stride, so that it does not fall into columns.
        let spread = picture.pixels().step_by((picture.len() / 4 / PIXELS_FOR_THE_PALETTE) | 1);
        samples.extend(spread.flat_map(|pixel| [pixel[0], pixel[1], pixel[2], 255]));
        size = picture.dimensions();
    }
    // The network learns poorly from few pixels.
    let samples = samples.repeat((4 * PIXELS_FOR_THE_PALETTE).div_ceil(samples.len()));
    let palette = NeuQuant::new(1, CLEAR.into(), &samples);
    let [width, height] = [size.0, size.1].map(|side| {
        u16::try_from(side).map_err(|_| io::Error::other("a GIF is at most 65535 pixels a side"))
    });
    let (width, height) = (width?, height?);
    let mut encoder = Encoder::new(out, width, height, &palette.color_map_rgb()).map_err(io::Error::other)?;
    encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
    for index in 0..count {
        let picture = read(index).map_err(io::Error::other)?;
        let indices: Vec<_> = picture
            .as_chunks::<4>()
            .0
            .par_iter()
            .enumerate()
            .map(|(n, &[red, green, blue, alpha])| {
                let nudge = (DITHER[n / usize::from(width) % 4][n % usize::from(width) % 4] - 8) / 2;
                let [red, green, blue] =
                    [red, green, blue].map(|level| (i16::from(level) + nudge).clamp(0, 255) as u8);
                if alpha < 128 { CLEAR } else { palette.index_of(&[red, green, blue, 255]) as u8 }
            })
            .collect();
        let start = |frame: usize| (100.0 * frame as f64 / fps).round();
        let (delay, transparent) =
            ((start(index + 1) - start(index)) as u16, indices.contains(&CLEAR).then_some(CLEAR));
        let frame = Frame {
            width,
            height,
            delay,
            transparent,
            dispose: DisposalMethod::Background,
            buffer: indices.into(),
            ..Frame::default()
        };
        encoder.write_frame(&frame).map_err(io::Error::other)?;
        on_frame();
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}
