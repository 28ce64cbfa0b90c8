use std::{
    process::{Child, Command},
    time::{Duration, Instant},
};

use bevy::{
    image::{CompressedImageFormats, ImageSampler, ImageType},
    prelude::*,
};

use super::printed;

/// The inspector's width in pixels.
pub const PANEL: u32 = 320;

pub struct Picture(Image);

impl Picture {
    pub fn new(png: &[u8]) -> Self {
        Self(
            Image::from_buffer(
                png,
                ImageType::Extension("png"),
                CompressedImageFormats::NONE,
                true,
                ImageSampler::Default,
                default(),
            )
            .unwrap(),
        )
    }

    /// How many pixels between two columns pass a test.
    pub fn count(&self, columns: std::ops::Range<u32>, is_wanted: impl Fn(Hsva) -> bool) -> usize {
        let pixels = columns.flat_map(|x| (0..self.0.height()).map(move |y| (x, y)));
        pixels.filter(|&(x, y)| is_wanted(self.0.get_color_at(x, y).unwrap().into())).count()
    }

    pub fn of_hue(&self, hue: std::ops::Range<f32>) -> usize {
        self.count(PANEL..self.0.width(), |color| hue.contains(&color.hue) && color.saturation > 0.4)
    }
}

/// The deadline only keeps a failure from hanging.
#[track_caller]
pub fn wait_until(is_done: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !is_done() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// An example in a real window, which xdotool drives.
pub struct Running(pub Child);

impl Running {
    pub fn start(mut command: Command, is_ready: impl Fn(&Picture) -> bool) -> Self {
        let running = Self(command.spawn().unwrap());
        wait_until(|| is_ready(&running.picture()));
        running.input("search --name bevy_loft windowfocus sleep 2");
        running
    }

    pub fn picture(&self) -> Picture {
        Picture::new(&Command::new("import").args(["-window", "root", "png24:-"]).output().unwrap().stdout)
    }

    /// Sends xdotool commands, and leaves a software renderer time for a few frames.
    pub fn input(&self, commands: &str) {
        printed(Command::new("xdotool").args(commands.split(' ')).output().unwrap());
        std::thread::sleep(Duration::from_millis(1500));
    }

    pub fn click(&self, x: u32, y: u32) {
        self.input(&format!("mousemove {x} {y} sleep 1 mousedown 1 sleep 0.5 mouseup 1"));
    }

    /// Presses a key with its modifiers held for some frames, because egui reads them once a frame.
    pub fn chord(&self, modifiers: &str, key: &str) {
        self.input(&format!("keydown {modifiers} sleep 0.5 key {key} sleep 1.5 keyup {modifiers}"));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}
