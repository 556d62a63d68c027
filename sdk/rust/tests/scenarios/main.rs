//! The shared scenarios, and what else needs the real server. Run them one at a time under
//! `sdk/scenarios/rig.py`.

mod faults;
mod outcomes;
mod plays;
mod reviewing;
mod rig;
mod workers;
