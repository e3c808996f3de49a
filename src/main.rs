//! The `jforthc` command.

mod cli;

// The optimiser makes many small vectors; this allocator takes a quarter off its time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
