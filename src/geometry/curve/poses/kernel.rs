//! Makes eight poses at once on one span of a cubic.
//!
//! The mathematics is that of [`cubic`](crate::geometry::curve::segment::cubic), with a place in each lane where that
//! has a node of the quadrature. The span is moved to the origin and scaled to a length of 1, so that an `f32` loses
//! no more on it far from the origin than near.

use fearless_simd::{Select, Simd, SimdBase, SimdFloat, SimdMask, f32x8, mask32x8};
use glam::Vec3;

use super::{
    columns::Poses,
    span_framing::{NormalRule, SpanFraming, SpanFramings},
};
use crate::geometry::{
    curve::{
        lanes::{polynomial, sin_cos},
        segment::cubic::{MAX_NEWTON_STEPS, NODES, WEIGHTS},
        track::Track,
    },
    vec3x8::Vec3x8,
};

/// Newton's method squares its error, so after a step this small the error is an `f32`'s rounding.
const LAST_NEWTON_STEP: f32 = 3e-4;

/// One span, as polynomials in a u that runs from 0 to 1 across it.
pub(super) struct SpanKernel {
    /// The start of the span.
    origin: Vec3,
    /// What rounding has taken from `origin`.
    origin_rest: Vec3,
    length: f32,
    /// The coefficients of 1, u and u² in the derivative by u, on a span of length 1.
    velocity: [Vec3; 3],
    squared_speed: [f32; 5],
    framing: SpanFraming,
    /// `None` if N needs no twist after the least rotation.
    twist: Option<Twist>,
    first_tangent: Vec3,
}

/// What the integral of the twist needs, besides the speed.
#[derive(Clone, Copy)]
struct Twist {
    volume: f32,
    /// The velocity's part along the first tangent.
    advance: [f32; 3],
}

/// The integrals from the start of the span to a place in each lane.
struct Integrals<S: Simd> {
    /// The fraction of the span's length.
    fraction: f32x8<S>,
    twist: Option<f32x8<S>>,
}

impl SpanKernel {
    /// The kernel for the span with this index, if it can have one.
    #[inline(always)]
    pub fn new(track: &Track, index: usize, framings: &mut SpanFramings) -> Option<Self> {
        let span = &track.spans[index];
        let cubic = track.segments[span.start.segment].cubic()?;
        let by_t = cubic.velocity(span.start.t, span.end_t);
        let framing = framings.of_span(index, &by_t)?;

        let scale = (span.end_t - span.start.t) / span.length;
        let constant = (by_t.constant * scale).as_vec3();
        let linear = (by_t.linear * scale).as_vec3();
        let quadratic = (by_t.quadratic * scale).as_vec3();
        let squared_speed = [
            constant.dot(constant),
            2.0 * constant.dot(linear),
            linear.dot(linear) + 2.0 * constant.dot(quadratic),
            2.0 * linear.dot(quadratic),
            quadratic.dot(quadratic),
        ];

        let first_speed = squared_speed[0].sqrt();
        let first_tangent = constant * first_speed.recip();
        let volume = first_tangent.dot(linear.cross(quadratic));
        let is_twisted = volume != 0.0 && matches!(framing.normal, NormalRule::Transported(_));
        let advance = [first_speed, first_tangent.dot(linear), first_tangent.dot(quadratic)];

        let start = cubic.position(span.start.t);
        let origin = start.as_vec3();
        Some(Self {
            origin,
            origin_rest: (start - origin.as_dvec3()).as_vec3(),
            length: span.length as f32,
            velocity: [constant, linear, quadratic],
            squared_speed,
            framing,
            twist: is_twisted.then_some(Twist { volume, advance }),
            first_tangent,
        })
    }

    /// Writes the poses at eight values of u, and returns their distances from the start of the span.
    #[inline(always)]
    pub fn write_poses<S: Simd>(&self, simd: S, u: f32x8<S>, first_row: usize, poses: &mut Poses) -> f32x8<S> {
        let integrals = self.integrate(simd, u, self.twist);
        self.write(simd, u, &integrals, first_row, poses);
        integrals.fraction * self.length
    }

    /// Writes the poses at eight fractions of the span's length.
    #[inline(always)]
    pub fn write_poses_at_fractions<S: Simd>(&self, simd: S, fraction: f32x8<S>, first_row: usize, poses: &mut Poses) {
        let u = self.places_of(simd, fraction);
        let twist = if self.twist.is_some() { self.integrate(simd, u, self.twist).twist } else { None };
        self.write(simd, u, &Integrals { fraction, twist }, first_row, poses);
    }

    #[inline(always)]
    fn speed<S: Simd>(&self, u: f32x8<S>) -> f32x8<S> {
        let [c0, c1, c2, c3, c4] = self.squared_speed;
        let square = u * u;
        ((square * c4 + (u * c3 + c2)) * square + (u * c1 + c0)).sqrt()
    }

    #[inline(always)]
    fn integrate<S: Simd>(&self, simd: S, u: f32x8<S>, twist: Option<Twist>) -> Integrals<S> {
        let mut mean_speed = f32x8::splat(simd, 0.0);
        let mut mean_twist_rate = f32x8::splat(simd, 0.0);
        for index in 0..NODES.len() {
            let node = u * NODES[index] as f32;
            let weight = WEIGHTS[index] as f32;
            let speed = self.speed(node);
            mean_speed += speed * weight;
            if let Some(twist) = &twist {
                mean_twist_rate += node * node * weight / (speed * (speed + polynomial(&twist.advance, node)));
            }
        }

        let volume = twist.map_or(0.0, |twist| twist.volume);
        Integrals { fraction: mean_speed * u, twist: twist.is_some().then_some(mean_twist_rate * u * volume) }
    }

    /// The u at each fraction of the length, by Newton's method.
    #[inline(always)]
    fn places_of<S: Simd>(&self, simd: S, fraction: f32x8<S>) -> f32x8<S> {
        let zero = f32x8::splat(simd, 0.0);
        let one = f32x8::splat(simd, 1.0);

        // The first guess is the cubic that has the inverse function's slopes at both ends.
        let [constant, linear, quadratic] = self.velocity;
        let rest = one - fraction;
        let start_bulge = constant.length_recip() - 1.0;
        let end_bulge = 1.0 - (constant + linear + quadratic).length_recip();
        let mut u = (fraction + fraction * rest * (rest * start_bulge + fraction * end_bulge)).max(zero).min(one);

        // A lane that has arrived stays, so that it does not depend on how long the others take.
        let mut is_searching = mask32x8::splat(simd, true);
        for _ in 0..MAX_NEWTON_STEPS {
            let step = (self.integrate(simd, u, None).fraction - fraction) / self.speed(u);
            u = is_searching.select((u - step).max(zero).min(one), u);
            is_searching &= step.abs().simd_gt(LAST_NEWTON_STEP);
            if is_searching.all_false() {
                break;
            }
        }
        u
    }

    #[inline(always)]
    fn write<S: Simd>(&self, simd: S, u: f32x8<S>, integrals: &Integrals<S>, first_row: usize, poses: &mut Poses) {
        let one = f32x8::splat(simd, 1.0);
        let constant = Vec3x8::splat(simd, self.velocity[0]);
        let linear = Vec3x8::splat(simd, self.velocity[1]);
        let quadratic = Vec3x8::splat(simd, self.velocity[2]);

        let offset = (constant + (linear * (u * 0.5) + quadratic * (u * u * (1.0 / 3.0)))) * (u * self.length);
        let position = Vec3x8::splat(simd, self.origin) + (Vec3x8::splat(simd, self.origin_rest) + offset);
        position.store_rows(&mut poses.position, first_row);

        let velocity = constant + (linear + quadratic * u) * u;
        let acceleration = linear + quadratic * (u + u);
        let per_speed = one / velocity.dot(velocity).sqrt();
        let tangent = velocity * per_speed;
        tangent.store_rows(&mut poses.tangent, first_row);

        let per_length = self.length.recip();
        let turning = tangent.cross(acceleration) * (per_speed * per_speed * per_length);
        let (mut normal, mut twist_rate) = self.unrolled_normal(simd, tangent, turning);
        let mut angle = integrals.twist;
        if let Some(roll) = &self.framing.roll {
            angle = Some(polynomial(roll, integrals.fraction) + angle.unwrap_or(f32x8::splat(simd, 0.0)));
            twist_rate += polynomial(&[roll[1], 2.0 * roll[2], 3.0 * roll[3]], integrals.fraction) * per_length;
        }
        if let Some(angle) = angle {
            let (sine, cosine) = sin_cos(angle);
            normal = normal * cosine + tangent.cross(normal) * sine;
        }

        let binormal = tangent.cross(normal);
        normal.store_rows(&mut poses.normal, first_row);
        binormal.store_rows(&mut poses.binormal, first_row);
        let rotation_rate = Vec3x8 { x: turning.dot(normal), y: turning.dot(binormal), z: twist_rate };
        rotation_rate.store_rows(&mut poses.rotation_rate, first_row);
    }

    /// N before any twist or roll, and the twist rate of the frame that the rule means.
    #[inline(always)]
    fn unrolled_normal<S: Simd>(&self, simd: S, tangent: Vec3x8<S>, turning: Vec3x8<S>) -> (Vec3x8<S>, f32x8<S>) {
        match self.framing.normal {
            NormalRule::Transported(first_normal) => {
                let first_normal = Vec3x8::splat(simd, first_normal);
                let first_tangent = Vec3x8::splat(simd, self.first_tangent);
                let shift = first_normal.dot(tangent) / (first_tangent.dot(tangent) + 1.0);
                (first_normal - (first_tangent + tangent) * shift, f32x8::splat(simd, 0.0))
            }
            NormalRule::Level(up) => {
                let up = Vec3x8::splat(simd, up);
                let level = up.cross(tangent);
                let per_sine = f32x8::splat(simd, 1.0) / level.dot(level).sqrt();
                (level * per_sine, up.dot(tangent) * up.dot(turning) * per_sine * per_sine)
            }
        }
    }
}
