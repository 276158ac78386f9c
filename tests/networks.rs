//! `mfng stats` on public networks, against igraph 1.0. The files are in the folder `MFNG_NETWORKS`.

use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::{Arguments, Failed, Trial};
use serde_json::{Map, Value};

fn check(path: &Path, expected: &Value) -> Result<(), Failed> {
    let output = Command::new(env!("CARGO_BIN_EXE_mfng")).arg("stats").arg(path).arg("--json").output()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let measured: Value = serde_json::from_slice(&output.stdout)?;
    for (key, expected) in expected.as_object().ok_or("no statistics")? {
        let (measured, expected) = measured[key].as_f64().zip(expected.as_f64()).ok_or(key)?;
        assert!((measured - expected).abs() <= 1e-9 * expected.abs(), "{key} is {measured}, not {expected}");
    }
    Ok(())
}

fn main() -> Result<std::process::ExitCode, serde_json::Error> {
    let folder = std::env::var_os("MFNG_NETWORKS").map(PathBuf::from);
    let reference: Map<String, Value> = serde_json::from_str(include_str!("data/networks.json"))?;
    let trial = |(name, expected): (String, Value)| {
        let path = folder.clone().unwrap_or_default().join(&name);
        Trial::test(name, move || check(&path, &expected)).with_ignored_flag(folder.is_none())
    };
    Ok(libtest_mimic::run(&Arguments::from_args(), reference.into_iter().map(trial).collect()).exit_code())
}
