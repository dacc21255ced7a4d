//! GNU mode, by itself and under programs that call grep.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::support::{Folder, Run, has_gnu_grep, has_tool, skip, utf16};

fn sample() -> Folder {
    Folder::new()
        .with_links()
        .with("f", "cat\ndog\ncat|dog\né\na{1\n\\\n")
        .with("d/.hidden", "cat\n")
}

fn link(folder: &Folder, line: &str) -> Command {
    let mut words = line.split(' ');
    let mut command = folder.program(folder.path("bin").join(words.next().unwrap()));
    command.args(words);
    command
}

/// `program`, with the links first on its `PATH`.
fn with_links_first(folder: &Folder, program: &str) -> Command {
    let mut command = folder.program(program);
    let path = format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
    command.env("PATH", path);
    command
}

#[test]
fn the_name_of_the_link_chooses_the_syntax() {
    let folder = sample();
    for (line, expected) in [
        (r"grep -x cat\|dog f", "cat\ndog\n"),
        ("grep cat|dog f", "cat|dog\n"),
        ("egrep -x cat|dog f", "cat\ndog\n"),
        (r"egrep a{1|[\] f", "a{1\n\\\n"),
        (r"fgrep \ f", "\\\n"),
    ] {
        assert_eq!(Run::of(&mut link(&folder, line)).text(), expected, "{line}");
    }
    folder.prints("cat|dog f --gnu", "cat|dog\n");
    assert!(Run::of(&mut link(&folder, "grep -V")).text().starts_with("grep (Nerode, GNU"));
    let help = Run::of(&mut link(&folder, "grep --help")).text();
    assert!(help.contains("--include") && !help.contains("--json"), "{help}");
}

#[test]
fn the_locale_decides_what_a_character_is() {
    let folder = sample();
    for (all, ctype, lang, is_utf8) in [
        ("C", "", "C.UTF-8", false),
        ("", "C.utf8", "C", true),
        ("", "", "en_US.UTF-8", true),
        ("", "", "", false),
    ] {
        let mut command = link(&folder, "grep ^..$ f");
        let run = Run::of(command.envs([("LC_ALL", all), ("LC_CTYPE", ctype), ("LANG", lang)]));
        assert_eq!(run.text(), if is_utf8 { "" } else { "é\n" }, "{all} {ctype} {lang}");
    }
}

#[test]
fn nothing_is_walked_ignored_or_decoded_unasked() {
    let folder = (sample().with("d/.ignore", "*\n").with("crlf", "a\r\n").with("list", "a\r\n"))
        .with("marked", "\u{FEFF}a\n")
        .with("wide", utf16("\u{FEFF}cat\n", u16::to_le_bytes));
    folder.finds_nothing("--gnu cat");
    assert_eq!(folder.grep("--gnu cat d").stderr, "grep: d: Is a directory\n");
    folder.prints("--gnu -r cat d", "d/.hidden:cat\n");
    folder.finds_nothing("--gnu -x a crlf marked");
    folder.finds_nothing("--gnu cat wide");
    folder.prints("--gnu -lf list crlf f", "crlf\n");
}

#[test]
fn binary_files_follow_gnu_greps_rules() {
    let late = format!("{}\0", "hit\n".repeat(50_000));
    let folder = Folder::new()
        .with("d/nul", "hit\0")
        .with("latin", b"hit\nhit \xE9\nhit\n")
        .with("late", late);
    assert_eq!(folder.warns("--gnu -r hit d", "grep: d/nul: binary file matches").text(), "");
    assert_eq!(folder.warns("--gnu hit latin", "binary file matches").text(), "hit\nhit\n");
    folder.prints("--gnu -I hit latin", "hit\nhit\n");
    folder.prints("--gnu -o hit latin", "hit\nhit\nhit\n");
    assert_eq!(Run::of(folder.command("--gnu hit latin").env("LC_ALL", "C")).stdout.len(), 14);
    let voided = folder.grep("--gnu -Ic hit late");
    assert_eq!((&*voided.text(), voided.status), ("0\n", 1));
}

#[test]
fn flags_are_read_as_by_getopt_long() {
    let folder = sample();
    folder.prints("--gnu --cou --ignore --reg CAT f", "2\n");
    folder.prints("--gnu --fixed -c . f --inv", "6\n");
    folder.prints("--gnu -m99999999999999999999 -c dog f", "2\n");
    for (arguments, cause) in [
        ("--co a f", "'--co' is ambiguous"),
        ("--json a f", "unrecognized option '--json'"),
        ("-k a f", "invalid option -- 'k'"),
        ("--count=1 a f", "doesn't allow an argument"),
        ("a f -A", "requires an argument"),
        ("-A=1 a f", "invalid context length"),
        ("-E -F a f", "conflicting matchers"),
        ("", "Usage: grep"),
        (r"\(a\)\1 f", "back-references"),
        (r"-E (a)\1 f", "back-references"),
    ] {
        folder.fails(&format!("--gnu {arguments}"), cause);
    }
    let strict = Run::of(folder.command("--gnu -h dog f -c").env("POSIXLY_CORRECT", "1"));
    assert_eq!(strict.stderr, "grep: -c: No such file or directory\n");
}

#[test]
fn pipes_end_as_they_do_with_gnu_grep() {
    let lines = "hit\n".repeat(500_000);
    let folder = Folder::new().with("f", &lines);
    let mut child = folder.command("--gnu hit f").stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(13));

    // The answer is known at the first line, but the writer must be able to finish.
    let mut command = folder.command("--gnu hit");
    command.stdin(Stdio::piped()).stdout(File::create("/dev/null").unwrap());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(lines.as_bytes()).unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn zgrep_works_through_the_link() {
    // GNU's zgrep is a script that runs the `grep` on the path. BSD's may be grep itself.
    if !(has_gnu_grep() && has_tool("zgrep")) {
        return;
    }
    let folder = sample().with("g", "dog\n").with("list", "^d\n");
    assert_eq!(Run::of(folder.program("gzip").args(["f", "g"])).status, 0);
    for (arguments, expected, status) in [
        (r"-nx cat\|dog f.gz g.gz", "f.gz:1:cat\nf.gz:2:dog\ng.gz:1:dog\n", 0),
        ("-l cat f.gz g.gz", "f.gz\n", 0),
        ("-c -f list f.gz", "1\n", 0),
        ("-E -1 ^d.g g.gz", "dog\n", 0),
        ("bird f.gz", "", 1),
    ] {
        let run = Run::of(with_links_first(&folder, "zgrep").args(arguments.split(' ')));
        assert_eq!((&*run.text(), &*run.stderr, run.status), (expected, "", status), "{arguments}");
    }
}

const CONFIGURE_AC: &str = r#"AC_INIT([sample], [1])
AC_CONFIG_HEADERS([config.h])
AC_PROG_GREP
AC_PROG_EGREP
AC_PROG_FGREP
AC_CHECK_HEADERS([unistd.h no_such_header.h])
AC_EGREP_HEADER([f(open|close) *\(], [stdio.h], [AC_DEFINE([FOUND], [1], [A match])])
AC_EGREP_CPP([^x{3}$], [xx], [AC_DEFINE([NOT_FOUND], [1], [No match])])
AC_TYPE_UID_T
AC_C_BIGENDIAN
AC_OUTPUT
"#;

#[test]
fn a_configure_script_writes_the_same_header() {
    if !(has_gnu_grep() && has_tool("autoconf") && has_tool("cc")) {
        return;
    }
    let folder = Folder::new().with_links().with("configure.ac", CONFIGURE_AC);
    if ["autoconf", "autoheader"].iter().any(|tool| Run::of(&mut folder.program(tool)).status != 0)
    {
        skip("a working autoconf");
        return;
    }
    let configure = |mut shell: Command| {
        let run = Run::of(shell.arg("./configure"));
        assert_eq!((&*run.stderr, run.status), ("", 0));
        (run.text(), fs::read_to_string(folder.path("config.h")).unwrap())
    };
    let (_, expected) = configure(folder.program("sh"));
    fs::remove_file(folder.path("config.h")).unwrap();
    let (log, header) = configure(with_links_first(&folder, "sh"));
    assert!(log.contains(&format!("{} -E", folder.path("bin/grep").display())), "{log}");
    assert!(header.contains("#define FOUND 1") && header.contains("#undef NOT_FOUND"), "{header}");
    assert_eq!(header, expected);
}
