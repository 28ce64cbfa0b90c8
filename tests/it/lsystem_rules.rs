//! Reading and rewriting L-systems.

use std::fs;

use bevy_loft::{Grammar, Limits, PlantOptions, Word};

use crate::support::*;

#[track_caller]
fn word(text: &str, iterations: u32, seed: u32) -> Word {
    let options = PlantOptions::default().with_iterations(iterations).with_seed(seed);
    text.parse::<Grammar>().unwrap().expand(&options, &Limits::default()).unwrap()
}

#[track_caller]
fn expand(text: &str, iterations: u32) -> String {
    word(text, iterations, 0).to_string()
}

/// Of reading, growing or meshing.
#[track_caller]
fn fault(text: &str) -> String {
    let (options, limits) = (PlantOptions::default(), Limits::default());
    let mesh = |grammar: Grammar| {
        let plant = grammar.grow(&options, &limits)?;
        grammar.materials().try_for_each(|name| plant.mesh(name, None, &options, &limits).map(drop))
    };
    text.parse().map_or_else(|error| format!("line {error}"), |grammar| mesh(grammar).unwrap_err().to_string())
}

#[test]
fn both_forms_rewrite_all_symbols_at_once() {
    let blocks = "-> A\n1 B - A - B\n-> B\n1 A + B + A\n: A\nforward 10\n: +\nrotate 60";
    for text in ["axiom: A\nA -> B-A-B\nB -> A+B+A", "AXIOM : A # start\r\n\tA→B − A − B\r\nB->A + B + A", blocks]
    {
        assert_eq!(expand(text, 2), "A+B+A-B-A-B-A+B+A");
    }
    assert_eq!(expand("axiom: AxB\nA ->", 9), "xB");
}

#[test]
fn parameters_and_conditions_choose_and_compute() {
    let halves = "axiom: A(0.4)\nA(s) : s > 0.1 -> F(s) [+A(s/2)] -A(s/2)";
    assert_eq!(expand(halves, 1), "F(0.4)[+A(0.2)]-A(0.2)");
    assert_eq!(expand(halves, 2), expand(halves, 4_000_000_000));
    assert_eq!(expand("axiom: A(0,1)\nA(a,b) : a < 50 -> A(b, a+b)\nA(a,b) -> B(a)", 20), "B(55)");
    let sums =
        "define: r = 2\naxiom: A(1+2*3, -r^2, 2^3^2, 7%4, 8/4/2, 1-2-3, max(1,r), cos(0), 1<2 && !0, 0 || 5, 1E-1, .5)";
    assert_eq!(expand(sums, 0), "A(7,-4,512,3,1,-4,2,1,1,1,0.1,0.5)");
    assert_eq!(expand("axiom: A(0)A(2)\nA(x) : x != 0 && 1/x < 1 -> B", 1), "A(0)B");
}

#[test]
fn contexts_follow_the_branches() {
    assert_eq!(expand("axiom: baaaa\nb < a -> b\nb -> a", 3), "aaaba");
    // A signal goes up into every branch, and down only along its own axis.
    assert_eq!(expand("ignore: +\naxiom: b[+a]a[+a]a\nb < a -> b", 1), "b[+b]b[+a]a");
    assert_eq!(expand("ignore: +\naxiom: a[+b]a[+a]b\na > b -> b", 1), "a[+b]b[+a]b");
    assert_eq!(expand("axiom: ABC[DE][SG[HI[JK]L]MNO]\nBC < S > G[H]M -> X", 1), "ABC[DE][XG[HI[JK]L]MNO]");
    assert_eq!(
        expand("axiom: P(1)A(2,3)B(4)C(5)\nP(p)A(a,b) < B(x) > C(y) -> B(p,a,b,x,y)", 1),
        "P(1)A(2,3)B(1,2,3,4,5)C(5)"
    );
    assert_eq!(expand("axiom: ab\nb -> x\na < b > * -> y", 1), "ay");
}

#[test]
fn over_many_seeds_rules_are_drawn_as_often_as_their_weights_say() {
    let grammar: Grammar = "axiom: X\n(0.1) X -> a\n(0.6) X -> b\n(0) X -> c\n(1.3) X -> d".parse().unwrap();
    let draw = |seed| grammar.expand(&PlantOptions::default().with_seed(seed), &Limits::default()).unwrap().to_string();
    let draws: String = (0..20_000).map(draw).collect();
    for (letter, share) in [('a', 0.05_f32), ('b', 0.3), ('c', 0.0), ('d', 0.65)] {
        let four_sigma = 4.0 * (share * (1.0 - share) / 20_000.0).sqrt();
        assert_near(draws.matches(letter).count() as f32 / 20_000.0, share, four_sigma);
    }
}

/// A saved seed must give the same plant in every release, so the way that it is used is fixed here.
#[test]
fn each_choice_takes_the_next_number_of_pcg32() {
    let advance = |state: u64| state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
    let output = |state: u64| ((((state >> 18) ^ state) >> 27) as u32).rotate_right((state >> 59) as u32);
    let numbers = || std::iter::successors(Some(advance(42 + 1)), |&state| Some(advance(state))).map(output);
    let expected: String = numbers().take(64).map(|number| if number < 1 << 30 { 'a' } else { 'b' }).collect();
    assert_eq!(word(&format!("axiom: {}\n(1) X -> a\n(3) X -> b", "X".repeat(64)), 1, 42).to_string(), expected);
    let drawn = word("axiom: A(random(0, 4294967296))", 0, 42);
    assert_eq!(drawn.symbols().next().unwrap().1, [f64::from(numbers().next().unwrap())]);
}

#[test]
fn faults_name_their_line_and_cause() {
    let faults = [
        ("axiom: F\n\nF -> F[+F", "line 3: unbalanced bracket"),
        ("axiom: F]\nF -> F", "line 1: unbalanced bracket"),
        ("axiom: F\nF -> ]F[", "line 2: unbalanced bracket"),
        ("axiom: F\nF -> {.F.F", "line 2: unbalanced bracket"),
        ("axiom: A(1)\nA(s) -> F(t)", "line 2: unknown parameter `t`"),
        ("axiom: A(2)\n#\nA(s) -> F(1/s) A(s-1)", "line 3: this divides by zero"),
        ("axiom: A(2)\nA(s) -> F(sqrt(s)) A(s-1)", "line 2: a value here is not finite"),
        ("axiom: A\n: A forward 1/0", "line 2: this divides by zero"),
        ("axiom: A(2)\nA -> F", "line 2: `A` is never written with 0 parameters"),
        ("axiom: F\nF -> FF\nF -> F", "line 3: the rule on line 2 always comes before"),
        ("axiom: F\nangle: 22,5", "line 2: `,5` is left over"),
        ("axiom: F\n(0,5) F -> FF", "line 2: the rule's weight `0,5` has a comma"),
        ("axiom: F\n(-1) F -> FF", "line 2: the rule's weight is below zero"),
        ("axiom: F\niterations: 2.5", "line 2: iterations must be a whole number"),
        ("axiom: F\nangel: 3", "line 2: unknown setting `angel`"),
        ("axiom: F\naxiom: G", "line 2: `axiom` was already set on line 1"),
        ("axiom: F\nFF -> F", "line 2: `F` is left over"),
        ("axiom: F(1", "line 1: expected `)`"),
        ("F -> FF", "line 1: there is no axiom"),
        ("-> A\n: A\nforward 1", "line 1: this block has no rules"),
        ("-> A\nA B", "line 2: the rule's weight `A` is not a number"),
        ("-> A\n1 A\n: A\nfly 1", "line 4: unknown action `fly`"),
        ("axiom: F L\n: L model rose", "line 2: the app supplies no model `rose`"),
        ("axiom: F L\n: L(x) forward x", "line 1: `L` has 0 parameters"),
        ("axiom: !(-1) F", "line 1: `!` sets a width below zero"),
        ("axiom: F(3e38) F(3e38)", "line 1: `F` takes the turtle too far"),
        ("axiom: x+", "draws nothing"),
    ];
    faults.into_iter().for_each(|(text, words)| assert_mentions(fault(text), words));
}

#[test]
fn runaway_rules_are_refused() {
    let nested = format!("axiom: F({}1{})", "(".repeat(100_000), ")".repeat(100_000));
    assert_mentions(fault(&nested), "nested more than 64 deep");
    for text in ["iterations: 100\naxiom: F\nF -> FF", "iterations: 4000000000\naxiom: A\nA -> B\nB -> A"] {
        assert_mentions(fault(text), "max_symbols");
    }
}

#[test]
fn deep_branches_do_not_overflow_the_stack() {
    let depth = 100_000;
    let grammar: Grammar =
        format!("axiom: {}{}\nF < F > [F] -> F", "F[+".repeat(depth), "]".repeat(depth)).parse().unwrap();
    let (options, limits) = (PlantOptions::default().with_iterations(1), Limits::default());
    assert_eq!(grammar.grow(&options, &limits).unwrap().branches().flatten().count(), depth + 1);
}

#[test]
fn bake_expands_grows_and_names_the_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("TEST.LSYS");
    fs::write(&path, "axiom: A\nangle: 60\nA -> B-A-B\nB -> A+B+A").unwrap();
    assert_eq!(printed(bake(&path, &["--iterations", "2", "--expand"])), "A+B+A-B-A-B-A+B+A\n");
    assert_solid(&triangles_of(&read_obj(printed(bake(&path, &["--iterations", "2"])))));
    fs::write(&path, "axiom: A(0)\n\nA(x) -> F(1/x)").unwrap();
    [&["--expand"][..], &[]]
        .into_iter()
        .for_each(|options| assert_mentions(refusal(bake(&path, options)), "TEST.LSYS:3: this divides"));

    let weed = |seed| printed(bake(asset("plants/weed.lsys"), &["--seed", seed]));
    assert!(weed("1") == weed("1") && weed("1") != weed("2"));
    assert_eq!(read_obj(weed("1")).part_names, ["weed", "leaf", "ball"]);
    assert_eq!(printed(bake(asset("plants/koch.lsys"), &[])).matches("\nv ").count(), 3 * 256 + 1);
}
