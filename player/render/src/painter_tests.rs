//! A painter that is changed between frames, or paints in tiles or more coarsely, gives what a new one does.

use std::time::Duration;

use impasto_formats::style::{Setting, Style, built_in};

use crate::cut_tests::device;
use crate::gpu::target_descriptor;
use crate::tube::Tube;
use crate::{Camera, Image, Look, Model, ModelId, Painter, Placement, Shot, Touches, read_pixels};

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

    fn target(&self, [width, height]: [u32; 2]) -> wgpu::Texture {
        let mut descriptor = target_descriptor("target", [width, height, 1], wgpu::TextureFormat::Rgba8Unorm);
        descriptor.usage |= wgpu::TextureUsages::COPY_SRC;
        self.gpu.0.create_texture(&descriptor)
    }

    /// Every buffer and texture that is alive or that the GPU has still to use, but for wgpu's own uploads.
    #[cfg(not(target_vendor = "apple"))]
    fn allocations(&self) -> Vec<(String, u64, u64)> {
        let all = self.gpu.0.generate_allocator_report().expect("Vulkan or Direct3D").allocations.into_iter();
        let mut own: Vec<_> =
            all.filter(|own| !own.name.contains("Staging")).map(|own| (own.name, own.offset, own.size)).collect();
        own.sort();
        own
    }
}

fn usual_shot(painter: &Painter) -> Shot {
    Shot::new(Camera::framing(&painter.stage(), 2.0, Some(30.0), Some(20.0), 0.0))
}

fn painted(painter: &mut Painter, tile: u32) -> Vec<u8> {
    painter.picture_in_tiles(&usual_shot(painter), SIZE, 2, tile, |_| {}).unwrap().unwrap()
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

#[test]
fn a_lower_resolution_is_the_same_painting_but_softer() {
    let bench = Bench::new();
    let ((mut painter, _), target) = (bench.painter(&look("oil")), bench.target([640, 480]));
    let mut at = |resolution, turn: f64| {
        let mut shot = Shot { resolution, ..usual_shot(&painter) };
        shot.camera.yaw += turn;
        painter.paint(&shot, &target).unwrap();
        read_pixels(&bench.gpu.0, &bench.gpu.1, &target).unwrap()
    };
    let (full, coarse, again, turned) = (at(1.0, 0.0), at(0.63, 0.0), at(1.0, 0.0), at(1.0, 3.0));
    let apart = |a: &[u8], b: &[u8]| a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(*b))).sum::<u32>();
    assert!(full == again && apart(&coarse, &coarse[4..]) < apart(&full, &full[4..]));
    assert!(2 * apart(&full, &coarse) < apart(&full, &turned));
    assert!(coarse.chunks(4).all(|pixel| pixel[3] > 250), "its edges are painted");
}

/// Metal keeps no list of allocations.
#[test]
#[cfg(not(target_vendor = "apple"))]
fn a_steady_frame_allocates_nothing() {
    let (bench, photo) = (Bench::new(), Image::new([64, 48], &[200; 64 * 48 * 4]).unwrap());
    let target = bench.target(SIZE);
    for (names, has_footage) in [(&["oil"][..], false), (&["hatching", "sketch"], true)] {
        let (mut painter, model) = bench.painter(&look(names[0]));
        names[1..].iter().for_each(|name| _ = painter.add(bench.model.clone(), &look(name)).unwrap());
        let mut frame = |number: u32, target: &wgpu::Texture| {
            let (time, resolution) = (number * Duration::from_millis(30), 1.0 - 0.1 * (number % 3) as f32);
            let mut shot = Shot { time, resolution, ..usual_shot(&painter) };
            shot.camera.yaw += f64::from(7 * number);
            painter.place(model, &[beside(0.01 * f64::from(number))]);
            if has_footage {
                painter.show(&photo);
            }
            bench.gpu.0.poll(wgpu::PollType::wait_indefinitely()).unwrap();
            painter.paint(&shot, target).unwrap();
            bench.allocations()
        };
        let steady = (0..3).map(|number| frame(number, &target)).last().unwrap();
        (3..7).for_each(|number| assert_eq!(frame(number, &target), steady, "{names:?}"));
        let other = bench.target([99, 99]);
        let before = bench.allocations();
        assert_ne!(frame(7, &other), before);
    }
}
