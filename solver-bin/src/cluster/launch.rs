//! What an MPI launcher says in the environment. `docs/cluster.md` lists the launchers' variables.

/// A rank among all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) rank: usize,
    pub(super) count: usize,
}

/// How this process was started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Launch {
    /// By no launcher, or as its only rank.
    Alone,
    /// As one of several ranks.
    Placed(Place),
    /// By a launcher that tells only the MPI library whether there are other ranks.
    Unplaced,
}

impl Launch {
    pub(super) fn detect() -> Self {
        Self::from_variables(|name| std::env::var(name).ok())
    }

    /// `mpirun` may itself run under `srun`, whose variables the ranks then inherit, so those come last.
    /// Alone they mean nothing: a batch script has them, and so have tasks that MPI cannot connect.
    fn from_variables(variable: impl Fn(&str) -> Option<String>) -> Self {
        let place = |rank: &str, count: &str| {
            let (rank, count) = (variable(rank)?.parse().ok()?, variable(count)?.parse().ok()?);
            (rank < count).then_some(Place { rank, count })
        };
        let mut announced = place("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE")
            .or_else(|| place("PMI_RANK", "PMI_SIZE"));
        if variable("PMIX_NAMESPACE").is_some_and(|name| name.starts_with("slurm.pmix.")) {
            announced = announced.or_else(|| place("PMIX_RANK", "SLURM_STEP_NUM_TASKS"));
        }
        let has_launcher = variable("PMIX_RANK").is_some() || variable("PMI_PORT").is_some();
        match announced {
            Some(place) if place.count > 1 => Self::Placed(place),
            None if has_launcher => Self::Unplaced,
            _ => Self::Alone,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn launch(environment: &str) -> Launch {
        Launch::from_variables(|name| {
            let mut entries = environment.split(' ').filter_map(|entry| entry.split_once('='));
            entries.find(|&(key, _)| key == name).map(|(_, value)| value.to_owned())
        })
    }

    #[test]
    fn each_launcher_gives_the_place() {
        for environment in [
            "OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4 PMIX_RANK=2",
            "PMI_RANK=2 PMI_SIZE=4 PMI_FD=6",
            "PMIX_RANK=2 PMIX_NAMESPACE=slurm.pmix.71.0 SLURM_STEP_NUM_TASKS=4 SLURM_NTASKS=8",
            // `mpirun`, in a shell that `srun` has started.
            "OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4 PMI_RANK=0 PMI_SIZE=1",
        ] {
            let expected = Launch::Placed(Place { rank: 2, count: 4 });
            assert_eq!(launch(environment), expected, "{environment}");
        }
    }

    #[test]
    fn some_launchers_leave_the_place_to_mpi() {
        for environment in [
            "PMI_PORT=node:40000 PMI_ID=2",
            "PMIX_RANK=2 PMIX_NAMESPACE=prterun-node-9@1 SLURM_STEP_NUM_TASKS=3",
        ] {
            assert_eq!(launch(environment), Launch::Unplaced, "{environment}");
        }
    }

    #[test]
    fn an_only_rank_and_a_batch_script_are_alone() {
        for environment in [
            "",
            "OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1 PMIX_RANK=0",
            "PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.71.0 SLURM_STEP_NUM_TASKS=1",
            "SLURM_PROCID=0 SLURM_NTASKS=4",
            "SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=4",
            "PMI_RANK=7 PMI_SIZE=4",
        ] {
            assert_eq!(launch(environment), Launch::Alone, "{environment}");
        }
    }
}
