//! Putting a case to every engine.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;
use std::time::{Duration, Instant};

use nerode::tuning::{Feature, Usage, VectorLevel};

use crate::guard::Fenced;
use crate::question::{Answer, Question, questions, stream_questions};
use crate::reference::{self, Reference};
use crate::subject::{self, Subjects};
use crate::{Case, Flag, Setup};

/// The threads that search beside the main one, under a setup that shares the regex.
const OTHER_THREADS: usize = 2;

/// A wrong answer, a wrong refusal or a panic.
#[derive(Clone, Debug)]
pub struct Fault {
    pub setup: Setup,
    pub description: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nunder {:?}", self.description, self.setup)
    }
}

/// What has been checked so far.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// Cases with a syntax error, which Nerode must report in the same words.
    pub malformed: u64,
    /// Cases and haystacks that were too costly for the reference.
    pub skipped: u64,
    pub answers: u64,
    /// Answers of the `regex` crate, and those in which it departs from the PikeVM.
    pub peer_answers: u64,
    pub peer_departures: u64,
    uses: [u64; Feature::ALL.len()],
    levels: [u64; VectorLevel::ALL.len()],
}

impl Tally {
    /// The number of compiled regexes that used `feature`.
    pub fn runs_with(&self, feature: Feature) -> u64 {
        self.uses[feature as usize]
    }

    /// The number of compiled regexes whose highest vector level was `level`.
    pub fn runs_at(&self, level: VectorLevel) -> u64 {
        self.levels[level as usize]
    }

    fn record(&mut self, setup: &Setup, usage: &Usage) {
        for &feature in Feature::ALL {
            self.uses[feature as usize] += u64::from(usage.uses(feature) > 0);
        }
        let level = setup.vector_level.map_or(VectorLevel::detect(), VectorLevel::on_this_cpu);
        self.levels[level as usize] += 1;
    }
}

/// One haystack, and the right answer to each question about it.
struct Exam<'c> {
    haystack: &'c [u8],
    answers: Vec<(Question, Answer)>,
}

/// Checks cases, and keeps count.
#[derive(Debug, Default)]
pub struct Checker {
    pub tally: Tally,
    patience: Option<Duration>,
    streams_only: bool,
    memory: Fenced,
}

impl Checker {
    pub fn new() -> Checker {
        Checker::default()
    }

    /// A checker that skips a haystack on which the reference takes longer than `patience`.
    pub fn impatient(patience: Duration) -> Checker {
        Checker { patience: Some(patience), ..Checker::default() }
    }

    /// Asks only for the matches of streams, but under many more cuts.
    #[must_use]
    pub fn of_streams(self) -> Checker {
        Checker { streams_only: true, ..self }
    }

    /// A checker that asks the same questions, with a tally and a patience of its own.
    pub(crate) fn fresh(&self, patience: Duration) -> Checker {
        Checker { streams_only: self.streams_only, ..Checker::impatient(patience) }
    }

    /// Compares Nerode, under each of the case's setups, with the reference.
    pub fn check(&mut self, case: &Case) -> Result<(), Fault> {
        let exams = match reference::parse(case) {
            Ok(trees) => {
                let Some(reference) = Reference::new(case, trees) else {
                    self.tally.skipped += 1;
                    return Ok(());
                };
                Ok(self.set_exams(case, reference))
            }
            Err(message) => {
                self.tally.malformed += 1;
                Err(message)
            }
        };
        case.setups.iter().try_for_each(|setup| {
            let sit = || match &exams {
                Ok(exams) => self.examine(case, setup, exams),
                Err(message) => expect_refusal(case, setup, message),
            };
            without_panic(sit).map_err(|description| Fault { setup: setup.clone(), description })
        })
    }

    fn set_exams<'c>(&mut self, case: &'c Case, mut reference: Reference<'_>) -> Vec<Exam<'c>> {
        let peer = subject::peer(case);
        let mut exams = Vec::new();
        for haystack in &case.haystacks {
            let deadline = self.patience.map(|patience| Instant::now() + patience);
            let Some(listing) = reference.list(haystack, deadline) else {
                self.tally.skipped += 1;
                continue;
            };
            let mut answers = Vec::new();
            let questions = match self.streams_only {
                true => stream_questions(case, 8),
                false => questions(case, haystack.len(), &listing.matches),
            };
            for question in questions {
                let answer = reference.answer(question, haystack, &listing);
                if reference.has_given_up() {
                    self.tally.skipped += 1;
                    break;
                }
                let ask = || peer.as_ref()?.answer(question, haystack, &case.template);
                // The peer has faults of its own, panics among them, so the PikeVM decides.
                let peer_agrees = catch_unwind(AssertUnwindSafe(ask))
                    .map_or(Some(false), |theirs| theirs.map(|theirs| theirs == answer));
                self.tally.peer_answers += u64::from(peer_agrees.is_some());
                self.tally.peer_departures += u64::from(peer_agrees == Some(false));
                answers.push((question, answer));
            }
            exams.push(Exam { haystack, answers });
        }
        exams
    }

    fn examine(&mut self, case: &Case, setup: &Setup, exams: &[Exam<'_>]) -> Result<(), String> {
        let subjects = subject::ours(case, setup).map_err(|error| format!("refused: {error}"))?;
        let others = if setup.is_shared { OTHER_THREADS } else { 0 };
        thread::scope(|scope| {
            let subjects = &subjects;
            // Each begins with another haystack, so that they do not all change stage together.
            let other = |first: usize| {
                let mut order = exams.iter().enumerate().cycle().skip(first).take(exams.len());
                scope.spawn(move || {
                    without_panic(|| {
                        order.try_for_each(|own| ask(case, subjects, own, own.1.haystack))
                    })
                })
            };
            let others = Vec::from_iter((1..=others).map(other));
            for (number, exam) in exams.iter().enumerate() {
                let haystack = match (case.salt as usize + number) % 4 {
                    3 => self.memory.after_fence(exam.haystack),
                    _ => self.memory.before_fence(exam.haystack),
                };
                ask(case, subjects, (number, exam), haystack)?;
                self.tally.answers += exam.answers.len() as u64;
            }
            others.into_iter().try_for_each(|other| other.join().expect("its panics are caught"))
        })?;
        for usage in subjects.iter().filter_map(|subject| subject.work_done()) {
            self.tally.record(setup, &usage);
        }
        Ok(())
    }
}

impl Case {
    /// Panics if any engine disagrees.
    #[track_caller]
    pub fn assert_agreement(&self) {
        for mut checker in [Checker::new(), Checker::new().of_streams()] {
            checker.check(self).unwrap_or_else(|fault| panic!("{fault}"));
        }
    }
}

/// Puts each question of an exam to the subjects. `haystack` is a copy of the exam's.
fn ask(
    case: &Case,
    subjects: &Subjects,
    (number, exam): (usize, &Exam<'_>),
    haystack: &[u8],
) -> Result<(), String> {
    for (question, expected) in &exam.answers {
        let got = subjects.iter().find_map(|s| s.answer(*question, haystack, &case.template));
        let got = got.expect("some type of Nerode's answers each question");
        if got != *expected {
            return Err(format!("{question:?} on haystack {number}: {}", expected.contrast(&got)));
        }
    }
    Ok(())
}

/// Runs a check, and makes a panic its failure.
pub(crate) fn without_panic<T>(check: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        Err(format!("panic: {}", message.or(panic.downcast_ref().copied()).unwrap_or("?")))
    })
}

fn expect_refusal(case: &Case, setup: &Setup, message: &str) -> Result<(), String> {
    match subject::ours(case, setup) {
        Err(nerode::Error::Syntax(ours)) if ours == message => Ok(()),
        // The reference has parsed another text, so only the cause can be the same.
        Err(nerode::Error::Syntax(ours))
            if case.has(Flag::Perl) && ours.lines().last() == message.lines().last() =>
        {
            Ok(())
        }
        Err(ours) => Err(format!("expected the error\n{message}\ngot\n{ours}")),
        Ok(_) => Err(format!("expected the error\n{message}")),
    }
}
