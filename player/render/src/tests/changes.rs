//! A painter that is changed between frames paints what a new one would, and makes again only what it must.

use std::time::Duration;

use impasto_formats::style::Setting;

use super::support::{FORMAT, Fixture, SIZE, beside, device_from, look, tube, usual_shot};
use crate::{Image, Look, Model, Painter, Placement, Shot, Touches};

/// The same look with every number a tenth smaller.
fn nudged(look: &Look) -> Look {
    let mut style = look.style.clone();
    for mut knob in look.style.knobs() {
        if let Setting::Number(number) = &mut knob.setting {
            *number = (0.9 * *number).clamp(knob.range.0, knob.range.1);
            style.set([format!("{}={}", knob.key(), knob.text()).as_str()]).unwrap();
        }
    }
    Look::from(style)
}

#[test]
fn changes_between_frames_leave_no_trace() {
    let fixture = Fixture::new();
    let oil = look("oil");
    let (mut painter, model) = fixture.painter(&oil);
    let shot = usual_shot(&painter);
    let mut before = fixture.paint(&mut painter, &shot, SIZE);

    let important = Touches { comb: Vec::new(), importance: vec![[0.0, 0.0, 0.0, 2.0, 1.0]] };
    let combed = Touches { comb: vec![[0.0, 0.0, 0.0, 9.0, 1.0, 1.0, 1.0]], ..important.clone() };
    for (look, copies, touches) in [
        (nudged(&oil), vec![Placement::default()], Touches::default()),
        (look("hatching"), vec![Placement::default()], Touches::default()),
        (look("oil"), vec![beside(-1.0), beside(0.0), beside(2.0)], Touches::default()),
        (look("oil"), vec![beside(1.0)], combed),
        (look("oil"), vec![beside(1.0)], important),
    ] {
        let (mut fresh, fresh_model) = fixture.painter(&look);
        for (painter, model) in [(&mut painter, model), (&mut fresh, fresh_model)] {
            painter.restyle_backdrop(&look).unwrap();
            painter.restyle(model, &look).unwrap();
            painter.place(model, &copies);
            painter.retouch(model, &touches);
        }
        let now = fixture.paint(&mut painter, &shot, SIZE);
        assert!(now == fixture.paint(&mut fresh, &shot, SIZE), "a trace is left: {copies:?} {touches:?}");
        assert!(now != before, "nothing changed: {copies:?} {touches:?}");
        before = now;
    }
}

/// The things of a painter's first model that are costly to make. wgpu's handles are equal only if they are the same.
#[derive(Debug, PartialEq)]
struct Holdings {
    bytes_read: u64,
    nodes: wgpu::Buffer,
    strokes: wgpu::Buffer,
    gbuffer_depth: wgpu::TextureView,
    pipeline_count: usize,
}

fn holdings(painter: &Painter) -> Holdings {
    let state = &painter.models[0];
    Holdings {
        bytes_read: Model::bytes_read([&state.model].into_iter()),
        nodes: state.pool.buffers().nodes.clone(),
        strokes: state.drawable.strokes().unwrap().strokes.clone(),
        gbuffer_depth: state.drawable.gbuffer().unwrap().depth.clone(),
        pipeline_count: painter.gpu.pipeline_count(),
    }
}

#[test]
fn more_copies_another_size_or_another_model_reload_no_page_and_keep_what_they_can() {
    let fixture = Fixture::new();
    let oil = look("oil");
    let (mut painter, model) = fixture.painter(&oil);
    let shot = usual_shot(&painter);
    painter.place(model, &[beside(0.0); 2]);
    fixture.paint(&mut painter, &shot, SIZE);
    let first = holdings(&painter);

    // The third copy stands where the others do, and so needs no other pages.
    painter.place(model, &[beside(0.0); 3]);
    fixture.paint(&mut painter, &shot, SIZE);
    assert_eq!(holdings(&painter), first);

    fixture.paint(&mut painter, &shot, SIZE.map(|side| 2 * side));
    assert_eq!(holdings(&painter), first, "the same shape of picture needs only another canvas");

    let narrow = [SIZE[0] / 2, SIZE[1]];
    fixture.paint(&mut painter, &shot, narrow);
    let resized = holdings(&painter);
    assert_eq!(resized, Holdings { gbuffer_depth: resized.gbuffer_depth.clone(), ..first });

    // Two tubes have more pages than there are slots, so the first must give up slots, but not the pages in view.
    let add_tube = |painter: &mut Painter| {
        let other = painter.add(tube(), &oil).unwrap();
        painter.place(other, &[beside(2.0)]);
        fixture.paint(painter, &shot, narrow)
    };
    let with_two = add_tube(&mut painter);
    let after = holdings(&painter);
    assert_ne!(after.nodes, resized.nodes, "the pool did not shrink");
    assert_eq!(after, Holdings { nodes: after.nodes.clone(), pipeline_count: after.pipeline_count, ..resized });

    let (mut fresh, fresh_model) = fixture.painter(&oil);
    fresh.place(fresh_model, &[beside(0.0); 3]);
    assert!(with_two == add_tube(&mut fresh), "the pages were not carried over whole");
}

/// Every buffer and texture that is alive or that the GPU has still to use, except for wgpu's own uploads.
#[cfg(not(target_vendor = "apple"))]
fn allocations(device: &wgpu::Device) -> Vec<(String, u64, u64)> {
    let report = device.generate_allocator_report().expect("Vulkan or Direct3D");
    let ours = report.allocations.into_iter().filter(|allocation| !allocation.name.contains("Staging"));
    let mut allocations: Vec<_> =
        ours.map(|allocation| (allocation.name, allocation.offset, allocation.size)).collect();
    allocations.sort();
    allocations
}

/// Metal keeps no list of allocations.
#[test]
#[cfg(not(target_vendor = "apple"))]
fn a_steady_frame_allocates_nothing() {
    // As in the players, wgpu checks indirect calls only where Direct3D needs that. Its buffers for the check grow in
    // number with the submissions that happen to be in flight.
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.flags.set(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL, cfg!(windows));
    let (device, queue) = device_from(descriptor);
    let fixture = Fixture { device, queue, model: tube() };
    let photo = Image::new([64, 48], &[200; 64 * 48 * 4]).unwrap();
    let target = fixture.target(SIZE, FORMAT);
    for (names, has_footage) in [(&["oil"][..], false), (&["hatching", "sketch"], true)] {
        let (mut painter, model) = fixture.painter(&look(names[0]));
        for name in &names[1..] {
            painter.add(fixture.model.clone(), &look(name)).unwrap();
        }
        let mut allocations_in_frame = |number: u32, target: &wgpu::Texture| {
            let time = number * Duration::from_millis(30);
            let resolution = 1.0 - 0.1 * (number % 3) as f32;
            let mut shot = Shot { time, resolution, ..usual_shot(&painter) };
            shot.camera.yaw += f64::from(7 * number);
            painter.place(model, &[beside(0.01 * f64::from(number))]);
            if has_footage {
                painter.show(&photo);
            }
            fixture.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
            painter.paint(&shot, target).unwrap();
            allocations(&fixture.device)
        };
        // The first frames make what only motion and a lower resolution need.
        allocations_in_frame(0, &target);
        allocations_in_frame(1, &target);
        let steady = allocations_in_frame(2, &target);
        for number in 3..7 {
            assert_eq!(allocations_in_frame(number, &target), steady, "{names:?}");
        }
        let smaller = fixture.target([99, 99], FORMAT);
        let before = allocations(&fixture.device);
        assert_ne!(allocations_in_frame(7, &smaller), before, "the report would not show an allocation");
    }
}

#[test]
fn a_second_copy_leaves_the_particles_of_a_placed_model_where_a_new_painter_has_them() {
    let fixture = Fixture::new();
    let mut look = look("oil");
    look.style.set(["layers.base.from=screen"]).unwrap();
    let (mut painter, model) = fixture.painter(&look);
    let shot = usual_shot(&painter);
    painter.place(model, &[beside(1.0)]);
    fixture.paint(&mut painter, &shot, SIZE);

    let (mut fresh, fresh_model) = fixture.painter(&look);
    painter.place(model, &[beside(1.0), beside(-1.0)]);
    fresh.place(fresh_model, &[beside(1.0), beside(-1.0)]);
    assert!(fixture.paint(&mut painter, &shot, SIZE) == fixture.paint(&mut fresh, &shot, SIZE));
}
