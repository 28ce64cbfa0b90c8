//! The editor in a real window, with real pointer and key events.

use std::{fs, path::Path};

use crate::support::*;

fn editor(folder: &Path) -> Running {
    let mut command = example("editor");
    command.current_dir(folder);
    Running::start(command, |picture| picture.count(0..PANEL, |color| color.value > 0.5) > 500)
}

/// Answers the file dialog that a key opens.
fn choose(window: &Running, key: &str, name: &str) {
    window.chord("ctrl", key);
    // The dialog dims the panel.
    wait_until(|| window.picture().count(0..PANEL, |color| color.value < 0.09) > 100_000);
    window.input(&format!("type {name}"));
    window.input("key Return");
}

#[test]
#[ignore = "needs a display, xdotool and ImageMagick"]
fn draw_revolve_drag_undo_save_and_reopen() {
    let folder = tempfile::tempdir().unwrap();
    let export = |window: &Running, name: &str| {
        choose(window, "e", name);
        wait_until(|| folder.path().join(name).exists());
        read_obj(fs::read(folder.path().join(name)).unwrap())
    };
    let clay = |window: &Running| window.picture().of_hue(20.0..45.0);
    let window = editor(folder.path());
    window.chord("shift", "p");
    wait_until(|| window.picture().of_hue(100.0..140.0) > 100);
    [(830, 480), (880, 400), (800, 300), (840, 220)].into_iter().for_each(|(x, y)| window.click(x, y));
    window.chord("shift", "r");
    wait_until(|| clay(&window) > 20_000);
    let drawn = export(&window, "drawn.obj");
    let bulge =
        || window.picture().count(910..970, |color| (20.0..45.0).contains(&color.hue) && color.saturation > 0.3);
    assert_eq!(bulge(), 0);
    assert_eq!(drawn.faces.len(), 3 * 10 * 48 * 2);

    // The click takes the profile. Only relative moves give the raw motion that could turn the camera.
    window.click(880, 400);
    window.input("mousedown 1 sleep 0.5 mousemove_relative 50 0 sleep 0.5 mousemove_relative 50 0");
    wait_until(|| bulge() > 2_000);
    window.input("mouseup 1");
    let dragged = export(&window, "dragged.obj");
    // Only that point moved, and as the camera held still, it moved straight out.
    let heights = |cage: &bevy_loft::Cage| [0, 10, 20, 30].map(|ring| cage.positions[ring].y);
    heights(&drawn).into_iter().zip(heights(&dragged)).for_each(|(before, after)| assert_near(after, before, 1e-4));
    assert!(dragged.positions[10].x > drawn.positions[10].x + 0.5 && dragged.positions[20] == drawn.positions[20]);

    window.chord("ctrl", "z");
    assert!(export(&window, "undone.obj") == drawn);
    window.chord("ctrl", "y");
    choose(&window, "s", "vase");
    wait_until(|| folder.path().join("vase.scn.ron").exists());
    drop(window);

    let window = editor(folder.path());
    choose(&window, "o", "vase.scn.ron");
    wait_until(|| clay(&window) > 20_000);
    assert!(export(&window, "reopened.obj") == dragged);
}
