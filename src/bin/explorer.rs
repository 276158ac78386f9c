//! The window.

fn main() -> std::process::ExitCode {
    mfng::app::main()
}
