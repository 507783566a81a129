//! Activities that pause while their machines are closed. Resources know only real time, so a use that is given in
//! working time is stretched over the closures that it meets.

use lacuna_structure::schedule::{Axis, Clock, FOREVER, Pause, Use};

use super::steps::{Step, Wait};
use super::{Decoder, Placing, UNPLACED};
use crate::resources::Resource;

/// A use in real time, for an activity that starts at this time.
#[inline]
pub(super) fn in_real_time(used: &Use, clock: &Clock, start: i64) -> Use {
    if !used.is_paused || (used.length == FOREVER && used.offset <= 0) {
        return *used;
    } else if used.length == FOREVER {
        return Use { offset: clock.end_after(start, used.offset) - start, ..*used };
    }
    let from = if used.offset == 0 { start } else { clock.start_after(start, used.offset) };
    Use { offset: from - start, length: clock.end_after(from, used.length) - from, ..*used }
}

impl Step {
    /// When its last use ends, if it starts at this time.
    #[inline(always)]
    pub(super) fn end(&self, start: i64) -> i64 {
        self.pause
            .as_ref()
            .map_or(start + self.length, |pause| pause.clock.end_after(start, self.length))
    }
}

impl Decoder {
    /// When a lag ends that is not in real time.
    #[inline]
    pub(super) fn paused_wait_ends(&self, wait: &Wait, distance: i64) -> i64 {
        let Placing { start, mode, end, .. } = self.placings[wait.from as usize];
        match (&self.steps.get(wait.from, mode).pause, wait.axis) {
            _ if start == UNPLACED.start || distance < UNPLACED.start => UNPLACED.start,
            (Some(Pause { work, .. }), Axis::AfterEnd) => end + distance - work,
            (Some(Pause { clock, .. }), Axis::Virtual) => clock.start_after(start, distance),
            _ => start + distance,
        }
    }

    /// The first open moment from `start` on at which all these uses fit.
    #[inline]
    pub(super) fn fit_paused(
        &self,
        uses: &[Use],
        clock: &Clock,
        mut start: i64,
        work: &mut u64,
    ) -> i64 {
        let (mut next, mut agreed) = (0, 0);
        start = clock.open_from(start);
        while agreed < uses.len() {
            let used = in_real_time(&uses[next], clock, start);
            let resource = &self.resources[used.resource];
            // Its pauses may make a use too long for a limit on work.
            let fit = if used.length > uses[next].length
                && resource.shortage(&used) > resource.shortage(&uses[next])
            {
                clock.next_opening(start)
            } else {
                resource.earliest(&used, start + used.offset, work) - used.offset
            };
            *work += 6;
            if fit == start {
                (agreed, next) = (agreed + 1, (next + 1) % uses.len());
            } else {
                (start, agreed) = (clock.open_from(fit), 0);
            }
        }
        start
    }
}
