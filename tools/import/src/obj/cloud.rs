//! An OBJ file with no faces, read in pieces.

use std::path::Path;

use super::text::advance;
use super::vertex::Vertex;
use crate::Problem;
use crate::paint::Sample;
use crate::scan::{Format, PIECE_POINTS, Survey};
use crate::text::{Lines, Place};

/// Finds the pieces, or gives `None` on meeting a face.
pub fn open(path: &Path) -> Result<Option<Survey>, Problem> {
    let (mut lines, mut places, mut count) = (Lines::open(path)?, Vec::new(), 0);
    while advance(&mut lines)? {
        match lines.parts().0 {
            "f" => return Ok(None),
            "surf" => return Err(Problem::new("its surfaces are curved patches", "export it as polygons")),
            "v" => {
                places.extend((count % PIECE_POINTS == 0).then_some(lines.place));
                count += 1;
            }
            _ => {}
        }
    }
    if count == 0 { Err(Problem::empty()) } else { Survey::of(Format::Obj(places), count, true).map(Some) }
}

pub fn read_piece(path: &Path, place: Place, mut count: u64, mut visit: impl FnMut(Sample)) -> Result<(), Problem> {
    let mut lines = Lines::open_at(path, place)?;
    while count > 0 {
        if !advance(&mut lines)? {
            return Err(Problem::truncated());
        }
        if let ("v", rest) = lines.parts() {
            let Vertex { position, color } = Vertex::parse(rest).map_err(|cause| lines.complain(cause))?;
            visit(Sample { position, color, ..Sample::default() });
            count -= 1;
        }
    }
    Ok(())
}
