//! Small random plants that work in shifts: operations pause while their machines are closed, workers must rest, and
//! what starts in one period shares a budget.

use fastrand::Rng;

use super::{Generator, HORIZON, Operation, Writing, list, tasks};

/// The model for a seed. Each item is on a line of its own.
pub fn model(seed: u64) -> String {
    let mut generator = Generator::new(Rng::with_seed(seed), Writing::PLAIN);
    let (steps, has_modes) = (generator.rng.usize(1..=2), generator.chance(2));
    let has_calendars = !generator.chance(3);
    generator.jobs = vec![Vec::new(); 3];
    for _ in 0..steps {
        let working: Vec<_> = (0..3).map(|_| generator.operation(has_modes, false)).collect();
        let stage = if has_calendars { generator.pausing(&working) } else { working.clone() };
        // Machines may be stated on either axis of time.
        let stated = if generator.chance(2) { &working } else { &stage };
        if has_modes {
            generator.parallel_machines(stated);
        } else {
            generator.post(format!("fzn_disjunctive({})", tasks(stated)));
        }
        generator.add_stage(stage);
    }
    if generator.chance(if has_calendars { 5 } else { 2 }) {
        generator.rest();
    }
    if generator.chance(if has_calendars { 5 } else { 2 }) {
        generator.budget();
    }
    if generator.chance(5) {
        generator.pool();
    }
    generator.finish()
}

impl Generator {
    /// Takes a stage to be in the virtual time of two machines, and returns it in real time.
    fn pausing(&mut self, stage: &[Operation]) -> Vec<Operation> {
        let (mut machines, mut virtual_times, mut real_times) =
            (Vec::new(), Vec::new(), Vec::new());
        let mut real = Vec::new();
        for operation in stage {
            let [start, end, length] = [(); 3].map(|()| self.variable(0, HORIZON));
            self.post(format!("int_lin_eq([1,1,-1],[{start},{length},{end}],0)"));
            let machine = operation.machine.clone().unwrap_or("1".into());
            machines.extend([machine.clone(), machine]);
            virtual_times.extend([operation.start.clone(), self.virtual_end(operation)]);
            real_times.extend([start.clone(), end]);
            real.push(Operation { start, length, machine: operation.machine.clone() });
        }
        let mut edges = Vec::new();
        for _machine in 0..2 {
            let mut time = -1;
            for _closure in 0..3 {
                let first = time + self.amount(2, 6);
                time = first + self.amount(0, 3);
                edges.extend([first, time]);
            }
        }
        let are_ends = list(stage.iter().flat_map(|_| [false, true]));
        let [machines, virtual_times, real_times] = [machines, virtual_times, real_times].map(list);
        self.post(format!(
            "lacuna_calendar({machines},{virtual_times},{real_times},{are_ends},[1,2],[3,3],{})",
            list(edges)
        ));
        real
    }

    /// The end of the work: by one equation, or case by case.
    fn virtual_end(&mut self, Operation { start, length, machine }: &Operation) -> String {
        let end = self.variable(0, HORIZON);
        if machine.is_some() && self.chance(3) {
            for work in 1..=5 {
                let is_work = self.test("int_eq", format!("{length},{work}"));
                let fits = self.test("int_lin_eq", format!("[1,-1],[{end},{start}],{work}"));
                self.post(format!("bool_clause([{fits}],[{is_work}])"));
            }
        } else {
            self.post(format!("int_lin_eq([1,1,-1],[{start},{length},{end}],0)"));
        }
        end
    }

    /// One worker does the first operation of each job, and may not work all the time.
    fn rest(&mut self) {
        let firsts: Vec<_> = self.jobs.iter().map(|job| job[0].clone()).collect();
        let limit = self.amount(5, 7);
        let size = limit + self.amount(1, 4);
        self.post(format!("lacuna_sliding_time_window({size},{limit},{})", tasks(&firsts)));
    }

    fn budget(&mut self) {
        let all = self.jobs.concat();
        let (size, heights) = (self.amount(2, 6), list(all.iter().map(|_| self.rng.i64(1..=3))));
        let starts = list(all.iter().map(|operation| &operation.start));
        self.post(format!("lacuna_interval_and_sum({size},{starts},{heights},4)"));
    }
}
