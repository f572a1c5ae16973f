//! A scene with its files open and its objects placed, ready to be painted.

use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use impasto_formats::asset::Manifest;
use impasto_formats::scene::{INSTANCES_MAX, Instance, Object, Pivot, Scene};
use impasto_formats::style::{Source, Style};
use impasto_render::{Background, Camera, Look, Model, Placement, Shot, Stage, Touches, View};
use nalgebra::{Matrix3, Similarity3, UnitQuaternion, Vector3};

use crate::looks::Recipe;
use crate::path::{CameraPath, posed};
use crate::{Library, Shelf};

const USUAL_SIZE: [u32; 2] = [1024, 768];

/// The copies of one model in one look, which are painted together.
#[derive(Clone)]
pub(crate) struct Group {
    pub model: Model,
    pub look: Look,
    pub touches: Touches,
    pub copies: Vec<Placement>,
    /// The object that each copy is of.
    pub objects: Vec<usize>,
}

/// A scene that can be painted.
#[derive(Clone)]
pub struct Show {
    /// What it was loaded from.
    pub scene: Scene,
    /// The look of the backdrop or the footage.
    pub look: Look,
    pub(crate) groups: Vec<Group>,
    pub(crate) stage: Stage,
    view: View,
    background: Background,
}

fn similarity(position: [f64; 3], degrees: [f64; 3], scale: Option<f64>) -> Similarity3<f64> {
    let about = |axis: usize| UnitQuaternion::from_scaled_axis(Vector3::ith(axis, degrees[axis].to_radians()));
    Similarity3::from_parts(Vector3::from(position).into(), about(1) * about(0) * about(2), scale.unwrap_or(1.0))
}

/// From its floor to its top, without outliers.
pub(crate) fn height_of(manifest: &Manifest) -> f64 {
    let top = manifest.staging.outline.iter().map(|point| point[1]).fold(f32::MIN, f32::max);
    (top - manifest.staging.floor).max(manifest.spacing).into()
}

fn placements(object: &Object, manifest: &Manifest) -> Vec<Placement> {
    let ([x, _, z], _) = Stage::from(manifest).ball();
    let shift = match object.pivot {
        Pivot::File => Matrix3::from(manifest.model_from_source).transpose() * Vector3::from(manifest.origin),
        _ => -Vector3::new(x, manifest.staging.floor.into(), z),
    };
    let sized = similarity([0.0; 3], [0.0; 3], object.height.map(|height| height / height_of(manifest)));
    let (own, once) = (sized * similarity(shift.into(), [0.0; 3], None), [Instance::default()]);
    let place = |copy: &Instance| {
        let whole = similarity(object.position, object.rotation, object.scale);
        let placed = whole * similarity(copy.position, copy.rotation, copy.scale) * own;
        let (position, rotation) = (placed.isometry.translation.into(), placed.isometry.rotation.coords.into());
        Placement { position, rotation, scale: placed.scaling() }
    };
    if object.instances.is_empty() { &once[..] } else { &object.instances }.iter().map(place).collect()
}

fn view_named(name: &str) -> Result<View> {
    let found = View::ALL.iter().find(|(own, _)| *own == name || name.is_empty()).map(|(_, view)| *view);
    let names = || View::ALL.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    found.ok_or_else(|| anyhow!("there is no view `{name}`; choose from {}", names()))
}

fn background_of(scene: &Scene) -> Result<Background> {
    match scene.background.as_str() {
        // A photo's own transparency is kept.
        "" if scene.objects.is_empty() => Ok(Background::None),
        "" => Ok(Background::Painted),
        none if none.eq_ignore_ascii_case("none") => Ok(Background::None),
        color => color.parse().map(Background::Flat).context("`background` is a colour or none, and `footage` a file"),
    }
}

impl Show {
    /// The style of each object, and then of the backdrop. No model is opened, and so mistakes are found soon.
    pub fn styles(scene: &Scene, shelf: &mut Shelf, library: &dyn Library) -> Result<Vec<Style>> {
        let mut recipes: Vec<_> =
            scene.objects.iter().map(Some).chain([None]).map(|own| Recipe::of(scene, own)).collect();
        recipes.dedup();
        recipes.iter().map(|recipe| recipe.style(shelf, library)).collect()
    }

    /// Takes files from the `shelf`, and puts there those that it must get from the `library`.
    pub fn load(scene: Scene, shelf: &mut Shelf, library: &dyn Library) -> Result<Self> {
        let (view, background, mut looks) =
            (view_named(&scene.view)?, background_of(&scene)?, Vec::<(Recipe, Look)>::new());
        let mut look_of = |object, shelf: &mut Shelf| {
            let recipe = Recipe::of(&scene, object);
            match looks.iter().find(|(own, _)| *own == recipe) {
                Some((_, look)) => Ok(look.clone()),
                None => recipe.look(shelf, library).inspect(|look| looks.push((recipe, look.clone()))),
            }
        };
        let (look, mut groups) = (look_of(None, shelf)?, Vec::<Group>::new());
        let own_looks = scene.objects.iter().map(|object| look_of(Some(object), shelf)).collect::<Result<Vec<_>>>()?;
        for (number, (object, look)) in scene.objects.iter().zip(own_looks).enumerate() {
            let model = shelf.model(library, object)?;
            let mut touches = Touches::default();
            (touches.comb, touches.importance) = (object.comb.clone(), object.importance.clone());
            // Particles follow the skin of one copy alone.
            let is_shared =
                model.duration().is_none() || look.style.layers.iter().all(|own| own.from != Source::Screen);
            for placement in placements(object, model.manifest()) {
                let fits = |own: &Group| {
                    is_shared
                        && own.copies.len() < INSTANCES_MAX
                        && (&own.model, &own.touches, &own.look) == (&model, &touches, &look)
                };
                let at = groups.iter().position(fits).unwrap_or_else(|| {
                    let (model, look, touches) = (model.clone(), look.clone(), touches.clone());
                    groups.push(Group { model, look, touches, copies: Vec::new(), objects: Vec::new() });
                    groups.len() - 1
                });
                groups[at].copies.push(placement);
                groups[at].objects.push(number);
            }
        }
        Ok(Self { stage: stage_of(&groups, scene.floor), scene, look, groups, view, background })
    }

    /// Fits the stage to one still at `time`, which needs less room than whole clips do.
    pub fn stage_at(&mut self, time: Duration) {
        self.groups.iter_mut().for_each(|group| group.model.stage_at(time));
        self.stage = stage_of(&self.groups, self.scene.floor);
    }

    /// The look of the object with that number, or else of the backdrop.
    pub fn look_of(&self, object: Option<usize>) -> &Look {
        self.group_of(object).map_or(&self.look, |group| &group.look)
    }

    pub(crate) fn group_of(&self, object: Option<usize>) -> Option<&Group> {
        self.groups.iter().find(|group| object.is_some_and(|object| group.objects.contains(&object)))
    }

    /// What an error in reading a page is put down to.
    pub fn model_files(&self) -> String {
        let files: std::collections::BTreeSet<_> =
            self.scene.objects.iter().map(|object| object.file.as_str()).collect();
        Vec::from_iter(files).join(" or ")
    }

    /// The width over the height of a picture that was baked as a model, and stands alone.
    pub fn picture_aspect(&self) -> Option<f32> {
        let [only] = &self.groups[..] else { return None };
        only.model.manifest().picture.filter(|_| only.copies.len() == 1).map(|picture| picture.aspect)
    }

    /// The size in pixels. That of any `footage` is kept if it `is_exact`, and else only its proportions are.
    pub fn size(&self, footage: Option<[u32; 2]>, is_exact: bool) -> [u32; 2] {
        let fitted = |[width, height]: [f32; 2]| {
            let (usual, most) =
                (((USUAL_SIZE[0] * USUAL_SIZE[1]) as f32 / (width * height)).sqrt(), impasto_formats::scene::SIDE_MAX);
            let scale = if is_exact && footage.is_some() { 1.0 } else { usual }.min(most as f32 / width.max(height));
            [width, height].map(|side| ((side * scale).round() as u32).clamp(1, most))
        };
        let own =
            footage.map(|size| size.map(|side| side as f32)).or(self.picture_aspect().map(|aspect| [aspect, 1.0]));
        self.scene.size.or(own.map(fitted)).unwrap_or(USUAL_SIZE)
    }

    fn framing(&self, aspect: f64, [yaw, pitch]: [Option<f64>; 2], orbit: f64) -> Camera {
        let camera = match self.groups.is_empty() {
            true => Camera::facing_footage(),
            false => Camera::framing(&self.stage, aspect, yaw, pitch, orbit),
        };
        posed(camera, &self.scene.camera)
    }

    /// The scene's own view. What that leaves out is framed so that all stays whole through `orbit` degrees.
    pub fn camera(&self, aspect: f64, orbit: f64) -> Camera {
        self.framing(aspect, [self.scene.camera.yaw, self.scene.camera.pitch], orbit)
    }

    /// The path through the scene's keys, if it has any.
    pub fn path(&self, aspect: f64) -> Option<CameraPath> {
        let (keys, own) = (&self.scene.keys, &self.scene.camera);
        let angles = [keys.first()?.yaw.or(own.yaw), keys[0].pitch.or(own.pitch)];
        let turns = keys.iter().filter_map(|key| key.yaw).map(|yaw| yaw - angles[0].unwrap_or(0.0));
        let orbit = turns.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        CameraPath::new(keys, self.framing(aspect, angles, orbit))
    }

    /// The time of the last key, if that is not the only one.
    pub fn path_duration(&self) -> Option<Duration> {
        self.scene.keys.get(1..)?.last()?.time.map(Duration::from_secs_f64)
    }

    /// The length of the path, or else of the longest clip.
    pub fn duration(&self) -> Option<Duration> {
        self.path_duration().or_else(|| self.groups.iter().filter_map(|group| group.model.duration()).max())
    }

    /// Whether strokes flow or twinkle.
    pub fn flows(&self) -> bool {
        self.groups.iter().map(|group| &group.look).chain([&self.look]).any(|look| look.style.is_animated())
    }

    /// A frame of it that waits for all its pages.
    pub fn shot(&self, camera: Camera, time: Duration) -> Shot {
        let mut shot = Shot::new(camera);
        (shot.view, shot.background, shot.time) = (self.view, self.background, time);
        shot
    }
}

fn stage_of(groups: &[Group], floor: Option<f64>) -> Stage {
    let copies = groups.iter().flat_map(|group| group.copies.iter().map(|&copy| (group.model.manifest(), copy)));
    floor.into_iter().fold(Stage::around(copies), Stage::with_floor)
}
