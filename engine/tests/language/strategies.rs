//! Every route ends in the same place.

use nerode::language::{Dfa, Error, LazyDfa, Limits, Nfa};
use nerode::strategy::{Construction, Minimization, Recognizer, Route};

use crate::oracle::{Kit, for_each_case};
use crate::{LIMITS, TEXTBOOK, UNIX, nfa, parse};

#[test]
fn every_route_ends_in_the_same_minimal_dfa() {
    for_each_case(150, |kit, rng, words| {
        let (tree, text) = kit.sample(rng, 10);
        let (expression, expected) = (parse(&text, kit.notation()), tree.verdicts(words));
        let mut minimal: Vec<Dfa> = Vec::new();
        for route in Route::all() {
            let mut automaton = match route.build(&expression, LIMITS) {
                Err(Error::Unsupported(cause)) => {
                    assert!(kit == Kit::Assertions && cause.contains("assertions"), "{text}");
                    assert!(!route.to_string().starts_with("thompson"));
                    continue;
                }
                built => built.unwrap_or_else(|error| panic!("{route} on {text}: {error}")),
            };
            let verdicts: Vec<_> = words.iter().map(|word| automaton.accepts(word)).collect();
            assert_eq!(verdicts, expected, "{route} on {text}");
            if let (Route::Subset(_, Some(_)) | Route::Derivatives(Some(_)), Recognizer::Dfa(dfa)) =
                (route, automaton)
            {
                assert!(minimal.iter().all(|other| other.is_isomorphic(&dfa)), "{route} on {text}");
                minimal.push(dfa);
            }
        }
        assert!(minimal.len() >= Minimization::ALL.len());
    });
}

fn minimal(pattern: &str) -> Dfa {
    let dfa = Dfa::from_nfa(&nfa(pattern, UNIX), LIMITS).unwrap();
    dfa.minimize(Minimization::Hopcroft, LIMITS).unwrap()
}

#[test]
fn isomorphism_sees_more_than_sizes() {
    assert!(minimal("(ab)*a").is_isomorphic(&minimal("a(ba)*")));
    assert!(!minimal("(ab)*a").is_isomorphic(&minimal("(ba)*b")));
    assert!(!minimal("(ab)*a").is_isomorphic(&minimal("(ab)*")));
}

#[test]
fn the_constructions_have_their_known_sizes() {
    for (text, notation) in [("(a+b)*abb", TEXTBOOK), ("(a|b)*abb", UNIX)] {
        let states =
            |&way: &Construction| Nfa::new(&parse(text, notation), way, LIMITS).unwrap().states();
        assert_eq!(Construction::ALL.iter().map(states).collect::<Vec<_>>(), [14, 6, 4]);
    }
    for n in 0..8 {
        assert_eq!(minimal(&format!("(a|b)*a(a|b){{{n}}}")).states(), 2 << n);
    }
}

#[test]
fn thompsons_automaton_has_one_way_in_and_one_way_out() {
    for_each_case(100, |kit, rng, _| {
        let dot = nfa(&kit.sample(rng, 12).1, kit.notation()).to_dot(LIMITS).unwrap();
        let rows: Vec<Vec<_>> = dot
            .lines()
            .map(|line| line.trim_end_matches(';').split_whitespace().collect())
            .collect();
        let ends: Vec<_> =
            rows.iter().filter(|row| row.last() == Some(&"shape=doublecircle]")).collect();
        let arcs: Vec<_> = rows.iter().filter(|row| row.get(1) == Some(&"->")).collect();
        assert_eq!((ends.len(), arcs[0][0]), (1, "start"), "{dot}");
        assert!(arcs[1..].iter().all(|arc| arc[2] != arcs[0][2] && arc[0] != ends[0][0]), "{dot}");
    });
}

#[test]
fn a_lazy_dfa_stays_right_when_its_cache_is_emptied() {
    let mut lazy = LazyDfa::new(&nfa("[ab]*a[ab]{6}", UNIX), &Limits::new().states(5)).unwrap();
    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let word: String = (0..30).map(|_| if rng.bool() { 'a' } else { 'b' }).collect();
        assert_eq!(lazy.accepts(&word), word[23..].starts_with('a'));
        assert!(lazy.states() <= 5);
    }
}

#[test]
fn routes_are_read_back_from_their_names() {
    assert!(Route::all().into_iter().all(|route| route.to_string().parse() == Ok(route)));
    assert!("thompson+hopcroft".parse::<Route>().is_err());
}
