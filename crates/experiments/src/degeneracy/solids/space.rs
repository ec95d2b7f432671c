//! Constructed points by number, each with its recipe, and the predicates on them.
//!
//! A space can log the predicates that doubles left open, so that other arithmetic can be put to the same
//! questions.

use std::array::from_fn;
use std::cmp::Ordering;
use std::sync::{Mutex, OnceLock};

use delone::{Builder, Mesh, PointSet3};
use delone_constructions::{Context, Error, Point2, Point3, Real, Sign};
use delone_exact::HalfSpace;
use delone_exact::vector::{cofactors, determinant, dot};

pub type Id = u32;

#[derive(Clone, Copy)]
pub enum Recipe {
    Given([f64; 3]),
    Sum([Id; 2]),
    /// a + u(b − a) + v(c − a).
    Blend([Id; 3], [f64; 2]),
    /// Of a line and a plane.
    Crossing([Id; 2], [Id; 3]),
    /// The center of a circle.
    Circle([Id; 3]),
    /// The center of a sphere.
    Sphere([Id; 4]),
}

#[derive(Clone, Copy)]
pub enum Question {
    /// Along an axis.
    Order(usize, [Id; 2]),
    Orient3d([Id; 4]),
    Insphere([Id; 5]),
}

pub type Log = Vec<(Question, Sign)>;

pub struct Space<'c> {
    pub context: &'c Context,
    pub recipes: Vec<Recipe>,
    points: Vec<Point3>,
    log: Option<Mutex<Log>>,
}

impl<'c> Space<'c> {
    pub fn new(context: &'c Context) -> Self {
        Self { context, recipes: Vec::new(), points: Vec::new(), log: None }
    }

    pub fn logging(context: &'c Context) -> Self {
        Self { log: Some(Mutex::default()), ..Self::new(context) }
    }

    pub fn with(context: &'c Context, recipes: &[Recipe]) -> Result<Self, Error> {
        let mut space = Self::new(context);
        recipes.iter().try_for_each(|&recipe| space.add(recipe).map(drop))?;
        Ok(space)
    }

    pub fn take_log(&mut self) -> Log {
        self.log.take().and_then(|log| log.into_inner().ok()).unwrap_or_default()
    }

    pub fn point(&self, id: Id) -> &Point3 {
        &self.points[id as usize]
    }

    pub fn add(&mut self, recipe: Recipe) -> Result<Id, Error> {
        self.points.push(self.construct(recipe)?.ok_or(Error::DivisionByZero)?);
        self.recipes.push(recipe);
        Ok(self.points.len() as Id - 1)
    }

    /// `None` if the recipe fixes no point.
    pub fn construct(&self, recipe: Recipe) -> Result<Option<Point3>, Error> {
        let (point, at) = (|id| self.point(id), |id| self.point(id).coordinates());
        Ok(match recipe {
            Recipe::Given(at) => Some(Point3::new(at)?),
            Recipe::Sum([a, b]) => Some(from_fn(|axis| &at(a)[axis] + &at(b)[axis]).into()),
            Recipe::Blend([a, b, c], shares) => {
                let mut sum = at(a).clone();
                for (end, share) in [b, c].into_iter().zip(shares).filter(|it| it.1 != 0.0) {
                    let (step, share) = (self.vector(a, end), Real::input(share)?);
                    sum = from_fn(|axis| &sum[axis] + &share * &step[axis]);
                }
                Some(sum.into())
            }
            Recipe::Crossing(line, plane) => {
                self.context.line_plane_intersection(line.map(point), plane.map(point))?
            }
            Recipe::Circle([a, b, c]) => {
                let [u, v] = [b, c].map(|end| self.vector(a, end));
                let plane = HalfSpace { normal: cofactors([&u, &u, &v], 0), offset: Real::from(0) };
                let [u, v] = [u, v].map(HalfSpace::nearer_than);
                let (above, below) = HalfSpace::meet(&[u, v, plane]);
                (self.context.sign(&below)? != Sign::Zero)
                    .then(|| from_fn(|axis| &at(a)[axis] + &above[axis] / &below).into())
            }
            Recipe::Sphere(corners) => self.context.circumcenter3d(corners.map(point))?,
        })
    }

    pub fn vector(&self, from: Id, to: Id) -> [Real; 3] {
        let [from, to] = [from, to].map(|id| self.point(id).coordinates());
        from_fn(|axis| &to[axis] - &from[axis])
    }

    /// Positive if `point` is behind a plane whose corners run counter-clockwise.
    pub fn side(&self, plane @ [a, b, c]: [Id; 3], point: Id) -> Result<Sign, Error> {
        match plane.contains(&point) {
            true => Ok(Sign::Zero),
            false => self.ask(Question::Orient3d([a, b, c, point])),
        }
    }

    fn ask(&self, question: Question) -> Result<Sign, Error> {
        let (context, point) = (self.context, |id| self.point(id));
        let before = self.log.as_ref().map(|log| (log, context.statistics().ambiguous));
        let sign = match question {
            Question::Order(axis, pair) => {
                let [a, b] = pair.map(|id| &point(id).coordinates()[axis]);
                Sign::of_ordering(context.compare(a, b)?)
            }
            Question::Orient3d(ids) => context.orient3d(ids.map(point))?,
            Question::Insphere(ids) => context.insphere(ids.map(point))?,
        };
        if let Some((log, before)) = before
            && context.statistics().ambiguous > before
        {
            log.lock().expect("no holder panics").push((question, sign));
        }
        Ok(sign)
    }

    /// The number whose sign answers a question.
    pub fn number(&self, question: Question) -> Real {
        match question {
            Question::Order(axis, [a, b]) => self.vector(b, a)[axis].clone(),
            Question::Orient3d([rest @ .., last]) => {
                determinant(rest.map(|id| self.vector(last, id)).each_ref())
            }
            Question::Insphere([rest @ .., last]) => {
                let [a, b, c, d] = &rest.map(|id| self.vector(last, id));
                let term = |row, others: [_; 3]| dot(row, row) * determinant(others);
                term(d, [a, b, c]) - term(c, [d, a, b]) + term(b, [c, d, a]) - term(a, [b, c, d])
            }
        }
    }

    /// The Delaunay tetrahedralization of some points. Unlike [`Context::tetrahedralize`] it does not
    /// tighten their intervals first, which the paper does not do either.
    pub fn tetrahedralize(&self, ids: &[Id]) -> Result<Mesh<4>, Error> {
        let chosen = Chosen { space: self, ids, failure: OnceLock::new() };
        let mesh = Builder::new().tetrahedralize_set(&chosen);
        chosen.failure.into_inner().map_or(mesh.map_err(Error::Triangulation), Err)
    }
}

struct Chosen<'a> {
    space: &'a Space<'a>,
    ids: &'a [Id],
    failure: OnceLock<Error>,
}

impl Chosen<'_> {
    fn ids<const N: usize>(&self, points: [u32; N]) -> [Id; N] {
        points.map(|point| self.ids[point as usize])
    }

    fn or_fail(&self, sign: Result<Sign, Error>) -> Sign {
        sign.map_err(|error| self.failure.set(error)).unwrap_or(Sign::Zero)
    }
}

impl PointSet3 for Chosen<'_> {
    fn len(&self) -> usize {
        self.ids.len()
    }

    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.or_fail(self.space.ask(Question::Order(axis, self.ids([a, b])))).cmp(&Sign::Zero)
    }

    fn collinear(&self, points: [u32; 3]) -> bool {
        let points = self.ids(points).map(|id| self.space.point(id).coordinates());
        [[0, 1], [1, 2], [2, 0]].into_iter().all(|axes: [usize; 2]| {
            let shadows = points.map(|at| Point2::from(axes.map(|axis| at[axis].clone())));
            self.or_fail(self.space.context.orient2d(shadows.each_ref())) == Sign::Zero
        })
    }

    fn orient3d(&self, points: [u32; 4]) -> Sign {
        self.or_fail(self.space.ask(Question::Orient3d(self.ids(points))))
    }

    fn insphere(&self, points: [u32; 5]) -> Sign {
        self.or_fail(self.space.ask(Question::Insphere(self.ids(points))))
    }
}
