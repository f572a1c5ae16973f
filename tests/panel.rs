//! The panel, its tools and dropped files, in the real window.

use image::RgbaImage;
use impasto_formats::scene::Scene;

use crate::desktop::Desktop;
use crate::studio::{Running, Studio, difference, eventually, hills};

/// Where the picture starts. It is 400 by 560, and the places below are those of the panel's controls beside it.
const LEFT: u32 = 320;
const SIZE: &str = "--size 400x560";
const UNDO: [u32; 2] = [30, 16];
const GOUACHE: [u32; 2] = [158, 88];
const ORBIT: [u32; 2] = [38, 263];
const COMB: [u32; 2] = [108, 263];
const IMPORTANCE: [u32; 2] = [188, 263];
const EMPHASIS: [u32; 2] = [272, 263];
const LIGHT_AROUND: [u32; 2] = [172, 346];
const LAYERS: [u32; 2] = [60, 448];
const FIRST_LAYER: [u32; 2] = [50, 472];
const ADD_KEY: [u32; 2] = [565, 577];
const SAVE_PICTURE: [u32; 2] = [56, 582];
const SAVE_SCENE: [u32; 2] = [160, 582];
const SAVE_STYLE: [u32; 2] = [262, 582];

struct Sitting {
    player: Running,
    window: String,
    desktop: Desktop,
    studio: Studio,
}

fn painted(studio: &Studio, input: &str) -> RgbaImage {
    studio.run(&format!("render {input} -o out.png"));
    studio.picture("out.png")
}

impl Sitting {
    fn open(studio: Studio, input: &str) -> Self {
        let (desktop, first) = (Desktop::start(), painted(&studio, &format!("{input} {SIZE}")));
        let (player, window) = desktop.open(&mut studio.command(&format!("play {input} {SIZE}")), LEFT, &first);
        Self { player, window, desktop, studio }
    }

    fn click(&self, [x, y]: [u32; 2]) {
        self.desktop.xdotool(&format!("mousemove {x} {y} click 1"));
    }

    fn drag(&self, [x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
        self.desktop.xdotool(&format!("mousemove {x} {y} mousedown 1 mousemove {to_x} {to_y} mouseup 1"));
    }

    fn wait_to_show(&self, input: &str) -> RgbaImage {
        let expected = painted(&self.studio, &format!("{input} {SIZE}"));
        self.desktop.wait_to_show_at(LEFT, &expected, input);
        expected
    }

    /// Clicks a `button`, and waits for its `file`.
    fn save(&self, button: [u32; 2], file: &str) -> Vec<u8> {
        _ = std::fs::remove_file(self.studio.path(file));
        self.click(button);
        assert!(eventually(|| self.studio.path(file).exists()), "{file}");
        std::fs::read(self.studio.path(file)).unwrap()
    }

    /// Saves the scene, and checks that the command line paints it as the window does.
    fn save_scene(&self) -> (Scene, RgbaImage) {
        let text = String::from_utf8(self.save(SAVE_SCENE, "ball-painted.toml")).unwrap();
        (Scene::from_toml(&text).unwrap(), self.wait_to_show("ball-painted.toml"))
    }
}

#[test]
fn what_is_changed_and_saved_in_the_panel_renders_the_same() {
    let sitting = Sitting::open(Studio::with_asset(), "ball.impasto --yaw 0");
    let (studio, desktop) = (&sitting.studio, &sitting.desktop);
    sitting.click(GOUACHE);
    let gouache = sitting.wait_to_show("ball.impasto --yaw 0 --style gouache");
    sitting.click(LIGHT_AROUND);
    sitting.save(SAVE_STYLE, "ball-painted-style.toml");
    assert!(difference(&sitting.wait_to_show("ball.impasto --yaw 0 --style ball-painted-style.toml"), &gouache) > 5.0);
    sitting.click(UNDO);
    desktop.wait_to_show_at(LEFT, &gouache, "after undoing");

    sitting.click(ADD_KEY);
    sitting.drag([620, 280], [480, 280]);
    sitting.click(ADD_KEY);
    let (scene, turned) = sitting.save_scene();
    let keys: Vec<_> = scene.keys.iter().map(|key| (key.time.unwrap(), key.yaw.unwrap().round())).collect();
    assert_eq!((scene.style.as_str(), keys), ("gouache", vec![(0.0, 0.0), (2.0, 55.0)]));
    assert!(difference(&painted(studio, "ball-painted.toml --time 0"), &gouache) < 0.5);
    sitting.save(SAVE_PICTURE, "ball-painted.png");
    assert!(studio.picture("ball-painted.png") == turned);

    desktop.xdotool("key h");
    studio.run("render ball-painted.toml -o wide.png --size 720x620");
    desktop.wait_to_show(&studio.picture("wide.png"), "with the panel hidden");
    assert!(eventually(|| sitting.player.is_idle()));
    desktop.close(sitting.player);
}

#[test]
fn a_layer_changes_as_its_slider_moves() {
    let sitting = Sitting::open(Studio::with_asset(), "ball.impasto");
    for place in [LAYERS, FIRST_LAYER] {
        sitting.click(place);
        assert!(eventually(|| sitting.player.is_idle()));
    }
    sitting.desktop.xdotool("mousemove 60 400 click --repeat 6 5");
    assert!(eventually(|| sitting.player.is_idle()));
    // Sliders are 24 apart, and some of these rows have one.
    (400..500).step_by(12).for_each(|y| sitting.click([150, y]));
    let (scene, picture) = sitting.save_scene();
    assert!(!scene.set.is_empty() && scene.set.iter().all(|setting| setting.starts_with("layers.")), "{:?}", scene.set);
    assert!(difference(&picture, &painted(&sitting.studio, &format!("ball.impasto {SIZE}"))) > 0.1);
}

#[test]
fn combing_importance_and_emphasis_are_saved_with_the_scene() {
    let mut sitting = Sitting::open(Studio::with_asset(), "ball.impasto --yaw 0 --pitch 0");
    let mut before = painted(&sitting.studio, &format!("ball.impasto --yaw 0 --pitch 0 {SIZE}"));
    for (tool, from, to) in
        [(COMB, [440, 230], [600, 230]), (IMPORTANCE, [460, 340], [580, 340]), (EMPHASIS, [500, 200], [520, 140])]
    {
        sitting.click(tool);
        sitting.drag(from, to);
        sitting.click(ORBIT);
        let (_, after) = sitting.save_scene();
        assert!(difference(&std::mem::replace(&mut before, after), &before) > 0.1, "{tool:?} did nothing");
    }
    let (scene, _) = sitting.save_scene();
    let (comb, importance) = (&scene.objects[0].comb, &scene.objects[0].importance);
    // Rightwards over the near side above the middle, and on that side below it.
    assert!(
        comb.len() > 5 && comb.iter().all(|&[_, y, z, _, right, ..]| y > 0.1 && z > 0.5 && right > 0.7),
        "{comb:?}"
    );
    assert!(importance.len() > 5 && importance.iter().all(|&[_, y, z, ..]| y < -0.1 && z > 0.5), "{importance:?}");
    assert!(scene.set.contains(&"emphasis.point=[0.5, 0.25]".into()), "{:?}", scene.set);

    sitting.click(COMB);
    sitting.drag([500, 200], [500, 300]);
    sitting.desktop.xdotool("key Escape");
    assert!(eventually(|| sitting.player.is_idle()) && sitting.player.0.try_wait().unwrap().is_none(), "work was lost");
}

#[test]
fn dropped_files_are_opened_and_a_style_follows_its_file() {
    let studio = Studio::with_pam();
    studio.write("mine.toml", "light.azimuth = 60");
    studio.write("hills.ply", hills(20_000, [0.0; 3]));
    studio.write("junk.obj", "\0");
    let sitting = Sitting::open(studio, "ball.impasto --style mine.toml");
    let (studio, desktop, window) = (&sitting.studio, &sitting.desktop, &sitting.window);
    studio.write("mine.toml", "light.azimuth = ");
    assert!(eventually(|| sitting.player.is_idle()));
    studio.write("mine.toml", "light.azimuth = -90\nsubject.chroma = 0.2");
    sitting.wait_to_show("ball.impasto --style mine.toml");

    for file in ["junk.obj", "hills.ply"] {
        desktop.drop_file(window, &studio.path(file));
    }
    sitting.wait_to_show("hills.ply --style mine.toml");
    desktop.drop_file(window, &studio.path("dusk.png"));
    sitting.wait_to_show("hills.ply --pam dusk.pam");
    desktop.close(sitting.player);
}
