//! Warm paint against cool water, in a late afternoon.

use bevy::prelude::*;

pub const RED: Color = Color::srgb_u8(214, 48, 38);
pub const CREAM: Color = Color::srgb_u8(250, 242, 222);
pub const GOLD: Color = Color::srgb_u8(255, 190, 40);
pub const TEAL: Color = Color::srgb_u8(30, 150, 160);
pub const INK: Color = Color::srgb_u8(24, 42, 66);
pub const WICKER: Color = Color::srgb_u8(130, 88, 48);

pub const ZENITH: Color = Color::srgb_u8(58, 128, 214);
pub const HAZE: Color = Color::srgb_u8(196, 228, 240);
pub const SUNLIGHT: Color = Color::srgb_u8(255, 240, 212);

pub const DEEP: Color = Color::srgb_u8(0, 104, 150);
pub const SHALLOWS: Color = Color::srgb_u8(70, 218, 205);
pub const SAND: Color = Color::srgb_u8(240, 216, 160);
pub const GRASS: Color = Color::srgb_u8(132, 180, 72);
pub const MOOR: Color = Color::srgb_u8(72, 132, 66);
pub const ROCK: Color = Color::srgb_u8(150, 142, 128);
