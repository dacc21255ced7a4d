//! One `[patch]` line moves a whole dependency tree from the regex crate to Nerode.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn cargo(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO"))
        .args(arguments)
        .arg("--locked")
        .current_dir(in_project("patch/example"))
        .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("patch"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_dependent_and_its_proc_macro_get_nerode() {
    let printed = cargo(&["run", "--quiet"]);
    assert_eq!(Vec::from_iter(printed.lines()), ["03/2024", "nerode"]);
    let dependents = cargo(&["tree", "--invert", "nerode", "--prefix", "none"]);
    assert!(dependents.contains("lazy-regex-proc_macros"), "{dependents}");
    assert!(!cargo(&["tree"]).contains("regex-automata"));
}

#[test]
fn the_patch_has_every_feature_that_the_engine_accepts_for_the_regex_crate() {
    let features = |manifest| {
        let text = fs::read_to_string(in_project(manifest)).unwrap();
        let section = text
            .split("[features]")
            .nth(1)
            .unwrap()
            .lines()
            .take_while(|line| !line.starts_with('['));
        let names = section.filter_map(|line| Some(line.split_once(" = ")?.0.to_owned()));
        Vec::from_iter(names.filter(|name| name != "jflap" && name != "svg"))
    };
    assert!(features("engine/Cargo.toml").len() > 20);
    assert_eq!(features("patch/regex/Cargo.toml"), features("engine/Cargo.toml"));
}
