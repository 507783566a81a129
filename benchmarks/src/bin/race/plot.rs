//! The plot of a race: how many rows each solver has proved by each time.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;

use crate::run::Run;

/// Where the time axis, which is logarithmic, begins.
const EARLIEST: f64 = 0.01;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(213, 94, 0),
];

/// The corners of a staircase that rises by one at each proof.
fn staircase(proofs: impl Iterator<Item = f64>, limit: f64) -> Vec<(f64, usize)> {
    let mut times: Vec<_> = proofs.map(|time| time.max(EARLIEST)).collect();
    times.sort_by(f64::total_cmp);
    let steps = times.iter().zip(0..).flat_map(|(&time, done)| [(time, done), (time, done + 1)]);
    [(EARLIEST, 0)].into_iter().chain(steps).chain([(limit, times.len())]).collect()
}

/// Writes an SVG file. `runs` are by row, then by solver.
pub(crate) fn write(
    path: &Path,
    title: &str,
    solvers: &[String],
    runs: &[Vec<Run>],
    limit: f64,
) -> Result<()> {
    let area = SVGBackend::new(path, (720, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(title, ("sans-serif", 22))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(50)
        .build_cartesian_2d((EARLIEST..limit).log_scale(), 0..runs.len())?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc("Seconds").y_desc("Instances proved").label_style(("sans-serif", 16));
    // Plotters overflows when it is asked for no light lines on an integer axis.
    mesh.max_light_lines(1).light_line_style(TRANSPARENT).draw()?;

    for ((solver, name), colour) in solvers.iter().enumerate().zip(COLOURS.iter().cycle()) {
        let style = colour.stroke_width(2);
        let corners = staircase(runs.iter().filter_map(|runs| runs[solver].proof), limit);
        let line = chart.draw_series(LineSeries::new(corners, style))?;
        line.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperLeft).label_font(("sans-serif", 16));
    legend.background_style(WHITE).draw()?;
    Ok(area.present()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_staircase_rises_at_each_proof_and_runs_to_the_limit() {
        let corners = staircase([2.0, 0.0].into_iter(), 10.0);
        assert_eq!(corners, [(0.01, 0), (0.01, 0), (0.01, 1), (2.0, 1), (2.0, 2), (10.0, 2)]);
    }

    #[test]
    fn a_plot_has_a_line_and_a_name_for_each_solver() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("plot.svg");
        let solvers = ["hare".to_owned(), "tortoise".to_owned()];
        let row = vec![Run { proof: Some(0.5), ..Run::default() }, Run::default()];
        for rows in [1, 60] {
            write(&path, "A race", &solvers, &vec![row.clone(); rows], 10.0).unwrap();
            let svg = std::fs::read_to_string(&path).unwrap();
            for part in ["hare", "tortoise", "#0072B2", "#E69F00"] {
                assert!(svg.contains(part), "{part} is missing with {rows} rows");
            }
        }
    }
}
