//! Frozen: the program's commands, flags, exit statuses, columns and JSON fields.

use std::process::Command;

use serde_json::Value;

/// The exit status, and what was written to standard output and error.
fn heartline(line: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_heartline"))
        .args(line.split_whitespace())
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn json(line: &str) -> Value {
    serde_json::from_str(&heartline(line).1).unwrap()
}

/// `paths` are JSON pointers without their first slash.
#[track_caller]
fn assert_fields(object: &Value, is_right_type: fn(&Value) -> bool, paths: &str) {
    for path in paths.split_whitespace() {
        assert!(object.pointer(&format!("/{path}")).is_some_and(is_right_type), "{path}");
    }
}

const SETTINGS: &str = "--solver verlet --precision f32 --dt 0.01 --speed 6 --gravity 9.8 \
    --mass 400 --inertia 40 --offset 1 --friction 0.01 --friction-model weight --drag 1e-5 \
    --corner-radius 4 --smooth 0 --laps 1 --max-time 2 --restraint over_shoulder --bank instant \
    --up y --scale 1 --line heart --no-lift";
const OTHER_CHOICES: &str = "--solver v3 --precision f64 --friction-model load --max-time 0.1 \
    --restraint lap_bar --bank auto --up z --line rails";

const COLUMNS: &str = "tick,t,u,s,x,y,z,com_x,com_y,com_z,up_x,up_y,up_z,speed,heart_speed,\
    g_vert,g_lat,g_long,w_roll,w_pitch,w_yaw,e_kin,e_pot,e_rot,work_friction,work_drag,work_brake,\
    work_drive,drift,cand1_x,cand1_y,cand1_z,cand2_x,cand2_y,cand2_z,chosen,normal_err,substeps,\
    cost,drift_explained,drift_unexplained,drift_step,chosen_side,travelled,lap";

#[test]
fn every_command_takes_its_flags() {
    for settings in [SETTINGS, OTHER_CHOICES] {
        for command in ["run", "run --json", "converge", "converge --json", "convert -o -"] {
            let (status, _, errors) = heartline(&format!("{command} inline-roll {settings}"));
            assert_eq!(status, 0, "{command}: {errors}");
        }
        // With no terminal, the inspector gets as far as saying so.
        let inspect = "circuit --at 5 --fps 10 --bandwidth 20 --ascii --no-mouse";
        let (status, _, errors) = heartline(&format!("{inspect} {settings}"));
        assert!(status == 2 && errors.contains("needs a terminal"), "{errors}");
    }
    for line in ["--help", "-h", "--version", "-V", "help run", "convert gap --output -"] {
        assert_eq!(heartline(line).0, 0, "{line}");
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(heartline(&format!("completions {shell}")).1.contains("converge"));
    }
}

#[test]
fn every_sample_is_listed_and_ends_by_the_same_name() {
    let ends = [
        ("circuit", "finished"),
        ("camelback", "finished"),
        ("launch", "finished"),
        ("inline-roll", "finished"),
        ("key-modes", "finished"),
        ("valley", "stalled"),
        ("drift-stall", "stalled"),
        ("shake", "finished"),
        ("too-tight", "too_tight"),
        ("gap", "gap"),
    ];
    let listed = heartline("samples").1;
    for (sample, end) in ends {
        assert!(listed.lines().any(|line| line.starts_with(&format!("{sample} "))));
        assert_eq!(json(&format!("run {sample} --json"))["end"], end);
    }
    let others = [
        ("valley --max-time 1", "time_limit"),
        ("valley --break t>1", "break"),
        ("key-modes --corner-radius 0", "corner"),
        ("valley --up z --speed 0 --offset 0", "stalled"),
    ];
    for (ride, end) in others {
        assert_eq!(json(&format!("run {ride} --json"))["end"], end);
    }
}

#[test]
fn the_exit_status_tells_a_ride_from_a_failure_from_bad_input() {
    let cases = [
        ("run camelback --expect-finish --max-drift 1 --check-limits", 0),
        ("run valley", 0),
        ("run valley --expect-finish", 1),
        ("run camelback --max-drift 0.1", 1),
        ("run camelback --speed 45 --check-limits", 1),
        ("run gap", 1),
        ("run nowhere.json", 2),
        ("run camelback --mass -1", 2),
    ];
    for (line, status) in cases {
        assert_eq!(heartline(line).0, status, "{line}");
    }
}

#[test]
fn the_columns_keep_their_names_and_places() {
    let rows = heartline("run camelback --csv - --every 5000").1;
    let mut rows = rows.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let (promised, header) = (COLUMNS.split(',').collect::<Vec<_>>(), rows.next().unwrap());
    assert!(header.starts_with(&promised));
    assert_eq!(rows.nth(1).unwrap()[..2], ["5000", "5.0"]);

    let state = &json("run camelback --json --break tick==7")["state"];
    assert_fields(state, Value::is_number, &promised.join(" "));
    assert_fields(state, Value::is_u64, "tick chosen substeps lap");
}

#[test]
fn a_breakpoint_takes_every_column_event_and_operator() {
    let events = "jitter branch_flip substep unreachable_normal curvature_jump energy_jump stall \
        rollback zone";
    let columns = COLUMNS.split(',').map(|column| format!("--break {column}>1e300 "));
    let events = events.split_whitespace().map(|event| format!("--break {event}&&t<0 "));
    let never: String = columns.chain(events).collect();
    let sum = "--break !(abs(-tick)*2/4+1-3!=3)&&(t<=9||t>=9)and(t=t)and(not(t==9)or(t>9))";
    assert_eq!(json(&format!("run camelback --json {never} {sum}"))["ticks"], 10);
}

#[test]
fn the_summary_keeps_its_fields() {
    let summary = json("run circuit --json");
    assert_fields(&summary, Value::is_string, "name end message limits/message");
    assert_fields(&summary, Value::is_boolean, "closed limits/pass limits/indicative");
    assert_fields(&summary, Value::is_array, "notices events");
    assert_fields(&summary, Value::is_u64, "ticks inversions");
    assert_fields(
        &summary,
        Value::is_number,
        "duration length max_speed largest_drop airtime cost drift drift_explained \
         drift_unexplained max_drift limits/margin g_vert/min g_vert/max g_lat/min g_lat/max \
         g_long/min g_long/max",
    );
    let places = "max_speed_at largest_drop_at g_vert/min_at g_vert/max_at g_lat/min_at \
        g_lat/max_at g_long/min_at g_long/max_at events/0";
    for place in places.split_whitespace() {
        assert_fields(&summary, Value::is_number, &format!("{place}/tick {place}/t {place}/s"));
    }
    assert_fields(&summary, Value::is_string, "events/0/kind events/0/message");
    assert_fields(&summary, Value::is_u64, "events/0/last_tick");
}

#[test]
fn converge_keeps_its_fields() {
    let report = json("converge inline-roll --inertia 0 --dt 0.004 --json");
    assert_fields(&report, Value::is_string, "name");
    for (index, solver) in ["v3", "verlet"].into_iter().enumerate() {
        let ladder = &report["solvers"][index];
        assert_eq!(ladder["solver"], solver);
        assert_fields(ladder, Value::is_string, "runs/6/end");
        assert_fields(ladder, Value::is_null, "runs/0/order");
        assert_fields(
            ladder,
            Value::is_number,
            "order runs/6/dt runs/6/duration runs/6/peak_g runs/6/drift_per_kg runs/6/order",
        );
    }
    assert_fields(&report, Value::is_number, "solvers/1/adequate_dt");
}
