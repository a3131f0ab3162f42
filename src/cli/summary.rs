//! What commands say of their results.

use std::path::Path;

use glam::DVec3;
use indicatif::HumanCount;
use serde_json::{Value, json};

use super::console::Console;
use super::failure::Failure;
use crate::jobs::BuiltModel;
use crate::{FractalError, PrintReport, PrintSettings};

/// Measures a model, for JSON and for people.
pub(super) fn describe(
    built: &BuiltModel,
    output: Option<&Path>,
    console: &Console,
) -> Result<(Value, String), Failure> {
    let (statistics, parts) = (built.model.statistics(), &built.model.parts);
    let closed = console.watch("Checking", |progress| {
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
        console.note(format_args!(
            "level {} has {triangles} triangles and an error of about {:.3}%",
            level + 1,
            100.0 * error
        ));
        let mut levels = json["lods"].as_array().cloned().unwrap_or_default();
        levels.push(json!({ "triangles": triangles, "error": error }));
        json["lods"] = levels.into();
    }
    let name = output.map_or("dry run".into(), Path::to_string_lossy);
    let summary = match statistics.triangles {
        0 => format!("{name}: {} points", HumanCount(statistics.vertices as u64)),
        triangles => format!(
            "{name}: {} triangles, {}, volume {}, area {}",
            HumanCount(triangles as u64),
            if closed { "closed" } else { "not closed" },
            four_figures(statistics.volume),
            four_figures(statistics.area),
        ),
    };
    Ok((json, summary))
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
    ];
    counts.into_iter().for_each(|(key, count)| json[key] = count.into());
    (json["thin_share"], json["thin_mm"], json["error"]) =
        (report.thin_share.into(), print.thin.into(), report.error.into());
    json["size_mm"] = size.to_array().into();
    let millilitres = json["volume"].as_f64().unwrap_or(0.0) / 1e3;
    let notes = [
        (
            true,
            format!(
                "{} piece, of {} cm³ of material, {:.1} × {:.1} × {:.1} mm",
                report.pieces,
                four_figures(millilitres),
                size.x,
                size.y,
                size.z
            ),
        ),
        (
            report.dropped_pieces > 0,
            format!(
                "loose pieces dropped: {}, with {:.2}% of the volume",
                report.dropped_pieces,
                100.0 * report.dropped_share
            ),
        ),
        (report.filled_voids > 0, format!("sealed voids filled: {}", report.filled_voids)),
        (print.wall.is_some(), format!("cavities made by hollowing: {}", report.cavities)),
        (
            report.sealed_cavities > 0,
            format!(
                "sealed cavities, which would trap resin or powder: {}; open them with --drain-mm",
                report.sealed_cavities
            ),
        ),
        (
            report.error > 0.0,
            format!("simplified with an error of about {:.2} mm", report.error * print.size),
        ),
        (
            true,
            format!(
                "{:.1}% of the surface is on parts thinner than {} mm",
                100.0 * report.thin_share,
                print.thin
            ),
        ),
    ];
    notes.iter().filter(|note| note.0).for_each(|(_, note)| console.note(note));
}

pub(super) fn four_figures(value: f64) -> String {
    let decimals =
        if value == 0.0 { 0 } else { (3.0 - value.abs().log10().floor()).clamp(0.0, 30.0) as usize };
    if value.abs() < 1e9 { format!("{value:.decimals$}") } else { format!("{value:.3e}") }
}
