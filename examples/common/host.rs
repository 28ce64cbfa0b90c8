//! Finds out what this machine can show.

use std::process::{Command, Stdio};

use bevy::{prelude::*, winit::WinitPlugin};

const PROBE: &str = "BEVY_LOFT_PROBE";

#[derive(Clone, Copy, PartialEq, Eq, Resource)]
pub enum Host {
    Window,
    NoDisplay,
    NoAdapter,
}

impl Host {
    /// Bevy panics where a display or an adapter is missing, so a child process tries each first.
    /// In that child, this call does the trying and exits.
    pub fn detect_unless_probing() -> Self {
        match std::env::var(PROBE).as_deref() {
            Ok("display") => drop(App::new().add_plugins(WinitPlugin::default())),
            Ok("adapter") => App::new().add_plugins(DefaultPlugins.build().disable::<WinitPlugin>()).finish(),
            _ if !works("adapter") => return Self::NoAdapter,
            _ if !works("display") => return Self::NoDisplay,
            _ => return Self::Window,
        }
        std::process::exit(0)
    }

    pub fn advice(self) -> &'static str {
        match self {
            Self::Window => "",
            Self::NoDisplay => {
                "No display was found. A window needs a desktop; on Linux, X11 (or `xvfb-run`) with libxkbcommon-x11, libxcursor and libxi."
            }
            Self::NoAdapter => {
                "No graphics adapter was found. A window needs a display and a Vulkan, Metal or DirectX 12 driver; on Debian, `mesa-vulkan-drivers` has one that needs no GPU."
            }
        }
    }
}

fn works(part: &str) -> bool {
    let run = |program| Command::new(program).env(PROBE, part).stdout(Stdio::null()).stderr(Stdio::null()).status();
    std::env::current_exe().and_then(run).is_ok_and(|status| status.success())
}
