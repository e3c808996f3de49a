//! Tests of whole builds that need more than a fixture can say.

mod clone;
mod command_line;
mod hardware;
mod linking;
mod live;
mod outputs;
mod outside_tools;
mod passes;
mod startup;
#[path = "../support/mod.rs"]
mod support;
