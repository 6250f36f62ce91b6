//! Passes over the text of a large table, where Python would make a call for each cell.
//!
//! A packed row is its cells with a NUL between each two.

use numpy::{IntoPyArray, PyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

const SEPARATOR: u8 = 0;
const LONGEST: i32 = 100;
/// The code of a cell past the end of a short line.
const ABSENT: i32 = -1;

/// Takes a cell such as `-1.25e3` off the front, as its digits and its number of places.
#[inline]
fn take_decimal(text: &mut &[u8]) -> Option<(i128, i32)> {
    let is_negative = text.first() == Some(&b'-');
    if let [b'-' | b'+', rest @ ..] = *text {
        *text = rest;
    }
    let mut digits = 0;
    let whole = take_digits(text, &mut digits)?;
    let mut places = 0;
    if let [b'.', rest @ ..] = *text {
        *text = rest;
        places = take_digits(text, &mut digits)?;
    }
    if whole + places == 0 {
        return None;
    }
    if let [b'e' | b'E', rest @ ..] = *text {
        let exponent;
        (exponent, *text) = rest.split_at(rest.iter().take_while(|&&b| b != SEPARATOR).count());
        places -= i32::from(std::str::from_utf8(exponent).ok()?.parse::<i8>().ok()?);
    }
    Some((if is_negative { -digits } else { digits }, places))
}

/// Appends the digits at the front to `number`, and counts them.
#[inline]
fn take_digits(text: &mut &[u8], number: &mut i128) -> Option<i32> {
    let mut count = 0;
    while let [digit @ b'0'..=b'9', rest @ ..] = *text {
        if *number >= i128::MAX / 10 || count > LONGEST {
            return None;
        }
        *number = *number * 10 + i128::from(digit - b'0');
        (*text, count) = (rest, count + 1);
    }
    Some(count)
}

fn on_one_scale(mut text: &[u8]) -> Option<(Vec<i128>, i32)> {
    let shifted = |digits: i128, by: i32| digits.checked_mul(10i128.checked_pow(by as u32)?);
    let (mut integers, mut places) = (Vec::with_capacity(text.len() / 4), 0);
    loop {
        let (digits, own) = take_decimal(&mut text)?;
        if own > places {
            for earlier in &mut integers {
                *earlier = shifted(*earlier, own - places)?;
            }
            places = own;
        }
        integers.push(if own == places { digits } else { shifted(digits, places - own)? });
        match text {
            [] => return Some((integers, places)),
            [SEPARATOR, rest @ ..] => text = rest,
            _ => return None,
        }
    }
}

/// Integers and a number of places, such that each cell is its integer / 10^places.
///
/// The integers come as an array if their absolute sum is below 2^60, and else as a list. None
/// means that some cell is not a decimal, or that its integer needs more than 128 bits.
#[pyfunction]
fn scaled_decimals(py: Python<'_>, row: &str) -> PyResult<Option<(Py<PyAny>, i32)>> {
    let Some((integers, places)) = on_one_scale(row.as_bytes()) else { return Ok(None) };
    let total = integers.iter().map(|integer| integer.unsigned_abs()).fold(0, u128::saturating_add);
    let integers = if total < 1 << 60 {
        let narrow: Vec<i64> = integers.iter().map(|&integer| integer as i64).collect();
        narrow.into_pyarray(py).into_py_any(py)?
    } else {
        integers.into_py_any(py)?
    };
    Ok(Some((integers, places)))
}

#[inline]
fn pairs(bytes: &[u8]) -> impl Iterator<Item = (&u8, &u8)> {
    bytes.iter().zip(bytes.get(1..).unwrap_or_default())
}

/// The distinct cells, with 9 for each digit except a zero before a mark: 0,125 is no thousand.
#[pyfunction]
fn shapes(row: &str) -> Vec<String> {
    let bytes = row.as_bytes();
    let shape_of = |byte: u8, next: u8| {
        let is_kept = (byte == b'0') & ((next == b'.') | (next == b','));
        if byte.is_ascii_digit() & !is_kept { b'9' } else { byte }
    };
    let mut shaped: Vec<u8> = pairs(bytes).map(|(&byte, &next)| shape_of(byte, next)).collect();
    shaped.extend(bytes.last().map(|&last| shape_of(last, SEPARATOR)));
    let (mut distinct, mut latest) = (FxHashSet::default(), None);
    for shape in shaped.split(|&byte| byte == SEPARATOR) {
        if !latest.is_some_and(|latest: &[u8]| latest.iter().eq(shape)) {
            distinct.insert(shape);
            latest = Some(shape);
        }
    }
    distinct.into_iter().map(|shape| String::from_utf8_lossy(shape).into_owned()).collect()
}

/// Whether a sought byte stands beside a separator, or at either end of the row.
fn has_edge(row: &str, is_sought: impl Fn(u8) -> bool) -> bool {
    let bytes = row.as_bytes();
    let inner = pairs(bytes).fold(false, |found, (&left, &right)| {
        found | ((left == SEPARATOR) & is_sought(right)) | ((right == SEPARATOR) & is_sought(left))
    });
    let ends = [bytes.first(), bytes.last()].map(|end| *end.unwrap_or(&SEPARATOR));
    inner || ends.into_iter().any(is_sought)
}

#[pyfunction]
fn has_empty_cell(row: &str) -> bool {
    has_edge(row, |byte| byte == SEPARATOR)
}

/// Whether some cell starts or ends with a space, a control character or one beyond ASCII.
#[pyfunction]
fn may_be_padded(row: &str) -> bool {
    has_edge(row, |byte| (byte != SEPARATOR) & ((byte <= b' ') | (byte >= 0x80)))
}

#[derive(Default)]
struct Column<'a> {
    known: FxHashMap<&'a str, i32>,
    cells: Vec<&'a str>,
    codes: Vec<i32>,
}

impl<'a> Column<'a> {
    fn push(&mut self, cell: &'a str) {
        // A sorted file repeats the cell above, or follows the order of first appearance.
        let above = self.codes.last().copied().unwrap_or(ABSENT);
        let is_at = |code: &i32| self.cells.get(*code as usize) == Some(&cell);
        let code = [above, above + 1].into_iter().find(is_at).unwrap_or_else(|| {
            *self.known.entry(cell).or_insert_with(|| {
                self.cells.push(cell);
                self.cells.len() as i32 - 1
            })
        });
        self.codes.push(code);
    }
}

type Encoded<'a, 'py> = (Vec<&'a str>, Bound<'py, PyArray1<i32>>);

/// For each column, its distinct cells as they are written, and each line's code among them.
///
/// A delimiter after an odd number of quotation marks parts no cells; what the marks mean is left
/// to the caller. None means that a line has more than `widest` cells, or ends within such marks.
#[pyfunction]
fn encoded_columns<'a, 'py>(
    py: Python<'py>,
    text: &'a str,
    delimiter: u8,
    widest: usize,
) -> Option<Vec<Encoded<'a, 'py>>> {
    let mut columns: Vec<Column> = Vec::new();
    for (row, line) in text.trim_end_matches('\n').split('\n').enumerate() {
        let (mut start, mut width, mut is_quoted) = (0, 0, false);
        for (at, byte) in line.bytes().chain([delimiter]).enumerate() {
            is_quoted ^= byte == b'"';
            if byte == delimiter && !is_quoted {
                if width == columns.len() {
                    columns.push(Column { codes: vec![ABSENT; row], ..Column::default() });
                }
                columns[width].push(line.get(start..at)?);
                (start, width) = (at + 1, width + 1);
                if width > widest {
                    return None;
                }
            }
        }
        if is_quoted {
            return None;
        }
        columns[width..].iter_mut().for_each(|column| column.codes.push(ABSENT));
    }
    Some(columns.into_iter().map(|column| (column.cells, column.codes.into_pyarray(py))).collect())
}

/// The attributes of an XML tag, if it opens a cell. `tag` is what follows its `<`.
fn cell_attributes(tag: &[u8]) -> Option<&[u8]> {
    let ends_name = |byte: &u8| byte.is_ascii_whitespace() || b"/>".contains(byte);
    let (name, rest) = tag.split_at(tag.iter().position(ends_name)?);
    (name == b"c" || name.ends_with(b":c")).then_some(rest)
}

/// The row and the column, from 1, in the attribute `r="B7"`.
fn reference(attributes: &[u8]) -> Option<(u64, u64)> {
    let value = (1..attributes.len()).find_map(|at| {
        let rest = attributes[at..].strip_prefix(b"r")?.trim_ascii_start().strip_prefix(b"=")?;
        attributes[at - 1].is_ascii_whitespace().then(|| rest.trim_ascii_start().get(1..))?
    })?;
    let (mut row, mut column) = (0u64, 0u64);
    for &byte in value.iter().take_while(|byte| byte.is_ascii_alphanumeric()) {
        let (number, base, digit) = match byte {
            b'0'..=b'9' => (&mut row, 10, byte - b'0'),
            _ => (&mut column, 26, byte.to_ascii_uppercase() - b'A' + 1),
        };
        *number = number.saturating_mul(base).saturating_add(digit.into());
    }
    Some((row, column))
}

/// Of a stretch of an xlsx sheet: how many cells are filled, the last row and the last column that
/// hold one, and whether some cell does not say where it is.
#[pyfunction]
fn sheet_extent(xml: &[u8]) -> (u64, u64, u64, bool) {
    let (mut count, mut height, mut width, mut has_unplaced) = (0, 0, 0, false);
    let mut tags = xml.split(|&byte| byte == b'<').peekable();
    while let Some(tag) = tags.next() {
        let Some(attributes) = cell_attributes(tag) else { continue };
        let place = reference(attributes);
        has_unplaced |= place.is_none();
        let is_empty = attributes.trim_ascii_end().ends_with(b"/>")
            || tags.peek().is_some_and(|next| next.starts_with(b"/"));
        if !is_empty {
            let (row, column) = place.unwrap_or_default();
            (count, height, width) = (count + 1, height.max(row), width.max(column));
        }
    }
    (count, height, width, has_unplaced)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add_functions!(module:
        scaled_decimals, shapes, has_empty_cell, may_be_padded, encoded_columns, sheet_extent
    )
}
