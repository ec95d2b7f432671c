//! A partitioned VTU: an index, and beside it a file for each piece with just the points of its cells.

use std::path::{Path, PathBuf};

use delone::Control;
use delone_io::write::{self, Format};
use delone_io::{Attribute, ValueKind};
use delone_tiles::Sites;

use super::Fault;
use super::points::unpack;
use crate::failure::Failure;
use crate::input::Values;
use crate::output::{OutputOptions, has_room_beside};
use crate::run::{Run, name_of};

pub struct Partitioned {
    path: PathBuf,
    pieces: usize,
}

/// The number of each point in an input of `count`.
fn sources<const D: usize>(sites: &Sites<D>, count: u64) -> Attribute {
    let kind = if count <= i32::MAX as u64 { ValueKind::I32 } else { ValueKind::F64 };
    Attribute::new("source", kind, sites.iter().map(|site| site.number() as f64).collect())
}

impl Partitioned {
    /// Those among the outputs, and the others.
    pub fn among(output: &OutputOptions) -> Result<(Vec<Self>, OutputOptions), Failure> {
        let (mut rest, mut all) = (output.clone(), Vec::<Self>::new());
        let is_asked = rest.format.take_if(|name| name.eq_ignore_ascii_case("pvtu")).is_some();
        let is_index = |path: &mut PathBuf| {
            is_asked || path.extension().is_some_and(|it| it.eq_ignore_ascii_case("pvtu"))
        };
        for path in rest.paths.extract_if(.., is_index) {
            if !has_room_beside(&path) || path.file_stem().and_then(|it| it.to_str()).is_none() {
                let name = name_of(&path);
                return Err(Failure::usage(format!(
                    ".pvtu is many files, so it needs a plain name, not {name}"
                )));
            }
            all.extend(all.iter().all(|it| it.path != path).then_some(Self { path, pieces: 0 }));
        }
        Ok((all, rest))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn name(&self, piece: usize) -> String {
        format!("{}_{piece}.vtu", self.path.file_stem().unwrap_or_default().display())
    }

    /// The file for some `cells` over `sites`, if there are any.
    pub fn piece<const D: usize, const K: usize>(
        sites: &Sites<D>,
        mut cells: Vec<[u32; K]>,
        (empty, count): (&Values, u64),
        output: &OutputOptions,
        control: Control,
    ) -> Result<Option<Vec<u8>>, Fault> {
        let (mut numbers, mut rows) = (vec![u32::MAX; sites.len()], Vec::new());
        for corner in cells.as_flattened_mut() {
            let number = &mut numbers[*corner as usize];
            if *number == u32::MAX {
                *number = rows.len() as u32;
                rows.push(*corner as usize);
            }
            *corner = *number;
        }
        let used = sites.pick(rows.into_iter())?;
        let ((points, mut values), mut bytes) = (unpack(&used, empty), Vec::new());
        values.attributes.push(sources(&used, count));
        Format::Vtu.write_under(
            &values.on(&points).with_cells(&cells),
            output.encoding(),
            &mut bytes,
            control,
        )?;
        Ok((!cells.is_empty()).then_some(bytes))
    }

    pub fn add(&mut self, bytes: &[u8], run: &mut Run) -> Result<(), Failure> {
        self.pieces += 1;
        run.write_aside(&self.path.with_file_name(self.name(self.pieces - 1)), bytes)
    }

    /// Writes the index, and removes the further pieces of the one that it replaces.
    pub fn finish<const D: usize>(
        self,
        (empty, count): (&Values, u64),
        run: &mut Run,
    ) -> Result<(), Failure> {
        let old = std::fs::read_to_string(&self.path).unwrap_or_default();
        for piece in self.pieces..old.matches("<Piece ").count() {
            if old.contains(&format!("_{piece}.vtu\"")) {
                run.remove(&self.path.with_file_name(self.name(piece)));
            }
        }
        let (names, mut values) =
            (Vec::from_iter((0..self.pieces).map(|it| self.name(it))), empty.clone());
        values.attributes.push(sources(&Sites::<D>::new(Default::default()), count));
        run.write(&self.path, |out, _| write::pvtu(&values.on::<D>(&[]), &names, out))
    }
}
