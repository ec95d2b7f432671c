//! Numbers keys in the order in which they first come, within a budget.

use std::collections::HashMap;

use delone_control::{Stop, scramble};

use super::error::Result;
use crate::budget::Budget;

/// One table would grow in steps that take seconds, and cannot be interrupted.
const TABLES: usize = 64;

pub struct Lookup<'a, const N: usize> {
    tables: Vec<HashMap<[u64; N], u32>>,
    len: u32,
    budget: Budget<'a>,
}

impl<'a, const N: usize> Lookup<'a, N> {
    pub fn new(budget: &Budget<'a>) -> Self {
        let tables = (0..TABLES).map(|_| HashMap::new()).collect();
        Self { tables, len: 0, budget: budget.scratch() }
    }

    fn table(key: &[u64; N]) -> usize {
        (key.iter().fold(0, |mixed, word| scramble(mixed ^ word)) >> 32) as usize % TABLES
    }

    pub fn get(&self, key: &[u64; N]) -> Option<u32> {
        self.tables[Self::table(key)].get(key).copied()
    }

    /// The number of `key`, which is the next one if it is new.
    pub fn number(&mut self, key: [u64; N]) -> Result<u32> {
        self.budget.control.check()?;
        let table = &mut self.tables[Self::table(&key)];
        if table.len() == table.capacity() {
            // A table doubles, and keeps an eighth of its slots free, with a byte for each.
            let bytes = table.len() * (size_of::<([u64; N], u32)>() + 1) / 7 * 8;
            self.budget.claim::<u8>(bytes)?;
            table.try_reserve(1).map_err(|_| Stop::OutOfMemory { bytes })?;
        }
        let number = *table.entry(key).or_insert(self.len);
        self.len += u32::from(number == self.len);
        Ok(number)
    }
}
