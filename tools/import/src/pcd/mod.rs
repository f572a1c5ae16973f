//! The Point Cloud Library's PCD, up to version 0.7. As in that library, `VIEWPOINT` does not move the points.

mod lzf;

use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::paint::{Sample, unpack_color};
use crate::scalar::Scalar;
use crate::scan::{Format, PIECE_POINTS, Piece, Survey};
use crate::table::{self, Color, Columns, Dialect};
use crate::text::{Lines, shown, unexpected, words};
use crate::{Geometry, MORE_THAN_LISTED, Notes, Problem, Up, limits, open_plain};
use lzf::Mark;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Field {
    scalar: Scalar,
    /// The values and the bytes that a point has before it, and its own bytes.
    column: usize,
    offset: usize,
    len: usize,
}

/// A binary body, and the fields that are read of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Records {
    fields: Vec<Field>,
    /// These number `fields`.
    columns: Columns,
    first_byte: u64,
    record_len: usize,
    count: u64,
    /// A compressed body has each field of all points together. For each field, where each piece starts.
    marks: Vec<Vec<Mark>>,
}

#[derive(Default)]
struct Header {
    names: Vec<String>,
    kinds: Vec<String>,
    sizes: Vec<u64>,
    counts: Vec<u64>,
    sides: [Option<u64>; 2],
    points: Option<u64>,
}

impl Header {
    /// Leaves `lines` on the last line, which says how the body is stored.
    fn read(lines: &mut Lines) -> Result<Self, Problem> {
        let mut header = Self::default();
        loop {
            lines.advance_to_words()?;
            let (keyword, rest) = lines.parts();
            let integer = |word: &str| word.parse::<u64>().map_err(|_| lines.complain(unexpected(word)));
            let integers = || words(rest).map(integer).collect::<Result<Vec<_>, _>>();
            match keyword {
                "FIELDS" | "COLUMNS" => header.names = words(rest).map(str::to_ascii_lowercase).collect(),
                "TYPE" => header.kinds = words(rest).map(str::to_ascii_uppercase).collect(),
                "SIZE" => header.sizes = integers()?,
                "COUNT" => header.counts = integers()?,
                "WIDTH" => header.sides[0] = integers()?.pop(),
                "HEIGHT" => header.sides[1] = integers()?.pop(),
                "POINTS" => header.points = integers()?.pop(),
                "VERSION" | "VIEWPOINT" => {}
                "DATA" => return Ok(header),
                _ => return Err(lines.complain(format!("{} is no word of a PCD header", shown(keyword)))),
            }
        }
    }

    fn fields(&self) -> Result<Vec<Field>, Problem> {
        if ![self.kinds.len(), self.sizes.len(), self.counts.len()]
            .iter()
            .all(|&len| len == 0 || len == self.names.len())
        {
            return Err(Problem::malformed("its header has other sizes or types than fields"));
        }
        let (mut column, mut offset) = (0, 0);
        let field = |at: usize| {
            let scalar = match (self.kinds.get(at).map_or("F", String::as_str), self.sizes.get(at).unwrap_or(&4)) {
                ("I", 1) => Scalar::I8,
                ("U", 1) => Scalar::U8,
                ("I", 2) => Scalar::I16,
                ("U", 2) => Scalar::U16,
                ("I", 4) => Scalar::I32,
                ("U", 4) => Scalar::U32,
                ("I", 8) => Scalar::I64,
                ("U", 8) => Scalar::U64,
                ("F", 4) => Scalar::F32,
                ("F", 8) => Scalar::F64,
                _ => return Err(Problem::malformed(format!("its field {} has no known type", shown(&self.names[at])))),
            };
            let count = self.counts.get(at).copied().unwrap_or(1);
            limits::COLUMNS.check(count.saturating_add(column as u64))?;
            let field = Field { scalar, column, offset, len: scalar.size() * count as usize };
            (column, offset) = (column + count as usize, offset + field.len);
            Ok(field)
        };
        (0..self.names.len()).map(field).collect()
    }

    /// `number` gives a field's place in the result.
    fn columns(&self, fields: &[Field], mut number: impl FnMut(&Field) -> usize) -> Result<Columns, Problem> {
        let find =
            |name: &str| self.names.iter().zip(fields).find(|own| own.0 == name && own.1.len > 0).map(|own| own.1);
        let all = |names: [&str; 3]| Some([find(names[0])?, find(names[1])?, find(names[2])?]);
        let position = all(["x", "y", "z"]).ok_or_else(|| Problem::malformed("its points have no x, y and z"))?;
        let packed = find("rgb").or(find("rgba")).filter(|field| field.scalar.size() == 4);
        let color = match (packed, all(["r", "g", "b"]).or(all(["red", "green", "blue"]))) {
            (Some(packed), _) => Some(Color::Packed(number(packed))),
            (_, channels) => channels.map(|channels| Color::Channels(channels.map(&mut number))),
        };
        let intensity = find("intensity").or(find("reflectivity")).map(&mut number);
        Ok(Columns { position: position.map(number), color, intensity, width: None })
    }
}

pub fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    notes.usual_up = Some(Up::Z);
    let mut lines = Lines::open(path)?;
    let header = Header::read(&mut lines)?;
    let count = header.points.or(header.sides[0].map(|width| width.saturating_mul(header.sides[1].unwrap_or(1))));
    let (count, all) = (count.ok_or_else(|| Problem::malformed("its header counts no points"))?, header.fields()?);
    let storage = lines.parts().1.to_ascii_lowercase();
    if storage == "ascii" {
        let width = Some(all.iter().map(|field| field.len / field.scalar.size()).sum());
        let columns = Columns { width, ..header.columns(&all, |field| field.column)? };
        return table::open(lines, Dialect::PLAIN, columns, Some(count))?.finish(path, notes);
    }
    let mut fields = Vec::new();
    let columns = header.columns(&all, |field| {
        fields.push(field.clone());
        fields.len() - 1
    })?;
    let has_fractions = matches!(columns.color, Some(Color::Channels([red, ..])) if fields[red].scalar.is_float());
    let record_len = all.iter().map(|field| field.len).sum();
    let mut records = Records { fields, columns, first_byte: lines.next.byte, record_len, count, marks: Vec::new() };
    let len = count.saturating_mul(record_len as u64);
    match storage.as_str() {
        // The library pads its files to whole pages.
        "binary" if len.saturating_add(4096) < lines.left()? => notes.warnings.push(MORE_THAN_LISTED.into()),
        "binary" if len <= lines.left()? => {}
        "binary" => return Err(Problem::truncated()),
        "binary_compressed" => records.mark(lines, len)?,
        _ => return Err(lines.complain(format!("{} is no way to store points", shown(&storage)))),
    }
    Survey::of(Format::Pcd(records), count, has_fractions)?.finish(path, notes)
}

impl Records {
    fn start_of(&self, field: &Field, point: u64) -> u64 {
        field.offset as u64 * self.count + field.len as u64 * point
    }

    /// Goes once through a compressed body that decodes to `len` bytes.
    fn mark(&mut self, mut lines: Lines, len: u64) -> Result<(), Problem> {
        let mut lens = [0; 8];
        lines.reader.read_exact(&mut lens)?;
        let [packed, unpacked] = [0, 4].map(|at| Scalar::U32.read(&lens[at..]) as u64);
        if packed + 8 > lines.left()? || len > packed * lzf::RATIO_MAX {
            return Err(Problem::truncated());
        }
        if unpacked != len {
            return Err(Problem::malformed("its compressed data is of another length than its header says"));
        }
        let (mut mark, mut order) = (Mark::at_start(self.first_byte + 8), Vec::from_iter(0..self.fields.len()));
        order.sort_by_key(|&field| self.fields[field].offset);
        self.marks = vec![Vec::new(); order.len()];
        for field in order {
            for point in (0..self.count).step_by(PIECE_POINTS as usize) {
                let start = self.start_of(&self.fields[field], point);
                mark.read(&mut lines.reader, start..start)?;
                self.marks[field].push(mark.clone());
            }
        }
        Ok(())
    }

    pub fn read_piece(&self, path: &Path, piece: Piece, mut visit: impl FnMut(Sample)) -> Result<(), Problem> {
        let (mut file, mut values) = (BufReader::with_capacity(1 << 16, open_plain(path)?), Vec::new());
        for (field, marks) in self.fields.iter().zip(&self.marks) {
            let [start, end] = [piece.start, piece.start + piece.count].map(|point| self.start_of(field, point));
            values.push(marks[piece.number()].clone().read(&mut file, start..end)?);
        }
        file.seek(SeekFrom::Start(self.first_byte + piece.start * self.record_len as u64))?;
        let mut record = vec![0; if values.is_empty() { self.record_len } else { 0 }];
        for point in 0..piece.count as usize {
            file.read_exact(&mut record)?;
            let bytes = |at: usize| match values.get(at) {
                Some(values) => &values[point * self.fields[at].len..],
                None => &record[self.fields[at].offset..],
            };
            let number = |at: usize| self.fields[at].scalar.read(bytes(at));
            visit(Sample {
                position: self.columns.position.map(number),
                color: self.columns.color.map(|color| match color {
                    Color::Packed(at) => unpack_color(Scalar::U32.read(bytes(at)) as u32),
                    Color::Channels(channels) => channels.map(|at| number(at) as f32),
                }),
                intensity: self.columns.intensity.map(|at| number(at) as f32),
                is_faint: None,
            });
        }
        Ok(())
    }
}
