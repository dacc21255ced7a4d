//! The searches of a column. The fuzzer compares them with single calls on far more patterns.

use nerode::column::{Column, ColumnBuf};
use nerode::tuning::Feature;
use nerode::{Captures, NoExpand, Regex, RegexBuilder, RegexSet, bytes};

struct Rows(String, Vec<usize>);

impl Rows {
    fn new<'a>(rows: impl IntoIterator<Item = &'a str>) -> Rows {
        let (mut buffer, mut offsets) = (String::new(), vec![0]);
        for row in rows {
            buffer.push_str(row);
            offsets.push(buffer.len());
        }
        Rows(buffer, offsets)
    }

    /// Enough of them for several blocks, and for each stage of a regex's life.
    fn repeated(rows: &[&str]) -> Rows {
        Rows::new(rows.iter().copied().cycle().take(5000))
    }

    fn column(&self) -> Column<'_, str, usize> {
        Column::new(self.0.as_str(), &self.1).unwrap()
    }
}

fn replaced(regex: &Regex, rows: &Rows, rep: impl nerode::Replacer) -> Vec<String> {
    let mut replaced = ColumnBuf::new();
    regex.replace_all_each(rows.column(), rep, &mut replaced);
    replaced.iter().map(str::to_owned).collect()
}

#[test]
fn no_match_or_assertion_sees_past_its_row() {
    let long = "ab ".repeat(400);
    let mut texts = vec!["a", "b", "", "ab", "xab", "c\n", "ba", "é", "", "b a\r", "\nab\nb"];
    let plain = Rows::repeated(&texts);
    texts.extend(["a\0b", &long]);
    let patterns = [
        "ab",
        "a+b",
        "(a)(b)?",
        r"\bab\b",
        r"\Bb",
        "^b",
        "a$",
        "^$",
        "",
        "x*",
        "(?s)a.*b",
        "(?m)^b|c$",
        "(?Rm)$",
        "[^x]{3}",
        r"a\x00?b",
        "(?<=a)b",
        "a(?!b)",
        r"(?<!\S)(\w)",
        r"a\Kb",
        "(?>a|ab)$",
    ];
    for rows in [plain, Rows::repeated(&texts)] {
        for pattern in patterns {
            let (regex, column) =
                (RegexBuilder::new(pattern).perl(true).build().unwrap(), rows.column());
            let (flags, counts) = (regex.is_match_each(column), regex.count_each(column));
            let (replaced, mut groups) =
                (replaced(&regex, &rows, "<$0|$1>"), vec![None; column.len()]);
            regex.captures_each(column, |row, all| groups[row] = Some(format!("{all:?}")));
            assert_eq!([flags.len(), counts.len(), replaced.len()], [column.len(); 3]);
            for (index, row) in column.iter().enumerate() {
                assert_eq!(flags[index], regex.is_match(row), "{pattern} on {row:?}");
                assert_eq!(counts[index], regex.find_iter(row).count(), "{pattern} on {row:?}");
                assert_eq!(
                    replaced[index],
                    regex.replace_all(row, "<$0|$1>"),
                    "{pattern} on {row:?}"
                );
                assert_eq!(groups[index], regex.captures(row).map(|all| format!("{all:?}")));
            }
        }
    }
}

#[test]
fn a_column_is_scanned_by_a_prefilter_or_else_in_lanes() {
    let mut texts = vec!["nothing to be found in this one"; 50];
    texts.push("id=17");
    let rows = Rows::repeated(&texts);
    for (pattern, feature) in
        [(r"\bid=\d+\b", Feature::ExactFilters), (r"^\w+=\d+", Feature::Lanes)]
    {
        let regex = Regex::new(pattern).unwrap();
        assert_eq!(regex.is_match_each(rows.column()).iter().filter(|&&own| own).count(), 98);
        let usage = regex.usage();
        assert!(usage.uses(feature) > 0 && usage.steps() < rows.0.len() as u64 / 10, "{usage:?}");
    }
}

#[test]
fn groups_in_a_long_row_among_short_ones_take_linear_time() {
    let [few, many] = [1000, 10_000].map(|pairs| {
        let regex = RegexBuilder::new(r"(\w+)=(\w+)(?=.*z)").perl(true).build().unwrap();
        let long = "a=b ".repeat(pairs) + "z";
        let rows = Rows::new([&*long].into_iter().chain(["x"; 200]));
        assert_eq!(replaced(&regex, &rows, "$2")[0], "b ".repeat(pairs) + "z");
        regex.usage().steps()
    });
    assert!(many <= 12 * few, "{few}, then {many}");
}

#[test]
fn every_kind_of_replacer_is_taken() {
    let (regex, rows) = (Regex::new(r"(\d)x").unwrap(), Rows::new(["1x2x", "", "x", "3x!"]));
    assert_eq!(replaced(&regex, &rows, "_"), ["__", "", "x", "_!"]);
    assert_eq!(replaced(&regex, &rows, NoExpand("$1")), ["$1$1", "", "x", "$1!"]);
    assert_eq!(
        replaced(&regex, &rows, |all: &Captures| all[1].repeat(2)),
        ["1122", "", "x", "33!"]
    );
}

#[test]
fn results_are_appended_and_offsets_need_not_cover_the_buffer() {
    let (regex, mut all) = (bytes::Regex::new("(?-u)\\xFF").unwrap(), ColumnBuf::new());
    let buffer = &b"\xFFa\xFFb\xFF"[..];
    regex.replace_all_each(Column::new(buffer, &[1_i32, 3, 4]).unwrap(), b"--", &mut all);
    regex.replace_all_each(Column::new(buffer, &[0_u64; 0]).unwrap(), b"--", &mut all);
    regex.replace_all_each(Column::new(buffer, &[2_u32]).unwrap(), b"--", &mut all);
    regex.replace_all_each(Column::new(buffer, &[4_i64, 5, 5]).unwrap(), b"", &mut all);
    assert_eq!(all.into_parts(), (b"a--b".to_vec(), vec![0, 3, 4, 4, 4]));
}

#[test]
fn each_kind_of_set_names_the_rules_of_each_row() {
    let rows = Rows::repeated(&["key7=1", "", "key", "12=3", "key39=x key2=2", "7"]);
    let rules = |count| (0..count).map(|number| format!(r"\bkey{number}=\d"));
    let with_frequent = |count| rules(count).chain(["^$", r"\d", "^k.y"].map(String::from));
    let words = (0..300).map(|number| format!("key{number}"));
    for set in [
        RegexSet::new(with_frequent(8)),
        RegexSet::new(with_frequent(60)),
        RegexSet::new(rules(60)),
        RegexSet::new(words),
        Ok(RegexSet::empty()),
    ] {
        let (set, mut matched) = (set.unwrap(), ColumnBuf::new());
        set.matches_each(rows.column(), &mut matched);
        let expected =
            Vec::from_iter(rows.column().iter().map(|row| Vec::from_iter(set.matches(row))));
        assert_eq!(Vec::from_iter(matched.iter()), expected);
        assert_eq!(
            set.is_match_each(rows.column()),
            Vec::from_iter(expected.iter().map(|own| !own.is_empty()))
        );
    }
}

#[test]
fn bad_offsets_are_refused_with_their_place_and_cause() {
    for (offsets, position, cause) in [
        (&[0, 4][..], 1, "4, is outside the buffer of 3 bytes"),
        (&[-1, 1], 0, "-1, is outside the buffer of 3 bytes"),
        (&[0, i64::MIN, 3], 1, "-9223372036854775808, is outside the buffer of 3 bytes"),
        (&[0, 3, 1, 3], 2, "1, is less than the one before it"),
        (&[0, 2, 3], 1, "2, is inside a character"),
    ] {
        let error = Column::new("aé", offsets).unwrap_err();
        assert_eq!(
            (error.position(), error.to_string()),
            (position, format!("the offset at position {position}, {cause}"))
        );
        assert_eq!(
            Column::new("aé".as_bytes(), offsets).err(),
            Some(error).filter(|_| !cause.contains("character"))
        );
    }
}

#[test]
fn the_option_utf8_gives_bytes_the_answers_of_text_and_survives_other_bytes() {
    assert!(bytes::RegexBuilder::new(r"(?-u)\xFF").utf8(true).build().is_err());
    let mut random = fastrand::Rng::with_seed(1);
    for pattern in ["", "a*", r"(?-u:\B)", r"(\w*)(é|\b)", "(a|)(.)?$", r"(?<!a)(é*)", r"\K|a"] {
        let text = RegexBuilder::new(pattern).perl(true).build().unwrap();
        let held = bytes::RegexBuilder::new(pattern).perl(true).utf8(true).build().unwrap();
        let pieces: [&[u8]; 6] = [b"a", b"a", b" ", "é".as_bytes(), b"\xA9", b"\xC3"];
        for round in 0..3000 {
            let haystack = (0..round % 9)
                .map(|_| pieces[random.usize(..4 + round % 3)])
                .collect::<Vec<_>>()
                .concat();
            let spans =
                Vec::from_iter(held.captures_iter(&haystack).map(|all| all.get_match().range()));
            let offsets = [0, haystack.len()];
            let column = Column::new(&haystack[..], &offsets).unwrap();
            let (counts, flags) = (held.count_each(column), held.is_match_each(column));
            held.replace_all_each(column, b"$1", &mut ColumnBuf::new());
            if let Ok(valid) = str::from_utf8(&haystack) {
                assert_eq!(spans, Vec::from_iter(text.find_iter(valid).map(|found| found.range())));
                let streamed =
                    held.stream().read_from(&haystack[..]).map(|own| own.unwrap().range());
                assert!(streamed.eq(spans.iter().map(|span| span.start as u64..span.end as u64)));
                assert_eq!((counts[0], flags[0]), (spans.len(), !spans.is_empty()));
            }
        }
    }
}
