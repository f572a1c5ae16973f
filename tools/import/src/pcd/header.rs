//! The header of a PCD file, and the fields that it lists.

use serde::{Deserialize, Serialize};

use crate::error::Problem;
use crate::limits;
use crate::scalar::Scalar;
use crate::table::{ColorColumns, Columns};
use crate::text::{Lines, expected_number, quoted, words};

/// One field of a point, which may be an array.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field {
    pub scalar: Scalar,
    /// How many values a point has before this field.
    pub column: usize,
    /// How many bytes a point has before this field.
    pub offset: usize,
    /// How many bytes the field takes.
    pub len: usize,
}

/// The entries of the header. `types`, `sizes` and `counts` are each empty, or have a value for each name.
#[derive(Default)]
pub struct Header {
    names: Vec<String>,
    types: Vec<String>,
    sizes: Vec<u64>,
    counts: Vec<u64>,
    width: Option<u64>,
    height: Option<u64>,
    points: Option<u64>,
    /// How the body is stored, in lower case.
    pub storage: String,
}

impl Header {
    /// Leaves `lines` on the header's last line.
    pub fn read(lines: &mut Lines) -> Result<Self, Problem> {
        let mut header = Self::default();
        loop {
            lines.advance_to_words()?;
            let (keyword, rest) = lines.keyword_and_rest();
            let integer = |word: &str| word.parse::<u64>().map_err(|_| lines.malformed(expected_number(word)));
            let integers = || words(rest).map(integer).collect::<Result<Vec<_>, _>>();
            match keyword {
                "FIELDS" | "COLUMNS" => header.names = words(rest).map(str::to_ascii_lowercase).collect(),
                "TYPE" => header.types = words(rest).map(str::to_ascii_uppercase).collect(),
                "SIZE" => header.sizes = integers()?,
                "COUNT" => header.counts = integers()?,
                "WIDTH" => header.width = integers()?.pop(),
                "HEIGHT" => header.height = integers()?.pop(),
                "POINTS" => header.points = integers()?.pop(),
                "VERSION" | "VIEWPOINT" => {}
                "DATA" => {
                    header.storage = rest.to_ascii_lowercase();
                    return Ok(header);
                }
                _ => return Err(lines.malformed(format!("{} is no word of a PCD header", quoted(keyword)))),
            }
        }
    }

    pub fn point_count(&self) -> Result<u64, Problem> {
        let from_sides = self.width.map(|width| width.saturating_mul(self.height.unwrap_or(1)));
        self.points.or(from_sides).ok_or_else(|| Problem::malformed("its header counts no points"))
    }

    /// All the fields of a point, in order.
    pub fn fields(&self) -> Result<Vec<Field>, Problem> {
        let list_lens = [self.types.len(), self.sizes.len(), self.counts.len()];
        if list_lens.iter().any(|&len| len != 0 && len != self.names.len()) {
            return Err(Problem::malformed("its header has other sizes or types than fields"));
        }
        let mut fields = Vec::new();
        let mut column = 0;
        let mut offset = 0;
        for index in 0..self.names.len() {
            let scalar = self.scalar(index)?;
            let count = self.counts.get(index).copied().unwrap_or(1);
            limits::COLUMNS.check(count.saturating_add(column as u64))?;
            let len = scalar.size() * count as usize;
            fields.push(Field { scalar, column, offset, len });
            column += count as usize;
            offset += len;
        }
        Ok(fields)
    }

    /// The type of the field at `index`, which is a float of four bytes unless the header says otherwise.
    fn scalar(&self, index: usize) -> Result<Scalar, Problem> {
        let letter = self.types.get(index).map_or("F", String::as_str);
        let size = self.sizes.get(index).copied().unwrap_or(4);
        match (letter, size) {
            ("I", 1) => Ok(Scalar::I8),
            ("U", 1) => Ok(Scalar::U8),
            ("I", 2) => Ok(Scalar::I16),
            ("U", 2) => Ok(Scalar::U16),
            ("I", 4) => Ok(Scalar::I32),
            ("U", 4) => Ok(Scalar::U32),
            ("I", 8) => Ok(Scalar::I64),
            ("U", 8) => Ok(Scalar::U64),
            ("F", 4) => Ok(Scalar::F32),
            ("F", 8) => Ok(Scalar::F64),
            _ => Err(Problem::malformed(format!("its field {} has no known type", quoted(&self.names[index])))),
        }
    }

    /// Finds the position, colour and intensity among `fields`. `column_of` is called once for each field that is
    /// used, and gives the index by which the result refers to it.
    pub fn columns(&self, fields: &[Field], mut column_of: impl FnMut(&Field) -> usize) -> Result<Columns, Problem> {
        let find = |wanted: &str| {
            let mut named_fields = self.names.iter().zip(fields);
            named_fields.find_map(|(name, field)| (name == wanted && field.len > 0).then_some(field))
        };
        let find_all = |[a, b, c]: [&str; 3]| Some([find(a)?, find(b)?, find(c)?]);
        let position = find_all(["x", "y", "z"]).ok_or_else(|| Problem::malformed("its points have no x, y and z"))?;
        let packed_color = find("rgb").or(find("rgba")).filter(|field| field.scalar.size() == 4);
        let channels = find_all(["r", "g", "b"]).or(find_all(["red", "green", "blue"]));

        let color = match packed_color {
            Some(field) => Some(ColorColumns::Packed(column_of(field))),
            None => channels.map(|channels| ColorColumns::Channels(channels.map(&mut column_of))),
        };
        let intensity = find("intensity").or(find("reflectivity")).map(&mut column_of);
        Ok(Columns { position: position.map(column_of), color, intensity, fixed_count: None })
    }
}
