//! This process among the others that `mpirun` has started, if there are any.

#[cfg(feature = "mpi")]
mod courier;
mod launch;

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use lacuna_portfolio::Ranks;
use launch::Launch;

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

impl Cluster {
    /// Joins the other ranks. MPI is slow to start, so a process that has none never tries. It changes the
    /// environment as it starts, which nothing may read from then on.
    #[cfg(feature = "mpi")]
    pub(crate) fn join() -> Option<Self> {
        match Launch::detect() {
            Launch::Alone => None,
            Launch::Placed(place) => courier::start(Some(place)),
            Launch::Unplaced => courier::start(None),
        }
    }

    /// Warns if there are other ranks.
    #[cfg(not(feature = "mpi"))]
    pub(crate) fn join() -> Option<Self> {
        if matches!(Launch::detect(), Launch::Placed(_)) {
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
