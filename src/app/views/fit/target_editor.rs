//! The controls of one target.

use egui::{RichText, Ui};

use crate::app::toolkit::theme::{GAP, Theme};
use crate::app::toolkit::widgets::{SliderRow, muted, row_label, typed_number, value_field};
use crate::fit::target::{Curve, Function, Goal, Property, SCALES, Shape, Target};
use crate::model::Model;
use crate::network::Quantity;
use crate::support::formula::Formula;
use crate::support::numbers::counted;

type Typed = Result<(), String>;

/// Edits `target` in place. Returns an error if the user typed something that is not a number.
pub(super) fn show(ui: &mut Ui, target: &mut Target, model: &Model, has_company: bool) -> Typed {
    let mut typed = match &mut target.goal {
        Goal::Curve(Curve { property, shape: Shape::Function { range, function }, .. }) => {
            parameters(ui, *property, function, *range).and(range_row(ui, *property, range))
        }
        Goal::Curve(Curve { shape: Shape::Points { points, .. }, .. }) => {
            ui.label(
                muted(ui, format!("{}. To redraw them, use the plot’s menu.", counted(points.len() as u64, "point")))
                    .small(),
            );
            Ok(())
        }
        Goal::Value { quantity, value } => value_row(*quantity, model).edit(ui, value),
        Goal::Network { scale, .. } => {
            let tooltip = "How many times the network’s nodes and links the look-alike has. It is fitted anew.";
            SliderRow::new("Size ×", tooltip, SCALES).logarithmic().limited().edit(ui, scale)
        }
        Goal::DegreeCounts { .. } => Ok(()),
    };
    if has_company || target.weight != 1.0 {
        typed = typed.and(
            SliderRow::new("Weight", "How much this target counts beside the others.", 0.01..=100.0)
                .logarithmic()
                .edit(ui, &mut target.weight),
        );
    }
    typed
}

fn value_row(quantity: Quantity, model: &Model) -> SliderRow<'static> {
    let row = |range| SliderRow::new("Wanted", quantity.meaning(), range);
    match quantity {
        Quantity::Assortativity => row(-1.0..=1.0),
        Quantity::IsolatedFraction => row(0.0..=1.0),
        Quantity::Transitivity => row(1e-4..=1.0).logarithmic(),
        Quantity::MeanDegree => row(0.1..=1000.0).logarithmic(),
        _ => row(1.0..=1e6 * model.nodes() as f64).logarithmic(),
    }
}

fn parameters(ui: &mut Ui, property: Property, function: &mut Function, range: [f64; 2]) -> Typed {
    let scale = if property == Property::Clustering { 1e-3..=1.0 } else { 1.0..=1000.0 };
    // Limit a peak's position and width to the target's range, since nothing outside it is compared.
    let [least, most] = if range[0] < range[1] && range[1] > *scale.start() {
        [range[0].max(*scale.start()), range[1]]
    } else {
        [*scale.start(), *scale.end()]
    };
    let along = |label, tooltip| SliderRow::new(label, tooltip, least..=most).logarithmic();
    let width = |label, tooltip| SliderRow::new(label, tooltip, *scale.start()..=most).logarithmic();
    let height_row = |tooltip| {
        SliderRow::new("Height", tooltip, if property == Property::Annd { 1.0..=1e4 } else { 1e-4..=1.0 }).logarithmic()
    };
    let mut rows: Vec<(SliderRow, &mut f64)> = Vec::new();
    match function {
        Function::PowerLaw { exponent, height, shift } => {
            let range = if property.is_distribution() { 0.0..=4.0 } else { -1.5..=1.5 };
            rows.push((SliderRow::new("Exponent γ", "The curve falls as the power −γ.", range), exponent));
            let most_shift = if property == Property::Clustering { 0.05 } else { 20.0 };
            let shift_row = SliderRow::new(
                "Shift",
                "It is added before the power is taken, which flattens the start.",
                0.0..=most_shift,
            );
            rows.extend(property.is_distribution().then_some((shift_row, shift)));
            rows.extend((!property.is_distribution()).then(|| (height_row("The value at degree 1."), height)));
        }
        Function::LogNormal { median, sigma, height } => {
            rows.push((along("Median", "Half of the nodes lie below this."), median));
            rows.push((SliderRow::new("Width σ", "The standard deviation of the logarithm.", 0.05..=2.0), sigma));
            rows.extend((!property.is_distribution()).then(|| (height_row("The value at the peak."), height)));
        }
        Function::Bimodal { means: [first, second], widths: [first_width, second_width], share } => rows.extend([
            (along("Peak 1", "Where the first peak is."), first),
            (width("Width 1", "The standard deviation of the first peak."), first_width),
            (along("Peak 2", "Where the second peak is."), second),
            (width("Width 2", "The standard deviation of the second peak."), second_width),
            (SliderRow::new("Share of 1", "The share of the nodes in the first peak.", 0.0..=1.0), share),
        ]),
        Function::Formula(text) => formula_row(ui, property, text),
    }
    rows.into_iter().map(|(row, value)| row.edit(ui, value)).fold(Ok(()), Result::and)
}

fn formula_row(ui: &mut Ui, property: Property, text: &mut String) {
    let tooltip =
        format!("A formula in {}, with + − * / ^, exp, ln, sqrt, abs, sin, cos, min and max.", property.variable());
    let field = |ui: &mut Ui| {
        row_label(ui, "Formula").on_hover_text(&tooltip);
        egui::TextEdit::singleline(text).desired_width(f32::INFINITY).char_limit(500).show(ui)
    };
    let output = ui.horizontal(field).inner;
    output.response.response.clone().on_hover_text(&tooltip).accessible_name("Formula");
    if let Err(error) = Formula::parse(text, &[property.variable()]) {
        let place = output.galley.pos_from_cursor(egui::text::CCursor::new(error.position - 1)).left_bottom()
            + output.galley_pos.to_vec2();
        ui.painter().hline(place.x..=place.x + GAP, place.y, egui::Stroke::new(2.0, Theme::of(ui).error));
        ui.label(
            RichText::new(format!("At character {}: {}.", error.position, error.cause))
                .small()
                .color(Theme::of(ui).error),
        );
    }
}

fn range_row(ui: &mut Ui, property: Property, range: &mut [f64; 2]) -> Typed {
    let tooltip =
        "Where the model is compared with the target, both ends included. A distribution is scaled to sum 1 here.";
    let row = |ui: &mut Ui| {
        row_label(ui, &format!("Range of {}", property.variable())).on_hover_text(tooltip);
        let width = (ui.available_width() - GAP) / 2.0;
        let ends = range.iter_mut().zip(["Range start", "Range end"]).map(|(end, name)| {
            let (response, typed) = value_field(ui, name, &end.to_string(), width);
            response.on_hover_text(tooltip);
            typed.map_or(Ok(()), |text| typed_number(name, &text).map(|value| *end = value))
        });
        ends.fold(Ok(()), Result::and)
    };
    ui.horizontal(row).inner
}
