//! Numbers keys in the order in which they first come, within a budget.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};

use delone_control::Stop;

use super::error::Result;
use crate::budget::Budget;

/// One table would grow in steps that take seconds, and cannot be interrupted.
const TABLES: usize = 64;

pub struct Lookup<'a, K> {
    tables: Vec<HashMap<K, u32>>,
    dealer: RandomState,
    len: u32,
    budget: Budget<'a>,
}

impl<'a, K: Hash + Eq> Lookup<'a, K> {
    pub fn new(budget: &Budget<'a>) -> Self {
        let tables = (0..TABLES).map(|_| HashMap::new()).collect();
        Self { tables, dealer: RandomState::new(), len: 0, budget: budget.scratch() }
    }

    fn table(&self, key: &K) -> usize {
        self.dealer.hash_one(key) as usize % TABLES
    }

    pub fn get(&self, key: &K) -> Option<u32> {
        self.tables[self.table(key)].get(key).copied()
    }

    /// The number of `key`, which is the next one if it is new.
    pub fn number(&mut self, key: K) -> Result<u32> {
        self.budget.control.check()?;
        let table = self.table(&key);
        let table = &mut self.tables[table];
        if table.len() == table.capacity() {
            // A table doubles, and keeps an eighth of its slots free, with a byte for each.
            let bytes = table.len() * (size_of::<(K, u32)>() + 1) / 7 * 8;
            self.budget.claim::<u8>(bytes)?;
            table.try_reserve(1).map_err(|_| Stop::OutOfMemory { bytes })?;
        }
        let number = *table.entry(key).or_insert(self.len);
        self.len += u32::from(number == self.len);
        Ok(number)
    }
}
