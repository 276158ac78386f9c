//! The window.

// Or Windows would open a console beside it.
#![cfg_attr(windows, windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    mfng::app::main()
}
