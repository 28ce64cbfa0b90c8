// The three kernels of a program. `geometry/program.rs` writes the tables that they read.

struct Task {
    count: u32,
    table: u32,
    // Of `blend`: its first point.
    output: u32,
    // Of `patches`.
    steps: u32,
    // In floats.
    first_vertex: u32,
    vertex_stride: u32,
}

@group(0) @binding(0) var<uniform> task: Task;
@group(0) @binding(1) var<storage, read> words: array<u32>;
// Floats, because an array of `vec3f` would be padded.
@group(0) @binding(2) var<storage, read_write> points: array<f32>;
@group(0) @binding(3) var<storage, read_write> vertices: array<f32>;

const WORKGROUP = 64u;
const UP = vec3f(0.0, 1.0, 0.0);

fn index_of(thread: vec3u, groups: vec3u) -> u32 {
    return thread.y * groups.x * WORKGROUP + thread.x;
}

fn point(index: u32) -> vec3f {
    return vec3f(points[3u * index], points[3u * index + 1u], points[3u * index + 2u]);
}

fn weight(word: u32) -> f32 {
    return bitcast<f32>(words[word]);
}

fn largest(v: vec3f) -> f32 {
    return max(max(abs(v.x), abs(v.y)), max(abs(v.z), 1e-30));
}

// Zero stays zero, and no square overflows.
fn unit(v: vec3f) -> vec3f {
    let scaled = v / largest(v);
    return scaled / max(length(scaled), 1e-10);
}

fn write_vertex(index: u32, position: vec3f, direction: vec3f) {
    let normal = select(UP, unit(direction), any(abs(direction) > vec3f(1e-30)));
    let at = task.first_vertex + index * task.vertex_stride;
    for (var axis = 0u; axis < 3u; axis++) {
        vertices[at + axis] = position[axis];
        vertices[at + 3u + axis] = normal[axis];
    }
}

@compute @workgroup_size(WORKGROUP)
fn blend(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let row = index_of(thread, groups);
    if row >= task.count {
        return;
    }
    // Offsets from the first point keep points that are in one place exactly there. Its weight is that of all.
    let start = words[task.table + row];
    let base = point(words[start]);
    var sum = vec3f();
    for (var term = start + 2u; term < words[task.table + row + 1u]; term += 2u) {
        sum += (point(words[term]) - base) * weight(term + 1u);
    }
    sum += base * weight(start + 1u);
    for (var axis = 0u; axis < 3u; axis++) {
        points[3u * (task.output + row) + axis] = sum[axis];
    }
}

fn span(word: u32) -> vec3f {
    return point(words[word + 1u]) - point(words[word]);
}

@compute @workgroup_size(WORKGROUP)
fn shade(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let vertex = index_of(thread, groups);
    if vertex >= task.count {
        return;
    }
    let start = words[task.table + vertex];
    let spans = start + 3u + 3u * words[start + 2u];
    let end = words[task.table + vertex + 1u];

    let centre = point(words[start + 1u]);
    var along = vec3f();
    var across = vec3f();
    for (var term = start + 3u; term < spans; term += 3u) {
        let offset = point(words[term]) - centre;
        along += offset * weight(term + 1u);
        across += offset * weight(term + 2u);
    }
    var normal = cross(unit(along), unit(across));
    if dot(normal, normal) <= 1e-8 && spans < end {
        var size = 0.0;
        for (var word = spans; word < end; word += 2u) {
            size = max(size, largest(span(word)));
        }
        normal = vec3f();
        for (var word = spans; word < end; word += 4u) {
            normal += cross(span(word) / size, span(word + 2u) / size);
        }
    }
    write_vertex(vertex, point(words[start]), normal);
}

// A parameter is a pair, (1 - t, t), so that it is as exact near 1 as near 0.

// One of a Bézier patch's points less `origin`, or with a `step`, the difference from it to the point that much later.
fn control(index: u32, origin: vec3f, step: u32) -> vec3f {
    return point(index + step) - select(point(index), origin, step == 0u);
}

// Horner's rule for Bernstein polynomials.
fn curve(first: u32, stride: i32, degree: u32, t: vec2f, origin: vec3f, step: u32) -> vec3f {
    var sum = control(first, origin, step);
    var share = 1.0;
    for (var k = 1u; k <= degree; k++) {
        share *= t.y * f32(degree + 1u - k) / f32(k);
        sum = sum * t.x + control(u32(i32(first) + i32(k) * stride), origin, step) * share;
    }
    return sum;
}

fn surface(first: u32, stride: u32, degrees: vec2u, u: vec2f, v: vec2f, step: u32) -> vec3f {
    var sum = curve(first, 1, degrees.x, u, vec3f(), step);
    var share = 1.0;
    for (var k = 1u; k <= degrees.y; k++) {
        share *= v.y * f32(degrees.y + 1u - k) / f32(k);
        sum = sum * v.x + curve(first + k * stride, 1, degrees.x, u, vec3f(), step) * share;
    }
    return sum;
}

// Both patches at a side start from the same end of it, so they round alike and leave no crack.
fn side(first: u32, stride: u32, degree: u32, at: u32) -> vec3f {
    let last = first + degree * stride;
    if at == 0u || at == task.steps {
        return point(select(last, first, at == 0u));
    }
    let gap = point(last) - point(first);
    let back = select(select(gap.z, gap.y, gap.y != 0.0), gap.x, gap.x != 0.0) < 0.0;
    let t = parameter(select(at, task.steps - at, back));
    let start = select(first, last, back);
    return point(start) + curve(start, select(i32(stride), -i32(stride), back), degree, t, point(start), 0u);
}

fn parameter(at: u32) -> vec2f {
    return vec2f(f32(task.steps - at), f32(at)) / f32(task.steps);
}

// The cross product of the derivatives, for a longer one of about 1, at a share of the way to the patch's middle.
fn facing(first: u32, stride: u32, degrees: vec2u, x: u32, y: u32, inward: f32) -> vec3f {
    let u = parameter(x) * (1.0 - inward) + 0.5 * inward;
    let v = parameter(y) * (1.0 - inward) + 0.5 * inward;
    let du = surface(first, stride, degrees - vec2u(1u, 0u), u, v, 1u);
    let dv = surface(first, stride, degrees - vec2u(0u, 1u), u, v, stride);
    let size = max(largest(du), largest(dv));
    return cross(du / size, dv / size);
}

@compute @workgroup_size(WORKGROUP)
fn patches(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let vertex = index_of(thread, groups);
    if vertex >= task.count {
        return;
    }
    let width = task.steps + 1u;
    let x = vertex % width;
    let y = vertex / width % width;
    let entry = task.table + 5u * (vertex / width / width);
    let first = words[entry];
    let stride = words[entry + 1u];
    let degrees = vec2u(words[entry + 2u], words[entry + 3u]);

    var position: vec3f;
    let is_on_row = y == 0u || y == task.steps;
    if is_on_row || x == 0u || x == task.steps {
        let start = first + select(x / task.steps * degrees.x, y / task.steps * degrees.y * stride, is_on_row);
        position = side(start, select(stride, 1u, is_on_row), degrees[u32(!is_on_row)], select(y, x, is_on_row));
    } else {
        position = surface(first, stride, degrees, parameter(x), parameter(y), 0u);
    }

    // At a pole or a collapsed side, the normal is the limit from inside the patch.
    var inward = 0.0;
    var normal = facing(first, stride, degrees, x, y, inward);
    while length(normal) <= 1e-4 && inward < 0.05 {
        inward = max(4.0 * inward, 4e-3);
        normal = facing(first, stride, degrees, x, y, inward);
    }
    if inward > 0.0 {
        // Richardson's extrapolation, back to the side. A smaller step would be lost in rounding.
        normal = 2.0 * unit(normal) - unit(facing(first, stride, degrees, x, y, 2.0 * inward));
    }
    write_vertex(vertex, position, select(normal, -normal, words[entry + 4u] != 0u));
}
