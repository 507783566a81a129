//! This process among the others that `mpirun` has started, if there are any.

#[cfg(feature = "mpi")]
mod courier;

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use lacuna_portfolio::Ranks;

/// How long the first rank waits, once its run is over: for MPI to start, and then for the others to leave.
/// With a rank that has died, neither happens.
const GREETING: Duration = Duration::from_secs(60);
const FAREWELL: Duration = Duration::from_secs(3);

/// What the thread that speaks MPI is asked to do.
#[cfg_attr(not(feature = "mpi"), expect(dead_code))]
enum Order {
    /// Pass the file on to all ranks.
    Share(Vec<u8>),
    Leave,
}

pub(crate) struct Cluster {
    pub(crate) rank: usize,
    ranks: Mutex<Option<Ranks>>,
    orders: Sender<Order>,
    /// Where the file arrives, on any rank but the first.
    file: Mutex<Receiver<Vec<u8>>>,
    /// Hears once MPI has started, and is closed once this rank has left.
    presence: Mutex<Receiver<()>>,
}

/// Whether a launcher says that there are other ranks.
fn is_launched(variables: &[&str]) -> bool {
    variables.iter().any(|name| std::env::var(name).is_ok_and(|size| size != "1"))
}

/// This rank's place, if the launcher gives it in the environment.
#[cfg(feature = "mpi")]
fn announced_place() -> Option<courier::Place> {
    let number = |name: String| std::env::var(name).ok()?.parse().ok();
    ["OMPI_COMM_WORLD", "PMI"].into_iter().find_map(|prefix| {
        let (rank, count) = (number(format!("{prefix}_RANK"))?, number(format!("{prefix}_SIZE"))?);
        Some(courier::Place { rank, count })
    })
}

impl Cluster {
    /// Joins the other ranks. MPI is slow to start, so a process that has none never tries. It changes the
    /// environment as it starts, which nothing may read from then on.
    #[cfg(feature = "mpi")]
    pub(crate) fn join() -> Option<Self> {
        let has_pmix = std::env::var_os("PMIX_RANK").is_some();
        if has_pmix || is_launched(&["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]) {
            courier::start(announced_place())
        } else {
            None
        }
    }

    /// Warns if there are other ranks.
    #[cfg(not(feature = "mpi"))]
    pub(crate) fn join() -> Option<Self> {
        if is_launched(&["OMPI_COMM_WORLD_SIZE"]) {
            log::warn!("each rank searches alone, since this build lacks the Cargo feature `mpi`");
        }
        None
    }

    /// Sends the first rank's file to the others. Returns `false` if it is too large for one message.
    pub(crate) fn share(&self, file: Vec<u8>) -> bool {
        let fits = file.len() < i32::MAX as usize - 1000;
        if !fits {
            log::warn!("only the first rank searches, since the file is larger than 2 GiB");
        }
        fits && self.orders.send(Order::Share(file)).is_ok()
    }

    /// Waits for that file. If the first rank has no work for the others, the process ends instead.
    pub(crate) fn file(&self) -> Vec<u8> {
        let file = self.file.lock().expect("one thread reads it").recv();
        file.unwrap_or_else(|_| {
            loop {
                std::thread::park();
            }
        })
    }

    /// The links to the neighbours, once.
    pub(crate) fn take_ranks(&self) -> Option<Ranks> {
        self.ranks.lock().expect("one thread takes them").take()
    }

    /// On the first rank, has all leave. On any other, waits for that.
    pub(crate) fn leave(&self) {
        let presence = self.presence.lock().expect("one thread waits");
        if self.rank == 0 {
            _ = self.orders.send(Order::Leave);
            _ = presence.recv_timeout(GREETING);
            _ = presence.recv_timeout(FAREWELL);
        } else {
            presence.iter().for_each(drop);
        }
    }
}
