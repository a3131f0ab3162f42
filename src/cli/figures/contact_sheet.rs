//! Many pictures in one, as RGB pixels.

use std::io;

use plotters::prelude::*;

use super::plot::{FONT, canvas};
use crate::Picture;

/// Pictures of one size in a grid, each over its caption. There must be one.
pub(crate) fn contact_sheet(pictures: &[(Picture, String)]) -> io::Result<(Vec<u8>, [u32; 2])> {
    const CAPTION: u32 = 24;
    let columns = (pictures.len() as f64).sqrt().ceil() as u32;
    let (rows, width, height) =
        ((pictures.len() as u32).div_ceil(columns), pictures[0].0.width, pictures[0].0.height);
    canvas([columns * width, rows * (height + CAPTION)], |area| {
        area.fill(&RGBColor(12, 14, 20))?;
        for (cell, (picture, caption)) in
            area.split_evenly((rows as usize, columns as usize)).iter().zip(pictures)
        {
            let bytes =
                picture.to_srgb().into_iter().flat_map(|[red, green, blue, _]| [red, green, blue]).collect();
            cell.draw(
                &BitMapElement::with_owned_buffer((0, 0), (width, height), bytes)
                    .ok_or("the pictures differ in size")?,
            )?;
            let style = (FONT, 14).into_font().color(&RGBColor(220, 222, 230));
            cell.draw_text(caption, &style, (8, height as i32 + 5))?;
        }
        Ok(())
    })
}
