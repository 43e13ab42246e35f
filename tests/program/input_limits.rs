//! Input that is over a size limit is refused before anything is built from it.

use crate::{assert_prints, temp_folder_with};

#[test]
fn a_small_file_that_would_expand_hugely_is_refused() {
    let knots: String = (0..100_004).map(|knot| format!(" {knot}")).collect();
    let curve = format!(
        "v 0 0 0 1\nv 9 0 0 9\nv 9 9 0 1\nv 0 9 5 7\ncstype rat bspline\ndeg 3\ncurv 3 100000{}\nparm u{knots}\nend\n",
        " 1 2 3 4".repeat(25_000)
    );
    let lines = format!("v 0 0 0\nv 9 0 0\n{}", format!("l{}\n", " 1 2".repeat(5000)).repeat(101));
    let attributes: String = (0..5000).map(|index| format!(" a{index}=\"\"")).collect();
    let many_columns: String = (0..998).map(|index| format!(",c{index}")).collect();
    let many_fields: String =
        (0..2000).map(|index| format!("{{\"t\":0,\"u\":0,\"c{index}\":0}}\n")).collect();
    for (command, text, message) in [
        ("run", curve, "limit of 1000000 pieces"),
        ("run", lines, "limit of 1000000 pieces"),
        ("run", format!("<root{attributes}/>"), "limit of 100 attributes"),
        ("run", "x,y,z\n".repeat(100_000), "no points"),
        (
            "run",
            format!("x,y,z\n0,0,0\n\"{}", "word\n".repeat(100_000)),
            "line 3: a quote opened here",
        ),
        (
            "audit camelback",
            format!("t,u\n0,0\n\"{}", "\n".repeat(200_000)),
            "line 3: a quote opened here",
        ),
        (
            "audit camelback",
            format!("t,u{many_columns}\n{}", "0,0\n".repeat(20_000)),
            "one cell in 50",
        ),
        ("audit camelback", many_fields, "limit of 1000 columns"),
    ] {
        assert_prints(temp_folder_with(&[("file", &text)]), &format!("{command} file"), 2, message);
    }
}
