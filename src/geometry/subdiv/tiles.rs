//! The last levels of Catmull-Clark and Loop, refined face by face with no topology. This is the fast path.
//!
//! Subdivision adds only regular vertices, so what comes of one quad or triangle is a regular grid. Each face of a
//! *base* level is such a *tile*. It is refined up to [`MAX_DEPTH`] times by fixed stencils, in a small array that stays
//! in the cache, and is then written to the mesh once. Tiles do not depend on each other, so eight are refined at once
//! in the lanes of SIMD vectors, threads share them, and a local edit redoes only those that it reaches.
//!
//! Only a tile's corners can be irregular. The *star* of each base vertex (the vertex and its one-ring) is refined
//! first, on its own, and tiles read their corners from the result.
//!
//! ```text
//!       s  .  .  .  s
//!    s  C--o--o--o--C  s      C: a corner, copied from its star at each level
//!    .  o  +  +  +  o  .      s: a point of the halo that is copied from that star too
//!    .  o  +  +  +  o  .      .: the rest of the halo, which is the nearest row of the next tile
//!    .  o  +  +  +  o  .      o: a side, which may be a crease, and which one of its two tiles writes
//!    s  C--o--o--o--C  s      +: the inside, where every point follows the same smooth stencil
//!       s  .  .  .  s
//! ```
//!
//! | File | Job |
//! |---|---|
//! | [`tile_set`] | Start here. [`Tiles`] refines the stars, then the tiles, and writes positions and normals. |
//! | [`faces`] | Lists the triangles, polygons and edges of all tiles. |
//! | [`jobs`] | Shares the tiles that have changed among threads, and cuts them into *bundles* of eight. |
//! | [`readout`] | Reads positions, normals and bounds out of a refined bundle. |
//! | [`bundle`] | Refines a bundle. |
//! | [`lanes`] | Moves values from the stars into lanes, and from lanes into the mesh. |
//! | [`remainder`] | Cuts each job its own part of the mesh's lists. |
//! | [`layout`] | Numbers the mesh's vertices. |
//! | [`stars`], [`stars_builder`] | Keep the stars of all vertices, and know which of them an edit has changed. |
//! | [`star`] | Refines one star. |
//! | [`quads`], [`triangles`] | The regular stencils of Catmull-Clark and of Loop. These are the innermost loops. |
//! | [`lattice`] | A tile's grid, and the trait that those two implement. |
//!
//! Nothing is approximated: the positions are those that `levels` would give, but for rounding. The tests compare them.
//!
//! # Before you edit
//!
//! - The brackets in sums matter. They are placed so that turning a tile does not change its rounding. Two tiles then
//!   get the same bits for the side between them, and the surface has no cracks.
//! - The speed comes from inlining. With the lattice and the size known at compile time, the inner loops have fixed
//!   lengths and need no bounds checks. Run the benchmarks after any change to them.
//! - Each step of a bundle is a function of its own, which calls `Simd::vectorize`. All below that call is inlined, so
//!   that it is compiled for AVX2 too.

mod bundle;
mod faces;
mod grid;
mod jobs;
mod lanes;
mod lattice;
mod layout;
mod quads;
mod readout;
mod remainder;
mod star;
mod stars;
mod stars_builder;
mod tile_set;
mod triangles;

pub(super) use self::{
    lattice::MAX_DEPTH,
    tile_set::{Coordinates, Shading, TileBuffers, Tiles},
};
