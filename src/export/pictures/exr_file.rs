//! Writing a picture and its passes as the named channels of an EXR file.

use std::collections::HashMap;
use std::io::{Seek, Write};

use exr::block::UncompressedBlock;
use exr::block::writer::ChunksWriter;
use exr::meta::BlockDescription;
use exr::meta::attribute::{AttributeValue, ChannelDescription, LineOrder, SampleType};
use exr::meta::header::Header;
use exr::prelude::{Compression, Text};

use crate::Picture;
use crate::picture::{Channel, behind};

/// Streams it, so that it takes no more memory. `attributes` are names and ASCII text.
pub(crate) fn write_exr(
    picture: &Picture,
    attributes: &[(&str, String)],
    out: impl Write + Seek,
) -> exr::error::Result<()> {
    let (mut channels, width) = (picture.channels(), picture.width as usize);
    channels.sort_by(|one, other| one.0.cmp(&other.0));
    let described = channels.iter().map(|(name, _)| ChannelDescription::named(&**name, SampleType::F32));
    let mut header = Header::new(Text::from(""), (width, picture.height as usize), described.collect())
        .with_encoding(Compression::ZIP16, BlockDescription::ScanLines, LineOrder::Increasing);
    // Readers would put a name before that of every channel.
    header.own_attributes.layer_name = None;
    let attribute =
        |(name, text): &(&str, String)| (Text::from(*name), AttributeValue::Text(Text::from(&**text)));
    header.own_attributes.other = HashMap::from_iter(attributes.iter().map(attribute));
    exr::block::write(out, [header].into_iter().collect(), true, |meta, writer| {
        let mut blocks = meta.collect_ordered_blocks(|block| {
            UncompressedBlock::from_lines(&meta.headers[0].channels, block, |line| {
                let (channel, row) = (channels[line.location.channel].1, line.location.position.y());
                let background = behind(picture.background, row, picture.height);
                let number = |column: usize| {
                    let (pixel, own) = (row * width + column, picture.number(channel, row * width + column));
                    if let Channel::Light(part) = channel {
                        own + (1.0 - picture.pixels[pixel][3]) * background[part]
                    } else {
                        own
                    }
                };
                // It fails only if the line is not of `f32`.
                _ = line.write_samples(number);
            })
        });
        let mut compressor = writer.sequential_blocks_compressor(&meta);
        blocks.try_for_each(|(index, block)| compressor.compress_block(index, block))
    })
}
