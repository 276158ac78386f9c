//! Node-link JSON, as NetworkX, D3 and Cytoscape.js write it.
//!
//! A tree of the whole file would take many times its size, so the lists are parsed one item at a time.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer as _};
use serde_json::Value;
use serde_json::value::RawValue;

use super::Collector;
use crate::files::Fault;
use crate::files::error::quoted;
use crate::files::table::fields::node_name;
use crate::files::text::line_at;
use crate::support::numbers;

/// Of one node or edge with its attributes.
const MAX_ITEM_BYTES: usize = 1_000_000;
const END_KEYS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["src", "dst"]];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Parts<'a> {
    directed: Option<&'a RawValue>,
    #[serde(borrow)]
    nodes: Option<&'a RawValue>,
    links: Option<&'a RawValue>,
    edges: Option<&'a RawValue>,
    /// Cytoscape.js keeps the lists in here,
    elements: Option<&'a RawValue>,
    /// and the JSON Graph Format in here.
    graph: Option<&'a RawValue>,
}

impl<'a> Parts<'a> {
    fn of(text: &'a str) -> Result<Self, serde_json::Error> {
        if text.trim_start().starts_with('[') {
            return Ok(Self { links: Some(serde_json::from_str(text)?), ..Self::default() });
        }
        let outer: Self = serde_json::from_str(text)?;
        match outer.elements.or(outer.graph).filter(|inner| outer.links().is_none() && inner.get().starts_with('{')) {
            Some(inner) => {
                let inner: Self = serde_json::from_str(inner.get())?;
                Ok(Self { directed: inner.directed.or(outer.directed), ..inner })
            }
            None => Ok(outer),
        }
    }

    fn links(&self) -> Option<&'a RawValue> {
        self.links.or(self.edges).filter(|list| list.get().starts_with('['))
    }
}

/// Whether JSON holds a network, and not a model or a lesson.
pub(in crate::files) fn is_node_link(text: &str) -> bool {
    Parts::of(without_nan(text).as_deref().unwrap_or(text)).is_ok_and(|parts| parts.links().is_some())
}

/// Python writes `NaN` and `Infinity`, which JSON does not allow, for attributes that are missing or unbounded.
/// If there are any, returns the text with a plain number in their place.
fn without_nan(text: &str) -> Option<String> {
    const WORDS: [&str; 2] = ["NaN", "Infinity"];
    if !WORDS.iter().any(|word| text.contains(word)) {
        return None;
    }
    let (mut valid, mut copied, mut is_in_string, mut is_escaped) =
        (String::with_capacity(text.len()), 0, false, false);
    for (at, symbol) in text.char_indices() {
        is_in_string ^= symbol == '"' && !is_escaped;
        is_escaped = symbol == '\\' && !is_escaped;
        if let Some(word) = WORDS.iter().find(|word| !is_in_string && text[at..].starts_with(**word)) {
            valid.extend([&text[copied..at], "0.5"]);
            copied = at + word.len();
        }
    }
    Some(valid + &text[copied..])
}

fn malformed(error: &serde_json::Error) -> Fault {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    Fault::new(if error.is_eof() {
        "the JSON is cut off".to_owned()
    } else {
        format!("the JSON is malformed: {cause}")
    })
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Result<(), Fault> {
    let valid = without_nan(text);
    collector.hold(valid.as_ref().map_or(0, String::len))?;
    let text = valid.as_deref().unwrap_or(text);
    let parts = Parts::of(text).map_err(|error| malformed(&error).on_line(error.line()))?;
    let links = parts.links().ok_or_else(|| {
        Fault::new("this JSON has no list of links or edges, so it is no network; a model file is not one either")
    })?;
    if parts.directed.is_some_and(|value| matches!(value.get(), "true" | "1")) {
        collector.ignore_directions();
    }
    let ends_are_positions = match parts.nodes {
        Some(nodes) => list_nodes(text, nodes, links, collector)?,
        None => false,
    };
    for_each_item(text, links, |link, fraction| {
        let mut pair = [0; 2];
        for (node, end) in pair.iter_mut().zip(ends(link)?) {
            let name = name(end);
            *node = match end.as_u64() {
                Some(position) if ends_are_positions => position as u32,
                _ if parts.nodes.is_none() || collector.knows(&name) => collector.node(&name, false)?,
                _ => {
                    return Err(Fault::new(format!("an edge goes to the node {}, which is not listed", quoted(&name))));
                }
            };
        }
        if link.get("weight").or(link.get("value")).is_some() {
            collector.ignore_weights();
        }
        collector.report(fraction);
        collector.join(pair)
    })
}

/// Adds the nodes in their order. Returns whether the links give them by position, as D3's may, and not by name.
fn list_nodes(text: &str, nodes: &RawValue, links: &RawValue, collector: &mut Collector) -> Result<bool, Fault> {
    let (mut count, mut has_ids) = (0, true);
    for_each_item(text, nodes, |node, _| {
        (count, has_ids) = (count + 1, has_ids && id(node).is_some());
        Ok(())
    })?;
    let mut could_be_positions = true;
    for_each_item(text, links, |link, _| {
        could_be_positions &= ends(link)?.iter().all(|end| end.as_u64().is_some_and(|position| position < count));
        Ok(())
    })?;
    if could_be_positions && !has_ids {
        return collector.expect_nodes(count).map(|()| true);
    }
    for_each_item(text, nodes, |node, _| {
        let key = id(node).or(node.get("name")).or(node.get("label"));
        collector.list_node(&name(key.ok_or_else(|| Fault::new("this node has no id"))?), None)
    })?;
    let mut are_known = true;
    if could_be_positions {
        for_each_item(text, links, |link, _| {
            are_known &= ends(link)?.iter().all(|end| collector.knows(&name(end)));
            Ok(())
        })?;
    }
    if !are_known {
        collector.notice("The links' ends are not ids, so they were read as positions in the list of nodes.");
    }
    Ok(!are_known)
}

fn id(node: &Value) -> Option<&Value> {
    if node.is_object() { node.get("id").or(node.get("key")) } else { Some(node) }
}

/// After a simulation, D3 leaves whole nodes where their ids were.
fn name(value: &Value) -> Cow<'_, str> {
    match id(value).unwrap_or(value) {
        Value::String(text) => text.into(),
        other => node_name(&other.to_string()).into_owned().into(),
    }
}

fn ends(link: &Value) -> Result<[&Value; 2], Fault> {
    let named = END_KEYS.iter().find_map(|[first, second]| Some([link.get(first)?, link.get(second)?]));
    named.or_else(|| Some([link.get(0)?, link.get(1)?])).ok_or_else(|| Fault::new("this edge has no source and target"))
}

/// Calls `visit` with each item of a `list` within `text`, and the fraction of the text before it.
fn for_each_item(
    text: &str,
    list: &RawValue,
    mut visit: impl FnMut(&Value, f64) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let offset = |part: &RawValue| part.get().as_ptr().addr() - text.as_ptr().addr();
    let mut parse = |item: &RawValue| {
        if item.get().len() > MAX_ITEM_BYTES {
            return Err(Fault::new(format!(
                "this item is longer than the limit of {}",
                numbers::bytes(MAX_ITEM_BYTES as f64)
            )));
        }
        let value: Value = serde_json::from_str(item.get()).map_err(|error| malformed(&error))?;
        // Cytoscape.js wraps every item's fields in `data`.
        let is_wrapped = value.get("id").or(value.get("source")).is_none();
        let fields = value.get("data").filter(|data| is_wrapped && data.is_object()).unwrap_or(&value);
        visit(fields, offset(item) as f64 / text.len() as f64)
    };
    let mut outcome = Ok(());
    let items = Items(|item: &RawValue| {
        outcome = parse(item).map_err(|fault| fault.on_line(line_at(text, offset(item))));
        outcome.is_ok()
    });
    let listed = serde_json::Deserializer::from_str(list.get()).deserialize_seq(items);
    outcome.and(listed.map_err(|error| malformed(&error))).map_err(|fault| fault.on_line(line_at(text, offset(list))))
}

/// Hands the items of a list to a function, until it returns `false`.
struct Items<F>(F);

impl<'a, F: FnMut(&RawValue) -> bool> Visitor<'a> for Items<F> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut list: A) -> Result<(), A::Error> {
        while let Some(item) = list.next_element()? {
            if !self.0(item) {
                return Err(A::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}
