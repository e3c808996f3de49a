//! Tests of whole builds that need more than a fixture can say.

mod command_line;
mod hardware;
mod linking;
mod live;
mod passes;
mod startup;
#[path = "../support/mod.rs"]
mod support;
