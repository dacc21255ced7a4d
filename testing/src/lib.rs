//! Skipping a test that lacks its data or an outside tool, without passing it in silence.
//!
//! `NERODE_TEST_DATA` names the folder of outside test data. Whoever sets it means to run every test,
//! so a skip is then a failure.

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

const DATA_VARIABLE: &str = "NERODE_TEST_DATA";

fn data_root() -> Option<PathBuf> {
    env::var_os(DATA_VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// Says that the calling test is skipped, and gives false.
#[track_caller]
pub fn skip(lacking: &str) -> bool {
    assert!(
        data_root().is_none(),
        "this test lacks {lacking}, and with {DATA_VARIABLE} none may be skipped"
    );
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    // The harness would hide what `eprintln!` writes in a test that passes.
    let _ = writeln!(io::stderr(), "{test}: skipped, for want of {lacking}");
    false
}

/// Whether `program` can be run. If not, the calling test is skipped.
#[track_caller]
pub fn has_tool(program: &str) -> bool {
    let output = Command::new(program).arg("--version").stdin(Stdio::null()).output();
    // A program that an emulator cannot start, or a shim for one that is missing, ends with 127.
    output.is_ok_and(|output| output.status.code() != Some(127)) || skip(program)
}

/// The folder of that `name` among the outside data. Without it, the calling test is skipped.
#[track_caller]
pub fn data_folder(name: &str) -> Option<PathBuf> {
    let folder = data_root().map(|root| root.join(name)).filter(|folder| folder.is_dir());
    if folder.is_none() {
        skip(&format!("the folder ${DATA_VARIABLE}/{name}"));
    }
    folder
}
