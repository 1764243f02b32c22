//! The ngspice that is installed on this machine.

use super::log::{Log, Simulator};
use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use ule_core::error::{Error, Result};

pub struct Program;

impl Simulator for Program {
    fn run(&self, deck: &str) -> Result<Log> {
        let failed = |error: std::io::Error| match error.kind() {
            ErrorKind::NotFound => Error::new(
                "ngspice is not installed, or not on the PATH; on Debian, install the package ngspice",
            ),
            _ => Error::new(format!("ngspice could not be run: {error}")),
        };
        let mut command = Command::new("ngspice");
        // Its own threads only spin against each other on circuits this small. It leaves check logs
        // where it runs.
        command.args(["-b", "-n"]).env("OMP_THREAD_LIMIT", "1").current_dir(std::env::temp_dir());
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(failed)?;
        // If it stops reading early, its own message says why.
        if let Some(mut stdin) = child.stdin.take() {
            stdin.write_all(deck.as_bytes()).ok();
        }
        let output = child.wait_with_output().map_err(failed)?;
        let [results, messages] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into());
        Log { results, messages }.checked(output.status.success())
    }

    fn threads(&self) -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }
}
