//! The command line.

fn main() -> std::process::ExitCode {
    mfng::cli::main()
}
