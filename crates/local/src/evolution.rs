//! A population of plans. The first come from priority rules, and later ones from two parents. Each
//! is improved, by tabu search in a shop and else by justification, and takes the place of a worse one.

use fastrand::Rng;
use lacuna_params as params;

use super::dispatch::Dispatcher;
use super::generate::{Generator, Pass};
use super::tabu::TabuSearch;
use super::{Activity, Plan, Project};

pub(super) struct Evolution {
    rng: Rng,
    generator: Generator,
    tabu: Option<TabuSearch>,
    /// In a large shop, this makes the first plan for the tabu search.
    dispatcher: Option<Dispatcher>,
    population: Vec<Plan>,
    /// How many plans the population holds. It grows each time that it has converged.
    size: usize,
    /// By activity: the longest path from its start to the end of the schedule.
    tails: Vec<i64>,
    births: usize,
    /// How many plans in a row have been no better than the whole population.
    stall: usize,
    pub(super) work: u64,
}

fn shortest(activity: &Activity) -> i64 {
    activity.modes.iter().map(|mode| mode.duration).min().unwrap_or(0)
}

impl Evolution {
    pub(super) fn new(project: &Project, mut rng: Rng) -> Self {
        let mut tails = vec![0; project.activities.len()];
        for (index, activity) in project.activities.iter().enumerate().rev() {
            let after = activity.successors.iter().map(|&(next, lag)| tails[next] + lag);
            tails[index] = shortest(activity) + after.fold(activity.delivery, i64::max);
        }
        let tabu = TabuSearch::new(project, rng.fork());
        let size = if tabu.is_some() {
            params::EVOLUTION_SHOP_SIZE.get()
        } else {
            params::EVOLUTION_PROJECT_SIZE.get()
        };

        Self {
            rng,
            generator: Generator::default(),
            dispatcher: tabu.as_ref().and_then(|_| Dispatcher::new(project)),
            tabu,
            population: Vec::new(),
            size,
            tails,
            births: 0,
            stall: 0,
            work: 0,
        }
    }

    pub(super) fn has_tabu_search(&self) -> bool {
        self.tabu.is_some()
    }

    pub(super) fn name(&self) -> &'static str {
        match (&self.dispatcher, &self.tabu) {
            (Some(_), _) => "dispatching",
            (_, Some(_)) => "tabu search",
            _ => "evolution",
        }
    }

    /// Adds a plan from elsewhere, of which only the order and the modes count.
    pub(super) fn take_in(&mut self, project: &Project, mut plan: Plan) {
        if project.setups.is_empty() {
            self.generator.generate(project, &plan.starts.clone(), &mut plan, Pass::FORWARD);
        }
        TabuSearch::retime(project, &mut plan);
        match &mut self.tabu {
            Some(tabu) if tabu.is_running() && self.population.is_empty() => {
                tabu.start(project, &plan);
            }
            _ => self.admit(plan),
        }
    }

    /// Goes on for about this much work. Returns the best plan that it has worked on in that time.
    pub(super) fn run(&mut self, project: &Project, work: u64) -> Plan {
        let mut best = Plan { makespan: i64::MAX, ..Plan::default() };
        let end = self.work + work;
        if let Some(dispatcher) = &mut self.dispatcher {
            while self.work < end {
                self.work += 1 + dispatcher.pass(&mut self.rng);
            }
            best.clone_from(&dispatcher.best);
            if dispatcher.has_bottleneck() {
                self.dispatcher = None;
                return self.run(project, work);
            } else if dispatcher.has_stalled() {
                self.dispatcher = None;
                self.births += 1;
                self.tabu.as_mut().expect("it is a shop").start(project, &best);
            }
        }
        while self.work < end {
            if let Some(tabu) = self.tabu.as_mut().filter(|tabu| tabu.is_running()) {
                self.work += tabu.run(project, end - self.work);
                if tabu.best.makespan < best.makespan {
                    best.clone_from(&tabu.best);
                }
                if !tabu.is_running() {
                    let plan = tabu.best.clone();
                    self.admit(plan);
                }
                continue;
            }
            let mut plan = if self.population.len() < self.size {
                self.by_rule(project)
            } else {
                self.by_parents(project)
            };
            TabuSearch::retime(project, &mut plan);
            self.births += 1;
            self.work += 1 + std::mem::take(&mut self.generator.work);
            if plan.makespan < best.makespan {
                best.clone_from(&plan);
            }
            match &mut self.tabu {
                Some(tabu) => tabu.start(project, &plan),
                None => self.admit(plan),
            }
        }
        best
    }

    /// A plan that favours activities which are ready early and have long tails, or else large
    /// demands. After the first, the mix is random.
    fn by_rule(&mut self, project: &Project) -> Plan {
        let (is_first, rng) = (self.births == 0, &mut self.rng);
        let [by_tail, by_demand, noise] = if is_first {
            [params::RULE_TAIL.get(), 0.0, 0.0]
        } else {
            [rng.f64(), rng.f64().powi(2), rng.f64().powi(4)]
        };
        let key = |(activity, &tail): (&Activity, &i64)| {
            let uses = activity.modes[0].uses.iter();
            let share: f64 = uses
                .map(|&(resource, demand)| demand as f64 / project.capacities[resource] as f64)
                .sum();
            // The factor is kept away from 0, and from what would overflow.
            let demand_factor =
                (0.01 + share).powf(params::RULE_DEMAND.get() * by_demand).min(100.0);
            -(by_tail * tail as f64 * demand_factor * (1.0 + noise * rng.f64())) as i64
        };
        let keys: Vec<_> = project.activities.iter().zip(&self.tails).map(key).collect();
        let look_back = if is_first { params::RULE_LOOK_BACK.get() } else { usize::MAX };
        let (mut plan, pass) = (
            Plan::default(),
            Pass { picks_modes: true, is_timed: true, look_back, ..Pass::FORWARD },
        );
        self.generator.generate(project, &keys, &mut plan, pass);
        if !is_first {
            self.generator.justify(project, &mut plan);
        }
        plan
    }

    fn by_parents(&mut self, project: &Project) -> Plan {
        let (rng, size) = (&mut self.rng, self.population.len());
        let first = rng.usize(..size);
        let (a, b) =
            (&self.population[first], &self.population[(first + rng.usize(1..size)) % size]);
        let (count, span) = (a.starts.len(), a.makespan - a.starts.iter().min().unwrap_or(&0));
        let (mut plan, mut keys) = (a.clone(), a.starts.clone());
        if self.tabu.is_some() {
            // Halfway between two shop schedules lies one with every order that they agree on.
            for (index, key) in keys.iter_mut().enumerate() {
                *key += b.starts[index] + rng.i64(0..=span / params::EVOLUTION_JITTER.get());
                plan.modes[index] = if rng.bool() { a } else { b }.modes[index];
            }
            self.generator.generate(project, &keys, &mut plan, Pass::FORWARD);
            return plan;
        }
        // A stretch of one parent stays as it is, and the rest goes around it in the other's order.
        let from = a.starts[rng.usize(..count)];
        let parts = params::EVOLUTION_STRETCH.get();
        let to = from + rng.i64(span / parts..=(parts - 1) * span / parts);
        for (index, key) in keys.iter_mut().enumerate() {
            *key = match *key {
                start if start < from => b.starts[index] - 2 * span,
                start if start > to => b.starts[index] + 2 * span,
                start => start,
            };
        }
        for _ in 0..rng.usize(..=params::EVOLUTION_MUTATIONS.get()) {
            keys[rng.usize(..count)] += rng.i64(-span / parts..=span / parts);
        }
        self.generator.generate(
            project,
            &keys,
            &mut plan,
            Pass { picks_modes: rng.bool(), ..Pass::FORWARD },
        );
        self.generator.justify(project, &mut plan);
        plan
    }

    /// Puts a plan in the population, in the place of a near twin or else of the worst.
    fn admit(&mut self, plan: Plan) {
        self.work += (self.population.len() * plan.starts.len()) as u64 / 16;
        let span = plan.makespan - plan.starts.iter().min().unwrap_or(&0);
        let distance = |other: &Plan| {
            plan.starts.iter().zip(&other.starts).map(|(a, b)| (a - b).abs() as f64).sum::<f64>()
        };
        let near = params::EVOLUTION_TWIN_DISTANCE.get() * span as f64 * plan.starts.len() as f64;
        let places = 0..self.population.len();
        let twin = places.clone().find(|&place| distance(&self.population[place]) <= near);
        let worst = places.max_by_key(|&place| self.population[place].makespan);
        let is_record = self.population.iter().all(|other| plan.makespan < other.makespan);
        self.stall = if is_record { 0 } else { self.stall + 1 };
        match twin.or(worst.filter(|_| self.population.len() >= self.size)) {
            Some(place) if plan.makespan <= self.population[place].makespan => {
                self.population[place] = plan;
            }
            Some(_) => {}
            None => self.population.push(plan),
        }
        let patience = if self.tabu.is_some() {
            params::EVOLUTION_SHOP_PATIENCE.get()
        } else {
            params::EVOLUTION_PROJECT_PATIENCE.get()
        };
        if self.stall > self.size * patience {
            self.size = (self.size * 3 / 2).min(params::EVOLUTION_LARGEST_SIZE.get());
            self.stall = 0;
            self.population.clear();
        }
    }
}
