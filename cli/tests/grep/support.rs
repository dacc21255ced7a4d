//! A scratch folder to run the command in.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub use nerode_testing::{has_tool, skip};
use tempfile::TempDir;

pub const NERODE: &str = env!("CARGO_BIN_EXE_nerode");

pub struct Folder(TempDir);

#[derive(Debug, PartialEq)]
pub struct Run {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: i32,
}

/// Whether GNU grep is here, in a version with today's messages and exit statuses.
pub fn has_gnu_grep() -> bool {
    let output = Command::new("grep").arg("--version").output();
    let text = output.map(|output| Run::from(output).text()).unwrap_or_default();
    let minor = text.lines().next().and_then(|line| line.strip_prefix("grep (GNU grep) 3."));
    minor.and_then(|minor| minor.parse().ok()).is_some_and(|minor: u32| minor >= 5)
        || skip("GNU grep 3.5 or later")
}

/// The length of a seeded test, which `NERODE_GREP_ROUNDS` may change.
pub fn rounds(usual: u64) -> u64 {
    std::env::var("NERODE_GREP_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

pub fn pick<T: Copy>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The ways in which editors save `text`.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for text in [text.to_owned(), text.replace('\n', "\r\n")] {
        for text in [format!("\u{FEFF}{text}"), text] {
            forms.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]);
            forms.push(text.into_bytes());
        }
    }
    forms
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

    /// Adds `bin/grep`, `bin/egrep` and `bin/fgrep` as links to the command.
    #[cfg(unix)]
    pub fn with_links(self) -> Folder {
        fs::create_dir(self.path("bin")).unwrap();
        for name in ["grep", "egrep", "fgrep"] {
            std::os::unix::fs::symlink(NERODE, self.path("bin").join(name)).unwrap();
        }
        self
    }

    /// `program` in this folder, away from the user's settings.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.env("LC_ALL", "C.UTF-8");
        command.current_dir(self.0.path()).env("HOME", self.0.path()).stdin(Stdio::null());
        for variable in
            ["GREP_COLORS", "GREP_COLOR", "NO_COLOR", "POSIXLY_CORRECT", "XDG_CONFIG_HOME"]
        {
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

    /// Checks that there is one line on standard error, which has `cause` in it, and no error.
    #[track_caller]
    pub fn warns(&self, arguments: &str, cause: &str) -> Run {
        let run = self.grep(arguments);
        let is_warned = run.stderr.lines().count() == 1 && run.stderr.contains(cause);
        assert!(run.status < 2 && is_warned, "{arguments}: {run:?}");
        run
    }

    /// What a terminal shows of `nerode grep` with `arguments`, by way of util-linux's `script`.
    #[cfg(target_os = "linux")]
    pub fn on_terminal(&self, arguments: &str) -> Command {
        let mut script = self.program("script");
        script.args(["-qec", &format!("'{NERODE}' grep {arguments}"), "/dev/null"]);
        script.env("TERM", "xterm");
        script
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
