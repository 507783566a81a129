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

use super::launch::Place;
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
    place: Place,
    lines: Vec<Line>,
    orders: Receiver<Order>,
    file: Sender<Vec<u8>>,
    /// Hears once MPI has started, and is closed once it has ended.
    presence: Sender<()>,
    is_leaving: bool,
    /// Sent and received.
    bytes: usize,
}

/// Starts the thread. MPI takes some tenths of a second to start, so this waits for it only if the launcher
/// has `announced` no place. Until then, messages wait in their channels.
pub(super) fn start(announced: Option<Place>) -> Option<Cluster> {
    let (prepared, cluster) = mpsc::channel();
    std::thread::spawn(move || {
        let prepare = |place| {
            let (courier, cluster) = Courier::new(place);
            _ = prepared.send(cluster);
            courier
        };
        let early = announced.map(prepare);
        let (universe, _) =
            mpi::initialize_with_threading(Threading::Funneled).expect("MPI starts only here");
        let world = universe.world();
        let place = Place { rank: world.rank() as usize, count: world.size() as usize };
        let mut courier = early.unwrap_or_else(|| prepare(place));
        _ = courier.presence.send(());
        if courier.place == place {
            courier.run(&world);
        } else {
            log::warn!("only the first rank searches, since the launcher is another MPI library's");
        }
        let rank = courier.place.rank;
        log::info!(target: "rank", "Rank {rank} has sent and received {} bytes.", courier.bytes);
        drop((world, universe, courier));
        if rank > 0 {
            std::process::exit(0);
        }
    });
    cluster.recv().ok()
}

impl Courier {
    fn new(place: Place) -> (Self, Cluster) {
        let Place { rank, count } = place;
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
        let (present, presence) = mpsc::channel();
        let courier = Self {
            place,
            lines,
            orders: ordered,
            file: arrived,
            presence: present,
            is_leaving: false,
            bytes: 0,
        };
        let ranks = Some(Ranks { rank, count, links }).into();
        (courier, Cluster { rank, ranks, orders, file: file.into(), presence: presence.into() })
    }

    fn run(&mut self, world: &SimpleCommunicator) {
        while !self.is_leaving || self.lines.iter().any(|line| !line.is_closed) {
            match self.orders.try_recv() {
                Ok(Order::Share(file)) => self.pass_down(&file),
                Ok(Order::Leave) => self.is_leaving = true,
                Err(_) => std::thread::sleep(PAUSE),
            }
            for index in 0..self.lines.len() {
                match self.lines[index].turn {
                    _ if self.lines[index].is_closed => {}
                    Some(since) => self.send(world, index, since),
                    None => self.receive(world, index),
                }
            }
        }
    }

    fn pass_down(&mut self, file: &[u8]) {
        for child in self.lines.iter_mut().filter(|line| line.rank > self.place.rank) {
            child.parcel.file = Some(file.to_vec());
        }
    }

    fn send(&mut self, world: &SimpleCommunicator, index: usize, since: Instant) {
        let line = &mut self.lines[index];
        line.parcel.messages.extend(line.link.1.try_iter());
        line.parcel.is_last = self.is_leaving;
        let Parcel { file, messages, is_last } = &line.parcel;
        if file.is_none() && messages.is_empty() && !is_last && since.elapsed() < TURN {
            return;
        }
        let parcel = std::mem::take(&mut line.parcel);
        let bytes = postcard::to_stdvec(&parcel).expect("a parcel is plain data");
        world.process_at_rank(line.rank as i32).send(&bytes[..]);
        self.bytes += bytes.len() - parcel.file.map_or(0, |file| file.len());
        (line.turn, line.is_closed) = (None, parcel.is_last);
    }

    fn receive(&mut self, world: &SimpleCommunicator, index: usize) {
        let line = &mut self.lines[index];
        let other = world.process_at_rank(line.rank as i32);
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
