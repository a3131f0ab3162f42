//! The `config.txt` of Halayka's quaternion Julia set program: thirteen values by position, then blocks.

mod formula;

use self::formula::translate;
use super::Imported;
use crate::support::limits::{MAX_BISECTIONS, MAX_RESOLUTION, MIN_RESOLUTION};
use crate::support::numerals::parse_real;
use crate::{Bounds, Fractal, FractalError, FractalScene, MeshSettings, RenderMode, Result, Slice};

const VALUES: [&str; 13] = [
    "the resolution",
    "the refinement steps",
    "the shell's thickness",
    "the grid's minimum",
    "the grid's maximum",
    "the iterations",
    "the threshold",
    "Z.w",
    "C.x",
    "C.y",
    "C.z",
    "C.w",
    "the formula",
];

pub(super) fn read(text: &str) -> Result<Imported<FractalScene>> {
    let mut lines = text.lines().map(|line| line.split("//").next().unwrap_or_default().trim());
    let values: Vec<_> = lines.by_ref().take(VALUES.len()).collect();
    let refuse = |index: usize, cause: &dyn std::fmt::Display| {
        FractalError::on_line(index + 1, format_args!("{} of Halayka's config.txt {cause}", VALUES[index]))
    };
    let value = |index: usize| {
        values.get(index).filter(|value| !value.is_empty()).ok_or_else(|| refuse(index, &"is missing"))
    };
    let mut numbers = [0.0; 12];
    for (index, number) in numbers.iter_mut().enumerate() {
        *number =
            parse_real(value(index)?).map_err(|error| refuse(index, &format_args!("is wrong: {error}")))?;
        if [0, 1, 5].contains(&index) && (number.fract() != 0.0 || *number < 0.0) {
            return Err(refuse(index, &"must be a whole number"));
        }
    }
    let [samples, steps, shell, low, high, iterations, threshold, w, c @ ..] = numbers;
    let mut notes = Vec::new();
    let mut formula =
        translate(value(12)?, &mut notes).map_err(|cause| refuse(12, &format_args!("is wrong: {cause}")))?;

    let (low, high) = if low == high { (-1.5, 1.5) } else { (low.min(high), low.max(high)) };
    // His program does not test the starting point, which matters only if that can be past the threshold.
    if 3.0 * low.abs().max(high.abs()).powi(2) + w * w > threshold * threshold {
        formula += "\nescape when abs(z') >= bailout";
    }
    let mut scene = FractalScene::new(
        Fractal::julia(c).with_formula(formula).with_iterations(iterations as u32).with_bailout(threshold),
    );
    scene.fractals[0].slice = Slice::at_w(w).with_bounds(Bounds::cube(low, high));

    // He counts samples, and we count the cells between them.
    let cells = if (1.0..=100_000.0).contains(&samples) { samples as u32 - 1 } else { 99 };
    let steps = if steps > 1000.0 { 0 } else { steps as u32 };
    let settings = MeshSettings::new(cells.clamp(MIN_RESOLUTION, MAX_RESOLUTION))
        .with_bisections(steps.min(MAX_BISECTIONS));
    scene.fractals[0].mode = Some(RenderMode::Mesh(settings));
    if (settings.resolution, settings.bisections) != (cells, steps) {
        notes.push(format!(
            "the mesh has {} cells and {} refinement steps, which are the limits",
            settings.resolution, settings.bisections
        ));
    }
    if shell > 0.0 {
        notes.push(format!("the shell of thickness {shell} is left out, so the set is solid; to hollow it, use mesh --print --wall-mm"));
    }
    let mut blocks = 0;
    for (index, line) in lines.enumerate().filter(|(_, line)| !line.is_empty()) {
        if !["addblock", "subblock"].iter().any(|word| line.to_lowercase().starts_with(word)) {
            return Err(FractalError::on_line(
                VALUES.len() + index + 1,
                "only `addblock` and `subblock` may follow the formula",
            ));
        }
        blocks += 1;
    }
    if blocks > 0 {
        notes.push(format!("{blocks} addblock and subblock lines are left out; for a foot and drains, use mesh --print --flat-base --drain-mm"));
    }
    Ok(Imported { content: scene, notes })
}
