use std::cell::RefCell;
use std::sync::atomic::AtomicIsize;
use std::sync::{Arc, Mutex};
use std::thread;

use delone_workloads::Random;

use super::*;

/// Counts itself among the living, and may hold another.
struct Tally {
    living: Arc<AtomicIsize>,
    held: Option<Counted<Tally>>,
    depth: usize,
}

nursed!(Tally);

impl Drop for Tally {
    fn drop(&mut self) {
        self.living.fetch_sub(1, Relaxed);
        self.depth = usize::MAX;
    }
}

fn tally(living: &Arc<AtomicIsize>, held: Option<Counted<Tally>>) -> Counted<Tally> {
    living.fetch_add(1, Relaxed);
    let depth = held.as_ref().map_or(0, |it| it.depth + 1);
    Counted::new(|| Tally { living: living.clone(), held, depth })
}

#[test]
fn a_value_dies_with_its_last_handle_in_the_nursery_or_out_of_it() {
    let living = Arc::default();
    for (handles, younger) in [(1, 0), (3, 0), (3, PLACES), (70_000, 0), (70_000, PLACES)] {
        let mut all = vec![tally(&living, None); handles];
        (0..younger).for_each(|_| drop(tally(&living, None)));
        assert_eq!(all[0].is_shared(), handles > 1);
        all.truncate(1);
        assert_eq!((living.load(Relaxed), all[0].is_shared()), (1, false));
        all.clear();
        assert_eq!(living.load(Relaxed), 0);
    }
}

#[test]
fn a_value_dropped_elsewhere_dies_when_its_place_is_needed() {
    let living = Arc::default();
    let value = tally(&living, None);
    thread::spawn(move || drop(value)).join().unwrap();
    (0..PLACES).for_each(|_| drop(tally(&living, None)));
    assert_eq!(living.load(Relaxed), 0);
}

#[test]
fn threads_that_trade_handles_drop_each_value_once() {
    let (living, market) = (Arc::default(), Arc::new(Mutex::new(vec![None; 8])));
    let trader = |seed| {
        let (living, market) = (Arc::clone(&living), market.clone());
        thread::spawn(move || {
            let (mut random, mut own) = (Random::new(seed), vec![None; 8]);
            for _ in 0..50_000 {
                let [a, b] = [(); 2].map(|()| random.below(8));
                match random.below(5) {
                    0 => own[a] = Some(tally(&living, own[b].clone())),
                    1 => own[a] = own[b].clone(),
                    2 => own[a] = None,
                    3 => own[a] = market.lock().unwrap()[b].clone(),
                    _ => std::mem::swap(&mut own[a], &mut market.lock().unwrap()[b]),
                }
                if let Some(value) = &own[a] {
                    assert_eq!(value.depth, value.held.as_ref().map_or(0, |it| it.depth + 1));
                }
            }
        })
    };
    for thread in [1, 2, 3].map(trader) {
        thread.join().unwrap();
    }
    market.lock().unwrap().clear();
    assert_eq!(living.load(Relaxed), 0);
}

#[test]
fn values_are_made_and_dropped_while_a_thread_ends() {
    struct Late(Counted<Tally>);

    impl Drop for Late {
        fn drop(&mut self) {
            drop(tally(&self.0.living, Some(self.0.clone())));
        }
    }

    thread_local!(static LATE: RefCell<Option<Late>> = const { RefCell::new(None) });
    // Thread-locals are dropped in an order that follows their first use.
    for is_used_first in [false, true] {
        let living = Arc::default();
        let shared = Arc::clone(&living);
        let work = move || {
            if is_used_first {
                LATE.set(None);
            }
            LATE.set(Some(Late(tally(&shared, None))));
        };
        thread::spawn(work).join().unwrap();
        assert_eq!(living.load(Relaxed), 0);
    }
}
