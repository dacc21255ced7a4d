//! Text from seeded generators. Workloads store counts on it, so a generator never changes.

mod prose;
mod records;

use anyhow::{Result, bail};

type Line = fn(&mut Random) -> String;

const GENERATORS: &[(&str, Line)] = &[
    ("access-log", records::access_log),
    ("app-log", records::app_log),
    ("json-log", records::json_log),
    ("orders-csv", records::orders_csv),
    ("latin-prose", prose::latin),
    ("mixed-prose", prose::mixed),
    ("dna", |random| random.string("AAACCGGTTT", 60)),
    ("ab", |random| random.string("ab", 199) + random.pick(&["a", "b", "c"])),
];

/// Whole lines, as many as fit in `bytes`.
pub fn generate(name: &str, bytes: usize) -> Result<String> {
    let Some((_, next_line)) = GENERATORS.iter().find(|(known, _)| *known == name) else {
        let names: Vec<&str> = GENERATORS.iter().map(|(name, _)| *name).collect();
        bail!("unknown generator `{name}`; there are {}", names.join(", "));
    };
    let (mut random, mut text) = (Random::new(1), String::with_capacity(bytes));
    loop {
        let line = next_line(&mut random);
        if text.len() + line.len() >= bytes {
            return Ok(text);
        }
        text += &line;
        text.push('\n');
    }
}

/// `count` distinct words of the language of `latin-prose`, neither common nor unheard of.
pub fn words(count: usize) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let words = (100..).map(prose::latin_word).filter(|word| word.len() > 4);
    words.filter(|word| seen.insert(word.clone())).take(count).collect()
}

/// SplitMix64. A library's generator could change its stream in a later version.
struct Random(u64);

impl Random {
    fn new(seed: u64) -> Random {
        Random(seed)
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    /// Below 2 to the power of `bits`, with each number of digits equally likely, as in Zipf's law.
    fn skewed(&mut self, bits: usize) -> usize {
        let magnitude = 1 << self.below(bits);
        magnitude + self.below(magnitude) - 1
    }

    fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Picks the earlier choices more often.
    fn favour<T: Copy>(&mut self, choices: &[T]) -> T {
        let bound = self.below(choices.len()) + 1;
        choices[self.below(bound)]
    }

    fn string(&mut self, ascii: &str, len: usize) -> String {
        (0..len).map(|_| char::from(self.pick(ascii.as_bytes()))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shorter_text_is_a_prefix_of_longer_text() {
        for (name, _) in GENERATORS {
            let (short, long) = (generate(name, 2000).unwrap(), generate(name, 9000).unwrap());
            assert!((1000..=2000).contains(&short.len()) && short.ends_with('\n'), "{name}");
            assert!(long.starts_with(&short), "{name}");
        }
    }
}
