//! The values in a table's first rows, and what they look like: normals, colours, row numbers or degrees.

use std::collections::HashSet;

use super::dialect::Dialect;
use crate::error::Problem;

/// How far from 1 the squared length of a normal may be, when it is written with few digits.
const UNIT_LENGTH_TOLERANCE: f64 = 0.03;
/// Lidar's intensity is followed by small codes, for its class and its return. Together they could pass for a colour,
/// unless the intensity gets higher than this and takes more different values than this.
const LIDAR_CODES: std::ops::Range<f64> = 1.0..32.0;
const LIDAR_INTENSITY_PEAK: f64 = 100.0;
const LIDAR_INTENSITY_LEVELS: usize = 7;
/// With fewer rows than this, a column may look like row numbers by chance.
const CONVINCING_ROWS: usize = 20;
/// Heights that spread this many times as far as x and y do are in other units.
const DEGREES_HEIGHT_RATIO: f64 = 500.0;

/// The sampled values of a column of numbers.
struct Column {
    /// NaN where a field is not a number.
    numbers: Vec<f64>,
    /// Whether any number is written with decimals, even if those are zeros.
    has_decimals: bool,
}

impl Column {
    /// `None` if the column at `index` is mostly text.
    fn read(dialect: Dialect, rows: &[Vec<&str>], index: usize) -> Result<Option<Self>, Problem> {
        let fields: Vec<&str> = rows.iter().map(|row| row.get(index).copied().unwrap_or_default()).collect();
        let numeric_count = fields.iter().filter(|field| dialect.looks_numeric(field)).count();
        if 2 * numeric_count < rows.len() {
            return Ok(None);
        }
        if has_thousands_marks(&fields) {
            let cause = format!("its column {} has marks between thousands", index + 1);
            return Err(Problem::new(cause, "export it without them"));
        }
        Ok(Some(Self {
            numbers: fields.iter().map(|field| dialect.parse_number(field).unwrap_or(f64::NAN)).collect(),
            has_decimals: fields.iter().any(|field| field.contains(['.', ','])),
        }))
    }

    fn has_fractions(&self) -> bool {
        self.numbers.iter().any(|number| number.fract().abs() > 0.0)
    }

    fn distinct_count(&self) -> usize {
        count_distinct(self.numbers.iter().copied())
    }
}

/// The columns of a table's first rows.
pub struct Values {
    /// `None` for a column of text.
    columns: Vec<Option<Column>>,
}

impl Values {
    pub fn read(dialect: Dialect, rows: &[Vec<&str>], column_count: usize) -> Result<Self, Problem> {
        let columns = (0..column_count).map(|index| Column::read(dialect, rows, index));
        Ok(Self { columns: columns.collect::<Result<_, _>>()? })
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    fn column(&self, index: usize) -> Option<&Column> {
        self.columns.get(index)?.as_ref()
    }

    fn numbers(&self, index: usize) -> &[f64] {
        self.column(index).map_or(&[], |column| &column.numbers)
    }

    pub fn is_numeric(&self, index: usize) -> bool {
        self.column(index).is_some()
    }

    /// The indices of the columns of numbers.
    pub fn numeric_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&index| self.is_numeric(index))
    }

    pub fn has_decimals(&self, index: usize) -> bool {
        self.column(index).is_some_and(|column| column.has_decimals)
    }

    /// Whether a column could be the alpha of opaque points.
    pub fn is_opaque_alpha(&self, index: usize) -> bool {
        self.numbers(index).iter().all(|&number| number == 255.0 || number == 1.0)
    }

    /// Each row's values in the three columns from `first` on, if all three are numbers.
    fn triples(&self, first: usize) -> Option<Vec<[f64; 3]>> {
        let columns = [self.column(first)?, self.column(first + 1)?, self.column(first + 2)?];
        Some((0..columns[0].numbers.len()).map(|row| columns.map(|column| column.numbers[row])).collect())
    }

    /// Whether the three columns from `first` on look like normals.
    pub fn are_normals(&self, first: usize) -> bool {
        let Some(mut vectors) = self.triples(first) else { return false };
        let length_squared = |vector: &[f64; 3]| vector.iter().map(|value| value * value).sum::<f64>();
        vectors.retain(|vector| length_squared(vector) > 0.0);
        let are_unit = vectors.iter().all(|vector| (length_squared(vector) - 1.0).abs() < UNIT_LENGTH_TOLERANCE);
        // Pure reds, greens and blues are of unit length too. If all are the same, they are the normals of a plane.
        let are_primaries = vectors.as_flattened().iter().all(|&value| value == 0.0 || value == 1.0);
        let are_constant = vectors.len() > 1 && vectors.iter().all(|vector| *vector == vectors[0]);
        !vectors.is_empty() && are_unit && (!are_primaries || are_constant)
    }

    /// Whether the three columns from `first` on look like colours.
    pub fn are_colors(&self, first: usize) -> bool {
        let Some(rows) = self.triples(first) else { return false };
        let values = || rows.as_flattened().iter().filter(|value| !value.is_nan());
        let are_fractions = values().all(|value| (0.0..=1.0).contains(value));
        let are_integers = values().all(|value| (0.0..=65_535.0).contains(value) && value.fract() == 0.0);
        let are_intensity_and_codes = rows.iter().all(|row| row[1..].iter().all(|code| LIDAR_CODES.contains(code)))
            && rows.iter().any(|row| row[0] > LIDAR_INTENSITY_PEAK)
            && count_distinct(rows.iter().map(|row| row[0])) > LIDAR_INTENSITY_LEVELS;
        are_fractions || (are_integers && !are_intensity_and_codes)
    }

    /// Whether the column at `first` numbers the rows, as in surveys and data frames, and a position follows it.
    pub fn are_row_numbers(&self, first: usize) -> bool {
        let [Some(ids), Some(x), Some(y), Some(z)] = [0, 1, 2, 3].map(|offset| self.column(first + offset)) else {
            return false;
        };
        let row_count = ids.numbers.len();
        if ids.has_fractions() || ids.distinct_count() < row_count.max(3) {
            return false;
        }
        // The x of points along a line looks the same, but then six columns are a position and a colour or a normal.
        if self.numeric_columns().count() == 6 && (self.are_colors(first + 3) || self.are_normals(first + 3)) {
            return false;
        }
        let are_consecutive = ids.numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
        let is_position_next = (x.has_fractions() && y.has_fractions())
            || (are_consecutive && x.distinct_count() > 1 && y.distinct_count() > 1);
        (are_consecutive && z.has_fractions()) || (row_count >= CONVINCING_ROWS && is_position_next)
    }

    /// Whether x and y look like longitude and latitude, beside a height in metres.
    pub fn are_degrees(&self, [x, y, z]: [usize; 3]) -> bool {
        let min = |index: usize| self.numbers(index).iter().copied().fold(f64::MAX, f64::min);
        let max = |index: usize| self.numbers(index).iter().copied().fold(f64::MIN, f64::max);
        let height_spread = max(z) - min(z);
        [x, y].into_iter().all(|index| {
            let is_angle = (1.0..=180.0).contains(&min(index).abs());
            let spread = max(index) - min(index);
            is_angle && spread > 0.0 && DEGREES_HEIGHT_RATIO * spread < height_spread
        })
    }
}

fn count_distinct(numbers: impl Iterator<Item = f64>) -> usize {
    numbers.map(f64::to_bits).collect::<HashSet<_>>().len()
}

/// Whether a column has numbers such as `999` beside `1.001`, in which the point is no decimal point.
fn has_thousands_marks(fields: &[&str]) -> bool {
    let unsigned = fields.iter().map(|field| field.trim_start_matches('-'));
    let (marked, unmarked): (Vec<&str>, Vec<&str>) = unsigned.partition(|field| field.contains(['.', ',']));
    let is_grouped = |field: &&str| {
        let Some((thousands, units)) = field.split_once(['.', ',']) else { return false };
        (1..=3).contains(&thousands.len()) && !thousands.starts_with('0') && units.len() == 3
    };
    let is_in_nine_hundreds = |field: &&str| field.starts_with('9') && field.len() == 3;
    !marked.is_empty() && marked.iter().all(is_grouped) && unmarked.iter().any(is_in_nine_hundreds)
}
