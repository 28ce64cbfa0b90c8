//! All integration tests, in one binary because each links Bevy.
//!
//! Those that are marked `ignore` need real files, peers or a display; `.ci/run` provides them.

mod app_budget;
mod app_churn;
mod app_errors;
mod app_files;
mod app_meshes;
mod app_scenes;
mod app_subdivision;
mod bake;
mod curve_frames;
mod curve_kinds;
mod curve_properties;
mod curve_queries;
mod editor_files;
mod editor_window;
mod fast_paths;
mod finishes;
mod fitting;
mod following;
mod gpu;
mod lsystem_plants;
mod lsystem_rules;
mod mangled_files;
mod obj;
mod patches;
mod peers;
mod placing;
mod point_edits;
mod real_files;
mod round_trips;
mod sculpting;
mod subdivision;
mod support;
mod sweep_solids;
mod sweep_surfaces;
mod swp;
mod untidy_cages;
mod view_detail;
mod wild_values;
mod window;
