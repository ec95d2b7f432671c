//! The index of a VTU file in pieces.

use super::{Format, MeshView, Result, Stream, WriteError, names};

/// Lists the `.vtu` files of these `names`, from the folder of the index. Each has the attributes of `piece`.
pub fn pvtu(piece: &MeshView, names: &[String], out: &mut Stream) -> Result<()> {
    WriteError::require(Format::Vtu.feature(), "pvtu")?;
    if let Some(name) = names.iter().find(|&name| names::printable(name) != *name) {
        return Err(WriteError::Unsupported(format!("XML cannot hold the file name {name:?}")));
    }
    out.write_all(
        b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"PUnstructuredGrid\" \
          version=\"1.0\">\n<PUnstructuredGrid GhostLevel=\"0\">\n<PPoints>\n<PDataArray \
          type=\"Float64\" Name=\"Points\" NumberOfComponents=\"3\"/>\n</PPoints>\n",
    )?;
    #[cfg(feature = "vtk")]
    for (section, fields) in ["PPointData", "PCellData"]
        .into_iter()
        .zip(super::vtk::fields(&piece.with_point_texts(&[]), names::xml))
    {
        writeln!(out, "<{section}>")?;
        for field in fields {
            let (kind, name) = (super::vtu::scalar(field.kind).0, field.name);
            writeln!(out, "<PDataArray type=\"{kind}\" Name=\"{name}\"/>")?;
        }
        writeln!(out, "</{section}>")?;
    }
    for name in names {
        writeln!(out, "<Piece Source=\"{}\"/>", names::xml(name))?;
    }
    out.write_all(b"</PUnstructuredGrid>\n</VTKFile>\n")?;
    Ok(out.flush()?)
}
