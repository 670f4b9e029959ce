//! report.html stands alone, stays small, and keeps names as text.

use crate::support::*;

#[test]
fn names_are_escaped_and_nothing_is_fetched() {
    let scratch = Scratch::new();
    let mut data = Table::example();
    data.columns
        .iter_mut()
        .chain(&mut data.names)
        .for_each(|name| *name = format!("\"><b>&\u{1b}{name}"));
    data.save(&scratch.path("<b>.csv"));
    let printed = scratch.run("fit <b>.csv -p 2 --lambda 0.5 --out result");
    let page = scratch.text("result/report.html");
    assert!(page.contains("&quot;&gt;&lt;b&gt;&amp; gene") && page.contains("&lt;b&gt;.csv"));
    assert!(page.contains("&lt;b&gt;&amp; mouse"));
    for unwanted in ["<b>", "<script", "src=", "href=", "url(", "@import"] {
        assert!(!page.contains(unwanted), "{unwanted}");
    }
    assert!(!(printed.stdout + &printed.stderr).contains('\u{1b}'));
}

#[test]
fn the_page_stays_under_2_mb() {
    let scratch = Scratch::new();
    for (m, n, p) in [(18, 96_000, 16), (50_000, 6, 4), (2500, 600, 66)] {
        scratch.run(&format!("generate random --samples {m} --variables {n} --out data.npy"));
        scratch.fails(
            3,
            &format!("fit data.npy -p {p} --lambda 0.01 --tol 0 --max-iter 1 --out result"),
            "--max-iter",
        );
        let bytes = scratch.text("result/report.html").len();
        assert!(bytes < 2_000_000, "{m} × {n}, p = {p}: {bytes} bytes");
    }
}

#[test]
fn extreme_scales_and_single_components_are_drawn() {
    let scratch = Scratch::new();
    for (scale, unit) in [(1e-100, "(× 1e-"), (1e100, "(× 1e")] {
        let mut data = Table::example();
        data.rows.iter_mut().flatten().for_each(|value| *value *= scale);
        data.save(&scratch.path("scaled.csv"));
        scratch.run("fit scaled.csv -p 1 --lambda 0 --scale none --out result");
        let page = scratch.text("result/report.html");
        assert!(page.contains(unit) && !page.contains("NaN"));
        assert_eq!(page.matches("<circle").count(), SAMPLES);
    }
}

#[test]
fn the_curves_cover_the_whole_search_for_a_sparsity_with_any_method() {
    let scratch = Scratch::new();
    for method in ["auto", "amanpg"] {
        let json = scratch.json(&format!("fit data.csv -p 2 --method {method} --out result"));
        let page = scratch.text("result/report.html");
        let curve =
            page.lines().find(|line| line.contains("<polyline") && line.contains("#1F6FB2"));
        let points = curve.unwrap().matches(',').count() as f64;
        assert!(points >= number(&json["iterations"]), "{method}: {points} points, {json}");
    }
}
