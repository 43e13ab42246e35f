//! `heartline report`: the contents of its HTML, SVG and PNG output, and loading it in a browser.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::{Table, capture, heartline, summary, words};

/// Writes a report to `path`, and returns its text.
fn report(arguments: &str, path: &Path) -> String {
    let output =
        heartline(&[&["report", "-o", path.to_str().unwrap()], &words(arguments)[..]].concat());
    assert_eq!(output.status, 0, "{}", output.stderr);
    fs::read_to_string(path).unwrap()
}

fn html_report(arguments: &str) -> String {
    report(arguments, &tempfile::tempdir().unwrap().path().join("ride.html"))
}

#[test]
fn a_page_has_every_section_and_the_same_figures_as_run() {
    let page = html_report("circuit --cars 4 --compare solver=verlet");
    let summary = summary("circuit", "--cars 4");
    let speed = format!("{:.1} m/s", summary["max_speed"].as_f64().unwrap());
    let limits = &summary["limits"]["message"].as_str().unwrap()[1..];
    let headings = "Summary Charts Seats Limits Energy Events Assumptions"
        .split(' ')
        .map(|title| format!("<h2>{title}<"));
    for part in
        headings.chain([&speed, limits, "back car", "first differ at tick"].map(String::from))
    {
        assert!(page.contains(&part), "{part}");
    }
    assert!(page.len() < 1_000_000);
    assert!(html_report("circuit --units imperial").contains("54.4 mph"));
    assert!(html_report("leak").contains("energy_jump"));
}

/// The height, in SVG units, of the lateral force's line in the chart that follows `caption`.
fn lateral_line_height(picture: &str, caption: &str) -> f64 {
    let document = roxmltree::Document::parse(picture).unwrap();
    let after = document
        .descendants()
        .skip_while(|node| !node.text().is_some_and(|text| text.contains(caption)));
    let is_lateral = |node: &roxmltree::Node| node.attribute("stroke") == Some("#C74FD1");
    let mut lines = after.filter(is_lateral).filter_map(|node| node.attribute("points"));
    let line = lines.find(|points| points.len() > 1000).unwrap();
    let heights =
        line.split_whitespace().map(|point| point.split_once(',').unwrap().1.parse().unwrap());
    heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min)
}

#[test]
fn a_spike_of_one_tick_survives_downsampling() {
    let folder = tempfile::tempdir().unwrap();
    let trace = folder.path().join("spike.csv");
    let picture = folder.path().join("spike.svg");
    let ride = Table::from_ride("camelback", "");
    let names = ["t", "com_x", "com_y", "com_z", "speed"];
    let columns = names.map(|name| ride.column(name));
    let drawn_height = |spike: f64| {
        let row = |tick: usize| {
            let cells = columns.each_ref().map(|column| format!("{:?}", column[tick])).join(",");
            format!("{cells},{}\n", if tick == 4321 { spike } else { 0.0 })
        };
        let rows: String = (0..ride.rows.len()).map(row).collect();
        fs::write(&trace, names.join(",") + ",g_lat\n" + &rows).unwrap();
        lateral_line_height(
            &report(&format!("camelback --trace {}", trace.display()), &picture),
            "G-force",
        )
    };
    // The chart is 400 units tall, and leaves 6% clear above and below. No other force is far below 0.
    let forces = [ride.column("g_vert"), ride.column("g_long")].concat();
    let range = 7.0 - forces.into_iter().fold(0.0, f64::min);
    assert_eq!(drawn_height(0.0), 0.0);
    assert!((drawn_height(7.0) - 400.0 / 1.12 * 7.0 / range).abs() < 3.0);
}

/// Writes a track whose names are all markup, and returns arguments that compare it with itself.
fn markup_track_arguments(folder: &Path) -> String {
    let name =
        r#"</title></text><script>console.log(1)</script><img src='x.png'>&amp;\u001b[2J\uffff"#;
    let text = format!(
        r#"{{"version": 2, "name": "{name}", "points": [[0,9,0],[20,5,0],[40,0,0]],
        "sections": [{{"name": "{name}", "from": 5, "to": 9}}]}}"#
    );
    let path = folder.join("<b>.json");
    fs::write(&path, text).unwrap();
    format!("{0} --compare {0}", path.display())
}

#[test]
fn markup_in_names_from_a_file_is_escaped() {
    let folder = tempfile::tempdir().unwrap();
    for output in ["ride.html", "ride.svg"] {
        let text = report(&markup_track_arguments(folder.path()), &folder.path().join(output));
        assert!(text.contains("&lt;script&gt;"));
        for markup in ["<script", "<img", "<b>", "\u{1b}", "\u{ffff}"] {
            assert!(!text.contains(markup), "{markup} in {output}");
        }
        assert!(output.ends_with("html") || roxmltree::Document::parse(&text).is_ok());
    }
}

#[test]
fn an_unknown_extension_is_refused_but_a_failed_ride_is_reported() {
    let refused = heartline(&["report", "circuit", "-o", "ride.jpg"]);
    assert!(
        refused.status == 2 && refused.stderr.contains("end its name in .html or .svg or .png")
    );
    assert!(html_report("too-tight").contains("too_tight"));
    assert!(html_report("circuit --max-time 1ms").contains("time_limit"));
}

#[test]
fn a_page_opens_with_its_verdict_and_mentions_no_flags_or_commands() {
    let park = crate::case_path("launch.nl2park");
    let stalling_track = crate::case_path("flat-then-hairpin.txt");
    for (track, verdict) in [
        ("circuit", "Finished, margin +36%"),
        ("drift-stall", "Stalled, got to 89 m"),
        ("too-tight", "Too tight at"),
        ("key-modes --max-time 5", "so far"),
        ("lost-step", "6 findings"),
        (&park, "Finished"),
        (&stalling_track, "Stalled at"),
    ] {
        let page = html_report(track);
        let (_, body) = page.split_once("</h1>").unwrap();
        assert!(body[..body.find("</p>").unwrap()].contains(verdict), "{track}: {}", &body[..200]);
        let outside_charts = body.split("<svg").map(|part| part.rsplit("</svg>").next().unwrap());
        for text in outside_charts {
            assert!(!text.contains("--") && !text.contains("`:"), "{track}: {text}");
        }
    }
}

#[test]
fn a_trains_chart_against_distance_names_the_sections() {
    let page = html_report("circuit --cars 4");
    let (_, chart) = page.split_once("Vertical g against distance").unwrap();
    assert!(chart[..chart.find("Lateral g").unwrap()].contains("\nlift\n"));
}

#[test]
fn a_png_is_one_landscape_picture() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ride.png");
    assert_eq!(heartline(&["report", "circuit", "-o", path.to_str().unwrap()]).status, 0);
    let file = std::io::Cursor::new(fs::read(&path).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    assert!(frame.width > frame.height && frame.height >= 900);
    // The title's letters are black, and the first trace is green.
    let (title, rest) = pixels.split_at(frame.line_size * 60);
    assert!(title.chunks(3).filter(|pixel| *pixel == [0; 3]).count() > 500);
    assert!(rest.chunks(3).filter(|pixel| *pixel == [0x2f, 0xa8, 0x4f]).count() > 1000);
}

#[test]
fn axis_labels_have_no_rounding_noise_at_zero_and_the_legend_names_every_line() {
    let track = r#"{"points": [[0, 10, 0], [20, 4, 0], [40, 7, 0], [60, 0, 0]]}"#;
    let folder = crate::temp_folder_with(&[("hill.json", track)]);
    let track = folder.path().join("hill.json");
    let picture = report(track.to_str().unwrap(), &folder.path().join("hill.svg"));
    let document = roxmltree::Document::parse(&picture).unwrap();
    let texts: Vec<&str> =
        document.descendants().filter_map(|node| node.text()).map(str::trim).collect();
    let mut numbers = texts.iter().filter_map(|text| text.parse::<f64>().ok());
    assert_eq!(numbers.find(|number| *number != 0.0 && number.abs() < 1e-13), None);
    assert!(texts.contains(&"drift") && texts.contains(&"predicted"));
}

#[test]
fn a_png_says_which_letters_of_a_name_it_cannot_draw() {
    let track = r#"{"name": "Горка 富士急", "points": [[0, 10, 0], [12, 1, 0]]}"#;
    let folder = crate::temp_folder_with(&[("hill.json", track)]);
    crate::assert_prints(&folder, "report hill.json -o hill.png", 0, "font lacks `富士急`");
    let mut as_svg = Command::new(crate::HEARTLINE);
    as_svg.args(words("report hill.json -o hill.svg")).current_dir(&folder);
    assert!(!capture(&mut as_svg).stderr.contains("font"));
}

#[test]
#[ignore = "needs chromium"]
fn a_browser_loads_a_page_with_no_console_message_or_request() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("ride.html");
    let log = folder.path().join("net.json");
    // Returns whether the page logged to the console, and whether it made a request.
    let load = || {
        let mut browser = Command::new("chromium");
        browser.args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
        ]);
        // No name resolves, so neither the page nor the browser itself can reach anything.
        browser.args([
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--no-proxy-server",
            "--enable-logging=stderr",
            "--dump-dom",
        ]);
        browser.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
        let loaded = capture(browser.arg(format!("--log-net-log={}", log.display())).arg(&page));
        assert!(loaded.stdout.contains("Made by Heartline"), "{}", loaded.stderr);
        (
            loaded.stderr.contains(":CONSOLE"),
            fs::read_to_string(&log).unwrap().contains("\"network_isolation_key\":\"file://"),
        )
    };
    for arguments in [
        "circuit --cars 4 --compare solver=verlet".into(),
        "leak".into(),
        markup_track_arguments(folder.path()),
    ] {
        report(&arguments, &page);
        assert_eq!(load(), (false, false), "{arguments}");
    }
    // As a control, check that a console message and a request are both detected.
    let faults = "<img src='http://picture.invalid/a.png'><svg><circle r='x'/></svg></body>";
    fs::write(&page, fs::read_to_string(&page).unwrap().replace("</body>", faults)).unwrap();
    assert_eq!(load(), (true, true));
}

#[test]
fn the_readmes_picture_is_what_report_draws() {
    let drawn = report("circuit", &tempfile::tempdir().unwrap().path().join("circuit.svg"));
    assert!(
        drawn == include_str!("../../docs/circuit.svg"),
        "renew it with `cargo run -- report circuit -o docs/circuit.svg`"
    );
}
