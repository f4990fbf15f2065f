//! Writing numbers eight digits at a time and, with AVX2, sixteen numbers at a time.

use super::fields::whole_float;

const ZEROS: u64 = u64::from_le_bytes(*b"00000000");
const EIGHT_DIGITS: u64 = 100_000_000;

/// The four digits of each number below 10⁴, one a byte, the first in the lowest.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut number) = ([0; 10_000], 0);
    while number < 10_000 {
        table[number as usize] =
            (number / 1000) | (number / 100 % 10) << 8 | (number / 10 % 10) << 16 | (number % 10) << 24;
        number += 1;
    }
    table
};

/// The bytes that a [`Text`] needs beyond those that it ends up with. Any `u8` indexes a word within them.
pub const SLACK: usize = 256 + 8;

/// Text that grows in a buffer known to be long enough.
pub struct Text<'a> {
    pub buffer: &'a mut [u8],
    pub len: usize,
}

/// Numbers of either kind, to be written.
#[derive(Clone, Copy)]
pub enum Weights<'a> {
    /// Integers.
    Whole(&'a [i64]),
    /// Finite numbers, written with the fewest digits that give them back.
    Real(&'a [f64]),
}

impl Weights<'_> {
    /// The longest spelling of one.
    pub(super) const MOST_BYTES: usize = 25;

    pub(super) fn count(&self) -> usize {
        match self {
            Self::Whole(numbers) => numbers.len(),
            Self::Real(numbers) => numbers.len(),
        }
    }

    #[inline(always)]
    pub(super) fn spell(&self, index: usize, text: &mut Text) {
        match *self {
            Self::Whole(numbers) if (0..1 << 53).contains(&numbers[index]) => {
                text.push_number(numbers[index] as u64)
            }
            Self::Whole(numbers) => text.push_json(numbers[index].into()),
            Self::Real(numbers) => match whole_float(numbers[index]) {
                Some(whole @ 0..) => text.push_number(whole as u64),
                _ => text.push_json(numbers[index].into()),
            },
        }
    }
}

#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    u64::from(FOUR_DIGITS[number as usize / 10_000]) | u64::from(FOUR_DIGITS[number as usize % 10_000]) << 32
}

impl Text<'_> {
    #[inline(always)]
    pub fn push(&mut self, byte: u8) {
        self.buffer[self.len] = byte;
        self.len += 1;
    }

    #[inline(always)]
    pub fn extend(&mut self, bytes: &[u8]) {
        match *bytes {
            [] => {}
            [byte] => self.push(byte),
            _ => {
                self.buffer[self.len..][..bytes.len()].copy_from_slice(bytes);
                self.len += bytes.len();
            }
        }
    }

    /// For a number below 10¹⁶.
    #[inline(always)]
    pub fn push_number(&mut self, number: u64) {
        if number < EIGHT_DIGITS {
            self.push_short(number as u32);
        } else {
            self.push_short((number / EIGHT_DIGITS) as u32);
            self.extend(&(eight_digits((number % EIGHT_DIGITS) as u32) | ZEROS).to_le_bytes());
        }
    }

    fn push_json(&mut self, number: serde_json::Value) {
        let mut rest = &mut self.buffer[self.len..];
        let room = rest.len();
        serde_json::to_writer(&mut rest, &number).expect("room for a number");
        self.len += room - rest.len();
    }

    /// Each of `numbers` plus `first`, with its byte of `separators` after it.
    pub fn push_numbers(&mut self, numbers: &[u32], first: u8, separators: &[u8]) {
        #[cfg(target_arch = "x86_64")]
        if std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::push_numbers(self, numbers, first, separators) };
        }
        self.push_each(numbers, first, separators);
    }

    #[inline(always)]
    fn push_each(&mut self, numbers: &[u32], first: u8, separators: &[u8]) {
        for (&number, &separator) in numbers.iter().zip(separators) {
            self.push_number(u64::from(number) + u64::from(first));
            self.push(separator);
        }
    }

    /// One store, with no branch on the number of digits.
    #[inline(always)]
    fn push_short(&mut self, number: u32) {
        let digits = eight_digits(number);
        let leading_zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
        let word = (digits | ZEROS) >> (8 * leading_zeros);
        self.buffer[self.len..self.len + 8].copy_from_slice(&word.to_le_bytes());
        self.len += 8 - leading_zeros;
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{EIGHT_DIGITS, SLACK, Text};

    /// Where a store goes depends on the numbers before it, and virtual machines often let no load pass a
    /// store whose address is unknown. So a whole group is loaded and spelled before any of it is stored.
    const GROUP: usize = 16;

    #[target_feature(enable = "avx2")]
    pub fn push_numbers(text: &mut Text, numbers: &[u32], first: u8, separators: &[u8]) {
        let ((groups, rest), (signs, last_signs)) =
            (numbers.as_chunks::<GROUP>(), separators.as_chunks::<GROUP>());
        for (group, &signs) in groups.iter().zip(signs) {
            if group.iter().fold(false, |any, &number| any | (u64::from(number) >= EIGHT_DIGITS - 1)) {
                text.push_each(group, first, &signs);
                continue;
            }
            let (fours, _) = group.as_chunks::<4>();
            let spelled = [
                spell(fours[0], first),
                spell(fours[1], first),
                spell(fours[2], first),
                spell(fours[3], first),
            ];
            let (window, mut at) = (&mut text.buffer[text.len..][..SLACK], 0u8);
            for (place, sign) in signs.into_iter().enumerate() {
                let (words, lengths) = &spelled[place / 4];
                window[usize::from(at)..][..8].copy_from_slice(&words[place % 4]);
                at = at.wrapping_add(lengths[place % 4]);
                window[usize::from(at)] = sign;
                at = at.wrapping_add(1);
            }
            text.len += usize::from(at);
        }
        text.push_each(rest, first, last_signs);
    }

    /// The digits of four numbers below 10⁸, without leading zeros, and how many each has.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn spell(numbers: [u32; 4], first: u8) -> ([[u8; 8]; 4], [u8; 4]) {
        let [a, b, c, d] = numbers.map(|number| number as i32);
        let whole =
            _mm256_cvtepu32_epi64(_mm_add_epi32(_mm_setr_epi32(a, b, c, d), _mm_set1_epi32(first.into())));
        // Divide by 10⁴, 100 and 10 through multiplications. Each time, the remainder goes above the
        // quotient.
        let high = _mm256_srli_epi64::<45>(_mm256_mul_epu32(whole, _mm256_set1_epi64x(0xd1b7_1759)));
        let low = _mm256_sub_epi64(whole, _mm256_mul_epu32(high, _mm256_set1_epi64x(10_000)));
        let fours = _mm256_or_si256(high, _mm256_slli_epi64::<32>(low));
        let high = _mm256_srli_epi16::<3>(_mm256_mulhi_epu16(fours, _mm256_set1_epi16(5243)));
        let low = _mm256_sub_epi16(fours, _mm256_mullo_epi16(high, _mm256_set1_epi16(100)));
        let twos = _mm256_or_si256(high, _mm256_slli_epi32::<16>(low));
        let high = _mm256_mulhi_epu16(twos, _mm256_set1_epi16(6554));
        let low = _mm256_sub_epi16(twos, _mm256_mullo_epi16(high, _mm256_set1_epi16(10)));
        let digits = _mm256_or_si256(high, _mm256_slli_epi16::<8>(low));

        // Taking 1 away turns the leading zeros into bytes of 255. The last digit is never one of them.
        let less_one =
            _mm256_sub_epi64(_mm256_or_si256(digits, _mm256_set1_epi64x(1 << 56)), _mm256_set1_epi64x(1));
        let leading =
            _mm256_and_si256(_mm256_cmpeq_epi8(less_one, _mm256_set1_epi8(-1)), _mm256_set1_epi8(8));
        let shifts = _mm256_sad_epu8(leading, _mm256_setzero_si256());
        let words = _mm256_srlv_epi64(_mm256_or_si256(digits, _mm256_set1_epi8(b'0' as i8)), shifts);
        let shifts = _mm256_permutevar8x32_epi32(shifts, _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0));
        let shifts =
            _mm_cvtsi128_si32(_mm_shuffle_epi8(_mm256_castsi256_si128(shifts), _mm_set1_epi32(0x0c08_0400)));
        // SAFETY: both are 32 plain bytes.
        let words = unsafe { std::mem::transmute::<__m256i, [[u8; 8]; 4]>(words) };
        (words, (0x0808_0808 - (shifts >> 3)).to_le_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_are_spelled_as_single_numbers_are() {
        let round = (1..10).flat_map(|exponent| (0..32).map(move |step| 10u32.pow(exponent) + step - 10));
        let spread = (0..100_003).map(|step| step * 997);
        let numbers: Vec<u32> = round.chain([u32::MAX]).chain(0..20_000).chain(spread).collect();
        let separators: Vec<u8> = (0..numbers.len()).map(|place| b"  \n"[place % 3]).collect();
        for first in [0, 1] {
            let mut text = Text { buffer: &mut vec![0; 11 * numbers.len() + SLACK], len: 0 };
            text.push_numbers(&numbers, first, &separators);
            let spelled =
                |(&number, &sign)| format!("{}{}", u64::from(number) + u64::from(first), char::from(sign));
            let wanted: String = numbers.iter().zip(&separators).map(spelled).collect();
            assert!(&text.buffer[..text.len] == wanted.as_bytes());
        }
    }

    #[test]
    fn numbers_are_spelled_as_the_standard_library_spells_them() {
        let round = (1..16).flat_map(|exponent| [10u64.pow(exponent) - 1, 10u64.pow(exponent)]);
        for number in (0..20_000).chain(round).chain((0..5000).map(|i| i * 987_654_321_987)) {
            let mut text = Text { buffer: &mut [0; 16 + SLACK], len: 0 };
            text.push_number(number);
            assert_eq!(&text.buffer[..text.len], number.to_string().as_bytes());
        }
    }
}
