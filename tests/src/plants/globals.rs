//! Small random plants that are written with `setup_sequence`, `reservoir`, `batches` and `end_after_work`.

use fastrand::Rng;

use super::{Generator, HORIZON, Operation, Writing, list, tasks};

/// The model for a seed. Each item is on a line of its own.
pub fn model(seed: u64) -> String {
    let mut generator = Generator::new(Rng::with_seed(seed), Writing::PLAIN);
    let (count, has_modes) = (generator.rng.usize(3..=4), generator.chance(3));
    generator.jobs = vec![Vec::new(); count];
    for _ in 0..generator.rng.usize(1..=6 / count) {
        let mut stage: Vec<_> = (0..count).map(|_| generator.operation(has_modes, true)).collect();
        let is_oven = generator.chance(3);
        if is_oven {
            stage.iter_mut().for_each(|operation| operation.length = generator.batch_length());
        } else if generator.chance(3) {
            stage.iter_mut().for_each(|operation| operation.length = generator.elapsed(operation));
        }
        for number in 1..=1 + usize::from(has_modes) {
            let is_here = |operation: &Operation| match &operation.machine {
                Some(machine) => generator.test("int_eq", format!("{machine},{number}")),
                None => "true".into(),
            };
            let presences: Vec<_> = stage.iter().map(is_here).collect();
            if is_oven {
                generator.oven(&presences, &stage);
            } else {
                generator.machine_with_setups(&presences, &stage);
            }
        }
        generator.add_stage(stage);
    }
    if generator.chance(3) {
        generator.reservoir();
    }
    generator.finish()
}

impl Generator {
    fn batch_length(&mut self) -> String {
        if self.chance(3) { self.declare("2..3") } else { self.amount(2, 3).to_string() }
    }

    /// The real length of an operation whose work pauses while its machine is closed.
    fn elapsed(&mut self, Operation { start, length: work, machine }: &Operation) -> String {
        let [end, length] = [(); 2].map(|()| self.variable(0, HORIZON));
        let machine = machine.as_deref().unwrap_or("1");
        self.post(format!(
            "lacuna_end_after_work({machine},{start},{work},[1,2,3,4,9,11,1,6,7],{end})"
        ));
        self.post(format!("int_lin_eq([1,1,-1],[{start},{length},{end}],0)"));
        length
    }

    fn oven(&mut self, presences: &[String], stage: &[Operation]) {
        let [families, sizes] =
            [2, 3].map(|most| list(stage.iter().map(|_| self.rng.i64(1..=most))));
        self.post(format!(
            "lacuna_batches({},{},{families},{sizes},4)",
            list(presences),
            tasks(stage)
        ));
    }

    /// It may have fixed work, which is under way or yet to come, or else a cost for each changeover.
    fn machine_with_setups(&mut self, presences: &[String], stage: &[Operation]) {
        let (mut presences, mut stage, mut next) = (presences.to_vec(), stage.to_vec(), Vec::new());
        if self.chance(4) {
            let start = [-1, 8][self.rng.usize(..2)].to_string();
            presences.push("true".into());
            stage.push(Operation { start, length: "2".into(), machine: None });
        } else if self.chance(2) {
            next.extend(stage.iter().map(|_| self.declare(&format!("1..{}", stage.len()))));
            next.iter().for_each(|follower| self.changeover(follower));
        }
        let (families, most) =
            (list(stage.iter().map(|_| self.rng.i64(1..=3))), [2, 7][self.rng.usize(..2)]);
        let setups = list((0..9).map(|_| self.amount(0, most)));
        self.post(format!(
            "lacuna_setup_sequence({},{},{families},{setups},1,{})",
            list(presences),
            tasks(&stage),
            list(next)
        ));
    }

    /// Each job takes from it at its first start, and adds to it at its last start. A delivery may come too.
    fn reservoir(&mut self) {
        let mut times: Vec<_> = self
            .jobs
            .iter()
            .flat_map(|job| [job[0].start.clone(), job[job.len() - 1].start.clone()])
            .collect();
        let mut changes: Vec<_> =
            self.jobs.iter().flat_map(|_| [-self.rng.i64(1..=3), self.rng.i64(0..=3)]).collect();
        if self.chance(2) {
            times.push(self.amount(3, 12).to_string());
            changes.push(3);
        }
        let (presences, most) = (list(times.iter().map(|_| true)), [6, 99][self.rng.usize(..2)]);
        self.post(format!(
            "lacuna_reservoir({presences},{},{},4,0,{most})",
            list(times),
            list(changes)
        ));
    }
}
