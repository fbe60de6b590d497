//! `tell` and `seek` on text, whose position is more than an offset when the decoder has state.

use num_bigint::BigInt;

use super::transcoder::Transcoder;
use super::{Snapshot, TextIo};
use crate::io::common::unsupported;
use crate::io::layer;
use crate::prelude::*;
use crate::types::int::IntRef;

/// Python sees it as one integer, which is just the offset when the rest is zero.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Cookie {
    /// Where decoding can start.
    offset: i64,
    /// How much of the text from there has been read, in bytes of UTF-8.
    skip: usize,
    /// The decoder's state there.
    flags: u128,
}

impl Cookie {
    fn pack(self) -> Value {
        ((BigInt::from(self.flags) << 128_u8) | (BigInt::from(self.skip) << 64_u8) | BigInt::from(self.offset)).into()
    }

    fn unpack(packed: &BigInt) -> Option<Cookie> {
        let word = |index: u8| (packed >> (64 * index)) & BigInt::from(u64::MAX);
        let flags = (packed >> 128_u8).try_into().ok()?;
        Some(Cookie { offset: word(0).try_into().ok()?, skip: word(1).try_into().ok()?, flags })
    }
}

/// The latest start for decoding that gives at most `used` bytes of the snapshot's text. Changes the decoder's state.
fn locate(decoder: &Transcoder, snapshot: &Snapshot, used: usize) -> PyResult<Cookie> {
    let attempt = |size: usize| {
        decoder.restore_decoder(snapshot.flags)?;
        let produced = decoder.decode(&snapshot.input[..size], false)?.as_bytes().len();
        let (pending, flags) = decoder.decoder_state()?;
        let cookie = Cookie { offset: size as i64, skip: used.saturating_sub(produced), flags };
        Ok((produced, pending.is_empty().then_some(cookie)))
    };
    // In UTF-8 with nothing translated, the text is as long as its bytes.
    if let (produced, Some(cookie)) = attempt(used.min(snapshot.input.len()))?
        && produced == used
    {
        return Ok(cookie);
    }
    let (mut low, mut high) = (0, snapshot.input.len());
    while low < high {
        let middle = low.midpoint(high);
        if attempt(middle)?.0 < used { low = middle + 1 } else { high = middle }
    }
    for size in (1..=low).rev() {
        if let (produced, Some(cookie)) = attempt(size)?
            && produced <= used
        {
            return Ok(cookie);
        }
    }
    Ok(Cookie { offset: 0, skip: used, flags: snapshot.flags })
}

impl Obj<TextIo> {
    fn check_seekable(&self) -> PyResult<()> {
        self.check_open()?;
        if self.is_seekable.get() { Ok(()) } else { Err(unsupported("underlying stream is not seekable")) }
    }

    pub(super) fn tell(&self) -> PyResult {
        self.check_seekable()?;
        if self.is_iterating.get() {
            fail!(OSError, "telling position disabled by next() call");
        }
        self.pass_on()?;
        layer::flush(self.as_value())?;
        let end = layer::tell(&self.buffer()?)?;
        let Some(snapshot) = self.snapshot.borrow().clone() else { return Ok(end.into()) };
        let decoder = self.transcoder()?;
        let found = locate(&decoder, &snapshot, self.used.get());
        let restore =
            || decoder.restore_decoder(snapshot.flags).and_then(|()| decoder.decode(&snapshot.input, false).map(drop));
        let cookie = crate::io::common::finally(found, restore)?;
        Ok(Cookie { offset: (end - snapshot.input.len() as i64 + cookie.offset).max(0), ..cookie }.pack())
    }

    pub(super) fn seek(&self, target: &Value, whence: i64) -> PyResult {
        self.check_seekable()?;
        let is_zero = || ops::equal(target, &0.into());
        match whence {
            0 => self.seek_to(target),
            1 if is_zero()? => self.seek_to(&ops::call_method(self.as_value(), name!("tell"), [])?),
            2 if is_zero()? => self.seek_to_end(),
            1 => Err(unsupported("can't do nonzero cur-relative seeks")),
            2 => Err(unsupported("can't do nonzero end-relative seeks")),
            _ => fail!(ValueError, "invalid whence ({whence}, should be 0, 1 or 2)"),
        }
    }

    fn seek_to_end(&self) -> PyResult {
        layer::flush(self.as_value())?;
        self.forget_input();
        let transcoder = self.transcoder()?;
        transcoder.reset_decoder()?;
        let end = layer::seek(&self.buffer()?, 0, crate::os::file::SEEK_END.into())?;
        transcoder.reset_encoder(end == 0).map(|()| end.into())
    }

    fn seek_to(&self, target: &Value) -> PyResult {
        if ops::compare_truth(CompareOp::Lt, target, &0.into())? {
            fail!(ValueError, "negative seek position {}", ops::repr(target)?);
        }
        layer::flush(self.as_value())?;
        let whole = ops::call(crate::types::int::INT.class().as_value(), [target])?;
        let Some(cookie) = IntRef::of(&whole).and_then(|whole| Cookie::unpack(&whole.to_big())) else {
            fail!(OverflowError, "int too big to convert");
        };
        layer::seek(&self.buffer()?, cookie.offset, crate::os::file::SEEK_SET.into())?;
        self.forget_input();
        let (transcoder, is_at_start) = (self.transcoder()?, cookie.offset == 0 && cookie.flags == 0);
        if is_at_start { transcoder.reset_decoder() } else { transcoder.restore_decoder(cookie.flags) }?;
        self.writes_verbatim.set(false);
        self.snapshot.replace(
            (transcoder.reads && !is_at_start).then(|| Box::new(Snapshot { flags: cookie.flags, input: Vec::new() })),
        );
        self.skip(cookie.skip)?;
        transcoder.reset_encoder(is_at_start).map(|()| target.clone())
    }

    fn skip(&self, mut size: usize) -> PyResult<()> {
        while size > 0 {
            let has_more = self.read_chunk()?;
            let text = self.decoded.get().unwrap_or_else(|| Str::empty().clone());
            let step = size.min(text.as_bytes().len());
            // The number may be made up, or the file may have changed.
            if !has_more || text.as_bytes().get(step).is_some_and(|byte| byte & 0xC0 == 0x80) {
                fail!(OSError, "can't restore logical file position");
            }
            self.used.set(step);
            size -= step;
        }
        Ok(())
    }
}
