//! A scratch folder to run the command in.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

pub const NERODE: &str = env!("CARGO_BIN_EXE_nerode");

pub struct Folder(TempDir);

#[derive(Debug, PartialEq)]
pub struct Run {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: i32,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    pub fn with(self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Folder {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// `program` in this folder, away from the user's settings.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("HOME", self.0.path()).stdin(Stdio::null());
        for variable in ["GREP_COLORS", "GREP_COLOR", "NO_COLOR", "XDG_CONFIG_HOME"] {
            command.env_remove(variable);
        }
        command
    }

    /// `nerode grep` with `arguments`, which are split at spaces; `␣` is a space inside one.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(NERODE);
        let words = arguments.split(' ').filter(|word| !word.is_empty());
        command.arg("grep").args(words.map(|word| word.replace('␣', " ")));
        command
    }

    pub fn grep(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    pub fn grep_piped(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        Run::fed(&mut self.command(arguments), input.as_ref())
    }

    /// Checks that the search succeeds, prints `expected` and has nothing to complain of.
    #[track_caller]
    pub fn prints(&self, arguments: &str, expected: &str) {
        let run = self.grep(arguments);
        assert_eq!((&*run.text(), &*run.stderr, run.status), (expected, "", 0), "{arguments}");
    }

    #[track_caller]
    pub fn finds_nothing(&self, arguments: &str) {
        let run = self.grep(arguments);
        assert_eq!((&*run.text(), &*run.stderr, run.status), ("", "", 1), "{arguments}");
    }

    /// Checks that the search ends with status 2 and a message that has `cause` in it.
    #[track_caller]
    pub fn fails(&self, arguments: &str, cause: &str) -> Run {
        let run = self.grep(arguments);
        assert!(run.status == 2 && run.stderr.contains(cause), "{arguments}: {run:?}");
        run
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        command.output().unwrap().into()
    }

    pub fn fed(command: &mut Command, input: &[u8]) -> Run {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // The command may rightly stop reading early.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap().into()
        })
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    pub fn sorted_lines(&self) -> Vec<String> {
        let mut lines: Vec<String> = self.text().lines().map(String::from).collect();
        lines.sort();
        lines
    }
}

impl From<Output> for Run {
    fn from(Output { status, stdout, stderr }: Output) -> Run {
        let stderr = String::from_utf8_lossy(&stderr).into_owned();
        Run { stdout, status: status.code().expect(&stderr), stderr }
    }
}
