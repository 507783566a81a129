//! The set-up times of a machine, and how much of each remains if other tasks may come between.

/// With more families, the shortest ways between them would take too long to find, and a rough bound stands in.
const EXACT_FAMILIES: usize = 200;

/// The set-ups between the tasks of one machine.
#[derive(Clone, Debug)]
pub struct Changeovers {
    /// By task.
    families: Vec<usize>,
    /// By the family of the earlier task, and then by that of the later.
    setups: Vec<Vec<i64>>,
    gaps: Vec<Vec<i64>>,
    longest: i64,
}

impl Changeovers {
    /// Each task has a family, and a least length, which is not negative.
    pub fn new(families: Vec<usize>, lengths: &[i64], setups: Vec<Vec<i64>>) -> Self {
        let count = setups.len();
        let mut shortest = vec![None; count];
        for (&family, &length) in families.iter().zip(lengths) {
            shortest[family] = Some(shortest[family].map_or(length, |old| length.min(old)));
        }
        let mut gaps = setups.clone();
        if count <= EXACT_FAMILIES {
            for (third, length) in (0..count).filter_map(|third| Some((third, shortest[third]?))) {
                let onward = gaps[third].clone();
                for row in &mut gaps {
                    let way = row[third] + length;
                    row.iter_mut()
                        .zip(&onward)
                        .for_each(|(gap, rest)| *gap = (way + rest).min(*gap));
                }
            }
        } else {
            let length = shortest.iter().flatten().min().unwrap_or(&0);
            let entries: Vec<_> =
                (0..count).map(|to| setups.iter().map(|row| row[to]).min().unwrap_or(0)).collect();
            for row in &mut gaps {
                let way = row.iter().min().unwrap_or(&0) + length;
                row.iter_mut()
                    .zip(&entries)
                    .for_each(|(gap, entry)| *gap = (way + entry).min(*gap));
            }
        }
        let longest = setups.iter().flatten().copied().max().unwrap_or(0);
        Self { families, setups, gaps, longest }
    }

    /// The same with time running backwards.
    pub fn mirrored(&self) -> Self {
        let turned = |table: &[Vec<i64>]| {
            (0..table.len()).map(|to| table.iter().map(|row| row[to]).collect()).collect()
        };
        Self {
            setups: turned(&self.setups),
            gaps: turned(&self.gaps),
            families: self.families.clone(),
            longest: self.longest,
        }
    }

    /// The time between two tasks that are neighbours.
    #[inline]
    pub fn setup(&self, earlier: usize, later: usize) -> i64 {
        self.setups[self.families[earlier]][self.families[later]]
    }

    /// The least time between two tasks, whatever else comes between them.
    #[inline]
    pub fn gap(&self, earlier: usize, later: usize) -> i64 {
        self.gaps[self.families[earlier]][self.families[later]]
    }

    /// Whether some set-up may be cut short by a task that comes between.
    pub fn has_short_cuts(&self) -> bool {
        self.gaps != self.setups
    }

    pub(super) fn longest(&self) -> i64 {
        self.longest
    }

    pub(super) fn family(&self, task: usize) -> usize {
        self.families[task]
    }
}
