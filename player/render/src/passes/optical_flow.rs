//! Finds how footage has moved since its last frame, and whether there was a cut. See `optical_flow.wgsl` and
//! `track.wgsl`.

use std::mem::offset_of;

use wgpu::{TextureFormat, TextureView};

use crate::gpu::{Drawing, Encoder, Gpu, HALF_FLOATS, Kernel, Raster, Slot, Slot::*};
use crate::gpu_data::{self, Tracking};

/// The coarsest level is the last whose shorter side has this many texels.
const SIDE_MIN: u32 = 12;
/// Texels between patches, as in the shader.
const STRIDE: u32 = 3;
/// A level this small is searched at every step.
const SURVEYED_TEXELS: u32 = 2800;
const EVIDENCE_STRIDE: u32 = 10;
/// Pairs of steps of relaxation on the finest level. Coarser levels cost little, and have twice as many.
const RELAXATIONS: usize = 3;
const GREY: TextureFormat = TextureFormat::R16Float;
const FLOW: TextureFormat = TextureFormat::Rg16Float;

type Step = (Drawing, TextureView);

fn run<'a>(encoder: &mut Encoder, steps: impl IntoIterator<Item = &'a Step>) {
    steps.into_iter().for_each(|(drawing, target)| drawing.fill(encoder, "optical flow", &[target]));
}

pub struct FlowPass {
    /// The grey of each level, finest first.
    greys: Vec<TextureView>,
    draw_greys: Vec<Step>,
    /// A photo never needs this.
    search: Option<Search>,
}

struct Search {
    /// Keeps what is needed of the last frame's greys.
    slopes: Vec<Step>,
    steps: Vec<Step>,
    track: Kernel,
    tracking: wgpu::Buffer,
    /// These need the tracking.
    decisions: [Step; 2],
}

fn step(gpu: &Gpu, fragment: &str, slots: &[Slot], target: &TextureView) -> Step {
    let raster = Raster { targets: &[target.texture().format()], ..Raster::fill("optical_flow", fragment) };
    (gpu.drawing(raster, slots), target.clone())
}

fn size_of_view(view: &TextureView) -> [u32; 2] {
    [view.texture().width(), view.texture().height()]
}

impl FlowPass {
    /// A texture for the flow, in its own texels with y down.
    pub fn motion(gpu: &Gpu, size: [u32; 2]) -> TextureView {
        gpu.copyable_target("motion", size)
    }

    pub fn new(gpu: &Gpu, source: &TextureView, motion: &TextureView) -> Self {
        let halved = |size: &[u32; 2]| Some(size.map(|side| side.div_ceil(2))).filter(|[x, y]| *x.min(y) >= SIDE_MIN);
        let sizes = std::iter::successors(Some(size_of_view(motion)), halved);
        let greys: Vec<TextureView> = sizes.map(|size| gpu.target("grey", size, GREY)).collect();
        let first = step(gpu, "grey", &[Frame, SmoothSampler, Source(source), Motion(motion)], &greys[0]);
        let rest = greys.windows(2).map(|pair| step(gpu, "halve", &[SmoothSampler, Picture(&pair[0])], &pair[1]));
        Self { draw_greys: [first].into_iter().chain(rest).collect(), greys, search: None }
    }

    /// Keeps a frame that follows none.
    pub fn record_first(&self, encoder: &mut Encoder) {
        run(encoder, &self.draw_greys[..1]);
    }

    pub fn record_next(&mut self, gpu: &Gpu, encoder: &mut Encoder, motion: &TextureView) {
        if self.search.is_none() {
            run(encoder, &self.draw_greys[1..]);
        }
        let search = self.search.get_or_insert_with(|| Search::new(gpu, &self.greys, motion));
        run(encoder, search.slopes.iter().chain(&self.draw_greys).chain(&search.steps));
        search.track.run(&mut encoder.compute_pass("optical flow"), 1, 1);
        search.record_tracking(gpu, encoder);
        run(encoder, &search.decisions);
    }

    /// Tells a frame that has not moved what was last found.
    pub fn record_rest(&self, gpu: &Gpu, encoder: &mut Encoder) {
        self.search.iter().for_each(|search| search.record_tracking(gpu, encoder));
    }

    pub fn tracking(&self) -> Option<&wgpu::Buffer> {
        self.search.as_ref().map(|search| &search.tracking)
    }
}

impl Search {
    fn new(gpu: &Gpu, greys: &[TextureView], motion: &TextureView) -> Self {
        let slopes_of = |grey: &TextureView| {
            step(gpu, "slopes", &[SmoothSampler, Picture(grey)], &gpu.target("slopes", size_of_view(grey), HALF_FLOATS))
        };
        let slopes: Vec<Step> = greys.iter().map(slopes_of).collect();
        let mut steps: Vec<Step> = Vec::new();
        for (level, (grey, (_, previous))) in greys.iter().zip(&slopes).enumerate().rev() {
            let size = size_of_view(grey);
            let patches = [(); 2].map(|()| gpu.target("patches", size.map(|side| side.div_ceil(STRIDE)), FLOW));
            let (flows, lines) =
                ([(); 2].map(|()| gpu.target("flow", size, FLOW)), gpu.target("lines", size, HALF_FLOATS));
            let given = |fragment, given: &TextureView, target| {
                step(gpu, fragment, &[SmoothSampler, Picture(grey), Previous(previous), Motion(given)], target)
            };
            let above = steps.last().map_or(&gpu.blank, |(_, above)| above).clone();
            steps.push(given("search", &above, &patches[0]));
            let is_coarse = size[0] * size[1] <= SURVEYED_TEXELS;
            let rounds: &[&str] = if is_coarse { &["survey", "propagate", "propagate"] } else { &["propagate"] };
            steps.extend((0..).zip(rounds).map(|(at, round)| given(round, &patches[at % 2], &patches[1 - at % 2])));
            steps.extend([given("densify", &patches[1], &flows[0]), given("linearise", &flows[0], &lines)]);
            let count = 2 * RELAXATIONS * if level == 0 { 1 } else { 2 };
            let relax = |from: usize| step(gpu, "relax", &[Motion(&flows[from]), Colors(&lines)], &flows[1 - from]);
            steps.extend((0..count).map(|number| relax(number % 2)));
        }
        let (tracking, judged) = (gpu.storage::<Tracking>("tracking", 1), 1.min(greys.len() - 1));
        let found = Motion(&steps.last().expect("there is a level").1);
        let pair = [Frame, SmoothSampler, Picture(&greys[judged]), Previous(&slopes[judged].1), found];
        let evidence = gpu.target("evidence", size_of_view(motion).map(|side| side.div_ceil(EVIDENCE_STRIDE)), GREY);
        let decide = step(gpu, "decide", &[Frame, SmoothSampler, found, Colors(&evidence)], motion);
        Self {
            track: gpu.kernel(["track"; 2], &[], &[&pair[..], &[Tally(&tracking)]].concat()),
            decisions: [step(gpu, "weigh", &pair, &evidence), decide],
            slopes,
            steps,
            tracking,
        }
    }

    fn record_tracking(&self, gpu: &Gpu, encoder: &mut Encoder) {
        let offset = offset_of!(gpu_data::Frame, tracking) as u64;
        encoder.copy_buffer_to_buffer(&self.tracking, 0, &gpu.frame, offset, self.tracking.size());
    }
}
