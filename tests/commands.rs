//! The command line's contract: what it prints, writes and refuses.

use serde_json::{Value, json};

use crate::studio::{Studio, difference};

#[test]
fn info_describes_sources_and_assets() {
    let studio = Studio::with_asset();
    let info = |name: &str| serde_json::from_str::<Value>(&studio.run(&format!("info {name} --json"))).unwrap();
    let (mesh, asset) = (info("ball.obj"), info("ball.impasto"));
    assert_eq!(
        [&mesh["kind"], &mesh["triangles"], &mesh["has_color"], &mesh["bounds"]["max"][1]],
        [&json!("mesh"), &json!(8192), &json!(true), &json!(1.0)]
    );
    assert_eq!(
        [&asset["kind"], &asset["format_version"], &asset["points"]],
        [&json!("asset"), &json!(1), &json!(40_000)]
    );
    assert!(
        asset["nodes"].as_u64() > Some(50_000)
            && asset["regions"].as_u64() >= Some(3)
            && asset["levels"].as_u64() >= Some(8)
    );
    assert!(studio.run("verify ball.impasto").contains("sound"));
}

#[test]
fn several_scans_bake_as_one_model() {
    let studio = Studio::new();
    for (name, x) in [("a.obj", 0), ("b.obj", 20)] {
        studio.write(name, (0..900).map(|i| format!("v {} 0 {}\n", x + i % 30, i / 30)).collect::<String>());
    }
    assert!(
        studio.run("bake a.obj b.obj -o both.impasto --threads 1").contains("1800 points read, 300 dropped, 1500 kept")
    );
}

#[test]
fn a_printed_style_paints_as_the_built_in_one() {
    let studio = Studio::with_asset();
    assert!(studio.run("styles").starts_with("oil "));
    studio.write("mine.toml", studio.run("styles oil"));
    assert!(studio.render("ball.impasto --style mine.toml") == studio.render("ball.impasto"));
}

#[test]
fn with_no_display_the_demo_writes_a_colourful_picture() {
    let studio = Studio::new();
    studio.run("demo");
    let picture = studio.picture("impasto-demo/still-life.png");
    let share = |is: fn([u8; 4]) -> bool| {
        picture.pixels().filter(|pixel| is(pixel.0)).count() as f32 / picture.pixels().len() as f32
    };
    assert!(share(|[r, g, b, _]| r > 200 && g > 160 && b < 90) > 0.01, "sunflowers");
    assert!(share(|[r, g, _, _]| r > 150 && g < 50) > 0.002, "apples");
    assert!(difference(&picture, &studio.picture("impasto-demo/close-up.png")) > 10.0);
    assert!(difference(&picture, &studio.picture("impasto-demo/still-life-nocturne.png")) > 10.0);
    studio.run("verify impasto-demo/nocturne.pam");
}

#[test]
fn a_print_says_how_large_it_is() {
    let studio = Studio::with_asset();
    // 100 dots an inch are 3,937 a metre.
    for (name, density) in [("x.png", &b"pHYs\0\0\x0f\x61"[..]), ("x.jpg", b"JFIF\0\x01\x02\x01\0\x64")] {
        studio.run(&format!("render ball.impasto -o {name} --size 2x1.5in --dpi 100"));
        assert_eq!(studio.picture(name).dimensions(), (200, 150));
        assert!(std::fs::read(studio.path(name)).unwrap().windows(density.len()).any(|own| own == density), "{name}");
    }
}

#[test]
fn a_duration_is_counted_at_the_rate_of_the_video() {
    let studio = Studio::new();
    studio.ffmpeg("-f lavfi -i testsrc=size=64x48:rate=4:duration=3 -pix_fmt yuv420p clip.mp4");
    assert_eq!(studio.frames("clip.mp4 --time 0:01 --duration 0.75").len(), 3);
}

#[test]
fn the_bench_times_passes_that_add_up_to_its_frame() {
    let table = Studio::with_asset().run("bench ball.impasto --load chi-lee --frames 1");
    let rows = table.lines().filter_map(|line| {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        Some((*cells.get(1)?, cells.get(2)?.parse::<f64>().ok()?))
    });
    let row = |name: &str| rows.clone().find(|row| row.0 == name).unwrap_or_else(|| panic!("{table}")).1;
    let passes: f64 = rows.clone().filter(|row| row.0.starts_with('`')).map(|row| row.1).sum();
    assert!(row("Strokes") > 1000.0 && row("`paint`") > 0.0 && passes <= 1.02 * row("Whole frame"), "{table}");
    assert!((row("Ratio") * row("Bare draw") / row("Whole frame") - 1.0).abs() < 0.1, "{table}");
}

#[test]
fn bad_input_exits_1_with_one_message_and_leaves_nothing() {
    let studio = Studio::with_asset();
    let mut damaged = std::fs::read(studio.path("ball.impasto")).unwrap();
    studio.write("short.impasto", &damaged[..damaged.len() / 2]);
    let middle = damaged.len() / 10;
    damaged[middle] ^= 1;
    studio.write("damaged.impasto", damaged);
    studio.write("flat.obj", "v 0 0 0\nv 1 1 1\nf 1 2 2\n");
    studio.write("kept.impasto", "older");
    studio.assert_refuses(&[
        ("info absent.ply", "absent.ply: cannot be read"),
        ("bake flat.obj -o kept.impasto", "flat.obj: it has no visible surface"),
        ("bake ball.obj -o ball.obj", "ball.obj: this is an input too"),
        ("bake ball.obj -o absent/x.impasto", "there is no folder absent"),
        ("render short.impasto -o x.png", "short.impasto: the asset needs"),
        ("render damaged.impasto -o x.png", "damaged.impasto: the page at byte"),
        ("verify damaged.impasto", "checksum"),
        ("render ball.impasto -o x.tiff", "end the name in .png, .jpg, .mp4"),
        ("render ball.impasto -o x.png --frames 2", "%04d.png"),
        ("render ball.impasto -o x.png --up z", "already baked"),
        ("render ball.impasto -o x.png --style oli", "did you mean `oil`"),
        ("render ball.impasto -o x.png --style van-gogh", "or give a painting to --pam"),
        ("render ball.impasto -o x.png --size 3x2in --dpi 9000", "use --dpi 5461 or less"),
        ("render ball.impasto -o x.png --set relief.dept=1", "did you mean `relief.depth`"),
        ("play ball.impasto", "no display"),
    ]);
    assert_eq!(std::fs::read(studio.path("kept.impasto")).unwrap(), b"older");
}
