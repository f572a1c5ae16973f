//! The command line's contract: what it prints, writes and refuses.

use crate::support::{TestDir, is_blue, is_red, share_of_pixels};

#[test]
fn info_describes_sources_and_assets() {
    let dir = TestDir::with_asset();
    let mesh = dir.info("ball.obj");
    assert_eq!(mesh["kind"], "mesh");
    assert_eq!(mesh["triangles"], 8192);
    assert_eq!(mesh["has_color"], true);
    assert_eq!(mesh["bounds"]["max"][1], 1.0);

    let asset = dir.info("ball.impasto");
    assert_eq!(asset["kind"], "asset");
    assert_eq!(asset["format_version"], 1);
    assert_eq!(asset["points"], 40_000);
    assert!(asset["nodes"].as_u64() > Some(50_000), "{asset}");
    assert!(asset["regions"].as_u64() >= Some(3), "{asset}");
    assert!(asset["levels"].as_u64() >= Some(8), "{asset}");
    assert!(dir.run("verify ball.impasto").contains("sound"));
}

#[test]
fn several_scans_bake_as_one_model() {
    let dir = TestDir::new();
    // Two grids of 30 by 30 points, which share ten columns.
    for (name, left) in [("a.obj", 0), ("b.obj", 20)] {
        let points: String = (0..900).map(|index| format!("v {} 0 {}\n", left + index % 30, index / 30)).collect();
        dir.write(name, points);
    }
    let report = dir.run("bake a.obj b.obj -o both.impasto --threads 1");
    assert!(report.contains("1800 points read, 300 dropped, 1500 kept"), "{report}");
}

#[test]
fn a_printed_style_paints_as_the_built_in_one() {
    let dir = TestDir::with_asset();
    assert!(dir.run("styles").starts_with("oil "));
    dir.write("mine.toml", dir.run("styles oil"));
    assert!(dir.thumbnail("ball.impasto --style mine.toml") == dir.thumbnail("ball.impasto"));
}

#[test]
fn with_no_display_the_demo_writes_a_colourful_picture() {
    let dir = TestDir::new();
    dir.run("demo");
    let still_life = dir.picture("impasto-demo/still-life.png");
    let is_sunflower = |[red, green, blue]: [u32; 3]| red > 200 && green > 160 && blue < 90;
    let is_apple = |[red, green, _]: [u32; 3]| red > 150 && green < 50;
    let sunflowers = share_of_pixels(&still_life, is_sunflower);
    assert!(sunflowers > 0.01, "{sunflowers}");
    assert!(share_of_pixels(&still_life, is_apple) > 0.002);

    // A zoom of 2 makes each flower four times as large, but leaves most of them outside the frame.
    let close_sunflowers = share_of_pixels(&dir.picture("impasto-demo/close-up.png"), is_sunflower);
    assert!(close_sunflowers > 1.2 * sunflowers, "{close_sunflowers} against {sunflowers}");

    // The nocturne's brushwork turns the brown ground blue.
    let nocturne = dir.picture("impasto-demo/still-life-nocturne.png");
    let blueness =
        [&still_life, &nocturne].map(|picture| share_of_pixels(picture, is_blue) - share_of_pixels(picture, is_red));
    assert!(blueness[1] > blueness[0] + 0.1, "{blueness:?}");
    dir.run("verify impasto-demo/nocturne.pam");
}

#[test]
fn a_print_says_how_large_it_is() {
    // PNG counts pixels in a metre, of which there are 3,937 (0x0f61). JPEG counts the 100 (0x64) in an inch.
    const PNG_DENSITY: &[u8] = b"pHYs\0\0\x0f\x61";
    const JPEG_DENSITY: &[u8] = b"JFIF\0\x01\x02\x01\0\x64";
    let dir = TestDir::with_asset();
    for (name, density) in [("x.png", PNG_DENSITY), ("x.jpg", JPEG_DENSITY)] {
        dir.run(&format!("render ball.impasto -o {name} --style wash.toml --size 0.5x2in --dpi 100"));
        assert_eq!(dir.picture(name).dimensions(), (50, 200));
        assert!(dir.read(name).windows(density.len()).any(|bytes| bytes == density), "{name}");
    }
}

#[test]
fn the_bench_times_passes_that_add_up_to_its_frame() {
    let table = TestDir::with_asset().run("bench ball.impasto --load chi-lee --frames 1");
    let mut rows = Vec::new();
    for line in table.lines() {
        if let [_, name, number, ..] = line.split('|').map(str::trim).collect::<Vec<_>>()[..]
            && let Ok(number) = number.parse::<f64>()
        {
            rows.push((name, number));
        }
    }
    let row = |wanted: &str| rows.iter().find(|(name, _)| *name == wanted).unwrap_or_else(|| panic!("{table}")).1;
    // The names of passes are set as code.
    let pass_times: Vec<f64> = rows.iter().filter(|(name, _)| name.starts_with('`')).map(|(_, ms)| *ms).collect();
    let frame_time = row("Whole frame");

    assert!(row("Strokes") > 1000.0, "{table}");
    assert!(pass_times.len() >= 8 && pass_times.iter().all(|&ms| ms > 0.0), "{table}");
    // The table's numbers are rounded.
    assert!(pass_times.iter().sum::<f64>() <= 1.02 * frame_time, "{table}");
    assert!((row("Ratio") * row("Bare draw") / frame_time - 1.0).abs() < 0.1, "{table}");
}

#[test]
fn bad_input_exits_1_with_one_message_and_leaves_nothing() {
    let dir = TestDir::with_asset();
    let mut asset = dir.read("ball.impasto");
    dir.write("short.impasto", &asset[..asset.len() / 2]);
    let within_a_page = asset.len() / 10;
    asset[within_a_page] ^= 1;
    dir.write("damaged.impasto", asset);
    dir.write("flat.obj", "v 0 0 0\nv 1 1 1\nf 1 2 2\n");
    dir.write("kept.impasto", "older");
    dir.assert_refuses(&[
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
    assert_eq!(dir.read("kept.impasto"), b"older");
}
