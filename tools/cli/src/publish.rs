//! `impasto publish`: a scene, baked and learned, as a static web site.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use image::imageops::{FilterType, resize};
use impasto_formats::scene::{Object, Scene};
use impasto_import::read_picture;
use impasto_player::{Easel, Graphics, Shelf, Show, Unfinished, is_url, message_of, read_style, write_still};
use impasto_render::Image;
use impasto_video::Reading;

use crate::clock::Clock;
use crate::film::Film;
use crate::progress::warn;
use crate::reel::Reel;
use crate::render::GPU_LOST;
use crate::site::Site;
use crate::subject::{Cast, Subject};

/// A poster has at most this many pixels a side.
const POSTER_MAX: u32 = 1600;
/// The painter uses no more of a photo than this.
const PHOTO_MAX: u32 = 4096;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write. An earlier site there is replaced, and other files are left
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The page's title [default: the scene's, or the file's name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[command(flatten)]
    subject: Subject,
}

struct Press<'a> {
    cast: &'a Cast,
    show: &'a Show,
    site: Site,
    scratch: Unfinished,
    /// The name in the site of each PAM and picture.
    named: HashMap<String, String>,
}

fn within(size: [u32; 2], side_max: u32) -> [u32; 2] {
    let scale = (f64::from(side_max) / f64::from(size[0].max(size[1]))).min(1.0);
    size.map(|side| ((f64::from(side) * scale).round() as u32).max(1))
}

impl Press<'_> {
    fn add_model(&mut self, object: &Object) -> Result<String> {
        let (mut asset, file) = self.cast.workshop.baked(object)?;
        asset.verify().with_context(|| object.file.clone())?;
        self.site.copy("model", "impasto", file)
    }

    /// It is written afresh, and so says nothing of the camera or the place that it came from.
    fn add_picture(&mut self, kind: &str, path: &Path) -> Result<String> {
        let (mut picture, draft) = (read_picture(path)?, self.scratch.path().join("picture.png"));
        let [width, height] = within(picture.dimensions().into(), PHOTO_MAX);
        if (width, height) != picture.dimensions() {
            picture = resize(&picture, width, height, FilterType::Triangle);
        }
        picture.save(&draft)?;
        self.site.copy(kind, "png", File::open(draft)?)
    }

    /// A video becomes one that every browser plays, without its sound.
    fn add_footage(&mut self, reel: &Reel) -> Result<String> {
        if let Reel::Photo(path) = reel {
            return self.add_picture("footage", path);
        }
        let (reading, draft) = (self.reading(Duration::ZERO), self.scratch.path().join("footage.mp4"));
        let (mut frame, mut later) = reel.frames(self.cast.scene.footage.as_ref(), reading)?;
        let (mut film, mut clock) =
            (Film::prepare(&draft, None, &[])?, Clock::new(Some(frame.time), reel.facts(), reading));
        let [width, height] = frame.image.size().map(|side| side.next_multiple_of(2));
        for number in 0.. {
            let ([own_width, own_height], next) = (frame.image.size(), later.next().transpose()?);
            let picture = image::RgbaImage::from_raw(own_width, own_height, frame.image.rgba().to_vec());
            let pixels =
                resize(&picture.expect("a frame fills its size"), width, height, FilterType::Nearest).into_raw();
            film.add(number, clock.tick(next.as_ref().map(|next| next.time)), pixels, [width, height])?;
            let Some(next) = next else { break };
            frame = next;
        }
        film.finish(clock.now, None)?;
        self.site.copy("footage", "mp4", File::open(draft)?)
    }

    fn reading(&self, start: Duration) -> Reading {
        Reading { start, rate: None, rows_max: self.cast.workshop.rows_max }
    }

    /// Adds every PAM and picture that a look uses.
    fn add_media(&mut self) -> Result<()> {
        for object in (0..self.show.scene.objects.len()).map(Some).chain([None]) {
            let look = self.show.look_of(object);
            for (file, pam) in look.style.pam_files().into_iter().zip(&look.pams) {
                if !self.named.contains_key(file) {
                    self.named.insert(file.into(), self.site.add("brushwork", "pam", pam.encode())?);
                }
            }
            for file in look.style.image_files() {
                let name = self.add_picture("picture", file.as_ref())?;
                let earlier = self.named.insert(file.into(), name.clone());
                ensure!(
                    earlier.is_none_or(|own| own == name),
                    "{file}: it is both a PAM and a picture; use a copy for one"
                );
            }
        }
        Ok(())
    }

    /// The scene, with the names that its files have in the site. A file that no look uses has none.
    fn scene(&mut self) -> Result<Scene> {
        self.add_media()?;
        let (mut scene, mut models) = (self.show.scene.clone(), HashMap::new());
        for object in &mut scene.objects {
            let key = (object.file.clone(), object.bake.clone());
            if !models.contains_key(&key) {
                models.insert(key.clone(), self.add_model(object)?);
            }
            (object.file, object.bake) = (models[&key].clone(), Default::default());
            self.named.insert(object.file.clone(), object.file.clone());
        }
        let styles: Vec<String> = scene.objects.iter().map(|own| &own.style).chain([&scene.style]).cloned().collect();
        for file in
            styles.into_iter().filter(|name| !name.is_empty() && impasto_formats::style::built_in(name).is_err())
        {
            let mut style = read_style(&mut Shelf::default(), &self.cast.workshop, &file)?;
            style.files_mut().for_each(|own| *own = self.named.get(own).cloned().unwrap_or("unused".into()));
            self.named.insert(file, self.site.add("style", "toml", style.to_toml())?);
        }
        scene.rename_files(|file| anyhow::Ok(self.named.get(file).cloned().unwrap_or("unused".into())))?;
        for style in scene.objects.iter_mut().map(|own| &mut own.style).chain([&mut scene.style]) {
            *style = self.named.get(style).filter(|name| name.starts_with("style-")).unwrap_or(style).clone();
        }
        scene.footage = self.cast.reel().map(|reel| self.add_footage(reel)).transpose()?.unwrap_or_default();
        Ok(scene)
    }

    /// The first view, for browsers that cannot paint it, and for all while they load.
    fn paint_poster(&self, graphics: &Graphics) -> Result<PathBuf> {
        let (show, time) = (self.show, Duration::from_secs_f64(self.show.scene.time));
        let first =
            self.cast.reel().map(|reel| reel.frames(show.scene.footage.as_ref(), self.reading(time))).transpose()?;
        let frame = first.map(|(first, _)| first.image);
        let size = within(show.size(frame.as_ref().map(Image::size), false), POSTER_MAX);
        let aspect = f64::from(size[0]) / f64::from(size[1]);
        let camera = show.path(aspect).map_or_else(|| show.camera(aspect, 0.0), |path| path.at(show.scene.time));
        let mut easel = Easel::new(graphics, wgpu::TextureFormat::Rgba8Unorm, show, frame.as_ref())?;
        let pixels =
            easel.painter.picture(&show.shot(camera, time), size, 1, |_| {}).with_context(|| show.model_files())?;
        graphics.check()?;
        let pixels = pixels.ok_or(anyhow!(GPU_LOST))?;
        let path = self.scratch.path().join(if pixels.chunks(4).all(|pixel| pixel[3] == 255) {
            "poster.jpg"
        } else {
            "poster.png"
        });
        write_still(&path, pixels, size, None).map(|()| path)
    }
}

pub fn run(Arguments { output, title, subject }: &Arguments) -> Result<()> {
    subject.bake.start_threads()?;
    let cast = subject.cast(false)?;
    ensure!(
        !matches!(cast.reel(), Some(Reel::Video(_, None))),
        "{}: a live video cannot be published; record it first",
        cast.scene.footage
    );
    if let Some(url) = cast.files.iter().filter_map(|file| file.to_str()).find(|file| is_url(file)) {
        bail!("{url}: a site holds all its own files; download this one first");
    }
    let (site, show) = (Site::prepare(output, &cast.files)?, cast.load()?);
    let mut press =
        Press { cast: &cast, show: &show, site, scratch: Unfinished::temporary_folder()?, named: HashMap::new() };
    let poster = match Graphics::headless() {
        Ok(graphics) => {
            let path = press.paint_poster(&graphics)?;
            press.site.copy("poster", &path.extension().unwrap_or_default().to_string_lossy(), File::open(&path)?)?
        }
        Err(error) => {
            warn(&[format!("the site will have no poster: {}", message_of(&error))]);
            String::new()
        }
    };
    let mut scene = press.scene()?;
    let stem = subject.input.file_stem().unwrap_or_default().to_string_lossy().trim_end_matches(".copc").to_owned();
    scene.title = title.clone().or(Some(scene.title).filter(|own| !own.is_empty())).unwrap_or(stem);
    press.site.finish(&scene.to_toml(), &scene.title, &poster)?;
    eprintln!("To see it, run `impasto serve {}`. Any static host can serve it, over HTTPS.", output.display());
    crate::say(&output.display().to_string())
}
