//! The options that cut a result along polygons.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{OsStringValueParser, TypedValueParser};
use delone_workflow::Failure;
use delone_workflow::area::AreaOptions;

use super::input;
use super::values::Clip;

type Corners<const D: usize> = [[f64; D]; 2];

#[derive(Args)]
#[command(next_help_heading = "Site")]
pub struct AreaArgs {
    /// Keep what lies in the box XMIN,YMIN,XMAX,YMAX, or in the polygons of a file; may be repeated
    #[arg(long, value_name = "BOX|FILE", allow_hyphen_values = true)]
    #[arg(value_parser = OsStringValueParser::new().try_map(|text| Region::of(text.into())))]
    clip: Vec<Region>,

    /// Remove what lies in the polygons of a file; may be repeated
    #[arg(long, value_name = "FILE")]
    erase: Vec<PathBuf>,
}

#[derive(Clone)]
enum Region {
    Box(Clip),
    File(PathBuf),
}

impl Region {
    /// Text with commas, or a number, is meant as a box, unless a file has that name.
    fn of(path: PathBuf) -> Result<Self, &'static str> {
        let is_box = |text: &&str| text.contains(',') || text.parse::<f64>().is_ok();
        match path.to_str().filter(is_box).map(str::parse) {
            Some(Ok(corners)) => Ok(Self::Box(corners)),
            Some(Err(error)) if !path.exists() => Err(error),
            _ => Ok(Self::File(path)),
        }
    }
}

impl AreaArgs {
    /// The box, and the rest: for jobs to which a box means more than a polygon.
    pub fn box_and_polygons<const D: usize>(
        &self,
    ) -> Result<(Option<Corners<D>>, AreaOptions), Failure> {
        let (mut corners, mut files) = (None, Vec::new());
        for region in &self.clip {
            match region {
                Region::Box(_) if corners.is_some() => {
                    return Err(Failure::usage("--clip takes only one box"));
                }
                Region::Box(given) => corners = Some(given.corners("--clip")?),
                Region::File(path) => files.push(path.clone()),
            }
        }
        let (clip, erase) = (input::files(&files), input::files(&self.erase));
        Ok((corners, AreaOptions { clip_box: None, clip, erase }))
    }

    pub fn options(&self) -> Result<AreaOptions, Failure> {
        match self.box_and_polygons()? {
            (Some(_), area) if !area.clip.is_empty() => {
                Err(Failure::usage("--clip takes either a box or files here"))
            }
            (clip_box, area) => Ok(AreaOptions { clip_box, ..area }),
        }
    }
}
