//! The options for exporting sampled graphs, and the export itself.

use std::path::Path;

use crate::files::document::Work;
use crate::files::graph_export::{GraphExport, GraphFormat, series};
use crate::files::{Fault, FileError, name_of};
use crate::sample::Sampler;
use crate::sample::living::LiveGraph;
use crate::support::budget::Budget;
use crate::support::progress::Progress;

#[derive(Clone, Copy, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct GraphExportOptions {
    pub format: GraphFormat,
    pub drop_isolated: bool,
    pub count: u64,
    /// Whether to write the graph that the window draws, and not a fresh sample.
    pub is_on_screen: bool,
}

impl GraphExportOptions {
    /// Returns what to tell the user.
    pub fn export(self, work: &Work, path: &Path, progress: &Progress) -> Result<Vec<String>, FileError> {
        let files: Vec<_> = series(path, work.seed, self.count).collect();
        // The file dialog confirmed overwriting only the typed name, and not its numbered variants.
        if let Some((_, taken)) = files.iter().find(|(_, numbered)| numbered != path && numbered.exists()) {
            return Err(FileError::new(
                taken,
                Fault::new("this file exists, so nothing was written; choose another name"),
            ));
        }
        let (format, mut report) = (GraphFormat::of(path).unwrap_or(self.format), Vec::new());
        for (seed, file) in &files {
            let in_file = |fault: Fault| FileError::new(file, fault);
            let written = if self.is_on_screen {
                GraphExport::of_live(&LiveGraph::new(&work.model, *seed), format, self.drop_isolated, progress)
                    .to_file(file)?
            } else {
                let sampler = Sampler::cancellable(&work.model, *seed, Budget::default(), progress);
                let sampler = sampler.map_err(Fault::from).and_then(|sampler| Ok(sampler?)).map_err(in_file)?;
                GraphExport::new(&sampler, format, self.drop_isolated, progress).map_err(in_file)?.to_file(file)?
            };
            let summary = match self.count {
                1 => written.summary(&name_of(file)),
                count => format!("Wrote {count} graphs, from {} to {}.", name_of(&files[0].1), name_of(file)),
            };
            report = [summary].into_iter().chain(written.notice).collect();
        }
        Ok(report)
    }
}
