//! The command line.

fn main() -> std::process::ExitCode {
    ule::run_command_line()
}
