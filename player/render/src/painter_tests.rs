//! A painter that is changed between frames, or paints in tiles, gives what a new one does whole.

use impasto_formats::style::{Setting, Style, built_in};

use crate::cut_tests::device;
use crate::tube::Tube;
use crate::{Camera, Look, Model, ModelId, Painter, Placement, Shot, Touches};

const SIZE: [u32; 2] = [203, 151];

struct Bench {
    gpu: (wgpu::Device, wgpu::Queue),
    model: Model,
}

fn look(name: &str) -> Look {
    Style::from_toml(built_in(name).unwrap()).unwrap().into()
}

fn beside(x: f64) -> Placement {
    Placement { position: [x, 0.0, 0.3 * x], rotation: [0.1, 0.2, 0.0, 1.0], scale: 0.7 }
}

impl Bench {
    fn new() -> Self {
        Self { gpu: device(), model: Tube::new(true).apart().into() }
    }

    fn painter(&self, look: &Look) -> (Painter, ModelId) {
        let mut painter = Painter::new(&self.gpu.0, &self.gpu.1, wgpu::TextureFormat::Rgba8Unorm, look).unwrap();
        let model = painter.add(self.model.clone(), look).unwrap();
        painter.set_stage(self.model.manifest().into());
        (painter, model)
    }
}

fn painted(painter: &mut Painter, tile: u32) -> Vec<u8> {
    let shot = Shot::new(Camera::framing(&painter.stage(), 2.0, Some(30.0), Some(20.0), 0.0));
    painter.picture_in_tiles(&shot, SIZE, 2, tile, |_| {}).unwrap().unwrap()
}

#[test]
fn tiles_have_no_seams() {
    let bench = Bench::new();
    for names in [&["oil"][..], &["hatching", "glaze", "ink-wash"]] {
        let (mut painter, _) = bench.painter(&look(names[0]));
        for (at, name) in (1..).zip(&names[1..]) {
            let model = painter.add(bench.model.clone(), &look(name)).unwrap();
            painter.place(model, &[beside(at.into())]);
        }
        let (whole, tiled) = (painted(&mut painter, 512), painted(&mut painter, 100));
        let off = whole.iter().zip(tiled).filter(|(a, b)| a.abs_diff(*b) > 3).count();
        assert!(off < whole.len() / 2000, "{names:?}: {off}");
    }
}

#[test]
fn changes_between_frames_leave_no_trace() {
    let (bench, first) = (Bench::new(), look("oil"));
    let (mut painter, model) = bench.painter(&first);
    let mut before = painted(&mut painter, 512);
    // Every number at once, and then another kind of style.
    let nudged = |look: &Look| {
        let mut style = look.style.clone();
        for mut knob in look.style.knobs() {
            if let Setting::Number(number) = &mut knob.setting {
                *number = (0.9 * *number).clamp(knob.range.0, knob.range.1);
                style.set([format!("{}={}", knob.key(), knob.text()).as_str()]).unwrap();
            }
        }
        Look::from(style)
    };
    let touches = |comb: &[[f32; 7]]| Touches { comb: comb.to_vec(), importance: vec![[0.0, 0.0, 0.0, 2.0, 1.0]] };
    let (still, combed) = (vec![Placement::default()], touches(&[[0.0, 0.0, 0.0, 9.0, 1.0, 1.0, 1.0]]));
    for (look, copies, touches) in [
        (nudged(&first), still.clone(), Touches::default()),
        (look("hatching"), still.clone(), Touches::default()),
        (look("oil"), vec![beside(-1.0), beside(0.0), beside(2.0)], Touches::default()),
        (look("oil"), vec![beside(1.0)], combed),
        (look("oil"), vec![beside(1.0)], touches(&[])),
    ] {
        let (mut fresh, own) = bench.painter(&look);
        for (painter, model) in [(&mut painter, model), (&mut fresh, own)] {
            painter.restyle_backdrop(&look).and_then(|()| painter.restyle(model, &look)).unwrap();
            painter.place(model, &copies);
            painter.retouch(model, &touches);
        }
        let now = painted(&mut painter, 512);
        assert!(now == painted(&mut fresh, 512) && now != before, "{copies:?} {touches:?}");
        before = now;
    }
}
