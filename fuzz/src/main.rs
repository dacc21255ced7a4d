//! Runs random cases until an engine disagrees or the time is up.

use std::process::{self, ExitCode};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant, SystemTime};
use std::{env, panic, thread};

use nerode::tuning::{Feature, VectorLevel};
use nerode_fuzz::guard::{self, CURRENT_SEED};
use nerode_fuzz::{Case, Checker, Dice, Fault, Tally, generate, shrink};

const USAGE: &str = "\
Compares Nerode, under random tunings, with regex-automata's PikeVM and the regex crate.

Usage: nerode-fuzz [OPTIONS]

  --seconds N   Stop after N seconds [default: 60, unless --cases is given]
  --cases N     Stop after N cases
  --seed N      The seed of the first case; each later case has the next [default: the clock]
  --max-len N   The longest haystack, in bytes [default: 300000]
  --faults N    Stop after N disagreements [default: 1]

Exits with 0 if all agreed, 1 if not, and 2 on a bad argument.";

/// The PikeVM's time for one haystack.
const PATIENCE: Duration = Duration::from_millis(400);
const SHRINKING_TIME: Duration = Duration::from_secs(10);
/// A case that has run for this many seconds has hung.
const HANG_SECONDS: u32 = 90;

struct Arguments {
    seconds: Option<u64>,
    cases: Option<u64>,
    seed: u64,
    max_len: u64,
    faults: u64,
}

fn parse_arguments() -> Result<Arguments, String> {
    let clock = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_micros() as u64);
    let mut parsed =
        Arguments { seconds: None, cases: None, seed: clock, max_len: 300_000, faults: 1 };
    let mut words = env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    while let Some(word) = words.next() {
        let (name, attached) = word.split_once('=').map_or((&*word, None), |(n, v)| (n, Some(v)));
        let place = match name {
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
        let value = attached.map(str::to_owned).or_else(|| words.next()).unwrap_or_default();
        *place =
            value.parse().map_err(|_| format!("{name} needs a whole number, not '{value}'"))?;
    }
    if parsed.cases.is_none() {
        parsed.seconds.get_or_insert(60);
    }
    Ok(parsed)
}

fn main() -> ExitCode {
    let arguments = match parse_arguments() {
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
    let mut checker = Checker::impatient(PATIENCE);
    let mut faults = 0;
    for number in 0..arguments.cases.unwrap_or(u64::MAX) {
        if arguments.seconds.is_some_and(|seconds| started.elapsed().as_secs() >= seconds) {
            break;
        }
        let seed = arguments.seed.wrapping_add(number);
        CURRENT_SEED.store(seed, Ordering::Relaxed);
        let case = generate::case(&mut Dice::seeded(seed), arguments.max_len as usize);
        if let Err(fault) = checker.check(&case) {
            println!("\ndisagreement after {:.1?}, at seed {seed}", started.elapsed());
            print_shrunk(&case, fault, seed);
            faults += 1;
            if faults >= arguments.faults {
                break;
            }
        }
    }
    print_tally(&checker.tally, faults, started.elapsed());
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

fn print_shrunk(case: &Case, fault: Fault, seed: u64) {
    // A panic has been shown once, and would be shown again for each smaller case.
    let show_panic = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let (case, fault) = shrink(case, fault, SHRINKING_TIME);
    panic::set_hook(show_panic);
    println!("{}\n\nA test for fuzz/tests/regressions.rs:\n", fault.description);
    println!("#[test]\nfn seed_{seed}() {{\n    {}\n}}", case.to_string().replace('\n', "\n    "));
}

fn print_tally(tally: &Tally, faults: u64, time: Duration) {
    println!("\n{} cases in {time:.0?}, {faults} with a disagreement", tally.cases);
    println!("{:>12} answers compared with the PikeVM's", tally.answers);
    println!("{:>12} malformed patterns refused", tally.malformed);
    println!("{:>12} cases or haystacks skipped as too costly for the PikeVM", tally.skipped);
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
