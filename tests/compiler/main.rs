//! Tests of whole builds that need more than a fixture can say.

mod c;
mod checking;
mod clone;
mod command;
mod command_line;
mod debugging;
mod fuzz;
mod hardware;
mod limits;
mod linking;
mod live;
mod manual;
mod outputs;
mod outside_tools;
mod passes;
mod prompt;
mod saved_systems;
mod signals;
mod sources;
mod stages;
mod startup;
#[path = "../support/mod.rs"]
mod support;
mod test_runner;
mod writing;
