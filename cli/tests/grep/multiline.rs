//! `--multiline`.

use crate::support::Folder;

#[test]
fn a_match_selects_every_line_it_touches() {
    let folder = Folder::new().with("f", "a\nx begin\nmid\nend y\nb\nbegin end\nc");
    let prints = |arguments, expected| {
        folder.prints(&format!("--multiline {arguments} f"), expected);
    };
    prints("-n (?s)begin.*?end", "2:x begin\n3:mid\n4:end y\n6:begin end\n");
    prints(r"-nb -C1 mid\nend", "2-2-x begin\n3:10:mid\n4:14:end y\n5-20-b\n");
    prints(r"-on begin\s+mid", "2:begin\n3:mid\n");
    prints(r"-n ^mid\n", "3:mid\n");
    prints(r"-x mid\n\w+␣y", "mid\nend y\n");
    prints("-v (?s)begin.*?end", "a\nb\nc\n");
    prints("-c (?s)begin.*?end", "2\n");
    prints(r"--count-matches \n", "6\n");
    prints("-m1 (?s)begin.*?end", "x begin\nmid\nend y\n");
    prints(r"begin\n(\w+)\nend --replace <$1>", "x <mid> y\n");
    prints(r"--vimgrep y\nb", "f:4:5:end y\n");
    prints("-c $", "7\n");
    prints(r"-n \A.|.\z", "1:a\n7:c\n");
    folder.finds_nothing("--multiline begin.*mid f");
}

#[test]
fn matches_cross_blocks_in_files_and_pipes() {
    let (mut text, mut expected) = (String::new(), String::new());
    let mut number = 0;
    for lines_inside in [0, 3, 40_000, 1, 20_000].into_iter().chain([2; 9000]) {
        text += "outside the brackets\n";
        number += 1;
        let inside = std::iter::repeat_n("inside", lines_inside);
        for line in ["<"].into_iter().chain(inside).chain([">"]) {
            number += 1;
            text += &format!("{line}\n");
            expected += &format!("{number}:{line}\n");
        }
    }
    let folder = Folder::new().with("f", &text);
    assert!(folder.grep("--multiline -n <[^>]*> f").text() == expected);
    assert!(folder.grep_piped("--multiline -n <[^>]*>", &text).text() == expected);
    assert_eq!(folder.grep_piped("--multiline -vc <[^>]*>", &text).text(), "9005\n");
}
