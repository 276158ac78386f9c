//! `mfng`, run as a user runs it.
#![cfg(test)]

use std::fs;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder that holds `model.json`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write_model(2000);
        folder
    }

    fn write_model(&self, nodes: u64) {
        let model =
            json!({"lengths": [0.3, 0.7], "probabilities": [[0.5, 0.1], [0.1, 0.3]], "iterations": 4, "nodes": nodes});
        self.write("model.json", &model.to_string());
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mfng"));
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> Output {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("{arguments} --json")).stdout).unwrap()
    }
}

#[track_caller]
fn assert_has_keys(value: &Value, keys: &str) {
    keys.split(' ').for_each(|key| assert!(value.get(key).is_some(), "no {key}"));
}

#[test]
fn analyze_gives_every_key_in_both_theories() {
    let folder = Folder::new();
    let exact = folder.json("analyze model.json --max-degree 30");
    assert_has_keys(
        &exact,
        "isolated_fraction edges wedges three_stars four_stars triangles four_cliques transitivity",
    );
    assert_has_keys(&exact, "assortativity clustering_by_degree annd_by_degree clustering_by_row");
    assert_eq!(exact["degree_distribution"].as_array().unwrap().len(), 31);
    assert!(exact["clustering_by_degree"][1].is_null() && exact["annd_by_degree"][1].is_f64());
    let density = (0.09 * 0.5 + 0.42 * 0.1 + 0.49 * 0.3f64).powi(4);
    for (analysis, partners) in [(exact, 1999.0), (folder.json("analyze model.json --theory paper"), 2000.0)] {
        assert!((analysis["mean_degree"].as_f64().unwrap() / (partners * density) - 1.0).abs() < 1e-12);
    }
}

#[test]
fn every_format_of_a_sample_reads_back_as_one_graph() {
    let folder = Folder::new();
    let stats = |name: &str, flags: &str| {
        folder.run(&format!("sample model.json -o {name} --seed 5{flags}"));
        let mut stats = folder.json(&format!("stats {name}"));
        // How the file was read is the one thing that differs by format.
        assert!(stats["read"].take().is_object());
        stats
    };
    let whole = stats("g.txt", "");
    assert_has_keys(&whole, "edges wedges triangles transitivity average_clustering assortativity");
    assert_has_keys(&whole, "degree_distribution clustering_by_degree annd_by_degree");
    assert!(whole["nodes"] == 2000 && whole["isolated"] != 0);
    assert_eq!([stats("g.graphml", ""), stats("g.mtx", "")], [whole.clone(), whole.clone()]);
    let linked = stats("g.txt", " --drop-isolated");
    assert!(linked["isolated"] == 0 && linked["edges"] == whole["edges"]);
    assert_eq!(stats("g.csv", ""), linked);
}

#[test]
fn threads_change_neither_a_sample_nor_a_fit() {
    let folder = Folder::new();
    folder.write_model(40_000);
    for command in ["sample model.json -o out.npy", "fit --degrees d^-2 --range 1..20 --steps 400 -o out.npy"] {
        let [one, three, other_seed] = ["--threads 1", "--threads 3", "--seed 2"].map(|flags| {
            folder.run(&format!("{command} {flags}"));
            folder.read("out.npy")
        });
        assert!(one == three && one != other_seed, "{command}");
    }
}

#[test]
fn the_instruction_set_changes_neither_a_sample_nor_a_fit_nor_a_figure() {
    let folder = Folder::new();
    let deep = json!({"lengths": [1, 1], "probabilities": [[0.99, 0.5], [0.5, 0.3]], "normalized": false, "iterations": 17, "nodes": 100_000});
    let three = json!({"lengths": [2, 3, 5], "probabilities": [[0.9, 0.2, 0.4], [0.2, 0.8, 0.1], [0.4, 0.1, 0.6]], "normalized": false, "iterations": 8, "nodes": 9000});
    folder.write("deep.json", &deep.to_string());
    folder.write("three.json", &three.to_string());
    for command in [
        "sample deep.json",
        "sample three.json",
        "fit --degrees d^-2 --range 1..150 --steps 300",
        "figure annd three.json --samples 2",
        "figure map deep.json",
    ] {
        let arguments = format!("{command} -o out.csv");
        folder.run(&arguments);
        let widest = folder.read("out.csv");
        assert!(folder.command(&arguments).env("MFNG_BASELINE_CPU", "1").output().unwrap().status.success());
        assert!(widest == folder.read("out.csv"), "{command}");
    }
}

#[test]
fn a_series_is_the_graphs_of_seeds_that_count_up() {
    let folder = Folder::new();
    folder.run("sample model.json -o g.csv --count 12 --seed 5");
    folder.run("sample model.json -o one.csv --seed 7");
    assert!(folder.read("g-03.csv") == folder.read("one.csv") && folder.read("g-12.csv") != folder.read("one.csv"));
}

#[test]
fn the_parts_of_a_sample_hold_its_lines() {
    let folder = Folder::new();
    folder.write_model(30_000);
    let lines = |flags: &str| {
        let text = String::from_utf8(folder.run(&format!("sample model.json -o -{flags}")).stdout).unwrap();
        text.lines().skip(1).map(str::to_owned).collect::<Vec<_>>()
    };
    let (mut whole, mut parts) = (lines(""), [lines(" --part 1/2"), lines(" --part 2/2")].concat());
    assert!(whole != parts);
    whole.sort();
    parts.sort();
    assert!(whole == parts);
}

#[test]
fn a_graph_past_the_budget_has_its_degrees_compared_on_the_stream() {
    let folder = Folder::new();
    folder.write_model(50_000);
    let [kept, streamed] =
        ["--samples 1", "--memory 2"].map(|flags| folder.json(&format!("compare model.json {flags}")));
    assert!(
        streamed["samples"] == 1 && streamed["triangles"]["sampled"].is_null() && kept["triangles"]["sampled"].is_f64()
    );
    assert_eq!(streamed["wedges"], kept["wedges"]);
    assert!(streamed["degree_ks_distance"].as_f64().unwrap() < 0.02);
}

#[test]
fn completions_name_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = String::from_utf8(Folder::new().run(&format!("completions {shell}")).stdout).unwrap();
        assert!(script.contains("analyze") && script.contains("drop-isolated"), "{shell}");
    }
}

#[test]
fn compare_finds_the_samples_within_their_errors() {
    let compared = Folder::new().json("compare model.json --samples 40");
    for key in ["mean_degree", "wedges", "triangles", "isolated_fraction"] {
        let [theory, sampled, error] =
            ["theory", "sampled", "standard_error"].map(|part| compared[key][part].as_f64().unwrap());
        assert!((sampled - theory).abs() < 4.0 * error && error < 0.1 * theory, "{key}");
    }
}

#[test]
fn a_fit_saves_a_model_that_analyze_confirms() {
    let folder = Folder::new();
    let report = folder.json("fit --value mean_degree=8 --value assortativity=-0.2 --free --steps 2000 -o fit.json");
    let analysis = folder.json("analyze fit.json");
    assert_eq!(report["verdict"], "close");
    assert!((analysis["mean_degree"].as_f64().unwrap() - 8.0).abs() < 0.05);
    assert!((analysis["assortativity"].as_f64().unwrap() + 0.2).abs() < 0.005);
}

#[test]
fn a_start_file_keeps_its_steps_and_what_it_searches() {
    let folder = Folder::new();
    folder.run("sample model.json -o g.txt");
    folder.run("fit --network g.txt --boxes 3 --iterations 2 --steps 300 -o first.json");
    for flags in ["", " --network g.txt"] {
        let again = folder.json(&format!("fit --start first.json -o again.json{flags}"));
        assert!(
            again["steps"].as_u64().unwrap() <= 300
                && again["boxes"] == 3
                && again["iterations"] == 2
                && again["read"]["network"].is_object() != flags.is_empty(),
            "{again}"
        );
    }
    folder.run("fit --start first.json --seconds 0.05 -o timed.json");
    assert!(serde_json::from_slice::<Value>(&folder.read("timed.json")).unwrap()["fit"]["steps"].is_null());
}

#[test]
fn degrees_are_of_linked_nodes_unless_the_energy_is_the_papers_or_the_first_release_saved_them() {
    let folder = Folder::new();
    folder.write("saved.json", include_str!("data/release_1_curve_fit.json"));
    let total: f64 = (1..=200).map(|degree| f64::from(degree).powi(-2)).sum();
    for (flags, is_linked_only) in [
        ("--degrees d^-2 --range 1..200 --free", true),
        ("--degrees d^-2 --range 1..200 --free --energy paper", false),
        ("--start saved.json", false),
    ] {
        let report = folder.json(&format!("fit {flags} --steps 500 -o fit.json"));
        let shares: Vec<f64> =
            serde_json::from_value(folder.json("analyze fit.json --max-degree 200")["degree_distribution"].take())
                .unwrap();
        let counted = if is_linked_only { 1.0 - shares[0] } else { 1.0 };
        let miss = |degree: usize| {
            let (actual, wanted) = (shares[degree] / counted, (degree as f64).powi(-2) / total);
            (actual - wanted).abs() / actual.max(wanted)
        };
        let error = (1..=200).map(miss).sum::<f64>() / 200.0;
        assert!(
            (report["errors"][0]["error"].as_f64().unwrap() - error).abs() < 1e-9 && report["errors"][1].is_null(),
            "{flags}"
        );
        assert!(
            is_linked_only
                || ((report["energy"].as_f64().unwrap() - error).abs() < 1e-9 && report["verdict"] == "poor")
        );
        let offer = String::from_utf8(folder.run("sample fit.json -o g.txt").stderr).unwrap();
        assert_eq!(offer.contains("--drop-isolated keeps only those"), is_linked_only);
    }
}

#[test]
fn a_network_fit_of_the_first_release_is_fitted_again_and_gets_a_whole_card() {
    let folder = Folder::new();
    folder.write("saved.json", include_str!("data/release_1_network_fit.json"));
    let report = folder.json("fit --start saved.json --steps 1000 -o fit.json");
    let names = |key: &str| {
        report[key].as_array().unwrap().iter().map(|row| row["name"].as_str().unwrap()).collect::<Vec<_>>().join("; ")
    };
    let released = "Degrees, log-binned; Degrees, KS distance; Linked nodes; Links; Wedges; Triangles; Assortativity; ";
    assert!(names("errors").starts_with(released), "{}", names("errors"));
    assert!(
        names("card")
            .ends_with("Clustering by degree; Neighbours’ degree; Largest component; Mean distance; Deepest k-core; 4-cliques; Modularity")
    );
    assert_eq!(report["verdict"], "close");
}

#[test]
fn a_poor_fit_is_called_poor() {
    let output = Folder::new().run("fit --degrees exp(-(d-20)^2) --range 10..30 --steps 400 -o fit.json");
    let notices = String::from_utf8_lossy(&output.stderr);
    assert!(notices.contains("poor fit") && notices.contains("narrower than a Poisson"), "{notices}");
}

#[test]
fn bad_input_exits_with_1_and_bad_usage_with_2() {
    let folder = Folder::new();
    folder.write("cut.json", r#"{"lengths": [0.3, 0.7], "probabilities": [[0.5,"#);
    folder
        .write("huge.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n1000000000000 1000000000000 1\n2 1\n");
    for (arguments, status, cause) in [
        ("analyze cut.json", 1, "cut off in probabilities"),
        ("analyze missing.json", 1, "missing.json"),
        ("stats huge.mtx", 1, "--memory"),
        ("sample model.json -o nowhere/g.txt", 1, "nowhere"),
        ("fit --degrees d^^2 --range 1..9 -o fit.json", 1, "character 3"),
        ("fit --degrees d --range 1..9 --boxes 33 -o fit.json", 1, "from 1 to 32"),
        ("fit -o fit.json", 2, "give a target"),
        ("fit --value size=3 -o fit.json", 2, "mean_degree"),
        ("sample model.json -o g.doc", 2, ".graphml"),
        ("figure map model.json -o map.doc", 2, ".svg"),
        ("sample model.json -o g.txt --part 3/2", 2, "from 1 to N"),
        ("analyze", 2, "MODEL"),
    ] {
        let output = folder.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && message.contains(cause), "{arguments}: {message}");
        assert!(output.stdout.is_empty());
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    folder.write_model(100_000);
    let mut child =
        folder.command("sample model.json -o -").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(unix)]
#[test]
fn ctrl_c_or_a_kill_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write_model(10_000_000);
    let entries = || fs::read_dir(folder.0.path()).unwrap().flatten().collect::<Vec<_>>();
    for signal in ["-INT", "-KILL"] {
        folder.write("g.txt", "old");
        let mut child = folder.command("sample model.json -o g.txt").stderr(Stdio::null()).spawn().unwrap();
        while !entries().iter().any(|entry| entry.metadata().is_ok_and(|file| file.len() > 1000)) {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::yield_now();
        }
        Command::new("kill").args([signal, &child.id().to_string()]).status().unwrap();
        assert!(!child.wait().unwrap().success());
        assert_eq!(folder.read("g.txt"), b"old");
        assert!(signal == "-KILL" || entries().len() == 2);
    }
}

#[cfg(unix)]
#[test]
fn a_signal_saves_the_best_model_and_then_ends_the_process() {
    use std::os::unix::process::ExitStatusExt as _;
    for (signal, number) in [("-INT", 2), ("-TERM", 15)] {
        let folder = Folder::new();
        let arguments = "fit --degrees d^-2 --range 1..50 --free --energy paper --seconds 1000 -o fit.json";
        // Until the handler is in place the signal simply kills, so a slow start gets more time.
        let interrupted = (0..8).find_map(|attempt| {
            let child = folder.command(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
            std::thread::sleep(std::time::Duration::from_millis(200 << attempt));
            Command::new("kill").args([signal, &child.id().to_string()]).status().unwrap();
            Some(child.wait_with_output().unwrap()).filter(|output| !output.stderr.is_empty())
        });
        assert_eq!(interrupted.unwrap().status.signal(), Some(number));
        assert!(folder.json("analyze fit.json")["mean_degree"].is_f64());
    }
}

#[cfg(unix)]
#[test]
fn a_fit_to_standard_output_leaves_just_the_model_in_the_file_behind_it() {
    let folder = Folder::new();
    let file = fs::File::create(folder.0.path().join("out.json")).unwrap();
    let output =
        folder.command("fit --value mean_degree=8 --free --steps 100 -o /dev/stdout").stdout(file).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("A close fit"));
    assert!((folder.json("analyze out.json")["mean_degree"].as_f64().unwrap() - 8.0).abs() < 0.1);
}

/// The values of an attribute, wherever an SVG has it.
fn attributes<'a>(svg: &'a str, name: &str) -> Vec<&'a str> {
    svg.split(&format!(" {name}=\"")).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn figures_have_the_printed_width_and_type_that_a_journal_asks_for() {
    let folder = Folder::new();
    folder.write_model(300);
    for (view, width) in [("degree", 60.0), ("map", 85.0), ("subgraphs", 85.0), ("landscape", 120.0), ("curves", 175.0)]
    {
        folder.run(&format!("figure {view} model.json --samples 2 --width-mm {width} -o view.svg"));
        let svg = String::from_utf8(folder.read("view.svg")).unwrap();
        assert_eq!(attributes(&svg, "width")[0], format!("{width:.2}mm"));
        let units: f64 = attributes(&svg, "viewBox")[0].split(' ').nth(2).unwrap().parse().unwrap();
        for size in attributes(&svg, "font-size") {
            let points = size.parse::<f64>().unwrap() * width / units * 72.0 / 25.4;
            assert!((7.0..=9.0).contains(&points), "{view}: {points}");
        }
    }
    let texts = |flags: &str| {
        folder.run(&format!("figure degree model.json --samples 2 -o view.svg{flags}"));
        let svg = String::from_utf8(folder.read("view.svg")).unwrap();
        svg.lines().filter(|line| line.starts_with("<text")).map(str::to_owned).collect::<Vec<_>>()
    };
    assert!(
        texts("").iter().all(|text| attributes(text, "fill") == ["#000000"] && !text.contains("Degree distribution"))
    );
    assert!(texts(" --title")[0].contains("Degree distribution"));

    folder.run("figure degree model.json --samples 0 --width-mm 127 --dpi 200 -o view.png");
    let png = png::Decoder::new(std::io::Cursor::new(folder.read("view.png"))).read_info().unwrap();
    assert_eq!((png.info().width, png.info().pixel_dims.unwrap().xppu), (1000, 7874));
}

#[test]
fn a_landscape_holds_what_analyze_gives_at_its_points() {
    let folder = Folder::new();
    folder.run("figure landscape model.json --across p1,2 --up l1 --value assortativity -o land.csv");
    let table = String::from_utf8(folder.read("land.csv")).unwrap();
    assert!(table.starts_with("across,up,value\n"));
    for line in table.lines().skip(500).step_by(2111) {
        let [cell, length, value] = line.split(',').map(|text| text.parse::<f64>().unwrap()).collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let rest = 1.0 - 2.0 * cell;
        let rows = [[rest * 5.0 / 8.0, cell], [cell, rest * 3.0 / 8.0]];
        folder.write(
            "point.json",
            &json!({"lengths": [length, 1.0 - length], "probabilities": rows, "iterations": 4, "nodes": 2000})
                .to_string(),
        );
        assert!((folder.json("analyze point.json")["assortativity"].as_f64().unwrap() - value).abs() < 1e-9, "{line}");
    }
    let refused = folder.command("figure landscape model.json --across l3 -o land.csv").output().unwrap();
    assert!(
        !refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("no l3 in a measure with m = 2")
    );
}

#[test]
fn every_view_is_drawn_without_a_display() {
    let folder = Folder::new();
    folder.write_model(600);
    for view in
        "measure map levels relief links network growth subgraphs landscape degree clustering annd curves".split(' ')
    {
        for (extension, start) in [("svg", &b"<svg"[..]), ("png", b"\x89PNG")] {
            folder.run(&format!("figure {view} model.json --samples 2 -o view.{extension}"));
            let bytes = folder.read(&format!("view.{extension}"));
            assert!(bytes.starts_with(start) && bytes.len() > 1500, "{view}");
        }
    }
}

#[test]
fn fits_of_the_second_release_keep_their_targets_and_their_search() {
    let folder = Folder::new();
    for text in [include_str!("data/release_2_curve_fit.json"), include_str!("data/release_2_network_fit.json")] {
        folder.write("saved.json", text);
        assert_eq!(folder.json("fit --start saved.json -o fit.json")["verdict"], "close");
        let [before, after] =
            ["saved.json", "fit.json"].map(|name| serde_json::from_slice::<Value>(&folder.read(name)).unwrap());
        assert!(["target", "fit", "view", "name"].iter().all(|key| before[key] == after[key]));
    }
}

#[test]
fn a_trace_leads_from_the_start_to_the_saved_model_and_a_film_shows_it() {
    let folder = Folder::new();
    let fit = "fit --start model.json --degrees exp(-d/9) --range 1..40 --steps 600 -o fit.json";
    let report = folder.json(&format!("{fit} --trace run.jsonl --film run.gif --slide"));
    let text = String::from_utf8(folder.read("run.jsonl")).unwrap();
    let frames: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    frames.iter().for_each(|frame| assert_has_keys(frame, "step temperature energy chain model"));
    let (first, last) = (&frames[0], &frames[frames.len() - 1]);
    assert!(first["step"] == 0 && first["model"]["lengths"] == json!([0.3, 0.7]) && first["temperature"].is_f64());
    assert!(last["energy"] == report["energy"] && last["temperature"].is_null());
    folder.write("last.json", &last["model"].to_string());
    assert_eq!(folder.json("analyze last.json"), folder.json("analyze fit.json"));

    let film = folder.read("run.gif");
    let pictures: Vec<_> =
        gif::DecodeOptions::new().read_info(&film[..]).unwrap().into_iter().map(Result::unwrap).collect();
    assert!((60..=121).contains(&pictures.len()) && (pictures[0].width, pictures[0].height) == (1280, 720));
    // A pixel that stays is transparent.
    assert!(pictures.iter().all(|picture| picture.buffer.iter().any(|pixel| Some(*pixel) != picture.transparent)));
    assert!(!folder.command(&format!("{fit} --film run.mp4")).output().unwrap().status.success());
}

#[test]
fn a_plot_takes_several_fits_with_their_targets() {
    let folder = Folder::new();
    for scale in [4, 9] {
        folder.run(&format!("fit --degrees exp(-d/{scale}) --range 1..40 --free --steps 200 -o {scale}.json"));
        folder.run(&format!("figure degree {scale}.json -o {scale}.csv --samples 0"));
    }
    folder.run("figure degree 4.json 9.json -o both.csv");
    let rows = |file: &str, name: &str| -> Vec<String> {
        let text = String::from_utf8(folder.read(file)).unwrap();
        text.lines().filter_map(|line| Some(line.strip_prefix(name)?.strip_prefix(',')?.to_owned())).collect()
    };
    for (file, alone, together) in [
        ("4.csv", "theory", "exp(-d/4) degrees"),
        ("9.csv", "theory", "exp(-d/9) degrees"),
        ("9.csv", "target", "target of exp(-d/9) degrees"),
    ] {
        assert!(rows(file, alone).len() >= 40 && rows(file, alone) == rows("both.csv", together), "{together}");
    }
    assert!(!folder.command("figure map 4.json 9.json -o map.svg").output().unwrap().status.success());
}

#[test]
fn place_keeps_the_names_of_every_format_and_spares_its_inputs() {
    let folder = Folder::new();
    let gml = "graph [ node [ id 4 label \"x\" ] node [ id 5 label \"y\" ] edge [ source 4 target 5 ] ]";
    for (name, text, expected) in [
        ("a.csv", "source,target\n007,\"a, \"\"b\"\"\"\n7,007\n", &[r#""007""#, r#""a, ""b""""#, r#""7""#][..]),
        ("b.txt", "30 5\n5 99999999999\n", &[r#""30""#, r#""5""#, r#""99999999999""#]),
        ("c.gml", gml, &[r#""x""#, r#""y""#]),
        ("d.net", "*Vertices 2\n1 \"New York\"\n2 \"Oslo\"\n*Edges\n1 2\n", &[r#""New York""#, r#""Oslo""#]),
        ("e.graph", "3 2\n2\n1 3\n2\n", &[r#""1""#, r#""2""#, r#""3""#]),
    ] {
        folder.write(name, text);
        assert!(folder.json(&format!("place model.json {name} -o places.csv"))["bits_per_link"].is_f64());
        let table = String::from_utf8(folder.read("places.csv")).unwrap();
        let names: Vec<&str> = table.lines().skip(1).map(|line| line.rsplitn(3, ',').last().unwrap()).collect();
        assert_eq!(names, expected);
    }
    let warned = folder.run("place model.json b.txt -o places.svg").stderr;
    assert!(
        String::from_utf8_lossy(&warned).contains("times the network’s links") && folder.read("places.svg").len() > 999
    );
    assert_eq!(folder.command("place model.json b.txt -o ./b.txt").output().unwrap().status.code(), Some(2));
    assert!(folder.read("b.txt").starts_with(b"30 5"));
}

#[test]
fn a_scale_multiplies_nodes_and_edges_and_too_many_nodes_name_it() {
    let folder = Folder::new();
    folder.write_model(600);
    folder.run("sample model.json --drop-isolated -o graph.txt");
    let (data, sizes) = (folder.json("stats graph.txt"), "--boxes 3 --iterations 4 --steps 1500");
    folder.run(&format!("fit --network graph.txt --scale 20 {sizes} -o large.json"));
    folder.run("fit --start large.json --scale 0.5 --steps 1500 -o small.json");
    for (model, scale, tolerance) in [("large", 20.0, 0.06), ("small", 0.5, 0.25)] {
        folder.run(&format!("sample {model}.json --drop-isolated -o sample.txt"));
        let sample = folder.json("stats sample.txt");
        let ratio = |key: &str| sample[key].as_f64().unwrap() / data[key].as_f64().unwrap() / scale;
        assert!(["nodes", "edges"].iter().all(|key| (ratio(key) - 1.0).abs() < tolerance), "{model}");
    }
    let said = |arguments: &str| String::from_utf8(folder.command(arguments).output().unwrap().stderr).unwrap();
    assert!(said("fit --network graph.txt --nodes 60000 --steps 20 -o x.json").contains("--scale"));
    assert!(said("fit --network graph.txt --scale 0 -o x.json").contains("from 0.1 to 10,000"));
    assert!(said("fit --value edges=9 --scale 2 -o x.json").contains("needs a network"));
}
