//! Figure 2: orient2d near a line, with a pixel for each pair of neighboring doubles.

use delone_predicates::polynomials::Orient2d;
use delone_predicates::stages::{Fpg, Intervals, SemiStatic, Stage};
use delone_predicates::{Polynomial, Sign};

use crate::Error;
use crate::lab::Lab;
use crate::report::{Cell, Table, figures};

/// 6e-13 by 3e-13, in units of the last place of 3.5.
const WIDTH: i64 = 1351;
const HEIGHT: i64 = 675;

/// Right, collinear, left, uncertain, and the mark.
const PALETTE: [[u8; 3]; 5] = [[0, 90, 200], [0, 170, 80], [210, 40, 40], [250, 220, 50], [0; 3]];

type Filter = fn(&[f64; 6]) -> Option<Sign>;

/// In the order of [`super::FIGURES`].
const FILTERS: [(&str, Filter); 4] = [
    ("(a) Naive", |inputs| Some(Sign::of(Orient2d::value(inputs)))),
    ("(b) Semi-static", |inputs| Stage::<Orient2d>::sign(&SemiStatic, inputs)),
    ("(c) FPG-style", |inputs| Stage::<Orient2d>::sign(&Fpg, inputs)),
    ("(d) Interval", |inputs| Stage::<Orient2d>::sign(&Intervals, inputs)),
];

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    lab.step("maps");
    let mut table = Table::new(
        "Figure 2: orient2d near a line",
        "Pixels, of 1351 by 675, for the line from (20.1, 20.1) to (18.9, 18.9) and the doubles \
         around (3.5, 3.5), which is ringed. Red is left, green collinear, blue right and yellow \
         uncertain.",
        &["Wrong", "Uncertain"],
    );
    let near = |steps: i64| f64::from_bits(3.5_f64.to_bits().wrapping_add_signed(steps));
    for (index, (label, filter)) in FILTERS.into_iter().enumerate() {
        let (mut wrong, mut uncertain) = (0_u64, 0_u64);
        let pixel = |at: i64| {
            let (x, y) = (at % WIDTH - WIDTH / 2, HEIGHT / 2 - at / WIDTH);
            let answer = filter(&[20.1, 20.1, 18.9, 18.9, near(x), near(y)]);
            // The line is y = x, heading down and to the left.
            wrong += u64::from(answer.is_some_and(|sign| sign as i64 != (x - y).signum()));
            uncertain += u64::from(answer.is_none());
            let color = answer.map_or(3, |sign| (sign as i8 + 1) as u8);
            if (64..=144).contains(&(x * x + y * y)) { 4 } else { color }
        };
        let pixels: Vec<u8> = (0..WIDTH * HEIGHT).map(pixel).collect();
        let picture = figures::pixel_map(WIDTH as usize, &pixels, &PALETTE)?;
        lab.report.figures.push((super::FIGURES[index + 1], picture));
        lab.check("no filter gives a wrong sign", index == 0 || wrong == 0);
        table.row(label, [wrong, uncertain].map(Cell::ours));
    }
    lab.add(table);
    Ok(())
}
