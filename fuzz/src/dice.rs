//! The source of every choice that a generator makes.

/// Choices taken from a fuzzer's input while that lasts, and then from SplitMix64.
///
/// The generator is spelled out here so that a seed means the same case on every machine and
/// with every version of every dependency.
#[derive(Clone, Debug)]
pub struct Dice<'a> {
    input: &'a [u8],
    state: u64,
}

impl<'a> Dice<'a> {
    /// Choices that follow from `seed`.
    pub fn seeded(seed: u64) -> Dice<'static> {
        let mut dice = Dice { input: &[], state: seed };
        dice.state = dice.random();
        dice
    }

    /// Choices that follow `input`, so that a small change to it changes few of them.
    pub fn guided(input: &'a [u8]) -> Dice<'a> {
        Dice { input, state: 0 }
    }

    /// Separate dice for bulk choices, which would use up a fuzzer's input.
    pub fn fork(&mut self) -> Dice<'static> {
        Dice::seeded(self.below(1 << 30) as u64)
    }

    fn random(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        let value = match self.input.split_at_checked(bound.ilog2() as usize / 8 + 1) {
            Some((taken, rest)) => {
                self.input = rest;
                taken.iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
            }
            None => self.random(),
        };
        (value % bound as u64) as usize
    }

    /// A number in `low..=high`.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    /// True once in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// One of `items`.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}
