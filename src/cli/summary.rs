//! What commands say of their results.

use std::path::Path;

use glam::DVec3;
use indicatif::HumanCount;
use serde_json::{Value, json};

use super::console::Console;
use super::failure::Failure;
use crate::export::MeshFormat;
use crate::jobs::BuiltModel;
use crate::{FractalError, PrintReport, PrintSettings};

/// Measures a model, for JSON and for people.
pub(super) fn describe(
    built: &BuiltModel,
    output: Option<&Path>,
    console: &Console,
) -> Result<(Value, String), Failure> {
    let (statistics, parts) = (built.model.statistics(), &built.model.parts);
    let closed = console.with_progress("Checking", |progress| {
        parts.iter().try_fold(statistics.triangles > 0, |all, part| {
            Ok::<_, FractalError>(all && part.mesh.check_closed(progress)?)
        })
    })?;
    let mut json = json!({
        "triangles": statistics.triangles,
        "vertices": statistics.vertices,
        "volume": statistics.volume,
        "area": statistics.area,
        "closed": closed,
    });
    if let Some(cost) = built.simplification {
        (json["error"], json["dropped_pieces"]) = (cost.error.into(), cost.dropped_pieces.into());
        console.note(format_args!(
            "simplified with an error of about {:.3}% of the longest side",
            100.0 * cost.error
        ));
        if cost.dropped_pieces > 0 {
            console.note(format_args!("small pieces dropped to get there: {}", cost.dropped_pieces));
        }
    }
    for (level, error) in built.level_errors.iter().enumerate() {
        let triangles: usize = parts.iter().map(|part| part.coarser[level].triangles().len()).sum();
        let (level, share) = (level + 1, 100.0 * error);
        console.note(format!("level {level} has {triangles} triangles and an error of about {share:.3}%"));
        let mut levels = json["lods"].as_array().cloned().unwrap_or_default();
        levels.push(json!({ "triangles": triangles, "error": error }));
        json["lods"] = levels.into();
    }
    if let Some(collider) = &built.model.collider {
        json["collider_triangles"] = collider.triangles().len().into();
    }
    note_units(output.and_then(|path| MeshFormat::of(path).ok()), built.print.is_some(), console);
    let name = output.map_or("dry run".into(), Path::to_string_lossy);
    let [volume, area] = [statistics.volume, statistics.area].map(four_figures);
    let state = if closed { "closed" } else { "not closed" };
    let summary = match statistics.triangles as u64 {
        0 => format!("{name}: {} points", HumanCount(statistics.vertices as u64)),
        count => format!("{name}: {} triangles, {state}, volume {volume}, area {area}", HumanCount(count)),
    };
    Ok((json, summary))
}

/// 3MF is for printers, and has units that a model has only as a print.
pub(super) fn note_units(format: Option<MeshFormat>, is_a_print: bool, console: &Console) {
    if format == Some(MeshFormat::ThreeMf) && !is_a_print {
        console.note("3MF takes each unit for a millimetre and z for up, which suits only a print; `mesh --print --size-mm` sets the size");
    }
}

pub(super) fn describe_print(
    report: &PrintReport,
    print: &PrintSettings,
    size: DVec3,
    json: &mut Value,
    console: &Console,
) {
    let counts = [
        ("pieces", report.pieces),
        ("dropped_pieces", report.dropped_pieces),
        ("filled_voids", report.filled_voids),
        ("cavities", report.cavities),
        ("sealed_cavities", report.sealed_cavities),
        ("undrained_cavities", report.undrained_cavities),
        ("faulty_triangles", report.faulty_triangles),
    ];
    counts.into_iter().for_each(|(key, count)| json[key] = count.into());
    (json["thin_share"], json["thin_mm"], json["error"]) =
        (report.thin_share.into(), print.thin.into(), report.error.into());
    (json["sole_mm2"], json["stands"], json["thinnest_wall_mm"]) =
        (report.sole.into(), report.stands.into(), report.thinnest_wall.into());
    json["size_mm"] = size.to_array().into();
    let &PrintReport { pieces, dropped_pieces, filled_voids, cavities, sealed_cavities, .. } = report;
    let (volume, [x, y, z]) = (four_figures(json["volume"].as_f64().unwrap_or(0.0) / 1e3), size.to_array());
    let [dropped, thin] = [report.dropped_share, report.thin_share].map(|share| 100.0 * share);
    let sealed = "sealed cavities, which would trap resin or powder";
    let advice = if print.flat_base { "" } else { "; --flat-base gives it a foot" };
    let notes = [
        (true, format!("{pieces} piece, of {volume} cm³ of material, {x:.1} × {y:.1} × {z:.1} mm")),
        (
            dropped_pieces > 0,
            format!("loose pieces dropped: {dropped_pieces}, with {dropped:.2}% of the volume"),
        ),
        (filled_voids > 0, format!("sealed voids filled: {filled_voids}")),
        (print.wall.is_some(), format!("cavities made by hollowing: {cavities}")),
        (
            report.thinnest_wall.is_some(),
            format!("the thinnest wall is {:.2} mm", report.thinnest_wall.unwrap_or(0.0)),
        ),
        (
            report.undrained_cavities > 0,
            format!(
                "cavities left solid, since a drain would break the print: {}",
                report.undrained_cavities
            ),
        ),
        (report.stands, format!("it stands on a sole of {:.0} mm²", report.sole)),
        (
            !report.stands,
            format!("it will not stand by itself on its sole of {:.0} mm²{advice}", report.sole),
        ),
        (
            report.faulty_triangles > 0,
            format!("triangles that cross or have no area: {}", report.faulty_triangles),
        ),
        (sealed_cavities > 0, format!("{sealed}: {sealed_cavities}; open them with --drain-mm")),
        (
            report.error > 0.0,
            format!("simplified with an error of about {:.2} mm", report.error * print.size),
        ),
        (true, format!("{thin:.1}% of the surface is on parts thinner than {} mm", print.thin)),
    ];
    notes.iter().filter(|note| note.0).for_each(|(_, note)| console.note(note));
}

pub(super) fn four_figures(value: f64) -> String {
    let decimals =
        if value == 0.0 { 0 } else { (3.0 - value.abs().log10().floor()).clamp(0.0, 30.0) as usize };
    if value.abs() < 1e9 { format!("{value:.decimals$}") } else { format!("{value:.3e}") }
}
