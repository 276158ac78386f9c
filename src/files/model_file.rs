//! The model file: JSON, with the model first and the explorer's sections after it.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::challenge::Check;
use super::document::{Document, Work};
use super::error::quoted;
use super::view::View;
use super::{Fault, Loaded};
use crate::fit::request::DEFAULT_SEED;
use crate::fit::settings::{Energy, Search, Settings};
use crate::fit::steering::STEERABLE;
use crate::fit::target::{Goal, Property, weighted};
use crate::model::{Form, Measure, Model};
use crate::network::Quantity;
use crate::sample::ensemble::MAX_SAMPLES;
use crate::support::numbers;

const FORMAT: u64 = 1;
/// Sums further than this from 1 were not meant to be 1, and scaling them gets a notice.
const NOTICEABLE: f64 = 1e-6;

/// The fields of a file that have not been read yet.
struct Fields(Map<String, Value>);

impl Fields {
    fn take(&mut self, key: &str) -> Option<Value> {
        self.0.shift_remove(key).filter(|value| !value.is_null())
    }

    fn required(&mut self, key: &str) -> Result<Value, Fault> {
        self.take(key).ok_or_else(|| {
            Fault::new(format!("{key} is missing; a model needs lengths, probabilities, iterations and nodes"))
        })
    }

    fn section<T: DeserializeOwned>(&mut self, key: &str) -> Result<Option<T>, Fault> {
        self.take(key).map(|value| read_section(key, value)).transpose()
    }
}

/// Reads the value of `key`. An error names the field inside it, such as `view.plots[1].log_x`.
fn read_section<T: DeserializeOwned>(key: &str, value: Value) -> Result<T, Fault> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let field = match error.path().to_string() {
            root if root == "." => key.to_owned(),
            path if path.starts_with('[') => format!("{key}{path}"),
            path => format!("{key}.{path}"),
        };
        Fault::new(format!("{field} is not valid: {}", error.inner())).with_source(error.into_inner())
    })
}

fn wrong_type(field: &str, value: &Value, wanted: &str) -> Fault {
    let shown = value.as_str().map_or_else(|| quoted(&value.to_string()), |text| format!("the text {}", quoted(text)));
    Fault::new(format!("{field} is {shown}, which is not {wanted}"))
}

fn whole(field: &str, value: &Value) -> Result<u64, Fault> {
    value.as_u64().or_else(|| numbers::whole(value.as_f64()?)).ok_or_else(|| match value.as_f64() {
        Some(number) if number > 1e18 => Fault::new(format!("{field} is {number:e}, which is past the limit of 10^18")),
        _ => wrong_type(field, value, "a whole number from 0 up"),
    })
}

fn list<T>(field: &str, value: &Value, item: impl Fn(&str, &Value) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
    let items = value.as_array().ok_or_else(|| wrong_type(field, value, "a list"))?;
    items.iter().enumerate().map(|(index, value)| item(&format!("{field}[{index}]"), value)).collect()
}

fn number_list(field: &str, value: &Value) -> Result<Vec<f64>, Fault> {
    list(field, value, |field, value| value.as_f64().ok_or_else(|| wrong_type(field, value, "a number")))
}

/// Names the field in which the syntax breaks, since `NaN` from Python is the usual cause.
fn syntax_fault(text: &str, error: &serde_json::Error) -> Fault {
    let before: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let (read, rest) = text.split_at(text.floor_char_boundary(before + error.column().saturating_sub(1)));
    let key = read.rfind("\":").and_then(|end| read[..end].rsplit_once('"')).map(|(_, key)| key);
    let place = key.map_or(String::new(), |key| format!(" in {}", key.chars().take(40).collect::<String>()));
    let message = error.to_string();
    let word: String = rest.chars().take_while(char::is_ascii_alphabetic).collect();
    let cause = match message.split(" at line").next().unwrap_or_default() {
        _ if text.trim().is_empty() => "the file is empty".to_owned(),
        _ if error.is_eof() => format!("the file is cut off{place}"),
        _ if ["NaN", "Infinity", "an", "inf"].contains(&word.as_str()) => {
            format!("a value{place} is not a finite number")
        }
        _ if !text.trim_start().starts_with('{') => {
            "this is not a model file, which is JSON and starts with {".to_owned()
        }
        cause => format!("not valid JSON{place}, at column {}: {cause}", error.column()),
    };
    Fault::at(error.line().max(1), cause)
}

pub(crate) fn parse(text: &str) -> Result<Loaded<Document>, Fault> {
    let Value::Object(fields) =
        serde_json::from_str(text).map_err(|error| syntax_fault(text, &error).with_source(error))?
    else {
        return Err(Fault::new(
            "this is not a model file, which is a JSON object with lengths, probabilities, iterations and nodes",
        ));
    };
    from_fields(fields)
}

pub(super) fn from_fields(fields: Map<String, Value>) -> Result<Loaded<Document>, Fault> {
    let mut fields = Fields(fields);
    match fields.take("format").map_or(Ok(FORMAT), |format| whole("format", &format))? {
        FORMAT => {}
        0 => return Err(Fault::new("format is 0, but the first format is 1")),
        newer => {
            return Err(Fault::new(format!(
                "format is {newer}, and this version of mfng reads up to format {FORMAT}; use a newer mfng"
            )));
        }
    }
    let Loaded { value: model, mut notices } = parse_model(&mut fields)?;
    let mut work = Work {
        name: fields.section("name")?,
        description: fields.section("description")?,
        model,
        seed: fields.take("seed").map_or(Ok(DEFAULT_SEED), |seed| whole("seed", &seed))?,
        held_mean_degree: fields.section("hold_mean_degree")?,
        held: fields.section("hold")?.unwrap_or_default(),
        challenge: fields.section("challenge")?,
        targets: fields.section("target")?.unwrap_or_default(),
        fit: fields.section("fit")?.unwrap_or_default(),
    };
    work.fit.check().map_err(|error| Fault::new(format!("fit is not valid: {error}")))?;
    settle_fit(&mut work, &mut notices);
    if work.held_mean_degree.is_some_and(|degree| degree < 0.0) {
        return Err(Fault::new("hold_mean_degree cannot be negative"));
    }
    if let Some(hold) = work.held.iter().find(|hold| !STEERABLE.contains(&hold.quantity)) {
        let known = STEERABLE.map(Quantity::key).join(", ");
        return Err(Fault::new(format!("{} cannot be held; use one of {known}", hold.quantity.key())));
    }
    work.challenge.iter().try_for_each(|challenge| Check::validate(&challenge.check))?;
    let view: View = fields.section("view")?.unwrap_or_default();
    if view.samples > MAX_SAMPLES {
        return Err(Fault::new(format!(
            "view.samples is {}, past the limit of {}",
            view.samples,
            numbers::grouped(MAX_SAMPLES.into())
        )));
    }
    notices
        .extend(fields.0.keys().take(5).map(|key| format!("The field {} is not known, and was ignored.", quoted(key))));
    Ok(Loaded { value: Document { work, view }, notices })
}

/// Brings the settings of a fit, as any release has saved them, into the terms of the solver.
fn settle_fit(Work { fit, targets, model, .. }: &mut Work, notices: &mut Vec<String>) {
    // In a file, what is not named is not searched.
    fit.set_search(fit.search.unwrap_or_default(), targets);
    // The first release had only the paper's energy, and its degree curves lack `linked_only`.
    let is_of_all_nodes =
        |goal: &Goal| matches!(goal, Goal::Curve(curve) if curve.property == Property::Degrees && !curve.linked_only);
    if fit.energy.is_none() && weighted(targets).any(is_of_all_nodes) {
        fit.energy = Some(Energy::Paper);
    }
    let (boxes, saved) = (model.measure().boxes(), fit.locks.clone());
    fit.locks.cells.retain(|&(a, b)| a.max(b) < boxes);
    fit.locks.boundaries.retain(|after| (1..boxes).contains(after));
    if fit.locks != saved {
        notices.push("A lock on a cell or boundary that the measure lacks was released.".to_owned());
    }
}

fn parse_model(fields: &mut Fields) -> Result<Loaded<Model>, Fault> {
    let lengths = number_list("lengths", &fields.required("lengths")?)?;
    let rows = list("probabilities", &fields.required("probabilities")?, number_list)?;
    let form = match fields.take("normalized") {
        None | Some(Value::Bool(true)) => Form::Normalized,
        Some(Value::Bool(false)) => Form::Free,
        Some(other) => return Err(wrong_type("normalized", &other, "true or false")),
    };
    let measure = Measure::new(&lengths, &rows, form)?;
    let iterations = whole("iterations", &fields.required("iterations")?)?;
    let iterations = u32::try_from(iterations)
        .map_err(|_| Fault::new(format!("iterations is {iterations}, but must be from 1 to 40")))?;
    let model = Model::new(measure, iterations, whole("nodes", &fields.required("nodes")?)?)?;
    let mut notices = Vec::new();
    let mut notice_scaling = |field: &str, sum: f64, hint: &str| {
        if (sum - 1.0).abs() > NOTICEABLE {
            notices
                .push(format!("The {field} sum to {}, and were scaled to sum 1.{hint}", numbers::significant(sum, 6)));
        }
    };
    notice_scaling("lengths", lengths.iter().sum(), "");
    if form == Form::Normalized {
        notice_scaling(
            "probabilities",
            rows.iter().flatten().sum(),
            " Set \"normalized\": false to keep them as they are.",
        );
    }
    Ok(Loaded { value: model, notices })
}

fn model_fields(model: &Model) -> Vec<(&'static str, Value)> {
    let measure = model.measure();
    vec![
        ("format", json!(FORMAT)),
        ("lengths", json!(measure.lengths())),
        ("probabilities", json!(measure.rows().collect::<Vec<_>>())),
        ("normalized", json!(measure.form() == Form::Normalized)),
        ("iterations", json!(model.iterations())),
        ("nodes", json!(model.nodes())),
    ]
}

/// The pinned models inside a file, each written like the first: one as an object, and several as a list.
pub(super) mod pins {
    use serde::de::Error as _;
    use serde::{Deserialize as _, Deserializer, Serialize as _, Serializer};
    use serde_json::{Value, json};

    use super::{Fault, Fields, model_fields, parse_model, present, wrong_type};
    use crate::files::view::{MOST_PINS, Pin};

    pub fn serialize<S: Serializer>(pins: &[Pin], serializer: S) -> Result<S::Ok, S::Error> {
        let object = |pin: &Pin| {
            let mut fields = model_fields(&pin.model).split_off(1);
            let targets = Some(&pin.targets).filter(|targets| !targets.is_empty());
            fields.extend([("name", json!(pin.name)), ("target", json!(targets))]);
            Value::Object(present(fields))
        };
        if let [only] = pins { object(only) } else { pins.iter().map(object).collect() }.serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Pin>, D::Error> {
        let parse = |value: Value| -> Result<Pin, Fault> {
            let Value::Object(fields) = value else { return Err(wrong_type("it", &value, "a model")) };
            let mut fields = Fields(fields);
            let (name, targets) = (fields.section("name")?, fields.section("target")?.unwrap_or_default());
            Ok(Pin { model: parse_model(&mut fields)?.value, name, targets })
        };
        let values = match Value::deserialize(deserializer)? {
            Value::Null => Vec::new(),
            Value::Array(values) => values,
            one => vec![one],
        };
        if values.len() > MOST_PINS {
            return Err(D::Error::custom(format!("it has more than the limit of {MOST_PINS} models")));
        }
        values.into_iter().map(parse).collect::<Result<_, _>>().map_err(D::Error::custom)
    }
}

pub(crate) fn model_value(model: &Model) -> Value {
    Value::Object(present(model_fields(model)))
}

pub(crate) fn model_json(model: &Model) -> String {
    object_json(model_fields(model))
}

pub(crate) fn document_json(document: &Document) -> String {
    document_json_with(document, [])
}

pub(crate) fn document_json_with<const N: usize>(document: &Document, sections: [(&'static str, Value); N]) -> String {
    object_json(document_fields(document).into_iter().chain(sections).collect())
}

/// The same model file in few characters: on one line, and without the settings that have their defaults.
pub(super) fn compact_json(document: &Document) -> String {
    let mut fields = present(document_fields(document));
    let fit = Settings { search: Some(Search::default()), ..Settings::default() };
    for (section, defaults) in [("fit", json!(fit)), ("view", json!(View::default()))] {
        if let Some(Value::Object(settings)) = fields.get_mut(section) {
            settings.retain(|key, value| defaults.get(key) != Some(value));
        }
    }
    Value::Object(fields).to_string()
}

fn document_fields(Document { work, view }: &Document) -> Vec<(&'static str, Value)> {
    let mut fields = model_fields(&work.model);
    fields.extend([
        ("name", json!(work.name)),
        ("description", json!(work.description)),
        ("seed", json!(work.seed)),
        ("hold_mean_degree", json!(work.held_mean_degree)),
        ("hold", json!(Some(&work.held).filter(|held| !held.is_empty()))),
        ("challenge", json!(work.challenge)),
        ("target", json!(work.targets)),
        ("fit", json!(Settings { search: Some(work.fit.search(&work.targets)), ..work.fit.clone() })),
        ("view", json!(view)),
    ]);
    fields
}

fn present(fields: Vec<(&str, Value)>) -> Map<String, Value> {
    fields.into_iter().filter(|(_, value)| !value.is_null()).map(|(key, value)| (key.to_owned(), value)).collect()
}

fn object_json(fields: Vec<(&str, Value)>) -> String {
    readable_json(&present(fields))
}

/// Indented JSON that keeps each list of numbers on one line, so that a matrix looks like one.
pub(crate) fn readable_json(value: &impl Serialize) -> String {
    fn write(value: &Value, depth: usize) -> String {
        let block = |[open, close]: [char; 2], items: Vec<String>| {
            let indent = "  ".repeat(depth);
            format!("{open}\n{indent}  {}\n{indent}{close}", items.join(&format!(",\n{indent}  ")))
        };
        match value {
            Value::Object(fields) if !fields.is_empty() => block(
                ['{', '}'],
                fields.iter().map(|(key, value)| format!("{}: {}", json!(key), write(value, depth + 1))).collect(),
            ),
            Value::Array(items) if items.iter().any(|item| item.is_array() || item.is_object()) => {
                block(['[', ']'], items.iter().map(|item| write(item, depth + 1)).collect())
            }
            Value::Array(items) => format!("[{}]", items.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")),
            plain => plain.to_string(),
        }
    }
    write(&json!(value), 0) + "\n"
}
