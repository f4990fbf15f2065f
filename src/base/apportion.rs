//! Whole numbers in proportion to weights, within bounds. The arithmetic is PROMISED.

/// What one receiver may get, for each of its `copies`.
#[derive(Clone, Copy)]
pub struct Claim {
    pub weight: f64,
    pub least: u64,
    pub most: u64,
    pub copies: u64,
}

impl Claim {
    /// Of one copy.
    pub fn new(weight: f64, least: u64, most: u64) -> Self {
        Self { weight, least, most, copies: 1 }
    }

    fn at(&self, rate: f64) -> f64 {
        (rate * self.weight).min(self.most as f64).max(self.least as f64)
    }
}

/// Real shares that sum to `total`, as far as the bounds allow.
pub fn shares(total: u64, claims: &[Claim]) -> Vec<f64> {
    let sum = |rate: f64| claims.iter().map(|claim| claim.at(rate) * claim.copies as f64).sum::<f64>();
    let mut rate =
        total as f64 / claims.iter().map(|claim| claim.weight * claim.copies as f64).sum::<f64>().max(1e-300);
    if (sum(rate) - total as f64).abs() > 0.25 {
        // Floats ascend as their bits do.
        let rates = 1e-30f64.to_bits()..1e30f64.to_bits();
        rate = f64::from_bits(super::partition_point(rates, |bits| sum(f64::from_bits(bits)) < total as f64));
    }
    claims.iter().map(|claim| claim.at(rate)).collect()
}

/// Whole shares that sum to `total`, if the bounds allow it. Later claims make up for the rounding of earlier
/// ones, so the last should have one copy.
pub fn apportion(total: u64, claims: &[Claim]) -> Option<Vec<u64>> {
    let sum = |bound: fn(&Claim) -> u64| claims.iter().map(|claim| bound(claim) * claim.copies).sum::<u64>();
    let (mut left, mut least, mut most, mut owed) =
        (total, sum(|claim| claim.least), sum(|claim| claim.most), 0.0);
    let round = |(claim, share): (&Claim, f64)| {
        (least, most) = (least - claim.least * claim.copies, most - claim.most * claim.copies);
        let low = left.saturating_sub(most).div_ceil(claim.copies).max(claim.least);
        let high = (left.checked_sub(least)? / claim.copies).min(claim.most);
        owed += share * claim.copies as f64;
        let given = (low <= high).then(|| ((owed / claim.copies as f64 + 0.5) as u64).clamp(low, high))?;
        (left, owed) = (left - given * claim.copies, owed - (given * claim.copies) as f64);
        Some(given)
    };
    claims.iter().zip(shares(total, claims)).map(round).collect::<Option<_>>().filter(|_| left == 0)
}
