//! Links to the web page. All the state is after the `#`, which a browser never sends to the host.
//!
//! It is a list of `key=value` joined by `&`:
//! - `model`: a percent-encoded model file; or `z`: the same file packed, as zlib in URL-safe base 64;
//! - `lesson`: the name of a built-in lesson; or `zlesson`: a lesson file, packed;
//! - `step`: the lesson's step, from 1.

use std::io::{Read as _, Write as _};
use std::sync::Arc;

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use percent_encoding::percent_decode_str;

use super::document::Document;
use super::error::quoted;
use super::lesson::{self, Lesson};
use super::{Fault, Loaded, model_file};
use crate::support::numbers::{self, counted};

/// Firefox refuses addresses past a million characters.
const MOST_CHARACTERS: usize = 500_000;
/// A link is read within a frame, so what it unpacks to is limited as well.
const MOST_UNPACKED_BYTES: usize = 4_000_000;
const KEYS: [&str; 5] = ["model", "z", "lesson", "zlesson", "step"];
const DAMAGED: &str = "it is cut off or damaged; copy the whole of it again";
const PAGE_VARIABLE: &str = "MFNG_PAGE";

/// The state that a link holds.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub document: Document,
    /// A lesson, and the index of its step.
    pub lesson: Option<(Arc<Lesson>, usize)>,
}

/// Where the page is hosted, if `MFNG_PAGE` says so now or did when the program was built.
pub(crate) fn default_page() -> Option<String> {
    let named = std::env::var(PAGE_VARIABLE).ok().or(option_env!("MFNG_PAGE").map(str::to_owned));
    named.filter(|address| !address.is_empty())
}

/// `address` as the start of a link, or why it cannot be one.
pub(crate) fn page_address(address: &str) -> Result<&str, Fault> {
    let address = address.trim().split('#').next().unwrap_or_default();
    let host = ["https://", "http://"].into_iter().find_map(|scheme| address.strip_prefix(scheme));
    if host.is_none_or(str::is_empty) || address.contains(char::is_whitespace) {
        return Err(Fault::new(format!(
            "the page’s address must start with https:// or http:// and have no spaces, unlike {}",
            quoted(address)
        )));
    }
    Ok(address)
}

/// What follows the `#`, without the line breaks and brackets that mail programs add.
fn fragment_of(text: &str) -> Option<String> {
    let (address, fragment) = text.trim().trim_matches(['<', '>']).split_once('#')?;
    let is_address = address.is_empty() || (address.contains("://") && !address.contains(char::is_whitespace));
    is_address.then(|| fragment.replace(['\r', '\n'], ""))
}

/// Whether a text is meant as a link, even a damaged one.
pub(crate) fn is_link(text: &str) -> bool {
    let has_key = |fragment: String| fragment.split_once('=').is_some_and(|(key, _)| KEYS.contains(&key));
    fragment_of(text).is_some_and(has_key) || page_address(text).is_ok()
}

fn pack(text: &str) -> String {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
    let bytes = encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish());
    URL_SAFE_NO_PAD.encode(bytes.expect("memory takes whatever is written to it"))
}

/// zlib's checksum finds a character that was changed.
fn unpack(packed: &str) -> Result<String, Fault> {
    // A sentence may end right after the link.
    let packed = packed.trim_end_matches(['.', ',', ')', '=']).replace(' ', "");
    let bytes = URL_SAFE_NO_PAD.decode(packed).map_err(|_| Fault::new(DAMAGED))?;
    let mut text = Vec::new();
    let mut decoder = ZlibDecoder::new(bytes.as_slice()).take(MOST_UNPACKED_BYTES as u64 + 1);
    decoder.read_to_end(&mut text).map_err(|_| Fault::new(DAMAGED))?;
    check_unpacked_size(text.len())?;
    String::from_utf8(text).map_err(|_| Fault::new(DAMAGED))
}

fn check_unpacked_size(bytes: usize) -> Result<(), Fault> {
    if bytes > MOST_UNPACKED_BYTES {
        let limit = numbers::bytes(MOST_UNPACKED_BYTES as f64);
        return Err(Fault::new(format!("it holds more than the limit of {limit}; share a file instead")));
    }
    Ok(())
}

fn check_length(link: &str) -> Result<(), Fault> {
    if link.len() > MOST_CHARACTERS {
        let [length, limit] = [link.len(), MOST_CHARACTERS].map(|count| numbers::grouped(count as u64));
        return Err(Fault::new(format!("it has {length} characters, past the limit of {limit}; share a file instead")));
    }
    Ok(())
}

impl Link {
    /// Without a `page`, the link starts at its `#`.
    pub fn to_text(&self, page: Option<&str>) -> Result<String, Fault> {
        let packed = |text: &str| check_unpacked_size(text.len()).map(|()| pack(text));
        let mut link = page.map(page_address).transpose()?.unwrap_or_default().to_owned() + "#";
        if let Some((lesson, index)) = &self.lesson {
            link += &match lesson.built_in_name() {
                Some(name) => format!("lesson={name}"),
                None => format!("zlesson={}", packed(&lesson.text)?),
            };
            link += &format!("&step={}&", index + 1);
        }
        // The packed part comes last, so that its checksum shows if the link is cut off.
        link += &format!("z={}", packed(&model_file::compact_json(&self.document))?);
        check_length(&link).map(|()| link)
    }

    pub fn parse(text: &str) -> Result<Loaded<Self>, Fault> {
        check_length(text)?;
        let fragment = fragment_of(text).unwrap_or_default();
        let fields: Vec<(&str, &str)> = fragment.split('&').filter_map(|field| field.split_once('=')).collect();
        let field = |key: &str| fields.iter().find(|field| field.0 == key).map(|field| field.1);
        let unknown = fields.iter().filter(|field| !KEYS.contains(&field.0)).take(5);
        let mut notices: Vec<String> =
            unknown.map(|(key, _)| format!("The link’s part {} is not known, and was ignored.", quoted(key))).collect();

        let lesson = match (field("lesson"), field("zlesson")) {
            (Some(name), _) => Some(lesson::built_in(name)?),
            (None, Some(packed)) => Some(Arc::new(lesson::parse(&unpack(packed)?)?.value)),
            (None, None) => None,
        };
        let lesson =
            lesson.map(|lesson| step_index(&lesson, field("step")).map(|index| (lesson, index))).transpose()?;
        let model_file = match (field("z"), field("model")) {
            (Some(packed), _) => Some(unpack(packed)?),
            (None, Some(encoded)) => {
                Some(percent_decode_str(encoded).decode_utf8().map_err(|_| Fault::new(DAMAGED))?.into_owned())
            }
            (None, None) => None,
        };
        let document = match (model_file, &lesson) {
            (Some(json), _) => {
                let loaded =
                    model_file::parse(&json).map_err(|fault| Fault::new(format!("in its model, {}", fault.cause())))?;
                notices.extend(loaded.notices);
                loaded.value
            }
            (None, Some((lesson, index))) => lesson.document(*index, None),
            (None, None) => return Err(Fault::new("it holds no model and no lesson, which would come after a #")),
        };
        Ok(Loaded { value: Self { document, lesson }, notices })
    }
}

fn step_index(lesson: &Lesson, step: Option<&str>) -> Result<usize, Fault> {
    let (step, steps) = (step.unwrap_or("1"), lesson.steps.len());
    let number = step.parse().ok().filter(|number| (1..=steps).contains(number));
    number.map(|number| number - 1).ok_or_else(|| {
        Fault::new(format!("it names step {}, but the lesson has {}", quoted(step), counted(steps as u64, "step")))
    })
}

#[cfg(test)]
mod tests {
    use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

    use super::*;
    use crate::files::lesson::LESSONS;
    use crate::files::presets::PRESETS;
    use crate::model::{Form, Measure};
    use crate::support::random::{self, Purpose};

    const PAGE: &str = "https://example.org/teaching/mfng/";

    fn link_to(document: &Document) -> String {
        Link { document: document.clone(), lesson: None }.to_text(Some(PAGE)).unwrap()
    }

    fn refusal(link: &str) -> String {
        assert!(is_link(link), "{link}");
        Link::parse(link).unwrap_err().to_string()
    }

    #[test]
    fn every_preset_and_lesson_step_comes_back_to_the_bit() {
        for document in PRESETS.iter() {
            let Loaded { value, notices } = Link::parse(&link_to(document)).unwrap();
            assert!(value.document == *document && value.lesson.is_none() && notices.is_empty());
        }
        let own =
            Arc::new(lesson::parse(&LESSONS[1].text.replace("\"lesson\": \"", "\"lesson\": \"My ")).unwrap().value);
        for lesson in LESSONS.iter().chain([&own]) {
            for index in 0..lesson.steps.len() {
                let link = Link { document: lesson.document(index, None), lesson: Some((lesson.clone(), index)) };
                let opened = Link::parse(&link.to_text(None).unwrap()).unwrap().value;
                assert_eq!(opened.document, link.document);
                assert!(opened.lesson.is_some_and(|opened| opened.0.title == lesson.title && opened.1 == index));
            }
        }
    }

    #[test]
    fn a_random_four_by_four_model_takes_under_a_thousand_characters() {
        for seed in 0..50 {
            let mut document = PRESETS[0].clone();
            let measure = Measure::random(4, Form::Normalized, &mut random::stream(seed, Purpose::RandomMeasure, 0));
            document.work.model = document.work.model.with_measure(measure);
            assert!(link_to(&document).len() < 1000);
        }
    }

    #[test]
    fn a_percent_encoded_model_file_opens_and_its_name_stays_text() {
        let mut document = PRESETS[0].clone();
        document.work.name = Some("<b>A & B</b> + 100% #1".to_owned());
        let json = model_file::document_json(&document);
        let link = format!("{PAGE}#model={}", utf8_percent_encode(&json, NON_ALPHANUMERIC));
        assert_eq!(Link::parse(&link).unwrap().value.document, document);
        assert!(refusal(&link[..200]).contains("cut off"));
    }

    #[test]
    fn a_link_that_was_once_shared_still_opens_whole() {
        let opened = Link::parse(include_str!("../../tests/data/format_1_link.txt")).unwrap().value;
        assert_eq!(opened.document, model_file::parse(include_str!("../../tests/data/format_1.json")).unwrap().value);
    }

    #[test]
    fn a_link_survives_what_mail_does_to_it() {
        let link = link_to(&PRESETS[0]);
        for mailed in [format!(" <{link}>\n"), format!("{}\r\n{}", &link[..76], &link[76..]), format!("{link}.")] {
            assert_eq!(Link::parse(&mailed).unwrap().value.document, PRESETS[0]);
        }
    }

    #[test]
    fn no_cut_and_no_changed_character_gives_another_model() {
        let link = link_to(&PRESETS[0]);
        for at in PAGE.len() + "#z=".len()..link.len() {
            assert!(refusal(&link[..at]).contains("cut off"), "{at}");
            let changed =
                format!("{}{}{}", &link[..at], if &link[at..=at] == "A" { "B" } else { "A" }, &link[at + 1..]);
            assert!(Link::parse(&changed).ok().is_none_or(|opened| opened.value.document == PRESETS[0]));
        }
    }

    #[test]
    fn each_refusal_names_its_cause() {
        for (link, cause) in [
            (format!("#z={}", pack(&" ".repeat(5_000_000))), "more than the limit of 4.00 MB"),
            (format!("#model={}", "%20".repeat(200_000)), "600,007 characters"),
            ("#lesson=moon".to_owned(), "no lesson called “moon”; the names are construction, small-network,"),
            ("#lesson=annealing&step=0".to_owned(), "names step “0”"),
            ("#model=%FF".to_owned(), "damaged"),
            ("#model=%7B%7D".to_owned(), "in its model, lengths is missing"),
            (PAGE.to_owned(), "no model and no lesson"),
        ] {
            assert!(refusal(&link).contains(cause), "{}", refusal(&link));
        }
        assert!(!is_link("# a comment, z=1\n0.9 0.5\n0.5 0.1") && !is_link(r##"{"name": "#z=1"}"##));
    }
}
