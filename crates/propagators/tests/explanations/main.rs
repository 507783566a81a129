//! Every propagator under the explanation harness, and what each costly rule alone can prune.

mod arithmetic;
mod catalogue;
mod choice;
mod globals;
mod harness;
mod resources;
mod rig;
mod strength;
