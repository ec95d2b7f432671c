//! Pixels as PNG, a stretch at a time: a grid's picture can take a gigabyte, and seconds to pack.

use std::cell::RefCell;
use std::io::{self, Write};

use delone_control::{Phase, tasks};

use crate::write::{Output, Result};

const STRETCH: usize = 1 << 16;

/// Takes the encoder's bytes. It would hide which error the caller's stream gave.
struct Outbox<'a>(&'a RefCell<Vec<u8>>);

impl Write for Outbox<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Red, green, blue and perhaps opacity. `fill` gets some pixels, and the index of their first.
pub fn encode_png<const CHANNELS: usize>(
    [width, height]: [usize; 2],
    out: &mut Output,
    fill: impl Fn(usize, &mut [[u8; CHANNELS]]),
) -> Result<()> {
    let (budget, count, packed) = (out.budget, width * height, RefCell::default());
    // The encoder holds three rows, and may give as much as another at once.
    budget.claim::<[u8; CHANNELS]>(5 * width)?;
    let mut pixels = budget.filled([0; CHANNELS], STRETCH.min(count))?;
    let mut encoder = png::Encoder::new(Outbox(&packed), width as u32, height as u32);
    encoder.set_color(if CHANNELS == 4 { png::ColorType::Rgba } else { png::ColorType::Rgb });
    let mut file = encoder.write_header().map_err(io::Error::from)?;
    let mut image = file.stream_writer_with_size(STRETCH).map_err(io::Error::from)?;
    for stretch in tasks::ranges(count, STRETCH) {
        let pixels = &mut pixels[..stretch.len()];
        fill(stretch.start, pixels);
        image.write_all(pixels.as_flattened())?;
        out.write_all(&packed.take())?;
        budget.control.report(Phase::Writing, stretch.end, Some(count))?;
    }
    image.finish().and_then(|()| file.finish()).map_err(io::Error::from)?;
    Ok(out.write_all(&packed.take())?)
}
