//! `--max-edge` and `--alpha`: which cells are small enough to keep.

use clap::Args;
use delone::Shape;

use crate::human;

#[derive(Args)]
#[command(next_help_heading = "Mesh")]
pub struct LimitArgs {
    /// Keep only the cells with no edge longer than this
    #[arg(long, value_name = "L", value_parser = human::parse_length, allow_negative_numbers = true)]
    max_edge: Option<f64>,

    /// Keep only the cells with a circumradius of at most R
    ///
    /// `auto` takes the smallest radius that keeps every point in one piece, and prints it.
    #[arg(long, value_name = "R|auto", value_parser = parse_alpha, allow_negative_numbers = true)]
    alpha: Option<Alpha>,
}

#[derive(Clone, Copy)]
enum Alpha {
    Auto,
    Radius(f64),
}

/// What the limits did.
pub struct Limited {
    /// The radius that was applied.
    pub alpha: Option<f64>,
    pub dropped: usize,
    /// The vertices that lost their last cell.
    pub stranded: usize,
}

impl LimitArgs {
    pub fn are_set(&self) -> bool {
        self.max_edge.is_some() || self.alpha.is_some()
    }

    /// The cells to keep and the radius applied, or why none is left.
    pub fn apply<'a, const D: usize, const N: usize>(
        &self,
        mut shape: Shape<'a, D, N>,
    ) -> Result<(Shape<'a, D, N>, Option<f64>), String> {
        if let Some(length) = self.max_edge {
            let short = shape.clone().max_edge(length);
            if !short.kept().contains(&true) {
                return Err(nothing_left("--max-edge", length, shape.least_max_edge()));
            }
            shape = short;
        }
        let radius = match self.alpha {
            None => return Ok((shape, None)),
            Some(Alpha::Auto) => shape.auto_alpha().unwrap_or(f64::INFINITY),
            Some(Alpha::Radius(radius)) => radius,
        };
        let small = shape.clone().alpha(radius);
        if !small.kept().contains(&true) {
            let reason = nothing_left("--alpha", radius, shape.least_alpha());
            return Err(format!("{reason}, and --alpha auto keeps every point in one piece"));
        }
        Ok((small, Some(radius)))
    }
}

fn nothing_left(option: &str, given: f64, least: Option<f64>) -> String {
    let enough = human::at_least(least.unwrap_or(f64::INFINITY));
    format!("{option} {} leaves no cell; {option} {enough} keeps the smallest", human::exact(given))
}

/// The points that are in some of `cells`, but in none that is marked in `keep`.
pub fn stranded<const N: usize>(points: usize, cells: &[[u32; N]], keep: &[bool]) -> usize {
    const DROPPED: u8 = 1;
    let mut uses = vec![0; points];
    for (cell, &is_kept) in cells.iter().zip(keep) {
        cell.iter().for_each(|&vertex| uses[vertex as usize] |= DROPPED << u8::from(is_kept));
    }
    uses.iter().filter(|&&uses| uses == DROPPED).count()
}

fn parse_alpha(text: &str) -> Result<Alpha, String> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Alpha::Auto);
    }
    human::parse_length(text)
        .map(Alpha::Radius)
        .map_err(|expected| format!("{expected}, or `auto`"))
}
