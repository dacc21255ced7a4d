//! SVG charts. Every axis is logarithmic; values are plotted as their logarithms.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::table;

const WIDTH: u32 = 900;
const ROW_HEIGHT: u32 = 17;
const PANEL_HEIGHT: u32 = 330;
/// About the width of a character of the labels.
const LETTER_WIDTH: usize = 7;
const MAX_LABEL: usize = 56;

/// Okabe and Ito's palette, which readers with colour blindness can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(213, 94, 0),
];
const INK: RGBColor = RGBColor(28, 36, 48);
const GRID: RGBColor = RGBColor(222, 226, 232);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub(super) struct RatioRow {
    pub label: String,
    /// One for each entry of the legend.
    pub ratios: Vec<Option<f64>>,
}

/// A bar from 1 to each row's first ratio, and a dot for each of the others.
pub(super) fn ratios(title: &str, legend: &[&str], rows: &[RatioRow]) -> Result<String> {
    let values = rows.iter().flat_map(|row| row.ratios.iter().flatten().copied());
    let axis = Axis::around(values.chain([0.5, 2.0]));
    let range = axis.range();
    let longest = rows.iter().map(|row| printable(&row.label).chars().count()).max().unwrap_or(0);
    svg(rows.len() as u32 * ROW_HEIGHT + 120, |area| {
        let (bar, mut legend) =
            (legend.first().map(|name| format!("{name} (bar)")), legend.to_vec());
        legend.splice(..legend.len().min(1), bar.as_deref());
        let area = heading(area, title, &legend, legend.len())?;

        let mut chart = ChartBuilder::on(&area)
            .margin_left((longest * LETTER_WIDTH + 16) as u32)
            .margin_right(70)
            .x_label_area_size(28)
            .top_x_label_area_size(22)
            .build_cartesian_2d(axis, 0.0..rows.len() as f64)?;
        let label = |log: &f64| plain(10f64.powf(*log)) + "×";
        let mut mesh = chart.configure_mesh();
        mesh.disable_y_mesh().bold_line_style(GRID).axis_style(GRID);
        mesh.label_style(font(HPos::Center)).x_label_formatter(&label).draw()?;

        let (left, top) = area.get_base_pixel();
        for (index, row) in rows.iter().enumerate() {
            let y = (rows.len() - index) as f64 - 0.5;
            let beside = |text: String, x: f64, offset: i32, side: HPos| {
                let (x, y) = chart.backend_coord(&(x, y));
                area.draw(&Text::new(text, (x - left + offset, y - top), font(side)))
            };
            beside(printable(&row.label), range.start, -8, HPos::Right)?;
            if let Some(&Some(first)) = row.ratios.first() {
                beside(table::ratio(first), range.end, 62, HPos::Right)?;
                let corners = [(0.0, y - 0.33), (first.log10(), y + 0.33)];
                chart.draw_series([Rectangle::new(corners, colour(0).mix(0.75).filled())])?;
            }
            chart.draw_series(row.ratios.iter().enumerate().skip(1).filter_map(
                |(index, ratio)| {
                    Some(Circle::new((ratio.as_ref()?.log10(), y), 4, colour(index).filled()))
                },
            ))?;
        }
        chart.draw_series(LineSeries::new([(0.0, 0.0), (0.0, rows.len() as f64)], INK))?;
        Ok(())
    })
}

pub(super) struct Panel {
    pub title: &'static str,
    /// Writes a value of the vertical axis.
    pub label: fn(f64) -> String,
    pub curves: Vec<Curve>,
}

pub(super) struct Curve {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

/// Four panels of figures against n.
pub(super) fn growth(panels: &[Panel; 4]) -> Result<String> {
    svg(2 * PANEL_HEIGHT, |area| {
        panels.iter().zip(area.split_evenly((2, 2))).try_for_each(|(one, area)| panel(one, &area))
    })
}

fn panel(panel: &Panel, area: &Area) -> Result<()> {
    let names: Vec<&str> = panel.curves.iter().map(|curve| &*curve.name).collect();
    let area = heading(area, panel.title, &names, if names.len() > 3 { 2 } else { 3 })?;
    let points = || panel.curves.iter().flat_map(|curve| curve.points.iter().copied());
    let mut sizes: Vec<f64> = points().map(|(n, _)| n.log10()).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.dedup();
    let (Some(first), Some(last)) = (sizes.first(), sizes.last()) else { return Ok(()) };
    let horizontal = Axis { range: first - 0.04..last + 0.04, ticks: sizes };
    let vertical = Axis::around(points().map(|(_, value)| value));
    let mut chart = ChartBuilder::on(&area)
        .margin_right(24)
        .margin_bottom(8)
        .x_label_area_size(36)
        .y_label_area_size(70)
        .build_cartesian_2d(horizontal, vertical)?;
    let size_label = |log: &f64| plain(10f64.powf(*log));
    let value_label = |log: &f64| (panel.label)(10f64.powf(*log));
    let mut mesh = chart.configure_mesh();
    mesh.bold_line_style(GRID).axis_style(GRID).x_desc("n");
    mesh.label_style(font(HPos::Center));
    mesh.x_label_formatter(&size_label).y_label_formatter(&value_label).draw()?;
    for (index, curve) in panel.curves.iter().enumerate() {
        let logs = || curve.points.iter().map(|(n, value)| (n.log10(), value.log10()));
        chart.draw_series(LineSeries::new(logs(), colour(index).stroke_width(2)))?;
        // Later dots are smaller, so that curves which coincide all show.
        let radius = (panel.curves.len() - index) as u32 + 1;
        chart.draw_series(logs().map(|at| Circle::new(at, radius, colour(index).filled())))?;
    }
    Ok(())
}

fn svg(height: u32, draw: impl FnOnce(&Area) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
    area.fill(&WHITE)?;
    draw(&area)?;
    area.present()?;
    drop(area);
    Ok(svg)
}

/// Draws a title and a legend in `columns` columns, and gives the area below them.
fn heading<'a>(area: &Area<'a>, title: &str, legend: &[&str], columns: usize) -> Result<Area<'a>> {
    let bold = ("sans-serif", 18).into_font().style(FontStyle::Bold).color(&INK);
    area.draw(&Text::new(title, (16, 12), bold))?;
    let longest = legend.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let column_width = longest.min(MAX_LABEL) * LETTER_WIDTH + 32;
    for (index, name) in legend.iter().enumerate() {
        let x = (22 + index % columns * column_width) as i32;
        let y = (44 + index / columns * 16) as i32;
        area.draw(&Circle::new((x, y), 5, colour(index).filled()))?;
        area.draw(&Text::new(printable(name), (x + 10, y), font(HPos::Left)))?;
    }
    Ok(area.split_vertically((48 + legend.len().div_ceil(columns.max(1)) * 16) as u32).1)
}

/// An axis of logarithms, with ticks at chosen places.
struct Axis {
    range: Range<f64>,
    ticks: Vec<f64>,
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl Axis {
    /// Spans the values, with ticks at round numbers.
    fn around(values: impl Iterator<Item = f64>) -> Axis {
        let widen = |(low, high): (f64, f64), log: f64| (low.min(log), high.max(log));
        let (low, high) = values.map(f64::log10).fold((f64::MAX, f64::MIN), widen);
        let margin = 0.05 + (high - low) * 0.02 + (0.35 - (high - low) / 2.0).max(0.0);
        let range = low - margin..high + margin;
        let digits: &[f64] = if high - low > 3.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let powers = range.start.floor() as i32..=range.end.ceil() as i32;
        let ticks =
            powers.flat_map(|power| digits.iter().map(move |d| f64::from(power) + d.log10()));
        let ticks = ticks.filter(|tick| range.contains(tick)).collect();
        Axis { range, ticks }
    }
}

/// A round number, without trailing zeros.
pub(super) fn plain(value: f64) -> String {
    match value {
        ..0.999 => format!("{value:.9}").trim_end_matches('0').into(),
        _ => table::whole(value.round() as u64),
    }
}

/// XML cannot hold control characters.
fn printable(text: &str) -> String {
    text.chars().take(MAX_LABEL).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

fn colour(index: usize) -> RGBColor {
    COLOURS[index % COLOURS.len()]
}

fn font(side: HPos) -> TextStyle<'static> {
    ("sans-serif", 15).into_font().color(&INK).pos(Pos::new(side, VPos::Center))
}
