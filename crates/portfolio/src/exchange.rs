//! What passes between the workers of one process beside the incumbent: bounds at the root, clauses,
//! cubes and a pool of solutions. What cannot pass at once is dropped or left for the next call, which costs
//! speed and nothing else. Only new cubes wait for a lock, and only while a reader copies a pointer.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, OnceLock, RwLock};

use lacuna_params as params;
use lacuna_search::{Cubes, Nogood, Solution};

/// Where the others' clauses arrive.
pub(crate) type Mailbox = Receiver<Arc<[Nogood]>>;

#[derive(Default)]
pub(crate) struct Exchange {
    /// One for each worker, and a last one for the relay to other ranks.
    addresses: Vec<SyncSender<Arc<[Nogood]>>>,
    root_bounds: OnceLock<Vec<AtomicI64>>,
    cubes: RwLock<Option<Arc<Cubes>>>,
    /// The best first, with distinct costs.
    pool: Mutex<Vec<Arc<Solution>>>,
    /// That of all workers.
    work: AtomicU64,
    /// Whether the first worker's conflicts are so slow that a proof is unlikely.
    pub(crate) is_proof_slow: AtomicBool,
}

impl Exchange {
    pub(crate) fn new(members: usize) -> (Self, Vec<Mailbox>) {
        let (addresses, mailboxes) =
            (0..members).map(|_| mpsc::sync_channel(params::SHARED_BACKLOG.get())).unzip();
        (Self { addresses, ..Self::default() }, mailboxes)
    }

    pub(crate) fn send(&self, sender: usize, nogoods: Arc<[Nogood]>) {
        for (_, address) in self.addresses.iter().enumerate().filter(|entry| entry.0 != sender) {
            _ = address.try_send(Arc::clone(&nogoods));
        }
    }

    pub(crate) fn root_bounds(&self, count: usize) -> &[AtomicI64] {
        self.root_bounds.get_or_init(|| (0..count).map(|_| i64::MIN.into()).collect())
    }

    /// The same, once some worker has said how many there are.
    pub(crate) fn known_root_bounds(&self) -> Option<&[AtomicI64]> {
        self.root_bounds.get().map(Vec::as_slice)
    }

    pub(crate) fn cubes(&self) -> Option<Arc<Cubes>> {
        self.cubes.try_read().ok()?.clone()
    }

    pub(crate) fn set_cubes(&self, cubes: Arc<Cubes>) {
        // Readers hold the lock only to copy a pointer.
        *self.cubes.write().expect("no reader panics") = Some(cubes);
    }

    pub(crate) fn swap_with_pool(
        &self,
        solution: Solution,
        chance: usize,
    ) -> Option<Arc<Solution>> {
        let mut pool = self.pool.try_lock().ok()?;
        let other = pool.get(chance % pool.len().max(1)).cloned();
        pool.retain(|member| member.cost != solution.cost);
        let place = pool.partition_point(|member| member.cost < solution.cost);
        pool.insert(place, solution.into());
        pool.truncate(params::SHARED_POOL.get());
        other
    }

    pub(crate) fn add_work(&self, work: u64) {
        self.work.fetch_add(work, Ordering::Relaxed);
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.load(Ordering::Relaxed)
    }
}
