//! .xlsx, .xls and .ods workbooks. A sheet is written out as text, a line for each row, so that
//! the rules for tables apply to it.

use std::fs::File;
use std::io::{self, BufReader, Seek, Write};

use anyhow::{Context, Result, bail};
use calamine::{Data, Ods, Range, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};

use super::dataset::Dataset;
use super::limits;
use super::lines::Lines;
use super::names::{choose, cite};
use super::options::{Decimal, InputOptions};
use super::source::zip::{self, Archive};
use super::table::{self, Dialect};
use crate::text::list;

type Workbook = Sheets<BufReader<File>>;

pub fn read(file: File, options: &InputOptions) -> Result<Dataset> {
    let mut workbook = open(file)?;
    let (name, cells) = find_sheet(&mut workbook, options.sheet.as_deref())?;
    let mut text = Vec::new();
    write_cells(&cells, options.decimal, &mut text)?;
    drop(cells);

    let sheet = format!("sheet {}", cite(&name));
    let (dialect, lines) = (Dialect::of_sheet(options), Lines::new(&text[..], 0));
    let what = format!("a workbook, and read {sheet}");
    let mut dataset = table::read_in(&dialect, &what, lines, None, options).context(sheet)?;
    let mut others = workbook.sheet_names();
    others.retain(|other| *other != name);
    if options.sheet.is_none() && !others.is_empty() {
        let others = list(others.iter().map(cite));
        dataset.notices.insert(1, format!("Did not read {others} (see --sheet)."));
    }
    Ok(dataset)
}

fn open(mut file: File) -> Result<Workbook> {
    let mut magic = [0; 4];
    io::Read::read_exact(&mut file, &mut magic)?;
    let archive = (magic == zip::MAGIC).then(|| check_archive(file.try_clone()?)).transpose()?;
    file.rewind()?;
    let file = BufReader::new(file);
    let workbook: Result<_, calamine::Error> = match archive {
        None => Xls::new(file).map(Sheets::Xls).map_err(Into::into),
        Some(zip) if zip.has("content.xml") => Ods::new(file).map(Sheets::Ods).map_err(Into::into),
        Some(zip) if zip.has("xl/workbook.bin") => {
            Xlsb::new(file).map(Sheets::Xlsb).map_err(Into::into)
        }
        Some(_) => Xlsx::new(file).map(Sheets::Xlsx).map_err(Into::into),
    };
    workbook.map_err(|error| anyhow::anyhow!("it is damaged, locked or no workbook ({error})"))
}

/// Tests sizes and checksums, as the parser stops before the end of a part.
fn check_archive(file: File) -> Result<Archive> {
    let mut archive = Archive::open(file)?;
    limits::check_memory(archive.unpacked_bytes()?)?;
    for name in archive.names().map(str::to_owned).collect::<Vec<_>>() {
        io::copy(&mut archive.member(&name)?.into_reader(), &mut io::sink())?;
    }
    Ok(archive)
}

/// The sheet of that name or number, or else the first that shows any cells.
fn find_sheet(workbook: &mut Workbook, wanted: Option<&str>) -> Result<(String, Range<Data>)> {
    let names = workbook.sheet_names();
    let candidates: Vec<String> = match wanted {
        Some(wanted) => {
            let numbered =
                wanted.parse().ok().and_then(|number: usize| names.get(number.checked_sub(1)?));
            let named = choose("sheet", "--sheet", Some(wanted), &names);
            vec![named.or_else(|error| numbered.map(String::as_str).ok_or(error))?.to_owned()]
        }
        None => {
            let sheets = workbook.sheets_metadata().iter();
            let shown = sheets.filter(|sheet| {
                sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
            });
            shown.map(|sheet| sheet.name.clone()).collect()
        }
    };
    for name in &candidates {
        let cells = workbook.worksheet_range(name);
        let cells = cells.map_err(|error| anyhow::anyhow!("sheet {}: {error}", cite(name)))?;
        if !cells.is_empty() {
            return Ok((name.clone(), cells));
        }
    }
    bail!("there are no cells in sheet {}; see --sheet", list(candidates.iter().map(cite)))
}

/// Writes cells between tabs, with the `decimal` mark that the user states for those held as text.
fn write_cells(cells: &Range<Data>, decimal: Option<Decimal>, out: &mut Vec<u8>) -> Result<()> {
    out.resize(cells.start().map_or(0, |(row, _)| row as usize), b'\n');
    let mark = if decimal == Some(Decimal::Comma) { "," } else { "." };
    for row in cells.rows() {
        for (at, cell) in row.iter().enumerate() {
            out.extend((at > 0).then_some(b'\t'));
            match cell {
                Data::Float(value) => {
                    let text = format!("{value:?}");
                    out.extend(text.strip_suffix(".0").unwrap_or(&text).replace('.', mark).bytes());
                }
                Data::String(text) => {
                    let text = text.replace(['\t', '\r', '\n'], " ");
                    match text.contains('"') {
                        true => write!(out, "\"{}\"", text.replace('"', "\"\""))?,
                        false => out.extend(text.bytes()),
                    }
                }
                // Stored as a number of days, which is no measurement.
                Data::DateTime(moment) => {
                    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
                    let date = format!("{year}-{month:02}-{day:02}");
                    let time = format!("{hour:02}:{minute:02}:{second:02}");
                    match moment.as_f64() {
                        ..1.0 => write!(out, "{time}")?,
                        days if days.fract() == 0.0 => write!(out, "{date}")?,
                        _ => write!(out, "{date} {time}")?,
                    }
                }
                other => write!(out, "{other}")?,
            }
        }
        out.push(b'\n');
    }
    Ok(())
}
