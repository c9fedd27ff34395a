//! The `hence` command.

fn main() -> std::process::ExitCode {
    hence::run_command_line()
}
