//! Parquet's columns as numbers or as text.

use std::fs::File;

use anyhow::{Context, Result, bail, ensure};
use parquet::basic::{ConvertedType as Converted, LogicalType, Repetition, Type as Physical};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::{ColumnDescriptor, Type};

use crate::input::limits;
use crate::input::npy::element::widen_half;
use crate::input::storage::Values;
use crate::input::table::{Layout, Role};

/// What a column holds.
#[derive(PartialEq)]
pub enum Kind {
    Single,
    Double,
    Whole,
    Text,
    /// Truth values, times, lists and the like.
    Other,
}

impl Kind {
    pub fn of(field: &Type) -> Self {
        let info = field.get_basic_info();
        if field.is_group() || (info.has_repetition() && info.repetition() == Repetition::REPEATED)
        {
            return Self::Other;
        }
        match (field.get_physical_type(), info.converted_type(), info.logical_type_ref()) {
            (Physical::FLOAT, ..) | (.., Some(LogicalType::Float16)) => Self::Single,
            (Physical::DOUBLE, ..) | (_, Converted::DECIMAL, _) => Self::Double,
            (Physical::BYTE_ARRAY, ..) => Self::Text,
            // The last three are times in files from before the logical types.
            (.., Some(LogicalType::Time { .. } | LogicalType::Timestamp { .. }))
            | (_, Converted::DATE | Converted::TIMESTAMP_MILLIS | Converted::TIMESTAMP_MICROS, _) => {
                Self::Other
            }
            (Physical::INT32 | Physical::INT64, ..) => Self::Whole,
            _ => Self::Other,
        }
    }
}

pub struct Table<'a> {
    pub reader: &'a SerializedFileReader<File>,
    pub rows: usize,
    pub layout: &'a Layout,
}

impl Table<'_> {
    /// The `columns`, one after another, with NaN for null.
    pub fn numbers(&self, columns: &[usize]) -> Result<Values> {
        let fields = self.reader.metadata().file_metadata().schema().get_fields();
        Ok(match columns.iter().all(|&at| Kind::of(&fields[at]) == Kind::Single) {
            true => self.numbers_as(columns, |x| x as f32)?.into(),
            false => self.numbers_as(columns, |x| x)?.into(),
        })
    }

    fn numbers_as<T>(&self, columns: &[usize], store: fn(f64) -> T) -> Result<Vec<T>> {
        let schema = self.reader.metadata().file_metadata().schema_descr();
        // A nested column has several leaves, which shift those of the later ones.
        let mut leaves = vec![0; self.layout.roles.len()];
        (0..schema.num_columns()).for_each(|leaf| leaves[schema.get_column_root_idx(leaf)] = leaf);
        let groups = (0..self.reader.num_row_groups()).map(|at| self.reader.get_row_group(at));
        let groups = groups.collect::<Result<Vec<_>, _>>()?;

        let (mut values, mut column) = (limits::reserve(self.rows * columns.len())?, Vec::new());
        for &at in columns {
            let mut read = || -> Result<()> {
                column.clear();
                for group in &groups {
                    let rows = (group.metadata().num_rows() as usize).min(self.rows);
                    let reader = group.get_column_reader(leaves[at])?;
                    append(reader, &schema.column(leaves[at]), rows, &mut column)?;
                }
                self.check_length(column.len())
            };
            read().with_context(|| format!("column {}", self.layout.label(at)))?;
            values.extend(column.iter().copied().map(store));
        }
        Ok(values)
    }

    /// For each row, the cells of the columns with this `role` joined by `_`, if there are any.
    pub fn texts(&self, role: Role) -> Result<Option<Vec<String>>> {
        let schema = self.reader.metadata().file_metadata().schema();
        let fields: Vec<_> =
            self.layout.with_role(role).map(|at| schema.get_fields()[at].clone()).collect();
        if fields.is_empty() {
            return Ok(None);
        }
        let projection = Type::group_type_builder(schema.name()).with_fields(fields).build()?;
        let mut texts = limits::reserve(self.rows)?;
        for row in self.reader.get_row_iter(Some(projection))?.take(self.rows) {
            let cells: Vec<String> =
                row?.into_columns().into_iter().map(|(_, cell)| text(cell)).collect();
            texts.push(cells.join("_"));
        }
        self.check_length(texts.len())?;
        Ok(Some(texts))
    }

    fn check_length(&self, found: usize) -> Result<()> {
        ensure!(found == self.rows, "it has {found} of {} rows, so the file is damaged", self.rows);
        Ok(())
    }
}

fn text(cell: Field) -> String {
    match cell {
        Field::Null => String::new(),
        Field::Str(text) => text,
        Field::Bytes(bytes) => String::from_utf8_lossy(bytes.data()).into_owned(),
        other => other.to_string().trim_end_matches(" +00:00").into(),
    }
}

/// Appends the numbers that one group of `rows` has in a column.
fn append(
    reader: ColumnReader,
    column: &ColumnDescriptor,
    rows: usize,
    out: &mut Vec<f64>,
) -> Result<()> {
    let is_decimal = column.converted_type() == Converted::DECIMAL;
    let is_unsigned = matches!(column.converted_type(), Converted::UINT_32 | Converted::UINT_64);
    let unit = if is_decimal { 10_f64.powi(column.type_scale()) } else { 1.0 };
    let from_bytes = |bytes: &[u8]| match *bytes {
        [low, high] if !is_decimal => widen_half(u16::from_le_bytes([low, high])),
        // Two's complement, the highest byte first.
        _ => {
            let sign = -i128::from(bytes.first().is_some_and(|&byte| byte >= 0x80));
            bytes.iter().fold(sign, |whole, &byte| whole << 8 | i128::from(byte)) as f64 / unit
        }
    };
    ensure!(!is_decimal || column.type_precision() <= 38, "its decimals are too long");
    use ColumnReader::*;
    match reader {
        DoubleColumnReader(reader) => spread(reader, rows, out, |&x| x),
        FloatColumnReader(reader) => spread(reader, rows, out, |&x| x.into()),
        Int32ColumnReader(reader) if is_unsigned => {
            spread(reader, rows, out, |&x| (x as u32).into())
        }
        Int64ColumnReader(reader) if is_unsigned => spread(reader, rows, out, |&x| x as u64 as f64),
        Int32ColumnReader(reader) => spread(reader, rows, out, |&x| f64::from(x) / unit),
        Int64ColumnReader(reader) => spread(reader, rows, out, |&x| x as f64 / unit),
        FixedLenByteArrayColumnReader(reader) => {
            spread(reader, rows, out, |x| from_bytes(x.data()))
        }
        ByteArrayColumnReader(reader) if is_decimal => {
            spread(reader, rows, out, |x| from_bytes(x.data()))
        }
        _ => bail!("it does not hold numbers"),
    }
}

/// Only the cells that are not null are stored, with a level for each row that says which.
fn spread<T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    rows: usize,
    out: &mut Vec<f64>,
    number: impl Fn(&T::T) -> f64,
) -> Result<()> {
    let (mut levels, mut present) = (Vec::new(), Vec::new());
    reader.read_records(rows, Some(&mut levels), None, &mut present)?;
    let mut present = present.iter().map(number);
    if levels.is_empty() {
        out.extend(present);
    } else {
        let cell = |&level: &i16| (level > 0).then(|| present.next()).flatten().unwrap_or(f64::NAN);
        out.extend(levels.iter().map(cell));
    }
    Ok(())
}
