//! Which files of a folder are searched, and in what order.

use crate::support::Folder;

fn project() -> Folder {
    let files = [".hidden", "a.rs", "b.py", "built/c.rs", "notes.log", "src/d.rs", "src/e.tmp"];
    let folder = files.into_iter().fold(Folder::new(), |folder, name| folder.with(name, "hit\n"));
    folder.with(".git/HEAD", "").with(".gitignore", "built/\n*.log\n").with("src/.ignore", "*.tmp")
}

#[cfg(unix)]
#[test]
fn rules_choose_the_same_files_in_both_orders() {
    let folder = project();
    for (flags, expected) in [
        ("", "a.rs b.py src/d.rs"),
        ("-r", "a.rs b.py src/d.rs"),
        (".", "./a.rs ./b.py ./src/d.rs"),
        ("src", "src/d.rs"),
        ("src/", "src/d.rs"),
        ("notes.log", "notes.log"),
        ("built", "built/c.rs"),
        ("--hidden", ".hidden a.rs b.py src/d.rs"),
        ("--no-ignore", "a.rs b.py built/c.rs notes.log src/d.rs src/e.tmp"),
        ("-g *.rs", "a.rs src/d.rs"),
        ("--glob !src", "a.rs b.py"),
        ("-g *.log", "notes.log"),
        ("-t py", "b.py"),
        ("--type-not py", "a.rs src/d.rs"),
        ("--include=*.rs", "a.rs src/d.rs"),
        ("--exclude=*.rs", "b.py"),
        ("--include=*.rs --exclude=a*", "src/d.rs"),
        ("--exclude=*.rs --include=a*", "a.rs b.py"),
        ("--exclude=d.rs a.rs src/d.rs", "a.rs"),
        ("--exclude-dir=src/", "a.rs b.py"),
        ("--exclude-dir=src src a.rs", "a.rs"),
    ] {
        let unordered = folder.grep(&format!("-l hit {flags}"));
        assert_eq!(unordered.sorted_lines().join(" "), expected, "{flags}");
        let listing = expected.replace(' ', "\n") + "\n";
        folder.prints(&format!("-l hit --sort path {flags}"), &listing);
    }
}

#[cfg(unix)]
#[test]
fn ignore_files_rank_as_in_ripgrep() {
    let files = ["r/a", "r/b", "r/c", "r/d", "r/s/a", "r/s/e", "r/s/f", "r/inner/a", "plain/a"];
    let folder = files.into_iter().fold(Folder::new(), |folder, name| folder.with(name, "hit\n"));
    let folder = folder
        .with(".config/git/ignore", "d\n")
        .with("plain/.gitignore", "a\n")
        .with("r/.git/info/exclude", "c\n")
        .with("r/.gitignore", "a\nb\n/s/e\n")
        .with("r/.ignore", "!b\n!f\n")
        .with("r/.rgignore", "f\n")
        .with("r/s/.gitignore", "!a\n")
        .with("r/inner/.git/HEAD", "");
    for order in ["none", "path"] {
        let all = folder.grep(&format!("--files --sort {order}")).sorted_lines();
        assert_eq!(all, ["plain/a", "r/b", "r/inner/a", "r/s/a"]);
        folder.prints(&format!("--files --sort {order} r/s"), "r/s/a\n");
    }
}

#[test]
fn a_bad_ignore_rule_is_a_warning() {
    let run =
        Folder::new().with(".ignore", "[z-a]\nb\n").with("a", "").with("b", "").grep("--files");
    assert_eq!((&*run.text(), run.status), ("a\n", 0));
    assert!(run.stderr.contains(".ignore") && run.stderr.contains("[z-a]"), "{run:?}");
}

#[test]
fn types_are_listed() {
    assert!(Folder::new().grep("--type-list").text().contains("\nrust: *.rs\n"));
}

#[cfg(unix)]
#[test]
fn links_are_followed_on_request_and_loops_are_reported() {
    use std::os::unix::fs::symlink;

    let folder = Folder::new().with("top/a", "hit\n").with("other/b", "hit\n");
    symlink("../other", folder.path("top/link")).unwrap();
    folder.prints("-r hit top", "top/a:hit\n");
    folder.prints("hit top/link", "top/link/b:hit\n");
    folder.prints("--follow --sort path -l hit top", "top/a\ntop/link/b\n");

    symlink("../top", folder.path("other/back")).unwrap();
    symlink("nowhere", folder.path("top/dangling")).unwrap();
    for order in ["none", "path"] {
        let run = folder.fails(&format!("-R --sort {order} -l hit top"), "loop");
        assert!(run.stderr.contains("top/dangling"), "{run:?}");
        assert_eq!(run.sorted_lines(), ["top/a", "top/link/b"]);
    }
}

#[test]
fn files_never_mix_and_operands_keep_their_order() {
    let names: Vec<String> = (0..60).rev().map(|index| format!("f{index}")).collect();
    let lines_in = |index: usize| if index.is_multiple_of(9) { 30_000 } else { index + 1 };
    let mut folder = Folder::new();
    let mut expected = String::new();
    for (index, name) in names.iter().enumerate() {
        folder = folder.with(name, "hit\n".repeat(lines_in(index)));
        expected += &format!("{name}:hit\n").repeat(lines_in(index));
    }
    assert!(folder.grep(&format!("-j4 hit {}", names.join(" "))).text() == expected);

    let text = folder.grep("--threads 4 -r hit").text();
    let mut runs: Vec<&str> = text.lines().collect();
    runs.dedup();
    assert_eq!((text.len(), runs.len()), (expected.len(), names.len()));
}
