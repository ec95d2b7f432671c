//! What a number remembers of earlier evaluations.
//!
//! Only certain facts go in: a residue with its prime, an enclosure, an exact value. So contexts can
//! share numbers, and a probabilistic one never misleads an exact one.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use dashu_ratio::RBig;

use crate::ball::Ball;

#[derive(Default)]
pub(crate) struct Cache {
    /// `prime << 32 | residue`, each set once. The default two primes need no lock.
    residues: [AtomicU64; 2],
    defined: AtomicBool,
    rest: OnceLock<Box<Mutex<Rest>>>,
}

#[derive(Default)]
struct Rest {
    residues: BTreeMap<u32, u32>,
    ball: Option<(usize, Ball)>,
    exact: Option<Arc<RBig>>,
}

/// No update of the crate's locked values can be left half done, so poison means nothing.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    fn read(&self) -> Option<MutexGuard<'_, Rest>> {
        self.rest.get().map(|rest| lock(rest))
    }

    fn write(&self) -> MutexGuard<'_, Rest> {
        lock(self.rest.get_or_init(Box::default))
    }

    /// Whether every divisor under the number has been proved nonzero.
    pub fn is_defined(&self) -> bool {
        self.defined.load(Relaxed)
    }

    pub fn set_defined(&self) {
        self.defined.store(true, Relaxed);
    }

    pub fn residue(&self, prime: u32) -> Option<u32> {
        let mut slots = self.residues.iter().map(|slot| slot.load(Relaxed));
        match slots.find(|slot| slot >> 32 == u64::from(prime)) {
            Some(slot) => Some(slot as u32),
            None => self.read()?.residues.get(&prime).copied(),
        }
    }

    pub fn set_residue(&self, prime: u32, residue: u32) {
        let entry = u64::from(prime) << 32 | u64::from(residue);
        let claim = |slot: &AtomicU64| {
            slot.compare_exchange(0, entry, Relaxed, Relaxed).err().is_none_or(|old| old == entry)
        };
        if !self.residues.iter().any(claim) {
            self.write().residues.insert(prime, residue);
        }
    }

    /// An enclosure computed at `precision` or more.
    pub fn ball(&self, precision: usize) -> Option<Ball> {
        let rest = self.read()?;
        rest.ball.as_ref().filter(|(bits, _)| *bits >= precision).map(|(_, ball)| ball.clone())
    }

    pub fn set_ball(&self, precision: usize, ball: &Ball) {
        let mut rest = self.write();
        if rest.ball.as_ref().is_none_or(|(bits, _)| *bits < precision) {
            rest.ball = Some((precision, ball.clone()));
        }
    }

    pub fn exact(&self) -> Option<Arc<RBig>> {
        self.read()?.exact.clone()
    }

    pub fn set_exact(&self, value: &Arc<RBig>) {
        self.write().exact = Some(value.clone());
    }
}
