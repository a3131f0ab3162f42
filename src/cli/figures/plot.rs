//! Labelled plots, as RGB pixels.

use std::error::Error;
use std::io;
use std::ops::Range;
use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;

const PANEL: [u32; 2] = [640, 440];
pub(crate) const FONT: &str = "hyperfractal";
const INK: RGBColor = RGBColor(40, 44, 56);
const COLORS: [RGBColor; 4] =
    [RGBColor(11, 100, 119), RGBColor(214, 120, 40), RGBColor(106, 44, 145), RGBColor(90, 140, 60)];

/// One pair of axes.
pub(crate) struct Panel {
    pub(crate) title: String,
    pub(crate) axes: [&'static str; 2],
    pub(crate) series: Vec<Series>,
}

pub(crate) struct Series {
    /// For the legend, if it is not empty.
    pub(crate) name: String,
    pub(crate) mark: Mark,
    pub(crate) points: Vec<[f64; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Line,
    Dots,
    /// A line with a dot at each point.
    Path,
    /// Of this width.
    Bars(f64),
}

/// The pixels and size of what `draw` draws.
pub(crate) fn canvas(
    size: [u32; 2],
    draw: impl FnOnce(&DrawingArea<BitMapBackend, Shift>) -> Result<(), Box<dyn Error>>,
) -> io::Result<(Vec<u8>, [u32; 2])> {
    static FONT_IS_KNOWN: Once = Once::new();
    // If this failed, drawing text would say so.
    FONT_IS_KNOWN.call_once(|| {
        _ = plotters::style::register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
    });
    let mut pixels = vec![0; 3 * size[0] as usize * size[1] as usize];
    draw(&BitMapBackend::with_buffer(&mut pixels, size.into()).into_drawing_area())
        .map_err(|error| io::Error::other(error.to_string()))?;
    Ok((pixels, size))
}

/// Two to a row.
pub(crate) fn plots(panels: &[Panel]) -> io::Result<(Vec<u8>, [u32; 2])> {
    let (rows, columns) = (panels.len().div_ceil(2), panels.len().min(2));
    canvas([PANEL[0] * columns as u32, PANEL[1] * rows as u32], |area| {
        area.fill(&WHITE)?;
        area.split_evenly((rows, columns)).iter().zip(panels).try_for_each(|(area, panel)| panel.draw(area))
    })
}

impl Series {
    /// Without what would overflow the axes.
    fn shown(&self) -> impl Iterator<Item = (f64, f64)> {
        self.points.iter().filter(|point| point.iter().all(|part| part.abs() < 1e100)).map(|&[x, y]| (x, y))
    }
}

impl Panel {
    fn range(&self, axis: usize) -> Range<f64> {
        let values = self.series.iter().flat_map(Series::shown).map(|point| <[f64; 2]>::from(point)[axis]);
        let (low, high) = values
            .map(|value| (value, value))
            .reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
            .unwrap_or((0.0, 1.0));
        let margin = (0.05 * (high - low)).max(1e-6 * (1.0 + high.abs()));
        let has_bars = self.series.iter().any(|series| matches!(series.mark, Mark::Bars(_)));
        (if has_bars { 0.0 } else { low - margin })..high + margin
    }

    fn draw(&self, area: &DrawingArea<BitMapBackend, Shift>) -> Result<(), Box<dyn Error>> {
        let text = |size: u32| (FONT, size).into_font().color(&INK);
        let mut frame = ChartBuilder::on(area);
        frame.caption(&self.title, text(22)).margin(18).x_label_area_size(44).y_label_area_size(72);
        let mut chart = frame.build_cartesian_2d(self.range(0), self.range(1))?;
        let number = |value: &f64| {
            if value.abs() >= 1e6 {
                format!("{value:.1e}")
            } else {
                ((value * 1e8).round() / 1e8 + 0.0).to_string()
            }
        };
        let mut grid = chart.configure_mesh();
        grid.x_desc(self.axes[0]).y_desc(self.axes[1]).label_style(text(15)).axis_desc_style(text(17));
        grid.x_label_formatter(&number).y_label_formatter(&number).x_labels(8).y_labels(8);
        grid.light_line_style(TRANSPARENT).bold_line_style(INK.mix(0.1)).draw()?;
        for (series, &color) in self.series.iter().zip(COLORS.iter().cycle()) {
            if series.mark == Mark::Path {
                chart.draw_series(LineSeries::new(series.shown(), color))?;
            }
            let drawn = match series.mark {
                Mark::Line => chart.draw_series(LineSeries::new(series.shown(), color.stroke_width(2)))?,
                Mark::Dots | Mark::Path => {
                    chart.draw_series(series.shown().map(|point| Circle::new(point, 4, color.filled())))?
                }
                Mark::Bars(width) => chart.draw_series(series.shown().map(|(x, y)| {
                    Rectangle::new([(x - width / 2.0, 0.0), (x + width / 2.0, y)], color.filled())
                }))?,
            };
            if !series.name.is_empty() {
                drawn
                    .label(&series.name)
                    .legend(move |(x, y)| Rectangle::new([(x, y - 4), (x + 14, y + 4)], color.filled()));
            }
        }
        if self.series.iter().any(|series| !series.name.is_empty()) {
            let mut legend = chart.configure_series_labels();
            legend.position(SeriesLabelPosition::UpperLeft).label_font(text(16));
            legend.background_style(WHITE.mix(0.8)).draw()?;
        }
        Ok(())
    }
}
