use std::io::Write as _;

use proptest::prelude::*;

use super::*;
use crate::files::tests::{damaged, seeded};
use crate::files::text;
use crate::network::Statistics;
use crate::support::budget::Budget;
use crate::support::progress::Progress;

fn read_named(bytes: &[u8], name: &str) -> Result<Loaded<Graph>, Fault> {
    let reading = Reading { budget: Budget::megabytes(20), progress: &Progress::default() };
    parse(&text::decode(text::unpack(bytes.to_vec(), reading)?)?.value, Path::new(name), reading)
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Text, nodes, edges, and words that a notice must have.
const CASES: &[(&str, u64, usize, &str)] = &[
    ("1,2\r\n2,3\r\n3,1\r\n", 3, 3, "edge list"),
    ("1 2\r2 3\r", 3, 2, ""),
    ("\u{feff}Source;Target\n\"a\";\"b\"\n\"b\";\"c;d\"\n", 3, 2, ""),
    ("1 2\n2 1000000\n", 3, 2, ""),
    ("a#1 b\nb c#1\nb c#2\n", 4, 3, ""),
    ("# note\n1 2 0.5\n2 3 7", 3, 2, "Weights"),
    ("1 2 0,5\n2 3 0,25\n", 3, 2, "Weights"),
    ("0 1\n1 0\n0 2\n0 3\n4 4\n", 5, 3, "1 repeated edge"),
    ("0 1\n1 0\n0 2\n0 3\n4 4\n", 5, 3, "1 loop"),
    ("# Nodes: 3\n0 1\n", 3, 1, ""),
    ("# Nodes: 3\n", 3, 0, ""),
    ("01 1\n1 001\n", 3, 2, ""),
    ("New York,Los Angeles\nLos Angeles, \"Portland, OR\"\n", 3, 2, ""),
    ("My network, 2020\n\nId,Weight,TARGET,source\n1,9,a,b\n,,,\n2,9,b,c\n", 3, 2, "Weights"),
    ("Source,Target,Type,Label\n1,2,Directed,\"two\nlines\"\n2,3,Directed,x\n", 3, 2, "Directions"),
    ("u\tv\n1\t2\n2 3\n", 3, 2, ""),
    (",a,b\n0,5,6\n1,6,7\n", 3, 2, ""),
    ("sep=|\n1|2\n2|3\n", 3, 2, ""),
    ("% bip unweighted\n% 2 2 2\n1 2\n2 1\n", 4, 2, "bipartite"),
    ("%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n", 3, 1, "Matrix Market"),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 2\n2 1\n3 2\n", 3, 2, "size line"),
    ("%%MatrixMarket matrix coordinate integer symmetric\n% 4 4 2\n2 1 1\n3 2 1\n", 4, 2, "size line"),
    ("%%MatrixMarket matrix coordinate real general\n2 3 2\n1 1 0.5\n2 3 1e3\n", 5, 2, "not square"),
    ("%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n2\n0\n", 3, 2, ""),
    ("3 1\n3\n\n1\n", 3, 1, "METIS"),
    ("2 1 10\n7 2\n9 1\n", 2, 1, "METIS"),
    ("% note\n2 1 111 2\n5 7 8 2 9\n5 7 8 1 9\n", 2, 1, "METIS"),
    ("*Vertices 3\n*Arcs :1 \"x\"\n1 2\n*Arcs :2 \"y\"\n2 3\n", 3, 2, "Pajek"),
    ("*Vertices 3\n*Edgeslist\n1 2 3\n", 3, 2, ""),
    ("*Network n\n*vertices 3 1\n1 \"a \"\" b\"\n*Matrix\n1 1\n*Partition p\n*Vertices 3\n1\n", 3, 2, "first network"),
    (
        "graph [ node [ id 1 ] node [ id 2 label \"] [\" graphics [ id 9 ] ] edge [ source 1 target 2 ] edge [ source 1 target 2 ] ]",
        2,
        1,
        "1 repeated edge",
    ),
    (
        "<graphml><graph><edge source='a' target='b&amp;'/><node id='a'/><node id='b&#38;'/></graph></graphml>",
        2,
        1,
        "GraphML",
    ),
    (
        "<g:graphml xmlns:g='x'><g:graph><g:node id='a'><g:data><node/></g:data></g:node><g:node id='b'/><g:edge source='a' target='b'/></g:graph></g:graphml>",
        2,
        1,
        "",
    ),
    (
        "<?xml version='1.0'?><gexf><graph><nodes><node id='0'/><node id='1'/><node id='2'/></nodes><edges><edge source='0' target='1' weight='2'/></edges></graph></gexf>",
        3,
        1,
        "Weights",
    ),
];

#[test]
fn files_as_users_bring_them_are_read_whatever_their_name_or_encoding() {
    for &(text, nodes, edges, notice) in CASES {
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let unmarked: Vec<u8> = text.trim_start_matches('\u{feff}').encode_utf16().flat_map(u16::to_be_bytes).collect();
        for (bytes, name) in
            [(text.into(), "a.txt"), (gzipped(text.as_bytes()), "a.gml"), (utf16, "a.csv"), (unmarked, "a")]
        {
            let read = read_named(&bytes, name).unwrap_or_else(|fault| panic!("{text:?}: {fault}"));
            assert_eq!((read.value.nodes(), read.value.edges().len()), (nodes, edges), "{text:?}");
            assert!(read.notices.join(" ").contains(notice), "{text:?}: {:?}", read.notices);
        }
    }
}

#[test]
fn repeats_and_loops_do_not_count_towards_neighbours_degrees() {
    let statistics = Statistics::of(&read_named(b"0 1\n1 0\n0 2\n0 3\n4 4\n", "a").unwrap().value);
    assert_eq!([statistics.annd_at(1), statistics.annd_at(3)], [Some(3.0), Some(1.0)]);
}

#[test]
fn windows_1252_names_stay_apart() {
    assert_eq!(read_named(b"Ren\xe9;Ren\xe8\n", "a.csv").unwrap().value.nodes(), 2);
}

#[test]
fn an_edge_list_named_like_metis_is_still_an_edge_list() {
    let read = read_named(b"1 2\n2 3\n3 4\n4 1\n", "a.graph").unwrap();
    assert!(read.notices[0].contains("edge list: 4 nodes and 4 edges"), "{:?}", read.notices);
}

#[test]
fn a_malformed_file_gets_its_line_and_cause() {
    let nested = |open: &str, start: &str| format!("{start}{}", open.repeat(100_000));
    for (text, name, message) in [
        ("", "a", "no network"),
        ("1 2\n2 3\n4", "a", "line 3: the second node is missing"),
        ("a,b\n\"c,d\n", "a", "line 2: a quote is never closed"),
        ("# Nodes: 9 Edges: 3\n1 2\n", "a", "line 2: the file ends after 1 edge"),
        ("1 2 3 4 5\n2 1\n", "a", "line 1: this row has 5 numbers"),
        ("0 1 1\n1 0 0\n1 0 0\n", "a", "adjacency matrix"),
        ("*Vertices 3\n*Edgeslist\n1 2 3\n1 0\n", "a", "line 4: there is no node 0"),
        ("*Edges\n1 2\n", "a", "line 2: *Vertices must come first"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n", "a", "line 3: the size line calls for 2"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 4\n", "a", "line 3: there is no node 4"),
        ("4 3\n2 3 4\n1\n", "a.graph", "line 3: the header says 3 edges"),
        ("3 1\n2\n3\n\n", "a.graph", "both ends"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", "a", "line 3: an edge goes to the node “2”"),
        ("graph [\nnode [ id 1 ]\nnode [ id", "a", "line 3: the file ends before"),
        ("<graphml>\n<graph>\n<node id='a'/>\n<node id='a'/>", "a", "line 4: the node “a” is listed twice"),
        ("<graphml>\n<graph>\n<node id='a'/>\n", "a", "line 3: the file ends before"),
        ("<?xml version='1.0'?><svg/>", "a", "not GraphML or GEXF"),
        ("PK\u{3}\u{4}", "a.xlsx", "spreadsheet"),
        ("1 2\n\0\0\0\u{7}", "a", "not a text file"),
        (&nested("a [ ", "graph [ "), "a", "nested more than 200"),
        (&nested("<a>", "<gexf>"), "a", "nested more than 200"),
    ] {
        let fault = read_named(text.as_bytes(), name).map(|read| read.notices).unwrap_err().to_string();
        assert!(fault.contains(message), "{message:?} is not in {fault:?}");
    }
}

#[test]
fn sizes_past_the_budget_are_refused() {
    let bomb = gzipped(&vec![b' '; 30_000_000]);
    for (bytes, name) in [
        (&b"# Nodes: 1000000000000\n0 1\n"[..], "a"),
        (b"*Vertices 1000000000000\n", "a"),
        (b"1000000000000 1\n2\n1\n", "a.graph"),
        (b"%%MatrixMarket matrix coordinate pattern general\n1000000000000 1000000000000 1\n1 2\n", "a"),
        (b"%%MatrixMarket matrix coordinate pattern general\n1 1000000000000\n", "a"),
        (&bomb, "a.gz"),
    ] {
        let fault = read_named(bytes, name).map(|read| read.notices).unwrap_err().to_string();
        assert!(fault.contains("past the budget of 20.0 MB"), "{fault}");
    }
    assert!(read_named(&bomb[..200], "a.gz").unwrap_err().to_string().contains("cannot be unpacked"));
}

/// The graph in each format, written here and not by the program.
fn in_every_format(graph: &Graph) -> [String; 7] {
    let (n, m) = (graph.nodes(), graph.edges().len());
    let nodes = |write: &dyn Fn(u64) -> String| (1..=n).map(write).collect::<String>();
    let edges =
        |write: &dyn Fn(u64, u64) -> String| graph.edges().map(|(u, v)| write(u + 1, v + 1)).collect::<String>();
    let pairs = edges(&|u, v| format!("{v} {u}\n"));
    let neighbours = |node: u64| {
        edges(&|u, v| if u == node || v == node { format!("{} ", u + v - node) } else { String::new() }) + "\n"
    };
    let elements = nodes(&|id| format!("<node id=\"n{id}\"/>\n"))
        + &edges(&|u, v| format!("<edge source=\"n{u}\" target=\"n{v}\"/>\n"));
    [
        format!("# Nodes: {n} Edges: {m}\n{}", edges(&|u, v| format!("\"a {u}\",\"a {v}\"\n"))),
        format!("%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}\n{pairs}"),
        format!("{n} {m}\n{}", nodes(&neighbours)),
        format!("*Vertices {n}\n*Edges\n{pairs}"),
        format!(
            "graph [\n{}{}]\n",
            nodes(&|id| format!("node [ id {id} ]\n")),
            edges(&|u, v| format!("edge [ source {u} target {v} ]\n"))
        ),
        format!("<graphml><graph>\n{elements}</graph></graphml>\n"),
        format!("<gexf><graph>\n{elements}</graph></gexf>\n"),
    ]
}

fn graphs() -> impl Strategy<Value = Graph> {
    (1..14u32).prop_flat_map(|nodes| {
        prop::collection::vec([0..nodes, 0..nodes], 0..30).prop_map(move |pairs| Graph::from_pairs(nodes, pairs).0)
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_format_gives_the_graph_back(graph in graphs()) {
        for (index, text) in in_every_format(&graph).iter().enumerate() {
            let read = read_named(text.as_bytes(), "a.txt").unwrap().value;
            prop_assert_eq!(Statistics::of(&read), Statistics::of(&graph), "{}", text);
            // Only an edge list numbers its nodes anew.
            prop_assert!(index == 0 || read == graph, "{}", text);
        }
    }

    #[test]
    fn damage_gives_an_error_or_a_simple_graph(graph in graphs(), damage in any::<[u32; 6]>()) {
        for text in in_every_format(&graph).iter().map(String::as_str).chain(CASES.iter().map(|case| case.0)) {
            for name in ["a.txt", "a.graph"] {
                if let Ok(Loaded { value, .. }) = read_named(&damaged(text, damage), name) {
                    prop_assert!(value.edges().all(|(u, v)| u < v && v < value.nodes()) && value.edges().is_sorted_by(|a, b| a < b));
                }
            }
        }
    }

    #[test]
    fn losing_lines_is_noticed_wherever_the_format_can_tell(graph in graphs(), cut in any::<prop::sample::Index>()) {
        for (index, text) in in_every_format(&graph).iter().enumerate().filter(|(index, _)| *index != 3) {
            let lines: Vec<&str> = text.trim_end().split_inclusive('\n').collect();
            let kept = lines[..cut.index(lines.len())].concat();
            prop_assert!(read_named(kept.as_bytes(), if index == 2 { "a.graph" } else { "a" }).is_err(), "{}", kept);
        }
    }
}
