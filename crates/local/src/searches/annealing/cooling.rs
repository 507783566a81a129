//! The temperature, for any scale of costs and with no known end.
//!
//! The search cools in *rounds*, each longer than the last, from the cost of a typical move down to where nothing moves.
//! What shares out a round's work is the *flux* at each temperature: how often a move is accepted that raises the cost
//! by about that much. Where the flux is high the plan is molten, and where it is nil the plan is frozen. Neither gains
//! from time, so a round passes quickly through both. A cost with large and small terms has several ranges between
//! the two, and each gets its time.

use lacuna_params as params;

/// The temperature at the end of each round, at which a rise of 1 is hardly ever accepted.
const COLDEST: f64 = 0.15;
/// The ratio between the temperatures of two bands.
const BAND: f64 = 1.4;
/// The least work of a band, as a share of the most.
const LEAST_WEIGHT: f64 = 0.03;
/// The factor by which a longer round is longer.
const GROWTH: f64 = 2.2;

/// A range of temperatures.
#[derive(Clone, Copy, Debug, Default)]
struct Band {
    /// The flux of all the work that has lately been done in it, and that work.
    flux: f64,
    work: f64,
    /// The work that it gets in this round.
    budget: f64,
}

pub(super) struct Cooling {
    /// From the coldest on.
    bands: Vec<Band>,
    /// The band that it is in, and the work that it has done there.
    band: usize,
    spent: f64,
    /// The work of this round: that done, and all.
    done: f64,
    length: f64,
}

impl Cooling {
    /// For a first round of this much work. `step` is a first guess at the cost of a typical move.
    pub(super) fn new(step: f64, length: f64) -> Self {
        let count = (step / COLDEST).max(10.0).log(BAND).ceil() as usize;
        let bands = vec![Band { budget: length / count as f64, ..Band::default() }; count];
        Self { bands, band: count - 1, spent: 0.0, done: 0.0, length }
    }

    pub(super) fn temperature(&self) -> f64 {
        COLDEST * BAND.powf((self.band + 1) as f64 - self.spent / self.bands[self.band].budget)
    }

    /// The work of this round.
    pub(super) fn length(&self) -> f64 {
        self.length
    }

    /// The share of this round that has passed.
    pub(super) fn progress(&self) -> f64 {
        (self.done / self.length).min(1.0)
    }

    /// Goes on by some work, which has had this flux. Returns whether the round is over.
    pub(super) fn follow(&mut self, flux: f64, work: f64) -> bool {
        let band = &mut self.bands[self.band];
        (band.flux, band.work) = (band.flux + flux, band.work + work);
        (self.spent, self.done) = (self.spent + work, self.done + work);
        if self.spent < band.budget {
            return false;
        }
        self.spent = 0.0;
        let is_over = self.band == 0;
        self.band = self.band.saturating_sub(1);
        is_over
    }

    /// Learns from the round that is over, and begins the next.
    pub(super) fn begin_round(&mut self, is_longer: bool) {
        let rate = |band: usize| {
            let near = &self.bands[band.saturating_sub(1)..self.bands.len().min(band + 2)];
            near.iter().map(|band| band.flux / band.work.max(1.0)).sum::<f64>() / near.len() as f64
        };
        let rates: Vec<_> = (0..self.bands.len()).map(rate).collect();
        let peak = rates.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let (molten, frozen) = (params::ANNEAL_MOLTEN.get(), params::ANNEAL_FROZEN.get());
        // Nothing is frozen above the peak, even if the prices let little happen there.
        let hottest = rates.iter().position(|&rate| rate == peak).unwrap_or(rates.len());
        let weight = |(band, rate): (usize, &f64)| {
            let share = if band > hottest { 1.0 } else { rate / peak };
            (molten / share).powi(2).min(share / frozen).clamp(LEAST_WEIGHT, 1.0)
        };
        let weights: Vec<_> = rates.iter().enumerate().map(weight).collect();
        if is_longer {
            self.length *= GROWTH;
        }
        let unit = self.length / weights.iter().sum::<f64>();
        for (band, weight) in self.bands.iter_mut().zip(weights) {
            *band = Band { flux: band.flux / 2.0, work: band.work / 2.0, budget: unit * weight };
        }
        (self.band, self.done) = (self.bands.len() - 1, 0.0);
    }

    /// Skips the hottest bands of a round that has just begun, up to this share of its work.
    pub(super) fn skip(&mut self, share: f64) {
        while self.band > 0 && self.progress() < share {
            self.done += self.bands[self.band].budget;
            self.band -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn most_work_goes_to_where_the_plan_sets_on_any_scale() {
        for point in [10.0, 1e6] {
            let mut cooling = Cooling::new(100.0 * point, 1000.0);
            let flux = |cooling: &Cooling| (-point / cooling.temperature()).exp();
            while !cooling.follow(flux(&cooling), 1.0) {}
            cooling.begin_round(true);
            let mut near = 0.0;
            while !cooling.follow(flux(&cooling), 1.0) {
                near += f64::from((point / 10.0..3.0 * point).contains(&cooling.temperature()));
            }
            assert!(near > 0.5 * cooling.length(), "{near} of {}", cooling.length());
        }
    }
}
