//! A budget counted in steps, so that a seed's result does not depend on the machine's load.

use crate::control::Control;
use crate::error::Result;

/// Steps between two checks for cancellation.
const STRIDE: u64 = 1 << 14;

/// Counts steps, and checks for cancellation now and then.
pub struct Work<'a> {
    control: &'a Control<'a>,
    spent: u64,
    next_check: u64,
}

impl<'a> Work<'a> {
    /// Nothing is spent yet.
    pub fn new(control: &'a Control<'a>) -> Self {
        Self { control, spent: 0, next_check: STRIDE }
    }

    /// Counts `steps` more. Fails once the call is cancelled.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.spent += steps as u64;
        if self.spent >= self.next_check {
            self.next_check = self.spent + STRIDE;
            self.control.check()?;
        }
        Ok(())
    }

    /// The steps counted so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }
}
