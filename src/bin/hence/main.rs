//! The `hence` command.

#[cfg(z3_on_demand)]
mod z3_on_demand;

fn main() -> std::process::ExitCode {
    hence::run_command_line()
}
