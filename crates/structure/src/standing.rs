//! What has been made of each constraint, and how large a number may be.

/// No time, length or demand counts for more than this, so that sums of them fit an `i64`.
pub(crate) const MAX_NUMBER: i64 = 1 << 40;

/// The nearest number within [`MAX_NUMBER`].
pub(crate) fn tame(number: i64) -> i64 {
    number.clamp(-MAX_NUMBER, MAX_NUMBER)
}

/// What has been made of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// Nothing yet.
    Open,
    /// Every plan meets it.
    Placed,
    /// Every plan can meet it. It matters only if an open constraint needs a variable that it defines.
    Dormant,
}
