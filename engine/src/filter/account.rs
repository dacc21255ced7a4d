//! What a filter saves and what it spends, in cycles, so that it can tell when to stop.

/// Rates are in cycles for this many bytes.
pub(crate) const RATE_UNIT: i64 = 16;

/// The balance at a position, and what each byte that the filter passes after it earns.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Account {
    balance: i64,
    rate: i64,
    at: usize,
}

impl Account {
    #[inline(always)]
    pub(crate) fn new(balance: i64, rate: i64, at: usize) -> Account {
        Account { balance, rate, at }
    }

    /// The position up to which earnings are booked.
    #[inline(always)]
    pub(crate) fn position(&self) -> usize {
        self.at
    }

    #[inline(always)]
    pub(crate) fn charge(&mut self, cycles: usize) {
        self.balance -= cycles as i64;
    }

    /// Books the bytes up to `at`, and gives the balance.
    #[inline(always)]
    pub(crate) fn settle(&mut self, at: usize) -> i64 {
        self.balance += at.saturating_sub(self.at) as i64 * self.rate / RATE_UNIT;
        self.at = self.at.max(at);
        self.balance
    }

    #[inline(always)]
    pub(super) fn is_overdrawn(&mut self, at: usize) -> bool {
        self.balance < 0 && self.settle(at) < 0
    }
}
