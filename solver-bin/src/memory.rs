//! How much memory the process uses, and how close that is to a limit.

/// The share of a limit from which the search keeps few clauses.
const SHORT: f64 = 0.75;
/// The share at which the run ends, which leaves room to print.
const FULL: f64 = 0.93;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pressure {
    None,
    Short,
    Full,
}

/// In bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    resident: Option<u64>,
    /// That of `ulimit -v`. Past it, the process would end with no last word.
    address_space: Option<u64>,
}

/// The first number on a line of one of Linux's files about this process.
fn process_figure(file: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(format!("/proc/self/{file}")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The most that it has held, in MiB, where the system says.
pub(crate) fn peak() -> Option<f64> {
    process_figure("status", "VmHWM:").map(|kibibytes| kibibytes as f64 / 1024.0)
}

impl Limits {
    pub(crate) fn new(resident: Option<u64>) -> Self {
        Self { resident, address_space: process_figure("limits", "Max address space") }
    }

    pub(crate) fn exist(self) -> bool {
        self.resident.or(self.address_space).is_some()
    }

    pub(crate) fn pressure(self) -> Pressure {
        if crate::allocator::has_failed() {
            return Pressure::Full;
        }
        let Some(usage) = self.exist().then(memory_stats::memory_stats).flatten() else {
            return Pressure::None;
        };
        let share =
            |used: usize, limit: Option<u64>| limit.map_or(0.0, |limit| used as f64 / limit as f64);
        match share(usage.physical_mem, self.resident)
            .max(share(usage.virtual_mem, self.address_space))
        {
            FULL.. => Pressure::Full,
            SHORT.. => Pressure::Short,
            _ => Pressure::None,
        }
    }
}
