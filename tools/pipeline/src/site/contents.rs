//! Puts a scene's files into a site, in forms that a browser can use, and renames them in the scene.

use std::collections::HashMap;
use std::convert::Infallible;
use std::fs::File;
use std::io;
use std::path::Path;
use std::time::Duration;

use image::RgbaImage;
use image::imageops::{FilterType, resize};
use impasto_formats::scene::{Object, Scene};
use impasto_formats::style::built_in;
use impasto_import::read_picture;
use impasto_render::{Image, Look};
use impasto_scene::{AssetCache, CleanupGuard, GpuContext, LoadedScene, read_style, write_still};
use impasto_video::{Container, Reading};

use super::folder::{SiteFolder, io_error};
use crate::convert::AssetFile;
use crate::error::{Error, Result, SiteError};
use crate::footage::{FootageReader, FrameClock, FrameSource, SourceFrame};
use crate::paint::{OffscreenPainter, aspect_of};
use crate::resolve::ResolvedInput;
use crate::sink::{VideoSink, is_opaque};

/// A poster has at most this many pixels a side.
const POSTER_SIDE_MAX: u32 = 1600;
/// The painter uses no more of a photo than this many pixels a side.
const PHOTO_SIDE_MAX: u32 = 4096;
/// The name of a file that a scene or a style mentions but no look uses, and which the site therefore lacks.
const UNUSED_FILE: &str = "unused";

pub struct SiteContents<'a> {
    input: &'a ResolvedInput,
    loaded: &'a LoadedScene,
    site: &'a mut SiteFolder,
    /// Where a file is written before its checksum, and so its name in the site, is known.
    work_folder: CleanupGuard,
    /// The name in the site of each file that has been added.
    site_names: HashMap<String, String>,
}

impl<'a> SiteContents<'a> {
    pub fn new(input: &'a ResolvedInput, loaded: &'a LoadedScene, site: &'a mut SiteFolder) -> Result<Self> {
        Ok(Self { input, loaded, site, work_folder: CleanupGuard::temporary_folder()?, site_names: HashMap::new() })
    }

    /// Paints and adds the first view, for browsers that cannot paint it and for all while they load. Returns its name.
    pub fn add_poster(&mut self, gpu: GpuContext) -> Result<String> {
        let scene_seconds = self.loaded.scene.time;
        let scene_time = Duration::from_secs_f64(scene_seconds);
        let mut footage_frame = None;
        if let Some(footage) = self.input.footage() {
            let (first, _) = self.read_footage(footage, scene_time)?;
            footage_frame = Some(first.image);
        }
        let scene_size = self.loaded.size(footage_frame.as_ref().map(Image::size), false);
        let size = shrink_to_fit(scene_size, POSTER_SIDE_MAX);
        let camera = match self.loaded.path(aspect_of(size)) {
            Some(path) => path.at(scene_seconds),
            None => self.loaded.camera(aspect_of(size), 0.0),
        };
        let mut offscreen = OffscreenPainter::new(gpu, self.loaded.clone(), footage_frame.as_ref(), size)?;
        let pixels = offscreen.paint(camera, scene_time, |_| {})?;

        let extension = if is_opaque(&pixels) { "jpg" } else { "png" };
        let draft = self.work_folder.path().join("poster").with_extension(extension);
        write_still(&draft, pixels, size, None)?;
        self.add_draft("poster", extension, &draft)
    }

    /// Adds every file that the scene uses. Returns the scene with the names that those files have in the site.
    pub fn add_scene_files(&mut self) -> Result<Scene> {
        let loaded = self.loaded;
        let mut scene = loaded.scene.clone();
        for object in 0..scene.objects.len() {
            self.add_files_of_look(loaded.look_of(Some(object)))?;
        }
        self.add_files_of_look(loaded.look_of(None))?;
        self.add_models(&mut scene.objects)?;
        for style in style_names(&mut scene) {
            if !style.is_empty() && built_in(style).is_err() {
                self.add_style_file(style)?;
            }
        }

        let Ok(()) = scene.rename_files(|file| Ok::<_, Infallible>(self.site_name(file)));
        // `rename_files` takes a style with no extension for a misspelt name, though it may be a file.
        for style in style_names(&mut scene) {
            if let Some(name) = self.site_names.get(style)
                && name.starts_with("style-")
            {
                style.clone_from(name);
            }
        }
        scene.footage = match self.input.footage() {
            Some(FrameSource::Photo(file)) => self.add_picture("footage", file)?,
            Some(footage) => self.add_video(footage)?,
            None => String::new(),
        };
        Ok(scene)
    }

    fn site_name(&self, file: &str) -> String {
        self.site_names.get(file).map_or(UNUSED_FILE, String::as_str).to_owned()
    }

    /// Adds the PAMs and the pictures that a look uses.
    fn add_files_of_look(&mut self, look: &Look) -> Result<()> {
        for (file, pam) in look.style.pam_files().into_iter().zip(&look.pams) {
            if !self.site_names.contains_key(file) {
                let name = self.site.add_bytes("brushwork", "pam", pam.encode())?;
                self.site_names.insert(file.to_owned(), name);
            }
        }
        for file in look.style.image_files() {
            let name = self.add_picture("picture", file.as_ref())?;
            let earlier_name = self.site_names.insert(file.to_owned(), name.clone());
            if earlier_name.is_some_and(|earlier_name| earlier_name != name) {
                return Err(SiteError::PamAndPicture(file.to_owned()).into());
            }
        }
        Ok(())
    }

    /// Adds the asset of each object, and points the object at it. One file may be baked in several ways.
    fn add_models(&mut self, objects: &mut [Object]) -> Result<()> {
        let mut name_from_bake: HashMap<_, String> = HashMap::new();
        for object in objects {
            let bake = (object.file.clone(), object.bake.clone());
            let name = match name_from_bake.get(&bake) {
                Some(name) => name.clone(),
                None => self.add_model(object)?,
            };
            name_from_bake.insert(bake, name.clone());
            // The object has its final name already, and renaming the scene's files must leave that as it is.
            self.site_names.insert(name.clone(), name.clone());
            object.file = name;
            object.bake.clear();
        }
        Ok(())
    }

    fn add_model(&mut self, object: &Object) -> Result<String> {
        let AssetFile { mut asset, file } = self.input.source.asset_file(object)?;
        asset.verify().map_err(|source| Error::Asset { name: object.file.clone(), source })?;
        self.site.add_file("model", "impasto", file)
    }

    fn add_style_file(&mut self, file: &str) -> Result<()> {
        let mut style = read_style(&mut AssetCache::default(), &self.input.source, file)?;
        for named_file in style.files_mut() {
            *named_file = self.site_name(named_file);
        }
        let name = self.site.add_bytes("style", "toml", style.to_toml())?;
        self.site_names.insert(file.to_owned(), name);
        Ok(())
    }

    /// The picture is encoded afresh, so the site says nothing of the camera or the location that it came from.
    fn add_picture(&mut self, kind: &str, file: &Path) -> Result<String> {
        let mut picture = read_picture(file)?;
        let [width, height] = shrink_to_fit(picture.dimensions().into(), PHOTO_SIDE_MAX);
        if (width, height) != picture.dimensions() {
            picture = resize(&picture, width, height, FilterType::Triangle);
        }
        let draft = self.work_folder.path().join("picture.png");
        picture.save(&draft).map_err(io::Error::other).map_err(io_error(&draft))?;
        self.add_draft(kind, "png", &draft)
    }

    /// Moving footage becomes an MP4, which every browser plays, without its sound.
    fn add_video(&mut self, footage: &FrameSource) -> Result<String> {
        let draft = self.work_folder.path().join("footage.mp4");
        let (first, mut reader) = self.read_footage(footage, Duration::ZERO)?;
        let mut sink = VideoSink::prepare(&draft, Container::Mp4, &[])?;
        let mut clock = FrameClock::new(Some(first.time), footage.facts(), self.reading(Duration::ZERO));
        let size = Container::Mp4.fitted(first.image.size());

        let mut current = Some(first);
        while let Some(frame) = current {
            let next = reader.next_frame()?;
            let time = clock.tick(next.as_ref().map(|next| next.time));
            sink.add(resized_pixels(&frame.image, size), size, time)?;
            current = next;
        }
        sink.finish(clock.now, None, &*self.input.source.pipeline.observer)?;
        self.add_draft("footage", "mp4", &draft)
    }

    fn add_draft(&mut self, kind: &str, extension: &str, draft: &Path) -> Result<String> {
        let file = File::open(draft).map_err(Error::unreadable(draft))?;
        self.site.add_file(kind, extension, file)
    }

    fn reading(&self, start: Duration) -> Reading {
        Reading { start, rate: None, rows_max: self.input.source.video_rows_max }
    }

    fn read_footage(&self, footage: &FrameSource, start: Duration) -> Result<(SourceFrame, FootageReader)> {
        let observer = &self.input.source.pipeline.observer;
        FootageReader::start(footage, &self.input.scene.footage, self.reading(start), observer)
    }
}

/// The `style` of each object, and then of the scene.
fn style_names(scene: &mut Scene) -> impl Iterator<Item = &mut String> {
    scene.objects.iter_mut().map(|object| &mut object.style).chain([&mut scene.style])
}

/// The largest size of the same proportions that is no larger than `size`, and has no side above `side_max`.
fn shrink_to_fit(size: [u32; 2], side_max: u32) -> [u32; 2] {
    let longest_side = size[0].max(size[1]);
    let scale = (f64::from(side_max) / f64::from(longest_side)).min(1.0);
    size.map(|side| ((f64::from(side) * scale).round() as u32).max(1))
}

fn resized_pixels(image: &Image, [width, height]: [u32; 2]) -> Vec<u8> {
    let [image_width, image_height] = image.size();
    let picture =
        RgbaImage::from_raw(image_width, image_height, image.rgba().to_vec()).expect("a frame fills its size");
    resize(&picture, width, height, FilterType::Nearest).into_raw()
}
