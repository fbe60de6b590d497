//! The algorithms, behind one interface.

use sha2::digest::Digest;

use crate::sponge::Sponge;

/// A digest in progress.
pub trait State: Send {
    fn update(&mut self, data: &[u8]);
    /// Fills `digest`, which has the algorithm's size if that is fixed.
    fn finish(&self, digest: &mut [u8]);
    fn copy(&self) -> Box<dyn State>;
}

#[derive(Clone, Copy)]
pub struct Algorithm {
    pub name: &'static str,
    /// Zero if the caller chooses it.
    pub digest_size: usize,
    pub block_size: usize,
    pub start: fn() -> Box<dyn State>,
}

/// The largest fixed size of a digest.
pub const LONGEST_DIGEST: usize = 64;

#[derive(Clone, Default)]
struct Fixed<D>(D);

impl<D: Digest + Clone + Send + 'static> State for Fixed<D> {
    fn update(&mut self, data: &[u8]) {
        self.0.update(data);
    }

    fn finish(&self, digest: &mut [u8]) {
        digest.copy_from_slice(&self.0.clone().finalize());
    }

    fn copy(&self) -> Box<dyn State> {
        Box::new(self.clone())
    }
}

macro_rules! blake2_states {
    ($($state:ty),*) => {$(
        impl State for $state {
            fn update(&mut self, data: &[u8]) {
                <$state>::update(self, data);
            }

            fn finish(&self, digest: &mut [u8]) {
                digest.copy_from_slice(self.finalize().as_bytes());
            }

            fn copy(&self) -> Box<dyn State> {
                Box::new(self.clone())
            }
        }
    )*};
}

blake2_states!(blake2b_simd::State, blake2s_simd::State);

macro_rules! algorithms {
    ($($constant:ident $name:literal $digest_size:literal $block_size:literal $start:expr;)*) => {
        $(pub const $constant: Algorithm =
            Algorithm { name: $name, digest_size: $digest_size, block_size: $block_size, start: || Box::new($start) };)*

        pub const ALL: &[Algorithm] = &[$($constant),*];
    };
}

algorithms! {
    MD5 "md5" 16 64 Fixed::<md5::Md5>::default();
    SHA1 "sha1" 20 64 Fixed::<sha1::Sha1>::default();
    SHA224 "sha224" 28 64 Fixed::<sha2::Sha224>::default();
    SHA256 "sha256" 32 64 Fixed::<sha2::Sha256>::default();
    SHA384 "sha384" 48 128 Fixed::<sha2::Sha384>::default();
    SHA512 "sha512" 64 128 Fixed::<sha2::Sha512>::default();
    SHA512_224 "sha512_224" 28 128 Fixed::<sha2::Sha512_224>::default();
    SHA512_256 "sha512_256" 32 128 Fixed::<sha2::Sha512_256>::default();
    SHA3_224 "sha3_224" 28 144 Sponge::sha3(144);
    SHA3_256 "sha3_256" 32 136 Sponge::sha3(136);
    SHA3_384 "sha3_384" 48 104 Sponge::sha3(104);
    SHA3_512 "sha3_512" 64 72 Sponge::sha3(72);
    SHAKE_128 "shake_128" 0 168 Sponge::shake(168);
    SHAKE_256 "shake_256" 0 136 Sponge::shake(136);
    BLAKE2B "blake2b" 64 128 blake2b_simd::State::new();
    BLAKE2S "blake2s" 32 64 blake2s_simd::State::new();
}
