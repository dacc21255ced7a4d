//! Worked results of a first course on regular languages.

use crate::{Outcome, run, run_with};

#[track_caller]
fn check(outcome: Outcome, witness: Option<&str>) {
    assert_eq!(outcome.status, i32::from(witness.is_some()), "{outcome:?}");
    assert_eq!(outcome.out.split('"').nth(1), witness, "{outcome:?}");
}

#[test]
fn equivalences() {
    for (left, right, witness) in [
        ("(01)* + (10)* + 0(10)* + 1(01)*", "(ε+1)(01)*(ε+0)", None),
        ("(1.0+0).(1.0)* + (0.1+1).(0.1)* + ε", "(ε+1)(01)*(ε+0)", None),
        ("1*0 + 1*0(ϵ+0+1)*(ϵ+0+1)", "1*0(0+1)*", None),
        ("(1 + 0(0+1)*∅)*0(0+1)*", "1*0(0+1)*", None),
        ("(0* + 1.1*.0)*.1.1*", "(0+1)*1", None),
        ("(a ∪ bb*a)*bb*", "(a ∪ b)* ∘ b", None),
        ("(xx(x∘x)*x) ∪ x", "x(xx)*", None),
        ("φ*", "ε", None),
        ("01* + 1", "(0(1*)) + 1", None),
        ("01* + 1", "(01)* + 1", Some("")),
        ("01* + 1", "0(1* + 1)", Some("1")),
        ("(a* + b + c)d", "(a + b + c)*d", Some("abd")),
    ] {
        check(run(&["equiv", "--textbook", left, right]), witness);
    }
}

#[test]
fn laws() {
    for (left, right, witness) in [
        ("L + M", "M + L", None),
        ("(LM)N", "L(MN)", None),
        ("L(M + N)", "LM + LN", None),
        ("(E + F)G", "EG + FG", None),
        ("∅L", "∅", None),
        ("(L*)*", "L*", None),
        ("(ε + R)*", "R*", None),
        ("R + RS*", "RS*", None),
        ("E*E*", "E*", None),
        ("(L + M)*", "(L*M*)*", None),
        ("(L + M)*", "(L* + M*)*", None),
        ("LM", "ML", Some("LM")),
        ("E + FE", "(E + F)E", Some("E")),
        ("(LM)*", "(L*M*)*", Some("L")),
        ("(RS + R)*RS", "(RR*S)*", Some("")),
    ] {
        check(run(&["law", &format!("{left} = {right}")]), witness);
    }
}

#[test]
fn automata_give_their_expressions() {
    let symbols = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).count();
    for (automaton, language) in [
        ("start 1\naccept 2\n1 1 1\n1 0 2\n2 0,1 2\n", "1*0(0+1)*"),
        (
            "start A\naccept C D\nA 0,1 A\nA 1 B\nB 0,1 C\nC 0,1 D\n",
            "(0+1)*1(0+1) + (0+1)*1(0+1)(0+1)",
        ),
        ("start 1\naccept 2\n1 a 1\n1 b 2\n2 b 2\n2 a 1\n", "(a + bb*a)*bb*"),
        ("start r\naccept r p s\nr h q\nq e r\nq e p\np h s\n", "(he)*(ε + heh)"),
    ] {
        for method in ["eliminate", "kleene"] {
            let found =
                run_with(automaton, &["to-regex", "--textbook", "--method", method, "@-"]).out;
            run(&["equiv", "--textbook", &found, language]).is(0, "equivalent");
            assert!(method == "kleene" || symbols(&found) <= symbols(language), "{found}");
        }
    }
}
