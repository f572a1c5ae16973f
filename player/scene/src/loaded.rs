//! A scene with its files open and its objects placed, ready to be painted.

use std::collections::BTreeSet;
use std::time::Duration;

use impasto_formats::asset::AssetError;
use impasto_formats::scene::{INSTANCES_MAX, Object, SIDE_MAX, Scene};
use impasto_formats::style::{Color, Source, Style};
use impasto_render::{Background, Camera, Look, Model, Placement, Shot, Stage, Touches, View};

use crate::cache::AssetCache;
use crate::camera_path::{CameraPath, with_pose};
use crate::error::{Error, Result};
use crate::looks::LookSpec;
use crate::placement::placements;
use crate::source::AssetSource;

/// The size of a picture, in pixels, when nothing else decides it.
const DEFAULT_SIZE: [u32; 2] = [1024, 768];

/// The copies of one model in one look, which are painted together.
#[derive(Clone)]
pub struct ModelGroup {
    /// The model, with the clip that it plays.
    pub model: Model,
    /// How every copy is painted.
    pub look: Look,
    /// The combing and the importance that were painted on the model.
    pub touches: Touches,
    /// Where each copy stands.
    pub copies: Vec<Placement>,
    /// For each copy, the index of its object in the scene.
    pub object_from_copy: Vec<usize>,
}

/// A scene that can be painted.
#[derive(Clone)]
pub struct LoadedScene {
    /// The description that was loaded.
    pub scene: Scene,
    /// The look of the backdrop or the footage.
    pub look: Look,
    /// The models. A scene of footage alone has none.
    pub groups: Vec<ModelGroup>,
    /// The bounds and the floor of all the models together.
    pub stage: Stage,
    view: View,
    background: Background,
}

impl LoadedScene {
    /// The style of each object and then of the backdrop, without consecutive repeats.
    ///
    /// No model is opened, so mistakes in the styles are found before a long bake.
    pub fn styles(scene: &Scene, cache: &mut AssetCache, source: &dyn AssetSource) -> Result<Vec<Style>> {
        let mut specs: Vec<_> = scene.objects.iter().map(|object| LookSpec::new(scene, Some(object))).collect();
        specs.push(LookSpec::new(scene, None));
        specs.dedup();
        specs.iter().map(|spec| spec.load_style(cache, source)).collect()
    }

    /// Opens all the files of `scene`. Those that the `cache` lacks come from the `source`, and are added to the cache.
    pub fn load(scene: Scene, cache: &mut AssetCache, source: &dyn AssetSource) -> Result<Self> {
        let view = parse_view(&scene.view)?;
        let background = parse_background(&scene)?;

        // All looks are loaded before any model, so that a mistake in one is found before a long bake.
        let mut looks = LoadedLooks::default();
        let backdrop_look = looks.get_or_load(LookSpec::new(&scene, None), cache, source)?;
        let mut object_looks = Vec::new();
        for object in &scene.objects {
            object_looks.push(looks.get_or_load(LookSpec::new(&scene, Some(object)), cache, source)?);
        }

        let mut groups = Vec::new();
        for (object_index, object) in scene.objects.iter().enumerate() {
            let model = cache.model(source, object)?;
            add_to_groups(&mut groups, object_index, object, &model, &object_looks[object_index]);
        }
        let stage = stage_around(&groups, scene.floor);
        Ok(Self { scene, look: backdrop_look, groups, stage, view, background })
    }

    /// Fits the stage to one still at `time`, which needs less room than whole clips do.
    pub fn stage_at(&mut self, time: Duration) {
        for group in &mut self.groups {
            group.model.stage_at(time);
        }
        self.stage = stage_around(&self.groups, self.scene.floor);
    }

    /// Whether the scene has any model, and is not footage alone.
    pub fn has_models(&self) -> bool {
        !self.groups.is_empty()
    }

    /// The look of an object, or with `None` of the backdrop.
    pub fn look_of(&self, object_index: Option<usize>) -> &Look {
        match object_index.and_then(|index| self.group_of(index)) {
            Some(group) => &group.look,
            None => &self.look,
        }
    }

    /// The looks of all the models, and then of the backdrop.
    pub fn looks(&self) -> impl Iterator<Item = &Look> {
        self.groups.iter().map(|group| &group.look).chain([&self.look])
    }

    /// The group that holds the first copy of an object.
    pub fn group_of(&self, object_index: usize) -> Option<&ModelGroup> {
        self.groups.iter().find(|group| group.object_from_copy.contains(&object_index))
    }

    /// The files of all the models, joined by "or". The painter does not say whose page it failed to read.
    pub fn model_files(&self) -> String {
        let files: BTreeSet<_> = self.scene.objects.iter().map(|object| object.file.as_str()).collect();
        Vec::from_iter(files).join(" or ")
    }

    /// Adds the [names of the models](Self::model_files) to an error from painting this scene.
    pub fn page_error(&self, source: AssetError) -> Error {
        Error::Asset { file: self.model_files(), source }
    }

    /// The width over the height of a picture that was baked as a model, if that stands alone in the scene.
    pub fn picture_aspect(&self) -> Option<f32> {
        match &self.groups[..] {
            [group] if group.copies.len() == 1 => Some(group.model.manifest().picture?.aspect),
            _ => None,
        }
    }

    /// The size of the painting in pixels.
    ///
    /// Unless the scene gives a size, the painting has the proportions of any footage, and with `keeps_footage_size`
    /// its pixels too.
    pub fn size(&self, footage_size: Option<[u32; 2]>, keeps_footage_size: bool) -> [u32; 2] {
        if let Some(size) = self.scene.size {
            return size;
        }
        let [width, height] = match (footage_size, self.picture_aspect()) {
            (Some(size), _) => size.map(|side| side as f32),
            (None, Some(aspect)) => [aspect, 1.0],
            (None, None) => return DEFAULT_SIZE,
        };
        let default_area = (DEFAULT_SIZE[0] * DEFAULT_SIZE[1]) as f32;
        let wanted_scale =
            if keeps_footage_size && footage_size.is_some() { 1.0 } else { (default_area / (width * height)).sqrt() };
        let scale = wanted_scale.min(SIDE_MAX as f32 / width.max(height));
        [width, height].map(|side| ((side * scale).round() as u32).clamp(1, SIDE_MAX))
    }

    /// The scene's own view. What that leaves out is chosen so that everything stays in frame through an orbit.
    pub fn camera(&self, aspect: f64, orbit_degrees: f64) -> Camera {
        self.framing(aspect, self.scene.camera.yaw, self.scene.camera.pitch, orbit_degrees)
    }

    fn framing(&self, aspect: f64, yaw: Option<f64>, pitch: Option<f64>, orbit_degrees: f64) -> Camera {
        let camera = if self.has_models() {
            Camera::framing(&self.stage, aspect, yaw, pitch, orbit_degrees)
        } else {
            Camera::facing_footage()
        };
        with_pose(camera, &self.scene.camera)
    }

    /// The path through the scene's keys, if it has any.
    pub fn path(&self, aspect: f64) -> Option<CameraPath> {
        let keys = &self.scene.keys;
        let first_key = keys.first()?;
        let first_yaw = first_key.yaw.or(self.scene.camera.yaw);
        let first_pitch = first_key.pitch.or(self.scene.camera.pitch);
        let turns = keys.iter().filter_map(|key| key.yaw).map(|yaw| yaw - first_yaw.unwrap_or(0.0));
        let widest_turn = turns.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        CameraPath::new(keys, self.framing(aspect, first_yaw, first_pitch, widest_turn))
    }

    /// The time of the last key, if there are at least two.
    pub fn path_duration(&self) -> Option<Duration> {
        match &self.scene.keys[..] {
            [_, .., last] => last.time.map(Duration::from_secs_f64),
            _ => None,
        }
    }

    /// The length of the path, or else of the longest clip.
    pub fn duration(&self) -> Option<Duration> {
        self.path_duration().or_else(|| self.groups.iter().filter_map(|group| group.model.duration()).max())
    }

    /// Whether any strokes flow or twinkle.
    pub fn has_animated_strokes(&self) -> bool {
        self.looks().any(|look| look.style.is_animated())
    }

    /// A frame of this scene that waits for all its pages.
    pub fn shot(&self, camera: Camera, time: Duration) -> Shot {
        let mut shot = Shot::new(camera);
        shot.view = self.view;
        shot.background = self.background;
        shot.time = time;
        shot
    }
}

/// The looks that one scene has needed so far, so that each is parsed once however many objects have it.
#[derive(Default)]
struct LoadedLooks(Vec<(LookSpec, Look)>);

impl LoadedLooks {
    fn get_or_load(&mut self, spec: LookSpec, cache: &mut AssetCache, source: &dyn AssetSource) -> Result<Look> {
        if let Some((_, look)) = self.0.iter().find(|(loaded_spec, _)| *loaded_spec == spec) {
            return Ok(look.clone());
        }
        let look = spec.load_look(cache, source)?;
        self.0.push((spec, look.clone()));
        Ok(look)
    }
}

/// Adds each copy of `object` to a group that can take it, or else to a new one.
fn add_to_groups(groups: &mut Vec<ModelGroup>, object_index: usize, object: &Object, model: &Model, look: &Look) {
    let mut touches = Touches::default();
    touches.comb = object.comb.clone();
    touches.importance = object.importance.clone();

    // Particles follow the skin of one copy alone, so each animated copy with particles needs its own group.
    let has_particles = look.style.layers.iter().any(|layer| layer.from == Source::Screen);
    let can_share_group = model.duration().is_none() || !has_particles;
    let can_take_copy = |group: &ModelGroup| {
        can_share_group
            && group.copies.len() < INSTANCES_MAX
            && group.model == *model
            && group.touches == touches
            && group.look == *look
    };

    for placement in placements(object, model.manifest()) {
        if let Some(group) = groups.iter_mut().find(|group| can_take_copy(group)) {
            group.copies.push(placement);
            group.object_from_copy.push(object_index);
        } else {
            groups.push(ModelGroup {
                model: model.clone(),
                look: look.clone(),
                touches: touches.clone(),
                copies: vec![placement],
                object_from_copy: vec![object_index],
            });
        }
    }
}

fn stage_around(groups: &[ModelGroup], floor: Option<f64>) -> Stage {
    let copies = groups.iter().flat_map(|group| group.copies.iter().map(|&copy| (group.model.manifest(), copy)));
    let stage = Stage::around(copies);
    match floor {
        Some(floor) => stage.with_floor(floor),
        None => stage,
    }
}

fn parse_view(name: &str) -> Result<View> {
    if name.is_empty() {
        return Ok(View::Painting);
    }
    if let Some((_, view)) = View::ALL.iter().find(|(view_name, _)| *view_name == name) {
        return Ok(*view);
    }
    let names: Vec<_> = View::ALL.iter().map(|(view_name, _)| *view_name).collect();
    Err(Error::UnknownView { name: name.into(), choices: names.join(", ") })
}

fn parse_background(scene: &Scene) -> Result<Background> {
    match scene.background.as_str() {
        // A photo keeps its own transparency.
        "" if scene.objects.is_empty() => Ok(Background::None),
        "" => Ok(Background::Painted),
        word if word.eq_ignore_ascii_case("none") => Ok(Background::None),
        color => match color.parse::<Color>() {
            Ok(color) => Ok(Background::Flat(color)),
            Err(error) => Err(Error::Background { cause: error.to_string() }),
        },
    }
}
