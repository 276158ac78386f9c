//! The models that are built in.

use std::sync::LazyLock;

use super::document::Document;
use super::model_file;

macro_rules! preset_files {
    ($($name:literal),*) => { [$(include_str!(concat!("../../assets/presets/", $name, ".json"))),*] };
}

/// In menu order. The first is what a new user sees.
pub(crate) static PRESETS: LazyLock<Vec<Document>> = LazyLock::new(|| {
    let files = preset_files!(
        "three_communities",
        "erdos_renyi",
        "core_and_periphery",
        "bipartite",
        "hubs_and_leaves",
        "scale_free",
        "bimodal",
        "carpet",
        "twitter",
        "facebook",
        "gnutella",
        "citations"
    );
    files.iter().map(|text| model_file::parse(text).expect("a test opens every preset").value).collect()
});
