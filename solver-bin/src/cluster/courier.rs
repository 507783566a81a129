//! The one thread that speaks MPI. It carries messages between the relay's channels and the neighbours.
//!
//! On each link the two ranks take turns to send, so a send can block only until the other looks, and
//! never in a cycle. A parcel that says it is the last closes its link, and spreads down the tree.

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use lacuna_portfolio::{Link, Message, Ranks};
use mpi::Threading;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};
use serde::{Deserialize, Serialize};

use super::{Cluster, Order};

const PAUSE: Duration = Duration::from_millis(1);
/// How long a rank keeps its turn if it has nothing to say.
const TURN: Duration = Duration::from_millis(10);

#[derive(Default, Serialize, Deserialize)]
struct Parcel {
    file: Option<Vec<u8>>,
    messages: Vec<Message>,
    is_last: bool,
}

struct Line {
    rank: usize,
    /// The other ends of the relay's link.
    link: Link,
    /// What waits to be sent.
    parcel: Parcel,
    /// Since when it has been this rank's turn, if it is.
    turn: Option<Instant>,
    is_closed: bool,
}

struct Courier {
    rank: usize,
    world: SimpleCommunicator,
    lines: Vec<Line>,
    orders: Receiver<Order>,
    file: Sender<Vec<u8>>,
    is_leaving: bool,
    /// Sent and received.
    bytes: usize,
}

/// Starts the thread, and waits until it has joined the others.
pub(super) fn start() -> Option<Cluster> {
    let (joined, cluster) = mpsc::channel();
    std::thread::spawn(move || {
        let Some((universe, _)) = mpi::initialize_with_threading(Threading::Funneled) else {
            return;
        };
        let (leaving, has_left) = mpsc::channel();
        let (mut courier, cluster) = Courier::new(universe.world(), has_left);
        _ = joined.send(cluster);
        courier.run();
        let rank = courier.rank;
        log::info!(target: "rank", "Rank {rank} has sent and received {} bytes.", courier.bytes);
        drop((courier, universe, leaving));
        if rank > 0 {
            std::process::exit(0);
        }
    });
    cluster.recv().ok()
}

impl Courier {
    fn new(world: SimpleCommunicator, has_left: Receiver<()>) -> (Self, Cluster) {
        let (rank, count) = (world.rank() as usize, world.size() as usize);
        let (mut lines, mut links) = (Vec::new(), Vec::new());
        for other in Ranks::neighbours(rank, count) {
            let ((to_relay, from_line), (to_line, from_relay)) = (mpsc::channel(), mpsc::channel());
            links.push((to_line, from_line));
            let (parcel, turn) = (Parcel::default(), (rank < other).then(Instant::now));
            lines.push(Line {
                rank: other,
                link: (to_relay, from_relay),
                parcel,
                turn,
                is_closed: false,
            });
        }
        let ((orders, ordered), (arrived, file)) = (mpsc::channel(), mpsc::channel());
        let courier = Self {
            rank,
            world,
            lines,
            orders: ordered,
            file: arrived,
            is_leaving: false,
            bytes: 0,
        };
        let ranks = Some(Ranks { rank, count, links }).into();
        (courier, Cluster { rank, ranks, orders, file: file.into(), has_left: has_left.into() })
    }

    fn run(&mut self) {
        while !self.is_leaving || self.lines.iter().any(|line| !line.is_closed) {
            match self.orders.try_recv() {
                Ok(Order::Share(file)) => self.pass_down(&file),
                Ok(Order::Leave) => self.is_leaving = true,
                Err(_) => std::thread::sleep(PAUSE),
            }
            for place in 0..self.lines.len() {
                match self.lines[place].turn {
                    _ if self.lines[place].is_closed => {}
                    Some(since) => self.send(place, since),
                    None => self.receive(place),
                }
            }
        }
    }

    fn pass_down(&mut self, file: &[u8]) {
        for child in self.lines.iter_mut().filter(|line| line.rank > self.rank) {
            child.parcel.file = Some(file.to_vec());
        }
    }

    fn send(&mut self, place: usize, since: Instant) {
        let line = &mut self.lines[place];
        line.parcel.messages.extend(line.link.1.try_iter());
        line.parcel.is_last = self.is_leaving;
        let Parcel { file, messages, is_last } = &line.parcel;
        if file.is_none() && messages.is_empty() && !is_last && since.elapsed() < TURN {
            return;
        }
        let parcel = std::mem::take(&mut line.parcel);
        let bytes = postcard::to_stdvec(&parcel).expect("a parcel is plain data");
        self.world.process_at_rank(line.rank as i32).send(&bytes[..]);
        self.bytes += bytes.len() - parcel.file.map_or(0, |file| file.len());
        (line.turn, line.is_closed) = (None, parcel.is_last);
    }

    fn receive(&mut self, place: usize) {
        let line = &mut self.lines[place];
        let other = self.world.process_at_rank(line.rank as i32);
        if other.immediate_probe().is_none() {
            return;
        }
        let (bytes, _) = other.receive_vec::<u8>();
        let Parcel { file, messages, is_last } =
            postcard::from_bytes(&bytes).expect("all ranks run the same program");
        messages.into_iter().for_each(|message| drop(line.link.0.send(message)));
        (line.turn, line.is_closed) = (Some(Instant::now()), is_last);
        self.is_leaving |= is_last;
        self.bytes += bytes.len() - file.as_ref().map_or(0, Vec::len);
        if let Some(file) = file {
            self.pass_down(&file);
            _ = self.file.send(file);
        }
    }
}
