//! The library, used from outside as a caller would.

use std::error::Error;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::Command;
use std::{fs, io};

use mfng::*;

type Outcome = Result<(), Box<dyn Error>>;

#[test]
fn errors_can_cross_threads_and_panics() {
    fn is_portable<T: Error + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    is_portable::<FileError>();
    is_portable::<ModelError>();
    is_portable::<SampleError>();
    is_portable::<OverBudget>();
    is_portable::<FitError>();
    is_portable::<GraphError>();
}

#[test]
fn a_file_error_has_its_kind_and_source() -> Outcome {
    let folder = tempfile::tempdir()?;
    let file =
        |name: &str, content: &[u8]| fs::write(folder.path().join(name), content).map(|()| folder.path().join(name));
    let io_kind = |error: FileError| {
        assert_eq!(error.kind(), FileErrorKind::Io);
        error.source().and_then(|source| source.downcast_ref::<io::Error>()).map(io::Error::kind)
    };
    assert_eq!(read_model(folder.path()).err().and_then(io_kind), Some(io::ErrorKind::IsADirectory));
    let model = Model::new(Measure::new(&[1.0], &[[1.0]], Form::Free)?, 1, 10)?;
    let nowhere = folder.path().join("missing/model.json");
    assert_eq!(write_model(nowhere, &model).err().and_then(io_kind), Some(io::ErrorKind::NotFound));

    let one_node = br#"{"lengths": [1], "probabilities": [[1]], "iterations": 1, "nodes": 1}"#;
    let error = read_model(file("model.json", one_node)?).expect_err("one node is too few");
    let source = error.source().and_then(|source| source.downcast_ref::<ModelError>());
    assert_eq!((error.kind(), source.map(ModelError::kind)), (FileErrorKind::Model, Some(ModelErrorKind::Nodes)));

    let kind_of_network = |path, megabytes| read_network(path, Budget::megabytes(megabytes)).err().map(|e| e.kind());
    assert_eq!(read_model(file("cut.json", &one_node[..20])?).err().map(|e| e.kind()), Some(FileErrorKind::Malformed));
    assert_eq!(kind_of_network(file("cut.gz", b"\x1f\x8b\x08\0\0")?, 10), Some(FileErrorKind::Malformed));
    let large = b"%%MatrixMarket matrix coordinate pattern general\n9000000 9000000 1\n1 2\n";
    assert_eq!(kind_of_network(file("large.mtx", large)?, 10), Some(FileErrorKind::OverBudget));
    Ok(())
}

#[test]
fn an_error_in_a_section_names_its_field() -> Outcome {
    let file = tempfile::NamedTempFile::new()?;
    let model = r#""lengths": [1], "probabilities": [[1]], "iterations": 1, "nodes": 5"#;
    fs::write(&file, format!(r#"{{{model}, "fit": {{"search": {{"boxes": 3}}}}}}"#))?;
    let message = read_model(&file).expect_err("3 is no boolean").to_string();
    assert!(message.contains("fit.search.boxes is not valid"), "{message}");
    Ok(())
}

#[test]
fn a_fit_to_a_built_graph_is_that_of_the_command_line() -> Outcome {
    let folder = tempfile::tempdir()?;
    let source = Model::new(Measure::new(&[0.3, 0.7], &[[0.9, 0.3], [0.3, 0.5]], Form::Free)?, 5, 400)?;
    let edges: Vec<_> = Sampler::new(&source, 1, Budget::default())?.graph()?.edges().collect();
    let lines: String = edges.iter().map(|(u, v)| format!("{u} {v}\n")).collect();
    fs::write(folder.path().join("edges.txt"), format!("# Nodes: 400\n{lines}"))?;
    let command = Command::new(env!("CARGO_BIN_EXE_mfng"))
        .args("fit --network edges.txt --steps 300 --seed 5 --json -o model.json".split(' '))
        .current_dir(&folder)
        .output()?;
    let report: serde_json::Value = serde_json::from_slice(&command.stdout)?;

    let built = Graph::from_edges(400, edges.iter().flat_map(|&(u, v)| [(v, u), (u, v)]), Budget::default())?;
    assert!(built.notices[0].starts_with("Merged"));
    let progress = Progress::default();
    let fitted = Fit::new([Target::network("edges.txt", &built.value)]).steps(300).seed(5).run(&progress)?;
    assert_eq!(*fitted.model(), read_model(folder.path().join("model.json"))?.value);
    assert_eq!((progress.fraction(), &report["verdict"]), (1.0, &fitted.verdict().to_string().into()));
    assert_eq!(Some(fitted.card().len()), report["card"].as_array().map(Vec::len));
    assert_eq!(fitted.card()[0].factor, report["card"][0]["factor"].as_f64());
    Ok(())
}

#[test]
fn a_fit_that_is_cancelled_at_once_still_gives_a_judged_model() -> Outcome {
    let progress = Progress::default();
    progress.cancel();
    let target = Target::formula(Property::Degrees, "d^-2", 1.0..=200.0)?;
    let fitted = Fit::new([target]).steps(1_000_000_000).run(&progress)?;
    assert!(fitted.verdict() > Verdict::Close && !fitted.complaints().is_empty());
    Ok(())
}

#[test]
fn a_fit_that_cannot_run_says_which_part_is_wrong() {
    let fit = || Fit::new([Target::value(Quantity::MeanDegree, 5.0)]).steps(10);
    let refusal = |fit: Fit| fit.run(&Progress::default()).expect_err("it is not valid");
    assert!(matches!(refusal(Fit::new([])), FitError::Target(_)));
    assert!(matches!(refusal(Fit::new([Target::value(Quantity::Edges, 5.0).weighted(f64::NAN)])), FitError::Target(_)));
    for setting in [fit().seconds(f64::NAN), fit().seconds(-1.0), fit().steps(0), fit().boxes(33)] {
        assert!(matches!(refusal(setting), FitError::Setting(_)));
    }
    assert!(matches!(refusal(fit().nodes(1)), FitError::Model(error) if error.kind() == ModelErrorKind::Nodes));
    assert_eq!(refusal(fit().boxes(1).iterations(1)), FitError::NothingCanChange);
    for points in [&[][..], &[(1.5, 3.0)], &[(1.0, f64::NAN)], &[(-1.0, 5.0)], &[(2.0, 3.0), (2.0, 4.0)]] {
        assert!(matches!(Target::table(Property::Degrees, points.iter().copied()), Err(FitError::Target(_))));
    }
}
