//! Memory, for the benchmarks that report it.

/// The process's largest resident size, where the system reports it.
pub fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024.0 * kibibytes.trim().trim_end_matches(" kB").parse::<f64>().ok()?)
}
