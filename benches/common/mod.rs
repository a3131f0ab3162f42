//! Timing and reporting, for every benchmark.

use std::hint::black_box;
use std::time::Duration;

use web_time::Instant;

/// Each case is repeated for at least this long, and at least five times.
const TIME_PER_CASE: Duration = Duration::from_secs(2);

/// The best time of several runs. Dropping the result is not timed.
pub fn best_seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (started, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    while runs < 5 || started.elapsed() < TIME_PER_CASE {
        runs += 1;
        let start = Instant::now();
        let _result = black_box(work());
        best = best.min(start.elapsed());
    }
    best.as_secs_f64()
}

/// Prints one JSON object, a member to a line.
pub fn report(figures: &[(&str, f64)]) {
    let members: Vec<_> = figures.iter().map(|(name, value)| format!("  \"{name}\": {value}")).collect();
    println!("{{\n{}\n}}", members.join(",\n"));
}
