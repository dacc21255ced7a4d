//! Cases that once went wrong, here or in other engines. The fuzzer prints new ones in this form.

use nerode_fuzz::{Case, Flag, TextTarget};

#[test]
fn the_first_hit_of_a_filter_need_not_be_the_leftmost_match() {
    Case::new(&[".bb|b"], &[], &[b"zabb"]).assert_agreement();
    Case::new(&[r"(?:(\d+)[:.])?(\d{1,2})[:.](\d{2})"], &[], &[b"888:77:66"]).assert_agreement();
}

#[test]
fn a_class_that_starts_with_a_comma_is_written_so_that_it_reads_back() {
    TextTarget::Automaton.assert_sound("r [a,-c] q\nstart r");
    TextTarget::Automaton.assert_sound("start p\np \\,,;,\\[,\\],c q");
}

#[test]
fn an_attempt_that_waits_for_a_character_beyond_ascii_is_not_dropped() {
    let haystack = format!("aabbя{}", "~".repeat(70));
    Case::new(&["a+bb[яё]"], &[], &[haystack.as_bytes()]).assert_agreement();
}

#[test]
fn a_word_is_not_sought_past_the_last_line() {
    Case::new(&["b"], &[Flag::WithinLines], &[b"b"]).assert_agreement();
}

#[test]
fn a_stream_finds_the_start_of_a_match_whose_look_ahead_reaches_the_end_of_a_chunk() {
    Case::new(&["[^\\n] (?=hnh)"], &[Flag::Perl], &[b"n  hnh\x94"]).assert_agreement();
}

#[test]
fn a_row_that_starts_inside_a_character_has_nothing_before_it() {
    Case::new(&[""], &[Flag::WholeWords], &[b"~~~~~~~~~\x98"]).assert_agreement();
}

#[test]
fn a_part_that_matches_nothing_changes_the_shape_of_its_loop() {
    let patterns = [
        "((a|nt)*?)+i",
        "((a|nt|[a&&b])*?)+i",
        "((a|nt|[a&&b])*?)+a",
        "((a|nt|\\n\\n)*?)+i",
        "(([ant]|\\n\\n)*?)+i",
        "((?:a|nt|x[a&&b]?)*)+i",
    ];
    for flags in [&[][..], &[Flag::WithinLines], &[Flag::Perl], &[Flag::Longest]] {
        for pattern in patterns {
            Case::new(&[pattern], flags, &[b"ntai", b"ntaaa"]).assert_agreement();
        }
    }
}
