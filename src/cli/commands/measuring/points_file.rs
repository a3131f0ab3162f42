//! A table of points, as people type it and as spreadsheets save it.

use std::path::Path;

use glam::DVec3;

use crate::support::error::require_within;
use crate::support::files::read_file;
use crate::support::limits::{MAX_MAGNITUDE, MAX_POINTS_BYTES, MAX_PROBED_POINTS};
use crate::support::numerals::{parse_real, refusal};
use crate::support::text::{Stray, decode};
use crate::{FractalError, Result};

pub(super) fn open(path: &Path) -> Result<Vec<DVec3>> {
    decode(&read_file(path, MAX_POINTS_BYTES)?, Stray::Replace)
        .and_then(|text| read(&text))
        .map_err(|cause| FractalError::in_file(cause, path))
}

pub(super) fn point([x, y, z]: [f64; 3]) -> Result<DVec3> {
    let point = DVec3::new(x, y, z);
    require_within("each coordinate of a point", point.abs().max_element(), 0.0..=MAX_MAGNITUDE)
        .map(|()| point)
}

/// A header that names x, y and z says which columns they are, and what is above it is a title. Without one
/// there are three columns, and only rows with no number in them may come before the first point.
fn read(text: &str) -> Result<Vec<DVec3>> {
    let is_blank = |line: &str| {
        line.split_whitespace().next() == Some("#")
            || line.trim_matches([' ', '\t', ',', ';', '"']).is_empty()
    };
    let lines = || (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line));
    let last =
        lines().filter(|(_, line)| line.contains(char::is_numeric)).last().map_or("", |(_, line)| line);
    let separator = [';', '\t', ',', '|'].into_iter().find(|&separator| last.trim().contains(separator));
    let rows = || lines().map(|(number, line)| (number, cells(line, separator)));

    let is_text =
        |cells: &[&str]| cells.iter().all(|cell| cell.parse::<f64>().is_err() && parse_real(cell).is_err());
    let header = rows().take(16).enumerate().find_map(|(index, (_, cells))| {
        let [x, y, z] =
            ["x", "y", "z"].map(|name| cells.iter().position(|cell| cell.eq_ignore_ascii_case(name)));
        Some((index + 1, [x?, y?, z?], cells.len()))
    });
    let (skipped, columns, width) =
        header.unwrap_or_else(|| (rows().take_while(|(_, cells)| is_text(cells)).count(), [0, 1, 2], 3));
    require_within("the number of points", lines().count() - skipped, 1..=MAX_PROBED_POINTS)?;
    let row = |cells: &[&str]| {
        if cells.len() > width || columns.iter().any(|&column| column >= cells.len()) {
            return Err(FractalError::Read(format!("expected {width} columns, and found {}", cells.len())));
        }
        let [x, y, z] = columns.map(|column| match cells[column] {
            cell if cell.starts_with('(') && cell.ends_with(')') => {
                Err(refusal(cell, "could be negative; write it with a sign, or without brackets"))
            }
            cell => parse_real(cell),
        });
        point([x?, y?, z?])
    };
    rows()
        .skip(skipped)
        .map(|(number, cells)| row(&cells).map_err(|cause| FractalError::on_line(number, cause)))
        .collect()
}

/// Without their quotes, and without empty ones at the end.
fn cells(line: &str, separator: Option<char>) -> Vec<&str> {
    let mut is_quoted = false;
    let cells = line.split(|letter: char| {
        is_quoted ^= letter == '"';
        !is_quoted && separator.map_or(letter.is_whitespace(), |separator| letter == separator)
    });
    let cells = cells.map(|cell| cell.trim().trim_matches('"').trim());
    let mut cells: Vec<_> = cells.filter(|cell| separator.is_some() || !cell.is_empty()).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_form_gives_the_same_points() {
        for text in [
            "0.5,-1,2\n3,4.25,0.001",
            "x,y,z\n0.5,-1,2\n\n,,\n3,4.25,1e-3,\n",
            "Survey 7, 2026, 3\n\nX;Y;Z\n0,5;-1;2\n3;4,25;0,001\n",
            "east north up\n  0.5  -1 2\n# a remark\n3 4.25 0.001",
            "name\tz\tx\ty\na\t2\t0.5\t\u{2212}1\nb\t0.001\t3\t4.25",
            "\"x\",\"y\",\"z\",note\n\"0,5\",-1,2,\"one, two\"\n3,\"4,25\",0.001",
        ] {
            assert_eq!(
                read(text),
                Ok(vec![DVec3::new(0.5, -1.0, 2.0), DVec3::new(3.0, 4.25, 0.001)]),
                "{text}"
            );
        }
    }

    #[test]
    fn no_wrong_row_is_passed_over() {
        for (text, cause) in [
            ("1,2,three\n1,2,3", "line 1"),
            ("nan,nan,nan\n1,2,3", "not a finite number"),
            ("1,2,3\n1,2", "line 2: expected 3 columns, and found 2"),
            ("1,2,3,4", "found 4"),
            ("1,2,3\nx\n1,2,3", "line 2"),
            ("1,(2),3", "could be negative"),
            ("x,y,z\n#N/A,2,3\n1,2,3", "line 2"),
            ("1,,3", "line 1"),
            ("1,2,1e30", "each coordinate"),
            ("x,y,z\n", "the number of points"),
        ] {
            let error = read(text).unwrap_err().to_string();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
