//! Uses the `ophid` command as a person would, each test in a folder of its own.

mod bad_input;
mod build;
mod cache;
#[path = "../harness/child.rs"]
mod child;
mod emit;
mod ending;
mod explain;
mod extensions;
mod faults;
mod inline;
mod large;
mod layers;
mod limits;
mod packages;
mod profiles;
mod projects;
mod python2;
mod relaunch;
mod run;
mod sandbox;
mod shipping;
mod system_calls;
mod targets;
mod toolchain;
