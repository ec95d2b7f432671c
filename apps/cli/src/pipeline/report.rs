//! What a run did, and its form as JSON. Scripts rely on the keys: add to them, rename none.

use std::time::{Duration, Instant};

use delone::StageCounts;
use delone::predicates::KernelKind;
use serde_json::{Map, Value, json};

use super::heights::Conflicts;
use super::measure::Measures;

/// An `Option` is there when its step was asked for.
#[derive(Default)]
pub struct Report {
    pub dimension: usize,
    pub kernel: KernelKind,
    /// The input's name and how it was read.
    pub source: String,
    pub outputs: Vec<String>,
    pub points: usize,
    pub vertices: usize,
    pub duplicates: usize,
    pub heights: Option<Conflicts>,
    pub hidden: Option<usize>,
    pub cells: usize,
    pub boundary_faces: usize,
    pub trimmed: Option<usize>,
    pub measures: Option<Measures>,
    pub shift: Option<[f64; 3]>,
    pub stages: Option<StageCounts>,
    pub seconds: Seconds,
}

pub struct Seconds {
    pub start: Instant,
    pub read: Duration,
    pub build: Duration,
    pub verify: Option<Duration>,
    pub write: Duration,
}

impl Default for Seconds {
    fn default() -> Self {
        let zero = Duration::ZERO;
        Self { start: Instant::now(), read: zero, build: zero, verify: None, write: zero }
    }
}

impl Seconds {
    pub fn steps(&self) -> impl Iterator<Item = (&'static str, Duration)> {
        let verify = self.verify.map(|verify| ("verify", verify));
        [("read", self.read), ("build", self.build)]
            .into_iter()
            .chain(verify)
            .chain([("write", self.write)])
    }
}

impl Report {
    pub fn new(dimension: usize, kernel: KernelKind, outputs: Vec<String>) -> Self {
        Self { dimension, kernel, outputs, ..Self::default() }
    }

    /// What the total size of the cells is called.
    pub fn size_name(&self) -> &'static str {
        if self.dimension == 2 { "area" } else { "volume" }
    }

    pub fn to_json(&self) -> Value {
        let mut report = json!({
            "format": 1,
            "kernel": self.kernel.name(),
            "threads": rayon::current_num_threads(),
            "dimension": self.dimension,
            "points": self.points,
            "vertices": self.vertices,
            "duplicates": self.duplicates,
            "cells": self.cells,
            "boundary_faces": self.boundary_faces,
        });
        let counts = [
            ("duplicates_with_other_z", self.heights.as_ref().map(|heights| heights.count)),
            ("hidden", self.hidden),
            ("trimmed", self.trimmed),
        ];
        for (key, count) in counts.into_iter().filter(|(_, count)| count.is_some()) {
            report[key] = json!(count);
        }
        if let Some(measures) = &self.measures {
            report[self.size_name()] = json!(measures.size.to_f64());
            report["smallest_angle"] = json!(measures.smallest_angle);
            report["slivers"] = json!(measures.slivers);
        }
        if let Some(shift) = self.shift {
            report["shift"] = json!(shift);
        }
        report["seconds"] =
            object(self.seconds.steps().map(|(step, time)| (step, time.as_secs_f64())));
        if let Some(stages) = &self.stages {
            let calls = stages
                .iter()
                .map(|(predicate, calls)| (predicate.name(), object(calls.iter().copied())));
            report["predicates"] = object(calls);
        }
        report
    }
}

fn object<'a>(entries: impl Iterator<Item = (&'a str, impl Into<Value>)>) -> Value {
    entries.map(|(key, value)| (key.to_owned(), value.into())).collect::<Map<_, _>>().into()
}
