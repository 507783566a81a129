//! What the annealing decides, and what follows from that.

mod activities;
pub(crate) mod lists;
mod plan;
mod routes;
mod snapshot;

pub(crate) use activities::{Activities, Level, Listing};
pub(crate) use plan::{Change, Owner, Plan};
pub(crate) use routes::{Place, Routes, Walk};
pub(crate) use snapshot::Snapshot;
