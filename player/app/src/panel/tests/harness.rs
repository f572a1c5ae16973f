//! The panel and an editor under egui_kittest, in a temporary folder.

use std::path::Path;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, TextureId, Vec2, pos2, vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use impasto_formats::scene::Scene;
use impasto_render::{Camera, read_pixels};
use impasto_scene::{AssetCache, FileSource, GpuContext, LoadedScene, SceneRenderer, read_scene};

use super::source::TestSource;
use crate::editor::{Editor, Opening};
use crate::panel::layout::{Panel, SIDE_PANEL_WIDTH, TIMELINE_HEIGHT};
use crate::panel::theme::apply_theme;

/// In points. The picture is narrow because a frame's cost follows its width over its height, and the panel beside it
/// is tall enough to need little scrolling.
const PICTURE_POINTS: Vec2 = vec2(400.0, 1000.0);
const PIXELS_PER_POINT: f32 = 0.5;
/// The margin that egui_kittest puts round its contents, in points.
const HARNESS_MARGIN: f32 = 8.0;
/// Small stored files, which are copied into each test's folder.
const FIXTURE_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../formats/tests/v1");
const FIXTURES: [&str; 4] = ["pipe.impasto", "hills.impasto", "stripes.pam", "spot.png"];
/// A painting that has not come to rest after this many frames never will.
const FRAMES_MAX: usize = 200;

static GPU: LazyLock<GpuContext> = LazyLock::new(|| GpuContext::headless().unwrap());

/// An upright pipe that stands still, seen from the front, close enough to fill the middle of the picture.
pub const PIPE_SCENE: &str = "camera = { yaw = 0, pitch = 0 }\nobjects = [{ file = 'pipe.impasto', clip = 'none' }]";

struct WindowState {
    editor: Editor,
    panel: Panel,
}

/// Stands in for the window. Each action lets the widgets and the editor's jobs settle, but paints nothing.
pub struct TestWindow {
    harness: Harness<'static, WindowState>,
    folder: tempfile::TempDir,
    /// The time that the editor is told, which moves on only when a test says so.
    now: Instant,
}

impl TestWindow {
    /// Opens [`PIPE_SCENE`].
    pub fn new() -> Self {
        Self::with_scene(PIPE_SCENE)
    }

    /// Writes `scene.toml` beside the [`FIXTURES`], and opens it.
    pub fn with_scene(scene_text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for name in FIXTURES {
            std::fs::copy(Path::new(FIXTURE_FOLDER).join(name), folder.path().join(name)).unwrap();
        }
        let input = folder.path().join("scene.toml").display().to_string();
        std::fs::write(&input, scene_text).unwrap();
        let scene = read_scene(&FileSource, &input).unwrap();
        let opening = Opening::load(&input, scene, AssetCache::default(), Arc::new(TestSource)).unwrap();
        let picture_size = <[f32; 2]>::from(PICTURE_POINTS * PIXELS_PER_POINT).map(|side| side as u32);
        let state = WindowState { editor: Editor::new(&GPU, opening, picture_size).unwrap(), panel: Panel::new(true) };

        let surround = vec2(SIDE_PANEL_WIDTH, TIMELINE_HEIGHT) + Vec2::splat(2.0 * HARNESS_MARGIN);
        let harness = Harness::builder()
            .with_size(PICTURE_POINTS + surround)
            .with_pixels_per_point(PIXELS_PER_POINT)
            .with_context_setup(apply_theme)
            .with_max_steps(20)
            .build_ui_state(|ui, state| state.panel.show(ui, &mut state.editor, TextureId::default()), state);
        let mut window = Self { harness, folder, now: Instant::now() };
        window.settle();
        assert_eq!(window.panel().picture_size(), picture_size);
        window
    }

    pub fn editor(&self) -> &Editor {
        &self.harness.state().editor
    }

    pub fn panel(&self) -> &Panel {
        &self.harness.state().panel
    }

    pub fn scene(&self) -> &Scene {
        self.editor().scene()
    }

    pub fn camera(&self) -> Camera {
        self.editor().viewer.controls.camera()
    }

    /// The whole name of a file in the test's folder.
    pub fn file(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.file(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.file(name), text).unwrap();
    }

    /// Handles the queued input, waits for the jobs that it starts, and shows their results.
    fn settle(&mut self) {
        self.harness.run();
        self.harness.state_mut().editor.poll_until_idle(self.now);
        self.harness.run();
    }

    /// Makes the window wider, which makes its frames dearer.
    pub fn widen(&mut self, points: f32) {
        self.harness.set_size(self.harness.ctx.content_rect().size() + vec2(points, 0.0));
        self.settle();
    }

    /// Moves the editor's clock on until it has noticed any file that has changed, which takes two looks.
    pub fn let_files_be_noticed(&mut self) {
        for _ in 0..2 {
            self.now += Duration::from_secs(1);
            self.settle();
        }
    }

    /// Does what the window does with a file that is dropped on it.
    pub fn drop_file(&mut self, file: &str) {
        let WindowState { editor, panel } = self.harness.state_mut();
        editor.open(file, panel.open_options());
        self.settle();
    }

    /// The one widget with this accessible name.
    #[track_caller]
    pub fn widget<'a>(&'a self, name: &'a str) -> Node<'a> {
        self.harness.get_by_label(name)
    }

    /// Whether any widget's name or text holds `text`.
    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// Scrolls to the first widget that has this role and name, and returns where it then is.
    #[track_caller]
    fn reveal(&mut self, role: Role, name: &str) -> Rect {
        self.harness.get_all_by_role_and_label(role, name).next().unwrap().scroll_to_me();
        self.harness.run();
        self.harness.get_all_by_role_and_label(role, name).next().unwrap().rect()
    }

    /// Clicks a button, a heading that folds, a check box or an item of an open menu.
    #[track_caller]
    pub fn click(&mut self, name: &str) {
        self.widget(name).scroll_to_me();
        self.harness.run();
        self.widget(name).click();
        self.settle();
    }

    /// Opens a menu, and clicks one of its items.
    #[track_caller]
    pub fn choose(&mut self, menu: &str, item: &str) {
        let centre = self.reveal(Role::ComboBox, menu).center();
        self.drag(PointerButton::Primary, &[centre]);
        self.click(item);
    }

    /// Drags a slider through `fractions` of its length.
    #[track_caller]
    pub fn slide(&mut self, name: &str, fractions: &[f32]) {
        let rect = self.reveal(Role::Slider, name);
        let path: Vec<_> = fractions.iter().map(|&fraction| rect.lerp_inside([fraction, 0.5])).collect();
        self.drag(PointerButton::Primary, &path);
    }

    /// Replaces the text of a field, and presses Enter.
    #[track_caller]
    pub fn enter(&mut self, role: Role, name: &str, text: &str) {
        let centre = self.reveal(role, name).center();
        self.drag(PointerButton::Primary, &[centre]);
        self.press_with(Modifiers::COMMAND, Key::A);
        self.send(Event::Text(text.into()));
        self.press(Key::Enter);
    }

    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.settle();
    }

    pub fn press(&mut self, key: Key) {
        self.press_with(Modifiers::NONE, key);
    }

    pub fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Presses a key and holds it, or lets it go.
    pub fn set_key(&mut self, key: Key, is_down: bool) {
        self.send(Event::Key { key, physical_key: None, pressed: is_down, repeat: false, modifiers: Modifiers::NONE });
    }

    /// Presses a mouse button at the first point of a `path`, and releases it at the last.
    pub fn drag(&mut self, button: PointerButton, path: &[Pos2]) {
        let button_event = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        self.harness.hover_at(path[0]);
        self.harness.event(button_event(path[0], true));
        for &position in &path[1..] {
            self.harness.hover_at(position);
        }
        self.harness.event(button_event(path[path.len() - 1], false));
        self.settle();
    }

    /// Drags between two points that are given as for [`in_picture`].
    pub fn drag_picture(&mut self, button: PointerButton, from: [f32; 2], to: [f32; 2]) {
        self.drag(button, &[in_picture(from), in_picture(to)]);
    }

    /// Paints one frame, and returns its pixels.
    pub fn paint_frame(&mut self) -> Vec<u8> {
        let WindowState { editor, panel } = self.harness.state_mut();
        let picture = GPU.create_picture(panel.picture_size());
        editor.paint(&picture, panel.is_shown()).unwrap();
        let pixels = read_pixels(&GPU.device, &GPU.queue, &picture);
        GPU.check().unwrap();
        self.settle();
        pixels.unwrap()
    }

    /// Paints until the painting rests, and returns its pixels. The editor must itself have asked for a frame.
    #[track_caller]
    pub fn painting(&mut self) -> Vec<u8> {
        assert!(self.editor().needs_paint, "the window would go on showing its old painting");
        for _ in 0..FRAMES_MAX {
            let pixels = self.paint_frame();
            if !self.editor().needs_paint {
                return pixels;
            }
        }
        panic!("the painting does not come to rest");
    }

    /// Reads a scene file that the window has saved.
    pub fn saved_scene(&self, name: &str) -> Scene {
        read_scene(&FileSource, &self.file(name)).unwrap()
    }
}

/// A point that is given as fractions of the picture, from its left and from its top.
pub fn in_picture(fractions: [f32; 2]) -> Pos2 {
    let top_left = pos2(HARNESS_MARGIN + SIDE_PANEL_WIDTH, HARNESS_MARGIN);
    Rect::from_min_size(top_left, PICTURE_POINTS).lerp_inside(fractions)
}

/// Paints a saved scene from its own view and at its own size, with no editor.
pub fn render(scene: Scene) -> Vec<u8> {
    let size = scene.size.unwrap();
    let loaded = LoadedScene::load(scene, &mut AssetCache::default(), &FileSource).unwrap();
    let camera = loaded.camera(f64::from(size[0]) / f64::from(size[1]), 0.0);
    let shot = loaded.shot(camera, Duration::from_secs_f64(loaded.scene.time));
    let mut renderer = SceneRenderer::new(&GPU, wgpu::TextureFormat::Rgba8Unorm, &loaded, None).unwrap();
    renderer.painter.picture(&shot, size, 1, |_| {}).unwrap().unwrap()
}

/// The mean difference of a colour channel between two opaque pictures, out of 255.
pub fn mean_difference(a: &[u8], b: &[u8]) -> f64 {
    assert_eq!(a.len(), b.len());
    let sum: f64 = a.iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    sum / (0.75 * a.len() as f64)
}
