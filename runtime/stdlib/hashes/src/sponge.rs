//! The Keccak sponge of SHA-3 and SHAKE, as FIPS 202 defines it.

use crate::algorithms::State;

pub const STATE_SIZE: usize = 200;
pub const SHA3_SUFFIX: u8 = 0x06;
pub const SHAKE_SUFFIX: u8 = 0x1f;

#[derive(Clone)]
pub struct Sponge {
    lanes: [u64; 25],
    /// The bytes in a block.
    rate: usize,
    position: usize,
    suffix: u8,
}

impl Sponge {
    pub fn sha3(rate: usize) -> Self {
        Sponge { lanes: [0; 25], rate, position: 0, suffix: SHA3_SUFFIX }
    }

    pub fn shake(rate: usize) -> Self {
        Sponge { suffix: SHAKE_SUFFIX, ..Sponge::sha3(rate) }
    }

    fn mix(&mut self, position: usize, byte: u8) {
        self.lanes[position / 8] ^= u64::from(byte) << (position % 8 * 8);
    }

    fn permute(&mut self) {
        keccak::Keccak::new().with_f1600(|permute| permute(&mut self.lanes));
        self.position = 0;
    }
}

impl State for Sponge {
    fn update(&mut self, mut data: &[u8]) {
        while !data.is_empty() {
            let part;
            (part, data) = data.split_at(data.len().min(self.rate - self.position));
            if part.len() == self.rate {
                let words = part.as_chunks().0;
                self.lanes.iter_mut().zip(words).for_each(|(lane, word)| *lane ^= u64::from_le_bytes(*word));
            } else {
                (self.position..).zip(part).for_each(|(position, byte)| self.mix(position, *byte));
            }
            self.position += part.len();
            if self.position == self.rate {
                self.permute();
            }
        }
    }

    fn finish(&self, digest: &mut [u8]) {
        let mut sponge = self.clone();
        sponge.mix(self.position, self.suffix);
        sponge.mix(self.rate - 1, 0x80);
        for block in digest.chunks_mut(self.rate) {
            sponge.permute();
            for (word, lane) in block.chunks_mut(8).zip(sponge.lanes) {
                word.copy_from_slice(&lane.to_le_bytes()[..word.len()]);
            }
        }
    }

    fn copy(&self) -> Box<dyn State> {
        Box::new(self.clone())
    }
}
