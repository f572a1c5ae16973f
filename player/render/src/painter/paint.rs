//! A frame, from the choice of pages to the lit canvas.

use std::mem::offset_of;

use impasto_formats::asset::AssetError;

use super::Painter;
use crate::actor::Actor;
use crate::coats::subject::SubjectCoat;
use crate::frame::{self, Lens};
use crate::gpu::Encoder;
use crate::passes::canvas::CanvasPass;
use crate::passes::finish::{self, FinishPass, Onto};
use crate::passes::stretch::StretchPass;
use crate::passes::strokes::StrokePass;
use crate::pool::SLOTS_MAX;
use crate::{Shot, View, gpu_data};

/// However many models there are, each has this many slots if it can use them.
const SLOTS_MIN: usize = 32;
const RESOLUTION_MIN: f32 = 0.1;

/// How near a frame is to the finished painting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Nothing was painted, since the first pages are still on their way. This happens only in a browser.
    Waiting,
    /// Pages are still to arrive or to fade in, or particles to come to rest.
    Changing,
    /// The same shot would be painted the same again.
    Final,
}

/// What depends on the picture's size, beside the coats.
pub struct Sized {
    pub size: [u32; 2],
    canvas: CanvasPass,
    /// With whether it shows the painting, and whether it merges sheets.
    pub finish: Option<([bool; 2], FinishPass)>,
    /// Made by the first frame at a lower resolution.
    pub stretch: Option<StretchPass>,
    pub is_painted: bool,
}

/// Shares out the pool: those that need least have all they need, and the rest have equal parts.
fn shares(needs: &[usize]) -> Vec<usize> {
    let total = |most: usize| needs.iter().map(|&need| need.min(most)).sum::<usize>();
    let most = (SLOTS_MIN..=SLOTS_MAX).rfind(|&most| total(most) <= SLOTS_MAX).unwrap_or(SLOTS_MIN);
    needs.iter().map(|need| most.min(*need).max(1)).collect()
}

impl Painter {
    /// Submits the frame of `shot` into `target`, which it fills. Pages load on another thread.
    ///
    /// If a page cannot be read, nothing is painted. Later frames with an `elapsed` time go on without that page.
    pub fn paint(&mut self, shot: &Shot, target: &wgpu::Texture) -> Result<Progress, AssetError> {
        let size = [target.width(), target.height()];
        let progress = self.compose(shot, size, size)?;
        if progress != Progress::Waiting {
            self.lay([0; 2], shot.resolution, target);
        }
        Ok(progress)
    }

    /// Whether a frame changes with a shot's time alone.
    pub fn is_animated(&self) -> bool {
        let mut palettes = self.actors.iter().map(|actor| &actor.palette).chain([&self.scenery.palette]);
        palettes.any(|own| own.look.style.is_animated()) || self.actors.iter().any(|own| own.model.animation.is_some())
    }

    /// Builds whatever a picture of `size` lacks, to be laid in tiles of `tile`.
    fn prepare(&mut self, size: [u32; 2], tile: [u32; 2]) {
        if self.staged.is_none() {
            self.settle();
        }
        self.sized.take_if(|sized| (sized.size, sized.canvas.size) != (size, tile));
        let sized = self.sized.get_or_insert_with(|| {
            self.scenery.clear();
            self.actors.iter_mut().for_each(|actor| actor.coat = None);
            Sized {
                size,
                canvas: CanvasPass::new(&self.gpu, &self.indices, tile),
                finish: None,
                stretch: None,
                is_painted: true,
            }
        });
        let Some((stage, shadow)) = &mut self.staged else { return };
        let needs: Vec<_> =
            self.actors.iter().map(|own| own.model.manifest().pages.min(SLOTS_MAX as u64) as usize).collect();
        for (actor, slots) in self.actors.iter_mut().zip(shares(&needs)) {
            actor.make_room(slots, needs.len());
            if actor.prepare(stage, &sized.canvas, shadow, size) {
                sized.finish = None;
                shadow.forget();
            }
        }
    }

    /// Submits all of a frame but the laying of its strokes.
    pub(super) fn compose(&mut self, shot: &Shot, size: [u32; 2], tile: [u32; 2]) -> Result<Progress, AssetError> {
        self.prepare(size, tile);
        let (Some((stage, shadow)), Some(sized)) = (&mut self.staged, &mut self.sized) else {
            return Ok(Progress::Waiting);
        };
        let (lens, has_models, mut is_ready) = (Lens::new(shot, size), !self.actors.is_empty(), true);
        for actor in &mut self.actors {
            is_ready &= actor.select(stage, shot, &lens)?;
        }
        if !is_ready {
            return Ok(Progress::Waiting);
        }
        let style = &self.scenery.palette.look.style;
        let (mut frame, budget) = (frame::of_stage(stage, &self.lamps, style, shot, &lens), style.budget as u32);
        let behind = self.scenery.begin(&mut frame, shot, &lens, size, has_models);
        self.actors.iter_mut().for_each(|actor| actor.begin(stage, &frame, shot, &lens));

        let (mut encoder, coats) = (self.gpu.encoder(), coats_of(&self.actors));
        coats.clone().for_each(|(own, coat)| coat.record_surface(&mut encoder, &own.selection));
        sized.is_painted = shot.view == View::Painting || !has_models;
        if sized.is_painted {
            let casters: Vec<_> = coats.clone().map(|(own, coat)| (&coat.casters, own.selection.pages.len())).collect();
            let are_changing = self.actors.iter().any(|own| own.selection.are_casters_changing);
            shadow.record(&mut encoder, &casters, are_changing, frame.light);
            self.scenery.record(&mut encoder, &behind, (&sized.canvas, size), (shadow, has_models));
            for (own, coat) in coats.clone() {
                coat.record_picture(&own.palette.gpu, &mut encoder, &own.selection, budget, self.scenery.paint());
            }
            StrokePass::record(&mut encoder, &coats.map(|(_, coat)| &coat.paint.strokes).collect::<Vec<_>>());
        } else {
            shadow.forget();
        }
        self.gpu.submit(encoder);
        let has_settled = self.scenery.has_settled() && self.actors.iter().all(Actor::has_settled);
        Ok(if has_settled { Progress::Final } else { Progress::Changing })
    }

    /// Submits the part of the composed frame that starts at the pixel `corner`, at a share of its `resolution`.
    pub(super) fn lay(&mut self, corner: [u32; 2], resolution: f32, target: &wgpu::Texture) {
        let Some(Sized { size, canvas, finish, stretch, is_painted }) = &mut self.sized else { return };
        let share = if resolution < 1.0 { resolution.max(RESOLUTION_MIN).into() } else { 1.0 };
        let (whole, base) = (size.map(|side| f64::from(side) * share), &self.scenery.palette);
        let tile = frame::tile(whole, corner, canvas.size);
        for palette in self.actors.iter().map(|actor| &actor.palette).chain([base]) {
            self.gpu.queue.write_buffer(
                &palette.gpu.frame,
                offset_of!(gpu_data::Frame, tile) as u64,
                bytemuck::bytes_of(&tile),
            );
        }
        // One model in the backdrop's look needs no sheet, and its paint then lies in the backdrop's own.
        let is_merged = self.actors.len() > 1 || self.actors.iter().any(|actor| actor.palette.look != base.look);
        let (coats, kind) = (coats_of(&self.actors), [*is_painted, is_merged]);
        let finish_of = |(own, coat): (&Actor, &SubjectCoat), onto: Onto| match *is_painted {
            true => finish::of_canvas(&own.palette.gpu, canvas, size[1], onto),
            false => finish::of_surface(&own.palette.gpu, &coat.surface, onto),
        };
        finish.take_if(|(own, _)| *own != kind);
        let (_, finish) = finish.get_or_insert_with(|| {
            let pass = match coats.clone().next() {
                _ if is_merged => {
                    let sheets = coats.clone().map(|own| finish_of(own, Onto::Sheet(&own.1.surface.depths)));
                    let behind = finish::of_canvas(&base.gpu, canvas, size[1], Onto::Sheet(&base.gpu.blank_depths));
                    FinishPass::merged(&base.gpu, sheets.chain([behind]).collect(), canvas.size, self.format)
                }
                Some(only) => FinishPass::Direct(finish_of(only, Onto::Target(self.format))),
                None => FinishPass::Direct(finish::of_canvas(&base.gpu, canvas, size[1], Onto::Target(self.format))),
            };
            (kind, pass)
        });
        let behind = self.scenery.paint().map(|paint| &paint.coat);
        let models: Vec<_> = coats.map(|(_, coat)| &coat.paint.coat).filter(|_| *is_painted).collect();
        let lay = |encoder: &mut Encoder, sheet: Option<usize>| match sheet {
            None => canvas.record(encoder, &[behind.as_slice(), &models].concat()),
            Some(number) => canvas.record(encoder, models.get(number).copied().or(behind).as_slice()),
        };
        let (mut encoder, target) = (self.gpu.encoder(), target.create_view(&Default::default()));
        if share < 1.0 {
            let stretch = stretch.get_or_insert_with(|| StretchPass::new(&base.gpu, *size, self.format));
            stretch.record(&mut encoder, whole, &target, |encoder, draft| finish.record(encoder, draft, lay));
        } else {
            finish.record(&mut encoder, &target, lay);
        }
        self.gpu.submit(encoder);
    }
}

pub fn coats_of(actors: &[Actor]) -> impl Iterator<Item = (&Actor, &SubjectCoat)> + Clone {
    actors.iter().filter_map(|actor| Some((actor, actor.coat.as_ref()?)))
}

#[test]
fn small_models_leave_their_slots_to_large_ones() {
    assert_eq!(shares(&[512]), [512]);
    assert_eq!(shares(&[512, 40, 512]), [236, 40, 236]);
    assert_eq!(shares(&[512; 32]), [SLOTS_MIN; 32]);
}
