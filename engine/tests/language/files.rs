//! Automaton files and pictures.

use nerode::language::Nfa;

use crate::oracle::for_each_case;
use crate::{LIMITS, TEXTBOOK, UNIX, assert_same, nfa};

fn read(text: &str) -> Nfa {
    Nfa::from_text(text, 'ε', LIMITS).unwrap()
}

#[test]
fn what_is_written_reads_back() {
    for_each_case(100, |kit, rng, _| {
        let automaton = nfa(&kit.sample(rng, 10).1, kit.notation());
        let text = automaton.to_text('ε', LIMITS).unwrap();
        assert_same(&read(&text), &automaton, &text);
    });
    let awkward = nfa(r##"[#,]\\ \[ε[eλ]\x00[#-, ]"<&[{}][{a}][a\-z]"##, UNIX);
    for automaton in [awkward, nfa("[{a}]", UNIX), nfa("[{|}é]", UNIX), nfa("[{}]", UNIX)] {
        for epsilon in ['ε', 'e'] {
            let text = automaton.to_text(epsilon, LIMITS).unwrap();
            assert_same(&Nfa::from_text(&text, epsilon, LIMITS).unwrap(), &automaton, &text);
        }
    }
}

#[test]
fn the_text_form_is_read_as_people_write_it() {
    for text in [
        "start p\naccept q r\np a,b q\nq ε r\n",
        "\u{FEFF}Start: p\r\nAccept: q, r\r\n\r\np\ta, b\tq # both\r\nq λ r",
        "alphabet {a, b}\rp [ab] {q,r}\raccept {q,r}\rstart p\r",
    ] {
        assert_same(&read(text), &nfa("a+b", TEXTBOOK), text);
    }
}

#[test]
fn errors_in_the_text_form_name_the_line() {
    for (text, message) in [
        ("start p\r\n\r\np a", "line 3: `p a` is not a row"),
        ("start p\np ab q", "line 2: `ab` is not a symbol"),
        ("start p\np a b q", "line 2: `p a b q` is not a row"),
        ("start p\np a, q", "line 2: a symbol is missing"),
        ("start p\np # q", r"the symbol is `\#`"),
        ("start p\nstart q", "line 2: there must be one `start`"),
        ("start p\np a accept", "line 2: `accept` cannot be the name"),
        ("start p\np c p\nalphabet a b", "line 2: `c` is not in the alphabet"),
        ("p a q", "no `start` line"),
    ] {
        let error = Nfa::from_text(text, 'ε', LIMITS).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn names_stay_text_in_dot() {
    let dot = read(r#"start "];x\&amp;"#).to_dot(LIMITS).unwrap();
    assert!(dot.contains(r#"[label="\"];x\\&amp;amp;"];"#), "{dot}");
}

#[cfg(feature = "svg")]
#[test]
fn a_picture_has_every_state_and_arrow_and_keeps_names_text() {
    let svg =
        read("start <a>\naccept b\n<a> & b\nb 1 b\nb 2 <a>\nlost 3 b").to_svg(LIMITS).unwrap();
    assert!(svg.contains(">&lt;a&gt;</text>") && svg.contains(">&amp;</text>"), "{svg}");
    let count = |tag| svg.matches(tag).count();
    assert_eq!((count("<ellipse"), count("<text"), count("\n<path")), (4, 7, 5));
    // Both arrows of a short cycle pass through a label of their own.
    assert_eq!(
        svg.lines()
            .filter(|line| line.starts_with("<path") && line.matches('C').count() > 1)
            .count(),
        3,
        "{svg}"
    );
    for_each_case(15, |kit, rng, _| {
        let expression = crate::parse(&kit.sample(rng, 6).1, kit.notation());
        let automaton = expression.to_nfa(LIMITS).unwrap();
        let svg = automaton.to_svg(LIMITS).unwrap();
        assert_eq!(svg.matches("<ellipse").count(), automaton.states() + 1);
        assert!(!(svg + &expression.to_svg(LIMITS).unwrap()).contains("NaN"));
    });
}

#[cfg(feature = "jflap")]
mod jflap {
    use super::*;

    const BODY: &str = r#"<state id="0" name="q0"><x>1</x><initial/></state>&#13;
        <state id="7"><label>end</label><final></final></state>
        <transition><from>0</from><to>0</to><read>a&amp;<![CDATA[<]]></read></transition>
        <transition><from> 0 </from><to>7</to><read/></transition><!-- a range -->
        <transition><from>7</from><to>7</to><read>[0-9]</read></transition>"#;

    fn file(body: &str) -> String {
        format!("<?xml version=\"1.0\"?><structure>\n<type>fa</type>\n{body}</structure>")
    }

    #[test]
    fn both_layouts_are_read() {
        let wrapped = file(&format!("<automaton>{BODY}</automaton>"));
        for xml in [file(BODY), format!("\u{FEFF}{}", wrapped.replace('\n', "\r\n")), wrapped] {
            assert_same(&Nfa::from_jflap(&xml, LIMITS).unwrap(), &nfa("(a&<)*[0-9]*", UNIX), &xml);
        }
    }

    #[test]
    fn what_is_written_reads_back() {
        for pattern in [r#"(<|&"|\r\n\t )*é?"#, r"[a-z]+\b|", "[a&&b]"] {
            let automaton = nfa(pattern, UNIX);
            let xml = automaton.to_jflap(LIMITS).unwrap();
            assert_same(&Nfa::from_jflap(&xml, LIMITS).unwrap(), &automaton, &xml);
        }
        assert!(
            [r"\w", r"\x00"].iter().all(|pattern| nfa(pattern, UNIX).to_jflap(LIMITS).is_err())
        );
    }

    #[test]
    fn errors_name_the_line() {
        for (from, to, message) in [
            (">fa<", ">pda<", "line 2: the type is `pda`"),
            ("<initial/>", "", "line 3: no state is <initial/>"),
            ("<final>", "<initial/><final>", "line 4: a second state"),
            ("id=\"7\"", "id=\"0\"", "line 4: two states have the id `0`"),
            ("&amp;", "&bomb;", "line 5: the XML is not well formed"),
            ("<from>7", "<from>8", "line 7: no state has the id `8`"),
            ("</structure>", "", "line 7: the XML is not well formed"),
            ("</label>", "</labels>", "line 4: the XML is not well formed"),
        ] {
            let error =
                Nfa::from_jflap(&file(BODY).replace(from, to), LIMITS).unwrap_err().to_string();
            assert!(error.starts_with(message), "{error}");
        }
        assert!(Nfa::from_jflap(&file(&"<a>".repeat(100_000)), LIMITS).is_err());
    }
}
