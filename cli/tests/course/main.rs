//! Runs the subcommands about regular languages as a user does.

mod cases;
mod commands;
mod grade;
mod hints;
mod manual;
mod stored;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

#[derive(Debug)]
struct Outcome {
    status: i32,
    out: String,
    err: String,
}

/// The folder of the manual's example files, in which commands run unless a test says otherwise.
fn examples() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/course"))
}

fn run_with(input: impl AsRef<[u8]>, args: &[&str]) -> Outcome {
    run_in(examples(), input, args)
}

fn run_in(folder: &Path, input: impl AsRef<[u8]>, args: &[&str]) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nerode"));
    command.args(args).current_dir(folder);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command may end without reading its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn run(args: &[&str]) -> Outcome {
    run_with("", args)
}

impl Outcome {
    #[track_caller]
    fn is(&self, status: i32, out: &str) {
        assert_eq!((self.status, self.out.trim_end(), &*self.err), (status, out, ""));
    }

    #[track_caller]
    fn is_with_note(&self, status: i32, out: &str, note: &str) {
        assert_eq!((self.status, self.out.trim_end()), (status, out));
        assert!(self.err.contains(note), "{self:?}");
    }

    #[track_caller]
    fn fails_with(&self, message: &str) {
        assert!(self.status == 2 && self.out.is_empty() && self.err.contains(message), "{self:?}");
    }
}
