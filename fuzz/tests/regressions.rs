//! Cases that once went wrong, here or in other engines. The fuzzer prints new ones in this form.

use nerode_fuzz::{Case, TextTarget};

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
