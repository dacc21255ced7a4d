//! Runs random cases until an engine disagrees or the time is up.

use std::process::{self, ExitCode};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant, SystemTime};
use std::{env, panic, thread};

use nerode::tuning::{Feature, VectorLevel};
use nerode_fuzz::generate::Family;
use nerode_fuzz::guard::{self, CURRENT_SEED};
use nerode_fuzz::{Checker, Dice, Tally, TextTarget, generate, shrink, shrink_text};

const USAGE: &str = "\
Compares Nerode, under random tunings, with a reference and the regex crate.

Usage: nerode-fuzz [OPTIONS]

  --target NAME What to fuzz: search, stream, perl, longest, construction, round_trip, textbook,
                automaton, jflap or lexer [default: search, which has some of the next three]
  --seconds N   Stop after N seconds [default: 60, unless --cases is given]
  --cases N     Stop after N cases
  --seed N      The seed of the first case; each later case has the next [default: the clock]
  --max-len N   The longest haystack, in bytes [default: 300000]
  --faults N    Stop after N disagreements [default: 1]

Exits with 0 if all agreed, 1 if not, and 2 on a bad argument.";

/// The reference's time for one haystack.
const PATIENCE: Duration = Duration::from_millis(400);
const SHRINKING_TIME: Duration = Duration::from_secs(10);
/// A case that has run for this many seconds has hung.
const HANG_SECONDS: u32 = 90;

enum Target {
    /// Of one family, or else of all.
    Searches(Box<Checker>, Option<Family>),
    /// With the number of texts that came through unrefused.
    Texts(TextTarget, u64),
}

impl Target {
    fn named(name: &str) -> Result<Target, String> {
        let text = TextTarget::ALL.iter().find(|target| target.name() == name);
        let checker = Checker::impatient(PATIENCE);
        match (name, text) {
            ("search", _) => Ok(Target::Searches(checker.into(), None)),
            ("stream", _) => Ok(Target::Searches(checker.of_streams().into(), None)),
            ("perl", _) => Ok(Target::Searches(checker.into(), Some(Family::Perl))),
            ("longest", _) => Ok(Target::Searches(checker.into(), Some(Family::Longest))),
            (_, Some(&text)) => Ok(Target::Texts(text, 0)),
            (_, None) => Err(format!("unknown target '{name}'")),
        }
    }

    /// Runs one case. A fault is shown to `on_fault` as it is, since shrinking may lead to another.
    /// It is then shrunk, and given with a statement that repeats it.
    fn run(
        &mut self,
        seed: u64,
        max_len: usize,
        on_fault: impl Fn(&str),
    ) -> Option<(String, String)> {
        let dice = &mut Dice::seeded(seed);
        match self {
            Target::Searches(checker, family) => {
                let case = match *family {
                    Some(family) => generate::case_of(family, dice, max_len),
                    None => generate::case(dice, max_len),
                };
                let fault = checker.check(&case).err()?;
                on_fault(&fault.description);
                let (case, fault) = quietly(|| shrink(checker, &case, fault, SHRINKING_TIME));
                Some((fault.description, case.to_string()))
            }
            Target::Texts(target, answered) => {
                let text = generate::text(*target, dice);
                let fault = target.check(&text).map(|whole| *answered += u64::from(whole)).err()?;
                on_fault(&fault);
                let (text, fault) = quietly(|| shrink_text(*target, &text, fault, SHRINKING_TIME));
                Some((fault, format!("TextTarget::{target:?}.assert_sound({text:?});")))
            }
        }
    }
}

struct Arguments {
    target: Target,
    seconds: Option<u64>,
    cases: Option<u64>,
    seed: u64,
    max_len: u64,
    faults: u64,
}

fn parse_arguments() -> Result<Arguments, String> {
    let clock = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_micros() as u64);
    let target = Target::named("search")?;
    let mut parsed =
        Arguments { target, seconds: None, cases: None, seed: clock, max_len: 300_000, faults: 1 };
    let mut words = env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    while let Some(word) = words.next() {
        let (name, attached) = word.split_once('=').map_or((&*word, None), |(n, v)| (n, Some(v)));
        let value = attached.map(str::to_owned).or_else(|| words.next()).unwrap_or_default();
        let place = match name {
            "--target" => {
                parsed.target = Target::named(&value)?;
                continue;
            }
            "--seconds" => parsed.seconds.insert(0),
            "--cases" => parsed.cases.insert(0),
            "--seed" => &mut parsed.seed,
            "--max-len" => &mut parsed.max_len,
            "--faults" => &mut parsed.faults,
            "-h" | "--help" => {
                println!("{USAGE}");
                process::exit(0);
            }
            _ => return Err(format!("unknown argument '{word}'")),
        };
        *place =
            value.parse().map_err(|_| format!("{name} needs a whole number, not '{value}'"))?;
    }
    if parsed.cases.is_none() {
        parsed.seconds.get_or_insert(60);
    }
    Ok(parsed)
}

fn main() -> ExitCode {
    let mut arguments = match parse_arguments() {
        Ok(arguments) => arguments,
        Err(message) => {
            eprintln!("error: {message}\n\n{USAGE}");
            return ExitCode::from(2);
        }
    };
    guard::name_case_on_crash();
    thread::spawn(watch_for_hangs);
    println!("first seed {}", arguments.seed);

    let started = Instant::now();
    let (mut cases, mut faults) = (0, 0);
    while arguments.cases.is_none_or(|most| cases < most)
        && arguments.seconds.is_none_or(|most| started.elapsed().as_secs() < most)
        && faults < arguments.faults.max(1)
    {
        let seed = arguments.seed.wrapping_add(cases);
        CURRENT_SEED.store(seed, Ordering::Relaxed);
        cases += 1;
        let announce = |fault: &str| {
            println!("\ndisagreement after {:.1?}, at seed {seed}:\n{fault}", started.elapsed())
        };
        if let Some((fault, test)) =
            arguments.target.run(seed, arguments.max_len as usize, announce)
        {
            println!("\nShrunk:\n{fault}\n\nA test for fuzz/tests/regressions.rs:\n");
            println!("#[test]\nfn seed_{seed}() {{\n    {}\n}}", test.replace('\n', "\n    "));
            faults += 1;
        }
    }
    println!("\n{cases} cases in {:.0?}, {faults} with a disagreement", started.elapsed());
    match &arguments.target {
        Target::Searches(checker, _) => print_tally(&checker.tally),
        Target::Texts(_, answered) => println!("{answered:>12} came through every step unrefused"),
    }
    ExitCode::from(u8::from(faults > 0))
}

fn watch_for_hangs() {
    let (mut seed, mut seconds) = (None, 0);
    while seconds < HANG_SECONDS {
        thread::sleep(Duration::from_secs(1));
        let now = Some(CURRENT_SEED.load(Ordering::Relaxed));
        (seed, seconds) = (now, if now == seed { seconds + 1 } else { 0 });
    }
    eprintln!("a case hangs; repeat with --seed {} --cases 1", seed.unwrap_or_default());
    process::exit(1);
}

/// A panic has been shown once, and would be shown again for each smaller case.
fn quietly<T>(shrink: impl FnOnce() -> T) -> T {
    let show_panic = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let shrunk = shrink();
    panic::set_hook(show_panic);
    shrunk
}

fn print_tally(tally: &Tally) {
    println!("{:>12} answers compared with the reference's", tally.answers);
    println!("{:>12} malformed patterns refused", tally.malformed);
    println!("{:>12} cases or haystacks skipped as too costly for the reference", tally.skipped);
    println!(
        "{:>12} answers of the regex crate, which departs from the PikeVM in {}",
        tally.peer_answers, tally.peer_departures
    );
    println!("\nCompiled regexes that used each path:");
    let features = Feature::ALL.iter().map(|&f| (f.name(), tally.runs_with(f)));
    let levels = VectorLevel::ALL.iter().map(|&level| (level.name(), tally.runs_at(level)));
    for (name, runs) in features.chain(levels) {
        println!("{runs:>12} {name}{}", if runs == 0 { "  (not reached)" } else { "" });
    }
}
